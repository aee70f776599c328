//! A successful answer, as bytes.

use std::collections::BTreeMap;
use std::io::Write;

use axum::body::{Body, Bytes};
use axum::http::{HeaderName, HeaderValue, header};
use axum::response::{IntoResponse, Response};
use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;

use super::row_writer::RowsAsWritten;
use super::warning::WarningRow;
use crate::api::{Problem, Result};
use crate::error::Error;

/// A table or a chart has no place for warnings, so this header lists their codes.
pub(crate) const WARNINGS_HEADER: HeaderName = HeaderName::from_static("arimad-warnings");
/// Below this many bytes, compression saves no packet.
const WORTH_COMPRESSING: usize = 1400;
/// A piece of a large reply ends once it has this many bytes.
pub(super) const CHUNK: usize = 1 << 20;

pub(crate) struct Reply {
    content_type: &'static str,
    /// In pieces, so that a large one never has to be copied into one place.
    chunks: Vec<Vec<u8>>,
    /// The first of each code, for a format that has no place for them.
    warnings: Vec<WarningRow>,
    is_compressed: bool,
}

impl Reply {
    pub(in crate::api) fn new(content_type: &'static str, chunks: Vec<Vec<u8>>) -> Self {
        Self { content_type, chunks, warnings: Vec::new(), is_compressed: false }
    }

    pub(in crate::api) fn json(value: &impl Serialize) -> Result<Self> {
        Ok(Self::of_json(to_json(value)?))
    }

    pub(in crate::api) fn of_json(mut body: Vec<u8>) -> Self {
        body.push(b'\n');
        Self::new("application/json", vec![body])
    }

    pub(in crate::api) fn noting<'a>(self, warnings: impl IntoIterator<Item = &'a WarningRow>) -> Self {
        let mut by_code = BTreeMap::new();
        for warning in warnings {
            by_code.entry(warning.code).or_insert(warning);
        }
        Self { warnings: by_code.into_values().cloned().collect(), ..self }
    }

    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.warnings.iter().map(|warning| warning.message.as_str())
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.chunks.concat()
    }

    pub fn len(&self) -> usize {
        self.chunks.iter().map(Vec::len).sum()
    }

    /// The same in gzip, unless it is small.
    pub fn compressed(self) -> std::io::Result<Self> {
        if self.len() < WORTH_COMPRESSING {
            return Ok(self);
        }
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        let mut chunks = Vec::new();
        for chunk in self.chunks {
            encoder.write_all(&chunk)?;
            if encoder.get_ref().len() > CHUNK {
                chunks.push(std::mem::take(encoder.get_mut()));
            }
        }
        chunks.push(encoder.finish()?);
        Ok(Self { chunks, is_compressed: true, ..self })
    }

    /// The response, with a body that `package` makes of the pieces.
    pub fn into_response_with(self, package: impl FnOnce(Vec<Vec<u8>>) -> Body) -> Response {
        let mut response = Response::new(package(self.chunks));
        let headers = response.headers_mut();
        headers.insert(header::CONTENT_TYPE, HeaderValue::from_static(self.content_type));
        headers.insert(header::VARY, HeaderValue::from_static("accept, accept-encoding"));
        if self.is_compressed {
            headers.insert(header::CONTENT_ENCODING, HeaderValue::from_static("gzip"));
        }
        let codes: Vec<&str> = self.warnings.iter().map(|warning| warning.code).collect();
        if !codes.is_empty()
            && let Ok(codes) = codes.join(", ").try_into()
        {
            headers.insert(WARNINGS_HEADER, codes);
        }
        response
    }
}

/// The only way to fail is a result that is NaN or infinite.
pub(in crate::api) fn to_json(value: &impl Serialize) -> Result<Vec<u8>> {
    let mut json = Vec::with_capacity(8192);
    value
        .serialize(&mut serde_json::Serializer::with_formatter(&mut json, RowsAsWritten))
        .map_err(|_| Problem::from(Error::Overflow))?;
    Ok(json)
}

impl IntoResponse for Reply {
    fn into_response(self) -> Response {
        self.into_response_with(|mut chunks| {
            Body::from(Bytes::from(if chunks.len() == 1 { chunks.remove(0) } else { chunks.concat() }))
        })
    }
}
