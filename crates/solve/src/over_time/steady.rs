//! The steady M/M/c queue: its WIP from its load, and its load from its WIP.

use crate::{erlang::erlang_b, traffic::is_full_load};

/// The mean WIP of M/M/c with `offered` servers' worth of work. NaN if it has none.
pub(super) fn steady_wip(servers: f64, offered: f64) -> f64 {
    match offered / servers {
        _ if servers.is_infinite() => offered,
        load if load < 1.0 && !is_full_load(load) => offered + steady_queue(servers, offered).mean,
        _ => f64::NAN,
    }
}

struct SteadyQueue {
    mean: f64,
    /// Its derivative by the work offered.
    slope: f64,
}

fn steady_queue(servers: f64, offered: f64) -> SteadyQueue {
    let lost = erlang_b(servers as u32, offered);
    let load = offered / servers;
    let divisor = 1.0 - load + load * lost;
    let lost_growth = servers / offered - 1.0 + lost;
    let queue = lost * load / ((1.0 - load) * divisor);
    let divisor_slope = (lost - 1.0) / servers + load * lost * lost_growth;
    let growth = lost_growth + 1.0 / offered + 1.0 / (servers - offered) - divisor_slope / divisor;
    SteadyQueue { mean: queue, slope: queue * growth }
}

/// Finds the mean number at work in the steady queue that has a given mean WIP. It is quickest
/// where each WIP is near the last.
#[derive(Clone, Default)]
pub(super) struct BusyServers(Option<Tangent>);

/// To the WIP as a function of the number at work. That is convex, so a tangent's guess is never too low.
#[derive(Clone, Copy)]
struct Tangent {
    servers: f64,
    busy: f64,
    wip: f64,
    slope: f64,
}

impl Tangent {
    fn guess(self, wip: f64) -> f64 {
        self.busy + (wip - self.wip) / self.slope
    }
}

impl BusyServers {
    pub(super) fn at(&mut self, servers: f64, wip: f64) -> f64 {
        // That is exact for one server, and otherwise too high: so Newton's method only ever steps down.
        let mut busy = wip.min(servers * wip / (1.0 + wip));
        if servers <= 1.0 || servers.is_infinite() || !(1e-12..1e12).contains(&wip) {
            return busy;
        }
        if let Some(last) = self.0.filter(|last| last.servers == servers && last.wip < 2.0 * wip) {
            busy = busy.min(last.guess(wip));
        }
        for _ in 0..100 {
            let queue = steady_queue(servers, busy);
            let tangent =
                Tangent { servers, busy, wip: busy + queue.mean, slope: 1.0 + queue.slope };
            self.0 = Some(tangent);
            busy = tangent.guess(wip);
            if tangent.busy - busy < 1e-7 * busy.min(servers - busy) {
                break;
            }
        }
        busy
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// M/M/2 has the WIP `2u / (1 - u²)` at the load `u`.
    #[test]
    fn the_answer_does_not_depend_on_the_question_before() {
        let loads = [1e-9, 0.01, 0.5, 0.51, 0.9, 0.999_999];
        let mut inverse = BusyServers::default();
        for load in loads.iter().flat_map(|&first| loads.map(|second| [first, second])).flatten() {
            let busy = inverse.at(2.0, 2.0 * load / (1.0 - load * load));
            assert!((busy / (2.0 * load) - 1.0).abs() < 1e-12, "{busy} at the load {load}");
        }
    }
}
