//! History in, model out: likelihood, optimiser, search, calibration and backtest. `docs/estimation.md` is the manual.

mod arma;
mod calibration;
mod caveats;
mod decomposition;
mod design;
mod fit;
mod given;
mod likelihood;
mod optimiser;
mod peaks;
mod plan;
mod report;
mod residuals;
mod sample;
mod search;
mod timing;
mod transforms;
mod uncertainty;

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
use timing::Timing;
use uncertainty::Uncertainty;

pub(crate) struct Estimate {
    pub ensemble: Ensemble<Model>,
    pub report: Report,
    pub warnings: Vec<Warning>,
}

/// The outcome of fitting given orders, or of a search.
struct Choice {
    sample: Sample,
    principal: (f64, Fit),
    rivals: Vec<(f64, Fit)>,
    candidates: Vec<Candidate>,
    warnings: Vec<Warning>,
}

pub(crate) fn estimate(series: &Series, plan: &Plan, intervals: Intervals, budget: &Budget) -> Result<Estimate> {
    let timing = Timing::new(budget, plan.time_limit);
    let Choice { sample, principal: (weight, fit), mut rivals, candidates, mut warnings } = match plan.order {
        Some(order) => given::fit(series, order, plan, &timing)?,
        None => search::choose(series, plan, &timing)?,
    };
    let model = fit.model(&sample)?;
    let (uncertainty, residuals) = (Uncertainty::of(&fit, &sample, budget)?, Residuals::of(&fit, &sample, budget)?);
    let report = Report::new(&fit, &sample, &uncertainty, &residuals, candidates);
    warnings.extend(timing.ran_out().then_some(Warning::TimeLimit));
    warnings.extend(caveats::on_data(series, &sample, plan));
    warnings.extend(caveats::on_fit(&fit, &sample, plan, &uncertainty, &residuals, &report));

    let is_calibrated = intervals == Intervals::Calibrated;
    let mut directions = uncertainty.directions;
    // A calibration allows for the seasonal terms by their number, and a very long history leaves nothing to allow for.
    let is_very_long = sample.len() >= LONGEST_SAMPLE;
    directions.retain(|direction| {
        intervals == Intervals::Parameter || (is_calibrated && !direction.is_seasonal && !is_very_long)
    });
    let keeps_rivals = plan.blend || is_calibrated;
    rivals.retain(|_| keeps_rivals);
    let shadows = directions
        .iter()
        .filter_map(|direction| Some(Perturbed { size: direction.size, model: direction.model(&fit, &sample).ok()? }));
    let ensemble = Ensemble {
        alternatives: rivals
            .iter()
            .map(|(weight, rival)| Ok(Member { weight: *weight, model: rival.model(&sample)? }))
            .collect::<Result<_>>()?,
        perturbed: shadows.filter(|shadow| shadow.model.ar_is_stationary() == model.ar_is_stationary()).collect(),
        is_blend: plan.blend,
        intervals,
        calibration: is_calibrated.then(|| calibration::calibrate(&model, &residuals, budget)).transpose()?,
        principal: Member { weight: if keeps_rivals { weight } else { 1.0 }, model },
    };
    Ok(Estimate { ensemble, report, warnings })
}
