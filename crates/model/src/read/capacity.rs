//! Reads a station's servers, its shifts and its waiting places.

use super::timetable;
use crate::{
    Servers, Shift, Timetable,
    fields::{Field, Table},
    keys::{
        Key, shift,
        station::{BUFFER, REPEAT, SERVERS, SHIFTS},
        words::{AMPLE, UNLIMITED},
    },
};

pub(super) fn servers(station: Table) -> Option<Servers> {
    match station.field(SERVERS) {
        Some(field) => servers_of(field, SERVERS),
        None => station.count(SERVERS).map(Servers::Count),
    }
}

fn servers_of(field: Field, key: &Key) -> Option<Servers> {
    Some(count_or_word(field, key, AMPLE)?.map_or(Servers::Ample, Servers::Count))
}

/// `Some(None)` is unlimited.
pub(super) fn buffer(station: Table, field: Field) -> Option<Option<u32>> {
    let is_ample = station.field(SERVERS).and_then(|field| field.as_text()) == Some(AMPLE);
    let always_has_room = is_ample && !station.has(SHIFTS);
    if always_has_room && field.as_text().is_none() {
        return field.refuse("no job waits for ample servers", "remove `buffer`");
    }
    count_or_word(field, BUFFER, UNLIMITED)
}

/// `Some(None)` is the word.
fn count_or_word(field: Field, key: &Key, word: &str) -> Option<Option<u32>> {
    match field.as_text() {
        None => field.count_of(key).map(Some),
        Some(text) if text == word => Some(None),
        Some(text) => field.refuse(
            format!("`{key}` cannot be \"{text}\""),
            format!("write a whole number without quotes, or \"{word}\""),
        ),
    }
}

pub(super) fn shifts(station: Table) -> Option<Option<Timetable<Shift>>> {
    match (station.field(SHIFTS), station.field(REPEAT)) {
        (Some(list), _) => timetable::read(list, station, REPEAT, read_shift).map(Some),
        (None, Some(repeat)) => {
            repeat.refuse("there are no `shifts` to repeat", "add them, or remove `repeat`")
        }
        (None, None) => Some(None),
    }
}

fn read_shift(item: Field) -> Option<(f64, Shift)> {
    let table = item.table_of(SHIFTS)?;
    let from = table.number(shift::FROM);
    let servers = table.if_present(shift::SERVERS, |field| servers_of(field, shift::SERVERS));
    let speed = table.number(shift::SPEED);
    Some((from?, Shift { servers: servers?, speed: speed? }))
}
