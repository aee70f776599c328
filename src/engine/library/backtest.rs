//! A backtest as a Rust program gets it.

use super::forecast::options_for;
use crate::budget::Budget;
use crate::engine::Engine;
use crate::engine::backtest::{Accuracy, Windows};
use crate::engine::history::History;
use crate::engine::limits::Limits;
use crate::error::Result;
use crate::estimate::Plan;

/// How good the automatic forecasts from earlier origins were.
#[derive(Clone, Debug)]
pub struct Backtest {
    pub(in crate::engine) accuracy: Accuracy,
    pub(in crate::engine) baseline: Accuracy,
    pub(in crate::engine) warnings: Vec<String>,
}

impl History {
    /// Withholds the last `windows` stretches of `horizon` values in turn, and scores the automatic forecast of each.
    ///
    /// Each window repeats the whole search on the values before it. A window that fails is a warning.
    ///
    /// # Errors
    /// As for [`Self::forecast`]; or `windows` is 0, or no window could be forecast.
    ///
    /// # Example
    /// ```
    /// use arimad::{Budget, History};
    ///
    /// let line = History::new((1..=20).map(f64::from));
    /// let backtest = line.backtest(2, 3, &Budget::default())?;
    /// assert!(backtest.accuracy().mae().unwrap() < 1e-9);
    /// // The last value is 1 too low at the first lead, and 2 at the second.
    /// assert_eq!(backtest.baseline().mae(), Some(1.5));
    /// # Ok::<(), arimad::Error>(())
    /// ```
    pub fn backtest(&self, horizon: usize, windows: usize, budget: &Budget) -> Result<Backtest> {
        let engine = Engine { limits: &Limits::NONE, budget };
        let specification = self.specification_for(Plan::default(), engine)?;
        let windows = Windows { count: Some(windows), ..Windows::default() };
        let report = engine.backtest(self, &specification, &options_for(horizon, engine)?, &windows)?;
        let warnings = report.warnings.iter().map(ToString::to_string).collect();
        Ok(Backtest { accuracy: report.accuracy, baseline: report.baseline, warnings })
    }
}

impl Backtest {
    /// The errors of all windows and leads together.
    pub fn accuracy(&self) -> &Accuracy {
        &self.accuracy
    }

    /// The same for the seasonal naive forecast, which repeats the last season, or the last value if there is no season.
    pub fn baseline(&self) -> &Accuracy {
        &self.baseline
    }

    /// Caveats in plain words, such as a window or a series that was left out.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
