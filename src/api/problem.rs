//! The table of error codes, and the document that carries one (RFC 9457).

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

/// The reason that a request was refused, as a code for programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = ErrorCode)]
pub(crate) enum Code {
    MalformedBody,
    Unauthorized,
    NotFound,
    MethodNotAllowed,
    RequestTimeout,
    BodyTooLarge,
    UnknownField,
    MissingField,
    InvalidValue,
    ConflictingFields,
    LimitExceeded,
    HistoryTooShort,
    MissingValues,
    NotInvertible,
    OutsideTransformDomain,
    NumericOverflow,
    InvalidState,
    AmbiguousInput,
    DuplicateTimestamps,
    IrregularTimestamps,
    EstimationFailed,
    InternalError,
    Overloaded,
    DeadlineExceeded,
}

impl Code {
    /// The code as it is written in a reply.
    pub fn name(&self) -> String {
        serde_json::to_string(self).unwrap_or_default().replace('"', "")
    }

    fn status_and_title(self) -> (u16, &'static str) {
        match self {
            Self::MalformedBody => (400, "The body cannot be read"),
            Self::Unauthorized => (401, "An API key is needed"),
            Self::RequestTimeout => (408, "The request came too slowly"),
            Self::AmbiguousInput => (422, "The input can be read in several ways"),
            Self::DuplicateTimestamps => (422, "A time is repeated"),
            Self::IrregularTimestamps => (422, "The times are not regular"),
            Self::NotFound => (404, "No such route"),
            Self::MethodNotAllowed => (405, "The route does not accept this method"),
            Self::BodyTooLarge => (413, "The body is too large"),
            Self::UnknownField => (422, "Unknown field"),
            Self::MissingField => (422, "A field is missing"),
            Self::InvalidValue => (422, "Invalid value"),
            Self::ConflictingFields => (422, "Fields conflict"),
            Self::LimitExceeded => (422, "A limit is exceeded"),
            Self::HistoryTooShort => (422, "The history is too short"),
            Self::MissingValues => (422, "Values are missing"),
            Self::NotInvertible => (422, "The model is not invertible"),
            Self::OutsideTransformDomain => (422, "A value cannot be transformed"),
            Self::NumericOverflow => (422, "A result overflows"),
            Self::InvalidState => (422, "The state cannot be used"),
            Self::EstimationFailed => (422, "The model cannot be estimated"),
            Self::Overloaded => (503, "The service is busy"),
            Self::InternalError => (500, "Internal error"),
            Self::DeadlineExceeded => (503, "The deadline has passed"),
        }
    }
}

/// An error reply (RFC 9457). It says what was wrong, where, and what to do about it.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub(crate) struct Problem {
    /// The HTTP status.
    status: u16,
    /// A short summary, which is the same for every error with this `code`.
    title: &'static str,
    /// The kind of error. Programs should test this, since the texts may change.
    pub code: Code,
    /// What was wrong with this request, in words for people.
    pub detail: String,
    /// The path of the field at fault, such as `model.ar[2]`. It is null if no single field is at fault.
    #[schema(required)]
    pub field: Option<String>,
    /// What to do about it. If there are `choices`, it is a query parameter that picks the first of them, ready to
    /// paste.
    pub hint: String,
    /// The values that `field` could take, likeliest first, and at most 1,000. It is present only with
    /// `ambiguous_input`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub choices: Option<Vec<Choice>>,
}

/// One value that an option could take.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(untagged)]
pub(crate) enum Choice {
    Text(String),
    Flag(bool),
}

impl Problem {
    pub fn new(code: Code, detail: impl Into<String>, hint: impl Into<String>) -> Self {
        let (status, title) = code.status_and_title();
        Self { status, title, code, detail: detail.into(), field: None, hint: hint.into(), choices: None }
    }

    #[must_use]
    pub fn at(self, field: impl Into<String>) -> Self {
        Self { field: Some(field.into()), ..self }
    }

    pub fn invalid(field: impl Into<String>, detail: impl Into<String>, hint: impl Into<String>) -> Self {
        Self::new(Code::InvalidValue, detail, hint).at(field)
    }

    pub fn is_callers_fault(&self) -> bool {
        self.status < 500
    }

    /// Replaces the prefix `from` of the field's path with `to`, for a route that has another name for that field.
    #[must_use]
    pub fn renaming(mut self, from: &str, to: &str) -> Self {
        if let Some(rest) = self.field.as_deref().and_then(|field| field.strip_prefix(from)) {
            self.field = Some(format!("{to}{rest}"));
        }
        self
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let body = serde_json::to_string(&self).unwrap_or_default() + "\n";
        let mut response =
            (status, [(header::CONTENT_TYPE, HeaderValue::from_static("application/problem+json"))], body)
                .into_response();
        if self.code == Code::Overloaded {
            response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from_static("1"));
        }
        if self.code == Code::Unauthorized {
            response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        // The log and the metrics read the code from here.
        response.extensions_mut().insert(self.code);
        response
    }
}
