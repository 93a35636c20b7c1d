//! Reads a list of entries in order of time, which may repeat.

use crate::{
    Timetable,
    fields::{Field, Table},
    keys::Key,
};

/// `owner` is the table that holds the list, and perhaps the key `repeat`.
pub(super) fn read<T>(
    list: Field,
    owner: Table,
    repeat: &Key,
    read_entry: impl Fn(Field) -> Option<(f64, T)>,
) -> Option<Timetable<T>> {
    let mut latest = None;
    let entries = list.list(|item| {
        let (time, value) = read_entry(item)?;
        match latest.replace(time) {
            Some(previous) if time <= previous => item.refuse(
                format!("`{}` has the time {time} after {previous}", list.key()),
                "each time must be later than the one before",
            ),
            _ => Some((time, value)),
        }
    });
    let cycle = owner.if_present(repeat, |field| {
        field.number(|length| match latest {
            Some(last) if length <= last => {
                Err(format!("must be later than the last time, which is {last}"))
            }
            _ => repeat.check(length),
        })
    });
    let entries = entries?;
    if entries.is_empty() {
        return list.refuse(format!("`{}` is empty", list.key()), "list at least one entry");
    }
    Some(Timetable { entries, repeat: cycle? })
}
