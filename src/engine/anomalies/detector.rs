//! Judges each value from the values and the one-step errors before it.
//!
//! Several statistics watch for different kinds of anomaly. One raises an alarm only if its value is rare both under
//! the model and among the series' own past extremes, which on real metrics go far beyond what the model expects.

use super::anomaly::Sensitivity;
use super::extremes::{Extremes, PowerLawTail};
use super::one_step_error::OneStepError;
use crate::estimate::median;
use crate::forecast::Tails;

/// The number of independent tests that the six statistics count as. It is fewer because they often fire together.
const INDEPENDENT_TESTS: f64 = 4.0;
/// A statistic is used only once the series is this many times as long as the statistic's window.
const SPANS_TO_LEARN: usize = 8;
/// The usual level is the median of this many latest values, and is recomputed every `STEPS_BETWEEN_LEVELS` steps.
const LEVEL_WINDOW: usize = 2_000;
const STEPS_BETWEEN_LEVELS: usize = 24;
/// An unusual level is an anomaly only if the model's forecasts missed it by more than this many standard deviations.
const LEAST_BIAS_OF_A_LEVEL: f64 = 2.0;
/// A series that stays on one side of its usual level for more than this many steps, or for a quarter of its length,
/// trends or wanders and has no usual level. At five minutes a step, this is one day.
const STEPS_TO_RETURN: usize = 288;
/// The errors of a model that was searched for on n values are judged by Student's t with n/4 degrees of freedom.
const VALUES_PER_DEGREE_OF_FREEDOM: f64 = 4.0;
/// The lengths of runs of equal values have a much heavier tail than errors do. Raised to this power, their tail is
/// similar.
const RUN_LENGTH_EXPONENT: f64 = 0.3;
/// The mean and the standard deviation of the absolute value of a standard Gaussian error.
const HALF_NORMAL_MEAN: f64 = 0.798;
const HALF_NORMAL_DEVIATION: f64 = 0.603;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Statistic {
    /// The absolute value of the last error.
    Error,
    /// The mean absolute value of the latest errors.
    Scatter,
    /// The absolute value of the mean of the latest errors.
    Bias,
    /// The distance of the last value from the usual level. `Level` is the same for the mean of the latest values.
    Value,
    Level,
    /// The number of steps for which the value has not changed.
    ConstantRun,
}

impl Statistic {
    const ALL: [Self; 6] = [Self::Error, Self::Scatter, Self::Bias, Self::Value, Self::Level, Self::ConstantRun];

    fn steps(self) -> usize {
        match self {
            Self::Error | Self::Value | Self::ConstantRun => 1,
            Self::Scatter => 6,
            Self::Bias => 12,
            Self::Level => 24,
        }
    }
}

/// A step at which some statistic is rarer than the caller accepts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Alarm {
    /// The index of its error.
    pub place: usize,
    /// The statistic that is rarest. `ConstantRun` takes precedence whenever it raises an alarm.
    pub statistic: Statistic,
    pub probability: f64,
    /// The largest error that would have raised no alarm by itself.
    pub tolerance: f64,
}

/// Where the model comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ModelBasis {
    Given,
    EarlierValues,
    /// The model was fitted to the whole history, of this many values, so it knows the level shifts.
    Hindsight(usize),
}

impl ModelBasis {
    /// The tails of the model's error distribution, once it has made this many `errors`.
    pub fn tails(self, errors: usize) -> Tails {
        match self {
            Self::Given => Tails::GAUSSIAN,
            Self::EarlierValues => {
                Tails::new(VALUES_PER_DEGREE_OF_FREEDOM / (errors as f64).max(4.0 * VALUES_PER_DEGREE_OF_FREEDOM))
            }
            Self::Hindsight(values) => Self::EarlierValues.tails(values),
        }
    }
}

#[derive(Clone)]
pub(super) struct Detector {
    sensitivity: Sensitivity,
    basis: ModelBasis,
    pub errors: Vec<OneStepError>,
    pub alarms: Vec<Alarm>,
    /// The number of values that could have raised an alarm.
    pub judged: usize,
    /// The past extremes of each statistic.
    extremes: [Extremes; 6],
    level: f64,
    /// The number of steps since the series last crossed its usual `level`.
    steps_since_crossing: usize,
    /// The steps since the value last changed, and the number of earlier steps at which it did not.
    steps_unchanged: usize,
    earlier_repeats: usize,
}

impl Sensitivity {
    pub(super) fn accepts(self, probability: f64) -> bool {
        probability < self.0
    }

    /// The largest error that raises no alarm. The model's errors have this standard `deviation` and these `tails`, and
    /// `tail` describes the series' own largest errors.
    pub(super) fn tolerance(self, deviation: f64, tails: Tails, tail: Option<PowerLawTail>) -> f64 {
        let chance = self.0 / INDEPENDENT_TESTS;
        let of_the_model = -deviation * tails.fractile((chance / 2.0).max(f64::EPSILON)).deviate;
        tail.map_or(of_the_model, |tail| tail.value_at(chance).max(of_the_model))
    }
}

/// The probability of a false alarm at least this extreme. It takes the larger of the statistic's `chance` under the
/// model and the chance of its `value` in the series' own `tail`, and allows for there being several tests.
pub(super) fn probability_of(chance: f64, value: f64, tail: Option<PowerLawTail>) -> f64 {
    (INDEPENDENT_TESTS * tail.map_or(chance, |tail| tail.chance_of(value).max(chance))).min(1.0)
}

/// The probability of a value at least `deviate` standard deviations from 0, on either side.
pub(super) fn two_sided(deviate: f64, tails: Tails) -> f64 {
    // The sum of errors of +∞ and −∞ is NaN, which raises no alarm.
    if deviate.is_nan() { 1.0 } else { 2.0 * tails.chance_above(deviate.abs()) }
}

impl Detector {
    pub fn new(sensitivity: Sensitivity, basis: ModelBasis) -> Self {
        Self {
            sensitivity,
            basis,
            errors: Vec::new(),
            alarms: Vec::new(),
            judged: 0,
            extremes: Default::default(),
            level: 0.0,
            steps_since_crossing: 0,
            steps_unchanged: 0,
            earlier_repeats: 0,
        }
    }

    pub fn take(&mut self, error: OneStepError) {
        let place = self.errors.len();
        if place < STEPS_BETWEEN_LEVELS || place.is_multiple_of(STEPS_BETWEEN_LEVELS) {
            let values = self.errors[place.saturating_sub(LEVEL_WINDOW)..].iter().map(|error| error.actual);
            self.level = if place == 0 { error.expected } else { median(values.collect()) };
        }
        if self.errors.last().is_some_and(|last| last.actual == error.actual) {
            self.steps_unchanged += 1;
        } else {
            self.earlier_repeats += std::mem::take(&mut self.steps_unchanged);
        }
        let stays_away = |last: &OneStepError| (last.actual - self.level) * (error.actual - self.level) > 0.0;
        self.steps_since_crossing =
            if self.errors.last().is_some_and(stays_away) { self.steps_since_crossing + 1 } else { 0 };
        self.errors.push(error);

        let tail_of_errors = self.extremes[0].tail();
        let tails = self.basis.tails(place);
        // A model that has seen only the first few values cannot judge without the series' own extremes.
        let trusts_the_model = self.basis != ModelBasis::EarlierValues;
        self.judged += usize::from(tail_of_errors.is_some() || trusts_the_model);
        let mut rarest: Option<(Statistic, f64)> = None;
        for (index, statistic) in Statistic::ALL.into_iter().enumerate() {
            let Some(first) = self.errors.len().checked_sub(statistic.steps()) else { continue };
            let (value, chance) = self.measure(statistic, &self.errors[first..], tails);
            let tail = self.extremes[index].tail().filter(|_| place >= SPANS_TO_LEARN * statistic.steps());
            let can_judge = tail.is_some() || (trusts_the_model && statistic == Statistic::Error);
            let probability = probability_of(chance, value, tail);
            let is_rarer = rarest.is_none_or(|(_, least)| probability < least || statistic == Statistic::ConstantRun);
            if can_judge && self.sensitivity.accepts(probability) && is_rarer {
                rarest = Some((statistic, probability));
            }
            // A run that is raising an alarm is not recorded, or it would make its own continuation look normal.
            let is_its_own_run = statistic == Statistic::ConstantRun && rarest.is_some_and(|(own, _)| own == statistic);
            self.extremes[index].add(if is_its_own_run { 1.0 } else { value }, statistic.steps());
        }
        if let Some((statistic, probability)) = rarest {
            let tolerance = self.sensitivity.tolerance(error.deviation, tails, tail_of_errors);
            self.alarms.push(Alarm { place, statistic, probability, tolerance });
        }
    }

    /// The value of a `statistic` over the `latest` errors, and its chance under the model.
    fn measure(&self, statistic: Statistic, latest: &[OneStepError], tails: Tails) -> (f64, f64) {
        let count = latest.len() as f64;
        let mean = |number: fn(&OneStepError) -> f64| latest.iter().map(number).sum::<f64>() / count;
        let bias = mean(|error| error.surprise) * count.sqrt();
        match statistic {
            Statistic::Error | Statistic::Bias => (mean(OneStepError::size).abs(), two_sided(bias, tails)),
            Statistic::Scatter => {
                let excess = (mean(|error| error.surprise.abs()) - HALF_NORMAL_MEAN).max(0.0);
                (mean(|error| error.size().abs()), two_sided(excess * count.sqrt() / HALF_NORMAL_DEVIATION, tails))
            }
            Statistic::Value | Statistic::Level => {
                let distance = mean(|error| error.actual) - self.level;
                let is_unforeseen = bias * distance.signum() > LEAST_BIAS_OF_A_LEVEL;
                let has_a_level = !matches!(self.basis, ModelBasis::Hindsight(_))
                    && self.errors.len() >= SPANS_TO_LEARN * Statistic::Level.steps()
                    && self.steps_since_crossing <= STEPS_TO_RETURN.min(self.errors.len() / 4);
                (distance.abs(), if has_a_level && is_unforeseen { 0.0 } else { 1.0 })
            }
            Statistic::ConstantRun => {
                // Laplace's rule of succession estimates the chance of a repeat from the steps before this run.
                let chance_of_a_repeat =
                    (self.earlier_repeats + 1) as f64 / (self.errors.len() - self.steps_unchanged + 1) as f64;
                (
                    ((1 + self.steps_unchanged) as f64).powf(RUN_LENGTH_EXPONENT),
                    chance_of_a_repeat.min(1.0).powf(self.steps_unchanged as f64),
                )
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand_distr::{Distribution, StandardNormal};
    use rand_xoshiro::Xoshiro256PlusPlus;
    use rand_xoshiro::rand_core::SeedableRng;

    use super::*;

    /// The alarms on white noise about 0, after `change` has been applied to each value.
    fn alarms(steps: usize, sensitivity: Sensitivity, change: impl Fn(usize, f64) -> f64) -> Vec<Alarm> {
        let mut detector = Detector::new(sensitivity, ModelBasis::EarlierValues);
        for (place, noise) in StandardNormal.sample_iter(Xoshiro256PlusPlus::seed_from_u64(1)).take(steps).enumerate() {
            let actual = change(place, noise);
            detector.take(OneStepError {
                t: place as i64,
                actual,
                expected: 0.0,
                surprise: actual,
                deviation: 1.0,
                begins_a_level: false,
            });
        }
        detector.alarms
    }

    #[test]
    fn ordinary_errors_raise_no_more_alarms_than_were_accepted_and_not_far_fewer() {
        let count = alarms(50_000, Sensitivity::new(40.0).unwrap(), |_, noise| noise)
            .chunk_by(|a, b| b.place - a.place < 12)
            .count();
        assert!((40..=200).contains(&count), "{count}");
    }

    #[test]
    fn each_kind_of_trouble_is_caught_by_its_own_statistic() {
        let first = |change: fn(f64) -> f64| {
            let alarms =
                alarms(1040, Sensitivity::USUAL, |place, noise| if place < 1000 { noise } else { change(noise) });
            alarms.into_iter().find(|alarm| alarm.place >= 1000).unwrap().statistic
        };
        assert_eq!(first(|_| 0.5), Statistic::ConstantRun);
        assert!(matches!(first(|noise| 1.5 + noise / 2.0), Statistic::Bias | Statistic::Level));
        assert_eq!(first(|noise| 2.5_f64.copysign(noise) + noise / 100.0), Statistic::Scatter);
    }

    #[test]
    fn a_nightly_job_is_learnt() {
        let alarms =
            alarms(4000, Sensitivity::USUAL, |place, noise| if place % 288 == 100 { 30.0 + noise } else { noise });
        let at_the_job: Vec<usize> =
            alarms.iter().map(|alarm| alarm.place).filter(|place| place % 288 == 100).collect();
        assert!(at_the_job[0] == 100 && at_the_job.len() <= 5, "{at_the_job:?}");
    }
}
