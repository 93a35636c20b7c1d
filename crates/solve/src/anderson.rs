//! Anderson's acceleration: the next guess is the mix of the latest sweeps whose changes cancel best.

/// How many sweeps are remembered.
const MEMORY: usize = 6;

/// What one sweep did, or a linear combination of such.
#[derive(Clone)]
struct Sweep {
    change: Vec<f64>,
    result: Vec<f64>,
}

impl Sweep {
    /// The inner product of the two changes.
    fn dot(&self, other: &Self) -> f64 {
        self.change.iter().zip(&other.change).map(|(a, b)| a * b).sum()
    }

    fn subtract(&mut self, factor: f64, other: &Self) {
        for (own, other) in self.change.iter_mut().zip(&other.change) {
            *own -= factor * other;
        }
        for (own, other) in self.result.iter_mut().zip(&other.result) {
            *own -= factor * other;
        }
    }
}

/// Says whether it converged. `sweep` improves `unknowns`, which are never negative, and says whether they have converged.
pub(crate) fn iterate(
    unknowns: &mut [f64],
    sweeps: usize,
    mut sweep: impl FnMut(&mut [f64]) -> bool,
) -> bool {
    // The latest comes first.
    let mut history: Vec<Sweep> = Vec::new();
    for _ in 0..sweeps {
        let before = unknowns.to_vec();
        if sweep(unknowns) {
            return true;
        }
        let change = unknowns.iter().zip(before).map(|(now, before)| now - before).collect();
        let latest = Sweep { change, result: unknowns.to_vec() };
        // A guess that made things worse shows that the older sweeps are out of date.
        if history.first().is_some_and(|last| latest.dot(&latest) > last.dot(last)) {
            history.truncate(1);
        }
        move_towards(unknowns, &best_mix(&latest, &history).result);
        history.truncate(MEMORY - 1);
        history.insert(0, latest);
    }
    false
}

/// The mix with the least change, by Gram-Schmidt orthogonalisation.
fn best_mix(latest: &Sweep, history: &[Sweep]) -> Sweep {
    let mut mix = latest.clone();
    // Each with its squared length.
    let mut axes: Vec<(Sweep, f64)> = Vec::new();
    for earlier in history {
        let mut axis = latest.clone();
        axis.subtract(1.0, earlier);
        let first_square = axis.dot(&axis);
        for (other, square) in &axes {
            axis.subtract(other.dot(&axis) / square, other);
        }
        let square = axis.dot(&axis);
        if square > 1e-12 * first_square {
            mix.subtract(axis.dot(&mix) / square, &axis);
            axes.push((axis, square));
        }
    }
    mix
}

/// It stops short of the target where an unknown would lose more than half of itself.
fn move_towards(unknowns: &mut [f64], targets: &[f64]) {
    let mut share = 1.0_f64;
    for (&now, &target) in unknowns.iter().zip(targets) {
        if target < 0.5 * now {
            share = share.min(0.5 * now / (now - target));
        }
    }
    for (now, target) in unknowns.iter_mut().zip(targets) {
        *now += share * (target - *now);
    }
}
