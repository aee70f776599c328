//! Jobs on a whole table of series. `docs/reference/batches.md` is the manual.
//!
//! Series that have nothing to do with each other are read, worked on and let go one by one (`batch`). With totals or
//! sharing, all are read and laid on one `timeline`, and then forecast `together`.

mod backtest;
mod batch;
mod ends;
mod forecast;
mod hierarchy;
mod library;
mod member;
mod node;
mod reconciling;
mod sharing;
mod sums;
mod timeline;
mod together;
mod total_forecast;

pub(crate) use backtest::TableBacktest;
pub(crate) use batch::{Batch, BatchLimits, Finished, Progress};
pub(crate) use ends::End;
pub(crate) use hierarchy::Groupings;
pub use library::{Table, TableEntry};
pub(crate) use member::{Answer, Label, Member};
pub(crate) use together::TableOptions;
pub(crate) use total_forecast::TotalOptions;
