//! The floor's clock. It plays the first replication, one stretch of jobs at a time.

use std::sync::Arc;

use leptos::prelude::*;
use queuelab_course::{Lab, LabState, Scene};
use queuelab_study::{SamplePath, Traffic, sample_path};

use crate::{chart::cursor::Cursor, deferred::deferred};

const JOBS_A_STRETCH: u64 = 120;
/// Some way in, so that the first picture shows a shop at work.
const OPENING_POSITION: f64 = 0.3;
/// At normal speed, for a model that has one.
const SECONDS_A_HORIZON: f64 = 120.0;
/// A longer pause between frames means that the tab was hidden, and does not count.
const LONGEST_FRAME_SECONDS: f64 = 0.1;

#[derive(Clone, Copy)]
pub struct Playback {
    state: RwSignal<LabState>,
    /// In stretches, not in time, so that the same jobs stay on screen when a slider moves.
    position: RwSignal<f64>,
    pub path: Memo<Arc<SamplePath>>,
    pub time: Memo<f64>,
    /// The time of the latest event. What follows from it changes only when something happens.
    pub last_event: Memo<f64>,
    pub is_paused: Memo<bool>,
    pub speed: Memo<f64>,
    events: Memo<Vec<f64>>,
    is_in_sight: RwSignal<bool>,
    is_held: RwSignal<bool>,
}

impl Playback {
    pub(crate) fn new(
        lab: &Lab,
        state: RwSignal<LabState>,
        scene: Memo<Arc<Scene>>,
        seed: Memo<u64>,
    ) -> Self {
        let position = RwSignal::new(
            state.read_untracked().position.unwrap_or(OPENING_POSITION) % LabState::STRETCHES,
        );
        let stretch = Memo::new(move |_| position.get() as u64);
        let path = Memo::new(move |_| {
            let first = stretch.get() * JOBS_A_STRETCH + 1;
            Arc::new(sample_path(scene.read().model(), seed.get(), first..first + JOBS_A_STRETCH))
        });
        let time = Memo::new(move |_| {
            let times = path.read().times.clone();
            // A hair later, so that rounding never leaves the clock just short of the event it was set to.
            times.start + (position.get().fract() + 1e-10) * (times.end - times.start)
        });
        let events = Memo::new(move |_| path.read().event_times());
        let last_event = Memo::new(move |_| {
            let (events, now) = (events.read(), time.get());
            events[..events.partition_point(|&event| event <= now)].last().copied().unwrap_or(0.0)
        });
        let prefers_stillness =
            window().match_media("(prefers-reduced-motion: reduce)").ok().flatten();
        if prefers_stillness.is_some_and(|query| query.matches()) {
            state.write_untracked().is_paused = true;
        }
        let (is_paused, speed) =
            (Memo::new(move |_| state.read().is_paused), Memo::new(move |_| state.read().speed));
        let playback = Self {
            state,
            position,
            path,
            time,
            last_event,
            is_paused,
            speed,
            events,
            is_in_sight: RwSignal::new(true),
            is_held: RwSignal::new(false),
        };

        let linked = Memo::new(move |_| state.read().position);
        Effect::watch(
            move || linked.get(),
            move |linked, _, _| linked.map(|at| position.set(at % LabState::STRETCHES)),
            false,
        );
        // At normal speed the bottleneck lets a job through about every second.
        let model = lab.start().model();
        let longest = model.stations.iter().map(|station| station.service.mean).fold(0.0, f64::max);
        let slowest =
            Some(1.0 / Traffic::of(model).capacity()).filter(|&gap| gap > 0.0).unwrap_or(longest);
        let time_a_second = model.horizon.is_none().then_some(slowest / 1.2);
        // A floor that stands still asks for no frames.
        let is_animated = StoredValue::new(false);
        Effect::new(move || {
            if playback.is_running() && !is_animated.get_value() {
                is_animated.set_value(true);
                playback.animate(is_animated, time_a_second, js_sys::Date::now());
            }
        });
        playback
    }

    pub(crate) fn deferred(self, is_deferred: Signal<bool>) -> Self {
        Self {
            path: deferred(self.path, is_deferred),
            time: deferred(self.time, is_deferred),
            last_event: deferred(self.last_event, is_deferred),
            ..self
        }
    }

    fn is_running(self) -> bool {
        !self.is_paused.get() && self.is_in_sight.get() && !self.is_held.get()
    }

    fn animate(self, is_animated: StoredValue<bool>, time_a_second: Option<f64>, last_frame: f64) {
        request_animation_frame(move || {
            if self.position.is_disposed() || !untrack(|| self.is_running()) {
                is_animated.try_set_value(false);
                return;
            }
            let now = js_sys::Date::now();
            let seconds = ((now - last_frame) / 1000.0).clamp(0.0, LONGEST_FRAME_SECONDS);
            let times = self.path.read_untracked().times.clone();
            let pace = time_a_second
                .map_or(1.0 / SECONDS_A_HORIZON, |time| time / (times.end - times.start));
            let step = seconds * pace * self.speed.get_untracked();
            // However fast jobs arrive, a stretch stays for two seconds.
            self.go_to(self.position.get_untracked() + step.min(seconds / 2.0));
            self.animate(is_animated, time_a_second, now);
        });
    }

    pub(crate) fn set_in_sight(self, is_in_sight: bool) {
        self.is_in_sight.try_set(is_in_sight);
    }

    /// For a chart over time.
    pub(crate) fn cursor(self) -> Cursor {
        Cursor { at: self.time.into(), seek: Callback::new(move |time| self.seek(time)) }
    }

    /// The clock stops under a moving slider. The picture then changes for one reason
    /// only, and no frame of the animation delays the slider's.
    pub(crate) fn set_held(self, is_held: bool) {
        if self.is_held.get_untracked() != is_held {
            self.is_held.set(is_held);
        }
    }

    /// After the last stretch, or the last job, it begins again.
    fn go_to(self, position: f64) {
        let path = self.path.get_untracked();
        let leaves_stretch = position.floor() > self.position.get_untracked().floor();
        let is_over = position >= LabState::STRETCHES || (leaves_stretch && !path.goes_on());
        self.position.set(if is_over { 0.0 } else { position });
    }

    pub(crate) fn set_paused(self, is_paused: bool) {
        let position = Some(self.position.get_untracked());
        self.state.update(|state| (state.is_paused, state.position) = (is_paused, position));
    }

    /// To a time in the stretch on screen.
    pub(crate) fn seek(self, time: f64) {
        let times = self.path.read_untracked().times.clone();
        let share = (time - times.start) / (times.end - times.start);
        self.go_to(
            self.position.get_untracked().floor()
                + if share.is_nan() { 1.0 } else { share.clamp(0.0, 1.0) },
        );
        self.set_paused(self.is_paused.get_untracked());
    }

    /// Pauses at the next event, or at the next arrival.
    pub(crate) fn step(self, by_arrival: bool) {
        let (now, path) = (self.time.get_untracked(), self.path.get_untracked());
        let times = if by_arrival {
            path.arrivals.iter().map(|arrival| arrival.0).collect()
        } else {
            self.events.get_untracked()
        };
        self.seek(times.into_iter().find(|&time| time > now).unwrap_or(f64::INFINITY));
        self.set_paused(true);
    }

    pub(crate) fn set_speed(self, speed: f64) {
        self.state.write().speed = speed;
    }

    /// Exact where the floor stands still, and short where it moves on anyway.
    pub fn position_for_link(self) -> f64 {
        let position = self.position.get_untracked();
        if self.is_paused.get_untracked() { position } else { (position * 1000.0).floor() / 1000.0 }
    }

    /// How many jobs have arrived.
    pub(crate) fn arrived(self) -> u64 {
        let now = self.last_event.get();
        self.path.read().arrivals.partition_point(|&(time, _)| time <= now) as u64
    }
}
