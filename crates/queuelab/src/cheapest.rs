use std::path::PathBuf;

use clap::Args;
use queuelab_model::Model;
use queuelab_study::{
    CountRange, Design, DesignQuestion, DesignSearch, DesignTarget, Options, Span,
};

use crate::{
    input::{self, Refusal},
    listing::{cell, listing},
    progress::{STEPS_A_SLICE, with_progress_bar},
    sweep,
};

#[derive(Args)]
#[group(id = "cheapest")]
pub(crate) struct Flags {
    model: PathBuf,
    /// A count and its range, such as mill.servers=1:3. With mill.buffer=0:12:2@0.5, each place costs 0.5 for one unit of time
    #[arg(long, value_name = "PATH=FROM:TO[:STEP][@PRICE]", required = true)]
    vary: Vec<String>,
    /// What a design must achieve, such as "on_time>=0.95" or "flow_time_p95<=120"
    #[arg(long, value_name = "GOAL")]
    until: Option<String>,
    /// The same seed gives the same jobs [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<f64>,
    /// In each of the 20 replications of the best designs [default: 24,000]
    #[arg(long, value_name = "N")]
    jobs: Option<f64>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
}

fn range(model: &Model, text: &str) -> Result<CountRange, String> {
    let (span, price) =
        text.rsplit_once('@').filter(|(span, _)| span.contains('=')).unwrap_or((text, "0"));
    let price = price
        .trim()
        .parse()
        .map_err(|_| format!("the price in `--vary {text}` must be a number"))?;
    let Span { path, from, to, step } = sweep::span(model, span)?;
    Ok(CountRange { path, from, to, step, price })
}

impl Flags {
    pub(crate) fn run(&self) -> Result<(), Refusal> {
        let model = input::read(&self.model, Model::read)?;
        let mut question = DesignQuestion::default();
        question.ranges =
            self.vary.iter().map(|text| range(&model, text)).collect::<Result<_, _>>()?;
        let goal = self.until.as_ref().map(|until| sweep::goal("", until)).transpose()?;
        question.target = goal.map(|goal| DesignTarget {
            measure: goal.measure,
            is_at_least: goal.is_at_least,
            level: goal.level,
        });
        let mut options = Options::default();
        options.seed = self.seed;
        options.jobs = self.jobs;
        let mut search = DesignSearch::new(&model, &question, &options)?;
        with_progress_bar(|| Ok((!search.advance(STEPS_A_SLICE)).then(|| search.progress())))?;
        let result = search.result();
        let paths = || question.ranges.iter().map(|range| range.path.as_str());
        if self.json {
            let mut json = serde_json::json!(result);
            json["parameters"] = paths().collect();
            return crate::print_json(json);
        }
        let measure = question.target.as_ref().map(|target| target.measure.as_str());
        let row = |design: &Design, remark: String| {
            let estimates =
                [design.cost, design.extra_cost].into_iter().chain(measure.map(|_| design.measure));
            design
                .values
                .iter()
                .map(f64::to_string)
                .chain(estimates.map(|estimate| cell(estimate, None)))
                .chain([remark])
                .collect::<Vec<_>>()
        };
        let found = result
            .designs
            .iter()
            .enumerate()
            .map(|(place, design)| row(design, design.remark(place == 0).into()));
        let present = result.present.iter().map(|design| row(design, "as it is".into()));
        let head: Vec<&str> =
            paths().chain(["cost", "extra cost"]).chain(measure).chain([""]).collect();
        let describe = |values: &[f64]| {
            paths()
                .zip(values)
                .map(|(path, value)| format!("{path} = {value}"))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let verdict = result.verdict(&describe, "for one unit of time").join("\n");
        crate::print(&format!(
            "{}\n\n{verdict}\n\n{}",
            listing(head, found.chain(present)),
            result.method()
        ))
    }
}
