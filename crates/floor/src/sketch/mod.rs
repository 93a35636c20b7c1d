//! The floor of a shop with stores or a crew, drawn as a sketch.

mod cells;
mod crew;
mod products;
mod shapes;

use queuelab_model::{Feature, Features, Model};
use queuelab_study::{Event, Frame, State};

pub use shapes::Sketch;

const ANY_DEMAND: Features = Features::of(&[
    Feature::Stores,
    Feature::BacklogLimit,
    Feature::Saturated,
    Feature::MergedStreams,
    Feature::StoppedArrivals,
    Feature::GeneralTimes,
    Feature::ReplayedTimes,
]);
const LINE_OF_CELLS: Features = ANY_DEMAND.and(&[Feature::Cards, Feature::Forecast]);
const PRODUCTS_ON_ONE_MACHINE: Features = ANY_DEMAND.and(&[Feature::Classes, Feature::Priorities]);

/// Whether a sketch can show all of the model. Any other shop goes on the usual floor.
pub fn can_show(model: &Model) -> bool {
    let features = model.flow_features();
    let is_one_machine = model.stations.len() == 1;
    let has_late_forecast = features.contains(Feature::Forecast) && !is_one_machine;
    let is_sketched = (features.are_among(LINE_OF_CELLS) && !has_late_forecast)
        || (features.are_among(PRODUCTS_ON_ONE_MACHINE) && is_one_machine);
    model.crew.is_some() || (model.stores.is_some() && is_sketched)
}

/// The width is in em.
pub fn draw(model: &Model, frame: &Frame, width: f64) -> Sketch {
    match &frame.state {
        State::Crew(state) => crew::draw(model, frame, state, width),
        State::Stores(state) if model.classes.is_empty() => cells::draw(model, frame, state, width),
        State::Stores(state) => products::draw(model, frame, state, width),
    }
}

pub fn describe(model: &Model, event: Event) -> Option<String> {
    let demand = |product: usize| {
        model
            .classes
            .get(product)
            .map_or("a demand".into(), |class| format!("a demand for {}", class.name))
    };
    Some(match event {
        Event::Quiet => None?,
        Event::Met(product) => format!("{} is met", demand(product)),
        Event::Backlogged(product) => format!("{} has to wait", demand(product)),
        Event::Lost => "a demand is lost".into(),
        Event::Announced => "a demand is announced".into(),
        Event::Withdrawn => "an announcement proves false".into(),
        Event::Finished(index) if model.crew.is_some() => {
            format!("task {} is done", model.stations[index].name)
        }
        Event::Finished(index) => format!("{} finishes a part", model.stations[index].name),
    })
}
