use std::path::PathBuf;

use clap::Args;
use queuelab_model::{Estimate, Model, digits};
use queuelab_study::{AnalysisKind, AnalysisResult, OutputAnalysis, Target};

use crate::{
    input::{self, Refusal},
    progress::{STEPS_A_SLICE, with_progress_bar},
    run,
};

#[derive(Args)]
#[group(id = "difference")]
pub(crate) struct Flags {
    first: PathBuf,
    second: PathBuf,
    /// Print JSON instead of text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    run: run::Flags,
}

impl Flags {
    pub(crate) fn run(&self) -> Result<(), Refusal> {
        let (first, second) =
            (input::read(&self.first, Model::read)?, input::read(&self.second, Model::read)?);
        let options = self.run.options(&first)?;
        if options.precision.is_some() || self.run.trace.is_some() {
            return Err("`difference` takes neither `--precision` nor `--trace`".to_owned().into());
        }
        let path = self.run.measure.as_deref().unwrap_or(Target::usual(&first).measure.name());
        let target = Target::find(&second, path)
            .map_err(|error| format!("in {}, {error}", self.second.display()))?;
        let mut analysis =
            OutputAnalysis::new(AnalysisKind::Difference(second.into(), target), &first, &options)?;
        with_progress_bar(|| Ok((!analysis.advance(STEPS_A_SLICE)).then(|| analysis.progress())))?;
        let AnalysisResult::Difference {
            estimates: [Some(first), Some(second), Some(paired), Some(unpaired)],
            warnings,
            ..
        } = analysis.result()
        else {
            return Err(format!("`{path}` was not measured in both models").into());
        };
        if self.json {
            let report = serde_json::json!({
                "format": 1, "measure": path, "first": first, "second": second, "paired": paired, "unpaired": unpaired, "warnings": warnings,
            });
            return crate::print(&format!("{report:#}"));
        }
        let row = |name: &str, estimate: Estimate| match digits::interval(estimate, 4) {
            (value, Some(half_width)) => format!("  {name:<28}{value} ± {half_width}"),
            (value, None) => format!("  {name:<28}{value}"),
        };
        let verdict = match paired.half_width {
            Some(reach) if paired.value.abs() <= reach => {
                "The paired interval holds 0: this run shows no difference."
            }
            Some(_) => {
                "The paired interval leaves out 0: the difference is real, at 95% confidence."
            }
            None => {
                "The difference did not vary, or there was one replication, so it has no interval."
            }
        };
        let rows = [
            row("first", first),
            row("second", second),
            row("second - first, same jobs", paired),
            row("second - first, other jobs", unpaired),
        ];
        let warnings: String = warnings
            .iter()
            .map(|warning| format!("\n\nwarning ({}): {}", warning.code, warning.message))
            .collect();
        crate::print(&format!("{path}\n{}\n\n{verdict}{warnings}", rows.join("\n")))
    }
}
