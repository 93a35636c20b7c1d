//! Poisson arrivals at a changing rate, exactly: the `n`-th comes when the area under the rate
//! reaches the sum of `n` unit exponentials. One draw for each job keeps the jobs the same when the rate moves.

use std::f64::consts::TAU;

use queuelab_model::{Profile, Sine};

pub(crate) enum Demand {
    Wave(Sine),
    /// With the length and the area of a cycle, if they repeat.
    Pieces(Vec<Piece>, Option<(f64, f64)>),
}

/// A stretch in which the rate is a straight line.
pub(crate) struct Piece {
    start: f64,
    area_before: f64,
    rate: f64,
    slope: f64,
}

impl Demand {
    pub(crate) fn of(profile: &Profile) -> Self {
        let timetable = match profile {
            Profile::Sine(sine) => return Self::Wave(*sine),
            Profile::Steps(timetable) | Profile::Table(timetable) => timetable,
        };
        let later = || timetable.entries.iter().map(|entry| entry.0).filter(|&time| time > 0.0);
        let ends = later().chain([timetable.repeat.unwrap_or(f64::INFINITY)]);
        let mut pieces = Vec::new();
        let mut area = 0.0;
        for (start, end) in [0.0].into_iter().chain(later()).zip(ends) {
            let rate = profile.rate(start);
            let length = end - start;
            let is_level = matches!(profile, Profile::Steps(_)) || end == f64::INFINITY;
            let slope = if is_level { 0.0 } else { (profile.rate(end) - rate) / length };
            pieces.push(Piece { start, area_before: area, rate, slope });
            area += length * (rate + slope * length / 2.0);
        }
        Self::Pieces(pieces, timetable.repeat.map(|length| (length, area)))
    }

    /// When the area reaches this; infinite if it never does. `earlier` is a time at which it had not yet.
    pub(crate) fn time_of(&self, area: f64, earlier: f64) -> f64 {
        let time = match self {
            Self::Wave(sine) if sine.mean > 0.0 => wave_time(sine, area, earlier),
            Self::Pieces(pieces, None) => piece_time(pieces, area),
            Self::Pieces(pieces, Some((length, whole))) if *whole > 0.0 => {
                let cycles = (area / whole).floor();
                cycles * length + piece_time(pieces, (area - cycles * whole).max(0.0)).min(*length)
            }
            _ => f64::INFINITY,
        };
        time.max(earlier)
    }
}

fn piece_time(pieces: &[Piece], area: f64) -> f64 {
    let piece = &pieces[pieces.partition_point(|piece| piece.area_before <= area) - 1];
    let rest = area - piece.area_before;
    let rate = piece.rate;
    // The root of a quadratic, in the form that also holds without a slope.
    let pace = (rate + (rate * rate + 2.0 * piece.slope * rest).max(0.0).sqrt()) / 2.0;
    piece.start
        + if pace > 0.0 {
            rest / pace
        } else if piece.slope > 0.0 {
            0.0
        } else {
            f64::INFINITY
        }
}

/// Newton's method, kept within a bracket, since the rate may touch zero.
fn wave_time(&Sine { mean, amplitude, period, delay, .. }: &Sine, area: f64, earlier: f64) -> f64 {
    let frequency = TAU / period;
    let swing = amplitude * period / TAU;
    let level = area - swing * libm::cos(frequency * delay);
    let mut low = ((level - swing) / mean).max(earlier);
    let mut high = (level + swing) / mean;
    let mut time = low;
    for _ in 0..200 {
        let (sine, cosine) = libm::sincos(frequency * (time - delay));
        let excess = mean * time - swing * cosine - level;
        if excess.abs() < 1e-9 || high - low <= 1e-15 * high {
            break;
        }
        (low, high) = if excess < 0.0 { (time, high) } else { (low, time) };
        time -= excess / (mean + amplitude * sine);
        if !(low < time && time < high) {
            time = (low + high) / 2.0;
        }
    }
    time
}

#[cfg(test)]
mod tests {
    use queuelab_model::Model;

    use super::*;
    use crate::random::Stream;

    const WAVE: &str = "sine = { mean = 0.3, amplitude = 0.075, period = 100 }";
    const EXPONENTIALS: [f64; 5] = [0.5, 1.2, 0.1, 2.3, 20.0];

    fn profile(keys: &str) -> Profile {
        let text = format!(
            "arrival = {{ {keys} }}\nstation = [{{ name = 'a', service = {{ mean = 1 }} }}]"
        );
        Model::read(&text).unwrap().profiles()[0].clone()
    }

    fn by_inversion(
        profile: &Profile,
        exponentials: impl Iterator<Item = f64>,
    ) -> impl Iterator<Item = f64> {
        let demand = Demand::of(profile);
        exponentials.scan((0.0, 0.0), move |(area, time), exponential| {
            *area += exponential;
            *time = demand.time_of(*area, *time);
            Some(*time)
        })
    }

    /// Lewis and Shedler's method, which needs no area. Each candidate, and whether it is kept.
    fn by_thinning(
        profile: &Profile,
        draws: impl Iterator<Item = (f64, f64)>,
    ) -> impl Iterator<Item = (f64, bool)> {
        draws.scan(0.0, |time, (exponential, uniform)| {
            *time += exponential / profile.highest();
            Some((*time, uniform * profile.highest() < profile.rate(*time)))
        })
    }

    #[track_caller]
    fn assert_times(found: impl Iterator<Item = f64>, expected: &[f64]) {
        let found: Vec<f64> = found.collect();
        assert!(
            found.len() == expected.len()
                && found.iter().zip(expected).all(|(a, b)| a == b || (a - b).abs() < 1e-5),
            "{found:?}"
        );
    }

    /// The values are from the closed-form area and a root finder.
    #[test]
    fn given_draws_give_the_reference_arrivals() {
        let wave = profile(WAVE);
        assert_times(
            [8.693662, 17.387324, 30.0]
                .into_iter()
                .map(|area| Demand::of(&wave).time_of(area, 0.0)),
            &[25.0, 50.0, 100.0],
        );
        assert_times(
            by_inversion(&wave, EXPONENTIALS.into_iter()),
            &[1.645422, 5.436764, 5.743697, 12.501089, 76.804658],
        );
        let candidates =
            by_thinning(&wave, EXPONENTIALS.into_iter().zip([0.9, 0.2, 0.95, 0.5, 0.7]));
        assert_times(
            candidates.filter(|(_, is_kept)| *is_kept).map(|(time, _)| time),
            &[4.533333, 10.933333],
        );
    }

    #[test]
    fn no_job_comes_while_the_rate_is_zero() {
        let times = |keys, areas: [f64; 3]| {
            by_inversion(&profile(keys), areas.into_iter()).collect::<Vec<_>>().into_iter()
        };
        assert_times(
            times("steps = [[10, 2], [11, 0], [20, 1], [21, 0]]", [1.0, 1.5, 1.0]),
            &[10.5, 20.5, f64::INFINITY],
        );
        assert_times(
            times("steps = [[0, 0], [5, 1]], repeat = 6", [0.5, 1.0, 10.0]),
            &[5.5, 11.5, 71.5],
        );
        assert_times(
            times("table = [[0, 0], [2, 2], [4, 0]]", [0.5, 3.0, 1.0]),
            &[1.0, 3.0, f64::INFINITY],
        );
        assert_times(times("steps = [[0, 0]], repeat = 1", [1.0; 3]), &[f64::INFINITY; 3]);
    }

    /// Two independent Poisson counts differ by five standard deviations less than once in a million.
    #[test]
    fn inversion_and_thinning_put_as_many_jobs_into_each_stretch() {
        let profiles = [
            "sine = { mean = 1, amplitude = 1, period = 7, delay = 2 }",
            "table = [[2, 3], [4, 0], [5, 1]], repeat = 8",
            "ramp = { from = 2, to = 0.5, start = 3, end = 15 }",
        ];
        for profile in profiles.map(profile) {
            let mut counts = [[0.0_f64; 2]; 20];
            for stream in (0..3000).map(|replication| Stream::of_replication(1, replication)) {
                let draws = |name| (1..).map(move |job| stream.named(name).uniform(job, 0));
                let exponentials = |name| draws(name).map(|uniform| uniform.exponential());
                for time in
                    by_inversion(&profile, exponentials("a")).take_while(|&time| time < 20.0)
                {
                    counts[time as usize][0] += 1.0;
                }
                let candidates = by_thinning(
                    &profile,
                    exponentials("b").zip(draws("c").map(|uniform| uniform.value())),
                );
                for (time, is_kept) in candidates.take_while(|&(time, _)| time < 20.0) {
                    counts[time as usize][1] += f64::from(is_kept);
                }
            }
            assert!(
                counts.iter().all(|[a, b]| (a - b).abs() <= 5.0 * (a + b).sqrt()),
                "{counts:?}"
            );
        }
    }
}
