//! Erlang's formulas for many servers.

/// The chance that an arrival finds all servers of a loss system busy, by a recursion in which no factorial can overflow.
pub(crate) fn erlang_b(servers: u32, offered: f64) -> f64 {
    (1..=servers).fold(1.0, |b, k| offered * b / (f64::from(k) + offered * b))
}

/// The chance that an arrival waits.
pub(crate) fn erlang_c(servers: u32, load: f64) -> f64 {
    let lost = erlang_b(servers, load * f64::from(servers));
    lost / (1.0 - load * (1.0 - lost))
}
