//! The one mechanism behind every route: a handler names its work, and the host decides where and when that runs.

use std::convert::Infallible;
use std::pin::Pin;
use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{FromRequest, Request};
use axum::http::{HeaderValue, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;

use super::{Limits, Problem, Result};
use crate::budget::Budget;
use crate::error::Error;

/// A request whose body has arrived.
pub(crate) struct Incoming {
    pub body: Bytes,
}

/// What one request may use.
pub(crate) struct Context<'a> {
    pub limits: &'a Limits,
    pub budget: &'a Budget,
}

/// A route's work. It keeps nothing, so it can run on any thread.
pub(crate) type Job = fn(&Incoming, &Context) -> Result<Reply>;

pub(crate) type Answering = Pin<Box<dyn Future<Output = Response> + Send>>;

/// Reads a request's body and runs a job on it.
pub(crate) trait Host: Send + Sync {
    fn answer(self: Arc<Self>, request: Request, job: Job) -> Answering;
}

/// A handler's only argument.
pub(super) struct Call {
    host: Arc<dyn Host>,
    request: Request,
}

impl Call {
    pub async fn answer(self, job: Job) -> Response {
        self.host.answer(self.request, job).await
    }
}

impl FromRequest<Arc<dyn Host>> for Call {
    type Rejection = Infallible;

    async fn from_request(request: Request, host: &Arc<dyn Host>) -> std::result::Result<Self, Infallible> {
        Ok(Self { host: Arc::clone(host), request })
    }
}

/// A successful answer, ready to send.
pub(crate) struct Reply {
    content_type: &'static str,
    body: Vec<u8>,
}

impl Reply {
    pub(super) fn json(value: &impl Serialize) -> Result<Self> {
        let mut body = Vec::with_capacity(4096);
        write_json(&mut body, value)?;
        body.push(b'\n');
        Ok(Self { content_type: "application/json", body })
    }
}

/// Only a [`Finite`](super::wire::number::Finite) that is not can fail to be written.
pub(super) fn write_json(out: &mut Vec<u8>, value: &impl Serialize) -> Result<()> {
    serde_json::to_writer(out, value).map_err(|_| Problem::from(Error::Overflow))
}

impl IntoResponse for Reply {
    fn into_response(self) -> Response {
        ([(header::CONTENT_TYPE, HeaderValue::from_static(self.content_type))], self.body).into_response()
    }
}
