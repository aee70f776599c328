//! The core's errors as codes, fields and hints.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::{Choice, Code, Problem};
use crate::engine::{History, State};
use crate::error::{Error, Fault, FaultKind};
use crate::text::sentence;

const ESCAPED_IN_A_QUERY: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

impl Problem {
    pub(super) fn missing(field: &str, hint: impl Into<String>) -> Self {
        Error::missing(field, hint).into()
    }

    /// The problem of a `field` that was given together with `other`, which excludes it.
    pub(super) fn conflict(field: &str, other: &str, hint: impl Into<String>) -> Self {
        Error::conflict(field, other, hint).into()
    }

    /// The problem for an `error` from a job on `history`. A given model is checked before the job starts, so an error
    /// about orders must be about `fit`.
    pub(super) fn of_job(error: Error, history: &History) -> Self {
        let error = history.locate(error);
        let timestamp = history.timestamp_of(&error);
        let mut problem = match error {
            Error::SeasonWithoutPeriod => {
                Self::missing("fit.period", "No season was detected. Give its length, such as 12.")
            }
            Error::LagTooHigh { .. } => Self::from(error).at("fit"),
            _ => error.into(),
        };
        if let Some(timestamp) = timestamp {
            problem.detail += &format!(" That step is {timestamp}.");
        }
        problem
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        let refuse = |code, hint: &str| Self::new(code, sentence(&error), hint);
        match &error {
            Error::InvalidTerm { term, allowed, .. } => {
                refuse(Code::InvalidValue, &format!("Make it {allowed}.")).at(format!("model.{term}"))
            }
            Error::SeasonWithoutPeriod => {
                refuse(Code::InvalidValue, "Give the season's length, such as 12 for months.").at("model.period")
            }
            Error::MeanWithDifferencing => {
                refuse(Code::ConflictingFields, "Leave `mean` out. For a trend, give `drift` or `constant`.")
                    .at("model.mean")
            }
            Error::ConstantWithMeanOrDrift => {
                refuse(Code::ConflictingFields, "Give either `constant`, or `mean` and `drift`.").at("model.constant")
            }
            Error::LagTooHigh { .. } => {
                refuse(Code::LimitExceeded, "Lower the orders. A long season can be written as `harmonics`.")
                    .at("model")
            }
            Error::HistoryTooShort { .. } => {
                refuse(Code::HistoryTooShort, "Send more values, or use a model with fewer terms.").at("history")
            }
            Error::StartUndetermined { .. } => {
                refuse(Code::HistoryTooShort, "Send at least one value for every season, or use fewer differences.")
                    .at("history")
            }
            Error::MissingValue { index } => {
                refuse(Code::MissingValues, "Leave out `initialization` and `shocks`, or fill the gap.")
                    .at(format!("history[{index}]"))
            }
            Error::NotInvertible => refuse(
                Code::NotInvertible,
                "Check `ma_sign`. The exact initialization and the ψ weights allow any MA part.",
            )
            .at("model.ma"),
            Error::NotStationary => {
                refuse(Code::InvalidValue, "Use the exact initialization, or write a unit root as `d`.")
                    .at("initialization")
            }
            Error::OutsideTransformDomain { index, .. } => refuse(
                Code::OutsideTransformDomain,
                "Leave out the transform, or send null if the value is really missing.",
            )
            .at(format!("history[{index}]")),
            Error::RegressorAbsent { name } => {
                refuse(Code::MissingField, "Give its values under the same name, for the history and the horizon.")
                    .at(format!("regressors.{name}"))
            }
            Error::RegressorValueMissing { name, .. } => {
                refuse(Code::MissingValues, "A regressor needs a value at each observed step and each forecast step.")
                    .at(format!("regressors.{name}"))
            }
            Error::NothingLeftToUpdate { .. } => refuse(
                Code::InvalidValue,
                "Send more `previous` forecasts than observations, or update from a `state`.",
            )
            .at("observations"),
            Error::InconsistentState => refuse(Code::InvalidState, State::HINT).at("state"),
            Error::Overflow => refuse(
                Code::NumericOverflow,
                "Shorten the horizon, rescale the values, or check the model for explosive AR coefficients.",
            ),
            Error::EstimationFailed { .. } => {
                refuse(Code::EstimationFailed, "Send more values, give lower orders, or let the orders be chosen.")
                    .at("fit")
            }
            Error::Input(fault) => Fault::clone(fault).into(),
            Error::TooMuchWork => {
                Self::new(Code::Overloaded, "No worker is free for this request.", "Try again in a moment.")
            }
            Error::OutOfTime => {
                refuse(Code::DeadlineExceeded, "Ask for less: a shorter history, lower orders or a shorter horizon.")
            }
        }
    }
}

impl From<Fault> for Problem {
    fn from(Fault { kind, field, detail, hint, choices }: Fault) -> Self {
        let code = match kind {
            FaultKind::Malformed => Code::MalformedBody,
            FaultKind::Invalid => Code::InvalidValue,
            FaultKind::Missing => Code::MissingField,
            FaultKind::Conflicting => Code::ConflictingFields,
            FaultKind::OutsideDomain => Code::OutsideTransformDomain,
            FaultKind::NoEstimate => Code::EstimationFailed,
            FaultKind::Gap => Code::MissingValues,
            FaultKind::UnusableState => Code::InvalidState,
            FaultKind::Ambiguous => Code::AmbiguousInput,
            FaultKind::Duplicate => Code::DuplicateTimestamps,
            FaultKind::Irregular => Code::IrregularTimestamps,
            FaultKind::OverLimit => Code::LimitExceeded,
        };
        let hint =
            choices.first().map_or(hint, |first| format!("{field}={}", utf8_percent_encode(first, ESCAPED_IN_A_QUERY)));
        let typed = |text: String| if field == "day_first" { Choice::Flag(text == "true") } else { Choice::Text(text) };
        let mut problem = Self::new(code, detail, hint);
        problem.choices = (kind == FaultKind::Ambiguous).then(|| choices.into_iter().map(typed).collect());
        problem.at(field)
    }
}
