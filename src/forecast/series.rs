//! Values and regressors on a regular grid.

use crate::calendar::Calendar;

/// Consecutive values of one series, oldest first. `None` is a gap.
#[derive(Clone, Debug)]
pub struct Series<'a> {
    pub(crate) values: &'a [Option<f64>],
    pub(crate) start: i64,
    pub(crate) regressors: Regressors<'a>,
    /// The time of each step, for estimation. A model carries its own calendar.
    pub(crate) calendar: Option<&'a Calendar>,
}

impl<'a> Series<'a> {
    /// A series whose first value is at t = 1.
    pub fn new(values: &'a [Option<f64>]) -> Self {
        Self { values, start: 1, regressors: Regressors::default(), calendar: None }
    }

    /// Puts the first value at another t, which matters to drift, season effects and harmonics.
    #[must_use]
    pub fn starting_at(self, start: i64) -> Self {
        Self { start, ..self }
    }

    /// Adds regressors whose first values go with the series' first.
    #[must_use]
    pub fn with_regressors(self, regressors: Regressors<'a>) -> Self {
        Self { regressors, ..self }
    }

    /// The regressors' values after the series' last.
    pub fn future(&self) -> Regressors<'a> {
        self.regressors.after(self.values.len())
    }

    /// This series without its first `steps` values.
    pub(crate) fn after(&self, steps: usize) -> Self {
        Self {
            values: &self.values[steps..],
            start: self.start + steps as i64,
            regressors: self.regressors.after(steps),
            calendar: self.calendar,
        }
    }

    pub(crate) fn last_value(&self) -> Option<f64> {
        self.values.iter().rev().flatten().next().copied()
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.values.iter().flatten().all(|value| value.fract() == 0.0)
    }

    pub(crate) fn is_never_negative(&self) -> bool {
        self.values.iter().flatten().all(|&value| value >= 0.0)
    }

    pub(crate) fn zeros(&self) -> usize {
        self.values.iter().filter(|&&value| value == Some(0.0)).count()
    }

    /// Whether more than half of the values are 0, at least one is positive, and none is negative.
    pub(crate) fn is_mostly_zeros(&self) -> bool {
        let (zeros, observed) = (self.zeros(), self.observed());
        2 * zeros > observed && zeros < observed && self.is_never_negative()
    }

    pub(crate) fn observed(&self) -> usize {
        self.values.iter().flatten().count()
    }
}

/// Named explanatory series. A value may be missing only where the series itself has a gap.
#[derive(Clone, Debug, Default)]
pub struct Regressors<'a>(pub(crate) Vec<(&'a str, &'a [Option<f64>])>);

impl<'a> FromIterator<(&'a str, &'a [Option<f64>])> for Regressors<'a> {
    fn from_iter<I: IntoIterator<Item = (&'a str, &'a [Option<f64>])>>(columns: I) -> Self {
        Self(columns.into_iter().collect())
    }
}

impl<'a> Regressors<'a> {
    pub(crate) fn count(&self) -> usize {
        self.0.len()
    }

    /// Each regressor's name and values.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&'a str, &'a [Option<f64>])> {
        self.0.iter().copied()
    }

    /// The values of the regressor `name`; empty if there is none.
    pub(crate) fn values_of(&self, name: &str) -> &'a [Option<f64>] {
        self.iter().find(|(own, _)| *own == name).map_or(&[], |(_, values)| values)
    }

    pub(crate) fn after(&self, steps: usize) -> Self {
        self.iter().map(|(name, values)| (name, values.get(steps..).unwrap_or_default())).collect()
    }
}
