//! Numbers in a reply.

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
