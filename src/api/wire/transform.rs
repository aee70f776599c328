//! A transform, as a word or as `{"box_cox": λ}`.

use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Deserializer, MapAccess, Unexpected, Visitor};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::model::Transform;

/// `"log"`, `{"box_cox": λ}` or `"none"`.
#[derive(Clone, Copy, Debug, Serialize, ToSchema)]
#[serde(untagged)]
#[schema(as = Transform)]
pub(crate) enum TransformSpec {
    Word(TransformName),
    BoxCox(BoxCox),
}

/// `log` needs positive values.
#[derive(Clone, Copy, Debug, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum TransformName {
    None,
    Log,
}

/// The transform (y^λ − 1)/λ. It needs positive values; 0 is allowed when λ > 0.
#[derive(Clone, Copy, Debug, Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct BoxCox {
    /// λ, any number. 0 is the log.
    box_cox: f64,
}

impl From<TransformSpec> for Transform {
    fn from(spec: TransformSpec) -> Self {
        match spec {
            TransformSpec::Word(TransformName::None) => Self::None,
            TransformSpec::Word(TransformName::Log) => Self::Log,
            TransformSpec::BoxCox(BoxCox { box_cox }) => Self::BoxCox(box_cox),
        }
    }
}

/// Written out, because an untagged enum would lose the path and the reason of an error.
impl<'de> Deserialize<'de> for TransformSpec {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Reader)
    }
}

struct Reader;

impl<'de> Visitor<'de> for Reader {
    type Value = TransformSpec;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(r#""log", "none" or {"box_cox": λ}"#)
    }

    fn visit_str<E: de::Error>(self, word: &str) -> Result<Self::Value, E> {
        match word {
            "none" => Ok(TransformSpec::Word(TransformName::None)),
            "log" => Ok(TransformSpec::Word(TransformName::Log)),
            _ => Err(E::invalid_value(Unexpected::Str(word), &self)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        BoxCox::deserialize(MapAccessDeserializer::new(map)).map(TransformSpec::BoxCox)
    }
}
