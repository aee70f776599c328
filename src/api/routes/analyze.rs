//! `POST /v1/analyze`.

use std::sync::Arc;

use axum::response::Response;
use num_complex::Complex64;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::call::Call;
use crate::api::reply::{EventualForm, Finite, WarningRow, finite_list, finite_matrix, warning_rows};
use crate::api::request::{DigitsField, ModelField, request};
use crate::api::{Context, Incoming, Reply, Result};
use crate::engine::ModelWithJson;
use crate::engine::json::{ModelJson, Whole};

request! {
    /// A model to analyze. No data is needed.
    struct AnalyzeRequest {
        model: ModelField,
        horizon: HorizonField,
        digits: DigitsField,
    }
}

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct HorizonField {
    /// The highest lag of the autocorrelations, and the last lead of the error matrices. Default: 10.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 1000)]
    horizon: Option<Whole>,
}

/// The properties of a model, which do not depend on any data.
#[derive(Serialize, ToSchema)]
struct AnalyzeReply {
    /// Whether the model is stationary, so that the series has a fixed mean and variance. It is false if the model has
    /// any differences.
    stationary: bool,
    /// Whether the model is invertible, which means that every MA root lies outside the unit circle.
    invertible: bool,
    /// The coefficients φ*₁, φ*₂, … of the whole AR side, 1 − φ*₁B − …, with the differences and the seasonal factor
    /// multiplied out.
    #[schema(value_type = Vec<f64>)]
    expanded_ar: Vec<Finite>,
    /// The coefficients of the whole MA side, θ(B)Θ(Bˢ), multiplied out. They follow the sign convention of `ma_sign`.
    #[schema(value_type = Vec<f64>)]
    expanded_ma: Vec<Finite>,
    /// The roots of the AR polynomial φ(B)Φ(Bˢ), smallest modulus first.
    ar_roots: Vec<Root>,
    /// The roots of the MA polynomial θ(B)Θ(Bˢ), smallest modulus first.
    ma_roots: Vec<Root>,
    /// The mean of the series, which forecasts approach at long leads. It is null unless the model is stationary.
    #[schema(value_type = Option<f64>, required)]
    mean: Option<Finite>,
    /// The variance of the series, which that of the forecast errors approaches at long leads. It is null unless the
    /// model is stationary.
    #[schema(value_type = Option<f64>, required)]
    variance: Option<Finite>,
    /// The model's autocorrelations at lags 0 to `horizon`. They are null unless the model is stationary.
    #[schema(value_type = Option<Vec<f64>>, required)]
    acf: Option<Vec<Finite>>,
    /// The model's partial autocorrelations at lags 1 to `horizon`. They are null unless the model is stationary.
    #[schema(value_type = Option<Vec<f64>>, required)]
    pacf: Option<Vec<Finite>>,
    /// The covariances between the forecast errors at different leads from the same origin, as a `horizon` × `horizon`
    /// matrix.
    #[schema(value_type = Vec<Vec<f64>>)]
    error_covariance: Vec<Vec<Finite>>,
    /// The correlations that correspond to `error_covariance`.
    #[schema(value_type = Vec<Vec<f64>>)]
    error_correlation: Vec<Vec<Finite>>,
    /// The covariances between forecast errors at the same lead from different origins. Counting from 0, row l − 1 and
    /// column j are for lead l and origins j steps apart.
    #[schema(value_type = Vec<Vec<f64>>)]
    origin_covariance: Vec<Vec<Finite>>,
    /// The correlations that correspond to `origin_covariance`.
    #[schema(value_type = Vec<Vec<f64>>)]
    origin_correlation: Vec<Vec<Finite>>,
    /// The form of the eventual forecast function, which is the formula that forecasts follow at long leads.
    eventual: EventualForm,
    /// The model. You can send it unchanged as the `model` of another request.
    #[schema(value_type = ModelJson)]
    model: Arc<ModelJson>,
    /// The model as an equation, for people to read.
    equation: String,
    /// What you should know about this answer. The list is usually empty.
    warnings: Vec<WarningRow>,
}

/// A complex root of a polynomial in the backshift operator B.
#[derive(Serialize, ToSchema)]
struct Root {
    /// The real part.
    #[schema(value_type = f64)]
    re: Finite,
    /// The imaginary part.
    #[schema(value_type = f64)]
    im: Finite,
    /// The root's distance from 0. If it is above 1, the root lies outside the unit circle.
    #[schema(value_type = f64, minimum = 0)]
    modulus: Finite,
}

/// Analyze a model
///
/// Returns the properties of a model without any data: its full difference equation, roots, mean, variance and
/// autocorrelations, the form of its forecasts, and the correlations between their errors.
#[utoipa::path(
    post, path = "/v1/analyze", tag = "models",
    request_body(content = AnalyzeRequest, example = json!({"model": {"ar": [1.2, -0.5], "mean": 50}, "horizon": 3})),
    responses((status = 200, description = "The model's properties.", body = AnalyzeReply))
)]
pub(super) async fn analyze(call: Call) -> Response {
    call.answer(answer).await
}

fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read("", &[], context, |fields, _| reply(AnalyzeRequest::take(fields)?, context))
}

fn reply(request: AnalyzeRequest, context: &Context) -> Result<Reply> {
    let digits = request.digits.read()?;
    let engine = context.engine();
    let written = request.model.read(engine)?;
    let analysis = engine.analyze(&written, request.horizon.horizon.map(Whole::get))?;
    let ModelWithJson { model, json } = written;
    let moments = analysis.moments.as_ref();
    Reply::rounded_json(
        digits,
        &AnalyzeReply {
            stationary: model.is_stationary(),
            invertible: model.is_invertible(),
            expanded_ar: finite_list(analysis.expanded_ar),
            expanded_ma: finite_list(analysis.expanded_ma),
            ar_roots: analysis.ar_roots.iter().map(Root::new).collect(),
            ma_roots: analysis.ma_roots.iter().map(Root::new).collect(),
            mean: moments.map(|moments| Finite(moments.mean)),
            variance: moments.map(|moments| Finite(moments.variance)),
            acf: moments.map(|moments| finite_list(moments.acf.clone())),
            pacf: moments.map(|moments| finite_list(moments.pacf.clone())),
            error_covariance: finite_matrix(analysis.errors.covariance),
            error_correlation: finite_matrix(analysis.errors.correlation),
            origin_covariance: finite_matrix(analysis.errors.origin_covariance),
            origin_correlation: finite_matrix(analysis.errors.origin_correlation),
            eventual: analysis.eventual.into(),
            model: json,
            equation: model.to_string(),
            warnings: warning_rows(&analysis.warnings),
        },
    )
}

impl Root {
    fn new(root: &Complex64) -> Self {
        Self { re: Finite(root.re), im: Finite(root.im), modulus: Finite(root.norm()) }
    }
}
