//! Problem documents for the requests that hyper refuses itself.
//!
//! It answers a head that it cannot parse with a status and no body, and has no hook for that. So its answer is
//! recognised on the way to the socket.

use axum::response::Response;
use http_body_util::BodyExt;

use super::request_id::REQUEST_ID;
use crate::api::{Code, Problem};

/// The most that is buffered for one connection, and so the longest that a request's head can be.
pub(super) const LONGEST_HEAD: usize = 1 << 17;
const LONG_QUERY_HINT: &str = "Move long options into a JSON body. Beside a `state`, a table goes there as \
    text: {\"state\": \"v1.…\", \"observations\": \"month,sales\\n2024-07,115\"}.";

#[derive(Clone, Copy)]
pub(super) enum BareRefusal {
    NotHttp,
    LongUrl,
    LongHead,
}

impl BareRefusal {
    /// Every head of ours has a request id, and no body of ours ends in a blank line with carriage returns.
    pub fn recognise(written: &[u8]) -> Option<Self> {
        let refusal = match written.strip_prefix(b"HTTP/1.")?.get(2..5)? {
            b"400" => Self::NotHttp,
            b"414" => Self::LongUrl,
            b"431" => Self::LongHead,
            _ => return None,
        };
        let head = str::from_utf8(written).ok()?;
        (head.ends_with("\r\n\r\n") && !head.contains(REQUEST_ID.as_str())).then_some(refusal)
    }

    pub fn problem(self) -> Problem {
        match self {
            Self::NotHttp => Problem::new(
                Code::MalformedBody,
                "The request's first line or its headers are not valid HTTP/1.1.",
                "URL-encode the query, as curl's --url-query does, and use http://, not https://.",
            ),
            Self::LongUrl => {
                let detail = "The path and the query may have at most 65534 bytes together.";
                Problem::new(Code::LimitExceeded, detail, LONG_QUERY_HINT).at("query")
            }
            Self::LongHead => {
                let detail =
                    format!("The query and the headers may have at most {LONGEST_HEAD} bytes, and 100 header lines.");
                Problem::new(Code::LimitExceeded, detail, LONG_QUERY_HINT)
            }
        }
    }
}

/// A small `response` as the last on its connection.
pub(super) async fn to_wire(response: Response) -> Vec<u8> {
    let (parts, body) = response.into_parts();
    let body = body.collect().await.unwrap_or_default().to_bytes();
    let mut head = format!("HTTP/1.1 {}\r\nconnection: close\r\ncontent-length: {}\r\n", parts.status, body.len());
    for (name, value) in &parts.headers {
        head += &format!("{name}: {}\r\n", value.to_str().unwrap_or_default());
    }
    [head.as_bytes(), b"\r\n", &body].concat()
}
