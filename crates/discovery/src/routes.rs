//! Which jobs the log shows whole, and the ways that those take.

use std::collections::BTreeMap;

use queuelab_data::counted;

use crate::{
    history::{History, Job, Visit},
    sort,
};

/// A job near an end of the log may begin or end at a station where at least this share of the visits does.
const USUAL_SHARE: f64 = 0.05;

pub(crate) struct Routes {
    /// By job: whether the log has its beginning, and whether it has all of its route.
    pub has_arrived: Vec<bool>,
    pub is_whole: Vec<bool>,
    /// By product. `None` if no job of it is whole.
    pub products: Vec<Option<Routing>>,
}

#[derive(Default)]
pub(crate) struct Routing {
    /// Where all jobs take the same way.
    pub sequence: Option<Vec<u16>>,
    /// How often jobs moved from one station to another. `None` is outside.
    pub moves: BTreeMap<(Option<u16>, Option<u16>), usize>,
    pub jobs: usize,
}

impl Routing {
    fn add(&mut self, visits: &[Visit]) {
        let stations = || visits.iter().map(|visit| visit.station);
        if self.jobs == 0 {
            self.sequence = Some(stations().collect());
        }
        self.sequence.take_if(|sequence| !sequence.iter().copied().eq(stations()));
        let places = || stations().map(Some);
        for step in [None].into_iter().chain(places()).zip(places().chain([None])) {
            *self.moves.entry(step).or_default() += 1;
        }
        self.jobs += 1;
    }

    /// Where jobs went from there, with how many did.
    pub(crate) fn ways(&self, from: Option<u16>) -> Vec<(Option<u16>, usize)> {
        let own = self.moves.range((from, None)..=(from, Some(u16::MAX)));
        own.map(|(&(_, to), &count)| (to, count)).collect()
    }

    pub(crate) fn visits_to(&self, station: u16) -> usize {
        self.ways(Some(station)).iter().map(|(_, count)| count).sum()
    }

    /// Whether the job can have begun where the log first shows it, and ended where it last does.
    fn allows_ends_of(&self, visits: &[Visit]) -> [bool; 2] {
        let stations: Vec<u16> = visits.iter().map(|visit| visit.station).collect();
        if let Some(sequence) = self
            .sequence
            .as_ref()
            .filter(|own| own.windows(stations.len()).any(|part| part == stations))
        {
            return [
                sequence.starts_with(&stations),
                sequence.len() == stations.len()
                    || !sequence.starts_with(&stations) && sequence.ends_with(&stations),
            ];
        }
        let (first, last) = (stations[0], stations[stations.len() - 1]);
        [(first, (None, Some(first))), (last, (Some(last), None))].map(|(station, step)| {
            self.moves.get(&step).copied().unwrap_or(0) as f64
                >= USUAL_SHARE * self.visits_to(station) as f64
        })
    }
}

/// A job that begins or ends in this stretch of time would have shown an earlier or later operation in the log.
fn safe_stretch(history: &History) -> (f64, f64) {
    let pauses = history.jobs.iter().flat_map(|job| history.visits_of(job).windows(2));
    let longest_wait =
        pauses.map(|pair| pair[1].first_time() - pair[0].last_time()).fold(0.0, f64::max);
    let longest_stay =
        longest_wait + history.visits.iter().filter_map(Visit::duration).fold(0.0, f64::max);
    let mut times: Vec<f64> = history.visits.iter().map(Visit::first_time).collect();
    sort(&mut times);
    let Some((&first, &last)) = times.first().zip(times.last()) else { return (0.0, 0.0) };
    // One wrong date must not make every job doubtful.
    (
        (first + longest_stay).min(times[times.len() / 4]),
        (last - longest_stay).max(times[3 * times.len() / 4]),
    )
}

impl Routes {
    pub(crate) fn of(history: &mut History) -> Self {
        let (from, until) = safe_stretch(history);
        let is_safe = |job: &Job| {
            let visits = history.visits_of(job);
            [visits[0].first_time() >= from, visits[visits.len() - 1].last_time() <= until]
        };
        let is_closed = |job: &Job| !history.visits[job.visits.end - 1].is_open;
        let mut usual: Vec<Routing> = history.products.iter().map(|_| Routing::default()).collect();
        for job in history
            .jobs
            .iter()
            .filter(|job| is_safe(job) == [true; 2] && is_closed(job) && !job.has_lost_row)
        {
            usual[job.product].add(history.visits_of(job));
        }
        let mut routes = Self {
            has_arrived: Vec::new(),
            is_whole: Vec::new(),
            products: usual.iter().map(|_| None).collect(),
        };
        let (mut earlier, mut unfinished) = (0, Vec::new());
        for job in &history.jobs {
            let visits = history.visits_of(job);
            let [begins_safely, ends_safely] = is_safe(job);
            let [may_begin, may_end] = if begins_safely && ends_safely {
                [true; 2]
            } else {
                usual[job.product].allows_ends_of(visits)
            };
            let has_arrived = begins_safely || may_begin || job.has_lost_row;
            let has_finished = (ends_safely || may_end) && is_closed(job);
            let is_whole = has_arrived && has_finished && !job.has_lost_row;
            earlier += usize::from(!has_arrived);
            unfinished.extend((!has_finished).then_some(visits[visits.len() - 1]));
            if is_whole {
                routes.products[job.product].get_or_insert_default().add(visits);
            }
            routes.has_arrived.push(has_arrived);
            routes.is_whole.push(is_whole);
        }
        for visit in unfinished.iter().filter(|visit| !visit.is_open) {
            history.flag(visit, "the last row of an unfinished job");
        }
        for (count, what) in [
            (earlier, "began before the log does"),
            (unfinished.len(), "had not finished when the log ends"),
        ] {
            history.notes.extend((count > 0).then(|| {
                format!("{} {what}. Such jobs give times, but no routes.", counted(count, "job"))
            }));
        }
        if !routes.is_whole.contains(&true) {
            routes.take_all_as_whole(history);
        }
        routes
    }

    fn take_all_as_whole(&mut self, history: &mut History) {
        for job in &history.jobs {
            self.products[job.product].get_or_insert_default().add(history.visits_of(job));
        }
        self.has_arrived.fill(true);
        self.is_whole.fill(true);
        history.notes.push(
            "The log shows no job from its beginning to its end, so the routes may be too short."
                .into(),
        );
    }

    /// Their times, in order.
    pub(crate) fn arrivals(&self, history: &History) -> Vec<f64> {
        let jobs = history.jobs.iter().zip(&self.has_arrived);
        jobs.filter(|(_, has_arrived)| **has_arrived).map(|(job, _)| job.arrival).collect()
    }

    pub(crate) fn reach(&self, station: u16) -> bool {
        self.products.iter().flatten().any(|routing| routing.visits_to(station) > 0)
    }
}
