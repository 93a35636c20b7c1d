//! Reads the rule of pull control.

use crate::{
    Pull,
    fields::Field,
    keys::{
        model::PULL,
        pull::{CAP, CONWIP, KANBAN},
    },
};

pub(super) fn read(field: Field, stations: usize) -> Option<Pull> {
    let table = field.table_of(PULL)?;
    if table.fields().len() != 1 {
        return field.refuse("`pull` takes one rule", "give `conwip`, `kanban` or `cap`");
    }
    if table.has(CONWIP) {
        table.count(CONWIP).map(Pull::Conwip)
    } else if table.has(CAP) {
        table.count(CAP).map(Pull::Cap)
    } else {
        kanban_limits(table.field(KANBAN)?, stations).map(Pull::Kanban)
    }
}

fn kanban_limits(field: Field, stations: usize) -> Option<Vec<u32>> {
    if !field.is_list() {
        return Some(vec![field.count_of(KANBAN)?; stations]);
    }
    let limits = field.list(|item| item.count_of(KANBAN))?;
    if limits.len() != stations {
        return field.refuse(
            format!("`{KANBAN}` has {} limits for {stations} stations", limits.len()),
            "give one for each, or a single number for all",
        );
    }
    Some(limits)
}
