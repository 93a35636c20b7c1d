//! Writes what was discovered as a model.

use std::fmt::Write;

use queuelab_data::Fit;
use queuelab_model::digits::rounded;

use crate::{
    history::{History, Visit},
    mean,
    routes::{Routes, Routing},
    scv,
    stations::Station,
};

/// With fewer operations at a station, a product gets the station's time.
const LEAST_FOR_OWN_TIME: usize = 10;
/// Stands for a time of 0, which a model cannot have.
const ALMOST_NO_TIME: &str = "{ mean = 0.000001, scv = 0 }";
/// Shares are written in such parts of 1.
const SHARE_PARTS: usize = 1_000_000;

pub(crate) fn write(
    history: &History,
    routes: &Routes,
    stations: &[Station],
    arrivals: &[f64],
) -> String {
    let products: Vec<(usize, &Routing)> = routes
        .products
        .iter()
        .enumerate()
        .filter_map(|(product, own)| Some((product, own.as_ref()?)))
        .collect();
    let writer = Writer { history, routes, stations };
    let revisits = |sequence: &Vec<u16>| {
        (1..sequence.len()).any(|place| sequence[..place].contains(&sequence[place]))
    };
    let only_routing = match products[..] {
        [(_, routing)] if !routing.sequence.as_ref().is_some_and(revisits) => Some(routing),
        _ => None,
    };
    let gaps = arrivals.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let mut text = format!(
        "# Times are in {}.\ntitle = \"The shop of the log\"\narrival = {}\n",
        history.unit.plural(),
        time(gaps)
    );
    if let Some(routing) = only_routing
        .filter(|routing| routing.ways(None).iter().any(|way| way.0 != Some(stations[0].number)))
    {
        writeln!(text, "entry = {}", writer.shares(routing, None)).ok();
    }
    for (place, station) in stations.iter().enumerate() {
        text += &writer.station(station);
        let following = stations.get(place + 1).map(|next| next.number);
        if let Some(routing) = only_routing.filter(|routing| {
            routing.ways(Some(station.number)).iter().any(|way| way.0 != following)
        }) {
            writeln!(text, "next = {}", writer.shares(routing, Some(station.number))).ok();
        }
    }
    if only_routing.is_none() {
        let arrived = |product: usize| {
            history
                .jobs
                .iter()
                .zip(&routes.has_arrived)
                .filter(|(job, has_arrived)| job.product == product && **has_arrived)
                .count()
        };
        let shares = parts_of_one(
            &products.iter().map(|&(product, _)| arrived(product)).collect::<Vec<_>>(),
        );
        for (&(product, routing), share) in products.iter().zip(shares) {
            write!(
                text,
                "\n[[class]]\nname = {}\nshare = {share}\n{}",
                quoted(&history.products[product]),
                writer.way_of(product, routing)
            )
            .ok();
        }
    }
    text
}

fn time(values: Vec<f64>) -> String {
    match values[..] {
        [only] if only > 1e-6 => format!("{{ mean = {} }}", rounded(only, 4)),
        _ => Fit::of_values(values).map_or(ALMOST_NO_TIME.into(), |fit| fit.time(None)),
    }
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
}

fn key(name: &str) -> String {
    let is_bare = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    if is_bare { name.into() } else { quoted(name) }
}

/// To three digits each, but for the largest, which makes their sum 1.
fn parts_of_one(counts: &[usize]) -> Vec<f64> {
    let total = counts.iter().sum::<usize>() as f64;
    let part = |&count: &usize| {
        ((rounded(count as f64 / total, 3) * SHARE_PARTS as f64).round() as usize).max(1)
    };
    let mut parts: Vec<usize> = counts.iter().map(part).collect();
    if let Some(largest) = (0..counts.len()).max_by_key(|&index| counts[index]) {
        parts[largest] = 0;
        parts[largest] = SHARE_PARTS - parts.iter().sum::<usize>();
    }
    parts.into_iter().map(|part| part as f64 / SHARE_PARTS as f64).collect()
}

fn inline_table(entries: Vec<String>) -> String {
    if entries.is_empty() { "{}".into() } else { format!("{{ {} }}", entries.join(", ")) }
}

struct Writer<'a> {
    history: &'a History,
    routes: &'a Routes,
    stations: &'a [Station],
}

impl Writer<'_> {
    fn name(&self, station: u16) -> &str {
        &self.history.stations[usize::from(station)]
    }

    fn station(&self, station: &Station) -> String {
        let mut text = format!("\n[[station]]\nname = {}\n", quoted(self.name(station.number)));
        if station.machines > 1 {
            writeln!(text, "servers = {}", station.machines).ok();
        }
        writeln!(
            text,
            "service = {}",
            time(station.loads.iter().filter_map(Visit::duration).collect())
        )
        .ok();
        if let Some((least, most)) = station.batch {
            writeln!(text, "batch = {{ most = {most}, least = {least} }}").ok();
        }
        if let Some(changeovers) = &station.changeovers {
            writeln!(text, "setup = {}", time(changeovers.clone())).ok();
        }
        text
    }

    fn shares(&self, routing: &Routing, from: Option<u16>) -> String {
        let ways = routing.ways(from);
        let shares = parts_of_one(&ways.iter().map(|way| way.1).collect::<Vec<_>>());
        inline_table(
            ways.iter()
                .zip(shares)
                .filter_map(|(way, share)| Some(format!("{} = {share}", key(self.name(way.0?)))))
                .collect(),
        )
    }

    fn way_of(&self, product: usize, routing: &Routing) -> String {
        let visited =
            || self.stations.iter().filter(|station| routing.visits_to(station.number) > 0);
        let mut text = match &routing.sequence {
            Some(sequence) => {
                let steps: Vec<String> =
                    (0..sequence.len()).map(|place| self.step(product, sequence, place)).collect();
                format!("route = [{}]\n", steps.join(", "))
            }
            None => {
                let row = |station: &Station| {
                    format!(
                        "next.{} = {}\n",
                        key(self.name(station.number)),
                        self.shares(routing, Some(station.number))
                    )
                };
                format!(
                    "entry = {}\n{}",
                    self.shares(routing, None),
                    visited().map(row).collect::<String>()
                )
            }
        };
        for station in visited().filter(|station| self.do_products_differ(station)) {
            let times = self.times_of(product, station);
            if times.len() >= LEAST_FOR_OWN_TIME {
                writeln!(text, "service.{} = {}", key(self.name(station.number)), time(times)).ok();
            }
        }
        text
    }

    fn times_of(&self, product: usize, station: &Station) -> Vec<f64> {
        let own = station
            .loads
            .iter()
            .filter(|load| self.history.jobs[load.job as usize].product == product);
        own.filter_map(Visit::duration).collect()
    }

    /// Whether the mean time of some product is more than two standard errors from that of all.
    fn do_products_differ(&self, station: &Station) -> bool {
        let of_all = mean(&station.loads.iter().filter_map(Visit::duration).collect::<Vec<_>>());
        let samples =
            (0..self.history.products.len()).map(|product| self.times_of(product, station));
        samples.filter(|times| times.len() >= LEAST_FOR_OWN_TIME).any(|times| {
            let own = mean(&times);
            let standard_error = own * (scv(&times) / times.len() as f64).sqrt();
            (own - of_all).abs() > 2.0 * standard_error + 1e-4 * of_all
        })
    }

    /// Where a fixed route comes back to a station, each of its steps there has its own time.
    fn step(&self, product: usize, sequence: &[u16], place: usize) -> String {
        let name = quoted(self.name(sequence[place]));
        if sequence.iter().filter(|&&station| station == sequence[place]).count() == 1 {
            return name;
        }
        let jobs = self
            .history
            .jobs
            .iter()
            .zip(&self.routes.is_whole)
            .filter(|(job, is_whole)| job.product == product && **is_whole);
        let times: Vec<f64> =
            jobs.filter_map(|(job, _)| self.history.visits_of(job)[place].duration()).collect();
        if times.len() < LEAST_FOR_OWN_TIME {
            name
        } else {
            time(times).replacen('{', &format!("{{ station = {name},"), 1)
        }
    }
}
