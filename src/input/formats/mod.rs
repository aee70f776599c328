//! One file for each file format, with one function that returns a `Grid`.
//!
//! Each gives its rows to a `GridBuilder`, and finishes it with any `Hints`.

mod delimited;
mod json_rows;

pub(crate) use delimited::read_delimited;
pub(crate) use json_rows::{cell_text, read_json_rows};
