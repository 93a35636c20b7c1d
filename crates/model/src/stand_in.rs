//! The ways to put single machines in the place of a group (Seidmann, Schweitzer and Shalev-Oren, 1987).

use crate::{Model, Route, Servers, Station, Step, Time, limits};

/// Of all classes together.
const MOST_MOVES: usize = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StandIn {
    /// Each machine gets its own queue, and its share of the jobs by lot.
    Split,
    /// One machine with the speed of them all.
    Fast,
    /// The same, and then a delay that makes up the processing time.
    FastAndDelay,
}

impl StandIn {
    pub const NAMES: [(&str, Self); 3] =
        [("split", Self::Split), ("fast", Self::Fast), ("fast-and-delay", Self::FastAndDelay)];

    /// How many stations take the place of one with this many machines.
    fn pieces(self, machines: usize) -> usize {
        match self {
            Self::Split => machines,
            Self::Fast => 1,
            Self::FastAndDelay => machines.min(2),
        }
    }

    /// The stations in the place of one, without their times and routes.
    fn stations(self, station: &Station) -> Vec<Station> {
        let (count, name) = (machines(station) as u32, &station.name);
        let single =
            |name, buffer| Station { name, servers: Servers::Count(1), buffer, ..station.clone() };
        let with_freed_places = |buffer: Option<u32>| buffer.map(|places| places + count - 1);
        let fast = || {
            let mut fast = single(format!("{name}_fast"), with_freed_places(station.buffer));
            for input in &mut fast.inputs {
                input.buffer = with_freed_places(input.buffer);
            }
            fast
        };
        let joint = if name.ends_with(|last: char| last.is_ascii_digit()) { "_" } else { "" };
        match self {
            _ if count == 1 => vec![station.clone()],
            Self::Split => (0..count)
                .map(|index| {
                    single(
                        format!("{name}{joint}{}", index + 1),
                        station.buffer.map(|places| (places + count - 1 - index) / count),
                    )
                })
                .collect(),
            Self::Fast => vec![fast()],
            Self::FastAndDelay => vec![
                fast(),
                Station {
                    servers: Servers::Ample,
                    breakdowns: None,
                    ..single(format!("{name}_delay"), None)
                },
            ],
        }
    }

    /// `machines` and `first` give, by station, its machines and the index of its first piece.
    fn route(
        self,
        entry: &[Route],
        steps: &[Step],
        machines: &[usize],
        first: &[usize],
    ) -> (Vec<Route>, Vec<Step>) {
        let starts = offsets(steps.iter().map(|step| self.pieces(machines[step.station])));
        let redirect = |routes: &[Route]| -> Vec<Route> {
            let ways = |route: &Route| {
                let count = route
                    .to
                    .filter(|_| self == Self::Split)
                    .map_or(1, |to| machines[steps[to].station]);
                let Route { to, share } = *route;
                let start = to.map(|to| starts[to]);
                (0..count).map(move |piece| Route {
                    to: start.map(|start| start + piece),
                    share: share / count as f64,
                })
            };
            routes.iter().flat_map(ways).collect()
        };
        let mut pieces = Vec::new();
        for step in steps {
            let (count, next) = (machines[step.station] as f64, redirect(&step.next));
            for piece in 0..self.pieces(machines[step.station]) {
                let (time, visits) = match (self, piece) {
                    (Self::Split, _) => (1.0, 1.0 / count),
                    (_, 0) => (1.0 / count, 1.0),
                    _ => (1.0 - 1.0 / count, 1.0),
                };
                let leads_to_delay = self == Self::FastAndDelay && piece == 0 && count > 1.0;
                pieces.push(Step {
                    station: first[step.station] + piece,
                    service: Time { mean: time * step.service.mean, ..step.service.clone() },
                    next: if leads_to_delay {
                        vec![Route::sure(Some(pieces.len() + 1))]
                    } else {
                        next.clone()
                    },
                    visits: visits * step.visits,
                });
            }
        }
        (redirect(entry), pieces)
    }
}

fn machines(station: &Station) -> usize {
    station.servers.count().unwrap_or(1) as usize
}

/// Where each of these lengths begins, when they are laid end to end.
fn offsets(lengths: impl Iterator<Item = usize>) -> Vec<usize> {
    lengths.scan(0, |sum, length| Some(std::mem::replace(sum, *sum + length))).collect()
}

impl Model {
    /// The error completes a sentence that begins with the stand-in.
    pub fn with_stand_in(&self, stand_in: StandIn) -> Result<Self, String> {
        let machines: Vec<usize> = self.stations.iter().map(machines).collect();
        let count: usize = machines.iter().map(|&machines| stand_in.pieces(machines)).sum();
        let moves = self.classes.iter().map(|class| -> f64 {
            let pieces = |step: &Step| stand_in.pieces(machines[step.station]) as f64;
            class
                .route
                .iter()
                .flat_map(|step| {
                    step.next.iter().map(move |route| {
                        pieces(step) * route.to.map_or(1.0, |to| pieces(&class.route[to]))
                    })
                })
                .sum()
        });
        if count > limits::STATIONS || moves.sum::<f64>() > MOST_MOVES as f64 {
            Err(format!(
                "would pass the limit of {} stations, or of a million moves between them",
                limits::STATIONS
            ))?;
        }
        let is_timed = |station: &Station| {
            station.shifts.is_some()
                || !station.speeds.is_empty()
                || station.extra.is_some()
                || station.starting_wip.iter().any(|&jobs| jobs > 0)
        };
        if self.pull.is_some()
            || self.takes_turns
            || (self.stores.is_some() && count > machines.len())
            || self
                .stations
                .iter()
                .zip(&machines)
                .any(|(station, &count)| count > 1 && is_timed(station))
        {
            Err(
                "does not cover `pull`, turns, new stations between stores, or a group with shifts, `speeds`, extra work or a starting WIP",
            )?;
        }
        if self.has_assembly() && count > machines.len() {
            Err("would add stations to a shop with assembly; only `fast` adds none")?;
        }
        let (mut model, first) =
            (self.clone(), offsets(machines.iter().map(|&machines| stand_in.pieces(machines))));
        model.stations =
            self.stations.iter().flat_map(|station| stand_in.stations(station)).collect();
        for class in &mut model.classes {
            (class.entry, class.route) =
                stand_in.route(&class.entry, &class.route, &machines, &first);
        }
        if self.classes.is_empty() {
            let step = |(station, own): (usize, &Station)| Step {
                station,
                service: own.service.clone(),
                next: own.next.clone(),
                visits: 1.0,
            };
            let steps;
            (model.entry, steps) = stand_in.route(
                &self.entry,
                &self.stations.iter().enumerate().map(step).collect::<Vec<_>>(),
                &machines,
                &first,
            );
            for (station, step) in model.stations.iter_mut().zip(steps) {
                (station.service, station.next) = (step.service, step.next);
            }
        }
        model.aggregate();
        let names: Vec<&String> = model
            .stations
            .iter()
            .map(|station| &station.name)
            .chain(model.classes.iter().map(|class| &class.name))
            .collect();
        if let Some((_, name)) =
            names.iter().enumerate().find(|(index, name)| names[..*index].contains(name))
        {
            Err(format!("needs the name `{name}`, which is taken"))?;
        }
        match model.conflicts().first() {
            Some((_, conflict)) => Err(format!("does not go with this model: {conflict}")),
            None => Ok(model),
        }
    }
}
