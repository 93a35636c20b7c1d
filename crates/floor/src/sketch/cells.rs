//! Cells in series: parts go right along the bottom, and orders go left along the top.

use queuelab_model::Model;
use queuelab_study::{Event, Frame, StoresFrame};

use super::shapes::Sketch;

const INFORMATION: f64 = 2.1;
const MATERIAL: f64 = 5.6;
const NAMES: f64 = 7.7;
const HEIGHT: f64 = 8.5;

pub(super) fn draw(model: &Model, frame: &Frame, state: &StoresFrame, width: f64) -> Sketch {
    let (mut sketch, count) = (Sketch::default(), state.cells.len() as f64);
    let outlet = if width > 40.0 { 5.5 } else { 1.2 };
    let width = width.max(6.5 * count + outlet + 1.0);
    let pitch = (width - outlet - 1.0) / count;
    let (is_roomy, forecast) =
        (pitch > 15.0, model.stores.as_ref().and_then(|stores| stores.forecast));
    let said =
        |jobs: u64, what: &str| if is_roomy { format!("{jobs} {what}") } else { jobs.to_string() };
    let has_demand = matches!(frame.event, Event::Met(_) | Event::Backlogged(_) | Event::Lost);
    let is_planned = forecast.is_some_and(|forecast| forecast.lead_time > 0.0);

    sketch.arrow("material", &[(0.0, MATERIAL), (width - 0.2, MATERIAL)]);
    for ((cell, station), index) in state.cells.iter().zip(&model.stations).zip(0..) {
        let (left, machine_width) = (1.0 + pitch * f64::from(index), (0.2 * pitch).clamp(1.8, 3.6));
        let (gap, rest) = (0.05 * pitch.min(20.0), pitch - machine_width);
        let queue = left..left + 0.5 * rest - gap;
        let machine = queue.end + 0.2..queue.end + 0.2 + machine_width;
        let store = machine.end + gap..left + pitch - gap;
        let [queue_middle, machine_middle, store_middle] =
            [&queue, &machine, &store].map(|range| (range.start + range.end) / 2.0);
        sketch.rectangle("area", queue.clone(), MATERIAL, 1.7, 0.0);
        sketch.pile("part", queue, MATERIAL, cell.wip.saturating_sub(1));
        sketch.machine(machine, MATERIAL, cell.wip > 0);
        sketch.rectangle("store", store.clone(), MATERIAL, 2.6, 0.2);
        sketch.pile("stocked", store.clone(), MATERIAL, cell.stock);
        sketch.pile("order", store.clone(), MATERIAL, cell.orders);
        sketch.text(
            "",
            (queue_middle, NAMES),
            &if is_roomy { said(cell.wip.saturating_sub(1), "waiting") } else { String::new() },
        );
        sketch.text("", (machine_middle, NAMES), &station.name);
        match (cell.orders, index + 1 == state.cells.len() as u32) {
            (0, _) => sketch.text("", (store_middle, NAMES), &said(cell.stock, "in stock")),
            (orders, is_last) => sketch.text(
                "alert",
                (store_middle, NAMES),
                &format!(
                    "{}{}",
                    if is_roomy { "" } else { "−" },
                    said(orders, if is_last { "in backlog" } else { "owed" })
                ),
            ),
        }

        // An order goes up from its store, takes a card, and comes down at the store before.
        let (class, before) = (
            if cell.has_ordered { "information live" } else { "information" },
            if index == 0 { 0.4 } else { left - gap - 0.6 },
        );
        let start = store.start + 0.6;
        let way = [
            (start, MATERIAL - 1.3),
            (start, INFORMATION),
            (before, INFORMATION),
            (before, MATERIAL - if index == 0 { 0.3 } else { 1.4 }),
        ];
        if is_planned {
            sketch.arrow(class, &way[1..]);
            continue;
        }
        sketch.arrow(class, &way);
        let board = (left + 0.3).max(machine_middle - 6.0)..start - 0.6;
        let caption = ((board.start + board.end) / 2.0, INFORMATION - 1.45);
        let Some(free) = cell.free_cards else {
            sketch.text(
                "",
                (caption.0, INFORMATION - 0.8),
                if is_roomy { "no limit on cards" } else { "∞" },
            );
            continue;
        };
        sketch.rectangle("board", board.clone(), INFORMATION, 1.6, 0.2);
        sketch.pile("ticket", board.clone(), INFORMATION, free);
        sketch.pile("order", board, INFORMATION, cell.waiting_for_card);
        match (cell.waiting_for_card, free) {
            (0, 1) => sketch.text("", caption, &said(1, "free card")),
            (0, free) => sketch.text("", caption, &said(free, "free cards")),
            (orders, _) => sketch.text(
                "alert",
                caption,
                &if is_roomy {
                    format!("{orders} waiting for a card")
                } else {
                    format!("−{orders}")
                },
            ),
        }
    }

    let (door, class) = (
        width - outlet - 0.05 * pitch.min(20.0) - 0.6,
        if has_demand { "information live" } else { "information" },
    );
    match forecast.filter(|_| is_planned) {
        Some(forecast) => {
            // An announcement travels from the release, on the left, to the day on which it is due.
            let (start, end) = (1.2, door);
            sketch.arrow(class, &[(start, INFORMATION), (end, INFORMATION), (end, MATERIAL - 1.4)]);
            for &(due, is_true) in &state.announcements {
                let along = 1.0 - ((due - frame.time) / forecast.lead_time).clamp(0.0, 1.0);
                sketch.token(
                    if is_true { "ticket" } else { "ticket false" },
                    (start + along * (end - start), INFORMATION),
                );
            }
            sketch.text(
                "start",
                (0.0, INFORMATION - 1.45),
                if forecast.accuracy < 1.0 {
                    "announced (hollow ones are false)"
                } else {
                    "announced"
                },
            );
            sketch.text("", (end, INFORMATION - 1.45), "due");
        }
        None => {
            sketch
                .arrow(class, &[(width, INFORMATION), (door, INFORMATION), (door, MATERIAL - 1.4)]);
            sketch.text(
                "finish",
                (width, INFORMATION - 0.8),
                &if state.lost > 0 { format!("{} lost", state.lost) } else { "demand".into() },
            );
        }
    }
    if outlet > 2.0 {
        sketch.text("finish", (width, MATERIAL + 1.0), &format!("{} sent", frame.finished));
    }
    sketch.finish(width, HEIGHT)
}
