//! Finds a run of zeros at either end of a series: the time before its launch, or after its end.

use crate::estimate::descriptive::median;
use crate::forecast::{AlternativeExplanation, RandomEvents, Series};
use crate::model::{Outlier, OutlierKind, Transform};
use crate::warning::{Warning, When};

/// A run of zeros is no chance if the rest of the series would make it rarer than this.
const IMPLAUSIBLE: f64 = 1e-4;
/// The fewest zeros in such a run, and the fewest values beside it.
const FEWEST: usize = 4;
/// That a series which has ended begins again: enough for 95% limits to allow for it.
const CHANCE_OF_RETURN: f64 = 0.05;

/// Where a series begins anew: at its launch, or at its end.
pub(super) struct Break {
    pub index: usize,
    pub outlier: Outlier,
    /// For a series that has ended: its last level.
    last_level: Option<f64>,
}

impl Break {
    /// An end takes a whole `period` of zeros, since a shorter run may be a closed time.
    pub fn find(series: &Series, period: usize) -> Option<Self> {
        let places: Vec<usize> = (0..series.values.len()).filter(|&index| series.values[index].is_some()).collect();
        let mut values: Vec<f64> = series.values.iter().flatten().copied().collect();
        let launch = implausible_zeros(&values).unwrap_or(0);
        values.reverse();
        let at = |place: usize, value: f64, last_level| {
            let outlier =
                Outlier { t: series.start + places[place] as i64, kind: OutlierKind::Break, size: 0.0, value };
            Self { index: places[place], outlier, last_level }
        };
        let alive = &values[..values.len() - launch];
        if let Some(zeros) = implausible_zeros(alive).filter(|&zeros| zeros >= period) {
            let last_values = alive[zeros..].iter().take(period.max(FEWEST)).copied().collect();
            return Some(at(values.len() - zeros, 0.0, Some(median(last_values))));
        }
        alive.last().filter(|_| launch > 0).map(|&first| at(launch, first, None))
    }

    /// A launch, as level shifts that come at its rate in so many `steps`.
    pub fn as_a_shift(&self, steps: usize, transform: Transform) -> RandomEvents {
        match (transform.apply(self.outlier.value, 0), transform.apply(0.0, 0)) {
            (Ok(level), Ok(zero)) => RandomEvents { expected: 1.0 / steps as f64, mean_square: (level - zero).powi(2) },
            _ => RandomEvents::default(),
        }
    }

    pub fn warning(&self) -> Warning {
        let when = When::at(self.outlier.t);
        if self.last_level.is_some() { Warning::Ended(when) } else { Warning::Launched(when) }
    }

    pub fn other_reading(&self, transform: Transform) -> Option<AlternativeExplanation> {
        let offset = transform.apply(self.last_level?, 0).ok()? - transform.apply(0.0, 0).ok()?;
        Some(AlternativeExplanation::new(CHANCE_OF_RETURN, offset))
    }
}

/// The number of zeros that `values` begin with, if nothing in the rest is like that run.
fn implausible_zeros(values: &[f64]) -> Option<usize> {
    let count = values.iter().position(|&value| value != 0.0)?;
    let rest = &values[count..];
    let runs: Vec<usize> = rest.split(|&value| value != 0.0).map(<[f64]>::len).collect();
    let share = (runs.iter().sum::<usize>() + 1) as f64 / (rest.len() + 2) as f64;
    let is_long = count >= FEWEST && runs.iter().all(|&run| 2 * run < count);
    (is_long && rest.len() >= FEWEST && share.powf(count as f64) < IMPLAUSIBLE).then_some(count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leading_zeros_are_a_launch_only_if_the_rest_has_nothing_like_them() {
        assert_eq!(implausible_zeros(&[vec![0.0; 6], vec![3.0; 20]].concat()), Some(6));
        assert_eq!(implausible_zeros(&[vec![0.0; 6], [3.0, 0.0].repeat(10)].concat()), None);
    }
}
