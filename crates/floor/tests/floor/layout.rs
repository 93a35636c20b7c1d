use std::ops::Range;

use queuelab_chart::Size;
use queuelab_course::{AssignedLesson, catalog::COURSE};
use queuelab_floor::{layout::Layout, sketch};
use queuelab_model::Model;

use crate::scene;

const FONT: f64 = 12.0;
/// As the style sheet draws it.
const BUFFER_HEIGHT: f64 = 2.9 * FONT;

/// Of each machine and each buffer: where it lies across the floor, and down it.
fn boxes(layout: &Layout) -> Vec<[Range<f64>; 2]> {
    let spans = |(left, middle): (f64, f64), width: f64, height: f64| {
        [left..left + width, middle - height / 2.0..middle + height / 2.0]
    };
    let mut boxes = Vec::new();
    for place in &layout.stations {
        boxes.push(spans(place.at, layout.machine_width, layout.machine_height));
        boxes.extend(place.buffers.iter().map(|own| spans(own.at, own.width, BUFFER_HEIGHT)));
    }
    boxes
}

fn assert_apart_at_any_width(model: &Model, name: &str) {
    let overlap = |a: &Range<f64>, b: &Range<f64>| a.end.min(b.end) - a.start.max(b.start) > 1.0;
    for (width, has_labels) in
        (280..=1900).step_by(20).flat_map(|width| [(width, false), (width, true)])
    {
        let layout =
            Layout::new(model, Size { width: width.into(), height: 0.0, font: FONT }, has_labels);
        let boxes = boxes(&layout);
        for (index, own) in boxes.iter().enumerate() {
            for (span, room) in own.iter().zip([layout.width, layout.height]) {
                assert!(
                    span.start >= -1.0 && span.end <= room + 1.0,
                    "{name} at {width}: {own:?} lies outside"
                );
            }
            for other in &boxes[..index] {
                assert!(
                    !(overlap(&own[0], &other[0]) && overlap(&own[1], &other[1])),
                    "{name} at {width}: {own:?} overlaps {other:?}"
                );
            }
        }
    }
}

#[test]
fn no_two_machines_or_buffers_of_any_lab_overlap() {
    for entry in COURSE.iter() {
        let lesson = AssignedLesson::new(entry.stem, None).read().unwrap();
        let mut models: Vec<&Model> = Vec::new();
        for shop in
            lesson.lab.iter().flat_map(|lab| &lab.presets).flat_map(|preset| &preset.scene.shops)
        {
            if !sketch::can_show(&shop.model) && !models.contains(&&shop.model) {
                assert_apart_at_any_width(&shop.model, entry.stem);
                models.push(&shop.model);
            }
        }
    }
    assert_apart_at_any_width(scene("long-lines", "machines=10").model(), "ten machines");
}
