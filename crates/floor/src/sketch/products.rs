//! One machine, and a store for each of its products.

use queuelab_model::Model;
use queuelab_study::{Event, Frame, StoresFrame};

use super::shapes::{PITCH, Sketch};

const INFORMATION: f64 = 1.3;
const MATERIAL: f64 = 4.2;
const NAMES: f64 = 6.3;

pub(super) fn draw(model: &Model, frame: &Frame, state: &StoresFrame, width: f64) -> Sketch {
    let (mut sketch, count) = (Sketch::default(), state.products.len() as f64);
    let width = width.max(3.2 * count + 11.0);
    let queue = 1.0..0.3 * width - 3.0;
    let (machine, first) = (queue.end + 0.2..queue.end + 3.2, queue.end + 4.2);
    let pitch = (width - first) / count;
    let initial =
        |product: u16| model.classes[product as usize].name.chars().take(1).collect::<String>();

    sketch.arrow("material", &[(0.0, MATERIAL), (first - 0.1, MATERIAL)]);
    sketch.rectangle("area", queue.clone(), MATERIAL, 1.7, 0.0);
    let places = ((queue.end - queue.start - 0.3) / PITCH) as usize;
    for (&product, place) in state.queue.iter().skip(1).take(places).zip(0..) {
        let at = (queue.end - 0.15 - PITCH * (0.5 + f64::from(place)), MATERIAL);
        sketch.token("part", at);
        sketch.text("initial", at, &initial(product));
    }
    sketch.text(
        "",
        ((queue.start + queue.end) / 2.0, NAMES),
        &format!("{} waiting", state.cells[0].wip.saturating_sub(1)),
    );
    sketch.machine(machine.clone(), MATERIAL, !state.queue.is_empty());
    sketch.text(
        "initial held",
        (machine.start + 1.5, MATERIAL),
        &state.queue.first().map_or(String::new(), |&product| initial(product)),
    );
    sketch.text("", (machine.start + 1.5, NAMES + 1.2), &model.stations[0].name);

    let targets = model.cells().into_iter().map(|cell| cell.stock);
    for (((&(stock, backlog), class), target), index) in
        state.products.iter().zip(&model.classes).zip(targets).zip(0..)
    {
        let store = first + pitch * index as f64..first + pitch * (index + 1) as f64 - 0.4;
        let (middle, is_asked) = (
            (store.start + store.end) / 2.0,
            matches!(frame.event, Event::Met(product) | Event::Backlogged(product) if product == index),
        );
        let way = [
            (middle, MATERIAL - 1.3),
            (middle, INFORMATION),
            (0.4, INFORMATION),
            (0.4, MATERIAL - 0.3),
        ];
        sketch.arrow(if is_asked { "information live" } else { "information" }, &way[..]);
        sketch.rectangle(
            if target > 0 { "store" } else { "store empty" },
            store.clone(),
            MATERIAL,
            2.6,
            0.2,
        );
        sketch.pile("stocked", store.clone(), MATERIAL, stock);
        sketch.pile("order", store, MATERIAL, backlog);
        sketch.text("name", (middle, NAMES), &class.name);
        let (class, status) = match (backlog, pitch > 6.5) {
            (0, true) if target == 0 => ("", "to order".into()),
            (0, true) => ("", format!("{stock} of {target}")),
            (0, false) => ("", format!("{stock}/{target}")),
            (_, true) => ("alert", format!("{backlog} in backlog")),
            (_, false) => ("alert", format!("−{backlog}")),
        };
        sketch.text(class, (middle, NAMES + 1.2), &status);
    }
    sketch.text("start", (1.0, INFORMATION - 0.75), "each demand orders one more");
    sketch.finish(width, NAMES + 2.0)
}
