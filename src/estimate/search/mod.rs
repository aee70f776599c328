//! Chooses a model: period, transform, seasonal terms, the best of each family, and then one among those.

mod differencing;
mod families;
mod model_weights;
mod perfect_fit;
mod period_detection;
mod seasons;
mod stepwise;

use super::arma::{Coordinates, Orders};
use super::fit::{Fit, Shape};
use super::plan::{Method, Plan};
use super::report::{Candidate, Verdict};
use super::sample::{Column, Sample};
use super::time_limit::TimeLimit;
use super::{Selection, fixed_orders, transform_choice};
use crate::error::{Error, Result, unless_it_fails};
use crate::forecast::Series;
use crate::model::Transform;
use families::Families;
use model_weights::Finalist;
use seasons::{Period, Seasons};

/// A search looks at no more than this many of the latest steps. More would cost time and settle nothing new.
pub(crate) const LONGEST_SAMPLE: usize = 20_000;
/// No model that a search makes reaches back further.
const HIGHEST_LAG: usize = 2_000;
/// Values that must be left over once every coefficient has had one.
const SPARE_VALUES: usize = 3;
/// About how many passes over the series a search makes.
const PASSES: usize = 1_000;

pub(super) fn choose(series: &Series, plan: &Plan, time_limit: &TimeLimit) -> Result<Selection> {
    let plain = Sample::new(series, plan.transform.unwrap_or_default(), LONGEST_SAMPLE)?;
    let observed = plain.observed_count();
    match series.observed() {
        given @ 0..2 => return Err(Error::HistoryTooShort { given, needed: 2 }),
        // The values lie too far apart for any search to see two of them.
        _ if observed < 2 => {
            return fixed_orders::fit(series, [0, usize::from(plan.mean != Some(true)), 0], plan, time_limit);
        }
        _ => {}
    }
    let width = 1 + plain.regressors.len() + plan.wave_columns().count();
    time_limit
        .budget
        .expect(PASSES.saturating_mul(plain.len() * (20 + plan.whole_period().min(plain.len())) * width))?;
    let regressors: Vec<Column> = plain.regressor_columns().take(observed.saturating_sub(SPARE_VALUES + 1)).collect();
    let period = match plan.period {
        Some(period) => period,
        None => detect_period(&plain, &regressors, time_limit)? as f64,
    };
    let period = Period::new(period, plain.len());
    if plan.needs_period() && period.whole < 2 {
        return Err(Error::SeasonWithoutPeriod);
    }
    if plan.period.is_none() && plan.highest_lag(period.whole) > HIGHEST_LAG {
        return Err(Error::LagTooHigh { lag: plan.highest_lag(period.whole), limit: HIGHEST_LAG });
    }

    let is_positive = plan.transform.is_none() && series.values.iter().flatten().all(|&value| value > 0.0);
    let logs = is_positive.then(|| Sample::new(series, Transform::Log, LONGEST_SAMPLE)).transpose()?;
    for sample in std::iter::once(plain).chain(logs) {
        if let Some(fit) = perfect_fit::fit(&sample, period.whole, plan, &regressors, time_limit.budget)? {
            let candidates = vec![Candidate::new(&fit.shape, Verdict::Perfect)];
            return Ok(Selection {
                sample,
                principal: (1.0, fit),
                alternatives: Vec::new(),
                candidates,
                warnings: Vec::new(),
            });
        }
    }

    let transform = transform_choice::choose(series, plan, &period.pilot(plan, &regressors), time_limit)?;
    let sample = Sample::new(series, transform, LONGEST_SAMPLE)?;
    let filled = sample.filled(period.whole);
    let seasons = Seasons::new(&filled, period, plan, &regressors, time_limit)?;
    let families = Families { sample: &filled, plan, period, seasons: &seasons, regressors: &regressors };
    let mut candidates = Vec::new();
    let mut finalists = Vec::new();
    for fit in best_of_each(&families, &mut candidates, time_limit)? {
        finalists.extend(unless_it_fails(Finalist::new(fit, &filled, time_limit.budget))?);
    }
    model_weights::weigh(&mut finalists, plan, &mut candidates);
    model_weights::rank(&mut finalists, plan.blend);

    let mut members = Vec::new();
    for Finalist { weight, fit, .. } in finalists {
        let finished = finish(fit, &sample, plan, members.is_empty(), time_limit);
        members.extend(unless_it_fails(finished)?.map(|fit| (weight, fit)));
    }
    let total: f64 = members.iter().map(|(weight, _)| weight).sum();
    members.iter_mut().for_each(|(weight, _)| *weight /= total);
    let principal =
        if members.is_empty() { (1.0, last_resort(&families, &sample, time_limit)?) } else { members.remove(0) };
    if candidates.iter().all(|candidate| matches!(candidate.verdict, Verdict::Rejected(_))) {
        candidates.push(Candidate::new(&principal.1.shape, Verdict::LastResort));
    }
    Ok(Selection { sample, principal, alternatives: members, candidates, warnings: Vec::new() })
}

/// The period of what the regressors leave unexplained.
fn detect_period(sample: &Sample, regressors: &[Column], time_limit: &TimeLimit) -> Result<usize> {
    let (filled, shape) = (sample.filled(1), Shape::new(Orders::new([0, 1, 0], [0; 3], 1), regressors.to_vec()));
    let design = unless_it_fails(shape.design(&filled, time_limit.budget))?;
    Ok(design
        .filter(|design| design.scale > 0.0)
        .map_or(1, |design| period_detection::detect(&filled.less(&design.effects(&[])))))
}

fn best_of_each(families: &Families, log: &mut Vec<Candidate>, time_limit: &TimeLimit) -> Result<Vec<Fit>> {
    let (sample, mut fits) = (families.sample, Vec::new());
    for shape in families.simple() {
        let coefficients = shape.arma.dimension() + shape.columns.len() + shape.held.len();
        if sample.len() < shape.arma.orders.start_values() + coefficients + SPARE_VALUES {
            log.push(Candidate::new(&shape, Verdict::TOO_FEW_VALUES));
            continue;
        }
        let fit = |budget: &_| Fit::near(sample, shape.clone(), shape.arma.smoothing_start(), budget);
        // However short the time, the first is fitted.
        let fit = if fits.is_empty() { unless_it_fails(fit(time_limit.budget))? } else { time_limit.attempt(fit)? };
        match fit.filter(|fit| fit.log_likelihood.is_some()) {
            Some(fit) => fits.push(fit),
            None if time_limit.ran_out() => break,
            None => log.push(Candidate::new(&shape, Verdict::NOT_FINITE)),
        }
    }
    for space in families.spaces() {
        let found =
            unless_it_fails(stepwise::search(sample, &space, families.plan.criterion, log, time_limit))?.flatten();
        // A model that two families arrive at is listed once.
        let is_new = |fit: &Fit| !fits.iter().any(|known: &Fit| known.shape == fit.shape);
        fits.extend(found.filter(is_new));
    }
    Ok(fits)
}

/// From the filled series to the real one, and for the principal from a screening's precision to an estimate's.
fn finish(fit: Fit, sample: &Sample, plan: &Plan, is_principal: bool, time_limit: &TimeLimit) -> Result<Fit> {
    let mut shape = fit.shape.clone();
    if plan.method == Method::ConditionalLeastSquares {
        shape.arma.coordinates = Coordinates::Plain;
        let fit = Fit::highest(sample, shape, time_limit)?;
        let is_stable = fit.model(sample).is_ok_and(|model| model.ar_is_stationary() && model.is_invertible());
        return if is_stable { Ok(fit) } else { Err(Error::NotStationary) };
    }
    if !is_principal && !sample.has_gaps() {
        return Ok(fit);
    }
    let design = shape.design(sample, time_limit.budget)?;
    if design.observations <= fit.coefficients() || design.scale == 0.0 {
        return Err(Error::EstimationFailed { reason: "the gaps leave too few values" });
    }
    Fit::polished(sample, shape, &design, fit.point, time_limit)
}

/// A random walk, or white noise if a mean was asked for, with whatever else the plan demands.
fn last_resort(families: &Families, sample: &Sample, time_limit: &TimeLimit) -> Result<Fit> {
    let (plan, seasonal_order) = (families.plan, families.plan.seasonal_order.unwrap_or_default());
    let d = usize::from(plan.mean != Some(true) && seasonal_order[1] == 0);
    let mut columns = families.constants(d + seasonal_order[1]).pop().unwrap_or_default();
    columns.extend(families.regressors.iter().copied().chain(plan.wave_columns()));
    Fit::highest(sample, Shape::new(Orders::new([0, d, 0], seasonal_order, families.period.whole), columns), time_limit)
}
