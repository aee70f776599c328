//! The description of a data frame that pandas keeps in a file's metadata, under the key "pandas".

use serde::Deserialize;
use serde_json::Value;

use super::annotation::{Annotation, Annotations, Clock, TimeUnit};

#[derive(Default, Deserialize)]
pub(super) struct Metadata {
    /// For each index of the frame, the name of its column, or a [`RangeIndex`] if it is not stored as a column.
    index_columns: Vec<Value>,
    columns: Vec<Column>,
}

#[derive(Deserialize)]
struct Column {
    field_name: Option<String>,
    numpy_type: Option<String>,
    metadata: Option<ColumnDetails>,
}

#[derive(Deserialize)]
struct ColumnDetails {
    timezone: Option<String>,
}

/// An index of evenly spaced whole numbers, such as years. Only this description of it is stored.
#[derive(Deserialize)]
pub(super) struct RangeIndex {
    pub name: String,
    start: i64,
    step: i64,
}

impl RangeIndex {
    pub fn at(&self, row: usize) -> i64 {
        self.start.saturating_add(self.step.saturating_mul(row as i64))
    }
}

impl Metadata {
    /// Parses the metadata. If it cannot be read, it is treated as empty.
    pub fn parse(json: &str) -> Self {
        serde_json::from_str(json).unwrap_or_default()
    }

    /// The frame's range index. `None` if it has none, or one without a name, which only numbers the rows.
    pub fn range_index(&self) -> Option<RangeIndex> {
        RangeIndex::deserialize(self.index_columns.first()?).ok()
    }

    pub fn annotations(self) -> Annotations {
        let mut annotations = Annotations::new();
        for column in self.columns {
            if let (Some(annotation), Some(name)) = (column.annotation(), column.field_name) {
                annotations.insert(name, annotation);
            }
        }
        annotations
    }
}

impl Column {
    fn annotation(&self) -> Option<Annotation> {
        if let Some(zone) = self.metadata.as_ref().and_then(|details| details.timezone.as_ref()) {
            return Some(Annotation::Clock(Clock::named(zone)));
        }
        match self.numpy_type.as_ref()?.strip_suffix(']')?.split_once('[')? {
            ("period", frequency) => Some(Annotation::of_period(frequency)),
            ("timedelta64", "s") => Some(Annotation::Duration(TimeUnit::Seconds)),
            ("timedelta64", "ms") => Some(Annotation::Duration(TimeUnit::Milliseconds)),
            ("timedelta64", "us") => Some(Annotation::Duration(TimeUnit::Microseconds)),
            ("timedelta64", "ns") => Some(Annotation::Duration(TimeUnit::Nanoseconds)),
            ("timedelta64", _) => Some(Annotation::Unknown),
            _ => None,
        }
    }
}

/// Whether pandas made up this column's `name`, for an index that had none.
pub(super) fn is_unnamed_index(name: &str) -> bool {
    name.starts_with("__index_level_")
}
