//! Exact answers and bounds against the simulation, and against one another.

use queuelab_model::{Answer, Kind, Measure, Model};

use crate::evidence::{Evidence, Finding, places};

pub(crate) fn findings(model: &Model, answers: &[Answer], evidence: &Evidence) -> Vec<Finding> {
    let mut findings = Vec::new();
    for answer in answers {
        match answer.kind {
            Kind::Exact => check_exact(answer, evidence, &mut findings),
            Kind::Bound => check_bound(model, answer, evidence, &mut findings),
            _ => {}
        }
    }
    let mut exact =
        answers.iter().filter(|answer| answer.kind == Kind::Exact && answer.has_long_run());
    if let Some(first) = exact.next() {
        for other in exact {
            check_equal(first, other, &mut findings);
        }
    }
    findings
}

fn check_exact(answer: &Answer, evidence: &Evidence, findings: &mut Vec<Finding>) {
    if !answer.has_long_run() {
        return;
    }
    // A deadlock ends a replication, so the simulation does not reach the horizon.
    if evidence.warns(&["deadlock"]) {
        if answer.series.is_none() {
            let subject = format!("{} has a long run", answer.method);
            findings.push(Finding { subject, detail: "the simulation ends in a deadlock".into() });
        }
        return;
    }
    let simulated_places = places(&evidence.answer);
    for (place, measures) in places(answer) {
        let Some((_, simulated)) = simulated_places.iter().find(|(name, _)| *name == place) else {
            continue;
        };
        for (measure, exact) in measures.iter() {
            let Some(simulated) = simulated.get(measure) else { continue };
            if evidence.contradicts(simulated, exact.value) {
                let subject = format!("{} {place}.{}", answer.method, measure.name());
                findings.push(Finding {
                    subject,
                    detail: format!("{} against {simulated:?}", exact.value),
                });
            }
        }
    }
    let Some((exact, simulated)) = answer.series.as_ref().zip(evidence.answer.series.as_ref())
    else {
        return;
    };
    for path in ["wip", "output"] {
        let mut points = exact.points(path).into_iter().zip(simulated.points(path));
        if let Some(((time, exact), (_, simulated))) =
            points.find(|((_, exact), (_, simulated))| {
                evidence.contradicts(widened(*simulated), exact.value)
            })
        {
            let subject = format!("{} series of {path}", answer.method);
            findings.push(Finding {
                subject,
                detail: format!("at {time}: {} against {simulated:?}", exact.value),
            });
        }
    }

    /// A count at one moment is seen once in each replication, not once for each job.
    fn widened(mut estimate: queuelab_model::Estimate) -> queuelab_model::Estimate {
        estimate.half_width = estimate.half_width.or(Some(1e-3));
        estimate
    }
}

fn check_bound(model: &Model, answer: &Answer, evidence: &Evidence, findings: &mut Vec<Finding>) {
    let bound = answer.system.get(Measure::Throughput).unwrap().value;
    let Some(simulated) = evidence.system(Measure::Throughput) else { return };
    let is_lower_bound = answer.method == "worst-case";
    let is_passed = (simulated.value < bound) == is_lower_bound;
    // A run that a deadlock cuts short is not a long run.
    if is_passed
        && !evidence.warns(&["deadlock"])
        && model.horizon.is_none()
        && evidence.contradicts(simulated, bound)
    {
        findings.push(Finding {
            subject: answer.method.clone(),
            detail: format!("{bound} against {simulated:?}"),
        });
    }
}

fn check_equal(first: &Answer, other: &Answer, findings: &mut Vec<Finding>) {
    let other_places = places(other);
    for (place, measures) in places(first) {
        let Some((_, others)) = other_places.iter().find(|(name, _)| *name == place) else {
            continue;
        };
        for (measure, own) in measures.iter() {
            let Some(theirs) = others.get(measure) else { continue };
            if (own.value - theirs.value).abs() > 1e-5 * own.value.abs() + 1e-6 {
                let subject =
                    format!("{} and {} in {place}.{}", first.method, other.method, measure.name());
                findings.push(Finding {
                    subject,
                    detail: format!("{} against {}", own.value, theirs.value),
                });
            }
        }
    }
}

/// An exact method says that a queue grows without end, so a run that is much longer must hold more.
pub(crate) fn check_growth(short: &Evidence, long: &Evidence) -> Option<Finding> {
    let has_grown = |measure| {
        let values = short.system(measure).zip(long.system(measure));
        values.is_some_and(|(short, long)| long.value > 1.5 * short.value)
    };
    let grows = [Measure::Wip, Measure::FlowTime, Measure::Backlog].into_iter().any(has_grown);
    (!grows && !long.warns(&["deadlock"]))
        .then(|| Finding { subject: "is called unstable".into(), detail: "no queue grows".into() })
}
