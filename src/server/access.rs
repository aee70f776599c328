//! Who may call: the API key, and the origins of browsers' pages.

use axum::http::{HeaderMap, HeaderName, HeaderValue, Method, header};
use subtle::ConstantTimeEq;
use tower_http::cors::{AllowOrigin, CorsLayer};

use super::request_id::REQUEST_ID;
use crate::api::{Code, Problem, WARNINGS_HEADER};

const API_KEY: HeaderName = HeaderName::from_static("x-api-key");

pub(super) fn authorize(headers: &HeaderMap, key: Option<&str>) -> Result<(), Problem> {
    let Some(key) = key else { return Ok(()) };
    let in_header = headers.get(API_KEY).map(HeaderValue::as_bytes);
    for offered in [bearer_token(headers), in_header].into_iter().flatten() {
        if offered.ct_eq(key.as_bytes()).into() {
            return Ok(());
        }
    }
    let hint = "Send the key as `Authorization: Bearer KEY` or as `X-API-Key: KEY`.";
    Err(Problem::new(Code::Unauthorized, "The API key is missing or wrong.", hint))
}

fn bearer_token(headers: &HeaderMap) -> Option<&[u8]> {
    const SCHEME: &[u8] = b"bearer ";
    let (scheme, token) = headers.get(header::AUTHORIZATION)?.as_bytes().split_at_checked(SCHEME.len())?;
    scheme.eq_ignore_ascii_case(SCHEME).then(|| token.trim_ascii())
}

pub(super) fn cors(origins: &[HeaderValue]) -> CorsLayer {
    CorsLayer::new()
        .allow_origin(if origins.iter().any(|origin| origin == "*") {
            AllowOrigin::any()
        } else {
            AllowOrigin::list(origins.iter().filter(|origin| !origin.is_empty()).cloned())
        })
        .allow_methods([Method::GET, Method::POST])
        .allow_headers([header::AUTHORIZATION, header::CONTENT_TYPE, header::CONTENT_ENCODING, API_KEY, REQUEST_ID])
        .expose_headers([header::RETRY_AFTER, REQUEST_ID, WARNINGS_HEADER])
        .max_age(std::time::Duration::from_secs(3600))
}
