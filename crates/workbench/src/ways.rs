//! A class's route with its rework, read from the text and written back.

use queuelab_model::keys::{
    Key,
    class::{ENTRY, NEXT, ROUTE, SERVICE, VISITS},
    step,
};
use toml_edit::{InlineTable, Item, TableLike, Value};

use crate::{
    class::{self, route_mut, step_station, steps_of},
    document::{inner, number, read_number, remove_inner, set},
};

/// Of a new way that leads back.
pub(crate) const FIRST_SHARE_BACK: f64 = 0.1;
pub(crate) const ROUTE_FORMS: [(&str, &Key); 3] =
    [("a fixed sequence", ROUTE), ("by shares", NEXT), ("by mean visits", VISITS)];
const ROUNDING: f64 = 1e-9;

/// By the station that they lead to. What is left over leaves the shop.
pub(crate) type Shares = Vec<(String, f64)>;

pub(crate) struct Ways {
    pub entry: Shares,
    rows: Vec<(String, Shares)>,
}

pub(crate) fn read_shares(table: &dyn TableLike) -> Shares {
    table.iter().filter_map(|(name, share)| Some((name.into(), read_number(share)?))).collect()
}

pub(crate) fn share_table(shares: &Shares) -> InlineTable {
    shares.iter().map(|(name, share)| (name, number(*share))).collect()
}

fn total(shares: &Shares) -> f64 {
    shares.iter().map(|(_, share)| share).sum()
}

/// The others, and the way out, take up the rest in their present proportions.
fn set_share(shares: &mut Shares, to: &str, share: f64) {
    let old = shares.iter().find(|(own, _)| own == to).map_or(0.0, |&(_, old)| old);
    let factor = if old < 1.0 - ROUNDING { (1.0 - share) / (1.0 - old) } else { 0.0 };
    if old == 0.0 && shares.iter().all(|(own, _)| own != to) {
        shares.push((to.into(), 0.0));
    }
    for (own, value) in shares.iter_mut() {
        *value = if own == to { share } else { *value * factor };
    }
    shares.retain(|&(_, share)| share > 0.0);
}

pub(crate) fn set_entry(entry: &mut Shares, station: &str, share: f64) -> Result<(), String> {
    set_share(entry, station, share);
    let is_whole = (total(entry) - 1.0).abs() < ROUNDING;
    is_whole
        .then_some(())
        .ok_or("Every job must enter somewhere. Give another station a share instead.".into())
}

/// Puts a new station behind another. The ways back stay with the old one, and the new one takes the rest.
pub(crate) fn split_at_new_station(
    shares: &Shares,
    new: &str,
    leads_back: impl Fn(&str) -> bool,
) -> [Shares; 2] {
    let (mut back, onward): (Shares, Shares) =
        shares.iter().cloned().partition(|(to, _)| leads_back(to));
    let rest = 1.0 - total(&back);
    if rest < ROUNDING {
        return [vec![(new.into(), 1.0)], back];
    }
    back.push((new.into(), rest));
    [back, onward.into_iter().map(|(to, share)| (to, share / rest)).collect()]
}

impl Ways {
    /// `None` for mean visits, and for a fixed route that comes to a station twice.
    pub(crate) fn read(class: &dyn TableLike, stations: &[String]) -> Option<Self> {
        if let Some(matrix) = class.get(NEXT.name).and_then(Item::as_table_like) {
            let rows = matrix
                .iter()
                .filter_map(|(from, row)| Some((from.into(), read_shares(row.as_table_like()?))));
            let first = stations.iter().find(|name| matrix.contains_key(name));
            let entry = class.get(ENTRY.name).and_then(Item::as_table_like).map(read_shares);
            return Some(Self {
                entry: entry.or(first.map(|name| vec![(name.clone(), 1.0)]))?,
                rows: rows.collect(),
            });
        }
        let route: Vec<String> = steps_of(class).iter().map(|step| step.0.into()).collect();
        (!route.is_empty() && !has_repeats(&route)).then(|| Self::along(&route))
    }

    pub(crate) fn entry_of_model(model: &dyn TableLike, stations: &[String]) -> Shares {
        let entry = model.get(ENTRY.name).and_then(Item::as_table_like).map(read_shares);
        entry.unwrap_or_else(|| stations.iter().take(1).map(|first| (first.clone(), 1.0)).collect())
    }

    fn along(route: &[String]) -> Self {
        let sure =
            |place: usize| route.get(place).map(|name| (name.clone(), 1.0)).into_iter().collect();
        Self {
            entry: sure(0),
            rows: route.iter().zip(1..).map(|(from, next)| (from.clone(), sure(next))).collect(),
        }
    }

    fn row(&self, from: &str) -> &[(String, f64)] {
        self.rows.iter().find(|(own, _)| own == from).map_or(&[], |(_, shares)| shares)
    }

    fn row_mut(&mut self, from: &str) -> &mut Shares {
        let place = self.rows.iter().position(|(own, _)| own == from).unwrap_or_else(|| {
            self.rows.push((from.into(), Vec::new()));
            self.rows.len() - 1
        });
        &mut self.rows[place].1
    }

    pub(crate) fn has(&self, from: &str, to: &str) -> bool {
        self.row(from).iter().any(|(own, _)| own == to)
    }

    fn reached(&self) -> Vec<&str> {
        let mut reached: Vec<&str> = self.entry.iter().map(|(name, _)| name.as_str()).collect();
        let mut done = 0;
        while let Some(from) = reached.get(done) {
            let new: Vec<&str> = self
                .row(from)
                .iter()
                .map(|(to, _)| to.as_str())
                .filter(|to| !reached.contains(to))
                .collect();
            reached.extend(new);
            done += 1;
        }
        reached
    }

    pub(crate) fn reaches(&self, station: &str) -> bool {
        self.reached().contains(&station)
    }

    /// The way that a job takes if it always goes on as most jobs do.
    pub(crate) fn main_route(&self) -> Vec<String> {
        let mut route: Vec<String> = Vec::new();
        let mut shares = &self.entry[..];
        loop {
            let leaving = 1.0 - shares.iter().map(|(_, share)| share).sum::<f64>();
            let onward =
                shares.iter().rev().filter(|(to, share)| !route.contains(to) && *share >= leaving);
            let Some((next, _)) = onward.max_by(|a, b| a.1.total_cmp(&b.1)) else { return route };
            route.push(next.clone());
            shares = self.row(next);
        }
    }

    /// Each way that leaves the main route, with its share.
    pub(crate) fn branches(&self) -> Vec<(&str, &str, f64)> {
        let route = self.main_route();
        let all = self.rows.iter().flat_map(|(from, shares)| {
            shares.iter().map(move |(to, share)| (from.as_str(), to.as_str(), *share))
        });
        let is_main = |from: &str, to: &str| route.windows(2).any(|pair| pair == [from, to]);
        let leaves_too = |from: &str| {
            self.row(from).iter().map(|(_, share)| share).sum::<f64>() < 1.0 - ROUNDING
        };
        all.filter(|&(from, to, _)| !is_main(from, to) || leaves_too(from)).collect()
    }

    pub(crate) fn set_share(&mut self, from: &str, to: &str, share: f64) {
        // A station off the route, such as one for repairs, sends its jobs back to where they came from.
        if !self.reaches(to) {
            *self.row_mut(to) = vec![(from.into(), 1.0)];
        }
        set_share(self.row_mut(from), to, share);
    }

    fn insert_after(&mut self, previous: &str, new: &str) {
        let route = self.main_route();
        let place =
            route.iter().position(|name| name == previous).map_or(route.len(), |place| place + 1);
        // A branch off the route, as to a repair, stays with the old station too.
        let [old, onward] = split_at_new_station(self.row_mut(previous), new, |to| {
            !route[place..].iter().any(|later| later == to)
        });
        *self.row_mut(previous) = old;
        *self.row_mut(new) = onward;
    }

    /// What went to it goes where it sent its jobs.
    fn bypass(&mut self, removed: &str) {
        let mut onward = self.row(removed).to_vec();
        set_share(&mut onward, removed, 0.0);
        self.rows.retain(|(from, _)| from != removed);
        for shares in self.rows.iter_mut().map(|(_, shares)| shares).chain([&mut self.entry]) {
            let Some(place) = shares.iter().position(|(to, _)| to == removed) else { continue };
            let (_, through) = shares.remove(place);
            for (to, share) in &onward {
                match shares.iter_mut().find(|(own, _)| own == to) {
                    Some((_, own)) => *own += through * share,
                    None => shares.push((to.clone(), through * share)),
                }
            }
        }
        let entering = total(&self.entry);
        self.entry.iter_mut().for_each(|(_, share)| *share /= entering);
    }

    /// As a fixed route where it is one.
    pub(crate) fn write(&self, class: &mut dyn TableLike) {
        let route = self.main_route();
        if self.entry.len() == 1 && self.branches().iter().all(|(from, ..)| !self.reaches(from)) {
            class::set_route(class, &route);
        } else {
            self.write_matrix(class);
        }
    }

    fn write_matrix(&self, class: &mut dyn TableLike) {
        move_step_times(class);
        class.remove(ROUTE.name);
        class.remove(VISITS.name);
        set(class, ENTRY.name, share_table(&self.entry));
        let rows =
            self.reached().into_iter().map(|from| (from, share_table(&self.row(from).to_vec())));
        set(class, NEXT.name, rows.collect::<InlineTable>());
    }

    /// By station, for one job.
    fn visits(&self) -> Shares {
        let reached = self.reached();
        let mut visits = vec![0.0; reached.len()];
        let mut arriving = self.entry.clone();
        for _ in 0..1000 {
            let mut next = Shares::new();
            for (place, name) in reached.iter().enumerate() {
                let jobs: f64 =
                    arriving.iter().filter(|(to, _)| to == name).map(|(_, jobs)| jobs).sum();
                visits[place] += jobs;
                next.extend(
                    self.row(name)
                        .iter()
                        .filter(|_| jobs > 1e-9)
                        .map(|(to, share)| (to.clone(), jobs * share)),
                );
            }
            arriving = next;
        }
        reached
            .into_iter()
            .zip(visits)
            .map(|(name, visits)| (name.into(), queuelab_model::digits::rounded(visits, 4)))
            .collect()
    }
}

fn has_repeats(route: &[String]) -> bool {
    (1..route.len()).any(|place| route[..place].contains(&route[place]))
}

/// Only a fixed route has steps, so their own times become the class's.
fn move_step_times(class: &mut dyn TableLike) {
    let steps: Vec<InlineTable> = route_mut(class)
        .iter()
        .flat_map(|route| route.iter())
        .filter_map(Value::as_inline_table)
        .cloned()
        .collect();
    for mut time in steps {
        let station = time.remove(step::STATION.name);
        time.fmt();
        if let Some((name, times)) =
            station.as_ref().and_then(Value::as_str).zip(inner(class, SERVICE.name))
        {
            set(times, name, time);
        }
    }
}

/// From station names with commas between. Rework stays, as far as its stations do.
pub(crate) fn set_route(
    class: &mut dyn TableLike,
    stations: &[String],
    typed: &str,
) -> Result<(), String> {
    let route: Vec<String> =
        typed.split(',').map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect();
    let old = Ways::read(class, stations);
    let Some(old) = old.filter(|old| !old.branches().is_empty() && !route.is_empty()) else {
        class::set_route(class, &route);
        return Ok(());
    };
    if has_repeats(&route) {
        return Err("A route with rework can come to each station only once. Set the shares of its rework to 0 first.".into());
    }
    let old_route = old.main_route();
    let stays = |name: &str| {
        route.iter().any(|own| own == name) || !old_route.iter().any(|own| own == name)
    };
    let mut new = Ways::along(&route);
    for (from, to, share) in
        old.branches().into_iter().filter(|(from, to, _)| stays(from) && stays(to))
    {
        let successor = route.iter().skip_while(|name| *name != from).nth(1);
        let row = new.row_mut(from);
        if successor.is_none_or(|next| next != to) {
            row.iter_mut()
                .filter(|(own, _)| Some(own) == successor)
                .for_each(|(_, rest)| *rest -= share);
            row.push((to.into(), share));
            row.retain(|&(_, share)| share > ROUNDING);
        }
    }
    new.write(class);
    Ok(())
}

pub(crate) fn set_form(
    class: &mut dyn TableLike,
    stations: &[String],
    form: &str,
) -> Result<(), String> {
    let visited = class.get(VISITS.name).and_then(Item::as_table_like).map(|visits| {
        Ways::along(
            &stations.iter().filter(|name| visits.contains_key(name)).cloned().collect::<Vec<_>>(),
        )
    });
    let ways = Ways::read(class, stations)
        .or(visited)
        .ok_or("This route comes to a station twice, which only a fixed sequence can do.")?;
    match ROUTE_FORMS.iter().position(|(name, _)| *name == form) {
        Some(0) => class::set_route(
            class,
            &ways.reached().into_iter().map(String::from).collect::<Vec<_>>(),
        ),
        Some(1) => ways.write_matrix(class),
        _ => {
            move_step_times(class);
            for key in [ROUTE, NEXT, ENTRY] {
                class.remove(key.name);
            }
            set(class, VISITS.name, share_table(&ways.visits()));
        }
    }
    Ok(())
}

/// If the class visits the previous station.
pub(crate) fn insert_station(
    class: &mut dyn TableLike,
    stations: &[String],
    previous: &str,
    new: &str,
) {
    if let Some(route) = route_mut(class) {
        let place = route.iter().position(|step| step_station(step) == Some(previous));
        place.into_iter().for_each(|place| route.insert(place + 1, new));
    } else if let Some(visits) = class.get_mut(VISITS.name).and_then(Item::as_table_like_mut) {
        visits
            .get(previous)
            .and_then(read_number)
            .into_iter()
            .for_each(|count| set(visits, new, number(count)));
    } else if let Some(mut ways) = Ways::read(class, stations).filter(|ways| ways.reaches(previous))
    {
        ways.insert_after(previous, new);
        ways.write_matrix(class);
    }
}

/// At the end of the class's main route.
pub(crate) fn append_station(class: &mut dyn TableLike, stations: &[String], new: &str) {
    if let Some(route) = route_mut(class) {
        route.push(new);
    } else if let Some(visits) = class.get_mut(VISITS.name).and_then(Item::as_table_like_mut) {
        let before = visits.get(new).and_then(read_number).unwrap_or(0.0);
        set(visits, new, number(before + 1.0));
    } else if let Some(last) = Ways::read(class, stations)
        .filter(|ways| !ways.reaches(new))
        .and_then(|ways| ways.main_route().pop())
    {
        insert_station(class, stations, &last, new);
    }
}

pub(crate) fn remove_station(class: &mut dyn TableLike, stations: &[String], removed: &str) {
    remove_inner(class, VISITS, removed);
    if let Some(route) = route_mut(class) {
        route.retain(|step| step_station(step) != Some(removed));
        route.fmt();
    } else if let Some(mut ways) = Ways::read(class, stations).filter(|ways| ways.reaches(removed))
    {
        ways.bypass(removed);
        ways.write_matrix(class);
    }
}
