//! One line of numbers, such as `3 5 4 6` or `3,5,4,6`, which is one series.

use super::json_rows::MISSING;
use crate::error::Result;
use crate::input::allowance::Allowance;
use crate::input::digits::in_ascii;
use crate::input::grid::{Grid, GridBuilder, Hints, LONGEST_CELL};
use crate::input::number::{is_missing, is_number};
use crate::warning::Warning;

/// A line needs this many values, since two cells may as well be a time and its value, or one number with a decimal
/// comma.
const FEWEST_VALUES: usize = 3;
/// The separators, most reliable first. If the line has any of the others, a bare comma is part of a number.
const SEPARATORS: [&str; 6] = ["\t", ";", "|", ", ", " ", ","];

/// Reads `text` if it is a single line of numbers. The first cell may be the series' name.
pub(super) fn read_single_line(text: &str, allowance: &Allowance) -> Result<Option<Grid>> {
    let line = text.trim().trim_end_matches([',', ';']);
    let Some(separator) = SEPARATORS.into_iter().find(|separator| !line.contains('\n') && line.contains(separator))
    else {
        return Ok(None);
    };
    let mut cells = line.split(separator).map(str::trim).filter(|cell| separator != " " || !cell.is_empty()).peekable();
    let is_value = |cell: &str| is_missing(cell) || (cell.len() <= LONGEST_CELL && is_number(&in_ascii(cell)));
    // A name with digits at its end is a heading that has run into the first value, as `curl -d` leaves it.
    let name = cells.next_if(|cell| !is_value(cell) && !cell.ends_with(|c: char| c.is_ascii_digit()));
    let mut builder = GridBuilder::new(allowance);
    let mut count = 0;
    for cell in cells {
        if !is_value(cell) {
            return Ok(None);
        }
        count += 1;
        builder.push_row(count, [if cell.is_empty() { MISSING } else { cell }])?;
    }
    let may_have_lost_its_line_ends = !text.contains('\n') && separator != ", ";
    let hints = Hints {
        column_names: Some(vec![name.unwrap_or_default().trim_end_matches(':').to_owned()]),
        delimiter: separator.bytes().next(),
        warnings: Vec::from_iter(may_have_lost_its_line_ends.then_some(Warning::SingleLine(count))),
        ..Hints::default()
    };
    Ok((count >= FEWEST_VALUES).then(|| builder.finish(hints)))
}
