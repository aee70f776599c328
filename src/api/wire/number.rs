//! Numbers as they cross the wire.

use serde::de::{self, Deserialize, Deserializer, Unexpected, Visitor};
use serde::{Serialize, Serializer, ser};

/// A result. serde_json would write NaN and infinity as `null`; this refuses to be written instead.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Finite(pub f64);

impl Serialize for Finite {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Adding zero turns −0 into 0.
        if self.0.is_finite() { serializer.serialize_f64(self.0 + 0.0) } else { Err(ser::Error::custom("overflow")) }
    }
}

pub(crate) fn finite_list(values: Vec<f64>) -> Vec<Finite> {
    values.into_iter().map(Finite).collect()
}

pub(crate) fn finite_matrix(rows: Vec<Vec<f64>>) -> Vec<Vec<Finite>> {
    rows.into_iter().map(finite_list).collect()
}

/// A whole number. `3.0` is one, since many clients write it so. One too large for the type saturates, and so
/// meets its limit's refusal.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Whole<T = usize>(pub T);

impl<'de> Deserialize<'de> for Whole<usize> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let number = deserializer.deserialize_any(Within(0, i128::MAX, "a whole number, 0 or more"))?;
        Ok(Self(usize::try_from(number).unwrap_or(usize::MAX)))
    }
}

/// The furthest t from 0. Beyond it a 64-bit number no longer tells one step from the next reliably.
pub(crate) const FURTHEST_T: i64 = 1_000_000_000_000_000;

impl<'de> Deserialize<'de> for Whole<i64> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let within = Within((-FURTHEST_T).into(), FURTHEST_T.into(), "a whole number between -1e15 and 1e15");
        Ok(Self(deserializer.deserialize_any(within)? as i64))
    }
}

impl<'de> Deserialize<'de> for Whole<u64> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(deserializer.deserialize_any(Within(0, u64::MAX.into(), "a whole number from 0 to 2^64 - 1"))? as u64))
    }
}

/// The least and greatest whole numbers allowed, and that range in words.
struct Within(i128, i128, &'static str);

impl Within {
    fn check<E: de::Error>(self, number: i128, given: Unexpected) -> Result<i128, E> {
        if (self.0..=self.1).contains(&number) { Ok(number) } else { Err(E::invalid_value(given, &self)) }
    }
}

impl Visitor<'_> for Within {
    type Value = i128;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(self.2)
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
