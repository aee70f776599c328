//! The distribution of the running total up to each lead.

use super::distribution::{Distribution, Points};
use super::error_distribution::ErrorAdjustment;
use super::joint::Forecast;
use super::summary::{Band, Summariser, Summary, Wanted};
use super::tails::Tails;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::{Point, Transform};

/// Paths behind simulated totals. A 95% limit then has a sampling error of about 1% of its distance from the centre.
const PATHS: usize = 20_000;
/// Long horizons get fewer paths, so that no more numbers than this are held.
const MOST_SIMULATED_VALUES: usize = 10_000_000;
/// Fixed, so that the same request always gets the same totals.
const SEED: u64 = 0;

impl Forecast {
    /// The totals of leads 1 to l, for each l, with the errors' correlation counted.
    pub(crate) fn totals(&self, wanted: Wanted, budget: &Budget) -> Result<Vec<Summary>> {
        let summariser = &Summariser::new(wanted, self.errors.tails());
        if let Some(open) = self.without_zero_leads() {
            let nothing = summariser.of(&Distribution::zero(Transform::None), budget)?;
            let unchanged = |before: Option<&Summary>| before.unwrap_or(&nothing).clone();
            return Ok(self.zero_leads.spread(open.totals(wanted, budget)?, unchanged));
        }
        if self.errors.transform == Transform::None {
            let mut totals = self.exact_totals(summariser, budget)?;
            if self.errors.events().has_two_readings() {
                // Each lead's mixture is centred by itself, so their sum has no closed form.
                for (total, simulated) in totals.iter_mut().zip(self.simulated_totals(summariser, budget)?) {
                    *total = Summary { value: total.value, standard_error: total.standard_error, ..simulated };
                }
            }
            return Ok(totals);
        }
        let mut totals = self.simulated_totals(summariser, budget)?;
        let without_bands = &Summariser::new(Wanted { levels: &[], quantiles: &[], ..wanted }, Tails::GAUSSIAN);
        if self.errors.adjustment.is_some() && wanted.point != Point::Mean {
            // Wider intervals must not move a point forecast.
            let unwidened = self.clone().revised(self.leads().to_vec(), None, budget)?;
            for (total, plain) in totals.iter_mut().zip(unwidened.simulated_totals(without_bands, budget)?) {
                total.value = plain.value;
            }
        }
        if let Some(adjustment) =
            self.errors.adjustment.as_ref().filter(|adjustment| !adjustment.tails.has_unit_variance())
        {
            let gaussian = ErrorAdjustment { tails: Tails::GAUSSIAN, ..adjustment.clone() };
            let known_variance = self.clone().revised(self.leads().to_vec(), Some(gaussian), budget)?;
            for (total, plain) in totals.iter_mut().zip(known_variance.simulated_totals(without_bands, budget)?) {
                total.standard_error = plain.standard_error;
            }
        }
        Ok(totals)
    }

    /// Without a transform, a total has the same shape of distribution as a lead, about the sum of the values.
    fn exact_totals(&self, summariser: &Summariser, budget: &Budget) -> Result<Vec<Summary>> {
        let (support, point) = (self.errors.support, summariser.point);
        let variances = self.errors.total_variances(self.leads().len(), budget)?;
        let mut unwidened = Vec::new();
        if support.is_often_zero() {
            unwidened = self
                .clone()
                .revised(self.leads().to_vec(), None, budget)?
                .errors
                .total_variances(variances.len(), budget)?;
        }
        let mut centre = 0.0;
        let mut sum = 0.0;
        let mut summaries = Vec::with_capacity(variances.len());
        for (index, (lead, variance)) in self.leads().iter().zip(variances).enumerate() {
            centre += lead.value(Point::Mean).unwrap_or_default();
            sum += lead.value(point).unwrap_or_default();
            let mut total = Distribution::new(Transform::None, centre, variance);
            total.moments.support = support.of_total(index + 1);
            total.moments.extrapolation_limit = lead.moments.extrapolation_limit;
            total.moments.tails = self.errors.tails();
            total.moments.events = self.errors.events().in_total(index + 1);
            // The medians of mostly zeros are 0 and add up to nothing, so there the total has a median of its own.
            let own = |variance: f64| total.at(centre, variance).value(point);
            let value = unwidened.get(index).map_or(Some(sum), |&variance| own(variance));
            let median = if point == Point::Median { value } else { total.value(Point::Median) };
            let mean = if point == Point::Mean { value } else { Some(centre) };
            total.points = Some(Points { mean, median, mode: value });
            summaries.push(summariser.of(&total, budget)?);
        }
        Ok(summaries)
    }

    /// A sum of back-transformed Gaussians has no closed form, except for its mean.
    fn simulated_totals(&self, summariser: &Summariser, budget: &Budget) -> Result<Vec<Summary>> {
        let point = summariser.point;
        let mut mean = Some(0.0);
        let mut summaries = Vec::with_capacity(self.leads().len());
        for (lead, mut sample) in self.leads().iter().zip(self.sample_totals(budget)?) {
            budget.spend(40 * sample.len())?;
            sample.sort_unstable_by(f64::total_cmp);
            mean = match (mean, lead.value(Point::Mean)) {
                (Some(total), Some(next)) => Some(total + next),
                _ => None,
            };
            let median = quantile(&sample, 0.5);
            let value = match point {
                Point::Mean => mean,
                Point::Median => median,
                Point::Mode => lognormal_mode(median, mean),
            };
            let support = self.errors.support.of_total(summaries.len() + 1);
            let value = if point == Point::Mean { value } else { support.nearest(value) };
            let at = |probability: f64| support.nearest(quantile(&sample, probability));
            let band = |percent: &f64| Band { lower: at(0.5 - percent / 200.0), upper: at(0.5 + percent / 200.0) };
            summaries.push(Summary {
                value,
                standard_error: standard_deviation(&sample),
                bands: summariser.percents.iter().map(band).collect(),
                quantiles: summariser.fractiles.iter().map(|fractile| at(fractile.probability())).collect(),
                transformed: None,
            });
        }
        // The total of one lead is that lead, which is known exactly.
        if let (Some(first), Some(lead)) = (summaries.first_mut(), self.leads().first()) {
            *first = Summary { transformed: None, ..summariser.of(lead, budget)? };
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

/// The mode of the lognormal with this median and mean.
fn lognormal_mode(median: Option<f64>, mean: Option<f64>) -> Option<f64> {
    let median = median?;
    let mean = mean?;
    Some(if mean > 0.0 { median * (median / mean).powi(2) } else { 0.0 })
}

/// Interpolates between order statistics (Hyndman and Fan's type 7).
fn quantile(sorted: &[f64], probability: f64) -> Option<f64> {
    let position = probability * (sorted.len() - 1) as f64;
    let below = sorted[position.floor() as usize];
    let above = sorted[position.ceil() as usize];
    if above.is_finite() { Some(below + position.fract() * (above - below)) } else { None }
}

fn standard_deviation(sample: &[f64]) -> Option<f64> {
    let count = sample.len() as f64;
    let mean = sample.iter().sum::<f64>() / count;
    if !mean.is_finite() {
        return None;
    }
    let squares: f64 = sample.iter().map(|x| (x - mean).powi(2)).sum();
    Some((squares / (count - 1.0)).sqrt())
}
