use leptos::prelude::*;
use queuelab_model::{Feature, Features, Model};
use queuelab_study::{Event, State};

use super::{cells, crew, products, sketch::Sketch};
use crate::{live_lab::LiveLab, size::measure};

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

/// Whether [`ControlFloor`] can show all of the model. Any other shop goes on the usual floor.
pub(crate) fn has_control_floor(model: &Model) -> bool {
    let features = model.flow_features();
    let is_one_machine = model.stations.len() == 1;
    let has_late_forecast = features.contains(Feature::Forecast) && !is_one_machine;
    let is_sketched = (features.are_among(LINE_OF_CELLS) && !has_late_forecast)
        || (features.are_among(PRODUCTS_ON_ONE_MACHINE) && is_one_machine);
    model.crew.is_some() || (model.stores.is_some() && is_sketched)
}

#[component]
pub(crate) fn ControlFloor(lab: LiveLab) -> impl IntoView {
    let (playback, node) = (lab.playback, NodeRef::new());
    let size = measure(node);
    let room = Memo::new(move |_| (size.get().width, size.get().font));
    let draw = move || {
        let (scene, path, (width, font)) = (lab.scene.get(), playback.path.get(), room.get());
        let frame = path.frame(playback.last_event.get()).filter(|_| font > 0.0)?;
        let (model, width) = (scene.model(), width / font);
        Some(match &frame.state {
            State::Crew(state) => crew::draw(model, frame, state, width),
            State::Stores(state) if model.classes.is_empty() => {
                cells::draw(model, frame, state, width)
            }
            State::Stores(state) => products::draw(model, frame, state, width),
        })
    };
    Effect::new(move |shown: Option<Option<Sketch>>| {
        let (holder, sketch) = (node.get()?, draw());
        match &sketch {
            Some(sketch) => sketch.show_in(&holder, shown.flatten().as_ref()),
            None => holder.set_inner_html(
                "<p class=\"remark\">This setting is too large to play on the floor.</p>",
            ),
        }
        sketch
    });
    view! { <div class="floor" role="img" tabindex="0" aria-label="The shop at the floor’s time" node_ref=node></div> }
}

pub(crate) fn describe(model: &Model, event: Event) -> Option<String> {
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
