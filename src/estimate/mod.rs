//! History in, model out: likelihood, optimiser, search, calibration and backtest. `docs/estimation.md` is the manual.

mod accuracy;
mod arma;
mod backtest;
mod calibration;
mod decomposition;
mod design;
mod diagnostics;
mod fit;
mod fixed_orders;
mod likelihood;
mod multistart;
mod optimiser;
mod plan;
mod report;
mod residuals;
mod sample;
mod search;
mod time_limit;
mod transform_choice;
mod uncertainty;

pub(crate) use accuracy::Accuracy;
pub(crate) use backtest::{Backtest, Scored, Source};
pub(crate) use plan::{Criterion, HarmonicSeries, Method, Plan};
pub(crate) use report::{Candidate, Report, Verdict};
pub(crate) use search::LONGEST_SAMPLE;

use crate::budget::Budget;
use crate::error::Result;
use crate::forecast::{Ensemble, Intervals, Member, Perturbed, Series};
use crate::model::Model;
use crate::warning::Warning;
use fit::Fit;
use residuals::Residuals;
use sample::Sample;
use time_limit::TimeLimit;
use uncertainty::Uncertainty;

pub(crate) struct Estimate {
    pub ensemble: Ensemble<Model>,
    pub report: Report,
    pub warnings: Vec<Warning>,
}

/// The outcome of fitting given orders, or of a search.
struct Selection {
    sample: Sample,
    principal: (f64, Fit),
    alternatives: Vec<(f64, Fit)>,
    candidates: Vec<Candidate>,
    warnings: Vec<Warning>,
}

pub(crate) fn estimate(series: &Series, plan: &Plan, intervals: Intervals, budget: &Budget) -> Result<Estimate> {
    let time_limit = TimeLimit::new(budget, plan.time_limit);
    let Selection { sample, principal: (weight, fit), mut alternatives, candidates, mut warnings } = match plan.order {
        Some(order) => fixed_orders::fit(series, order, plan, &time_limit)?,
        None => search::choose(series, plan, &time_limit)?,
    };
    let model = fit.model(&sample)?;
    let (uncertainty, residuals) = (Uncertainty::of(&fit, &sample, budget)?, Residuals::of(&fit, &sample, budget)?);
    let report = Report::new(&fit, &sample, &uncertainty, &residuals, candidates);
    warnings.extend(time_limit.ran_out().then_some(Warning::TimeLimit));
    warnings.extend(diagnostics::on_data(series, &sample, plan));
    warnings.extend(diagnostics::on_fit(&fit, &sample, plan, &uncertainty, &residuals, &report));

    let is_calibrated = intervals == Intervals::Calibrated;
    let mut directions = uncertainty.directions;
    // A calibration allows for the seasonal terms by their number, and a very long history leaves nothing to allow for.
    let is_very_long = sample.len() >= LONGEST_SAMPLE;
    directions.retain(|direction| {
        intervals == Intervals::Parameter || (is_calibrated && !direction.is_seasonal && !is_very_long)
    });
    let keeps_alternatives = plan.blend || is_calibrated;
    alternatives.retain(|_| keeps_alternatives);
    let perturbed = directions
        .iter()
        .filter_map(|direction| Some(Perturbed { size: direction.size, model: direction.model(&fit, &sample).ok()? }));
    let ensemble = Ensemble {
        alternatives: alternatives
            .iter()
            .map(|(weight, fit)| Ok(Member { weight: *weight, model: fit.model(&sample)? }))
            .collect::<Result<_>>()?,
        perturbed: perturbed.filter(|moved| moved.model.ar_is_stationary() == model.ar_is_stationary()).collect(),
        is_blend: plan.blend,
        intervals,
        calibration: is_calibrated.then(|| calibration::calibrate(&model, &residuals, budget)).transpose()?,
        principal: Member { weight: if keeps_alternatives { weight } else { 1.0 }, model },
    };
    Ok(Estimate { ensemble, report, warnings })
}
