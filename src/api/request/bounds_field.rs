//! The field `fit.bounds`: a pair, or a word.

use std::fmt;

use serde::de::value::SeqAccessDeserializer;
use serde::de::{self, Deserializer, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::estimate::Bounds;

/// The bounds of the series: `[low, high]` with null for no bound, `"auto"`, or `"none"`.
#[derive(Clone, Serialize, ToSchema)]
#[serde(untagged)]
pub(super) enum FitBounds {
    Word(BoundsName),
    Pair(Vec<Option<f64>>),
}

/// `auto` sets a lower bound of 0 if no value is negative. `none` sets no bounds.
#[derive(Clone, Copy, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum BoundsName {
    Auto,
    None,
}

impl FitBounds {
    pub fn to_bounds(&self) -> Bounds {
        let pair: &[Option<f64>] = match self {
            Self::Word(BoundsName::Auto) => return Bounds::Auto,
            Self::Word(BoundsName::None) => &[],
            Self::Pair(pair) => pair,
        };
        let bound = |index: usize| pair.get(index).copied().flatten();
        Bounds::Given { low: bound(0).unwrap_or(f64::NEG_INFINITY), high: bound(1).unwrap_or(f64::INFINITY) }
    }
}

/// This is implemented by hand, because serde's untagged enums lose the path and the reason of an error.
impl<'de> Deserialize<'de> for FitBounds {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Reader)
    }
}

struct Reader;

impl<'de> Visitor<'de> for Reader {
    type Value = FitBounds;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(r#"[low, high] with null for no bound, "auto" or "none""#)
    }

    fn visit_str<E: de::Error>(self, word: &str) -> Result<FitBounds, E> {
        match word {
            "auto" => Ok(FitBounds::Word(BoundsName::Auto)),
            "none" => Ok(FitBounds::Word(BoundsName::None)),
            _ => Err(E::invalid_value(Unexpected::Str(word), &self)),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<FitBounds, A::Error> {
        let pair = Vec::deserialize(SeqAccessDeserializer::new(list))?;
        if pair.len() == 2 { Ok(FitBounds::Pair(pair)) } else { Err(de::Error::invalid_length(pair.len(), &self)) }
    }
}
