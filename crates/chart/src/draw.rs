//! Lays a figure out as shapes.

use std::ops::Range;

use crate::{
    Anchor, Color, Drawing, Figure, Ink, Mark, Point, Shape, Size, Ticks,
    clip::{clip_line, clip_span},
    labels::Labeller,
    thin::thinned,
};

/// In ems: what the title of the x-axis leaves free at its right.
const CORNER_FOR_BUTTONS: f64 = 5.0;

impl Figure {
    /// Empty if there is no room to draw in.
    pub fn draw(&self, size: Size) -> Drawing {
        let Size { width, height, font } = size;
        let title_width = Labeller::new(font, Default::default()).width(&self.x.title);
        let below_plot = match title_width {
            0.0 => 1.6,
            // The buttons then get a line of their own.
            _ if title_width > width - (CORNER_FOR_BUTTONS + 1.0) * font => 4.1,
            _ => 2.9,
        };
        let top = if self.y.title.is_empty() { 0.5 } else { 2.0 } * font;
        let bottom = height - below_plot * font;
        let y_ticks = self.y.labelled_ticks(match self.y.ticks {
            Ticks::Lanes(_) => (bottom - top) / (0.9 * font),
            _ => ((bottom - top) / (1.4 * font)).min(5.0),
        });
        let longest = y_ticks.iter().map(|(_, label)| label.chars().count()).fold(3, usize::max);
        let left = ((0.6 * longest as f64 + 0.7) * font).min(width / 3.0);
        let plot = [left..width - font, top..bottom];
        if !plot.iter().all(|range| range.end - range.start > font && font > 0.0) {
            return Drawing::default();
        }

        let labeller = Labeller::new(font, plot.clone());
        let mut painter =
            Painter { figure: self, shapes: Vec::new(), font, plot: plot.clone(), labeller };
        painter.paint(&y_ticks);
        Drawing { size, shapes: painter.shapes, plot }
    }
}

struct Painter<'a> {
    figure: &'a Figure,
    shapes: Vec<Shape>,
    font: f64,
    plot: [Range<f64>; 2],
    labeller: Labeller,
}

impl Painter<'_> {
    fn paint(&mut self, y_ticks: &[(f64, String)]) {
        let (regions, marks): (Vec<_>, Vec<_>) =
            self.figure.marks.iter().partition(|mark| matches!(mark, Mark::Region { .. }));
        regions.chunks(1).for_each(|region| self.marks(region));
        self.axes(y_ticks);
        let is_span = |mark: &Mark| matches!(mark, Mark::Span { .. });
        for run in marks.chunk_by(|a, b| is_span(a) && is_span(b)) {
            self.marks(run);
        }
        // Last, so that each keeps clear of everything else.
        marks.into_iter().for_each(|mark| self.label(mark));
    }

    fn axes(&mut self, y_ticks: &[(f64, String)]) {
        let Figure { x, y, .. } = self.figure;
        let [across, down] = self.plot.clone();
        let font = self.font;
        let height = |value: f64| scaled(value, &y.range, down.end..down.start);
        // Lines first, so that each axis's labels follow one another and share an element.
        for &(value, _) in y_ticks.iter().filter(|_| !matches!(y.ticks, Ticks::Lanes(_))) {
            self.stroke(
                &[across.start, across.end].map(|end| (end, height(value))),
                Color::RULE,
                1.0,
            );
        }
        for (value, label) in y_ticks {
            self.text(
                label,
                (across.start - 0.6 * font, height(*value)),
                Anchor::Right,
                Color::SOFT_TEXT,
            );
        }
        let digits = x.labelled_ticks(8.0).iter().map(|(_, label)| label.len()).fold(3, usize::max);
        let space = if matches!(x.ticks, Ticks::Lanes(_)) { 0.0 } else { 1.8 };
        let x_ticks =
            x.labelled_ticks((across.end - across.start) / ((digits as f64 * 0.6 + space) * font));
        let position = |value: f64| scaled(value, &x.range, across.clone());
        for &(value, _) in &x_ticks {
            self.stroke(
                &[down.end, down.end + 3.0].map(|end| (position(value), end)),
                Color::SOFT_TEXT,
                0.6,
            );
        }
        for (value, label) in &x_ticks {
            self.text(label, (position(*value), down.end + font), Anchor::Centre, Color::SOFT_TEXT);
        }
        self.text(&y.title, (0.0, 0.7 * font), Anchor::Left, Color::SOFT_TEXT);
        let half = self.labeller.width(&x.title) / 2.0;
        let middle = (across.start + across.end) / 2.0;
        let middle = middle.min(across.end - CORNER_FOR_BUTTONS * font - half).max(half);
        self.text(&x.title, (middle, down.end + 2.2 * font), Anchor::Centre, Color::SOFT_TEXT);
    }

    /// One mark, or a run of spans.
    fn marks(&mut self, run: &[&Mark]) {
        let (y, font) = (self.figure.y.range(), self.font);
        match run[0] {
            Mark::Line { points, ink, .. } => {
                for piece in self.pieces(points) {
                    self.labeller.take_line(&piece);
                    self.stroke(&piece, ink.color(), font * ink.line_width());
                }
            }
            Mark::Bars { bars, width, ink } => {
                self.columns(
                    bars.iter().map(|&(middle, height)| {
                        (middle - width / 2.0..middle + width / 2.0, height)
                    }),
                    *ink,
                );
            }
            Mark::Steps { points, ink } => {
                self.columns(points.windows(2).map(|pair| (pair[0].0..pair[1].0, pair[0].1)), *ink);
            }
            Mark::Dots { dots, .. } => {
                let color = Ink::Simulation.color();
                for &((at, value), half_width) in dots {
                    for interval in
                        self.pieces(&[(at, value - half_width), (at, value + half_width)])
                    {
                        self.stroke(&interval, color, font / 7.0);
                    }
                    if let Some(centre) = self.inside((at, value)) {
                        self.labeller
                            .take_line(&[-0.4, 0.4].map(|side| (centre.0, centre.1 + side * font)));
                        for (radius, color) in [(0.36, Color::CARD), (0.28, color)] {
                            self.shapes.push(Shape::Dot { centre, radius: radius * font, color });
                        }
                    }
                }
            }
            Mark::Area { points, ink } => {
                let feet =
                    points.last().into_iter().chain(points.first()).map(|&(at, _)| (at, 0.0));
                self.shade(points.iter().copied().chain(feet), ink.color());
            }
            Mark::Band { dots, .. } => {
                let edge = |side: f64| {
                    dots.iter().map(move |&((at, value), reach)| (at, value + side * reach))
                };
                self.shade(edge(1.0).chain(edge(-1.0).rev()), Color::BAND);
                for piece in self.pieces(&edge(0.0).collect::<Vec<_>>()) {
                    self.labeller.take_line(&piece);
                    self.stroke(&piece, Ink::Simulation.color(), font * 0.1);
                }
            }
            Mark::Sticks { sticks, ink, .. } => {
                let width = font * if *ink == Ink::Blocked { 0.2 } else { 0.11 };
                for &((at, middle), reach) in sticks {
                    for stick in self.pieces(&[(at, middle - reach), (at, middle + reach)]) {
                        self.labeller.take_line(&stick);
                        self.stroke(&stick, ink.color(), width);
                    }
                }
            }
            Mark::Span { .. } => self.spans(run),
            Mark::Here { x: at, label } => {
                let Some(foot) = self.inside((*at, y.start)) else { return };
                let head = (foot.0, self.plot[1].start + 1.5 * font);
                self.stroke(&[foot, head], Color::TEXT, 1.0);
                self.labeller.take_line(&[foot, head]);
                let half = self.labeller.width(label) / 2.0;
                let centre = (
                    head.0.max(self.plot[0].start + half).min(self.plot[0].end - half),
                    head.1 - 0.7 * font,
                );
                self.labeller.take_text(label, centre);
                self.text(label, centre, Anchor::Centre, Color::TEXT);
            }
            Mark::Region { x: span, label } => {
                let Some([left, right]) = self.corners(span, y) else { return };
                let outline = vec![left, (left.0, right.1), right, (right.0, left.1)];
                self.shapes.push(Shape::Area { outline, color: Color::SHADE });
                let centre = ((left.0 + right.0) / 2.0, left.1 - 0.9 * font);
                if self.labeller.width(label) < right.0 - left.0 {
                    self.labeller.take_text(label, centre);
                    self.text(label, centre, Anchor::Centre, Color::SOFT_TEXT);
                }
            }
            Mark::Crosses { x: places } => {
                for &place in places {
                    let Some((at, foot)) = self.inside((place, y.start)) else { continue };
                    let middle = foot - font / 3.0;
                    let reach = font / 4.5;
                    for rise in [reach, -reach] {
                        let ends = [(at - reach, middle - rise), (at + reach, middle + rise)];
                        self.stroke(&ends, Color::BLOCKED, 1.4);
                    }
                }
            }
        }
    }

    fn label(&mut self, mark: &Mark) {
        let (text, line, ink, favourite) = match mark {
            Mark::Line { points, ink, label } => {
                let favourite = if *ink == Ink::Exact { 0.85 } else { 0.5 };
                (label, self.pieces(points).pop().unwrap_or_default(), *ink, favourite)
            }
            Mark::Dots { dots, label } | Mark::Band { dots, label } => (
                label,
                dots.iter().filter_map(|dot| self.inside(dot.0)).collect(),
                Ink::Simulation,
                0.2,
            ),
            _ => return,
        };
        // Only its place tells to which of several grey lines a label belongs.
        let clearance = if ink == Ink::Reference { 0.75 * self.font } else { 0.0 };
        if !text.is_empty()
            && let Some(centre) = self.labeller.place(text, &line, favourite, clearance)
        {
            self.text(text, centre, Anchor::Centre, ink.color());
        }
    }

    fn shade(&mut self, outline: impl Iterator<Item = Point>, color: Color) {
        let outline = outline.filter(|(at, value)| at.is_finite() && value.is_finite());
        let outline: Vec<Point> =
            outline.map(|point| self.pixel(self.nearest_inside(point))).collect();
        self.shapes.push(Shape::Area { outline: thinned(&outline), color });
    }

    /// One polygon for each ink of each lane, in the order in which they first come.
    fn spans(&mut self, spans: &[&Mark]) {
        let (mut outlines, mut labels) = (Vec::<((f64, Ink), Vec<Point>)>::new(), Vec::new());
        for span in spans {
            let &&Mark::Span { ref x, lane, ink, ref label } = span else { continue };
            let Some([left, right]) = self.corners(x, lane - 0.36..lane + 0.36) else { continue };
            // A hairline between jobs that follow one another.
            let end = right.0
                - if ink == Ink::Working { ((right.0 - left.0) / 3.0).min(1.0) } else { 0.0 };
            let corners = [left, (left.0, right.1), (end, right.1), (end, left.1)];
            match outlines.iter_mut().rfind(|(key, _)| *key == (lane, ink)) {
                Some((_, outline)) => outline.extend(corners),
                None => outlines.push(((lane, ink), corners.into())),
            }
            if self.labeller.width(label) + 5.0 < right.0 - left.0
                && left.1 - right.1 > self.font
                && !label.is_empty()
            {
                let color = if ink == Ink::Waiting { Color::TEXT } else { Color::CARD };
                labels.push((label, ((left.0 + right.0) / 2.0, (left.1 + right.1) / 2.0), color));
            }
        }
        for ((_, ink), outline) in outlines {
            self.shapes.push(match ink {
                Ink::Blocked => Shape::StripedArea { outline },
                _ => Shape::Area { outline, color: ink.color() },
            });
        }
        for (label, centre, color) in labels {
            self.text(label, centre, Anchor::Centre, color);
        }
    }

    /// As one polygon, which a browser draws much faster than a hundred rectangles.
    fn columns(&mut self, columns: impl Iterator<Item = (Range<f64>, f64)>, ink: Ink) {
        let (y, mut outline, mut arrowheads) = (self.figure.y.range(), Vec::new(), Vec::new());
        for (span, height) in columns {
            let Some([foot, head]) = self.corners(&span, y.start..height) else { continue };
            outline.extend([foot, (foot.0, head.1), head, (head.0, foot.1)]);
            if height > y.end {
                let (middle, base) = ((foot.0 + head.0) / 2.0, head.1 - 1.0);
                arrowheads.extend([
                    (middle - 2.5, base),
                    (middle, base - 5.0),
                    (middle + 2.5, base),
                ]);
            }
        }
        self.labeller.take_line(&outline);
        self.shapes.push(Shape::Area { outline, color: ink.color() });
        self.shapes.push(Shape::Area { outline: arrowheads, color: Color::SOFT_TEXT });
    }

    fn pixel(&self, (x, y): Point) -> Point {
        let [across, down] = &self.plot;
        (
            scaled(x, &self.figure.x.range, across.clone()),
            scaled(y, &self.figure.y.range, down.end..down.start),
        )
    }

    fn inside(&self, point: Point) -> Option<Point> {
        let within = |range: &Range<f64>, value| (range.start..=range.end).contains(&value);
        (within(&self.figure.x.range, point.0) && within(&self.figure.y.range, point.1))
            .then(|| self.pixel(point))
    }

    /// The bottom left and the top right of what shows of a box.
    fn corners(&self, x: &Range<f64>, y: Range<f64>) -> Option<[Point; 2]> {
        let (x, y) = (clip_span(x, &self.figure.x.range)?, clip_span(&y, &self.figure.y.range)?);
        Some([self.pixel((x.start, y.start)), self.pixel((x.end, y.end))])
    }

    fn pieces(&self, points: &[Point]) -> Vec<Vec<Point>> {
        let pieces = clip_line(points, &self.figure.x.range, &self.figure.y.range).into_iter();
        pieces
            .map(|piece| {
                piece.into_iter().map(|point| self.pixel(self.nearest_inside(point))).collect()
            })
            .collect()
    }

    /// Clipping can leave a point outside by a rounding error.
    fn nearest_inside(&self, (x, y): Point) -> Point {
        let (across, up) = (&self.figure.x.range, &self.figure.y.range);
        (x.clamp(across.start, across.end), y.clamp(up.start, up.end))
    }

    fn stroke(&mut self, points: &[Point], color: Color, width: f64) {
        let is_dashed = color == Ink::Approximation.color();
        self.shapes.push(Shape::Line { points: thinned(points), color, width, is_dashed });
    }

    fn text(&mut self, text: &str, at: Point, anchor: Anchor, color: Color) {
        self.shapes.push(Shape::Text { text: text.into(), at, anchor, color });
    }
}

/// The place in `to` that `value` has in `from`.
fn scaled(value: f64, from: &Range<f64>, to: Range<f64>) -> f64 {
    to.start + (to.end - to.start) * ((value - from.start) / (from.end - from.start))
}
