//! What the log shows of each station: its machines, its batches, its changeovers and its times.

use std::ops::Range;

use crate::{
    history::{History, Visit},
    mean,
    routes::Routes,
    sort,
};

/// Fewer observations than this show no rule.
const LEAST_EVIDENCE: usize = 10;
/// So many of a station's rows may overlap by mistake.
const MOST_WRONG_SHARE: f64 = 0.02;

pub(crate) struct Station {
    pub number: u16,
    /// Those with a start and an end, in order of their start.
    pub visits: Vec<Visit>,
    pub machines: usize,
    /// Of an oven: the fewest and the most jobs that it took together.
    pub batch: Option<(usize, usize)>,
    /// Whether an oven took different products together, which that of a model does not.
    pub mixes_products: bool,
    /// One visit of each load.
    pub loads: Vec<Visit>,
    /// Their times, where the machine pauses between two products and not otherwise.
    pub changeovers: Option<Vec<f64>>,
    pub utilization: f64,
    pub wip: f64,
    /// Of the time in which jobs waited: the share with a free machine.
    pub idle_share: f64,
    /// The hours of the day in which jobs waited, and some machine never worked.
    pub short_hours: Vec<u8>,
}

/// Only those that some route reaches.
pub(crate) fn observe(history: &mut History, routes: &Routes, window: &Range<f64>) -> Vec<Station> {
    let mut by_station = vec![Vec::new(); history.stations.len()];
    for visit in history.visits.iter().filter(|visit| visit.duration().is_some()) {
        by_station[usize::from(visit.station)].push(*visit);
    }
    let mut stations = Vec::new();
    for (visits, number) in by_station.into_iter().zip(0..) {
        let name = &history.stations[usize::from(number)];
        if !routes.reach(number) {
            history.notes.push(format!(
                "No job that the log shows whole visits “{name}”, so the model leaves it out."
            ));
            continue;
        }
        if visits.iter().all(|visit| visit.end == visit.start) {
            history.notes.push(format!(
                "The log has no time above 0 for “{name}”, so the model gives it almost none."
            ));
        }
        stations.push(Station::new(history, number, visits, window));
    }
    stations
}

/// What happens at one moment.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    End,
    /// With the index of the load.
    Start(u32),
}

/// By load: how many machines were busy once all of its moment had happened, and whether another load ended then.
fn levels(loads: &[Visit]) -> Vec<(usize, bool)> {
    let lasting = loads.iter().zip(0..).filter(|(load, _)| load.end > load.start);
    let mut events: Vec<(f64, Event)> = lasting
        .flat_map(|(load, index)| [(load.start, Event::Start(index)), (load.end, Event::End)])
        .collect();
    tiny_sort::stable::sort_by(&mut events, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let mut levels = vec![(0, false); loads.len()];
    let mut busy = 0;
    for moment in events.chunk_by(|a, b| a.0 == b.0) {
        let ends = moment.iter().filter(|event| event.1 == Event::End).count();
        busy = busy + moment.len() - 2 * ends;
        for &(_, event) in moment {
            if let Event::Start(index) = event {
                levels[index as usize] = (busy, ends > 0);
            }
        }
    }
    levels
}

/// The most that were busy together. But where jobs keep waiting for fewer, the rare excess is a mistake in the log.
fn machines(loads: &[Visit], levels: &[(usize, bool)]) -> usize {
    let most = levels.iter().map(|&(busy, _)| busy).max().unwrap_or(0).max(1);
    let mut handovers = vec![0; most + 1];
    for (load, &(busy, follows_an_end)) in loads.iter().zip(levels) {
        handovers[busy] += usize::from(follows_an_end && load.ready != load.start);
    }
    let usual = (1..=most).max_by_key(|&busy| handovers[busy]).unwrap_or(most);
    let excess = levels.iter().filter(|&&(busy, _)| busy > usual).count();
    let is_mistake = handovers[usual] >= LEAST_EVIDENCE.max(5 * excess)
        && excess as f64 <= MOST_WRONG_SHARE * loads.len() as f64;
    if is_mistake { usual } else { most }
}

/// The size of each load, if jobs that start together here also end together.
fn batch_sizes(visits: &[Visit]) -> Option<Vec<usize>> {
    let sizes = |is_together: fn(&Visit, &Visit) -> bool| {
        visits.chunk_by(is_together).map(<[Visit]>::len).collect::<Vec<_>>()
    };
    let in_company = |sizes: &[usize]| sizes.iter().filter(|&&size| size > 1).sum::<usize>();
    let loads = sizes(|a, b| (a.start, a.end) == (b.start, b.end) && a.end > a.start);
    let start_together = in_company(&sizes(|a, b| a.start == b.start));
    let is_oven = 10 * in_company(&loads) >= 3 * visits.len().max(1)
        && 10 * in_company(&loads) >= 9 * start_together;
    is_oven.then_some(loads)
}

/// Of one machine: how long it paused before a job of another product, if it did not before one of the same.
fn changeovers(history: &History, visits: &[Visit]) -> Option<Vec<f64>> {
    let product = |visit: &Visit| history.jobs[visit.job as usize].product;
    let (mut changed, mut same) = (Vec::new(), Vec::new());
    for pair in visits.windows(2).filter(|pair| !pair[1].ready.is_nan()) {
        let pause = (pair[1].start - pair[0].end.max(pair[1].ready)).max(0.0);
        if product(&pair[0]) == product(&pair[1]) { &mut same } else { &mut changed }.push(pause);
    }
    if changed.len().min(same.len()) < LEAST_EVIDENCE {
        return None;
    }
    // The median is safe from the few pauses that a missing row makes.
    let [mut with_change, mut without] = [changed.clone(), same];
    sort(&mut with_change);
    sort(&mut without);
    let usual = with_change[with_change.len() / 2];
    let work: Vec<f64> = visits.iter().filter_map(Visit::duration).collect();
    (usual > 3.0 * without[3 * without.len() / 4] + 0.02 * mean(&work)).then_some(changed)
}

impl Station {
    fn new(
        history: &mut History,
        number: u16,
        mut visits: Vec<Visit>,
        window: &Range<f64>,
    ) -> Self {
        tiny_sort::stable::sort_by(&mut visits, |a, b| {
            a.start.total_cmp(&b.start).then(a.end.total_cmp(&b.end))
        });
        let sizes = batch_sizes(&visits);
        let mut loads = visits.clone();
        if sizes.is_some() {
            loads.dedup_by_key(|load| (load.start, load.end));
        }
        let levels = levels(&loads);
        let machines = machines(&loads, &levels);
        for (load, _) in loads.iter().zip(&levels).filter(|(_, level)| level.0 > machines) {
            history.flag(load, "overlaps other jobs at its station");
        }
        let batch = sizes.map(|mut sizes| {
            tiny_sort::stable::sort(&mut sizes);
            // The log's ends can cut a batch.
            (sizes[sizes.len() / 50], sizes[sizes.len() - 1])
        });
        let product = |visit: &Visit| history.jobs[visit.job as usize].product;
        let is_mixed = |pair: &&[Visit]| {
            pair[0].start == pair[1].start && product(&pair[0]) != product(&pair[1])
        };
        let mixes_products =
            batch.is_some() && visits.windows(2).filter(is_mixed).count() >= LEAST_EVIDENCE;
        let inside = |from: f64, until: f64| {
            (until.min(window.end) - from.max(window.start)).max(0.0) / (window.end - window.start)
        };
        Self {
            number,
            machines,
            batch,
            mixes_products,
            changeovers: changeovers(history, &visits).filter(|_| machines == 1 && batch.is_none()),
            utilization: loads.iter().map(|load| inside(load.start, load.end)).sum::<f64>()
                / machines as f64,
            wip: visits.iter().map(|visit| inside(visit.ready.min(visit.start), visit.end)).sum(),
            idle_share: idle_share(&visits, &loads, machines),
            short_hours: short_hours(&loads, &levels, machines),
            visits,
            loads,
        }
    }
}

fn idle_share(visits: &[Visit], loads: &[Visit], machines: usize) -> f64 {
    let waits = visits.iter().filter(|visit| visit.ready < visit.start);
    let mut changes: Vec<(f64, i32, i32)> =
        waits.flat_map(|visit| [(visit.ready, 1, 0), (visit.start, -1, 0)]).collect();
    changes.extend(loads.iter().flat_map(|load| [(load.start, 0, 1), (load.end, 0, -1)]));
    tiny_sort::stable::sort_by(&mut changes, |a, b| a.0.total_cmp(&b.0));
    let (mut waiting, mut busy) = (0, 0);
    let (mut with_queue, mut with_free_machine) = (0.0, 0.0);
    for pair in changes.windows(2) {
        waiting += pair[0].1;
        busy += pair[0].2;
        let time = if waiting > 0 { pair[1].0 - pair[0].0 } else { 0.0 };
        with_queue += time;
        with_free_machine += if busy < machines as i32 { time } else { 0.0 };
    }
    if with_queue > 0.0 { with_free_machine / with_queue } else { 0.0 }
}

fn short_hours(loads: &[Visit], levels: &[(usize, bool)], machines: usize) -> Vec<u8> {
    // By hour: the jobs that started after a wait, and those of them that found all machines busy.
    let mut counts = [(0, 0); 24];
    for (load, &(busy, _)) in
        loads.iter().zip(levels).filter(|(load, level)| load.ready < load.start && level.1)
    {
        let count = &mut counts[usize::from(load.hour)];
        *count = (count.0 + 1, count.1 + usize::from(busy >= machines));
    }
    (0..24)
        .filter(|&hour| {
            counts[usize::from(hour)].0 >= LEAST_EVIDENCE && counts[usize::from(hour)].1 == 0
        })
        .collect()
}
