//! A state's bytes as text: a version, then URL-safe Base64 of the bytes and their checksum.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

use crate::error::{Error, FaultKind, Result};

pub(super) const HINT: &str = "Send the `state` of the last reply unchanged, or get a new one from /v1/forecast.";

#[derive(Clone, Copy)]
pub(crate) enum Version {
    One,
    Two,
    Three,
    Four,
}

pub(super) fn unusable(detail: &str) -> Error {
    FaultKind::UnusableState.at("state", detail, HINT)
}

pub(super) fn damaged() -> Error {
    unusable("The state is damaged or cut short.")
}

pub(crate) fn seal(version: Version, mut payload: Vec<u8>) -> String {
    payload.extend(crc32fast::hash(&payload).to_le_bytes());
    let prefix = match version {
        Version::One => "v1",
        Version::Two => "v2",
        Version::Three => "v3",
        Version::Four => "v4",
    };
    format!("{prefix}.{}", URL_SAFE_NO_PAD.encode(payload))
}

pub(super) fn open(text: &str) -> Result<(Version, Vec<u8>)> {
    let (version, encoded) = match text.split_once('.') {
        Some(("v1", encoded)) => (Version::One, encoded),
        Some(("v2", encoded)) => (Version::Two, encoded),
        Some(("v3", encoded)) => (Version::Three, encoded),
        Some(("v4", encoded)) => (Version::Four, encoded),
        _ => return Err(unusable("This text is not a state that this release can read.")),
    };
    let mut bytes = URL_SAFE_NO_PAD.decode(encoded).map_err(|_| damaged())?;
    let (payload, checksum) = bytes.split_last_chunk::<4>().ok_or_else(damaged)?;
    if crc32fast::hash(payload).to_le_bytes() != *checksum {
        return Err(damaged());
    }
    bytes.truncate(payload.len());
    Ok((version, bytes))
}
