//! Whether cells can meet their demand.

use queuelab_model::{Model, Warning};

use super::{
    cell_chain::saturated_throughput,
    cells::{Cells, markovian, stores, unstable_warning},
};
use crate::{Traffic, chain::Budget, traffic::is_full_load};

/// Where a small chain, or else the machines alone, prove that the backlog grows without end.
pub(crate) fn overload(model: &Model) -> Option<Warning> {
    if stores(model).ok()?.most_backlog.is_some() {
        return None;
    }
    let demand = model.gap()?.mean.recip();
    let capacity = exact_capacity(model).unwrap_or_else(|_| Traffic::of(model).capacity());
    let is_deterministic = model.times().all(|time| time.is_constant()) && model.classes.is_empty();
    let is_overloaded =
        if is_full_load(demand / capacity) { !is_deterministic } else { demand > capacity };
    is_overloaded.then(|| unstable_warning(model, capacity, "The shop can"))
}

fn exact_capacity(model: &Model) -> Result<f64, String> {
    markovian(model)?;
    Cells::of(model)?.capacity(|head| saturated_throughput(head, &mut Budget::of(1e6)))
}
