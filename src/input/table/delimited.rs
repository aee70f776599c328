//! CSV, TSV and their relatives.

use std::borrow::Cow;

use super::{SAMPLE, Table};
use crate::error::{FaultKind, Result};
use crate::input::number::{is_missing, is_number};
use crate::input::time::is_time;

/// In order of trust: a comma may be part of a number, and a space part of anything.
const DELIMITERS: [u8; 5] = *b"\t;|, ";
/// Stands for no delimiter. Text never has it.
const NONE: u8 = 0;

impl Table {
    pub fn from_text(text: &str, most_rows: usize) -> Result<Self> {
        let malformed = |detail, hint| Err(FaultKind::Malformed.at("history", detail, hint));
        if text.contains('\0') {
            return malformed(
                "The data is not text.",
                "Save a workbook as CSV first. For gzip, add the header Content-Encoding: gzip.",
            );
        }
        let text = if text.contains('\r') {
            Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"))
        } else {
            Cow::Borrowed(text)
        };
        if !text.contains('\n') {
            let hint = "`curl -d @file` strips the line ends: use `curl --data-binary @file`. JSON must be an object or a list.";
            return malformed(
                "The data is neither JSON nor a table of lines: line 1, column 1 begins a single line of text.",
                hint,
            );
        }
        // Excel reads a first line like "sep=;".
        let declared =
            text.split_once('\n').and_then(|(first, _)| first.trim_matches('"').strip_prefix("sep=")?.bytes().next());
        let (text, skipped) =
            text.split_once('\n').filter(|_| declared.is_some()).map_or((&*text, 0), |(_, rest)| (rest, 1));
        Self::split(text, declared.unwrap_or_else(|| sniff(text)), skipped, most_rows)
    }

    fn split(text: &str, delimiter: u8, mut line: usize, most_rows: usize) -> Result<Self> {
        let mut table = Self { delimiter: Some(delimiter).filter(|&delimiter| delimiter != NONE), ..Self::default() };
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .from_reader(text.as_bytes());
        let (mut record, mut end) = (csv::StringRecord::new(), 0);
        let unreadable = |line: usize| {
            let detail = format!(
                "The table cannot be read from line {line}, column 1 on: a quotation mark there is not closed."
            );
            FaultKind::Malformed.at("history", detail, "Close it, or take it out.")
        };
        while reader.read_record(&mut record).map_err(|_| unreadable(line + 1))? {
            let start = std::mem::replace(&mut end, reader.position().byte() as usize);
            let raw = text.get(start..end).unwrap_or_default();
            // The reader passes over empty lines, but a spreadsheet numbers them.
            line += 1 + raw.len() - raw.trim_start_matches('\n').len();
            if line > 2 * most_rows {
                return Err(Self::too_large(most_rows));
            }
            if record.iter().any(|cell| cell.contains('\n')) && raw.matches('"').count() % 2 == 1 {
                return Err(unreadable(line));
            }
            // Columns that are lined up with spaces have many between them.
            let cells = record.iter().filter(|cell| delimiter != b' ' || !cell.is_empty());
            table.push_row(line, cells.map(|cell| unquoted(cell.trim())), most_rows)?;
        }
        Ok(table)
    }
}

/// Quotation marks that the reader kept, because a space came before them or they are single ones.
fn unquoted(cell: &str) -> &str {
    ['"', '\''].into_iter().find_map(|mark| cell.strip_prefix(mark)?.strip_suffix(mark)).unwrap_or(cell)
}

/// The first delimiter that splits most lines, unless those lines are better read whole.
fn sniff(text: &str) -> u8 {
    let end = text.match_indices('\n').nth(SAMPLE).map_or(text.len(), |(at, _)| at).min(1 << 20);
    let head = &text[..text.floor_char_boundary(end)];
    let is_datum = |cell: &str| is_number(cell) || is_time(cell);
    let splits = |&delimiter: &u8| {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .from_reader(head.as_bytes());
        let (mut split, mut whole) = (0, 0);
        for record in reader.records().map_while(|record| record.ok()) {
            let has_datum = record.iter().any(|cell| is_datum(unquoted(cell.trim())));
            split += usize::from(record.len() > 1 && has_datum);
            whole += usize::from(record.len() == 1 && record[0].contains(|c: char| c.is_ascii_digit()));
        }
        split > whole
    };
    DELIMITERS.into_iter().find(splits).filter(|&delimiter| !is_one_column(head, delimiter)).unwrap_or(NONE)
}

/// Whether the delimiter is only a part of each number, as in 12,5 or 1 200 under a header of one name.
fn is_one_column(head: &str, delimiter: u8) -> bool {
    let lines: Vec<&str> = head.lines().map(str::trim).filter(|line| !is_missing(line)).collect();
    let Some((header, rest)) = lines.split_first().filter(|_| b", ".contains(&delimiter)) else { return false };
    let leading = |line: &&str| line.split(char::from(delimiter)).next()?.parse::<i64>().ok();
    let keys: Vec<i64> = rest.iter().filter_map(leading).collect();
    let counts_up = keys.len() > 1 && keys.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]));
    let has_fraction_marks = delimiter == b','
        && head.contains(",0")
        && rest.iter().any(|line| line.contains(",0") && !line.ends_with(",0"));
    let is_headed = !header.contains(',') && !is_number(header) && !is_time(header);
    let are_numbers = 10 * rest.iter().filter(|line| is_number(line)).count() >= 9 * rest.len();
    are_numbers && !counts_up && (is_headed || (is_number(header) && has_fraction_marks))
}
