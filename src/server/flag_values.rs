//! The parsers of flags' values.

use std::ffi::OsStr;
use std::net::{SocketAddr, ToSocketAddrs};
use std::time::Duration;

use axum::http::HeaderValue;
use clap::builder::TypedValueParser;
use clap::error::ErrorKind;

/// Strips the whitespace and the byte-order mark that a file leaves around a value.
pub(super) fn trimmed(text: &str) -> &str {
    text.trim_matches(|character: char| character.is_whitespace() || character == '\u{feff}')
}

pub(super) fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let first = text.to_socket_addrs().ok().and_then(|mut addresses| addresses.next());
    first.ok_or("write a host and a port, such as 127.0.0.1:8080 or 0.0.0.0:8080")
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e7).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("write a number of seconds above 0, such as 60 or 0.5")
}

/// An origin as a browser writes it: in lower case, without a closing slash or its scheme's default port.
///
/// An empty item, as after a closing comma, stays empty.
pub(super) fn origin(text: &str) -> Result<HeaderValue, &'static str> {
    const ADVICE: &str = "write a scheme and one host in ASCII, such as https://example.com, or *";
    let text = trimmed(text).trim_end_matches('/').to_ascii_lowercase();
    if text.is_empty() || text == "*" {
        return text.parse().map_err(|_| ADVICE);
    }
    let (scheme, authority) = text.split_once("://").ok_or(ADVICE)?;
    let authority = match scheme {
        "http" => authority.strip_suffix(":80").unwrap_or(authority),
        "https" => authority.strip_suffix(":443").unwrap_or(authority),
        _ => authority,
    };
    let is_plain = |part: &str| {
        !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-._:[]".contains(&byte))
    };
    if !is_plain(scheme) || !is_plain(authority) {
        return Err(ADVICE);
    }
    format!("{scheme}://{authority}").parse().map_err(|_| ADVICE)
}

/// Parses the API key. With a plain function in its place, clap would print the key in its error message.
#[derive(Clone)]
pub(super) struct KeyParser;

impl TypedValueParser for KeyParser {
    type Value = String;

    fn parse_ref(&self, _: &clap::Command, _: Option<&clap::Arg>, value: &OsStr) -> Result<String, clap::Error> {
        let fault = match value.to_str().map(trimmed) {
            None => "is not UTF-8. Save it as plain text.",
            Some("") => "is empty. Give a key, or leave the flag and the variable unset to serve without one.",
            Some(key) if HeaderValue::from_str(key).is_err() => {
                "holds a line break or another control character, which no header can carry. Write it on one line."
            }
            Some(key) => return Ok(key.to_owned()),
        };
        Err(clap::Error::raw(ErrorKind::InvalidValue, format!("the key in --api-key or ARIMAD_API_KEY {fault}\n")))
    }
}
