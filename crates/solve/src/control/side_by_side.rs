//! Mass customization: two machines that each do all of a job's work, or one for the common work and one for the special.

use queuelab_model::{Feature, Measure, Measures, Model, Route, Station};

use crate::{
    Traffic,
    solution::{Outcome, Solution},
    transform::{last_where, log_transform},
    with_effective_times,
};

/// The jobs that come to one machine.
#[derive(Clone, Copy)]
struct Stream {
    /// Of all jobs.
    share: f64,
    scv: f64,
}

impl Stream {
    /// Jobs that are picked at random from a stream with this scv.
    fn split(scv: f64, share: f64) -> Self {
        Self { share, scv: 1.0 - share + share * scv }
    }
}

struct Machine {
    throughput: f64,
    wip: f64,
}

/// The arrival rate, if the model is two single machines.
fn two_machines(model: &Model) -> Result<f64, String> {
    match model.gap() {
        Some(gap) if model.stations.len() == 2 => Ok(1.0 / gap.mean),
        _ => Err("needs an arrival rate, and two machines".into()),
    }
}

fn solution(model: &Model, rate: f64, stations: [Machine; 2]) -> Solution {
    let measures = |(Machine { throughput, wip }, station): (Machine, &Station)| {
        let busy = throughput * station.service.mean;
        let measures = [
            (Measure::Throughput, throughput),
            (Measure::Wip, wip),
            (Measure::FlowTime, wip / throughput),
            (Measure::Wait, (wip - busy) / throughput),
            (Measure::Utilization, busy),
        ];
        Measures::from_iter(measures)
    };
    let wip = stations[0].wip + stations[1].wip;
    Solution {
        system: Measures::from_iter([
            (Measure::Throughput, rate),
            (Measure::Wip, wip),
            (Measure::FlowTime, wip / rate),
        ]),
        stations: stations.into_iter().zip(&model.stations).map(measures).collect(),
        ..Solution::default()
    }
}

/// Two machines that take Poisson arrivals in turn are E2/G/1 queues. With the transform `F` of a
/// job's work, and `s` the root above `lambda` of `(s - lambda)² = lambda² F(s)`, the wait is
/// `1/s + (E T² / 2 - 1/lambda²) / (2/lambda - E T)`.
pub(crate) fn alternation(model: &Model) -> Outcome {
    let rate = two_machines(model)?;
    if !model.takes_turns || !model.gap().is_some_and(|gap| gap.is_exponential()) {
        return Err("needs two machines that take Poisson arrivals in turn".into());
    }
    if Traffic::of(model).growing_queue().is_some() {
        return Ok(Solution::default());
    }
    let effective = with_effective_times(model);
    let stations = [0, 1].map(|index| {
        let station = &model.stations[index];
        let time = &effective.stations[index].service;
        let common = log_transform(&station.service);
        let extra = station.extra.as_ref().map(|extra| (extra.share, log_transform(&extra.time)));
        let transform = |s: f64| {
            libm::exp(common(s))
                * extra.as_ref().map_or(1.0, |(share, own)| 1.0 + share * libm::expm1(own(s)))
        };
        let root = rate
            + last_where(rate, |excess| excess * excess < rate * rate * transform(rate + excess));
        let second_moment = time.mean * time.mean * (1.0 + time.scv);
        let wait =
            1.0 / root + (second_moment / 2.0 - 1.0 / (rate * rate)) / (2.0 / rate - time.mean);
        Machine { throughput: rate / 2.0, wip: rate / 2.0 * (wait + time.mean) }
    });
    Ok(solution(&effective, rate, stations))
}

/// Buzacott's comparison: each queue holds `(ca + cs) / (2 (1 - rho))` jobs, and passes on its own `cs`.
pub(crate) fn heavy_traffic(model: &Model) -> Outcome {
    let rate = two_machines(model)?;
    let effective = with_effective_times(model);
    let [first, second] = [0, 1].map(|index| &effective.stations[index]);
    let arrival_scv = model.gap().map_or(1.0, |gap| gap.scv);

    let inputs = match (&model.entry[..], &first.next[..], &second.next[..]) {
        _ if model.takes_turns && !model.features().contains(Feature::Routing) => {
            [Stream { share: 0.5, scv: arrival_scv / 2.0 }; 2]
        }
        ([left, right], [Route { to: None, .. }], [Route { to: None, .. }])
            if model.has_extra_work() =>
        {
            [left, right].map(|route| Stream::split(arrival_scv, route.share))
        }
        (
            [Route { to: Some(0), .. }],
            [Route { to: None, .. }, Route { to: Some(1), share }],
            [Route { to: None, .. }],
        ) => [Stream { share: 1.0, scv: arrival_scv }, Stream::split(first.service.scv, *share)],
        _ => return Err(
            "needs two machines that share all the work, or a second that only some jobs go on to"
                .into(),
        ),
    };
    if Traffic::of(model).growing_queue().is_some() {
        return Ok(Solution::default());
    }
    let stations = [0, 1].map(|index| {
        let Stream { share, scv } = inputs[index];
        let time = &effective.stations[index].service;
        let throughput = rate * share;
        Machine { throughput, wip: (scv + time.scv) / (2.0 * (1.0 - throughput * time.mean)) }
    });
    Ok(solution(&effective, rate, stations))
}
