//! Experiments on simulation itself, and on the arrivals. Each runs in slices, as a simulation does.

use queuelab_model::{Estimate, Measure, Model, Warning};
use queuelab_sim::{
    Counts, FluidTimes, Opening, PairedTest, interval, lag_correlation, running_intervals,
};
use serde::{Deserialize, Serialize};

use crate::{Options, Simulation, Target, Traffic, simulation::opening};

const REPEATS: usize = 100;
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
    Opening(Box<Opening>),
    Counts(Box<Counts>, f64),
}

impl OutputAnalysis {
    pub fn new(kind: AnalysisKind, model: &Model, options: &Options) -> Result<Self, String> {
        let (traffic, measure) =
            (Traffic::of(model), options.measure.or(Some(Target::usual(model))));
        let plain = Options { measure, precision: None, effort: None, ..*options };
        // Two models are compared over one horizon, and the other inquiries each make many runs.
        let plain = match model.horizon {
            Some(own) => Options {
                horizon: plain.horizon.or(Some(own.end)),
                replications: plain.replications.or(Some(20.0)),
                ..plain
            },
            None => plain,
        };
        let plan = plain.plan(model, &traffic)?;
        let runs = f64::from(plan.replications);
        let one = |options| {
            Simulation::new(model, &options).map(|simulation| Work::Simulations(vec![simulation]))
        };
        let work = match &kind {
            AnalysisKind::Intervals => {
                one(Options { replications: Some(runs * REPEATS as f64), ..plain })?
            }
            AnalysisKind::WarmUp | AnalysisKind::Counts(_) if model.is_controlled() => {
                Err("Stores and crews have no visits to follow.")?
            }
            AnalysisKind::WarmUp => Work::Opening(opening(model, &plain, &plan, 400).into()),
            AnalysisKind::Batches => one(Options {
                replications: None,
                batches: Some(runs),
                jobs: plain.jobs.map(|jobs| jobs * runs),
                ..plain
            })?,
            AnalysisKind::Precision => one(Options {
                replications: None,
                precision: options.precision.or(Some(0.05)),
                ..plain
            })?,
            AnalysisKind::Difference(other, target) => {
                // Runs of one length meet the same jobs.
                let lengths = [
                    plan.length,
                    Options { measure: Some(*target), ..plain }
                        .plan(other, &Traffic::of(other))?
                        .length,
                ];
                let jobs = lengths
                    .iter()
                    .filter_map(|length| {
                        if let queuelab_sim::Length::Jobs { jobs, .. } = length {
                            Some(*jobs)
                        } else {
                            None
                        }
                    })
                    .max();
                let own = Options {
                    jobs: plain
                        .jobs
                        .or(jobs.filter(|_| plain.batches.is_none()).map(|jobs| jobs as f64)),
                    ..plain
                };
                let same = Options { measure: Some(*target), ..own };
                let apart = Options { seed: Some((plan.seed ^ 1 << 52) as f64), ..same };
                Work::Simulations(vec![
                    Simulation::new(model, &own)?,
                    Simulation::new(other, &same)?,
                    Simulation::new(other, &apart)?,
                ])
            }
            AnalysisKind::FluidTest => {
                let ways = [None, Some(FluidTimes::Uniform), Some(FluidTimes::Gamma)];
                let runs = (0..model.stations.len()).flat_map(|station| {
                    ways.map(|fluid| {
                        let measure = Some(Target {
                            station: Some(station),
                            class: None,
                            measure: Measure::Wip,
                        });
                        Simulation::new(
                            model,
                            &Options { fluid, measure, replications: Some(10.0), ..plain },
                        )
                    })
                });
                Work::Simulations(runs.collect::<Result<_, _>>()?)
            }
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
            Work::Simulations(simulations) => {
                simulations
                    .iter_mut()
                    .map(|simulation| simulation.advance(steps))
                    .filter(|is_done| !is_done)
                    .count()
                    == 0
            }
            Work::Opening(opening) => opening.advance(steps),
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
            Work::Opening(_) | Work::Counts(..) => 0.0,
        }
    }

    /// So far.
    pub fn result(&self) -> AnalysisResult {
        let simulations = match &self.work {
            Work::Opening(opening) => {
                return AnalysisResult::WarmUp {
                    means: opening.means(),
                    welch: opening.welch(),
                    mser: opening.warmup(),
                };
            }
            Work::Counts(counts, window) => {
                return AnalysisResult::Counts {
                    window: *window,
                    shares: counts.shares(),
                    poisson: queuelab_solve::poisson_shares(JOBS_A_WINDOW),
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
            AnalysisKind::FluidTest => {
                let compare = |(station, runs): (usize, &[Simulation])| {
                    [(1, FluidTimes::Uniform), (2, FluidTimes::Gamma)].map(|(way, times)| {
                        let jobs = runs[0]
                            .values()
                            .get(..runs[way].values().len())
                            .unwrap_or(runs[0].values());
                        Some(FluidComparison {
                            station,
                            times,
                            discrete: interval(jobs)?.value,
                            test: PairedTest::of(runs[way].values(), jobs)?,
                        })
                    })
                };
                AnalysisResult::FluidTest(
                    simulations.chunks(3).enumerate().flat_map(compare).flatten().collect(),
                )
            }
            AnalysisKind::Batches => AnalysisResult::Batches {
                means: values.into(),
                estimate: interval(values),
                correlation: lag_correlation(values),
            },
            AnalysisKind::Difference(..) => {
                let [paired, unpaired]: [Vec<f64>; 2] = [1, 2].map(|other| {
                    simulations[other]
                        .values()
                        .iter()
                        .zip(values)
                        .map(|(other, own)| other - own)
                        .collect()
                });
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
                wanted: self.options.precision.unwrap_or(0.05),
            },
        }
    }
}
