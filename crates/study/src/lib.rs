//! The one door to a model's answers. The page, the command line and the lessons all come here.

mod allocation;
mod bottleneck;
mod comparison;
mod control;
mod curves;
mod inquiry;
mod least;
mod plan;
mod report;
mod simulation;
mod stretch;
mod survey;
mod sweep;
mod target;
mod trial;
mod way_up;

pub use allocation::{Allocation, Allocator};
pub use bottleneck::{bottleneck, flow_time_parts};
pub use comparison::{Comparison, Verdicts};
pub use control::{Decision, ProductStock, StockPlan, policy_map, service_point};
pub use curves::{Reading, deviation, peak};
pub use inquiry::{Finding, FluidComparison, Inquiry, Investigation};
pub use least::{Goal, Least, Search};
pub use plan::Options;
pub use queuelab_sim::{
    CellFrame, CrewFrame, Event, EventStep, FluidTimes, Frame, Notice, Outcome, PairedTest,
    ProcessStep, Record, Replications, SamplePath, State, StoresFrame, ThreeWays, Visit,
    lag_correlation, quantiles,
};
pub use queuelab_solve::{Ladder, METHODS, Method, TOO_SLOW, Traffic, is_quick, transient};
pub use report::{Declined, Report, exact, method, solve, solve_by};
pub use simulation::Simulation;
pub use stretch::{sample_path, sample_path_over};
pub use survey::{Span, Survey};
pub use sweep::Sweep;
pub use target::{Target, relative_error};
pub use trial::{Change, Trial, USUAL_APPROXIMATIONS, changed};
pub use way_up::way_up;
