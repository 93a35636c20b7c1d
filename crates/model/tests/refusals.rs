//! Features that are mistyped or do not fit the rest of the model are refused at their line.

use queuelab_model::Model;

#[test]
fn features_that_do_not_fit_are_refused_at_their_line() {
    let (open, saturated) = ("arrival = { rate = 1 }", "arrival = 'saturated'");
    let class = |route: &str, share| {
        format!("{open}\nclass = [{{ name = 'x', share = {share}, route = {route} }}]")
    };
    let cases = [
        (
            format!("{open}\nentry = {{ a = 0.5, b = 0.4 }}"),
            ["", "", ""],
            "line 2: the shares in `entry` add up to 0.9",
        ),
        (format!("{open}\nentry = {{ b = 1 }}"), ["", "", ""], "line 4: no job reaches `a`"),
        (
            class("['a', 'b', 'c']", 0.5),
            ["", "", ""],
            "line 2: the shares of the classes add up to 0.5",
        ),
        (class("['a', 'b', 'd']", 1.0), ["", "", ""], "line 2: unknown station `d`"),
        (class("['a', 'b']", 1.0), ["", "", ""], "line 6: no job reaches `c`"),
        (
            class("['a', 'b', 'c']", 1.0),
            ["", ", next = {}", ""],
            "line 5: `next` does not go with job classes",
        ),
        (
            open.into(),
            ["", ", breakdowns = { mttr = 1 }", ""],
            "line 4: `mttf` or `availability` is missing",
        ),
        (
            open.into(),
            ["", ", breakdowns = { mttr = 1, availability = 90 }", ""],
            "line 4: `availability` must lie between",
        ),
        (
            format!("{open}\nentry = {{ a = 0.5, b = 0.5 }}"),
            ["", "", ", assembles = ['a', 'b']"],
            "line 2: `entry` does not go with assembly",
        ),
        (
            saturated.into(),
            ["", "", ", assembles = ['a', 'b'], buffer = { a = 1 }"],
            "line 5: `b` is missing",
        ),
        (
            saturated.into(),
            ["", "", ", assembles = ['a', 'a'], buffer = 1"],
            "line 5: a station's parts can be assembled only once",
        ),
        (
            saturated.into(),
            [", assembles = ['b', 'c'], buffer = 1", "", ", assembles = ['a'], buffer = 1"],
            "line 5: `assembles` needs two stations or more",
        ),
        (
            saturated.into(),
            ["", "", ", assembles = ['c', 'b']"],
            "line 5: a station's parts can be assembled only once, and not by itself",
        ),
        (
            saturated.into(),
            [", next = { b = 1 }", "", ", assembles = ['a', 'b']"],
            "line 5: `a` sends no parts to this station",
        ),
        (
            format!("{saturated}\nflow = 'continuous'"),
            ["", ", buffer = 1", ", buffer = 1"],
            "line 4: continuous flow needs constant times",
        ),
    ];
    for (head, keys, expected) in cases {
        let stations: String = keys
            .iter()
            .zip('a'..)
            .map(|(keys, name)| format!("{{ name = '{name}', service = {{ mean = 1 }}{keys} }},\n"))
            .collect();
        let problems = Model::read(&format!("{head}\nstation = [\n{stations}]")).unwrap_err();
        assert!(
            problems.iter().any(|problem| problem.to_string().starts_with(expected)),
            "{expected}: {problems:#?}"
        );
    }
}

#[test]
fn a_bad_profile_or_shift_is_refused_at_its_line() {
    let steady = "arrival = { rate = 1 }";
    let cases = [
        (
            "arrival = { steps = [\n[0, 1],\n[5, -1]] }",
            "",
            "line 3: `steps` has a rate that must not be negative",
        ),
        ("arrival = { table = [[9, 1],\n[5, 1]] }", "", "line 2: `table` has the time 5 after 9"),
        ("arrival = { steps = [[0, 1], [0, 2]] }", "", "line 1: `steps` has the time 0 after 0"),
        ("arrival = { steps = [[-1, 1]] }", "", "line 1: `steps` has a time that must lie between"),
        ("arrival = { steps = [] }", "", "line 1: `steps` is empty"),
        ("arrival = { steps = [0, 1] }", "", "line 1: `steps` must be a list of pairs"),
        ("arrival = { steps = [[0, 1, 2]] }", "", "line 1: each entry is a time and a rate"),
        (
            "arrival = { steps = [[0, nan]] }",
            "",
            "line 1: `steps` has a rate that must lie between",
        ),
        ("arrival = { step = [[0, 1]] }", "", "line 1: unknown key `step`; did you mean `steps`?"),
        (
            "arrival = { steps = [[8, 1]], repeat = 8 }",
            "",
            "line 1: `repeat` must be later than the last time",
        ),
        ("arrival = { steps = [[0, 1]], scv = 2 }", "", "line 1: `scv` does not go with `steps`"),
        (
            "arrival = { sine = { mean = 1, amplitude = 2, period = 9 } }",
            "",
            "line 1: `amplitude` must be at most the mean",
        ),
        (
            "arrival = { ramp = { from = 1, to = -1, end = 9 } }",
            "",
            "line 1: `to` must not be negative",
        ),
        (
            "arrival = { ramp = { from = 1, to = 1, start = 9, end = 9 } }",
            "",
            "line 1: `end` must be later than `start`",
        ),
        (steady, ", shifts = []", "line 2: `shifts` is empty"),
        (
            steady,
            ", shifts = [{ from = 5 }, { from = 2 }]",
            "line 2: `shifts` has the time 2 after 5",
        ),
        (steady, ", shifts = [{ from = 5, speed = 0 }]", "line 2: `speed` must be above zero"),
        (
            "arrival = { rate = 1 }\nhorizon = 1000",
            ", shifts = [{ from = 0 }, { from = 1e-5, servers = 2 }], repeat = 2e-5",
            "line 3: these shifts would change more than the limit",
        ),
        (
            "arrival = 'saturated'",
            ", servers = 'ample'",
            "line 2: saturated arrivals would start infinitely many",
        ),
        (steady, ", repeat = 5", "line 2: there are no `shifts` to repeat"),
        (steady, ", buffer = 1, starting_wip = 3", "line 2: the starting WIP does not fit"),
        (
            "population = 2",
            ", starting_wip = 3",
            "line 2: the pallets of a closed system are its starting WIP",
        ),
        (
            "population = 2\npull = { conwip = 2 }",
            "",
            "line 2: `conwip` and `cap` limit the jobs that come from outside",
        ),
        (
            "arrival = { rate = 1 }\npull = { kanban = [2, 2] }",
            "",
            "line 2: `kanban` has 2 limits for 1 stations",
        ),
        ("arrival = { rate = 1 }\nevery = 2", "", "line 2: `every` needs a `horizon`"),
        (
            "arrival = { rate = 1 }\nhorizon = 1e6\nevery = 1",
            "",
            "line 3: `every` gives more than the limit",
        ),
        (
            "class = [{ name = 'x', route = ['a'], arrival = { rate = 1 } },\n{ name = 'y', route = ['a'] }]",
            "",
            "line 2: `arrival` is missing",
        ),
    ];
    for (head, keys, expected) in cases {
        let problems = Model::read(&format!(
            "{head}\nstation = [{{ name = 'a', service = {{ mean = 1 }}{keys} }}]"
        ))
        .unwrap_err();
        assert!(problems[0].to_string().starts_with(expected), "{expected}: {problems:#?}");
    }
}

#[test]
fn bad_stores_and_crews_are_refused_at_their_line() {
    let (open, saturated) = ("arrival = { rate = 1 }", "arrival = 'saturated'");
    let crew = |keys: &str| format!("{saturated}\ncrew = {{ {keys} }}");
    let cases = [
        (open.into(), ", stock = -1", "line 3: `stock` must be a whole number"),
        (open.into(), ", cards = 0", "line 3: `cards` must be a whole number from 1"),
        (
            format!("{open}\npull = {{ conwip = 2 }}"),
            ", stock = 1",
            "line 2: `pull` and stores would both decide",
        ),
        (open.into(), ", stock = 1, starting_wip = 2", "line 3: each starting job takes a card"),
        (saturated.into(), ", stock = 1", "line 1: unlimited demand needs a number of `cards`"),
        ("population = 3".into(), ", stock = 1", "line 1: stores need demands from outside"),
        (
            format!("{open}\nmost_backlog = 0"),
            ", stock = 0",
            "line 2: with no stock and no backlog",
        ),
        (format!("{open}\nmost_backlog = 0"), "", "line 2: `most_backlog` needs a store"),
        (
            format!("{saturated}\nforecast = {{ lead_time = 2 }}"),
            ", cards = 1",
            "line 2: saturated or stopped demand waits for the shop",
        ),
        (
            format!("{open}\nforecast = {{ lead_time = 2, accuracy = 75 }}"),
            "",
            "line 2: `accuracy` must lie between 0 and 1",
        ),
        (
            crew("most_jobs = 2"),
            ", servers = 2",
            "line 2: a crew does not go with stations of several machines",
        ),
        (open.into(), ", extra = { mean = 2 }", "line 3: `share` is missing"),
        (format!("{open}\ncrew = {{ most_jobs = 2 }}"), "", "line 2: a crew needs a line"),
        (crew("most_jobs = 2, speeds = [1]"), "", "line 2: `speeds` must list two"),
        (
            crew("most_jobs = 2, policy = 'split', split = 2"),
            "",
            "line 2: `split` must be a whole number from 1 to 1",
        ),
        (
            crew("most_jobs = 2, policy = 'own', choices = [{ worker = 1, starts = 'b' }]"),
            "",
            "line 2: the worker cannot do that here",
        ),
    ];
    for (head, keys, expected) in cases {
        let stations = format!(
            "station = [{{ name = 'a', service = {{ mean = 1 }} }},\n{{ name = 'b', service = {{ mean = 1 }}{keys} }}]"
        );
        let problems = Model::read(&format!("{head}\n{stations}")).unwrap_err();
        assert!(problems[0].to_string().starts_with(expected), "{expected}: {problems:#?}");
    }
}
