//! The coordinates in which a model's ARMA coefficients are searched.

use super::orders::Orders;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::roots::{inverse_roots, with_inverse_roots};
use crate::model::{Terms, levinson};

/// The damping factors of a damped trend. Below them the trend is gone at once; above, it is not damped.
const DAMPING: Bounds = Bounds { low: 0.8, high: 0.98 };
/// The smoothing constants of a damped trend's level, and of its slope relative to that.
const SMOOTHING: Bounds = Bounds { low: 0.001, high: 0.999 };

struct Bounds {
    low: f64,
    high: f64,
}

/// A value within this share of the range from a bound is taken to be on it.
const ON_A_BOUND: f64 = 0.005;
/// A root of this modulus or less is taken to be on the unit circle, which bounds the coefficients.
const ON_THE_CIRCLE: f64 = 1.001;

impl Bounds {
    fn is_reached_at(coordinate: f64) -> bool {
        (1.0 - coordinate.sin().abs()) / 2.0 < ON_A_BOUND
    }

    /// The value at an unbounded coordinate. A sine reaches both bounds, and smoothly.
    fn at(&self, coordinate: f64) -> f64 {
        self.low + (self.high - self.low) * (1.0 + coordinate.sin()) / 2.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coordinates {
    /// AR factors by the inverse tanh of their partial autocorrelations (Jones 1980), so every point is stationary.
    ///
    /// MA coefficients stay as they are. Reflecting an MA root in the unit circle leaves the exact likelihood the same,
    /// so a peak on the circle is an ordinary smooth one, and needs no boundary.
    Stationary,
    /// The coefficients themselves, for conditional least squares.
    Plain,
    /// The damping and two smoothing constants of a damped trend, which is an ARIMA(1,1,2).
    DampedTrend,
    /// The coefficients themselves, which were chosen with a prior and are not climbed.
    Shrunk,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Arma {
    pub orders: Orders,
    pub coordinates: Coordinates,
}

impl Arma {
    pub fn dimension(self) -> usize {
        self.orders.coefficients()
    }

    /// A start for models that smooth: each MA factor averages what its AR factor or its difference carries forward.
    pub fn smoothing_start(self) -> Vec<f64> {
        if self.coordinates == Coordinates::DampedTrend {
            return vec![0.3, 0.0, -0.8];
        }
        let mut start = vec![0.0; self.dimension()];
        for (range, first) in self.orders.ranges().into_iter().zip([0.8, -0.3, 1.2, -0.6]) {
            if !range.is_empty() {
                start[range.start] = first;
            }
        }
        start
    }

    /// The point of `terms` in the stationary coordinates.
    pub fn stationary_point(terms: &Terms) -> Vec<f64> {
        let mut point = Vec::new();
        for (mut ar, ma) in terms.ar_factors().into_iter().zip(terms.ma_factors()) {
            levinson::reflect(&mut ar.coefficients);
            point.extend(ar.coefficients[1..].iter().map(|reflection| -reflection.atanh()));
            point.extend(&ma.coefficients[1..]);
        }
        point
    }

    /// Writes the ar, ma, seasonal ar and seasonal ma coefficients at `point`.
    pub fn write_coefficients(self, point: &[f64], coefficients: &mut [f64]) {
        coefficients.copy_from_slice(point);
        match (self.coordinates, coefficients) {
            (Coordinates::DampedTrend, [phi, theta1, theta2, ..]) => {
                let damping = DAMPING.at(point[0]);
                let alpha = SMOOTHING.at(point[1]);
                let slope_share = SMOOTHING.at(point[2]);
                *phi = damping;
                *theta1 = alpha + damping * alpha * slope_share - 1.0 - damping;
                *theta2 = (1.0 - alpha) * damping;
            }
            (Coordinates::Stationary, coefficients) => {
                let [ar, _, seasonal_ar, _] = self.orders.ranges();
                from_partials(&mut coefficients[ar]);
                from_partials(&mut coefficients[seasonal_ar]);
            }
            _ => {}
        }
    }

    pub fn coefficients(self, point: &[f64]) -> Vec<f64> {
        let mut coefficients = vec![0.0; point.len()];
        self.write_coefficients(point, &mut coefficients);
        coefficients
    }

    /// The model at `point`, with unit shocks and no mean function.
    pub fn terms(self, point: &[f64]) -> Terms {
        let Orders { d, seasonal_d, period, .. } = self.orders;
        let [ar, ma, seasonal_ar, seasonal_ma] = self.orders.split(&self.coefficients(point)).map(<[f64]>::to_vec);
        Terms { ar, ma, seasonal_ar, seasonal_ma, d, seasonal_d, period, ..Terms::default() }
    }

    /// For each coefficient at `point`: whether a bound of these coordinates has a say in it, and not the data alone.
    pub fn at_a_bound(self, point: &[f64]) -> Vec<bool> {
        let mut flags = vec![false; point.len()];
        match self.coordinates {
            Coordinates::Plain | Coordinates::Shrunk => {}
            Coordinates::DampedTrend => {
                let [damping, alpha, slope_share] = [0, 1, 2].map(|index| Bounds::is_reached_at(point[index]));
                flags = vec![damping, damping || alpha || slope_share, damping || alpha];
            }
            Coordinates::Stationary => {
                let terms = self.terms(point);
                let [ar, seasonal_ar] = terms.ar_factors();
                let [ma, seasonal_ma] = terms.ma_factors();
                for (factor, range) in [ar, ma, seasonal_ar, seasonal_ma].iter().zip(self.orders.ranges()) {
                    flags[range].fill(has_root_within(&factor.coefficients[1..], ON_THE_CIRCLE));
                }
            }
        }
        flags
    }

    /// Reflects every MA root inside the unit circle, if one lies within `radius`. Returns whether one did.
    pub fn make_invertible(self, point: &mut [f64], radius: f64, budget: &Budget) -> Result<bool> {
        let [_, ma, _, seasonal_ma] = self.orders.ranges();
        let mut has_changed = false;
        for range in [ma, seasonal_ma] {
            if self.coordinates == Coordinates::Stationary && has_root_within(&point[range.clone()], radius) {
                reflect_roots(&mut point[range], budget)?;
                has_changed = true;
            }
        }
        Ok(has_changed)
    }
}

/// From the inverse tanh of partial autocorrelations to φ₁, φ₂, …, by the Levinson–Durbin recursion.
fn from_partials(phi: &mut [f64]) {
    for k in 0..phi.len() {
        let partial = phi[k].tanh();
        phi[k] = partial;
        for j in 0..k.div_ceil(2) {
            (phi[j], phi[k - 1 - j]) = (phi[j] - partial * phi[k - 1 - j], phi[k - 1 - j] - partial * phi[j]);
        }
    }
}

/// Whether 1 + c₁x + … has a root of modulus `radius` or less.
pub(super) fn has_root_within(c: &[f64], radius: f64) -> bool {
    // With Σ|cⱼ|·radiusʲ < 1 the other terms cannot cancel the 1.
    if c.iter().rev().fold(0.0, |sum, c| (sum + c.abs()) * radius) < 1.0 {
        return false;
    }
    let mut scaled = vec![1.0];
    for (j, c) in (1..).zip(c) {
        scaled.push(c * radius.powi(j));
    }
    levinson::reflect(&mut scaled);
    !scaled[1..].iter().all(|reflection| reflection.abs() < 1.0)
}

fn reflect_roots(theta: &mut [f64], budget: &Budget) -> Result<()> {
    let mut roots = inverse_roots(&[&[1.0], &*theta].concat(), budget)?;
    for root in roots.iter_mut().filter(|root| root.norm() > 1.0) {
        *root = root.conj().finv();
    }
    theta.fill(0.0);
    theta[..roots.len()].copy_from_slice(&with_inverse_roots(&roots)[1..]);
    Ok(())
}
