//! The eventual forecast function as JSON.

use serde::Serialize;
use utoipa::ToSchema;

use super::number::Finite;
use crate::forecast::Eventual;

/// The eventual forecast function, a formula for the forecast at any lead l from `valid_from` on. The sum of its
/// `terms` is the forecast on the transformed scale, without the effects of regressors.
#[derive(Serialize, ToSchema)]
pub(crate) struct EventualFunction {
    /// The first lead at which the formula holds.
    #[schema(minimum = 1)]
    valid_from: usize,
    /// The terms of the formula. Those that die out most slowly come first.
    terms: Vec<EventualTerm>,
    /// The formula as text in terms of the lead l, for people to read.
    expression: String,
}

/// One term of the formula: l^power · damping^l · (cos·cos(2π·frequency·l) + sin·sin(2π·frequency·l)), where l is the
/// lead.
#[derive(Serialize, ToSchema)]
struct EventualTerm {
    /// The power to which the lead l is raised. For example, 1 gives a straight line.
    power: usize,
    /// The factor by which the term changes at each step. If it is below 1, the term dies out.
    #[schema(value_type = f64, exclusive_minimum = 0)]
    damping: Finite,
    /// The frequency of the wave, in cycles per step. It is 0 for a term that does not oscillate.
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

/// The form of the model's eventual forecast function. Its terms are the same for any history, and only their
/// coefficients depend on the data.
#[derive(Serialize, ToSchema)]
pub(crate) struct EventualForm {
    /// The first lead at which the formula holds.
    #[schema(minimum = 1)]
    valid_from: usize,
    /// The terms of the formula. Those that die out most slowly come first.
    terms: Vec<EventualShape>,
    /// The formula as text in terms of the lead l, with b0, b1, … for the coefficients.
    expression: String,
}

/// The form of one term: l^power · damping^l, times a wave of this frequency, where l is the lead.
#[derive(Serialize, ToSchema)]
struct EventualShape {
    /// The power to which the lead l is raised. For example, 1 gives a straight line.
    power: usize,
    /// The factor by which the term changes at each step. If it is below 1, the term dies out.
    #[schema(value_type = f64, exclusive_minimum = 0)]
    damping: Finite,
    /// The frequency of the wave, in cycles per step. It is 0 for a term that does not oscillate.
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
        Self { valid_from: form.valid_from, terms: terms.collect(), expression: form.with_symbolic_coefficients() }
    }
}
