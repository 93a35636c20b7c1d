//! Random mixes of features: every exact answer and bound against the simulation, and that against the laws.
//!
//! `QUEUELAB_MIXES=5000 cargo test -p queuelab-study --test mixes -- --nocapture` takes more than the usual sample.

mod answers;
mod evidence;
mod generator;
mod laws;
mod tally;

use evidence::{Evidence, Finding};
use generator::{Mix, first_text, mix};
use queuelab_model::{Answer, Feature, Kind, Model};
use tally::Tally;

const USUAL_SAMPLE: u64 = 300;
/// How much longer the run is that has to confirm a gap.
const CONFIRMING_SCALE: f64 = 25.0;

fn findings(model: &Model, answers: &[Answer], evidence: &Evidence) -> Vec<Finding> {
    let mut findings = answers::findings(model, answers, evidence);
    findings.extend(laws::findings(model, evidence));
    findings
}

/// Those that a longer run confirms.
fn disagreements(
    model: &Model,
    answers: &[Answer],
    evidence: &Evidence,
    seed: u64,
) -> Vec<Finding> {
    let suspects = findings(model, answers, evidence);
    let is_unstable = answers
        .iter()
        .any(|answer| answer.kind == Kind::Exact && answer.warning("unstable").is_some());
    if suspects.is_empty() && !is_unstable {
        return suspects;
    }
    let longer =
        Evidence::of(model, seed, if suspects.is_empty() { 9.0 } else { CONFIRMING_SCALE });
    let mut confirmed = findings(model, answers, &longer);
    confirmed.retain(|finding| suspects.iter().any(|suspect| suspect.subject == finding.subject));
    if is_unstable {
        confirmed.extend(answers::check_growth(evidence, &longer));
    }
    confirmed
}

#[test]
fn exact_answers_bounds_and_laws_hold_in_random_mixes() {
    let count =
        std::env::var("QUEUELAB_MIXES").map_or(USUAL_SAMPLE, |count| count.parse().unwrap());
    let mut tally = Tally::default();
    let mut failures = 0;
    let from = std::env::var("FROM").map_or(0, |count| count.parse().unwrap());
    for seed in from..count {
        let Mix { text, model } = mix(seed);
        let t0 = std::time::Instant::now();
        if std::env::var("DUMP").is_ok() {
            std::fs::write(format!("/tmp/mix/{seed}.toml"), &text).unwrap();
            println!("SEED {seed}");
        }
        let report = queuelab_study::solve(&model);
        let t1 = t0.elapsed().as_secs_f64();
        if let Some(why) = report.why_not_exact()
            && tally::is_small(&model)
        {
            println!("NOEXACT {seed} {why}");
        }
        let answers = report.answers;
        let evidence = Evidence::of(&model, seed, 1.0);
        tally.add(&model, &answers, &evidence);
        let found = disagreements(&model, &answers, &evidence, seed);
        if std::env::var("DUMP").is_ok() {
            println!("TIME {seed} {t1:.3} {:.3}", t0.elapsed().as_secs_f64() - t1);
        }
        if !found.is_empty() {
            failures += 1;
            println!("\n# Mix {seed}\n{text}");
        }
        for Finding { subject, detail } in found {
            println!("# {subject}: {detail}");
        }
    }
    println!("{tally}");
    assert_eq!(failures, 0, "mixes with a disagreement");
    assert!(tally.small.value() >= 0.9);
    assert!(tally.far_off.value() >= 0.9);
    assert!(tally.close.value() <= 1.0 / 3.0);
}

#[test]
fn the_usual_sample_has_every_feature() {
    let sample: Vec<_> = (0..USUAL_SAMPLE).map(|seed| mix(seed).model.features()).collect();
    for &feature in Feature::ALL {
        let is_drawn = sample.iter().any(|features| features.contains(feature));
        assert!(is_drawn, "teach `generator.rs` to draw {feature}");
    }
}

#[test]
fn few_mixes_are_refused() {
    let refused = (0..2000)
        .filter(|&seed| {
            let r = Model::read(&first_text(seed));
            if let Err(e) = &r
                && std::env::var("DUMP").is_ok()
            {
                println!("REFUSED {e:?}");
            }
            r.is_err()
        })
        .count();
    assert!(refused < 200, "{refused} of 2000");
}
