use queuelab_model::{Answer, Measure, Measures, Model};

use crate::Traffic;

/// The station with the most work for each of its machines, unless another has as much. With pallets
/// for each class that depends on the output mix, which is taken from PMVA.
pub fn bottleneck(model: &Model) -> Option<usize> {
    let demands: Vec<f64> = if model.has_own_pallets() {
        let answer = crate::method("pmva").ok()?.solve(model).ok()?;
        answer.stations.values().map(Measures::busy).collect()
    } else {
        Traffic::of(model).demands().collect()
    };
    let most = demands.iter().copied().fold(0.0, f64::max);
    let busiest: Vec<usize> =
        (0..demands.len()).filter(|&index| demands[index] >= most * (1.0 - 1e-6)).collect();
    match busiest[..] {
        [only] if demands.len() > 1 => Some(only),
        _ => None,
    }
}

/// By station, of one job's flow time: waiting, being worked on, held by a repair, and blocked. Empty if no job finished.
pub fn flow_time_parts(answer: &Answer) -> Vec<[f64; 4]> {
    let Some(throughput) =
        answer.system.get(Measure::Throughput).filter(|throughput| throughput.value > 0.0)
    else {
        return Vec::new();
    };
    let parts = |station: &Measures| {
        let value = |measure| station.get(measure).map_or(0.0, |estimate| estimate.value);
        let visits = value(Measure::Throughput) / throughput.value;
        let wait = value(Measure::Wait);
        let on_machine = value(Measure::FlowTime) - wait;
        let shares = [Measure::Utilization, Measure::Down, Measure::Blocked].map(value);
        let occupied: f64 = shares.iter().sum();
        // Ample servers have no shares of time.
        let [working, down, blocked] =
            if occupied > 0.0 { shares.map(|share| share / occupied) } else { [1.0, 0.0, 0.0] };
        [wait, on_machine * working, on_machine * down, on_machine * blocked]
            .map(|time| visits * time)
    };
    answer.stations.values().map(parts).collect()
}
