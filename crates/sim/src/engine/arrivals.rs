//! The times at which jobs or demands come from outside.

use std::{cmp::Reverse, collections::BinaryHeap, rc::Rc};

use queuelab_model::{Arrival, Model};

use crate::random::{Demand, Samplers, Source, Stream};

// A tag of its own is quicker to read than one that hides in a field.
#[derive(Clone)]
#[repr(u8)]
pub(super) enum ArrivalProcess {
    Renewal {
        gaps: Source,
        drawn: u64,
    },
    Merged(MergedStreams),
    Listed {
        times: Rc<[f64]>,
        taken: usize,
    },
    Varying(Profiles),
    /// A saturated or closed shop sets its own pace.
    None,
}

#[derive(Clone, Copy)]
pub(super) struct NextArrival {
    /// Infinite if none is to come.
    pub time: f64,
    /// The index of the merged stream or the profile that it comes from.
    pub origin: u32,
}

impl NextArrival {
    pub(super) const NONE: Self = Self { time: f64::INFINITY, origin: 0 };
}

impl ArrivalProcess {
    pub(super) fn new(model: &Model, samplers: &Samplers, stream: Stream) -> Self {
        match &model.arrival {
            Arrival::Stream { gap, .. } if model.streams > 1 => {
                let streams =
                    MergedStreams::new(model.streams, gap.is_exponential(), samplers, stream);
                Self::Merged(streams)
            }
            Arrival::Stream { .. } => {
                samplers.gaps(stream).map_or(Self::None, |gaps| Self::Renewal { gaps, drawn: 0 })
            }
            Arrival::Varying(_) => {
                Self::Varying(Profiles::new(model, samplers, stream.named("arrival"), 1.0))
            }
            Arrival::Listed(times) => Self::Listed { times: times[..].into(), taken: 0 },
            Arrival::Saturated | Arrival::Closed { .. } => Self::None,
        }
    }

    /// Called at the arrival before it, or when the process starts again after a halt.
    #[inline(always)]
    pub(super) fn next(&mut self, now: f64) -> NextArrival {
        match self {
            Self::Renewal { gaps, drawn } => {
                *drawn += 1;
                NextArrival { time: now + gaps.draw_in_turn(*drawn, 0), origin: 0 }
            }
            _ => self.next_of_rare_kind(now),
        }
    }

    #[inline(never)]
    fn next_of_rare_kind(&mut self, now: f64) -> NextArrival {
        match self {
            Self::Merged(streams) => streams.next(now),
            Self::Varying(profiles) => profiles.next(),
            Self::Listed { times, taken } => {
                *taken += 1;
                times
                    .get(*taken - 1)
                    .map_or(NextArrival::NONE, |&time| NextArrival { time, origin: 0 })
            }
            Self::Renewal { .. } | Self::None => NextArrival::NONE,
        }
    }

    /// Every stream will start a new gap.
    pub(super) fn halt(&mut self) {
        if let Self::Merged(streams) = self {
            streams.times.clear();
        }
    }
}

#[derive(Clone)]
pub(super) struct MergedStreams {
    /// Each stream's gaps, and how many it has drawn.
    streams: Vec<(Source, u64)>,
    /// The time of each stream's next job, as bits, and the stream's index. Empty after a halt.
    times: BinaryHeap<Reverse<(u64, u32)>>,
}

impl MergedStreams {
    /// Each stream starts at a random point of its first gap, or regular ones would stay in step.
    fn new(count: u32, is_poisson: bool, samplers: &Samplers, stream: Stream) -> Self {
        let mut merged = Self { streams: Vec::new(), times: BinaryHeap::new() };
        for index in 0..count {
            let Some(mut gaps) = samplers.merged_gaps(stream, index, count) else { break };
            let phase = stream.named("phase").uniform(index.into(), 0).value();
            let first = if is_poisson { 1.0 } else { phase } * gaps.draw(1, 0);
            merged.times.push(Reverse((first.to_bits(), index)));
            merged.streams.push((gaps, 1));
        }
        merged
    }

    fn next(&mut self, now: f64) -> NextArrival {
        if self.times.is_empty() {
            for index in 0..self.streams.len() as u32 {
                self.draw_gap(index, now);
            }
        }
        let Some(Reverse((bits, origin))) = self.times.pop() else { return NextArrival::NONE };
        let time = f64::from_bits(bits);
        self.draw_gap(origin, time);
        NextArrival { time, origin }
    }

    fn draw_gap(&mut self, index: u32, from: f64) {
        let (gaps, drawn) = &mut self.streams[index as usize];
        *drawn += 1;
        self.times.push(Reverse(((from + gaps.draw(*drawn, 0)).to_bits(), index)));
    }
}

/// Poisson arrivals under one profile, or under one for each class.
#[derive(Clone)]
pub(super) struct Profiles {
    demands: Rc<[Demand]>,
    processes: Vec<PoissonProcess>,
    /// Of each profile's rate.
    share: f64,
}

#[derive(Clone)]
struct PoissonProcess {
    stream: Stream,
    drawn: u64,
    /// Under the rate, up to the next arrival.
    area: f64,
    next: f64,
}

impl Profiles {
    pub(super) fn new(model: &Model, samplers: &Samplers, stream: Stream, share: f64) -> Self {
        let demands = samplers.demands.clone();
        let process = |index: usize| PoissonProcess {
            stream: if demands.len() > 1 {
                stream.named(&model.classes[index].name)
            } else {
                stream
            },
            drawn: 0,
            area: 0.0,
            next: 0.0,
        };
        let processes = (0..demands.len()).map(process).collect();
        let mut profiles = Self { demands, processes, share };
        for index in 0..profiles.demands.len() {
            profiles.draw(index);
        }
        profiles
    }

    pub(super) fn next(&mut self) -> NextArrival {
        let indexes = 0..self.processes.len();
        let first = indexes.min_by_key(|&index| self.processes[index].next.to_bits()).unwrap_or(0);
        let time = self.processes[first].next;
        if time < f64::INFINITY {
            self.draw(first);
        }
        NextArrival { time, origin: first as u32 }
    }

    fn draw(&mut self, index: usize) {
        let process = &mut self.processes[index];
        process.drawn += 1;
        process.area += process.stream.uniform(process.drawn, 0).exponential() / self.share;
        process.next = self.demands[index].time_of(process.area, process.next);
    }
}
