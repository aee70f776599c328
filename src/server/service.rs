//! Runs the API's jobs, off the threads that serve sockets.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::extract::Request;
use axum::response::IntoResponse;

use crate::api::{Answering, Code, Context, Host, Incoming, Job, Limits, Problem, Reply};
use crate::budget::Budget;

const DEADLINE: Duration = Duration::from_secs(60);

pub(super) struct Service {
    pub limits: Limits,
}

impl Host for Service {
    fn answer(self: Arc<Self>, request: Request, job: Job) -> Answering {
        Box::pin(async move { self.run(request, job).await.into_response() })
    }
}

impl Service {
    async fn run(self: Arc<Self>, request: Request, job: Job) -> Result<Reply, Problem> {
        let limit = self.limits.body_bytes;
        let body = axum::body::to_bytes(request.into_body(), limit).await.map_err(|_| {
            Problem::new(
                Code::BodyTooLarge,
                format!("A body may have at most {limit} bytes."),
                "Send a shorter history.",
            )
        })?;
        let budget = Budget::until(Instant::now() + DEADLINE);
        let work = move || job(&Incoming { body }, &Context { limits: &self.limits, budget: &budget });
        tokio::task::spawn_blocking(work).await.unwrap_or_else(|_| Err(internal_error()))
    }
}

pub(super) fn internal_error() -> Problem {
    Problem::new(Code::InternalError, "The service failed on this request.", "Please report it, with the request.")
}
