//! A shop with stores or a crew at one moment, as the floor shows it.

use queuelab_model::{Task, Waiting};

/// The shop just after an event.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    pub time: f64,
    pub event: Event,
    pub finished: u64,
    pub state: State,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// Nothing that a frame shows.
    Quiet,
    /// For this product.
    Met(usize),
    Backlogged(usize),
    Lost,
    Announced,
    Withdrawn,
    /// At this station.
    Finished(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum State {
    Stores(StoresFrame),
    Crew(CrewFrame),
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StoresFrame {
    /// By station.
    pub cells: Vec<CellFrame>,
    /// By product: the last store's parts, and the demands that wait there.
    pub products: Vec<(u64, u64)>,
    /// The products at the last machine, first in line first.
    pub queue: Vec<u16>,
    /// When each open announcement is due, and whether it is true.
    pub announcements: Vec<(f64, bool)>,
    pub lost: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CellFrame {
    pub wip: u64,
    /// Of its store: the parts, and the orders that wait for one.
    pub stock: u64,
    pub orders: u64,
    /// `None` if unlimited.
    pub free_cards: Option<u64>,
    pub waiting_for_card: u64,
    /// Whether one of its cards was taken in the latest event.
    pub has_ordered: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CrewFrame {
    pub tasks: [Task; 2],
    /// By the task that they wait for.
    pub waiting: Waiting,
}
