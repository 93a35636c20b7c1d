//! What the floor and its views show, checked event by event in the labs of the course.

mod jobs;
mod layout;
mod views;

use std::sync::Arc;

use queuelab_course::{AssignedLesson, LabState, Scene};
use queuelab_study::{SamplePath, sample_path};

/// The lab of a lesson at the setting of a link.
fn scene(stem: &str, query: &str) -> Arc<Scene> {
    let lesson = AssignedLesson::new(stem, None).read().unwrap();
    let state = match query {
        "" => LabState::start(&lesson),
        query => LabState::from_query(&lesson, query).unwrap(),
    };
    state.scene.unwrap()
}

/// The first three stretches of 120 jobs, as the floor plays them.
fn stretches(scene: &Scene) -> [SamplePath; 3] {
    [1, 121, 241].map(|first| sample_path(scene.model(), 1, first..first + 120))
}

/// When something happens within a stretch.
fn events(path: &SamplePath) -> Vec<f64> {
    let mut times = path.event_times();
    times.retain(|time| path.times.contains(time));
    assert!(times.len() >= 100);
    times
}
