//! Looks at the shop at set times.

use super::Engine;
use crate::outcome::Probe;

#[derive(Clone)]
pub(crate) struct Probes {
    /// Infinite if there is none to come.
    pub(super) next: f64,
    later: std::vec::IntoIter<f64>,
    pub taken: Vec<Probe>,
}

impl Probes {
    pub(crate) fn at(times: Vec<f64>) -> Self {
        let mut later = times.into_iter();
        Self { next: later.next().unwrap_or(f64::INFINITY), later, taken: Vec::new() }
    }
}

impl Default for Probes {
    fn default() -> Self {
        Self::at(Vec::new())
    }
}

impl Engine {
    /// Says whether one was due.
    #[cold]
    pub(super) fn probe(&mut self) -> bool {
        if self.probes.next == f64::INFINITY {
            return false;
        }
        let monitor = &self.monitor;
        let mut parts: Vec<f64> =
            self.stations.iter().map(|station| station.parts() as f64).collect();
        if self.routing.has_classes {
            for (&present, class) in self.parts_by_class.iter().zip(&monitor.classes) {
                parts.extend([present as f64, class.total_finished as f64]);
            }
        }
        let probe = Probe {
            present: self.parts_present as f64,
            entered: (monitor.total.arrived - monitor.total.lost) as f64,
            finished: monitor.total.finished as f64,
            flow_times: monitor.total_flow_times,
            backlog: monitor.backlog_now(),
            stock: monitor.stock_now(),
            parts,
        };
        self.probes.taken.push(probe);
        self.probes.next = self.probes.later.next().unwrap_or(f64::INFINITY);
        true
    }
}
