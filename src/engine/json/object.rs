//! JSON objects, read more strictly than serde does by default.

use std::fmt;
use std::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Deserialize, Deserializer, Error, MapAccess, Visitor};
use serde::{Serialize, Serializer};

/// An object with more names than this is refused before they are all allocated.
const MOST_NAMES: usize = 10_000;

/// A struct that must be written as an object. Left alone, serde would also fill its fields in order from a list.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Object<T>(pub T);

/// Names and values in the order given. A name that is given twice is refused, so neither value is lost.
#[derive(Clone, Debug)]
pub(crate) struct Named<T>(pub Vec<(String, T)>);

impl<T> Named<T> {
    /// Refuses one more name if `count` names are the most that an object may have.
    pub fn ensure_room_after<E: Error>(count: usize) -> Result<(), E> {
        if count >= MOST_NAMES {
            return Err(E::custom(format_args!("an object has more than {MOST_NAMES} names")));
        }
        Ok(())
    }

    pub fn without_duplicates<E: Error>(entries: Vec<(String, T)>) -> Result<Self, E> {
        let mut names: Vec<&str> = entries.iter().map(|(name, _)| name.as_str()).collect();
        names.sort_unstable();
        match names.array_windows().find(|[name, next]| name == next) {
            Some([name, _]) => Err(E::custom(format_args!("duplicate field `{name}`"))),
            None => Ok(Self(entries)),
        }
    }
}

struct Reader<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Reader::<Self>(PhantomData))
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Reader<Object<T>> {
    type Value = Object<T>;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        T::deserialize(MapAccessDeserializer::new(map)).map(Object)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Reader::<Self>(PhantomData))
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Reader<Named<T>> {
    type Value = Named<T>;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut entries: Vec<(String, T)> = Vec::new();
        while let Some(entry) = map.next_entry()? {
            Named::<T>::ensure_room_after(entries.len())?;
            entries.push(entry);
        }
        Named::without_duplicates(entries)
    }
}

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}
