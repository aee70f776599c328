//! The request fields that carry data, and the series that they make.

use std::collections::HashSet;

use serde::Deserialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::fields::list;
use super::wire::number::Whole;
use super::wire::object::Named;
use super::{Limits, Problem, Result};
use crate::forecast::{Regressors, Series};
use crate::model::Model;
use crate::warning::Warning;

#[derive(Deserialize, ToSchema)]
pub(super) struct HistoryFields<'a> {
    /// The values, oldest first: at most 1,000,000. `null` is a missing value.
    #[serde(borrow)]
    #[schema(value_type = Vec<Option<f64>>)]
    history: Option<&'a RawValue>,
}

#[derive(Deserialize, ToSchema)]
pub(super) struct SeriesFields<'a> {
    /// The t of the first value, which matters to drift, season effects and harmonics. Default: 1.
    #[schema(value_type = Option<i64>, minimum = -1e15, maximum = 1e15)]
    pub start: Option<Whole<i64>>,
    /// Explanatory series by name, each with one number for every value and every lead. Default: none.
    #[serde(borrow)]
    #[schema(value_type = Option<HashMap<String, Vec<Option<f64>>>>)]
    pub regressors: Option<Named<&'a RawValue>>,
}

/// Consecutive values, with regressors that may run on past them.
pub(super) struct History {
    pub values: Vec<Option<f64>>,
    pub start: i64,
    regressors: Vec<(String, Vec<Option<f64>>)>,
}

impl HistoryFields<'_> {
    pub fn read(self, series: SeriesFields, limits: &Limits) -> Result<History> {
        let text =
            self.history.ok_or_else(|| Problem::missing("history", "Add the values, oldest first: [3,5,4,6]."))?;
        series.read("history", Some(text), limits)
    }
}

impl SeriesFields<'_> {
    /// Reads the values in `text`, which is the request's `field`.
    pub fn read(self, field: &str, text: Option<&RawValue>, limits: &Limits) -> Result<History> {
        let values = text.map_or(Ok(Vec::new()), |text| list(field, text, limits.history))?;
        let read_column = |(name, text): (String, &RawValue)| {
            list(&format!("regressors.{name}"), text, values.len() + limits.horizon).map(|column| (name, column))
        };
        let regressors =
            self.regressors.into_iter().flat_map(|named| named.0).map(read_column).collect::<Result<_>>()?;
        Ok(History { values, start: self.start.map_or(1, |start| start.0), regressors })
    }
}

impl History {
    pub fn regressors(&self) -> Regressors<'_> {
        self.regressors.iter().map(|(name, values)| (name.as_str(), values.as_slice())).collect()
    }

    pub fn series(&self) -> Series<'_> {
        Series::new(&self.values).starting_at(self.start).with_regressors(self.regressors())
    }

    /// How far the regressors run past the last value, if they do.
    pub fn future_steps(&self) -> Option<usize> {
        let (_, column) = self.regressors.first()?;
        column.len().checked_sub(self.values.len()).filter(|&steps| steps > 0)
    }

    /// The season's length that the timestamps suggest.
    pub fn period(&self) -> Option<f64> {
        None
    }

    /// `period` if that is a season, else the one that the timestamps suggest.
    pub fn season(&self, period: usize) -> usize {
        self.period().filter(|_| period < 2).map_or(period, |period| period.round() as usize)
    }

    /// A regressor of another length is probably misaligned, so it is not cut to fit.
    pub fn ensure_regressors_cover(&self, horizon: usize) -> Result<()> {
        let (past, needed) = (self.values.len(), self.values.len() + horizon);
        match self.regressors.iter().find(|(_, column)| column.len() != needed) {
            None => Ok(()),
            Some((name, column)) => Err(Problem::invalid(
                format!("regressors.{name}"),
                format!(
                    "The regressor has {} values, but {needed} are needed: {past} past and {horizon} future.",
                    column.len()
                ),
                "Give one number for every value and for every lead, or change `horizon`.",
            )),
        }
    }

    /// For a route that needs no future values, but takes a forecast's request.
    pub fn ensure_regressors_cover_the_past(&self) -> Result<()> {
        self.ensure_regressors_cover(self.future_steps().unwrap_or(0))
    }

    pub fn idle_regressors(&self, model: &Model) -> Vec<Warning> {
        let used: HashSet<&String> = model.terms().regressors.iter().map(|(name, _)| name).collect();
        let names = self.regressors.iter().map(|(name, _)| name);
        names.filter(|name| !used.contains(name)).map(|name| Warning::RegressorWithoutEffect(name.clone())).collect()
    }
}
