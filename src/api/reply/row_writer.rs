//! Writes a list of forecast rows as JSON.
//!
//! These rows are most of a reply, and serde_json takes about as long over a key, which it checks for escapes, as over a
//! number. Their keys never need escapes. So each row is written here, and handed to serde_json as bytes, which the
//! formatter [`RowsAsWritten`] leaves as they are. Any other formatter must expect such bytes too.

use std::io::{self, Write};

use serde::ser::{Error as _, SerializeSeq};
use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;
use smallvec::SmallVec;

use crate::forecast::Band;

/// Room for a row with two intervals.
const USUAL_ROW_LENGTH: usize = 512;

/// 99.5 as `99_5`.
pub(crate) fn level_suffix(percent: f64) -> String {
    if percent.fract() == 0.0 { (percent as u64).to_string() } else { percent.to_string().replace('.', "_") }
}

/// The keys of a row's limits and quantiles, which all rows of a list share.
pub(crate) struct RowKeys {
    /// Such as `lower_99_5` and `upper_99_5`.
    limits: Vec<[String; 2]>,
    /// Such as `q_2_5`.
    quantiles: Vec<String>,
}

impl RowKeys {
    pub fn new(levels: &[f64], quantiles: &[f64]) -> Self {
        let limit_keys = |&percent: &f64| {
            let suffix = level_suffix(percent);
            [["lower_", &suffix].concat(), ["upper_", &suffix].concat()]
        };
        // A hundred times 0.07 is not quite 7.
        let quantile_key = |&fraction: &f64| format!("q_{}", level_suffix((fraction * 1e12).round() / 1e10));
        Self {
            limits: levels.iter().map(limit_keys).collect(),
            quantiles: quantiles.iter().map(quantile_key).collect(),
        }
    }
}

/// A row's limits, lower and upper for each level, and its quantiles.
pub(crate) struct Bands {
    pub bands: SmallVec<[Band; 2]>,
    pub quantiles: Vec<Option<f64>>,
}

/// A flat JSON object with limits. It writes the fields that its schema lists.
pub(crate) trait Row {
    fn write(&self, writer: &mut RowWriter);
}

/// A list of rows, with the keys of their limits.
pub(crate) struct Rows<R> {
    pub rows: Vec<R>,
    pub keys: RowKeys,
}

impl<R: Row> Serialize for Rows<R> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(Some(self.rows.len()))?;
        let mut writer = RowWriter { json: Vec::with_capacity(USUAL_ROW_LENGTH), keys: &self.keys, has_failed: false };
        for row in &self.rows {
            writer.json.clear();
            writer.json.push(b'{');
            row.write(&mut writer);
            writer.json.pop_if(|last| *last == b',');
            writer.json.push(b'}');
            list.serialize_element(&writer)?;
        }
        list.end()
    }
}

/// The JSON of one row, to which each method adds a field and a comma. No key may need escapes.
pub(crate) struct RowWriter<'a> {
    json: Vec<u8>,
    keys: &'a RowKeys,
    /// Whether a number was NaN or infinite. The row then refuses to be written, as a `Finite` does.
    has_failed: bool,
}

impl RowWriter<'_> {
    /// Adds a whole number, a text, or a number as the caller sent it.
    #[inline(always)]
    pub fn field(&mut self, key: &str, value: &impl Serialize) {
        self.key(key);
        self.has_failed |= serde_json::to_writer(&mut self.json, value).is_err();
        self.json.push(b',');
    }

    /// Adds a number, or null.
    pub fn number(&mut self, key: &str, value: Option<f64>) {
        let mut digits = zmij::Buffer::new();
        let text = self.text_of(value, &mut digits);
        self.add(key, text);
    }

    /// Adds two numbers. Both are printed before either is copied, because a processor is slow to copy bytes that it
    /// has only just written.
    #[inline(always)]
    pub fn pair(&mut self, keys: [&str; 2], first: Option<f64>, second: Option<f64>) {
        let (mut first_digits, mut second_digits) = (zmij::Buffer::new(), zmij::Buffer::new());
        let first = self.text_of(first, &mut first_digits);
        let second = self.text_of(second, &mut second_digits);
        self.add(keys[0], first);
        self.add(keys[1], second);
    }

    pub fn bands(&mut self, limits: &Bands) {
        for ([lower, upper], band) in self.keys.limits.iter().zip(&limits.bands) {
            self.pair([lower, upper], band.lower, band.upper);
        }
        for (key, &quantile) in self.keys.quantiles.iter().zip(&limits.quantiles) {
            self.number(key, quantile);
        }
    }

    #[inline(always)]
    fn text_of<'d>(&mut self, value: Option<f64>, digits: &'d mut zmij::Buffer) -> &'d str {
        let Some(value) = value else { return "null" };
        self.has_failed |= !value.is_finite();
        // Adding zero turns −0 into 0.
        digits.format(value + 0.0)
    }

    #[inline(always)]
    fn add(&mut self, key: &str, text: &str) {
        self.key(key);
        self.json.extend_from_slice(text.as_bytes());
        self.json.push(b',');
    }

    #[inline(always)]
    fn key(&mut self, key: &str) {
        self.json.push(b'"');
        self.json.extend_from_slice(key.as_bytes());
        self.json.extend_from_slice(b"\":");
    }
}

impl Serialize for RowWriter<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.has_failed { Err(S::Error::custom("overflow")) } else { serializer.serialize_bytes(&self.json) }
    }
}

/// Compact JSON, in which bytes are rows that have been written already.
pub(super) struct RowsAsWritten;

impl Formatter for RowsAsWritten {
    fn write_byte_array<W: Write + ?Sized>(&mut self, writer: &mut W, row: &[u8]) -> io::Result<()> {
        writer.write_all(row)
    }
}
