//! Reads a column of numbers, in which every cell must use the same decimal mark and the same scale.

use std::collections::HashMap;

use super::decimal_mark::DecimalMark;
use super::layout::Table;
use super::missing_codes::{NumericCodes, is_known_code, is_only_words, is_short_word, remove_numeric_codes};
use super::units::{Conversion, convert};
use crate::budget::Budget;
use crate::calendar::Moment;
use crate::error::{Error, FaultKind, Result};
use crate::input::duration::seconds_in;
use crate::input::grid::WORK_PER_CELL;
use crate::input::number::{Decimal, is_missing};
use crate::input::quantity::Quantity;
use crate::text::quoted;
use crate::warning::Warning;

#[derive(Clone, Copy)]
pub(super) struct NumberColumn {
    pub index: usize,
    pub mark: DecimalMark,
}

pub(super) struct Numbers {
    /// The value in each row, or `None` if it is missing.
    pub values: Vec<Option<f64>>,
    pub unit: Option<String>,
    pub warnings: Vec<Warning>,
}

/// A column's cells, each read by itself. The lists of indices are those of the cells that needed a guess.
#[derive(Default)]
struct Cells<'a> {
    values: Vec<Option<f64>>,
    suffixes: Vec<&'a str>,
    /// Currencies and percent signs.
    signs: Vec<&'a str>,
    codes: Vec<usize>,
    upper_limits: Vec<usize>,
    marked: Vec<usize>,
    durations: Vec<usize>,
}

impl NumberColumn {
    /// The decimal mark to read with. If no cell has one, either will do.
    fn decimal(self) -> Decimal {
        self.mark.decimal.unwrap_or(Decimal::Point)
    }

    /// 1 in each of the `rows` whose cell is not empty, whatever it holds.
    pub fn presence(self, table: &Table, rows: &[usize]) -> Numbers {
        let values = rows.iter().map(|&row| (!is_missing(table.grid.cell(row, self.index))).then_some(1.0)).collect();
        Numbers { values, unit: None, warnings: Vec::new() }
    }

    /// The value in each of the `rows`, whose `times` may be known.
    pub fn read(self, table: &Table, rows: &[usize], times: Option<&[Moment]>, budget: &Budget) -> Result<Numbers> {
        let Cells { mut values, suffixes, signs, codes, upper_limits, marked, durations } =
            self.read_cells(table, rows, budget)?;
        let cell = |place: usize| table.grid.cell(rows[place], self.index);
        let last_value = values.iter().rposition(Option::is_some);
        let mut counts: HashMap<&str, usize> = HashMap::new();
        for &place in &codes {
            *counts.entry(cell(place)).or_default() += 1;
        }
        for &place in &codes {
            let is_short_and_last = is_short_word(cell(place)) && last_value.is_some_and(|last| place > last);
            let is_repeated = last_value.is_some() && counts[cell(place)] > 1;
            if !(is_known_code(cell(place)) || is_short_and_last || is_repeated) {
                return Err(self.not_a_number(table, rows[place]));
            }
        }
        let mut readings = Vec::new();
        let mut note = |places: &[usize], reading: &str| {
            readings.extend(
                places.first().map(|&first| format!("{} {reading}", first_of(&quoted(cell(first)), places.len()))),
            );
        };
        note(&codes, "counted as missing");
        note(&upper_limits, "counted as half the limit that follows the < sign");
        note(&marked, "counted as a plain number, without the mark beside it");
        note(&durations, "counted as a duration, in seconds");
        readings.extend(remove_numeric_codes(&mut values).map(reading_of_codes));
        let sized = (0..values.len()).filter(|&place| values[place].is_some_and(|value| value != 0.0));
        let latest = sized.max_by_key(|&place| times.map_or(0, |times| times[place].instant())).unwrap_or(0);
        let Conversion { reading, unit } =
            convert(&mut values, &suffixes, latest).map_err(|place| self.other_unit(table, rows[place]))?;
        let reading = reading.filter(|_| durations.is_empty());
        if let Some(place) = values.iter().position(|value| value.is_some_and(f64::is_infinite)) {
            return Err(self.not_a_number(table, rows[place]));
        }
        let column = quoted(&table.title(self.index));
        let warning = |reading| Warning::CellsAssumed { column: column.clone(), reading };
        let unit = unit.or(signs.iter().find(|sign| !sign.is_empty()).map(|&sign| sign.to_owned()));
        Ok(Numbers { values, unit, warnings: readings.into_iter().chain(reading).map(warning).collect() })
    }

    fn read_cells<'a>(self, table: &'a Table, rows: &[usize], budget: &Budget) -> Result<Cells<'a>> {
        let mut cells = Cells::default();
        for (place, &row) in rows.iter().enumerate() {
            budget.spend(WORK_PER_CELL)?;
            let cell = table.grid.cell(row, self.index);
            if is_missing(cell) || is_only_words(cell) || is_known_code(cell) {
                cells.codes.extend((!is_missing(cell)).then_some(place));
                cells.values.push(None);
                cells.suffixes.push("");
                continue;
            }
            if let Some(seconds) = seconds_in(cell) {
                cells.durations.push(place);
                cells.values.push(Some(seconds));
                cells.suffixes.push("s");
                continue;
            }
            let quantity = Quantity::of(cell).ok_or_else(|| self.not_a_number(table, row))?;
            let mut value = quantity.number.value(self.decimal()).ok_or_else(|| self.not_a_number(table, row))?;
            // Zero is the same in every unit.
            if value != 0.0 && !cells.signs.contains(&quantity.number.unit) {
                cells.signs.push(quantity.number.unit);
                if !are_on_one_scale(&cells.signs) {
                    return Err(self.other_unit(table, row));
                }
            }
            if quantity.is_upper_limit && value > 0.0 {
                cells.upper_limits.push(place);
                value /= 2.0;
            } else if quantity.has_mark || quantity.is_upper_limit {
                cells.marked.push(place);
            }
            cells.values.push(Some(value));
            cells.suffixes.push(quantity.suffix);
        }
        Ok(cells)
    }

    fn not_a_number(self, table: &Table, row: usize) -> Error {
        let detail = format!("{} is not a number, or is not written like the others.", self.describe(table, row));
        FaultKind::Invalid.at("history", detail, "Correct it, or leave the cell empty if the value is missing.")
    }

    fn other_unit(self, table: &Table, row: usize) -> Error {
        let detail = format!("{} is in a different unit from the cells above it.", self.describe(table, row));
        FaultKind::Invalid.at("history", detail, "Write the whole column in one unit.")
    }

    fn describe(self, table: &Table, row: usize) -> String {
        format!("{} in {}", quoted(table.grid.cell(row, self.index)), table.place(row, self.index))
    }
}

fn reading_of_codes(NumericCodes { example, count, are_removed }: NumericCodes) -> String {
    let cells = first_of(&example.to_string(), count);
    if are_removed {
        format!("{cells} lay far from all other values, and counted as missing")
    } else {
        format!(
            "{cells} look like a code for a missing value, but are so common that they counted as values. If they \
             mean missing, empty those cells"
        )
    }
}

fn first_of(example: &str, count: usize) -> String {
    if count > 1 { format!("{example} and {} more such cells", count - 1) } else { example.to_owned() }
}

/// Whether values in these units can be compared. 12% and 0.12 cannot, nor can $ and €, but a currency that only some
/// cells show is fine.
fn are_on_one_scale(distinct_units: &[&str]) -> bool {
    match distinct_units {
        [] | [_] => true,
        ["", unit] | [unit, ""] => *unit != "%",
        _ => false,
    }
}
