//! Askin and Jampani Hanumantha's two models that look the throughput up in a closed network.

use queuelab_model::{Model, Servers};

use super::{flow_recorder::FlowRecorder, nearest::Nearest, open_throughput::Network};
use crate::{chain::Budget, lattice::Lattice, solution::Outcome};

/// RWBTM's table ends at this many jobs of each class, by the number of classes. With more, at 1.
const LARGEST_POPULATIONS: [usize; 9] = [40, 20, 16, 12, 6, 4, 3, 2, 2];

/// The basic model: the shop passes what a closed one with as many jobs would, between the
/// populations rounded down and rounded up.
pub(crate) fn basic(model: &Model, budget: &mut Budget) -> Outcome {
    let network = single_machine_network(model, budget)?;
    let mut recorder = FlowRecorder::new(model, network.horizon, None, Vec::new(), budget)?;
    let mut class_flows = network.starting_flows();
    let mut table = Table::new(&network, vec![1; class_flows.len()], budget)?;
    let mut arrivals = vec![0.0; class_flows.len()];
    let start = super::clock::Step { from: 0.0, to: 0.0 };
    for step in [start].into_iter().chain(network.steps.iter()) {
        network.operations.arrivals(step, &mut arrivals);
        for (flow, arrivals) in class_flows.iter_mut().zip(&arrivals) {
            let departures = (step.length() * flow.throughput).min(flow.wip + arrivals);
            flow.input += arrivals;
            flow.output += departures;
            flow.wip = (flow.wip + arrivals - departures).max(0.0);
        }
        let needs =
            || class_flows.iter().map(|flow| flow.wip.ceil() as usize).zip(&table.lattice.most);
        if needs().any(|(needed, &most)| needed > most) {
            let grown = |(needed, &most): (usize, &usize)| {
                if needed > most { needed.saturating_add(needed / 2).min(1 << 30) } else { most }
            };
            table = Table::new(&network, needs().map(grown).collect(), budget)?;
        }
        let [low, high] = [f64::floor, f64::ceil].map(|round| {
            class_flows
                .iter()
                .zip(&table.lattice.strides)
                .map(|(flow, stride)| round(flow.wip) as usize * stride)
                .sum()
        });
        for (class, flow) in class_flows.iter_mut().enumerate() {
            let share = flow.wip.fract();
            flow.throughput = (1.0 - share) * table.throughput(low, class)
                + share * table.throughput(high, class);
            flow.flow_time = Some(flow.wip / flow.throughput);
        }
        recorder.record(step.to, &class_flows, &[], &[]);
    }
    Ok(network.finish(recorder))
}

/// RWBTM: each station passes what it would in the closed shop whose mean WIP there is nearest its own.
pub(crate) fn rwbtm(model: &Model, budget: &mut Budget) -> Outcome {
    let network = single_machine_network(model, budget)?;
    let operations = &network.operations;
    let classes = network.operations.class_count();
    let most = LARGEST_POPULATIONS.get(classes - 1).copied().unwrap_or(1);
    let table = Table::new(&network, vec![most; classes], budget)?;
    budget.spend(40.0 * (table.lattice.size * classes * model.stations.len()) as f64)?;
    let trees: Vec<Nearest> = (0..model.stations.len())
        .map(|station| Nearest::new(table.wips_at(station), classes))
        .collect();
    let mut present = vec![0.0; classes * trees.len()];
    let mut found = vec![0; trees.len()];
    network.run(budget, |step, wips, arrivals, departures, budget| {
        operations.sum(
            wips,
            |operation| operation.station * classes + operation.class,
            &mut present,
        );
        for ((tree, present), found) in trees.iter().zip(present.chunks(classes)).zip(&mut found) {
            budget.spend((classes * tree.find(present, found)) as f64)?;
        }
        for ((departure, operation), wip) in departures.iter_mut().zip(&operations.all).zip(wips) {
            let rate =
                operation.visits * table.throughput(found[operation.station], operation.class);
            *departure =
                (step.length() * rate).min(wip + operation.entry * arrivals[operation.class]);
        }
        Ok(())
    })
}

fn single_machine_network<'a>(
    model: &'a Model,
    budget: &mut Budget,
) -> Result<Network<'a>, String> {
    let is_group =
        |station: &queuelab_model::Station| matches!(station.servers, Servers::Count(2..));
    if model.has_shifts() || model.stations.iter().any(is_group) {
        return Err("needs single machines or delays, without shifts".into());
    }
    Network::of(model, budget)
}

/// Mean value analysis of every population up to a given one.
struct Table {
    lattice: Lattice,
    /// By class, and then by station: the work of one job.
    demands: Vec<Vec<f64>>,
    /// By station: 1 where jobs queue, and 0 at a delay.
    queues: Vec<f64>,
    /// By population, and then by class.
    throughputs: Vec<f64>,
    /// By population, and then by station.
    wips: Vec<f64>,
}

impl Table {
    fn new(network: &Network, most: Vec<usize>, budget: &mut Budget) -> Result<Self, String> {
        let classes = most.len();
        let stations = network.model.stations.len();
        let lattice = Lattice::new(most)
            .ok_or("would pass its budget: its table needs over a billion populations")?;
        budget.spend(
            lattice.size as f64
                * (2.0 * (classes * stations) as f64
                    + Budget::STORED * (classes + stations) as f64),
        )?;
        let mut demands = vec![vec![0.0; stations]; classes];
        for operation in &network.operations.all {
            demands[operation.class][operation.station] += operation.visits * operation.mean;
        }
        let queues: Vec<f64> = network
            .model
            .stations
            .iter()
            .map(|station| f64::from(station.servers != Servers::Ample))
            .collect();
        let mut throughputs = vec![0.0; lattice.size * classes];
        let mut wips = vec![0.0; lattice.size * stations];
        lattice.each(|number, jobs| {
            let (smaller, own) = wips.split_at_mut(number * stations);
            for class in (0..classes).filter(|&class| jobs[class] > 0) {
                let found = &smaller[(number - lattice.strides[class]) * stations..];
                let residence_times = || {
                    (0..stations)
                        .map(|index| demands[class][index] * (1.0 + queues[index] * found[index]))
                };
                let throughput = jobs[class] as f64 / residence_times().sum::<f64>();
                throughputs[number * classes + class] = throughput;
                for (wip, time) in own.iter_mut().zip(residence_times()) {
                    *wip += throughput * time;
                }
            }
        });
        Ok(Self { lattice, demands, queues, throughputs, wips })
    }

    fn throughput(&self, population: usize, class: usize) -> f64 {
        self.throughputs[population * self.demands.len() + class]
    }

    /// By population, and then by class.
    fn wips_at(&self, station: usize) -> Vec<f64> {
        let classes = self.demands.len();
        let wip = |(cell, &throughput): (usize, &f64)| {
            let number = cell / classes;
            let class = cell % classes;
            let smaller = number.saturating_sub(self.lattice.strides[class]);
            let found = self.queues[station] * self.wips[smaller * self.queues.len() + station];
            throughput * self.demands[class][station] * (1.0 + found)
        };
        self.throughputs.iter().enumerate().map(wip).collect()
    }
}
