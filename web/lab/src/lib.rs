//! A lab on the page: a model goes in, and pictures come out. It holds no formula.

#![cfg(target_arch = "wasm32")]
#![expect(unreachable_pub, reason = "`#[component]` makes its function public")]

mod chart;
mod deferred;
mod drag;
mod floor;
mod later_solvers;
mod live_lab;
mod panel;
mod playback;
mod size;
mod slider;
pub mod table;
mod tasks;
mod views;
mod words;

pub use chart::{
    component::Chart,
    marks::{exact_line, simulation_dots},
};
pub use floor::picker::Picker;
pub use later_solvers::load_later_solvers;
pub use live_lab::LiveLab;
pub use panel::{EFFORT, FloorCard, LabPanel, Views, view_card};
pub use slider::SliderControl;
pub use tasks::{
    task::Task,
    update::{EVENTS_A_STEP, Update, Work},
    worker_pool::{submit_to, usual_workers},
};
pub use views::{
    registry::{follow_over_time, load_for_any_model, load_opening_of, title as view_title},
    results::{interval_text, simulated},
};
pub use words::Words;
