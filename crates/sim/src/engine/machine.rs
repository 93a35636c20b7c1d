use super::job::{Destination, Job};

/// An index into the engine's machines. It is also the machine's timer.
pub(super) type MachineId = usize;

/// An index into the engine's servers.
pub(super) type ServerId = usize;

/// What a job that a work center has taken stands on.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Holder {
    /// It shares all machines with the other jobs. Once it is finished, it holds one of them.
    #[default]
    AllServers,
    Server(ServerId),
    /// It has left its machine at this time, and waits behind it.
    MoveBatch {
        since: f64,
    },
}

/// The machines of a station are alike, so one is taken from a common pool for each job in service.
/// At a work center it only stands for the job's place on a real machine.
#[derive(Clone, Copy, Default)]
pub(super) struct Machine {
    pub state: MachineState,
    pub station: usize,
    pub job: Job,
    pub started: f64,
    /// When its state or its speed last changed. The job's work and the uptime are those of then.
    pub since: f64,
    /// The working time until it fails.
    pub uptime: f64,
    /// While it has held this job.
    pub failures: u64,
    /// At a work center: where the job is now, and the machine that took it.
    pub holder: Holder,
    pub machine_number: Option<u32>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum MachineState {
    /// In the pool, without a job.
    #[default]
    Idle,
    Working,
    Down,
    /// Its server is off duty. A repair goes on meanwhile.
    SetAside {
        is_in_repair: bool,
    },
    /// At a work center, a job of a better priority has taken its machine.
    Preempted,
    /// Its job is finished, and finds no room.
    Blocked {
        finished: f64,
        destination: Destination,
    },
}

impl Machine {
    pub(super) fn is_unfinished(&self) -> bool {
        !matches!(self.state, MachineState::Idle | MachineState::Blocked { .. })
    }

    pub(super) fn is_unfinished_at(&self, station: usize) -> bool {
        self.is_unfinished() && self.station == station
    }

    /// Books the work that it has done up to `now`.
    pub(super) fn work_until(&mut self, now: f64, speed: f64) {
        let elapsed = now - self.since;
        self.job.work = (self.job.work - speed * elapsed).max(0.0);
        self.uptime = (self.uptime - elapsed).max(0.0);
        self.since = now;
    }
}
