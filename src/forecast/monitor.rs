//! Detects, across updates, that a model's errors have changed in mean or variance, by Page's (1954) CUSUM charts.

/// An error is capped at this many standard deviations, so that one wild value raises no alarm.
const LARGEST_ERROR: f64 = 3.0;

/// A CUSUM chart. Its sum gains each step's evidence less `allowance`, never falls below 0, and raises an alarm above
/// `limit`.
struct CusumChart {
    allowance: f64,
    limit: f64,
}

/// An alarm on either chart takes three of the largest errors, or many smaller ones. Together the charts raise a false
/// alarm about once in 7,000 Gaussian errors.
const MEAN_CHART: CusumChart = CusumChart { allowance: 0.75, limit: 5.25 };
const VARIANCE_CHART: CusumChart = CusumChart { allowance: 3.0, limit: 14.0 };
/// A sum is capped at this multiple of its limit, so that it falls back soon after its cause has gone.
const CAP_OVER_LIMIT: f64 = 1.5;

impl CusumChart {
    fn after(&self, sum: f64, evidence: f64) -> f64 {
        (sum + evidence - self.allowance).clamp(0.0, CAP_OVER_LIMIT * self.limit)
    }
}

/// The weight of each new error in the exponentially smoothed mean absolute error.
const SMOOTHING_CONSTANT: f64 = 0.05;
/// The mean absolute value of a standard Gaussian error.
const GAUSSIAN_MEAN_ABSOLUTE_ERROR: f64 = 0.8;
/// For each chart, where the values lie relative to their forecasts when it raises the alarm.
const CAUSES: [&str; 3] = ["above", "below", "far from"];
const CHARTS: [CusumChart; 3] = [MEAN_CHART, MEAN_CHART, VARIANCE_CHART];

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Monitor {
    /// The cumulative sums of the errors, of the negated errors, and of the squared errors.
    pub sums: [f64; 3],
    /// For each sum, the number of steps since it was last 0.
    pub ages: [u32; 3],
    /// The index of the sum that last raised the alarm.
    pub cause: usize,
    /// The number of ordinary errors that must still come before that alarm ends.
    pub steps_to_clear: u32,
    /// The recent mean absolute error less that of a standard Gaussian.
    pub excess_size: f64,
}

impl Monitor {
    /// Takes a one-step error in standard deviations, which may be infinite.
    pub fn take(&mut self, error: f64) {
        let size = error.abs().min(LARGEST_ERROR * self.recent_spread());
        self.excess_size += SMOOTHING_CONSTANT * (size - GAUSSIAN_MEAN_ABSOLUTE_ERROR - self.excess_size);
        let error = error.clamp(-LARGEST_ERROR, LARGEST_ERROR);
        let mut growing = None;
        for (place, (chart, evidence)) in CHARTS.iter().zip([error, -error, error * error]).enumerate() {
            self.sums[place] = chart.after(self.sums[place], evidence);
            self.ages[place] = if self.sums[place] > 0.0 { self.ages[place].saturating_add(1) } else { 0 };
            if self.sums[place] > chart.limit && evidence > chart.allowance {
                growing = growing.or(Some(place));
            }
        }
        if let Some(place) = growing {
            // The errors have not been ordinary since the sum began to grow.
            self.steps_to_clear =
                if self.steps_to_clear == 0 { self.ages[place] } else { self.steps_to_clear.saturating_add(1) };
            self.cause = place;
        } else {
            self.steps_to_clear = self.steps_to_clear.saturating_sub(1);
        }
    }

    /// The spread of the recent errors as a multiple of the model's, and at least 1.
    pub fn recent_spread(&self) -> f64 {
        1.0 + self.excess_size.clamp(0.0, f64::MAX.sqrt()) / GAUSSIAN_MEAN_ABSOLUTE_ERROR
    }

    /// Where the values lie relative to their forecasts, if there is an alarm. An alarm lasts until the errors have
    /// been ordinary for as long as they were unusual.
    pub fn alarm(&self) -> Option<&'static str> {
        let beyond_its_limit = (0..CHARTS.len()).find(|&place| self.sums[place] > CHARTS[place].limit);
        CAUSES.get(beyond_its_limit.or((self.steps_to_clear > 0).then_some(self.cause))?).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_alarm_lasts_until_the_errors_have_been_ordinary_for_as_long_as_they_were_not() {
        for unusual in [10, 50] {
            let mut monitor = Monitor::default();
            for _ in 0..unusual {
                monitor.take(-1.6);
            }
            let mut ordinary = 0;
            while monitor.alarm() == Some("below") {
                monitor.take(0.0);
                ordinary += 1;
            }
            assert_eq!((ordinary, monitor.alarm()), (unusual, None));
        }
    }
}
