//! Future paths drawn from a forecast distribution.

use std::f64::consts::SQRT_2;

use rand_distr::{Distribution as _, StandardUniform};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use statrs::function::erf::erfc;

use super::distribution::Forecast;
use crate::budget::Budget;
use crate::error::Result;

impl Forecast {
    /// Draws `paths` futures on the data's scale, and shows each to `visit`. An unbounded value is `None`.
    ///
    /// Each path has its own random stream, so more paths or a longer horizon extend a result and do not change it.
    ///
    /// # Errors
    /// The budget ends.
    pub fn simulate(
        &self,
        paths: usize,
        seed: u64,
        budget: &Budget,
        mut visit: impl FnMut(&[Option<f64>]),
    ) -> Result<()> {
        let draw = self.errors.sampler(budget)?;
        let counted = self.counted();
        let leads = counted.as_ref().unwrap_or(self).leads();
        let doubt = leads.first().and_then(|lead| lead.doubt);
        let mut seeds = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut errors = vec![0.0; leads.len()];
        let mut path = vec![None; errors.len()];
        for _ in 0..paths {
            let mut random = Xoshiro256PlusPlus::seed_from_u64(seeds.next_u64());
            let mut offset = 0.0;
            if let Some(doubt) = doubt {
                let chance: f64 = StandardUniform.sample(&mut random);
                offset = if chance < doubt.probability { doubt.offset } else { 0.0 };
            }
            draw(&mut errors, &mut random)?;
            for ((value, lead), error) in path.iter_mut().zip(leads).zip(&errors) {
                // Mostly zeros keep the Gaussian errors' ranks, and so their dependence.
                let is_ranked = lead.support.is_mostly_zeros && lead.variance > 0.0;
                let rank = if is_ranked { erfc(-error / lead.variance.sqrt() / SQRT_2) / 2.0 } else { 0.5 };
                *value = lead.quantile(rank.min(1.0 - 1e-12), error + offset);
            }
            match counted {
                Some(_) => visit(&self.zero_leads.spread(path.iter().copied(), |_| Some(0.0))),
                None => visit(&path),
            }
        }
        Ok(())
    }
}
