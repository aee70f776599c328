//! Chooses outliers by penalised likelihood: forward, strongest first, and then backward.

use super::pilot::Pilot;
use super::recurrence::stands_out;
use super::regression::{Found, Regression};
use super::zeros::lone_giant;
use super::{episodes, lasting};
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::descriptive::robust_scale;
use crate::estimate::period::Period;
use crate::estimate::plan::Plan;
use crate::estimate::sample::{Findings, Sample};
use crate::forecast::{Doubt, Series};
use crate::model::{Column, Outlier, OutlierKind};

/// An outlier must lower −2 ln L by 2·ln n, which pays for the choice of its place, and by this much more.
const MARGIN: f64 = 14.0;
/// Each further value of a run costs only this much, since its place is given.
const PRICE_IN_A_RUN: f64 = 4.0;
/// Only so many clusters are tried as runs: the strongest.
const MOST_CLUSTERS: usize = 3;
/// Outliers hide each other. So one is tried that gains this share of its price, by a robust scale; and the search
/// goes on until it is so many prices behind its best.
const WORTH_TRYING: f64 = 0.5;
const PATIENCE: f64 = 2.0;
/// The pilot is fitted again once the squares have fallen to this share.
const STALE: f64 = 0.8;
const MOST_ROUNDS: usize = 16;
const MOST_OUTLIERS: usize = 60;
const VALUES_PER_OUTLIER: usize = 5;
/// With fewer degrees of freedom than this, nothing can be called unusual.
const LEAST_FREEDOM: f64 = 4.0;
/// Noise below this share of the largest value is rounding.
const ROUNDING: f64 = 1e-11;

/// The outliers of a `sample` that was taken from `series`.
pub(in crate::estimate) fn find(
    series: &Series,
    sample: &Sample,
    period: Period,
    plan: &Plan,
    regressors: &[Column],
    budget: &Budget,
) -> Result<Findings> {
    if series.is_mostly_zeros() {
        let outliers = lone_giant(series, sample).into_iter().collect();
        return Ok(Findings { outliers, doubt: None });
    }
    let pilot = Pilot::new(sample, period, plan, regressors);
    let freedom = pilot.freedom();
    if freedom < LEAST_FREEDOM {
        return Ok(Findings::default());
    }
    let least_noise = (sample.resolution(series) / pilot.unit).max(ROUNDING);
    let mut detection = Detection {
        price: 2.0 * (sample.len() as f64).ln() + MARGIN,
        extra_squares: freedom * least_noise * least_noise,
        freedom,
        period,
        pilot,
        budget,
    };
    let found = detection.forward()?;
    let found = detection.backward(found)?;
    if found.is_empty() {
        return Ok(Findings::default());
    }
    let found = detection.with_runs(found)?;

    let Detection { mut pilot, .. } = detection;
    let (found, doubt) = episodes::arranged(found, &sample.observed, period.whole, pilot.persistence());
    let last = found.last().map(|outlier| outlier.index);
    let found = with_lasting_shifts(found, &mut pilot, budget)?;
    let doubt = doubt.filter(|_| found.last().map(|outlier| outlier.index) == last);
    let mut outliers = Vec::new();
    for Found { index, kind, size, .. } in found {
        let t = sample.start + index as i64;
        let value = series.values[(t - series.start) as usize].unwrap_or_default();
        outliers.push(Outlier { t, kind, size: size * pilot.unit, value });
    }
    Ok(Findings { outliers, doubt: doubt.map(|doubt| Doubt { offset: doubt.offset * pilot.unit, ..doubt }) })
}

/// `found` with their final sizes, and without the shifts that do not hold.
fn with_lasting_shifts(mut found: Vec<Found>, pilot: &mut Pilot, budget: &Budget) -> Result<Vec<Found>> {
    loop {
        let sized = pilot.refit(&found, budget)?.found;
        let count = sized.len();
        let cleaned = pilot.less(&sized);
        found = lasting::holding(sized, &cleaned.values, pilot.shape.arma.orders.period);
        if found.len() == count || found.is_empty() {
            return Ok(found);
        }
    }
}

struct Detection<'a> {
    pilot: Pilot,
    period: Period,
    freedom: f64,
    /// In −2 ln L, for each outlier.
    price: f64,
    /// What the least possible noise adds to the squares.
    extra_squares: f64,
    budget: &'a Budget,
}

/// The best set of outliers so far, and the pilot that went with it.
struct Best {
    score: f64,
    found: Vec<Found>,
    point: Vec<f64>,
}

impl Detection<'_> {
    fn forward(&mut self) -> Result<Vec<Found>> {
        let most = MOST_OUTLIERS.min(self.pilot.sample.observed_count() / VALUES_PER_OUTLIER);
        let mut best = Best { score: f64::INFINITY, found: Vec::new(), point: self.pilot.point.clone() };
        let mut found = Vec::new();
        for _ in 0..MOST_ROUNDS {
            let mut regression = self.pilot.refit(&found, self.budget)?;
            let stale_squares = STALE * regression.squares;
            let variance =
                robust_scale(regression.interpolation_errors()).powi(2).min(regression.squares / self.freedom);
            let least_gain = WORTH_TRYING * self.price * (variance + self.extra_squares / self.freedom);
            let count = regression.found.len();
            while self.keeps_up(&regression, &mut best)
                && regression.squares > stale_squares
                && regression.found.len() < most
            {
                let Some(next) = regression.strongest(&self.pilot.sample.observed, least_gain) else { break };
                if !regression.add(next, self.budget)? {
                    break;
                }
            }
            if regression.found.len() == count {
                break;
            }
            found = regression.found;
        }
        self.pilot.point = best.point;
        Ok(best.found)
    }

    /// Notes a new best, and says whether the search is still near enough to its best to go on.
    fn keeps_up(&self, regression: &Regression, best: &mut Best) -> bool {
        let score = self.deviance(regression) + self.price * regression.found.len() as f64;
        if score < best.score {
            *best = Best { score, found: regression.found.clone(), point: self.pilot.point.clone() };
        }
        score < best.score + PATIENCE * self.price
    }

    fn deviance(&self, regression: &Regression) -> f64 {
        self.freedom * (regression.squares + self.extra_squares).ln() + regression.log_determinant()
    }

    /// Outliers that crowd together may be one episode of no particular shape, which a run of spikes describes better.
    fn with_runs(&mut self, mut found: Vec<Found>) -> Result<Vec<Found>> {
        for cluster in episodes::clusters(&found).into_iter().take(MOST_CLUSTERS) {
            let mut others = found.clone();
            others.retain(|outlier| !cluster.contains(&outlier.index));
            let members = found.len() - others.len();
            let mut best_score = self.deviance(&self.pilot.resize(&found, self.budget)?) + self.price * members as f64;

            let mut regression = self.pilot.resize(&others, self.budget)?;
            let mut price = self.price;
            let observed = &self.pilot.sample.observed;
            let end = (cluster.start + episodes::span(self.period.whole)).min(observed.len() - 1);
            for index in (cluster.start..end).filter(|&index| observed[index]) {
                regression.add(Found::new(index, OutlierKind::Spike, 0.0), self.budget)?;
                price += PRICE_IN_A_RUN;
                let score = self.deviance(&regression) + price;
                if score < best_score {
                    best_score = score;
                    found = regression.significant(0.0, self.extra_squares, self.freedom);
                }
            }
        }
        Ok(found)
    }

    /// Those that are still worth their price beside the others, and are no habit of the series.
    fn backward(&mut self, mut found: Vec<Found>) -> Result<Vec<Found>> {
        for _ in 0..MOST_ROUNDS {
            if found.is_empty() {
                break;
            }
            let regression = self.pilot.refit(&found, self.budget)?;
            let significant =
                regression.significant((self.price / self.freedom).exp_m1(), self.extra_squares, self.freedom);
            let sigma = ((regression.squares + self.extra_squares) / self.freedom).sqrt();
            let errors: Vec<f64> = regression.interpolation_errors().iter().map(|error| error / sigma).collect();
            let count = found.len();
            found = stands_out(significant, errors, self.period);
            if found.len() == count {
                break;
            }
        }
        Ok(found)
    }
}
