use crate::{
    Route,
    fields::{Field, Table, all},
    limits,
};

/// Shares this close to 1 add up to 1 but for rounding.
const ROUNDING: f64 = 1e-9;

pub(super) const WAY_OUT: &str = "let these shares add up to less than 1; the rest leaves";

type Routes = Option<Vec<Route>>;

/// The entry and each station's routes, or `None` where they are wrong.
pub(super) fn read(
    model: Table,
    tables: &[Table],
    names: &[Option<&str>],
    is_closed: bool,
) -> (Routes, Vec<Routes>) {
    let to = |to| vec![Route::sure(to)];
    let has_classes = model.get("class").is_some();
    let has_assembly = tables.iter().any(|table| table.get("assembles").is_some());
    if has_classes && !has_assembly {
        let own = tables.iter().map(|table| table.get("next"));
        for field in own.chain([model.get("entry")]).flatten() {
            field.refuse_key(
                format!("`{}` does not go with job classes", field.key()),
                "each class has its own `route`",
            );
        }
        return (Some(to(Some(0))), vec![Some(to(None)); tables.len()]);
    }
    let of_classes = tables.iter().flat_map(|table| [table.get("priority"), table.get("carries")]);
    for field in of_classes.flatten().filter(|_| !has_classes) {
        field.refuse_key(
            format!("`{}` needs job classes", field.key()),
            "add a `[[class]]` with its `route`",
        );
    }
    if let Some(field) = model.get("entry").filter(|_| has_assembly) {
        field.refuse_key(
            "with assembly, each job starts one part at every station that nothing feeds",
            "remove `entry`",
        );
    }
    let takes_turns = model.get("entry").is_some_and(|field| field.as_text().is_some());
    let mut entry = model.optional("entry", to(Some(0)), |field| match takes_turns {
        true => field.choice(&[(
            "in turn",
            (0..names.len())
                .map(|to| Route { to: Some(to), share: 1.0 / names.len() as f64 })
                .collect(),
        )]),
        false => entry(field, names),
    });
    let assemblers = assemblers(tables, names);
    let is_machine = |index: &usize| tables[*index].get("carries").is_none();
    let routes_of = |index: usize| match (tables[index].get("next"), assemblers[index]) {
        (Some(field), Some(assembler)) => shares_before_assembly(field, names, assembler),
        (Some(field), None) => shares(field, names),
        (None, Some(assembler)) => Some(to(Some(assembler))),
        (None, None) if takes_turns || !is_machine(&index) => Some(to(None)),
        (None, None) => Some(to((index + 1..tables.len()).find(is_machine))),
    };
    let mut routes: Vec<Routes> = (0..tables.len()).map(routes_of).collect();
    if is_closed
        && !has_assembly
        && let Some([Route { to: Some(first), .. }]) = entry.as_deref()
    {
        close_loop(routes.iter_mut().flatten().collect(), *first);
    }
    let known = (&entry, all(routes.iter().map(Option::as_deref)), all(names.iter().copied()));
    if let (Some(entry), Some(routes), Some(names)) = known {
        // With assembly, a station that nothing feeds takes its parts from stock.
        let entries = entry
            .iter()
            .filter_map(|route| route.to)
            .chain((0..tables.len()).filter(|_| has_assembly));
        if check_paths(tables, &names, &routes, entries.collect()).is_none() && has_assembly {
            return (None, vec![None; tables.len()]);
        }
    }
    // A share of 0 says that a path exists but is switched off, so it goes only after the check.
    routes
        .iter_mut()
        .chain([&mut entry])
        .flatten()
        .for_each(|routes| routes.retain(|route| route.share > 0.0));
    (entry, routes)
}

/// Textbooks write a closed network without an exit. A job then ends when it moves to the first station.
pub(super) fn close_loop(mut rows: Vec<&mut Vec<Route>>, first: usize) {
    let has_exit = rows.iter().flat_map(|row| row.iter()).any(|route| route.to.is_none());
    if has_exit {
        return;
    }
    for row in &mut rows {
        for route in row.iter_mut().filter(|route| route.to == Some(first)) {
            route.to = None;
        }
        row.sort_by_key(|route| route.to);
    }
}

/// What is not sent elsewhere goes to the assembly.
fn shares_before_assembly(field: Field, names: &[Option<&str>], assembler: usize) -> Routes {
    let mut routes = shares(field, names)?;
    routes.retain(|route| route.to.is_some_and(|to| to != assembler));
    let rest = 1.0 - routes.iter().map(|route| route.share).sum::<f64>();
    routes.push(Route { to: Some(assembler), share: if rest > ROUNDING { rest } else { 0.0 } });
    routes.sort_by_key(|route| route.to);
    Some(routes)
}

pub(super) fn entry(field: Field, names: &[Option<&str>]) -> Routes {
    let routes: Vec<Route> =
        shares(field, names)?.into_iter().filter(|route| route.to.is_some()).collect();
    check_whole(field, "in `entry`", routes.iter().map(|route| route.share).sum()).map(|()| routes)
}

/// The index of the station that a value names.
pub(super) fn station(field: Field, names: &[Option<&str>]) -> Option<usize> {
    find(field.text()?, names).map_err(|(message, hint)| field.refuse::<()>(message, hint)).ok()
}

pub(super) fn station_of_key(field: Field, names: &[Option<&str>]) -> Option<usize> {
    find(field.key(), names).map_err(|(message, hint)| field.refuse_key(message, hint)).ok()
}

fn find(name: &str, names: &[Option<&str>]) -> Result<usize, (String, String)> {
    let unknown = || {
        (format!("unknown station `{name}`"), crate::nearest(name, names.iter().flatten().copied()))
    };
    names.iter().position(|&known| known == Some(name)).ok_or_else(unknown)
}

pub(super) fn check_whole(field: Field, whose: &str, total: f64) -> Option<()> {
    if (total - 1.0).abs() <= ROUNDING {
        Some(())
    } else {
        field.refuse(
            format!("the shares {whose} add up to {}", rounded(total)),
            "they must add up to 1",
        )
    }
}

fn rounded(total: f64) -> f64 {
    (total * 1e9).round() / 1e9 + 0.0
}

/// For each station, the one that assembles its parts.
fn assemblers(tables: &[Table], names: &[Option<&str>]) -> Vec<Option<usize>> {
    let mut assemblers = vec![None; tables.len()];
    for (index, table) in tables.iter().enumerate() {
        for item in table
            .get("assembles")
            .and_then(|field| field.items("a list in [ ]"))
            .unwrap_or_default()
        {
            if station(item, names).is_some_and(|feeder| {
                feeder == index || assemblers[feeder].replace(index).is_some()
            }) {
                item.report("a station's parts can be assembled only once, and not by itself");
            }
        }
    }
    assemblers
}

pub(super) fn shares(field: Field, names: &[Option<&str>]) -> Routes {
    let mut routes = all(field.table("{ mill = 0.5 }")?.fields().into_iter().map(|entry| {
        let to = station_of_key(entry, names);
        let share = entry.number(|value| limits::between(value, 0.0, 1.0));
        Some(Route { to: Some(to?), share: share? })
    }))?;
    let total: f64 = routes.iter().map(|route| route.share).sum();
    if total > 1.0 + ROUNDING && field.key() != "entry" {
        let message = format!("the shares in `{}` add up to {}", field.key(), rounded(total));
        return field.refuse(message, "they can add up to 1 at most; the rest leaves");
    }
    if total < 1.0 - ROUNDING {
        routes.push(Route { to: None, share: 1.0 - total });
    }
    // The order in which the shares are written must not change a seeded run.
    routes.sort_by_key(|route| route.to);
    Some(routes)
}

/// Reports stations that no job reaches, and loops that no job leaves.
fn check_paths(
    tables: &[Table],
    names: &[&str],
    routes: &[&[Route]],
    entries: Vec<usize>,
) -> Option<()> {
    let forward: Vec<Vec<usize>> =
        routes.iter().map(|routes| routes.iter().filter_map(|route| route.to).collect()).collect();
    for (index, _) in
        reachable(&forward, entries).into_iter().enumerate().filter(|(_, is_reached)| !is_reached)
    {
        tables[index].refuse::<()>(
            format!("no job reaches `{}`", names[index]),
            "name it in the `next` of another station, or remove it",
        );
    }
    let trapped = trapped(routes);
    let blamed = ["next", "assembles"]
        .iter()
        .find_map(|key| trapped.iter().rev().find_map(|&index| tables[index].get(key)));
    if let Some(field) = blamed {
        let listed: Vec<&str> = trapped.iter().map(|&index| names[index]).collect();
        field.refuse::<()>(format!("jobs can never leave `{}`", listed.join("`, `")), WAY_OUT);
    }
    trapped.is_empty().then_some(())
}

/// The stations from which there is no way out.
pub(crate) fn trapped(routes: &[&[Route]]) -> Vec<usize> {
    let exit = routes.len();
    let mut backward = vec![Vec::new(); exit + 1];
    for (from, routes) in routes.iter().enumerate() {
        routes
            .iter()
            .filter(|route| route.share > 0.0)
            .for_each(|route| backward[route.to.unwrap_or(exit)].push(from));
    }
    let can_leave = reachable(&backward, vec![exit]);
    (0..exit).filter(|&index| !can_leave[index]).collect()
}

pub(super) fn reachable(arcs: &[Vec<usize>], mut open: Vec<usize>) -> Vec<bool> {
    let mut seen = vec![false; arcs.len()];
    while let Some(node) = open.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            open.extend(&arcs[node]);
        }
    }
    seen
}
