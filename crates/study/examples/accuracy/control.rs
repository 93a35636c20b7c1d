//! Random models of production control.

use queuelab_model::{Measure, Model};

use crate::case::{Case, Dice, shop};

#[derive(PartialEq)]
pub(crate) enum Cards {
    Kanban,
    Unlimited,
    Any,
}

/// The demand is a share of what the decomposition says that the cells can deliver.
pub(crate) fn cells(dice: &mut Dice, lengths: (u32, u32), cards: Cards) -> Case {
    let count = dice.whole(lengths.0, lengths.1);
    let cell = |_| {
        let mean = dice.between(0.8, 1.2);
        let stock = dice.whole(u32::from(cards != Cards::Any), 4);
        let own = dice.whole(1, 5);
        let cards = match cards {
            Cards::Kanban => stock.to_string(),
            Cards::Unlimited => "'unlimited'".into(),
            Cards::Any => own.to_string(),
        };
        (stock, format!("service = {{ mean = {mean} }}, stock = {stock}, cards = {cards}"))
    };
    let (stocks, stations): (Vec<u32>, Vec<String>) = (0..count).map(cell).unzip();
    let text =
        |rate: f64| shop(&format!("arrival = {{ rate = {rate} }}"), stations.iter().cloned());
    let idle = queuelab_study::method("cell-decomposition")
        .unwrap()
        .solve(&Model::read(&text(0.01)).unwrap())
        .unwrap();
    let load = dice.between(0.5, 0.85);
    Case {
        text: text(load * idle.get(None, Measure::Capacity).unwrap().value),
        summary: format!("stocks {stocks:?}, load {load}"),
    }
}

pub(crate) fn forecast(dice: &mut Dice) -> Case {
    let load = dice.between(0.5, 0.9);
    let accuracy = dice.between(0.0, 0.95);
    let stock = dice.whole(0, 4);
    let lead_time = (dice.between(0.5, 3.0) / (1.0 - load)).round();
    let head = format!(
        "arrival = {{ rate = {load} }}\nforecast = {{ lead_time = {lead_time}, accuracy = {accuracy} }}\ncosts = {{ stock = 1, backlog = 9 }}"
    );
    Case {
        text: shop(&head, [format!("service = {{ mean = 1 }}, stock = {stock}")].into_iter()),
        summary: format!("load {load}, lead time {lead_time}, accuracy {accuracy}, stock {stock}"),
    }
}

pub(crate) fn customization(dice: &mut Dice) -> Case {
    let load = dice.between(0.6, 0.97);
    let share = dice.between(0.1, 0.8);
    let scv = dice.between(0.0, 1.5);
    let bench = format!(
        "service = {{ mean = {load}, scv = {scv} }}, extra = {{ share = {share}, mean = {}, scv = {scv} }}",
        load / share
    );
    Case {
        text: shop("arrival = { rate = 1 }\nentry = 'in turn'", [bench.clone(), bench].into_iter()),
        summary: format!("load {load}, share {share}, scv {scv}"),
    }
}
