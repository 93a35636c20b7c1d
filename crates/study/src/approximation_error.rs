//! Where the truth is known, an approximation's warning follows its error, and not a rule of thumb.

use queuelab_model::{Answer, Measure, Measures, Warning};

/// A smaller relative error needs no warning, and a larger one always gets one.
const CLOSE: f64 = 0.05;
const FAR: f64 = 0.2;

const MEASURES: [(Measure, &str); 3] =
    [(Measure::Throughput, "throughput"), (Measure::Wip, "WIP"), (Measure::FlowTime, "flow time")];

struct Error {
    /// Relative, and never negative.
    size: f64,
    /// Such as "the WIP of “gear”".
    subject: String,
}

pub(crate) fn correct_warnings(answer: &mut Answer, title: &str, truth: &Answer) {
    let Some(Error { size, subject }) = largest_error(answer, truth) else { return };
    let curve_error = crate::deviation(answer, truth).and_then(|deviation| deviation.wip);
    if size < CLOSE && curve_error.is_none_or(|error| error < CLOSE) {
        answer.warnings.retain(|warning| warning.code != "known_poor");
    } else if size > FAR && answer.warning("known_poor").is_none() {
        let message = format!("{title} is {:.0}% off in {subject}.", 100.0 * size);
        answer.warnings.push(Warning::new("known_poor", message));
    }
}

/// Over the whole shop and each class.
fn largest_error(answer: &Answer, truth: &Answer) -> Option<Error> {
    let mut errors = errors_at(&answer.system, &truth.system, "");
    for (name, measures) in &answer.classes {
        if let Some(true_measures) = truth.classes.get(name) {
            errors.extend(errors_at(measures, true_measures, &format!(" of “{name}”")));
        }
    }
    errors.into_iter().max_by(|a, b| a.size.total_cmp(&b.size))
}

fn errors_at(measures: &Measures, truth: &Measures, place: &str) -> Vec<Error> {
    let error = |(measure, name): (Measure, &str)| {
        let truth = truth.get(measure)?;
        let is_precise = truth.half_width.unwrap_or(0.0) < CLOSE * truth.value;
        let size = (measures.get(measure)?.value / truth.value - 1.0).abs();
        is_precise.then(|| Error { size, subject: format!("the {name}{place}") })
    };
    MEASURES.into_iter().filter_map(error).collect()
}
