//! Measures each approximation against the exact answer or a long simulation, over seeded random
//! models, and writes the table into the manual.

mod case;
mod changing;
mod closed;
mod control;
mod families;

use std::{env, error::Error, fs, thread};

use case::{Case, Dice};
use families::{FAMILIES, Family};
use queuelab_model::{Answer, Kind, Measure, Model};
use queuelab_study::{Options, Simulation, Target, deviation};

const MODELS: u64 = 100;
const PAGE: &str = "docs/accuracy.md";
const HEADING: &str = "| models | method | exact | median | 95% | warned | 95%, unwarned | worst |\n|---|---|---|---|---|---|---|---|\n";

struct Trial {
    case: Case,
    model: Model,
    target: Target,
    truth: Answer,
    is_exact: bool,
}

fn main() -> Result<(), Box<dyn Error>> {
    let page = fs::read_to_string(PAGE)?;
    let wanted: Vec<String> = env::args().skip(1).collect();
    if let Some(unknown) =
        wanted.iter().find(|name| FAMILIES.iter().all(|family| family.name != *name))
    {
        return Err(format!("there are no models `{unknown}`").into());
    }
    let (before, rest) = page.split_once(HEADING).ok_or("the page has lost its table")?;
    let (old_rows, after) = rest.split_once("\n\n").unwrap_or((rest, ""));
    let mut table = HEADING.to_owned();
    for family in FAMILIES {
        if !wanted.is_empty() && wanted.iter().all(|name| name != family.name) {
            table.extend(
                old_rows
                    .lines()
                    .filter(|row| row.starts_with(&format!("| {} |", family.name)))
                    .map(|row| format!("{row}\n")),
            );
            continue;
        }
        let trials = trials(family);
        for method in family.methods {
            let row = row(family, method, &trials)?;
            print!("{row}");
            table += &row;
        }
    }
    Ok(fs::write(PAGE, format!("{before}{table}\n{after}"))?)
}

fn trials(family: &Family) -> Vec<Trial> {
    let threads = thread::available_parallelism().map_or(1, |count| count.get() as u64);
    thread::scope(|scope| {
        let share = |first| {
            scope.spawn(move || {
                (first..MODELS)
                    .step_by(threads as usize)
                    .map(|seed| trial(family, seed))
                    .collect::<Vec<_>>()
            })
        };
        (0..threads)
            .map(share)
            .collect::<Vec<_>>()
            .into_iter()
            .flat_map(|thread| thread.join().unwrap())
            .collect()
    })
}

fn trial(family: &Family, seed: u64) -> Trial {
    let case = (family.draw)(&mut Dice::new(seed));
    let model =
        Model::read(&case.text).unwrap_or_else(|problems| panic!("{}\n{problems:?}", case.text));
    let target = Target::find(&model, family.measure).unwrap();
    // The general chain would take seconds on each of these models, and most are too large for it.
    let special = queuelab_study::METHODS
        .iter()
        .filter(|method| method.kind == Kind::Exact && !method.is_general());
    let exact = special
        .filter_map(|method| method.solve(&model).ok())
        .next()
        .filter(|answer| target.of(answer).is_some());
    let simulated = || {
        let mut options = Options::default();
        options.seed = Some(seed as f64);
        options.measure = Some(target);
        options.precision = Some(match (target.measure, target.class) {
            (Measure::Throughput, None) => 0.001,
            (Measure::Throughput, Some(_)) | (Measure::FillRate | Measure::Cost, _) => 0.005,
            _ => 0.02,
        });
        // A class that its low priority all but starves would never get there.
        options.replications = target.class.map(|_| 40.0);
        if model.horizon.is_some() {
            options.precision = None;
            options.replications = Some(if model.gap().is_some() { 1000.0 } else { 10_000.0 });
        }
        Simulation::new(&model, &options).unwrap().finish()
    };
    Trial { is_exact: exact.is_some(), truth: exact.unwrap_or_else(simulated), case, model, target }
}

fn row(family: &Family, name: &str, trials: &[Trial]) -> Result<String, String> {
    let method = queuelab_study::method(name)?;
    let answered = trials.iter().filter_map(|trial| {
        let answer = method.solve(&trial.model).ok()?;
        Some((
            match trial.model.horizon {
                Some(_) => deviation(&answer, &trial.truth)?.wip?,
                None => {
                    trial.target.of(&answer)?.value / trial.target.of(&trial.truth)?.value - 1.0
                }
            },
            !answer.warnings.is_empty(),
            &trial.case.summary,
        ))
    });
    let mut errors: Vec<_> = answered.collect();
    errors.sort_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
    let quantile = |sizes: &[f64], share: f64| match (share * sizes.len() as f64).ceil() as usize {
        0 => "–".into(),
        rank => format!("{:.1}%", 100.0 * sizes[rank - 1]),
    };
    let all: Vec<f64> = errors.iter().map(|error| error.0.abs()).collect();
    let unwarned: Vec<f64> =
        errors.iter().filter(|error| !error.1).map(|error| error.0.abs()).collect();
    let (worst, _, place) = errors.last().ok_or(format!("`{name}` answered for no model"))?;
    let worst = if trials[0].model.horizon.is_some() {
        format!("{:.1}", 100.0 * worst)
    } else {
        format!("{:+.1}", 100.0 * worst)
    };
    let declined = if errors.len() < trials.len() {
        format!(" (declined {})", trials.len() - errors.len())
    } else {
        String::new()
    };
    Ok(format!(
        "| {} | `{name}`{declined} | {} | {} | {} | {} | {} | {worst}%: {place} |\n",
        family.name,
        trials.iter().filter(|trial| trial.is_exact).count(),
        quantile(&all, 0.5),
        quantile(&all, 0.95),
        all.len() - unwarned.len(),
        quantile(&unwarned, 0.95),
    ))
}
