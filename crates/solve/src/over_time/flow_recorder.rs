//! The books of a method that moves jobs as a liquid: what has come in, where it is, and what has left.

use std::collections::{BTreeSet, VecDeque};

use queuelab_model::{Horizon, Measure, Measures, Model};

use super::{history::History, operations::Operations};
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
    /// For each operation: its station, and the place of its class and station among such pairs.
    places: Vec<(usize, usize)>,
    station_count: usize,
    pair_count: usize,
    lags: Vec<Lag>,
    row: Vec<f64>,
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
    fastest: f64,
}

impl Lag {
    fn follow(&mut self, time: f64, class_flow: &ClassFlow) -> f64 {
        self.inputs.push_back((time, class_flow.input));
        while self.inputs.get(1).is_some_and(|&(_, input)| input <= class_flow.output) {
            self.inputs.pop_front();
        }
        let (early, low) = self.inputs[0];
        let entered = self.inputs.get(1).map_or(early, |&(late, high)| {
            early + (late - early) * ((class_flow.output - low) / (high - low)).max(0.0)
        });
        let lag = class_flow.flow_time.filter(|time| time.is_finite()).unwrap_or(time - entered);
        self.total += (class_flow.output - self.output) * (lag + self.latest) / 2.0;
        (self.latest, self.output, self.fastest) =
            (lag, class_flow.output, self.fastest.max(class_flow.throughput));
        // The last drops of a liquid never leave, and are no job.
        if class_flow.throughput > 1e-4 * self.fastest { lag } else { f64::NAN }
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
        let place = |operation: &super::operations::Operation| {
            (
                operation.station,
                pairs.partition_point(|&pair| pair < (operation.class, operation.station)),
            )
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
        const SYSTEM: usize = 5;
        let row = &mut self.row;
        row.clear();
        row.resize(SYSTEM + self.station_count + self.pair_count, 0.0);
        for (&(station, pair), wip) in self.places.iter().zip(wips) {
            row[SYSTEM + station] += wip;
            if self.pair_count > 0 {
                row[SYSTEM + self.station_count + pair] += wip;
            }
        }
        let (mut flow_times, mut leaving) = (0.0, 0.0);
        for (class_flow, lag) in class_flows.iter().zip(&mut self.lags) {
            let ClassFlow { input, output, wip, throughput, .. } = *class_flow;
            let flow_time = lag.follow(time, class_flow);
            if flow_time.is_finite() {
                (flow_times, leaving) = (flow_times + throughput * flow_time, leaving + throughput);
            }
            row.iter_mut()
                .zip([wip, throughput, output, 0.0, input])
                .for_each(|(sum, value)| *sum += value);
            if !self.model.classes.is_empty() {
                row.extend([wip, output, flow_time]);
            }
        }
        row[3] = flow_times / leaving;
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
