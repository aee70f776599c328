//! Bytes in, a regular series out: encodings, tables, numbers and calendars. `docs/tables.md` is the manual.

mod encoding;
mod number;
mod regular;
mod table;
mod time;

pub(crate) use encoding::decode;
pub(crate) use number::Decimal;
pub(crate) use regular::{Aggregate, Regular, Rows, Spacing};
pub(crate) use table::{Choices, Part, Reader, Table};
pub(crate) use time::{TimeFormat, anchored};
