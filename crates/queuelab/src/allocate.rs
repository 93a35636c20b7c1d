use std::path::PathBuf;

use clap::Args;
use comfy_table::{Table, presets::NOTHING};
use queuelab_model::{Model, digits};
use queuelab_study::{Allocator, StockPlan};

use crate::input::{self, Refusal};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Flags {
    /// A line, an assembly shop, or classes with their own pallets or stock
    model: PathBuf,
    /// How many places, pallets or parts to share out [default: as many as the model has]
    #[arg(long, visible_aliases = ["pallets", "stock"], value_name = "N")]
    places: Option<f64>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
}

impl Flags {
    fn print_stocks(&self, plan: &StockPlan) -> Result<(), Refusal> {
        if self.json {
            return crate::print_json(serde_json::json!(plan));
        }
        let rows = plan
            .stocks
            .iter()
            .map(|stock| [stock.class.clone(), stock.present.to_string(), stock.best.to_string()]);
        let backlogs = [
            "backlog".into(),
            digits::significant(plan.present_backlog, 4),
            digits::significant(plan.backlog, 4),
        ];
        crate::print(&crate::listing::listing(["stock of", "now", "best"], rows.chain([backlogs])))
    }
    pub(crate) fn run(&self) -> Result<(), Refusal> {
        let model = input::read(&self.model, Model::read)?;
        if model.stores.is_some() {
            return self.print_stocks(&StockPlan::new(&model, self.places)?);
        }
        let mut search = Allocator::new(&model, self.places)?;
        while !search.step() {}
        let found = search.allocation();
        if self.json {
            return crate::print_json(serde_json::json!(found));
        }
        let mut table = Table::new();
        let rows = found.buffers.iter().map(|buffer| {
            [
                format!("{} to {}", buffer.from, buffer.to),
                buffer.even.to_string(),
                buffer.best.to_string(),
            ]
        });
        let pallets = found.pallets.iter().map(|pallets| {
            [pallets.class.clone(), pallets.even.to_string(), pallets.best.to_string()]
        });
        let throughputs = [
            "throughput".into(),
            digits::significant(found.even_throughput, 4),
            digits::significant(found.throughput, 4),
        ];
        table
            .load_preset(NOTHING)
            .set_header([
                if found.pallets.is_empty() { "buffer" } else { "pallets of" },
                "even",
                "best",
            ])
            .add_rows(rows.chain(pallets))
            .add_row(throughputs);
        let search = if found.is_exhaustive {
            "Every way was tried"
        } else if found.is_cut_short {
            "The search stopped at its limit on work, so this is the best so far"
        } else {
            "No single move improves it, though a better way may exist"
        };
        let is_planned = model.classes.iter().any(|class| class.planned_share.is_some());
        let counted = if is_planned {
            ", and count only the output that keeps to the planned shares"
        } else {
            ""
        };
        crate::print(&format!(
            "{}\n\n{search}. Throughputs are by `{}`{counted}.",
            table.trim_fmt(),
            found.method
        ))
    }
}
