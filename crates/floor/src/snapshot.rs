//! Where every job is at one moment of a sample path.

use queuelab_model::{Model, Operator, Station};
use queuelab_study::{CellFrame, Fate, InterruptionCause, SamplePath, State, Visit};

use crate::{MachineState, layout::Buffer};

/// Of a longer queue, only the classes of so many jobs are counted.
const MOST_COUNTED: usize = 20;

#[derive(Clone, PartialEq)]
pub struct Snapshot {
    pub stations: Vec<StationNow>,
    pub next: Option<u64>,
    /// The latest arrival, if it was turned away.
    pub just_lost: Option<u64>,
    pub just_finished: Option<u64>,
    pub lost: usize,
    pub finished: usize,
    pub discarded: usize,
}

#[derive(Clone, Default, PartialEq)]
pub struct StationNow {
    /// For each of its buffers. The first in line comes first.
    pub waiting: Vec<Vec<Visit>>,
    /// The visits on its servers.
    pub held: Vec<Visit>,
    /// Of a shop with stores.
    pub cell: Option<CellFrame>,
    /// The finished jobs that wait behind it for their move batch.
    pub behind: Vec<Visit>,
    /// The latest job that was scrapped here or gave up, for a while after that.
    pub just_discarded: Option<Visit>,
    /// Of each machine that holds a job, with its number where it has one.
    machines: Vec<(Option<u32>, MachineState)>,
}

impl Snapshot {
    pub fn at(model: &Model, path: &SamplePath, now: f64) -> Self {
        let empty = |station: &Station| StationNow {
            waiting: vec![Vec::new(); station.inputs.len().max(1)],
            ..StationNow::default()
        };
        let mut stations: Vec<StationNow> = model.stations.iter().map(empty).collect();
        for visit in path.visits.iter().filter(|visit| visit.arrived <= now && now < visit.left) {
            let station = &mut stations[visit.station];
            let stop =
                path.interruptions_of(visit).find(|own| (own.from..own.until).contains(&now));
            let state = match stop {
                _ if now < visit.started => None,
                Some(own) => MachineState::during(own.cause),
                None if now < visit.finished => Some(MachineState::Working),
                None if model.stations[visit.station].move_size() > 1
                    && path.unloaded(visit) <= now =>
                {
                    station.behind.push(*visit);
                    continue;
                }
                None => Some(MachineState::Blocked),
            };
            match state {
                Some(state) => station.hold(visit, state),
                None => station.waiting[inlet(model, visit)].push(*visit),
            }
        }
        for (index, station) in stations.iter_mut().enumerate() {
            let own = &model.stations[index];
            let is_recent =
                |visit: &&Visit| (visit.left..visit.left + own.service.mean).contains(&now);
            let discarded = path
                .visits
                .iter()
                .filter(|visit| visit.station == index && visit.fate != Fate::Served);
            station.just_discarded =
                discarded.filter(is_recent).max_by_key(|visit| visit.left.to_bits()).copied();
            // The job that is taken next stands at the head of the queue.
            if own.is_work_center() || !own.priorities.is_empty() {
                for waiting in &mut station.waiting {
                    tiny_sort::stable::sort_by_key(waiting, |visit| visit.started.to_bits());
                }
            }
        }
        if let Some(frame) = path.frame(now)
            && let State::Stores(stores) = &frame.state
        {
            for (station, cell) in stations.iter_mut().zip(&stores.cells) {
                station.cell = Some(*cell);
            }
            // Demands are not parts, so no token stands for them.
            let finished = frame.finished as usize;
            let lost = stores.lost as usize;
            return Self {
                stations,
                next: None,
                just_lost: None,
                just_finished: None,
                lost,
                finished,
                discarded: 0,
            };
        }
        let arrivals = &path.arrivals[..path.arrivals.partition_point(|&(time, _)| time <= now)];
        let exits = &path.exits[..path.exits.partition_point(|&(_, time)| time <= now)];
        let discards = &path.discards[..path.discards.partition_point(|&(_, time)| time <= now)];
        let latest = arrivals.len() as u64;
        Self {
            stations,
            next: path.arrival(latest + 1).map(|_| latest + 1),
            just_lost: arrivals.last().filter(|(_, is_lost)| *is_lost).map(|_| latest),
            just_finished: exits
                .iter()
                .rfind(|exit| !discards.iter().rev().take(50).any(|own| own == *exit))
                .map(|&(job, _)| job),
            lost: arrivals.iter().filter(|(_, is_lost)| *is_lost).count(),
            finished: exits.len() - discards.len(),
            discarded: discards.len(),
        }
    }
}

/// Of an assembly station's inputs, the one by which this part came.
fn inlet(model: &Model, visit: &Visit) -> usize {
    let source = if visit.source == 0 { model.main_source() } else { visit.source };
    let inputs = &model.stations[visit.station].inputs;
    inputs.iter().position(|input| model.stations[input.from].part_source == source).unwrap_or(0)
}

/// The share of a visit's work that is done by `now`.
pub fn progress(path: &SamplePath, visit: &Visit, now: f64) -> f64 {
    let worked = |until: f64| {
        let stops =
            path.interruptions_of(visit).map(|own| (own.until.min(until) - own.from).max(0.0));
        until - visit.started - stops.sum::<f64>()
    };
    let done = worked(now) / worked(visit.finished);
    if done.is_nan() { 1.0 } else { done.min(1.0) }
}

impl StationNow {
    /// Of the jobs of one load, any that is not simply in work tells the machine's state.
    fn hold(&mut self, visit: &Visit, state: MachineState) {
        self.held.push(*visit);
        match self
            .machines
            .iter_mut()
            .find(|(number, _)| number.is_some() && *number == visit.machine)
        {
            Some((_, known)) => *known = state.max(*known),
            None => self.machines.push((visit.machine, state)),
        }
    }

    /// The jobs that wait at an inlet: those inside the station, and those in its buffer.
    /// An assembly station holds one part of each kind beyond its buffer.
    pub fn queue(&self, inlet: usize, buffer: &Buffer) -> (&[Visit], &[Visit]) {
        let waiting = self.waiting.get(inlet).map_or(&[][..], Vec::as_slice);
        let inside = usize::from(buffer.feeder.is_some() && self.held.is_empty());
        waiting.split_at(inside.min(waiting.len()))
    }

    /// A machine that waits for an operator is shown also while others work.
    pub fn state(&self) -> MachineState {
        let states = self.machines.iter().map(|&(_, state)| state);
        let unattended = states.clone().find(|&state| state == MachineState::Unattended);
        unattended.or(states.min()).unwrap_or(MachineState::Starved)
    }

    pub fn status(&self) -> String {
        let shown = self.state();
        match self.machines.iter().filter(|&&(_, state)| state == shown).count() {
            _ if self.machines.len() <= 1 => shown.label().into(),
            count => format!("{count} {}", shown.label()),
        }
    }

    /// How far the next lot, batch or move batch has formed, or what has just become of a job.
    pub fn note(&self, station: &Station) -> Option<String> {
        if let Some(visit) = self.just_discarded {
            return Some(
                if visit.fate == Fate::Scrapped { "one scrapped" } else { "one gave up" }.into(),
            );
        }
        let largest_class = |visits: &[Visit]| {
            let of_class =
                |own: &Visit| visits.iter().filter(|visit| visit.class == own.class).count();
            visits.iter().take(MOST_COUNTED).map(of_class).max().unwrap_or(0) as u32
        };
        let load = station.load();
        let name = if station.batch.is_some() { "batch" } else { "lot" };
        if !self.behind.is_empty() {
            Some(format!("{} of {} to move", largest_class(&self.behind), station.move_size()))
        } else if load.most > 1 {
            Some(format!(
                "next {name}: {} of {}",
                largest_class(&self.waiting[0]).min(load.most),
                load.most
            ))
        } else {
            None
        }
    }
}

/// For each pool: how many of its people are at work, and how many machines wait for one.
pub fn operators(model: &Model, now: &Snapshot) -> Vec<String> {
    let describe = |(pool, operator): (usize, &Operator)| {
        let mut busy = 0;
        let mut waiting = 0;
        for (station, here) in model.stations.iter().zip(&now.stations) {
            let needs = station.operators;
            for &(_, state) in &here.machines {
                let needed = match state {
                    MachineState::Working => needs.run,
                    MachineState::Setup => needs.setup,
                    MachineState::Down => needs.repair,
                    _ => None,
                };
                busy += u32::from(needed == Some(pool));
                waiting += u32::from(
                    state == MachineState::Unattended && needs.pools().any(|own| own == pool),
                );
            }
        }
        let calls = match waiting {
            0 => String::new(),
            1 => ", and 1 machine waits".into(),
            machines => format!(", and {machines} machines wait"),
        };
        format!("{}: {} of {} busy{calls}", operator.name, busy.min(operator.count), operator.count)
    };
    model.operators.iter().enumerate().map(describe).collect()
}

/// What happened at the instant `now`. A finish sets off the rest, so it comes first.
pub fn describe_event(model: &Model, path: &SamplePath, now: f64, job: &str) -> Option<String> {
    let name = |station: usize| &model.stations[station].name;
    let has_ended = |visit: &&Visit| {
        visit.finished == now && (visit.started < now || visit.fate == Fate::Abandoned)
    };
    if let Some(visit) = path.visits.iter().find(has_ended) {
        let outcome = match visit.fate {
            Fate::Scrapped => "is scrapped at",
            Fate::Abandoned => "gives up at",
            Fate::Served if path.unloaded(visit) > now => "is stuck on",
            Fate::Served if visit.left > now => "waits behind",
            Fate::Served => "leaves",
        };
        let kind = match model.classes.get(visit.class).filter(|_| model.classes.len() > 1) {
            Some(class) => format!("{} {job}", class.name),
            None => if visit.source > 0 { "part" } else { job }.into(),
        };
        // A station may be called "left" or "elsewhere".
        return Some(format!("{kind} {} {outcome} “{}”", visit.job, name(visit.station)));
    }
    if let Some(own) = path.interruptions.iter().find(|own| own.from == now || own.until == now) {
        let event = match (own.cause, own.from == now) {
            (InterruptionCause::EndOfShift, true) => "sets a job aside",
            (InterruptionCause::EndOfShift, false) => "resumes a job",
            (InterruptionCause::Setup, true) => "begins a setup",
            (InterruptionCause::Setup, false) => "is set up",
            (InterruptionCause::Operator, true) => "waits for an operator",
            (InterruptionCause::Operator, false) => "gets an operator",
            (InterruptionCause::Preemption, true) => "interrupts a job",
            (InterruptionCause::Preemption, false) => "resumes a job",
            (InterruptionCause::MoveBatch, _) => "sends a move batch",
            (InterruptionCause::Breakdown, true) => "breaks down",
            (InterruptionCause::Breakdown, false) => "is repaired",
        };
        return Some(format!("{} {event}", name(own.station)));
    }
    let index = path.arrivals.iter().rposition(|&(time, _)| time == now)?;
    Some(format!(
        "{job} {} {}",
        index + 1,
        if path.arrivals[index].1 { "is turned away" } else { "arrives" }
    ))
}
