//! What is discovered, against the shop that wrote the log.

use proptest::{prelude::*, test_runner::RngSeed};
use queuelab_data::Unit;
use queuelab_model::{Model, Time};
use queuelab_sim::Visit;
use queuelab_study::{Options, Simulation};

use crate::{Row, csv, discover, model, rows, visits};

/// In standard errors. Products share a time while they are within two of it.
const CHANCE: f64 = 4.0;
const CHANCE_OF_PRODUCT: f64 = CHANCE + 2.0;

/// Each has its machines, its load if every job comes once, and its scv.
fn stations() -> impl Strategy<Value = Vec<(u32, f64, f64)>> {
    prop::collection::vec(
        (1..=3u32, 0.2..0.6, prop::sample::select(&[0.0, 0.25, 1.0, 2.0][..])),
        2..=6,
    )
}

fn shop_text(stations: &[(u32, f64, f64)], extra: impl Fn(usize) -> String) -> String {
    let station = |(index, (servers, load, scv)): (usize, &(u32, f64, f64))| {
        let mean = 10.0 * load * f64::from(*servers);
        format!(
            "[[station]]\nname = 's{index}'\nservers = {servers}\nservice = {{ mean = {mean}, scv = {scv} }}\n{}\n",
            extra(index)
        )
    };
    "arrival = { mean = 10 }\n".to_owned()
        + &stations.iter().enumerate().map(station).collect::<String>()
}

#[track_caller]
fn assert_time(found: &Time, truth: &Time, count: usize, chance: f64) {
    let error = truth.mean * (truth.scv / count as f64).sqrt();
    assert!(
        (found.mean - truth.mean).abs() <= chance * error + 1e-3 * truth.mean,
        "{found:?} for {truth:?}"
    );
}

/// Also checks what all shops have in common. Gives the place of each true station in the found model.
fn discovered(truth: &Model, visits: &[Visit]) -> (Model, Vec<usize>) {
    let found = model(&discover(csv(&rows(truth, visits))).model);
    assert_eq!(found.stations.len(), truth.stations.len());
    let place = |name: &String| found.stations.iter().position(|own| own.name == *name).unwrap();
    let places: Vec<usize> = truth.stations.iter().map(|station| place(&station.name)).collect();
    for (index, station) in truth.stations.iter().enumerate() {
        let own: Vec<&Visit> = visits.iter().filter(|visit| visit.station == index).collect();
        let busy = |time: f64| {
            own.iter().filter(|visit| visit.started <= time && time < visit.finished).count()
        };
        let most_busy = own.iter().map(|visit| busy(visit.started)).max().unwrap() as u32;
        let again = &found.stations[places[index]];
        if station.servers.count() == Some(most_busy) {
            assert_eq!(again.servers, station.servers, "{}", station.name);
        }
        assert!(again.setup.is_none() && again.batch.is_none(), "{again:?}");
    }
    let jobs = visits.iter().map(|visit| visit.job).max().unwrap() as f64;
    let gap = found.get(found.parameter("arrival.mean").unwrap());
    assert!((gap - 10.0).abs() < CHANCE * 10.0 / jobs.sqrt(), "{gap}");
    (found, places)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_line_with_rework_is_found_again(stations in stations(), back in any::<[prop::sample::Index; 2]>(), share in 0.1..0.3, seed in 1..1000u64) {
        let from = back[0].index(stations.len());
        let to = back[1].index(from + 1);
        let onward = if from + 1 < stations.len() { format!(", s{} = {}", from + 1, 1.0 - share) } else { String::new() };
        let truth = model(&shop_text(&stations, |index| if index == from { format!("next = {{ s{to} = {share}{onward} }}") } else { String::new() }));
        let visits = visits(&truth, seed, 15_000.0);
        let (found, places) = discovered(&truth, &visits);
        for (index, station) in truth.stations.iter().enumerate() {
            let (again, count) = (&found.stations[places[index]], visits.iter().filter(|visit| visit.station == index).count());
            assert_time(&again.service, &station.service, count, CHANCE);
            prop_assert_eq!(again.next.len(), station.next.len());
            for route in &station.next {
                let own = again.next.iter().find(|own| own.to == route.to.map(|to| places[to])).unwrap();
                prop_assert!((own.share - route.share).abs() <= CHANCE * (route.share * (1.0 - route.share) / count as f64).sqrt() + 1e-3);
            }
        }
    }

    #[test]
    fn products_with_their_own_routes_and_times_are_found_again(
        (stations, second) in stations().prop_flat_map(|stations| {
            let all: Vec<usize> = (0..stations.len()).collect();
            (Just(stations), prop::sample::subsequence(all.clone(), 1..=all.len()).prop_shuffle())
        }),
        factor in 0.3..1.3,
        seed in 1..1000u64,
    ) {
        let route = |steps: &[usize]| steps.iter().map(|index| format!("'s{index}'")).collect::<Vec<_>>().join(", ");
        let own_mean = factor * 10.0 * stations[second[0]].1 * f64::from(stations[second[0]].0);
        let classes = format!(
            "[[class]]\nname = 'a'\nshare = 0.6\nroute = [{}]\n[[class]]\nname = 'b'\nshare = 0.4\nroute = [{}]\nservice.s{} = {{ mean = {own_mean}, scv = 0.5 }}",
            route(&(0..stations.len()).collect::<Vec<_>>()), route(&second), second[0]
        );
        let truth = model(&(shop_text(&stations, |_| String::new()) + &classes));
        let visits = visits(&truth, seed, 15_000.0);
        let (found, places) = discovered(&truth, &visits);
        for (index, class) in truth.classes.iter().enumerate() {
            let again = found.classes.iter().find(|own| own.name == class.name).unwrap();
            prop_assert_eq!(again.route.len(), class.route.len());
            for (step, own) in class.route.iter().zip(&again.route) {
                prop_assert_eq!(own.station, places[step.station]);
                let count = visits.iter().filter(|visit| (visit.class, visit.station) == (index, step.station)).count();
                assert_time(&own.service, &step.service, count, CHANCE_OF_PRODUCT);
            }
        }
    }
}

/// The findings about a log of this shop, against the model that it gives.
fn findings(shop: &str) -> String {
    let truth = model(shop);
    findings_of(&rows(&truth, &visits(&truth, 1, 40_000.0)))
}

fn findings_of(rows: &[Row]) -> String {
    let discovery = discover(csv(rows));
    let found = model(&discovery.model);
    let answer = Simulation::new(&found, &Options::default()).unwrap().finish();
    discovery.observed.compare(&found, &answer, Unit::Minute).findings.join("\n")
}

#[test]
fn the_comparison_agrees_where_nothing_is_missing_and_names_what_is() {
    let shop = |last: &str| {
        format!(
            "arrival = {{ mean = 10 }}\nstation = [{{ name = 'a', service = {{ mean = 2, scv = 0.1 }} }}, {{ name = 'b', service = {{ mean = 6, scv = 0.1 }}{last} }}]"
        )
    };
    let sound = findings(&shop(""));
    assert!(sound.contains("agrees") && !sound.contains("At “"), "{sound}");
    let failing = findings(&shop(", breakdowns = { mttf = 400, mttr = 60 }"));
    assert!(failing.contains("may be breakdowns"), "{failing}");
    let in_lots = findings(&shop(", lot = 4"));
    assert!(
        in_lots.contains("too short") && in_lots.contains("At “b”, jobs stay longer in the log"),
        "{in_lots}"
    );
}

#[test]
fn an_oven_is_found_and_it_is_said_if_it_mixes_products() {
    let truth = model(
        "arrival = { mean = 10 }\nstation = [{ name = 'a', service = { mean = 2 } }, { name = 'oven', service = { mean = 25, scv = 0 }, batch = { most = 4, least = 2 } }]",
    );
    let mut rows = rows(&truth, &visits(&truth, 1, 10_000.0));
    assert_eq!(model(&discover(csv(&rows)).model).stations[1].batch, truth.stations[1].batch);
    rows.iter_mut().for_each(|row| row.product = format!("p{}", row.job % 2));
    assert!(findings_of(&rows).contains("“oven” takes different products together"));
}
