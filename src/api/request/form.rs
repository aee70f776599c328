//! A form's upload, as `curl -F file=@…` sends it: one file, and options.

use std::convert::Infallible;

use axum::body::Bytes;
use futures_util::{FutureExt, stream};
use multer::Multipart;

use crate::api::{Code, Problem, Result};
use crate::engine::ensure_within;

const MOST_PARTS: usize = 1000;
/// The most bytes before a form's first `Content-Disposition`.
const LONGEST_HEAD: usize = 1000;
/// A part with one of these names is the file, even if it has no file name.
const FILE_PARTS: [&str; 5] = ["file", "data", "history", "observations", "series"];

pub(super) struct Upload {
    pub file: Bytes,
    pub charset: Option<String>,
    pub options: Vec<(String, String)>,
}

struct FormPart {
    name: String,
    has_file_name: bool,
    charset: Option<String>,
    content: Bytes,
}

/// Reads the `body` as a form, or returns `None` if it is not one. A form is recognised by the boundary that it begins
/// with, not by `Content-Type`.
pub(super) fn read_form(body: &Bytes) -> Result<Option<Upload>> {
    let Some(rest) = body.trim_ascii_start().strip_prefix(b"--") else { return Ok(None) };
    let head = String::from_utf8_lossy(&rest[..rest.len().min(LONGEST_HEAD)]);
    let Some((boundary, headers)) = head.split_once("\r\n") else { return Ok(None) };
    if !headers.to_lowercase().contains("content-disposition:") {
        return Ok(None);
    }
    // The whole body is in memory, so the future is ready at once.
    let parts = parts(body.clone(), boundary).now_or_never().unwrap_or(Err(multer::Error::IncompleteStream));
    let parts = parts.map_err(|error| malformed(format!("The form cannot be read: {error}.")))?;
    ensure_within("query", "parts in a form", parts.len(), MOST_PARTS)?;
    let is_file = |part: &FormPart| part.has_file_name || FILE_PARTS.contains(&part.name.as_str());
    let (mut files, options): (Vec<FormPart>, Vec<FormPart>) = parts.into_iter().partition(is_file);
    let count = files.len();
    let Some(FormPart { content, charset, .. }) = files.pop().filter(|_| count == 1) else {
        return Err(malformed(format!("The form has {count} files, but needs exactly one.")));
    };
    let options = options.into_iter().map(|part| (part.name, String::from_utf8_lossy(&part.content).into_owned()));
    // A browser sends the fields that were left empty too.
    Ok(Some(Upload { file: content, charset, options: options.filter(|(_, text)| !text.is_empty()).collect() }))
}

fn malformed(detail: String) -> Problem {
    Problem::new(Code::MalformedBody, detail, "Send it as `curl -F file=@sales.csv -F horizon=12` does.")
}

async fn parts(body: Bytes, boundary: &str) -> multer::Result<Vec<FormPart>> {
    let mut form = Multipart::new(stream::iter([Ok::<_, Infallible>(body)]), boundary);
    let mut parts = Vec::new();
    while parts.len() <= MOST_PARTS
        && let Some(field) = form.next_field().await?
    {
        parts.push(FormPart {
            name: field.name().unwrap_or_default().to_owned(),
            has_file_name: field.file_name().is_some(),
            charset: field.content_type().and_then(|kind| Some(kind.get_param("charset")?.to_string())),
            content: field.bytes().await?,
        });
    }
    Ok(parts)
}
