//! Routes as a file states them: from machine to machine, without the trips between.

use queuelab_model::{Class, Model, Route};

pub(super) fn is_trip(model: &Model, class: &Class, step: usize) -> bool {
    model.stations[class.route[step].station].is_transporter
}

/// To other steps of the class.
pub(super) fn step_routes(model: &Model, class: &Class, step: usize) -> Vec<Route> {
    let mut routes = Vec::new();
    for route in &class.route[step].next {
        match route.to {
            Some(trip) if is_trip(model, class, trip) => {
                let scaled = |next: &Route| Route { share: route.share * next.share, ..*next };
                routes.extend(class.route[trip].next.iter().map(scaled));
            }
            _ => routes.push(*route),
        }
    }
    routes
}

/// To other stations. `None` if the file gives this station no routes of its own.
pub(crate) fn station_routes(model: &Model, station: usize) -> Option<Vec<Route>> {
    let Some(class) = model.classes.first() else {
        return Some(model.stations[station].next.clone());
    };
    // With assembly, every class follows the stations' routes.
    if !model.has_assembly() || model.stations[station].is_transporter {
        return None;
    }
    let to_station =
        |route: Route| Route { to: route.to.map(|step| class.route[step].station), ..route };
    let routes = step_routes(model, class, class.first_step_at(station)?);
    Some(routes.into_iter().map(to_station).collect())
}
