//! Puts what was typed into an entry into the text.

use queuelab_model::keys::{
    self, Key, ValueType, batch, breakdowns, choice, class, crew, leg, model, need, operator, pull,
    shift, station,
    time::{MEAN, RATE, SCV},
    words,
};
use toml_edit::{Array, InlineTable, Item, TableLike, Value};

use super::{
    field::{Control, Field, Subject, YES},
    layout::{self, ARROW, Outline},
    place::example,
    source, time,
};
use crate::{
    class::{self as class_text, set_share, steps_of},
    document::{Document, Owner, number, read_number, set, tables},
    rename::rename,
    ways::{self, Ways},
};

const GONE: &str = "That is no longer in the model.";
const SHIFT_LENGTH: f64 = 480.0;

/// `entry` is the key of an entry of the owner's form. The error is a sentence.
pub(crate) fn fill(
    document: &mut Document,
    owner: Owner,
    entry: &str,
    typed: &str,
) -> Result<(), String> {
    let outline = Outline::of(document);
    let table = document.table(owner).ok_or(GONE)?;
    let field = layout::fields(table, owner, &outline)
        .into_iter()
        .find(|field| field.words().join(".") == entry);
    let field = field.ok_or_else(|| format!("The form has no entry “{entry}”."))?;
    let shown = field.entry(table);
    // What is shown may be rounded.
    if !shown.is_button && typed == shown.value {
        return Ok(());
    }
    if !field.options.is_empty() && !field.options.iter().any(|option| option == typed) {
        return Err(format!("“{typed}” is not among the choices."));
    }
    match (&field.control, owner) {
        (Control::Whole(Subject::Source, _), _) => source::choose(document, typed),
        (Control::Whole(subject, _), _) => fill_whole(table, &field, subject, typed, &outline)?,
        (Control::Moment, _) => fill_moment(table, &field, typed)?,
        (Control::Shape, _) => time::set_shape(field.place.open(table).ok_or(GONE)?, typed),
        (Control::Remove, _) => field.place.remove(table),
        (Control::Add, _) => add_item(document, owner, &field)?,
        (Control::Plain, Owner::Class(index)) if field.key == class::SHARE => {
            set_share(document, index, share(typed)?)
        }
        (Control::Plain, _)
            if [station::NAME, class::NAME, operator::NAME].contains(&field.key) =>
        {
            if document.is_name_taken(typed) {
                return Err(format!("There is a “{typed}” already."));
            }
            rename(document, &shown.value, typed);
        }
        (Control::Plain, _) => fill_plain(table, &field, typed)?,
    }
    follow_change(document, owner, field.key, &outline);
    Ok(())
}

/// The error is a sentence.
fn typed_value(typed: &str) -> Result<f64, String> {
    if typed.contains(':') {
        return Err(
            "This must be a number, in the model’s unit of time. In minutes, 6:00 is 360.".into()
        );
    }
    queuelab_course::typed_number(typed)
        .and_then(queuelab_model::limits::finite)
        .map_err(|error| format!("This {error}."))
}

fn share(typed: &str) -> Result<f64, String> {
    let value = if typed.is_empty() { 0.0 } else { typed_value(typed)? };
    class::SHARE.check(value).map_err(|error| format!("A share {error}."))
}

fn fill_moment(owner: &mut dyn TableLike, field: &Field, typed: &str) -> Result<(), String> {
    let is_in_list = field.place.0.last().is_some_and(|last| last.index.is_some());
    let is_main = [MEAN, RATE].contains(&field.key);
    if typed.is_empty() && is_main && !is_in_list {
        field.place.remove(owner);
        return Ok(());
    }
    if typed.is_empty() && is_main {
        time::clear(field.place.open(owner).ok_or(GONE)?);
        class_text::shorten_steps(owner);
        return Ok(());
    }
    let usual = field.usual.as_ref().and_then(|usual| time::moments(usual));
    let default = usual.map(|usual| usual.part(field.key)).or(field.key.default);
    let value = default.filter(|_| typed.is_empty()).map_or_else(|| typed_value(typed), Ok)?;
    let is_new = field.place.find(owner).and_then(time::moments).is_none();
    let table = field.place.open(owner).ok_or(GONE)?;
    for (name, value) in field.usual.iter().flatten().filter(|_| is_new) {
        set(table, name, value.clone());
    }
    if [SCV, keys::time::SD].contains(&field.key) && table.contains_key(keys::time::VALUES.name) {
        return Err(
            "A list of values has its own spread. To set one, choose another shape first.".into()
        );
    }
    time::set_part(table, field.key, value);
    // A promise is usually the same for every job.
    if is_new && usual.is_none() && field.place.0[0].name == model::DUE.name {
        time::set_part(table, SCV, 0.0);
    }
    Ok(())
}

fn fill_plain(owner: &mut dyn TableLike, field: &Field, typed: &str) -> Result<(), String> {
    let key = field.key;
    let is_cleared = typed.is_empty()
        || typed == "∞"
        || typed == words::UNLIMITED
        || field.options.first().is_some_and(|first| first == typed);
    let outer = field.place.0.last().map(|last| last.key);
    let is_main_key = outer.is_some_and(|outer| {
        example(outer).iter().next().is_some_and(|(first, _)| first == key.name)
    });
    if is_cleared && is_main_key {
        field.place.remove(owner);
        return Ok(());
    }
    let is_new = field.place.find(owner).is_none();
    let table = field.place.open(owner).ok_or(GONE)?;
    for (name, value) in field.usual.iter().flatten().filter(|_| is_new) {
        set(table, name, value.clone());
    }
    if is_cleared {
        table.remove(&field.name);
        if table.is_empty() {
            field.place.remove(owner);
        }
        return Ok(());
    }
    set(table, &field.name, value_of(key, typed)?);
    let replaced: &[&Key] = match key {
        _ if key == station::MACHINES => &[station::SERVERS],
        _ if key == station::SERVERS => &[station::MACHINES],
        _ if pull::ALL.contains(&key) => pull::ALL,
        _ => &[],
    };
    for other in replaced.iter().filter(|&&other| other != key) {
        table.remove(other.name);
    }
    let size = |key: &Key| table.get(key.name).and_then(read_number);
    if key == batch::MOST && size(batch::LEAST) > size(batch::MOST) {
        set(table, batch::LEAST.name, value_of(key, typed)?);
    }
    Ok(())
}

fn value_of(key: &Key, typed: &str) -> Result<Value, String> {
    let numbers = |text: &str, between: &[char]| -> Result<Array, String> {
        // A comma with no space after it is a decimal comma.
        let items = text.split(between).map(|item| item.trim().trim_end_matches(','));
        items.filter(|item| !item.is_empty()).map(|item| typed_value(item).map(number)).collect()
    };
    Ok(match key.value_type {
        _ if key.word == Some(typed) => typed.into(),
        _ if key == station::ASSEMBLES => {
            Array::from_iter(typed.split([';', ',']).map(str::trim).filter(|name| !name.is_empty()))
                .into()
        }
        ValueType::Flag => (typed == YES).into(),
        ValueType::Text | ValueType::Word | ValueType::Name => typed.into(),
        ValueType::Numbers(_) if !key.is_by_name => match numbers(typed, &[';', ' '])? {
            list if key == pull::KANBAN && list.len() == 1 => number(typed_value(typed)?),
            list => list.into(),
        },
        ValueType::Points => {
            let pairs = typed.split(';').filter(|pair| !pair.trim().is_empty()).map(|pair| {
                match numbers(pair, &[':']) {
                    Ok(pair) if pair.len() == 2 => Ok(pair),
                    _ => {
                        Err("Write each time with its rate, such as “0: 0.5; 60: 1.2”.".to_owned())
                    }
                }
            });
            pairs.collect::<Result<Array, String>>()?.into()
        }
        _ => number(typed_value(typed)?),
    })
}

fn fill_whole(
    owner: &mut dyn TableLike,
    field: &Field,
    subject: &Subject,
    typed: &str,
    outline: &Outline,
) -> Result<(), String> {
    let stations = &outline.stations;
    let mut change_ways = |change: &dyn Fn(&mut Ways) -> Result<(), String>| {
        let mut ways = Ways::read(owner, stations).ok_or(GONE)?;
        change(&mut ways).map(|()| ways.write(owner))
    };
    match subject {
        Subject::Source => {}
        Subject::Way(from) => {
            change_ways(&|ways| share(typed).map(|share| ways.set_share(from, &field.name, share)))?
        }
        Subject::NewWay => change_ways(&|ways| {
            let pairs = stations
                .iter()
                .filter_map(|from| Some((from, typed.strip_prefix(from)?.strip_prefix(ARROW)?)));
            pairs.take(1).for_each(|(from, to)| ways.set_share(from, to, ways::FIRST_SHARE_BACK));
            Ok(())
        })?,
        Subject::EntryShare if field.key == class::ENTRY => {
            change_ways(&|ways| ways::set_entry(&mut ways.entry, &field.name, share(typed)?))?
        }
        Subject::EntryShare => {
            let mut entry = Ways::entry_of_model(owner, stations);
            ways::set_entry(&mut entry, &field.name, share(typed)?)?;
            set(owner, model::ENTRY.name, ways::share_table(&entry));
        }
        Subject::Route => ways::set_route(owner, stations, typed)?,
        Subject::RouteForm => ways::set_form(owner, stations, typed)?,
        Subject::Pattern => source::set_pattern(field.place.open(owner).ok_or(GONE)?, typed),
        Subject::TimeToFailure | Subject::Availability if typed.is_empty() => {
            field.place.remove(owner)
        }
        Subject::TimeToFailure | Subject::Availability => {
            let value = typed_value(typed)?;
            let is_new = field.place.find(owner).is_none();
            let table = field.place.open(owner).ok_or(GONE)?;
            set(table, field.key.name, number(value));
            table.remove(
                if field.key == breakdowns::MTTF {
                    breakdowns::AVAILABILITY
                } else {
                    breakdowns::MTTF
                }
                .name,
            );
            if is_new {
                set(table, breakdowns::MTTR.name, number(value / 10.0));
            }
        }
    }
    Ok(())
}

/// One that the model can take as it is.
fn add_item(document: &mut Document, owner: Owner, field: &Field) -> Result<(), String> {
    let stations = document.station_names();
    let own_name = if let Owner::Station(index) = owner { stations.get(index) } else { None };
    let route: Vec<String> = document.classes().first().map_or(Vec::new(), |class| {
        let main = Ways::read(&**class, &stations).map(|ways| ways.main_route());
        main.unwrap_or(steps_of(&**class).iter().map(|step| step.0.into()).collect())
    });
    let table = field.place.open(document.table(owner).ok_or(GONE)?).ok_or(GONE)?;
    let mut items: Vec<InlineTable> = Vec::new();
    for item in table.get_mut(field.key.name).map(tables).unwrap_or_default() {
        items.push(
            item.iter()
                .filter_map(|(name, value)| Some((name, value.clone().into_value().ok()?)))
                .collect(),
        );
    }
    let item = if field.key == station::SHIFTS {
        let start =
            items.last().and_then(|last| read_number(TableLike::get(last, shift::FROM.name)?));
        let cycle = table.get(station::REPEAT.name).and_then(read_number).unwrap_or(f64::INFINITY);
        let from = start.map_or(0.0, |start| (start + SHIFT_LENGTH).min((start + cycle) / 2.0));
        InlineTable::from_iter([(shift::FROM.name, number(from))])
    } else if field.key == station::CARRIES {
        let machines: Vec<&String> = route.iter().filter(|name| Some(*name) != own_name).collect();
        let pair = machines
            .windows(2)
            .nth(items.len())
            .ok_or("The first class has no other move to carry. Change a trip’s stations first.")?;
        InlineTable::from_iter([(leg::FROM.name, pair[0]), (leg::TO.name, pair[1])])
    } else {
        let (first, last) = stations.first().zip(stations.last()).ok_or(GONE)?;
        InlineTable::from_iter([
            (choice::WORKER.name, Value::from(1)),
            (choice::OTHER.name, last.into()),
            (choice::STARTS.name, first.into()),
        ])
    };
    items.push(item);
    items.iter_mut().for_each(InlineTable::fmt);
    set(table, field.key.name, Array::from_iter(items));
    Ok(())
}

/// Changes the other keys that must go with this one.
fn follow_change(document: &mut Document, owner: Owner, key: &Key, outline: &Outline) {
    if need::ALL.contains(&key) {
        update_pools(document);
    }
    let Some(table) = document.table(owner) else { return };
    if !table.contains_key(station::SHIFTS.name) && key == station::SHIFTS {
        table.remove(station::REPEAT.name);
    }
    if key == crew::POLICY
        && let Some(crew) = table.get_mut(model::CREW.name).and_then(Item::as_table_like_mut)
    {
        let policy = crew.get(key.name).and_then(Item::as_str).unwrap_or_default().to_owned();
        let unused =
            [(crew::CHOICES, policy != "own"), (crew::SPLIT, policy != "own" && policy != "split")];
        unused
            .into_iter()
            .filter(|(_, is_unused)| *is_unused)
            .for_each(|(key, _)| drop(crew.remove(key.name)));
    }
    let Owner::Station(index) = owner else { return };
    let Some(table) = document.table(owner) else { return };
    if key == station::ASSEMBLES
        && !table.contains_key(key.name)
        && table.get(station::BUFFER.name).is_some_and(Item::is_table_like)
    {
        table.remove(station::BUFFER.name);
    }
    // A transporter is in no route: its trips follow from the moves that it carries.
    if key == station::CARRIES {
        let is_transporter = table.contains_key(key.name);
        for class in document.classes() {
            ways::remove_station(class, &outline.stations, &outline.stations[index]);
            if !is_transporter {
                ways::append_station(class, &outline.stations, &outline.stations[index]);
            }
        }
    }
}

/// A pool is there while some station names it.
fn update_pools(document: &mut Document) {
    let mut named = Vec::new();
    let needs =
        document.stations().into_iter().filter_map(|own| own.get_mut(station::OPERATORS.name));
    for needs in needs.flat_map(tables) {
        named.extend(needs.iter().filter_map(|(_, pool)| pool.as_str().map(String::from)));
    }
    for (pool, name) in document.operator_names().into_iter().enumerate().rev() {
        if !named.contains(&name) {
            document.remove(model::OPERATOR, pool);
        }
    }
    for name in named {
        if !document.operator_names().contains(&name) {
            document.insert(
                model::OPERATOR,
                usize::MAX,
                InlineTable::from_iter([(operator::NAME.name, name)]),
            );
        }
    }
}
