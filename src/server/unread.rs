//! Reads and throws away what is left of a body after an early answer.
//!
//! Many clients look for a reply only once they have sent everything, and a socket that is closed before that gives
//! them a reset in its place.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use axum::body::{Bytes, HttpBody};
use axum::http::{HeaderValue, Request, header};
use axum::response::Response;
use http_body_util::BodyExt;
use hyper::body::{Frame, Incoming, SizeHint};
use tokio::sync::{Mutex, OwnedMutexGuard};
use tokio::time::{timeout, timeout_at};

/// A client that is silent for this long has stopped sending.
pub(super) const LONGEST_PAUSE: Duration = Duration::from_secs(2);

struct Progress {
    body: Incoming,
    /// The client sends nothing until the first read tells it to continue.
    is_client_waiting: bool,
    has_ended: bool,
}

/// The body, as a route gets it.
pub(super) struct LentBody(OwnedMutexGuard<Progress>);

/// The same body, once the route has let go of it.
pub(super) struct Unread(Arc<Mutex<Progress>>);

pub(super) async fn lend_body(request: Request<Incoming>) -> (Request<LentBody>, Unread) {
    let (parts, body) = request.into_parts();
    let expectation = parts.headers.get(header::EXPECT);
    let is_client_waiting = expectation.is_some_and(|value| value.as_bytes().eq_ignore_ascii_case(b"100-continue"));
    let progress = Arc::new(Mutex::new(Progress { body, is_client_waiting, has_ended: false }));
    let lent = LentBody(Arc::clone(&progress).lock_owned().await);
    (Request::from_parts(parts, lent), Unread(progress))
}

impl Unread {
    /// Drains the body while the `response` goes out, so that the connection can serve another request.
    pub fn drain(self, response: &mut Response, deadline: Instant) {
        let Ok(mut progress) = self.0.try_lock_owned() else { return };
        if progress.has_ended || progress.body.is_end_stream() {
            return;
        }
        if progress.is_client_waiting || Instant::now() >= deadline {
            response.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
            return;
        }
        let read_all =
            async move { while let Ok(Some(Ok(_))) = timeout(LONGEST_PAUSE, progress.body.frame()).await {} };
        tokio::spawn(timeout_at(deadline.into(), read_all));
    }
}

impl HttpBody for LentBody {
    type Data = Bytes;
    type Error = hyper::Error;

    fn poll_frame(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<hyper::Result<Frame<Bytes>>>> {
        self.0.is_client_waiting = false;
        let frame = ready!(Pin::new(&mut self.0.body).poll_frame(context));
        self.0.has_ended = frame.is_none();
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.0.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.0.body.size_hint()
    }
}
