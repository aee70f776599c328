//! The table of warning codes.

use serde::Serialize;
use utoipa::ToSchema;

use crate::warning::Warning;

/// A caveat about an answer that was nevertheless given.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = Warning)]
pub(crate) struct WarningRow {
    /// What a program should branch on, such as `noninvertible_ma`. Later releases may add codes.
    code: &'static str,
    /// The caveat in plain words.
    message: String,
}

impl From<&Warning> for WarningRow {
    fn from(warning: &Warning) -> Self {
        let code = match warning {
            Warning::NonstationaryAr => "nonstationary_ar",
            Warning::NoninvertibleMa => "noninvertible_ma",
            Warning::DriftWithoutEffect | Warning::RegressorWithoutEffect(_) | Warning::OptionWithoutEffect(_) => {
                "no_effect"
            }
            Warning::UnboundedLimit => "unbounded_limit",
        };
        Self { code, message: warning.to_string() }
    }
}

pub(crate) fn warning_rows(warnings: &[Warning]) -> Vec<WarningRow> {
    warnings.iter().map(WarningRow::from).collect()
}
