//! Askin and Jampani Hanumantha's models with a WIP at each station, and the open one among them.

use queuelab_model::{Horizon, Model};

use super::{
    clock::{EvenSteps, Step, extremes, round_step},
    flow_recorder::{ClassFlow, FlowRecorder},
    operations::Operations,
    steady::BusyServers,
};
use crate::{chain::Budget, solution::Outcome};

pub(super) struct Network<'a> {
    pub model: &'a Model,
    pub horizon: Horizon,
    pub operations: Operations,
    pub steps: EvenSteps,
}

impl<'a> Network<'a> {
    pub(super) fn of(model: &'a Model, budget: &mut Budget) -> Result<Self, String> {
        let horizon = super::horizon(model)?;
        let operations = Operations::of(model);
        let steps = EvenSteps::new(model, horizon, round_step);
        budget.spend(
            (steps.count + super::clock::step_count(model, horizon, f64::INFINITY))
                * 4.0
                * operations.size(),
        )?;
        Ok(Self { model, horizon, operations, steps })
    }

    /// `depart` takes a step, each operation's WIP and each class's arrivals, and fills in each operation's departures.
    pub(super) fn run(
        &self,
        budget: &mut Budget,
        mut depart: impl FnMut(Step, &[f64], &[f64], &mut [f64], &mut Budget) -> Result<(), String>,
    ) -> Outcome {
        let Self { model, horizon, operations, steps } = self;
        let mut recorder =
            FlowRecorder::new(model, *horizon, Some(operations), Vec::new(), budget)?;
        let mut wips = operations.starting_wips();
        let mut departures = vec![0.0; operations.all.len()];
        let mut arrivals = vec![0.0; operations.class_count()];
        let mut outputs = vec![0.0; operations.class_count()];
        let mut by_class = vec![0.0; operations.class_count()];
        let mut class_flows = self.starting_flows();
        recorder.record(0.0, &class_flows, &wips, &[]);
        for step in steps.iter() {
            operations.arrivals(step, &mut arrivals);
            depart(step, &wips, &arrivals, &mut departures, budget)?;
            outputs.fill(0.0);
            operations.route(&arrivals, &departures, &mut wips, &mut outputs);
            operations.sum(&wips, |operation| operation.class, &mut by_class);
            for (class, flow) in class_flows.iter_mut().enumerate() {
                flow.input += arrivals[class];
                flow.output += outputs[class];
                flow.wip = by_class[class];
                flow.throughput = outputs[class] / steps.length;
            }
            recorder.record(step.to, &class_flows, &wips, &[]);
        }
        Ok(self.finish(recorder))
    }

    pub(super) fn starting_flows(&self) -> Vec<ClassFlow> {
        let mut wips = vec![0.0; self.operations.class_count()];
        self.operations.sum(
            &self.operations.starting_wips(),
            |operation| operation.class,
            &mut wips,
        );
        wips.into_iter().map(|wip| ClassFlow { input: wip, wip, ..ClassFlow::default() }).collect()
    }

    pub(super) fn finish(&self, recorder: FlowRecorder) -> crate::solution::Solution {
        crate::solution::Solution {
            warnings: self.steps.warning.iter().cloned().collect(),
            ..recorder.finish()
        }
    }
}

/// ONBTM: a machine with `n` jobs is busy for the share `n / (1 + n)` of the time, as a steady
/// M/M/1 queue with that mean is. A group goes by M/M/c.
pub(crate) fn onbtm(model: &Model, budget: &mut Budget) -> Outcome {
    let network = Network::of(model, budget)?;
    let groups = model.stations.iter().map(|station| extremes(station).0);
    budget.spend(
        network.steps.count * 4.0 * groups.filter(|servers| servers.is_finite()).sum::<f64>(),
    )?;
    let operations = &network.operations;
    let mut job_speeds = vec![0.0; model.stations.len()];
    let mut busy_servers = vec![BusyServers::default(); model.stations.len()];
    network.run(budget, |step, wips, arrivals, departures, _| {
        // Each entry first holds its station's WIP.
        operations.sum(wips, |operation| operation.station, &mut job_speeds);
        for ((job_speed, station), busy) in
            job_speeds.iter_mut().zip(&model.stations).zip(&mut busy_servers)
        {
            let (servers, speed) = station.on_duty(step.at(0.5));
            let wip = *job_speed;
            *job_speed = if wip > 0.0 { speed * busy.at(servers, wip) / wip } else { 0.0 };
        }
        for ((departure, operation), wip) in departures.iter_mut().zip(&operations.all).zip(wips) {
            let possible = wip + operation.entry * arrivals[operation.class] / 2.0;
            *departure = (step.length() * wip * job_speeds[operation.station] / operation.mean)
                .min(possible);
        }
        Ok(())
    })
}
