//! A series with its dates and regressors: what every job starts from.

use std::collections::HashSet;
use std::ops::Range;

use super::holidays::holiday_years_warning;
use super::provenance::Provenance;
use crate::calendar::{Calendar, CalendarPeriod, Frequency};
use crate::error::{Error, FaultKind, Result};
use crate::forecast::{Regressors, Series};
use crate::model::{Model, Outlier, OutlierKind, Support, Terms};
use crate::text::quoted;
use crate::warning::{Warning, When};

/// The values of one series at regular steps, oldest first, with their dates and regressors if it has any.
///
/// The first value is at t = 1.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct History {
    pub(crate) values: Vec<Option<f64>>,
    /// The t of the first value.
    pub(crate) start: i64,
    pub(crate) calendar: Option<Calendar>,
    /// The regressors by name. Each may continue past the values, into the future.
    pub(crate) regressors: Vec<(String, Vec<Option<f64>>)>,
    /// The warnings about how the values were read.
    pub(crate) warnings: Vec<Warning>,
    /// The number of rows after the last value, if the history came from a table.
    pub(crate) future_rows: Option<usize>,
    pub(crate) provenance: Provenance,
}

impl History {
    /// Takes numbers, or `Option`s in which `None` is a missing value.
    pub fn new(values: impl IntoIterator<Item = impl Into<Option<f64>>>) -> Self {
        Self {
            values: values.into_iter().map(Into::into).collect(),
            start: 1,
            calendar: None,
            regressors: Vec::new(),
            warnings: Vec::new(),
            future_rows: None,
            provenance: Provenance::default(),
        }
    }

    /// Gives the values their times. Forecasts then have timestamps, and the season's length follows from `frequency`.
    ///
    /// `first` is the first value's time: `2024-01-31`, `2024-01-31T08:00`, `2024-01-31T08:00+01:00` or
    /// `2024-01-31T08:00[Europe/Berlin]`. Months that begin on a month's last day stay on the last.
    /// `frequency` is an ISO 8601 duration, such as `PT1H`, `P1D`, `P1W`, `P1M`, `P3M` or `P1Y`; or `weekdays`.
    ///
    /// # Errors
    /// One of the two cannot be read, or `first` is no step of that frequency, as a Sunday is none of `weekdays`.
    pub fn dated(self, first: &str, frequency: &str) -> Result<Self> {
        let calendar = Calendar::beginning(first, Frequency::parse(frequency)?)?;
        Ok(Self { calendar: Some(calendar), ..self })
    }

    /// Adds an explanatory series, or replaces the one of this name. It needs a number for every value. Where it has
    /// none for the leads, [`Self::forecast`] forecasts it too.
    #[must_use]
    pub fn with_regressor(mut self, name: &str, values: impl IntoIterator<Item = impl Into<Option<f64>>>) -> Self {
        self.regressors.retain(|(known, _)| known != name);
        self.regressors.push((name.to_owned(), values.into_iter().map(Into::into).collect()));
        self
    }

    /// Removes a table's steps after its last value from the values, and counts them as future rows.
    pub(crate) fn split_off_future_rows(&mut self) {
        let past = self.values.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        self.future_rows = Some(self.values.len() - past);
        self.values.truncate(past);
    }

    /// Numbers the steps as `renumbered` does, which has the same times as this history's calendar.
    pub(crate) fn renumber(&mut self, renumbered: Calendar) {
        if let Some(calendar) = &mut self.calendar {
            self.start += renumbered.origin_t - calendar.origin_t;
            *calendar = renumbered;
        }
    }

    /// An empty history with this one's calendar and columns of words, to be filled with other values.
    pub(super) fn without_values(&self) -> Self {
        let provenance = Provenance { word_columns: self.provenance.word_columns.clone(), ..Provenance::default() };
        Self { start: self.start, calendar: self.calendar.clone(), provenance, ..Self::new([0.0; 0]) }
    }

    /// The part of the history at these indices, without the regressors' future.
    pub(super) fn stretch(&self, places: Range<usize>) -> Self {
        let mut stretch = Self { start: self.start + places.start as i64, ..self.without_values() };
        for (name, column) in &self.regressors {
            stretch.regressors.push((name.clone(), places.clone().map(|place| *column.get(place)?).collect()));
        }
        Self { values: self.values[places].to_vec(), ..stretch }
    }

    pub(super) fn last_value(&self) -> Option<f64> {
        Series::new(&self.values).last_value()
    }

    /// The timestamp of step `t`, if the history has timestamps.
    pub(crate) fn label(&self, t: i64) -> Option<String> {
        self.calendar.as_ref()?.label(t)
    }

    pub(crate) fn when(&self, t: i64) -> When {
        When { t, timestamp: self.label(t) }
    }

    /// The timestamp of the step that a job's `error` is about, if it is about one.
    pub(crate) fn timestamp_of(&self, error: &Error) -> Option<String> {
        match *error {
            Error::MissingValue { index } | Error::OutsideTransformDomain { index, .. } => {
                self.label(self.start + index as i64)
            }
            _ => None,
        }
    }

    pub(super) fn regressors(&self) -> Regressors<'_> {
        self.regressors.iter().map(|(name, values)| (name.as_str(), values.as_slice())).collect()
    }

    pub(super) fn series(&self) -> Series<'_> {
        Series {
            values: &self.values,
            start: self.start,
            regressors: self.regressors(),
            calendar: self.calendar.as_ref(),
        }
    }

    /// How far the regressors or a table's rows run past the last value, if they do.
    pub(super) fn future_steps(&self) -> Option<usize> {
        let steps = match self.regressors.iter().map(|(_, column)| column.len()).max() {
            Some(longest) => longest.saturating_sub(self.values.len()),
            None => self.future_rows?,
        };
        (steps > 0).then_some(steps)
    }

    /// The season's length that the timestamps suggest.
    pub(super) fn period(&self) -> Option<f64> {
        self.calendar.as_ref().map(Calendar::period)
    }

    /// `period` if it is at least 2, and otherwise the season's length that the timestamps suggest.
    pub(super) fn season(&self, period: usize) -> usize {
        match self.period() {
            Some(suggested) if period < 2 => suggested.round() as usize,
            _ => period,
        }
    }

    /// Refuses regressors, or a calendar, that do not reach `horizon` steps past the last value. A regressor may end
    /// earlier if `needs_no_future_values` is true for it.
    pub(super) fn ensure_covers(&self, horizon: usize, needs_no_future_values: impl Fn(&str) -> bool) -> Result<()> {
        let past = self.values.len();
        let needed = past + horizon;
        let is_table = self.future_rows.is_some();
        for (name, column) in &self.regressors {
            // A list that is too long is probably misaligned, so it is refused. A table's rows cannot be misaligned, so
            // extra ones are allowed.
            if (column.len() < needed && !needs_no_future_values(name)) || (column.len() > needed && !is_table) {
                let given = column.len();
                let column = self.provenance.column_of(name);
                let detail = format!(
                    "The regressor {} needs {needed} values ({past} past and {horizon} future), but has {given}.",
                    quoted(column)
                );
                let hint = if is_table {
                    "Add a row for every future step, with its regressors and no value, or change `horizon`."
                } else {
                    "Give one number for every past and every future step, or change `horizon`."
                };
                return Err(FaultKind::Invalid.at(format!("regressors.{column}"), detail, hint));
            }
        }
        if self.calendar.is_some() && self.label(self.start + needed as i64 - 1).is_none() {
            let detail = "The forecast would run past the year 9999.";
            return Err(FaultKind::OverLimit.at("horizon", detail, "Lower `horizon`."));
        }
        Ok(())
    }

    /// Its calendar, if its steps can be added up over these `periods`.
    pub(super) fn calendar_for(&self, periods: &[CalendarPeriod]) -> Result<&Calendar> {
        let Some(calendar) = &self.calendar else {
            return Err(Error::missing("timestamps", "`period_totals` needs dates: give one for each value."));
        };
        if let Some(index) = periods.iter().position(|period| period.is_shorter_than(calendar.frequency)) {
            let detail = format!("{} is shorter than the series' steps of {}.", periods[index], calendar.frequency);
            let hint = "Ask for a longer period, such as P1Y.";
            return Err(FaultKind::Invalid.at(format!("period_totals[{index}]"), detail, hint));
        }
        Ok(calendar)
    }

    /// Checks that the regressors all end at the same step. It is for jobs that accept future values, but need none.
    pub(super) fn ensure_regressors_agree(&self, needs_no_future_values: impl Fn(&str) -> bool) -> Result<()> {
        self.ensure_covers(self.future_steps().unwrap_or(0), needs_no_future_values)
    }

    /// The regressors that have no value at the last lead of this `horizon`.
    pub(super) fn regressors_short_of(&self, horizon: usize) -> impl Iterator<Item = &str> {
        let last = (self.values.len() + horizon).saturating_sub(1);
        self.regressors()
            .0
            .into_iter()
            .filter(move |(_, values)| !matches!(values.get(last), Some(Some(_))))
            .map(|(name, _)| name)
    }

    /// Warns of the first value that breaks each of a model's assumptions: a bound, whole numbers, or the domain of a
    /// lenient transform.
    fn contradictions_of(&self, terms: &Terms) -> Vec<Warning> {
        let mut warnings = Vec::new();
        let mut support = terms.support;
        let mut checks_transform = terms.has_lenient_transform;
        for (t, value) in (self.start..).zip(&self.values) {
            if support == Support::ANY && !checks_transform {
                break;
            }
            let Some(value) = *value else { continue };
            let wider = support.admitting(value);
            for (bound, new_bound) in [(support.low, wider.low), (support.high, wider.high)] {
                if bound != new_bound {
                    warnings.push(Warning::OutsideBounds { when: self.when(t), value, bound });
                }
            }
            if support.is_whole && !wider.is_whole {
                warnings.push(Warning::NotWhole { when: self.when(t), value });
            }
            support = wider;
            if checks_transform && value <= 0.0 && terms.transform.apply(value, 0).is_err() {
                let taken_as = if terms.transform.apply(0.0, 0).is_ok() { "0" } else { "missing" };
                warnings.push(Warning::OutsideTransform { when: self.when(t), value, taken_as });
                checks_transform = false;
            }
        }
        warnings
    }

    /// Warns of the first value that is not 0 at a time when the model expects 0.
    fn at_a_zero_time(&self, terms: &Terms) -> Option<Warning> {
        let calendar = terms.calendar.as_ref()?;
        let (zero, steps) = (calendar.zero_times.as_ref()?, calendar.steps.as_ref()?);
        for (t, value) in (self.start..).zip(&self.values) {
            if let Some(value) = value.filter(|&value| value != 0.0)
                && zero.times.contains(steps.clock(t)?)
            {
                return Some(Warning::NotZero { when: self.when(t), value });
            }
        }
        None
    }

    /// A warning if the history, or `horizon` steps after it, lie outside the years of the model's holidays.
    pub(super) fn unknown_holidays_warning(&self, terms: &Terms, horizon: usize) -> Option<Warning> {
        let calendar = terms.calendar.as_ref()?;
        let end = self.start + (self.values.len() + horizon) as i64;
        holiday_years_warning(calendar.effects.region, calendar.steps.as_ref(), self.start..end)
    }

    /// A warning for each partial step, which says whether it is left out, either by a search or by one of a given
    /// model's `outliers`.
    pub(super) fn partial_step_warnings(&self, outliers: &[Outlier]) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for &step in &self.provenance.partial_steps {
            let when = self.when(self.start + step as i64).to_string();
            let is_its_entry = |outlier: &Outlier| {
                outlier.kind == OutlierKind::Partial && outlier.index_in(&self.values, self.start) == Some(step)
            };
            let is_left_out = self.values.get(step) == Some(&None) || outliers.iter().any(is_its_entry);
            warnings.push(if is_left_out { Warning::PartialStepLeftOut(when) } else { Warning::PartialStep(when) });
        }
        warnings
    }

    /// Warnings about the reading, about a known `model`, and about regressors that it has no use for.
    pub(super) fn warnings_with(&self, model: &Model) -> Vec<Warning> {
        let mut warnings = self.warnings.clone();
        warnings.extend(self.partial_step_warnings(&model.terms().outliers));
        warnings.extend(model.warnings());
        warnings.extend(self.contradictions_of(model.terms()));
        warnings.extend(self.at_a_zero_time(model.terms()));
        let used: HashSet<&str> = model.terms().regressor_names().into_iter().collect();
        for (name, _) in &self.regressors {
            if !used.contains(name.as_str()) {
                warnings.push(Warning::RegressorWithoutEffect(name.clone()));
            }
        }
        warnings
    }
}
