//! A sample path as it is shown: where the machines stand, where each job is, and the views that follow the floor's clock.

pub mod arcs;
pub mod layout;
pub mod lindley;
pub mod little;
mod machine_states;
mod routes;
pub mod sketch;
pub mod snapshot;
pub mod state_diagram;
pub mod tokens;

pub use machine_states::MachineState;
