//! A lab under a moving slider: what follows each step, and what catches up when the slider rests.

use std::{sync::Arc, time::Duration};

use leptos::{
    prelude::*,
    task::{spawn_local, tick},
};
use queuelab_course::Scene;
use queuelab_web_ui::{background, delay::now_ms};

use crate::{deferred::deferred, live_lab::LiveLab};

impl LiveLab {
    /// For the cards that are not the lab's main picture. On a slow computer they follow a slider only when it rests.
    pub(crate) fn for_other_cards(self) -> Self {
        self.deferred_while(self.is_deferred.into())
    }

    pub(crate) fn deferred_while(self, is_deferred: Signal<bool>) -> Self {
        Self {
            scene: deferred(self.scene, is_deferred),
            pinned_path: deferred(self.pinned_path, is_deferred),
            pinned_meanwhile: deferred(self.pinned_meanwhile, is_deferred),
            playback: self.playback.deferred(is_deferred),
            ..self
        }
    }

    /// For a picture that needs only the floor's time. To find that anew would simulate the floor's jobs at each step.
    pub(crate) fn with_deferred_floor(self) -> Self {
        Self { playback: self.playback.deferred(self.is_deferred.into()), ..self }
    }

    /// The browser compiles a function at its first call, and the pace is learnt from a few steps.
    /// So some steps are made beforehand, and taken back before anything is painted.
    pub(crate) fn rehearse_steps(self) {
        let is_in_use = document().query_selector("input:focus").is_ok_and(|own| own.is_some());
        let definition = self.definition();
        let Some(slider) = definition.sliders.first().filter(|_| !is_in_use) else { return };
        let (scene, shown) =
            (self.state.read_untracked().scene.clone(), self.scene.get_untracked());
        let stop = slider.stop_of(shown.values[0]);
        let step = if stop + slider.step <= slider.max { slider.step } else { -slider.step };
        spawn_local(async move {
            for value in [stop + step, stop] {
                self.grab();
                self.step_to(0, value).ok();
                // Effects run as tasks, which come before the browser's next event.
                tick().await;
            }
            self.state.write_untracked().scene = scene;
            self.slid.notify();
            self.resting.cancel();
            self.is_sliding.set(false);
            self.catch_up();
        });
    }

    /// A finger takes some time to start moving. That time shows whether the exact method can follow it on this computer.
    pub(crate) fn press(self) {
        self.grab();
        let scene = self.scene.get_untracked();
        if let Ok(fresh) = self.definition().chosen(&scene.values, scene.layout, &scene.choices) {
            self.solved_for_step(fresh);
        }
    }

    /// A slider is about to move. The pictures get ready for that before its first step.
    fn grab(self) {
        self.settling.cancel();
        if !self.is_sliding.get_untracked() {
            self.is_sliding.set(true);
        }
        self.playback.set_held(true);
        if self.rest.read_value().is_none() {
            background::set_paused(true);
        }
        let defers = self.pace.read_value().defers_other_cards();
        if self.is_deferred.get_untracked() != defers {
            self.is_deferred.set(defers);
        }
        let rest = self.pace.read_value().rest();
        self.rest.set_value(Some(rest));
        self.resting.run_after(rest, move || self.catch_up());
    }

    /// One step of a slider that may go on moving.
    pub(crate) fn slide(self, slider: usize, value: f64) -> Result<(), String> {
        let start = now_ms();
        self.grab();
        self.step_to(slider, value)?;
        // After a pointer's move, a timer runs once the frame is painted.
        let record = move || {
            self.pace.try_update_value(|pace| pace.record_step(now_ms() - start));
        };
        set_timeout(record, Duration::ZERO);
        Ok(())
    }

    fn step_to(self, slider: usize, value: f64) -> Result<(), String> {
        let scene = self.definition().moved(&self.scene.read_untracked(), slider, value)?;
        self.state.write_untracked().scene = Some(Arc::new(self.solved_for_step(scene)));
        self.slid.notify();
        Ok(())
    }

    fn solved_for_step(self, scene: Scene) -> Scene {
        let scene = scene.without(self.pace.read_value().skipped_methods());
        let before_solving = now_ms();
        scene.shop().exact().ok();
        self.pace.write_value().record_solve(&scene, now_ms() - before_solving);
        scene
    }

    /// Replaces the scene of a moving slider by one that skips no method, and shows it in every card.
    fn catch_up(self) {
        let scene = self.scene.get_untracked();
        if scene.is_provisional()
            && let Ok(full) = self.definition().chosen(&scene.values, scene.layout, &scene.choices)
        {
            self.state.write().scene = Some(Arc::new(full));
        }
        self.rest.set_value(None);
        background::set_paused(false);
        self.is_deferred.set(false);
        self.playback.set_held(false);
    }

    pub(crate) fn toggle_pin(self) {
        self.catch_up();
        self.state.update(|state| {
            state.pinned = state.scene.clone().filter(|_| state.pinned.is_none());
        });
    }

    pub(crate) fn let_go(self) {
        if self.is_sliding.get_untracked() {
            self.settling.run(move || self.is_sliding.set(false));
        }
    }
}
