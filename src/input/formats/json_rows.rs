//! JSON rows: a list of objects, or of lists.
//!
//! The parser calls a `Visitor` for each row as it meets it, so that no tree of the JSON is ever built.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::{Error, FaultKind};
use crate::input::allowance::Allowance;
use crate::input::grid::{Grid, GridBuilder, Hints, MOST_COLUMNS};

/// Rows whose keys differ leave cells empty. This limit on cells for each byte of JSON refuses a table that is too
/// sparse.
const MOST_CELLS_PER_BYTE: usize = 2;
/// The placeholder for an empty cell. A grid drops empty rows, but here an empty row must be kept, since it may be a
/// gap.
pub(super) const MISSING: &str = "-";

/// The cells of a JSON list of rows. The keys of objects become the columns' names.
pub(super) fn read_json_rows(text: &str, allowance: &Allowance) -> Result<Grid, Error> {
    let mut list = ListVisitor {
        builder: GridBuilder::new(allowance),
        column_of_key: HashMap::new(),
        rows_read: 0,
        cells_left: MOST_CELLS_PER_BYTE * text.len(),
        over_limit: None,
    };
    if serde_json::Deserializer::from_str(text).deserialize_seq(&mut list).is_err() {
        return Err(list.over_limit.unwrap_or_else(|| unlike_the_others(list.rows_read + 1)));
    }
    let column_names = names_in_order(list.column_of_key);
    Ok(list.builder.finish(Hints { column_names, ..Hints::default() }))
}

fn unlike_the_others(row: usize) -> Error {
    let hint =
        r#"Make every row an object with the same few keys, each once, such as {"date":"2024-01-01","sales":3}."#;
    FaultKind::Invalid.at(
        "history",
        format!("Row {row} of the JSON does not have the same shape as the other rows."),
        hint,
    )
}

/// The columns' names from left to right. `None` if no row had a key.
fn names_in_order(column_of_key: HashMap<String, usize>) -> Option<Vec<String>> {
    if column_of_key.is_empty() {
        return None;
    }
    let mut names = vec![String::new(); column_of_key.len()];
    for (key, column) in column_of_key {
        names[column] = key;
    }
    Some(names)
}

/// A string's content, or any other value as it was written. `null` is among the spellings of "missing".
pub(crate) fn cell_text(value: &RawValue) -> Cow<'_, str> {
    let raw = value.get();
    let Some(content) = raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return Cow::Borrowed(raw);
    };
    if !content.contains('\\') {
        return Cow::Borrowed(content);
    }
    match serde_json::from_str(raw) {
        Ok(unescaped) => Cow::Owned(unescaped),
        Err(_) => Cow::Borrowed(raw),
    }
}

/// Reads the list of rows.
struct ListVisitor<'b> {
    builder: GridBuilder<'b>,
    /// Columns are numbered in the order in which their keys first appear.
    column_of_key: HashMap<String, usize>,
    rows_read: usize,
    cells_left: usize,
    /// The builder's refusal, kept here because the parser passes on only errors of its own type.
    over_limit: Option<Error>,
}

impl ListVisitor<'_> {
    fn column_of(&mut self, key: String) -> usize {
        let next_column = self.column_of_key.len();
        *self.column_of_key.entry(key).or_insert(next_column)
    }

    fn push_row<E: de::Error>(&mut self, cells: &[Option<Cow<str>>]) -> Result<(), E> {
        if cells.len() > self.cells_left {
            return Err(E::custom("too many empty cells"));
        }
        self.cells_left -= cells.len();
        self.rows_read += 1;
        let cells = if cells.is_empty() { &[None] } else { cells };
        let texts = cells.iter().map(|cell| match cell.as_deref() {
            None | Some("") => MISSING,
            Some(text) => text,
        });
        if let Err(error) = self.builder.push_row(self.rows_read, texts) {
            self.over_limit = Some(error);
            return Err(E::custom("over a limit"));
        }
        Ok(())
    }
}

impl<'de> Visitor<'de> for &mut ListVisitor<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a list of rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut rows: A) -> Result<(), A::Error> {
        while rows.next_element_seed(RowVisitor { list: self })?.is_some() {}
        Ok(())
    }
}

/// Reads one row, and adds it to the list's grid. It stops a row that is too wide, which the grid then refuses.
struct RowVisitor<'a, 'b> {
    list: &'a mut ListVisitor<'b>,
}

impl<'de> DeserializeSeed<'de> for RowVisitor<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for RowVisitor<'_, '_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a row")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut row: A) -> Result<(), A::Error> {
        let mut cells = Vec::new();
        while let Some(value) = row.next_element()? {
            if cells.len() > MOST_COLUMNS {
                break;
            }
            cells.push(Some(cell_text(value)));
        }
        self.list.push_row(&cells)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut row: A) -> Result<(), A::Error> {
        let mut cells = Vec::new();
        while let Some((key, value)) = row.next_entry::<String, &RawValue>()? {
            if cells.len() > MOST_COLUMNS {
                break;
            }
            let column = self.list.column_of(key);
            if column >= cells.len() {
                cells.resize(column + 1, None);
            }
            if cells[column].is_some() {
                return Err(de::Error::custom("a key is given twice"));
            }
            cells[column] = Some(cell_text(value));
        }
        self.list.push_row(&cells)
    }
}
