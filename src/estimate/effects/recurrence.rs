//! How often outliers will come again, and how large: at the rate and the sizes that the history shows.

use super::warnings::events;
use crate::estimate::sample::Sample;
use crate::forecast::{Events, RandomEvents};
use crate::model::OutlierKind;

/// A lone passing event counts for at most so many standard deviations, and each of k for √k times that. So a typing
/// error widens a standard error by only so much, whatever its size.
const LARGEST_ERROR: f64 = 8.0;
/// Events come in spells. So each counts once for the long run, and once more with a weight that is 1 on average and
/// grows as its place in the history to this power.
const RECENT_POWER: i32 = 16;

/// The events of one kind in a history.
#[derive(Default)]
struct Tally {
    /// The steps that they lasted, and the sum of their squared sizes over those.
    steps: f64,
    squares: f64,
}

impl Tally {
    fn add(&mut self, weight: f64, steps: f64, squares: f64) {
        self.steps += weight * steps;
        self.squares += weight * squares;
    }

    fn in_one_of(&self, steps: usize) -> RandomEvents {
        if self.steps == 0.0 || !self.squares.is_finite() {
            return RandomEvents::default();
        }
        RandomEvents { expected: (self.steps / steps as f64).min(1.0), mean_square: self.squares / self.steps }
    }
}

/// In one step, beside ordinary shocks of this `variance`. The series' `launch` counts if it is the only change that
/// the series has shown.
pub(in crate::estimate) fn events_to_come(sample: &Sample, variance: f64, launch: Option<RandomEvents>) -> Events {
    let outliers = &sample.effects.outliers;
    let largest_square =
        if variance > 0.0 { LARGEST_ERROR.powi(2) * events(outliers).count() as f64 * variance } else { f64::INFINITY };
    let (mut lasting, mut passing) = (Tally::default(), Tally::default());
    for run in events(outliers) {
        let squares: f64 = run.iter().map(|outlier| outlier.size.powi(2).min(largest_square)).sum();
        let place = (run[run.len() - 1].t + 1 - sample.start) as f64 / sample.len() as f64;
        let weight = 1.0 + f64::from(RECENT_POWER + 1) * place.powi(RECENT_POWER);
        match run[0].kind {
            OutlierKind::Shift => lasting.add(weight, 1.0, run[0].size.powi(2)),
            OutlierKind::Spike => passing.add(weight, run.len() as f64, squares),
            OutlierKind::Fading => {
                // It has the squares of so many steps at its full size.
                let steps = 1.0 / (1.0 - sample.effects.fading_rate.powi(2));
                passing.add(weight, steps, steps * squares);
            }
            OutlierKind::Break | OutlierKind::Partial => {}
        }
    }
    let lasting = match launch {
        Some(launch) if variance == 0.0 && lasting.steps == 0.0 => launch,
        _ => lasting.in_one_of(sample.len()),
    };
    Events { lasting, passing: passing.in_one_of(sample.len()), other_reading: None }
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
        let Events { lasting, passing, .. } = events_to_come(&series.search().sample, 1.0, None);
        // The later shift is three quarters of the way through, and so has a little more weight.
        assert_within(400.0 * lasting.expected, 2.0 + 17.0 * 0.7525_f64.powi(16), 1e-6);
        assert_within(400.0 * passing.expected, 1.0, 1e-3);
        assert_within(lasting.mean_square.sqrt(), 20.0, 0.5);
        assert_within(passing.mean_square, 64.0 * 3.0, 1e-9);
    }
}
