//! Whole numbers in JSON.

use std::ops::RangeInclusive;

use serde::Serialize;
use serde::de::{self, Deserialize, Deserializer, Unexpected, Visitor};

/// A whole number. `3.0` is accepted, since many clients write it that way. A count too large for the type saturates,
/// and is then refused by the limit on its field.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Whole<T = usize>(pub T);

impl<T> Whole<T> {
    pub fn get(self) -> T {
        self.0
    }
}

impl<'de> Deserialize<'de> for Whole<usize> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let number =
            deserializer.deserialize_any(Within { range: 0..=i128::MAX, in_words: "a whole number, 0 or more" })?;
        Ok(Self(usize::try_from(number).unwrap_or(usize::MAX)))
    }
}

/// The furthest t from 0. Beyond it a 64-bit number no longer tells one step from the next reliably.
pub(crate) const FURTHEST_T: i64 = 1_000_000_000_000_000;

impl<'de> Deserialize<'de> for Whole<i64> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let furthest = i128::from(FURTHEST_T);
        let within = Within { range: -furthest..=furthest, in_words: "a whole number between -1e15 and 1e15" };
        Ok(Self(deserializer.deserialize_any(within)? as i64))
    }
}

impl<'de> Deserialize<'de> for Whole<u64> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let within = Within { range: 0..=u64::MAX.into(), in_words: "a whole number from 0 to 2^64 - 1" };
        Ok(Self(deserializer.deserialize_any(within)? as u64))
    }
}

/// Reads a whole number in a range.
struct Within {
    range: RangeInclusive<i128>,
    in_words: &'static str,
}

impl Within {
    fn check<E: de::Error>(self, number: i128, given: Unexpected) -> Result<i128, E> {
        if self.range.contains(&number) { Ok(number) } else { Err(E::invalid_value(given, &self)) }
    }
}

impl Visitor<'_> for Within {
    type Value = i128;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(self.in_words)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<i128, E> {
        self.check(number.into(), Unexpected::Unsigned(number))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<i128, E> {
        self.check(number.into(), Unexpected::Signed(number))
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<i128, E> {
        let given = Unexpected::Float(number);
        if number.fract() == 0.0 { self.check(number as i128, given) } else { Err(E::invalid_value(given, &self)) }
    }
}
