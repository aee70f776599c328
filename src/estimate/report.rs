//! What an estimation found, beyond the model itself.

use super::arma::Coordinates;
use super::candidate::Candidate;
use super::criteria::criterion;
use super::fit::Fit;
use super::ljung_box::LjungBox;
use super::orders::Orders;
use super::plan::{Criterion, Method, Plan};
use super::regressor_term::{RegressorTerm, Shape};
use super::residuals::Residuals;
use super::sample::Sample;
use super::uncertainty::Uncertainty;
use crate::model::{Column, Effect};

pub(crate) struct Report {
    pub orders: Orders,
    pub method: Method,
    pub converged: bool,
    pub observations: usize,
    pub log_likelihood: Option<f64>,
    pub aic: Option<f64>,
    pub aicc: Option<f64>,
    pub bic: Option<f64>,
    pub coefficients: Vec<Coefficient>,
    pub ljung_box: Option<LjungBox>,
    /// Empty unless there was a search.
    pub candidates: Vec<Candidate>,
}

/// An estimated coefficient.
#[derive(Clone, Debug)]
pub struct Coefficient {
    pub(crate) name: String,
    pub(crate) value: f64,
    pub(crate) standard_error: Option<f64>,
    pub(crate) status: Status,
}

impl Coefficient {
    /// Its name, such as `ar1`, `sma1` or `drift`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The estimate. MA coefficients are added, as in R: the factor is 1 + θ₁B + ….
    pub fn value(&self) -> f64 {
        self.value
    }

    /// `None` where the likelihood is flat, and for an estimate that a search shrank or left on a bound.
    pub fn standard_error(&self) -> Option<f64> {
        self.standard_error
    }
}

/// How a coefficient came by its value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Status {
    /// Freely, together with the others.
    Estimated,
    /// The likelihood is highest on a bound, where its curvature says nothing of the error.
    AtBound,
    /// Pulled toward zero on purpose: half of a slope, or a season effect less what chance would explain. Or pulled toward
    /// the usual smoothing of intermittent demand.
    Shrunk,
    /// Estimated beforehand, and then taken as known.
    Held,
}

impl Report {
    pub(super) fn new(
        fit: &Fit,
        sample: &Sample,
        plan: &Plan,
        uncertainty: &Uncertainty,
        residuals: &Residuals,
        candidates: Vec<Candidate>,
    ) -> Self {
        let orders = fit.orders();
        let mut coefficients = arma_coefficients(fit, plan, uncertainty);
        coefficients.extend(mean_coefficients(fit, sample, plan, uncertainty));
        let taken_out = &sample.effects;
        let mut add = |name: String, value: f64, status: Status| {
            coefficients.push(Coefficient { name, value, standard_error: None, status });
        };
        for effect in &fit.all_effects(sample)[fit.effects.len()..] {
            let status = if effect.column.is_wave() { Status::Shrunk } else { Status::Held };
            add(effect.column.name(|_| String::new()), effect.coefficient, status);
        }
        for effect in &taken_out.calendar.dates {
            add(effect.name(), effect.size, Status::Shrunk);
        }
        if let Some(restart) = taken_out.calendar.restart {
            add("restart".to_owned(), restart.size, Status::Shrunk);
        }
        let estimates =
            coefficients.len() + taken_out.outliers.len() + taken_out.profile_degrees_of_freedom.round() as usize;
        let score = |which| criterion(which, fit.log_likelihood?, estimates, fit.observations);
        Self {
            orders,
            method: fit.method,
            converged: fit.converged,
            observations: fit.observations,
            log_likelihood: fit.log_likelihood,
            aic: score(Criterion::Aic),
            aicc: score(Criterion::Aicc),
            bic: score(Criterion::Bic),
            coefficients,
            ljung_box: LjungBox::test(&residuals.standardised, orders.coefficients(), orders.period),
            candidates,
        }
    }
}

fn arma_coefficients(fit: &Fit, plan: &Plan, uncertainty: &Uncertainty) -> Vec<Coefficient> {
    let arma = fit.specification.arma;
    let values = arma.coefficients(&fit.point);
    let at_a_bound = arma.at_a_bound(&fit.point);
    let has_errors = uncertainty.is_identified && fit.log_likelihood.is_some();
    let mut coefficients = Vec::new();
    for (prefix, range) in ["ar", "ma", "sar", "sma"].into_iter().zip(arma.orders.ranges()) {
        for (lag, index) in (1..).zip(range) {
            let value = values[index];
            let error = uncertainty.standard_error(|direction| arma.coefficients(&direction.point)[index] - value);
            let status = match arma.coordinates {
                Coordinates::Shrunk => Status::Shrunk,
                _ if at_a_bound[index] => Status::AtBound,
                _ => Status::Estimated,
            };
            // Given orders keep the Hessian's figure even on the unit circle, as R does.
            let is_meaningful = status == Status::Estimated || plan.order.is_some();
            let standard_error = (has_errors && is_meaningful).then_some(error);
            coefficients.push(Coefficient { name: format!("{prefix}{lag}"), value, standard_error, status });
        }
    }
    coefficients
}

fn mean_coefficients(fit: &Fit, sample: &Sample, plan: &Plan, uncertainty: &Uncertainty) -> Vec<Coefficient> {
    let mut effects = fit.effects.clone();
    effects.sort_by_key(|effect| effect.column.rank());
    let mut coefficients = Vec::new();
    for Effect { column, coefficient } in effects {
        let status = status_of(column, fit, plan);
        let mut value = coefficient;
        let mut error = uncertainty.standard_error(|direction| direction.shift_of(column));
        if column.is_constant() {
            // θ₀ = μ·φ(1)Φ(1), and so shares the AR part's error.
            let theta0 = |point: &[f64], mean: f64| mean * fit.specification.arma.terms(point).ar_at_one();
            value = theta0(&fit.point, coefficient);
            error =
                uncertainty.standard_error(|moved| theta0(&moved.point, coefficient + moved.shift_of(column)) - value);
        }
        if let Column::Regressor(index) = column
            && let RegressorTerm { ref name, shape: Shape::Decay { lag } } = sample.regressor_terms[index]
        {
            // The column's own coefficient only corrects δ.
            let own = sample.regressor_terms.iter().filter(|term| term.name == *name);
            value += own.filter_map(|term| term.shape.denominator()).next().map_or(0.0, |decays| decays[lag - 1]);
        }
        coefficients.push(Coefficient {
            name: column.name(|index| sample.regressor_terms[index].label()),
            value,
            standard_error: (status != Status::Shrunk).then_some(error),
            status,
        });
    }
    coefficients
}

fn status_of(column: Column, fit: &Fit, plan: &Plan) -> Status {
    if !fit.specification.held.iter().any(|effect| effect.column == column) {
        return Status::Estimated;
    }
    // A search shrinks season effects unless they were asked for.
    let is_shrunk = column == Column::Drift || (column.is_season_effect() && plan.season_effects != Some(true));
    if is_shrunk { Status::Shrunk } else { Status::Held }
}
