//! `POST /v1/analyze`.

use axum::response::Response;
use num_complex::Complex64;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::call::Call;
use crate::api::reply::{EventualForm, Finite, WarningRow, finite_list, finite_matrix, warning_rows};
use crate::api::request::{DigitsField, ModelField, request};
use crate::api::{Context, Incoming, Reply, Result};
use crate::engine::WrittenModel;
use crate::engine::json::{ModelJson, Whole};

request! {
    /// A model, and how far to follow it.
    struct AnalyzeRequest {
        model: ModelField,
        reach: ReachField,
        digits: DigitsField,
    }
}

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct ReachField {
    /// The last lag and lead. Default: 10.
    #[schema(value_type = Option<usize>, minimum = 1, maximum = 1000)]
    horizon: Option<Whole>,
}

/// What follows from a model alone.
#[derive(Serialize, ToSchema)]
struct AnalyzeReply {
    /// Whether the series has a fixed mean and variance. False when it is differenced.
    stationary: bool,
    /// Whether every MA root lies outside the unit circle.
    invertible: bool,
    /// φ*₁, φ*₂, … in 1 − φ*₁B − …, the whole left side with differencing and seasons multiplied out.
    #[schema(value_type = Vec<f64>)]
    expanded_ar: Vec<Finite>,
    /// The same for the right side, θ(B)Θ(Bˢ), with the sign that `ma_sign` gives.
    #[schema(value_type = Vec<f64>)]
    expanded_ma: Vec<Finite>,
    /// The roots of φ(B)Φ(Bˢ), smallest modulus first.
    ar_roots: Vec<Root>,
    /// The roots of θ(B)Θ(Bˢ), smallest modulus first.
    ma_roots: Vec<Root>,
    /// The mean that far forecasts tend to. Null unless stationary.
    #[schema(value_type = Option<f64>, required)]
    mean: Option<Finite>,
    /// The variance that far errors tend to. Null unless stationary.
    #[schema(value_type = Option<f64>, required)]
    variance: Option<Finite>,
    /// Autocorrelations at lags 0 to horizon. Null unless stationary.
    #[schema(value_type = Option<Vec<f64>>, required)]
    acf: Option<Vec<Finite>>,
    /// Partial autocorrelations at lags 1 to horizon. Null unless stationary.
    #[schema(value_type = Option<Vec<f64>>, required)]
    pacf: Option<Vec<Finite>>,
    /// Horizon × horizon: covariances between the errors at different leads from one origin.
    #[schema(value_type = Vec<Vec<f64>>)]
    error_covariance: Vec<Vec<Finite>>,
    /// The same as correlations.
    #[schema(value_type = Vec<Vec<f64>>)]
    error_correlation: Vec<Vec<Finite>>,
    /// Row l − 1, column j: the covariance between lead-l errors from origins j steps apart.
    #[schema(value_type = Vec<Vec<f64>>)]
    origin_covariance: Vec<Vec<Finite>>,
    /// The same as correlations.
    #[schema(value_type = Vec<Vec<f64>>)]
    origin_correlation: Vec<Vec<Finite>>,
    /// The form of the eventual forecast function.
    eventual: EventualForm,
    /// The model, which can be posted back as it is.
    model: ModelJson,
    /// The model written out for people.
    equation: String,
    /// Caveats; usually none.
    warnings: Vec<WarningRow>,
}

/// A root in B.
#[derive(Serialize, ToSchema)]
struct Root {
    /// The real part.
    #[schema(value_type = f64)]
    re: Finite,
    /// The imaginary part.
    #[schema(value_type = f64)]
    im: Finite,
    /// The distance from 0. Above 1 the root is outside the unit circle.
    #[schema(value_type = f64, minimum = 0)]
    modulus: Finite,
}

/// Analyze a model
///
/// Returns its whole difference equation, roots, moments and autocorrelations, the form of its forecasts, and how their
/// errors move together.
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
    let analysis = engine.analyze(&written, request.reach.horizon.map(Whole::get))?;
    let WrittenModel { model, json } = written;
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
