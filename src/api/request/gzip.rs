//! A body, or an uploaded file, that is compressed.

use std::io::Read;

use axum::body::Bytes;
use flate2::read::MultiGzDecoder;

use crate::api::{Code, Context, Problem, Result};

/// About how many operations a byte of the body costs to read.
const WORK_PER_BYTE: usize = 10;
const PIECE: usize = 1 << 14;

pub(super) fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0x1f, 0x8b])
}

/// Decompresses the `body` if it is gzip, and otherwise returns it as it is.
pub(super) fn decompressed(body: Bytes, &Context { limits, budget, .. }: &Context) -> Result<Bytes> {
    budget.spend(WORK_PER_BYTE * body.len())?;
    if !is_gzip(&body) {
        return Ok(body);
    }
    let (mut decoder, mut bytes) = (MultiGzDecoder::new(&body[..]), Vec::new());
    let damaged =
        |_| Problem::new(Code::MalformedBody, "The gzip data is damaged or cut short.", "Compress the body again.");
    while (&mut decoder).take(PIECE as u64).read_to_end(&mut bytes).map_err(damaged)? > 0 {
        budget.spend(WORK_PER_BYTE * PIECE)?;
        limits.ensure_body_fits(bytes.len())?;
    }
    Ok(bytes.into())
}
