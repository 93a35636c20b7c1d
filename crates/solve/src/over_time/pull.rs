//! The fluid line under pull control. In each step the stations move last to first, each as far
//! as the next has room.

use queuelab_model::{Horizon, Measure, Model, Pull};

use super::{
    clock::{EvenSteps, round_step},
    flow_recorder::{ClassFlow, FlowRecorder},
    operations::{Operations, whole_demand},
};
use crate::{chain::Budget, solution::Outcome};

pub(super) fn solve(model: &Model, horizon: Horizon, budget: &mut Budget) -> Outcome {
    let (stations, operations, demand) =
        (&model.stations, Operations::of(model), whole_demand(model));
    let steps = EvenSteps::new(model, horizon, |safe| round_step(safe / 100.0));
    budget.spend(steps.count * 2.0 * operations.size())?;
    let (line_limit, limits) = match &model.pull {
        Some(Pull::Conwip(limit) | Pull::Cap(limit)) => (f64::from(*limit), &[][..]),
        Some(Pull::Kanban(limits)) => (f64::INFINITY, &limits[..]),
        None => (f64::INFINITY, &[][..]),
    };
    let limit = |index: usize| limits.get(index).map_or(f64::INFINITY, |&limit| f64::from(limit));
    let others = stations.iter().map(|station| format!("{}.throughput", station.name));
    let mut recorder = FlowRecorder::new(
        model,
        horizon,
        Some(&operations),
        others.chain(["backlog".into()]).collect(),
        budget,
    )?;

    let (mut wips, count) = (operations.starting_wips(), stations.len());
    let (mut moved, mut others) = (vec![0.0; count], vec![0.0; count + 1]);
    let mut class_flow =
        ClassFlow { input: wips.iter().sum(), wip: wips.iter().sum(), ..ClassFlow::default() };
    let (mut backlog, mut offered, mut lost) = (0.0, class_flow.input, 0.0);
    recorder.record(0.0, &[class_flow], &wips, &others);
    for step in steps.iter() {
        let mut room = f64::INFINITY;
        for index in (0..count).rev() {
            let (servers, speed) = stations[index].on_duty(step.at(0.5));
            moved[index] = room.min(
                steps.length * speed * wips[index].min(servers) / stations[index].service.mean,
            );
            room = limit(index) - wips[index] + moved[index];
        }
        let (arrivals, finished) = (step.arrivals(&demand), moved[count - 1]);
        let released =
            (backlog + arrivals).min(room).min(line_limit - class_flow.wip + finished).max(0.0);
        (backlog, offered) = (backlog + arrivals - released, offered + arrivals);
        if matches!(model.pull, Some(Pull::Cap(_))) {
            lost += std::mem::take(&mut backlog);
        }
        for (index, wip) in wips.iter_mut().enumerate() {
            *wip += index.checked_sub(1).map_or(released, |before| moved[before]) - moved[index];
            others[index] = moved[index] / steps.length;
        }
        others[count] = backlog;
        class_flow = ClassFlow {
            input: class_flow.input + released,
            output: class_flow.output + finished,
            wip: wips.iter().sum(),
            throughput: finished / steps.length,
            flow_time: None,
        };
        recorder.record(step.to, &[class_flow], &wips, &others);
    }
    let mut solution = recorder.finish();
    solution.system.insert(Measure::Lost, lost / offered);
    solution.warnings.extend(steps.warning);
    Ok(solution)
}
