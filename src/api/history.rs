//! A series that has been read from a request.

use std::collections::HashSet;

use serde::Serialize;
use utoipa::ToSchema;

use super::{Code, Problem, Result};
use crate::calendar::Calendar;
use crate::forecast::{Regressors, Series};
use crate::input::{Regular, anchored};
use crate::model::Model;
use crate::warning::Warning;

/// Consecutive values, with regressors that may run on past them.
pub(super) struct History {
    pub values: Vec<Option<f64>>,
    pub start: i64,
    pub calendar: Option<Calendar>,
    pub input: Option<InputReport>,
    /// About the reading.
    pub warnings: Vec<Warning>,
    regressors: Vec<(String, Vec<Option<f64>>)>,
    /// In a table: the steps after the last value.
    future_rows: Option<usize>,
}

/// What was read from a table, or from timestamps.
#[derive(Clone, Serialize, ToSchema)]
#[schema(as = Input)]
pub(super) struct InputReport {
    /// The column of times, by its name or else its number; null if there is none.
    #[schema(required)]
    time_column: Option<String>,
    /// The column of values, likewise.
    #[schema(required)]
    pub value_column: Option<String>,
    /// The steps that have a value.
    observations: usize,
    /// The steps before the last value that have none, skipped ones included.
    missing: usize,
    /// The frequency; null without timestamps.
    #[schema(required)]
    frequency: Option<String>,
}

impl InputReport {
    pub fn new(history: &History, time_column: Option<String>, value_column: Option<String>) -> Self {
        let observations = history.values.iter().flatten().count();
        let frequency = history.calendar.as_ref().map(|calendar| calendar.frequency.to_string());
        Self { time_column, value_column, observations, missing: history.values.len() - observations, frequency }
    }
}

impl History {
    pub fn new(Regular { values, regressors, calendar, warnings }: Regular, start: i64) -> Self {
        Self { values, start, calendar, input: None, warnings, regressors, future_rows: None }
    }

    /// In a table, the rows after the last value are the future.
    pub fn split_off_future_rows(&mut self) {
        let past = self.values.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        self.future_rows = Some(self.values.len() - past);
        self.values.truncate(past);
    }

    /// Numbers the steps so that the timestamp `anchor` is t = 1.
    pub fn align(&mut self, anchor: &str) -> Result<()> {
        match self.calendar.take() {
            None => self.warnings.push(Warning::AnchorWithoutEffect),
            Some(calendar) => {
                let before = calendar.origin_t;
                let calendar = self.calendar.insert(anchored(&calendar, anchor)?);
                self.start += calendar.origin_t - before;
            }
        }
        Ok(())
    }

    /// The timestamp of step `t`, if there are any.
    pub fn label(&self, t: i64) -> Option<String> {
        self.calendar.as_ref()?.label(t)
    }

    pub fn regressors(&self) -> Regressors<'_> {
        self.regressors.iter().map(|(name, values)| (name.as_str(), values.as_slice())).collect()
    }

    pub fn series(&self) -> Series<'_> {
        Series::new(&self.values).starting_at(self.start).with_regressors(self.regressors())
    }

    /// How far the regressors or a table's rows run past the last value, if they do.
    pub fn future_steps(&self) -> Option<usize> {
        let of_regressors = self.regressors.first().map(|(_, column)| column.len().saturating_sub(self.values.len()));
        of_regressors.or(self.future_rows).filter(|&steps| steps > 0)
    }

    /// The season's length that the timestamps suggest.
    pub fn period(&self) -> Option<f64> {
        self.calendar.as_ref().map(|calendar| calendar.frequency.period())
    }

    /// `period` if that is a season, else the one that the timestamps suggest.
    pub fn season(&self, period: usize) -> usize {
        self.period().filter(|_| period < 2).map_or(period, |period| period.round() as usize)
    }

    /// A list of another length is probably misaligned, so it is not cut to fit. A table's rows cannot be.
    pub fn ensure_covers(&self, horizon: usize) -> Result<()> {
        let (past, needed, is_table) = (self.values.len(), self.values.len() + horizon, self.future_rows.is_some());
        if let Some((name, column)) =
            self.regressors.iter().find(|(_, column)| column.len() < needed || (column.len() > needed && !is_table))
        {
            let detail = format!(
                "The regressor has {} values, but {needed} are needed: {past} past and {horizon} future.",
                column.len()
            );
            let hint = if is_table {
                "Add a row for every lead, with its regressors and no value"
            } else {
                "Give one number for every value and for every lead"
            };
            return Err(Problem::invalid(
                format!("regressors.{name}"),
                detail,
                format!("{hint}, or change `horizon`."),
            ));
        }
        if self.calendar.is_some() && self.label(self.start + needed as i64 - 1).is_none() {
            return Err(Problem::new(
                Code::LimitExceeded,
                "The forecast would run past the year 9999.",
                "Lower `horizon`.",
            )
            .at("horizon"));
        }
        Ok(())
    }

    /// For a route that needs no future values, but takes a forecast's request.
    pub fn ensure_regressors_agree(&self) -> Result<()> {
        self.ensure_covers(self.future_steps().unwrap_or(0))
    }

    pub fn idle_regressors(&self, model: &Model) -> Vec<Warning> {
        let used: HashSet<&String> = model.terms().regressors.iter().map(|(name, _)| name).collect();
        let names = self.regressors.iter().map(|(name, _)| name);
        names.filter(|name| !used.contains(name)).map(|name| Warning::RegressorWithoutEffect(name.clone())).collect()
    }
}
