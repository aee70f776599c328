//! Zones, durations and extension types, from the schema that Arrow's writers keep under the key "ARROW:schema".
//!
//! It is a FlatBuffer. Arrow's own reader would bring all of Arrow along, for the five fields that matter here. The
//! numbers of the fields and the types are those of `Message.fbs` and `Schema.fbs`.

use serde::Deserialize;

use super::annotation::{Annotation, Annotations, Clock, TimeUnit};
use crate::input::grid::MOST_COLUMNS;

const MESSAGE_HEADER: usize = 2;
const SCHEMA_FIELDS: usize = 1;
const FIELD_NAME: usize = 0;
const FIELD_TYPE_CODE: usize = 2;
const FIELD_TYPE: usize = 3;
const FIELD_METADATA: usize = 6;
const TIMESTAMP_ZONE: usize = 1;
const DURATION_UNIT: usize = 0;
// The codes of types.
const TIMESTAMP: u8 = 10;
const INTERVAL: u8 = 11;
const DURATION: u8 = 18;

/// Extension types whose stored values can be read as they are.
const PLAIN_EXTENSIONS: [&str; 3] = ["arrow.uuid", "arrow.json", "arrow.bool8"];
/// Many fields can point at one text or one list, so these bound the work.
const LONGEST_TEXT: usize = 1000;
const MOST_METADATA: usize = 32;

/// `None` if the `message` is damaged.
pub(super) fn annotations(message: &[u8]) -> Option<Annotations> {
    // A message begins with its length, and since Arrow 0.15 with a marker before that.
    let bytes = message.strip_prefix(&[0xff; 4]).unwrap_or(message).get(4..)?;
    let schema = Table { bytes, start: follow(bytes, 0)? }.table(MESSAGE_HEADER)?;
    let mut annotations = Annotations::new();
    for field in schema.tables(SCHEMA_FIELDS, MOST_COLUMNS)? {
        if let (Some(name), Some(annotation)) = (field.text(FIELD_NAME), annotation_of(field)) {
            annotations.insert(name.to_owned(), annotation);
        }
    }
    Some(annotations)
}

#[derive(Deserialize)]
struct PeriodMetadata {
    freq: String,
}

fn annotation_of(field: Table) -> Option<Annotation> {
    let metadata = field.tables(FIELD_METADATA, MOST_METADATA).unwrap_or_default();
    let value_of = |key: &str| metadata.iter().find(|pair| pair.text(0) == Some(key))?.text(1);
    match value_of("ARROW:extension:name") {
        Some("pandas.period") => {
            let details = serde_json::from_str(value_of("ARROW:extension:metadata").unwrap_or_default());
            return Some(details.map_or(Annotation::Unknown, |PeriodMetadata { freq }| Annotation::of_period(&freq)));
        }
        Some(name) if !PLAIN_EXTENSIONS.contains(&name) => return Some(Annotation::Unknown),
        _ => {}
    }
    match field.byte(FIELD_TYPE_CODE)? {
        TIMESTAMP => Some(Annotation::Clock(Clock::named(field.table(FIELD_TYPE)?.text(TIMESTAMP_ZONE)?))),
        INTERVAL => Some(Annotation::Unknown),
        DURATION => Some(match field.table(FIELD_TYPE)?.byte(DURATION_UNIT) {
            Some(0) => Annotation::Duration(TimeUnit::Seconds),
            Some(1) | None => Annotation::Duration(TimeUnit::Milliseconds),
            Some(2) => Annotation::Duration(TimeUnit::Microseconds),
            Some(3) => Annotation::Duration(TimeUnit::Nanoseconds),
            Some(_) => Annotation::Unknown,
        }),
        _ => None,
    }
}

/// A FlatBuffer's table. It begins with the distance back to a list that says where each of its fields is.
#[derive(Clone, Copy)]
struct Table<'a> {
    bytes: &'a [u8],
    start: usize,
}

fn bytes_at<const N: usize>(bytes: &[u8], position: usize) -> Option<[u8; N]> {
    bytes.get(position..)?.first_chunk().copied()
}

fn length_at(bytes: &[u8], position: usize) -> Option<usize> {
    Some(u32::from_le_bytes(bytes_at(bytes, position)?) as usize)
}

/// Where the offset that is stored at `position` points.
fn follow(bytes: &[u8], position: usize) -> Option<usize> {
    position.checked_add(length_at(bytes, position)?)
}

impl<'a> Table<'a> {
    /// `None` if the field is absent.
    fn position(self, field: usize) -> Option<usize> {
        let back = i32::from_le_bytes(bytes_at(self.bytes, self.start)?);
        let list = usize::try_from(self.start as i64 - i64::from(back)).ok()?;
        let entry = |index: usize| Some(usize::from(u16::from_le_bytes(bytes_at(self.bytes, list + 2 * index)?)));
        // The list begins with its own size and the table's.
        let offset = entry(2 + field).filter(|&offset| offset > 0)?;
        (2 * (2 + field) < entry(0)?).then_some(self.start + offset)
    }

    fn byte(self, field: usize) -> Option<u8> {
        self.bytes.get(self.position(field)?).copied()
    }

    fn table(self, field: usize) -> Option<Self> {
        Some(Self { start: follow(self.bytes, self.position(field)?)?, ..self })
    }

    fn text(self, field: usize) -> Option<&'a str> {
        let start = follow(self.bytes, self.position(field)?)?;
        let length = length_at(self.bytes, start).filter(|&length| length <= LONGEST_TEXT)?;
        str::from_utf8(self.bytes.get(start + 4..)?.get(..length)?).ok()
    }

    fn tables(self, field: usize, most: usize) -> Option<Vec<Self>> {
        let start = follow(self.bytes, self.position(field)?)?;
        let mut tables = Vec::new();
        for index in 0..length_at(self.bytes, start)?.min(most) {
            tables.push(Self { start: follow(self.bytes, start + 4 + 4 * index)?, ..self });
        }
        Some(tables)
    }
}
