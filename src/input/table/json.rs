//! JSON rows: a list of objects, or of lists.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::{MOST_COLUMNS, Table};
use crate::error::{Error, FaultKind, Result};

/// Rows whose keys differ leave cells empty, and a table may not be emptier than this.
const MOST_CELLS_PER_BYTE: usize = 2;

/// Fills a table row by row, so that no tree of the JSON is ever built.
struct Builder {
    table: Table,
    columns: HashMap<String, usize>,
    rows: usize,
    most_rows: usize,
    cells_left: usize,
    fault: Option<Error>,
}

struct Row<'a>(&'a mut Builder);

impl Table {
    pub fn from_json(text: &str, most_rows: usize) -> Result<Self> {
        let cells_left = MOST_CELLS_PER_BYTE * text.len();
        let mut builder =
            Builder { table: Self::default(), columns: HashMap::new(), rows: 0, most_rows, cells_left, fault: None };
        if serde_json::Deserializer::from_str(text).deserialize_seq(&mut builder).is_err() {
            let detail = format!("Row {} is not like the others.", builder.rows + 1);
            let hint = r#"Make every row an object with the same few keys, each once, such as {"date":"2024-01-01","sales":3}."#;
            return Err(builder.fault.unwrap_or_else(|| FaultKind::Invalid.at("history", detail, hint)));
        }
        let mut names: Vec<(String, usize)> = builder.columns.into_iter().collect();
        names.sort_unstable_by_key(|(_, column)| *column);
        builder.table.names = (!names.is_empty()).then(|| names.into_iter().map(|(name, _)| name).collect());
        Ok(builder.table)
    }
}

/// A string's content, or any other value as it was written. `null` is among the spellings of "missing".
fn text(value: &RawValue) -> Cow<'_, str> {
    let raw = value.get();
    match raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(content) if content.contains('\\') => {
            serde_json::from_str::<String>(raw).map_or(Cow::Borrowed(raw), Cow::Owned)
        }
        content => Cow::Borrowed(content.unwrap_or(raw)),
    }
}

impl Builder {
    fn finish_row<E: de::Error>(&mut self, cells: &[Option<Cow<str>>]) -> std::result::Result<(), E> {
        self.cells_left = self.cells_left.checked_sub(cells.len()).ok_or_else(|| E::custom("sparse"))?;
        self.rows += 1;
        // An empty row is still a row, and may be a gap.
        let cells = cells
            .iter()
            .map(|cell| cell.as_deref().filter(|cell| !cell.is_empty()).unwrap_or("-"))
            .chain(cells.is_empty().then_some("-"));
        self.fault = self.table.push_row(self.rows, cells, self.most_rows).err();
        if self.fault.is_some() { Err(E::custom("limit")) } else { Ok(()) }
    }
}

impl<'de> Visitor<'de> for &mut Builder {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a list of rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut rows: A) -> std::result::Result<(), A::Error> {
        while rows.next_element_seed(Row(self))?.is_some() {}
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Row<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Row<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a row")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut row: A) -> std::result::Result<(), A::Error> {
        let mut cells = Vec::new();
        while let Some(value) = row.next_element()?.filter(|_| cells.len() <= MOST_COLUMNS) {
            cells.push(Some(text(value)));
        }
        self.0.finish_row(&cells)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut row: A) -> std::result::Result<(), A::Error> {
        let mut cells = Vec::new();
        while let Some((name, value)) = row.next_entry::<String, &RawValue>()?.filter(|_| cells.len() <= MOST_COLUMNS) {
            let next = self.0.columns.len();
            let column = *self.0.columns.entry(name).or_insert(next);
            cells.resize(cells.len().max(column + 1), None);
            if cells[column].replace(text(value)).is_some() {
                return Err(de::Error::custom("twice"));
            }
        }
        self.0.finish_row(&cells)
    }
}
