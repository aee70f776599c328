//! What an estimation found, beyond the model itself.

use super::arma::Coordinates;
use super::candidate::Candidate;
use super::fit::Fit;
use super::ljung_box::LjungBox;
use super::orders::Orders;
use super::plan::{Criterion, Method};
use super::residuals::Residuals;
use super::sample::Sample;
use super::uncertainty::Uncertainty;
use crate::model::Effect;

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

pub(crate) struct Coefficient {
    pub name: String,
    pub value: f64,
    pub standard_error: Option<f64>,
}

impl Report {
    pub(super) fn new(
        fit: &Fit,
        sample: &Sample,
        uncertainty: &Uncertainty,
        residuals: &Residuals,
        candidates: Vec<Candidate>,
    ) -> Self {
        let orders = fit.orders();
        let mut coefficients = arma_coefficients(fit, uncertainty);
        coefficients.extend(mean_coefficients(fit, sample, uncertainty));
        Self {
            orders,
            method: if fit.shape.arma.coordinates == Coordinates::Plain {
                Method::ConditionalLeastSquares
            } else {
                Method::MaximumLikelihood
            },
            converged: fit.converged,
            observations: fit.observations,
            log_likelihood: fit.log_likelihood,
            aic: fit.criterion(Criterion::Aic),
            aicc: fit.criterion(Criterion::Aicc),
            bic: fit.criterion(Criterion::Bic),
            coefficients,
            ljung_box: LjungBox::test(&residuals.standardised, orders.coefficients(), orders.period),
            candidates,
        }
    }
}

fn arma_coefficients(fit: &Fit, uncertainty: &Uncertainty) -> Vec<Coefficient> {
    let arma = fit.shape.arma;
    let values = arma.coefficients(&fit.point);
    let has_errors = uncertainty.is_identified && fit.log_likelihood.is_some();
    let mut coefficients = Vec::new();
    for (prefix, range) in ["ar", "ma", "sar", "sma"].into_iter().zip(arma.orders.ranges()) {
        for (lag, index) in (1..).zip(range) {
            let value = values[index];
            let error = uncertainty.standard_error(|direction| arma.coefficients(&direction.point)[index] - value);
            let standard_error = if has_errors { Some(error) } else { None };
            coefficients.push(Coefficient { name: format!("{prefix}{lag}"), value, standard_error });
        }
    }
    coefficients
}

fn mean_coefficients(fit: &Fit, sample: &Sample, uncertainty: &Uncertainty) -> Vec<Coefficient> {
    let mut effects = fit.effects.clone();
    effects.sort_by_key(|effect| effect.column.rank());
    let mut coefficients = Vec::new();
    for Effect { column, coefficient } in effects {
        coefficients.push(Coefficient {
            name: column.name(&sample.regressor_names),
            value: coefficient,
            standard_error: Some(uncertainty.standard_error(|direction| direction.shift_of(column))),
        });
    }
    coefficients
}
