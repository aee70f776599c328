//! Content codings: the one that a body declares, and the one that a caller accepts.

use axum::http::{HeaderMap, header};

use crate::api::{Code, Preferences, Problem, header_list};
use crate::text::quoted;

const HINT: &str = "Compress the body with gzip, or send it uncompressed and without that header.";

/// Whether `Content-Encoding` says gzip. Any other coding is refused.
pub(super) fn declares_gzip(headers: &HeaderMap) -> Result<bool, Problem> {
    if !headers.contains_key(header::CONTENT_ENCODING) {
        return Ok(false);
    }
    let declared = header_list(headers, header::CONTENT_ENCODING).to_ascii_lowercase();
    let codings: Vec<&str> = declared.split(',').map(str::trim).filter(|name| !changes_nothing(name)).collect();
    match codings[..] {
        [] => Ok(false),
        ["gzip" | "x-gzip"] => Ok(true),
        _ => {
            let detail =
                format!("`Content-Encoding` is {}, but only gzip, applied once, is supported.", quoted(&declared));
            Err(Problem::new(Code::MalformedBody, detail, HINT))
        }
    }
}

/// Whether a `coding` can be ignored. Some clients put the character set here, which is detected from the content
/// anyway.
fn changes_nothing(coding: &str) -> bool {
    ["", "identity", "none"].contains(&coding) || encoding_rs::Encoding::for_label(coding.as_bytes()).is_some()
}

/// Rewords the `problem` of a body that is declared as gzip but is not. Such a body is first tried as it is, since a
/// proxy may have unpacked it.
pub(super) fn as_false_gzip_problem(problem: Problem) -> Problem {
    if !problem.is_callers_fault() {
        return problem;
    }
    let detail = format!(
        "`Content-Encoding` is gzip, but the body is not gzip. Reading it as uncompressed data failed too: {}",
        problem.detail
    );
    Problem::new(Code::MalformedBody, detail, HINT)
}

pub(super) fn wants_gzip(headers: &HeaderMap) -> bool {
    if !headers.contains_key(header::ACCEPT_ENCODING) {
        return false;
    }
    let accepted = header_list(headers, header::ACCEPT_ENCODING);
    let preferences = Preferences::parse(&accepted);
    let gzip = preferences.of(&["gzip", "x-gzip", "*"]).quality;
    gzip > 0.0 && gzip >= preferences.of(&["identity", "*"]).quality
}
