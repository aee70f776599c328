//! `POST /v1/identify`.

use axum::response::Response;
use serde::Deserialize;
use utoipa::ToSchema;

use crate::api::call::Call;
use crate::api::reply::{Format, IdentifyReply, InputReport, correlogram_chart, warning_rows};
use crate::api::request::{DigitsField, HistoryField, HistoryReader, Reading, SeriesFields, request};
use crate::api::{Context, Incoming, Problem, Reply, Result};
use crate::engine::json::{FitTransform, Whole};
use crate::engine::{Purpose, View};
use crate::model::Transform;

pub(super) const FORMATS: &[Format] = &[Format::Svg];

request! {
    /// A history, with the transform and the differences to apply before it is examined.
    struct IdentifyRequest {
        history: HistoryField<'a>,
        view: ViewFields,
        series: SeriesFields<'a>,
        digits: DigitsField,
    }
}

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct ViewFields {
    /// The transform to apply first. `auto` applies the one that the reply suggests. Default: `none`.
    transform: Option<FitTransform>,
    /// The number of ordinary differences to take. Default: 0.
    #[schema(value_type = Option<usize>, maximum = 2000)]
    d: Option<Whole>,
    /// The number of seasonal differences to take. They need a `period`, or timestamps. Default: 0.
    #[schema(value_type = Option<usize>, maximum = 1000)]
    seasonal_d: Option<Whole>,
    /// The length of the season in steps, or 1 for no season. Default: taken from the timestamps, or else detected.
    #[schema(minimum = 1, maximum = 1000000)]
    period: Option<f64>,
    /// The highest lag to report, which must be below the number of steps. Default: 10·log₁₀ n for n steps as in R, but
    /// at least two seasons.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 10000)]
    lags: Option<Whole>,
}

/// Identify a model
///
/// Helps you to choose a model's orders yourself, which is the first stage of Box and Jenkins' method. It returns the
/// sample, partial and extended autocorrelations of the series, after a transform and differences of your choice. It
/// also reports what the search's tests would choose, and the cross-correlations with any regressors.
#[utoipa::path(
    post, path = "/v1/identify", tag = "models",
    request_body(content = IdentifyRequest, example = json!({
        "history": [12, 14, 13, 15, 17, 16, 15, 13, 14, 12, 11, 13, 15, 16, 14, 13], "lags": 4
    })),
    responses((status = 200, description = "The correlograms, and a suggestion.", body = IdentifyReply))
)]
pub(super) async fn identify(call: Call) -> Response {
    call.answer(answer).await
}

fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("history", FORMATS, context, |fields, format| {
        reply(IdentifyRequest::take(fields.flattened("fit")?)?, format, context)
    })
}

fn reply(request: IdentifyRequest, format: Format, context: &Context) -> Result<Reply> {
    let digits = request.digits.read()?;
    let Reading { history, input } = HistoryReader::new(&request.series, Purpose::Known(Vec::new()), context)
        .read(request.history.values(&request.series)?)?;
    let view = View {
        transform: request.view.transform.map_or(Some(Transform::None), FitTransform::fixed),
        d: request.view.d.map_or(0, Whole::get),
        seasonal_d: request.view.seasonal_d.map_or(0, Whole::get),
        period: request.view.period,
        lags: request.view.lags.map(Whole::get),
    };

    let found = context.engine().identify(&history, view).map_err(|error| Problem::of_job(error, &history))?;
    if format == Format::Svg {
        let chart = correlogram_chart(&found, &history, input.as_ref().and_then(InputReport::series_name))?;
        return Ok(chart.noting(&warning_rows(&found.warnings)));
    }
    Reply::rounded_json(digits, &IdentifyReply::new(found, input))
}
