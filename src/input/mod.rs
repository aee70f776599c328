//! Bytes in, a regular series out. `docs/tables.md` is the manual.
//!
//! | stage | from | to |
//! |---|---|---|
//! | `encoding` | bytes | text |
//! | `formats` | text in some file format | a [`Grid`] of cells |
//! | `table` | a [`Grid`] | columns with roles, and the [`Rows`] of each series |
//! | `series` | [`Rows`] in any order | a [`Regular`] series, with one value for each step |
//!
//! `number` and `time` say what a single cell means, and `regressor` whether a column is numbers or words.

mod encoding;
mod formats;
mod grid;
mod number;
mod regressor;
mod sampling;
mod series;
mod table;
mod time;

pub(crate) use encoding::decode;
pub(crate) use formats::{cell_text, read_delimited, read_json_rows};
pub(crate) use grid::Grid;
pub(crate) use number::Decimal;
pub(crate) use regressor::{Content, Expected, RegressorCells};
pub(crate) use series::{Aggregate, Regular, Rows, Spacing};
pub(crate) use table::{Choices, Part, Reader};
pub(crate) use time::{TimeFormat, anchored};
