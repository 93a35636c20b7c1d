//! Sader and Sorensen's fluid line with random process times. Each station draws a new time `te`
//! whenever a mean one has passed, and passes `min(WIP, k) / te` until then.

use queuelab_model::{Feature, Features, Law, Measure, Measures, Model};
use serde::{Deserialize, Serialize};

use crate::{
    Outcome, Plan,
    outcome::{Probe, Replication},
    random::{Source, Stream},
};

/// The family of a fluid station's process time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum FluidTimes {
    Uniform,
    Gamma,
}

impl FluidTimes {
    pub const NAMES: [(&str, Self); 2] = [("uniform", Self::Uniform), ("gamma", Self::Gamma)];

    /// What a line may have, to be run as a fluid.
    pub const SUPPORTED: Features = Features::of(&[
        Feature::Horizon,
        Feature::ChangingRate,
        Feature::Shifts,
        Feature::ParallelServers,
        Feature::AmpleServers,
        Feature::StoppedArrivals,
        Feature::MergedStreams,
        Feature::StartingWip,
        Feature::ReplayedTimes,
        Feature::GeneralTimes,
    ]);

    /// The law and the mean of `te` for which the rate `1 / te` has the mean 1 and this scv.
    fn fit(self, scv: f64) -> (Law<'static>, f64) {
        match self {
            _ if scv < 1e-12 => (Law::Constant, 1.0),
            Self::Gamma => {
                let shape = 2.0 + 1.0 / scv;
                (Law::Gamma { shape }, shape / (shape - 1.0))
            }
            Self::Uniform => {
                // With the ends in the ratio exp(2y), the scv is (sinh(y) / y)² - 1.
                let mut low = 0.0;
                let mut high = 8.0;
                for _ in 0..60 {
                    let middle = (low + high) / 2.0;
                    *(if libm::sinh(middle) < middle * (1.0 + scv).sqrt() {
                        &mut low
                    } else {
                        &mut high
                    }) = middle;
                }
                (Law::Uniform { half_range: libm::tanh(high) }, high / libm::tanh(high))
            }
        }
    }
}

pub(crate) struct NoisyFluid {
    model: Model,
    stations: Vec<FluidStation>,
    /// Each station's WIP; then the input and the output; then the area under each WIP.
    state: Vec<f64>,
    /// The state at the end of the warm-up.
    warm_state: Vec<f64>,
    clock: f64,
    measured: std::ops::Range<f64>,
    probe_times: Vec<f64>,
    probes: Vec<Probe>,
}

struct FluidStation {
    /// The `n`-th time has the `n`-th random number in every scenario.
    draw: Box<dyn FnMut(u64) -> f64>,
    drawn: u64,
    between_draws: f64,
    time: f64,
}

impl NoisyFluid {
    /// A station's rate gets the scv of its jobs over its servers: its capacity up to any time then has the same variance.
    pub(crate) fn new(
        model: &Model,
        family: FluidTimes,
        stream: Stream,
        measured: std::ops::Range<f64>,
        probe_times: Vec<f64>,
    ) -> Self {
        let fluid = |station: &queuelab_model::Station| {
            let servers = station.servers.count().map_or(f64::INFINITY, f64::from);
            let (law, stretch) = family.fit(station.service.scv / servers);
            let mean = stretch * station.service.mean;
            let mut source = Source::of_law(law, mean, stream.named("fluid").named(&station.name));
            FluidStation {
                draw: Box::new(move |number| source.draw(number, 0)),
                drawn: 0,
                between_draws: mean,
                time: mean,
            }
        };
        let wips = model
            .stations
            .iter()
            .map(|station| station.starting_wip.iter().map(|&jobs| f64::from(jobs)).sum());
        let mut state: Vec<f64> = wips.chain([model.starting_wip() as f64]).collect();
        state.resize(2 * model.stations.len() + 2, 0.0);
        Self {
            model: model.clone(),
            stations: model.stations.iter().map(fluid).collect(),
            warm_state: state.clone(),
            state,
            clock: 0.0,
            measured,
            probe_times,
            probes: Vec::new(),
        }
    }

    /// Spends some of `steps`, and says whether the horizon is reached.
    fn advance(&mut self, steps: &mut u64) -> bool {
        let count = self.stations.len();
        loop {
            if self.clock == self.measured.start {
                self.warm_state.clone_from(&self.state);
            }
            if self.probe_times.get(self.probes.len()) == Some(&self.clock) {
                let parts = self.state[..count].to_vec();
                let present = parts.iter().sum();
                let entered = self.state[count];
                let finished = self.state[count + 1];
                self.probes.push(Probe {
                    present,
                    entered,
                    finished,
                    flow_times: f64::NAN,
                    parts,
                    ..Probe::default()
                });
            }
            if self.clock >= self.measured.end || *steps == 0 {
                return self.clock >= self.measured.end;
            }
            *steps = steps.saturating_sub(2 + 2 * count as u64);
            self.step();
        }
    }

    fn step(&mut self) {
        let now = self.clock;
        let model = &self.model;
        let marks = [self.measured.start, self.measured.end]
            .into_iter()
            .chain(self.probe_times.get(self.probes.len()).copied());
        let mut end = marks.filter(|&mark| mark > now).fold(model.next_change(now), f64::min);
        for (fluid, station) in self.stations.iter_mut().zip(&model.stations) {
            if fluid.drawn as f64 * fluid.between_draws <= now {
                fluid.time = (fluid.draw)(fluid.drawn);
                fluid.drawn += 1;
            }
            let speed = station.on_duty(now * (1.0 + 1e-13)).1;
            end = end
                .min(fluid.drawn as f64 * fluid.between_draws)
                .min(now + 0.1 * fluid.time / speed);
        }
        let cycles = model.profiles().iter().filter_map(|profile| profile.cycle());
        end = cycles.fold(end, |end, cycle| end.min(now + cycle / 50.0)).max(now.next_up());
        let length = end - now;
        let middle = (now + end) / 2.0;
        let count = self.stations.len();
        let duties: Vec<(f64, f64)> =
            model.stations.iter().map(|station| station.on_duty(middle)).collect();
        let slopes = |share: f64, state: &[f64]| {
            let mut slopes = vec![0.0; state.len()];
            let mut flow = model.arrival_rate(now + share * length);
            slopes[count] = flow;
            for (index, (fluid, (servers, speed))) in self.stations.iter().zip(&duties).enumerate()
            {
                let passed = speed * state[index].min(*servers) / fluid.time;
                slopes[index] = flow - passed;
                slopes[count + 2 + index] = state[index];
                flow = passed;
            }
            slopes[count + 1] = flow;
            slopes
        };
        // Ralston's method of third order, which never looks at the end of a step, where a rate may jump.
        let ahead = |share: f64, slopes: &[f64]| -> Vec<f64> {
            self.state
                .iter()
                .zip(slopes)
                .map(|(value, slope)| value + share * length * slope)
                .collect()
        };
        let first = slopes(1e-9, &self.state);
        let second = slopes(0.5, &ahead(0.5, &first));
        let third = slopes(0.75, &ahead(0.75, &second));
        for (index, value) in self.state.iter_mut().enumerate() {
            *value +=
                length * (2.0 * first[index] + 3.0 * second[index] + 4.0 * third[index]) / 9.0;
        }
        self.clock = end;
    }

    fn output(&self) -> f64 {
        self.state[self.stations.len() + 1]
    }

    /// The system's, and then each station's.
    fn measures(&self) -> Vec<Measures> {
        let count = self.stations.len();
        let pace = |index: usize| {
            (self.state[index] - self.warm_state[index]) / (self.measured.end - self.measured.start)
        };
        let wips = || (count + 2..self.state.len()).map(pace);
        let system = Measures::from_iter([
            (Measure::Throughput, pace(count + 1)),
            (Measure::Wip, wips().sum()),
        ]);
        [system]
            .into_iter()
            .chain(wips().map(|wip| Measures::from_iter([(Measure::Wip, wip)])))
            .collect()
    }
}

impl Replication for NoisyFluid {
    fn run(&mut self, steps: &mut u64, _: &Model, _: &Plan) -> Option<Outcome> {
        if !self.advance(steps) {
            return None;
        }
        let probes = std::mem::take(&mut self.probes);
        Some(Outcome { probes, ..Outcome::of_flow(self.measures(), self.output()) })
    }

    fn progress(&self) -> (u64, f64) {
        (0, self.clock)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The reference values were confirmed by quadrature.
    #[test]
    fn the_rate_gets_the_mean_and_cv_asked_for() {
        let rows = [
            (0.05, [0.915937, 1.089056, 402.0, 0.002494]),
            (0.1, [0.83708, 1.182801, 102.0, 0.009901]),
            (0.25, [0.632503, 1.488019, 18.0, 0.058824]),
        ];
        for (cv, expected) in rows {
            let [(Law::Uniform { half_range }, middle), (Law::Gamma { shape }, mean)] =
                FluidTimes::NAMES.map(|(_, family)| family.fit(cv * cv))
            else {
                panic!()
            };
            let found =
                [middle * (1.0 - half_range), middle * (1.0 + half_range), shape, mean / shape];
            assert!(
                found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 2e-6),
                "{found:?}"
            );
        }
    }

    /// The reference values are by fourth-order Runge-Kutta with steps of 0.0005.
    #[test]
    fn scripted_draws_give_the_reference_path() {
        let stations = [("a", 1.0), ("b", 1.1), ("c", 1.0)].map(|(name, mean)| {
            format!(
                "{{ name = '{name}', servers = 10, service = {{ mean = {mean}, scv = 0.625 }} }}"
            )
        });
        let model =
            Model::read(&format!("arrival = {{ rate = 10 }}\nstation = [{}]", stations.join(", ")))
                .unwrap();
        let mut line = NoisyFluid::new(
            &model,
            FluidTimes::Uniform,
            Stream::of_replication(1, 0),
            0.0..60.0,
            vec![1.0, 2.0, 5.0, 60.0],
        );
        let (Law::Uniform { half_range }, _) = FluidTimes::Uniform.fit(0.0625) else { panic!() };
        for (fluid, station) in line.stations.iter_mut().zip(1..) {
            let middle = fluid.between_draws;
            let share = move |number: u64| {
                ((3 * number + station) as f64 * 0.618_033_988_749_894_9).fract()
            };
            fluid.draw =
                Box::new(move |number| middle * (1.0 + half_range * (2.0 * share(number) - 1.0)));
        }
        assert!(line.advance(&mut u64::MAX.clone()));
        let expected = [
            [6.70412, 2.31215, 0.81318],
            [8.98634, 5.1535, 3.89165],
            [7.1199, 17.64306, 6.30675],
            [19.00756, 51.43571, 12.85624],
        ];
        assert_eq!(line.probes.len(), expected.len());
        for (probe, expected) in line.probes.iter().zip(expected) {
            assert!(
                probe
                    .parts
                    .iter()
                    .zip(expected)
                    .all(|(found, expected)| (found - expected).abs() < 0.005),
                "{:?}",
                probe.parts
            );
        }
    }
}
