use queuelab_model::Model;

use crate::queue::Queue;

/// A model's state diagram, where one count is its state: the jobs at one station, or those that
/// the first of two machines has finished and the second has not.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BirthDeath {
    /// The highest state; `None` with an unlimited buffer.
    pub top: Option<usize>,
    pub is_two_machines: bool,
    /// Only exponential times make the count a Markov chain with these rates.
    pub is_markov: bool,
    pub rate_up: f64,
    service_rate: f64,
    servers: usize,
}

impl BirthDeath {
    pub fn of(model: &Model) -> Result<Self, String> {
        let queue = Queue::of(model)?;
        Ok(Self {
            top: queue.capacity().ok(),
            is_two_machines: queue.is_two_machines,
            is_markov: queue.gap.is_exponential() && queue.service.is_exponential(),
            rate_up: 1.0 / queue.gap.mean,
            service_rate: 1.0 / queue.service.mean,
            servers: queue.servers.count().map_or(usize::MAX, |count| count as usize),
        })
    }

    pub fn rate_down(&self, from: usize) -> f64 {
        from.min(self.servers) as f64 * self.service_rate
    }
}
