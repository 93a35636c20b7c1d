//! The fluid line under pull control. In each step the stations move last to first, each as far
//! as the next has room.

use queuelab_model::{Arrival, Horizon, Measure, Model, Pull, WhenFull};

use super::{
    clock::{EvenSteps, round_step},
    flow_recorder::{ClassFlow, FlowRecorder},
    operations::{Operations, whole_demand},
};
use crate::{chain::Budget, solution::Outcome};

pub(super) fn solve(model: &Model, horizon: Horizon, budget: &mut Budget) -> Outcome {
    if !model.is_line()
        || matches!(model.arrival, Arrival::Stream { when_full: WhenFull::Stopped, .. })
    {
        return Err("covers pull control only in a line, with arrivals that do not stop".into());
    }
    if matches!(model.pull, Some(Pull::Kanban(_))) && model.has_shifts() {
        return Err("does not cover kanban limits together with shifts".into());
    }
    let stations = &model.stations;
    let operations = Operations::of(model);
    let demand = whole_demand(model);
    let steps = EvenSteps::new(model, horizon, |safe| round_step(safe / 100.0));
    budget.spend(steps.count * 2.0 * operations.size())?;
    let line_limit = match model.pull {
        Some(Pull::Conwip(limit) | Pull::Cap(limit)) => f64::from(limit),
        _ => f64::INFINITY,
    };
    let station_limit = |index: usize| match &model.pull {
        Some(Pull::Kanban(limits)) => {
            limits.get(index).map_or(f64::INFINITY, |&limit| limit.into())
        }
        _ => f64::INFINITY,
    };
    let others = stations.iter().map(|station| format!("{}.throughput", station.name));
    let mut recorder = FlowRecorder::new(
        model,
        horizon,
        Some(&operations),
        others.chain(["backlog".into()]).collect(),
        budget,
    )?;

    let mut wips = operations.starting_wips();
    let count = stations.len();
    let mut moved = vec![0.0; count];
    // Each station's throughput, and then the backlog.
    let mut others = vec![0.0; count + 1];
    let mut flow =
        ClassFlow { input: wips.iter().sum(), wip: wips.iter().sum(), ..ClassFlow::default() };
    let mut backlog = 0.0;
    let mut offered = flow.input;
    let mut lost = 0.0;
    recorder.record(0.0, &[flow], &wips, &others);
    for step in steps.iter() {
        let mut room = f64::INFINITY;
        for index in (0..count).rev() {
            let (servers, speed) = stations[index].on_duty(step.at(0.5));
            moved[index] = room.min(
                steps.length * speed * wips[index].min(servers) / stations[index].service.mean,
            );
            room = station_limit(index) - wips[index] + moved[index];
        }
        let arrivals = step.arrivals(&demand);
        let finished = moved[count - 1];
        let released =
            (backlog + arrivals).min(room).min(line_limit - flow.wip + finished).max(0.0);
        backlog = backlog + arrivals - released;
        offered += arrivals;
        if matches!(model.pull, Some(Pull::Cap(_))) {
            lost += std::mem::take(&mut backlog);
        }
        for (index, wip) in wips.iter_mut().enumerate() {
            *wip += index.checked_sub(1).map_or(released, |before| moved[before]) - moved[index];
            others[index] = moved[index] / steps.length;
        }
        others[count] = backlog;
        flow = ClassFlow {
            input: flow.input + released,
            output: flow.output + finished,
            wip: wips.iter().sum(),
            throughput: finished / steps.length,
            flow_time: None,
        };
        recorder.record(step.to, &[flow], &wips, &others);
    }
    let mut solution = recorder.finish();
    solution.system.insert(Measure::Lost, lost / offered);
    solution.warnings.extend(steps.warning);
    Ok(solution)
}
