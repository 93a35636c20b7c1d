//! A line through which material flows like a liquid. Between two events every speed is constant:
//! a machine fails or is repaired, or a buffer runs empty or full.

use queuelab_model::{Breakdowns, Measure, Measures, Model};

use crate::{Length, Outcome, Plan, outcome::Replication, random::Stream};

pub(crate) struct Flow {
    machines: Vec<Machine>,
    length: Length,
    is_measuring: bool,
    clock: f64,
    /// From time 0.
    output: f64,
    duration: f64,
}

struct Machine {
    top_speed: f64,
    breakdowns: Option<Breakdowns>,
    stream: Stream,
    is_down: bool,
    /// Of times to a failure and of repairs.
    draws: u64,
    /// The working time to its failure, or the clock time to its repair.
    remaining: f64,
    /// Of the buffer in front of it.
    level: f64,
    capacity: f64,
    /// What it could do for all that its supply allows, and what it does.
    supplied: f64,
    speed: f64,
    sums: Sums,
}

/// Integrals over the measured time.
#[derive(Default)]
struct Sums {
    working: f64,
    blocked: f64,
    down: f64,
    level: f64,
}

impl Flow {
    pub(crate) fn new(model: &Model, stream: Stream, length: Length) -> Self {
        let machines = model.stations.iter().map(|station| {
            let mut machine = Machine {
                top_speed: 1.0 / station.service.mean,
                breakdowns: station.breakdowns,
                stream: stream.named("breakdowns").named(&station.name),
                is_down: false,
                draws: 0,
                remaining: 0.0,
                level: 0.0,
                capacity: station.buffer.unwrap_or(0).into(),
                supplied: 0.0,
                speed: 0.0,
                sums: Sums::default(),
            };
            machine.draw();
            machine
        });
        Self {
            machines: machines.collect(),
            length,
            is_measuring: false,
            clock: 0.0,
            output: 0.0,
            duration: 0.0,
        }
    }

    /// Spends some of `steps`, and says whether the replication has ended.
    fn advance(&mut self, steps: &mut u64) -> bool {
        while *steps > 0 {
            *steps = steps.saturating_sub(self.machines.len() as u64);
            self.set_speeds();
            let to_milestone = self.time_to_milestone();
            let count = self.machines.len();
            let step = (0..count)
                .flat_map(|index| {
                    [self.machines[index].time_to_stop(), self.time_to_empty_or_full(index)]
                })
                .fold(to_milestone, f64::min);
            self.pass(step);
            if step == to_milestone {
                if std::mem::replace(&mut self.is_measuring, true) {
                    return true;
                }
                self.duration = 0.0;
                self.machines.iter_mut().for_each(|machine| machine.sums = Sums::default());
            }
        }
        false
    }

    /// Behind an empty buffer a machine keeps to the one before it, and before a full one to the next.
    fn set_speeds(&mut self) {
        let mut supply = f64::INFINITY;
        for machine in &mut self.machines {
            let own = if machine.is_down { 0.0 } else { machine.top_speed };
            machine.supplied = if machine.level == 0.0 { own.min(supply) } else { own };
            supply = machine.supplied;
        }
        let mut room = f64::INFINITY;
        for machine in self.machines.iter_mut().rev() {
            machine.speed = machine.supplied.min(room);
            room = if machine.level == machine.capacity { machine.speed } else { f64::INFINITY };
        }
    }

    fn time_to_milestone(&self) -> f64 {
        let (start, end, done, pace) = match self.length {
            Length::Time { horizon, warmup } => (warmup, horizon, self.clock, 1.0),
            Length::Jobs { jobs, warmup } => {
                (warmup as f64, (warmup + jobs) as f64, self.output, self.last().speed)
            }
        };
        let rest = if self.is_measuring { end } else { start } - done;
        if rest > 0.0 { rest / pace } else { 0.0 }
    }

    /// Into the buffer in front of this machine.
    fn inflow(&self, index: usize) -> f64 {
        self.machines[index.saturating_sub(1)].speed - self.machines[index].speed
    }

    /// Until the buffer in front of this machine is empty or full.
    fn time_to_empty_or_full(&self, index: usize) -> f64 {
        let Machine { level, capacity, .. } = self.machines[index];
        match self.inflow(index) {
            0.0 => f64::INFINITY,
            inflow => if inflow > 0.0 { capacity - level } else { level }.abs() / inflow.abs(),
        }
    }

    fn pass(&mut self, step: f64) {
        for index in 0..self.machines.len() {
            let inflow = self.inflow(index);
            let is_at_limit = self.time_to_empty_or_full(index) <= step;
            let machine = &mut self.machines[index];
            machine.sums.level += step * (machine.level + inflow * step / 2.0);
            // Exactly empty or full, whatever the rounding.
            let change = if is_at_limit { inflow * f64::INFINITY } else { inflow * step };
            machine.level = (machine.level + change).clamp(0.0, machine.capacity);
            machine.work(step);
        }
        self.output += step * self.last().speed;
        self.clock += step;
        self.duration += step;
    }

    fn last(&self) -> &Machine {
        &self.machines[self.machines.len() - 1]
    }

    /// The system's, and then each machine's. A liquid has no jobs whose times could be measured.
    fn measures(&self) -> Vec<Measures> {
        let duration = self.duration;
        let throughput = |machine: &Machine| machine.top_speed * machine.sums.working / duration;
        let wip = self.machines.iter().map(|machine| machine.sums.level).sum::<f64>() / duration;
        let stations = self.machines.iter().map(|machine| {
            let Sums { working, blocked, down, level } = machine.sums;
            let starved = 1.0 - (working + blocked + down) / duration;
            Measures::from_iter([
                (Measure::Throughput, throughput(machine)),
                (Measure::Wip, level / duration),
                (Measure::Utilization, working / duration),
                (Measure::Blocked, blocked / duration),
                (Measure::Starved, if starved < 1e-10 { 0.0 } else { starved }),
                (Measure::Down, down / duration),
            ])
        });
        [Measures::from_iter([(Measure::Throughput, throughput(self.last())), (Measure::Wip, wip)])]
            .into_iter()
            .chain(stations)
            .collect()
    }
}

impl Replication for Flow {
    fn run(&mut self, steps: &mut u64, _: &Model, _: &Plan) -> Option<Outcome> {
        self.advance(steps).then(|| Outcome::of_flow(self.measures(), self.output))
    }

    fn progress(&self) -> (u64, f64) {
        (self.output as u64, self.clock)
    }
}

impl Machine {
    fn draw(&mut self) {
        let mean = self
            .breakdowns
            .map_or(f64::INFINITY, |times| if self.is_down { times.mttr } else { times.mttf });
        self.remaining = mean * self.stream.uniform(self.draws, 0).exponential();
    }

    /// A machine that is slowed down wears as much more slowly.
    fn pace(&self) -> f64 {
        if self.is_down { 1.0 } else { self.speed / self.top_speed }
    }

    fn time_to_stop(&self) -> f64 {
        self.remaining / self.pace()
    }

    fn work(&mut self, step: f64) {
        self.sums.working += step * self.speed / self.top_speed;
        self.sums.blocked += step * (self.supplied - self.speed) / self.top_speed;
        self.sums.down += if self.is_down { step } else { 0.0 };
        if self.time_to_stop() <= step {
            self.is_down = !self.is_down;
            self.draws += 1;
            self.draw();
        } else {
            self.remaining = (self.remaining - step * self.pace()).max(0.0);
        }
    }
}
