//! Reads a crew and its policy.

use super::names::{self, Names};
use crate::{
    Choice, Crew, Policy, Situation, Waiting,
    fields::{Field, all},
    keys::{
        choice::{OTHER, STARTS, WAITING, WORKER},
        crew::{CHOICES, MOST_JOBS, POLICY, SPEEDS, SPLIT},
        model::CREW,
        words,
    },
    limits,
};

/// With the choices as they are listed.
pub(super) fn read(field: Field, names: &Names) -> Option<(Crew, Vec<Choice>)> {
    let table = field.table_of(CREW)?;
    if !(2..=limits::TASKS).contains(&names.len()) {
        return field.refuse(
            format!("a crew shares from 2 to {} tasks, not {}", limits::TASKS, names.len()),
            "each station is a task",
        );
    }
    let tasks = names.len() as u32;
    let speeds = table.optional(SPEEDS.name, [1.0; 2], speeds);
    let most_jobs = table.count(MOST_JOBS);
    let policy =
        table.optional(POLICY.name, Policy::Optimal, |field| field.choice(&words::POLICIES));
    let split =
        table.optional(SPLIT.name, tasks / 2, |field| field.count_of(&SPLIT.at_most(tasks - 1)));
    let crew = Crew {
        speeds: speeds?,
        most_jobs: most_jobs? as u8,
        policy: policy?,
        split: split? as u8,
        choices: Vec::new(),
        tasks: tasks as u8,
    };
    if !crew.policy.has_split() {
        let cause = "goes with the policy \"split\" or \"own\"";
        table.forbid(SPLIT, cause, "set `policy`, or remove it");
    }
    let choices = table.optional(CHOICES.name, Vec::new(), |field| match crew.policy {
        Policy::Own => field.list(|item| choice(item, &crew, names)),
        _ => field.refuse("`choices` need `policy = \"own\"`", "add it"),
    })?;
    Some((crew, choices))
}

fn speeds(field: Field) -> Option<[f64; 2]> {
    let speeds = field.list(|item| item.number_of(SPEEDS))?;
    field.check(speeds.try_into().map_err(|_| "must list two speeds, one for each worker".into()))
}

fn choice(item: Field, crew: &Crew, names: &Names) -> Option<Choice> {
    let table = item.table_of(CHOICES)?;
    let task = |field| Some(names::station(field, names)? as u8);
    let worker = table.count(WORKER);
    let other = table.if_present(OTHER, task);
    let starts = table.if_present(STARTS, task);
    let waiting =
        table.optional(WAITING.name, Waiting::default(), |field| waiting(field, crew, names));
    let situation = Situation { worker: worker? as u8 - 1, other: other?, waiting: waiting? };
    let starts = starts?;
    if !crew.allows(situation, starts) {
        return item.refuse(
            "the worker cannot do that here",
            "a task needs a job that waits for it, worker 1 stays behind worker 2, and both may not wait",
        );
    }
    Some((situation, starts))
}

/// No job waits for the first task.
fn waiting(field: Field, crew: &Crew, names: &Names) -> Option<Waiting> {
    let later_tasks = all(names[1..].iter().copied())?;
    let table = field.table(WAITING.example)?.allow(&later_tasks);
    let key = WAITING.at_most(crew.most_jobs.into());
    let count = |name: &&str| table.optional(name, 0, |field| field.count_of(&key));
    let counts = all(later_tasks.iter().map(count))?;
    let mut waiting = Waiting::default();
    for (jobs, count) in waiting[1..].iter_mut().zip(counts) {
        *jobs = count as u8;
    }
    Some(waiting)
}
