//! ARIMA forecasts by dense Gaussian algebra: slow, plain, and sharing nothing with the filter.

use faer::Mat;
use faer::linalg::solvers::Solve;
use serde_json::{Value, json};

use crate::support::arma;

/// The ψ weights of every model tested have died out long before this.
const MEMORY: usize = 1500;

/// A model of period 4 with unit shocks, MA signs plus.
#[derive(Clone, Debug)]
pub struct Arima {
    pub ar: Vec<f64>,
    pub ma: Vec<f64>,
    pub seasonal_ar: f64,
    pub seasonal_ma: f64,
    pub d: usize,
    pub seasonal_d: usize,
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
            "d": self.d, "seasonal_d": self.seasonal_d, "period": 4, "ma_sign": "plus", "sigma2": 1
        })
    }

    /// The means and standard errors of the next values: universal kriging, with a flat prior on the start values.
    pub fn forecast(&self, history: &[Option<f64>], horizon: usize) -> (Vec<f64>, Vec<f64>) {
        let total = history.len() + horizon;
        let impulse = |at: usize, length: usize| (0..length).map(|t| f64::from(t == at)).collect::<Vec<_>>();
        let (ar, ma) = (times(&self.ar, self.seasonal_ar, 4, -1.0), times(&self.ma, self.seasonal_ma, 4, 1.0));
        let psi = arma(&ar, &ma, &impulse(0, MEMORY));
        let gamma: Vec<f64> = (0..total).map(|lag| psi.iter().zip(&psi[lag..]).map(|(a, b)| a * b).sum()).collect();
        let strides = std::iter::repeat_n(1, self.d).chain(std::iter::repeat_n(4, self.seasonal_d));
        let differences = strides.fold(Vec::new(), |product, stride| times(&product, 1.0, stride, -1.0));
        let sums = arma(&differences, &[], &impulse(0, total));
        let integrate = Mat::from_fn(total, total, |t, s| if s <= t { sums[t - s] } else { 0.0 });
        let covariance = &integrate * Mat::from_fn(total, total, |t, s| gamma[t.abs_diff(s)]) * integrate.transpose();

        // The first columns of `integrate` span the sequences that differencing removes.
        let seen: Vec<usize> = (0..history.len()).filter(|&t| history[t].is_some()).collect();
        let size = seen.len() + differences.len();
        let beside =
            |t: usize, j: usize| seen.get(j).map_or_else(|| integrate[(t, j - seen.len())], |&s| covariance[(t, s)]);
        let system = Mat::from_fn(size, size, |i, j| match (seen.get(i), seen.get(j)) {
            (Some(&t), _) => beside(t, j),
            (None, Some(&s)) => beside(s, i),
            (None, None) => 0.0,
        });
        let targets = Mat::from_fn(size, horizon, |j, lead| beside(history.len() + lead, j));
        let weights = system.full_piv_lu().solve(&targets);
        let one_lead = |lead: usize| {
            let mean: f64 = seen.iter().enumerate().map(|(j, &t)| weights[(j, lead)] * history[t].unwrap()).sum();
            let explained: f64 = (0..size).map(|j| weights[(j, lead)] * targets[(j, lead)]).sum();
            (mean, (covariance[(history.len() + lead, history.len() + lead)] - explained).sqrt())
        };
        (0..horizon).map(one_lead).unzip()
    }
}
