//! Random closed networks.

use crate::case::{Case, Dice, shop, span};

#[derive(Default)]
pub(crate) struct Fms {
    pub has_own_times: bool,
    pub has_groups: bool,
    /// The first class, which is the one measured, comes last everywhere.
    pub has_priorities: bool,
}

pub(crate) fn fms(dice: &mut Dice, kind: Fms) -> Case {
    let machines: Vec<(u32, f64)> = (0..dice.whole(3, 6))
        .map(|_| (if kind.has_groups { dice.whole(1, 3) } else { 1 }, dice.scale(0.5, 2.0)))
        .collect();
    let pallets: Vec<u32> = (0..dice.whole(2, 3)).map(|_| dice.whole(2, 8)).collect();
    let classes = pallets.iter().enumerate().map(|(class, count)| {
        let mut visits = Vec::new();
let mut times = Vec::new();
        for (&(servers, mean), number) in machines.iter().zip(1..) {
            visits.push(format!("m{number} = {}", if number == 1 { 1.0 } else { dice.between(0.2, 1.5) }));
            let own = if kind.has_own_times { dice.scale(0.5, 2.0) } else { 1.0 };
            times.push(format!("m{number} = {{ mean = {} }}", f64::from(servers) * mean * own));
        }
        let level = if kind.has_priorities && class == 0 { 2 } else { 1 };
        format!("{{ name = 'c{class}', pallets = {count}, priority = {level}, visits = {{ {} }}, service = {{ {} }} }}", visits.join(", "), times.join(", "))
    });
    let head = format!("class = [{}]", classes.collect::<Vec<_>>().join(", "));
    Case {
        text: shop(&head, machines.iter().map(|(servers, _)| format!("servers = {servers}"))),
        summary: format!("{} stations, pallets {pallets:?}", machines.len()),
    }
}

pub(crate) fn general_times(dice: &mut Dice, is_fixed: bool) -> Case {
    let times: Vec<(f64, f64)> =
        (0..dice.whole(3, 6)).map(|_| (dice.between(0.6, 1.2), dice.scale(0.1, 4.0))).collect();
    let pallets = dice.whole(2, 15);
    let visits =
        (1..=times.len()).map(|number| format!("m{number} = 1")).collect::<Vec<_>>().join(", ");
    let routing = if is_fixed {
        String::new()
    } else {
        format!("class = [{{ name = 'any', visits = {{ {visits} }} }}]")
    };
    Case {
        text: shop(
            &format!("population = {pallets}\n{routing}"),
            times.iter().map(|(mean, scv)| format!("service = {{ mean = {mean}, scv = {scv} }}")),
        ),
        summary: format!(
            "{} machines, {pallets} pallets, scv {}",
            times.len(),
            span(times.iter().map(|time| time.1))
        ),
    }
}
