//! The form of a model whose coefficients are to be estimated.

use crate::error::{FaultKind, Result};
use crate::estimate::Plan;
use crate::model::Transform;

/// The orders of an ARIMA(p, d, q)(P, D, Q) model, for [`History::forecast_with_orders`](crate::History::forecast_with_orders).
///
/// ```
/// use arimad::{Orders, Transform};
///
/// let airline = Orders::new(0, 1, 1).with_season(0, 1, 1, 12).with_transform(Transform::Log);
/// ```
#[derive(Clone, Debug)]
pub struct Orders {
    ordinary: [usize; 3],
    seasonal: Option<[usize; 3]>,
    period: Option<usize>,
    has_drift: bool,
    transform: Transform,
}

impl Orders {
    /// `p` AR coefficients, `d` differences and `q` MA coefficients.
    pub fn new(p: usize, d: usize, q: usize) -> Self {
        Self { ordinary: [p, d, q], seasonal: None, period: None, has_drift: false, transform: Transform::None }
    }

    /// Adds the seasonal orders P, D and Q, for a season of `period` steps.
    #[must_use]
    pub fn with_season(self, p: usize, d: usize, q: usize, period: usize) -> Self {
        Self { seasonal: Some([p, d, q]), period: Some(period), ..self }
    }

    /// Adds a straight trend, whose slope is estimated.
    #[must_use]
    pub fn with_drift(self) -> Self {
        Self { has_drift: true, ..self }
    }

    /// Models the series on this scale. The forecasts are transformed back.
    #[must_use]
    pub fn with_transform(self, transform: Transform) -> Self {
        Self { transform, ..self }
    }

    pub(super) fn plan(&self) -> Result<Plan> {
        if let Some(lambda) = self.transform.lambda().filter(|lambda| !lambda.is_finite()) {
            let detail = format!("The Box–Cox λ is {lambda}, but must be a finite number.");
            return Err(FaultKind::Invalid.at(
                "fit.transform",
                detail,
                "Use 0.5 for the square root, or 0 for the log.",
            ));
        }
        Ok(Plan {
            order: Some(self.ordinary),
            seasonal_order: self.seasonal,
            period: self.period.map(|period| period as f64),
            drift: self.has_drift.then_some(true),
            transform: Some(self.transform),
            ..Plan::default()
        })
    }
}
