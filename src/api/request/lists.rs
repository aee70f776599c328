//! Reads one field's text, which is valid JSON, and refuses a list that is too long before it is allocated.

use serde::de::{Deserialize, Deserializer, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::json_errors::{explain, misread};
use crate::api::Result;
use crate::engine::ensure_within;

/// Tracking an error's path is slow, so that happens only on a second reading, after a fault.
pub(super) fn parse<'a, T: Deserialize<'a>>(field: &str, text: &'a str) -> Result<T> {
    if let Ok(value) = serde_json::from_str(text) {
        return Ok(value);
    }
    serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(text))
        .map_err(|error| misread(field, &error))
}

/// Reads a list of at most `limit` items that have no commas in them.
pub(in crate::api) fn list<'a, T: Deserialize<'a>>(field: &str, text: &'a str, limit: usize) -> Result<Vec<T>> {
    ensure_items_within(field, text, limit)?;
    parse(field, text)
}

/// Reads a list of at most `limit` numbers and nulls.
pub(super) fn values(field: &str, text: &str, limit: usize) -> Result<Vec<Option<f64>>> {
    ensure_items_within(field, text, limit)?;
    match split_at_commas(text, limit) {
        Some(values) => Ok(values),
        // The full parser has the message.
        None => parse(field, text),
    }
}

/// The text is known to be JSON, so a list of numbers can simply be cut at its commas.
fn split_at_commas(json: &str, limit: usize) -> Option<Vec<Option<f64>>> {
    let mut rest = json.strip_prefix('[')?.strip_suffix(']')?;
    let mut values = Vec::with_capacity(limit.min(rest.len() / 3));
    loop {
        let (value, length) = first_value(rest)?;
        values.push(value);
        match rest.get(length + 1..) {
            Some(further) => rest = further,
            None => return Some(values),
        }
    }
}

/// The number or null that `items` begin with, and the length of its text.
fn first_value(items: &str) -> Option<(Option<f64>, usize)> {
    // Short whole numbers are the commonest, and are read while their end is sought.
    const EXACT_DIGITS: usize = 15;
    let bytes = items.as_bytes();
    let (mut whole, mut length) = (0, 0);
    while length < EXACT_DIGITS && bytes.get(length).is_some_and(u8::is_ascii_digit) {
        whole = 10 * whole + i64::from(bytes[length] - b'0');
        length += 1;
    }
    if length > 0 && bytes.get(length) == Some(&b',') {
        return Some((Some(whole as f64), length));
    }
    length += bytes[length..].iter().take_while(|&&byte| byte != b',').count();
    match items.get(..length)?.trim_ascii() {
        "null" => Some((None, length)),
        number => Some((Some(number.parse().ok().filter(|number: &f64| number.is_finite())?), length)),
    }
}

/// Reads a list of anything, as far as one item beyond `limit`.
pub(in crate::api) fn entries<'a>(field: &str, text: &'a str, limit: usize) -> Result<Vec<&'a RawValue>> {
    let mut parser = serde_json::Deserializer::from_str(text);
    parser.deserialize_seq(FirstEntries { limit }).map_err(|error| explain(field, &error.to_string()))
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
pub(super) fn ensure_items_within(field: &str, text: &str, limit: usize) -> Result<()> {
    if text.len() > limit {
        let commas = text.bytes().filter(|&byte| byte == b',').count();
        ensure_within(field, "values", commas + 1, limit)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_that_is_cut_at_its_commas_is_what_the_json_parser_reads() {
        for json in ["[7]", "[0,12,null,-3,4.5e2]", "[ 1 ,\n2, null ]", "[999999999999999,12345678901234567890123,1]"] {
            assert_eq!(split_at_commas(json, 10), serde_json::from_str(json).ok(), "{json}");
        }
        for json in ["[]", "[1,\"2\"]", "[[1,2],3]", "[1e999,1]", "[true]"] {
            assert_eq!(split_at_commas(json, 10), None, "{json}");
        }
    }
}
