//! Two workers who follow a policy, or form a bucket brigade.

use std::ops::Range;

use queuelab_model::{Crew, Measure, Measures, Model, Policy, Task, limits::TASKS};

use crate::{
    CrewFrame,
    monitor::Level,
    random::{Samplers, Source, Stream},
};

pub(super) struct Workers {
    crew: Crew,
    /// By task: its times, and how many have been drawn.
    times: Vec<(Source, u64)>,
    pub frame: CrewFrame,
    /// By worker: when the present task ends.
    finishes: [f64; 2],
    /// Jobs, from time 0.
    pub begun: u64,
    pub finished: u64,
    tasks: Vec<TaskSums>,
    /// By worker: 1 while at work.
    working: [Level; 2],
}

#[derive(Clone, Copy, Default)]
struct TaskSums {
    jobs: Level,
    /// 1 while it is being done.
    busy: Level,
    completed: u64,
}

fn add(level: &mut Level, change: f64, now: f64) {
    level.set(level.value() + change, now);
}

impl Workers {
    pub(super) fn new(model: &Model, crew: &Crew, samplers: &Samplers, stream: Stream) -> Self {
        let count = model.stations.len();
        let mut workers = Self {
            crew: crew.clone(),
            times: (0..count).map(|task| (samplers.services(model, task, stream), 0)).collect(),
            frame: CrewFrame { tasks: [None; 2], waiting: [0; TASKS] },
            finishes: [f64::INFINITY; 2],
            begun: 0,
            finished: 0,
            tasks: vec![TaskSums::default(); count],
            working: [Level::default(); 2],
        };
        if crew.policy == Policy::Brigade {
            workers.take_job(0.0);
            workers.begin(1, 0, 0.0);
            workers.take_job(0.0);
            workers.frame.waiting[0] = 1;
        } else {
            workers.choose(0.0);
        }
        workers
    }

    fn take_job(&mut self, now: f64) {
        self.begun += 1;
        add(&mut self.tasks[0].jobs, 1.0, now);
    }

    fn set_task(&mut self, worker: usize, task: Task, now: f64) {
        if let Some(old) = std::mem::replace(&mut self.frame.tasks[worker], task) {
            add(&mut self.tasks[usize::from(old)].busy, -1.0, now);
        }
        if let Some(new) = task {
            add(&mut self.tasks[usize::from(new)].busy, 1.0, now);
        }
        self.working[worker].set(task.is_some().into(), now);
        self.finishes[worker] = f64::INFINITY;
    }

    fn begin(&mut self, worker: usize, task: u8, now: f64) {
        self.set_task(worker, Some(task), now);
        let (times, drawn) = &mut self.times[task as usize];
        *drawn += 1;
        self.finishes[worker] = now + times.draw(*drawn, 0) / self.crew.speeds[worker];
    }

    fn choose(&mut self, now: f64) {
        let crew = &self.crew;
        let mut tasks = self.frame.tasks;
        crew.assign(&mut tasks, &mut self.frame.waiting, |situation| crew.choice(situation));
        for (worker, task) in tasks.into_iter().enumerate() {
            if let Some(task) = task.filter(|_| self.frame.tasks[worker].is_none()) {
                if task == 0 {
                    self.take_job(now);
                }
                self.begin(worker, task, now);
            }
        }
    }

    /// Each worker keeps a job. The first's is the one that waits, if one does.
    fn carry_on(&mut self, worker: usize, next: u8, now: f64) {
        let mut held = self.frame.waiting.iter().position(|&jobs| jobs > 0).map(|task| task as u8);
        self.frame.waiting = [0; TASKS];
        if worker == 0 {
            held = Some(next);
        } else if next < self.crew.task_count() {
            self.begin(1, next, now);
        } else {
            if let Some(task) = self.frame.tasks[0] {
                let work = (self.finishes[0] - now) * self.crew.speeds[0];
                self.set_task(0, None, now);
                self.set_task(1, Some(task), now);
                self.finishes[1] = now + work / self.crew.speeds[1];
            } else {
                self.begin(1, held.unwrap_or(0), now);
            }
            self.take_job(now);
            held = Some(0);
        }
        match held {
            Some(task) if Some(task) == self.frame.tasks[1] => {
                self.frame.waiting[task as usize] = 1
            }
            Some(task) => self.begin(0, task, now),
            None => {}
        }
    }

    /// Ends the task that is due now, and returns it.
    pub(super) fn finish_task(&mut self, now: f64) -> usize {
        let worker = usize::from(self.finishes[1] <= now * (1.0 + 1e-12));
        let task = usize::from(self.frame.tasks[worker].unwrap_or(0));
        let is_last = task + 1 == self.times.len();
        self.set_task(worker, None, now);
        self.tasks[task].completed += 1;
        add(&mut self.tasks[task].jobs, -1.0, now);
        if is_last {
            self.finished += 1;
        } else {
            add(&mut self.tasks[task + 1].jobs, 1.0, now);
        }
        if self.crew.policy == Policy::Brigade {
            self.carry_on(worker, task as u8 + 1, now);
        } else {
            if !is_last {
                self.frame.waiting[task + 1] += 1;
            }
            self.choose(now);
        }
        task
    }

    pub(super) fn next_time(&self) -> f64 {
        self.finishes[0].min(self.finishes[1])
    }

    /// Ends the warm-up.
    pub(super) fn restart_measures(&mut self, now: f64) {
        for task in &mut self.tasks {
            task.jobs.restart(now);
            task.busy.restart(now);
            task.completed = 0;
        }
        for level in &mut self.working {
            level.restart(now);
        }
    }

    /// The system's, and then each task's.
    pub(super) fn measures(&self, measured: Range<f64>) -> Vec<Measures> {
        let duration = measured.end - measured.start;
        let mean = |level: &Level| level.area(measured.end) / duration;
        let throughput = |task: &TaskSums| task.completed as f64 / duration;
        let system = Measures::from_iter([
            (Measure::Throughput, throughput(&self.tasks[self.tasks.len() - 1])),
            (Measure::Wip, self.tasks.iter().map(|task| mean(&task.jobs)).sum()),
            (Measure::FirstWorker, mean(&self.working[0])),
            (Measure::SecondWorker, mean(&self.working[1])),
        ]);
        let of_task = |task: &TaskSums| {
            Measures::from_iter([
                (Measure::Throughput, throughput(task)),
                (Measure::Wip, mean(&task.jobs)),
                (Measure::Utilization, mean(&task.busy)),
            ])
        };
        [system].into_iter().chain(self.tasks.iter().map(of_task)).collect()
    }
}
