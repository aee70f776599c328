//! CSV, TSV and their relatives.

use std::borrow::Cow;
use std::io::{Read, Take};

use csv::{ReaderBuilder, StringRecord};

use super::aligned::read_aligned;
use super::single_line::read_single_line;
use crate::error::{Error, FaultKind, Result};
use crate::input::allowance::Allowance;
use crate::input::digits::in_ascii;
use crate::input::grid::{Grid, GridBuilder, Hints, too_large};
use crate::input::number::{is_missing, is_number};
use crate::input::sampling::SAMPLE_SIZE;
use crate::input::time::is_time;

/// The delimiters, most reliable first: a comma may be part of a number, and a space part of anything.
const DELIMITERS: [u8; 5] = *b"\t;|, ";
/// The most bytes that are looked at to guess the delimiter.
const LONGEST_HEAD: usize = 1 << 20;
/// The most bytes in a row. The reader holds a whole row, and eight bytes more for each of its cells, even an empty
/// one.
const LONGEST_ROW: usize = 8 << 20;
/// The reader is given no more than this for one row, so that a longer one is cut short and then refused.
const ROW_AND_ITS_END: u64 = LONGEST_ROW as u64 + 1;
/// Chinese and Japanese keyboards type this for a comma.
const FULL_WIDTH_COMMA: char = '，';

/// The cells of lines of text, split at a delimiter that is declared or guessed.
pub(super) fn read_delimited(text: &str, allowance: &Allowance) -> Result<Grid> {
    if text.contains('\0') {
        let hint = "Send CSV, JSON, xlsx, xls, ods, Parquet or a zip, with `curl --data-binary @file`.";
        return Err(FaultKind::Malformed.at("history", "The data is neither text nor a file of a known format.", hint));
    }
    let mut text = with_unix_line_ends(text);
    if let Some(grid) = read_single_line(&text, allowance)? {
        return Ok(grid);
    }
    if first_lines(&text).contains(FULL_WIDTH_COMMA) && guess_delimiter(&text).is_none() {
        text = Cow::Owned(text.replace(FULL_WIDTH_COMMA, ","));
    }
    let Some((first_line, rest)) = text.split_once('\n') else {
        let detail =
            "The data is neither JSON nor a table: from line 1, column 1 to the end, it is a single line of text.";
        let hint =
            "`curl -d @file` strips the line ends: use `curl --data-binary @file`. JSON must be an object or a list.";
        return Err(FaultKind::Malformed.at("history", detail, hint));
    };
    if let Some(delimiter) = declared_delimiter(first_line) {
        return split(rest, Some(delimiter), 1, allowance);
    }
    let delimiter = guess_delimiter(&text);
    if delimiter == Some(b' ')
        && let Some(grid) = read_aligned(&text, allowance)?
    {
        return Ok(grid);
    }
    split(&text, delimiter, 0, allowance)
}

fn with_unix_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n")) } else { Cow::Borrowed(text) }
}

/// The delimiter that a first line like "sep=;" declares, as Excel allows.
fn declared_delimiter(first_line: &str) -> Option<u8> {
    let declared = first_line.trim_matches('"').strip_prefix("sep=")?;
    declared.bytes().next()
}

fn csv_reader(text: &str, delimiter: Option<u8>) -> csv::Reader<Take<&[u8]>> {
    // The text has no zero byte, so with that delimiter each line stays one cell.
    let delimiter = delimiter.unwrap_or(0);
    let source = text.as_bytes().take(ROW_AND_ITS_END);
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(source)
}

fn split(text: &str, delimiter: Option<u8>, lines_before: usize, allowance: &Allowance) -> Result<Grid> {
    let mut builder = GridBuilder::new(allowance);
    let text = text.trim_end_matches('\n');
    let mut reader = csv_reader(text, delimiter);
    let mut record = StringRecord::new();
    let mut line = lines_before;
    let mut record_start = 0;
    loop {
        let outcome = reader.read_record(&mut record);
        let record_end = reader.position().byte() as usize;
        let bytes = text.as_bytes().get(record_start..record_end).unwrap_or_default();
        let has_its_end = bytes.ends_with(b"\n") && matches!(outcome, Ok(true));
        if bytes.len() - usize::from(has_its_end) > LONGEST_ROW {
            return Err(row_too_long(line + 1));
        }
        if !outcome.map_err(|_| unclosed_quotation(line + 1))? {
            return Ok(builder.finish(Hints { delimiter, ..Hints::default() }));
        }
        let raw = text.get(record_start..record_end).unwrap_or_default();
        record_start = record_end;
        let read_ahead = text.len() - reader.get_ref().get_ref().len() - record_end;
        reader.get_mut().set_limit(ROW_AND_ITS_END.saturating_sub(read_ahead as u64));

        // The reader passes over empty lines, but a spreadsheet numbers them.
        let empty_lines = raw.len() - raw.trim_start_matches('\n').len();
        line += empty_lines + 1;
        if line > allowance.most_rows.saturating_mul(2) && record.iter().any(|cell| !cell.trim().is_empty()) {
            return Err(too_large(allowance));
        }
        let spans_lines = record.iter().any(|cell| cell.contains('\n'));
        if spans_lines && raw.matches('"').count() % 2 == 1 {
            return Err(unclosed_quotation(line));
        }
        // Columns that are lined up with spaces have many between them.
        let cells = record.iter().filter(|cell| delimiter != Some(b' ') || !cell.is_empty());
        builder.push_row(line, cells.map(unquoted))?;
    }
}

fn row_too_long(line: usize) -> Error {
    let detail = format!("Row {line} has more than the {LONGEST_ROW} bytes that are allowed.");
    let hint = "Leave out any column of long texts, or look for a quotation mark that is not closed.";
    FaultKind::OverLimit.at("history", detail, hint)
}

fn unclosed_quotation(line: usize) -> Error {
    let detail =
        format!("The table cannot be read from line {line}, column 1 on: a quotation mark there is not closed.");
    FaultKind::Malformed.at("history", detail, "Add the closing quotation mark, or remove the opening one.")
}

/// Strips the quotation marks that the reader kept, because a space came before them or they are single ones.
fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    for mark in ['"', '\''] {
        if let Some(rest) = cell.strip_prefix(mark)
            && let Some(content) = rest.strip_suffix(mark)
        {
            return content;
        }
    }
    cell
}

/// The first delimiter that splits most lines, unless those lines are better read whole.
fn guess_delimiter(text: &str) -> Option<u8> {
    let head = first_lines(text);
    let delimiter = DELIMITERS.into_iter().find(|&delimiter| splits_most_lines(head, delimiter))?;
    let is_within_cells = is_part_of_each_number(head, delimiter) || is_part_of_each_time(head, delimiter);
    (!is_within_cells).then_some(delimiter)
}

/// Whether each line is one date with its time of day, as in a list of events that has no other column.
fn is_part_of_each_time(head: &str, delimiter: u8) -> bool {
    let mut lines = head.lines().map(str::trim).filter(|line| !line.is_empty()).peekable();
    let has_one_heading =
        lines.next_if(|first| !is_time(first)).is_some_and(|first| !first.contains(char::from(delimiter)));
    // Unless the header is a single name, a number at the end could be a value, and not a year or an offset.
    let may_have_a_value = |line: &str| !has_one_heading && line.split(char::from(delimiter)).any(is_number);
    b", ".contains(&delimiter) && lines.all(|line| line.contains(':') && is_time(line) && !may_have_a_value(line))
}

/// The lines to guess the delimiter from. A leading block of comments is skipped, except for its last line, which may
/// be the header.
fn first_lines(mut text: &str) -> &str {
    while let Some((_, rest)) =
        text.split_once('\n').filter(|(line, rest)| line.starts_with('#') && rest.starts_with('#'))
    {
        text = rest;
    }
    let end = match text.match_indices('\n').nth(SAMPLE_SIZE) {
        Some((line_end, _)) => line_end,
        None => text.len(),
    };
    &text[..text.floor_char_boundary(end.min(LONGEST_HEAD))]
}

/// Whether the delimiter splits most lines. Only lines with data count, since titles and notes may be written in any
/// way.
fn splits_most_lines(head: &str, delimiter: u8) -> bool {
    let mut split_lines = 0;
    let mut whole_lines = 0;
    for record in csv_reader(head, Some(delimiter)).records() {
        let Ok(record) = record else { break };
        if record.len() > 1 && record.iter().map(unquoted).any(is_number_or_time) {
            split_lines += 1;
        }
        if record.len() == 1 && record[0].contains(char::is_numeric) {
            whole_lines += 1;
        }
    }
    split_lines > whole_lines
}

fn is_number_or_time(cell: &str) -> bool {
    let cell = in_ascii(cell);
    is_number(&cell) || is_time(&cell)
}

/// Whether the delimiter is only a part of each number, as in 12,5 or 1 200 under a header of one name.
fn is_part_of_each_number(head: &str, delimiter: u8) -> bool {
    if delimiter != b',' && delimiter != b' ' {
        return false;
    }
    let lines: Vec<&str> = head.lines().map(str::trim).filter(|line| !is_missing(line)).collect();
    // The last line of a comment is the header only if the numbers follow it.
    let is_above_header = matches!(lines[..], [first, second, ..] if first.starts_with('#') && !is_number(second));
    let Some((first, rest)) = lines[usize::from(is_above_header)..].split_first() else { return false };
    let numbers = rest.iter().filter(|line| is_number(line)).count();
    let are_nearly_all_numbers = 10 * numbers >= 9 * rest.len();
    if !are_nearly_all_numbers || first_cells_count_up(rest, delimiter) {
        return false;
    }
    if is_number(first) {
        // In 12,05 the zero shows a fraction: a second cell would not begin with it.
        return delimiter == b',' && rest.iter().any(|line| line.contains(",0") && !line.ends_with(",0"));
    }
    !first.contains(',') && !is_time(first)
}

/// Whether the lines begin like 1, 2, 3 or 2021, 2022, 2023.
fn first_cells_count_up(lines: &[&str], delimiter: u8) -> bool {
    let mut keys: Vec<i64> = Vec::new();
    for line in lines {
        let first_cell = line.split(char::from(delimiter)).next().unwrap_or_default();
        if let Ok(key) = first_cell.parse() {
            keys.push(key);
        }
    }
    keys.len() > 1 && keys.array_windows().all(|&[key, next]| key.checked_add(1) == Some(next))
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;
    use crate::budget::Budget;

    #[test]
    fn reading_stops_at_the_deadline() {
        let text = "1,2\n".repeat(100_000);
        let read = |budget| read_delimited(&text, &Allowance::new(usize::MAX, usize::MAX, &budget));
        assert!(read(Budget::default()).is_ok());
        assert!(matches!(read(Budget::until(Instant::now())), Err(Error::OutOfTime)));
    }
}
