//! An estimation's report as JSON.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::number::Finite;
use crate::estimate::{self, Report, Status, Verdict};

/// How the model was estimated, and how well it fits. The likelihood and the criteria are null for a perfect fit.
#[derive(Serialize, ToSchema)]
pub(crate) struct Estimation {
    /// [p, d, q].
    #[schema(value_type = Vec<usize>)]
    order: [usize; 3],
    /// [P, D, Q].
    #[schema(value_type = Vec<usize>)]
    seasonal_order: [usize; 3],
    /// The method used.
    method: MethodName,
    /// Whether the optimiser reached a peak.
    converged: bool,
    /// The values observed, less d + sD.
    observations: usize,
    /// The log-likelihood of the transformed, differenced series.
    #[schema(value_type = Option<f64>, required)]
    loglik: Option<Finite>,
    /// Akaike's criterion. Like the others, it counts `sigma2` as a parameter.
    #[schema(value_type = Option<f64>, required)]
    aic: Option<Finite>,
    /// Akaike's criterion, corrected for a small sample.
    #[schema(value_type = Option<f64>, required)]
    aicc: Option<Finite>,
    /// Schwarz's criterion.
    #[schema(value_type = Option<f64>, required)]
    bic: Option<Finite>,
    /// Each estimate, with the plus sign on MA terms.
    coefficients: Vec<Coefficient>,
    /// Null when there are too few residuals.
    #[schema(required)]
    ljung_box: Option<LjungBox>,
    /// After a search: the models tried, in order, and then the finalists.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    candidates: Vec<Candidate>,
}

/// `ml`: the exact likelihood. `css`: conditional least squares, as R's `arima` defines it. `moments`: the
/// model whose first autocorrelations are the sample's, for an `order` that is an AR(p), an MA(1) or an ARMA(1,1).
#[derive(Clone, Copy, Deserialize, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Method)]
pub(in crate::api) enum MethodName {
    Ml,
    Css,
    Moments,
}

/// One estimate.
#[derive(Serialize, ToSchema)]
struct Coefficient {
    /// `ar1`, `ma1`, `sar1`, `sma1`, `mean`, `drift`, `constant`, `season1`, `cos(period)`, `sin(period)`, or a
    /// regressor's name.
    name: String,
    /// The estimate.
    #[schema(value_type = f64)]
    value: Finite,
    /// From the inverse observed Hessian of all coefficients; null where the data does not define it, and where a
    /// search shrank the value or ended on a bound.
    #[schema(value_type = Option<f64>, required, minimum = 0)]
    se: Option<Finite>,
    /// How it came by its value.
    status: CoefficientStatus,
}

/// `estimated`: freely, with the others. `at_bound`: on the unit circle, or on a bound of a damped trend. `shrunk`:
/// pulled toward zero on purpose, as half drift and a search's season effects are. `held`: estimated beforehand, and
/// then taken as known.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum CoefficientStatus {
    Estimated,
    AtBound,
    Shrunk,
    Held,
}

/// The test that the residuals are uncorrelated.
#[derive(Serialize, ToSchema)]
struct LjungBox {
    /// The last lag tested.
    lag: usize,
    /// Q.
    #[schema(value_type = f64, minimum = 0)]
    statistic: Finite,
    /// The lags less the ARMA coefficients.
    df: usize,
    /// Below 0.05, the model leaves some pattern unexplained.
    #[schema(value_type = f64, minimum = 0, maximum = 1)]
    p_value: Finite,
}

/// A model that the search tried.
#[derive(Serialize, ToSchema)]
struct Candidate {
    /// Its orders and terms, for people.
    name: String,
    /// Whether this is the reply's `model`. Exactly one is.
    chosen: bool,
    /// [p, d, q].
    #[schema(value_type = Vec<usize>)]
    order: [usize; 3],
    /// [P, D, Q].
    #[schema(value_type = Vec<usize>)]
    seasonal_order: [usize; 3],
    /// The criterion; lower is better. Finalists' scores compare with each other, and the rest only at equal differencing.
    #[schema(value_type = Option<f64>, required)]
    score: Option<Finite>,
    /// A finalist's weight in the blend and in the calibration; else null.
    #[schema(required, minimum = 0, maximum = 1)]
    weight: Option<f64>,
    /// Why it has no score; else null.
    #[schema(required)]
    reason: Option<&'static str>,
}

impl From<Report> for Estimation {
    fn from(report: Report) -> Self {
        let coefficients = report.coefficients.into_iter().map(|coefficient| Coefficient {
            name: coefficient.name,
            value: Finite(coefficient.value),
            se: coefficient.standard_error.map(Finite),
            status: match coefficient.status {
                Status::Estimated => CoefficientStatus::Estimated,
                Status::AtBound => CoefficientStatus::AtBound,
                Status::Shrunk => CoefficientStatus::Shrunk,
                Status::Held => CoefficientStatus::Held,
            },
        });
        Self {
            order: report.orders.ordinary(),
            seasonal_order: report.orders.seasonal(),
            method: match report.method {
                estimate::Method::MaximumLikelihood => MethodName::Ml,
                estimate::Method::ConditionalLeastSquares => MethodName::Css,
                estimate::Method::Moments => MethodName::Moments,
            },
            converged: report.converged,
            observations: report.observations,
            loglik: report.log_likelihood.map(Finite),
            aic: report.aic.map(Finite),
            aicc: report.aicc.map(Finite),
            bic: report.bic.map(Finite),
            coefficients: coefficients.collect(),
            ljung_box: report.ljung_box.map(|test| LjungBox {
                lag: test.lag,
                statistic: Finite(test.statistic),
                df: test.degrees_of_freedom,
                p_value: Finite(test.p_value),
            }),
            candidates: report.candidates.into_iter().map(Candidate::from).collect(),
        }
    }
}

impl From<estimate::Candidate> for Candidate {
    fn from(estimate::Candidate { orders, terms, verdict, is_chosen }: estimate::Candidate) -> Self {
        let (score, weight, reason) = match verdict {
            Verdict::Scored(score) => (Some(Finite(score)), None, None),
            Verdict::Finalist { score, weight } => (Some(Finite(score)), Some(weight), None),
            Verdict::Perfect => (None, Some(1.0), Some("it fits perfectly")),
            Verdict::SlowDemand => (None, Some(1.0), Some("it is the model of intermittent demand")),
            Verdict::Borrowed => (None, Some(1.0), Some("the series is young, and its siblings suggest this model")),
            Verdict::LastResort => (None, Some(1.0), Some("nothing else could be fitted")),
            Verdict::Rejected(reason) => (None, None, Some(reason)),
        };
        let (order, seasonal_order) = (orders.ordinary(), orders.seasonal());
        Self { name: format!("{orders}{terms}"), chosen: is_chosen, order, seasonal_order, score, weight, reason }
    }
}
