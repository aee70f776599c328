//! What an estimation found, beyond the model itself.

use super::arma::{Coordinates, Orders};
use super::fit::{Fit, Shape};
use super::plan::{Criterion, Method};
use super::residuals::{LjungBox, Residuals};
use super::sample::{Column, Sample};
use super::uncertainty::{Direction, Uncertainty};
use crate::model::rounded;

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

/// A model that a search tried.
pub(crate) struct Candidate {
    pub orders: Orders,
    /// Its other terms in words, such as " with drift".
    pub terms: String,
    pub verdict: Verdict,
}

#[derive(Clone, Copy)]
pub(crate) enum Verdict {
    /// The criterion, which compares only with those of the same differencing.
    Scored(f64),
    /// In the final round: the criterion over the values that all finalists predict, and the weight that it earned.
    Finalist {
        score: f64,
        weight: f64,
    },
    /// It leaves nothing unexplained, so nothing else was tried.
    Perfect,
    /// Nothing else could be fitted.
    LastResort,
    Rejected(&'static str),
}

impl Verdict {
    pub(super) const TOO_FEW_VALUES: Self = Self::Rejected("there are too few values for its coefficients");
    pub(super) const NOT_FINITE: Self = Self::Rejected("its likelihood is not finite");
}

impl Candidate {
    pub(super) fn new(shape: &Shape, verdict: Verdict) -> Self {
        let columns = || shape.columns.iter().chain(shape.held.iter().map(|(column, _)| column));
        let parts = [
            (shape.arma.coordinates == Coordinates::DampedTrend, "a damped trend"),
            (shape.columns.contains(&Column::Mean), "a mean"),
            (shape.columns.contains(&Column::Drift), "drift"),
            (shape.held.iter().any(|(column, _)| *column == Column::Drift), "half drift"),
            (columns().any(|column| matches!(column, Column::Season { .. })), "season effects"),
            (columns().any(|column| matches!(column, Column::Wave { .. })), "harmonics"),
        ];
        let parts: Vec<&str> = parts.into_iter().filter_map(|(applies, words)| applies.then_some(words)).collect();
        let terms = if parts.is_empty() { String::new() } else { format!(" with {}", parts.join(", ")) };
        Self { orders: shape.arma.orders, terms, verdict }
    }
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
            coefficients: arma_coefficients(fit, uncertainty).chain(effects(fit, sample, uncertainty)).collect(),
            ljung_box: residuals.ljung_box(orders.coefficients(), orders.period),
            candidates,
        }
    }
}

fn arma_coefficients(fit: &Fit, uncertainty: &Uncertainty) -> impl Iterator<Item = Coefficient> {
    let arma = fit.shape.arma;
    let factors = ["ar", "ma", "sar", "sma"].into_iter().zip(arma.orders.ranges());
    let names = factors.flat_map(|(prefix, range)| (1..=range.len()).map(move |lag| format!("{prefix}{lag}")));
    names.zip(arma.coefficients(&fit.point)).enumerate().map(move |(index, (name, value))| {
        let error = uncertainty.standard_error(|direction| arma.coefficients(&direction.point)[index] - value);
        let is_defined = uncertainty.is_identified && fit.log_likelihood.is_some();
        Coefficient { name, value, standard_error: is_defined.then_some(error) }
    })
}

fn effects(fit: &Fit, sample: &Sample, uncertainty: &Uncertainty) -> impl Iterator<Item = Coefficient> {
    let mut effects = fit.effects.clone();
    effects.sort_by_key(|(column, _)| column.rank());
    effects.into_iter().map(|(column, value)| {
        let shift =
            |direction: &Direction| direction.shifts.iter().find(|(own, _)| *own == column).map_or(0.0, |s| s.1);
        let name = match column {
            Column::Mean => "mean".to_owned(),
            Column::Drift => "drift".to_owned(),
            Column::Season { index, .. } => format!("season{}", index + 1),
            Column::Wave { period, is_sine } => format!("{}({})", if is_sine { "sin" } else { "cos" }, rounded(period)),
            Column::Regressor(index) => sample.regressors[index].0.clone(),
        };
        Coefficient { name, value, standard_error: Some(uncertainty.standard_error(shift)) }
    })
}
