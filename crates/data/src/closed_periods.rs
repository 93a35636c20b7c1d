//! Finds the nights and weekends between timestamps.

use crate::{DAY, HOUR};

const SHORTEST_NIGHT: f64 = 4.0 * HOUR;
/// A gap of a day or more is a weekend if it is so many times the median gap.
const WEEKEND_FACTOR: f64 = 20.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClosedPeriod {
    /// It lies between the time with this index and the next.
    pub after: usize,
    pub seconds: f64,
}

/// `times` are seconds, in order.
pub fn closed_periods(times: &[f64]) -> Vec<ClosedPeriod> {
    let gaps = || times.windows(2).map(|pair| pair[1] - pair[0]);
    let night = night(times);
    let mut lengths: Vec<u64> = gaps().filter(|&gap| gap > 0.0).map(f64::to_bits).collect();
    if lengths.is_empty() {
        return Vec::new();
    }
    let middle = (lengths.len() - 1) / 2;
    let median = f64::from_bits(*lengths.select_nth_unstable(middle).1);
    let closed = |(after, gap): (usize, f64)| {
        let seconds = match night {
            Some((start, length))
                if (start + length / 2.0 - times[after]).rem_euclid(DAY) < gap =>
            {
                length + ((gap - length) / DAY + 1e-9).floor().max(0.0) * DAY
            }
            None if gap >= DAY.max(WEEKEND_FACTOR * median) => gap - median,
            _ => return None,
        };
        Some(ClosedPeriod { after, seconds })
    };
    let periods: Vec<ClosedPeriod> = gaps().enumerate().filter_map(closed).collect();
    // With about one time a day, the nights are the gaps.
    if 2 * periods.len() < lengths.len() { periods } else { Vec::new() }
}

/// The start and the length of the longest part of the day without any time, if that is too long for chance.
fn night(times: &[f64]) -> Option<(f64, f64)> {
    let mut by_hour = [None::<(f64, f64)>; 24];
    for time in times {
        let of_day = time.rem_euclid(DAY);
        let ends = by_hour[((of_day / HOUR) as usize).min(23)].get_or_insert((of_day, of_day));
        *ends = (ends.0.min(of_day), ends.1.max(of_day));
    }
    let hours: Vec<(f64, f64)> = by_hour.into_iter().flatten().collect();
    let next_starts = hours.iter().skip(1).map(|hour| hour.0).chain([hours.first()?.0 + DAY]);
    let pauses = hours.iter().zip(next_starts).map(|(hour, next)| (hour.1, next - hour.1));
    let (start, length) = pauses.max_by(|a, b| a.1.total_cmp(&b.1))?;
    // Jobs that come together are one draw.
    let count = (1 + times.windows(2).filter(|pair| pair[1] > pair[0]).count()) as f64;
    let chance = count * libm::pow(1.0 - length / DAY, count - 1.0);
    (length >= SHORTEST_NIGHT && chance < 0.001).then_some((start, length))
}
