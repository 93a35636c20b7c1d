//! A store that is filled after a lead time, with no queue in it.

use queuelab_model::{Feature, Features, Measure, Measures, Model, Servers};

use super::cells::{stores, totals};
use crate::{
    chain::Budget,
    poisson_shares,
    queue::beyond_rounding,
    solution::{Outcome, Solution},
};

pub(crate) const SUPPORTED: Features = Features::of(&[
    Feature::Stores,
    Feature::Costs,
    Feature::AmpleServers,
    Feature::MergedStreams,
    Feature::GeneralTimes,
]);

/// Palm (1938): under Poisson demand the open orders are Poisson, whatever the law of the lead time.
pub(crate) fn solve(model: &Model) -> Outcome {
    let (last_stock, earlier_stocks) =
        stores(model)?.stocks.split_last().ok_or("needs a station")?;
    if model.stations.iter().any(|station| station.servers != Servers::Ample) {
        return Err("needs ample servers at every station".into());
    }
    if earlier_stocks.iter().any(|&stock| stock > 0) {
        return Err("needs all stock to be in the last store".into());
    }
    let Some(gap) = model.gap().filter(|gap| gap.is_exponential()) else {
        return Err("needs Poisson demand".into());
    };
    let demand = 1.0 / gap.mean;
    let orders: f64 = model.stations.iter().map(|station| demand * station.service.mean).sum();
    Budget::default().spend(10.0 * Budget::STORED * orders)?;

    let chances = poisson_shares(orders);
    let on_hand = || chances.iter().zip((1..=*last_stock).rev());
    let fill_rate: f64 = on_hand().map(|(chance, _)| chance).sum();
    let stock: f64 = on_hand().map(|(chance, parts)| chance * f64::from(parts)).sum();
    let backlog = beyond_rounding(orders - f64::from(*last_stock) + stock);
    let mut system = totals(model, demand, orders, stock, backlog, fill_rate);
    system.insert(Measure::Lost, 0.0);
    let stations = model.stations.iter().enumerate().map(|(index, station)| {
        let own_stock = if index == earlier_stocks.len() { stock } else { 0.0 };
        Measures::from_iter([
            (Measure::Throughput, demand),
            (Measure::Wip, demand * station.service.mean),
            (Measure::Stock, own_stock),
        ])
    });
    Ok(Solution { system, stations: stations.collect(), ..Solution::default() })
}
