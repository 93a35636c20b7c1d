//! The parameters of stores, crews and extra work.

use serde::{Deserialize, Serialize};

use crate::{Arrival, Model, Policy, limits};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Control {
    /// Of the store behind this station.
    Stock(usize),
    /// The finished goods of this class.
    ProductStock(usize),
    Cards(usize),
    MostBacklog,
    LeadTime,
    Accuracy,
    StockCost,
    BacklogCost,
    /// Of this class, while the others keep theirs.
    ClassRate(usize),
    Speed(usize),
    MostJobs,
    Split,
    /// At each station that has extra work.
    ExtraShare,
    ExtraMean,
    ExtraScv,
}

impl Control {
    pub(super) fn is_count(self) -> bool {
        matches!(
            self,
            Self::Stock(_)
                | Self::ProductStock(_)
                | Self::Cards(_)
                | Self::MostBacklog
                | Self::MostJobs
                | Self::Split
        )
    }
}

impl Model {
    pub(super) fn control_parameters(&self) -> Vec<(String, Control)> {
        use Control::*;
        let mut known = Vec::new();
        let mut offer = |is_there: bool, parts: &[(&str, Control)]| {
            known.extend(
                parts.iter().filter(|_| is_there).map(|&(path, part)| (path.to_owned(), part)),
            )
        };
        let (stores, crew) = (self.stores.as_ref(), self.crew.as_ref());
        offer(stores.is_some(), &[("most_backlog", MostBacklog)]);
        offer(
            stores.is_some_and(|stores| stores.forecast.is_some()),
            &[("forecast.lead_time", LeadTime), ("forecast.accuracy", Accuracy)],
        );
        offer(
            stores.is_some_and(|stores| stores.costs.is_some()),
            &[("costs.stock", StockCost), ("costs.backlog", BacklogCost)],
        );
        offer(
            crew.is_some(),
            &[("crew.speed.1", Speed(0)), ("crew.speed.2", Speed(1)), ("crew.most_jobs", MostJobs)],
        );
        offer(
            crew.is_some_and(|crew| matches!(crew.policy, Policy::Split | Policy::Own)),
            &[("crew.split", Split)],
        );
        offer(
            self.has_extra_work(),
            &[("extra.share", ExtraShare), ("extra.mean", ExtraMean), ("extra.scv", ExtraScv)],
        );
        for (index, class) in self.classes.iter().enumerate() {
            offer(stores.is_some(), &[(&format!("{}.stock", class.name), ProductStock(index))]);
            offer(
                self.gap().is_some(),
                &[(&format!("{}.arrival.rate", class.name), ClassRate(index))],
            );
        }
        for (index, station) in self.stations.iter().enumerate() {
            let [stock, cards] = ["stock", "cards"].map(|key| format!("{}.{key}", station.name));
            let is_set_by_classes = self.classes.iter().any(|class| class.last_station() == index);
            offer(stores.is_some() && !is_set_by_classes, &[(&stock, Stock(index))]);
            offer(stores.is_some(), &[(&cards, Cards(index))]);
        }
        known
    }

    pub(super) fn get_control(&self, control: Control) -> Option<f64> {
        let (stores, crew) = (self.stores.as_ref(), self.crew.as_ref());
        let (extra, count) = (
            self.stations.iter().rev().find_map(|station| station.extra.as_ref()),
            |count: Option<u32>| count.map_or(f64::INFINITY, f64::from),
        );
        Some(match control {
            Control::Stock(index) => stores?.stocks[index].into(),
            Control::ProductStock(class) => stores?.product_stocks[class].into(),
            Control::Cards(index) => count(stores?.cards[index]),
            Control::MostBacklog => count(stores?.most_backlog),
            Control::LeadTime => stores?.forecast?.lead_time,
            Control::Accuracy => stores?.forecast?.accuracy,
            Control::StockCost => stores?.costs?.stock,
            Control::BacklogCost => stores?.costs?.backlog,
            Control::ClassRate(class) => {
                super::rounded(self.classes[class].share / self.gap()?.mean)
            }
            Control::Speed(worker) => crew?.speeds[worker],
            Control::MostJobs => crew?.most_jobs.into(),
            Control::Split => crew?.split.into(),
            Control::ExtraShare => extra?.share,
            Control::ExtraMean => extra?.time.mean,
            Control::ExtraScv => extra?.time.scv,
        })
    }

    pub(super) fn set_control(&mut self, control: Control, value: f64) -> Result<(), String> {
        let limited = |rule: fn(f64) -> Result<u32, String>| {
            (value != f64::INFINITY).then(|| rule(value)).transpose()
        };
        match (control, &mut self.stores, &mut self.crew) {
            (Control::Stock(index), Some(stores), _) => {
                stores.stocks[index] = limits::stock(value)?
            }
            (Control::ProductStock(class), Some(stores), _) => {
                stores.product_stocks[class] = limits::stock(value)?
            }
            (Control::Cards(index), Some(stores), _) => {
                stores.cards[index] = limited(limits::cards)?
            }
            (Control::MostBacklog, Some(stores), _) => {
                stores.most_backlog = limited(limits::stock)?
            }
            (Control::LeadTime, Some(crate::Stores { forecast: Some(forecast), .. }), _) => {
                forecast.lead_time = limits::rate(value)?
            }
            (Control::Accuracy, Some(crate::Stores { forecast: Some(forecast), .. }), _) => {
                forecast.accuracy = limits::share(value)?
            }
            (Control::StockCost, Some(crate::Stores { costs: Some(costs), .. }), _) => {
                costs.stock = limits::rate(value)?
            }
            (Control::BacklogCost, Some(crate::Stores { costs: Some(costs), .. }), _) => {
                costs.backlog = limits::rate(value)?
            }
            (Control::Speed(worker), _, Some(crew)) => {
                crew.speeds[worker] = limits::positive(value)?
            }
            (Control::MostJobs, _, Some(crew)) => crew.most_jobs = limits::crew_jobs(value)?,
            (Control::Split, _, Some(crew)) => {
                crew.split = limits::count(value, 1, (crew.tasks - 1).into())? as u8
            }
            (Control::ClassRate(class), ..) => {
                let Arrival::Stream { gap, .. } = &mut self.arrival else { return Ok(()) };
                let mut rates: Vec<f64> =
                    self.classes.iter().map(|class| class.share / gap.mean).collect();
                rates[class] = limits::rate(value)?;
                let total = limits::positive(rates.iter().sum())
                    .map_err(|error| format!("gives a total rate that {error}"))?;
                gap.mean = 1.0 / total;
                self.classes
                    .iter_mut()
                    .zip(rates)
                    .for_each(|(class, rate)| class.share = rate / total);
            }
            _ => {
                for extra in self.stations.iter_mut().filter_map(|station| station.extra.as_mut()) {
                    match control {
                        Control::ExtraShare => extra.share = limits::share(value)?,
                        Control::ExtraMean => extra.time.mean = limits::positive(value)?,
                        _ => extra.time.scv = extra.time.family.check_scv(value)?,
                    }
                }
            }
        }
        Ok(())
    }
}
