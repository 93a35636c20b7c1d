//! The keys, table by table.

use super::{
    key::{Key, Limits, Limits::*, ValueType::*, key},
    words::{ALL_LEGS, AMPLE, IN_TURN, NONE, SATURATED, UNLIMITED},
};
use crate::{Feature, limits};

const SHARE_OF_JOBS: Limits = Between(0.0, 1.0);
const TIME_FROM_ZERO: Limits = Between(0.0, limits::SCALE);
const JOBS_FROM_ZERO: Limits = Count(0, limits::POPULATION);
const JOBS_FROM_ONE: Limits = Count(1, limits::POPULATION);
const BATCH_SIZE: Limits = Count(1, limits::BATCH);
const PRIORITY_LEVEL: Limits = Count(1, limits::LAST_PRIORITY);

/// Declares a module for each table, with a constant for each key and the list `ALL`.
/// The comment above a key is its help text.
macro_rules! tables {
    ($($table:ident { $(#[doc = $help:literal] $constant:ident = $key:expr;)* })*) => {$(
        pub mod $table {
            use super::*;

            $(
                #[doc = $help]
                pub const $constant: &Key =
                    &Key { table: stringify!($table), help: $help.trim_ascii(), ..$key };
            )*
            pub const ALL: &[&Key] = &[$($constant),*];
        }
    )*};
}

tables! {
    model {
        /// The version of the file format.
        FORMAT = key("format", "Format", Number(Count(1, 1)));
        /// The name of the model.
        TITLE = key("title", "Title", Text);
        /// How jobs come from outside.
        ARRIVAL = key("arrival", "Arrival", Time(arrival::ALL))
            .or_word(SATURATED).example("{ rate = 0.8 }");
        /// The number of jobs in a closed system.
        POPULATION = key("population", "Pallets", Number(JOBS_FROM_ONE)).turns_on(Feature::Pallets);
        /// The share of the jobs that enters at each station.
        ENTRY = key("entry", "Entry", Numbers(SHARE_OF_JOBS))
            .by_name().or_word(IN_TURN).turns_on(Feature::SplitEntry);
        /// Whether material moves as single jobs or like a liquid.
        FLOW = key("flow", "Flow", Word).turns_on(Feature::ContinuousFlow);
        /// Which single machines take the place of each group of machines.
        STAND_IN = key("stand_in", "Stand-in", Word);
        /// The time up to which the model is followed, or "none" for the long run.
        HORIZON = key("horizon", "Time horizon", Number(Positive))
            .or_word(NONE).if_absent("automatic").example("60").turns_on(Feature::Horizon);
        /// The time between two points of a series.
        EVERY = key("every", "Time between points", Number(Positive)).if_absent("automatic");
        /// The step of the methods that advance in steps of one length.
        TIME_STEP = key("time_step", "Time step", Number(Positive)).if_absent("automatic");
        /// The rule that holds jobs back from the shop.
        PULL = key("pull", "Pull control", Table(pull::ALL))
            .example("{ conwip = 25 }").turns_on(Feature::Pull);
        /// The most demands for one product that can wait.
        MOST_BACKLOG = key("most_backlog", "Largest backlog", Number(JOBS_FROM_ZERO))
            .or_word(UNLIMITED).if_absent(UNLIMITED).turns_on(Feature::BacklogLimit);
        /// How demands are announced ahead.
        FORECAST = key("forecast", "Forecast", Table(forecast::ALL))
            .example("{ lead_time = 10, accuracy = 0.8 }").turns_on(Feature::Forecast);
        /// What stock, waiting, losses and orders cost.
        COSTS = key("costs", "Costs", Table(costs::ALL))
            .example("{ stock = 1, backlog = 9 }").turns_on(Feature::Costs);
        /// Two workers who share the tasks of a line.
        CREW = key("crew", "Crew", Table(crew::ALL))
            .example("{ most_jobs = 4, policy = \"optimal\" }").turns_on(Feature::Crew);
        /// The time from a job’s entry to its due date.
        DUE = key("due", "Due after", Time(&[]))
            .if_absent(NONE).example("{ mean = 25, scv = 0 }").turns_on(Feature::DueDates);
        /// A store in front of the shop, from which each job takes one unit.
        MATERIAL = key("material", "Material", Table(material::ALL))
            .example("{ stock = 14, order = 4, lead_time = { mean = 10, scv = 0 } }")
            .turns_on(Feature::Material);
        /// The pools of people whom the machines need.
        OPERATOR = key("operator", "Operators", Tables(operator::ALL))
            .example("{ name = \"setter\", count = 1 }").turns_on(Feature::Operators);
        /// The stations, in order.
        STATION = key("station", "Stations", Tables(station::ALL)).example("{ name = \"mill\", … }");
        /// The job classes.
        CLASS = key("class", "Job classes", Tables(class::ALL))
            .example("{ name = \"shaft\", … }").turns_on(Feature::Classes);
    }

    station {
        /// A name that no other station or class has.
        NAME = key("name", "Name", Name).example("\"mill\"");
        /// The number of machines, or "ample" if no job ever waits.
        SERVERS = key("servers", "Machines", Number(Count(1, limits::SERVERS)))
            .or_word(AMPLE).default(1.0).turns_on(Feature::ParallelServers);
        /// The waiting places in front of the station, machines not counted.
        BUFFER = key("buffer", "Buffer places", Number(Count(0, limits::BUFFER)))
            .or_word(UNLIMITED).by_name().if_absent(UNLIMITED).turns_on(Feature::LimitedBuffers);
        /// The processing time.
        SERVICE = key("service", "Processing time", Time(&[])).example("{ mean = 1 }");
        /// The share of the finished jobs that goes to each station.
        NEXT = key("next", "Next stations", Numbers(SHARE_OF_JOBS))
            .by_name().example("{ mill = 0.5 }").turns_on(Feature::Routing);
        /// How often a machine fails, and how long its repair takes.
        BREAKDOWNS = key("breakdowns", "Breakdowns", Table(breakdowns::ALL))
            .example("{ mttf = 100, mttr = 10 }").turns_on(Feature::Breakdowns);
        /// The speed with 1, 2, … jobs present.
        SPEEDS = key("speeds", "Speeds", Numbers(Positive)).turns_on(Feature::Speeds);
        /// The stations from each of which it needs one part.
        ASSEMBLES = key("assembles", "Assembles", Name).turns_on(Feature::Assembly);
        /// The level of each class here, where the lowest is served first.
        PRIORITY = key("priority", "Priorities", Numbers(PRIORITY_LEVEL))
            .by_name().default(limits::LAST_PRIORITY as f64)
            .example("{ rush = 1, normal = 2 }").turns_on(Feature::Priorities);
        /// The moves between stations that this transporter makes.
        CARRIES = key("carries", "Carries", Tables(leg::ALL))
            .or_word(ALL_LEGS).example("{ from = \"load\", to = \"mill\", mean = 1 }")
            .turns_on(Feature::Transporters);
        /// The times at which the number of machines or their speed changes.
        SHIFTS = key("shifts", "Shifts", Tables(shift::ALL))
            .example("{ from = 480, servers = 2 }").turns_on(Feature::Shifts);
        /// The time after which the shifts begin again.
        REPEAT = key("repeat", "Shift cycle", Number(Positive)).if_absent(NONE);
        /// The jobs that are here at time 0.
        STARTING_WIP = key("starting_wip", "Starting WIP", Number(JOBS_FROM_ZERO))
            .by_name().default(0.0).turns_on(Feature::StartingWip);
        /// More work that a share of the jobs needs.
        EXTRA = key("extra", "Extra work", Time(extra::ALL))
            .example("{ share = 0.25, mean = 4 }").turns_on(Feature::ExtraWork);
        /// The parts with which the store behind the station starts.
        STOCK = key("stock", "Stock", Number(JOBS_FROM_ZERO))
            .default(0.0).if_absent(NONE).turns_on(Feature::Stores);
        /// The most parts that can be in work for the store behind the station.
        CARDS = key("cards", "Cards", Number(JOBS_FROM_ONE))
            .or_word(UNLIMITED).if_absent(UNLIMITED).turns_on(Feature::Cards);
        /// How many parts the store behind the station orders at once.
        ORDER = key("order", "Order quantity", Number(BATCH_SIZE))
            .if_absent("1").turns_on(Feature::OrderQuantities);
        /// The time that a machine needs to get ready for another class, or for a lot.
        SETUP = key("setup", "Setup time", Time(setup::ALL))
            .if_absent(NONE).example("{ mean = 2 }").turns_on(Feature::Setups);
        /// How many jobs of one class a machine takes together, and works on one after another.
        LOT = key("lot", "Lot size", Number(BATCH_SIZE)).if_absent(NONE).turns_on(Feature::Lots);
        /// How many jobs of one class an oven takes together, for one processing time.
        BATCH = key("batch", "Oven batch", NumberOrTable(BATCH_SIZE, batch::ALL))
            .if_absent(NONE).example("{ most = 6, least = 1 }").turns_on(Feature::Batches);
        /// How many finished jobs of one class move on together.
        MOVE = key("move", "Move batch", Number(BATCH_SIZE))
            .if_absent("1").turns_on(Feature::MoveBatches);
        /// Which job a machine takes next, among those of equal priority.
        RULE = key("rule", "Dispatch rule", Word);
        /// Whether a job interrupts one of a worse priority.
        PREEMPT = key("preempt", "Pre-emption", Flag).turns_on(Feature::Preemption);
        /// The speed of each machine, where they differ.
        MACHINES = key("machines", "Machine speeds", Numbers(Positive))
            .if_absent("all equal").example("[3, 2]").turns_on(Feature::UnequalMachines);
        /// Who is needed for a setup, for the work and for a repair.
        OPERATORS = key("operators", "Operators", Table(need::ALL))
            .example("{ setup = \"setter\" }").turns_on(Feature::Operators);
        /// The share of the jobs that is scrapped after service.
        SCRAP = key("scrap", "Scrap share", Number(Between(0.0, 0.999)))
            .if_absent(NONE).turns_on(Feature::Scrap);
        /// The time after which a job that still waits gives up.
        PATIENCE = key("patience", "Patience", Time(&[]))
            .if_absent(UNLIMITED).example("{ mean = 4 }").turns_on(Feature::Patience);
        /// The longest wait that counts as good service.
        WAIT_TARGET = key("wait_target", "Wait target", Number(TIME_FROM_ZERO))
            .if_absent(NONE).turns_on(Feature::WaitTargets);
        /// The cost of one machine for one unit of time.
        COST = key("cost", "Cost of a machine", Number(NotNegative))
            .if_absent(NONE).turns_on(Feature::Costs);
    }

    class {
        /// A name that no other station or class has.
        NAME = key("name", "Name", Name).example("\"shaft\"");
        /// Its share of the jobs.
        SHARE = key("share", "Share of the jobs", Number(SHARE_OF_JOBS)).if_absent("1").example("0.5");
        /// The number of its jobs in a closed system.
        PALLETS = key("pallets", "Pallets", Number(JOBS_FROM_ZERO))
            .example("4").turns_on(Feature::ClassPallets);
        /// Its own Poisson arrivals.
        ARRIVAL = key("arrival", "Arrival", Table(&[
            point::RATE, arrival::SINE, arrival::RAMP, arrival::STEPS, arrival::TABLE, arrival::GROUP,
        ])).example("{ rate = 0.1 }");
        /// The finished parts with which its store starts.
        STOCK = key("stock", "Stock", Number(JOBS_FROM_ZERO))
            .if_absent("the station’s").turns_on(Feature::Stores);
        /// Its level at each station that sets none, where the lowest is served first.
        PRIORITY = key("priority", "Priority", Number(PRIORITY_LEVEL))
            .default(limits::LAST_PRIORITY as f64).if_absent(NONE).turns_on(Feature::Priorities);
        /// The stations that it visits, in order.
        ROUTE = key("route", "Route", Tables(step::ALL))
            .example("[\"lathe\", \"mill\"]");
        /// For each station, the share of the jobs that goes on to each other station.
        NEXT = key("next", "Routing matrix", Numbers(SHARE_OF_JOBS))
            .by_name().example("{ lathe = { mill = 0.5 } }");
        /// The mean number of visits of one job to each station.
        VISITS = key("visits", "Visits", Numbers(Between(0.0, 1e6)))
            .by_name().example("{ load = 1, mill = 2.5 }");
        /// The share of its jobs that begins at each station.
        ENTRY = key("entry", "Entry", Numbers(SHARE_OF_JOBS)).by_name();
        /// Its own processing times, by station.
        SERVICE = key("service", "Processing times", Time(&[]))
            .by_name().if_absent("the usual").example("{ mill = { mean = 2 } }");
        /// Its own setup times, by station.
        SETUP = key("setup", "Setup times", Time(&[]))
            .by_name().if_absent("the usual").example("{ mill = { mean = 2 } }").turns_on(Feature::Setups);
        /// The time from the entry of one of its jobs to its due date.
        DUE = key("due", "Due after", Time(&[]))
            .if_absent("the usual").example("{ mean = 25, scv = 0 }").turns_on(Feature::DueDates);
    }

    time {
        /// The mean of the time.
        MEAN = key("mean", "Mean time", Number(Positive)).example("1");
        /// How many come in one unit of time, which is 1 / mean.
        RATE = key("rate", "Rate", Number(Positive)).example("1");
        /// The variance divided by the square of the mean: 0 is constant, and 1 is exponential.
        SCV = key("scv", "Time scv", Number(Between(0.0, limits::SCV)))
            .default(1.0).turns_on(Feature::GeneralTimes);
        /// The standard deviation of the time.
        SD = key("sd", "Standard deviation", Number(NotNegative)).example("0.2").turns_on(Feature::GeneralTimes);
        /// The family of the distribution.
        FAMILY = key("family", "Family", Word);
        /// The number of phases of an Erlang time.
        PHASES = key("phases", "Phases", Number(Count(1, 1_000_000))).turns_on(Feature::GeneralTimes);
        /// The shortest value of a uniform or triangular time.
        MIN = key("min", "Shortest", Number(TIME_FROM_ZERO)).example("0");
        /// The most likely value of a triangular time.
        MODE = key("mode", "Most likely", Number(TIME_FROM_ZERO)).example("1");
        /// The longest value of a uniform or triangular time.
        MAX = key("max", "Longest", Number(Positive)).example("2");
        /// The times from which each one is drawn.
        VALUES = key("values", "Values", Numbers(TIME_FROM_ZERO)).turns_on(Feature::GeneralTimes);
        /// Whether the values are taken in order.
        REPLAY = key("replay", "Replay", Flag).turns_on(Feature::ReplayedTimes);
    }

    arrival {
        /// What the arrivals do while there is no room.
        WHEN_FULL = key("when_full", "When full", Word).turns_on(Feature::StoppedArrivals);
        /// The clock time of each arrival.
        TIMES = key("times", "Arrival times", Numbers(Between(0.0, 1e15)))
            .turns_on(Feature::ListedArrivals);
        /// The number of independent streams that are merged.
        STREAMS = key("streams", "Streams", Number(Count(1, limits::STREAMS)))
            .default(1.0).turns_on(Feature::MergedStreams);
        /// The number of jobs that each arrival brings.
        GROUP = key("group", "Jobs in a group", Number(BATCH_SIZE))
            .default(1.0).turns_on(Feature::GroupArrivals);
        /// A rate that follows a sine wave.
        SINE = key("sine", "Sine wave", Table(sine::ALL))
            .example("{ mean = 1, amplitude = 0.5, period = 60 }").turns_on(Feature::ChangingRate);
        /// A rate that moves in a straight line from one value to another.
        RAMP = key("ramp", "Ramp", Table(ramp::ALL))
            .example("{ from = 0.5, to = 1, end = 60 }").turns_on(Feature::ChangingRate);
        /// The rate from each time on.
        STEPS = key("steps", "Steps", Points).turns_on(Feature::ChangingRate);
        /// The rate at each time, with straight lines between.
        TABLE = key("table", "Table", Points).turns_on(Feature::ChangingRate);
        /// The time after which the steps or the table begin again.
        REPEAT = key("repeat", "Cycle", Number(Positive));
    }

    // One entry of `steps` or `table`. A class with a steady `rate` has one such entry.
    point {
        /// The clock time.
        TIME = key("time", "Time", Number(TIME_FROM_ZERO));
        /// The arrivals in one unit of time.
        RATE = key("rate", "Arrival rate", Number(NotNegative)).example("0.1");
    }

    sine {
        /// The mean rate.
        MEAN = key("mean", "Mean rate", Number(NotNegative)).example("1");
        /// How far the rate rises above its mean.
        AMPLITUDE = key("amplitude", "Amplitude", Number(NotNegative)).example("0.5");
        /// The length of one wave.
        PERIOD = key("period", "Period", Number(Positive)).example("60");
        /// The time at which the rate rises through its mean.
        DELAY = key("delay", "Delay", Number(Between(-limits::SCALE, limits::SCALE))).default(0.0);
    }

    ramp {
        /// The rate at the start.
        FROM = key("from", "First rate", Number(NotNegative)).example("0.5");
        /// The rate at the end.
        TO = key("to", "Last rate", Number(NotNegative)).example("0.5");
        /// When the rate begins to move.
        START = key("start", "Start", Number(TIME_FROM_ZERO)).default(0.0);
        /// When it reaches `to`.
        END = key("end", "End", Number(TIME_FROM_ZERO)).example("60");
    }

    breakdowns {
        /// The mean working time to a failure.
        MTTF = key("mttf", "Time to failure", Number(Positive)).if_absent("never").example("100");
        /// The mean time to repair.
        MTTR = key("mttr", "Time to repair", Number(Positive)).example("10");
        /// The share of time that a machine is up, if it always has work.
        AVAILABILITY = key("availability", "Availability", Number(Between(0.000_001, 0.999_999)));
        /// The scv of a repair time: 0 is constant, and 1 is exponential.
        REPAIR_SCV = key("repair_scv", "Repair scv", Number(Between(0.0, limits::SCV)))
            .default(1.0).turns_on(Feature::GeneralRepairs);
        /// Whether a machine also fails while it does not work.
        BY_CLOCK = key("by_clock", "Fails when idle", Flag).turns_on(Feature::ClockFailures);
    }

    setup {
        /// After how many jobs, lots or batches a machine is set up again.
        EVERY = key("every", "Jobs for each setup", Number(JOBS_FROM_ONE)).if_absent("by class or lot");
    }

    batch {
        /// The most jobs that fit into the oven.
        MOST = key("most", "Oven size", Number(BATCH_SIZE)).if_absent(NONE).example("6");
        /// The fewest jobs with which the oven starts.
        LEAST = key("least", "Oven starts with", Number(BATCH_SIZE)).default(1.0);
    }

    operator {
        /// A name that no other pool, station or class has.
        NAME = key("name", "Name", Name).example("\"setter\"");
        /// The number of people in the pool.
        COUNT = key("count", "People", Number(Count(1, limits::SERVERS))).default(1.0);
        /// The cost of one person for one unit of time.
        COST = key("cost", "Cost each", Number(NotNegative)).if_absent(NONE).turns_on(Feature::Costs);
    }

    need {
        /// The pool from which a setup needs one person.
        SETUP = key("setup", "Operator for setups", Name).if_absent(NONE);
        /// The pool from which the work on a job needs one person.
        RUN = key("run", "Operator for the work", Name).if_absent(NONE);
        /// The pool from which a repair needs one person.
        REPAIR = key("repair", "Operator for repairs", Name).if_absent(NONE);
    }

    material {
        /// The units with which the store of material starts.
        STOCK = key("stock", "Material in stock", Number(JOBS_FROM_ZERO)).if_absent("no store").example("14");
        /// How many units of material are ordered at once.
        ORDER = key("order", "Material order", Number(BATCH_SIZE)).default(1.0);
        /// The time from an order of material to its delivery.
        LEAD_TIME = key("lead_time", "Material lead time", Time(&[])).example("{ mean = 10, scv = 0 }");
    }

    extra {
        /// The share of the jobs that needs the extra work.
        SHARE = key("share", "Share with extra work", Number(SHARE_OF_JOBS)).example("0.25");
    }

    shift {
        /// When the shift begins.
        FROM = key("from", "Start", Number(TIME_FROM_ZERO)).example("480");
        /// The number of machines in this shift.
        SERVERS = key("servers", "Machines", Number(Count(0, limits::SERVERS))).or_word(AMPLE);
        /// The factor by which each machine works faster in this shift.
        SPEED = key("speed", "Speed", Number(Positive)).default(1.0);
    }

    leg {
        /// Where the trip begins.
        FROM = key("from", "From", Name).example("\"mill\"");
        /// Where the trip ends.
        TO = key("to", "To", Name).example("\"mill\"");
    }

    step {
        /// Where this step is done.
        STATION = key("station", "Station", Name).example("\"mill\"");
    }

    pull {
        /// The most jobs in the shop, while other demand waits outside.
        CONWIP = key("conwip", "CONWIP limit", Number(JOBS_FROM_ONE));
        /// The most jobs at each station, while other demand waits outside.
        KANBAN = key("kanban", "Kanban limit", Numbers(JOBS_FROM_ONE));
        /// The most jobs in the shop, while other demand is turned away.
        CAP = key("cap", "WIP cap", Number(JOBS_FROM_ONE));
    }

    forecast {
        /// How long before it is due a demand is announced.
        LEAD_TIME = key("lead_time", "Lead time", Number(NotNegative)).example("10");
        /// The share of the demands that is announced.
        ACCURACY = key("accuracy", "Accuracy", Number(SHARE_OF_JOBS)).default(1.0);
    }

    costs {
        /// The cost of one part in a store for one unit of time.
        STOCK = key("stock", "Cost of stock", Number(NotNegative)).default(0.0);
        /// The cost of one waiting demand for one unit of time.
        BACKLOG = key("backlog", "Cost of backlog", Number(NotNegative)).default(0.0);
        /// The cost of one job in the shop for one unit of time.
        WIP = key("wip", "Cost of WIP", Number(NotNegative)).default(0.0);
        /// The cost of one job that is lost, is scrapped or gives up.
        LOST = key("lost", "Cost of a lost job", Number(NotNegative)).default(0.0);
        /// The cost of one job that is late by one unit of time.
        LATE = key("late", "Cost of lateness", Number(NotNegative)).default(0.0);
        /// The cost of one order to a supplier.
        ORDER = key("order", "Cost of an order", Number(NotNegative)).default(0.0);
    }

    crew {
        /// The speed of each of the two workers.
        SPEEDS = key("speeds", "Speeds", Numbers(Positive));
        /// The jobs that may be under way.
        MOST_JOBS = key("most_jobs", "Most jobs", Number(Count(1, limits::CREW_JOBS))).example("4");
        /// How a free worker chooses a task.
        POLICY = key("policy", "Policy", Word);
        /// How many tasks belong to the first worker.
        SPLIT = key("split", "Split", Number(Count(1, limits::TASKS as u32 - 1)));
        /// The situations in which a worker departs from the split.
        CHOICES = key("choices", "Choices", Tables(choice::ALL))
            .example("{ worker = 1, other = \"d\", waiting = { c = 1 }, starts = \"c\" }");
    }

    choice {
        /// The worker who is free.
        WORKER = key("worker", "Worker", Number(Count(1, 2))).example("1");
        /// The task that the other worker is doing.
        OTHER = key("other", "Other worker’s task", Name);
        /// The jobs that wait for each task.
        WAITING = key("waiting", "Waiting jobs", Numbers(Count(0, limits::CREW_JOBS)))
            .by_name().default(0.0).example("{ c = 1 }");
        /// The task that the free worker starts.
        STARTS = key("starts", "Starts", Name);
    }

    // These have a path as parameters, but no key of that name in a file.
    parameter {
        /// The number of stations in a saturated line.
        LENGTH = key("length", "Stations", Number(Count(1, limits::STATIONS as u32)));
        /// The number of machines for which a load-dependent station stands.
        POOLED = key("pooled", "Pooled machines", Number(Count(1, limits::SERVERS)));
        /// The limit of the pull rule, whichever rule it is.
        PULL_LIMIT = key("limit", "WIP limit", Number(JOBS_FROM_ONE));
        /// The speed of one worker.
        WORKER_SPEED = key("speed", "Speed", Number(Positive));
    }
}
