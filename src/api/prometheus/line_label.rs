//! The `forecast` label, which tells a series' lines apart, and the renaming of upstream labels that would collide with
//! it.

use super::notation::Labels;
use crate::engine::ForecastInterval;

pub(super) const LINE_LABEL: &str = "forecast";
/// Prometheus puts this before a scraped label whose name it needs itself.
const EXPORTED: &str = "exported_";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Line {
    Value,
    Lower,
    Upper,
    /// 1 while an anomaly is open, and else 0.
    Anomaly,
}

impl Line {
    /// The lines that a query gets by default. The anomaly line must be asked for by name.
    pub const ALL: [Self; 3] = [Self::Value, Self::Lower, Self::Upper];

    pub fn name(self) -> &'static str {
        match self {
            Self::Value => "value",
            Self::Lower => "lower",
            Self::Upper => "upper",
            Self::Anomaly => "anomaly",
        }
    }

    /// This line's number in a forecast's `bracket`. The anomaly line has none.
    pub fn of(self, bracket: ForecastInterval) -> Option<f64> {
        match self {
            Self::Value => Some(bracket.value),
            Self::Lower => Some(bracket.lower),
            Self::Upper => Some(bracket.upper),
            Self::Anomaly => None,
        }
    }

    /// The labels of this line of a series.
    pub fn labels(self, series: &Labels) -> Labels {
        let mut labels = Labels::from([(LINE_LABEL.to_owned(), self.name().to_owned())]);
        for (name, value) in series {
            let prefix = if needs_prefix(name) { EXPORTED } else { "" };
            labels.insert(format!("{prefix}{name}"), value.clone());
        }
        labels
    }
}

/// Whether an upstream label gets the prefix `exported_`. `forecast` does, and so does `exported_forecast` in turn, so
/// that no two labels collide.
fn needs_prefix(upstream_name: &str) -> bool {
    upstream_name.trim_start_matches(EXPORTED) == LINE_LABEL
}

/// The upstream's name for a label that is renamed in the answers.
pub(super) fn name_before_export(name: &str) -> Option<&str> {
    name.strip_prefix(EXPORTED).filter(|upstream_name| needs_prefix(upstream_name))
}
