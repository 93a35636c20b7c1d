//! The ways between stations. One that skips a column runs above the shop, and one that turns back below it.

use std::ops::Range;

use queuelab_model::Model;

pub(crate) const LANE_EMS: f64 = 1.35;

#[derive(Clone, PartialEq)]
pub struct Route {
    pub ends: [Option<usize>; 2],
    pub share: f64,
    /// Above (0) or below (1), and how far out.
    pub lane: Option<(usize, usize)>,
    /// The columns that it passes over.
    skipped: Range<usize>,
}

/// Where jobs go, trips aside.
pub(crate) struct Ways {
    pub entry: Vec<queuelab_model::Route>,
    onward: Vec<Vec<queuelab_model::Route>>,
    /// Most stations lead to many, so arcs would hide more than they show.
    pub is_tangled: bool,
    /// With pallets for each class, the shares depend on an output mix that the model does not fix.
    has_shares: bool,
}

impl Ways {
    pub(crate) fn of(model: &Model) -> Self {
        let (mut entry, mut onward) = model.routes_without_trips();
        let is_visited = |index: usize| {
            model.classes.is_empty()
                || model.classes.iter().any(|class| {
                    class.share > 0.0 && class.route.iter().any(|step| step.station == index)
                })
        };
        onward
            .iter_mut()
            .enumerate()
            .filter(|&(index, _)| model.stations[index].is_transporter || !is_visited(index))
            .for_each(|(_, routes)| routes.clear());
        if model.has_assembly() {
            entry.clear();
        }
        let branches: usize = onward.iter().map(|routes| routes.len().saturating_sub(1)).sum();
        let is_tangled = branches > 15
            || (onward.len() > 2
                && 2 * onward.iter().filter(|routes| routes.len() > 2).count() > onward.len());
        Self {
            entry,
            onward,
            is_tangled,
            has_shares: !model.has_own_pallets() && !model.takes_turns,
        }
    }

    fn all(&self) -> impl Iterator<Item = (Option<usize>, &queuelab_model::Route)> {
        let onward = self
            .onward
            .iter()
            .enumerate()
            .flat_map(|(from, routes)| routes.iter().map(move |route| (Some(from), route)));
        self.entry.iter().map(|route| (None, route)).chain(onward)
    }

    pub(crate) fn between_stations(&self) -> impl Iterator<Item = (usize, usize)> {
        self.all().filter_map(|(from, route)| from.zip(route.to))
    }

    pub(crate) fn routes(&self, cells: &[(usize, f64)], columns: usize) -> Vec<Route> {
        // For each lane: the aisles between which it is taken, and for where. Arcs without labels may run together.
        type Span = (usize, usize, Option<usize>);
        let mut taken: [Vec<Vec<Span>>; 2] = Default::default();
        let route = |(from, route): (Option<usize>, &queuelab_model::Route)| {
            let (start, end) = (
                from.map_or(0, |from| cells[from].0 + 1),
                route.to.map_or(columns, |to| cells[to].0),
            );
            let lane = (start != end).then(|| {
                let (side, span) =
                    (usize::from(start > end), (start.min(end), start.max(end), route.to));
                let lanes = &mut taken[side];
                let free = lanes
                    .iter()
                    .position(|spans| {
                        spans.iter().all(|other| {
                            other.1 < span.0
                                || span.1 < other.0
                                || (other.2 == span.2 && !self.has_shares)
                        })
                    })
                    .unwrap_or(lanes.len());
                lanes.resize(lanes.len().max(free + 1), Vec::new());
                lanes[free].push(span);
                (side, free)
            });
            Route {
                ends: [from, route.to],
                share: if self.has_shares { route.share } else { 1.0 },
                skipped: start..end,
                lane,
            }
        };
        self.all().filter(|_| !self.is_tangled).map(route).collect()
    }
}

/// The highest row that any arc passes over.
pub(crate) fn top_row(routes: &[Route], cells: &[(usize, f64)]) -> f64 {
    let passed =
        cells.iter().filter(|cell| routes.iter().any(|route| route.skipped.contains(&cell.0)));
    passed.map(|cell| cell.1).fold(0.0, f64::min)
}

/// How many there are above, and below.
pub(crate) fn lanes(routes: &[Route]) -> [usize; 2] {
    [0, 1].map(|side| {
        routes
            .iter()
            .filter_map(|route| route.lane)
            .filter(|lane| lane.0 == side)
            .map(|lane| lane.1 + 1)
            .max()
            .unwrap_or(0)
    })
}
