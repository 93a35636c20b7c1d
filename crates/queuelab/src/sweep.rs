use std::path::PathBuf;

use clap::Args;
use queuelab_model::{Estimate, Model, csv_cell, csv_file};
use queuelab_study::{Goal, LeastSearch, Span, Survey, Target, Trial};

use crate::{
    input::{self, Refusal},
    listing::{cell, listing},
    progress::{STEPS_A_SLICE, with_progress_bar},
    run,
};

#[derive(Args)]
#[group(id = "sweep")]
pub(crate) struct Flags {
    model: PathBuf,
    /// A parameter and its range, such as mill.buffer=0:10 or arrival.rate=0.5:0.9:0.1. Give it twice for a grid
    #[arg(long, value_name = "PATH=FROM:TO[:STEP]", required_unless_present = "least")]
    vary: Vec<String>,
    /// In place of --vary: find the least of this count, such as mill.buffer
    #[arg(long, value_name = "PATH", conflicts_with_all = ["vary", "no_simulation", "measure"], requires = "until")]
    least: Option<String>,
    /// What it must achieve, such as "throughput>=0.9" or "mill.wait<=2"
    #[arg(long, value_name = "GOAL", requires = "least")]
    until: Option<String>,
    /// Use the formulas alone
    #[arg(long)]
    no_simulation: bool,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Write the table here
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    #[command(flatten)]
    run: run::Flags,
}

/// A count goes in steps of 1, and anything else in ten steps.
pub(crate) fn span(model: &Model, text: &str) -> Result<Span, String> {
    let malformed =
        || format!("`--vary {text}` must look like mill.buffer=0:10, or arrival.rate=0.5:0.9:0.1");
    let (path, range) = text.rsplit_once('=').ok_or_else(malformed)?;
    let numbers: Vec<f64> = range
        .split(':')
        .map(|number| number.trim().parse().map_err(|_| malformed()))
        .collect::<Result<_, _>>()?;
    let (path, is_count) = (path.trim().to_owned(), model.parameter(path.trim())?.is_count());
    match numbers[..] {
        [from, to, step] => Ok(Span { path, from, to, step }),
        [from, to] => Ok(Span {
            path,
            from,
            to,
            step: if is_count || to <= from { 1.0 } else { (to - from) / 10.0 },
        }),
        _ => Err(malformed()),
    }
}

pub(crate) fn goal(path: &str, text: &str) -> Result<Goal, String> {
    let parts = [(">=", true), ("<=", false)]
        .into_iter()
        .find_map(|(sign, is_at_least)| Some((text.rsplit_once(sign)?, is_at_least)));
    let goal = parts.and_then(|((measure, level), is_at_least)| {
        Some(Goal {
            path: path.into(),
            measure: measure.trim().into(),
            is_at_least,
            level: level.trim().parse().ok()?,
        })
    });
    goal.ok_or(format!(
        "`--until {text}` must look like \"throughput>=0.9\" or \"mill.wait<=2\", in quotes"
    ))
}

impl Flags {
    pub(crate) fn run(&self) -> Result<(), Refusal> {
        let model = input::read(&self.model, Model::read)?;
        let options = self.run.options(&model)?;
        if self.run.trace.is_some() {
            return Err("`sweep` takes no `--trace`".to_owned().into());
        }
        self.csv.iter().try_for_each(|path| input::check_output(path, &[&self.model]))?;
        if let Some((path, until)) = self.least.as_ref().zip(self.until.as_ref()) {
            let goal = goal(path, until)?;
            let mut search = LeastSearch::new(&model, &goal, &options)?;
            while !search.advance(STEPS_A_SLICE) {}
            let found = search.found();
            let verdict = match found.least {
                Some(least) => format!("The least {path} with {until} is {least}."),
                None => format!("No {path} that was tried has {until}."),
            };
            let doubt = if found.is_close {
                " That is a close call: a longer run may move it."
            } else {
                ""
            };
            return self.report(
                &[path],
                &goal.measure,
                &found.trials,
                serde_json::json!(found),
                &format!("\n\n{verdict}{doubt}"),
            );
        }
        let spans: Vec<Span> =
            self.vary.iter().map(|text| span(&model, text)).collect::<Result<_, _>>()?;
        let target = options.measure.unwrap_or(Target::usual(&model));
        let mut survey =
            Survey::new(&model, &spans, target, (!self.no_simulation).then_some(options))?;
        with_progress_bar(|| Ok((!survey.advance(STEPS_A_SLICE)).then(|| survey.progress())))?;
        let (paths, measure): (Vec<_>, _) = (
            spans.iter().map(|span| &span.path).collect(),
            self.run.measure.as_deref().unwrap_or(target.measure.name()),
        );
        self.report(
            &paths,
            measure,
            survey.trials(),
            serde_json::json!({ "trials": survey.trials() }),
            "",
        )
    }

    fn report(
        &self,
        paths: &[&String],
        measure: &str,
        trials: &[Trial],
        mut json: serde_json::Value,
        verdict: &str,
    ) -> Result<(), Refusal> {
        let head = |last: &[&str]| {
            paths
                .iter()
                .map(|path| path.as_str())
                .chain(["exact", "approximation", "simulation"])
                .chain(last.iter().copied())
                .map(String::from)
                .collect::<Vec<_>>()
        };
        let values = |trial: &Trial| trial.values.iter().map(f64::to_string).collect::<Vec<_>>();
        if let Some(path) = &self.csv {
            let row =
                |trial: &Trial| {
                    let numbers = [
                        trial.exact,
                        trial.approximation,
                        trial.simulation.map(|own| own.value),
                        trial.simulation.and_then(|own| own.half_width),
                    ];
                    let words = [&trial.method, &trial.warning]
                        .map(|word| word.clone().unwrap_or_default());
                    values(trial)
                        .into_iter()
                        .chain(numbers.map(|number| {
                            number.map_or(String::new(), |number| number.to_string())
                        }))
                        .chain(words)
                        .collect()
                };
            let head = head(&["half_width", "method", "warning"])
                .iter()
                .map(|name| csv_cell(name))
                .collect();
            input::write(
                path,
                csv_file([head].into_iter().chain(trials.iter().map(row))).as_bytes(),
                &[&self.model],
            )?;
        }
        if self.json {
            (json["parameters"], json["measure"]) = (serde_json::json!(paths), measure.into());
            return crate::print_json(json);
        }
        let row = |trial: &Trial| {
            let estimates = [
                trial.exact.map(Estimate::from),
                trial.approximation.map(Estimate::from),
                trial.simulation,
            ];
            values(trial)
                .into_iter()
                .chain(estimates.map(|estimate| cell(estimate, None)))
                .chain(trial.warning.clone())
                .collect::<Vec<_>>()
        };
        let mut methods: Vec<&str> =
            trials.iter().filter_map(|trial| trial.method.as_deref()).collect();
        methods.sort_unstable();
        methods.dedup();
        let by = if methods.is_empty() {
            String::new()
        } else {
            format!("; approximations by {}", methods.join(", "))
        };
        crate::print(&format!(
            "{measure}{by}\n\n{}{verdict}",
            listing(head(&[""]), trials.iter().map(row))
        ))
    }
}
