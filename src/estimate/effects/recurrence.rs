//! How often outliers will come again, and how large: at the rate and the sizes that the history shows.

use super::warnings::events;
use crate::estimate::sample::Sample;
use crate::forecast::{Events, RandomEvents};
use crate::model::OutlierKind;

/// A lone passing event counts for at most so many standard deviations, and each of k for √k times that. One typing
/// error then hardly moves a standard error, whatever its size.
const LARGEST_ERROR: f64 = 8.0;
/// The first event of a kind counts for only this much, since what has come once may never come again.
const FIRST_EVENT: f64 = 0.5;

/// The events of one kind in a history.
#[derive(Default)]
struct Tally {
    events: f64,
    /// The steps that they lasted, and the sum of their squared sizes over those.
    steps: f64,
    squares: f64,
}

impl Tally {
    fn add(&mut self, steps: f64, squares: f64) {
        self.events += 1.0;
        self.steps += steps;
        self.squares += squares;
    }

    fn in_one_of(&self, steps: usize) -> RandomEvents {
        if self.events == 0.0 || !self.squares.is_finite() {
            return RandomEvents::default();
        }
        let counted = self.steps * (self.events - 1.0 + FIRST_EVENT) / self.events;
        RandomEvents { expected: (counted / steps as f64).min(1.0), mean_square: self.squares / self.steps }
    }
}

/// In one step, beside ordinary shocks of this `variance`.
pub(in crate::estimate) fn events_to_come(sample: &Sample, variance: f64) -> Events {
    let outliers = &sample.effects.outliers;
    let largest_square =
        if variance > 0.0 { LARGEST_ERROR.powi(2) * events(outliers).count() as f64 * variance } else { f64::INFINITY };
    let (mut lasting, mut passing) = (Tally::default(), Tally::default());
    for run in events(outliers) {
        let squares: f64 = run.iter().map(|outlier| outlier.size.powi(2).min(largest_square)).sum();
        match run[0].kind {
            OutlierKind::Shift => lasting.add(1.0, run[0].size.powi(2)),
            OutlierKind::Spike => passing.add(run.len() as f64, squares),
            OutlierKind::Fading => {
                // It has the squares of so many steps at its full size.
                let steps = 1.0 / (1.0 - sample.effects.fading_rate.powi(2));
                passing.add(steps, steps * squares);
            }
            OutlierKind::Break | OutlierKind::Partial => {}
        }
    }
    Events { lasting: lasting.in_one_of(sample.len()), passing: passing.in_one_of(sample.len()), other_reading: None }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimate::made_up::*;

    #[test]
    fn shifts_and_spikes_come_again_at_their_own_rates_and_sizes() {
        let mean = |t: i64| 20.0 * f64::from(t > 100) + 20.0 * f64::from(t > 300) + 900.0 * f64::from(t == 200);
        let mut series = MadeUp::noisy(400, 1.0, mean);
        series.plan.transform = Some(crate::model::Transform::None);
        let Events { lasting, passing, .. } = events_to_come(&series.search().sample, 1.0);
        assert_eq!([lasting.expected, passing.expected], [1.5 / 400.0, 0.5 / 400.0]);
        assert_within(lasting.mean_square.sqrt(), 20.0, 0.5);
        assert_within(passing.mean_square, 64.0 * 3.0, 1e-9);
    }
}
