//! The search for the cheapest design, against trying every design.

use queuelab_model::{Measure, Model};
use queuelab_study::{
    CountRange, DesignQuestion, DesignResult, DesignSearch, DesignTarget, Options, Simulation,
    Target,
};

fn question(ranges: &[(&str, u32, u32, f64)], target: Option<(&str, bool, f64)>) -> DesignQuestion {
    let range = |&(path, from, to, price): &(&str, u32, u32, f64)| CountRange {
        path: path.into(),
        from: from.into(),
        to: to.into(),
        step: 1.0,
        price,
    };
    let mut question = DesignQuestion::default();
    question.ranges = ranges.iter().map(range).collect();
    question.target = target.map(|(measure, is_at_least, level)| DesignTarget {
        measure: measure.into(),
        is_at_least,
        level,
    });
    question
}

fn search(model: &str, question: &DesignQuestion) -> DesignResult {
    let mut options = Options::default();
    options.jobs = Some(8000.0);
    let mut search = DesignSearch::new(&Model::read(model).unwrap(), question, &options).unwrap();
    let mut progress = 0.0;
    while !search.advance(100_000) {
        assert!((progress..=1.0).contains(&search.progress()));
        progress = search.progress();
    }
    search.result()
}

/// Of an M/M/c queue with this offered load, from Erlang's recursion.
fn erlang_wip(servers: u32, load: f64) -> f64 {
    let loss =
        (1..=servers).fold(1.0, |loss, count| load * loss / (f64::from(count) + load * loss));
    let spare = f64::from(servers) - load;
    let waiting = f64::from(servers) * loss / (spare + load * loss);
    if spare > 0.0 { load + waiting * load / spare } else { f64::INFINITY }
}

#[test]
fn on_exponential_lines_it_finds_the_optimum_of_erlangs_formula() {
    for (loads, prices, holding, most_wip) in [
        ([1.8, 2.6, 0.7], [1.0, 2.0, 3.0], 1.0, 100.0),
        ([1.8, 2.6, 0.7], [1.0, 2.0, 3.0], 0.1, 6.5),
        ([0.95, 3.1, 2.2], [5.0, 0.5, 1.0], 0.4, 9.0),
        ([2.9, 0.5, 1.5], [0.7, 4.0, 1.1], 3.0, 100.0),
    ] {
        let station = |index: usize| {
            format!(
                "{{ name = 's{index}', servers = 4, service = {{ mean = {} }}, cost = {} }}",
                loads[index], prices[index]
            )
        };
        let model = format!(
            "arrival = {{ rate = 1 }}\ncosts = {{ wip = {holding} }}\nstation = [{}]",
            [0, 1, 2].map(station).join(",")
        );
        let wip = |design: &[u32; 3]| {
            (0..3).map(|index| erlang_wip(design[index], loads[index])).sum::<f64>()
        };
        let cost = |design: &[u32; 3]| {
            holding * wip(design)
                + (0..3).map(|index| prices[index] * f64::from(design[index])).sum::<f64>()
        };
        let all = (0..216).map(|code| [code % 6 + 1, code / 6 % 6 + 1, code / 36 + 1]);
        let best = all
            .filter(|design| wip(design) <= most_wip)
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .unwrap();
        let ranges =
            [("s0.servers", 1, 6, 0.0), ("s1.servers", 1, 6, 0.0), ("s2.servers", 1, 6, 0.0)];
        let found =
            search(&model, &question(&ranges, Some(("wip", false, most_wip)))).designs.remove(0);
        assert_eq!(found.values, best.map(f64::from));
        assert!((found.cost.unwrap().value - cost(&best)).abs() < 1e-9);
    }
}

/// Simulates each design by itself, with another seed than the search has. Gives the cheapest that meets the target.
fn best_of_all(model: &str, question: &DesignQuestion) -> Vec<f64> {
    let model = Model::read(model).unwrap();
    let mut designs = vec![Vec::new()];
    for range in &question.ranges {
        let with = |design: &Vec<f64>| {
            (range.from as u32..=range.to as u32)
                .map(|count| [design.clone(), vec![count.into()]].concat())
                .collect::<Vec<_>>()
        };
        designs = designs.iter().flat_map(with).collect();
    }
    let mut options = Options::default();
    (options.seed, options.jobs, options.replications, options.distributions) =
        (Some(2.0), Some(15_000.0), Some(10.0), true);
    let cost = |design: &Vec<f64>| {
        let mut model = model.clone();
        for (range, &count) in question.ranges.iter().zip(design) {
            model.set(model.parameter(&range.path).unwrap(), count).ok()?;
        }
        let answer = Some(Simulation::new(&model, &options).ok()?.finish())
            .filter(|answer| answer.has_long_run())?;
        let meets = question.target.iter().all(|own| {
            (Target::find(&model, &own.measure).unwrap().of(&answer).unwrap().value >= own.level)
                == own.is_at_least
        });
        let prices: f64 =
            question.ranges.iter().zip(design).map(|(range, count)| range.price * count).sum();
        meets.then(|| answer.system.value(Measure::Cost).unwrap_or(0.0) + prices)
    };
    let costs = designs.into_iter().filter_map(|design| Some((cost(&design)?, design)));
    costs.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1
}

#[test]
fn with_lots_operators_and_buffers_it_finds_what_simulating_every_design_finds() {
    let presses = "arrival = { rate = 0.5 }\ncosts = { wip = 0.2 }\noperator = [{ name = 'setter', count = 1, cost = 0.6 }]\nstation = [
        { name = 'press', servers = 2, service = { mean = 2, scv = 0.25 }, lot = 4, setup = { mean = 4, scv = 0.25 }, operators = { setup = 'setter' }, cost = 0.5 },
        { name = 'pack', service = { mean = 1.5, scv = 0.5 }, cost = 0.3 }]";
    let counts = [
        ("press.servers", 2, 3, 0.0),
        ("press.lot", 2, 5, 0.0),
        ("setter.count", 1, 2, 0.0),
        ("pack.servers", 1, 2, 0.0),
    ];
    let line = "arrival = 'saturated'\nstation = [{ name = 'a', service = { mean = 1, scv = 0.5, family = 'lognormal' } },
        { name = 'b', buffer = 1, service = { mean = 1, scv = 0.5, family = 'lognormal' } },
        { name = 'c', buffer = 1, service = { mean = 0.8, scv = 0.5, family = 'lognormal' } }]";
    let buffers = [("b.buffer", 0, 5, 1.0), ("c.buffer", 0, 4, 0.7)];
    for (model, question) in [
        (presses, question(&counts, None)),
        (presses, question(&counts, Some(("flow_time_p95", false, 25.0)))),
        (line, question(&buffers, Some(("throughput", true, 0.85)))),
    ] {
        let result = search(model, &question);
        assert_eq!(result.designs[0].values, best_of_all(model, &question), "{result:#?}");
    }
}

#[test]
fn twin_designs_are_too_close_to_tell_and_an_impossible_target_is_named() {
    let twins = "population = 6\nstation = [{ name = 'a', service = { mean = 1 }, cost = 1 }, { name = 'b', service = { mean = 1 }, cost = 1 }]";
    let counts = [("a.servers", 1, 2, 0.0), ("b.servers", 1, 2, 0.0)];
    let verdict = |level| {
        search(twins, &question(&counts, Some(("throughput", true, level))))
            .verdict(&|_| String::new(), "")
            .join(" ")
    };
    // With one machine each, the throughput is 6/7.
    assert!(verdict(0.9).contains("The next design is too close"), "{}", verdict(0.9));
    assert!(verdict(0.8).contains("no change pays"));
    assert!(verdict(2.0).contains("No design in these ranges meets the target"));
}

#[test]
fn a_machine_without_a_cost_and_a_share_above_1_are_named() {
    let shop = "arrival = { rate = 0.8 }\ncosts = { wip = 1 }\nstation = [{ name = 'a', service = { mean = 1 } }]";
    assert!(search(shop, &question(&[("a.servers", 1, 3, 0.0)], None)).adds_something_free);
    assert!(!search(shop, &question(&[("a.servers", 1, 3, 0.5)], None)).adds_something_free);
    let in_percent = question(&[("a.servers", 1, 3, 0.5)], Some(("a.waited", false, 20.0)));
    let refusal =
        DesignSearch::new(&Model::read(shop).unwrap(), &in_percent, &Options::default()).err();
    assert!(refusal.unwrap().contains("from 0 to 1"));
}
