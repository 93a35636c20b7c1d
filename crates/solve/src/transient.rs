use queuelab_model::Model;

use crate::{
    chain::Budget,
    phases::{add_scaled, tick_counts},
    queue::Queue,
    transform::Component,
};

/// The chances of 0, 1, 2, … jobs at each of `times` (in order), from `start` jobs at time 0, at
/// a station with Poisson arrivals and exponential times. Holds at any load.
///
/// Solves the forward equations by uniformization, so no chance is negative and no step size
/// has to be chosen.
pub fn transient(model: &Model, start: usize, times: &[f64]) -> Result<Vec<Vec<f64>>, String> {
    let queue = Queue::of(model)?.with_poisson_arrivals()?.with_exponential_service()?;
    if queue.is_two_machines {
        return Err("needs one station with an arrival rate".into());
    }
    let servers = queue.server_count()? as usize;
    let capacity = queue.capacity().unwrap_or(usize::MAX);
    let arrival_rate = 1.0 / queue.gap.mean;
    let service_rate = 1.0 / queue.service.mean;
    let tick_rate = arrival_rate + servers as f64 * service_rate;
    let tick = |shares: &[f64]| {
        let mut next = vec![0.0; shares.len() + 1];
        for (jobs, share) in shares.iter().enumerate() {
            let busy = jobs.min(servers);
            next[(jobs + 1).min(capacity)] += share * arrival_rate / tick_rate;
            next[jobs.saturating_sub(1)] += share * busy as f64 * service_rate / tick_rate;
            next[jobs] += share * (servers - busy) as f64 * service_rate / tick_rate;
        }
        while next.pop_if(|share| *share < 1e-20).is_some() {}
        next
    };

    let budget = &mut Budget::default();
    let mut now = 0.0;
    let mut shares: Vec<f64> = (0..=start).map(|jobs| f64::from(jobs == start)).collect();
    let mut distributions = Vec::new();
    for &time in times {
        let step = Component { weight: 1.0, shape: f64::INFINITY, mean: time - now };
        let mut ticked = std::mem::take(&mut shares);
        for chance in tick_counts(&[step], tick_rate, budget)? {
            budget.spend(Budget::STORED * ticked.len() as f64)?;
            shares.resize(shares.len().max(ticked.len()), 0.0);
            add_scaled(&mut shares, chance, &ticked);
            ticked = tick(&ticked);
        }
        now = time;
        distributions.push(shares.clone());
    }
    Ok(distributions)
}
