//! What a search settles before it tries any model: the period, the scale, the effects, and whether there is any
//! noise to model.

use super::limits::{HIGHEST_LAG, SPARE_VALUES};
use super::perfect_fit;
use crate::budget::Budget;
use crate::error::{Error, Result, ok_unless_interrupted};
use crate::estimate::candidate::{Candidate, Verdict};
use crate::estimate::chosen_models::ChosenModels;
use crate::estimate::decays;
use crate::estimate::fit::Specification;
use crate::estimate::orders::Orders;
use crate::estimate::period::Period;
use crate::estimate::period_detection;
use crate::estimate::plan::Plan;
use crate::estimate::preparation::Preparation;
use crate::estimate::regressor_term::RegressorTerm;
use crate::estimate::sample::{LONGEST_SAMPLE, Sample};
use crate::estimate::time_limit::TimeLimit;
use crate::forecast::Series;
use crate::model::Transform;
use crate::model::real::add_scaled;

pub(super) enum Preliminaries {
    /// Nothing is left to search for.
    Perfect(Box<ChosenModels>),
    Noisy {
        sample: Box<Sample>,
        period: Period,
    },
}

impl Preliminaries {
    /// `plain` is the sample on the plan's scale, or on the data's.
    pub fn settle(series: &Series, plain: Sample, plan: &Plan, time_limit: &TimeLimit) -> Result<Self> {
        let budget = time_limit.budget;
        let terms = usable_terms(series, &plain, plan);
        let plain = plain.with_terms(series, terms.clone());
        let mut period = choose_period(&plain, plan, budget)?.dated(series, plan);
        let mut samples = vec![plain];
        if plan.transform.is_none() && !plan.needs_zero && series.values.iter().flatten().all(|&value| value > 0.0) {
            samples.push(Sample::new(series, Transform::Log, LONGEST_SAMPLE)?.with_terms(series, terms.clone()));
        }
        // A few values can lie on a line by chance, and the siblings know better.
        for sample in samples.iter().filter(|_| plan.borrowed.is_none()) {
            if let Some(perfect) = Self::without_noise(sample, period, plan, budget)? {
                return Ok(perfect);
            }
        }

        let preparation = Preparation { series, plan, terms: &terms, longest: LONGEST_SAMPLE, time_limit };
        let mut first = preparation.on_likely_scale(period)?;
        if plan.period.is_none() && !first.sample.effects.outliers.is_empty() {
            // A wild value hides a season. A season of spikes that was seen stays, though, even if they were taken out.
            let mut with_seasons = first.sample.clone();
            let harmonics = with_seasons.effects.harmonics_along(with_seasons.start, with_seasons.len());
            add_scaled(&mut with_seasons.values, 1.0, &harmonics);
            let clearer = choose_period(&with_seasons, plan, budget)?;
            if clearer.whole > 1 && clearer.whole != period.whole {
                period = clearer;
                first = preparation.on_likely_scale(period)?;
            }
        }
        let pilot = period.pilot(plan, &first.sample.regressor_columns());
        let sample = preparation.on_best_scale(first, period, pilot)?;
        if (!sample.effects.is_empty() || plan.borrowed.is_some() || sample.regressor_terms != terms)
            && let Some(perfect) = Self::without_noise(&sample, period, plan, budget)?
        {
            return Ok(perfect);
        }
        Ok(Self::Noisy { sample: Box::new(sample), period })
    }

    fn without_noise(sample: &Sample, period: Period, plan: &Plan, budget: &Budget) -> Result<Option<Self>> {
        let Some(fit) = perfect_fit::fit(sample, period.whole, plan, &sample.regressor_columns(), budget)? else {
            return Ok(None);
        };
        let candidates = vec![Candidate::chosen(&fit.specification, Verdict::Perfect)];
        Ok(Some(Self::Perfect(Box::new(ChosenModels { candidates, ..ChosenModels::single(sample.clone(), fit) }))))
    }
}

/// As many of the regressors' terms as leave some values to spare.
fn usable_terms(series: &Series, sample: &Sample, plan: &Plan) -> Vec<RegressorTerm> {
    let mut terms = decays::first_terms(series, plan);
    terms.truncate(sample.observed_count().saturating_sub(SPARE_VALUES + 1));
    terms
}

/// The plan's period, or else the one that the values show.
fn choose_period(sample: &Sample, plan: &Plan, budget: &Budget) -> Result<Period> {
    let length = match plan.period {
        Some(length) => length,
        None => detect_period(sample, budget)? as f64,
    };
    let period = Period::new(length, sample.len());
    if plan.needs_period() && period.whole < 2 {
        return Err(Error::SeasonWithoutPeriod);
    }
    let lag = plan.highest_lag(period.whole);
    if plan.period.is_none() && lag > HIGHEST_LAG {
        return Err(Error::LagTooHigh { lag, limit: HIGHEST_LAG });
    }
    Ok(period)
}

/// The period of what the regressors leave unexplained.
fn detect_period(sample: &Sample, budget: &Budget) -> Result<usize> {
    let filled = sample.filled(1);
    let walk = Specification::new(Orders::new([0, 1, 0], [0; 3], 1), sample.regressor_columns());
    let Some(design) = ok_unless_interrupted(walk.design(&filled, budget))? else { return Ok(1) };
    if design.scale == 0.0 {
        return Ok(1);
    }
    Ok(period_detection::detect(&filled.less(&design.effects(&[]))))
}
