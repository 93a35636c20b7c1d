//! The tasks in a row, and the two workers at theirs.

use queuelab_model::Model;
use queuelab_study::{CrewFrame, Frame};

use super::shapes::Sketch;

const WORKERS: f64 = 1.1;
const MATERIAL: f64 = 3.7;
const NAMES: f64 = 5.8;

pub(super) fn draw(model: &Model, frame: &Frame, state: &CrewFrame, width: f64) -> Sketch {
    let (mut sketch, outlet) = (Sketch::default(), if width > 40.0 { 5.5 } else { 1.0 });
    let pitch = (width - outlet) / model.stations.len() as f64;
    let workbench = (0.3 * pitch).clamp(2.2, 4.5);
    let bench_of =
        |task: usize| pitch * (task + 1) as f64 - workbench - 0.3..pitch * (task + 1) as f64 - 0.3;
    sketch.arrow("material", &[(0.0, MATERIAL), (width - 0.2, MATERIAL)]);
    for (task, station) in model.stations.iter().enumerate() {
        let (place, waiting) = (bench_of(task), u64::from(state.waiting[task]));
        let queue = pitch * task as f64 + 0.5..place.start - 0.2;
        if task > 0 || waiting > 0 {
            sketch.rectangle("area", queue.clone(), MATERIAL, 1.7, 0.0);
            sketch.pile("part", queue.clone(), MATERIAL, waiting);
        }
        let status = if task == 0 { "stock".into() } else { format!("{waiting} waiting") };
        sketch.text(
            "",
            ((queue.start + queue.end) / 2.0, NAMES),
            if pitch > 9.0 { &status } else { "" },
        );
        sketch.text("name", (place.start + workbench / 2.0, NAMES), &station.name);
        sketch.machine(place, MATERIAL, state.tasks.contains(&Some(task as u8)));
    }
    for (task, worker) in state.tasks.iter().zip(0..) {
        // One who waits stands at an end of the line.
        let middle = task.map_or(if worker == 0 { 1.0 } else { width - 1.0 }, |task| {
            bench_of(task.into()).start + workbench / 2.0
        });
        sketch.rectangle(
            if task.is_some() { "worker" } else { "starved" },
            middle - 0.9..middle + 0.9,
            WORKERS,
            1.8,
            0.9,
        );
        sketch.text(
            if task.is_some() { "number" } else { "name" },
            (middle, WORKERS),
            &(worker + 1).to_string(),
        );
        if task.is_none() && pitch > 9.0 {
            sketch.text(
                ["start", "finish"][worker],
                (middle + [1.3, -1.3][worker], WORKERS),
                "waits",
            );
        }
    }
    if outlet > 2.0 {
        sketch.text("finish", (width, MATERIAL + 1.0), &format!("{} done", frame.finished));
    }
    sketch.finish(width, NAMES + 0.8)
}
