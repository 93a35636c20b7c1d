//! The cheapest counts of machines, operators, buffer places and jobs in a lot that meet a target.
//!
//! Formulas screen the designs, or a short run where there is none. The best few are then simulated on the same jobs.

mod candidate;
mod verdict;

use queuelab_model::{Estimate, Model, Parameter, limits};
use queuelab_sim::PairedTest;
use serde::{Deserialize, Serialize};

use crate::{Options, Simulation, Target};
pub use candidate::Evidence;
use candidate::{Candidate, Problem};

const MOST_DESIGNS: usize = 20_000;
/// The best design, and so many runners-up.
const SHOWN: usize = 5;
/// Of the runs that confirm a design, and of the long ones that settle the order of the best.
const MOST_RUNS: [usize; 2] = [60, 10];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DesignQuestion {
    pub ranges: Vec<CountRange>,
    /// Without one, the cost alone decides.
    pub target: Option<DesignTarget>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CountRange {
    /// Of the parameter.
    pub path: String,
    pub from: f64,
    pub to: f64,
    pub step: f64,
    /// Of one of them for one unit of time, on top of the model's own costs.
    pub price: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DesignTarget {
    /// Its path.
    pub measure: String,
    pub is_at_least: bool,
    pub level: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Design {
    /// By range.
    pub values: Vec<f64>,
    /// For one unit of time. `None` without a long run.
    pub cost: Option<Estimate>,
    /// Of the target.
    pub measure: Option<Estimate>,
    pub meets_target: bool,
    /// Whether the interval of its measure holds the target's level.
    pub is_close_to_target: bool,
    /// Its cost less that of the best design, on the same jobs.
    pub extra_cost: Option<Estimate>,
    pub evidence: Evidence,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DesignResult {
    /// Those that meet the target, the cheapest first; and then cheaper ones that just miss it.
    /// If none meets it, those that come nearest.
    pub designs: Vec<Design>,
    /// The model as it is.
    pub present: Option<Design>,
    /// Of all designs: those that are overloaded, impossible or too expensive in any case, and so were not tried.
    pub total: usize,
    pub ruled_out: usize,
    pub simulated: usize,
    /// More designs were close to the best than could be simulated.
    pub is_cut_short: bool,
    /// Whether the best design adds machines, operators or buffer places that have no cost.
    pub adds_something_free: bool,
}

pub struct DesignSearch {
    problem: Problem,
    /// In order of their fixed costs. The model as it is comes first.
    candidates: Vec<Candidate>,
    total: usize,
    screened: usize,
    runs: [usize; 2],
    running: Option<(usize, Evidence, Simulation)>,
    /// The highest share that has been reported.
    progress: f64,
    is_cut_short: bool,
}

impl CountRange {
    pub fn can_vary(parameter: Parameter) -> bool {
        parameter.is_count() && !parameter.is_length()
    }

    /// A few counts around the present one.
    pub fn around(model: &Model, path: &str) -> Result<Self, String> {
        let parameter = model.parameter(path)?;
        let now = Some(model.get(parameter)).filter(|now| now.is_finite());
        let step = now.map_or(2.0, |now| (now / 4.0).ceil().max(1.0));
        let values = (-2..=2).map(|steps| now.unwrap_or(4.0) + f64::from(steps) * step);
        let mut taken = values.filter(|&value| model.clone().set(parameter, value).is_ok());
        let from = taken.next().unwrap_or(1.0);
        Ok(Self {
            path: path.into(),
            from,
            to: taken.next_back().unwrap_or(from),
            step,
            price: 0.0,
        })
    }

    fn values(&self) -> Result<Vec<f64>, String> {
        let of = |name: &'static str| move |error| format!("the {name} of `{}` {error}", self.path);
        let from = limits::whole(self.from, 0, 1_000_000).map_err(of("first count"))?;
        let to = limits::whole(self.to, from, 1_000_000).map_err(of("last count"))?;
        let step = limits::whole(self.step, 1, 1_000_000).map_err(of("step"))?;
        limits::not_negative(self.price).map_err(of("extra cost"))?;
        Ok((from..=to)
            .step_by(step as usize)
            .take(MOST_DESIGNS + 1)
            .map(|count| count as f64)
            .collect())
    }
}

impl Design {
    /// Whether a simulation of this length cannot tell its cost from that of the best design.
    pub fn is_as_cheap_as_best(&self) -> bool {
        self.extra_cost
            .is_some_and(|extra| extra.value.abs() <= extra.half_width.unwrap_or(0.0) + 1e-9)
    }
}

impl DesignSearch {
    pub fn new(
        model: &Model,
        question: &DesignQuestion,
        options: &Options,
    ) -> Result<Self, String> {
        let mut designs = vec![Vec::new()];
        let mut parameters = Vec::new();
        for range in &question.ranges {
            let parameter = model.parameter(&range.path)?;
            if !CountRange::can_vary(parameter) {
                return Err(format!(
                    "`{}` is not a count, as machines, operators, buffer places and lots are",
                    range.path
                ));
            }
            if parameters.iter().any(|&other| parameter.overlaps(other)) {
                return Err(format!("`{}` is varied twice", range.path));
            }
            let values = range.values()?;
            if designs.len() * values.len() > MOST_DESIGNS {
                return Err("there are more than the limit of 20,000 designs; use shorter ranges or larger steps".into());
            }
            designs = designs
                .iter()
                .flat_map(|design| {
                    values.iter().map(move |&value| [&design[..], &[value]].concat())
                })
                .collect();
            parameters.push(parameter);
        }
        if parameters.is_empty() {
            return Err("there is nothing to vary".into());
        }
        if !model.has_costs() && question.ranges.iter().all(|range| range.price == 0.0) {
            return Err("nothing has a cost; give the machines, operators or WIP one, or give a count a price".into());
        }
        let target = question.target.as_ref().map(|own| {
            limits::finite(own.level).map_err(|error| format!("the target {error}"))?;
            let target = Target::find(model, &own.measure)?;
            if target.measure.is_share_of_jobs() && !(0.0..=1.0).contains(&own.level) {
                return Err(
                    "the target is a share, so it must be from 0 to 1, such as 0.95".to_owned()
                );
            }
            Ok(target)
        });
        let problem = Problem {
            model: model.clone(),
            question: question.clone(),
            target: target.transpose()?,
            parameters,
            options: *options,
        };
        problem.simulation(model, Evidence::ShortRun)?;

        let present: Vec<f64> =
            problem.parameters.iter().map(|&parameter| model.get(parameter)).collect();
        let total = designs.len();
        let is_offered = designs.contains(&present);
        let mut candidates: Vec<Candidate> = designs
            .into_iter()
            .filter(|values| *values != present)
            .map(|values| problem.candidate(values, true))
            .collect();
        tiny_sort::stable::sort_by(&mut candidates, |a, b| a.fixed_cost.total_cmp(&b.fixed_cost));
        candidates.insert(0, problem.candidate(present, is_offered));
        Ok(Self {
            problem,
            candidates,
            total,
            screened: 0,
            runs: [0; 2],
            running: None,
            progress: 0.0,
            is_cut_short: false,
        })
    }

    /// Screens one design, or does about `steps` events' worth of work. Says whether the search is over.
    pub fn advance(&mut self, steps: u64) -> bool {
        if let Some((index, evidence, mut simulation)) = self.running.take() {
            if simulation.advance(steps) {
                self.problem.take_run(&mut self.candidates[index], evidence, &simulation);
            } else {
                self.running = Some((index, evidence, simulation));
            }
            return false;
        }
        let Some((index, evidence)) = self.next_to_screen().or_else(|| self.next_to_confirm())
        else {
            return true;
        };
        let candidate = &mut self.candidates[index];
        let model = match evidence {
            Evidence::ShortRun => self.problem.screen(candidate),
            _ => self.problem.variant(&candidate.values),
        };
        self.running = model.and_then(|model| {
            Some((index, evidence, self.problem.simulation(&model, evidence).ok()?))
        });
        if self.running.is_none() && evidence != Evidence::ShortRun {
            candidate.evidence = Evidence::None;
        }
        self.progress = self.progress.max(self.share_done());
        false
    }

    /// A design whose fixed costs alone are above this is neither the best nor a runner-up.
    fn highest_cost_of_interest(&self) -> f64 {
        let sure = self.offered().filter(|(_, own)| self.problem.surely_meets(own));
        let mut costs: Vec<f64> = sure.filter_map(|(_, own)| Some(own.cost_range()?.1)).collect();
        tiny_sort::stable::sort_by(&mut costs, f64::total_cmp);
        costs.get(SHOWN - 1).copied().unwrap_or(f64::INFINITY)
    }

    fn offered(&self) -> impl Iterator<Item = (usize, &Candidate)> {
        self.candidates[..self.screened]
            .iter()
            .enumerate()
            .filter(|(_, own)| own.is_offered && own.cost.is_some())
    }

    fn next_to_screen(&mut self) -> Option<(usize, Evidence)> {
        let next = self.candidates.get(self.screened)?;
        // Looking at all earlier designs for each one would take too long.
        if self.screened > 0
            && self.screened.is_multiple_of(1 + self.screened / 50)
            && next.fixed_cost > self.highest_cost_of_interest()
        {
            return None;
        }
        self.screened += 1;
        Some((self.screened - 1, Evidence::ShortRun))
    }

    /// The places of those to show, in order.
    fn ranking(&self) -> Vec<usize> {
        let cost =
            |index: &usize| self.candidates[*index].cost.map_or(f64::INFINITY, |cost| cost.value);
        let mut all: Vec<usize> = self.offered().map(|(index, _)| index).collect();
        tiny_sort::stable::sort_by(&mut all, |a, b| cost(a).total_cmp(&cost(b)));
        let (mut meeting, mut missing): (Vec<usize>, Vec<usize>) =
            all.into_iter().partition(|&index| self.problem.meets(&self.candidates[index]));
        meeting.truncate(SHOWN);
        let shortfall = |index: &usize| self.problem.shortfall(&self.candidates[*index]);
        match meeting.first() {
            Some(best) => missing.retain(|index| {
                cost(index) < cost(best) && self.problem.may_meet(&self.candidates[*index])
            }),
            None => tiny_sort::stable::sort_by(&mut missing, |a, b| {
                shortfall(a).total_cmp(&shortfall(b))
            }),
        }
        missing.truncate(if meeting.is_empty() { 3 } else { 2 });
        [meeting, missing].concat()
    }

    fn next_to_confirm(&mut self) -> Option<(usize, Evidence)> {
        let ranking = self.ranking();
        let is_confirmed = |own: &Candidate| own.evidence >= Evidence::Run;
        let sure =
            self.offered().filter(|(_, own)| is_confirmed(own) && self.problem.surely_meets(own));
        let to_beat =
            sure.filter_map(|(_, own)| Some(own.cost_range()?.1)).fold(f64::INFINITY, f64::min);
        let could_win = |own: &Candidate| {
            self.problem.may_meet(own) && own.cost_range().is_some_and(|(least, _)| least < to_beat)
        };
        let value = |own: &Candidate| own.cost.map_or(f64::INFINITY, |cost| cost.value);
        let rival = self
            .offered()
            .filter(|(_, own)| !is_confirmed(own) && could_win(own))
            .min_by(|a, b| value(a.1).total_cmp(&value(b.1)));
        let shown = || {
            ranking
                .iter()
                .copied()
                .chain([0])
                .filter(|&index| self.candidates[index].cost.is_some())
        };
        // What is shown is always confirmed, however many rivals there are.
        let is_cut_short = rival.is_some() && self.runs[0] >= MOST_RUNS[0];
        let first = rival
            .map(|(index, _)| index)
            .filter(|_| !is_cut_short)
            .or(shown().find(|&index| !is_confirmed(&self.candidates[index])));
        let last = shown()
            .find(|&index| self.candidates[index].evidence == Evidence::Run)
            .filter(|_| self.runs[1] < MOST_RUNS[1]);
        self.is_cut_short = is_cut_short;
        let (index, stage) = first.map(|index| (index, 0)).or(last.map(|index| (index, 1)))?;
        self.runs[stage] += 1;
        Some((index, [Evidence::Run, Evidence::LongRun][stage]))
    }

    fn share_done(&self) -> f64 {
        if self.runs == [0; 2] {
            return 0.3 * self.screened as f64 / self.candidates.len() as f64;
        }
        let share = |runs: usize, usual: usize| runs as f64 / (runs + 1).max(usual) as f64;
        0.3 + 0.2 * share(self.runs[0], 12) + 0.5 * share(self.runs[1], SHOWN + 2)
    }

    /// From 0 to 1. It is a guess, since the number of runs is not known beforehand.
    pub fn progress(&self) -> f64 {
        self.progress
    }

    pub fn result(&self) -> DesignResult {
        let ranking = self.ranking();
        let best = ranking
            .first()
            .map(|&index| &self.candidates[index])
            .filter(|best| self.problem.meets(best));
        let design = |index: usize| {
            let own = &self.candidates[index];
            Design {
                values: own.values.clone(),
                cost: own.cost,
                measure: own.measure,
                meets_target: self.problem.meets(own),
                is_close_to_target: self.problem.may_meet(own) && !self.problem.surely_meets(own),
                extra_cost: best
                    .filter(|_| index != ranking[0])
                    .and_then(|best| extra_cost(own, best)),
                evidence: own.evidence,
            }
        };
        let count = |is_counted: fn(Evidence) -> bool| {
            self.candidates.iter().filter(|own| own.is_offered && is_counted(own.evidence)).count()
        };
        DesignResult {
            designs: ranking.iter().copied().map(design).collect(),
            present: self.candidates[0].fixed_cost.is_finite().then(|| design(0)),
            total: self.total,
            ruled_out: count(|evidence| evidence == Evidence::None),
            simulated: count(|evidence| matches!(evidence, Evidence::Run | Evidence::LongRun)),
            is_cut_short: self.is_cut_short,
            adds_something_free: best
                .is_some_and(|best| self.problem.adds_something_free(&best.values)),
        }
    }
}

/// Paired where both ran equally long. Otherwise their intervals add up.
fn extra_cost(own: &Candidate, best: &Candidate) -> Option<Estimate> {
    let (cost, least) = own.cost.zip(best.cost)?;
    let paired = PairedTest::of(&own.costs, &best.costs).filter(|_| own.evidence == best.evidence);
    let apart = Some(cost.half_width.unwrap_or(0.0) + least.half_width.unwrap_or(0.0))
        .filter(|&sum| sum > 0.0);
    Some(Estimate {
        value: cost.value - least.value,
        half_width: paired.map_or(apart, |test| test.difference.half_width),
    })
}
