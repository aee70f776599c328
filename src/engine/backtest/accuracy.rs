//! Measures of forecast error (Hyndman and Koehler 2006).

use crate::forecast::{Band, Summary};

/// One forecast beside its outcome.
pub(crate) struct Scored {
    /// The t of the last value used.
    pub origin: i64,
    pub lead: usize,
    pub summary: Summary,
    pub actual: Option<f64>,
    /// The seasonal naive forecast's mean absolute one-step error before the origin.
    pub scale: f64,
}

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

#[derive(Clone, Copy, Default)]
struct Average {
    sum: f64,
    count: usize,
}

impl Average {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1;
    }

    fn value(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }
}

impl Accuracy {
    /// Gaps are left out; so are zeros from the MAPE, and from the MASE windows whose history never changed.
    pub(super) fn of<'a>(forecasts: impl IntoIterator<Item = &'a Scored>, levels: usize) -> Self {
        let [mut absolute, mut squared, mut percentage, mut symmetric, mut scaled] = [Average::default(); 5];
        let mut coverage = vec![Average::default(); levels];
        for forecast in forecasts {
            let Some(actual) = forecast.actual else { continue };
            for (share, band) in coverage.iter_mut().zip(&forecast.summary.bands) {
                share.add(if covers(band, actual) { 100.0 } else { 0.0 });
            }
            let Some(value) = forecast.summary.value else { continue };
            let error = (actual - value).abs();
            absolute.add(error);
            squared.add(error * error);
            if actual != 0.0 {
                percentage.add(100.0 * error / actual.abs());
            }
            let size = actual.abs() + value.abs();
            symmetric.add(if size > 0.0 { 200.0 * error / size } else { 0.0 });
            if forecast.scale > 0.0 {
                scaled.add(error / forecast.scale);
            }
        }
        Self {
            mae: absolute.value(),
            rmse: squared.value().map(f64::sqrt),
            mape: percentage.value(),
            smape: symmetric.value(),
            mase: scaled.value(),
            coverage: coverage.into_iter().map(Average::value).collect(),
        }
    }
}

/// An unbounded limit lies at +∞, even a lower one.
fn covers(band: &Band, actual: f64) -> bool {
    band.lower.is_some_and(|lower| lower <= actual) && band.upper.is_none_or(|upper| actual <= upper)
}
