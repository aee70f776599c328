//! The formats of a reply, and which of them a caller wants.

use crate::api::{Preferences, Problem, Result};
use crate::text::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::api) enum Format {
    Json,
    Csv,
    Table,
    Svg,
}

impl Format {
    pub fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Csv => "csv",
            Self::Table => "table",
            Self::Svg => "svg",
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Json => "application/json",
            Self::Csv => "text/csv",
            Self::Table => "text/plain",
            Self::Svg => "image/svg+xml",
        }
    }

    /// The format `named` in the query; else the one that `accept` prefers; else JSON, which every route offers.
    pub fn choose(named: Option<&str>, accept: Option<&str>, offered: &[Self]) -> Result<Self> {
        if let Some(name) = named {
            return Self::named(name, offered);
        }
        let Some(accept) = accept.filter(|accept| !matches!(*accept, "" | "*/*")) else { return Ok(Self::Json) };
        let preferences = Preferences::parse(accept);
        let mut best = Self::Json;
        // Grafana prefers plain text to JSON, though it reads only the latter.
        for &format in offered.iter().filter(|&&format| format != Self::Table) {
            if preferences.of_media_type(format.media_type()) > preferences.of_media_type(best.media_type()) {
                best = format;
            }
        }
        Ok(best)
    }

    fn named(name: &str, offered: &[Self]) -> Result<Self> {
        let formats = [&[Self::Json], offered].concat();
        if let Some(&format) = formats.iter().find(|format| format.name().eq_ignore_ascii_case(name)) {
            return Ok(format);
        }
        let names: Vec<&str> = formats.into_iter().map(Self::name).collect();
        let detail = format!("`format` is {}, but this route offers only: {}.", quoted(name), names.join(", "));
        Err(Problem::invalid("format", detail, "Choose one of those."))
    }
}
