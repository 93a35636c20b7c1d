//! In which fold of a form each key stands.

use queuelab_model::keys::{Key, class, model, station};

type Sections = &'static [(&'static str, &'static [&'static Key])];

/// A key that is named in no section stands in the last.
pub(super) const OF_MODEL: Sections = &[
    ("Arrivals", &[model::ARRIVAL, model::ENTRY]),
    ("Due dates, operators and costs", &[model::DUE, model::OPERATOR, model::COSTS]),
    ("Over time", &[model::HORIZON, model::EVERY, model::TIME_STEP]),
    (
        "Pull control and stores",
        &[model::PULL, model::MATERIAL, model::MOST_BACKLOG, model::FORECAST],
    ),
    ("Crews, continuous flow and stand-ins", &[]),
];
pub(super) const OF_STATION: Sections = &[
    (
        "Distribution, speeds and extra work",
        &[station::SERVICE, station::MACHINES, station::SPEEDS, station::EXTRA],
    ),
    ("Setups and batches", &[station::SETUP, station::LOT, station::BATCH, station::MOVE]),
    ("Cost, operators and repairs", &[station::COST, station::OPERATORS, station::BREAKDOWNS]),
    (
        "Rules, patience and scrap",
        &[
            station::RULE,
            station::PRIORITY,
            station::PREEMPT,
            station::PATIENCE,
            station::WAIT_TARGET,
            station::SCRAP,
        ],
    ),
    ("Shifts and starting WIP", &[station::SHIFTS, station::REPEAT, station::STARTING_WIP]),
    ("Stores, assembly and transport", &[]),
];
pub(super) const OF_CLASS: Sections = &[
    ("Arrivals", &[class::ARRIVAL]),
    ("Distributions of its times", &[class::SERVICE]),
    ("Form of its route", &[class::NEXT, class::VISITS, class::ENTRY]),
    ("Due dates, setups and stock", &[]),
];
/// The workbench has buttons for these, or they are among a form's first fields.
pub(super) const SET_ELSEWHERE: &[&Key] = &[
    model::FORMAT,
    model::TITLE,
    model::POPULATION,
    model::STATION,
    model::CLASS,
    station::NAME,
    station::SERVERS,
    station::BUFFER,
    station::NEXT,
    class::NAME,
    class::SHARE,
    class::PALLETS,
    class::PRIORITY,
    class::ROUTE,
];
