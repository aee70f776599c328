//! The HTTP contract. A route's handler reads a `request`, makes one call to the engine, and shapes the `reply`.

mod call;
mod core_errors;
mod document;
mod document_examples;
#[cfg(any(fuzzing, test))]
pub mod fuzzing;
mod limits;
mod offline;
mod preferences;
mod problem;
pub(crate) mod prometheus;
mod reply;
mod request;
mod routes;

pub(crate) use call::{Answering, Job, JobRunner};
pub(crate) use document::documented_routes;
pub(crate) use limits::{Context, RequestLimits};
pub(crate) use offline::{FileJob, QueryOption};
pub(crate) use preferences::{Preferences, header_list};
pub(crate) use problem::{Choice, Code, Problem};
pub(crate) use reply::{Block, Layout, Reply, WARNINGS_HEADER, printable, text_table};
pub(crate) use request::{Incoming, charset_of};

type Result<T> = std::result::Result<T, Problem>;
