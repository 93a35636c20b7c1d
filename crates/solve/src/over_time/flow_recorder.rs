//! The records of a method that moves jobs as a fluid: what has come in, where it is, and what has left.

use std::collections::{BTreeSet, VecDeque};

use queuelab_model::{Horizon, Measure, Measures, Model};

use super::{
    history::History,
    operations::{Operation, Operations},
};
use crate::{chain::Budget, solution::Solution};

/// One class at one time. The counts are from time 0, and the input includes the starting WIP.
#[derive(Clone, Copy, Default)]
pub(super) struct ClassFlow {
    pub input: f64,
    pub output: f64,
    pub wip: f64,
    pub throughput: f64,
    /// `None` takes it from the counts.
    pub flow_time: Option<f64>,
}

pub(super) struct FlowRecorder<'a> {
    model: &'a Model,
    history: History,
    /// By operation.
    places: Vec<Place>,
    station_count: usize,
    pair_count: usize,
    lags: Vec<Lag>,
    row: Vec<f64>,
}

/// Where an operation's WIP is counted.
struct Place {
    station: usize,
    /// The index of its class and station among such pairs.
    pair: usize,
}

/// How long ago the input stood where the output now stands: the flow time, if no job overtakes.
#[derive(Clone, Default)]
struct Lag {
    /// Times and inputs, from just before the oldest job present.
    inputs: VecDeque<(f64, f64)>,
    latest: f64,
    output: f64,
    /// The flow times of all that has left.
    total: f64,
    highest_throughput: f64,
}

impl Lag {
    fn advance(&mut self, time: f64, flow: &ClassFlow) -> f64 {
        self.inputs.push_back((time, flow.input));
        while self.inputs.get(1).is_some_and(|&(_, input)| input <= flow.output) {
            self.inputs.pop_front();
        }
        let (early, low) = self.inputs[0];
        let entered = self.inputs.get(1).map_or(early, |&(late, high)| {
            early + (late - early) * ((flow.output - low) / (high - low)).max(0.0)
        });
        let lag = flow.flow_time.filter(|time| time.is_finite()).unwrap_or(time - entered);
        self.total += (flow.output - self.output) * (lag + self.latest) / 2.0;
        self.latest = lag;
        self.output = flow.output;
        self.highest_throughput = self.highest_throughput.max(flow.throughput);
        // A fluid never drains completely, and the tiny flow that remains has no useful flow time.
        if flow.throughput > 1e-4 * self.highest_throughput { lag } else { f64::NAN }
    }
}

impl<'a> FlowRecorder<'a> {
    /// Without `operations`, it keeps the classes alone. `others` are paths of the method's own.
    pub(super) fn new(
        model: &'a Model,
        horizon: Horizon,
        operations: Option<&Operations>,
        others: Vec<String>,
        budget: &mut Budget,
    ) -> Result<Self, String> {
        let operations = operations.map_or(&[][..], |operations| &operations.all);
        let pairs: BTreeSet<_> =
            operations.iter().map(|operation| (operation.class, operation.station)).collect();
        let pairs: Vec<_> = pairs.into_iter().filter(|_| !model.classes.is_empty()).collect();
        let stations =
            &model.stations[..if operations.is_empty() { 0 } else { model.stations.len() }];
        let mut paths =
            ["wip", "throughput", "output", "flow_time", "input"].map(String::from).to_vec();
        paths.extend(stations.iter().map(|station| format!("{}.wip", station.name)));
        paths.extend(pairs.iter().map(|&(class, station)| {
            format!("{}.{}.wip", model.classes[class].name, model.stations[station].name)
        }));
        for class in &model.classes {
            paths.extend(
                ["wip", "output", "flow_time"].map(|name| format!("{}.{name}", class.name)),
            );
        }
        paths.extend(others);
        let place = |operation: &Operation| {
            let own = (operation.class, operation.station);
            Place { station: operation.station, pair: pairs.partition_point(|&pair| pair < own) }
        };
        Ok(Self {
            model,
            history: History::new(horizon, paths, budget)?,
            places: operations.iter().map(place).collect(),
            station_count: stations.len(),
            pair_count: pairs.len(),
            lags: vec![Lag::default(); model.classes.len().max(1)],
            row: Vec::new(),
        })
    }

    pub(super) fn record(
        &mut self,
        time: f64,
        class_flows: &[ClassFlow],
        wips: &[f64],
        others: &[f64],
    ) {
        // A row begins with the five columns of the whole system.
        const SYSTEM: usize = 5;
        const FLOW_TIME: usize = 3;
        let row = &mut self.row;
        row.clear();
        row.resize(SYSTEM + self.station_count + self.pair_count, 0.0);
        for (&Place { station, pair }, wip) in self.places.iter().zip(wips) {
            row[SYSTEM + station] += wip;
            if self.pair_count > 0 {
                row[SYSTEM + self.station_count + pair] += wip;
            }
        }
        let mut flow_times = 0.0;
        let mut leaving = 0.0;
        for (flow, lag) in class_flows.iter().zip(&mut self.lags) {
            let ClassFlow { input, output, wip, throughput, .. } = *flow;
            let flow_time = lag.advance(time, flow);
            if flow_time.is_finite() {
                flow_times += throughput * flow_time;
                leaving += throughput;
            }
            for (sum, value) in row.iter_mut().zip([wip, throughput, output, 0.0, input]) {
                *sum += value;
            }
            if !self.model.classes.is_empty() {
                row.extend([wip, output, flow_time]);
            }
        }
        row[FLOW_TIME] = flow_times / leaving;
        row.extend_from_slice(others);
        self.history.record(time, row);
    }

    pub(super) fn finish(self) -> Solution {
        let Self { model, history, lags, .. } = self;
        let measures = |prefix: &str, lags: &[Lag]| {
            let sum = |of: fn(&Lag) -> f64| lags.iter().map(of).sum::<f64>();
            Measures::from_iter([
                (Measure::Throughput, history.growth_rate(&format!("{prefix}output"))),
                (Measure::Wip, history.mean(&format!("{prefix}wip"))),
                (Measure::FlowTime, sum(|lag| lag.total) / sum(|lag| lag.output)),
            ])
        };
        let classes = model.classes.iter().zip(lags.chunks(1));
        Solution {
            system: measures("", &lags),
            stations: (model.stations[..self.station_count].iter())
                .map(|station| measures(&format!("{}.", station.name), &[]))
                .collect(),
            classes: classes
                .map(|(class, lag)| measures(&format!("{}.", class.name), lag))
                .collect(),
            series: Some(history.series()),
            ..Solution::default()
        }
    }
}
