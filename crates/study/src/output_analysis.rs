//! Experiments on simulation itself, and on the arrivals. Each runs in slices, as a simulation does.

use queuelab_model::{Estimate, Measure, Model, Warning};
use queuelab_sim::{
    Counts, FluidTimes, PairedTest, PilotRun, Plan, interval, lag_correlation, running_intervals,
};
use serde::{Deserialize, Serialize};

use crate::{
    Options, Simulation, Target, Traffic,
    side_by_side::{advance_all, most_jobs},
    simulation::pilot_run,
};

/// How often [`AnalysisKind::Intervals`] repeats the experiment.
const REPEATS: usize = 100;
const USUAL_PRECISION: f64 = 0.05;
const WARM_UP_REPLICATIONS: u32 = 400;
/// A window in which this many jobs come on average.
const JOBS_A_WINDOW: f64 = 4.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum AnalysisKind {
    /// The whole experiment, a hundred times over.
    Intervals,
    WarmUp,
    /// The experiment's jobs as one long run.
    Batches,
    /// To the options' precision, or else to 5%.
    Precision,
    /// The measure of another model less this one's, on the same jobs and on others.
    Difference(Box<Model>, Target),
    /// Of the arrivals at a station.
    Counts(usize),
    /// Sader and Sorensen's test: each station's mean WIP as a noisy fluid, against that of single jobs, over ten runs.
    FluidTest,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum AnalysisResult {
    Intervals(Vec<Estimate>),
    WarmUp {
        means: Vec<(f64, f64)>,
        welch: Vec<(f64, f64)>,
        mser: u64,
    },
    Batches {
        means: Vec<f64>,
        estimate: Option<Estimate>,
        correlation: Option<f64>,
    },
    /// After each replication.
    Precision {
        estimates: Vec<Estimate>,
        wanted: f64,
    },
    /// Of the first model and the second; then their differences, on the same jobs and on others.
    Difference {
        estimates: [Option<Estimate>; 4],
        paired: Vec<f64>,
        unpaired: Vec<f64>,
        warnings: Vec<Warning>,
    },
    /// Shares of the windows by their number of arrivals.
    Counts {
        window: f64,
        shares: Vec<Estimate>,
        poisson: Vec<f64>,
        mean_and_variance: Option<(f64, f64)>,
    },
    FluidTest(Vec<FluidComparison>),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct FluidComparison {
    pub station: usize,
    pub times: FluidTimes,
    /// The mean WIP of single jobs.
    pub discrete: f64,
    /// Of the fluid's less that.
    pub test: PairedTest,
}

pub struct OutputAnalysis {
    kind: AnalysisKind,
    options: Options,
    work: Work,
}

enum Work {
    Simulations(Vec<Simulation>),
    PilotRun(Box<PilotRun>),
    Counts(Box<Counts>, f64),
}

impl OutputAnalysis {
    pub fn new(kind: AnalysisKind, model: &Model, options: &Options) -> Result<Self, String> {
        let traffic = Traffic::of(model);
        let measure = options.measure.or(Some(Target::usual(model)));
        let base = Options { measure, precision: None, effort: None, ..*options };
        // Two models are compared over one horizon, and the other analyses each make many runs.
        let base = match model.horizon {
            Some(own) => Options {
                horizon: base.horizon.or(Some(own.end)),
                replications: base.replications.or(Some(20.0)),
                ..base
            },
            None => base,
        };
        let plan = base.plan(model, &traffic)?;
        let runs = f64::from(plan.replications);
        let single = |options| {
            Simulation::new(model, &options).map(|simulation| Work::Simulations(vec![simulation]))
        };
        let work = match &kind {
            AnalysisKind::Intervals => {
                single(Options { replications: Some(runs * REPEATS as f64), ..base })?
            }
            AnalysisKind::WarmUp | AnalysisKind::Counts(_) if model.is_controlled() => {
                return Err("Stores and crews have no visits to follow.".into());
            }
            AnalysisKind::WarmUp => {
                Work::PilotRun(pilot_run(model, &base, &plan, WARM_UP_REPLICATIONS).into())
            }
            AnalysisKind::Batches => single(Options {
                replications: None,
                batches: Some(runs),
                jobs: base.jobs.map(|jobs| jobs * runs),
                ..base
            })?,
            AnalysisKind::Precision => single(Options {
                replications: None,
                precision: options.precision.or(Some(USUAL_PRECISION)),
                ..base
            })?,
            AnalysisKind::Difference(other, target) => {
                Work::Simulations(difference_runs(model, other, *target, &base, &plan)?)
            }
            AnalysisKind::FluidTest => Work::Simulations(fluid_test_runs(model, &base)?),
            &AnalysisKind::Counts(station) => {
                let (gap, visits) = model
                    .gap()
                    .zip(traffic.visits().get(station).filter(|&&visits| visits > 0.0))
                    .ok_or("No stream of arrivals comes to this station.")?;
                let window = JOBS_A_WINDOW * gap.mean / visits;
                Work::Counts(Counts::new(model, plan.seed, station, window).into(), window)
            }
        };
        Ok(Self { options: Options { replications: Some(runs), ..*options }, kind, work })
    }

    /// Does about `steps` events' worth of work, and says whether all is done.
    pub fn advance(&mut self, steps: u64) -> bool {
        match &mut self.work {
            Work::Simulations(simulations) => advance_all(simulations, steps),
            Work::PilotRun(pilot_run) => pilot_run.advance(steps),
            Work::Counts(counts, _) => {
                counts.replicate().is_none_or(|replications| replications == 200)
            }
        }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        match &self.work {
            Work::Simulations(simulations) => {
                simulations.iter().map(Simulation::progress).fold(1.0, f64::min)
            }
            Work::PilotRun(_) | Work::Counts(..) => 0.0,
        }
    }

    /// So far.
    pub fn result(&self) -> AnalysisResult {
        let simulations = match &self.work {
            Work::PilotRun(pilot_run) => {
                return AnalysisResult::WarmUp {
                    means: pilot_run.means(),
                    welch: pilot_run.welch(),
                    mser: pilot_run.warmup(),
                };
            }
            Work::Counts(counts, window) => {
                return AnalysisResult::Counts {
                    window: *window,
                    shares: counts.shares(),
                    poisson: queuelab_solve::poisson_shares(JOBS_A_WINDOW),
                    mean_and_variance: counts.mean_and_variance(),
                };
            }
            Work::Simulations(simulations) => simulations,
        };
        let values = simulations[0].values();
        match self.kind {
            AnalysisKind::Intervals => AnalysisResult::Intervals(
                values
                    .chunks_exact(self.options.replications.unwrap_or(1.0) as usize)
                    .filter_map(interval)
                    .collect(),
            ),
            AnalysisKind::FluidTest => AnalysisResult::FluidTest(fluid_comparisons(simulations)),
            AnalysisKind::Batches => AnalysisResult::Batches {
                means: values.into(),
                estimate: interval(values),
                correlation: lag_correlation(values),
            },
            AnalysisKind::Difference(..) => {
                let differences = |other: &Simulation| -> Vec<f64> {
                    other.values().iter().zip(values).map(|(other, own)| other - own).collect()
                };
                let paired = differences(&simulations[1]);
                let unpaired = differences(&simulations[2]);
                let warnings = simulations[..2]
                    .iter()
                    .flat_map(|simulation| simulation.answer().warnings)
                    .collect();
                AnalysisResult::Difference {
                    estimates: [values, simulations[1].values(), &paired, &unpaired].map(interval),
                    paired,
                    unpaired,
                    warnings,
                }
            }
            _ => AnalysisResult::Precision {
                estimates: running_intervals(values).flatten().collect(),
                wanted: self.options.precision.unwrap_or(USUAL_PRECISION),
            },
        }
    }
}

/// Three runs: the model, the other on the same jobs, and the other on different jobs.
fn difference_runs(
    model: &Model,
    other: &Model,
    target: Target,
    options: &Options,
    plan: &Plan,
) -> Result<Vec<Simulation>, String> {
    let other_plan =
        Options { measure: Some(target), ..*options }.plan(other, &Traffic::of(other))?;
    let common_jobs =
        most_jobs(&[plan.length, other_plan.length]).filter(|_| options.batches.is_none());
    let own = Options { jobs: options.jobs.or(common_jobs), ..*options };
    let paired = Options { measure: Some(target), ..own };
    let unpaired = Options { seed: Some((plan.seed ^ 1 << 52) as f64), ..paired };
    Ok(vec![
        Simulation::new(model, &own)?,
        Simulation::new(other, &paired)?,
        Simulation::new(other, &unpaired)?,
    ])
}

const FLUID_TIMES: [FluidTimes; 2] = [FluidTimes::Uniform, FluidTimes::Gamma];

/// For each station: a run with single jobs, and then one for each of [`FLUID_TIMES`].
fn fluid_test_runs(model: &Model, options: &Options) -> Result<Vec<Simulation>, String> {
    let mut runs = Vec::new();
    for station in 0..model.stations.len() {
        let measure = Some(Target { station: Some(station), ..Target::of_system(Measure::Wip) });
        for fluid in [None].into_iter().chain(FLUID_TIMES.map(Some)) {
            let options = Options { fluid, measure, replications: Some(10.0), ..*options };
            runs.push(Simulation::new(model, &options)?);
        }
    }
    Ok(runs)
}

fn fluid_comparisons(runs: &[Simulation]) -> Vec<FluidComparison> {
    let mut comparisons = Vec::new();
    for (station, runs) in runs.chunks(1 + FLUID_TIMES.len()).enumerate() {
        for (times, run) in FLUID_TIMES.into_iter().zip(&runs[1..]) {
            let fluid = run.values();
            // One run may have finished more replications than the other.
            let discrete = runs[0].values();
            let discrete = &discrete[..discrete.len().min(fluid.len())];
            if let Some(mean) = interval(discrete)
                && let Some(test) = PairedTest::of(fluid, discrete)
            {
                comparisons.push(FluidComparison { station, times, discrete: mean.value, test });
            }
        }
    }
    comparisons
}
