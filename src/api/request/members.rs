//! Splits a JSON object into its members' names and texts, in one scan.
//!
//! serde_json scans a `RawValue` twice, and a history is most of a request. So only the names are read as raw values,
//! and each member's text is what lies between its name and the next.

use std::fmt;

use serde::de::{Deserializer, Error, IgnoredAny, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::engine::json::Named;

/// The members of the `object`, in its order. Each text is valid JSON, without white space around it.
pub(super) fn members(object: &str) -> serde_json::Result<Named<&str>> {
    let mut parser = serde_json::Deserializer::from_str(object);
    let members = parser.deserialize_map(Splitter { object })?;
    parser.end()?;
    Ok(members)
}

struct Splitter<'a> {
    object: &'a str,
}

impl<'a> Splitter<'a> {
    /// Where a `part` that was borrowed from the object begins in it.
    fn offset_of(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.object.as_ptr().addr()
    }

    /// The value that follows `name`, and comes before the `next` name or the end of the object.
    fn value_between(&self, name: &str, next: Option<&str>) -> Option<&'a str> {
        let end = next.map_or(self.object.len(), |next| self.offset_of(next));
        let between = self.object.get(self.offset_of(name) + name.len()..end)?.trim_ascii();
        Some(between.strip_prefix(':')?.strip_suffix([',', '}'])?.trim_ascii())
    }
}

impl<'a> Visitor<'a> for Splitter<'a> {
    type Value = Named<&'a str>;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut quoted_names: Vec<&str> = Vec::new();
        while let Some((name, IgnoredAny)) = map.next_entry::<&RawValue, _>()? {
            Named::<&str>::ensure_room_after(quoted_names.len())?;
            quoted_names.push(name.get());
        }
        let mut members = Vec::with_capacity(quoted_names.len());
        for (index, &quoted) in quoted_names.iter().enumerate() {
            let name = serde_json::from_str(quoted).map_err(|_| A::Error::custom("a name is not valid Unicode"))?;
            // Only text after the object can hide the last value, and the parser refuses that next.
            let text = self.value_between(quoted, quoted_names.get(index + 1).copied()).unwrap_or_default();
            members.push((name, text));
        }
        Named::without_duplicates(members)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_members_are_those_that_the_json_parser_finds() {
        for object in [
            "{}",
            r#"{"a":1}"#,
            r#"{"a":{"b":{}},"c":[1,{"d":","}],"":"}"}"#,
            " \r\n{ \"h\\u0069\\\"\" \t: [ 1 , 2 ]\n,\n\"é\":\" :, \" , \"z\" : { } }\n",
        ] {
            let Named::<&RawValue>(expected) = serde_json::from_str(object).unwrap();
            let expected: Vec<_> = expected.into_iter().map(|(name, value)| (name, value.get())).collect();
            assert_eq!(members(object).unwrap().0, expected, "{object}");
        }
    }

    #[test]
    fn a_fault_gets_the_json_parsers_message() {
        for text in ["", "[1]", r#"{"a":1,}"#, r#"{"a":[01]}"#, r#"{"a":1} x"#, r#"{"a":1}}"#, r#"{"a":1,"\u0061":2}"#]
        {
            let expected = serde_json::from_str::<Named<&RawValue>>(text).unwrap_err();
            assert_eq!(members(text).unwrap_err().to_string(), expected.to_string());
        }
    }
}
