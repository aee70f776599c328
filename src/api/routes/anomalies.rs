//! `POST /v1/anomalies`.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use utoipa::ToSchema;

use super::forecast::FORMATS;
use crate::api::call::Call;
use crate::api::reply::{
    AnomalyRow, Format, InputReport, Layout, List, Presentation, Tabular, WarningRow, anomaly_chart, anomaly_rows,
    to_rounded_json, warning_rows,
};
use crate::api::request::{
    DigitsField, ExtraResultFields, Fields, ForecastFields, HistoryField, ModelFields, Reading, RowsField,
    SeriesFields, Values, request,
};
use crate::api::{Context, Incoming, Problem, Reply, Result};
use crate::engine::{AnomalyReport, History, Sensitivity};
use crate::warning::Warning;

request! {
    /// A forecast request with options for finding anomalies. Options about the future are ignored.
    struct AnomaliesRequest {
        history: HistoryField<'a>,
        detection: DetectionFields,
        model: ModelFields<'a>,
        forecast: ForecastFields,
        extra_results: ExtraResultFields,
        rows: RowsField,
        digits: DigitsField,
        series: SeriesFields<'a>,
    }
}

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct DetectionFields {
    /// The number of false alarms that you accept in 10,000 ordinary steps. A higher number finds more anomalies.
    /// Default: 2.
    #[schema(exclusive_minimum = 0, maximum = 1000)]
    sensitivity: Option<f64>,
    /// Whether to judge each value from earlier values only, as a live monitor would have. Default: false, which uses
    /// the whole history.
    live: Option<bool>,
}

/// The anomalies that were found in a history.
#[skip_serializing_none]
#[derive(Serialize, ToSchema)]
pub(super) struct AnomaliesReply {
    /// The anomalies, oldest first.
    anomalies: Vec<AnomalyRow>,
    /// How the data was read. It is present if the history was a table or had timestamps.
    input: Option<InputReport>,
    /// What you should know about this answer. The list is usually empty.
    #[schema(value_type = Vec<WarningRow>, required)]
    warnings: Option<Vec<WarningRow>>,
}

/// Find a series' anomalies
///
/// Lists spikes, level shifts, and periods in which the series is stuck at one value or varies far more than usual. A
/// run of unusual values counts as one anomaly, and each anomaly has a sentence that describes it.
#[utoipa::path(
    post, path = "/v1/anomalies", tag = "forecasts",
    request_body(content = AnomaliesRequest, example = json!({
        "history": [20, 22, 21, 19, 20, 23, 21, 20, 22, 19, 21, 20, 22, 61, 21, 20, 19, 22, 21, 23, 20, 21, 19, 22]
    })),
    responses((status = 200, description = "The anomalies.", body = AnomaliesReply))
)]
pub(super) async fn anomalies(call: Call) -> Response {
    call.answer(answer).await
}

pub(in crate::api) fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("history", FORMATS, context, |fields, format| {
        let Detected { report, history, presentation: Presentation { input, layout } } = run(fields, None, context)?;
        if format == Format::Svg {
            let chart = anomaly_chart(&report.anomalies, &history, input.as_ref().and_then(InputReport::series_name))?;
            return Ok(chart.noting(&warning_rows(&report.warnings)));
        }
        Reply::tabular(AnomaliesReply::new(&report, &history, input), format, layout)
    })
}

pub(super) struct Detected {
    pub report: AnomalyReport,
    pub history: History,
    pub presentation: Presentation,
}

/// The anomalies of the request's own history, or of the `values` from a batch's table.
pub(super) fn run(fields: Fields, values: Option<Values>, context: &Context) -> Result<Detected> {
    let request = AnomaliesRequest::take(fields)?;
    let engine = context.engine();
    let mut options = request.extra_results.add_to(request.forecast.read(engine)?)?;
    let asked = request.rows.read(request.digits, &mut options)?;
    let sensitivity = request.detection.sensitivity.map_or(Ok(Sensitivity::USUAL), Sensitivity::new)?;
    let values = match values {
        Some(values) => values,
        None => request.history.values(&request.series)?,
    };
    let (specification, Reading { history, input }) = request.model.read(values, &request.series, context)?;
    let report = engine.anomalies(&history, &specification, sensitivity, request.detection.live.unwrap_or(false));
    let mut report = report.map_err(|error| Problem::of_job(error, &history))?;
    if asked.list.is_some_and(|list| list != List::Anomalies) {
        report.warnings.push(Warning::OptionWithoutEffect("rows"));
    }
    let layout = Layout { list: Some(List::Anomalies), ..asked };
    Ok(Detected { report, history, presentation: Presentation { input, layout } })
}

impl AnomaliesReply {
    pub fn new(report: &AnomalyReport, history: &History, input: Option<InputReport>) -> Self {
        Self {
            anomalies: anomaly_rows(&report.anomalies, history),
            input,
            warnings: Some(warning_rows(&report.warnings)),
        }
    }
}

impl Tabular for AnomaliesReply {
    fn take_warnings(&mut self) -> Vec<WarningRow> {
        self.warnings.take().unwrap_or_default()
    }

    fn rows(&mut self, layout: Layout) -> Result<Vec<u8>> {
        to_rounded_json(&self.anomalies, layout.digits)
    }
}
