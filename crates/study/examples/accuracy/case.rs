//! One random model, and the tools to draw it.

use rand_xoshiro::{
    Xoshiro256PlusPlus,
    rand_core::{Rng, SeedableRng},
};

pub(crate) struct Case {
    pub text: String,
    pub summary: String,
}

pub(crate) struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub(crate) fn whole(&mut self, least: u32, most: u32) -> u32 {
        least + (self.0.next_u64() % u64::from(most - least + 1)) as u32
    }

    /// In hundredths.
    pub(crate) fn between(&mut self, least: f64, most: f64) -> f64 {
        f64::from(self.whole((100.0 * least).round() as u32, (100.0 * most).round() as u32)) / 100.0
    }

    /// Even on a logarithmic scale.
    pub(crate) fn scale(&mut self, least: f64, most: f64) -> f64 {
        (100.0 * least * libm::pow(most / least, self.between(0.0, 1.0))).round() / 100.0
    }
}

pub(crate) fn shop(head: &str, stations: impl Iterator<Item = String>) -> String {
    let stations: String = stations
        .zip(1..)
        .map(|(keys, number): (_, u32)| format!("{{ name = 'm{number}', {keys} }},\n"))
        .collect();
    format!("{head}\nstation = [\n{stations}]")
}

pub(crate) fn span(values: impl Iterator<Item = f64> + Clone) -> String {
    let least = values.clone().fold(f64::INFINITY, f64::min);
    let most = values.fold(0.0, f64::max);
    if least == most { least.to_string() } else { format!("{least} to {most}") }
}
