//! The fields that stand above the folds of a form.

use queuelab_model::{
    Breakdowns,
    keys::{
        Key, breakdowns, class, model, point, station,
        time::{MEAN, RATE, SCV},
        words,
    },
};
use toml_edit::{InlineTable, Item};

use super::{ARROW, CHOOSE, Layout, MOST_STATIONS_OFFERED, top, whole};
use crate::form::{
    field::{Control, Field, Subject, six_digits},
    place::Place,
    source,
    time::{self, moments},
};
use crate::{
    class::{route_text, steps_of},
    document::read_number,
    ways::Ways,
};

impl Layout<'_> {
    pub(super) fn first_of_model(&mut self) {
        self.plain(&top(), model::TITLE);
        let options = source::options(!self.outline.classes.is_empty());
        let field = whole(&top(), model::ARRIVAL, Subject::Source, self.outline.source);
        let help =
            "Whether jobs arrive, are always at hand, or go round on a fixed number of pallets.";
        self.add(Field {
            help,
            ..field.called(source::KEY).labelled("Jobs come from").with_options(options)
        });
        let arrival = top().under(model::ARRIVAL);
        if self.outline.source == source::PALLETS {
            self.plain(&top(), model::POPULATION);
        } else if arrival.find(self.owner).and_then(moments).is_some() {
            self.add(Field {
                help: point::RATE.help,
                ..Field::new(&arrival, RATE, Control::Moment).labelled(point::RATE.label)
            });
            self.add(Field::new(&arrival, SCV, Control::Moment).labelled("Arrival scv"));
        }
    }

    pub(super) fn first_of_station(&mut self) {
        self.plain(&top(), station::NAME);
        for key in [MEAN, SCV] {
            self.add(Field::new(&top().under(station::SERVICE), key, Control::Moment));
        }
        self.plain(&top(), station::SERVERS);
        let feeders = self.owner.get(station::ASSEMBLES.name).and_then(Item::as_array);
        for feeder in feeders.into_iter().flatten().filter_map(|feeder| feeder.as_str()) {
            let all = self.owner.get(station::BUFFER.name).and_then(Item::as_integer);
            let places = all.map_or(words::UNLIMITED.into(), toml_edit::Value::from);
            let usual = Some(
                feeders
                    .into_iter()
                    .flatten()
                    .filter_map(|own| Some((own.as_str()?, places.clone())))
                    .collect(),
            );
            let field = Field::new(&top().under(station::BUFFER), station::BUFFER, Control::Plain);
            self.add(Field {
                usual,
                ..field.called(feeder).labelled(format!("Buffer for {feeder}"))
            });
        }
        if feeders.is_none() {
            self.plain(&top(), station::BUFFER);
        }
        let place = top().under(station::BREAKDOWNS);
        let [mttf, mttr, availability] = self.breakdowns();
        let mttf =
            mttf.or(availability.zip(mttr).map(|(share, mttr)| Breakdowns::mttf_for(share, mttr)));
        self.add(whole(&place, breakdowns::MTTF, Subject::TimeToFailure, six_digits(mttf)));
        if self.has(station::BREAKDOWNS) {
            self.plain(&place, breakdowns::MTTR);
        }
    }

    pub(super) fn breakdowns(&self) -> [Option<f64>; 3] {
        let value =
            |key: &Key| read_number(self.owner.get(station::BREAKDOWNS.name)?.get(key.name)?);
        [breakdowns::MTTF, breakdowns::MTTR, breakdowns::AVAILABILITY].map(value)
    }

    pub(super) fn first_of_class(&mut self) {
        self.plain(&top(), class::NAME);
        let arrival = top().under(class::ARRIVAL);
        if self.has(class::PALLETS) {
            self.plain(&top(), class::PALLETS);
        } else if !self.has(class::ARRIVAL) {
            self.plain(&top(), class::SHARE);
        } else if arrival.find(self.owner).and_then(moments).is_some() {
            self.plain(&arrival, point::RATE);
        }
        self.plain(&top(), class::PRIORITY);
        if !self.outline.has_assembly {
            self.ways();
        }
        for (place, name, usual) in self.class_times() {
            for (key, label) in [(MEAN, MEAN.label), (SCV, SCV.label)] {
                let field =
                    Field::new(&place, key, Control::Moment).labelled(format!("{label} at {name}"));
                self.add(Field { usual: usual.clone(), ..field });
            }
        }
    }

    fn ways(&mut self) {
        let stations = &self.outline.stations;
        if let Some(visits) = top().under(class::VISITS).find(self.owner) {
            let offered = |name: &&String| {
                stations.len() <= MOST_STATIONS_OFFERED || visits.contains_key(name)
            };
            for name in stations.iter().filter(offered) {
                let field = Field::new(&top().under(class::VISITS), class::VISITS, Control::Plain);
                self.add(field.called(name).labelled(format!("Visits to {name}")));
            }
            return;
        }
        let ways = Ways::read(self.owner, stations);
        let route = ways
            .as_ref()
            .map_or_else(|| route_text(self.owner), |ways| ways.main_route().join(", "));
        self.add(whole(&top(), class::ROUTE, Subject::Route, route));
        let Some(ways) = ways else { return };
        let next = top().under(class::NEXT);
        for (from, to, share) in ways.branches() {
            let field = whole(
                &next.named(from),
                class::NEXT,
                Subject::Way(from.into()),
                six_digits(Some(share)),
            );
            self.add(field.called(to).labelled(format!("Share {from}{ARROW}{to}")));
        }
        let route = ways.main_route();
        let route = &route[..route.len().min(MOST_STATIONS_OFFERED)];
        let back = route
            .iter()
            .enumerate()
            .rev()
            .flat_map(|(place, from)| route[..=place].iter().rev().map(move |to| (from, to)));
        let others = route
            .iter()
            .flat_map(|from| stations.iter().take(MOST_STATIONS_OFFERED).map(move |to| (from, to)));
        let mut options = vec![CHOOSE.to_owned()];
        for (from, to) in back.chain(others).filter(|(from, to)| !ways.has(from, to)) {
            let option = format!("{from}{ARROW}{to}");
            if !options.contains(&option) {
                options.push(option);
            }
        }
        let help = "Sends a tenth of this class’s jobs from one station to another, such as back for rework.";
        let field =
            whole(&next, class::NEXT, Subject::NewWay, CHOOSE).called("new").labelled("Add rework");
        self.add(Field { help, ..field.with_options(options) });
    }

    /// Where a class can have a time of its own: the place, its name for a label, and the time that holds without it.
    pub(super) fn class_times(&self) -> Vec<(Place, String, Option<InlineTable>)> {
        let steps = steps_of(self.owner);
        let ways = Ways::read(self.owner, &self.outline.stations);
        let visits = top().under(class::VISITS).find(self.owner);
        let mut times = Vec::new();
        for (index, name) in self.outline.stations.iter().enumerate() {
            let own: Vec<(usize, bool)> = steps
                .iter()
                .enumerate()
                .filter(|(_, step)| step.0 == name)
                .map(|(place, step)| (place, step.1))
                .collect();
            let is_visited = !own.is_empty()
                || self.outline.has_assembly
                || self.outline.transporters[index]
                || ways.as_ref().is_some_and(|ways| ways.reaches(name))
                || visits.is_some_and(|visits| visits.contains_key(name));
            let place = top().under(class::SERVICE).named(name);
            let usual = self.outline.services[index].clone();
            let of_class = place.find(self.owner).map(time::copy).or(usual.clone());
            if own.len() > 1 || own.iter().any(|&(_, has_time)| has_time) {
                let label = |step: usize| {
                    if own.len() > 1 { format!("{name}, step {}", step + 1) } else { name.clone() }
                };
                times.extend(own.iter().map(|&(step, _)| {
                    (top().item(class::ROUTE, step), label(step), of_class.clone())
                }));
            } else if is_visited {
                times.push((place, name.clone(), usual));
            }
        }
        times
    }
}
