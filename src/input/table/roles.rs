//! Which columns hold the times, the values, the regressors and the series' names.

use super::choices::Choices;
use super::column::Kind;
use super::free_columns::FreeColumns;
use super::layout::Table;
use super::time_detection::{find_time_columns, times_unread};
use super::time_parts::{TimePart, Unit};
use super::value_detection::{RequestedSeries, find_value_columns};
use crate::budget::Budget;
use crate::error::{FaultKind, Result};
use crate::warning::Warning;

const SERIES_NAMES: &str = "unique_id id series series_id item_id key name";

/// The columns of each role, by index.
pub(super) struct Roles {
    /// The columns of the time. There are several if a timestamp is spread over columns.
    pub time: Vec<TimePart>,
    /// The columns of values. There are several only in a batch with one column for each series, and none only if rows
    /// are counted.
    pub values: Vec<usize>,
    pub regressors: Vec<usize>,
    /// The columns that are known to have the series' names.
    pub series: Vec<usize>,
    /// The other columns, which may tell series apart too.
    pub keys: Vec<usize>,
    /// The columns that totals are grouped by.
    pub of_totals: Vec<usize>,
    /// The names or key cells that select the requested series.
    pub series_ids: Vec<String>,
}

impl Roles {
    /// Assigns the roles. The columns that the caller has named come first, and the other roles are found among those
    /// left.
    pub fn assign(table: &Table, choices: &Choices, warnings: &mut Vec<Warning>, budget: &Budget) -> Result<Self> {
        let mut free = FreeColumns::all_of(table);
        let chosen_time = free.take_if_given("time_column", choices.time_column)?;
        let RequestedSeries { value_column, series_ids } = RequestedSeries::take(&mut free, choices, budget)?;
        let mut series = Vec::new();
        for name in choices.series_columns {
            series.push(free.take("series_column", name)?);
        }
        let mut of_totals: Vec<usize> =
            choices.keys_of_totals.iter().flat_map(|name| free.named_in_any_case(name)).collect();
        of_totals.sort_unstable();
        of_totals.dedup();
        // Where rows are combined, repeated times cannot show which columns are keys.
        if series.is_empty() && choices.aggregates && table.grid.hints().key_count == 0 {
            series.clone_from(&of_totals);
            free.remove(&series);
        }
        let mut regressors = Vec::new();
        for name in choices.regressor_columns {
            regressors.push(free.take("regressor_columns", name)?);
        }
        regressors.extend(free.take_all_wanted(choices.wanted_regressors));
        let mut keys = free.all().to_vec();
        free.remove_keys();
        // A key of the totals that is written in digits, such as a store's number, must not be taken for a column of
        // values.
        let mut codes = of_totals.clone();
        codes.retain(|&column| table.columns[column].kind == Kind::Number);
        free.remove(&codes);

        let time = match chosen_time {
            Some(column) => vec![TimePart { column, unit: Unit::Whole }],
            None => find_time_columns(&free, value_column.is_some() || choices.counts_rows, choices.aggregates)?,
        };
        free.remove(&time.iter().map(|part| part.column).collect::<Vec<_>>());

        let hints = table.grid.hints();
        if hints.has_series_names {
            series.extend(series.is_empty().then_some(0));
        } else if choices.has_several_series && series.is_empty() && hints.key_count == 0 {
            series.extend(find_series_column(&free, time.is_empty() || choices.aggregates)?);
            free.remove(&series);
        }

        let values = match value_column {
            Some(column) => vec![column],
            None if choices.counts_rows && time.is_empty() => {
                let hint = "Add a column of dates, or name it with `time_column`.";
                return Err(FaultKind::Missing.at(
                    "time_column",
                    "Rows can be counted only if they have times, and no column of times was found.",
                    hint,
                ));
            }
            None if choices.counts_rows => Vec::new(),
            None => find_value_columns(&free, choices.has_several_series && series.is_empty())?,
        };
        free.remove(&values);
        if time.is_empty() {
            warnings.extend(times_unread(&free));
        }
        keys.retain(|column| *column < hints.key_count || free.all().contains(column) || codes.contains(column));
        Ok(Self { time, values, regressors, series, keys, of_totals, series_ids })
    }
}

/// Finds the column of series' names: by its heading, or else as the only column of text. If there are several,
/// repeated times show later which ones matter. Where they cannot (`must_be_obvious`), the user is asked.
fn find_series_column(free: &FreeColumns, must_be_obvious: bool) -> Result<Option<usize>> {
    let table = free.table;
    let mut candidates = free.named(SERIES_NAMES);
    if candidates.is_empty() {
        candidates = free.of_kind(Kind::Text);
        // A column that is mostly empty has remarks.
        let is_mostly_filled = |column| 2 * table.sample_cells(column).len() > table.sample_size();
        candidates.retain(|&column| {
            !table.has_quantities(column) && !table.has_durations(column) && is_mostly_filled(column)
        });
    }
    match free.obvious_among(&candidates, "unique_id") {
        None if must_be_obvious && !candidates.is_empty() => {
            Err(free.ambiguous("series_column", "series' names", &candidates))
        }
        column => Ok(column),
    }
}
