//! The HTTP contract: routes, wire types and errors.

mod call;
mod document;
mod fields;
mod history;
mod limits;
mod method;
mod output;
mod problem;
mod refusals;
mod routes;
mod state;
mod wire;

pub(crate) use call::{Answering, Context, Host, Incoming, Job, Reply};
pub(crate) use document::documented_routes;
pub(crate) use limits::Limits;
pub(crate) use problem::{Code, Problem};

type Result<T> = std::result::Result<T, Problem>;
