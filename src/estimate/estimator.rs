//! A whole estimation: select and fit a model, report on it, and prepare what its intervals need.

use super::calibration::calibrate;
use super::fit::Fit;
use super::plan::Plan;
use super::report::Report;
use super::residuals::Residuals;
use super::sample::{LONGEST_SAMPLE, Sample};
use super::selection::{Selection, WeightedFit};
use super::time_limit::TimeLimit;
use super::uncertainty::Uncertainty;
use super::{diagnostics, fixed_orders, search};
use crate::budget::Budget;
use crate::error::Result;
use crate::forecast::{Ensemble, Intervals, Member, Perturbed, Series, VarianceEstimate};
use crate::model::Model;
use crate::warning::Warning;

pub(crate) struct Estimate {
    pub ensemble: Ensemble<Model>,
    pub report: Report,
    pub warnings: Vec<Warning>,
}

pub(crate) fn estimate(series: &Series, plan: &Plan, intervals: Intervals, budget: &Budget) -> Result<Estimate> {
    let time_limit = TimeLimit::new(budget, plan.time_limit);
    let Selection { sample, principal, alternatives, candidates, mut warnings } = match plan.order {
        Some(order) => fixed_orders::fit(series, order, plan, &time_limit)?,
        None => search::choose(series, plan, &time_limit)?,
    };
    let fit = principal.fit;
    let model = fit.model(&sample)?;
    let uncertainty = Uncertainty::of(&fit, &sample, budget)?;
    let residuals = Residuals::of(&fit, &sample, budget)?;
    let report = Report::new(&fit, &sample, plan, &uncertainty, &residuals, candidates);
    if time_limit.ran_out() {
        warnings.push(Warning::TimeLimit);
    }
    warnings.extend(diagnostics::on_data(series, &sample, plan));
    warnings.extend(diagnostics::on_fit(&fit, &sample, &uncertainty, &residuals, &report));

    let perturbed = perturbed_models(&model, &fit, &sample, &uncertainty, intervals);
    let mut ensemble = Ensemble { perturbed, is_blend: plan.blend, intervals, ..Ensemble::single(model) };
    if plan.blend || intervals == Intervals::Calibrated {
        ensemble.principal.weight = principal.weight;
        for WeightedFit { weight, fit } in alternatives {
            ensemble.alternatives.push(Member { weight, model: fit.model(&sample)? });
        }
    }
    if intervals == Intervals::Parameter {
        ensemble.variance_estimate = Some(VarianceEstimate {
            observations: fit.observations as u64,
            degrees_of_freedom: fit.observations.saturating_sub(fit.coefficients()).max(1) as u64,
        });
    }
    if intervals == Intervals::Calibrated {
        ensemble.calibration = Some(calibrate(&ensemble.principal.model, &residuals, budget)?);
    }
    Ok(Estimate { ensemble, report, warnings })
}

/// The fit's `model`, moved along each source of estimation error that the intervals allow for.
fn perturbed_models(
    model: &Model,
    fit: &Fit,
    sample: &Sample,
    uncertainty: &Uncertainty,
    intervals: Intervals,
) -> Vec<Perturbed<Model>> {
    let mut perturbed = Vec::new();
    for direction in &uncertainty.directions {
        let is_wanted = match intervals {
            Intervals::Model => false,
            Intervals::Parameter => true,
            // A calibration allows for the seasonal terms by their number, and a very long history leaves nothing to
            // allow for.
            Intervals::Calibrated => !direction.is_seasonal && sample.len() < LONGEST_SAMPLE,
        };
        if is_wanted
            && let Ok(moved) = direction.model(fit, sample)
            && moved.ar_is_stationary() == model.ar_is_stationary()
        {
            perturbed.push(Perturbed { size: direction.size, model: moved });
        }
    }
    perturbed
}
