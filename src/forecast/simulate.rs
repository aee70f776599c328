//! Future paths drawn from a forecast distribution.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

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
        let mut seeds = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut errors = vec![0.0; self.leads().len()];
        let mut path = vec![None; errors.len()];
        for _ in 0..paths {
            draw(&mut errors, &mut Xoshiro256PlusPlus::seed_from_u64(seeds.next_u64()))?;
            for ((value, lead), error) in path.iter_mut().zip(self.leads()).zip(&errors) {
                *value = lead.transform.invert(lead.centre + error);
            }
            visit(&path);
        }
        Ok(())
    }
}
