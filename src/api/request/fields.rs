//! A request's top-level fields, kept as text until a route takes them.
//!
//! Routes share groups of fields. Each group is a plain struct that takes the fields it knows; what no group has
//! taken is unknown. Unlike serde's `flatten`, this keeps an error's path.

use serde::de::value::StrDeserializer;
use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error as _, MapAccess, Visitor};

use super::json_errors::{explain, given_twice, malformed, misread, unknown};
use super::lists::ensure_items_within;
use super::members::members;
use crate::api::Result;
use crate::engine::json::Named;
use crate::input::File;

pub(super) const GIVE_IT_ONCE: &str = "Give it once, in the query or in the body.";
/// No field but a series needs anywhere near this many numbers. The cap keeps a long list from being allocated.
const MOST_ITEMS_IN_AN_OPTION: usize = 200_000;
/// The fields that are checked against limits of their own.
const SERIES_FIELDS: [&str; 9] =
    ["states", "history", "observations", "previous", "regressors", "shocks", "timestamps", "series", "defaults"];

/// What a field that holds a series or several was given.
#[derive(Clone, Copy)]
pub(in crate::api) enum Payload<'a> {
    Json(&'a str),
    /// The whole body.
    File(File<'a>),
}

impl<'a> Payload<'a> {
    pub fn json(self) -> Option<&'a str> {
        if let Self::Json(text) = self { Some(text) } else { None }
    }
}

#[derive(Clone, Default)]
pub(in crate::api) struct Fields<'a> {
    /// A body that is a file, and the field that it stands for.
    file: Option<(&'static str, File<'a>)>,
    /// Each name with its JSON text. `null` is kept until a group is taken, since in a batch it removes a default.
    given: Vec<(String, &'a str)>,
    /// The names that the groups taken so far know.
    known: Vec<&'static [&'static str]>,
}

impl<'a> Fields<'a> {
    pub fn from_json(body: &'a str) -> Result<Self> {
        Self::checked(members(body).map_err(|error| malformed(body, &error))?)
    }

    /// The fields of the object in `field`.
    pub fn from_field(field: &str, text: &'a str) -> Result<Self> {
        Self::checked(members(text).map_err(|error| explain(field, &error.to_string()))?)
    }

    pub fn of(name: &str, value: &'a str) -> Self {
        Self { given: vec![(name.to_owned(), value)], ..Self::default() }
    }

    pub fn of_file(name: &'static str, file: File<'a>) -> Self {
        Self { file: Some((name, file)), ..Self::default() }
    }

    fn checked(Named(given): Named<&'a str>) -> Result<Self> {
        for (name, value) in given.iter().filter(|(name, _)| !SERIES_FIELDS.contains(&name.as_str())) {
            ensure_items_within(name, value, MOST_ITEMS_IN_AN_OPTION)?;
        }
        Ok(Self { given, ..Self::default() })
    }

    /// With `more` fields, none of which may be there already.
    pub fn joined(mut self, more: impl IntoIterator<Item = (impl Into<String>, &'a str)>) -> Result<Self> {
        for (name, value) in more {
            let name = name.into();
            let is_the_file = self.file.is_some_and(|(own, _)| own == name);
            if is_the_file || self.given.iter().any(|(known, value)| *known == name && *value != "null") {
                return Err(given_twice(&name, GIVE_IT_ONCE));
            }
            self.given.push((name, value));
        }
        Ok(self)
    }

    /// With the fields of `other` in place of these. Its `model` also replaces a `fit`, and the other way round.
    pub fn replaced_by(mut self, other: Self) -> Self {
        let says_which_model = |name: &str| name == "model" || name == "fit";
        for (name, value) in &other.given {
            self.given.retain(|(own, _)| own != name);
            if says_which_model(name) && *value != "null" {
                self.given.retain(|(own, _)| !says_which_model(own));
            }
        }
        self.given.extend(other.given);
        self
    }

    /// With the fields of the object `name` in its place. The query puts some options into `fit`, which not every
    /// route has.
    pub fn flattened(mut self, name: &str) -> Result<Self> {
        let Some(index) = self.given.iter().position(|(own, text)| own == name && *text != "null") else {
            return Ok(self);
        };
        let (_, text) = self.given.remove(index);
        self.joined(Self::from_field(name, text)?.given)
    }

    pub fn has_any(&self, names: &[&str]) -> bool {
        self.given.iter().any(|(name, _)| names.contains(&name.as_str()))
    }

    pub fn into_given(self) -> Vec<(String, &'a str)> {
        self.given
    }

    /// Lets a hint suggest `names` too.
    pub fn and_known(mut self, names: &'static [&'static str]) -> Self {
        self.known.push(names);
        self
    }

    /// The length of the fields' text.
    pub fn len(&self) -> usize {
        self.given.iter().map(|(_, value)| value.len()).sum()
    }

    /// Whether these are the cells of a table's row: several, and none a list or an object.
    pub fn is_a_row(&self) -> bool {
        self.given.len() > 1 && self.given.iter().all(|(_, value)| !value.starts_with(['[', '{']))
    }

    /// Removes the fields of the struct `T`, all of which must be optional, and reads them.
    pub fn take<T: Deserialize<'a>>(&mut self) -> Result<T> {
        self.given.retain(|(_, value)| *value != "null");
        // Tracking an error's path is slow, so it is done only on a second reading, after a fault.
        let known_before = self.known.len();
        let Ok(group) = T::deserialize(&mut *self) else {
            self.known.truncate(known_before);
            return serde_path_to_error::deserialize(self).map_err(|error| misread("", &error));
        };
        let taken = &self.known[known_before..];
        self.given.retain(|(name, _)| !taken.iter().any(|names| names.contains(&name.as_str())));
        Ok(group)
    }

    /// Removes one field and leaves it as text. Unlike [`Self::take`], this does not scan the text again.
    pub fn take_payload(&mut self, name: &'static [&'static str; 1]) -> Option<Payload<'a>> {
        self.known.push(name);
        if let Some((_, file)) = self.file.take_if(|(own, _)| *own == name[0]) {
            return Some(Payload::File(file));
        }
        let texts = self.given.extract_if(.., |(own, _)| own == name[0]).map(|(_, text)| text);
        texts.filter(|text| *text != "null").last().map(Payload::Json)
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
pub(in crate::api) trait Group<'a>: Sized {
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
        visitor.visit_map(GroupAccess { names, unseen: self.given.iter(), text: "" })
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

/// Shows a group the fields that have one of its `names`.
struct GroupAccess<'f, 'a> {
    names: &'static [&'static str],
    unseen: std::slice::Iter<'f, (String, &'a str)>,
    /// The text of the field whose name was shown last.
    text: &'a str,
}

impl<'a> MapAccess<'a> for GroupAccess<'_, 'a> {
    type Error = serde_json::Error;

    fn next_key_seed<K: DeserializeSeed<'a>>(&mut self, seed: K) -> serde_json::Result<Option<K::Value>> {
        let Some((name, text)) = self.unseen.find(|(name, _)| self.names.contains(&name.as_str())) else {
            return Ok(None);
        };
        self.text = text;
        seed.deserialize(StrDeserializer::new(name)).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'a>>(&mut self, seed: V) -> serde_json::Result<V::Value> {
        seed.deserialize(&mut serde_json::Deserializer::from_str(self.text))
    }
}
