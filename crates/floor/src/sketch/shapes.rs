//! An SVG drawing whose lengths are in em.

use std::ops::Range;

use queuelab_chart::Point;
use queuelab_course::escaped;

/// From one token to the next.
pub(super) const PITCH: f64 = 1.15;
/// Browsers draw text of a size near 1 badly.
const UNITS: f64 = 12.0;

#[derive(Default)]
pub struct Sketch {
    /// Of the `svg` element.
    pub attributes: String,
    /// What each `g` element holds.
    pub groups: Vec<String>,
}

impl Sketch {
    pub(super) fn finish(self, width: f64, height: f64) -> Self {
        let (across, down) = (UNITS * width, UNITS * height);
        let attributes = format!(
            "class=\"sketch\" style=\"width:{width:.2}em;height:{height:.2}em\" viewBox=\"0 0 {across:.0} {down:.0}\""
        );
        Self { attributes, ..self }
    }

    /// Makes one group of all that `draw` adds. Those after it then keep their places, however many it adds.
    fn group(&mut self, draw: impl FnOnce(&mut Self)) {
        let mut group = Self::default();
        draw(&mut group);
        self.groups.push(group.groups.concat());
    }

    pub(super) fn rectangle(
        &mut self,
        class: &str,
        across: Range<f64>,
        middle: f64,
        height: f64,
        radius: f64,
    ) {
        let [x, y, width, height, radius] =
            [across.start, middle - height / 2.0, across.end - across.start, height, radius]
                .map(|length| UNITS * length);
        self.groups.push(format!(
            "<rect class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\" width=\"{:.1}\" height=\"{height:.1}\" rx=\"{radius:.1}\"/>",
            width.max(0.0)
        ));
    }

    pub(super) fn text(&mut self, class: &str, (x, y): Point, words: &str) {
        self.groups.push(format!(
            "<text class=\"{class}\" x=\"{:.1}\" y=\"{:.1}\">{}</text>",
            UNITS * x,
            UNITS * y,
            escaped(words)
        ));
    }

    fn line(&mut self, class: &str, points: &[Point]) {
        let points: Vec<String> =
            points.iter().map(|(x, y)| format!("{:.1},{:.1}", UNITS * x, UNITS * y)).collect();
        self.groups.push(format!("<polyline class=\"{class}\" points=\"{}\"/>", points.join(" ")));
    }

    /// Its last piece is level or upright.
    pub(super) fn arrow(&mut self, class: &str, points: &[Point]) {
        let [.., (from_x, from_y), (x, y)] = *points else { return };
        let [back_x, back_y] = [from_x - x, from_y - y]
            .map(|back| if back.abs() < 1e-9 { 0.0 } else { 0.4 * back.signum() });
        self.line(class, points);
        self.line(
            &format!("{class} head"),
            &[
                (x + back_x + 0.7 * back_y, y + back_y + 0.7 * back_x),
                (x, y),
                (x + back_x - 0.7 * back_y, y + back_y - 0.7 * back_x),
            ],
        );
    }

    /// A part is a square, a card is upright, and an order is round.
    pub(super) fn token(&mut self, class: &str, (x, y): Point) {
        let (half, height, radius) = match class.split(' ').next() {
            Some("ticket") => (0.36, 1.1, 0.1),
            Some("order") => (0.42, 0.84, 0.42),
            _ => (0.48, 0.96, 0.2),
        };
        self.rectangle(class, x - half..x + half, y, height, radius);
    }

    /// From the right, closer together if they are many.
    pub(super) fn pile(&mut self, class: &str, across: Range<f64>, middle: f64, count: u64) {
        let room = (across.end - across.start - PITCH - 0.3).max(0.0);
        let shown = count.min(1 + (room / 0.25) as u64);
        let pitch = PITCH.min(room / (shown.max(2) - 1) as f64);
        self.group(|pile| {
            for index in (0..shown).rev() {
                pile.token(class, (across.end - 0.15 - PITCH / 2.0 - pitch * index as f64, middle));
            }
        });
    }

    /// With the part that it works on.
    pub(super) fn machine(&mut self, across: Range<f64>, middle: f64, is_working: bool) {
        let centre = (across.start + across.end) / 2.0;
        self.group(|machine| {
            let class = if is_working { "working" } else { "starved" };
            machine.rectangle(class, across, middle, 2.6, 0.55);
            if is_working {
                machine.token("held", (centre, middle));
            }
        });
    }
}
