//! The fields that say how a reply is written.

use serde::Deserialize;
use utoipa::ToSchema;

use crate::api::reply::{Layout, List};
use crate::api::{Problem, Result};
use crate::engine::ForecastOptions;
use crate::engine::json::Whole;

/// Seventeen digits are enough to tell any two 64-bit numbers apart.
const MOST_DIGITS: usize = 17;

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct DigitsField {
    /// The number of significant digits to round the reply's numbers to. `model` and `state` are never rounded.
    /// Default: all digits, or about four with `format=table`.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 17)]
    digits: Option<Whole>,
}

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct RowsField {
    /// Which list of the reply to write with `format=csv` or `format=table`, such as `cumulative`, `period_totals`,
    /// `fitted` or `effects`. You need not also name it in `include`. Default: `forecast`.
    rows: Option<ListName>,
}

/// The name of one of the reply's lists of rows.
#[derive(Clone, Copy, Deserialize, PartialEq, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = List)]
enum ListName {
    Forecast,
    Cumulative,
    PeriodTotals,
    Fitted,
    Components,
    Effects,
    Anomalies,
}

impl DigitsField {
    pub fn read(self) -> Result<Option<usize>> {
        match self.digits.map(Whole::get) {
            Some(digits) if !(1..=MOST_DIGITS).contains(&digits) => {
                let detail = format!("`digits` must be from 1 to {MOST_DIGITS}, but got {digits}.");
                Err(Problem::invalid("digits", detail, "Use 3 or 4 for numbers that people will read."))
            }
            digits => Ok(digits),
        }
    }
}

impl RowsField {
    /// Whether `rows` names a list that is otherwise requested through `include`.
    pub fn includes_a_list(&self) -> bool {
        self.rows.is_some_and(|list| !matches!(list, ListName::Forecast | ListName::PeriodTotals))
    }

    /// The layout with these `digits`. The list that it picks is included in the `options`.
    pub fn read(self, digits: DigitsField, options: &mut ForecastOptions) -> Result<Layout> {
        let list = self.rows.map(|name| match name {
            ListName::Forecast => List::Forecast,
            ListName::Cumulative => List::Cumulative,
            ListName::PeriodTotals => List::PeriodTotals,
            ListName::Fitted => List::Fitted,
            ListName::Components => List::Components,
            ListName::Effects => List::Effects,
            ListName::Anomalies => List::Anomalies,
        });
        if list == Some(List::PeriodTotals) && options.periods.is_empty() {
            return Err(Problem::missing("period_totals", "Say which periods to add up, such as P3M for quarters."));
        }
        options.include.cumulative |= list == Some(List::Cumulative);
        options.include.fitted |= list == Some(List::Fitted);
        options.include.components |= list == Some(List::Components);
        options.include.effects |= list == Some(List::Effects);
        options.include.anomalies |= list == Some(List::Anomalies);
        Ok(Layout { list, digits: digits.read()? })
    }
}
