//! A model as text, for one that has none of its own, such as a lab's at some setting.

use std::collections::BTreeMap;

use queuelab_model::{
    Arrival, Class, Crew, Family, Model, Policy, Profile, Pull, Route, Servers, Station, Time,
    Timetable, WhenFull,
};
use toml_edit::{Array, DocumentMut, InlineTable, Item, Value};

use crate::document::number;

/// Gathers a table's keys.
#[derive(Default)]
struct Keys(InlineTable);

impl Keys {
    fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.0.insert(key, value.into());
        self
    }

    fn maybe(self, key: &str, value: Option<impl Into<Value>>) -> Self {
        value.into_iter().fold(self, |keys, value| keys.with(key, value))
    }

    fn number(self, key: &str, value: impl Into<f64>) -> Self {
        self.with(key, number(value.into()))
    }

    /// Left out where it is the default.
    fn unless<T: Into<f64> + PartialEq>(self, key: &str, value: T, default: T) -> Self {
        if value == default { self } else { self.number(key, value) }
    }
}

impl From<Keys> for Value {
    fn from(keys: Keys) -> Self {
        keys.0.into()
    }
}

fn numbers(values: impl IntoIterator<Item = f64>) -> Array {
    values.into_iter().map(number).collect()
}

/// What leaves is left out.
pub(crate) fn shares<'a>(routes: &[Route], name: impl Fn(usize) -> &'a str) -> InlineTable {
    routes.iter().filter_map(|route| Some((name(route.to?), number(route.share)))).collect()
}

fn time(keys: Keys, time: &Time, is_rate: bool) -> Keys {
    let family = match &time.family {
        Family::Values { values, listed_mean, replay } => {
            return keys
                .with("values", numbers(values.iter().map(|value| value * time.mean / listed_mean)))
                .maybe("replay", replay.then_some(true));
        }
        Family::TwoMoment => None,
        other => Some(format!("{other:?}").to_lowercase()),
    };
    let keys =
        if is_rate { keys.number("rate", 1.0 / time.mean) } else { keys.number("mean", time.mean) };
    keys.unless("scv", time.scv, 1.0).maybe("family", family)
}

fn servers(servers: Servers) -> Value {
    servers.count().map_or("ample".into(), |count| number(count.into()))
}

fn profile(profile: &Profile) -> Keys {
    let points = |key, timetable: &Timetable<f64>| {
        Keys::default()
            .with(
                key,
                Array::from_iter(
                    timetable.entries.iter().map(|&(time, rate)| numbers([time, rate])),
                ),
            )
            .maybe("repeat", timetable.repeat.map(number))
    };
    match profile {
        Profile::Steps(steps) => points("steps", steps),
        Profile::Table(table) => points("table", table),
        Profile::Sine(sine) => {
            let keys = Keys::default()
                .number("mean", sine.mean)
                .number("amplitude", sine.amplitude)
                .number("period", sine.period);
            Keys::default().with("sine", keys.unless("delay", sine.delay, 0.0))
        }
    }
}

fn crew(model: &Model, crew: &Crew) -> Keys {
    let name = |task: u8| &model.stations[task as usize].name;
    let choices = model
        .choices()
        .unwrap_or_default()
        .iter()
        .filter(|(situation, task)| crew.options(*situation).any(|option| option == *task))
        .map(|(situation, task)| {
            let waiting = (1..crew.task_count()).fold(Keys::default(), |keys, task| {
                keys.unless(name(task), situation.waiting[task as usize], 0)
            });
            Keys::default()
                .number("worker", situation.worker + 1)
                .maybe("other", situation.other.map(name))
                .with("waiting", waiting)
                .maybe("starts", task.map(name))
        });
    let (policy, has_split) = match crew.policy {
        Policy::Optimal => ("optimal", false),
        Policy::BestSplit => ("best-split", false),
        Policy::Brigade => ("brigade", false),
        Policy::Split => ("split", true),
        Policy::Own => ("own", true),
    };
    let keys = Keys::default()
        .with("speeds", numbers(crew.speeds))
        .number("most_jobs", crew.most_jobs)
        .with("policy", policy);
    keys.maybe("split", has_split.then(|| number(crew.split.into())))
        .maybe("choices", Some(Array::from_iter(choices)).filter(|choices| !choices.is_empty()))
}

fn head(model: &Model) -> Keys {
    let keys = Keys::default().maybe("title", model.title.as_ref());
    let mut keys = match &model.arrival {
        _ if model.has_own_pallets() || model.has_own_arrivals() => keys,
        Arrival::Stream { gap, when_full } => keys.with(
            "arrival",
            time(Keys::default(), gap, true)
                .unless("streams", model.streams, 1)
                .maybe("when_full", (*when_full == WhenFull::Stopped).then_some("stopped")),
        ),
        Arrival::Varying(profiles) => keys.with("arrival", profile(&profiles[0])),
        Arrival::Listed(times) => {
            keys.with("arrival", Keys::default().with("times", numbers(times.iter().copied())))
        }
        Arrival::Saturated => keys.with("arrival", "saturated"),
        Arrival::Closed { population } => keys.number("population", *population),
    };
    if model.takes_turns {
        keys = keys.with("entry", "in turn");
    } else if model.classes.is_empty() && !model.enters_at_first() {
        keys = keys.with("entry", shares(&model.entry, |index| &model.stations[index].name));
    }
    if let Some(horizon) = model.horizon {
        keys = keys
            .number("horizon", horizon.end)
            .maybe("every", horizon.every.map(number))
            .maybe("time_step", horizon.time_step.map(number));
    } else if model.implied_horizon().is_some() {
        keys = keys.with("horizon", "none");
    }
    if let Some(stores) = &model.stores {
        let forecast = stores.forecast.map(|forecast| {
            Keys::default()
                .number("lead_time", forecast.lead_time)
                .number("accuracy", forecast.accuracy)
        });
        let costs = stores.costs.map(|costs| {
            Keys::default().number("stock", costs.stock).number("backlog", costs.backlog)
        });
        keys = keys
            .maybe("most_backlog", stores.most_backlog.map(i64::from))
            .maybe("forecast", forecast)
            .maybe("costs", costs);
    }
    let pull = model.pull.as_ref().map(|pull| match pull {
        Pull::Conwip(limit) => Keys::default().number("conwip", *limit),
        Pull::Cap(limit) => Keys::default().number("cap", *limit),
        Pull::Kanban(limits) => {
            Keys::default().with("kanban", numbers(limits.iter().map(|&limit| limit.into())))
        }
    });
    keys.maybe("flow", model.is_continuous.then_some("continuous"))
        .maybe("pull", pull)
        .maybe("crew", model.crew.as_ref().map(|own| crew(model, own)))
}

/// Each move that a transporter makes, by the stations at its ends.
fn legs(model: &Model) -> BTreeMap<(usize, usize), (usize, &Time)> {
    let mut legs = BTreeMap::new();
    for Class { entry, route, .. } in &model.classes {
        let moves = route
            .iter()
            .flat_map(|step| step.next.iter().filter_map(move |way| Some((step, &route[way.to?]))));
        for (step, trip) in moves.filter(|(_, trip)| model.stations[trip.station].is_transporter) {
            let ends = trip
                .next
                .iter()
                .flat_map(|way| if way.to.is_some() { std::slice::from_ref(way) } else { entry });
            legs.extend(ends.filter_map(|way| {
                Some(((step.station, route[way.to?].station), (trip.station, &trip.service)))
            }));
        }
    }
    legs
}

fn station(model: &Model, index: usize, station: &Station) -> Keys {
    let (name, is_alone) =
        (|index: usize| model.stations[index].name.as_str(), model.classes.is_empty());
    let by_class =
        |counts: &[u32], default: u32| {
            model.classes.iter().zip(counts).fold(Keys::default(), |keys, (class, &count)| {
                keys.unless(&class.name, count, default)
            })
        };
    let mut times = model
        .classes
        .iter()
        .flat_map(|class| &class.route)
        .filter(|step| step.station == index)
        .map(|step| &step.service);
    let mut keys = Keys::default()
        .with("name", &station.name)
        .with("service", time(Keys::default(), times.next().unwrap_or(&station.service), false));
    keys = keys
        .maybe("servers", (station.servers != Servers::Count(1)).then(|| servers(station.servers)));
    keys = keys.maybe("buffer", station.buffer.map(i64::from)).maybe(
        "speeds",
        (!station.speeds.is_empty()).then(|| numbers(station.speeds.iter().copied())),
    );
    keys = keys.maybe(
        "breakdowns",
        station.breakdowns.map(|times| {
            match times.keeps_availability {
                true => {
                    Keys::default().number("availability", times.mttf / (times.mttf + times.mttr))
                }
                false => Keys::default().number("mttf", times.mttf),
            }
            .number("mttr", times.mttr)
        }),
    );
    keys = keys.maybe(
        "extra",
        station
            .extra
            .as_ref()
            .map(|extra| time(Keys::default().number("share", extra.share), &extra.time, false)),
    );
    if !station.inputs.is_empty() {
        keys = keys.with(
            "assembles",
            Array::from_iter(station.inputs.iter().map(|input| name(input.from))),
        );
        let limits = station.inputs.iter().fold(Keys::default(), |keys, input| {
            keys.maybe(name(input.from), input.buffer.map(i64::from))
        });
        keys = keys.maybe("buffer", Some(limits).filter(|limits| !limits.0.is_empty()));
    }
    let is_assembled =
        model.stations.iter().flat_map(|other| &other.inputs).any(|input| input.from == index);
    let usual = Some(index + 1).filter(|&next| next < model.stations.len() && !model.takes_turns);
    keys = keys.maybe(
        "next",
        (is_alone && !is_assembled && station.next != [Route::sure(usual)])
            .then(|| shares(&station.next, name)),
    );
    keys = keys.maybe(
        "priority",
        (!station.priorities.is_empty()).then(|| by_class(&station.priorities, 1000)),
    );
    if station.is_transporter {
        let own = legs(model).into_iter().filter(|leg| leg.1.0 == index).map(
            |((from, to), (_, trip))| {
                time(Keys::default().with("from", name(from)).with("to", name(to)), trip, false)
            },
        );
        let carries_all = |class: &Class| {
            let is_own_trip = |way: &Route| {
                way.to.map_or(model.population().is_none(), |to| class.route[to].station == index)
            };
            class
                .route
                .iter()
                .filter(|step| step.station != index)
                .all(|step| step.next.iter().all(is_own_trip))
        };
        let trips: Vec<_> = legs(model).into_values().collect();
        let is_central =
            model.classes.iter().all(carries_all) && trips.iter().all(|trip| *trip == trips[0]);
        keys = if is_central {
            keys.with("carries", "all")
        } else {
            keys.with("carries", Array::from_iter(own))
        };
    }
    if let Some(shifts) = &station.shifts {
        let shift = |&(from, shift): &(f64, queuelab_model::Shift)| {
            Keys::default()
                .number("from", from)
                .maybe("servers", shift.servers.map(servers))
                .unless("speed", shift.speed, 1.0)
        };
        keys = keys
            .with("shifts", Array::from_iter(shifts.entries.iter().map(shift)))
            .maybe("repeat", shifts.repeat.map(number));
    }
    keys = match &station.starting_wip[..] {
        counts if counts.iter().all(|&jobs| jobs == 0) => keys,
        [jobs] => keys.number("starting_wip", *jobs),
        counts => keys.with("starting_wip", by_class(counts, 0)),
    };
    let stores = model.stores.as_ref();
    let stock = stores.map(|stores| stores.stocks[index]).filter(|&stock| {
        stock > 0 || stores.is_some_and(|stores| stores.product_stocks.is_empty())
    });
    keys.maybe("stock", stock.map(i64::from))
        .maybe("cards", stores.and_then(|stores| stores.cards[index]).map(i64::from))
}

fn class(model: &Model, index: usize, class: &Class) -> Keys {
    let (steps, name) =
        (&class.route, |step: usize| model.stations[class.route[step].station].name.as_str());
    let mut keys =
        Keys::default().with("name", &class.name).maybe("pallets", class.pallets.map(i64::from));
    keys = match model.has_own_arrivals() {
        true => keys.with("arrival", profile(&model.profiles()[index])),
        false => keys.maybe(
            "share",
            class.planned_share.or(class.pallets.is_none().then_some(class.share)).map(number),
        ),
    };
    keys = keys.maybe(
        "stock",
        model
            .stores
            .as_ref()
            .and_then(|stores| stores.product_stocks.get(index))
            .map(|&stock| i64::from(stock)),
    );

    let is_trip = |step: usize| model.stations[steps[step].station].is_transporter;
    let past_trips = |routes: &[Route]| -> Vec<Route> {
        let onward = |way: &Route| match way.to.filter(|&to| is_trip(to)) {
            Some(trip) => steps[trip]
                .next
                .iter()
                .map(|next| Route { share: way.share * next.share, ..*next })
                .collect(),
            None => vec![*way],
        };
        routes.iter().flat_map(onward).collect()
    };
    let usual = |step: usize| {
        model
            .classes
            .iter()
            .flat_map(|class| &class.route)
            .find(|other| other.station == steps[step].station)
            .map(|other| &other.service)
    };
    let own_time =
        |step: usize| Some(&steps[step].service).filter(|&time| Some(time) != usual(step));
    let stops: Vec<usize> = (0..steps.len()).filter(|&step| !is_trip(step)).collect();
    let is_sequence = class.entry == [Route::sure(stops.first().copied())]
        && stops.iter().enumerate().all(|(place, &step)| {
            past_trips(&steps[step].next) == [Route::sure(stops.get(place + 1).copied())]
        });
    let (mut timed, mut seen): (Vec<usize>, Vec<usize>) =
        ((0..steps.len()).filter(|&step| is_trip(step) || !is_sequence).collect(), Vec::new());
    timed.retain(|&step| {
        !seen.contains(&steps[step].station) && {
            seen.push(steps[step].station);
            true
        }
    });
    keys = if is_sequence {
        let stop = |&step: &usize| {
            own_time(step).map_or(Value::from(name(step)), |own| {
                time(Keys::default().with("station", name(step)), own, false).into()
            })
        };
        keys.with("route", Array::from_iter(stops.iter().map(stop)))
    } else {
        let rows = stops.iter().fold(Keys::default(), |rows, &step| {
            rows.with(name(step), shares(&past_trips(&steps[step].next), name))
        });
        keys.with("entry", shares(&class.entry, name)).with("next", rows)
    };
    let times = timed.into_iter().fold(Keys::default(), |keys, step| {
        keys.maybe(name(step), own_time(step).map(|own| time(Keys::default(), own, false)))
    });
    keys.maybe("service", Some(times).filter(|times| !times.0.is_empty()))
}

/// Reading it gives a model with the same answers. The error is a sentence.
pub fn model_text(model: &Model) -> Result<String, String> {
    let mut document = DocumentMut::from(head(model).0.into_table());
    let stations = model
        .stations
        .iter()
        .enumerate()
        .map(|(index, own)| station(model, index, own).0.into_table());
    document.insert("station", Item::ArrayOfTables(stations.collect()));
    if !model.classes.is_empty() {
        document.insert(
            "class",
            Item::ArrayOfTables(
                model
                    .classes
                    .iter()
                    .enumerate()
                    .map(|(index, own)| class(model, index, own).0.into_table())
                    .collect(),
            ),
        );
    }
    let text = document.to_string();
    let demands = |model: &Model| queuelab_study::Traffic::of(model).demands().collect::<Vec<_>>();
    let is_same = |read: &Model| {
        demands(read).iter().zip(demands(model)).all(|(read, own)| (read - own).abs() <= 1e-6 * own)
    };
    Model::read(&text)
        .ok()
        .filter(is_same)
        .map(|_| text)
        .ok_or("This setting cannot be written as a model file.".into())
}
