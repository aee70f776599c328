//! The baseline of a backtest: the last value observed in the same season, or failing that in any.

use crate::forecast::Distribution;
use crate::model::Transform;

pub(super) struct SeasonalNaive {
    /// The value to repeat at each of the next `period` steps.
    latest: Vec<Latest>,
    /// The mean absolute value of its one-step errors within the history.
    pub mean_absolute_error: f64,
    mean_squared_error: f64,
}

#[derive(Clone, Copy)]
struct Latest {
    value: f64,
    seasons_back: usize,
}

impl SeasonalNaive {
    /// Returns `None` if nothing was observed. If `past` is no longer than one season, the season is ignored.
    pub fn new(past: &[Option<f64>], period: usize) -> Option<Self> {
        let period = if period < past.len() { period } else { 1 };
        let last = Latest { value: *past.iter().rev().flatten().next()?, seasons_back: 1 };
        let mut latest = Vec::with_capacity(period);
        for step in 0..period {
            let same_season = past.iter().rev().skip(period - 1 - step).step_by(period);
            let observed =
                (1..).zip(same_season).find_map(|(seasons_back, &value)| Some(Latest { value: value?, seasons_back }));
            latest.push(observed.unwrap_or(last));
        }

        let mut absolute_sum = 0.0;
        let mut squared_sum = 0.0;
        let mut count: usize = 0;
        for (old, new) in past.iter().zip(&past[period..]) {
            if let (Some(old), Some(new)) = (old, new) {
                let change = new - old;
                absolute_sum += change.abs();
                squared_sum += change * change;
                count += 1;
            }
        }
        let count = count.max(1) as f64;
        Some(Self { latest, mean_absolute_error: absolute_sum / count, mean_squared_error: squared_sum / count })
    }

    /// The forecast at this `lead`, with the variance of a seasonal random walk.
    pub fn forecast(&self, lead: usize) -> Distribution {
        let period = self.latest.len();
        let latest = self.latest[(lead - 1) % period];
        let seasons = latest.seasons_back + (lead - 1) / period;
        Distribution::new(Transform::None, latest.value, seasons as f64 * self.mean_squared_error)
    }
}
