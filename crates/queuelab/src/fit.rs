use clap::Args;
use queuelab_data::Fit;
use queuelab_model::digits;

use crate::{
    data_file::{self, is, list_rows},
    input::Refusal,
};

#[derive(Args)]
#[group(id = "fit")]
pub(crate) struct Flags {
    /// Its heading, or its number from 1 [default: the only column of times]
    #[arg(long, value_name = "NAME", conflicts_with_all = ["start", "end"])]
    column: Option<String>,
    #[command(flatten)]
    file: data_file::Flags,
    /// Of timestamps, the gaps are fitted
    #[arg(long, value_name = "KIND", value_parser = ["durations", "timestamps"])]
    values: Option<String>,
    /// What to do with gaps that hold a night or a weekend [default: keep]
    #[arg(long, value_name = "WHAT", value_parser = ["keep", "leave-out"])]
    nights: Option<String>,
    /// Print JSON instead of text
    #[arg(long)]
    json: bool,
}

impl Flags {
    pub(crate) fn run(&self) -> Result<(), Refusal> {
        if self.file.start.is_some() != self.file.end.is_some() {
            return Err("give both `--start` and `--end`, or neither".to_owned().into());
        }
        let mut choices = self.file.choices();
        choices.column.clone_from(&self.column);
        choices.are_timestamps = is(&self.values, "timestamps");
        choices.keeps_nights = is(&self.nights, "keep");
        let fit = self.file.read(&choices, |sheet| Ok(Fit::new(sheet.sample(&choices)?)?))?;
        if self.json {
            return crate::print_json(serde_json::json!(fit));
        }
        crate::print(&describe(&fit))
    }
}

/// The flags for the readings that a file can leave open without a question.
fn other_readings(fit: &Fit) -> String {
    let phrases = fit.sample.sentence.phrases.iter();
    let open = phrases.filter(|phrase| ["Clock", "Nights"].contains(&phrase.name.as_str()));
    let others = open.flat_map(|phrase| {
        phrase
            .options
            .iter()
            .filter(|reply| reply.label != phrase.text)
            .map(move |reply| (phrase, reply))
    });
    others
        .map(|(phrase, reply)| {
            format!(
                "\nFor “{}{}”, add {}",
                phrase.lead.trim_start_matches("; "),
                reply.label,
                reply.flag
            )
        })
        .collect()
}

fn describe(fit: &Fit) -> String {
    let (sample, short) = (&fit.sample, |value| digits::significant(value, 4));
    let rows = [
        ("count", digits::grouped(fit.count as u64)),
        (
            "mean",
            short(fit.mean)
                + &sample.unit.map_or(String::new(), |unit| format!(" {}s", unit.name())),
        ),
        ("scv", short(fit.scv)),
        (
            "range",
            format!("{} to {}, median {}", short(fit.min), short(fit.max), short(fit.median)),
        ),
        ("family", fit.family_name()),
        ("in a model", fit.time(None)),
    ];
    let mut parts = vec![
        rows.iter().fold(sample.column.replace(char::is_control, " "), |text, (name, value)| {
            format!("{text}\n  {name:<12}{value}")
        }),
    ];
    let most = fit.histogram.iter().map(|bin| bin.1).max().unwrap_or(1);
    let bar = |&(start, count, _): &(f64, usize, f64)| {
        format!(
            "{:>10}  {}",
            digits::short(start, 6),
            format!("{} {count}", "#".repeat((40 * count).div_ceil(most))).trim()
        )
    };
    parts.push(fit.histogram.iter().map(bar).collect::<Vec<_>>().join("\n"));
    parts.push(sample.reading.clone() + &other_readings(fit));
    parts.extend(sample.notes.iter().cloned());
    if sample.left_out_count > 0 {
        let rows = list_rows(&sample.left_out, sample.left_out_count);
        parts.push(format!("Rows left out: {}{rows}", sample.left_out_count));
    }
    parts.extend(
        fit.warnings
            .iter()
            .map(|warning| format!("warning ({}): {}", warning.code, warning.message)),
    );
    parts.join("\n\n")
}
