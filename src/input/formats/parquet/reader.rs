//! Reads the columns whose type is known. Lists, nested columns and other types are left out, with a warning.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use bytes::Bytes;
use parquet::basic::Type as Physical;
use parquet::errors::ParquetError;
use parquet::file::metadata::{FileMetaData, ParquetMetaData};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::{Type, TypePtr};

use super::annotation::Annotations;
use super::column_type::ColumnType;
use super::limits::{check_chunk, check_footer};
use super::{arrow_schema, pandas};
use crate::error::{Error, Result};
use crate::input::allowance::Allowance;
use crate::input::formats::json_rows::MISSING;
use crate::input::formats::workbook::damaged;
use crate::input::grid::{Grid, GridBuilder, Hints, MOST_COLUMNS, too_large};
use crate::text::listed;
use crate::warning::Warning;

/// The bytes of the library's buffers for one column.
const BYTES_PER_COLUMN: usize = 40_000;
/// The name that is given to a pandas index of times or words that had none.
const INDEX: &str = "index";

struct Column {
    /// Its place among the file's columns.
    position: usize,
    stored: TypePtr,
    meaning: ColumnType,
}

fn unreadable(error: ParquetError) -> Error {
    damaged("Parquet file", error)
}

pub(in crate::input::formats) fn read_parquet(bytes: &[u8], allowance: &Allowance) -> Result<Grid> {
    check_footer(bytes, allowance)?;
    let reader = SerializedFileReader::new(Bytes::copy_from_slice(bytes)).map_err(unreadable)?;
    let file = reader.metadata().file_metadata();
    let frame = pandas::Metadata::parse(value_of(file, "pandas"));
    let range_index = frame.range_index();
    let mut annotations = frame.annotations();
    annotations.extend(arrow_annotations(file).unwrap_or_default());

    let mut columns = Vec::new();
    let mut left_out = Vec::new();
    for (position, stored) in file.schema().get_fields().iter().enumerate() {
        match ColumnType::of(stored, annotations.get(stored.name())) {
            Some(ColumnType::Plain) if is_left_over_index(stored) => {}
            Some(meaning) => columns.push(Column { position, stored: stored.clone(), meaning }),
            None => left_out.push(stored.name()),
        }
    }
    let row_count = checked_row_count(bytes, reader.metadata(), &columns, allowance)?;

    let fields = columns.iter().map(|column| column.stored.clone()).collect();
    let projection = Type::group_type_builder(file.schema().name()).with_fields(fields).build().map_err(unreadable)?;
    let mut builder = GridBuilder::new(allowance);
    for (index, row) in (0..row_count).zip(reader.get_row_iter(Some(projection)).map_err(unreadable)?) {
        let row = row.map_err(unreadable)?;
        let mut cells = Vec::with_capacity(columns.len() + 1);
        for ((_, cell), column) in row.get_column_iter().zip(&columns) {
            cells.push(column.meaning.text(cell));
        }
        cells.extend(range_index.as_ref().map(|range| range.at(index).to_string()));
        builder.push_row(index + 1, cells.iter().map(String::as_str))?;
    }

    let mut names = Vec::new();
    for name in columns.iter().map(|column| column.stored.name()) {
        names.push(if pandas::is_unnamed_index(name) { INDEX } else { name }.to_owned());
    }
    names.extend(range_index.map(|range| range.name));
    Ok(builder.finish(Hints {
        column_names: Some(names),
        zones: columns.iter().map(|column| column.meaning.zone()).collect(),
        warnings: Vec::from_iter((!left_out.is_empty()).then(|| Warning::ColumnsIgnored(listed(left_out)))),
        ..Hints::default()
    }))
}

/// Whether the column is an unnamed index of whole numbers, which only says where each row stood before the frame was
/// filtered or sorted.
fn is_left_over_index(column: &Type) -> bool {
    pandas::is_unnamed_index(column.name()) && matches!(column.get_physical_type(), Physical::INT32 | Physical::INT64)
}

/// What the file's metadata has under this `key`; empty if it has nothing.
fn value_of<'a>(file: &'a FileMetaData, key: &str) -> &'a str {
    let pair = file.key_value_metadata().and_then(|pairs| pairs.iter().find(|pair| pair.key == key));
    pair.and_then(|pair| pair.value.as_deref()).unwrap_or_default()
}

fn arrow_annotations(file: &FileMetaData) -> Option<Annotations> {
    arrow_schema::annotations(&BASE64_STANDARD.decode(value_of(file, "ARROW:schema")).ok()?)
}

/// Counts the rows, and refuses a file whose `columns` would unpack to too much. The other columns are never unpacked.
fn checked_row_count(bytes: &[u8], file: &ParquetMetaData, columns: &[Column], allowance: &Allowance) -> Result<usize> {
    let schema = file.file_metadata().schema_descr();
    let mut rows = 0_usize;
    let mut unpacked = 0;
    for group in file.row_groups() {
        rows = rows.saturating_add(usize::try_from(group.num_rows()).unwrap_or(usize::MAX));
        for (leaf, chunk) in group.columns().iter().enumerate() {
            let position = schema.get_column_root_idx(leaf);
            if columns.binary_search_by_key(&position, |column| column.position).is_ok() {
                check_chunk(bytes, chunk, &mut unpacked, allowance)?;
            }
        }
    }
    if rows > allowance.most_rows || columns.len() > MOST_COLUMNS {
        return Err(too_large(allowance));
    }
    if rows.saturating_mul(columns.len() * (MISSING.len() + size_of::<u32>())) > allowance.most_for_cells {
        return Err(allowance.too_many_cells());
    }
    allowance.take(columns.len() * BYTES_PER_COLUMN)?;
    Ok(rows)
}
