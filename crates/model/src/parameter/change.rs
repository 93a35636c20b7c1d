//! Changes a parameter, and keeps the model valid.

use super::{Owner, Parameter, Part};
use crate::{
    Arrival, Model, Pull, Route, Servers, Station, Time, limits,
    read::{LAST, trapped},
};

impl Model {
    /// Leaves the model as it was on an error, which completes a sentence that begins with the
    /// parameter's name.
    pub fn set(&mut self, parameter: Parameter, value: f64) -> Result<(), String> {
        let (mut changed, Parameter { owner, part }) = (self.clone(), parameter);
        match (owner, part, &mut changed.arrival) {
            (Owner::Model, Part::Population, arrival) => {
                *arrival =
                    Arrival::Closed { population: limits::count(value, 1, limits::POPULATION)? };
            }
            (_, Part::Timed(timed), _) => changed.set_timed(timed, value)?,
            (_, Part::Control(control), _) => changed.set_control(control, value)?,
            (Owner::Model, Part::Streams, _) => {
                changed.streams = limits::count(value, 1, limits::STREAMS)?
            }
            (Owner::Model, Part::Length, _) => {
                changed.resize(limits::count(value, 1, limits::STATIONS as u32)? as usize)?
            }
            (Owner::Model, Part::Share(to), _) => set_route(&mut changed.entry, to, value)?,
            (Owner::Model, _, Arrival::Stream { gap, .. }) => set_time(gap, part, value)?,
            (Owner::Class(class), Part::Pallets, _) => {
                changed.classes[class].pallets = Some(limits::count(value, 0, limits::POPULATION)?)
            }
            (_, Part::Priority(class), _) => {
                for index in self.owners(parameter) {
                    let levels = &mut changed.stations[index].priorities;
                    levels.resize(self.classes.len(), LAST);
                    levels[class] = limits::count(value, 1, LAST)?;
                }
            }
            (Owner::Class(class), ..) => set_share(
                changed.classes.iter_mut().map(|class| &mut class.share).collect(),
                class,
                value,
            )?,
            (Owner::Steps(class, station), ..) => {
                let mut steps =
                    changed.classes[class].route.iter_mut().filter(|step| step.station == station);
                steps.try_for_each(|step| set_time(&mut step.service, part, value))?;
            }
            (_, Part::Rate | Part::Mean | Part::Scv, _) if !self.classes.is_empty() => {
                let owners = self.owners(parameter);
                let steps = changed.classes.iter_mut().flat_map(|class| &mut class.route);
                steps
                    .filter(|step| owners.contains(&step.station))
                    .try_for_each(|step| set_time(&mut step.service, part, value))?;
            }
            _ if self.owners(parameter).is_empty() => {
                Err("is of a station that the line no longer has")?
            }
            _ => self
                .owners(parameter)
                .into_iter()
                .try_for_each(|index| set_station(&mut changed.stations[index], part, value))?,
        }
        changed.aggregate();
        changed.check_population()?;
        if let Some((_, conflict)) = changed.conflicts().first() {
            return Err(format!("cannot be {}: {conflict}", limits::quoted(value)));
        }
        if matches!(part, Part::Share(_))
            && !trapped(
                &changed.stations.iter().map(|station| &station.next[..]).collect::<Vec<_>>(),
            )
            .is_empty()
        {
            return Err("leaves jobs no way out".into());
        }
        *self = changed;
        Ok(())
    }

    /// A line grows by copies of its last station, which are numbered on: `m4`, `m5`.
    fn resize(&mut self, length: usize) -> Result<(), String> {
        let last = self.stations[self.stations.len() - 1].clone();
        let stem = last.name.trim_end_matches(|letter: char| letter.is_ascii_digit());
        for number in self.stations.len() + 1..=length {
            let name = format!("{stem}{number}");
            if self.station_index(&name).is_ok() {
                return Err(format!("would make two stations named `{name}`"));
            }
            self.stations.push(Station { name, ..last.clone() });
        }
        self.stations.truncate(length);
        if let Some(Pull::Kanban(limits)) = &mut self.pull {
            limits.resize(length, limits[limits.len() - 1]);
        }
        for (station, following) in self.stations.iter_mut().zip(1..) {
            station.next =
                vec![Route { to: (following < length).then_some(following), share: 1.0 }];
        }
        Ok(())
    }
}

fn set_station(station: &mut Station, part: Part, value: f64) -> Result<(), String> {
    let places =
        || (value != f64::INFINITY).then(|| limits::count(value, 0, limits::BUFFER)).transpose();
    match (part, &mut station.breakdowns) {
        (Part::Buffer, _) if station.inputs.is_empty() => station.buffer = places()?,
        (Part::Buffer | Part::BufferFrom(_), _) => {
            for input in station
                .inputs
                .iter_mut()
                .filter(|input| part == Part::Buffer || part == Part::BufferFrom(input.from))
            {
                input.buffer = places()?;
            }
        }
        (Part::Servers, _) => {
            station.servers = Servers::Count(limits::count(value, 1, limits::SERVERS)?)
        }
        (Part::Pooled, _) => {
            station.speeds =
                (1..=limits::count(value, 1, limits::SERVERS)?).map(f64::from).collect()
        }
        (Part::Share(to), _) => set_route(&mut station.next, to, value)?,
        (Part::Mttf, Some(breakdowns)) => breakdowns.mttf = limits::positive(value)?,
        (Part::Availability, Some(breakdowns)) => {
            breakdowns.mttf = breakdowns.mttr * limits::availability(value)? / (1.0 - value)
        }
        (Part::Mttr, Some(breakdowns)) => {
            let ratio = limits::positive(value)? / std::mem::replace(&mut breakdowns.mttr, value);
            breakdowns.mttf *= if breakdowns.keeps_availability { ratio } else { 1.0 };
        }
        _ => set_time(&mut station.service, part, value)?,
    }
    Ok(())
}

fn set_time(time: &mut Time, part: Part, value: f64) -> Result<(), String> {
    match part {
        Part::Rate => time.mean = 1.0 / limits::positive(value)?,
        Part::Mean => time.mean = limits::positive(value)?,
        _ => time.scv = time.family.check_scv(value)?,
    }
    Ok(())
}

fn set_route(routes: &mut Vec<Route>, to: usize, share: f64) -> Result<(), String> {
    let index = routes.partition_point(|route| route.to < Some(to));
    if routes.get(index).is_none_or(|route| route.to != Some(to)) {
        routes.insert(index, Route { to: Some(to), share: 0.0 });
    }
    set_share(routes.iter_mut().map(|route| &mut route.share).collect(), index, share)?;
    routes.retain(|route| route.share > 0.0);
    Ok(())
}

/// The others take up the rest, in their present proportions.
fn set_share(mut shares: Vec<&mut f64>, index: usize, share: f64) -> Result<(), String> {
    *shares.remove(index) = limits::between(share, 0.0, 1.0)?;
    let others: f64 = shares.iter().map(|other| **other).sum();
    if others == 0.0 && share < 1.0 {
        return Err("must be 1, since there is nothing else to take the rest".into());
    }
    shares
        .into_iter()
        .filter(|other| **other > 0.0)
        .for_each(|other| *other *= (1.0 - share) / others);
    Ok(())
}
