//! The effects of a regressor beyond an immediate, linear one. See `docs/reference/regressors.md`.

use super::season::season_at;
use super::transfer::{Transfer, TransferMemory};
use crate::error::{Error, FaultKind, Result, ensure_finite};

/// A regressor's lagged, nonlinear and time-varying effects, which are added together.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Driver {
    pub name: String,
    pub transfer: Option<Transfer>,
    pub curve: Option<Curve>,
    pub season_slopes: Option<SeasonSlopes>,
    pub earlier_slope: Option<EarlierSlope>,
}

/// A piecewise linear function whose pieces meet at the `knots`. The first piece is a line through the origin.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Curve {
    pub knots: Vec<f64>,
    /// One more than there are knots.
    pub slopes: Vec<f64>,
}

/// A slope for each season. It adds slope · (x − `centre`), where time t takes entry (t − 1) mod the length of
/// `slopes`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SeasonSlopes {
    pub centre: f64,
    pub slopes: Vec<f64>,
}

/// A past change in a regressor's slope. It adds `slope` · (x − `centre`) before the time `until`, so that the rest of
/// the model describes the present.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EarlierSlope {
    pub until: i64,
    pub centre: f64,
    pub slope: f64,
}

impl Curve {
    /// The piece that holds `x`.
    pub fn piece_at(&self, x: f64) -> usize {
        self.knots.partition_point(|&knot| knot <= x)
    }

    pub fn at(&self, x: f64) -> f64 {
        let mut value = self.slopes[0] * x;
        for (knot, pair) in self.knots.iter().zip(self.slopes.windows(2)) {
            value += (pair[1] - pair[0]) * (x - knot).max(0.0);
        }
        value
    }
}

impl Driver {
    /// The effect at each value of `x`, whose steps have these `times`.
    pub fn along(&self, x: &[Option<f64>], times: &[i64], memory: &mut TransferMemory) -> Vec<f64> {
        let mut effects = match &self.transfer {
            Some(transfer) => transfer.along(x, memory),
            None => vec![0.0; x.len()],
        };
        for ((effect, x), &t) in effects.iter_mut().zip(x).zip(times) {
            let Some(x) = *x else { continue };
            if let Some(curve) = &self.curve {
                *effect += curve.at(x);
            }
            if let Some(SeasonSlopes { centre, slopes }) = &self.season_slopes {
                *effect += slopes[season_at(t, slopes.len())] * (x - centre);
            }
            if let Some(earlier) = self.earlier_slope.filter(|earlier| t < earlier.until) {
                *effect += earlier.slope * (x - earlier.centre);
            }
        }
        effects
    }

    /// The slope of all its parts but the transfer function, at this `x` and `t`.
    pub fn immediate_slope(&self, x: f64, t: i64) -> f64 {
        let mut slope = self.curve.as_ref().map_or(0.0, |curve| curve.slopes[curve.piece_at(x)]);
        if let Some(SeasonSlopes { slopes, .. }) = &self.season_slopes {
            slope += slopes[season_at(t, slopes.len())];
        }
        slope + self.earlier_slope.filter(|earlier| t < earlier.until).map_or(0.0, |earlier| earlier.slope)
    }

    /// About how many operations a step costs.
    pub fn cost(&self) -> usize {
        20 + self.transfer.as_ref().map_or(0, Transfer::cost)
            + self.curve.as_ref().map_or(0, |curve| 4 * curve.knots.len())
    }

    pub(super) fn validate(&self) -> Result<()> {
        if let Some(transfer) = &self.transfer {
            ensure_finite(&transfer.numerator)?;
            ensure_finite(&transfer.denominator)?;
            if transfer.numerator.is_empty() {
                let detail = "A transfer function needs at least one coefficient in its numerator.";
                return Err(self.invalid(
                    "transfers",
                    "numerator",
                    detail,
                    "Give at least the first coefficient, as in [4.8].",
                ));
            }
            if !transfer.is_stable() {
                let detail =
                    "The denominator has a root on or inside the unit circle, so an effect would never die out.";
                let hint = "Check its signs: v_t = δ₁·v_{t−1} + …. A single δ must lie between −1 and 1.";
                return Err(self.invalid("transfers", "denominator", detail, hint));
            }
        }
        if let Some(Curve { knots, slopes }) = &self.curve {
            ensure_finite(slopes)?;
            if !knots.is_sorted_by(|a, b| a < b) {
                let detail = "Each knot of a curve must be above the one before it.";
                return Err(self.invalid("curves", "knots", detail, "List them in rising order, each once."));
            }
            if slopes.len() != knots.len() + 1 {
                let detail =
                    format!("The curve has {} slopes, but its knots make {} pieces.", slopes.len(), knots.len() + 1);
                let hint = "Give one slope for the values below the first knot, and one for those above each knot.";
                return Err(self.invalid("curves", "slopes", &detail, hint));
            }
        }
        if let Some(SeasonSlopes { slopes, .. }) = &self.season_slopes {
            ensure_finite(slopes)?;
            if slopes.is_empty() {
                return Err(self.invalid(
                    "season_slopes",
                    "slopes",
                    "The list of slopes is empty.",
                    "Give one slope for each season.",
                ));
            }
        }
        ensure_finite(self.earlier_slope.map(|earlier| earlier.slope).as_slice())
    }

    fn invalid(&self, part: &str, field: &str, detail: &str, hint: &str) -> Error {
        FaultKind::Invalid.at(format!("model.{part}.{}.{field}", self.name), detail, hint)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_goes_on_straight_beyond_its_knots() {
        let curve = Curve { knots: vec![10.0, 20.0], slopes: vec![-2.0, 0.0, 3.0] };
        assert_eq!([-5.0, 10.0, 15.0, 100.0].map(|x| curve.at(x)), [10.0, -20.0, -20.0, 220.0]);
    }

    #[test]
    fn slopes_go_by_the_season_and_an_earlier_one_ends() {
        let driver = Driver {
            season_slopes: Some(SeasonSlopes { centre: 1.0, slopes: vec![1.0, -1.0] }),
            earlier_slope: Some(EarlierSlope { until: 3, centre: 2.0, slope: 10.0 }),
            ..Driver::default()
        };
        assert_eq!(driver.along(&[Some(3.0); 3], &[1, 2, 3], &mut TransferMemory::default()), [12.0, 8.0, 2.0]);
    }
}
