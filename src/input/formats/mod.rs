//! One file for each file format. `file.rs` tells them apart.
//!
//! Each gives its rows to a `GridBuilder`, and finishes it with any `Hints`.

mod aligned;
mod archive;
mod delimited;
mod file;
#[cfg(any(fuzzing, test))]
mod fuzzing;
mod json_node;
mod json_reply;
mod json_rows;
mod json_search;
mod ods;
mod parquet;
mod single_line;
mod typed_cell;
mod workbook;
mod xls;
mod xlsx;

pub(crate) use file::{File, is_packed};
#[cfg(any(fuzzing, test))]
pub(crate) use fuzzing::size_packed_parts;
pub(crate) use json_reply::holds_json_series;
pub(crate) use json_rows::cell_text;
