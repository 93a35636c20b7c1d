//! Each mix of features that is refused, and mixes close to them that are accepted.

use queuelab_model::{Model, Route, Servers};

const OPEN: &str = "arrival = { rate = 1 }";
const SATURATED: &str = "arrival = 'saturated'";
const CLOSED: &str = "population = 2";

/// The source stands on line 1, the other keys of the model on line 2, and the stations on lines 3 and 4.
/// The stations have constant times.
fn text(source: &str, model_keys: &str, [first, second]: [&str; 2]) -> String {
    let station = |name: &str, keys: &str| {
        let comma = if keys.is_empty() { "" } else { ", " };
        format!("{{ name = '{name}', service = {{ mean = 1, scv = 0 }}{comma}{keys} }}")
    };
    format!(
        "{source}\n{model_keys}\nstation = [{},\n{}]",
        station("a", first),
        station("b", second)
    )
}

#[track_caller]
fn assert_refused(text: &str, expected: &str) {
    let problems = Model::read(text).unwrap_err();
    assert!(problems.len() == 1 && problems[0].to_string().starts_with(expected), "{problems:#?}");
}

#[test]
fn only_one_rule_decides_when_a_job_starts() {
    assert_refused(
        &text(CLOSED, "pull = { conwip = 2 }", ["", ""]),
        "line 2: `conwip` and `cap` limit the jobs that come from outside",
    );
    assert_refused(
        &text(OPEN, "pull = { kanban = 2 }", ["", "stock = 1"]),
        "line 2: `pull` and stores would both decide",
    );
    assert_refused(
        &text(CLOSED, "", ["", "stock = 1"]),
        "line 1: stores need demands from outside",
    );
}

#[test]
fn a_starting_wip_must_fit() {
    assert_refused(
        &text(CLOSED, "", ["starting_wip = 1", ""]),
        "line 3: the pallets of a closed system are its starting WIP",
    );
    assert_refused(
        &text(OPEN, "", ["", "buffer = 1, starting_wip = 3"]),
        "line 4: the starting WIP does not fit into the station",
    );
    assert_refused(
        &text(OPEN, "pull = { cap = 2 }", ["starting_wip = 2", "starting_wip = 1"]),
        "line 2: the starting WIP is above this limit",
    );
    assert_refused(
        &text(OPEN, "", ["", "stock = 1, starting_wip = 2"]),
        "line 4: each starting job takes a card",
    );
    let classes = "class = [{ name = 'x', share = 1, route = ['a', 'b'] }, { name = 'y', share = 0, route = ['b'] }]";
    assert_refused(
        &text(OPEN, classes, ["", "starting_wip = { y = 1 }"]),
        "line 4: a class with a `share` of 0 can have no starting WIP",
    );
}

#[test]
fn something_must_hold_back_an_endless_supply() {
    assert_refused(
        &text(SATURATED, "", ["servers = 'ample'", ""]),
        "line 3: saturated arrivals would start infinitely many jobs",
    );
    assert_refused(
        &text(SATURATED, "", ["", "stock = 1"]),
        "line 1: unlimited demand needs a number of `cards`",
    );
    Model::read(&text(SATURATED, "pull = { conwip = 3 }", ["servers = 'ample'", ""])).unwrap();
}

#[test]
fn a_store_must_be_passed_and_able_to_meet_a_demand() {
    assert_refused(
        &text(OPEN, "most_backlog = 0", ["", "stock = 0"]),
        "line 2: with no stock and no backlog, every demand would be lost",
    );
    assert_refused(
        &text(OPEN, "entry = { a = 0.5, b = 0.5 }", ["stock = 1", ""]),
        "line 3: a store between stations needs every part to pass it",
    );
}

#[test]
fn a_forecast_needs_demand_that_comes_at_its_own_rate() {
    assert_refused(
        &text(SATURATED, "forecast = { lead_time = 2 }", ["", "cards = 1"]),
        "line 2: saturated or stopped demand waits for the shop",
    );
    let listed = "arrival = { times = [1, 2] }";
    assert_refused(
        &text(listed, "forecast = { lead_time = 2, accuracy = 0.5 }", ["", ""]),
        "line 2: false announcements come at the rate of the demand",
    );
    Model::read(&text(listed, "forecast = { lead_time = 2 }", ["", ""])).unwrap();
}

#[test]
fn shifts_cannot_change_without_limit() {
    let shifts = "shifts = [{ from = 0 }, { from = 1e-6, servers = 2 }], repeat = 2e-6";
    assert_refused(
        &text(OPEN, "horizon = 1000", [shifts, ""]),
        "line 3: these shifts would change more than the limit of 1,000,000 times",
    );
}

#[test]
fn a_crew_needs_a_plain_saturated_line() {
    let crew = "crew = { most_jobs = 2 }";
    assert_refused(&text(OPEN, crew, ["", ""]), "line 2: a crew needs a line");
    assert_refused(
        &text(SATURATED, crew, ["", "buffer = 1"]),
        "line 2: a crew does not go with limited buffers; remove `buffer`",
    );
}

#[test]
fn continuous_flow_needs_a_saturated_line_with_buffers_and_constant_times() {
    let flow = "flow = 'continuous'";
    assert_refused(&text(OPEN, flow, ["", "buffer = 1"]), "line 2: continuous flow needs a line");
    assert_refused(
        &text(SATURATED, flow, ["servers = 2", "buffer = 1"]),
        "line 2: continuous flow does not go with stations of several machines; remove `servers`",
    );
    assert_refused(
        &text(SATURATED, flow, ["", ""]),
        "line 4: with continuous flow, each station that is fed needs a limited `buffer`",
    );
    assert_refused(
        &text(SATURATED, flow, ["", "buffer = 1"]).replacen("scv = 0", "scv = 1", 1),
        "line 3: continuous flow needs constant times",
    );
}

#[test]
fn a_parameter_that_would_cause_a_conflict_is_refused() {
    let before = Model::read(&text(OPEN, "", ["", "buffer = 2, starting_wip = 3"])).unwrap();
    let mut model = before.clone();
    let error = model.set(model.parameter("b.buffer").unwrap(), 1.0).unwrap_err();
    assert_eq!(error, "cannot be 1: the starting WIP does not fit into the station");
    assert_eq!(model, before);
}

#[test]
fn in_a_closed_matrix_without_an_exit_a_job_ends_at_the_first_station() {
    let row = "next = { a = 0.5, b = 0.5 }";
    let model = Model::read(&text(CLOSED, "", [row, row])).unwrap();
    for station in &model.stations {
        assert_eq!(
            station.next,
            [Route { to: None, share: 0.5 }, Route { to: Some(1), share: 0.5 }]
        );
    }
}

#[test]
fn servers_that_no_shift_uses_give_a_warning() {
    let codes = |repeat: &str| -> Vec<String> {
        let shifts = "shifts = [{ from = 10, servers = 0 }, { from = 30, servers = 1 }]";
        let keys = format!("servers = 2, {shifts}{repeat}");
        let model = Model::read(&text(OPEN, "", [&keys, ""])).unwrap();
        model.warnings().into_iter().map(|warning| warning.code).collect()
    };
    assert_eq!(codes(", repeat = 100"), ["unused_setting"]);
    assert!(codes("").is_empty());
}

#[test]
fn a_shift_can_have_ample_servers() {
    let keys = "shifts = [{ from = 10, servers = 'ample' }]";
    let model = Model::read(&text(OPEN, "", [keys, ""])).unwrap();
    assert_eq!(model.stations[0].most_servers(), Servers::Ample);
    assert_eq!(model.stations[0].on_duty(5.0), (1.0, 1.0));
    assert_eq!(model.stations[0].on_duty(15.0), (f64::INFINITY, 1.0));
}

#[test]
fn the_machines_of_a_saturated_group_can_be_split() {
    let text = text(SATURATED, "stand_in = 'split'", ["servers = 2", "buffer = 0"]);
    let model = Model::read(&text).unwrap();
    let sources: Vec<bool> =
        (0..model.stations.len()).map(|index| model.is_source(index)).collect();
    assert_eq!(sources, [true, true, false]);
}

#[test]
fn too_many_classes_give_one_error_that_counts_them() {
    let class = |index| format!("{{ name = 'c{index}', pallets = 1, route = ['a', 'b'] }}");
    let classes: Vec<String> = (0..101).map(class).collect();
    assert_refused(
        &text("", &format!("class = [{}]", classes.join(", ")), ["", ""]),
        "line 2: the model has 101 job classes; it can have from 1 to 100",
    );
}
