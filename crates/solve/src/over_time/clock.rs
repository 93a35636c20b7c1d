//! How time is cut into steps, and what happens within one.

use queuelab_model::{Horizon, Model, Profile, Station, Warning, digits};

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub from: f64,
    pub to: f64,
}

impl Step {
    pub(super) fn length(self) -> f64 {
        self.to - self.from
    }

    pub(super) fn at(self, share: f64) -> f64 {
        self.from + share * self.length()
    }

    /// Just inside its ends, where a rate may jump.
    pub(super) fn inner_ends(self) -> [f64; 2] {
        [self.at(1e-8), self.at(1.0 - 1e-8)]
    }

    fn pieces(self, longest: f64) -> impl Iterator<Item = Step> {
        let count = (self.length() / longest - 1e-9).ceil().max(1.0);
        let end = move |index: u64| match index as f64 {
            index if index == count => self.to,
            index => self.at(index / count),
        };
        (0..count as u64).map(move |index| Step { from: end(index), to: end(index + 1) })
    }

    /// Cut at each time that `next` gives.
    pub(super) fn cut(self, mut next: impl FnMut(f64) -> f64) -> impl Iterator<Item = Step> {
        let mut now = self.from;
        std::iter::from_fn(move || {
            let from = Some(now).filter(|&now| now < self.to)?;
            now = Some(next(from)).filter(|&to| to > from).unwrap_or(self.to).min(self.to);
            Some(Step { from, to: now })
        })
    }

    /// The expected arrivals, by Gauss's rule of two points on each smooth piece.
    pub(super) fn arrivals(self, profile: &Profile) -> f64 {
        // All whole cycles are alike, and a step can hold any number of them.
        if let Some(cycle) = profile.cycle().filter(|&cycle| self.length() > 2.0 * cycle) {
            let rest = libm::fmod(self.length(), cycle);
            let [whole, part] =
                [Step { from: 0.0, to: cycle }, Step { to: self.from + rest, ..self }];
            return (self.length() - rest) / cycle * whole.arrivals(profile)
                + part.arrivals(profile);
        }
        let longest =
            if let Profile::Sine(sine) = profile { sine.period / 100.0 } else { f64::INFINITY };
        let offset = 0.5 / 3.0_f64.sqrt();
        let area = |piece: Step| {
            let heights =
                profile.rate(piece.at(0.5 - offset)) + profile.rate(piece.at(0.5 + offset));
            piece.length() * heights / 2.0
        };
        self.cut(|time| profile.next_change(time))
            .flat_map(|smooth| smooth.pieces(longest))
            .map(area)
            .sum()
    }
}

/// Steps of at most `longest`, which end at each change of the model and each point of its series.
pub(super) fn smooth_steps(
    model: &Model,
    horizon: Horizon,
    longest: f64,
) -> impl Iterator<Item = Step> {
    let times = horizon.times();
    let longest = longest.min(shortest_wave(model) / 50.0);
    let next = move |time: f64| {
        let point = times.get(times.partition_point(|&point| point <= time));
        model.next_change(time).min(point.copied().unwrap_or(f64::INFINITY))
    };
    Step { from: 0.0, to: horizon.end }.cut(next).flat_map(move |stretch| stretch.pieces(longest))
}

/// At least as many as there are of those.
pub(super) fn step_count(model: &Model, horizon: Horizon, longest: f64) -> f64 {
    let rates = model.profiles().iter().filter_map(Profile::timetable);
    let shifts = model.stations.iter().filter_map(|station| station.shifts.as_ref());
    let timetables = (rates.map(|rates| (rates.entries.len(), rates.repeat)))
        .chain(shifts.map(|shifts| (shifts.entries.len(), shifts.repeat)));
    let changes = timetables.map(|(entries, repeat)| {
        entries as f64 * (1.0 + repeat.map_or(0.0, |length| horizon.end / length))
    });
    changes.sum::<f64>()
        + horizon.end / horizon.every()
        + horizon.end / longest.min(shortest_wave(model) / 50.0)
}

fn shortest_wave(model: &Model) -> f64 {
    let waves = model.profiles().iter().filter(|profile| profile.timetable().is_none());
    waves.filter_map(Profile::cycle).fold(f64::INFINITY, f64::min)
}

/// The most servers that it ever has, and their lowest and highest speed.
pub(super) fn extremes(station: &Station) -> (f64, [f64; 2]) {
    let starts = station.shifts.iter().flat_map(|shifts| &shifts.entries).map(|entry| entry.0);
    let duties = starts.chain([0.0]).map(|time| station.on_duty(time));
    duties.fold((0.0, [f64::INFINITY, 0.0]), |(most, [low, high]), (servers, speed)| {
        (servers.max(most), [speed.min(low), speed.max(high)])
    })
}

/// The shortest mean time of any visit, on the fastest shift.
pub(super) fn shortest_visit(model: &Model) -> f64 {
    let fastest: Vec<f64> = model.stations.iter().map(|station| extremes(station).1[1]).collect();
    model
        .visit_times()
        .map(|(index, time)| time.mean / fastest[index])
        .fold(f64::INFINITY, f64::min)
}

/// Of a method that is defined by steps of one length. The last may pass the horizon.
pub(super) struct EvenSteps {
    pub length: f64,
    pub count: f64,
    pub warning: Option<Warning>,
}

impl EvenSteps {
    /// A step longer than a visit would take more from a station than it holds, and one that is
    /// long against a shift or a cycle would blur it. `usual` gives the default from the longest that is safe.
    pub(super) fn new(model: &Model, horizon: Horizon, usual: fn(f64) -> f64) -> Self {
        let shifts = model.stations.iter().filter_map(|station| station.shifts.as_ref());
        let shift_lengths = shifts.flat_map(|shifts| {
            shifts.entries.iter().map(|&(from, _)| shifts.next_change(from) - from)
        });
        let spans = model.profiles().iter().filter_map(Profile::cycle).chain(shift_lengths);
        let safe = shortest_visit(model).min(spans.fold(horizon.end, f64::min) / 20.0);
        let wanted = horizon.time_step.unwrap_or_else(|| usual(safe));
        let length = wanted / (wanted / safe - 1e-9).ceil().max(1.0);
        let message = || {
            let [wanted, length] = [wanted, length].map(|step| digits::short(step, 3));
            format!(
                "A time step of {wanted} is too coarse for this model, so one of {length} was used."
            )
        };
        let warning = (length < wanted).then(|| Warning::new("step_refined", message()));
        Self { length, count: (horizon.end / length - 1e-9).ceil(), warning }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Step> + use<> {
        let length = self.length;
        (0..self.count as u64)
            .map(move |index| Step { from: index as f64 * length, to: (index + 1) as f64 * length })
    }
}

/// Down to 1, 2 or 5 times a power of ten.
pub(super) fn round_step(longest: f64) -> f64 {
    let power = libm::pow(10.0, (libm::log10(longest) + 1e-12).floor());
    [5.0, 2.0].map(|digit| digit * power).into_iter().find(|&step| step <= longest).unwrap_or(power)
}

/// The classical method of fourth order.
#[derive(Default)]
pub(super) struct RungeKutta {
    trial: Vec<f64>,
    slopes: Vec<f64>,
    total: Vec<f64>,
}

impl RungeKutta {
    /// `slopes` takes a time and a state, and fills in the state's derivative.
    pub(super) fn advance(
        &mut self,
        state: &mut [f64],
        step: Step,
        mut slopes: impl FnMut(f64, &[f64], &mut [f64]),
    ) {
        let [start, end] = step.inner_ends();
        let middle = step.at(0.5);
        let length = step.length();
        for buffer in [&mut self.trial, &mut self.slopes, &mut self.total] {
            buffer.clear();
            buffer.extend_from_slice(state);
        }
        for (time, weight, reach) in
            [(start, 1.0, 0.5), (middle, 2.0, 0.5), (middle, 2.0, 1.0), (end, 1.0, 0.0)]
        {
            slopes(time, &self.trial, &mut self.slopes);
            let weight = weight * length / 6.0;
            let reach = reach * length;
            let cells =
                self.trial.iter_mut().zip(&mut self.total).zip(self.slopes.iter().zip(&*state));
            for ((trial, total), (slope, old)) in cells {
                *total += weight * slope;
                *trial = old + reach * slope;
            }
        }
        // Numbers near the smallest that exist make arithmetic a hundred times slower.
        for (value, &total) in state.iter_mut().zip(&self.total) {
            *value = if total < 1e-200 { 0.0 } else { total };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_of_any_number_of_cycles_has_their_arrivals() {
        let arrivals = |keys: &str, from, to| {
            let text = format!(
                "arrival = {{ {keys} }}\nstation = [{{ name = 'a', service = {{ mean = 1 }} }}]"
            );
            Step { from, to }.arrivals(&Model::read(&text).unwrap().profiles()[0])
        };
        let cases = [
            ("sine = { mean = 0.35, amplitude = 0.15, period = 1e-9 }", 0.0, 1e9, 0.35e9),
            ("steps = [[0, 2], [1e-9, 0]], repeat = 4e-9", 0.0, 1e9, 0.5e9),
            ("steps = [[0, 2], [1, 0]], repeat = 4", 0.5, 12.75, 6.5),
            (
                "sine = { mean = 1, amplitude = 1, period = 2 }",
                0.0,
                7.0,
                7.0 + std::f64::consts::FRAC_2_PI,
            ),
        ];
        for (keys, from, to, expected) in cases {
            assert!((arrivals(keys, from, to) / expected - 1.0).abs() < 1e-8, "{keys}");
        }
    }
}
