//! Where each job is drawn.

use queuelab_chart::Point;
use queuelab_study::{Fate, Visit};

use crate::{layout::Layout, snapshot::Snapshot};

/// More jobs than this in one place are only counted.
const MOST_DRAWN: usize = 80;

/// A part's number, its source and its cell: each source and each cell numbers its own parts.
pub type Key = (u64, usize, usize);

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Token {
    pub key: Key,
    pub class: usize,
    /// Of its centre.
    pub at: Point,
    pub state: &'static str,
}

/// By key, so that the order of the page's elements never changes.
pub fn tokens(layout: &Layout, now: &Snapshot, colours_extra_work: bool) -> Vec<Token> {
    let Layout { end_widths: [entrance, exit], pitch, machine_width, font, .. } = *layout;
    let ends = [
        (now.next, entrance, entrance / 2.0, "next"),
        (now.just_lost, entrance, entrance / 2.0 + pitch, "lost"),
        (now.just_finished, exit, layout.width - exit / 2.0, "done"),
    ];
    let ends = ends.into_iter().filter(|end| end.1 > 0.0);
    let mut tokens: Vec<Token> = ends
        .filter_map(|(job, _, x, state)| {
            Some(Token { key: (job?, 0, 0), class: 0, at: (x, layout.middle), state })
        })
        .collect();
    // From right to left.
    let mut line_up = |visits: &[Visit], head: Point, step: f64, states: [&'static str; 2]| {
        let state = states[usize::from(step < 0.85 * pitch)];
        let placed = visits.iter().take(MOST_DRAWN).zip(0..);
        tokens.extend(placed.map(|(visit, place)| Token {
            key: (visit.job, visit.source, visit.cell),
            class: visit.class + usize::from(visit.has_extra_work && colours_extra_work),
            at: (head.0 - f64::from(place) * step, head.1),
            state,
        }));
    };
    let gaps = |visits: &[Visit]| (visits.len().clamp(1, MOST_DRAWN) - 1) as f64;
    for (place, station) in layout.stations.iter().zip(&now.stations) {
        let step = pitch.min((machine_width - 1.2 * pitch).max(0.0) / gaps(&station.held).max(1.0));
        let is_under_status = (layout.is_compact || place.is_group) && !layout.is_tiny;
        let across = if layout.is_compact || place.is_group {
            (machine_width + gaps(&station.held) * step) / 2.0
        } else {
            0.75 * pitch
        };
        let down = if !is_under_status {
            0.0
        } else if layout.is_compact {
            0.3
        } else {
            0.5
        } * font;
        let states = if is_under_status && layout.is_low {
            ["held small", "held small packed"]
        } else {
            ["held", "held packed"]
        };
        line_up(&station.held, (place.at.0 + across, place.at.1 + down), step, states);
        let corner =
            (place.at.0 + machine_width, place.at.1 + layout.machine_height / 2.0 - 0.2 * font);
        let step = (0.5 * pitch).min((machine_width - pitch) / gaps(&station.behind).max(1.0));
        line_up(&station.behind, corner, step, ["behind packed"; 2]);
        if let Some(visit) = station.just_discarded {
            let across = if visit.fate == Fate::Scrapped { machine_width } else { -0.8 * pitch };
            line_up(
                &[visit],
                (place.at.0 + across, place.at.1 + 0.5 * font),
                pitch,
                ["discarded"; 2],
            );
        }
        for (inlet, buffer) in place.buffers.iter().enumerate() {
            let (inside, waiting) = station.queue(inlet, buffer);
            let slope = (buffer.at.1 - place.at.1) / (layout.machine_height + 2.0 * font);
            line_up(
                inside,
                (place.at.0, place.at.1 + slope.clamp(-1.0, 1.0) * 1.1 * font),
                pitch,
                ["waiting"; 2],
            );
            let step = pitch.min((buffer.width - 1.19 * pitch).max(0.0) / gaps(waiting).max(1.0));
            let head = buffer.at.0 + (buffer.width - 0.595 * pitch).max(buffer.width / 2.0);
            line_up(waiting, (head, buffer.at.1), step, ["waiting", "waiting packed"]);
        }
    }
    tiny_sort::stable::sort_by_key(&mut tokens, |token| token.key);
    tokens.dedup_by_key(|token| token.key);
    tokens
}
