//! Notices, across updates, that a model's errors are no longer what it expects: Page's (1954) cumulative sums.

/// An error counts for at most so many standard deviations, so that one wild value is no alarm.
const LARGEST_ERROR: f64 = 3.0;

/// A sum that gains each step's evidence less `allowance`, never falls below 0, and is an alarm above `limit`.
struct Chart {
    allowance: f64,
    limit: f64,
}

/// Each needs three of the largest errors, or many lesser ones. Together they raise a false alarm about once in
/// 7,000 Gaussian errors.
const OF_ERRORS: Chart = Chart { allowance: 0.75, limit: 5.25 };
const OF_SQUARES: Chart = Chart { allowance: 3.0, limit: 14.0 };
/// A sum stops at this multiple of its limit, so that an alarm ends soon after its cause.
const HIGHEST: f64 = 1.5;

impl Chart {
    fn after(&self, sum: f64, evidence: f64) -> f64 {
        (sum + evidence - self.allowance).clamp(0.0, HIGHEST * self.limit)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Monitor {
    pub above: f64,
    pub below: f64,
    pub spread: f64,
}

impl Monitor {
    /// Takes a one-step error in standard deviations, which may be infinite.
    pub fn take(&mut self, error: f64) {
        let error = error.clamp(-LARGEST_ERROR, LARGEST_ERROR);
        self.above = OF_ERRORS.after(self.above, error);
        self.below = OF_ERRORS.after(self.below, -error);
        self.spread = OF_SQUARES.after(self.spread, error * error);
    }

    /// How the recent values have lain beside their forecasts, if that is implausible.
    pub fn alarm(&self) -> Option<&'static str> {
        if self.above > OF_ERRORS.limit {
            Some("above")
        } else if self.below > OF_ERRORS.limit {
            Some("below")
        } else if self.spread > OF_SQUARES.limit {
            Some("far from")
        } else {
            None
        }
    }
}
