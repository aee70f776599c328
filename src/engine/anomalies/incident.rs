//! Makes one anomaly of alarms that follow each other closely, and says of what kind it is.

use std::ops::Range;

use super::anomaly::{Anomaly, AnomalyKind};
use super::detector::{Alarm, Detector, Statistic};
use super::one_step_error::OneStepError;
use crate::estimate::median;

/// An incident is over once there has been no alarm for 1/30 of the series' length so far, kept within `QUIET_STEPS`.
const STEPS_PER_QUIET_STEP: usize = 30;
const QUIET_STEPS: Range<usize> = 2..24;
/// Within an incident, a value is unusual if its error exceeds this many standard deviations.
const UNUSUAL_DEVIATIONS: f64 = 3.0;
/// The least and the most steps from an incident's start on which its spread is measured. That is compared with the
/// spread of the `STEPS_OF_THE_USUAL_SPREAD` steps before.
const STEPS_OF_A_SPREAD: Range<usize> = 8..24;
const STEPS_OF_THE_USUAL_SPREAD: usize = 200;
/// The spread has grown if the median absolute error is more than this many times the usual one.
const WIDER_SPREAD_FACTOR: f64 = 2.0;

fn quiet_steps(place: usize) -> usize {
    (place / STEPS_PER_QUIET_STEP).clamp(QUIET_STEPS.start, QUIET_STEPS.end)
}

/// Whether one of the `errors` began a level, and no later one led most of the way back.
fn has_a_new_level(errors: &[OneStepError]) -> bool {
    let Some(place) = errors.iter().position(|error| error.begins_a_level) else { return false };
    errors[place..].iter().all(|later| later.size() / errors[place].size() > -0.5)
}

impl Detector {
    fn incidents(&self) -> impl Iterator<Item = &[Alarm]> {
        self.alarms.chunk_by(|earlier, later| later.place - earlier.place <= quiet_steps(earlier.place))
    }

    /// For each incident, the places of its errors from its first alarm until it was known to be over.
    pub fn open_places(&self) -> Vec<Range<usize>> {
        let until_over = |alarms: &[Alarm]| {
            let last = alarms[alarms.len() - 1].place;
            alarms[0].place..self.errors.len().min(last + 1 + quiet_steps(last))
        };
        self.incidents().map(until_over).collect()
    }

    /// One anomaly for each incident. Each begins at its first alarm, so later values never move its start.
    pub fn anomalies(&self) -> Vec<Anomaly> {
        self.incidents().map(|alarms| self.anomaly_of(alarms)).collect()
    }

    fn anomaly_of(&self, alarms: &[Alarm]) -> Anomaly {
        let (first, last) = (alarms[0], alarms[alarms.len() - 1]);
        let is_still = |alarm: &&Alarm| alarm.statistic == Statistic::ConstantRun;
        let still = alarms.iter().rfind(is_still).map(|alarm| alarm.place);
        let start = self.errors[first.place];
        let is_odd = |place: usize| {
            let error = self.errors[place];
            error.surprise.abs() > UNUSUAL_DEVIATIONS && error.size().abs() > first.tolerance / 2.0
        };
        let end =
            still.unwrap_or_else(|| (first.place..=last.place).rfind(|&place| is_odd(place)).unwrap_or(first.place));
        let errors = &self.errors[first.place..=end];
        let is_gradual = |alarm: &Alarm| matches!(alarm.statistic, Statistic::Bias | Statistic::Level);
        let has_a_spike = errors.iter().any(|error| error.size().abs() > first.tolerance);
        let kind = if still.is_some() {
            AnomalyKind::Stuck
        } else if self.has_wider_spread_from(first.place) {
            AnomalyKind::Noise
        } else if has_a_new_level(errors) || (!has_a_spike && alarms.iter().any(is_gradual)) {
            AnomalyKind::Shift
        } else if !has_a_spike && first.statistic == Statistic::Scatter {
            AnomalyKind::Noise
        } else {
            AnomalyKind::Spike
        };
        let furthest = errors.iter().max_by(|a, b| a.size().abs().total_cmp(&b.size().abs())).unwrap_or(&start);
        Anomaly {
            t: start.t,
            end: self.errors[if kind == AnomalyKind::Noise { last.place } else { end }].t,
            kind,
            actual: still.map_or(start.actual, |place| self.errors[place].actual),
            expected: start.expected,
            lower: start.expected - first.tolerance,
            upper: start.expected + first.tolerance,
            probability: alarms.iter().map(|alarm| alarm.probability).fold(1.0, f64::min),
            peak: furthest.actual,
            is_open: end + 1 == self.errors.len(),
        }
    }

    /// Whether most errors from this `place` on are larger than usual, and on both sides.
    fn has_wider_spread_from(&self, place: usize) -> bool {
        let after = &self.errors[place..self.errors.len().min(place + STEPS_OF_A_SPREAD.end)];
        let before = &self.errors[place.saturating_sub(STEPS_OF_THE_USUAL_SPREAD)..place];
        let usual_size = |errors: &[OneStepError]| median(errors.iter().map(|error| error.size().abs()).collect());
        let changes_of_side = after.array_windows().filter(|[a, b]| a.size() * b.size() < 0.0).count();
        after.len() >= STEPS_OF_A_SPREAD.start
            && usual_size(after) > WIDER_SPREAD_FACTOR * usual_size(before)
            && 4 * changes_of_side >= after.len()
    }
}
