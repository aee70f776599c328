//! The table of warning codes.

use serde::Serialize;
use utoipa::ToSchema;

use crate::warning::Warning;

/// Something that you should know about an answer, though the request succeeded.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = Warning)]
pub(crate) struct WarningRow {
    /// The kind of warning, such as `noninvertible_ma`. Programs should test this, since messages may change. Later
    /// releases may add codes.
    pub code: &'static str,
    /// The warning in words, for people to read.
    pub message: String,
}

impl From<&Warning> for WarningRow {
    fn from(warning: &Warning) -> Self {
        Self { code: code(warning), message: warning.to_string() }
    }
}

fn code(warning: &Warning) -> &'static str {
    match warning {
        Warning::NonstationaryAr => "nonstationary_ar",
        Warning::NoninvertibleMa => "noninvertible_ma",
        Warning::DriftWithoutEffect | Warning::RegressorWithoutEffect(_) | Warning::OptionWithoutEffect(_) => {
            "no_effect"
        }
        Warning::AnchorWithoutEffect | Warning::DatesWithoutEffect(_) => "no_effect",
        Warning::GapsFilled { .. } | Warning::GapsCountedAsZero { .. } => "gaps_filled",
        Warning::RowsIgnored { .. } | Warning::ClosedRows { .. } | Warning::SpacingChanged { .. } => "rows_ignored",
        Warning::ColumnsIgnored(_) => "columns_ignored",
        Warning::HolidaysUnknown { .. } => "holidays_unknown",
        Warning::NumbersAssumed { .. }
        | Warning::CellsAssumed { .. }
        | Warning::MonthsAssumed
        | Warning::SingleLine(_)
        | Warning::DayOfMonthAssumed(_) => "format_assumed",
        Warning::TimesUnread { .. } => "times_ignored",
        Warning::PartialStep(_) | Warning::PartialStepLeftOut(_) => "partial_step",
        Warning::RegressorGaps { .. } => "regressor_gaps",
        Warning::UnseenWord { .. } => "unseen_word",
        Warning::UnboundedLimit => "unbounded_limit",
        Warning::EventualOfTransformedBlend => "approximate_eventual",
        Warning::PerfectFit | Warning::NothingVaries => "perfect_fit",
        Warning::FewValues(_) | Warning::FewSeasons { .. } => "short_history",
        Warning::MostlyZeros { .. } => "mostly_zeros",
        Warning::LeadingGaps(_) => "leading_gaps",
        Warning::RecentValuesOnly(_) => "recent_values_only",
        Warning::DroppedRegressor(_) | Warning::UselessRegressor(_) => "dropped_regressor",
        Warning::RegressorForecast(_) => "regressor_forecast",
        Warning::NotConverged => "not_converged",
        Warning::TooManyParameters => "too_many_parameters",
        Warning::ArNearUnitRoot | Warning::MaNearUnitRoot => "near_unit_root",
        Warning::UnusualValue { .. }
        | Warning::Outliers(_)
        | Warning::RecentSurprise { .. }
        | Warning::Launched(_)
        | Warning::Ended(_)
        | Warning::WildValue { .. }
        | Warning::NotZero { .. }
        | Warning::SurprisingUpdate { .. } => "unusual_value",
        Warning::ModelOutdated(_) => "model_outdated",
        Warning::OutsideBounds { .. } | Warning::NotWhole { .. } | Warning::OutsideTransform { .. } => "outside_bounds",
        Warning::ResidualAutocorrelation { .. } => "residual_autocorrelation",
        Warning::FlatForecast => "flat_forecast",
        Warning::LongHorizon { .. } => "long_horizon",
        Warning::ListLeftOut(_) => "list_left_out",
        Warning::NoPeriodEnds(_) | Warning::PeriodBeganEarlier { .. } | Warning::PeriodHasGaps { .. } => {
            "incomplete_period"
        }
        Warning::Borrowed(_) => "borrowed",
        Warning::NothingBorrowed => "no_effect",
        Warning::SeriesEnded { .. } => "series_ended",
        Warning::SeriesBehind { .. } | Warning::PartsHaveGaps(_) => "gaps_filled",
        Warning::TotalLacksParts { .. } => "incomplete_total",
        Warning::TotalAmongParts(_) => "total_among_series",
        Warning::Revised { .. } => "revised",
        Warning::FewJudged(_) => "short_history",
        Warning::TimeLimit => "time_limit",
        Warning::WindowsBeforeHistory(_) | Warning::WindowFailed { .. } => "window_failed",
        Warning::InWindow(_, warning) => code(warning),
    }
}

pub(crate) fn warning_rows(warnings: &[Warning]) -> Vec<WarningRow> {
    warnings.iter().map(WarningRow::from).collect()
}
