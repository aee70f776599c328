//! From a file's grids to the series in one of them. `reader.rs` has the stages in order.

mod choices;
mod column;
mod decimal_mark;
mod first_row;
mod free_columns;
mod header;
mod layout;
mod merged_headings;
mod missing_codes;
mod number_column;
mod observations;
mod reader;
mod roles;
mod series_keys;
mod series_list;
mod sheets;
mod time_column;
mod time_detection;
mod time_parts;
mod units;
mod value_detection;

pub(crate) use choices::Choices;
pub(crate) use reader::{Origin, Part, Reader};
