//! Writes a station.

use queuelab_model::{
    Breakdowns, Extra, Model, Route, Rule, Servers, Shift, Station, Time,
    keys::{batch, breakdowns, extra, need, setup, shift, station::*, words},
};
use toml_edit::InlineTable;

use super::{
    routes::station_routes,
    table::{Keys, count_or_word, shares},
    transport::Transport,
};
use crate::document::number;

pub(super) fn keys(model: &Model, index: usize, transport: &Transport) -> Keys {
    let station = &model.stations[index];
    let class_names = || model.classes.iter().map(|class| class.name.as_str());
    let mut keys = Keys::default()
        .with(NAME, &station.name)
        .with(SERVICE, Keys::default().time(default_time(model, index)));
    keys = match station.servers {
        _ if !station.machines.is_empty() => {
            keys.list(MACHINES, station.machines.iter().copied().map(number))
        }
        Servers::Count(count) => keys.number(SERVERS, count),
        Servers::Ample => keys.maybe(SERVERS, SERVERS.word),
    };
    keys = keys
        .maybe_number(BUFFER, station.buffer)
        .list(SPEEDS, station.speeds.iter().copied().map(number))
        .maybe(BREAKDOWNS, station.breakdowns.map(breakdown_keys))
        .maybe(EXTRA, station.extra.as_ref().map(extra_keys))
        .list(ASSEMBLES, station.inputs.iter().map(|input| &model.stations[input.from].name))
        .maybe(BUFFER, input_buffers(model, station))
        .maybe(NEXT, next(model, index))
        .counts(PRIORITY, class_names().zip(station.priorities.iter().copied()))
        .maybe(CARRIES, station.is_transporter.then(|| transport.carries(index)));
    keys = add_work_center(keys, model, station);
    if let Some(shifts) = &station.shifts {
        keys = keys
            .list(SHIFTS, shifts.entries.iter().map(shift_keys))
            .maybe_number(REPEAT, shifts.repeat);
    }
    keys = match station.starting_wip[..] {
        [jobs] => keys.number(STARTING_WIP, jobs),
        _ => keys.counts(STARTING_WIP, class_names().zip(station.starting_wip.iter().copied())),
    };
    let Some(stores) = &model.stores else { return keys };
    // Without classes, it may be only a `stock` of 0 that says that the model has stores.
    let stock = Some(stores.stocks[index]).filter(|&stock| stock > 0 || model.classes.is_empty());
    keys.maybe_number(STOCK, stock)
        .maybe_number(CARDS, stores.cards[index])
        .maybe_number(ORDER, stores.orders[index])
}

fn add_work_center(keys: Keys, model: &Model, station: &Station) -> Keys {
    let setup = station.setup.as_ref().and_then(|own| {
        Some(Keys::default().time(own.time.as_ref()?).maybe_number(setup::EVERY, own.every))
    });
    let batch = station
        .batch
        .map(|own| Keys::default().number(batch::MOST, own.most).number(batch::LEAST, own.least));
    let name = |pool: Option<usize>| pool.map(|pool| &model.operators[pool].name);
    let needs = Keys::default()
        .maybe(need::SETUP, name(station.operators.setup))
        .maybe(need::RUN, name(station.operators.run))
        .maybe(need::REPAIR, name(station.operators.repair));
    let rule =
        words::word_for(&words::RULES, &station.rule).filter(|_| station.rule != Rule::default());
    keys.maybe(SETUP, setup)
        .maybe_number(LOT, station.lot)
        .maybe(BATCH, batch)
        .maybe_number(MOVE, station.move_batch)
        .maybe(RULE, rule)
        .maybe(PREEMPT, station.preempts.then_some(true))
        .maybe(OPERATORS, station.operators.pools().next().map(|_| needs))
        .maybe_number(SCRAP, station.scrap)
        .maybe_time(PATIENCE, station.patience.as_ref())
        .maybe_number(WAIT_TARGET, station.wait_target)
        .maybe_number(COST, station.cost)
}

/// The station's `service`. With classes it is the usual time, or else that of the first step there, and not their aggregate.
pub(super) fn default_time(model: &Model, station: usize) -> &Time {
    let mut steps = model.classes.iter().flat_map(|class| &class.route);
    let first = steps.find(|step| step.station == station);
    let first = first.map_or(&model.stations[station].service, |step| &step.service);
    model.usual_step_time(station).unwrap_or(first)
}

fn next(model: &Model, index: usize) -> Option<InlineTable> {
    let routes = station_routes(model, index)?;
    let is_default = routes == [Route::sure(model.default_next(index))];
    (!is_default).then(|| shares(&routes, |to| &model.stations[to].name))
}

fn input_buffers(model: &Model, station: &Station) -> Option<InlineTable> {
    let has_limit = station.inputs.iter().any(|input| input.buffer.is_some());
    let buffers = station
        .inputs
        .iter()
        .map(|input| (&model.stations[input.from].name, count_or_word(BUFFER, input.buffer)));
    has_limit.then(|| buffers.collect())
}

fn breakdown_keys(own: Breakdowns) -> Keys {
    let keys = if own.keeps_availability {
        Keys::default().number(breakdowns::AVAILABILITY, own.availability())
    } else {
        Keys::default().number(breakdowns::MTTF, own.mttf)
    };
    keys.number(breakdowns::MTTR, own.mttr)
        .number(breakdowns::REPAIR_SCV, own.repair_scv)
        .maybe(breakdowns::BY_CLOCK, own.by_clock.then_some(true))
}

fn extra_keys(own: &Extra) -> Keys {
    Keys::default().number(extra::SHARE, own.share).time(&own.time)
}

fn shift_keys(&(from, own): &(f64, Shift)) -> Keys {
    let servers = own.servers.map(|servers| count_or_word(shift::SERVERS, servers.count()));
    Keys::default()
        .number(shift::FROM, from)
        .maybe(shift::SERVERS, servers)
        .number(shift::SPEED, own.speed)
}
