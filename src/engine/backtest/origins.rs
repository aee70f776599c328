//! The origins that a backtest forecasts from.

use crate::engine::limits::{Limits, count_within};
use crate::error::Result;

const DEFAULT_WINDOWS: usize = 3;

/// What a caller asks of a backtest.
#[derive(Clone, PartialEq)]
pub(crate) struct Windows {
    pub count: Option<usize>,
    /// The number of steps from one origin to the next. By default it is the horizon.
    pub step: Option<usize>,
    /// Whether to estimate afresh at each origin.
    pub refit: bool,
    /// The regressors whose values after an origin are withheld too.
    pub past_only: Vec<String>,
}

pub(in crate::engine) struct Origins {
    /// The length of the history up to each origin, earliest first.
    pub lengths: Vec<usize>,
    /// The number of windows that would begin before the history does.
    pub left_out: usize,
}

impl Default for Windows {
    fn default() -> Self {
        Self { count: None, step: None, refit: true, past_only: Vec::new() }
    }
}

impl Windows {
    /// The origins for a history that is `steps` long. The last window ends at its last step.
    pub(in crate::engine) fn origins(&self, steps: usize, horizon: usize, limits: &Limits) -> Result<Origins> {
        let count = count_within("windows", "windows", self.count.unwrap_or(DEFAULT_WINDOWS), limits.windows)?;
        let step = count_within("step", "steps", self.step.unwrap_or(horizon), limits.history)?;
        let mut lengths = Vec::new();
        for later_windows in (0..count).rev() {
            let withheld = later_windows.saturating_mul(step).saturating_add(horizon);
            if withheld < steps {
                lengths.push(steps - withheld);
            }
        }
        Ok(Origins { left_out: count - lengths.len(), lengths })
    }
}
