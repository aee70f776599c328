//! Fixed-width text. Columns are found from the positions that the data's characters occupy, so a blank cell does not
//! shift the others.

use std::ops::Range;

use crate::error::Result;
use crate::input::allowance::Allowance;
use crate::input::grid::{Grid, GridBuilder, Hints, too_large};
use crate::input::number::is_missing;
use crate::input::quantity::is_quantity;
use crate::input::time::{is_time, is_time_of_day};

/// How many lines the columns are found from, and the most bytes that a line may have.
const LINES_SAMPLED: usize = 1000;
const LONGEST_LINE: usize = 5000;
/// One line in this many may be misaligned without changing the columns.
const LINES_PER_MISALIGNED: usize = 50;

struct Word<'a> {
    text: &'a str,
    /// The word's position in its line, counted in characters.
    place: Range<usize>,
}

/// Reads fixed-width text. `None` if the lines are not padded into columns.
pub(super) fn read_aligned(text: &str, allowance: &Allowance) -> Result<Option<Grid>> {
    if text.lines().any(|line| line.len() > LONGEST_LINE) {
        return Ok(None);
    }
    let Some(columns) = find_columns(text) else { return Ok(None) };
    let mut builder = GridBuilder::new(allowance);
    for (number, line) in (1..).zip(text.lines()) {
        allowance.budget.spend(line.len() * (20 + columns.len()))?;
        let words = words(line);
        if words.is_empty() {
            continue;
        }
        if number > allowance.most_rows.saturating_mul(2) {
            return Err(too_large(allowance));
        }
        let cells = if is_data(&words) { data_cells(&words, &columns) } else { heading_cells(line, words, &columns) };
        builder.push_row(number, cells.iter().map(String::as_str))?;
    }
    Ok(Some(builder.finish(Hints { delimiter: Some(b' '), ..Hints::default() })))
}

/// Splits a line into words. Fortran fills a missing cell with stars, and lets a minus sign touch the cell before it.
fn words(line: &str) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    // The byte and the character at which the present word began.
    let mut start: Option<(usize, usize)> = None;
    for (place, (byte, character)) in line.char_indices().chain([(line.len(), ' ')]).enumerate() {
        let is_filler = character == '*' && (line[..byte].ends_with('*') || line[byte + 1..].starts_with('*'));
        let is_blank = character.is_whitespace() || is_filler;
        if let Some((first_byte, first_place)) = start {
            let text = &line[first_byte..byte];
            if is_blank || (character == '-' && text.contains('.') && text.parse::<f64>().is_ok()) {
                words.push(Word { text, place: first_place..place });
                start = None;
            }
        }
        if !is_blank && start.is_none() {
            start = Some((byte, place));
        }
    }
    words
}

fn is_value(word: &Word) -> bool {
    is_quantity(word.text) || is_missing(word.text) || is_time(word.text) || is_time_of_day(word.text)
}

fn is_data(words: &[Word]) -> bool {
    let is_comment = words.first().is_none_or(|first| first.text.starts_with('#'));
    !is_comment && 2 * words.iter().filter(|word| is_value(word)).count() >= words.len()
}

fn find_columns(text: &str) -> Option<Vec<Range<usize>>> {
    let stride = text.lines().count().div_ceil(LINES_SAMPLED).max(1);
    let mut lines: Vec<Vec<Word>> = text.lines().step_by(stride).map(words).filter(|words| is_data(words)).collect();
    lines.sort_by_key(Vec::len);
    let usual_count = lines.get(lines.len() / 2)?.len();
    lines.retain(|words| 2 * words.len() > usual_count);
    let is_padded = |words: &&Vec<Word>| words.array_windows().any(|[a, b]| b.place.start > a.place.end + 1);
    let has_quotes = lines.iter().flatten().any(|word| word.text.starts_with(['"', '\'']));
    if has_quotes || 2 * lines.iter().filter(is_padded).count() < lines.len() {
        return None;
    }
    let mut occupancy = vec![0; LONGEST_LINE];
    for Word { text, place } in lines.iter().flatten() {
        for count in &mut occupancy[place.start + usize::from(text.len() > 1 && text.starts_with('-'))..place.end] {
            *count += 1;
        }
    }
    let is_occupied = |count: usize| count * LINES_PER_MISALIGNED > lines.len();
    let mut columns = Vec::new();
    let mut start = 0;
    for run in occupancy.chunk_by(|&a, &b| is_occupied(a) == is_occupied(b)) {
        if is_occupied(run[0]) {
            columns.push(start..start + run.len());
        }
        start += run.len();
    }
    let crowded = lines.iter().filter(|words| has_values_in_one_column(words, &columns)).count();
    (columns.len() > 1 && !is_occupied(crowded)).then_some(columns)
}

/// The index of the column that the word overlaps most or is nearest to, or `columns.len()` if it lies beyond them all.
fn column_of(word: &Word, columns: &[Range<usize>]) -> usize {
    if columns.last().is_none_or(|last| word.place.start > last.end) {
        return columns.len();
    }
    let overlap =
        |column: &Range<usize>| word.place.end.min(column.end) as isize - word.place.start.max(column.start) as isize;
    (0..columns.len()).max_by_key(|&index| overlap(&columns[index])).unwrap_or_default()
}

fn has_values_in_one_column(words: &[Word], columns: &[Range<usize>]) -> bool {
    words.array_windows().any(|[a, b]| is_value(a) && is_value(b) && column_of(a, columns) == column_of(b, columns))
}

fn by_place(words: &[Word], columns: &[Range<usize>], separator: &str) -> Vec<String> {
    let mut cells = vec![String::new(); columns.len() + 1];
    for word in words {
        let cell = &mut cells[column_of(word, columns)];
        if !cell.is_empty() {
            cell.push_str(separator);
        }
        cell.push_str(word.text);
    }
    cells
}

fn in_order(words: &[Word]) -> Vec<String> {
    words.iter().map(|word| word.text.to_owned()).collect()
}

fn data_cells(words: &[Word], columns: &[Range<usize>]) -> Vec<String> {
    match has_values_in_one_column(words, columns) {
        false => by_place(words, columns, " "),
        true if words.len() == columns.len() => in_order(words),
        // Values that share a column are joined by two spaces. They are then refused, and not read as one number in
        // groups of thousands.
        true => by_place(words, columns, "  "),
    }
}

/// Splits a line of text into cells. If there is one heading for each column, they need not be aligned. A sentence
/// stays one cell.
fn heading_cells(line: &str, mut words: Vec<Word>, columns: &[Range<usize>]) -> Vec<String> {
    if words[0].text == "#" && words.len() != columns.len() {
        words.remove(0);
    }
    if words.len() == columns.len() {
        return in_order(&words);
    }
    let phrases = line.trim_start_matches('#').split("  ").map(str::trim).filter(|phrase| !phrase.is_empty());
    let phrases: Vec<String> = phrases.map(str::to_owned).collect();
    if phrases.len() == columns.len() {
        return phrases;
    }
    let cells = by_place(&words, columns, " ");
    let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
    let is_sentence = 2 * words.len() > 3 * filled || (phrases.len() == 1 && words.len() > filled);
    if is_sentence { vec![line.to_owned()] } else { cells }
}
