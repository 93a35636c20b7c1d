//! One file a method, and the list of them.

mod allen_cunneen;
mod ample_servers;
mod capacity;
mod constant_times;
mod convolution;
mod decomposition;
mod doubts;
mod fixed_point;
mod gi_m_1;
mod heavy_traffic;
mod jackson;
mod line_chain;
pub(crate) mod line_throughput;
mod m_g_1;
mod m_m_c;
mod m_m_c_k;
mod mean_values;
mod network_decomposition;
mod phase_type;
mod separate_queues;
mod stopped_arrival;
mod sweeps;
mod transfer_line;

use queuelab_model::{Answer, Kind, Measures, Model, Warning, digits};

use crate::{
    Traffic,
    chain::Budget,
    control::{
        base_stock, cell_chain, cell_decomposition, one_machine, side_by_side, work_sharing,
    },
    effective,
    over_time::{closed_lookup, fluid, fluid_formula, forward, open_throughput, stationary},
    queue::Queue,
    solution::{Outcome, Solution},
};
use doubts::Doubt;
pub(crate) use m_m_c::erlang_b;

/// Why [`Method::solve_quickly`] has no answer where [`Method::solve`] may have one.
pub const TOO_SLOW: &str = "takes too long";

/// Exact methods first, and among them the most specific first.
pub const METHODS: &[Method] = &[
    Method::exact("mm1", "M/M/1", m_m_c::one_server),
    Method::exact("mmc", "M/M/c", m_m_c::solve),
    Method::exact("mmck", "M/M/c/K", m_m_c_k::one_station),
    Method::exact("two-machine", "Two-machine chain", m_m_c_k::two_machines),
    Method::exact("mg1", "Pollaczek-Khinchine", m_g_1::solve).by_effective_times(),
    Method::exact("gim1", "GI/M/1", gi_m_1::solve),
    Method::exact("phase-type", "Phase-type chain", phase_type::solve),
    Method::exact("constant-times", "Constant times", constant_times::solve),
    Method::exact("ample-servers", "Ample servers", ample_servers::solve).by_effective_times(),
    Method::exact("line-chain", "Markov chain", line_chain::solve),
    Method::exact("continuous-flow", "Continuous flow", transfer_line::two_machines),
    Method::exact("jackson", "Jackson network", jackson::solve),
    Method::exact("separate-queues", "Separate queues", separate_queues::solve)
        .covering(Scope::ExtraWork),
    Method::exact("convolution", "Convolution", convolution::exact),
    Method::exact("mva", "Exact MVA", mean_values::exact),
    Method::exact("alternation", "E2/G/1 queues", side_by_side::alternation).covering(Scope::Turns),
    Method::exact("make-to-stock", "Make-to-stock formula", one_machine::exact)
        .covering(Scope::Stores),
    Method::exact("end-stock", "Sum of M/M/1 queues", base_stock::end_stock)
        .covering(Scope::Stores),
    Method::exact("cell-chain", "Markov chain", cell_chain::solve).covering(Scope::Stores),
    Method::exact("work-sharing", "Markov chain", work_sharing::solve).covering(Scope::Crew),
    Method {
        kind: Kind::Exact,
        takes_effective_times: false,
        ..Method::over_time("forward", "Forward equations", forward::solve, |_| None)
    },
    Method::approximate("kingman", "Kingman", heavy_traffic::kingman, doubts::heavy_traffic),
    Method::approximate("klb", "Kraemer, Langenbach-Belz", heavy_traffic::klb, doubts::klb),
    Method::approximate("marchal", "Marchal", heavy_traffic::marchal, doubts::heavy_traffic),
    Method::approximate(
        "allen-cunneen",
        "Allen-Cunneen",
        allen_cunneen::solve,
        doubts::heavy_traffic,
    ),
    Method::approximate(
        "stopped-arrival",
        "Stopped-arrival formula",
        stopped_arrival::solve,
        doubts::line,
    ),
    Method::approximate(
        "decomposition",
        "Simple decomposition",
        decomposition::simple,
        doubts::line,
    ),
    Method::approximate(
        "refined-decomposition",
        "Refined decomposition",
        decomposition::refined,
        doubts::line,
    ),
    Method {
        takes_effective_times: false,
        ..Method::approximate(
            "transfer-line",
            "Transfer-line formula",
            transfer_line::solve,
            doubts::transfer_line,
        )
    },
    Method::approximate(
        "network-decomposition",
        "Network decomposition",
        network_decomposition::solve,
        doubts::network,
    ),
    Method::approximate("can-q", "CAN-Q", convolution::can_q, doubts::mean_times),
    Method::approximate("mvan", "MVAN", mean_values::by_own_times, doubts::mean_times),
    Method::approximate("mvheur", "MVHEUR", fixed_point::mvheur, doubts::mean_times),
    Method::approximate("pmva", "PMVA", fixed_point::pmva, doubts::mean_times).with_priorities(),
    Method::approximate(
        "extended-mva",
        "Extended MVA",
        mean_values::extended,
        doubts::extended_mva,
    ),
    Method::approximate(
        "customization",
        "Heavy-traffic formula",
        side_by_side::heavy_traffic,
        doubts::heavy_traffic_wip,
    )
    .covering(Scope::Turns),
    Method::approximate("base-stock", "Lee and Zipkin", base_stock::solve, doubts::markovian)
        .covering(Scope::Stores),
    Method::approximate(
        "cell-decomposition",
        "Decomposition",
        cell_decomposition::solve,
        doubts::cells,
    )
    .covering(Scope::Stores),
    Method::approximate(
        "effective-lead-time",
        "Effective lead time",
        one_machine::effective_lead_time,
        doubts::markovian,
    )
    .covering(Scope::Stores),
    Method::over_time("psa", "PSA", stationary::psa, doubts::no_memory),
    Method::over_time("sipp", "SIPP", stationary::sipp, doubts::no_memory),
    Method::over_time("sbc", "SBC", stationary::sbc, doubts::full_load),
    Method::over_time(
        "sbc-backlog",
        "SBC with backlog",
        stationary::sbc_backlog,
        doubts::full_load,
    ),
    Method::over_time("psffa", "PSFFA", fluid::psffa, doubts::full_load),
    Method::over_time("onbtm", "ONBTM", open_throughput::onbtm, doubts::markovian),
    Method::over_time("basic-closed", "Basic closed model", closed_lookup::basic, |_| {
        Some("for the WIP, which it puts too low")
    }),
    Method::over_time("rwbtm", "RWBTM", closed_lookup::rwbtm, |_| {
        Some(
            "for the WIP, which it puts too low. Its ripples come from its table, not from the shop",
        )
    }),
    Method::over_time("fluid", "Fluid model", fluid::solve, doubts::fluid),
    Method::over_time("fluid-formula", "Fluid formula", fluid_formula::solve, doubts::fluid),
    Method::bound("capacity", "Bottleneck capacity", capacity::solve),
    Method::bound("worst-case", "Worst case", capacity::worst_case).by_effective_times(),
];

/// Whether the first exact answer, or the news that there is none, takes only some milliseconds.
/// Over time, that is for [`Method::solve_quickly`] to find out.
pub fn is_quick(model: &Model) -> bool {
    if model.is_controlled() {
        return cell_chain::is_quick(model) && work_sharing::is_quick(model);
    }
    model.horizon.is_some()
        || Queue::of(model).is_ok()
        || (line_chain::is_quick(model) && convolution::is_quick(model))
}

pub struct Method {
    /// As on the command line and in JSON.
    pub name: &'static str,
    pub title: &'static str,
    pub kind: Kind,
    solver: Solver,
    scope: Scope,
    /// It needs only two moments of each time, so breakdowns can be folded into those.
    takes_effective_times: bool,
    covers_priorities: bool,
    doubt: fn(&Model) -> Doubt,
}

/// The models that a method is for.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Queues,
    /// Also those with extra work, which it need not have folded into the times.
    ExtraWork,
    /// Also those whose stations take turns.
    Turns,
    Stores,
    Crew,
}

#[derive(Clone, Copy)]
enum Solver {
    LongRun(fn(&Model) -> Outcome),
    OverTime(fn(&Model, &mut Budget) -> Outcome),
}

impl Method {
    const fn over_time(
        name: &'static str,
        title: &'static str,
        solve: fn(&Model, &mut Budget) -> Outcome,
        doubt: fn(&Model) -> Doubt,
    ) -> Self {
        Self {
            name,
            title,
            kind: Kind::Approximation,
            solver: Solver::OverTime(solve),
            scope: Scope::Queues,
            takes_effective_times: true,
            covers_priorities: false,
            doubt,
        }
    }

    const fn exact(name: &'static str, title: &'static str, solve: fn(&Model) -> Outcome) -> Self {
        Self {
            name,
            title,
            kind: Kind::Exact,
            solver: Solver::LongRun(solve),
            scope: Scope::Queues,
            takes_effective_times: false,
            covers_priorities: false,
            doubt: |_| None,
        }
    }

    const fn approximate(
        name: &'static str,
        title: &'static str,
        solve: fn(&Model) -> Outcome,
        doubt: fn(&Model) -> Doubt,
    ) -> Self {
        Self {
            kind: Kind::Approximation,
            doubt,
            ..Self::exact(name, title, solve).by_effective_times()
        }
    }

    const fn by_effective_times(self) -> Self {
        Self { takes_effective_times: true, ..self }
    }

    const fn bound(name: &'static str, title: &'static str, solve: fn(&Model) -> Outcome) -> Self {
        Self { kind: Kind::Bound, ..Self::exact(name, title, solve).with_priorities() }
    }

    const fn covering(self, scope: Scope) -> Self {
        Self { scope, takes_effective_times: false, ..self }
    }

    /// Why the model is not of its kind.
    fn misfit(&self, model: &Model) -> Option<&'static str> {
        let (is_over_time, is_bound) =
            (matches!(self.solver, Solver::OverTime(_)), self.kind == Kind::Bound);
        let rules = [
            (model.stores.is_some() && self.scope != Scope::Stores, "does not cover stores"),
            (model.crew.is_some() && self.scope != Scope::Crew, "does not cover a crew"),
            (
                !is_over_time && model.horizon.is_some(),
                "describes the long run, and this model is followed over time",
            ),
            (is_over_time && model.horizon.is_none(), "needs a horizon"),
            (
                model.takes_turns && self.scope != Scope::Turns && !is_bound,
                "does not cover stations that take turns",
            ),
            (
                model.has_extra_work()
                    && self.scope == Scope::Queues
                    && !self.takes_effective_times
                    && !is_bound,
                "does not cover extra work",
            ),
            (
                !self.covers_priorities && model.has_priorities(),
                "needs every queue to be first come first served",
            ),
        ];
        rules.into_iter().find(|rule| rule.0).map(|rule| rule.1)
    }

    const fn with_priorities(self) -> Self {
        Self { covers_priorities: true, ..self }
    }

    /// An answer that no shop can give is flagged, and never clipped.
    fn breakdown(&self, model: &Model, solution: &Solution) -> Option<Warning> {
        let busy = solution.stations.iter().map(Measures::busy);
        let (station, busy) = model
            .stations
            .iter()
            .zip(busy)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|&(_, busy)| busy > 1.0 + 1e-6)?;
        let message = format!(
            "{} has broken down: it keeps “{}” busy {}% of the time.",
            self.title,
            station.name,
            digits::short(100.0 * busy, if busy < 1.01 { 7 } else { 3 })
        );
        Some(Warning::new("broken_down", message))
    }

    fn solution(&self, model: &Model, budget: &mut Budget) -> Outcome {
        let mut solve = |model: &Model| match self.solver {
            Solver::LongRun(solve) => solve(model),
            Solver::OverTime(solve) => solve(model, budget),
        };
        if let Some(reason) = self.misfit(model) {
            Err(reason.into())
        } else if self.takes_effective_times {
            effective::solve(model, solve)
        } else {
            solve(model)
        }
    }

    /// The method's answer, or why it does not apply.
    pub fn solve(&self, model: &Model) -> Result<Answer, String> {
        self.answer(model, &mut Budget::default())
    }

    /// The same, but a method over time gives up after some milliseconds.
    pub fn solve_quickly(&self, model: &Model) -> Result<Answer, String> {
        let mut budget = Budget::QUICK;
        self.answer(model, &mut budget)
            .map_err(|reason| if budget.is_spent() { TOO_SLOW.into() } else { reason })
    }

    fn answer(&self, model: &Model, budget: &mut Budget) -> Result<Answer, String> {
        let mut solution = self.solution(model, budget)?;
        let names = model.stations.iter().map(|station| station.name.clone());
        let mut answer = Answer::new(self.name, self.kind);
        let doubt = || {
            Some(Warning::new(
                "known_poor",
                format!("{} is known to be poor {}.", self.title, (self.doubt)(model)?),
            ))
        };
        (answer.warnings, answer.series) =
            (std::mem::take(&mut solution.warnings), solution.series.take());
        let is_unstable = answer.warning("unstable").is_some();
        answer.warnings.extend(
            Traffic::of(model)
                .overload()
                .filter(|_| !is_unstable)
                .or_else(|| self.breakdown(model, &solution))
                .or_else(doubt),
        );
        answer.system = solution.system;
        answer.stations = names.clone().zip(solution.stations).collect();
        answer.classes =
            model.classes.iter().map(|class| class.name.clone()).zip(solution.classes).collect();
        answer.set_class_stations(model, solution.class_stations);
        (answer.arcs, answer.populations) = (solution.arcs, solution.populations);
        answer.distributions = names
            .skip(model.stations.len() - solution.distributions.len())
            .zip(solution.distributions)
            .collect();
        Ok(answer)
    }
}
