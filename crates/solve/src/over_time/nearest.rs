//! Finds the nearest of many points, by a k-d tree.
//!
//! Near ties go to the point listed first, so that rounding never picks the answer.

/// Squared distances that differ by less are equal.
const TIE: f64 = 1e-12;
const LEAF: usize = 16;

pub(super) struct Nearest {
    dimensions: usize,
    points: Vec<f64>,
    /// Arranged so that each node's points are neighbours.
    order: Vec<usize>,
    /// Node `n` has the children `2n` and `2n + 1`. Its box is a lowest and a highest value in each dimension.
    boxes: Vec<[f64; 2]>,
}

struct Search<'a> {
    target: &'a [f64],
    best: usize,
    distance: f64,
    looked_at: usize,
}

impl Nearest {
    /// `points` are laid end to end.
    pub(super) fn new(points: Vec<f64>, dimensions: usize) -> Self {
        let count = points.len() / dimensions;
        let boxes = vec![[0.0; 2]; 2 * count.div_ceil(LEAF).next_power_of_two() * dimensions];
        let mut tree = Self { dimensions, points, order: (0..count).collect(), boxes };
        tree.build(1, 0, count);
        tree
    }

    fn build(&mut self, node: usize, start: usize, end: usize) {
        let dimensions = self.dimensions;
        let points = &self.points;
        let own = &mut self.order[start..end];
        let bounds = &mut self.boxes[node * dimensions..][..dimensions];
        bounds.fill([f64::INFINITY, f64::NEG_INFINITY]);
        for &index in &*own {
            for ([low, high], &value) in bounds.iter_mut().zip(&points[index * dimensions..]) {
                *low = if value < *low { value } else { *low };
                *high = if value > *high { value } else { *high };
            }
        }
        if own.len() > LEAF {
            let width = |dimension: &usize| bounds[*dimension][1] - bounds[*dimension][0];
            let widest = (0..dimensions).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
            // No coordinate is negative, so the bits sort as the numbers do.
            own.select_nth_unstable_by_key(own.len() / 2, |&index| {
                (points[index * dimensions + widest].to_bits(), index)
            });
            let middle = start + own.len() / 2;
            self.build(2 * node, start, middle);
            self.build(2 * node + 1, middle, end);
        }
    }

    /// `found` is a first guess, and becomes the answer. Returns the number of points and boxes looked at.
    pub(super) fn find(&self, target: &[f64], found: &mut usize) -> usize {
        let mut search =
            Search { target, best: *found, distance: self.distance(*found, target), looked_at: 0 };
        self.descend(1, 0, self.order.len(), &mut search);
        *found = search.best;
        search.looked_at
    }

    fn distance(&self, index: usize, target: &[f64]) -> f64 {
        self.points[index * self.dimensions..]
            .iter()
            .zip(target)
            .map(|(a, b)| (a - b) * (a - b))
            .sum()
    }

    fn distance_to_box(&self, node: usize, target: &[f64]) -> f64 {
        let outside = |(&[low, high], &value): (&[f64; 2], &f64)| {
            let gap = if value < low {
                low - value
            } else if value > high {
                value - high
            } else {
                0.0
            };
            gap * gap
        };
        self.boxes[node * self.dimensions..].iter().zip(target).map(outside).sum()
    }

    fn descend(&self, node: usize, start: usize, end: usize, search: &mut Search) {
        if end - start <= LEAF {
            search.looked_at += end - start;
            for &index in &self.order[start..end] {
                let distance = self.distance(index, search.target);
                let margin = if index < search.best { TIE } else { -TIE };
                if distance < search.distance + margin {
                    search.best = index;
                    search.distance = distance;
                }
            }
            return;
        }
        search.looked_at += 2;
        let middle = start + (end - start) / 2;
        let mut children = [(2 * node, start, middle), (2 * node + 1, middle, end)]
            .map(|child| (self.distance_to_box(child.0, search.target), child));
        if children[1].0 < children[0].0 {
            children.reverse();
        }
        for (distance, (node, start, end)) in children {
            if distance < search.distance + TIE {
                self.descend(node, start, end, search);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tree_finds_what_a_scan_of_all_points_finds() {
        let mut numbers = (1..).map(|index: u32| {
            (f64::from(index) * f64::from(index) * 0.618_033_988_749_894_9).fract()
        });
        for (count, dimensions) in [(1, 1), (17, 1), (33, 2), (1000, 3), (2049, 4)] {
            let tree =
                Nearest::new(numbers.by_ref().take(count * dimensions).collect(), dimensions);
            for _ in 0..200 {
                let target: Vec<f64> =
                    numbers.by_ref().take(dimensions).map(|share| 1.5 * share).collect();
                let mut found = 0;
                tree.find(&target, &mut found);
                let least = (0..count)
                    .map(|index| tree.distance(index, &target))
                    .fold(f64::INFINITY, f64::min);
                assert!(tree.distance(found, &target) <= least + TIE);
            }
        }
    }
}
