//! From a grid of cells to the series in it. `reader.rs` has the stages in order.

mod choices;
mod column;
mod decimal_mark;
mod free_columns;
mod header;
mod layout;
mod number_column;
mod observations;
mod reader;
mod roles;
mod time_column;
mod time_detection;

pub(crate) use choices::Choices;
pub(crate) use reader::{Part, Reader};
