//! What can be read off a series, and how far one lies from another.

use queuelab_model::{Answer, Deviation, Model, Series, nearest};

/// The share of the horizon that a deviation leaves out. Near an empty start there is little to divide by.
const SKIPPED_START: f64 = 0.05;

/// One number of one of a series' curves.
#[derive(Clone, Debug, PartialEq)]
pub struct SeriesStatistic {
    kind: Kind,
    path: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Peak,
    PeakTime,
    Final,
}

impl SeriesStatistic {
    /// From a path like `peak.wip`, `peak_time.mill.wip` or `final.output`. `None` if it begins otherwise.
    pub fn find(model: &Model, path: &str) -> Option<Result<Self, String>> {
        let (head, path) = path.split_once('.').filter(|_| model.horizon.is_some())?;
        let kinds = [("peak", Kind::Peak), ("peak_time", Kind::PeakTime), ("final", Kind::Final)];
        let (_, kind) = kinds
            .into_iter()
            .find(|(name, _)| *name == head && model.station_index(name).is_err())?;
        let system =
            ["wip", "throughput", "output", "flow_time", "input", "queue", "all_busy", "backlog"];
        let stations = model.stations.iter().flat_map(|station| {
            ["wip", "throughput"].map(|name| format!("{}.{name}", station.name))
        });
        let classes = model.classes.iter().flat_map(|class| {
            ["wip", "output", "flow_time"].map(|name| format!("{}.{name}", class.name))
        });
        let known: Vec<String> =
            system.map(String::from).into_iter().chain(stations).chain(classes).collect();
        if known.iter().any(|known| known == path) {
            return Some(Ok(Self { kind, path: path.into() }));
        }
        let hint = nearest(path, known.iter().map(String::as_str));
        Some(Err(format!("there is no series `{path}`; {hint}")))
    }

    pub fn of(&self, answer: &Answer) -> Option<f64> {
        let series = answer.series.as_ref()?;
        match self.kind {
            Kind::Peak => peak(series, &self.path).map(|(_, value)| value),
            Kind::PeakTime => peak(series, &self.path).map(|(time, _)| time),
            Kind::Final => *series.values.get(&self.path)?.last()?,
        }
    }
}

/// The first highest point, as its time and value. A WIP with gaps has none: it is infinite there.
pub fn peak(series: &Series, path: &str) -> Option<(f64, f64)> {
    let points = series.points(path);
    let highest = points
        .iter()
        .map(|(time, estimate)| (*time, estimate.value))
        .reduce(|best, next| if next.1 > best.1 * (1.0 + 1e-9) { next } else { best });
    highest.filter(|_| points.len() == series.time.len() || !path.ends_with("wip"))
}

/// Of each class's WIP and output, or else of the whole shop's. Times at which `truth` is 0 do not
/// count, and an answer that lacks a value has no deviation.
pub fn deviation(answer: &Answer, truth: &Answer) -> Option<Deviation> {
    let own = answer.series.as_ref()?;
    let other = truth.series.as_ref()?;
    if own.time != other.time {
        return None;
    }
    let first =
        own.time.partition_point(|&time| time < SKIPPED_START * own.time[own.time.len() - 1]);
    let of = |name: &str| {
        let mut paths: Vec<String> =
            truth.classes.keys().map(|class| format!("{class}.{name}")).collect();
        if paths.is_empty() {
            paths.push(name.into());
        }
        let mut total = 0.0;
        let mut count = 0.0;
        for path in &paths {
            for (value, truth) in
                own.values.get(path)?.iter().zip(other.values.get(path)?).skip(first)
            {
                // An exact curve never quite reaches 0, where a simulated one does.
                if let Some(truth) = truth.filter(|&truth| truth > 1e-3) {
                    total += ((*value)? / truth - 1.0).abs();
                    count += 1.0;
                }
            }
        }
        (count > 0.0).then(|| total / count)
    };
    Some(Deviation { wip: of("wip"), output: of("output") })
}
