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

/// The errors of some forecasts. A measure is `None` if no forecast defines it.
#[derive(Clone, Debug, Default)]
pub struct Accuracy {
    absolute: Average,
    squared: Average,
    pub(crate) percentage: Average,
    pub(crate) symmetric: Average,
    scaled: Average,
    /// For each level, the percentage of the values that lay within its limits.
    pub(crate) coverage: Vec<(f64, Average)>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Average {
    sum: f64,
    count: usize,
}

impl Average {
    fn add(&mut self, value: f64) {
        self.pool(Self { sum: value, count: 1 });
    }

    fn pool(&mut self, other: Self) {
        self.sum += other.sum;
        self.count += other.count;
    }

    /// `None` where no forecast defines it.
    pub fn mean(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }
}

impl Accuracy {
    /// The mean absolute error.
    pub fn mae(&self) -> Option<f64> {
        self.absolute.mean()
    }

    /// The root mean squared error.
    pub fn rmse(&self) -> Option<f64> {
        self.squared.mean().map(f64::sqrt)
    }

    /// The mean absolute error over that of the one-step seasonal naive forecast before the origin. It has no unit, so
    /// it can be compared between series.
    pub fn mase(&self) -> Option<f64> {
        self.scaled.mean()
    }

    /// Gaps are left out. The MAPE also leaves out zeros, and the MASE the windows whose history never changed.
    pub(super) fn of<'a>(forecasts: impl IntoIterator<Item = &'a Scored>, levels: &[f64]) -> Self {
        let coverage = levels.iter().map(|&level| (level, Average::default())).collect();
        let mut sums = Self { coverage, ..Self::default() };
        for forecast in forecasts {
            let Some(actual) = forecast.actual else { continue };
            for ((_, share), band) in sums.coverage.iter_mut().zip(&forecast.summary.bands) {
                share.add(if covers(band, actual) { 100.0 } else { 0.0 });
            }
            let Some(value) = forecast.summary.value else { continue };
            let error = (actual - value).abs();
            sums.absolute.add(error);
            sums.squared.add(error * error);
            if actual != 0.0 {
                sums.percentage.add(100.0 * error / actual.abs());
            }
            let size = actual.abs() + value.abs();
            sums.symmetric.add(if size > 0.0 { 200.0 * error / size } else { 0.0 });
            if forecast.scale > 0.0 {
                sums.scaled.add(error / forecast.scale);
            }
        }
        sums
    }

    /// Takes in the forecasts of an `other` series. The levels are those of the first series that has any.
    pub(crate) fn add(&mut self, other: &Self) {
        self.absolute.pool(other.absolute);
        self.squared.pool(other.squared);
        self.percentage.pool(other.percentage);
        self.symmetric.pool(other.symmetric);
        self.scaled.pool(other.scaled);
        if self.coverage.is_empty() {
            self.coverage.clone_from(&other.coverage);
            return;
        }
        for (level, share) in &mut self.coverage {
            share
                .pool(other.coverage.iter().find(|(own, _)| own == level).map(|&(_, share)| share).unwrap_or_default());
        }
    }
}

/// An unbounded limit lies at +∞, even a lower one.
fn covers(band: &Band, actual: f64) -> bool {
    band.lower.is_some_and(|lower| lower <= actual) && band.upper.is_none_or(|upper| actual <= upper)
}
