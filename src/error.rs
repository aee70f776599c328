//! The errors of the forecasting core.

use crate::text::counted;

pub(crate) type Result<T> = std::result::Result<T, Error>;

const MOST_CHOICES: usize = 1000;

/// A reason that the core could not answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message documents it")]
pub enum Error {
    #[error("`{term}` is {given:?}, but must be {allowed}")]
    InvalidTerm { term: String, given: f64, allowed: &'static str },
    #[error("seasonal terms need a `period` of at least 2")]
    SeasonWithoutPeriod,
    #[error("differencing removes a `mean`, so it would have no effect")]
    MeanWithDifferencing,
    #[error("`constant` sets the level or the slope by itself, so it cannot be combined with `mean` or `drift`")]
    ConstantWithMeanOrDrift,
    #[error("the model reaches back {lag} steps, differencing included, but at most {limit} are allowed")]
    LagTooHigh { lag: usize, limit: usize },
    #[error(
        "the history needs at least {}, but has {given}",
        counted(*needed, "observed value")
    )]
    HistoryTooShort { given: usize, needed: usize },
    #[error(
        "the history has too many gaps to determine {unknown} of the model's start values, as happens when one \
         season is never observed"
    )]
    StartUndetermined { unknown: usize },
    #[error("the value at index {index} is missing, and only the exact initialization allows gaps")]
    MissingValue { index: usize },
    #[error("the MA part has a root on or inside the unit circle, so past shocks cannot be recovered from the values")]
    NotInvertible,
    #[error("the AR part has a root on or inside the unit circle, so this initialization has no mean to start from")]
    NotStationary,
    #[error("{value:?} cannot be transformed: the values must be {allowed}")]
    OutsideTransformDomain { index: usize, value: f64, allowed: &'static str },
    #[error("the model has a coefficient for the regressor {name:?}, but no values were given for it")]
    RegressorAbsent { name: String },
    #[error("the regressor {name:?} has no value at t = {t}")]
    RegressorValueMissing { name: String, t: i64 },
    #[error(
        "each observation uses up one previous forecast, so {} cannot be updated with {}",
        counted(*previous, "forecast"),
        counted(*observations, "observation")
    )]
    NothingLeftToUpdate { observations: usize, previous: usize },
    #[error("the filter that is stored in the state does not match its model")]
    InconsistentState,
    #[error("a result is too large for a 64-bit number")]
    Overflow,
    #[error("the work was stopped before it was finished")]
    OutOfTime,
    #[error("the request needs more computation than was allowed")]
    TooMuchWork,
    #[error("the model cannot be estimated: {reason}")]
    EstimationFailed { reason: &'static str },
    #[error(transparent)]
    Input(Box<Fault>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FaultKind {
    Malformed,
    Invalid,
    Missing,
    Conflicting,
    Ambiguous,
    Duplicate,
    Irregular,
    Gap,
    OutsideDomain,
    NoEstimate,
    OverLimit,
    UnusableState,
}

/// A fault in the input. Its `Display` says what is wrong, and what to do about it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{detail} {hint}")]
#[non_exhaustive]
pub struct Fault {
    pub(crate) kind: FaultKind,
    /// The option that would correct the fault. It is `history` or `timestamps` if the fault is in the data.
    pub(crate) field: String,
    pub(crate) detail: String,
    pub(crate) hint: String,
    /// For ambiguous input, the values that `field` could take, likeliest first.
    pub(crate) choices: Vec<String>,
}

impl FaultKind {
    pub fn at(self, field: impl Into<String>, detail: impl Into<String>, hint: impl Into<String>) -> Error {
        let (field, detail, hint) = (field.into(), detail.into(), hint.into());
        Error::Input(Box::new(Fault { kind: self, field, detail, hint, choices: Vec::new() }))
    }
}

impl Error {
    pub(crate) fn missing(field: &str, hint: impl Into<String>) -> Self {
        FaultKind::Missing.at(field, format!("`{field}` is required."), hint)
    }

    /// The error for a `field` that was given together with `other`, which excludes it.
    pub(crate) fn conflict(field: &str, other: &str, hint: impl Into<String>) -> Self {
        FaultKind::Conflicting.at(field, format!("`{field}` cannot be given together with `{other}`."), hint)
    }

    /// The error for ambiguous input, which the caller resolves by setting `field` to one of the `choices`.
    pub(crate) fn question(field: &str, detail: String, choices: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let choices = choices.into_iter().take(MOST_CHOICES).map(Into::into).collect();
        let hint = format!("Set `{field}`.");
        Self::Input(Box::new(Fault { kind: FaultKind::Ambiguous, field: field.to_owned(), detail, hint, choices }))
    }

    /// Whether the input or the work is over a limit. Reading the input in another way would not help then.
    pub(crate) fn is_over_a_limit(&self) -> bool {
        self.is_interruption() || matches!(self, Self::Input(fault) if fault.kind == FaultKind::OverLimit)
    }

    /// This error with its index adjusted for a series that has `steps` more values at its start.
    pub(crate) fn counted_from(mut self, steps: usize) -> Self {
        if let Self::MissingValue { index } | Self::OutsideTransformDomain { index, .. } = &mut self {
            *index += steps;
        }
        self
    }

    /// This error with its index adjusted for a series that has `steps` fewer values at its start.
    pub(crate) fn counted_before(mut self, steps: usize) -> Self {
        if let Self::MissingValue { index } | Self::OutsideTransformDomain { index, .. } = &mut self {
            *index = index.saturating_sub(steps);
        }
        self
    }

    /// Whether the time or the work budget ran out, which is no fault of the model that was being tried.
    pub(crate) fn is_interruption(&self) -> bool {
        matches!(self, Self::OutOfTime | Self::TooMuchWork)
    }
}

/// Refuses infinities and NaN, which here only ever come from an overflow.
pub(crate) fn ensure_finite(values: &[f64]) -> Result<()> {
    if values.iter().all(|value| value.is_finite()) { Ok(()) } else { Err(Error::Overflow) }
}

/// Turns the failure of an optional attempt into `None`. An exhausted budget is still an error.
pub(crate) fn ok_unless_interrupted<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.is_interruption() => Err(error),
        outcome => Ok(outcome.ok()),
    }
}
