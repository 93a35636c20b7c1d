//! Process interaction: a generator, a buffer, a machine and an exit, each with a life of its own.
//! A job passes from one to the next when the one offers it and the next asks for it.

use std::collections::VecDeque;

use super::Draws;

/// The state once all that can happen at one time has happened.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProcessStep {
    pub time: f64,
    /// The job that the generator, the buffer and the machine have each just passed on.
    pub passed: [Option<usize>; 3],
    /// Until when each of the four sleeps, if it does.
    pub asleep_until: [Option<f64>; 4],
    /// The job that the buffer offers, and how many it holds.
    pub offered: Option<usize>,
    pub waiting: usize,
    pub on_machine: Option<usize>,
    pub finished: usize,
}

#[derive(Clone, Copy)]
struct Job {
    number: usize,
    arrived: f64,
    started: f64,
}

/// What a process waits for.
#[derive(Clone, Copy, Default)]
struct Wish {
    sleep_until: Option<f64>,
    send: Option<Job>,
    receive: bool,
}

/// Why it goes on.
#[derive(Clone, Copy)]
enum Cause {
    Start,
    Woke,
    Sent,
    Received(Job),
}

const RECEIVE: Wish = Wish { sleep_until: None, send: None, receive: true };

/// The processes' own variables.
struct Shop<'a> {
    draws: &'a Draws,
    made: usize,
    stored: VecDeque<Job>,
    held: Option<Job>,
    waits: Vec<f64>,
}

impl Shop<'_> {
    fn generator(&mut self, now: f64, cause: Cause) -> Wish {
        if let Cause::Woke = cause {
            self.made += 1;
            return Wish {
                send: Some(Job { number: self.made, arrived: now, started: now }),
                ..Wish::default()
            };
        }
        Wish { sleep_until: self.draws.gaps.get(self.made).map(|gap| now + gap), ..Wish::default() }
    }

    fn buffer(&mut self, _: f64, cause: Cause) -> Wish {
        match cause {
            Cause::Received(job) => self.stored.push_back(job),
            Cause::Sent => drop(self.stored.pop_front()),
            Cause::Start | Cause::Woke => {}
        }
        Wish { send: self.stored.front().copied(), ..RECEIVE }
    }

    fn machine(&mut self, now: f64, cause: Cause) -> Wish {
        match cause {
            Cause::Received(job) => {
                self.held = Some(Job { started: now, ..job });
                Wish { sleep_until: Some(now + self.draws.work[job.number - 1]), ..Wish::default() }
            }
            Cause::Woke => Wish { send: self.held.take(), ..Wish::default() },
            Cause::Start | Cause::Sent => RECEIVE,
        }
    }

    fn exit(&mut self, _: f64, cause: Cause) -> Wish {
        if let Cause::Received(job) = cause {
            self.waits.push(job.started - job.arrived);
        }
        RECEIVE
    }
}

/// The scheduler knows nothing of queues: it wakes the first sleeper, and brings offers and requests together.
pub(super) fn run(draws: &Draws) -> (Vec<f64>, Vec<ProcessStep>) {
    let mut shop = Shop { draws, made: 0, stored: VecDeque::new(), held: None, waits: Vec::new() };
    let processes = [Shop::generator, Shop::buffer, Shop::machine, Shop::exit];
    let mut wishes = processes.map(|process| process(&mut shop, 0.0, Cause::Start));
    let mut steps = Vec::new();
    let first_sleeper = |wishes: &[Wish]| {
        let sleepers = wishes
            .iter()
            .enumerate()
            .rev()
            .filter_map(|(index, wish)| Some((index, wish.sleep_until?)));
        sleepers.min_by(|a, b| a.1.total_cmp(&b.1))
    };
    while let Some((index, time)) = first_sleeper(&wishes) {
        wishes[index] = processes[index](&mut shop, time, Cause::Woke);
        let mut passed = [None; 3];
        while let Some((from, job)) = (0..3)
            .find_map(|from| Some((from, wishes[from].send.filter(|_| wishes[from + 1].receive)?)))
        {
            wishes[from] = processes[from](&mut shop, time, Cause::Sent);
            wishes[from + 1] = processes[from + 1](&mut shop, time, Cause::Received(job));
            passed[from] = Some(job.number);
        }
        steps.push(ProcessStep {
            time,
            passed,
            asleep_until: wishes.map(|wish| wish.sleep_until),
            offered: wishes[1].send.map(|job| job.number),
            waiting: shop.stored.len(),
            on_machine: shop.held.map(|job| job.number),
            finished: shop.waits.len(),
        });
    }
    (shop.waits, steps)
}
