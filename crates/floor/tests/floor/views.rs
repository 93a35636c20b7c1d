use queuelab_floor::{
    MachineState,
    lindley::latest_rows,
    little::{Area, Spell, entries},
    snapshot::Snapshot,
    state_diagram::{shown_states, state_at},
};
use queuelab_study::SamplePath;

use crate::{events, scene, stretches};

#[test]
fn the_rows_are_lindleys_recursion_as_printed() {
    let number =
        |text: &String| text.replace('−', "-").replace([' ', '='], "").parse::<f64>().unwrap();
    let mut last = None;
    for path in stretches(&scene("why-queues-form", "")) {
        for job in path.jobs.clone() {
            let rows = latest_rows(&path, 0, path.arrival(job).unwrap().0, 5);
            assert_eq!(rows.len() as u64, job.min(5));
            let row = rows.last().unwrap();
            assert_eq!(row.job, job);
            if let Some(wait_before) = last {
                let [last_wait, work, gap, sum] = row.terms.each_ref().map(number);
                assert_eq!(last_wait, wait_before, "job {job}");
                // Each of the four is rounded to two decimals.
                assert!((last_wait + work + gap - sum).abs() < 0.021, "job {job}");
                assert_eq!(number(&row.wait), sum.max(0.0), "job {job}");
            }
            last = Some(number(&row.wait));
        }
    }
}

#[test]
fn the_state_of_two_machines_is_the_one_on_the_floor() {
    let scene = scene("two-machines-and-a-buffer", "");
    let mut is_seen = [false; 5];
    for path in stretches(&scene) {
        for now in events(&path) {
            let stations = Snapshot::at(scene.model(), &path, now).stations;
            let on_floor = stations[1].waiting[0].len()
                + usize::from(stations[1].state() == MachineState::Working)
                + usize::from(stations[0].state() == MachineState::Blocked);
            assert_eq!(state_at(&path, now, true), on_floor, "at {now}");
            is_seen[on_floor] = true;
        }
    }
    assert_eq!(is_seen, [true; 5]);
}

#[test]
fn the_state_of_one_queue_is_the_number_of_jobs_on_the_floor() {
    for query in ["rate=1.2&buffer=inf", "rate=3&buffer=13", "rate=0.5&buffer=13"] {
        let scene = scene("mm1", query);
        for path in stretches(&scene) {
            for now in events(&path) {
                let station = &Snapshot::at(scene.model(), &path, now).stations[0];
                assert_eq!(
                    state_at(&path, now, false),
                    station.waiting[0].len() + station.held.len(),
                    "{query} at {now}"
                );
            }
        }
    }
}

#[test]
fn the_state_diagram_keeps_the_marker_in_sight_however_long_the_queue() {
    for top in (1..40).map(Some).chain([None]) {
        for (room, now) in
            (0..20).flat_map(|room| (0..=top.unwrap_or(200)).map(move |now| (room, now)))
        {
            let states = shown_states(top, room, now);
            assert!(
                states.contains(&Some(now)) && states.len() <= room.max(5),
                "{states:?} for {now} of {top:?}"
            );
        }
    }
}

#[test]
fn the_area_reads_the_same_both_ways() {
    for query in ["", "rate=1.2&buffer=3", "arrival_scv=4&service_scv=4"] {
        let path = SamplePath::new(scene("little-and-pasta", query).model(), 1, 1..1500);
        let entries = entries(&path);
        for &now in entries[..800].iter().step_by(20) {
            let spell = Spell::at(&path, &entries, now);
            assert!(spell.times.contains(&now));
            let Area { area, wip, duration, count, flow_time } = spell.area(&path).unwrap();
            for product in [wip * duration, count as f64 * flow_time] {
                assert!((product / area - 1.0).abs() < 1e-9, "{query} at {now}");
            }
        }
    }
}

#[test]
fn a_shop_that_does_not_empty_has_no_area() {
    let path = SamplePath::new(scene("little-and-pasta", "rate=1.5").model(), 1, 1..600);
    let entries = entries(&path);
    assert!(Spell::at(&path, &entries, entries[300]).area(&path).is_none());
}
