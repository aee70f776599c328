//! What is wrong with some input, and what was noticed in it.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FaultKind {
    Malformed,
    Invalid,
    Missing,
    Ambiguous,
    Duplicate,
    Irregular,
    TooLong,
}

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub kind: FaultKind,
    /// The option that settles it; or `history` or `timestamps`, where the fault is in the data.
    pub field: &'static str,
    pub detail: String,
    pub hint: String,
}

impl FaultKind {
    pub(super) fn at(self, field: &'static str, detail: impl Into<String>, hint: impl Into<String>) -> Fault {
        Fault { kind: self, field, detail: detail.into(), hint: hint.into() }
    }
}

/// Something that was done to the data in order to read it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Note {
    #[error("{count} steps are skipped, the first of them {first}. They count as missing values, not as zeros.")]
    GapsFilled { count: usize, first: String },
    #[error("Rows that are not observations were left out, {count} in all: {examples}.")]
    RowsIgnored { count: usize, examples: String },
    #[error("In column {column}, {example} was read as {reading}. If that is wrong, set `decimal`.")]
    NumbersAssumed { column: String, example: String, reading: f64 },
    #[error("The rows cover only a part of the step {0}, so its sum is too low. Leave those rows out.")]
    PartialStep(String),
}

/// Users' text in quotation marks, cut to a length that suits a message.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}
