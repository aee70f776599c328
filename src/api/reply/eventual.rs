//! The eventual forecast function as JSON.

use serde::Serialize;
use utoipa::ToSchema;

use super::number::Finite;
use crate::forecast::Eventual;

/// From lead `valid_from` on, the transformed forecast less its regressors' part is the sum of `terms`.
#[derive(Serialize, ToSchema)]
pub(crate) struct EventualFunction {
    /// The first lead at which the formula holds.
    #[schema(minimum = 1)]
    valid_from: usize,
    /// The slowest to die out come first.
    terms: Vec<EventualTerm>,
    /// The formula in the lead l, for people.
    expression: String,
}

/// l^power · damping^l · (cos·cos(2π·frequency·l) + sin·sin(2π·frequency·l)).
#[derive(Serialize, ToSchema)]
struct EventualTerm {
    /// The power of the lead.
    power: usize,
    /// The factor per step: below 1 the term dies out.
    #[schema(value_type = f64, exclusive_minimum = 0)]
    damping: Finite,
    /// Cycles per step.
    #[schema(value_type = f64, minimum = 0, maximum = 0.5)]
    frequency: Finite,
    /// The cosine's coefficient.
    #[schema(value_type = f64)]
    cos: Finite,
    /// The sine's coefficient.
    #[schema(value_type = f64)]
    sin: Finite,
}

impl From<Eventual> for EventualFunction {
    fn from(eventual: Eventual) -> Self {
        let terms = eventual.terms.iter().map(|term| EventualTerm {
            power: term.power,
            damping: Finite(term.damping),
            frequency: Finite(term.frequency),
            cos: Finite(term.cos),
            sin: Finite(term.sin),
        });
        Self { valid_from: eventual.valid_from, terms: terms.collect(), expression: eventual.to_string() }
    }
}

/// The terms that the eventual forecast function has for any history, which sets only their coefficients.
#[derive(Serialize, ToSchema)]
pub(crate) struct EventualForm {
    /// The first lead at which the formula holds.
    #[schema(minimum = 1)]
    valid_from: usize,
    /// The slowest to die out come first.
    terms: Vec<EventualShape>,
    /// The formula in the lead l, with the coefficients b0, b1, ….
    expression: String,
}

/// l^power · damping^l, times a wave of this frequency.
#[derive(Serialize, ToSchema)]
struct EventualShape {
    /// The power of the lead.
    power: usize,
    /// The factor per step: below 1 the term dies out.
    #[schema(value_type = f64, exclusive_minimum = 0)]
    damping: Finite,
    /// Cycles per step.
    #[schema(value_type = f64, minimum = 0, maximum = 0.5)]
    frequency: Finite,
}

impl From<Eventual> for EventualForm {
    fn from(form: Eventual) -> Self {
        let terms = form.terms.iter().map(|term| EventualShape {
            power: term.power,
            damping: Finite(term.damping),
            frequency: Finite(term.frequency),
        });
        Self { valid_from: form.valid_from, terms: terms.collect(), expression: form.in_letters() }
    }
}
