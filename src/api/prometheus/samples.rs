//! The upstream's answer to a range query, as values at the models' steps.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use super::envelope::{Envelope, Notes};
use super::failure::{Failure, FailureKind};
use super::notation::{Labels, SECOND};
use super::request::ForecastRequest;
use super::timetable::{Span, Times};

pub(crate) struct Samples {
    pub(super) series: BTreeMap<Labels, Column>,
    pub(super) notes: Notes,
}

/// One series' values, split at the time of the fit: `settled` up to it, and `recent` after it.
pub(super) struct Column {
    pub settled: Vec<Option<f64>>,
    pub recent: Vec<Option<f64>>,
    /// Whether the series had any sample up to the time of the fit, even one that is not a finite number.
    pub existed_at_fit: bool,
}

#[derive(Deserialize)]
struct Matrix<'a> {
    #[serde(borrow)]
    result: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
struct MatrixSeries<'a> {
    metric: Labels,
    #[serde(borrow, default)]
    values: Vec<Point<'a>>,
    #[serde(default)]
    histograms: Vec<(f64, IgnoredAny)>,
}

/// A sample as Prometheus writes it: the time in seconds, and the value as text.
#[derive(Deserialize)]
struct Point<'a>(f64, #[serde(borrow)] Cow<'a, str>);

fn unreadable() -> Failure {
    FailureKind::Unavailable
        .saying("Prometheus's reply is not a matrix of samples, as it should be. Check --prometheus-url.")
}

impl Samples {
    /// Reads the upstream's reply to [`ForecastRequest::history`].
    pub fn read(
        envelope: Envelope,
        request: &ForecastRequest,
        span: Span,
        most_series: usize,
    ) -> Result<Self, Failure> {
        let Matrix { result } = serde_json::from_str(envelope.data.get()).map_err(|_| unreadable())?;
        Self::ensure_series_within(result.len(), most_series)?;
        let mut series = BTreeMap::new();
        for text in result {
            let own: MatrixSeries = serde_json::from_str(text.get()).map_err(|_| unreadable())?;
            let column = own.column(request.timetable.times(span), request.timetable.recent_steps())?;
            series.insert(own.metric, column);
        }
        Ok(Self { series, notes: envelope.notes })
    }

    pub fn ensure_series_within(series: usize, most: usize) -> Result<(), Failure> {
        if series <= most {
            return Ok(());
        }
        Err(FailureKind::Execution.saying(format!(
            "The query has {series} series in its history, but at most {most} are forecast. Select fewer, add them up \
             with sum by (…), or raise --prometheus-max-series."
        )))
    }
}

impl MatrixSeries<'_> {
    /// Puts each sample at its step. NaN, infinities and histograms become gaps.
    fn column(&self, times: Times, recent_steps: usize) -> Result<Column, Failure> {
        let mut values = vec![None; times.count()];
        let settled_steps = values.len() - recent_steps;
        let step_at = |seconds: f64| {
            let steps = ((seconds * SECOND as f64 - times.start as f64) / times.step as f64).round();
            (0.0..times.count() as f64).contains(&steps).then_some(steps as usize)
        };
        let mut existed_at_fit = false;
        for step in self.histograms.iter().filter_map(|&(seconds, _)| step_at(seconds)) {
            existed_at_fit |= step < settled_steps;
        }
        for Point(seconds, text) in &self.values {
            let value: f64 = text.parse().map_err(|_| unreadable())?;
            let Some(step) = step_at(*seconds) else { continue };
            existed_at_fit |= step < settled_steps;
            values[step] = value.is_finite().then_some(value);
        }
        let recent = values.split_off(settled_steps);
        Ok(Column { settled: values, recent, existed_at_fit })
    }
}
