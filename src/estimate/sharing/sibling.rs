//! One series of a table as sharing sees it, and the way between its own scale and that of log ratios.

use crate::calendar::{Calendar, DAY};
use crate::estimate::borrowed::SeasonalPattern;
use crate::estimate::descriptive::mean;
use crate::estimate::plan::Plan;
use crate::forecast::Series;
use crate::model::{OutlierKind, Terms, Transform};

/// A day on which a shop is closed counts as this share of its level, since 0 has no logarithm.
pub(super) const LEAST_RATIO: f64 = 0.01;
/// A level is the mean of the last season, or of at least so many values.
const FEWEST_FOR_A_LEVEL: usize = 8;
/// Resemblance is judged on so many of the table's last steps: two years of days.
const STEPS_COMPARED: usize = 730;

/// The steps that a table's series have in common.
#[derive(Clone, Copy)]
pub(crate) struct TableSteps<'a> {
    pub calendar: Option<&'a Calendar>,
    /// The season's length; 1 for none.
    pub period: f64,
    /// The numbers of the first step and of the last.
    pub first: i64,
    pub last: i64,
}

pub(crate) struct Sibling<'a> {
    pub series: Series<'a>,
    /// What to add to its own t to get the table's number of a step.
    pub offset: i64,
    /// Each key's name and text.
    pub keys: &'a [(String, String)],
    /// `None` if its model is known.
    pub plan: Option<&'a Plan>,
    /// Of the model that it has by itself.
    pub terms: &'a Terms,
}

/// A series' values from its launch to its last value, of which none is negative and a recent one is positive.
pub(super) struct Life<'a> {
    pub values: &'a [Option<f64>],
    /// The table's number of the first step.
    pub start: i64,
    pub level: f64,
}

impl TableSteps<'_> {
    /// 1 if there is no season, or its length is a fraction.
    pub(super) fn whole_period(self) -> usize {
        if self.period.fract() == 0.0 { self.period as usize } else { 1 }
    }

    /// The number of the last steps on which series are compared.
    pub(super) fn compared(self) -> usize {
        STEPS_COMPARED.min((self.last + 1 - self.first) as usize)
    }

    /// The mean number of steps in a year, and 0 without dates.
    pub(super) fn in_a_year(self) -> f64 {
        let span = |calendar: &Calendar| Some(calendar.clock(self.last + 1)? - calendar.clock(self.first)?);
        let days = self.calendar.and_then(span).map_or(f64::INFINITY, |span| span as f64 / DAY as f64);
        (self.last + 1 - self.first) as f64 * 365.25 / days
    }

    /// From so many values on, a series shows its own season and trend well enough to lend them.
    pub fn fewest_to_lend(self) -> usize {
        let seasons = if self.whole_period() > 1 { 2.0 } else { 1.5 };
        FEWEST_FOR_A_LEVEL.max((seasons * self.period) as usize)
    }
}

impl Sibling<'_> {
    /// `None` if ratios mean nothing for this series.
    pub(super) fn life(&self, steps: TableSteps) -> Option<Life<'_>> {
        let Series { values, start, .. } = self.series;
        let launch = self.terms.outliers.iter().rfind(|outlier| outlier.kind == OutlierKind::Break);
        let launch = launch.and_then(|launch| launch.index_in(values, start));
        let first = launch.or_else(|| values.iter().position(Option::is_some))?;
        let values = &values[first..=values.iter().rposition(Option::is_some)?];
        let latest = FEWEST_FOR_A_LEVEL.max(steps.period as usize);
        let level = mean(&values.iter().rev().flatten().take(latest).copied().collect::<Vec<_>>());
        let has_ratios = level.is_normal() && Series::new(values).is_never_negative();
        has_ratios.then_some(Life { values, start: start + self.offset + first as i64, level })
    }
}

impl Life<'_> {
    pub fn observed(&self) -> usize {
        self.values.iter().flatten().count()
    }

    pub fn is_positive(&self) -> bool {
        self.values.iter().flatten().all(|&value| value > 0.0)
    }

    /// The same with only its last so many `steps`.
    pub fn latest(&self, steps: usize) -> Self {
        let skipped = self.values.len().saturating_sub(steps);
        let first = (skipped..self.values.len()).find(|&index| self.values[index].is_some()).unwrap_or(skipped);
        Self { values: &self.values[first..], start: self.start + first as i64, level: self.level }
    }

    /// How much a `transform` of the values changes for a small change in their logarithm.
    pub fn slope_of(&self, transform: Transform) -> f64 {
        self.level.powf(transform.lambda().unwrap_or(1.0))
    }

    /// A `pattern` on the scale of a `transform` as log ratios to the level.
    pub fn as_log_ratios(&self, pattern: SeasonalPattern, transform: Transform) -> SeasonalPattern {
        let level = transform.apply(self.level, 0).unwrap_or_default();
        let log_ratio = |effect: f64| {
            let ratio = transform.invert(level + effect).unwrap_or(f64::INFINITY) / self.level;
            ratio.clamp(LEAST_RATIO, LEAST_RATIO.recip()).ln()
        };
        pattern.rescaled(self.slope_of(transform).recip(), log_ratio)
    }

    /// The other way round.
    pub fn on_scale_of(&self, log_ratios: SeasonalPattern, transform: Transform) -> SeasonalPattern {
        let transformed = |log_ratio: f64| transform.apply(self.level * log_ratio.exp(), 0).unwrap_or_default();
        log_ratios.rescaled(self.slope_of(transform), |log_ratio| transformed(log_ratio) - transformed(0.0))
    }
}
