//! Reads stores, with their cards, forecast and costs.

use crate::{
    Costs, Forecast, Stores,
    fields::{Field, Table, all},
    keys::{
        class, costs, forecast,
        model::{COSTS, FORECAST, MOST_BACKLOG},
        station::{CARDS, STOCK},
    },
};

/// `last_stations` is by class.
pub(super) fn read(
    model: Table,
    stations: &[Table],
    classes: &[Table],
    last_stations: &[usize],
) -> Option<Option<Stores>> {
    let has_stores = stations.iter().any(|table| table.has(STOCK) || table.has(CARDS))
        || classes.iter().any(|table| table.has(class::STOCK))
        || model.has(FORECAST);
    if !has_stores {
        for key in [MOST_BACKLOG, COSTS] {
            model.forbid(key, "needs a store", "give a station a `stock`");
        }
        return Some(None);
    }
    let stocks = all(stations.iter().map(|table| table.count(STOCK)));
    let product_stocks = all(classes.iter().enumerate().map(|(index, table)| {
        let of_station = stocks.as_ref().zip(last_stations.get(index));
        let default = of_station.map_or(0, |(stocks, &station)| stocks[station]);
        table.optional(class::STOCK.name, default, |field| field.count_of(class::STOCK))
    }));
    let cards = all(stations.iter().map(|table| table.limit(CARDS)));
    let most_backlog = model.limit(MOST_BACKLOG);
    let forecast = model.if_present(FORECAST, read_forecast);
    let costs = model.if_present(COSTS, read_costs);
    Some(Some(Stores {
        stocks: stocks?,
        product_stocks: product_stocks?,
        cards: cards?,
        most_backlog: most_backlog?,
        forecast: forecast?,
        costs: costs?,
    }))
}

fn read_forecast(field: Field) -> Option<Forecast> {
    let table = field.table_of(FORECAST)?;
    let lead_time = table.number(forecast::LEAD_TIME);
    let accuracy = table.number(forecast::ACCURACY);
    Some(Forecast { lead_time: lead_time?, accuracy: accuracy? })
}

fn read_costs(field: Field) -> Option<Costs> {
    let table = field.table_of(COSTS)?;
    let stock = table.number(costs::STOCK);
    let backlog = table.number(costs::BACKLOG);
    Some(Costs { stock: stock?, backlog: backlog? })
}
