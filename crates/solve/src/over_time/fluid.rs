//! Jobs as a fluid: a station with the WIP `W` passes `busy(W) / te`.

use queuelab_model::{Horizon, Measure, Model};

use super::{
    clock::{RungeKutta, shortest_visit, smooth_steps, step_count},
    flow_recorder::{ClassFlow, FlowRecorder},
    operations::Operations,
    steady::BusyServers,
};
use crate::{
    chain::Budget,
    solution::{Outcome, Solution},
};

/// Sader and Sorensen's model: `busy = min(W, k)`. Classes share a station as they share its WIP.
pub(crate) fn solve(model: &Model, budget: &mut Budget) -> Outcome {
    let horizon = super::horizon(model)?;
    if model.pull.is_some() {
        return super::pull::solve(model, horizon, budget);
    }
    let Integrated { mut solution, saturation_times } =
        integrate(model, horizon, f64::min, 1.0, budget)?;
    for (measures, time) in solution.stations.iter_mut().zip(saturation_times) {
        measures.insert(Measure::SaturationTime, time);
    }
    Ok(solution)
}

/// Wang, Tipper and Banerjee's: as many are busy as in the steady queue that has this mean WIP.
pub(crate) fn psffa(model: &Model, budget: &mut Budget) -> Outcome {
    let horizon = super::horizon(model)?;
    let station = super::poisson_station(model)?;
    let most_servers = super::clock::extremes(station).0;
    let scv = station.service.scv;
    if most_servers > 1.0 {
        super::exponential(station).map_err(|_| "needs exponential times, or a single server")?;
    }
    let mut busy_servers = BusyServers::default();
    let busy = |wip: f64, servers: f64| match servers {
        // The inverse of Pollaczek and Khinchine's formula.
        1.0 => 2.0 * wip / (wip + 1.0 + (wip * wip + 2.0 * scv * wip + 1.0).sqrt()),
        _ => busy_servers.at(servers, wip),
    };
    let cost = if most_servers.is_finite() { 4.0 * most_servers } else { 1.0 };
    Ok(integrate(model, horizon, busy, cost, budget)?.solution)
}

struct Integrated {
    solution: Solution,
    /// By station: when its WIP first passes its servers. NaN if it never does.
    saturation_times: Vec<f64>,
}

/// `busy` takes a station's WIP and servers, and is charged `cost`.
fn integrate(
    model: &Model,
    horizon: Horizon,
    busy: impl FnMut(f64, f64) -> f64,
    cost: f64,
    budget: &mut Budget,
) -> Result<Integrated, String> {
    let operations = Operations::of(model);
    let longest = 0.1 * shortest_visit(model);
    let stations = &model.stations;
    budget.spend(step_count(model, horizon, longest) * 8.0 * (operations.size() + cost))?;
    let others = stations.iter().map(|station| format!("{}.throughput", station.name));
    let mut recorder =
        FlowRecorder::new(model, horizon, Some(&operations), others.collect(), budget)?;

    // The state is the WIP at each operation, then each class's input, and then its output.
    let count = operations.all.len();
    let classes = operations.class_count();
    let mut state = operations.starting_wips();
    let mut by_class = vec![0.0; classes];
    operations.sum(&state, |operation| operation.class, &mut by_class);
    state.extend(by_class.iter().chain(&vec![0.0; classes]));
    let mut flow = Flow {
        operations: &operations,
        busy,
        duties: Vec::new(),
        wips: vec![0.0; stations.len()],
        job_speeds: Vec::new(),
        departures: vec![0.0; count],
    };
    let mut slopes = state.clone();
    let mut class_flows = vec![ClassFlow::default(); classes];
    let mut saturation_times = vec![f64::NAN; stations.len()];
    let mut wips_before = flow.wips.clone();
    let mut outflows = flow.wips.clone();
    let mut runge_kutta = RungeKutta::default();

    let start = super::clock::Step { from: 0.0, to: 0.0 };
    for step in [start].into_iter().chain(smooth_steps(model, horizon, longest)) {
        flow.duties.clear();
        flow.duties.extend(stations.iter().map(|station| station.on_duty(step.at(0.5))));
        runge_kutta
            .advance(&mut state, step, |time, state, slopes| flow.slopes(time, state, slopes));
        flow.slopes(step.to, &state, &mut slopes);
        operations.sum(&state, |operation| operation.class, &mut by_class);
        operations.sum(&flow.departures, |operation| operation.station, &mut outflows);
        for (class, class_flow) in class_flows.iter_mut().enumerate() {
            let input = count + class;
            let output = count + classes + class;
            *class_flow = ClassFlow {
                input: state[input],
                output: state[output],
                wip: by_class[class],
                throughput: slopes[output],
                flow_time: None,
            };
        }
        recorder.record(step.to, &class_flows, &state[..count], &outflows);
        for (index, (&wip, &(servers, _))) in flow.wips.iter().zip(&flow.duties).enumerate() {
            // At a load of just 100% the WIP nears the servers for ever, and only rounding gets it there.
            if saturation_times[index].is_nan() && wip > servers * (1.0 + 1e-9) {
                let share = (servers - wips_before[index]).max(0.0)
                    / (wip - wips_before[index]).max(1e-300);
                saturation_times[index] = step.at(share.min(1.0));
            }
        }
        wips_before.copy_from_slice(&flow.wips);
    }
    Ok(Integrated { solution: recorder.finish(), saturation_times })
}

struct Flow<'a, Busy> {
    operations: &'a Operations,
    busy: Busy,
    /// By station: its servers, and their speed.
    duties: Vec<(f64, f64)>,
    /// By station.
    wips: Vec<f64>,
    /// By station: how fast the work on each job there goes on.
    job_speeds: Vec<f64>,
    /// By operation.
    departures: Vec<f64>,
}

impl<Busy: FnMut(f64, f64) -> f64> Flow<'_, Busy> {
    fn slopes(&mut self, time: f64, state: &[f64], slopes: &mut [f64]) {
        let operations = self.operations;
        operations.sum(state, |operation| operation.station, &mut self.wips);
        self.job_speeds.clear();
        for (&wip, &(servers, speed)) in self.wips.iter().zip(&self.duties) {
            let job_speed = if wip > 0.0 { speed * (self.busy)(wip, servers) / wip } else { 0.0 };
            self.job_speeds.push(job_speed);
        }
        for ((departure, operation), wip) in
            self.departures.iter_mut().zip(&operations.all).zip(state)
        {
            *departure = wip * self.job_speeds[operation.station] / operation.mean;
        }
        slopes.fill(0.0);
        let (wips, counts) = slopes.split_at_mut(operations.all.len());
        let (inputs, outputs) = counts.split_at_mut(operations.class_count());
        operations.rates(time, inputs);
        operations.route(inputs, &self.departures, wips, outputs);
    }
}
