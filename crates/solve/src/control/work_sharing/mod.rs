//! Two workers who share tasks: the Markov chain of a policy, and the decision process whose solution is the best one.

mod long_run;
mod policy;
mod state_space;

pub use long_run::encounters;
use long_run::{LongRun, crew_of};
pub use policy::{situations, with_best_known_policy, with_policy};
use queuelab_model::{Model, Policy};

use crate::{chain::Budget, solution::Outcome};

pub(crate) fn solve(model: &Model) -> Outcome {
    crew_of(model)?;
    if !model.times().all(|time| time.is_exponential()) {
        return Err("needs exponential times".into());
    }
    Ok(LongRun::of(&with_policy(model)?, &mut Budget::default())?.solution())
}

pub(crate) fn is_quick(model: &Model) -> bool {
    let Some(crew) = &model.crew else { return true };
    let times = || model.stations.iter().map(|station| station.service.mean);
    let time_ratio = times().fold(0.0, f64::max) / times().fold(f64::MAX, f64::min);
    let speed_ratio = (crew.speeds[0] / crew.speeds[1]).max(crew.speeds[1] / crew.speeds[0]);
    // Iterations grow with the ratio of the fastest rate to the slowest.
    let work = policy::rough_state_count(crew) * (2.0 + time_ratio * speed_ratio);
    crew.policy == Policy::Brigade || work <= 5000.0
}
