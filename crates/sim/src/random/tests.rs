use statrs::distribution::{self, ContinuousCDF, Exp, Gamma, LogNormal, Weibull};

use super::*;

fn model(service: &str) -> Model {
    let text =
        format!("arrival = \"saturated\"\n[[station]]\nname = \"a\"\nservice = {{ {service} }}");
    Model::read(&text).unwrap()
}

fn source(service: &str) -> Source {
    let model = model(service);
    Samplers::of(&model).services(&model, 0, Stream::of_replication(1, 0))
}

fn draws(service: &str, count: u64) -> Vec<f64> {
    let mut source = source(service);
    (1..=count).map(|job| source.draw(job, 0)).collect()
}

/// Each draw must be the quantile of its random number, by another library's distribution function.
fn assert_inverts(service: &str, cdf: impl Fn(f64) -> f64) {
    let mut source = source(service);
    for job in 1..=50_000 {
        let share = source.stream.uniform(job, 0).value();
        let time = source.draw(job, 0);
        let slack = 1e-6 * time.max(0.2);
        assert!(
            cdf(time - slack) <= share && share <= cdf(time + slack),
            "{service}: {share} gave {time}"
        );
    }
}

#[test]
fn every_family_is_drawn_by_inversion_to_a_millionth() {
    let exponential = |rate, x| Exp::new(rate).unwrap().cdf(x);
    let gamma = |shape, rate, x| Gamma::new(shape, rate).unwrap().cdf(x);
    assert_inverts("mean = 2", |x| exponential(0.5, x));
    assert_inverts("mean = 2, family = 'erlang', phases = 20", |x| gamma(20.0, 10.0, x));
    assert_inverts("mean = 2, scv = 0.3", |x| {
        0.4365726677 * gamma(3.0, 1.781713666, x) + 0.5634273323 * gamma(4.0, 1.781713666, x)
    });
    for scv in [1.01_f64, 4.0, 25.0] {
        let p = (1.0 + ((scv - 1.0) / (scv + 1.0)).sqrt()) / 2.0;
        assert_inverts(&format!("mean = 2, scv = {scv}"), |x| {
            p * exponential(p, x) + (1.0 - p) * exponential(1.0 - p, x)
        });
    }
    for scv in [5e-5, 0.01, 0.7, 4.0, 25.0] {
        let service = format!("mean = 2, scv = {scv}, family = 'gamma'");
        assert_inverts(&service, |x| gamma(1.0 / scv, 0.5 / scv, x));
    }
    assert_inverts("family = 'uniform', min = 1, max = 3", |x| {
        distribution::Uniform::new(1.0, 3.0).unwrap().cdf(x)
    });
    // Shape 1/2 has mean 2 * scale and scv 5; sigma = 1 has scv e - 1.
    assert_inverts("mean = 2, scv = 5, family = 'weibull'", |x| {
        Weibull::new(0.5, 1.0).unwrap().cdf(x)
    });
    assert_inverts("mean = 2, scv = 1.718281828459045, family = 'lognormal'", |x| {
        LogNormal::new(std::f64::consts::LN_2 - 0.5, 1.0).unwrap().cdf(x)
    });
}

#[test]
fn draws_have_the_mean_and_scv_that_were_asked_for() {
    let families = ["", ", family = 'gamma'", ", family = 'weibull'", ", family = 'lognormal'"];
    for (family, scv) in
        families.iter().flat_map(|f| [1e-9, 1e-3, 0.05, 0.3, 0.99, 2.0].map(|c| (f, c)))
    {
        let times = draws(&format!("mean = 3, scv = {scv:e}{family}"), 400_000);
        let squares: Vec<f64> = times.iter().map(|time| (time - 3.0) * (time - 3.0)).collect();
        for (sample, expected) in [(times, 3.0), (squares, 9.0 * scv)] {
            let count = sample.len() as f64;
            let mean = sample.iter().sum::<f64>() / count;
            let standard_error =
                sample.iter().map(|x| (x - mean) * (x - mean)).sum::<f64>().sqrt() / count;
            assert!((mean - expected).abs() < 4.0 * standard_error, "scv {scv}{family}: {mean}");
        }
    }
}

#[test]
fn a_small_step_in_scv_moves_each_job_a_little() {
    // The fit changes its form at each of these.
    for scv in [0.0, 0.25, 0.5, 1.0] {
        let [before, after] =
            [scv, scv + 1e-8].map(|scv| draws(&format!("mean = 1, scv = {scv:e}"), 2000));
        assert!(before.iter().zip(after).all(|(a, b)| (a - b).abs() < 0.01), "at scv {scv}");
    }
}

#[test]
fn listed_values_are_drawn_evenly_or_replayed() {
    assert_eq!(draws("values = [0.3, 0.1, 7], replay = true", 4), [0.3, 0.1, 7.0, 0.3]);
    let sevens =
        draws("values = [0.3, 0.1, 7]", 90_000).iter().filter(|&&time| time == 7.0).count();
    // Four standard deviations of the binomial count.
    assert!(sevens.abs_diff(30_000) < 566);
}

#[test]
fn jobs_passes_names_and_replications_are_uncorrelated() {
    let stream = |replication, name| Stream::of_replication(1, replication).named(name);
    let others: [&dyn Fn(u64) -> stream::Uniform; 5] = [
        &|job| stream(0, "a").uniform(job + 1, 0),
        &|job| stream(0, "a").uniform(job, 1),
        &|job| stream(0, "b").uniform(job, 0),
        &|job| stream(1, "a").uniform(job, 0),
        &|job| Stream::of_replication(2, 0).named("a").uniform(job, 0),
    ];
    for other in others {
        let product =
            |job| (stream(0, "a").uniform(job, 0).value() - 0.5) * (other(job).value() - 0.5);
        let correlation = 12.0 * (1..=1_000_000).map(product).sum::<f64>() / 1e6;
        assert!(correlation.abs() < 0.004, "{correlation}");
    }
}
