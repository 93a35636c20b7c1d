//! Which parameters a model has, and their paths.

use std::collections::BTreeSet;

use super::{
    part::{Control, Owner, Parameter, Part, Shape, Timed},
    setting::{MOMENTS, ModelSetting, StationSetting},
};
use crate::{
    Arrival, Model, Route, Servers, Setup, Station,
    keys::{self, model, station},
    paths,
};

/// Words of a path.
pub const USUAL_SERVICE: &str = "usual_service";
pub const USUAL_SETUP: &str = "usual_setup";

const TIME_PARTS: [Part; 3] = [Part::Rate, Part::Mean, Part::Scv];
const STATION_PARTS: [Part; 9] = [
    Part::Rate,
    Part::Mean,
    Part::Scv,
    Part::Buffer,
    Part::Servers,
    Part::Pooled,
    Part::Mttf,
    Part::Mttr,
    Part::Availability,
];

#[derive(Default)]
pub(super) struct List(Vec<(String, Parameter)>);

impl List {
    /// The path is these words, and then the name of the part's key.
    pub(super) fn add(&mut self, words: &[&str], owner: Owner, part: Part) {
        self.add_with_path(&[words, &[part.key().name]].concat(), owner, part);
    }

    pub(super) fn add_with_path(&mut self, path: &[&str], owner: Owner, part: Part) {
        self.0.push((path.join("."), Parameter { owner, part }));
    }

    fn add_timed(&mut self, words: &[&str], timed: Timed) {
        self.add(words, Owner::Model, Part::Timed(timed));
    }

    fn add_control(&mut self, words: &[&str], control: Control) {
        self.add(words, Owner::Model, Part::Control(control));
    }

    fn add_of_station(&mut self, name: &str, owner: Owner, part: Part) {
        match part {
            Part::Rate | Part::Mean | Part::Scv => {
                self.add(&[name, station::SERVICE.name], owner, part)
            }
            Part::Mttf | Part::Mttr | Part::Availability => {
                self.add(&[name, station::BREAKDOWNS.name], owner, part)
            }
            Part::OfStation(setting) => {
                let words: Vec<&str> =
                    [name].into_iter().chain(setting.table().map(|key| key.name)).collect();
                self.add(&words, owner, part)
            }
            _ => self.add(&[name], owner, part),
        }
    }
}

/// Paths count from 1.
pub(super) fn ordinal(index: usize) -> String {
    (index + 1).to_string()
}

impl Model {
    /// Finds a parameter by its path: `arrival.rate`, `mill.service.scv`, `each.buffer`.
    pub fn parameter(&self, path: &str) -> Result<Parameter, String> {
        let known = self.parameters();
        known.iter().find(|(known, _)| known == path).map(|&(_, found)| found).ok_or_else(|| {
            let hint = crate::nearest(path, known.iter().map(|(path, _)| path.as_str()));
            format!("the model has no `{path}`; {hint}")
        })
    }

    /// As `parameter("arrival.rate")`, but quick enough for each step of a slider.
    pub fn arrival_rate_parameter(&self) -> Option<Parameter> {
        let mut list = List::default();
        self.list_arrivals(&mut list);
        list.0.into_iter().find(|(path, _)| path == "arrival.rate").map(|(_, parameter)| parameter)
    }

    /// Each with its path.
    pub fn parameters(&self) -> Vec<(String, Parameter)> {
        let mut list = List::default();
        self.list_arrivals(&mut list);
        self.list_horizon_and_pull(&mut list);
        self.list_profiles(&mut list);
        self.list_starts_and_shifts(&mut list);
        self.list_demand_settings(&mut list);
        self.list_crew_and_extra_work(&mut list);
        self.list_stocks_and_class_rates(&mut list);
        if !self.takes_turns {
            self.list_shares(&mut list, &[model::ENTRY.name], Owner::Model, &self.entry);
        }
        self.list_stations(&mut list);
        self.list_classes(&mut list);
        self.list_machines_and_class_setups(&mut list);
        self.list_model_settings(&mut list);
        self.list_usual_times(&mut list);
        list.0
    }

    fn list_arrivals(&self, list: &mut List) {
        match self.arrival {
            Arrival::Stream { .. } => {
                for part in TIME_PARTS.into_iter().chain([Part::Streams]) {
                    list.add(&[model::ARRIVAL.name], Owner::Model, part);
                }
            }
            Arrival::Closed { .. } if !self.has_own_pallets() => {
                list.add(&[], Owner::Model, Part::Population)
            }
            Arrival::Saturated if self.is_line() && !self.is_controlled() => {
                list.add(&[], Owner::Model, Part::Length)
            }
            _ => {}
        }
    }

    fn list_horizon_and_pull(&self, list: &mut List) {
        if self.horizon.is_some() {
            list.add_timed(&[], Timed::Horizon);
            list.add_timed(&[], Timed::TimeStep);
        }
        if self.pull.is_some() {
            list.add_timed(&[model::PULL.name], Timed::PullLimit);
        }
    }

    fn list_profiles(&self, list: &mut List) {
        for (index, profile) in self.profiles().iter().enumerate() {
            let owner = if self.has_own_arrivals() {
                format!("{}.{}", self.classes[index].name, keys::class::ARRIVAL)
            } else {
                model::ARRIVAL.to_string()
            };
            let Some(timetable) = profile.timetable() else {
                for shape in [Shape::Mean, Shape::Amplitude, Shape::Period, Shape::Delay] {
                    list.add_timed(
                        &[&owner, keys::arrival::SINE.name],
                        Timed::Demand(index, shape),
                    );
                }
                continue;
            };
            for point in 0..timetable.entries.len() {
                let part = Part::Timed(Timed::Demand(index, Shape::Point(point)));
                list.add_with_path(&[&owner, part.key().name, &ordinal(point)], Owner::Model, part);
            }
        }
    }

    fn list_starts_and_shifts(&self, list: &mut List) {
        for (index, station) in self.stations.iter().enumerate() {
            if self.classes.len() <= 1 && self.horizon.is_some() {
                list.add_timed(&[&station.name], Timed::StartingWip(index));
            }
            for shift in 0..station.shifts.as_ref().map_or(0, |shifts| shifts.entries.len()) {
                let words = [&station.name, "shift", &ordinal(shift)];
                list.add_timed(&words, Timed::ShiftServers(index, shift));
                list.add_timed(&words, Timed::ShiftStart(index, shift));
                list.add_timed(&words, Timed::ShiftSpeed(index, shift));
            }
        }
    }

    fn list_demand_settings(&self, list: &mut List) {
        let Some(stores) = &self.stores else { return };
        list.add_control(&[], Control::MostBacklog);
        if stores.forecast.is_some() {
            list.add_control(&[model::FORECAST.name], Control::LeadTime);
            list.add_control(&[model::FORECAST.name], Control::Accuracy);
        }
    }

    fn list_crew_and_extra_work(&self, list: &mut List) {
        if let Some(crew) = &self.crew {
            for worker in 0..crew.speeds.len() {
                let part = Part::Control(Control::Speed(worker));
                let path = [model::CREW.name, part.key().name, &ordinal(worker)];
                list.add_with_path(&path, Owner::Model, part);
            }
            list.add_control(&[model::CREW.name], Control::MostJobs);
            if crew.policy.has_split() {
                list.add_control(&[model::CREW.name], Control::Split);
            }
        }
        if self.has_extra_work() {
            for control in [Control::ExtraShare, Control::ExtraMean, Control::ExtraScv] {
                list.add_control(&[station::EXTRA.name], control);
            }
        }
    }

    fn list_stocks_and_class_rates(&self, list: &mut List) {
        for (index, class) in self.classes.iter().enumerate() {
            if self.stores.is_some() {
                list.add_control(&[&class.name], Control::ProductStock(index));
            }
            if self.gap().is_some() {
                let words = [&class.name, keys::class::ARRIVAL.name];
                list.add_control(&words, Control::ClassRate(index));
            }
        }
        if self.stores.is_none() {
            return;
        }
        for (index, station) in self.stations.iter().enumerate() {
            let is_set_by_classes = self.classes.iter().any(|class| class.last_station() == index);
            if !is_set_by_classes {
                list.add_control(&[&station.name], Control::Stock(index));
            }
            list.add_control(&[&station.name], Control::Cards(index));
        }
    }

    fn list_shares(&self, list: &mut List, words: &[&str], owner: Owner, routes: &[Route]) {
        if routes.len() < 2 || !self.classes.is_empty() {
            return;
        }
        for to in paths::targets(routes) {
            let path = [words, &[&self.stations[to].name]].concat();
            list.add_with_path(&path, owner, Part::RouteShare(to));
        }
    }

    fn list_stations(&self, list: &mut List) {
        let mut of_any_station = Vec::new();
        let mut parts = STATION_PARTS.to_vec();
        parts.extend(StationSetting::common().into_iter().map(Part::OfStation));
        for (index, own) in self.stations.iter().enumerate() {
            let owner = Owner::Station(index);
            for part in parts.iter().copied().filter(|&part| self.has(own, part)) {
                list.add_of_station(&own.name, owner, part);
                if self.is_moved_by_each(own, part) && !of_any_station.contains(&part) {
                    of_any_station.push(part);
                }
            }
            for input in own.inputs.iter().filter(|_| self.has(own, Part::Buffer)) {
                let path = [&own.name, station::BUFFER.name, &self.stations[input.from].name];
                list.add_with_path(&path, owner, Part::BufferFrom(input.from));
            }
            self.list_shares(list, &[&own.name, station::NEXT.name], owner, &own.next);
        }
        for part in of_any_station {
            list.add_of_station("each", Owner::Each, part);
        }
    }

    fn list_classes(&self, list: &mut List) {
        for (index, class) in self.classes.iter().enumerate() {
            if class.pallets.is_some() {
                list.add(&[&class.name], Owner::Class(index), Part::Pallets(index));
            } else if !self.has_own_arrivals() {
                list.add(&[&class.name], Owner::Class(index), Part::ClassShare(index));
            }
            list.add(&[&class.name], Owner::Each, Part::Priority(index));
            for station in class.route.iter().map(|step| step.station).collect::<BTreeSet<_>>() {
                let words = [class.name.as_str(), &self.stations[station].name];
                list.add(&words, Owner::Station(station), Part::Priority(index));
                for part in TIME_PARTS {
                    list.add(&words, Owner::Steps(index, station), part);
                }
            }
        }
    }

    fn has(&self, station: &Station, part: Part) -> bool {
        let has_buffer =
            station.buffer.is_some() || station.inputs.iter().any(|input| input.buffer.is_some());
        match part {
            // Ample servers can have one for the shifts in which there are fewer.
            Part::Buffer if has_buffer => true,
            Part::Servers if !station.machines.is_empty() => false,
            Part::Servers if matches!(station.servers, Servers::Count(2..)) => true,
            _ => self.is_moved_by_each(station, part),
        }
    }

    /// Whether a path like `each.buffer` changes this station. The answer must not depend on the value.
    fn is_moved_by_each(&self, station: &Station, part: Part) -> bool {
        match part {
            Part::Scv => !self.is_continuous,
            Part::Buffer => station.servers != Servers::Ample,
            Part::Servers => {
                let is_plain = station.speeds.is_empty()
                    && station.inputs.is_empty()
                    && station.machines.is_empty();
                is_plain && station.servers != Servers::Ample && !self.is_continuous
            }
            Part::OfStation(setting) => setting.value(station).is_some(),
            Part::Pooled => !station.speeds.is_empty(),
            Part::Mttf | Part::Mttr | Part::Availability => station.breakdowns.is_some(),
            _ => true,
        }
    }

    /// The stations whose parameter it is. A line that was shortened may have lost its station.
    pub(super) fn owners(&self, Parameter { owner, part }: Parameter) -> Vec<usize> {
        let is_owner = |&index: &usize| match owner {
            Owner::Station(own) => index == own,
            Owner::Each => self.is_moved_by_each(&self.stations[index], part),
            _ => false,
        };
        (0..self.stations.len()).filter(is_owner).collect()
    }
}

impl Model {
    fn list_model_settings(&self, list: &mut List) {
        let mut add = |words: &[&str], setting: ModelSetting| {
            if setting.value(self).is_some() {
                list.add(words, Owner::Model, Part::OfModel(setting));
            }
        };
        add(&[model::ARRIVAL.name], ModelSetting::Group);
        add(&[model::MATERIAL.name], ModelSetting::MaterialStock);
        add(&[model::MATERIAL.name], ModelSetting::MaterialOrder);
        for moment in MOMENTS {
            let lead_time = [model::MATERIAL.name, keys::material::LEAD_TIME.name];
            add(&lead_time, ModelSetting::LeadTime(moment));
            add(&[model::DUE.name], ModelSetting::Due(None, moment));
            for (index, class) in self.classes.iter().enumerate() {
                add(&[&class.name, model::DUE.name], ModelSetting::Due(Some(index), moment));
            }
        }
        for (index, station) in self.stations.iter().enumerate() {
            add(&[&station.name], ModelSetting::Order(index));
        }
        for (pool, operator) in self.operators.iter().enumerate() {
            add(&[&operator.name], ModelSetting::OperatorCount(pool));
            add(&[&operator.name], ModelSetting::OperatorCost(pool));
        }
        for index in 0..keys::costs::ALL.len() {
            add(&[model::COSTS.name], ModelSetting::Cost(index));
        }
    }

    /// `mill.service.mean` sets the time of every class. These leave a class's own time as it is.
    fn list_usual_times(&self, list: &mut List) {
        for (index, station) in self.stations.iter().enumerate() {
            if self.usual_step_time(index).is_some() {
                for part in [Part::Mean, Part::Scv] {
                    list.add(&[&station.name, USUAL_SERVICE], Owner::UsualSteps(index), part);
                }
            }
            let has_both = |setup: &&Setup| {
                setup.time.is_some() && setup.class_times.iter().any(Option::is_some)
            };
            for moment in station.setup.iter().filter(has_both).flat_map(|_| MOMENTS) {
                let part = Part::OfStation(StationSetting::UsualSetup(moment));
                list.add(&[&station.name, USUAL_SETUP], Owner::Station(index), part);
            }
        }
    }

    /// Those of one machine, and of one class at a station.
    fn list_machines_and_class_setups(&self, list: &mut List) {
        for (index, own) in self.stations.iter().enumerate() {
            let owner = Owner::Station(index);
            for machine in 0..own.machines.len() {
                let path = [&own.name, station::MACHINES.name, &ordinal(machine)];
                list.add_with_path(&path, owner, Part::OfStation(StationSetting::Speed(machine)));
            }
            let classes = self.classes.iter().enumerate();
            for (place, class) in classes.filter(|(_, class)| class.first_step_at(index).is_some())
            {
                let settings = MOMENTS.map(|moment| StationSetting::Setup(Some(place), moment));
                for setting in settings.into_iter().filter(|setting| setting.value(own).is_some()) {
                    let words = [&class.name, &own.name, station::SETUP.name];
                    list.add(&words, owner, Part::OfStation(setting));
                }
            }
        }
    }
}
