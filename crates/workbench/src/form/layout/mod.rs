//! Which fields a form has, and in which of its folds each stands.

mod first_fields;

use queuelab_model::{
    StandIn,
    keys::{
        Key, ValueType, arrival, breakdowns, choice, class, costs, crew, model, need, operator,
        station,
        time::{FAMILY, MAX, MEAN, MIN, MODE, PHASES, RATE, REPLAY, SCV, SD, VALUES},
        words,
    },
};
use toml_edit::{InlineTable, Item, TableLike};

use super::{
    field::{Control, Field, NO, Subject, YES, six_digits},
    place::{Place, example},
    sections::{OF_CLASS, OF_MODEL, OF_STATION, SET_ELSEWHERE},
    source,
    time::{self, moments},
};
use crate::{
    document::{Document, Owner, read_number},
    ways::{ROUTE_FORMS, Ways},
};

pub(super) const CHOOSE: &str = "choose…";
pub(super) const ARROW: &str = " → ";
/// In a larger shop, the menus and fields for each station would be too many.
const MOST_STATIONS_OFFERED: usize = 20;

/// What the rest of the model has. It decides which fields are of use.
pub(super) struct Outline {
    pub stations: Vec<String>,
    pub classes: Vec<String>,
    pub pools: Vec<String>,
    source: &'static str,
    has_assembly: bool,
    has_stores: bool,
    /// By station.
    services: Vec<Option<InlineTable>>,
    setups: Vec<Option<InlineTable>>,
    transporters: Vec<bool>,
    due: Option<InlineTable>,
    class_priorities: InlineTable,
}

impl Outline {
    pub(super) fn of(document: &mut Document) -> Self {
        let time_under = |table: &dyn TableLike, key: &Key| {
            Some(time::copy(table.get(key.name)?.as_table_like()?))
        };
        let classes = document.class_names();
        let priority = |(name, table): (&String, &mut dyn TableLike)| {
            Some((name.clone(), table.get(class::PRIORITY.name)?.as_integer()?))
        };
        Self {
            stations: document.station_names(),
            pools: document.operator_names(),
            source: source::chosen(document),
            has_assembly: document.any_station_has(station::ASSEMBLES),
            has_stores: document.any_station_has(station::STOCK)
                || document.any_station_has(station::CARDS)
                || document.classes().iter().any(|table| table.contains_key(class::STOCK.name))
                || document.root().contains_key(model::FORECAST.name),
            services: document
                .stations()
                .iter()
                .map(|own| time_under(&**own, station::SERVICE))
                .collect(),
            setups: document
                .stations()
                .iter()
                .map(|own| time_under(&**own, station::SETUP))
                .collect(),
            transporters: document
                .stations()
                .iter()
                .map(|own| own.contains_key(station::CARRIES.name))
                .collect(),
            due: time_under(document.root(), model::DUE),
            class_priorities: classes.iter().zip(document.classes()).filter_map(priority).collect(),
            classes,
        }
    }
}

pub(super) fn fields(owner: &dyn TableLike, kind: Owner, outline: &Outline) -> Vec<Field> {
    let mut layout = Layout { owner, outline, fields: Vec::new() };
    let (add_first_fields, sections): (fn(&mut Layout), _) = match kind {
        Owner::Model => (|layout| layout.first_of_model(), OF_MODEL),
        Owner::Station(_) => (|layout| layout.first_of_station(), OF_STATION),
        Owner::Class(_) => (|layout| layout.first_of_class(), OF_CLASS),
    };
    add_first_fields(&mut layout);
    let is_placed = |key: &&&Key| {
        SET_ELSEWHERE.contains(key) || sections.iter().any(|(_, keys)| keys.contains(key))
    };
    for &(title, keys) in sections {
        let rest = kind.keys().iter().filter(|key| keys.is_empty() && !is_placed(key));
        let first = layout.fields.len();
        for &key in keys.iter().chain(rest) {
            layout.key(&Place::default(), key);
        }
        layout.fields[first..].iter_mut().for_each(|field| field.section = title);
    }
    layout.fields
}

struct Layout<'a> {
    owner: &'a dyn TableLike,
    outline: &'a Outline,
    fields: Vec<Field>,
}

fn top() -> Place {
    Place::default()
}

fn whole(place: &Place, key: &'static Key, subject: Subject, value: impl Into<String>) -> Field {
    Field::new(place, key, Control::Whole(subject, value.into()))
}

impl Layout<'_> {
    fn has(&self, key: &Key) -> bool {
        self.owner.contains_key(key.name)
    }

    /// Unless it is there already.
    fn add(&mut self, field: Field) {
        if self
            .fields
            .iter()
            .all(|other| other.name != field.name || other.words() != field.words())
        {
            self.fields.push(field);
        }
    }

    fn plain(&mut self, place: &Place, key: &'static Key) {
        self.add(Field::new(place, key, Control::Plain));
    }

    /// Each key that would have an effect gets its fields.
    fn key(&mut self, place: &Place, key: &'static Key) {
        let table = place.find(self.owner);
        if !table.is_some_and(|table| table.contains_key(key.name)) && !self.is_of_use(key) {
            return;
        }
        let inner = place.under(key);
        let choice =
            |options: Vec<&str>| Field::new(place, key, Control::Plain).with_options(options);
        match key.value_type {
            _ if key == model::ARRIVAL || key == class::ARRIVAL => self.arrivals(key),
            _ if key == model::ENTRY || key == class::ENTRY => self.entry(key),
            _ if key == class::NEXT => {
                let form = ROUTE_FORMS
                    .into_iter()
                    .find(|(_, key)| self.has(key))
                    .unwrap_or(ROUTE_FORMS[0]);
                let field = whole(place, key, Subject::RouteForm, form.0)
                    .called("form")
                    .labelled("The route is");
                self.add(Field {
                    help: "How the way of its jobs is stated.",
                    ..field.with_options(ROUTE_FORMS.map(|form| form.0))
                });
            }
            _ if key == class::VISITS => {}
            _ if key == class::SERVICE => {
                for (place, name, _) in self.class_times() {
                    self.shape(&place, &format!("At {name}: "));
                }
            }
            _ if key == class::SETUP && inner.find(self.owner).and_then(moments).is_none() => {
                for (name, usual) in self.outline.stations.iter().zip(&self.outline.setups) {
                    let place = inner.named(name);
                    if usual.is_some() || place.find(self.owner).is_some() {
                        self.time(&place, key, &format!("Setup at {name}"), usual.as_ref());
                    }
                }
            }
            _ if key == station::SERVICE => self.shape(&inner, ""),
            _ if key == breakdowns::AVAILABILITY => {
                let [mttf, mttr, availability] = self.breakdowns();
                let share =
                    availability.or(mttf.zip(mttr).map(|(mttf, mttr)| mttf / (mttf + mttr)));
                self.add(whole(place, key, Subject::Availability, six_digits(share)));
            }
            _ if key.is_by_name => self.by_name(place, key),
            ValueType::Time(others) => {
                let usual = self.outline.due.as_ref().filter(|_| key == class::DUE);
                self.time(&inner, key, key.label, usual);
                for &other in others.iter().filter(|_| inner.find(self.owner).is_some()) {
                    self.key(&inner, other);
                }
            }
            ValueType::Table(keys) | ValueType::NumberOrTable(_, keys) => {
                // A table that needs several keys shows its first until it is there.
                let example = example(key);
                let is_hidden = |own: &&&Key| {
                    inner.item_in(self.owner).is_none()
                        && example.iter().next().is_some_and(|(first, _)| first != own.name)
                };
                for &own in keys.iter().filter(|own| !is_hidden(own)) {
                    let first = self.fields.len();
                    self.key(&inner, own);
                    if [model::CREW, model::FORECAST].contains(&key) {
                        self.prefix_labels(first, &format!("{}: ", key.label));
                    }
                }
            }
            ValueType::Tables(keys) => self.list(place, key, keys),
            ValueType::Flag => self.add(choice(vec![NO, YES])),
            ValueType::Word => self.add(choice(words_of(key))),
            ValueType::Name if [choice::OTHER, choice::STARTS].contains(&key) => self.add(choice(
                [words::NONE]
                    .into_iter()
                    .chain(self.outline.stations.iter().map(String::as_str))
                    .collect(),
            )),
            _ => self.plain(place, key),
        }
    }

    fn is_of_use(&self, key: &Key) -> bool {
        let outline = self.outline;
        let text_at = |outer: &Key, key: &Key| {
            self.owner.get(outer.name).and_then(|table| table.get(key.name)?.as_str())
        };
        let rules: [(&[&Key], bool); 12] = [
            (
                &[model::EVERY, model::TIME_STEP],
                self.owner.get(model::HORIZON.name).and_then(read_number).is_some(),
            ),
            (&[model::MOST_BACKLOG, station::ORDER], outline.has_stores),
            (&[costs::STOCK, costs::ORDER], outline.has_stores || self.has(model::MATERIAL)),
            (
                &[costs::BACKLOG],
                outline.has_stores || self.has(model::MATERIAL) || self.has(model::PULL),
            ),
            (&[station::REPEAT], self.has(station::SHIFTS)),
            (&[need::SETUP], self.has(station::SETUP)),
            (&[need::REPAIR, station::BREAKDOWNS], self.has(station::BREAKDOWNS)),
            (&[station::PRIORITY, station::CARRIES], !outline.classes.is_empty()),
            (
                &[model::ENTRY],
                outline.classes.is_empty() && !outline.has_assembly && outline.stations.len() > 1,
            ),
            (&[class::NEXT], !outline.has_assembly),
            (&[crew::SPLIT], matches!(text_at(model::CREW, crew::POLICY), Some("split" | "own"))),
            (&[crew::CHOICES], text_at(model::CREW, crew::POLICY) == Some("own")),
        ];
        rules.into_iter().all(|(keys, holds)| holds || !keys.contains(&key))
    }

    fn prefix_labels(&mut self, first: usize, prefix: &str) {
        for field in self.fields[first..]
            .iter_mut()
            .filter(|field| !matches!(field.control, Control::Add | Control::Remove))
        {
            let mut letters = field.label.chars();
            field.label = prefix
                .chars()
                .chain(letters.next().into_iter().flat_map(char::to_lowercase))
                .chain(letters)
                .collect();
        }
    }

    /// Its mean, and the rest if the time is there.
    fn time(&mut self, place: &Place, key: &'static Key, label: &str, usual: Option<&InlineTable>) {
        let field =
            |part| Field { usual: usual.cloned(), ..Field::new(place, part, Control::Moment) };
        self.add(Field { help: key.help, ..field(MEAN).labelled(label) });
        if place.find(self.owner).and_then(moments).is_some() {
            self.add(field(SCV).labelled(format!("{label}: scv")));
            self.shape(place, &format!("{label}: "));
        }
    }

    fn shape(&mut self, place: &Place, prefix: &str) {
        let Some(table) = place.find(self.owner).filter(|table| moments(*table).is_some()) else {
            return;
        };
        let first = self.fields.len();
        self.add(
            Field::new(place, FAMILY, Control::Shape)
                .labelled("Distribution")
                .with_options(time::shapes()),
        );
        let own: Vec<&'static Key> = [PHASES, MIN, MODE, MAX, VALUES]
            .into_iter()
            .filter(|key| table.contains_key(key.name))
            .collect();
        for &key in own.iter().chain(own.contains(&VALUES).then_some(&REPLAY)) {
            self.key(place, key);
        }
        if own.is_empty() {
            self.add(Field::new(place, SD, Control::Moment));
        }
        if !prefix.is_empty() {
            self.prefix_labels(first, prefix);
        }
    }

    fn arrivals(&mut self, key: &'static Key) {
        let place = top().under(key);
        let Some(table) = place.find(self.owner) else { return };
        let (pattern, holder) = source::pattern(table);
        let is_of_model = key == model::ARRIVAL;
        let options =
            source::PATTERNS.iter().filter(|(_, holder)| is_of_model || *holder != arrival::TIMES);
        let field =
            whole(&place, key, Subject::Pattern, pattern).called("pattern").labelled("Jobs arrive");
        self.add(field.with_options(options.map(|&(name, _)| name)));
        if holder != RATE {
            self.key(&place, holder);
        } else if is_of_model {
            self.shape(&place, "Gaps: ");
            self.key(&place, arrival::STREAMS);
            self.key(&place, arrival::WHEN_FULL);
        }
        if [arrival::STEPS, arrival::TABLE].contains(&holder) {
            self.key(&place, arrival::REPEAT);
        }
        self.key(&place, arrival::GROUP);
    }

    fn entry(&mut self, key: &'static Key) {
        let stations = &self.outline.stations;
        let shares: Vec<(String, f64)> = if key == class::ENTRY {
            let Some(ways) = Ways::read(self.owner, stations).filter(|_| self.has(class::NEXT))
            else {
                return;
            };
            ways.entry
        } else {
            let field = Field::new(&top(), key, Control::Plain).labelled("Jobs enter");
            self.add(field.with_options(["by these shares", words::IN_TURN]));
            if self.owner.get(key.name).is_some_and(Item::is_str) {
                return;
            }
            Ways::entry_of_model(self.owner, stations)
        };
        for name in stations {
            let share = shares.iter().find(|(own, _)| own == name).map(|&(_, share)| share);
            if share.is_some() || stations.len() <= MOST_STATIONS_OFFERED {
                let field = whole(&top().under(key), key, Subject::EntryShare, six_digits(share));
                self.add(field.called(name).labelled(format!("Share entering at {name}")));
            }
        }
    }

    /// A number for each class, or for each task of a crew.
    fn by_name(&mut self, place: &Place, key: &'static Key) {
        let outline = self.outline;
        let names = if key == choice::WAITING {
            outline.stations.get(1..).unwrap_or_default()
        } else {
            &outline.classes
        };
        let is_one_number = names.len() < 2
            && key == station::STARTING_WIP
            && place.under(key).find(self.owner).is_none();
        if is_one_number {
            return self.plain(place, key);
        }
        for name in names {
            let field = Field::new(&place.under(key), key, Control::Plain)
                .called(name)
                .labelled(format!("{}: {name}", key.label));
            self.add(Field {
                usual: (key == station::PRIORITY).then(|| outline.class_priorities.clone()),
                ..field
            });
        }
    }

    fn list(&mut self, place: &Place, key: &'static Key, keys: &'static [&'static Key]) {
        let item_name = match key {
            _ if key == station::SHIFTS => "Shift",
            _ if key == station::CARRIES => "Trip",
            _ => "Choice",
        };
        let count =
            (0..).take_while(|&index| place.item(key, index).find(self.owner).is_some()).count();
        if let Some(word) = key.word.filter(|_| count == 0) {
            self.add(Field::new(place, key, Control::Plain).with_options(["nothing", word]));
        }
        for index in 0..count {
            let item = place.item(key, index);
            let first = self.fields.len();
            for &own in keys {
                match own.value_type {
                    ValueType::Name if key == station::CARRIES => self.add(
                        Field::new(&item, own, Control::Plain).with_options(
                            [CHOOSE]
                                .into_iter()
                                .chain(self.outline.stations.iter().map(String::as_str)),
                        ),
                    ),
                    _ => self.key(&item, own),
                }
            }
            if key == station::CARRIES {
                self.time(&item, key, "Time", None);
            }
            // A pool is there while some station names it.
            if key == model::OPERATOR {
                let pool = self.outline.pools.get(index).map_or("", String::as_str);
                self.prefix_labels(
                    first + usize::from(keys[0] == operator::NAME),
                    &format!("{pool}: "),
                );
                self.fields[first].label = format!("Pool {}", index + 1);
                continue;
            }
            self.prefix_labels(first, &format!("{item_name} {}: ", index + 1));
            let label = format!("Remove {} {}", item_name.to_lowercase(), index + 1);
            self.add(Field::new(&item, key, Control::Remove).called("remove").labelled(label));
        }
        if key != model::OPERATOR {
            let field = Field::new(place, key, Control::Add).called(&format!("new_{key}"));
            self.add(field.labelled(format!("Add a {}", item_name.to_lowercase())));
        }
    }
}

/// The first is what holds without the key.
fn words_of(key: &Key) -> Vec<&'static str> {
    match key {
        _ if key == model::FLOW => words::FLOWS.map(|(word, _)| word).into(),
        _ if key == model::STAND_IN => {
            [words::NONE].into_iter().chain(StandIn::NAMES.map(|(word, _)| word)).collect()
        }
        _ if key == arrival::WHEN_FULL => words::WHEN_FULL.map(|(word, _)| word).into(),
        _ if key == crew::POLICY => words::POLICIES.map(|(word, _)| word).into(),
        _ => words::RULES.map(|(word, _)| word).into(),
    }
}
