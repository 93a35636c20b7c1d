//! An open network as GI/GI/c queues that are linked by the scv's of their flows.

use queuelab_model::{Flow, Measure, Model, Station};

use super::{Outcome, Solution, heavy_traffic::klb_variability};
use crate::erlang::erlang_c;
use crate::{
    network::{Network, Occupancy},
    queue::departure_scv,
};

const MOST_SWEEPS: u32 = 2000;

/// A station whose jobs do all their immediate rework in one go.
struct Node {
    rate: f64,
    mean: f64,
    scv: f64,
    servers: Option<u32>,
    /// The share of its jobs that comes straight back.
    returning: f64,
}

/// What follows at a node from the scv of its arrivals.
struct NodeResult {
    wait: f64,
    departure_scv: f64,
}

/// An end that is `None` is outside the shop.
struct Arc {
    from: Option<usize>,
    to: Option<usize>,
    /// Of what leaves its start.
    share: f64,
}

/// The jobs on one arc.
struct Stream {
    rate: f64,
    scv: f64,
}

impl Node {
    fn new(index: usize, station: &Station, rate: f64) -> Self {
        let returning = station
            .next
            .iter()
            .find(|route| route.to == Some(index))
            .map_or(0.0, |route| route.share);
        let time = &station.service;
        let leaving = 1.0 - returning;
        Self {
            rate: rate * leaving,
            mean: time.mean / leaving,
            scv: returning + leaving * time.scv,
            servers: station.servers.count(),
            returning,
        }
    }

    fn load(&self) -> f64 {
        self.servers.map_or(0.0, |servers| self.rate * self.mean / f64::from(servers))
    }

    /// One machine has Kraemer and Langenbach-Belz's wait
    /// and Marshall's scv; several have Allen and Cunneen's wait and Whitt's scv.
    fn queue(&self, ca: f64) -> NodeResult {
        let load = self.load();
        let cs = self.scv;
        match self.servers {
            _ if load == 0.0 || ca + cs == 0.0 => NodeResult { wait: 0.0, departure_scv: ca },
            Some(1) | None => {
                let wait = klb_variability(load, ca, cs) * load / (1.0 - load) * self.mean;
                NodeResult { wait, departure_scv: departure_scv(load, ca, cs, wait / self.mean) }
            }
            Some(servers) => {
                let count = f64::from(servers);
                let wait =
                    (ca + cs) / 2.0 * erlang_c(servers, load) * self.mean / (count * (1.0 - load));
                let departure_scv = 1.0
                    + (1.0 - load * load) * (ca - 1.0)
                    + load * load * (cs - 1.0) / count.sqrt();
                NodeResult { wait, departure_scv }
            }
        }
    }
}

/// Of the jobs that are picked at random from a stream, each with the chance `share`.
fn split(scv: f64, share: f64) -> f64 {
    1.0 - share + share * scv
}

pub(super) fn solve(model: &Model) -> Outcome {
    let network = Network::of(model)?;
    if network.is_overloaded {
        return Ok(Solution::default());
    }
    let nodes: Vec<Node> = model
        .stations
        .iter()
        .zip(&network.rates)
        .enumerate()
        .map(|(index, (station, &rate))| Node::new(index, station, rate))
        .collect();
    let mut arcs: Vec<Arc> = model
        .entry
        .iter()
        .map(|route| Arc { from: None, to: route.to, share: route.share })
        .collect();
    for (from, station) in model.stations.iter().enumerate() {
        for route in station.next.iter().filter(|route| route.to != Some(from)) {
            let share = route.share / (1.0 - nodes[from].returning);
            arcs.push(Arc { from: Some(from), to: route.to, share });
        }
    }
    let stream = |departure_scvs: &[f64], &Arc { from, to, share }: &Arc| match from {
        Some(from) => {
            Stream { rate: share * nodes[from].rate, scv: split(departure_scvs[from], share) }
        }
        None => {
            // Many merged streams look Poisson to a short queue, but not to a long one (Whitt, 1983).
            let slack = 1.0 - nodes[to.unwrap_or(0)].load();
            let weight = 1.0 / (1.0 + 4.0 * slack * slack * f64::from(model.streams - 1));
            let merged_scv = weight * network.gap.scv + 1.0 - weight;
            Stream { rate: share / network.gap.mean, scv: split(merged_scv, share) }
        }
    };
    let feeding: Vec<Vec<&Arc>> = (0..nodes.len())
        .map(|index| arcs.iter().filter(|arc| arc.to == Some(index)).collect())
        .collect();

    let mut arrival_scvs = vec![1.0; nodes.len()];
    let mut departure_scvs = vec![1.0; nodes.len()];
    let mut waits = vec![0.0; nodes.len()];
    for sweep in 1.. {
        let mut change = 0.0_f64;
        for (index, node) in nodes.iter().enumerate().filter(|(_, node)| node.rate > 0.0) {
            let streams = feeding[index].iter().map(|arc| stream(&departure_scvs, arc));
            arrival_scvs[index] =
                streams.map(|stream| stream.rate * stream.scv).sum::<f64>() / node.rate;
            let result = node.queue(arrival_scvs[index]);
            change = change.max((result.departure_scv - departure_scvs[index]).abs());
            waits[index] = result.wait;
            departure_scvs[index] = result.departure_scv;
        }
        if change < 1e-12 {
            break;
        }
        if sweep == MOST_SWEEPS {
            return Err(format!("did not converge in {MOST_SWEEPS} sweeps"));
        }
    }

    let occupancy = |(node, wait): (&Node, &f64)| Occupancy {
        working: node.rate * node.mean,
        waiting: node.rate * wait,
    };
    let mut solution =
        network.solution(&nodes.iter().zip(&waits).map(occupancy).collect::<Vec<_>>());
    // With immediate rework these would be of the flows without it, which is not what the measures mean.
    for (index, measures) in solution.stations.iter_mut().enumerate() {
        if nodes[index].returning == 0.0 && nodes[index].rate > 0.0 {
            measures.insert(Measure::ArrivalScv, arrival_scvs[index]);
            measures.insert(Measure::DepartureScv, departure_scvs[index]);
        }
    }
    let name = |end: Option<usize>| end.map(|index| model.stations[index].name.clone());
    for arc in &arcs {
        let Stream { rate, scv } = stream(&departure_scvs, arc);
        solution.arcs.push(Flow { from: name(arc.from), to: name(arc.to), rate, scv });
    }
    Ok(solution)
}
