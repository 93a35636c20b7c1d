//! What is allowed in a model, but is likely not what its author meant.

use crate::{Model, Servers, Station, Warning};

impl Model {
    pub fn warnings(&self) -> Vec<Warning> {
        self.stations.iter().filter_map(unused_servers).collect()
    }
}

fn unused_servers(station: &Station) -> Option<Warning> {
    let shifts = station.shifts.as_ref()?;
    let has_time_before = shifts.repeat.is_none() && shifts.entries[0].0 > 0.0;
    let is_in_a_shift = shifts
        .entries
        .iter()
        .any(|(_, shift)| shift.servers.is_none_or(|own| own == station.servers));
    if has_time_before || is_in_a_shift || station.servers == Servers::Count(1) {
        return None;
    }
    let cause = match shifts.repeat {
        Some(_) => "With `repeat`, the last shift lasts until the first one begins again.",
        None => "The first shift begins at time 0.",
    };
    let message = format!(
        "The `servers` of “{}” are never in force, as each shift has another number. {cause}",
        station.name
    );
    Some(Warning::new("unused_setting", message))
}
