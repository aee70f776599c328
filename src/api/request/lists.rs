//! Reads one field's text, and refuses a list that is too long before it is allocated.

use serde::de::{Deserialize, Deserializer, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::json_errors::{explain, misread};
use crate::api::Result;
use crate::engine::ensure_within;

/// Tracking an error's path is slow, so that happens only on a second reading, after a fault.
pub(super) fn parse<'a, T: Deserialize<'a>>(field: &str, text: &'a RawValue) -> Result<T> {
    if let Ok(value) = T::deserialize(text) {
        return Ok(value);
    }
    serde_path_to_error::deserialize(text).map_err(|error| misread(field, &error))
}

/// Reads a list of at most `limit` items that have no commas in them.
pub(in crate::api) fn list<'a, T: Deserialize<'a>>(field: &str, text: &'a RawValue, limit: usize) -> Result<Vec<T>> {
    ensure_items_within(field, text, limit)?;
    parse(field, text)
}

/// Reads a list of at most `limit` numbers and nulls.
pub(super) fn values(field: &str, text: &RawValue, limit: usize) -> Result<Vec<Option<f64>>> {
    ensure_items_within(field, text, limit)?;
    match split_at_commas(text.get(), limit) {
        Some(values) => Ok(values),
        // The full parser has the message.
        None => parse(field, text),
    }
}

/// The text is known to be JSON, so a list of numbers can simply be cut at its commas.
fn split_at_commas(json: &str, limit: usize) -> Option<Vec<Option<f64>>> {
    let items = json.strip_prefix('[')?.strip_suffix(']')?;
    let mut values = Vec::with_capacity(limit.min(items.len() / 3));
    let mut start = 0;
    for bytes in items.as_bytes().split(|&byte| byte == b',') {
        let item = items.get(start..start + bytes.len())?.trim_ascii();
        values.push(if item == "null" { None } else { Some(number(item)?) });
        start += bytes.len() + 1;
    }
    Some(values)
}

fn number(text: &str) -> Option<f64> {
    // Whole numbers are the commonest, and much quicker to read as such.
    if text.len() < 10 && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return text.parse::<u32>().ok().map(f64::from);
    }
    text.parse::<f64>().ok().filter(|number| number.is_finite())
}

/// Reads a list of anything, as far as one item beyond `limit`.
pub(in crate::api) fn entries<'a>(field: &str, text: &'a RawValue, limit: usize) -> Result<Vec<&'a RawValue>> {
    text.deserialize_seq(FirstEntries { limit }).map_err(|error| explain(field, &error.to_string()))
}

struct FirstEntries {
    limit: usize,
}

impl<'a> Visitor<'a> for FirstEntries {
    type Value = Vec<&'a RawValue>;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> std::result::Result<Self::Value, A::Error> {
        let mut entries = Vec::new();
        while let Some(entry) = list.next_element()? {
            if entries.len() <= self.limit {
                entries.push(entry);
            }
        }
        Ok(entries)
    }
}

/// Counts commas, so that nothing is allocated for a list that is too long.
pub(super) fn ensure_items_within(field: &str, text: &RawValue, limit: usize) -> Result<()> {
    if text.get().len() > limit {
        let commas = text.get().bytes().filter(|&byte| byte == b',').count();
        ensure_within(field, "values", commas + 1, limit)?;
    }
    Ok(())
}
