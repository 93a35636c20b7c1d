//! Drops the points of a line that make no visible difference. A browser takes time for each one.

use crate::Point;

/// In pixels: how far a dropped point may lie from the line that is left.
const TOLERANCE: f64 = 0.15;
/// So many segments are thinned together. On a long zigzag, the method would otherwise recurse once for each.
const MOST_JOINED: usize = 64;

/// By the method of Douglas and Peucker.
pub(crate) fn thinned(points: &[Point]) -> Vec<Point> {
    let mut kept: Vec<Point> = points.first().copied().into_iter().collect();
    for start in (0..points.len()).step_by(MOST_JOINED) {
        keep_after_first(&points[start..points.len().min(start + MOST_JOINED + 1)], &mut kept);
    }
    kept
}

fn keep_after_first(points: &[Point], kept: &mut Vec<Point>) {
    let [first, between @ .., last] = points else { return };
    let (mut farthest, mut most) = (None, TOLERANCE * TOLERANCE);
    for (index, point) in between.iter().enumerate() {
        let own = squared_distance(*point, *first, *last);
        if own > most {
            (farthest, most) = (Some(index + 1), own);
        }
    }
    let Some(index) = farthest else { return kept.push(*last) };
    keep_after_first(&points[..=index], kept);
    keep_after_first(&points[index..], kept);
}

/// From a point to the stretch between two others.
fn squared_distance(point: Point, from: Point, to: Point) -> f64 {
    let (x, y) = (point.0 - from.0, point.1 - from.1);
    let (across, down) = (to.0 - from.0, to.1 - from.1);
    let length = (across * across + down * down).max(f64::MIN_POSITIVE);
    let share = ((x * across + y * down) / length).clamp(0.0, 1.0);
    let (x, y) = (x - share * across, y - share * down);
    x * x + y * y
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn corners_stay_and_straight_stretches_lose_their_inner_points() {
        let corners = [(0.0, 0.0), (40.0, 0.0), (40.0, 9.0), (40.0, 3.0), (80.0, 23.0)];
        let stretch = |pair: &[Point]| {
            let (from, to) = (pair[0], pair[1]);
            (0..8).map(move |step| {
                let share = f64::from(step) / 8.0;
                (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1))
            })
        };
        let points: Vec<Point> = corners.windows(2).flat_map(stretch).chain([corners[4]]).collect();
        assert_eq!(thinned(&points), corners);
    }

    #[test]
    fn a_circle_stays_round_with_far_fewer_points() {
        let radius = 100.0;
        let on_circle = |step| (f64::from(step % 1000) * std::f64::consts::TAU / 1000.0).sin_cos();
        let points: Vec<Point> =
            (0..=1000).map(on_circle).map(|(x, y)| (radius * x, radius * y)).collect();
        let kept = thinned(&points);
        assert!(kept.len() < 130 && kept.last() == points.last(), "{}", kept.len());
        for pair in kept.windows(2) {
            let middle = ((pair[0].0 + pair[1].0) / 2.0).hypot((pair[0].1 + pair[1].1) / 2.0);
            assert!(radius - middle <= 1.01 * TOLERANCE, "{pair:?}");
        }
    }
}
