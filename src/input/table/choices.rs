//! The options that say how a table is to be read.

use crate::calendar::Frequency;
use crate::input::number::Decimal;

/// What the caller has said about a table.
#[derive(Default)]
pub(crate) struct Choices<'a> {
    pub sheet: Option<&'a str>,
    pub series_ids: &'a [String],
    pub time_column: Option<&'a str>,
    pub value_column: Option<&'a str>,
    pub series_columns: &'a [String],
    /// The keys that totals are grouped by. A column of such a name is a key even if nothing else suggests it.
    pub keys_of_totals: &'a [&'a str],
    pub regressor_columns: &'a [String],
    /// The regressors that a model needs. A column is taken if it has such a name, or is the `column` of a name
    /// `column=word`.
    pub wanted_regressors: &'a [&'a str],
    pub has_several_series: bool,
    pub most_series: usize,
    /// Whether rows of one time are to be combined.
    pub aggregates: bool,
    /// Whether the rows are added up, and the caller has said that a step without a row is 0. Every series then runs to
    /// the end of the table.
    pub sums_with_zeros: bool,
    /// Whether the rows are to be counted, so that no column of values is needed.
    pub counts_rows: bool,
    pub day_first: Option<bool>,
    pub decimal: Option<Decimal>,
    pub frequency: Option<Frequency>,
}
