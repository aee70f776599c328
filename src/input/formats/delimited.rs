//! CSV, TSV and their relatives.

use std::borrow::Cow;

use csv::{ReaderBuilder, StringRecord};

use super::aligned::read_aligned;
use crate::error::{Error, FaultKind, Result};
use crate::input::allowance::Allowance;
use crate::input::grid::{Grid, GridBuilder, Hints, too_large};
use crate::input::number::{is_missing, is_number};
use crate::input::sampling::SAMPLE_SIZE;
use crate::input::time::is_time;

/// In order of trust: a comma may be part of a number, and a space part of anything.
const DELIMITERS: [u8; 5] = *b"\t;|, ";
/// The most bytes that are looked at to guess the delimiter.
const LONGEST_HEAD: usize = 1 << 20;

/// The cells of lines of text, split at a delimiter that is declared or guessed.
pub(super) fn read_delimited(text: &str, allowance: &Allowance) -> Result<Grid> {
    if text.contains('\0') {
        let hint = "Send CSV, JSON, xlsx, xls, ods, Parquet or a zip, with `curl --data-binary @file`.";
        return Err(FaultKind::Malformed.at("history", "The data is neither text nor a file of a known format.", hint));
    }
    let text = with_unix_line_ends(text);
    let Some((first_line, rest)) = text.split_once('\n') else {
        let detail = "The data is neither JSON nor a table of lines: line 1, column 1 begins a single line of text.";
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

/// Excel reads a first line like "sep=;".
fn declared_delimiter(first_line: &str) -> Option<u8> {
    let declared = first_line.trim_matches('"').strip_prefix("sep=")?;
    declared.bytes().next()
}

fn csv_reader(text: &str, delimiter: Option<u8>) -> csv::Reader<&[u8]> {
    // Text never has a zero byte, so that splits nothing.
    let delimiter = delimiter.unwrap_or(0);
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes())
}

fn split(text: &str, delimiter: Option<u8>, lines_before: usize, allowance: &Allowance) -> Result<Grid> {
    let mut builder = GridBuilder::new(allowance);
    let mut reader = csv_reader(text, delimiter);
    let mut record = StringRecord::new();
    let mut line = lines_before;
    let mut record_start = 0;
    while reader.read_record(&mut record).map_err(|_| unclosed_quotation(line + 1))? {
        let record_end = reader.position().byte() as usize;
        let raw = text.get(record_start..record_end).unwrap_or_default();
        record_start = record_end;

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
    Ok(builder.finish(Hints { delimiter, ..Hints::default() }))
}

fn unclosed_quotation(line: usize) -> Error {
    let detail =
        format!("The table cannot be read from line {line}, column 1 on: a quotation mark there is not closed.");
    FaultKind::Malformed.at("history", detail, "Close it, or take it out.")
}

/// Without the quotation marks that the reader kept, because a space came before them or they are single ones.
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
    if is_part_of_each_number(head, delimiter) { None } else { Some(delimiter) }
}

/// After any block of comments, but with its last line, which may be the header.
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

/// Only lines with data count, since titles and notes may be written in any way.
fn splits_most_lines(head: &str, delimiter: u8) -> bool {
    let mut split_lines = 0;
    let mut whole_lines = 0;
    for record in csv_reader(head, Some(delimiter)).records() {
        let Ok(record) = record else { break };
        if record.len() > 1 && record.iter().map(unquoted).any(is_number_or_time) {
            split_lines += 1;
        }
        if record.len() == 1 && record[0].contains(|c: char| c.is_ascii_digit()) {
            whole_lines += 1;
        }
    }
    split_lines > whole_lines
}

fn is_number_or_time(cell: &str) -> bool {
    is_number(cell) || is_time(cell)
}

/// Whether the delimiter is only a part of each number, as in 12,5 or 1 200 under a header of one name.
fn is_part_of_each_number(head: &str, delimiter: u8) -> bool {
    if delimiter != b',' && delimiter != b' ' {
        return false;
    }
    let lines: Vec<&str> = head.lines().map(str::trim).filter(|line| !is_missing(line)).collect();
    let Some((first, rest)) = lines.split_first() else { return false };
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
