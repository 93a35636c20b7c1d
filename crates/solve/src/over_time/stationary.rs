//! One station as a series of steady M/M/c queues. These methods keep no count of jobs, so they
//! give a throughput and no cumulative output.

use queuelab_model::{Horizon, Measure, Measures, Model, Station, Warning};

use super::{
    clock::{Step, extremes, smooth_steps, step_count},
    history::History,
    operations::whole_demand,
    steady::steady_wip,
};
use crate::{
    chain::Budget,
    erlang::erlang_b,
    solution::{Outcome, Solution},
};

/// Green and Kolesar: at each instant, the steady queue of that instant's rate.
pub(crate) fn psa(model: &Model, budget: &mut Budget) -> Outcome {
    let mut periods = Periods::new(model, &[], budget)?;
    let demand = whole_demand(model);
    let longest = periods.horizon.end / 500.0;
    periods.charge(longest, budget)?;
    for step in smooth_steps(model, periods.horizon, longest) {
        for (time, inside) in [step.from, step.to].into_iter().zip(step.inner_ends()) {
            // A rate that only bends is taken at the very time, since it may touch the capacity there.
            let jumps = matches!(demand, queuelab_model::Profile::Steps(_));
            let rate = demand.rate(if jumps { inside } else { time });
            let (servers, service_rate) = periods.duty(step);
            periods.record(time, steady_wip(servers, rate / service_rate), rate, &[]);
        }
    }
    Ok(periods.finish())
}

/// Green, Kolesar and Soares: in each of ten periods a cycle, the steady queue of its mean rate.
pub(crate) fn sipp(model: &Model, budget: &mut Budget) -> Outcome {
    let mut periods = Periods::new(model, &[], budget)?;
    let demand = whole_demand(model);
    let length = demand.cycle().unwrap_or(periods.horizon.end) / 10.0;
    let station = periods.station;
    periods.charge(length, budget)?;
    let next =
        |time: f64| station.next_shift(time).min(((time / length + 1e-9).floor() + 1.0) * length);
    // The last period is whole, so that no value depends on the horizon.
    let end = periods.horizon.end * (1.0 - 1e-12);
    for period in
        (Step { from: 0.0, to: f64::INFINITY }).cut(next).take_while(|period| period.from < end)
    {
        let rate = period.arrivals(&demand) / period.length();
        let (servers, service_rate) = periods.duty(period);
        periods.hold(period, steady_wip(servers, rate / service_rate), rate, &[]);
    }
    Ok(periods.finish())
}

/// Stolletz: each period of one processing time is a loss system, and what it loses is offered
/// again in the next. The WIP is that of the steady queue with the load that got through.
pub(crate) fn sbc(model: &Model, budget: &mut Budget) -> Outcome {
    carry_over(model, budget, |servers, busy, _| steady_wip(servers, busy))
}

/// The same, but the WIP is the jobs in service and those carried over.
pub(crate) fn sbc_backlog(model: &Model, budget: &mut Budget) -> Outcome {
    carry_over(model, budget, |_, busy, carried| busy + carried)
}

/// `wip` takes the servers, how many are busy, and the jobs carried over.
fn carry_over(model: &Model, budget: &mut Budget, wip: fn(f64, f64, f64) -> f64) -> Outcome {
    let mut periods = Periods::new(model, &["carried_over"], budget)?;
    let demand = whole_demand(model);
    let station = periods.station;
    let time = periods.station.service.mean;
    periods.charge(time / extremes(station).1[1], budget)?;
    let mut carried = model.starting_wip() as f64;
    let mut now = 0.0;
    while now < periods.horizon.end * (1.0 - 1e-12) {
        // The last period is whole, and no other is cut by less than half: a short one would turn the backlog into a huge rate.
        let shift = station.next_shift(now);
        let usual = time / station.on_duty(now * (1.0 + 1e-13)).1;
        let period =
            Step { from: now, to: if shift < now + 1.5 * usual { shift } else { now + usual } };
        let offered = carried + period.arrivals(&demand);
        let (servers, service_rate) = periods.duty(period);
        let load = offered / period.length() / service_rate;
        let lost = if servers.is_finite() { erlang_b(servers as u32, load) } else { 0.0 };
        let busy = load * (1.0 - lost);
        carried = offered * lost;
        now = period.to;
        periods.hold(period, wip(servers, busy, carried), busy * service_rate, &[carried]);
    }
    Ok(periods.finish())
}

struct Periods<'a> {
    model: &'a Model,
    horizon: Horizon,
    station: &'a Station,
    history: History,
}

impl<'a> Periods<'a> {
    fn new(model: &'a Model, others: &[&str], budget: &mut Budget) -> Result<Self, String> {
        let horizon = super::horizon(model)?;
        let station = super::exponential(super::poisson_station(model)?)?;
        let own = format!("{}.wip", station.name);
        let paths = [&["wip", "throughput", "flow_time", &own], others].concat();
        let history = History::new(horizon, paths.into_iter().map(String::from).collect(), budget)?;
        Ok(Self { model, horizon, station, history })
    }

    fn charge(&self, period: f64, budget: &mut Budget) -> Result<(), String> {
        let servers = Some(extremes(self.station).0).filter(|servers| servers.is_finite());
        budget.spend(
            step_count(self.model, self.horizon, period) * (100.0 + 4.0 * servers.unwrap_or(0.0)),
        )
    }

    /// The servers, and the rate of each.
    fn duty(&self, step: Step) -> (f64, f64) {
        let (servers, speed) = self.station.on_duty(step.at(0.5));
        (servers, speed / self.station.service.mean)
    }

    fn record(&mut self, time: f64, wip: f64, throughput: f64, others: &[f64]) {
        let throughput = if wip.is_nan() { wip } else { throughput };
        self.history.record(time, &[&[wip, throughput, wip / throughput, wip], others].concat());
    }

    fn hold(&mut self, period: Step, wip: f64, throughput: f64, others: &[f64]) {
        self.record(period.from, wip, throughput, others);
        self.record(period.to, wip, throughput, others);
    }

    fn finish(self) -> Solution {
        let [wip, throughput] = ["wip", "throughput"].map(|path| self.history.mean(path));
        let system = Measures::from_iter([
            (Measure::Throughput, throughput),
            (Measure::Wip, wip),
            (Measure::FlowTime, wip / throughput),
        ]);
        let message = "This method has no value while the load is 100% or more, since no steady queue has such a load.";
        Solution {
            stations: vec![system.clone()],
            system,
            warnings: wip
                .is_nan()
                .then(|| Warning::new("undefined", message))
                .into_iter()
                .collect(),
            series: Some(self.history.series()),
            ..Solution::default()
        }
    }
}
