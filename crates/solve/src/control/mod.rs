//! Production control: cells with stores and cards, forecasts, and a crew that shares tasks.

pub(crate) mod ample_supply;
pub(crate) mod base_stock;
pub(crate) mod cell_chain;
pub(crate) mod cell_decomposition;
mod cells;
pub(crate) mod one_machine;
pub(crate) mod side_by_side;
pub(crate) mod stability;
pub(crate) mod work_sharing;
