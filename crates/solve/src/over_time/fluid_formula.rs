//! The fluid model in closed form, for an empty start and a steady rate `i`.

use queuelab_model::{Measure, Model};

use super::{
    clock::{Step, smooth_steps, step_count},
    flow_recorder::{ClassFlow, FlowRecorder},
    operations::Operations,
};
use crate::{chain::Budget, solution::Outcome};

/// While no station is saturated, station `j` of a line with one time `te` holds `i te P(N >= j)`,
/// where `N` is Poisson with the mean `t / te`. A lone station with the load `u > 1` saturates at
/// `-te ln(1 - 1/u)`, and then gains `i - k / te` per unit time.
pub(crate) fn solve(model: &Model, budget: &mut Budget) -> Outcome {
    let horizon = super::horizon(model)?;
    let stations = &model.stations;
    let rate = model.arrival_rate(0.0);
    let time = stations[0].service.mean;
    let servers =
        stations.iter().map(|station| station.on_duty(0.0).0).fold(f64::INFINITY, f64::min);
    let load = rate * time / servers;
    let is_saturating = load > 1.0 && !crate::traffic::is_full_load(load);
    if model.gap().is_none() || !model.is_line() || model.has_shifts() || model.starting_wip() > 0 {
        return Err("needs a line that starts empty, with a steady rate and no shifts".into());
    }
    if stations.len() > 1
        && (is_saturating || stations.iter().any(|station| station.service.mean != time))
    {
        return Err("needs one station, or equal times and no overload".into());
    }
    let saturation_time =
        if is_saturating { -time * libm::log1p(-1.0 / load) } else { f64::INFINITY };

    // Only the means need more than the points of the series.
    let longest = (0.1 * time).max(horizon.end / 2000.0);
    budget.spend(step_count(model, horizon, longest) * 30.0 * stations.len() as f64)?;
    let mut recorder =
        FlowRecorder::new(model, horizon, Some(&Operations::of(model)), Vec::new(), budget)?;
    let mut wips = vec![0.0; stations.len()];
    for Step { to: now, .. } in
        [Step { from: 0.0, to: 0.0 }].into_iter().chain(smooth_steps(model, horizon, longest))
    {
        let mean = now / time;
        let mut at_least = 1.0;
        for (wip, passed) in wips.iter_mut().zip(0..) {
            let passed = f64::from(passed);
            let power = if passed == 0.0 { 0.0 } else { passed * libm::log(mean) };
            at_least -= libm::exp(power - mean - libm::lgamma(passed + 1.0));
            *wip = rate * time * at_least.max(0.0);
        }
        if now > saturation_time {
            wips[0] = servers + (rate - servers / time) * (now - saturation_time);
        }
        let wip = wips.iter().sum();
        let throughput = wips[wips.len() - 1].min(servers) / time;
        let class_flow = ClassFlow {
            input: rate * now,
            output: rate * now - wip,
            wip,
            throughput,
            flow_time: None,
        };
        recorder.record(now, &[class_flow], &wips, &[]);
    }
    let mut solution = recorder.finish();
    solution.stations[0].insert(Measure::SaturationTime, saturation_time);
    Ok(solution)
}
