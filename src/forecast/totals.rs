//! What a reply says about each lead, and about the running total up to it.

use super::{Distribution, Forecast, Level};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::{Point, Transform};

/// Paths behind simulated totals. A 95% limit then has a sampling error of about 1% of its distance from the centre.
const PATHS: usize = 20_000;
/// Long horizons get fewer paths, so that no more numbers than this are held.
const MOST_SIMULATED_VALUES: usize = 10_000_000;
/// Fixed, so that the same request always gets the same totals.
const SEED: u64 = 0;

/// A distribution in a few numbers on the data's scale. `None` is unbounded.
pub(crate) struct Summary {
    pub value: Option<f64>,
    pub standard_error: Option<f64>,
    /// One for each level.
    pub bands: Vec<Band>,
    /// Under a transform: the forecast on that scale.
    pub transformed: Option<Transformed>,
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

impl Distribution {
    pub(crate) fn summary(&self, point: Point, levels: &[Level]) -> Summary {
        Summary {
            value: self.value(point),
            standard_error: self.standard_error(),
            bands: levels
                .iter()
                .map(|&level| self.limits_at(level))
                .map(|(lower, upper)| Band { lower, upper })
                .collect(),
            transformed: (self.transform != Transform::None)
                .then(|| Transformed { value: self.centre, standard_error: self.variance.sqrt() }),
        }
    }
}

impl Forecast {
    pub(crate) fn summaries(&self, point: Point, percents: &[f64]) -> Vec<Summary> {
        let levels = Level::all(percents, self.errors.tails());
        self.leads().iter().map(|lead| lead.summary(point, &levels)).collect()
    }

    /// The totals of leads 1 to l, for each l, with the errors' correlation counted.
    pub(crate) fn totals(&self, point: Point, percents: &[f64], budget: &Budget) -> Result<Vec<Summary>> {
        let levels = &Level::all(percents, self.errors.tails());
        if self.errors.transform != Transform::None {
            let mut totals = self.simulated_totals(point, levels, budget)?;
            if self.errors.widening.is_some() && point != Point::Mean {
                // Wider intervals must not move a point forecast.
                let plain =
                    self.clone().revised(self.leads().to_vec(), None, budget)?.simulated_totals(point, &[], budget)?;
                totals.iter_mut().zip(plain).for_each(|(total, plain)| total.value = plain.value);
            }
            return Ok(totals);
        }
        let variances = self.errors.variances(self.leads().len(), true, budget)?;
        let mut total = 0.0;
        let summarise = |(lead, variance): (&Distribution, f64)| {
            total += lead.centre;
            Distribution::new(Transform::None, total, variance).summary(point, levels)
        };
        Ok(self.leads().iter().zip(variances).map(summarise).collect())
    }

    /// A sum of back-transformed Gaussians has no closed form, except for its mean.
    fn simulated_totals(&self, point: Point, levels: &[Level], budget: &Budget) -> Result<Vec<Summary>> {
        let mut mean = Some(0.0);
        let mut summaries = Vec::with_capacity(self.leads().len());
        for (lead, mut sample) in self.leads().iter().zip(self.sample_totals(budget)?) {
            budget.spend(40 * sample.len())?;
            sample.sort_unstable_by(f64::total_cmp);
            mean = mean.zip(lead.value(Point::Mean)).map(|(total, next)| total + next);
            let median = quantile(&sample, 0.5);
            let tails = |level: &Level| (0.5 - level.percent / 200.0, 0.5 + level.percent / 200.0);
            summaries.push(Summary {
                value: match point {
                    Point::Mean => mean,
                    Point::Median => median,
                    // The mode of the lognormal with this median and mean.
                    Point::Mode => {
                        median.zip(mean).map(|(m, mean)| if mean > 0.0 { m * (m / mean).powi(2) } else { 0.0 })
                    }
                },
                standard_error: standard_deviation(&sample),
                bands: levels
                    .iter()
                    .map(tails)
                    .map(|(lo, hi)| Band { lower: quantile(&sample, lo), upper: quantile(&sample, hi) })
                    .collect(),
                transformed: None,
            });
        }
        // The total of one lead is that lead, which is known exactly.
        if let (Some(first), Some(lead)) = (summaries.first_mut(), self.leads().first()) {
            *first = Summary { transformed: None, ..lead.summary(point, levels) };
        }
        Ok(summaries)
    }

    /// For each lead, the running totals of many paths. An unbounded total is +∞.
    fn sample_totals(&self, budget: &Budget) -> Result<Vec<Vec<f64>>> {
        let horizon = self.leads().len();
        let paths = PATHS.min(MOST_SIMULATED_VALUES / horizon.max(1)).max(2);
        budget.spend(paths * horizon)?;
        let mut totals: Vec<Vec<f64>> = (0..horizon).map(|_| Vec::with_capacity(paths)).collect();
        self.simulate(paths, SEED, budget, |path| {
            let mut total = 0.0;
            for (sample, value) in totals.iter_mut().zip(path) {
                total += value.unwrap_or(f64::INFINITY);
                sample.push(total);
            }
        })?;
        Ok(totals)
    }
}

/// Interpolates between order statistics (Hyndman and Fan's type 7).
fn quantile(sorted: &[f64], probability: f64) -> Option<f64> {
    let position = probability * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[position.floor() as usize], sorted[position.ceil() as usize]);
    above.is_finite().then(|| below + position.fract() * (above - below))
}

fn standard_deviation(sample: &[f64]) -> Option<f64> {
    let count = sample.len() as f64;
    let mean = sample.iter().sum::<f64>() / count;
    mean.is_finite().then(|| (sample.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (count - 1.0)).sqrt())
}
