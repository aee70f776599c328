//! A model's orders, and the coordinates in which its ARMA coefficients are searched.

use std::fmt;

use num_complex::Complex64;

use crate::budget::Budget;
use crate::error::Result;
use crate::model::roots::inverse_roots;
use crate::model::{Terms, levinson};

/// The damping factors of a damped trend. Below them the trend is gone at once; above, it is not damped.
const DAMPING: (f64, f64) = (0.8, 0.98);
/// The smoothing constants of a damped trend's level, and of its slope relative to that.
const SMOOTHING: (f64, f64) = (0.001, 0.999);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Orders {
    pub p: usize,
    pub d: usize,
    pub q: usize,
    pub seasonal_p: usize,
    pub seasonal_d: usize,
    pub seasonal_q: usize,
    /// 1 for none.
    pub period: usize,
}

impl Orders {
    pub fn new([p, d, q]: [usize; 3], [seasonal_p, seasonal_d, seasonal_q]: [usize; 3], period: usize) -> Self {
        Self { p, d, q, seasonal_p, seasonal_d, seasonal_q, period }
    }

    pub fn ordinary(self) -> [usize; 3] {
        [self.p, self.d, self.q]
    }

    pub fn seasonal(self) -> [usize; 3] {
        [self.seasonal_p, self.seasonal_d, self.seasonal_q]
    }

    /// Only the differences.
    pub fn without_arma(self) -> Self {
        Self { p: 0, q: 0, seasonal_p: 0, seasonal_q: 0, ..self }
    }

    pub fn coefficients(self) -> usize {
        self.p + self.q + self.seasonal_p + self.seasonal_q
    }

    /// d + sD.
    pub fn start_values(self) -> usize {
        self.d + self.period * self.seasonal_d
    }

    pub fn ar_degree(self) -> usize {
        self.p + self.period * self.seasonal_p
    }

    pub fn ma_degree(self) -> usize {
        self.q + self.period * self.seasonal_q
    }

    /// r + 1 for the differenced series.
    pub fn state_length(self) -> usize {
        self.ar_degree().max(self.ma_degree()) + 1
    }

    /// Where ar, ma, seasonal ar and seasonal ma lie in a list of all coefficients.
    pub fn ranges(self) -> [std::ops::Range<usize>; 4] {
        let mut end = 0;
        [self.p, self.q, self.seasonal_p, self.seasonal_q].map(|count| {
            end += count;
            end - count..end
        })
    }

    #[inline(always)]
    pub fn split<T>(self, all: &[T]) -> [&[T]; 4] {
        self.ranges().map(|range| &all[range])
    }
}

impl fmt::Display for Orders {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "ARIMA({},{},{})", self.p, self.d, self.q)?;
        match self.seasonal() {
            [0, 0, 0] => Ok(()),
            [p, d, q] => write!(out, "({p},{d},{q})[{}]", self.period),
        }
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
            start[range].iter_mut().take(1).for_each(|coordinate| *coordinate = first);
        }
        start
    }

    /// Writes the ar, ma, seasonal ar and seasonal ma coefficients at `point`.
    pub fn write_coefficients(self, point: &[f64], coefficients: &mut [f64]) {
        coefficients.copy_from_slice(point);
        match (self.coordinates, coefficients) {
            (Coordinates::DampedTrend, [phi, theta1, theta2, ..]) => {
                // A sine reaches both bounds, and smoothly.
                let between = |(low, high): (f64, f64), x: f64| low + (high - low) * (1.0 + x.sin()) / 2.0;
                let (alpha, slope_share) = (between(SMOOTHING, *theta1), between(SMOOTHING, *theta2));
                *phi = between(DAMPING, *phi);
                (*theta1, *theta2) = (alpha + *phi * alpha * slope_share - 1.0 - *phi, (1.0 - alpha) * *phi);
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
    let mut scaled: Vec<f64> = std::iter::once(1.0).chain((1..).zip(c).map(|(j, c)| c * radius.powi(j))).collect();
    levinson::reflect(&mut scaled);
    !scaled[1..].iter().all(|reflection| reflection.abs() < 1.0)
}

fn reflect_roots(theta: &mut [f64], budget: &Budget) -> Result<()> {
    let mut product = vec![Complex64::ZERO; theta.len() + 1];
    product[0] = Complex64::ONE;
    for inverse in inverse_roots(&[&[1.0], &*theta].concat(), budget)? {
        let inverse = if inverse.norm() > 1.0 { inverse.conj().finv() } else { inverse };
        for j in (1..product.len()).rev() {
            product[j] = product[j] - inverse * product[j - 1];
        }
    }
    theta.iter_mut().zip(&product[1..]).for_each(|(theta, coefficient)| *theta = coefficient.re);
    Ok(())
}
