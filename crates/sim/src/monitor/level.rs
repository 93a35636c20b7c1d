/// A number that holds from one change to the next, and the area under it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Level {
    value: f64,
    since: f64,
    area: f64,
}

impl Level {
    pub(crate) fn new(value: f64, since: f64) -> Self {
        Self { value, since, area: 0.0 }
    }

    pub(crate) fn value(&self) -> f64 {
        self.value
    }

    /// `now` must lie in the measured time.
    pub(crate) fn set(&mut self, value: f64, now: f64) {
        *self = Self { value, since: now, area: self.area(now) };
    }

    pub(crate) fn restart(&mut self, now: f64) {
        *self = Self::new(self.value, now);
    }

    pub(crate) fn area(&self, until: f64) -> f64 {
        if until > self.since { self.area + self.value * (until - self.since) } else { self.area }
    }
}
