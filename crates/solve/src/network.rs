//! The models that are an open network of unlimited queues, and the measures that follow from
//! each station's mean WIP.

use queuelab_model::{
    Measure::{FlowTime, Lost, Mix, Throughput, Wait, Wip},
    Measures, Model, Servers, Time,
};

use crate::{
    Traffic,
    queue::{beyond_rounding, insert_shares, station_measures},
    solution::Solution,
};

pub(crate) struct Network<'a> {
    pub model: &'a Model,
    pub gap: &'a Time,
    /// Into each station, by the traffic equations.
    pub rates: Vec<f64>,
    pub is_overloaded: bool,
}

/// The mean numbers of jobs at one station.
#[derive(Clone, Copy)]
pub(crate) struct Occupancy {
    pub working: f64,
    pub waiting: f64,
}

impl<'a> Network<'a> {
    pub(crate) fn of(model: &'a Model) -> Result<Self, String> {
        let gap = model.gap().ok_or("needs an arrival rate")?;
        if model.is_line()
            && model.streams == 1
            && matches!(&model.stations[..], [only] if only.speeds.is_empty())
        {
            return Err("adds nothing for one plain station".into());
        }
        let traffic = Traffic::of(model);
        let rates = traffic.visits().iter().map(|visits| visits / gap.mean).collect();
        Ok(Self { model, gap, rates, is_overloaded: traffic.growing_queue().is_some() })
    }

    /// A class waits as long as any job at each step of its route.
    pub(crate) fn solution(&self, occupancies: &[Occupancy]) -> Solution {
        let model = self.model;
        let rate = 1.0 / self.gap.mean;
        let mut stations = Vec::new();
        for ((station, &rate), jobs) in model.stations.iter().zip(&self.rates).zip(occupancies) {
            let mut measures = station_measures(rate, jobs.working + jobs.waiting, jobs.waiting);
            if let Servers::Count(servers) = station.servers {
                let utilization = jobs.working / f64::from(servers);
                insert_shares(&mut measures, utilization, 0.0, beyond_rounding(1.0 - utilization));
            }
            stations.push(measures);
        }
        let classes = model.classes.iter().map(|class| {
            let time_at = |step: &queuelab_model::Step| {
                // A speed that follows the load is taken to scale every class's work alike.
                let slowdown = occupancies[step.station].working
                    / self.rates[step.station]
                    / model.stations[step.station].service.mean;
                let wait = stations[step.station].get(Wait).map_or(f64::NAN, |wait| wait.value);
                step.visits * (wait + slowdown * step.service.mean)
            };
            let flow_time =
                if class.share > 0.0 { class.route.iter().map(time_at).sum() } else { f64::NAN };
            Measures::from_iter([
                (Throughput, rate * class.share),
                (Wip, rate * class.share * flow_time),
                (FlowTime, flow_time),
                (Mix, class.share),
            ])
        });
        let wip: f64 = occupancies.iter().map(|jobs| jobs.working + jobs.waiting).sum();
        let system = Measures::from_iter([
            (Throughput, rate),
            (Wip, wip),
            (FlowTime, wip / rate),
            (Lost, 0.0),
        ]);
        Solution { system, classes: classes.collect(), stations, ..Solution::default() }
    }
}
