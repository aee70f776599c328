//! The flat rows of a reply. Every row of a list has the same keys.

use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use super::number::Finite;
use super::row_writer::{Bands, Row, RowWriter};
use crate::calendar::Calendar;
use crate::engine::{History, OneStep, PeriodTotal};
use crate::forecast::Summary;

/// The forecast for one step ahead. For each level it also has the limits of an interval, such as `lower_80` and
/// `upper_80`, and for each quantile a key such as `q_90`. A number is null only if a Box–Cox transform with λ < 0 makes
/// it infinite.
#[derive(ToSchema)]
pub(crate) struct ForecastRow {
    /// In a backtest, this is the t of the last value that the forecast could see.
    pub origin: Option<i64>,
    /// The number of steps after the last value.
    #[schema(minimum = 1)]
    pub lead: usize,
    /// The number of this step. The history's first value has t = 1, unless `start` says otherwise.
    pub t: i64,
    /// The time of this step. It is present if the history has timestamps.
    pub timestamp: Option<String>,
    /// In a backtest, this is the value that was observed, or null at a gap.
    #[schema(value_type = Option<f64>)]
    pub actual: Option<Option<f64>>,
    /// The point forecast.
    #[schema(required)]
    pub value: Option<f64>,
    /// The standard error, on the data's scale.
    #[schema(required, minimum = 0)]
    pub se: Option<f64>,
    #[serde(flatten)]
    #[schema(value_type = HashMap<String, Option<f64>>)]
    pub limits: Bands,
    /// The chance that this lead's value exceeds the `threshold`, if you gave one.
    #[schema(minimum = 0, maximum = 1)]
    pub above: Option<f64>,
    /// The chance that the series has reached the `threshold` by this lead, coming from the side of its last value.
    #[schema(minimum = 0, maximum = 1)]
    pub reached: Option<f64>,
    /// The forecast on the transformed scale, if the model has a transform.
    pub transformed_value: Option<f64>,
    /// The standard error on the transformed scale, if the model has a transform.
    #[schema(minimum = 0)]
    pub transformed_se: Option<f64>,
    /// In a batch with `totals`, this is the forecast of the series' own `model`, before all were made to add up.
    pub unreconciled: Option<f64>,
    /// In a backtest, this is the seasonal naive forecast from the same origin.
    pub baseline: Option<f64>,
}

/// The total of one calendar period. It has limits and quantiles under the same keys as a lead.
#[derive(ToSchema)]
pub(crate) struct PeriodRow {
    /// Its length, such as `P3M`.
    period: String,
    /// Its first day.
    timestamp: String,
    /// The part that has already happened.
    observed: f64,
    /// The forecast of the whole period, including the part that has already happened.
    #[schema(required)]
    value: Option<f64>,
    /// The standard error.
    #[schema(required, minimum = 0)]
    se: Option<f64>,
    #[serde(flatten)]
    #[schema(value_type = HashMap<String, Option<f64>>)]
    limits: Bands,
}

impl PeriodRow {
    pub fn new(PeriodTotal { period, timestamp, observed, summary }: PeriodTotal) -> Self {
        Self {
            period: period.to_string(),
            timestamp,
            observed,
            value: summary.value,
            se: summary.standard_error,
            limits: Bands { bands: summary.bands, quantiles: summary.quantiles },
        }
    }
}

impl Row for PeriodRow {
    fn write(&self, writer: &mut RowWriter) {
        let Self { period, timestamp, observed, value, se, limits } = self;
        writer.field("period", period);
        writer.field("timestamp", timestamp);
        writer.number("observed", Some(*observed));
        writer.pair(["value", "se"], *value, *se);
        writer.bands(limits);
    }
}

impl ForecastRow {
    /// The row for `lead` steps after t = `origin`.
    pub fn new(origin: i64, lead: usize, summary: Summary, history: &History) -> Self {
        let t = origin + lead as i64;
        Self {
            origin: None,
            lead,
            t,
            timestamp: history.label(t),
            actual: None,
            value: summary.value,
            se: summary.standard_error,
            limits: Bands { bands: summary.bands, quantiles: summary.quantiles },
            above: None,
            reached: None,
            transformed_value: summary.transformed.map(|transformed| transformed.value),
            transformed_se: summary.transformed.map(|transformed| transformed.standard_error),
            unreconciled: None,
            baseline: None,
        }
    }
}

impl Row for ForecastRow {
    fn write(&self, writer: &mut RowWriter) {
        if let Some(origin) = &self.origin {
            writer.field("origin", origin);
        }
        writer.field("lead", &self.lead);
        writer.field("t", &self.t);
        if let Some(timestamp) = &self.timestamp {
            writer.field("timestamp", timestamp);
        }
        if let Some(actual) = &self.actual {
            writer.field("actual", actual);
        }
        writer.pair(["value", "se"], self.value, self.se);
        writer.bands(&self.limits);
        if self.above.is_some() {
            writer.pair(["above", "reached"], self.above, self.reached);
        }
        if self.transformed_value.is_some() {
            writer.pair(["transformed_value", "transformed_se"], self.transformed_value, self.transformed_se);
        }
        if self.unreconciled.is_some() {
            writer.number("unreconciled", self.unreconciled);
        }
        if self.baseline.is_some() {
            writer.number("baseline", self.baseline);
        }
    }
}

/// One value beside its one-step forecast. A number is null at a gap, and for the first values of a differenced
/// series, which cannot be forecast.
#[derive(Clone, Serialize, ToSchema)]
pub(crate) struct StepRow {
    /// The number of this step. The history's first value has t = 1, unless `start` says otherwise.
    t: i64,
    /// The time of this step. It is present if the history has timestamps.
    #[serde(skip_serializing_if = "Option::is_none")]
    timestamp: Option<String>,
    /// The value observed.
    #[schema(required)]
    actual: Option<f64>,
    /// Its forecast from the step before.
    #[schema(value_type = Option<f64>, required)]
    value: Option<Finite>,
    /// That forecast's standard error.
    #[schema(value_type = Option<f64>, required, minimum = 0)]
    se: Option<Finite>,
    /// The forecast's error, on the transformed scale.
    #[schema(value_type = Option<f64>, required)]
    innovation: Option<Finite>,
    /// The error in standard deviations. Beyond ±3 it is a surprise.
    #[schema(value_type = Option<f64>, required)]
    z: Option<Finite>,
}

/// There can be a million steps, so each becomes a row only while it is written.
pub(super) struct StepRows {
    pub steps: Vec<OneStep>,
    pub calendar: Option<Calendar>,
}

impl Serialize for StepRows {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.steps.iter().map(|step| StepRow {
            t: step.t,
            timestamp: self.calendar.as_ref().and_then(|calendar| calendar.label(step.t)),
            actual: step.actual,
            value: step.value.map(Finite),
            se: step.standard_error.map(Finite),
            innovation: step.innovation.map(Finite),
            z: step.standardised.map(Finite),
        }))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::Value;
    use utoipa::PartialSchema;

    use super::super::body::to_json;
    use super::super::digits::to_rounded_json;
    use super::super::row_writer::{RowKeys, Rows};
    use super::*;
    use crate::forecast::Band;

    fn limits() -> Bands {
        Bands { bands: [Band { lower: Some(-0.0), upper: None }].into_iter().collect(), quantiles: vec![Some(1e21)] }
    }

    fn row_with_every_field() -> ForecastRow {
        ForecastRow {
            origin: Some(-3),
            lead: 12_345,
            t: 12_342,
            timestamp: Some("a \"b\"".to_owned()),
            actual: Some(None),
            value: Some(1234.5678),
            se: Some(2.0),
            limits: limits(),
            above: Some(0.25),
            reached: Some(0.5),
            transformed_value: Some(7.125),
            transformed_se: Some(1.5e-7),
            unreconciled: Some(1200.0),
            baseline: Some(-4.0),
        }
    }

    fn list<R>(rows: Vec<R>) -> Rows<R> {
        Rows { rows, keys: RowKeys::new(&[99.5], &[0.07]) }
    }

    #[test]
    fn rows_are_compact_json() {
        let row = concat!(
            r#"{"origin":-3,"lead":12345,"t":12342,"timestamp":"a \"b\"","actual":null,"value":1234.5678,"se":2.0,"#,
            r#""lower_99_5":0.0,"upper_99_5":null,"q_7":1e+21,"above":0.25,"reached":0.5,"transformed_value":7.125,"#,
            r#""transformed_se":1.5e-7,"unreconciled":1200.0,"baseline":-4.0}"#
        );
        let json = to_json(&list(vec![row_with_every_field(), row_with_every_field()])).ok().unwrap();
        assert_eq!(String::from_utf8(json).unwrap(), format!("[{row},{row}]"));
        assert_eq!(to_json(&list::<ForecastRow>(Vec::new())).ok().unwrap(), b"[]");
    }

    #[test]
    fn rounding_leaves_whole_numbers_and_text_alone() {
        let json = to_rounded_json(&list(vec![row_with_every_field()]), Some(2)).ok().unwrap();
        let start =
            r#"[{"origin":-3,"lead":12345,"t":12342,"timestamp":"a \"b\"","actual":null,"value":1200.0,"se":2.0,"#;
        assert!(String::from_utf8(json).unwrap().starts_with(start));
    }

    #[test]
    fn a_result_that_is_not_finite_is_refused() {
        for se in [f64::NAN, f64::INFINITY] {
            assert!(to_json(&list(vec![ForecastRow { se: Some(se), ..row_with_every_field() }])).is_err());
        }
    }

    #[test]
    fn a_row_writes_the_fields_that_its_schema_lists() {
        fn check<R: Row + PartialSchema>(row: R) {
            let written: Value = serde_json::from_slice(&to_json(&list(vec![row])).ok().unwrap()).unwrap();
            let mut written = written[0].as_object().unwrap().clone();
            written.retain(|key, _| !["lower_99_5", "upper_99_5", "q_7"].contains(&key.as_str()));
            let schema = serde_json::to_value(R::schema()).unwrap();
            let listed = schema["properties"].as_object().unwrap();
            assert_eq!(written.keys().collect::<Vec<_>>(), listed.keys().collect::<Vec<_>>());
        }
        check(row_with_every_field());
        let (period, timestamp) = ("P1Y".to_owned(), "2020-01-01".to_owned());
        check(PeriodRow { period, timestamp, observed: 1.0, value: None, se: None, limits: limits() });
    }
}
