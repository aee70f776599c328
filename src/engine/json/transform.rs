//! A transform, as a word or as `{"box_cox": λ}`.

use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Deserializer, MapAccess, Unexpected, Visitor};
use serde::{Deserialize, Serialize};

use crate::model::Transform;

/// A transform of the values: `"log"`, `{"box_cox": λ}` or `"none"`.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(untagged)]
#[cfg_attr(feature = "server", schema(as = Transform))]
pub(crate) enum TransformJson {
    Word(TransformName),
    BoxCox(BoxCox),
}

/// A transform by name. `log` is the natural logarithm, which needs positive values.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
pub(crate) enum TransformName {
    None,
    Log,
}

/// The Box–Cox transform (y^λ − 1)/λ. It needs positive values, though 0 is allowed when λ > 0.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
pub(crate) struct BoxCox {
    /// The exponent λ, which may be any number. 0 gives the log, and 0.5 a square root.
    box_cox: f64,
}

/// A transform, or `"auto"` to have one chosen from the data.
#[derive(Clone, Copy, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(untagged)]
pub(crate) enum FitTransform {
    Chosen(Auto),
    Fixed(TransformJson),
}

/// `auto` chooses among no transform, the square root and the log.
#[derive(Clone, Copy, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
pub(crate) enum Auto {
    Auto,
}

impl TransformJson {
    /// The JSON of a `transform`, or `None` if there is no transform, so that a model omits the field.
    pub fn of(transform: Transform) -> Option<Self> {
        (transform != Transform::None).then(|| Self::spelt_out(transform))
    }

    pub fn spelt_out(transform: Transform) -> Self {
        match transform {
            Transform::None => Self::Word(TransformName::None),
            Transform::Log => Self::Word(TransformName::Log),
            Transform::BoxCox(box_cox) => Self::BoxCox(BoxCox { box_cox }),
        }
    }
}

impl FitTransform {
    pub fn fixed(self) -> Option<Transform> {
        match self {
            Self::Chosen(_) => None,
            Self::Fixed(spec) => Some(spec.into()),
        }
    }
}

impl From<TransformJson> for Transform {
    fn from(spec: TransformJson) -> Self {
        match spec {
            TransformJson::Word(TransformName::None) => Self::None,
            TransformJson::Word(TransformName::Log) => Self::Log,
            TransformJson::BoxCox(BoxCox { box_cox }) => Self::BoxCox(box_cox),
        }
    }
}

impl<'de> Deserialize<'de> for TransformJson {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Reader { auto: None, fixed: |spec| spec })
    }
}

impl<'de> Deserialize<'de> for FitTransform {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Reader { auto: Some(Self::Chosen(Auto::Auto)), fixed: Self::Fixed })
    }
}

/// This is implemented by hand, because serde's untagged enums lose the path and the reason of an error.
struct Reader<T> {
    auto: Option<T>,
    fixed: fn(TransformJson) -> T,
}

impl<'de, T: Copy> Visitor<'de> for Reader<T> {
    type Value = T;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, r#"{}"log", "none" or {{"box_cox": λ}}"#, if self.auto.is_some() { r#""auto", "# } else { "" })
    }

    fn visit_str<E: de::Error>(self, word: &str) -> Result<T, E> {
        match (word, self.auto) {
            ("none", _) => Ok((self.fixed)(TransformJson::Word(TransformName::None))),
            ("log", _) => Ok((self.fixed)(TransformJson::Word(TransformName::Log))),
            ("auto", Some(auto)) => Ok(auto),
            _ => Err(E::invalid_value(Unexpected::Str(word), &self)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
        BoxCox::deserialize(MapAccessDeserializer::new(map)).map(TransformJson::BoxCox).map(self.fixed)
    }
}
