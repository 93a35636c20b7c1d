//! How long a run takes to forget its empty start: the mean of the first job, of the second, and
//! so on, over many replications.

use queuelab_model::Model;

use crate::{
    Record,
    engine::Engine,
    random::{Samplers, Stream},
    statistics::mser,
};

const MOST_GROUPS: u64 = 1000;
/// As in MSER-5.
const SMALLEST_GROUP: u64 = 5;

pub struct PilotRun {
    model: Model,
    samplers: Samplers,
    seed: u64,
    /// The station whose waits are followed, or else the flow time is.
    station: Option<usize>,
    /// Of consecutive jobs, in order of leaving.
    group: u64,
    /// Each group's total and count.
    sums: Vec<(f64, f64)>,
    remaining: u32,
    /// With the number of jobs seen in it.
    current: Option<(Engine, u64)>,
}

impl PilotRun {
    pub fn new(
        model: &Model,
        seed: u64,
        station: Option<usize>,
        jobs: u64,
        replications: u32,
    ) -> Self {
        let group = jobs.div_ceil(MOST_GROUPS).max(SMALLEST_GROUP);
        let sums = vec![(0.0, 0.0); (jobs / group).max(1) as usize];
        Self {
            model: model.clone(),
            samplers: Samplers::of(model),
            seed,
            station,
            group,
            sums,
            remaining: replications,
            current: None,
        }
    }

    /// Does about `steps` events' worth of work, and says whether all is done.
    pub fn advance(&mut self, mut steps: u64) -> bool {
        let jobs = self.group * self.sums.len() as u64;
        while steps > 0 && self.remaining > 0 {
            // Counted down from the top, so that the run that this prepares meets other jobs.
            let stream = Stream::of_replication(self.seed, !self.remaining);
            let (engine, seen) = self
                .current
                .get_or_insert_with(|| (Engine::recording(&self.model, &self.samplers, stream), 0));
            let has_ended = engine.advance(&mut 64).is_some();
            steps = steps.saturating_sub(64);
            for record in engine.monitor.take_records() {
                let value = match record {
                    Record::Visit(visit) if self.station == Some(visit.station) => {
                        visit.started - visit.arrived
                    }
                    Record::Exit { entered, time, .. } if self.station.is_none() => time - entered,
                    _ => continue,
                };
                if let Some((total, count)) = self.sums.get_mut((*seen / self.group) as usize) {
                    *total += value;
                    *count += 1.0;
                }
                *seen += 1;
            }
            // A station may be one that few jobs visit, or none.
            if has_ended || *seen >= jobs || engine.monitor.total.arrived > 100 * jobs {
                self.current = None;
                self.remaining -= 1;
            }
        }
        self.remaining == 0
    }

    /// Each group's middle job, and its mean.
    pub fn means(&self) -> Vec<(f64, f64)> {
        let groups = self.sums.iter().take_while(|(_, count)| *count > 0.0).zip(0..);
        groups
            .map(|((total, count), index)| {
                ((index * self.group) as f64 + (self.group + 1) as f64 / 2.0, total / count)
            })
            .collect()
    }

    /// Welch's plot: a moving average of the means, whose window narrows towards the start.
    pub fn welch(&self) -> Vec<(f64, f64)> {
        let means = self.means();
        let reach = means.len() / 20;
        let smoothed = |index: usize| {
            let window = &means[index - reach.min(index)..=index + reach.min(index)];
            (means[index].0, window.iter().map(|(_, mean)| mean).sum::<f64>() / window.len() as f64)
        };
        (0..means.len() - reach).map(smoothed).collect()
    }

    /// The jobs that MSER leaves out.
    pub fn warmup(&self) -> u64 {
        self.group
            * mser(&self.means().into_iter().map(|(_, mean)| mean).collect::<Vec<_>>()) as u64
    }
}
