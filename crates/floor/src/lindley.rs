//! Lindley's recursion for the latest jobs, with its arithmetic. The waits are the simulator's.

use queuelab_study::{SamplePath, Visit};

pub struct Row {
    pub job: u64,
    /// The last job's wait, its work, the gap since it came, and their sum. Empty for the first job.
    pub terms: [String; 4],
    pub wait: String,
    pub meaning: String,
}

/// At most `room` rows, for the jobs that have come to a single machine by `now`.
pub fn latest_rows(path: &SamplePath, station: usize, now: f64, room: usize) -> Vec<Row> {
    let has_come = |visit: &&Visit| visit.station == station && visit.arrived <= now;
    let visits: Vec<&Visit> = path.visits.iter().filter(has_come).collect();
    let shows_first = path.jobs.start == 1 && visits.len() <= room;
    let first = visits.first().filter(|_| shows_first).map(|visit| row(None, visit));
    let pairs = visits[visits.len().saturating_sub(room + 1)..].windows(2);
    first.into_iter().chain(pairs.map(|pair| row(Some(pair[0]), pair[1]))).collect()
}

fn row(previous: Option<&Visit>, visit: &Visit) -> Row {
    let number = |sign: &str, time: f64| {
        if time.is_finite() { format!("{sign}{time:.2}").replace('-', "−") } else { "…".into() }
    };
    let terms = previous.map_or_else(Default::default, |last| {
        [
            number("", last.started - last.arrived),
            number("+ ", last.left - last.started),
            number("− ", visit.arrived - last.arrived),
            number("= ", last.left - visit.arrived),
        ]
    });
    let meaning = match previous {
        None => "the first finds the machine free".into(),
        Some(last) if last.left < visit.arrived => {
            format!("machine was idle for {:.2}", visit.arrived - last.left)
        }
        Some(last) if last.left == visit.arrived => "just in time".into(),
        Some(last) => format!("waits for {} to leave", last.job),
    };
    Row { job: visit.job, terms, wait: number("", visit.started - visit.arrived), meaning }
}
