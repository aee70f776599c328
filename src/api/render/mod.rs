//! Replies in other formats than JSON.

mod axes;
mod chart;
mod table;

pub(super) use chart::fan_chart;
pub(super) use table::{Block, Columns, csv};

use super::misreadings::shortened;
use super::{Problem, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Json,
    Csv,
    Svg,
}

impl Format {
    pub const ALL: [Self; 3] = [Self::Json, Self::Csv, Self::Svg];

    pub fn name(self) -> &'static str {
        ["json", "csv", "svg"][self as usize]
    }

    pub fn media_type(self) -> &'static str {
        ["application/json", "text/csv", "image/svg+xml"][self as usize]
    }

    /// The format `named` in the query; else the one that `accept` prefers; else JSON, which every route offers.
    pub fn choose(named: Option<&str>, accept: Option<&str>, offered: &[Self]) -> Result<Self> {
        let mut formats = Self::ALL.into_iter().filter(|format| *format == Self::Json || offered.contains(format));
        if let Some(name) = named {
            let names: Vec<&str> = formats.clone().map(Self::name).collect();
            let detail = format!("`format` is \"{}\", but this route has: {}.", shortened(name), names.join(", "));
            return formats
                .find(|format| format.name().eq_ignore_ascii_case(name))
                .ok_or_else(|| Problem::invalid("format", detail, "Choose one of those."));
        }
        let quality = |format: &Self| -> Option<f64> {
            let mut parts = accept?
                .split(',')
                .map(|range| range.split(';').map(str::trim))
                .find(|parts| parts.clone().next() == Some(format.media_type()))?;
            Some(parts.find_map(|part| part.strip_prefix("q=")?.parse().ok()).unwrap_or(1.0))
        };
        let better = |best: Self, next: Self| {
            if quality(&next).unwrap_or(0.0) > quality(&best).unwrap_or(0.0) { next } else { best }
        };
        Ok(formats.fold(Self::Json, better))
    }
}
