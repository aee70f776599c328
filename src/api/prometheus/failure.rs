//! An error reply in Prometheus's format.

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::json;

use crate::api::{Code, Problem};

#[derive(Clone, Copy)]
pub(crate) enum FailureKind {
    BadData,
    Unauthorized,
    NotFound,
    MethodNotAllowed,
    /// The query is valid, but cannot be carried out.
    Execution,
    Unavailable,
    Timeout,
}

pub(crate) struct Failure {
    kind: FailureKind,
    message: String,
    /// The problem's code, for the log and the metrics. Only errors that other routes share have one.
    code: Option<Code>,
}

impl FailureKind {
    pub fn saying(self, message: impl Into<String>) -> Failure {
        Failure { kind: self, message: message.into(), code: None }
    }

    /// Grafana shows the message only with a status of 400, 422 or 503.
    fn status_and_name(self) -> (StatusCode, &'static str) {
        match self {
            Self::BadData => (StatusCode::BAD_REQUEST, "bad_data"),
            Self::Unauthorized => (StatusCode::UNAUTHORIZED, "unauthorized"),
            Self::NotFound => (StatusCode::NOT_FOUND, "not_found"),
            Self::MethodNotAllowed => (StatusCode::METHOD_NOT_ALLOWED, "bad_data"),
            Self::Execution => (StatusCode::UNPROCESSABLE_ENTITY, "execution"),
            Self::Unavailable => (StatusCode::SERVICE_UNAVAILABLE, "unavailable"),
            Self::Timeout => (StatusCode::SERVICE_UNAVAILABLE, "timeout"),
        }
    }
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        let kind = match problem.code {
            Code::Unauthorized => FailureKind::Unauthorized,
            Code::LimitExceeded => FailureKind::Execution,
            Code::DeadlineExceeded => FailureKind::Timeout,
            _ if problem.is_callers_fault() => FailureKind::BadData,
            _ => FailureKind::Unavailable,
        };
        Self { kind, message: format!("{} {}", problem.detail, problem.hint), code: Some(problem.code) }
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let (status, name) = self.kind.status_and_name();
        let body = json!({"status": "error", "errorType": name, "error": self.message}).to_string() + "\n";
        let mut response = (status, [(header::CONTENT_TYPE, "application/json")], body).into_response();
        let further_header = match self.kind {
            FailureKind::Unauthorized => Some((header::WWW_AUTHENTICATE, "Bearer")),
            FailureKind::MethodNotAllowed => Some((header::ALLOW, "GET, POST")),
            FailureKind::Unavailable => Some((header::RETRY_AFTER, "1")),
            _ => None,
        };
        if let Some((name, value)) = further_header {
            response.headers_mut().insert(name, HeaderValue::from_static(value));
        }
        if let Some(code) = self.code {
            response.extensions_mut().insert(code);
        }
        response
    }
}
