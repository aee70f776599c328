//! The steps of a search, in order.

use super::families::Families;
use super::finalists::Finalist;
use super::finish::finish_all;
use super::limits::SPARE_VALUES;
use super::model_weights::{self, Weighing};
use super::preliminaries::Preliminaries;
use super::seasons::Seasons;
use super::{slow_demand, stepwise, young_series};
use crate::budget::Budget;
use crate::error::{Error, Result, ok_unless_interrupted};
use crate::estimate::candidate::{Candidate, Verdict};
use crate::estimate::chosen_models::{ChosenModels, WeightedFit};
use crate::estimate::fit::Fit;
use crate::estimate::fixed_orders;
use crate::estimate::plan::Plan;
use crate::estimate::residuals::rescored;
use crate::estimate::sample::{LONGEST_SAMPLE, Sample};
use crate::estimate::time_limit::TimeLimit;
use crate::forecast::Series;

/// About how many passes over the series a search makes.
const PASSES: usize = 1_000;

pub(in crate::estimate) fn choose(series: &Series, plan: &Plan, time_limit: &TimeLimit) -> Result<ChosenModels> {
    let plain = Sample::new(series, plan.transform.unwrap_or_default(), LONGEST_SAMPLE)?;
    if series.observed() < 2 {
        return Err(Error::HistoryTooShort { given: series.observed(), needed: 2 });
    }
    if plain.observed_count() < 2 {
        // The values lie too far apart for any search to see two of them.
        let d = if plan.mean == Some(true) { 0 } else { 1 };
        return fixed_orders::fit(series, [0, d, 0], plan, time_limit);
    }
    let width = 1 + series.regressors.count() + plan.wave_columns().len();
    let pass_cost = plain.len() * (20 + plan.whole_period().min(plain.len())) * width;
    time_limit.budget.expect(PASSES.saturating_mul(pass_cost))?;

    let (sample, period) = match Preliminaries::settle(series, plain, plan, time_limit)? {
        Preliminaries::Perfect(selection) => return Ok(*selection),
        Preliminaries::Noisy { sample, period } => (*sample, period),
    };
    let filled = sample.filled(period.whole);
    let seasons = Seasons::new(&filled, period, plan, time_limit)?;
    let families = Families { sample: &filled, plan, period, seasons: &seasons };
    if let Some((fit, verdict)) = without_a_contest(&families, time_limit.budget)? {
        let fit = if sample.has_gaps() {
            ok_unless_interrupted(rescored(fit, &sample, time_limit.budget))?
        } else {
            Some(fit)
        };
        if let Some(fit) = fit {
            let candidates = vec![Candidate::chosen(&fit.specification, verdict)];
            return Ok(ChosenModels { period: period.exact, candidates, ..ChosenModels::single(sample, fit) });
        }
    }
    let mut candidates = Vec::new();
    let mut finalists = Vec::new();
    for fit in best_of_each(&families, &mut candidates, time_limit)? {
        if let Some(finalist) = ok_unless_interrupted(Finalist::new(fit, &filled, time_limit.budget))? {
            finalists.push(finalist);
        }
    }
    let weighing =
        Weighing { criterion: plan.criterion, period: period.whole, is_level: families.tested_differencing().d == 0 };
    weighing.weigh(&mut finalists, &mut candidates, time_limit.budget)?;
    model_weights::rank(&mut finalists, plan.blend);

    let mut members = finish_all(finalists, &sample, &families, &mut candidates, time_limit)?;
    if members.is_empty() {
        let fit = last_resort(&families, &sample, time_limit)?;
        candidates.push(Candidate::chosen(&fit.specification, Verdict::LastResort));
        members.push(WeightedFit { weight: 1.0, fit });
    }
    let principal = members.remove(0);
    Ok(ChosenModels {
        sample,
        period: period.exact,
        principal,
        alternatives: members,
        candidates,
        warnings: Vec::new(),
    })
}

/// The one model of a series that has too little to choose by: intermittent demand, or a young series with siblings.
fn without_a_contest(families: &Families, budget: &Budget) -> Result<Option<(Fit, Verdict)>> {
    if let Some(fit) = ok_unless_interrupted(slow_demand::fit(families, budget))?.flatten() {
        return Ok(Some((fit, Verdict::SlowDemand)));
    }
    Ok(ok_unless_interrupted(young_series::fit(families, budget))?.flatten().map(|fit| (fit, Verdict::Borrowed)))
}

/// A fit of each simple model, and the best of each stepwise search.
fn best_of_each(families: &Families, log: &mut Vec<Candidate>, time_limit: &TimeLimit) -> Result<Vec<Fit>> {
    let sample = families.sample;
    let mut fits: Vec<Fit> = Vec::new();
    for specification in families.simple() {
        let coefficients = specification.arma.dimension() + specification.columns.len() + specification.held.len();
        if sample.len() < specification.arma.orders.start_values() + coefficients + SPARE_VALUES {
            log.push(Candidate::new(&specification, Verdict::TOO_FEW_VALUES));
            continue;
        }
        let fit = |budget: &_| Fit::near(sample, specification.clone(), specification.arma.smoothing_start(), budget);
        // However short the time, the first is fitted.
        let fit =
            if fits.is_empty() { ok_unless_interrupted(fit(time_limit.budget))? } else { time_limit.attempt(fit)? };
        if let Some(fit) = fit
            && fit.log_likelihood.is_some()
        {
            fits.push(fit);
        } else if time_limit.ran_out() {
            break;
        } else {
            log.push(Candidate::new(&specification, Verdict::NOT_FINITE));
        }
    }
    for space in families.spaces() {
        let found = stepwise::search(sample, &space, families.plan.criterion, log, time_limit);
        let Some(fit) = ok_unless_interrupted(found)?.flatten() else { continue };
        // A model that two families arrive at is listed once.
        if !fits.iter().any(|known| known.specification == fit.specification) {
            fits.push(fit);
        }
    }
    Ok(fits)
}

/// A random walk, or white noise if a mean was asked for, with whatever else the plan demands.
fn last_resort(families: &Families, sample: &Sample, time_limit: &TimeLimit) -> Result<Fit> {
    let plan = families.plan;
    let seasonal_order = plan.seasonal_order.unwrap_or_default();
    let [_, seasonal_d, _] = seasonal_order;
    let d = if plan.mean == Some(true) || seasonal_d > 0 { 0 } else { 1 };
    let constant = families.constants(d + seasonal_d).pop().unwrap_or_default();
    let mut specification = families.specification([0, d, 0], seasonal_order, &constant, &[]);
    specification.columns.extend(plan.wave_columns());
    Fit::highest(sample, specification, time_limit)
}
