//! An estimation's report as JSON.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::number::Finite;
use crate::estimate::{self, Report, Status, Verdict};

/// How the model was estimated, and how well it fits. The likelihood and the criteria are null for a perfect fit.
#[derive(Serialize, ToSchema)]
pub(crate) struct Estimation {
    /// The orders [p, d, q]: the numbers of AR coefficients, differences and MA coefficients.
    #[schema(value_type = Vec<usize>)]
    order: [usize; 3],
    /// The seasonal orders [P, D, Q]: the numbers of seasonal AR coefficients, differences and MA coefficients.
    #[schema(value_type = Vec<usize>)]
    seasonal_order: [usize; 3],
    /// The estimation method that was used.
    method: MethodName,
    /// Whether the estimation converged. If it did not, the coefficients may not be the best ones.
    converged: bool,
    /// The number of observed values, minus the d + sD that differencing uses up.
    observations: usize,
    /// The log-likelihood of the transformed, differenced series.
    #[schema(value_type = Option<f64>, required)]
    loglik: Option<Finite>,
    /// Akaike's information criterion, for which lower is better. Like the other criteria, it counts `sigma2` as a
    /// parameter.
    #[schema(value_type = Option<f64>, required)]
    aic: Option<Finite>,
    /// Akaike's information criterion, corrected for a small sample.
    #[schema(value_type = Option<f64>, required)]
    aicc: Option<Finite>,
    /// Schwarz's Bayesian information criterion.
    #[schema(value_type = Option<f64>, required)]
    bic: Option<Finite>,
    /// The estimated coefficients. MA coefficients follow the `plus` sign convention.
    coefficients: Vec<Coefficient>,
    /// The Ljung–Box test of the residuals. It is null if there are too few of them.
    #[schema(required)]
    ljung_box: Option<LjungBox>,
    /// The models that the search tried, in order, followed by the finalists of its last comparison. It is present only
    /// after a search.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    candidates: Vec<Candidate>,
}

/// The estimation method. `ml` is exact maximum likelihood, and `css` is conditional least squares as R's `arima`
/// defines it. `moments` matches the sample's first autocorrelations, and needs an `order` that is an AR(p), an MA(1)
/// or an ARMA(1,1).
#[derive(Clone, Copy, Deserialize, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Method)]
pub(in crate::api) enum MethodName {
    Ml,
    Css,
    Moments,
}

/// One estimated coefficient.
#[derive(Serialize, ToSchema)]
struct Coefficient {
    /// The coefficient's name, such as `ar1`, `ma1`, `sar1`, `sma1`, `mean`, `drift`, `constant`, `season1`,
    /// `cos(period)`, `sin(period)` or the name of a regressor.
    name: String,
    /// The estimate.
    #[schema(value_type = f64)]
    value: Finite,
    /// The standard error, from the inverse observed Hessian of all coefficients. It is null if the data does not
    /// determine it, or if the search shrank the coefficient or left it at a bound.
    #[schema(value_type = Option<f64>, required, minimum = 0)]
    se: Option<Finite>,
    /// How the value was obtained.
    status: CoefficientStatus,
}

/// How a coefficient was obtained. `estimated` means freely, together with the others. `at_bound` means that it ended
/// on the unit circle, or at a bound of a damped trend. `shrunk` means that it was deliberately pulled toward zero, as
/// the search does with season effects and with the drift of a "half drift" model. `held` means that it was estimated
/// first, and then treated as known.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum CoefficientStatus {
    Estimated,
    AtBound,
    Shrunk,
    Held,
}

/// The Ljung–Box test of whether the residuals are uncorrelated, as those of a good model are.
#[derive(Serialize, ToSchema)]
struct LjungBox {
    /// The last lag tested.
    lag: usize,
    /// The test statistic Q.
    #[schema(value_type = f64, minimum = 0)]
    statistic: Finite,
    /// The degrees of freedom: the number of lags minus the number of ARMA coefficients.
    df: usize,
    /// The p-value. One below 0.05 suggests that the model leaves some pattern unexplained.
    #[schema(value_type = f64, minimum = 0, maximum = 1)]
    p_value: Finite,
}

/// A model that the search tried.
#[derive(Serialize, ToSchema)]
struct Candidate {
    /// The model's orders and terms, for people to read.
    name: String,
    /// Whether this candidate is the reply's `model`. That is true of exactly one.
    chosen: bool,
    /// The orders [p, d, q]: the numbers of AR coefficients, differences and MA coefficients.
    #[schema(value_type = Vec<usize>)]
    order: [usize; 3],
    /// The seasonal orders [P, D, Q]: the numbers of seasonal AR coefficients, differences and MA coefficients.
    #[schema(value_type = Vec<usize>)]
    seasonal_order: [usize; 3],
    /// The model's score on the criterion, where lower is better. Finalists can be compared with each other. Other
    /// candidates can be compared only if they have the same differencing.
    #[schema(value_type = Option<f64>, required)]
    score: Option<Finite>,
    /// A finalist's weight in the blend and in the calibrated intervals. It is null for other candidates.
    #[schema(required, minimum = 0, maximum = 1)]
    weight: Option<f64>,
    /// Why the candidate has no score. It is null if it has one.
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
            Verdict::Borrowed => (None, Some(1.0), Some("the history is short, and similar series suggest this model")),
            Verdict::LastResort => (None, Some(1.0), Some("nothing else could be fitted")),
            Verdict::Rejected(reason) => (None, None, Some(reason)),
        };
        let (order, seasonal_order) = (orders.ordinary(), orders.seasonal());
        Self { name: format!("{orders}{terms}"), chosen: is_chosen, order, seasonal_order, score, weight, reason }
    }
}
