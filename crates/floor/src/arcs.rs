//! The line that each route takes across the floor.

use queuelab_chart::Point;

use crate::{
    layout::Layout,
    routes::{LANE_EMS, Route},
};

pub struct Arc {
    /// `None` is the world outside.
    pub ends: [Option<usize>; 2],
    pub share: f64,
    /// As an SVG path.
    pub path: String,
    pub label_at: Point,
    pub label_side: Side,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    On,
    Astride,
    Above,
    Below,
}

impl Arc {
    pub fn new(route: &Route, layout: &Layout) -> Self {
        let ([from, to], font) =
            (route.ends.map(|end| end.map(|index| &layout.stations[index])), layout.font);
        let start = from.map_or((0.7 * layout.end_widths[0], layout.middle), |from| {
            (from.at.0 + layout.machine_width, from.at.1)
        });
        let exit = (layout.width - 0.7 * layout.end_widths[1] - 1.0, layout.middle);
        let buffer = to.and_then(|to| {
            to.buffers
                .iter()
                .find(|buffer| buffer.feeder.is_none() || buffer.feeder == route.ends[0])
        });
        let end = buffer.map(|buffer| buffer.at).or(to.map(|to| to.at)).unwrap_or(exit);
        let door = to.map_or(exit.0, |to| to.door);

        let mut path = format!("M{:.1} {:.1}", start.0, start.1);
        let (label_at, label_side) = match route.lane {
            None => {
                path += &bend(start, (door - 0.4 * font, end.1));
                // Where ways fan out, each label goes to the outer end of its own.
                let outer = if (start.1 - layout.middle).abs() > (end.1 - layout.middle).abs() {
                    start.1
                } else {
                    end.1
                };
                let side = if start.1 == end.1 {
                    Side::Astride
                } else if outer < layout.middle {
                    Side::Above
                } else {
                    Side::Below
                };
                (((start.0 + door) / 2.0, outer), side)
            }
            Some((side, lane)) => {
                let (out, aside) = (
                    (lane as f64 + 0.5) * LANE_EMS * font,
                    (0.55 + 0.2 * lane.min(3) as f64) * font,
                );
                let height = if side == 0 {
                    layout.station_band[0] - out
                } else {
                    layout.station_band[1] + out
                };
                let (leaving, entering) = (start.0 + aside, door - aside - 0.3 * font);
                path += &format!("H{leaving:.1}V{height:.1}H{entering:.1}V{:.1}", end.1);
                (((leaving + entering) / 2.0, height), Side::On)
            }
        };
        path += &format!("H{:.1}", end.0);
        if !layout.is_line {
            path += "m-4.5 -3l4.5 3l-4.5 3";
        }
        if let Some((buffer, to)) = buffer.zip(to) {
            let head = (buffer.at.0 + buffer.width, buffer.at.1);
            path += &format!("M{:.1} {:.1}{}", head.0, head.1, bend(head, to.at));
        }
        Self { ends: route.ends, share: route.share, path, label_at, label_side }
    }
}

fn bend(from: Point, to: Point) -> String {
    let middle = (from.0 + to.0) / 2.0;
    format!("C{middle:.1} {:.1} {middle:.1} {:.1} {:.1} {:.1}", from.1, to.1, to.0, to.1)
}
