//! The distribution of a total over consecutive leads: a running total, or that of a quarter or a year.

use std::ops::Range;

use super::distribution::{Distribution, Points};
use super::error_distribution::ErrorAdjustment;
use super::joint::Forecast;
use super::summary::{Band, Summariser, Summary, Wanted};
use super::tails::Tails;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::{Point, Transform};

/// The number of paths for simulated totals. A 95% limit then has a sampling error of about 1% of its distance from the
/// centre.
const PATHS: usize = 20_000;
/// Long horizons get fewer paths, so that no more numbers than this are held.
const MOST_SIMULATED_VALUES: usize = 10_000_000;
/// Fixed, so that the same request always gets the same totals.
const SEED: u64 = 0;

impl Forecast {
    /// The totals of leads 1 to l, for each l.
    pub(crate) fn running_totals(&self, wanted: Wanted, budget: &Budget) -> Result<Vec<Summary>> {
        let runs: Vec<Range<usize>> = (1..=self.leads().len()).map(|end| 0..end).collect();
        self.totals(&runs, wanted, budget)
    }

    /// The total of each of these `runs` of leads, which are counted from 0, with the errors' correlation counted.
    pub(crate) fn totals(&self, runs: &[Range<usize>], wanted: Wanted, budget: &Budget) -> Result<Vec<Summary>> {
        let summariser = &Summariser::new(wanted, self.errors.tails());
        if let Some(open) = self.without_zero_leads() {
            return self.totals_beside_zero_leads(&open, runs, wanted, budget);
        }
        if self.errors.transform == Transform::None {
            let mut totals = self.exact_totals(runs, summariser, budget)?;
            if self.errors.events().has_two_explanations() {
                // Each lead's mixture is centred by itself, so their sum has no closed form.
                for (total, simulated) in totals.iter_mut().zip(self.simulated_totals(runs, summariser, budget)?) {
                    *total = Summary { value: total.value, standard_error: total.standard_error, ..simulated };
                }
            }
            return Ok(totals);
        }
        let mut totals = self.simulated_totals(runs, summariser, budget)?;
        let without_bands = &Summariser::new(Wanted { levels: &[], quantiles: &[], ..wanted }, Tails::GAUSSIAN);
        if self.errors.adjustment.is_some() && wanted.point != Point::Mean {
            // Wider intervals must not move a point forecast.
            let unwidened = self.clone().revised(self.leads().to_vec(), None, budget)?;
            for (total, plain) in totals.iter_mut().zip(unwidened.simulated_totals(runs, without_bands, budget)?) {
                total.value = plain.value;
            }
        }
        if let Some(adjustment) =
            self.errors.adjustment.as_ref().filter(|adjustment| !adjustment.tails.has_unit_variance())
        {
            let gaussian = ErrorAdjustment { tails: Tails::GAUSSIAN, ..adjustment.clone() };
            let known_variance = self.clone().revised(self.leads().to_vec(), Some(gaussian), budget)?;
            for (total, plain) in totals.iter_mut().zip(known_variance.simulated_totals(runs, without_bands, budget)?) {
                total.standard_error = plain.standard_error;
            }
        }
        Ok(totals)
    }

    /// [`Self::totals`] where some leads are always zero. Only the `open` leads have errors.
    fn totals_beside_zero_leads(
        &self,
        open: &Self,
        runs: &[Range<usize>],
        wanted: Wanted,
        budget: &Budget,
    ) -> Result<Vec<Summary>> {
        let mut open_before = vec![0];
        // A reconciled total can have a value at a time at which its own history never had one.
        let mut fixed_before = vec![0.0];
        for (index, (lead, &is_zero)) in self.leads().iter().zip(&self.zero_leads.0).enumerate() {
            open_before.push(open_before[index] + usize::from(!is_zero));
            let fixed = if is_zero { lead.value(Point::Mean).unwrap_or_default() } else { 0.0 };
            fixed_before.push(fixed_before[index] + fixed);
        }
        let among_open = |run: &Range<usize>| open_before[run.start]..open_before[run.end];
        let open_runs: Vec<Range<usize>> = runs.iter().map(among_open).filter(|run| !run.is_empty()).collect();
        let mut open_totals = open.totals(&open_runs, wanted, budget)?.into_iter();
        let nothing = Summariser::new(wanted, Tails::GAUSSIAN).of(&Distribution::zero(Transform::None), budget)?;
        let mut totals = Vec::with_capacity(runs.len());
        for run in runs {
            let total = if among_open(run).is_empty() { None } else { open_totals.next() };
            totals.push(total.unwrap_or_else(|| nothing.clone()).plus(fixed_before[run.end] - fixed_before[run.start]));
        }
        Ok(totals)
    }

    /// Without a transform, a total has the same shape of distribution as a lead, about the sum of the values.
    fn exact_totals(&self, runs: &[Range<usize>], summariser: &Summariser, budget: &Budget) -> Result<Vec<Summary>> {
        let (support, point, horizon) = (self.errors.support, summariser.point, self.leads().len());
        let variances = self.errors.total_variances(runs, horizon, budget)?;
        let mut unwidened = Vec::new();
        if support.is_often_zero() {
            let plain = self.clone().revised(self.leads().to_vec(), None, budget)?;
            unwidened = plain.errors.total_variances(runs, horizon, budget)?;
        }
        let centres = self.sums_of_points(runs, Point::Mean);
        let sums = self.sums_of_points(runs, point);
        let mut summaries = Vec::with_capacity(runs.len());
        for (index, (run, variance)) in runs.iter().zip(variances).enumerate() {
            let centre = centres[index].unwrap_or_default();
            let mut total = Distribution::new(Transform::None, centre, variance);
            total.moments.support = support.of_total(run.len());
            total.moments.extrapolation_limit = self.leads()[run.end - 1].moments.extrapolation_limit;
            total.moments.tails = self.errors.tails();
            total.moments.events = self.errors.events().in_total(run);
            // The medians of a series of mostly zeros are all 0, so the total takes its own median and not their sum.
            let own = |variance: f64| total.at(centre, variance).value(point);
            let value = unwidened.get(index).map_or(sums[index], |&variance| own(variance));
            let median = if point == Point::Median { value } else { total.value(Point::Median) };
            let mean = if point == Point::Mean { value } else { Some(centre) };
            total.points = Some(Points { mean, median, mode: value });
            summaries.push(summariser.of(&total, budget)?);
        }
        Ok(summaries)
    }

    /// The sum of the leads' `point` forecasts over each run. `None` is unbounded.
    fn sums_of_points(&self, runs: &[Range<usize>], point: Point) -> Vec<Option<f64>> {
        let values: Vec<Option<f64>> = self.leads().iter().map(|lead| lead.value(point)).collect();
        sums_over(runs, &values).map(|sum| sum.is_finite().then_some(sum)).collect()
    }

    /// Simulates the totals, because a sum of back-transformed Gaussians has no closed form except for its mean.
    fn simulated_totals(
        &self,
        runs: &[Range<usize>],
        summariser: &Summariser,
        budget: &Budget,
    ) -> Result<Vec<Summary>> {
        let point = summariser.point;
        let means = self.sums_of_points(runs, Point::Mean);
        let mut summaries = Vec::with_capacity(runs.len());
        for ((run, mean), mut sample) in runs.iter().zip(means).zip(self.sample_totals(runs, budget)?) {
            if run.len() == 1 {
                // The total of one lead is that lead, which is known exactly.
                summaries.push(Summary { transformed: None, ..summariser.of(&self.leads()[run.start], budget)? });
                continue;
            }
            budget.spend(40 * sample.len())?;
            sample.sort_unstable_by(f64::total_cmp);
            let median = quantile(&sample, 0.5);
            let value = match point {
                Point::Mean => mean,
                Point::Median => median,
                Point::Mode => lognormal_mode(median, mean),
            };
            let support = self.errors.support.of_total(run.len());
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
        Ok(summaries)
    }

    /// For each run, its totals on many paths. An unbounded total is +∞.
    fn sample_totals(&self, runs: &[Range<usize>], budget: &Budget) -> Result<Vec<Vec<f64>>> {
        let horizon = self.leads().len();
        let paths = PATHS.min(MOST_SIMULATED_VALUES / horizon.max(1)).max(2);
        budget.spend(paths * horizon)?;
        let mut totals: Vec<Vec<f64>> = runs.iter().map(|_| Vec::with_capacity(paths)).collect();
        self.simulate(paths, SEED, budget, |path| {
            for (sample, total) in totals.iter_mut().zip(sums_over(runs, path)) {
                sample.push(total);
            }
        })?;
        Ok(totals)
    }
}

/// The sum of the `values` over each run, where `None` is +∞. A run that extends the one before it adds only the rest.
fn sums_over<'a>(runs: &'a [Range<usize>], values: &'a [Option<f64>]) -> impl Iterator<Item = f64> + 'a {
    let mut summed = 0..0;
    let mut sum = 0.0;
    runs.iter().map(move |run| {
        if run.start != summed.start || run.end < summed.end {
            (summed, sum) = (run.start..run.start, 0.0);
        }
        for value in &values[summed.end..run.end] {
            sum += value.unwrap_or(f64::INFINITY);
        }
        summed.end = run.end;
        sum
    })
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
