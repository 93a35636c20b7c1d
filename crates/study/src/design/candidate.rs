//! One design of a search, and what is known of its cost and its service.

use queuelab_model::{
    Answer, Estimate, Measure, Model, Parameter, Station,
    keys::{operator, station},
};
use serde::{Deserialize, Serialize};

use super::DesignQuestion;
use crate::{Options, Simulation, Target, Traffic, USUAL_APPROXIMATIONS};

const COST: Target = Target::of_system(Measure::Cost);
/// By so much an approximation without a warning may be off: see `docs/accuracy.md`.
const ERROR_OF_OUTPUT: f64 = 0.1;
const ERROR_OF_WAITS: f64 = 0.35;

/// In order of trust.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Evidence {
    /// It was not tried, or has no long run.
    None,
    Approximation,
    ShortRun,
    Run,
    LongRun,
    Exact,
}

pub(super) struct Candidate {
    pub values: Vec<f64>,
    /// Only the model as it is can lie outside the ranges.
    pub is_offered: bool,
    /// Of its machines, its operators and its prices. No cost is below this.
    pub fixed_cost: f64,
    pub evidence: Evidence,
    pub cost: Option<Estimate>,
    pub measure: Option<Estimate>,
    /// By replication, without the prices.
    pub costs: Vec<f64>,
}

impl Candidate {
    pub(super) fn cost_range(&self) -> Option<(f64, f64)> {
        let Estimate { value, half_width } = self.cost?;
        Some((value - half_width.unwrap_or(0.0), value + half_width.unwrap_or(0.0)))
    }
}

pub(super) struct Problem {
    pub model: Model,
    pub question: DesignQuestion,
    pub parameters: Vec<Parameter>,
    pub target: Option<Target>,
    pub options: Options,
}

impl Problem {
    /// `None` if the model cannot take these counts together.
    pub(super) fn variant(&self, values: &[f64]) -> Option<Model> {
        let mut model = self.model.clone();
        // A larger lot may fit only once its buffer is larger too, so what is refused gets a second try.
        for _ in 0..2 {
            for (&parameter, &value) in self.parameters.iter().zip(values) {
                if model.get(parameter) != value || self.model.get(parameter) == value {
                    model.set(parameter, value).ok();
                }
            }
            if self
                .parameters
                .iter()
                .zip(values)
                .all(|(&parameter, &value)| model.get(parameter) == value)
            {
                return Some(model);
            }
        }
        None
    }

    fn prices(&self, values: &[f64]) -> f64 {
        let priced = self.question.ranges.iter().zip(values).filter(|(range, _)| range.price > 0.0);
        priced.map(|(range, count)| range.price * count).sum()
    }

    pub(super) fn adds_something_free(&self, values: &[f64]) -> bool {
        let cost = |model: &Model| running_cost(model, |_| true);
        let is_free = |parameter: Parameter, value: f64| {
            let mut larger = self.model.clone();
            let is_bought =
                [station::SERVERS, station::BUFFER, operator::COUNT].contains(&parameter.key());
            is_bought
                && value > self.model.get(parameter)
                && larger.set(parameter, value).is_ok()
                && cost(&larger) == cost(&self.model)
        };
        let mut counts = self.question.ranges.iter().zip(&self.parameters).zip(values);
        counts.any(|((range, &parameter), &value)| range.price == 0.0 && is_free(parameter, value))
    }

    pub(super) fn candidate(&self, values: Vec<f64>, is_offered: bool) -> Candidate {
        let of_model = |model: Model| running_cost(&model, |station| station.shifts.is_none());
        let fixed_cost =
            self.variant(&values).map_or(f64::INFINITY, of_model) + self.prices(&values);
        Candidate {
            values,
            is_offered,
            fixed_cost,
            evidence: Evidence::None,
            cost: None,
            measure: None,
            costs: Vec::new(),
        }
    }

    /// Tries the formulas. Returns the design's model if it needs a short run instead.
    pub(super) fn screen(&self, candidate: &mut Candidate) -> Option<Model> {
        let model = self
            .variant(&candidate.values)
            .filter(|model| Traffic::of(model).overload().is_none())?;
        if let Ok(answer) = crate::report::exact_of_many(&model)
            && (!answer.has_long_run() || self.take(candidate, Evidence::Exact, &answer))
        {
            return None;
        }
        let answers = USUAL_APPROXIMATIONS
            .iter()
            .filter_map(|name| crate::method(name).ok()?.solve_quickly(&model).ok());
        let is_solved = answers
            .filter(|answer| answer.warnings.is_empty())
            .any(|answer| self.take(candidate, Evidence::Approximation, &answer));
        (!is_solved).then_some(model)
    }

    /// All designs get the same seed and length, and so the same jobs.
    pub(super) fn simulation(
        &self,
        model: &Model,
        evidence: Evidence,
    ) -> Result<Simulation, String> {
        let (replications, length) = match evidence {
            Evidence::LongRun => (20.0, 16.0),
            Evidence::Run => (10.0, 4.0),
            _ => (4.0, 1.0),
        };
        let mut options = Options {
            seed: self.options.seed,
            measure: model.has_costs().then_some(COST),
            distributions: self.target.is_some_and(|target| target.measure.is_detail()),
            replications: Some(replications),
            ..Options::default()
        };
        if model.horizon.is_some() {
            options.replications = Some(replications * length);
        } else {
            options.jobs = Some((self.options.jobs.unwrap_or(24_000.0) * length / 16.0).ceil());
        }
        Simulation::new(model, &options)
    }

    pub(super) fn take_run(
        &self,
        candidate: &mut Candidate,
        evidence: Evidence,
        simulation: &Simulation,
    ) {
        let answer = simulation.answer();
        // A short run can seem to grow by chance.
        let has_long_run = answer.has_long_run()
            || (evidence == Evidence::ShortRun
                && answer
                    .warnings
                    .iter()
                    .all(|own| own.allows_long_run() || own.code == "growing"));
        candidate.costs = simulation.values().into();
        if !has_long_run || !self.take(candidate, evidence, &answer) {
            candidate.evidence = Evidence::None;
            candidate.cost = None;
            candidate.measure = None;
        }
    }

    /// Says whether the answer has all that is needed.
    fn take(&self, candidate: &mut Candidate, evidence: Evidence, answer: &Answer) -> bool {
        let cost = if self.model.has_costs() { COST.of(answer) } else { Some(0.0.into()) };
        let measure = self.target.and_then(|target| target.of(answer));
        let Some(mut cost) = cost.filter(|_| measure.is_some() == self.target.is_some()) else {
            return false;
        };
        cost.value += self.prices(&candidate.values);
        // Screening must not throw out a design that is good, so its intervals are wide.
        let widened = |estimate: Estimate, error: f64| match evidence {
            Evidence::Approximation => Estimate { half_width: Some(error), ..estimate },
            Evidence::ShortRun => Estimate {
                half_width: Some(1.5 * estimate.half_width.unwrap_or(0.0) + error / 5.0),
                ..estimate
            },
            _ => estimate,
        };
        let is_output = self.target.is_some_and(|target| target.measure.is_better_high());
        candidate.cost =
            Some(widened(cost, ERROR_OF_WAITS * (cost.value - candidate.fixed_cost).max(0.0)));
        candidate.measure = measure.map(|own| {
            widened(own, own.value * if is_output { ERROR_OF_OUTPUT } else { ERROR_OF_WAITS })
        });
        candidate.evidence = evidence;
        true
    }

    /// By how much it misses the target. Negative if it has room to spare.
    pub(super) fn shortfall(&self, candidate: &Candidate) -> f64 {
        match (&self.question.target, candidate.measure) {
            _ if candidate.cost.is_none() => f64::INFINITY,
            (Some(target), Some(measure)) => {
                let excess = if target.is_at_least {
                    target.level - measure.value
                } else {
                    measure.value - target.level
                };
                excess - 1e-12 * target.level.abs()
            }
            _ => f64::NEG_INFINITY,
        }
    }

    pub(super) fn meets(&self, candidate: &Candidate) -> bool {
        self.shortfall(candidate) <= 0.0
    }

    pub(super) fn may_meet(&self, candidate: &Candidate) -> bool {
        self.shortfall(candidate) <= doubt(candidate)
    }

    pub(super) fn surely_meets(&self, candidate: &Candidate) -> bool {
        self.shortfall(candidate) <= -doubt(candidate)
    }
}

/// Of the operators, and of the machines at the stations that count, for one unit of time.
fn running_cost(model: &Model, counts: fn(&Station) -> bool) -> f64 {
    let stations = model.stations.iter().filter(|station| counts(station));
    let machines = stations.map(|station| (station.cost, station.servers.count().unwrap_or(0)));
    let operators = model.operators.iter().map(|pool| (pool.cost, pool.count));
    machines.chain(operators).map(|(cost, count)| cost.unwrap_or(0.0) * f64::from(count)).sum()
}

fn doubt(candidate: &Candidate) -> f64 {
    candidate.measure.and_then(|measure| measure.half_width).unwrap_or(0.0)
}
