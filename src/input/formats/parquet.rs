//! Parquet's plain columns. Lists and nested columns are left out.

use bytes::Bytes;
use parquet::basic::{LogicalType, Repetition};
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use parquet::schema::types::Type;

use super::json_rows::MISSING;
use super::parquet_limits::{check_chunk, check_footer};
use super::typed_cell::{number_text, time_text};
use super::workbook::damaged;
use crate::calendar::DAY;
use crate::error::{Error, Result};
use crate::input::allowance::Allowance;
use crate::input::grid::{Grid, GridBuilder, Hints, MOST_COLUMNS, too_large};

/// The library's buffers for one column.
const BYTES_PER_COLUMN: usize = 40_000;

fn unreadable(error: ParquetError) -> Error {
    damaged("Parquet file", error)
}

pub(super) fn read_parquet(bytes: &[u8], allowance: &Allowance) -> Result<Grid> {
    check_footer(bytes, allowance)?;
    let reader = SerializedFileReader::new(Bytes::copy_from_slice(bytes)).map_err(unreadable)?;
    let schema = reader.metadata().file_metadata().schema();
    let mut columns = schema.get_fields().to_vec();
    columns.retain(|column| column.is_primitive() && column.get_basic_info().repetition() != Repetition::REPEATED);
    let (mut rows, mut unpacked) = (0_usize, 0);
    for group in reader.metadata().row_groups() {
        rows = rows.saturating_add(usize::try_from(group.num_rows()).unwrap_or(usize::MAX));
        for chunk in group.columns() {
            check_chunk(bytes, chunk, &mut unpacked, allowance)?;
        }
    }
    if rows > allowance.most_rows || columns.len() > MOST_COLUMNS {
        return Err(too_large(allowance));
    }
    if rows.saturating_mul(columns.len() * (MISSING.len() + size_of::<u32>())) > allowance.most_for_cells {
        return Err(allowance.too_many_cells());
    }
    allowance.take(columns.len() * BYTES_PER_COLUMN)?;

    let projection =
        Type::group_type_builder(schema.name()).with_fields(columns.clone()).build().map_err(unreadable)?;
    let mut builder = GridBuilder::new(allowance);
    for (line, row) in (1..=rows).zip(reader.get_row_iter(Some(projection)).map_err(unreadable)?) {
        let row = row.map_err(unreadable)?;
        let cells: Vec<String> =
            row.get_column_iter().zip(&columns).map(|((_, cell), column)| text(cell, column)).collect();
        builder.push_row(line, cells.iter().map(String::as_str))?;
    }
    let names = columns.iter().map(|column| column.name().to_owned()).collect();
    Ok(builder.finish(Hints { column_names: Some(names), ..Hints::default() }))
}

fn text(cell: &Field, column: &Type) -> String {
    let timestamp = match column.get_basic_info().logical_type_ref() {
        Some(LogicalType::Timestamp(timestamp)) => Some(timestamp),
        _ => None,
    };
    let time =
        |microseconds| time_text(microseconds, timestamp.is_some_and(|timestamp| timestamp.is_adjusted_to_u_t_c));
    match cell {
        Field::Null => MISSING.to_owned(),
        Field::Str(text) => text.clone(),
        Field::Bytes(bytes) => String::from_utf8_lossy(bytes.data()).into_owned(),
        Field::Float(number) => number_text(number),
        Field::Double(number) => number_text(number),
        Field::Decimal(_) => number_text(cell),
        Field::Date(days) => time(i64::from(*days).saturating_mul(DAY)),
        Field::TimestampMillis(milliseconds) => time(milliseconds.saturating_mul(1000)),
        Field::TimestampMicros(microseconds) => time(*microseconds),
        // The library has no type for nanoseconds.
        Field::Long(nanoseconds) if timestamp.is_some() => time(nanoseconds.div_euclid(1000)),
        other => other.to_string(),
    }
}
