//! Measures of forecast error (Hyndman and Koehler 2006).

use super::backtest::Scored;
use crate::forecast::Band;

/// Percentages run from 0 to 100. A measure is `None` where no forecast defines it.
pub(crate) struct Accuracy {
    pub mae: Option<f64>,
    pub rmse: Option<f64>,
    pub mape: Option<f64>,
    pub smape: Option<f64>,
    pub mase: Option<f64>,
    /// For each level.
    pub coverage: Vec<Option<f64>>,
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

impl Accuracy {
    /// Gaps are left out; so are zeros from the MAPE, and from the MASE windows whose history never changed.
    pub fn of<'a>(forecasts: impl Iterator<Item = &'a Scored> + Clone, levels: usize) -> Self {
        let pairs = || forecasts.clone().filter_map(|row| Some((row.actual?, row.summary.value?, row.scale)));
        let errors = || pairs().map(|(actual, value, _)| (actual - value).abs());
        let ratio = |error: f64, size: f64| (size > 0.0).then(|| error / size);
        let covers = |row: &Scored, level: usize| {
            let (actual, Band { lower, upper }) = (row.actual?, row.summary.bands[level]);
            Some(
                100.0
                    * f64::from(
                        lower.is_some_and(|lower| lower <= actual) && upper.is_none_or(|upper| actual <= upper),
                    ),
            )
        };
        Self {
            mae: mean(errors()),
            rmse: mean(errors().map(|error| error * error)).map(f64::sqrt),
            mape: mean(pairs().filter_map(|(actual, value, _)| ratio(100.0 * (actual - value).abs(), actual.abs()))),
            smape: mean(
                pairs().map(|(a, value, _)| ratio(200.0 * (a - value).abs(), a.abs() + value.abs()).unwrap_or(0.0)),
            ),
            mase: mean(pairs().filter_map(|(actual, value, scale)| ratio((actual - value).abs(), scale))),
            coverage: (0..levels).map(|level| mean(forecasts.clone().filter_map(|row| covers(row, level)))).collect(),
        }
    }
}
