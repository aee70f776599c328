//! Bytes in, a regular series out: encodings, tables, numbers and calendars. `docs/tables.md` is the manual.

mod encoding;
mod fault;
mod number;
mod regular;
mod table;
mod time;

pub(crate) use encoding::decode;
pub(crate) use fault::{Fault, FaultKind, Note, quoted};
pub(crate) use number::Decimal;
pub(crate) use regular::{Aggregate, Grid, Regular, Rows};
pub(crate) use table::{Choices, Part, Reader, Table};
pub(crate) use time::{Calendar, Frequency, Style, TimeFormat, Zone};

type Result<T> = std::result::Result<T, Fault>;
