use std::path::PathBuf;

use clap::Args;
use queuelab_data::counted;
use queuelab_discovery::{ComparedFigure, Discovery, LogComparison, Observed};
use queuelab_model::{Estimate, Model};
use queuelab_study::{Options, Simulation};

use crate::{
    data_file::{self, list_rows},
    input::{self, Refusal},
    listing::{cell, listing},
};

#[derive(Args)]
#[group(id = "discover")]
pub(crate) struct Flags {
    /// The column that names the job [default, here and below: by its heading]
    #[arg(long, value_name = "COLUMN")]
    job: Option<String>,
    /// The column that names the station
    #[arg(long, value_name = "COLUMN")]
    station: Option<String>,
    /// The column that names the product, or "none"
    #[arg(long, value_name = "COLUMN")]
    product: Option<String>,
    /// When the job arrived [default: at its first start]
    #[arg(long, value_name = "COLUMN")]
    arrival: Option<String>,
    /// Compare the log with this model, and print no new one
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    #[command(flatten)]
    file: data_file::Flags,
    /// Print the model, the log's figures and their comparison as JSON
    #[arg(long)]
    json: bool,
}

impl Flags {
    pub(crate) fn run(&self) -> Result<(), Refusal> {
        let mut choices = self.file.choices();
        choices.job.clone_from(&self.job);
        choices.station.clone_from(&self.station);
        choices.product.clone_from(&self.product);
        choices.arrival.clone_from(&self.arrival);
        let unit = choices.unit.unwrap_or_default();
        let discovery = self.file.read(&choices, |sheet| {
            let log = sheet.event_log(&choices)?;
            drop(sheet);
            Ok(Discovery::new(log, unit)?)
        })?;
        let model = match &self.model {
            Some(path) => input::read(path, Model::read)?,
            None => Model::read(&discovery.model).map_err(|problems| problems[0].to_string())?,
        };
        let answer = Simulation::new(&model, &Options::default())?.finish();
        let comparison = discovery.observed.compare(&model, &answer, unit);
        if self.json {
            return crate::print_json(
                serde_json::json!({ "model": discovery.model, "log": discovery.observed, "comparison": comparison }),
            );
        }
        if self.model.is_some() {
            return crate::print(&describe(&discovery.observed, &comparison));
        }
        crate::print(discovery.model.trim_end())?;
        // So that the model alone can be sent to a file.
        anstream::eprintln!("\n{}", describe(&discovery.observed, &comparison));
        Ok(())
    }
}

fn describe(observed: &Observed, comparison: &LogComparison) -> String {
    let size = format!(
        "The log has {} of {}.",
        counted(observed.operations, "operation"),
        counted(observed.jobs, "job")
    );
    let mut parts = vec![
        [&observed.reading, &size]
            .into_iter()
            .chain(&observed.notes)
            .cloned()
            .collect::<Vec<_>>()
            .join("\n"),
    ];
    let flawed = &observed.flawed_rows;
    if flawed.total() > 0 {
        let counts: Vec<String> =
            flawed.counts.iter().map(|(reason, count)| format!("{reason}: {count}")).collect();
        parts.push(format!(
            "Rows with a flaw: {} ({}){}",
            flawed.total(),
            counts.join("; "),
            list_rows(&flawed.rows, flawed.total())
        ));
    }
    let row = |figure: &ComparedFigure| {
        let mark = if figure.differs { "differs" } else { "" };
        vec![
            figure.label(),
            cell(Some(figure.log), None),
            cell(figure.model.map(Estimate::from), None),
            figure.difference(),
            mark.into(),
        ]
    };
    parts.push(listing(["", "log", "model", "difference", ""], comparison.figures.iter().map(row)));
    parts.push(comparison.findings.join("\n"));
    parts.join("\n\n")
}
