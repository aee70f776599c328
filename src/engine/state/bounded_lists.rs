//! Reads Borsh lists whose items could take many times their bytes in memory.

use std::io::{ErrorKind, Read, Result};

use borsh::BorshDeserialize;

use crate::engine::recent_values::MOST_REVISABLE;

/// No list of filters, columns or leads that the service writes comes near this length.
const LONGEST: u32 = 200_000;
/// The most regressors, which is the most names that a JSON object may have.
const MOST_REGRESSORS: u32 = 10_000;

pub(super) fn short_list<T: BorshDeserialize>(reader: &mut impl Read) -> Result<Vec<T>> {
    list(reader, LONGEST, |_| true)
}

/// Reads a list with one item for each of a state's recent values.
pub(super) fn recent_list<T: BorshDeserialize>(reader: &mut impl Read) -> Result<Vec<T>> {
    list(reader, MOST_REVISABLE as u32, |_| true)
}

/// Reads a list with one item for each regressor that has recent values.
pub(super) fn regressor_list<T: BorshDeserialize>(reader: &mut impl Read) -> Result<Vec<T>> {
    list(reader, MOST_REGRESSORS, |_| true)
}

/// Reads a list of polynomials. Each must have at least two coefficients, so that the list takes little more memory
/// than its bytes do.
pub(super) fn columns(reader: &mut impl Read) -> Result<Vec<Vec<f64>>> {
    list(reader, LONGEST, |column: &Vec<f64>| column.len() >= 2)
}

fn list<T: BorshDeserialize>(reader: &mut impl Read, longest: u32, is_valid: impl Fn(&T) -> bool) -> Result<Vec<T>> {
    let length = u32::deserialize_reader(reader)?;
    if length > longest {
        return Err(ErrorKind::InvalidData.into());
    }
    let mut items = Vec::new();
    for _ in 0..length {
        let item = T::deserialize_reader(reader)?;
        if !is_valid(&item) {
            return Err(ErrorKind::InvalidData.into());
        }
        items.push(item);
    }
    Ok(items)
}
