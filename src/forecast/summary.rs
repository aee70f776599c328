//! What a reply says about each lead: a point forecast, a standard error, intervals and quantiles.

use smallvec::SmallVec;

use super::distribution::{Distribution, Level};
use super::joint::Forecast;
use super::tails::{Fractile, Tails};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::{Point, Transform};

/// A distribution in a few numbers on the data's scale. `None` is unbounded.
#[derive(Clone)]
pub(crate) struct Summary {
    pub value: Option<f64>,
    pub standard_error: Option<f64>,
    /// One interval for each requested level. The usual two need no allocation.
    pub bands: SmallVec<[Band; 2]>,
    /// One value for each requested quantile.
    pub quantiles: Vec<Option<f64>>,
    /// Under a transform: the forecast on that scale.
    pub transformed: Option<Transformed>,
}

impl Summary {
    /// The summary after a known `amount` is added to the value.
    pub fn plus(mut self, amount: f64) -> Self {
        let limits = self.bands.iter_mut().flat_map(|band| [&mut band.lower, &mut band.upper]);
        for number in limits.chain(&mut self.quantiles).chain([&mut self.value]).flatten() {
            *number += amount;
        }
        self
    }
}

/// The limits of a central interval. `None` is unbounded.
#[derive(Clone, Copy, Default)]
pub(crate) struct Band {
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

#[derive(Clone, Copy)]
pub(crate) struct Transformed {
    pub value: f64,
    pub standard_error: f64,
}

/// What is wanted of each distribution.
#[derive(Clone, Copy)]
pub(crate) struct Wanted<'a> {
    pub point: Point,
    /// The levels of the intervals, in percent.
    pub levels: &'a [f64],
    /// The probabilities of the quantiles, as fractions.
    pub quantiles: &'a [f64],
}

/// Summarises distributions that share their tails, so that the deviates of levels and quantiles are computed only
/// once.
pub(crate) struct Summariser {
    pub(super) point: Point,
    pub(super) percents: Vec<f64>,
    levels: Vec<Level>,
    pub(super) fractiles: Vec<Fractile>,
}

impl Summariser {
    pub fn new(wanted: Wanted, tails: Tails) -> Self {
        Self {
            point: wanted.point,
            percents: wanted.levels.to_vec(),
            levels: wanted.levels.iter().map(|&percent| Level::new(percent, tails)).collect(),
            fractiles: wanted.quantiles.iter().map(|&probability| tails.fractile(probability)).collect(),
        }
    }

    #[inline(always)]
    pub fn of(&self, distribution: &Distribution, budget: &Budget) -> Result<Summary> {
        let marginal = distribution.marginal();
        budget.spend(marginal.cost() * (2 * self.levels.len() + self.fractiles.len()))?;
        let mut bands = SmallVec::with_capacity(self.levels.len());
        for &level in &self.levels {
            let (lower, upper) = distribution.probability_limits_from(&marginal, level);
            bands.push(Band { lower, upper });
        }
        let mut quantiles = Vec::with_capacity(self.fractiles.len());
        for &at in &self.fractiles {
            quantiles.push(distribution.quantile_of(&marginal, at));
        }
        let transformed = match distribution.moments.transform {
            Transform::None => None,
            _ => Some(Transformed {
                value: distribution.centre(),
                standard_error: distribution.variance_with_events().sqrt(),
            }),
        };
        Ok(Summary {
            value: distribution.value_from(&marginal, self.point),
            standard_error: distribution.standard_error(),
            bands,
            quantiles,
            transformed,
        })
    }
}

impl Forecast {
    pub(crate) fn summaries(&self, wanted: Wanted, budget: &Budget) -> Result<Vec<Summary>> {
        let summariser = Summariser::new(wanted, self.errors.tails());
        let mut summaries = Vec::with_capacity(self.leads().len());
        for lead in self.leads() {
            summaries.push(summariser.of(lead, budget)?);
        }
        Ok(summaries)
    }
}
