//! Searches and pictures of production control.

use queuelab_model::{Kind, Measure, Model, Policy, Situation, Task};
use queuelab_solve::{best_stocks, encounters, situations, with_policy};
use serde::{Deserialize, Serialize};

/// One cell of a policy's map.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Decision {
    pub situation: Situation,
    pub options: Vec<Task>,
    pub chosen: Task,
    /// Whether the line comes to it in the long run.
    pub is_met: bool,
}

/// The error is a sentence.
pub fn policy_map(model: &Model) -> Result<Vec<Decision>, String> {
    const MOST_JOBS: u8 = 8;
    match &model.crew {
        Some(crew) if crew.policy == Policy::Brigade => {
            Err("A bucket brigade has no map: nobody chooses.")?
        }
        Some(crew) if crew.most_jobs <= MOST_JOBS => {}
        _ => Err(format!("The map is drawn for a crew with up to {MOST_JOBS} jobs."))?,
    }
    let explain = |reason| format!("The solver {reason}.");
    let model = with_policy(model).map_err(explain)?;
    let rates = encounters(&model).map_err(explain)?;
    let crew = model.crew.as_ref().ok_or("")?;
    let most = rates.values().copied().fold(0.0, f64::max);
    let decision = |situation| Decision {
        situation,
        options: crew.options(situation).collect(),
        chosen: crew.choice(situation),
        is_met: rates.get(&situation).is_some_and(|&rate| rate > 1e-7 * most),
    };
    Ok(situations(crew).into_iter().map(decision).collect())
}

/// Where a total stock does the most against the backlog.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StockPlan {
    pub stocks: Vec<ProductStock>,
    pub backlog: f64,
    /// With the model's own stocks.
    pub present_backlog: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProductStock {
    pub class: String,
    pub present: u32,
    pub best: u32,
}

impl StockPlan {
    /// `total` defaults to what the model has. The error is a sentence.
    pub fn new(model: &Model, total: Option<f64>) -> Result<Self, String> {
        let present = &model
            .stores
            .as_ref()
            .filter(|_| !model.classes.is_empty())
            .ok_or("The search needs classes with their own `stock`.")?
            .product_stocks;
        let total = total.unwrap_or(present.iter().map(|&stock| f64::from(stock)).sum());
        let total =
            queuelab_model::limits::whole(total, 0, queuelab_model::limits::POPULATION.into())
                .map_err(|error| format!("The total stock {error}."))?;
        if let Some(feature) =
            model.features().first_unsupported(crate::method("make-to-stock")?.supported)
        {
            return Err(format!("The search does not cover {feature}."));
        }
        let best =
            best_stocks(model, total as u32).map_err(|reason| format!("The search {reason}."))?;
        let mut changed = model.clone();
        changed.stores.iter_mut().for_each(|stores| stores.product_stocks.clone_from(&best));
        let backlog = |model: &Model| {
            let answer = crate::exact(model).map_err(|reason| format!("The search {reason}."))?;
            Ok::<_, String>(answer.get(None, Measure::Backlog).map_or(0.0, |backlog| backlog.value))
        };
        let stocks =
            model.classes.iter().zip(present).zip(best).map(|((class, &present), best)| {
                ProductStock { class: class.name.clone(), present, best }
            });
        Ok(Self {
            stocks: stocks.collect(),
            backlog: backlog(&changed)?,
            present_backlog: backlog(model)?,
        })
    }
}

/// The inventory and the fill rate, by the exact method or else by the first approximation that applies. `None` if unstable.
pub fn service_point(
    model: &Model,
    approximations: &[String],
    wants_exact: bool,
) -> Option<(Kind, (f64, f64))> {
    let exact = wants_exact.then(|| crate::exact(model).ok()).flatten();
    let answer = exact.or_else(|| {
        approximations.iter().find_map(|name| crate::method(name).ok()?.solve(model).ok())
    })?;
    let [inventory, fill_rate] = [Measure::Inventory, Measure::FillRate]
        .map(|measure| Some(answer.get(None, measure)?.value));
    Some((answer.kind, inventory.zip(fill_rate)?))
}
