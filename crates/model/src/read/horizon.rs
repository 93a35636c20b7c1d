//! Reads how long a model is followed over time.

use crate::{
    Horizon, Model,
    fields::Table,
    horizon::check_every,
    keys::{
        model::{EVERY, HORIZON, TIME_STEP},
        words,
    },
};

pub(super) fn read(table: Table, model: &Model) -> Option<Option<Horizon>> {
    let end = match table.field(HORIZON) {
        None => model.implied_horizon(),
        Some(field) if field.as_text().is_some() => field.choice(&[(words::NONE, None)])?,
        Some(field) => Some(field.number_of(HORIZON)?),
    };
    let Some(end) = end else {
        let hint = format!("add {}", HORIZON.with_example());
        for key in [EVERY, TIME_STEP] {
            table.forbid(key, "needs a `horizon`", &hint);
        }
        let has_error = table.has(EVERY) || table.has(TIME_STEP);
        return (!has_error).then_some(None);
    };
    let every = table.if_present(EVERY, |field| field.number(|every| check_every(end, every)));
    let time_step = table.if_present(TIME_STEP, |field| field.number_of(TIME_STEP));
    Some(Some(Horizon { end, every: every?, time_step: time_step? }))
}
