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
    DigitsField, Fields, ForecastFields, HistoryField, ModelFields, QuestionFields, Reading, RowsField, SeriesFields,
    Values, request,
};
use crate::api::{Context, Incoming, Problem, Reply, Result};
use crate::engine::{AnomalyReport, History, Sensitivity};
use crate::warning::Warning;

request! {
    /// A forecast request, and how to judge its history. What it asks about the future is ignored.
    struct AnomaliesRequest {
        history: HistoryField<'a>,
        judging: JudgingFields,
        model: ModelFields<'a>,
        forecast: ForecastFields,
        questions: QuestionFields,
        rows: RowsField,
        digits: DigitsField,
        series: SeriesFields<'a>,
    }
}

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct JudgingFields {
    /// The number of false alarms in 10,000 ordinary steps that you accept. Default: 2.
    #[schema(exclusive_minimum = 0, maximum = 1000)]
    sensitivity: Option<f64>,
    /// Whether each value is judged from earlier values alone, as a monitor would have. Default: false, with hindsight.
    live: Option<bool>,
}

/// The stretches of a history that are not normal.
#[skip_serializing_none]
#[derive(Serialize, ToSchema)]
pub(super) struct AnomaliesReply {
    /// Oldest first.
    anomalies: Vec<AnomalyRow>,
    /// What was read, when that was a table or had timestamps.
    input: Option<InputReport>,
    /// Caveats; usually none.
    #[schema(value_type = Vec<WarningRow>, required)]
    warnings: Option<Vec<WarningRow>>,
}

/// Find a series' anomalies
///
/// Lists spikes, level shifts, stretches in which the series stands still, and those in which it scatters far more than
/// usual. One incident is one anomaly, with a sentence that describes it.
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
        let Judged { report, history, presentation: Presentation { input, layout } } = run(fields, None, context)?;
        if format == Format::Svg {
            let chart = anomaly_chart(&report.anomalies, &history, input.as_ref().and_then(InputReport::series_name))?;
            return Ok(chart.noting(&warning_rows(&report.warnings)));
        }
        Reply::tabular(AnomaliesReply::new(&report, &history, input), format, layout)
    })
}

pub(super) struct Judged {
    pub report: AnomalyReport,
    pub history: History,
    pub presentation: Presentation,
}

/// The anomalies of the request's own history, or of the `values` from a batch's table.
pub(super) fn run(fields: Fields, values: Option<Values>, context: &Context) -> Result<Judged> {
    let request = AnomaliesRequest::take(fields)?;
    let engine = context.engine();
    let mut options = request.questions.add_to(request.forecast.read(engine)?)?;
    let asked = request.rows.read(request.digits, &mut options)?;
    let sensitivity = request.judging.sensitivity.map_or(Ok(Sensitivity::USUAL), Sensitivity::new)?;
    let values = match values {
        Some(values) => values,
        None => request.history.values(&request.series)?,
    };
    let (specification, Reading { history, input }) = request.model.read(values, &request.series, context)?;
    let report = engine.anomalies(&history, &specification, sensitivity, request.judging.live.unwrap_or(false));
    let mut report = report.map_err(|error| Problem::of_job(error, &history))?;
    if asked.list.is_some_and(|list| list != List::Anomalies) {
        report.warnings.push(Warning::OptionWithoutEffect("rows"));
    }
    let layout = Layout { list: Some(List::Anomalies), ..asked };
    Ok(Judged { report, history, presentation: Presentation { input, layout } })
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
