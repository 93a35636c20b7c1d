use rand_xoshiro::{
    SplitMix64,
    rand_core::{Rng, SeedableRng},
};

/// A SplitMix64 sequence. Its state is a counter, so any job's number is reached in one step.
#[derive(Clone, Copy)]
pub(crate) struct Stream(u64);

/// A uniform random number, as its distance from the nearer end, so that both tails keep
/// their digits.
#[derive(Clone, Copy)]
pub(crate) struct Uniform {
    pub is_upper: bool,
    /// Above 0 and below 1/2.
    pub tail: f64,
}

impl Stream {
    /// SplitMix64's increment.
    const STEP: u64 = 0x9e37_79b9_7f4a_7c15;

    pub(crate) fn of_replication(seed: u64, replication: u32) -> Self {
        Self(0).child(seed).child(replication.into())
    }

    pub(crate) fn named(self, name: &str) -> Self {
        name.bytes().fold(self.child(name.len() as u64), |stream, byte| stream.child(byte.into()))
    }

    #[inline]
    pub(crate) fn uniform(self, job: u64, pass: u32) -> Uniform {
        let bits = if pass == 0 { self } else { self.child(!u64::from(pass)) }.bits(job);
        let odd = (bits << 1 >> 11 | 1) as i64;
        Uniform { is_upper: bits >> 63 == 1, tail: odd as f64 / (1u64 << 54) as f64 }
    }

    pub(crate) fn child(self, index: u64) -> Self {
        Self(self.bits(index))
    }

    #[inline]
    fn bits(self, index: u64) -> u64 {
        SplitMix64::seed_from_u64(self.0.wrapping_add(index.wrapping_mul(Self::STEP))).next_u64()
    }
}

impl Uniform {
    /// An exponential time with mean 1.
    pub(crate) fn exponential(self) -> f64 {
        if self.is_upper { -libm::log(self.tail) } else { -libm::log1p(-self.tail) }
    }

    /// The index of one of `shares`, which add up to 1.
    pub(crate) fn pick(self, shares: impl Iterator<Item = f64>) -> usize {
        let mut rest = self.value();
        let mut picked = 0;
        for (index, share) in shares.enumerate().filter(|&(_, share)| share > 0.0) {
            rest -= share;
            picked = index;
            if rest < 0.0 {
                break;
            }
        }
        picked
    }

    pub(crate) fn value(self) -> f64 {
        if self.is_upper { 1.0 - self.tail } else { self.tail }
    }
}
