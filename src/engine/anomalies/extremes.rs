//! How rare a value of some statistic is, judged by the largest that the series has shown before.
//!
//! The past is cut into blocks, so that one incident counts once. If the k largest of the blocks' maxima in n steps
//! have the geometric mean m, a value of at least x has the probability k/(e·n) · (x/m)^−α. This is Weissman's (1978)
//! estimate for a power-law tail. An extreme that recurs raises m, and so is learnt as normal.

use std::f64::consts::E;

/// The number k of largest block maxima that the estimate uses.
const MAXIMA_USED: usize = 5;
/// The tail index α. A Gaussian tail falls about this fast at three standard deviations, and faster beyond.
const TAIL_INDEX: f64 = 10.0;
/// The steps that are remembered: three weeks, at five minutes each.
pub(super) const MEMORY: usize = 6_048;
/// The past is cut into this many blocks, or into more if they would be longer than `LONGEST_BLOCK` steps.
const BLOCKS: usize = 10;
const LONGEST_BLOCK: usize = 48;
/// A maximum of 0 counts as this share of the largest, since it has no logarithm.
const LEAST_SHARE: f64 = 1e-3;

/// The values that one statistic has taken.
#[derive(Clone, Default)]
pub(super) struct Extremes {
    values: Vec<f64>,
    /// The estimate of their tail, or `None` while there are too few values.
    tail: Option<PowerLawTail>,
    /// The number of values that have been added since the tail was last estimated.
    unused: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct PowerLawTail {
    /// The geometric mean m of the largest maxima. `chance` is the probability of a value beyond it.
    typical: f64,
    chance: f64,
}

impl PowerLawTail {
    /// Estimates the tail of `values`, or returns `None` if there are too few.
    pub fn of(values: &[f64]) -> Option<Self> {
        if values.len() < 2 * MAXIMA_USED {
            return None;
        }
        let mut maxima: Vec<f64> =
            values.rchunks(block_length(values.len())).map(|block| block.iter().copied().fold(0.0, f64::max)).collect();
        maxima.sort_unstable_by(|a, b| b.total_cmp(a));
        let logs: f64 = maxima[..MAXIMA_USED].iter().map(|maximum| maximum.max(LEAST_SHARE * maxima[0]).ln()).sum();
        Some(Self {
            typical: (logs / MAXIMA_USED as f64).exp(),
            chance: MAXIMA_USED as f64 / (E * values.len() as f64),
        })
    }

    pub fn chance_of(self, value: f64) -> f64 {
        if value > 0.0 { (self.chance * (self.typical / value).powf(TAIL_INDEX)).min(1.0) } else { 1.0 }
    }

    /// The value that has this `chance`.
    pub fn value_at(self, chance: f64) -> f64 {
        self.typical * (self.chance / chance).powf(TAIL_INDEX.recip())
    }
}

fn block_length(values: usize) -> usize {
    (values / BLOCKS).clamp(1, LONGEST_BLOCK)
}

impl Extremes {
    pub fn tail(&self) -> Option<PowerLawTail> {
        self.tail
    }

    /// Adds a value of a statistic whose window is `steps` long. The latest few values share data with the next one, so
    /// the tail leaves them out.
    pub fn add(&mut self, value: f64, steps: usize) {
        if self.values.len() >= 2 * MEMORY {
            self.values.drain(..MEMORY - steps);
        }
        self.values.push(value);
        self.unused += 1;
        if self.unused >= block_length(self.values.len()) {
            let end = (self.values.len() + 1).saturating_sub(steps);
            self.tail = PowerLawTail::of(&self.values[end.saturating_sub(MEMORY)..end]);
            self.unused = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_incident_counts_once_and_one_that_comes_back_is_learnt() {
        let chance_after = |is_high: fn(usize) -> bool| {
            let values: Vec<f64> = (0..1920).map(|step| if is_high(step) { 32.0 } else { 1.0 }).collect();
            PowerLawTail::of(&values).unwrap().chance_of(32.0) * E * 1920.0 / 5.0
        };
        // The geometric mean of 32, 1, 1, 1 and 1 is 2.
        assert!((chance_after(|step| (480..500).contains(&step)) * 16_f64.powi(10) - 1.0).abs() < 1e-9);
        assert!((chance_after(|step| step % 288 == 0) - 1.0).abs() < 1e-9);
    }
}
