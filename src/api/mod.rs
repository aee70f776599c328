//! The HTTP contract: routes, wire types and errors.

mod call;
mod data;
mod document;
mod fields;
#[cfg(any(fuzzing, test))]
pub mod fuzzing;
mod history;
mod incoming;
mod limits;
mod method;
mod misreadings;
mod output;
mod problem;
mod query;
mod refusals;
mod render;
mod reply;
mod routes;
mod state;
mod wire;

pub(crate) use call::{Answering, Context, Host, Job};
pub(crate) use document::documented_routes;
pub(crate) use incoming::Incoming;
pub(crate) use limits::Limits;
pub(crate) use problem::{Code, Problem};
pub(crate) use reply::{Reply, WARNINGS_HEADER};

type Result<T> = std::result::Result<T, Problem>;
