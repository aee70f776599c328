//! A whole estimation: select and fit a model, report on it, and prepare what its intervals need.

use super::breaks::Break;
use super::calibration::{self, PastErrors, calibrate};
use super::chosen_models::{ChosenModels, WeightedFit};
use super::effect_errors::EffectErrors;
use super::fit::Fit;
use super::intermittence::is_intermittent;
use super::likelihood::Accuracy;
use super::plan::{Method, Plan};
use super::report::Report;
use super::residuals::Residuals;
use super::sample::{LONGEST_SAMPLE, Sample};
use super::time_limit::TimeLimit;
use super::uncertainty::Uncertainty;
use super::zero_times::SeriesWithoutZeroTimes;
use super::{decays, diagnostics, effects, fixed_orders, input_model, search, support_choice};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::forecast::{Calibration, Ensemble, Events, Intervals, Member, Perturbed, Series, VarianceEstimate};
use crate::model::{CalendarTerms, Model, Terms, Transform};
use crate::warning::Warning;

/// From this many observations on, the error in a few ARMA coefficients widens a band by well under 1%.
const WELL_KNOWN_ARMA: usize = 1_000;
/// Along a flat ridge of the likelihood, one standard deviation moves a coefficient by more than its whole range, and
/// the delta method says nothing.
const FURTHEST_MOVE: f64 = 2.0;
/// Waves are slow, like the errors that matter several steps ahead, and so each takes up more of those than its share.
const DEGREES_OF_FREEDOM_OF_A_WAVE: f64 = 2.0;

pub(crate) struct Estimate {
    pub ensemble: Ensemble<Model>,
    pub report: Report,
    /// Empty unless the plan asks for them.
    pub effect_errors: EffectErrors,
    pub warnings: Vec<Warning>,
}

pub(crate) fn estimate(series: &Series, plan: &Plan, intervals: Intervals, budget: &Budget) -> Result<Estimate> {
    // A borrowed pattern counts every step.
    let counted = if plan.borrowed.is_some() { None } else { SeriesWithoutZeroTimes::find(series, plan, budget)? };
    let Some(counted) = counted else {
        return of_all_steps(series, plan, intervals, budget);
    };
    let plan = Plan { period: Some(counted.calendar.period()), needs_zero: true, ..plan.clone() };
    let mut estimate = of_all_steps(&counted.series(), &plan, intervals, budget)?;
    for model in estimate.ensemble.all_mut() {
        let mut terms = model.terms().clone();
        for outlier in &mut terms.outliers {
            outlier.t = counted.original_t(outlier.t);
        }
        let calendar = terms.calendar.get_or_insert_default();
        calendar.steps = series.calendar.cloned();
        calendar.zero_times = Some(counted.zero_times.clone());
        *model = Model::new(terms)?;
    }
    for when in estimate.warnings.iter_mut().flat_map(Warning::steps_mut) {
        when.t = counted.original_t(when.t);
    }
    Ok(estimate)
}

/// The same for a series that has no times that are always zero.
fn of_all_steps(series: &Series, plan: &Plan, intervals: Intervals, budget: &Budget) -> Result<Estimate> {
    let time_limit = TimeLimit::new(budget, plan.time_limit);
    let last_break = if plan.seeks_outliers() { Break::find(series, plan.whole_period()) } else { None };
    let first = last_break.as_ref().map_or(0, |last| last.index);
    let recent = series.after(first);
    let is_intermittent =
        if plan.is_a_search() { is_intermittent(&recent, plan.whole_period()) } else { recent.is_mostly_zeros() };
    let plan = &Plan { is_intermittent, ..plan.clone() };
    let selection = match plan.order {
        Some(order) => fixed_orders::fit(&recent, order, plan, &time_limit),
        None => search::choose(&recent, plan, &time_limit),
    };
    let selection = selection.and_then(|chosen| decays::finish(chosen, &recent, plan, &time_limit));
    let ChosenModels { sample, period, principal, alternatives, candidates, mut warnings } =
        selection.map_err(|error| error.counted_from(first))?;
    let mut fit = principal.fit;
    let residuals = Residuals::of(&fit, &sample, budget)?;
    let borrowed_level = plan.borrowed.as_ref().and_then(|borrowed| borrowed.level);
    let pooled_variance = borrowed_level.and_then(|level| level.variance);
    fit.sigma2 = pooled_variance.unwrap_or(fit.sigma2);
    // What every model has besides its own coefficients.
    let shared = Terms {
        has_lenient_transform: (plan.transform.is_none() || plan.borrowed.is_some())
            && sample.transform != Transform::None,
        support: support_choice::choose(series, &recent, plan, &fit, &residuals),
        extrapolation_limit: support_choice::extrapolation_limit(&recent, plan, &fit),
        outliers: last_break.iter().map(|last| last.outlier).chain(sample.effects.outliers.clone()).collect(),
        fading_rate: sample.effects.fading_rate,
        calendar: calendar_terms(series, &sample),
        ..Terms::default()
    };
    let mut terms = fit.terms_at(&fit.point, &sample);
    let others: Vec<Terms> = alternatives.iter().map(|other| other.fit.terms_at(&other.fit.point, &sample)).collect();
    input_model::add_inputs(&mut terms, &others, &recent, plan, &time_limit)?;
    let model = completed(terms, &shared)?;
    let with_seasons = intervals == Intervals::Parameter || plan.season_effects == Some(true);
    let uncertainty = if plan.is_a_search()
        && fit.specification.is_finished_roughly(&sample)
        && fit.method == Method::MaximumLikelihood
    {
        Uncertainty::of(&fit, &sample.filled(fit.orders().period), Accuracy::Rough, with_seasons, budget)?
    } else {
        Uncertainty::of(&fit, &sample, Accuracy::Exact, with_seasons, budget)?
    };
    let report = Report::new(&fit, &sample, plan, &uncertainty, &residuals, candidates);
    let mut effect_errors = EffectErrors::default();
    if plan.reports_effects {
        effect_errors = EffectErrors::of(&fit, &sample, &uncertainty, series.calendar, budget)?;
    }
    if time_limit.ran_out() {
        warnings.push(Warning::TimeLimit);
    }
    warnings.extend(last_break.as_ref().map(Break::warning));
    warnings.extend(effects::describe(&sample.effects, plan));
    warnings.extend(diagnostics::on_data(&recent, &sample, plan));
    warnings.extend(diagnostics::on_regressors(&recent, &sample, model.terms()));
    warnings.extend(diagnostics::on_fit(&fit, &uncertainty, &residuals, &report));
    if let Some(borrowed) = &plan.borrowed {
        warnings.retain(|warning| !matches!(warning, Warning::FewSeasons { .. } | Warning::TooManyParameters));
        warnings.push(Warning::Borrowed(borrowed.description()));
    }

    // The distribution of intermittent demand is the model's own, whatever the intervals are to cover.
    let is_widened = model.terms().support.intermittent.is_none();
    // A borrowed trend is known from the siblings, and not merely as well as a few values could tell it.
    let has_own_trend = borrowed_level.is_none() || intervals == Intervals::Parameter;
    let perturbed = if is_widened && has_own_trend {
        perturbed_models(&model, &fit, &sample, &uncertainty, intervals)
    } else {
        Vec::new()
    };
    let mut ensemble = Ensemble { perturbed, is_blend: plan.blend, intervals, ..Ensemble::single(model) };
    if plan.blend || (is_widened && intervals == Intervals::Calibrated) {
        ensemble.principal.weight = principal.weight;
        for (WeightedFit { weight, .. }, mut terms) in alternatives.into_iter().zip(others) {
            if plan.blend {
                // A member can be posted back by itself.
                let inputs = ensemble.principal.model.terms().inputs.iter();
                terms.inputs = inputs.filter(|(name, _)| terms.has_regressor(name)).cloned().collect();
            }
            ensemble.alternatives.push(Member { weight, model: completed(terms, &shared)? });
        }
    }
    if intervals == Intervals::Parameter {
        ensemble.variance_estimate = Some(VarianceEstimate {
            observations: fit.observations as u64,
            degrees_of_freedom: fit.observations.saturating_sub(fit.coefficients()).max(1) as u64,
        });
    }
    if intervals == Intervals::Calibrated && !is_widened {
        ensemble.calibration = Some(Calibration::default());
    } else if intervals == Intervals::Calibrated && pooled_variance.is_some() {
        ensemble.calibration = Some(calibration::without_past_errors(fit.observations));
    } else if intervals == Intervals::Calibrated {
        let other_reading =
            sample.effects.other_reading.or(last_break.as_ref().and_then(|last| last.other_reading(sample.transform)));
        let waves = fit.all_effects(&sample).iter().filter(|effect| effect.column.is_wave()).count();
        let past = PastErrors {
            errors: &residuals.standardised,
            times: &residuals.times,
            period,
            degrees_of_freedom: sample.effects.profile_degrees_of_freedom + DEGREES_OF_FREEDOM_OF_A_WAVE * waves as f64,
        };
        let launch = last_break.as_ref().map(|last| last.as_a_shift(series.observed(), sample.transform));
        let events = Events { other_reading, ..effects::events_to_come(&sample, fit.sigma2, launch) };
        ensemble.calibration = Some(Calibration { events, ..calibrate(&ensemble.principal.model, &past, budget)? });
    }
    Ok(Estimate { ensemble, report, effect_errors, warnings })
}

/// `None` unless there are effects, or steps that the timestamps alone might not show.
fn calendar_terms(series: &Series, sample: &Sample) -> Option<CalendarTerms> {
    let (steps, effects) = (series.calendar?, &sample.effects.calendar);
    let is_needed = steps.open.is_some() || !effects.is_empty() || effects.region.is_some();
    is_needed.then(|| CalendarTerms { steps: Some(steps.clone()), effects: effects.clone(), zero_times: None })
}

/// The model of `terms`, with the outliers, calendar, support and leniency of `shared`.
fn completed(terms: Terms, shared: &Terms) -> Result<Model> {
    let Terms { has_lenient_transform, support, extrapolation_limit, fading_rate, ref outliers, ref calendar, .. } =
        *shared;
    let terms = Terms {
        has_lenient_transform,
        support,
        extrapolation_limit,
        fading_rate,
        outliers: outliers.clone(),
        calendar: calendar.clone(),
        ..terms
    };
    // A term can be invalid only by being too large.
    Model::new(terms).map_err(|_| Error::Overflow)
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
            // A calibration allows for the seasonal terms by their number, and a long history leaves nothing to allow for.
            Intervals::Calibrated if direction.point != fit.point => {
                let is_small = |(moved, own): (&f64, &f64)| (moved - own).abs() < FURTHEST_MOVE * direction.size;
                fit.observations < WELL_KNOWN_ARMA && direction.point.iter().zip(&fit.point).all(is_small)
            }
            Intervals::Calibrated => !direction.is_seasonal && sample.len() < LONGEST_SAMPLE,
        };
        if is_wanted
            && let Ok(moved) = completed(direction.terms(fit, sample), model.terms())
            && moved.ar_is_stationary() == model.ar_is_stationary()
        {
            perturbed.push(Perturbed { size: direction.size, model: moved });
        }
    }
    perturbed
}
