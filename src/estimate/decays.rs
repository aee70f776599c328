//! Estimates the denominators of transfer functions, jointly with the rest of a model.
//!
//! For given δ the numerator's terms are ordinary columns. So is the derivative of their sum by each δ, and its
//! coefficient is the Gauss–Newton step (Box and Jenkins, chapter 11).

use super::arma::Coordinates;
use super::chosen_models::ChosenModels;
use super::fit::{Fit, Specification};
use super::likelihood::Accuracy;
use super::plan::{Method, Plan};
use super::regressor_term::{RegressorTerm, Shape};
use super::residuals::rescored;
use super::sample::Sample;
use super::time_limit::TimeLimit;
use crate::error::{Result, ok_unless_interrupted};
use crate::forecast::Series;
use crate::model::real::add_scaled;
use crate::model::{Column, Effect, Transfer};

const MOST_STEPS: usize = 50;
const MOST_HALVINGS: i32 = 10;
/// The climb ends when a step promises less log-likelihood than this.
const PRECISE: f64 = 1e-5;
const ROUGH: f64 = 0.05;
/// δ₁ of given orders starts here, and the later δ at 0.
const FIRST_DECAY: f64 = 0.5;

/// The terms of each regressor of `series`: those of the orders that the `plan` gives it, or else a straight one.
pub(super) fn first_terms(series: &Series, plan: &Plan) -> Vec<RegressorTerm> {
    let mut terms = Vec::new();
    for (name, _) in series.regressors.iter() {
        let orders = plan.transfer_orders(name).unwrap_or_default();
        let denominator: Vec<f64> = (0..orders.decay).map(|index| if index == 0 { FIRST_DECAY } else { 0.0 }).collect();
        for lag in orders.delay..=orders.delay + orders.lags {
            terms.push(RegressorTerm {
                name: name.to_owned(),
                shape: Shape::Lag { lag, denominator: denominator.clone() },
            });
        }
    }
    terms
}

fn has_decays(sample: &Sample) -> bool {
    sample.regressor_terms.iter().any(|term| term.shape.denominator().is_some())
}

/// The `sample` with the denominators that suit a `pilot` model.
pub(super) fn under_pilot(
    sample: Sample,
    series: &Series,
    pilot: Specification,
    time_limit: &TimeLimit,
) -> Result<Sample> {
    if !has_decays(&sample) {
        return Ok(sample);
    }
    let climb = Climb { series, is_rough: true, time_limit };
    let start = pilot.arma.smoothing_start();
    let climbed = climb.fit(&sample, pilot, start).and_then(|fit| climb.run(sample.clone(), fit));
    Ok(ok_unless_interrupted(climbed)?.map_or(sample, |(sample, _)| sample))
}

/// The `chosen` models with the denominators that suit the principal. It gets a column for each δ, whose coefficient is
/// 0, so that their uncertainty is known too.
pub(super) fn finish(
    mut chosen: ChosenModels,
    series: &Series,
    plan: &Plan,
    time_limit: &TimeLimit,
) -> Result<ChosenModels> {
    let fit = &chosen.principal.fit;
    let is_climbed = fit.method != Method::Moments && fit.specification.arma.coordinates != Coordinates::Shrunk;
    if !has_decays(&chosen.sample) || !is_climbed || fit.log_likelihood.is_none() {
        return Ok(chosen);
    }
    let is_rough = plan.is_a_search()
        && fit.method == Method::MaximumLikelihood
        && fit.specification.is_finished_roughly(&chosen.sample);
    let (sample, mut fit) = Climb { series, is_rough, time_limit }.run(chosen.sample.clone(), fit.clone())?;
    if is_rough {
        fit = rescored(fit, &sample, time_limit.budget)?;
    }
    let climb = Climb { series, is_rough: fit.method == Method::MaximumLikelihood, time_limit };
    for other in &mut chosen.alternatives {
        let refitted = climb.fit(&sample, other.fit.specification.clone(), other.fit.point.clone())?;
        other.fit = rescored(refitted, &sample, time_limit.budget)?;
    }
    (chosen.sample, chosen.principal.fit) = with_derivatives(&sample, &fit);
    Ok(chosen)
}

struct Climb<'a> {
    series: &'a Series<'a>,
    /// Whether it is on the rough likelihood, with any gaps filled in.
    is_rough: bool,
    time_limit: &'a TimeLimit<'a>,
}

impl Climb<'_> {
    fn run(&self, mut sample: Sample, mut fit: Fit) -> Result<(Sample, Fit)> {
        let height = |fit: &Fit| fit.log_likelihood.unwrap_or(f64::INFINITY);
        let tolerance = if self.is_rough { ROUGH } else { PRECISE };
        'steps: for _ in 0..MOST_STEPS {
            let (extended, at_zero) = with_derivatives(&sample, &fit);
            let Some(linear) = ok_unless_interrupted(self.fit(&extended, at_zero.specification, at_zero.point))? else {
                break;
            };
            if fit.log_likelihood.is_none() || height(&linear) - height(&fit) < tolerance || self.time_limit.ran_out() {
                return Ok((sample, fit));
            }
            for halvings in 0..MOST_HALVINGS {
                let Some(terms) = stepped(&sample, &extended, &linear, 0.5_f64.powi(halvings)) else { continue };
                let moved = sample.clone().with_terms(self.series, terms);
                let trial = ok_unless_interrupted(self.fit(&moved, fit.specification.clone(), linear.point.clone()))?;
                if let Some(trial) = trial.filter(|trial| height(trial) > height(&fit)) {
                    (sample, fit) = (moved, trial);
                    continue 'steps;
                }
            }
            break;
        }
        Ok((sample, Fit { converged: false, ..fit }))
    }

    fn fit(&self, sample: &Sample, specification: Specification, start: Vec<f64>) -> Result<Fit> {
        let budget = self.time_limit.budget;
        if self.is_rough {
            return Fit::near(&sample.filled(specification.arma.orders.period), specification, start, budget);
        }
        let design = specification.design(sample, budget)?;
        specification.ensure_enough_values(sample, &design)?;
        Fit::polished(sample, specification, &design, start, Accuracy::Exact, self.time_limit)
    }
}

/// The `sample` and its `fit` with a column for the derivative by each δ. Their coefficients are 0.
fn with_derivatives(sample: &Sample, fit: &Fit) -> (Sample, Fit) {
    let (mut extended, mut extended_fit) = (sample.clone(), fit.clone());
    let mut done = Vec::new();
    for RegressorTerm { name, shape } in &sample.regressor_terms {
        let Some(denominator) = shape.denominator().filter(|_| !done.contains(&name)) else { continue };
        done.push(name);
        let mut sum = vec![0.0; sample.len()];
        for (index, term) in sample.regressor_terms.iter().enumerate() {
            if term.name == *name && term.shape.denominator().is_some() {
                add_scaled(&mut sum, fit.coefficient_of(Column::Regressor(index)), &sample.regressor_values[index]);
            }
        }
        let divided = Shape::Lag { lag: 0, denominator: denominator.to_vec() }.along(&all_given(sum), sample.start);
        let divided = all_given(divided);
        for lag in 1..=denominator.len() {
            let shape = Shape::Decay { lag };
            let values = shape.along(&divided, sample.start);
            extended_fit.add_column(extended.add_column(RegressorTerm { name: name.clone(), shape }, values));
        }
    }
    (extended, extended_fit)
}

fn all_given(values: Vec<f64>) -> Vec<Option<f64>> {
    values.into_iter().map(Some).collect()
}

/// The `sample`'s terms after this `share` of the step that the `linear` fit of the `extended` sample shows. `None` if
/// a denominator is then unstable.
fn stepped(sample: &Sample, extended: &Sample, linear: &Fit, share: f64) -> Option<Vec<RegressorTerm>> {
    let mut terms = sample.regressor_terms.clone();
    for &Effect { column, coefficient } in &linear.effects {
        let Column::Regressor(index) = column else { continue };
        let RegressorTerm { ref name, shape: Shape::Decay { lag } } = extended.regressor_terms[index] else { continue };
        for term in terms.iter_mut().filter(|term| term.name == *name) {
            if let Shape::Lag { denominator, .. } = &mut term.shape
                && let Some(decay) = denominator.get_mut(lag - 1)
            {
                *decay += share * coefficient;
            }
        }
    }
    let is_stable =
        terms.iter().filter_map(|term| term.shape.denominator()).all(|own| Transfer::of_lag(0, own).is_stable());
    is_stable.then_some(terms)
}
