//! The game on screen, as signals, and its clock.

use std::{sync::Arc, time::Duration};

use leptos::{ev, prelude::*};
use queuelab_course::GameExercise;
use queuelab_game::{Game, Play, Snapshot};
use queuelab_state::GameInProgress;
use queuelab_web_learn::Course;
use queuelab_web_ui::{controls::confirmed, delay::Delay, storage::storage};

/// While the game runs, the floor is shown at these times of each day.
const TIMES_OF_DAY: [f64; 3] = [0.25, 0.5, 0.75];
const BETWEEN_PICTURES: Duration = Duration::from_millis(110);

/// A decision that waits for her confirmation. Each lever has at most one.
pub(crate) struct Proposal {
    pub lever: usize,
    /// The error says why the typed value is none.
    pub value: Result<i32, String>,
}

#[derive(Clone, Copy)]
pub(crate) struct LiveGame {
    pub course: Course,
    pub stem: StoredValue<String>,
    pub exercise: StoredValue<Arc<GameExercise>>,
    pub state: RwSignal<GameInProgress, LocalStorage>,
    pub is_over: Memo<bool>,
    pub is_running: RwSignal<bool>,
    pub proposals: RwSignal<Vec<Proposal>>,
    /// While a day passes: the floor as it is now, last, and as it will be.
    pub floors: RwSignal<Vec<Snapshot>>,
    clock: Delay,
}

impl LiveGame {
    pub(crate) fn open(course: Course, stem: &str, exercise: Arc<GameExercise>) -> Self {
        let opened = course.as_student(stem, |identity| {
            GameInProgress::open(storage(), exercise.clone(), identity, stem)
        });
        let state = RwSignal::new_local(opened);
        let game = Self {
            course,
            stem: StoredValue::new(stem.into()),
            exercise: StoredValue::new(exercise),
            state,
            is_over: Memo::new(move |_| state.read().play().is_over()),
            is_running: RwSignal::new(false),
            proposals: RwSignal::default(),
            floors: RwSignal::default(),
            clock: Delay::new(BETWEEN_PICTURES),
        };
        let other_tabs = window_event_listener(ev::storage, move |_| {
            if state.read_untracked().is_outdated() {
                game.stop();
                state.write().synchronize();
            }
        });
        on_cleanup(move || other_tabs.remove());
        Effect::watch(move || state.track(), move |_, _, _| game.record_result(), true);
        game
    }

    pub(crate) fn rules(self) -> Arc<Game> {
        self.exercise.read_value().rules.clone()
    }

    pub(crate) fn read<T>(self, read: impl FnOnce(&Play) -> T) -> T {
        read(self.state.read().play())
    }

    pub(crate) fn advance(self, days: u32) {
        if self.may_go_on() {
            self.stop();
            self.pass(days);
        }
    }

    pub(crate) fn run(self) {
        if self.may_go_on() {
            self.is_running.set(true);
            self.tick();
        }
    }

    /// `None` withdraws the lever's proposal.
    pub(crate) fn propose(self, lever: usize, value: Option<Result<i32, String>>) {
        let mut proposals = self.proposals.write();
        proposals.retain(|own| own.lever != lever);
        proposals.extend(value.map(|value| Proposal { lever, value }));
    }

    /// The proposals that could be carried out, in words.
    pub(crate) fn unconfirmed(self) -> Vec<String> {
        let describe = |proposal: &Proposal| {
            let (decision, _) = self.offer(proposal.lever, *proposal.value.as_ref().ok()?).ok()?;
            Some(decision)
        };
        self.proposals.read().iter().filter_map(describe).collect()
    }

    /// A decision in words, and its terms. The error says why it is refused.
    pub(crate) fn offer(self, lever: usize, value: i32) -> Result<(String, String), String> {
        self.read(|play| {
            let terms = play.quote(lever, value)?.terms;
            Ok((play.game().levers[lever].describe(value, &play.game().model), terms))
        })
    }

    /// A new player takes "Buy" for the purchase, and would lose weeks before she notices.
    fn may_go_on(self) -> bool {
        let decisions = untrack(|| self.unconfirmed()).join("” and “");
        if decisions.is_empty() {
            return true;
        }
        let gives_up = confirmed(&format!("You have not confirmed “{decisions}”. Go on anyway?"));
        if gives_up {
            self.proposals.write().clear();
        }
        gives_up
    }

    /// She has seen a part of the day that is under way, so that day ends first.
    pub(crate) fn pause(self) {
        let is_within_day = !self.floors.read_untracked().is_empty();
        self.stop();
        if is_within_day {
            self.pass(1);
        }
    }

    pub(crate) fn start_again(self, seed: u64) {
        self.stop();
        self.proposals.write().clear();
        self.state.write().start_again(seed);
    }

    fn stop(self) {
        self.clock.cancel();
        self.is_running.set(false);
        self.floors.set(Vec::new());
    }

    fn pass(self, days: u32) {
        self.state.write().change(|play| play.advance_to(play.day() + days));
    }

    fn tick(self) {
        if document().hidden() || self.state.read_untracked().play().is_over() {
            return self.pause();
        }
        if self.floors.write().pop().is_none() {
            let mut floors =
                self.state.read_untracked().play().floor_during_next_day(&TIMES_OF_DAY);
            floors.reverse();
            self.floors.set(floors);
        } else if self.floors.read_untracked().is_empty() {
            let headline = || self.state.read_untracked().play().headline();
            let before = headline();
            self.pass(1);
            // She should have time to read it.
            if headline().is_some_and(|now| Some(now) != before) {
                return self.stop();
            }
        }
        self.clock.run(move || self.tick());
    }

    fn record_result(self) {
        let (stem, id) = (self.stem.get_value(), self.rules().id.clone());
        let earlier = self.course.efforts(&stem, &id).remove(&0).unwrap_or_default();
        let result = self.course.as_student(&stem, |identity| {
            self.state.read_untracked().result(identity, &stem, &earlier)
        });
        if let Some((variant, effort)) = result {
            self.course.add(&stem, &id, variant, effort);
        }
    }
}
