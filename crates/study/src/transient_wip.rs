use queuelab_model::Model;

/// The exact mean WIP from an empty start, by time. Empty unless the forward equations apply.
pub fn transient_wip(model: &Model, horizon: f64) -> Vec<(f64, f64)> {
    // Closer together at the start, where the curve bends.
    let times: Vec<f64> = (0..=60).map(|step| horizon * f64::from(step * step) / 3600.0).collect();
    let mean =
        |chances: Vec<f64>| chances.iter().zip(0..).map(|(p, jobs)| p * f64::from(jobs)).sum();
    let means = crate::transient(model, 0, &times).unwrap_or_default().into_iter().map(mean);
    times.iter().copied().zip(means).collect()
}
