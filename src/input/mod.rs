//! Turns a file's bytes into a regular series. `docs/reference/files.md` is the manual.
//!
//! | stage | from | to |
//! |---|---|---|
//! | `encoding` | bytes | text |
//! | `formats` | a [`File`] in some format | a grid of cells for each of its sheets |
//! | `reshape` | a grid with several tables, or times across the top | a grid for each table, one value to a row |
//! | `table` | the grids | one table's columns with roles, and the [`Rows`] of each series |
//! | `series` | [`Rows`] in any order | a [`Regular`] series, with one value for each step |
//!
//! `number`, `quantity`, `duration` and `time` say what a single cell means, and `regressor` whether a column is
//! numbers or words.

mod allowance;
mod digits;
mod duration;
mod encoding;
mod formats;
mod grid;
mod number;
mod quantity;
mod regressor;
mod reshape;
mod sampling;
mod series;
mod table;
mod time;

pub(crate) use allowance::Allowance;
pub(crate) use encoding::decode;
#[cfg(any(fuzzing, test))]
pub(crate) use formats::size_packed_parts;
pub(crate) use formats::{File, cell_text, holds_json_series, is_packed};
pub(crate) use number::Decimal;
pub(crate) use regressor::{Content, Expected, RegressorCells};
pub(crate) use series::{Aggregate, GapMeaning, Regular, Rows, Spacing};
pub(crate) use table::{Choices, Origin, Part, Reader};
pub(crate) use time::{TimeFormat, anchored};
