//! A request's top-level fields, kept as text until a route takes them.
//!
//! Routes share groups of fields. Each group is a plain struct that takes the fields it knows; what no group has
//! taken is unknown. Unlike serde's `flatten`, this keeps an error's path.

use serde::de::value::MapDeserializer;
use serde::de::{Deserialize, Deserializer, Error as _, Visitor};
use serde_json::value::RawValue;

use super::Result;
use super::limits::ensure_within;
use super::misreadings::{explain, malformed, misread, unknown};
use super::wire::object::Named;

/// No field but a series needs anywhere near this many numbers. The cap keeps a long list from being allocated.
const MOST_ITEMS_IN_AN_OPTION: usize = 200_000;
/// The fields that are checked against limits of their own.
const SERIES_FIELDS: [&str; 8] =
    ["history", "observations", "previous", "regressors", "shocks", "timestamps", "series", "defaults"];

#[derive(Clone, Default)]
pub(super) struct Fields<'a> {
    /// `null` is kept until a group is taken, since in a batch it removes a default.
    given: Vec<(String, &'a RawValue)>,
    /// The names that the groups taken so far know.
    known: Vec<&'static [&'static str]>,
}

impl<'a> Fields<'a> {
    pub fn from_json(body: &'a str) -> Result<Self> {
        Self::checked(serde_json::from_str(body).map_err(|error| malformed(body, &error))?)
    }

    /// The fields of the object in `field`.
    pub fn from_field(field: &str, text: &'a RawValue) -> Result<Self> {
        Self::checked(parse(field, text)?)
    }

    pub fn of(name: &str, value: &'a RawValue) -> Self {
        Self { given: vec![(name.to_owned(), value)], known: Vec::new() }
    }

    fn checked(Named(given): Named<&'a RawValue>) -> Result<Self> {
        for (name, value) in given.iter().filter(|(name, _)| !SERIES_FIELDS.contains(&name.as_str())) {
            ensure_items_within(name, value, MOST_ITEMS_IN_AN_OPTION)?;
        }
        Ok(Self { given, known: Vec::new() })
    }

    /// With `more` fields, none of which may be there already.
    pub fn joined(mut self, more: impl IntoIterator<Item = (impl Into<String>, &'a RawValue)>) -> Result<Self> {
        for (name, value) in more {
            let name = name.into();
            if self.given.iter().any(|(known, value)| *known == name && value.get() != "null") {
                return Err(super::query::twice(&name));
            }
            self.given.push((name, value));
        }
        Ok(self)
    }

    /// With the fields of `other` in place of these. Its `model` also replaces a `fit`, and the other way round.
    pub fn replaced_by(mut self, other: Self) -> Self {
        let is_method = |name: &str| name == "model" || name == "fit";
        let is_replaced = |name: &str| {
            other
                .given
                .iter()
                .any(|(own, value)| own == name || (is_method(own) && is_method(name) && value.get() != "null"))
        };
        self.given.retain(|(name, _)| !is_replaced(name));
        self.given.extend(other.given);
        self
    }

    pub fn into_given(self) -> Vec<(String, &'a RawValue)> {
        self.given
    }

    /// Lets a hint suggest `names` too.
    pub fn and_known(mut self, names: &'static [&'static str]) -> Self {
        self.known.push(names);
        self
    }

    /// The length of the fields' text.
    pub fn len(&self) -> usize {
        self.given.iter().map(|(_, value)| value.get().len()).sum()
    }

    /// Whether these are the cells of a table's row: several, and none a list or an object.
    pub fn is_a_row(&self) -> bool {
        self.given.len() > 1 && self.given.iter().all(|(_, value)| !value.get().starts_with(['[', '{']))
    }

    /// Removes the fields of the struct `T`, all of which must be optional, and reads them.
    pub fn take<T: Deserialize<'a>>(&mut self) -> Result<T> {
        self.given.retain(|(_, value)| value.get() != "null");
        serde_path_to_error::deserialize(self).map_err(|error| misread("", &error))
    }

    /// Removes one field and leaves it as text. Unlike [`Self::take`], this does not scan the text again.
    pub fn take_text(&mut self, name: &'static [&'static str; 1]) -> Option<&'a RawValue> {
        self.known.push(name);
        self.given
            .extract_if(.., |(own, _)| own == name[0])
            .map(|(_, text)| text)
            .filter(|text| text.get() != "null")
            .last()
    }

    /// Refuses any field that was not taken.
    pub fn finish(self) -> Result<()> {
        match self.given.first() {
            Some((name, _)) => Err(unknown(name, name, self.known.iter().copied().flatten().copied())),
            None => Ok(()),
        }
    }
}

/// Fields that a route takes together.
pub(super) trait Group<'a>: Sized {
    fn take(fields: &mut Fields<'a>) -> Result<Self>;
}

impl<'a, T: Deserialize<'a>> Group<'a> for T {
    fn take(fields: &mut Fields<'a>) -> Result<Self> {
        fields.take()
    }
}

impl<'a> Deserializer<'a> for &mut Fields<'a> {
    type Error = serde_json::Error;

    fn deserialize_struct<V: Visitor<'a>>(
        self,
        _name: &'static str,
        names: &'static [&'static str],
        visitor: V,
    ) -> serde_json::Result<V::Value> {
        self.known.push(names);
        visitor.visit_map(MapDeserializer::new(self.given.extract_if(.., |(name, _)| names.contains(&name.as_str()))))
    }

    fn deserialize_any<V: Visitor<'a>>(self, _visitor: V) -> serde_json::Result<V::Value> {
        Err(serde_json::Error::custom("a group of fields must be a struct"))
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'a>>
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

/// Reads one field's text. Tracking the path is slow, so that happens only on a second reading, after a fault.
pub(super) fn parse<'a, T: Deserialize<'a>>(field: &str, text: &'a RawValue) -> Result<T> {
    T::deserialize(text).or_else(|_| serde_path_to_error::deserialize(text).map_err(|error| misread(field, &error)))
}

/// Reads a list of at most `limit` numbers, or of numbers and nulls.
pub(super) fn list<'a, T: Deserialize<'a>>(field: &str, text: &'a RawValue, limit: usize) -> Result<Vec<T>> {
    ensure_items_within(field, text, limit)?;
    parse(field, text)
}

/// Reads a list of at most `limit` numbers and nulls. The text is known to be JSON, so it can simply be cut at its
/// commas; whatever that does not explain goes to the full parser, for its message.
pub(super) fn values(field: &str, text: &RawValue, limit: usize) -> Result<Vec<Option<f64>>> {
    ensure_items_within(field, text, limit)?;
    let quickly = || {
        let items = text.get().strip_prefix('[')?.strip_suffix(']')?;
        let (mut values, mut start) = (Vec::with_capacity(limit.min(items.len() / 3)), 0);
        for item in items.as_bytes().split(|&byte| byte == b',') {
            values.push(match items.get(start..start + item.len())?.trim_ascii() {
                "null" => None,
                // Whole numbers are the commonest, and much quicker to read as such.
                number if number.len() < 10 && number.bytes().all(|byte| byte.is_ascii_digit()) => {
                    Some(number.parse::<u32>().ok()?.into())
                }
                number => Some(number.parse::<f64>().ok().filter(|number| number.is_finite())?),
            });
            start += item.len() + 1;
        }
        Some(values)
    };
    quickly().map_or_else(|| parse(field, text), Ok)
}

/// Reads a list of anything, as far as one item beyond `limit`.
pub(super) fn entries<'a>(field: &str, text: &'a RawValue, limit: usize) -> Result<Vec<&'a RawValue>> {
    struct First(usize);
    impl<'a> Visitor<'a> for First {
        type Value = Vec<&'a RawValue>;

        fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
            out.write_str("a list")
        }

        fn visit_seq<A: serde::de::SeqAccess<'a>>(self, mut list: A) -> std::result::Result<Self::Value, A::Error> {
            let mut items = Vec::new();
            while let Some(item) = list.next_element()? {
                items.extend((items.len() <= self.0).then_some::<&RawValue>(item));
            }
            Ok(items)
        }
    }
    text.deserialize_seq(First(limit)).map_err(|error| explain(field, &error.to_string()))
}

/// Counts commas, so that nothing is allocated for a list that is too long.
fn ensure_items_within(field: &str, text: &RawValue, limit: usize) -> Result<()> {
    if text.get().len() <= limit {
        return Ok(());
    }
    ensure_within(field, "values", 1 + text.get().bytes().filter(|&byte| byte == b',').count(), limit)
}
