//! Shops are simulated, written as logs, and discovered again.

mod flaws;
mod saved;
mod shops;

use queuelab_data::{Choices, Sheet, Unit};
use queuelab_discovery::Discovery;
use queuelab_model::Model;
use queuelab_sim::{Record, Run, Visit};

#[derive(Clone)]
struct Row {
    job: u64,
    product: String,
    station: String,
    start: f64,
    end: f64,
}

fn model(text: &str) -> Model {
    Model::read(text).unwrap_or_else(|problems| panic!("{problems:?}\n{text}"))
}

/// Those that have ended by this time.
fn visits(model: &Model, seed: u64, until: f64) -> Vec<Visit> {
    let mut run = Run::with_records(model, seed).unwrap();
    run.run_until(until);
    let visit = |record| if let Record::Visit(visit) = record { Some(visit) } else { None };
    run.take_records().into_iter().filter_map(visit).collect()
}

fn rows(model: &Model, visits: &[Visit]) -> Vec<Row> {
    let row = |visit: &Visit| Row {
        job: visit.job,
        product: model.classes.get(visit.class).map_or("part".into(), |class| class.name.clone()),
        station: model.stations[visit.station].name.clone(),
        start: visit.started,
        end: visit.finished,
    };
    visits.iter().map(row).collect()
}

/// With times in minutes. One that is NaN is left out.
fn csv(rows: &[Row]) -> String {
    let time = |time: f64| if time.is_nan() { String::new() } else { format!("{time:.5}") };
    let line = |row: &Row| {
        format!(
            "{},{},{},{},{}\n",
            row.job,
            row.product,
            row.station,
            time(row.start),
            time(row.end)
        )
    };
    rows.iter()
        .map(line)
        .fold("job,product,station,start,end\n".into(), |text: String, line| text + &line)
}

fn discover(bytes: impl AsRef<[u8]>) -> Discovery {
    let choices = Choices::default();
    let sheet = Sheet::read(bytes.as_ref(), &choices).unwrap();
    assert!(sheet.looks_like_log());
    Discovery::new(sheet.event_log(&choices).unwrap(), Unit::Minute).unwrap()
}

const SMALL_SHOP: &str = r#"
arrival = { mean = 10 }
station = [
  { name = "Säge", service = { mean = 6, scv = 0.2 } },
  { name = "weld", servers = 2, service = { mean = 14, scv = 0.3 } },
  { name = "pack", service = { mean = 5, scv = 0.2 } },
]
class = [{ name = "gate", share = 0.6, route = ["Säge", "weld", "pack"] }, { name = "rail", share = 0.4, route = ["Säge", "pack"] }]"#;

/// Three days, in whole seconds.
fn small_log() -> Vec<Row> {
    let shop = model(SMALL_SHOP);
    let whole = |minutes: f64| (60.0 * minutes).round() / 60.0;
    let rows = rows(&shop, &visits(&shop, 1, 4320.0)).into_iter();
    rows.map(|row| Row { start: whole(row.start), end: whole(row.end), ..row }).collect()
}
