//! Comparing scenarios, sweeping parameters, and searching for the least count or the cheapest design.

mod cards;
mod design;
mod least;
mod scenarios;
pub(crate) mod setup;
mod sweep;
