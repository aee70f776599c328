//! Future paths drawn from a forecast distribution.

use rand_distr::{Distribution as _, StandardUniform};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::distribution::Distribution;
use super::joint::Forecast;
use super::marginal::{GeometricPoisson, Marginal};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::Intermittent;
use crate::model::real::add_scaled;

/// Fills a path with the values that follow from one seed, before they are clamped or rounded.
type Sampler<'a> = Box<dyn FnMut(&mut [Option<f64>], u64) -> Result<()> + 'a>;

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
        let open = self.without_zero_leads();
        let leads = open.as_ref().unwrap_or(self).leads();
        let mut draw = match self.errors.support.intermittent {
            Some(demand) => self.sampler_of_orders(leads, demand, budget)?,
            None => self.sampler_of_errors(leads, budget)?,
        };
        let mut seeds = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut path = vec![None; leads.len()];
        for _ in 0..paths {
            draw(&mut path, seeds.next_u64())?;
            for value in &mut path {
                *value = self.errors.support.nearest(*value);
            }
            match open {
                Some(_) => visit(&self.zero_leads.spread(path.iter().copied(), |_| Some(0.0))),
                None => visit(&path),
            }
        }
        Ok(())
    }

    /// Simulates paths that each follow one explanation of the last surprise, and have their own errors and events.
    fn sampler_of_errors<'a>(&'a self, leads: &'a [Distribution], budget: &'a Budget) -> Result<Sampler<'a>> {
        let draw_errors = self.errors.sampler(budget)?;
        let events = self.errors.events();
        let marginals: Vec<Marginal> = leads.iter().map(Distribution::marginal).collect();
        let mut errors = vec![0.0; leads.len()];
        Ok(Box::new(move |path, seed| {
            let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
            let mut offset = 0.0;
            if let Some(other) = events.other_reading {
                let chance: f64 = StandardUniform.sample(&mut random);
                offset = if chance < other.probability { other.offset } else { 0.0 };
            }
            let factor = draw_errors(&mut errors, &mut random)?;
            if !events.adds_no_variance() {
                // Events have their own random stream, so they do not depend on how many errors were drawn.
                events.add_draw(&mut errors, factor, &mut Xoshiro256PlusPlus::seed_from_u64(!seed));
            }
            for ((value, marginal), &error) in path.iter_mut().zip(&marginals).zip(&errors) {
                *value = marginal.simulated_value(error, offset);
            }
            Ok(())
        }))
    }

    /// Each step's demand is drawn about its mean, and its error moves the later means by the ψ weights (Snyder, Ord
    /// and Beaumont 2012).
    fn sampler_of_orders<'a>(
        &self,
        leads: &'a [Distribution],
        demand: Intermittent,
        budget: &'a Budget,
    ) -> Result<Sampler<'a>> {
        let psi = self.errors.psi_weights(leads.len(), budget)?;
        Ok(Box::new(move |path, seed| {
            budget.spend(leads.len() * (100 + leads.len() / 4))?;
            let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
            let mut means: Vec<f64> = leads.iter().map(Distribution::centre).collect();
            for (lead, value) in path.iter_mut().enumerate() {
                let mean = means[lead].max(0.0);
                let amount = GeometricPoisson::new(mean, demand.variance_at(mean), demand.unit).draw(&mut random);
                add_scaled(&mut means[lead..], amount - mean, &psi);
                *value = Some(amount);
            }
            Ok(())
        }))
    }
}
