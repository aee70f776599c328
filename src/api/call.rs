//! How every route runs: its handler names a job, and the server decides where and when that job runs.

use std::convert::Infallible;
use std::pin::Pin;
use std::sync::Arc;

use axum::extract::{FromRequest, Request};
use axum::response::Response;

use super::{Context, Incoming, Reply, Result};

/// A route's work. It has no state, so it can run on any thread, and be restarted on another.
#[derive(Clone, Copy)]
pub(crate) struct Job {
    pub run: fn(&Incoming, &Context) -> Result<Reply>,
    /// Whether it is a batch, which gets a longer deadline and all cores.
    pub is_batch: bool,
}

pub(crate) type Answering = Pin<Box<dyn Future<Output = Response> + Send>>;

/// The server, as the routes see it.
pub(crate) trait JobRunner: Send + Sync {
    /// Reads a request's body and runs a job on it.
    fn answer(self: Arc<Self>, request: Request, job: Job) -> Answering;

    fn metrics(&self, request: &Request) -> Response;
}

/// A request and the server that will run it. It is every handler's only argument.
pub(super) struct Call {
    pub runner: Arc<dyn JobRunner>,
    pub request: Request,
}

impl Call {
    pub async fn answer(self, run: fn(&Incoming, &Context) -> Result<Reply>) -> Response {
        self.runner.answer(self.request, Job { run, is_batch: false }).await
    }
}

impl FromRequest<Arc<dyn JobRunner>> for Call {
    type Rejection = Infallible;

    async fn from_request(request: Request, runner: &Arc<dyn JobRunner>) -> std::result::Result<Self, Infallible> {
        Ok(Self { runner: Arc::clone(runner), request })
    }
}
