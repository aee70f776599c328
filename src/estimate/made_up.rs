//! Made-up series, for the tests of a search's decisions.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

use jiff::ToSpan;
use jiff::civil::Date;
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;

use super::chosen_models::ChosenModels;
use super::effects::EffectSearch;
use super::period::Period;
use super::plan::Plan;
use super::regression_effects::RegressionEffects;
use super::sample::Sample;
use super::search;
use super::time_limit::TimeLimit;
use crate::budget::Budget;
use crate::calendar::{Calendar, Frequency};
use crate::forecast::Series;
use crate::model::{MeanFunction, OutlierKind, Transform};

pub(super) struct MadeUp {
    pub values: Vec<Option<f64>>,
    pub calendar: Option<Calendar>,
    pub plan: Plan,
    /// The values of a regressor called "x".
    pub regressor: Option<Vec<Option<f64>>>,
}

/// Standard Gaussian values.
pub(super) fn noise(seed: u64, count: usize) -> Vec<f64> {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..count).map(|_| StandardNormal.sample(&mut generator)).collect()
}

impl MadeUp {
    /// Undated `values` with this `period`.
    pub fn of(values: Vec<f64>, period: f64) -> Self {
        let plan = Plan { period: Some(period), ..Plan::default() };
        Self { values: values.into_iter().map(Some).collect(), calendar: None, plan, regressor: None }
    }

    /// The `mean` at t = 1, 2, …, plus standard Gaussian noise.
    pub fn noisy(count: usize, period: f64, mean: impl Fn(i64) -> f64) -> Self {
        Self::of((1..).zip(noise(1, count)).map(|(t, error)| mean(t) + error).collect(), period)
    }

    /// The same for days.
    pub fn days(first: Date, count: usize, mean: impl Fn(Date) -> f64) -> Self {
        Self::noisy(count, 7.0, |t| mean(first + (t - 1).days())).dated(&first.to_string(), "P1D")
    }

    pub fn dated(mut self, first: &str, frequency: &str) -> Self {
        let calendar = Calendar::beginning(first, Frequency::parse(frequency).unwrap()).unwrap();
        self.plan.period = Some(calendar.period());
        Self { calendar: Some(calendar), ..self }
    }

    pub fn with_regressor(self, x: Vec<f64>) -> Self {
        Self { regressor: Some(x.into_iter().map(Some).collect()), ..self }
    }

    pub fn series(&self) -> Series<'_> {
        let regressors = self.regressor.iter().map(|x| ("x", x.as_slice())).collect();
        Series { calendar: self.calendar.as_ref(), regressors, ..Series::new(&self.values) }
    }

    /// Those that are selected on the data's own scale.
    pub fn effects(&self) -> RegressionEffects {
        let series = &self.series();
        let sample = Sample::new(series, Transform::None, usize::MAX).unwrap();
        let period = Period::new(self.plan.period.unwrap(), sample.len()).dated(series, &self.plan);
        let search = EffectSearch { series, plan: &self.plan, period, budget: &Budget::default() };
        let (adjusted, _) = search.run(&sample, false).unwrap();
        (*adjusted.effects).clone()
    }

    /// The time and the kind of each outlier.
    pub fn outliers(&self) -> Vec<(i64, OutlierKind)> {
        self.effects().outliers.iter().map(|outlier| (outlier.t, outlier.kind)).collect()
    }

    /// The name and the size of each effect of a date, the largest first.
    pub fn dates(&self) -> Vec<(String, f64)> {
        self.effects().calendar.dates.iter().map(|effect| (effect.name(), effect.size)).collect()
    }

    pub fn search(&self) -> ChosenModels {
        search::choose(&self.series(), &self.plan, &TimeLimit::new(&Budget::default(), None)).unwrap()
    }
}

impl RegressionEffects {
    /// The largest distance between its terms in t and the `expected` ones, over so many steps.
    pub(super) fn distance_from(&self, steps: i64, expected: impl Fn(i64) -> f64) -> f64 {
        let function = MeanFunction::of(&self.in_t);
        (1..=steps).map(|t| (function.at(t, |_| 0.0) - expected(t)).abs()).fold(0.0, f64::max)
    }
}

#[track_caller]
pub(super) fn assert_within(got: f64, expected: f64, allowed: f64) {
    assert!((got - expected).abs() <= allowed, "{got} is not within {allowed} of {expected}");
}
