//! Joins two changes of one document. The result is `None` if they touch the same place.

use queuelab_workbench::Project;

pub(crate) fn texts(base: &str, ours: &str, theirs: &str) -> Option<String> {
    diffy::merge(base, ours, theirs).ok()
}

pub(crate) fn projects(base: &Project, ours: &Project, theirs: &Project) -> Option<Project> {
    let mut merged = theirs.clone();
    merged.model = text(&base.model, &ours.model, &theirs.model)?;
    merged.unit = whole(&base.unit, &ours.unit, &theirs.unit)?;
    merged.seed = whole(&base.seed, &ours.seed, &theirs.seed)?;
    merged.measure = whole(&base.measure, &ours.measure, &theirs.measure)?;
    merged.sweep = whole(&base.sweep, &ours.sweep, &theirs.sweep)?;
    merged.scenarios = whole(&base.scenarios, &ours.scenarios, &theirs.scenarios)?;
    merged.goal = whole(&base.goal, &ours.goal, &theirs.goal)?;
    merged.fit = whole(&base.fit, &ours.fit, &theirs.fit)?;
    merged.earlier_fits = whole(&base.earlier_fits, &ours.earlier_fits, &theirs.earlier_fits)?;
    merged.design = whole(&base.design, &ours.design, &theirs.design)?;
    merged.observed = whole(&base.observed, &ours.observed, &theirs.observed)?;
    merged.omitted_charts =
        whole(&base.omitted_charts, &ours.omitted_charts, &theirs.omitted_charts)?;
    merged.earlier_sources =
        whole(&base.earlier_sources, &ours.earlier_sources, &theirs.earlier_sources)?;
    let (base, ours, report) = (&base.report, &ours.report, &mut merged.report);
    report.authors = text(&base.authors, &ours.authors, &report.authors)?;
    report.question = text(&base.question, &ours.question, &report.question)?;
    report.findings = text(&base.findings, &ours.findings, &report.findings)?;
    report.recommendation =
        text(&base.recommendation, &ours.recommendation, &report.recommendation)?;
    Some(merged)
}

fn text(base: &str, ours: &str, theirs: &str) -> Option<String> {
    whole(&base, &ours, &theirs).map(String::from).or_else(|| texts(base, ours, theirs))
}

/// Of a value that has no parts.
fn whole<T: Clone + PartialEq>(base: &T, ours: &T, theirs: &T) -> Option<T> {
    if theirs == base || theirs == ours {
        Some(ours.clone())
    } else {
        (ours == base).then(|| theirs.clone())
    }
}
