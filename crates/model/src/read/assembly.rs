//! Reads an assembly station's inputs, and finds where each part begins.

use super::{
    capacity,
    names::{self, Names},
};
use crate::{
    Input, Station,
    fields::{Field, Table, all},
    keys::station::{ASSEMBLES, BUFFER, NAME, NEXT},
    paths,
};

const REWORK_HINT: &str = "rework may turn back only as far as the last assembly station";

/// An assembly station's `buffer` is one value for every kind of part, or a value for each.
pub(super) fn inputs(table: Table, field: Field, names: &Names) -> Option<Vec<Input>> {
    let feeders = field.list(|item| names::station(item, names).zip(item.as_text()))?;
    if feeders.len() < 2 {
        let hint = "list each that makes one of the parts";
        return field.refuse("`assembles` needs two stations or more", hint);
    }
    let feeder_names: Vec<&str> = feeders.iter().map(|&(_, name)| name).collect();
    let buffer = table.field(BUFFER);
    let by_name = buffer.and_then(|field| field.as_table()).map(|table| table.allow(&feeder_names));
    all(feeders.into_iter().map(|(from, name)| {
        let field = match by_name {
            Some(table) => Some(table.require(name, &format!("`{name} = 2`"))?),
            None => buffer,
        };
        let buffer = field.map_or(Some(None), |field| capacity::buffer(table, field))?;
        Some(Input { from, buffer })
    }))
}

/// Sets each station's `part_source`, and refuses routes on which a part could miss its assembly.
pub(super) fn find_sources(stations: &mut [Station], tables: &[Table]) -> Option<()> {
    check_feeders(stations, tables)?;
    let origins = branch_origins(stations, tables)?;
    let main = origins.iter().flatten().copied().filter(|&at| !assembles(stations, at)).min()?;
    let sources: Vec<usize> = (0..stations.len())
        .map(|index| source_of(index, main, &origins, stations).unwrap_or(main))
        .collect();
    for (station, source) in stations.iter_mut().zip(sources) {
        station.part_source = source;
    }
    Some(())
}

fn assembles(stations: &[Station], index: usize) -> bool {
    !stations[index].inputs.is_empty()
}

/// The stations that send parts to an assembly station must be exactly those that it lists.
fn check_feeders(stations: &[Station], tables: &[Table]) -> Option<()> {
    for index in (0..stations.len()).filter(|&index| assembles(stations, index)) {
        let field = tables[index].field(ASSEMBLES)?;
        for (from, other) in stations.iter().enumerate() {
            let is_listed = stations[index].inputs.iter().any(|input| input.from == from);
            let feeds = other.next.iter().any(|route| route.to == Some(index));
            if feeds && !is_listed {
                let message = "each station that feeds this one must be listed in its `assembles`";
                return field.refuse(message, REWORK_HINT);
            }
            if is_listed && !feeds {
                let message = format!("`{}` sends no parts to this station", other.name);
                return field.refuse(message, "let the shares in its `next` add up to less than 1");
            }
        }
    }
    Some(())
}

/// By machine: the first station of its branch. A branch is a set of machines between which a part stays as it is.
fn branch_origins(stations: &[Station], tables: &[Table]) -> Option<Vec<Option<usize>>> {
    let machines: Vec<usize> =
        (0..stations.len()).filter(|&index| !stations[index].is_transporter).collect();
    let mut onward = vec![Vec::new(); stations.len()];
    let mut either_way = onward.clone();
    for &from in &machines {
        for to in paths::targets(&stations[from].next) {
            if !assembles(stations, to) {
                onward[from].push(to);
                either_way[from].push(to);
                either_way[to].push(from);
            }
        }
    }

    let mut origins = vec![None; stations.len()];
    let mut last_branches = 0;
    for &index in &machines {
        if origins[index].is_some() {
            continue;
        }
        let is_in_branch = paths::reachable(&either_way, vec![index]);
        let branch: Vec<usize> =
            machines.iter().copied().filter(|&own| is_in_branch[own]).collect();
        let ends = || branch.iter().flat_map(|&own| &stations[own].next).map(|route| route.to);
        let feeders = ends().flatten().filter(|&to| assembles(stations, to)).count();
        let exits = usize::from(ends().any(|to| to.is_none()));
        last_branches += exits;
        let has_one_end = feeders + exits == 1 && last_branches <= 1;
        let reaches_all = |&start: &usize| paths::reachable(&onward, vec![start]) == is_in_branch;
        let origin = branch.iter().copied().find(reaches_all);
        if origin.is_none() || !has_one_end {
            let message = "with assembly, each part begins at one station, and ends in one assembly or as the finished job";
            let blamed = branch.iter().rev().find_map(|&own| tables[own].field(NEXT));
            return blamed.or(tables[index].field(NAME))?.refuse(message, REWORK_HINT);
        }
        for own in branch {
            origins[own] = origin;
        }
    }
    Some(origins)
}

/// An assembly goes on as the job if that is among its parts, and else as its first part.
fn source_of(
    index: usize,
    main: usize,
    origins: &[Option<usize>],
    stations: &[Station],
) -> Option<usize> {
    let origin = origins[index]?;
    let inputs = stations[origin].inputs.iter();
    let sources: Vec<usize> =
        inputs.filter_map(|input| source_of(input.from, main, origins, stations)).collect();
    Some(if sources.contains(&main) { main } else { sources.first().copied().unwrap_or(origin) })
}
