//! Writes JSON with its numbers rounded to some significant digits, except within a `model`.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;
use serde_json::ser::{CompactFormatter, Formatter, Serializer};

use super::body::{Reply, to_json};
use crate::api::{Problem, Result};
use crate::engine::json::Named;
use crate::error::Error;
use crate::model::to_significant_digits;

impl Reply {
    pub(in crate::api) fn rounded_json(digits: Option<usize>, value: &impl Serialize) -> Result<Self> {
        Ok(Self::of_json(to_rounded_json(value, digits)?))
    }
}

/// `value` as JSON. Its numbers keep all their digits unless `digits` is given.
pub(in crate::api) fn to_rounded_json(value: &impl Serialize, digits: Option<usize>) -> Result<Vec<u8>> {
    let Some(digits) = digits else { return to_json(value) };
    let mut json = Vec::new();
    value
        .serialize(&mut Serializer::with_formatter(&mut json, Rounding::to(digits)))
        .map_err(|_| Problem::from(Error::Overflow))?;
    Ok(json)
}

struct Rounding {
    digits: usize,
    /// The number of object values that are open.
    depth: usize,
    /// The key that is being written.
    key: Option<String>,
    /// The depth of the `model` that is being written, if any.
    model_depth: Option<usize>,
}

impl Rounding {
    fn to(digits: usize) -> Self {
        Self { digits, depth: 0, key: None, model_depth: None }
    }
}

impl Formatter for Rounding {
    fn write_f64<W: Write + ?Sized>(&mut self, writer: &mut W, value: f64) -> io::Result<()> {
        let mut written = value;
        if self.model_depth.is_none() {
            let rounded = to_significant_digits(value, self.digits);
            written = rounded.filter(|rounded: &f64| rounded.is_finite()).unwrap_or(value);
        }
        CompactFormatter.write_f64(writer, written)
    }

    /// Rounds the numbers of a row that has been written already.
    fn write_byte_array<W: Write + ?Sized>(&mut self, writer: &mut W, row: &[u8]) -> io::Result<()> {
        let fields: Named<Value> = serde_json::from_slice(row)?;
        let mut rounded = Vec::new();
        fields.serialize(&mut Serializer::with_formatter(&mut rounded, Self::to(self.digits)))?;
        writer.write_all(&rounded)
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, writer: &mut W, is_first: bool) -> io::Result<()> {
        self.key = Some(String::new());
        CompactFormatter.begin_object_key(writer, is_first)
    }

    fn write_string_fragment<W: Write + ?Sized>(&mut self, writer: &mut W, fragment: &str) -> io::Result<()> {
        if let Some(key) = &mut self.key {
            key.push_str(fragment);
        }
        CompactFormatter.write_string_fragment(writer, fragment)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.depth += 1;
        if self.key.take().is_some_and(|key| key == "model") {
            self.model_depth.get_or_insert(self.depth);
        }
        CompactFormatter.begin_object_value(writer)
    }

    fn end_object_value<W: Write + ?Sized>(&mut self, _: &mut W) -> io::Result<()> {
        self.model_depth = self.model_depth.filter(|&depth| depth < self.depth);
        self.depth -= 1;
        Ok(())
    }
}
