//! Random models that are followed over time.

use crate::case::{Case, Dice, shop};

/// A wave about `mean`, with its period and its swing as a share of the mean.
fn wave(dice: &mut Dice, mean: f64, period: f64) -> (String, f64) {
    let swing = dice.between(0.1, 0.6);
    let delay = dice.between(0.0, 1.0) * period;
    (
        format!(
            "{{ sine = {{ mean = {mean}, amplitude = {}, period = {period}, delay = {delay} }} }}",
            swing * mean
        ),
        swing,
    )
}

pub(crate) fn queue(dice: &mut Dice) -> Case {
    let servers = dice.whole(1, 10);
    let load = dice.between(0.4, 0.9);
    let period = dice.scale(20.0, 500.0).round();
    let (arrival, swing) = wave(dice, load * f64::from(servers), period);
    Case {
        text: shop(
            &format!("arrival = {arrival}"),
            [format!("servers = {servers}, service = {{ mean = 1 }}")].into_iter(),
        ),
        summary: format!("c {servers}, load {load}, swing {swing}, period {period}"),
    }
}

pub(crate) fn network(dice: &mut Dice) -> Case {
    let times: Vec<f64> = (0..dice.whole(3, 6)).map(|_| dice.between(1.0, 2.0)).collect();
    let classes = dice.whole(1, 3);
    let load = dice.between(0.5, 0.9);
    let period = dice.scale(50.0, 500.0).round();
    let rate = load / times.iter().copied().fold(0.0, f64::max) / f64::from(classes);
    let class = |number| {
        let mut route: Vec<String> =
            (1..=times.len()).map(|station| format!("'m{station}'")).collect();
        route.rotate_left(dice.whole(0, times.len() as u32 - 1) as usize);
        format!(
            "{{ name = 'c{number}', arrival = {}, route = [{}] }}",
            wave(dice, rate, period).0,
            route.join(", ")
        )
    };
    let head = format!(
        "horizon = 1000\nclass = [{}]",
        (0..classes).map(class).collect::<Vec<_>>().join(", ")
    );
    Case {
        text: shop(&head, times.iter().map(|mean| format!("service = {{ mean = {mean} }}"))),
        summary: format!(
            "{} stations, {classes} classes, load {load}, period {period}",
            times.len()
        ),
    }
}

pub(crate) fn line(dice: &mut Dice, is_pulled: bool) -> Case {
    let servers = dice.whole(5, 30);
    let scv = dice.scale(0.02, 1.0);
    let load = dice.between(0.7, 1.2);
    let times: Vec<f64> = (0..dice.whole(2, 4)).map(|_| dice.between(0.8, 1.2)).collect();
    let rate = load * f64::from(servers) / times.iter().copied().fold(0.0, f64::max);
    let limit = (dice.between(0.7, 1.5) * f64::from(servers)).round();
    let pull = match (is_pulled, dice.whole(0, 2)) {
        (false, _) => String::new(),
        (_, 0) => format!("kanban = {limit}"),
        (_, rule) => {
            format!("{} = {}", if rule == 1 { "conwip" } else { "cap" }, limit * times.len() as f64)
        }
    };
    let control = if is_pulled { format!("pull = {{ {pull} }}") } else { String::new() };
    let stations = times
        .iter()
        .map(|mean| format!("servers = {servers}, service = {{ mean = {mean}, scv = {scv} }}"));
    Case {
        text: shop(
            &format!("horizon = 60\narrival = {{ rate = {rate}, scv = 0 }}\n{control}"),
            stations,
        ),
        summary: format!(
            "{servers} machines a station, load {load}, scv {scv}{}{}",
            if is_pulled { ", " } else { "" },
            pull.replace(" =", "")
        ),
    }
}
