//! The fast path: a line of single machines needs no event list. Job `n` leaves machine `i` at
//!
//! `D(i, n) = max(max(D(i-1, n), D(i, n-1)) + S(i, n), D(i+1, n - capacity(i+1)))`,
//!
//! which for one machine is Lindley's recursion in clock times.

use std::collections::VecDeque;

use queuelab_model::{Arrival, Feature, Features, Model};

use crate::{
    Length, Outcome, Plan, Visit,
    clock::later,
    monitor::Monitor,
    outcome::{MOST_JOBS_PRESENT, Replication},
    random::{Samplers, Source, Stream},
};

const SUPPORTED: Features = Features::of(&[
    Feature::Saturated,
    Feature::LimitedBuffers,
    Feature::StoppedArrivals,
    Feature::ReplayedTimes,
    Feature::GeneralTimes,
]);

/// How many jobs of a single machine are taken at once.
const BLOCK: usize = 64;

pub(crate) struct Recursion {
    /// `None` if the first machine is never starved.
    gaps: Option<Source>,
    machines: Vec<Machine>,
    milestones: (u64, u64),
    job: u64,
    clock: f64,
    present: u64,
    monitor: Monitor,
}

struct Machine {
    services: Source,
    last_departure: f64,
    /// With a limited buffer: the capacity, and that many of the latest departures.
    limit: Option<(usize, VecDeque<f64>)>,
}

impl Recursion {
    /// Whether the recursion gives the event engine's path, and in bounded memory.
    pub(crate) fn applies(model: &Model, samplers: &Samplers) -> bool {
        let stations = &model.stations;
        let keeps_up = match &model.arrival {
            Arrival::Stream { gap, .. } => {
                stations[0].buffer.is_none() && stations.iter().all(|s| s.service.mean < gap.mean)
            }
            Arrival::Saturated => stations[1..].iter().all(|station| station.buffer.is_some()),
            Arrival::Listed(_) | Arrival::Varying(_) | Arrival::Closed { .. } => false,
        };
        let places: u64 = stations.iter().filter_map(|s| s.capacity()).map(u64::from).sum();
        // Ties are the engine's to settle.
        let can_tie = samplers.discrete_sources >= 2;
        model.features().are_among(SUPPORTED) && keeps_up && places < MOST_JOBS_PRESENT && !can_tie
    }

    pub(crate) fn new(model: &Model, samplers: &Samplers, stream: Stream, length: Length) -> Self {
        let machine = |index: usize| Machine {
            services: samplers.services(model, index, stream),
            last_departure: 0.0,
            limit: model.stations[index].capacity().map(|most| (most as usize, VecDeque::new())),
        };
        Self {
            gaps: samplers.gaps(stream),
            machines: (0..model.stations.len()).map(machine).collect(),
            milestones: length.milestones(),
            job: 0,
            clock: 0.0,
            present: 0,
            monitor: Monitor::new(model, length),
        }
    }

    /// Spends some of `steps`, and says whether the replication has ended.
    fn advance(&mut self, steps: &mut u64) -> bool {
        while *steps > 0 {
            if self.machines.len() == 1
                && self.job.is_multiple_of(BLOCK as u64)
                && self.take_block().is_some()
            {
                *steps = steps.saturating_sub(BLOCK as u64 / 4);
                continue;
            }
            *steps = steps.saturating_sub(self.machines.len() as u64);
            self.job += 1;
            self.clock = match &mut self.gaps {
                Some(gaps) => self.clock + gaps.draw(self.job, 0),
                None => self.machines[0].last_departure,
            };
            // Jobs behind the last measured one still add to the WIP until that one leaves.
            if self.clock > self.monitor.until {
                return true;
            }
            self.monitor.arrival(self.job, self.clock, false);
            let left = self.pass_through();
            if left <= self.monitor.until {
                self.monitor.exit(self.job, 0, self.clock, left);
            } else {
                self.present += 1;
            }
            if self.job == self.milestones.0 {
                self.monitor.restart(left, left);
            } else if self.job == self.milestones.1 {
                self.monitor.until = left;
            }
        }
        false
    }

    /// Lindley's recursion on the next jobs, unless measuring begins or ends among them.
    #[inline(never)]
    fn take_block(&mut self) -> Option<()> {
        let numbers = self.job + 1..=self.job + BLOCK as u64;
        let machine = &mut self.machines[0];
        if numbers.contains(&self.milestones.0) || numbers.contains(&self.milestones.1) {
            return None;
        }
        let gaps: [f64; BLOCK] = self.gaps.as_mut()?.ahead(*numbers.start())?;
        let services: [f64; BLOCK] = machine.services.ahead(*numbers.start())?;
        let mut clock = self.clock;
        let mut left = machine.last_departure;
        let mut jobs = [[0.0; 3]; BLOCK];
        for ((job, gap), service) in jobs.iter_mut().zip(gaps).zip(services) {
            clock += gap;
            let started = later(clock, left);
            left = started + service;
            *job = [clock, started, left];
        }
        self.monitor.simply_counts(self.clock, left).then(|| {
            self.monitor.add_jobs(&jobs);
            self.job = *numbers.end();
            self.clock = clock;
            machine.last_departure = left;
        })
    }

    /// Takes the newest job down the line, and returns when it leaves.
    #[inline]
    fn pass_through(&mut self) -> f64 {
        let job = self.job;
        let mut arrived = self.clock;
        for station in 0..self.machines.len() {
            let room = self.machines.get(station + 1).map_or(0.0, Machine::time_of_room);
            let machine = &mut self.machines[station];
            let started = later(arrived, machine.last_departure);
            let finished = started + machine.services.draw(job, 0);
            let left = later(finished, room);
            machine.depart(left);
            self.monitor.visit(Visit {
                job,
                station,
                arrived,
                started,
                finished,
                left,
                ..Visit::default()
            });
            arrived = left;
        }
        arrived
    }
}

impl Replication for Recursion {
    fn run(&mut self, steps: &mut u64, model: &Model, plan: &Plan) -> Option<Outcome> {
        self.advance(steps).then(|| self.monitor.outcome(self.present, model, plan))
    }

    fn progress(&self) -> (u64, f64) {
        (self.monitor.total.finished, self.clock)
    }
}

impl Machine {
    /// When the next job fits in.
    #[inline]
    fn time_of_room(&self) -> f64 {
        match &self.limit {
            Some((capacity, departures)) if departures.len() == *capacity => departures[0],
            _ => 0.0,
        }
    }

    #[inline]
    fn depart(&mut self, time: f64) {
        self.last_departure = time;
        if let Some((capacity, departures)) = &mut self.limit {
            if departures.len() == *capacity {
                departures.pop_front();
            }
            departures.push_back(time);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;
    use crate::{Record, engine::Engine};

    /// The completed visits, by job and station.
    fn visits(monitor: Monitor) -> Vec<Visit> {
        let visit = |record| if let Record::Visit(visit) = record { Some(visit) } else { None };
        let mut visits: Vec<Visit> =
            monitor.records.unwrap().into_iter().filter_map(visit).collect();
        visits.retain(|visit| visit.left <= monitor.until);
        visits.sort_by_key(|visit| (visit.job, visit.station));
        visits
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn blocks_of_jobs_measure_what_single_jobs_do(
            scvs in [0.0..4.0, 0.01..4.0],
            (jobs, warmup, is_timed) in (1..900_u64, 0..300_u64, any::<bool>()),
            seed: u64,
        ) {
            let text = format!("arrival = {{ mean = 1, scv = {} }}\nstation = [{{ name = 'm', service = {{ mean = 0.9, scv = {} }} }}]", scvs[0], scvs[1]);
            let model = Model::read(&text).unwrap();
            let timed = Length::Time { horizon: (warmup + jobs) as f64, warmup: warmup as f64 };
            let length = if is_timed { timed } else { Length::Jobs { jobs, warmup } };
            // A record is kept one job at a time.
            let [in_blocks, singly] = [None, Some(Vec::new())].map(|records| {
                let mut line = Recursion::new(&model, &Samplers::of(&model), Stream::of_replication(seed, 0), length);
                line.monitor.records = records;
                assert!(line.advance(&mut 1_000_000));
                (line.monitor.measures(&model), line.monitor.total.finished, line.present)
            });
            prop_assert_eq!(in_blocks, singly);
        }

        #[test]
        fn recursion_and_engine_agree_job_for_job(
            gap_scv in prop::option::of(0.0..4.0),
            machines in prop::collection::vec((0.2..1.0, 0.01..4.0, 0..5), 1..6),
            seed: u64,
        ) {
            let mut text = gap_scv.map_or("arrival = 'saturated'".into(), |scv: f64| format!("arrival = {{ mean = 1, scv = {scv} }}"));
            for (index, (mean, scv, buffer)) in machines.iter().enumerate() {
                text += &format!("\n[[station]]\nname = 'm{index}'\nservice = {{ mean = {mean}, scv = {scv} }}");
                if index > 0 {
                    text += &format!("\nbuffer = {buffer}");
                }
            }
            let model = Model::read(&text).unwrap();
            let (samplers, stream) = (Samplers::of(&model), Stream::of_replication(seed, 0));
            let length = Length::Jobs { jobs: 400, warmup: 0 };
            prop_assert!(Recursion::applies(&model, &samplers));

            let mut recursion = Recursion::new(&model, &samplers, stream, length);
            recursion.monitor.records = Some(Vec::new());
            recursion.advance(&mut 1_000_000);
            let mut monitor = Monitor::new(&model, length);
            monitor.records = Some(Vec::new());
            let mut engine = Engine::new(&model, &samplers, stream, length, monitor);
            engine.advance(&mut 1_000_000);

            let expected = visits(recursion.monitor);
            prop_assert!(expected.len() >= 400 * machines.len());
            prop_assert_eq!(visits(engine.monitor), expected);
        }
    }
}
