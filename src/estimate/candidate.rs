//! The record of the models that a search tried.

use super::arma::Coordinates;
use super::fit::Specification;
use super::orders::Orders;
use crate::model::Column;

/// A model that a search tried.
pub(crate) struct Candidate {
    pub orders: Orders,
    /// Its other terms in words, such as " with drift".
    pub terms: String,
    pub verdict: Verdict,
    /// Whether it is the model that is reported.
    pub is_chosen: bool,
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
    /// It is the one model of intermittent demand.
    SlowDemand,
    /// It is the model that the series' siblings suggest.
    Borrowed,
    /// Nothing else could be fitted.
    LastResort,
    Rejected(&'static str),
}

impl Verdict {
    pub(super) const TOO_FEW_VALUES: Self = Self::Rejected("there are too few values for its coefficients");
    pub(super) const CANCELLING: Self = Self::Rejected("its factors cancel, so its simpler equal took its place");
    pub(super) const NOT_FINITE: Self = Self::Rejected("its likelihood is not finite");
}

impl Candidate {
    pub(super) fn new(specification: &Specification, verdict: Verdict) -> Self {
        let held = specification.held.iter().map(|effect| effect.column);
        let all = specification.columns.iter().copied().chain(held.clone());
        let mut parts = Vec::new();
        if specification.arma.coordinates == Coordinates::DampedTrend {
            parts.push("a damped trend");
        }
        if specification.columns.contains(&Column::Mean) {
            parts.push("a mean");
        }
        if all.clone().any(Column::is_constant) {
            parts.push("a constant");
        }
        if specification.columns.contains(&Column::Drift) {
            parts.push("drift");
        }
        if held.clone().any(|column| column == Column::Drift) {
            parts.push(if specification.arma.coordinates == Coordinates::Shrunk { "drift" } else { "half drift" });
        }
        if all.clone().any(Column::is_season_effect) {
            parts.push("season effects");
        }
        if all.clone().any(Column::is_wave) {
            parts.push("harmonics");
        }
        let terms = if parts.is_empty() { String::new() } else { format!(" with {}", parts.join(", ")) };
        Self { orders: specification.arma.orders, terms, verdict, is_chosen: false }
    }

    pub(super) fn chosen(specification: &Specification, verdict: Verdict) -> Self {
        Self { is_chosen: true, ..Self::new(specification, verdict) }
    }
}
