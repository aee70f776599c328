//! What a column's stored values mean, according to Parquet's specification of logical types.

use std::fmt::Write;

use parquet::basic::{self, ConvertedType, LogicalType, Repetition};
use parquet::record::Field;
use parquet::schema::types::Type;

use super::annotation::{Annotation, Clock, TimeUnit};
use super::period::Period;
use crate::calendar::{DAY, Zone};
use crate::input::duration::duration_text;
use crate::input::formats::json_rows::MISSING;
use crate::input::formats::typed_cell::{number_text, time_text};

/// Binary data up to the length of a SHA-256 hash may be a key.
const LONGEST_BINARY_KEY: usize = 32;
/// The positions in a UUID, in bytes, before which a hyphen is written.
const UUID_GROUPS: [usize; 4] = [4, 6, 8, 10];

pub(super) enum ColumnType {
    /// Numbers, text and truth values.
    Plain,
    Uuid,
    Date,
    Timestamp(TimeUnit, Clock),
    /// A time of day is the duration since midnight, and is written alike.
    Duration(TimeUnit),
    Period(Period),
}

impl ColumnType {
    /// The type of a `column`. `None` if it is not supported, since its stored numbers would be misread as plain
    /// values.
    pub fn of(column: &Type, annotation: Option<&Annotation>) -> Option<Self> {
        if !column.is_primitive() || column.get_basic_info().repetition() == Repetition::REPEATED {
            return None;
        }
        match (Self::as_stated(column)?, annotation) {
            (Self::Plain, Some(Annotation::Duration(unit))) => Some(Self::Duration(*unit)),
            (Self::Plain, Some(Annotation::Period(period))) => Some(Self::Period(*period)),
            (Self::Plain, Some(_)) => None,
            (Self::Timestamp(unit, Clock::Offset(_)), Some(Annotation::Clock(clock))) => {
                Some(Self::Timestamp(unit, clock.clone()))
            }
            (stated, _) => Some(stated),
        }
    }

    fn as_stated(column: &Type) -> Option<Self> {
        let Some(logical_type) = column.get_basic_info().logical_type_ref() else { return Self::in_old_files(column) };
        let unit = |unit: &basic::TimeUnit| match unit {
            basic::TimeUnit::MILLIS => TimeUnit::Milliseconds,
            basic::TimeUnit::MICROS => TimeUnit::Microseconds,
            basic::TimeUnit::NANOS => TimeUnit::Nanoseconds,
        };
        match logical_type {
            LogicalType::String | LogicalType::Enum | LogicalType::Json => Some(Self::Plain),
            LogicalType::Integer(_) | LogicalType::Decimal(_) | LogicalType::Float16 => Some(Self::Plain),
            // The specification's name for a column that is always null.
            LogicalType::Unknown => Some(Self::Plain),
            LogicalType::Uuid => Some(Self::Uuid),
            LogicalType::Date => Some(Self::Date),
            LogicalType::Time(time) => Some(Self::Duration(unit(&time.unit))),
            LogicalType::Timestamp(timestamp) => {
                let clock = if timestamp.is_adjusted_to_u_t_c { Clock::UTC } else { Clock::Local };
                Some(Self::Timestamp(unit(&timestamp.unit), clock))
            }
            _ => None,
        }
    }

    /// The type in a file that has only converted types, which preceded logical types. Its timestamps are in UTC, and
    /// so are Spark's INT96.
    fn in_old_files(column: &Type) -> Option<Self> {
        match column.get_basic_info().converted_type() {
            // The library hands these over in milliseconds.
            _ if column.get_physical_type() == basic::Type::INT96 => {
                Some(Self::Timestamp(TimeUnit::Milliseconds, Clock::UTC))
            }
            ConvertedType::DATE => Some(Self::Date),
            ConvertedType::TIME_MILLIS => Some(Self::Duration(TimeUnit::Milliseconds)),
            ConvertedType::TIME_MICROS => Some(Self::Duration(TimeUnit::Microseconds)),
            ConvertedType::TIMESTAMP_MILLIS => Some(Self::Timestamp(TimeUnit::Milliseconds, Clock::UTC)),
            ConvertedType::TIMESTAMP_MICROS => Some(Self::Timestamp(TimeUnit::Microseconds, Clock::UTC)),
            ConvertedType::NONE | ConvertedType::UTF8 | ConvertedType::ENUM | ConvertedType::JSON => Some(Self::Plain),
            ConvertedType::INT_8 | ConvertedType::INT_16 | ConvertedType::INT_32 => Some(Self::Plain),
            ConvertedType::UINT_8 | ConvertedType::UINT_16 | ConvertedType::UINT_32 => Some(Self::Plain),
            ConvertedType::INT_64 | ConvertedType::UINT_64 | ConvertedType::DECIMAL => Some(Self::Plain),
            _ => None,
        }
    }

    pub fn zone(&self) -> Option<Zone> {
        if let Self::Timestamp(_, Clock::Zoned(zone)) = self { Some(zone.clone()) } else { None }
    }

    pub fn text(&self, cell: &Field) -> String {
        let count = match *cell {
            Field::Null => return MISSING.to_owned(),
            Field::Int(count) | Field::Date(count) | Field::TimeMillis(count) => count.into(),
            Field::Long(count) | Field::TimeMicros(count) => count,
            Field::TimestampMillis(count) | Field::TimestampMicros(count) => count,
            Field::Bytes(ref bytes) if matches!(self, Self::Uuid) => return hexadecimal(bytes.data(), &UUID_GROUPS),
            _ => return plain_text(cell),
        };
        match self {
            Self::Plain | Self::Uuid => count.to_string(),
            Self::Date => time_text(count.saturating_mul(DAY), None),
            Self::Duration(unit) => duration_text(unit.in_microseconds(count)),
            Self::Period(period) => time_text(period.start(count).unwrap_or(i64::MAX), None),
            Self::Timestamp(unit, clock) => {
                let instant = unit.in_microseconds(count);
                let offset = match clock {
                    Clock::Local => None,
                    Clock::Offset(offset) => Some(*offset),
                    // Offsets from before standard time have seconds, which a timestamp's text cannot show, so those
                    // are dropped.
                    Clock::Zoned(zone) => Some(zone.offset_at(instant).unwrap_or(0) / 60 * 60),
                };
                time_text(instant, offset)
            }
        }
    }
}

fn plain_text(cell: &Field) -> String {
    match cell {
        Field::Str(text) => text.clone(),
        Field::Float(number) => number_text(number),
        Field::Double(number) => number_text(number),
        Field::Float16(_) | Field::Decimal(_) => number_text(cell),
        // Older writers do not mark their text as text.
        Field::Bytes(bytes) => match str::from_utf8(bytes.data()) {
            Ok(text) if !text.contains(char::is_control) => text.to_owned(),
            _ if bytes.len() <= LONGEST_BINARY_KEY => format!("\\x{}", hexadecimal(bytes.data(), &[])),
            _ => "binary data".to_owned(),
        },
        other => other.to_string(),
    }
}

fn hexadecimal(bytes: &[u8], hyphens_before: &[usize]) -> String {
    let mut text = String::new();
    for (index, byte) in bytes.iter().enumerate() {
        let hyphen = if hyphens_before.contains(&index) { "-" } else { "" };
        write!(text, "{hyphen}{byte:02x}").unwrap_or_default();
    }
    text
}
