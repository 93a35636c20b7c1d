//! Inversion at the speed of a table look-up, by cubic Hermite interpolation of the quantile
//! function (after Hörmann and Leydold, 2003).

use std::{cell::RefCell, rc::Rc};

use libm::{exp, log};

use super::{quantile::Law, stream::Uniform};

/// The pieces follow the bits of the tail probability: 32 to each power of two, from 2^-13 to 1/2.
const PIECES: usize = 12 * 32;
const BITS_WITHIN_PIECE: u32 = 52 - 5;
const FIRST_PIECE: u64 = (1.0_f64 / 8192.0).to_bits() >> BITS_WITHIN_PIECE;
/// Relative to the value, or to a tenth of the mean where that is larger.
const TOLERANCE: f64 = 1e-6;

pub(super) struct Table {
    law: Law,
    /// Cubics, for the lower and the upper half. NaN marks a piece that misses the tolerance.
    halves: [[[f64; 4]; PIECES]; 2],
}

impl Table {
    /// A table takes about a millisecond to build, and a slider changes one law at most. So the
    /// latest few are kept.
    pub(super) fn shared(law: Law) -> Rc<Self> {
        thread_local!(static LATEST: RefCell<Vec<Rc<Table>>> = const { RefCell::new(Vec::new()) });
        LATEST.with_borrow_mut(|latest| {
            let table = match latest.iter().position(|table| table.law == law) {
                Some(index) => latest.remove(index),
                None => {
                    Rc::new(Self { law, halves: [false, true].map(|is_upper| half(law, is_upper)) })
                }
            };
            latest.insert(0, table.clone());
            latest.truncate(16);
            table
        })
    }

    #[inline(always)]
    pub(super) fn quantile(&self, uniform: Uniform) -> f64 {
        let bits = uniform.tail.to_bits();
        let piece = (bits >> BITS_WITHIN_PIECE).wrapping_sub(FIRST_PIECE);
        if piece < PIECES as u64 {
            let within = (bits & ((1 << BITS_WITHIN_PIECE) - 1)) as i64 as f64;
            let cubic = &self.halves[usize::from(uniform.is_upper)][piece as usize];
            let value = evaluate(cubic, within / (1u64 << BITS_WITHIN_PIECE) as f64);
            if value >= 0.0 {
                return value;
            }
        }
        self.solved(uniform)
    }

    #[cold]
    fn solved(&self, uniform: Uniform) -> f64 {
        exp(self.law.log_quantile(uniform, 0.0))
    }
}

fn half(law: Law, is_upper: bool) -> [[f64; 4]; PIECES] {
    let edge = |piece: usize| f64::from_bits((FIRST_PIECE + piece as u64) << BITS_WITHIN_PIECE);
    let sign = if is_upper { -1.0 } else { 1.0 };
    let mut log_x = 0.0;
    let mut node = |piece| {
        log_x = law.log_quantile(Uniform { is_upper, tail: edge(piece) }, log_x);
        (exp(log_x), sign * exp(log_x) / law.at(log_x).density)
    };
    let mut right = node(0);
    std::array::from_fn(|piece| {
        let left = std::mem::replace(&mut right, node(piece + 1));
        let width = edge(piece + 1) - edge(piece);
        let rise = right.0 - left.0;
        let start = left.1 * width;
        let end = right.1 * width;
        let cubic = [left.0, start, 3.0 * rise - 2.0 * start - end, start + end - 2.0 * rise];

        let is_accurate = |within| {
            let value = evaluate(&cubic, within);
            let point = law.at(log(value));
            let miss = point.tail(is_upper) - (edge(piece) + within * width);
            (miss * value / point.density).abs() < TOLERANCE / 2.0 * value.max(0.1)
        };
        if is_accurate(0.35) && is_accurate(0.65) { cubic } else { [f64::NAN; 4] }
    })
}

#[inline]
fn evaluate(cubic: &[f64; 4], x: f64) -> f64 {
    cubic[0] + x * (cubic[1] + x * (cubic[2] + x * cubic[3]))
}
