//! ARIMA forecasts by dense Gaussian algebra: slow, plain, and sharing nothing with the filter.

use faer::Mat;
use faer::linalg::solvers::Solve;
use serde_json::{Value, json};

use crate::support::arma;

/// The ψ weights of every model tested have died out long before so many seasons.
const MEMORY: usize = 375;

/// A model with unit shocks, MA signs plus.
#[derive(Clone, Debug)]
pub struct Arima {
    pub ar: Vec<f64>,
    pub ma: Vec<f64>,
    pub seasonal_ar: f64,
    pub seasonal_ma: f64,
    pub d: usize,
    pub seasonal_d: usize,
    pub period: usize,
}

/// The coefficients after the leading 1 of (1 + s·Σ aⱼBʲ)(1 + s·c·Bᵏ), times s.
fn times(a: &[f64], c: f64, k: usize, s: f64) -> Vec<f64> {
    let mut product = [a, &vec![0.0; k]].concat();
    product[k - 1] += c;
    a.iter().enumerate().for_each(|(j, a)| product[j + k] += s * a * c);
    product
}

impl Arima {
    pub fn json(&self) -> Value {
        json!({
            "ar": self.ar, "ma": self.ma, "seasonal_ar": [self.seasonal_ar], "seasonal_ma": [self.seasonal_ma],
            "d": self.d, "seasonal_d": self.seasonal_d, "period": self.period, "ma_sign": "plus", "sigma2": 1
        })
    }

    /// The means and standard errors of the next values, with a flat prior on the start values. Gaps and future values
    /// are the unknowns of a generalised least-squares problem in the differenced series.
    pub fn forecast(&self, history: &[Option<f64>], horizon: usize) -> (Vec<f64>, Vec<f64>) {
        let total = history.len() + horizon;
        let impulse = |at: usize, length: usize| (0..length).map(|t| f64::from(t == at)).collect::<Vec<_>>();
        let (ar, ma) =
            (times(&self.ar, self.seasonal_ar, self.period, -1.0), times(&self.ma, self.seasonal_ma, self.period, 1.0));
        let psi = arma(&ar, &ma, &impulse(0, MEMORY * self.period));
        let gamma: Vec<f64> = (0..total).map(|lag| psi.iter().zip(&psi[lag..]).map(|(a, b)| a * b).sum()).collect();
        let strides = std::iter::repeat_n(1, self.d).chain(std::iter::repeat_n(self.period, self.seasonal_d));
        let differences = strides.fold(Vec::new(), |product, stride| times(&product, 1.0, stride, -1.0));
        let count = total - differences.len();
        let differencing = Mat::from_fn(count, total, |row, t| match (row + differences.len()).checked_sub(t) {
            Some(0) => 1.0,
            Some(lag) => differences.get(lag - 1).map_or(0.0, |coefficient| -coefficient),
            None => 0.0,
        });
        let covariance = Mat::from_fn(count, count, |t, s| gamma[t.abs_diff(s)]);
        let precision = differencing.transpose() * covariance.full_piv_lu().solve(&differencing);

        let value = |t: usize| history.get(t).copied().flatten();
        let unknown: Vec<usize> = (0..total).filter(|&t| value(t).is_none()).collect();
        let size = unknown.len();
        let system = Mat::from_fn(size, size, |i, j| precision[(unknown[i], unknown[j])]).full_piv_lu();
        let pull = |i: usize, _| -(0..total).map(|t| precision[(unknown[i], t)] * value(t).unwrap_or(0.0)).sum::<f64>();
        let means = system.solve(&Mat::from_fn(size, 1, pull));
        let errors = system.solve(&Mat::<f64>::identity(size, size));
        (size - horizon..size).map(|i| (means[(i, 0)], errors[(i, i)].sqrt())).unzip()
    }
}
