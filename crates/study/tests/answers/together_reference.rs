//! Mixes of features against values that were obtained elsewhere.

use std::collections::BTreeMap;

use queuelab_model::Kind;
use serde::Deserialize;

use super::*;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    model: String,
    #[serde(default)]
    needs_exact: bool,
    expected: BTreeMap<String, f64>,
}

#[test]
fn every_mix_has_its_reference_values() {
    let text = include_str!("../../../../tests/reference/features-together.toml");
    let cases: BTreeMap<String, Case> = toml::from_str(text).unwrap();
    assert_eq!(cases.len(), 7);
    for (id, case) in &cases {
        let model = model(&case.model);
        let mut exact = queuelab_study::solve(&model).answers;
        exact.retain(|answer| answer.kind == Kind::Exact);
        assert!(!case.needs_exact || !exact.is_empty(), "{id} has no exact answer");
        let simulated =
            simulate(&model, |options| options.replications = model.horizon.map(|_| 4000.0));
        for (path, &expected) in &case.expected {
            for answer in &exact {
                let found = value(&model, answer, path);
                assert!(
                    (found / expected - 1.0).abs() <= 1e-5,
                    "{id}, {path} by {}: {found}",
                    answer.method
                );
            }
            let estimate = find(&model, &simulated, path).unwrap();
            let half_width = estimate.half_width.unwrap();
            assert!(half_width < 0.05 * expected, "{id}, {path}: {estimate:?} is too wide");
            assert!(
                (estimate.value - expected).abs() <= 2.5 * half_width,
                "{id}, {path}: {estimate:?}"
            );
        }
    }
}
