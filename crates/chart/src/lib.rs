//! Figures, laid out as shapes and written as SVG. This crate knows numbers, not models.
//!
//! A mark that leaves the axes' ranges is clipped. Moving its points to the edge would draw a false plateau.

mod axis;
mod clip;
mod data;
mod draw;
mod drawing;
mod ink;
mod labels;
mod layers;
mod summary;
mod svg;
mod thin;

use std::ops::Range;

pub use axis::{Axis, Ticks, range_showing, round_up};
pub use data::Row;
pub use drawing::{Anchor, Drawing, Shape, Size};
pub use ink::{Color, Ink};
pub use layers::layers;

pub type Point = (f64, f64);

#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub x: Axis,
    pub y: Axis,
    /// Drawn in order.
    pub marks: Vec<Mark>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    /// Broken where a point is not finite. The label goes beside it, where there is room.
    Line { points: Vec<Point>, ink: Ink, label: String },
    /// Each `(x, height)`, `width` wide. One that passes the top gets an arrowhead.
    Bars { bars: Vec<Point>, width: f64, ink: Ink },
    /// Each `(x, height)` holds until the next.
    Steps { points: Vec<Point>, ink: Ink },
    /// Filled between the line through these points and 0.
    Area { points: Vec<Point>, ink: Ink },
    /// Simulated points, each with the half-width of its interval.
    Dots { dots: Vec<(Point, f64)>, label: String },
    /// A simulated mean as a line, in the band of its intervals.
    Band { dots: Vec<(Point, f64)>, label: String },
    /// Thin upright lines, each from its middle up and down by this much. The label names their data.
    Sticks { sticks: Vec<(Point, f64)>, ink: Ink, label: String },
    /// A stretch of the lane at height `lane`. The label shows if it fits.
    Span { x: Range<f64>, lane: f64, ink: Ink, label: String },
    /// A vertical line.
    Here { x: f64, label: String },
    /// A shaded range.
    Region { x: Range<f64>, label: String },
    /// A cross on the bottom axis.
    Crosses { x: Vec<f64> },
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZE: Size = Size { width: 400.0, height: 200.0, font: 12.0 };

    fn figure(range: Range<f64>, marks: Vec<Mark>) -> Figure {
        Figure {
            x: Axis::new("x", range.clone(), Ticks::Numbers),
            y: Axis::new("y", range, Ticks::Whole),
            marks,
        }
    }

    #[test]
    fn no_range_or_value_hangs_or_shows_as_nan() {
        let odd = [0.0, 1.0, -1.0, 1e-300, 1e300, 1e15, 1e15 + 0.125, f64::NAN, f64::INFINITY];
        for (a, b) in odd.iter().flat_map(|&a| odd.map(|b| (a, b))) {
            let (points, label) = (vec![(0.0, a), (a, b), (b, 1.0)], String::from("label"));
            let marks = vec![
                Mark::Line {
                    points: points.clone(),
                    ink: Ink::Approximation,
                    label: label.clone(),
                },
                Mark::Bars { bars: points.clone(), width: 1.0, ink: Ink::Waiting },
                Mark::Area { points: points.clone(), ink: Ink::Blocked },
                Mark::Steps { points, ink: Ink::Waiting },
                Mark::Dots { dots: vec![((a, a), b)], label: label.clone() },
                Mark::Band {
                    dots: vec![((a, a), b), ((b, 1.0), a), ((1.0, b), 0.5)],
                    label: label.clone(),
                },
                Mark::Sticks { sticks: vec![((a, a), b)], ink: Ink::Blocked, label: label.clone() },
                Mark::Span { x: a..b, lane: 0.5, ink: Ink::Blocked, label: label.clone() },
                Mark::Here { x: a, label: label.clone() },
                Mark::Region { x: a..b, label },
            ];
            for size in [SIZE, Size::default()] {
                for range in [a..b, 0.0..2.0] {
                    let shapes = format!("{:?}", figure(range, marks.clone()).draw(size).shapes);
                    assert!(!shapes.contains("NaN") && !shapes.contains("inf"), "{shapes}");
                }
            }
        }
    }

    #[test]
    fn blocked_time_has_stripes_and_an_approximation_has_dashes() {
        let marks = vec![
            Mark::Span { x: 0.1..0.6, lane: 0.5, ink: Ink::Blocked, label: "a/>\nb".into() },
            Mark::Line {
                points: vec![(0.0, 0.0), (1.0, 1.0)],
                ink: Ink::Approximation,
                label: "line".into(),
            },
        ];
        let svg = figure(0.0..1.0, marks).draw(SIZE).svg();
        assert!(svg.contains("url(#stripes)") && svg.contains("stroke-dasharray"));
    }

    #[test]
    fn a_lanes_spans_of_one_ink_are_one_element() {
        let span = |index: u32| Mark::Span {
            x: f64::from(index)..f64::from(index) + 0.5,
            lane: 0.5,
            ink: [Ink::Working, Ink::Blocked][index as usize % 2],
            label: String::new(),
        };
        let svg = figure(0.0..10.0, (0..10).map(span).collect()).draw(SIZE).svg();
        let corners = |line: &str| line.matches(',').count();
        assert_eq!(
            svg.lines()
                .filter(|line| line.starts_with("<polygon"))
                .map(corners)
                .collect::<Vec<_>>(),
            [20, 20]
        );
    }

    #[test]
    fn a_lanes_labels_are_one_element_and_each_keeps_its_place() {
        let span = |start: f64, label: &str| Mark::Span {
            x: start..start + 4.0,
            lane: 5.0,
            ink: Ink::Working,
            label: label.into(),
        };
        let mut figure = figure(0.0..10.0, vec![span(0.0, "<7>"), span(6.0, "8")]);
        figure.y = Axis::new("y", 4.0..6.0, Ticks::Whole);
        let drawing = figure.draw(SIZE);
        let svg = drawing.svg();
        let labels = svg.lines().rfind(|line| line.starts_with("<text")).unwrap();
        let spans: Vec<&str> = labels.split("<tspan x=\"").skip(1).collect();
        assert_eq!(spans.len(), 2, "{labels}");
        let Range { start, end } = drawing.plot[0];
        for (span, (middle, words)) in spans.into_iter().zip([(0.2, ">&lt;7&gt;<"), (0.8, ">8<")]) {
            let x: f64 = span.split('"').next().unwrap().parse().unwrap();
            assert!(
                (x / svg::UNITS - (start + middle * (end - start))).abs() < 0.2
                    && span.contains(words),
                "{span}"
            );
        }
    }

    #[test]
    fn a_label_stays_text() {
        let svg = figure(0.0..1.0, vec![Mark::Here { x: 0.5, label: "<b>x</b>".into() }])
            .draw(SIZE)
            .svg();
        assert!(svg.contains("&lt;b&gt;x") && !svg.contains("<b>"));
    }
}
