//! The sketched floor on the page.

use leptos::prelude::*;
use queuelab_floor::sketch::{self, Sketch};
use web_sys::Element;

use crate::{live_lab::LiveLab, size::measure};

#[component]
pub(crate) fn SketchedFloor(lab: LiveLab) -> impl IntoView {
    let (playback, node) = (lab.playback, NodeRef::new());
    let size = measure(node);
    let room = Memo::new(move |_| (size.get().width, size.get().font));
    let draw = move || {
        let (scene, path, (width, font)) = (lab.scene.get(), playback.path.get(), room.get());
        let frame = path.frame(playback.last_event.get()).filter(|_| font > 0.0)?;
        Some(sketch::draw(scene.model(), frame, width / font))
    };
    Effect::new(move |shown: Option<Option<Sketch>>| {
        let (holder, sketch) = (node.get()?, draw());
        match &sketch {
            Some(sketch) => show_in(&holder, sketch, shown.flatten().as_ref()),
            None => holder.set_inner_html(
                "<p class=\"remark\">This setting is too large to play on the floor.</p>",
            ),
        }
        sketch
    });
    view! { <div class="floor" role="img" tabindex="0" aria-label="The shop at the floor’s time" node_ref=node></div> }
}

/// Replaces only the groups that differ from those `shown`, so the browser styles and lays out no others.
fn show_in(holder: &Element, sketch: &Sketch, shown: Option<&Sketch>) {
    let is_alike = |shown: &&Sketch| {
        shown.attributes == sketch.attributes && shown.groups.len() == sketch.groups.len()
    };
    let Some(shown) = shown.filter(is_alike) else {
        let (attributes, groups) = (&sketch.attributes, sketch.groups.join("</g><g>"));
        return holder.set_inner_html(&format!("<svg {attributes}><g>{groups}</g></svg>"));
    };
    let mut next = holder.first_element_child().and_then(|svg| svg.first_element_child());
    for (new, old) in sketch.groups.iter().zip(&shown.groups) {
        let Some(group) = next else { return };
        next = group.next_element_sibling();
        if new != old {
            group.set_inner_html(new);
        }
    }
}
