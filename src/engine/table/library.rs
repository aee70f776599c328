//! The jobs on a whole table, as a Rust program calls them.

use super::batch::{Batch, BatchLimits};
use super::hierarchy::Groupings;
use super::member::{Answer, Label, Member};
use super::together::TableOptions;
use super::total_forecast::TotalOptions;
use crate::budget::Budget;
use crate::engine::Engine;
use crate::engine::backtest::{BacktestReport, Windows};
use crate::engine::history::History;
use crate::engine::library::{Backtest, Prediction, options_for};
use crate::engine::limits::Limits;
use crate::engine::report::ForecastReport;
use crate::error::{Error, Result};
use crate::estimate::Plan;
use crate::text::sentence;

/// Series that belong together, such as sales by region and product.
///
/// ```
/// use arimad::{Budget, History, Point, Table};
///
/// let table = Table::default()
///     .with_series(&[("region", "North"), ("product", "tea")], History::new([10.0, 12.0, 14.0, 16.0, 18.0, 20.0]))
///     .with_series(&[("region", "North"), ("product", "ice")], History::new([5.0; 6]))
///     .with_series(&[("region", "South"), ("product", "tea")], History::new([7.0; 6]))
///     .with_totals(&["region"]);
/// let entries = table.forecast(1, &Budget::default())?;
/// let ids: Vec<&str> = entries.iter().map(|entry| entry.id()).collect();
/// assert_eq!(ids, ["North / tea", "North / ice", "South / tea", "North", "South", "Total"]);
/// let total = entries[5].prediction().unwrap().forecast().leads()[0];
/// assert!((total.value(Point::Mean).unwrap() - 34.0).abs() < 1e-9);
/// # Ok::<(), arimad::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Table {
    labels: Vec<Label>,
    histories: Vec<History>,
    groupings: Option<Vec<Vec<String>>>,
    shares: bool,
}

/// The forecast of one series or one total of a [`Table`].
#[derive(Clone, Debug)]
pub struct TableEntry {
    label: Label,
    prediction: Result<Prediction>,
}

impl Table {
    /// Adds a series. Its `keys` are pairs of a name and a text, such as `("region", "North")`.
    #[must_use]
    pub fn with_series(mut self, keys: &[(&str, &str)], history: History) -> Self {
        self.labels.push(Label::of_keys(keys.iter().map(|&(name, text)| (name.to_owned(), text.to_owned())).collect()));
        self.histories.push(history);
        self
    }

    /// Adds a total for each combination of the texts of these `keys`, and the grand total. All forecasts are then for
    /// the same dates, and the mean of every total is the sum of the means of its parts.
    #[must_use]
    pub fn with_totals(mut self, keys: &[&str]) -> Self {
        self.groupings.get_or_insert_default().push(keys.iter().map(|&name| name.to_owned()).collect());
        self
    }

    /// Lets young, short and noisy series borrow their seasons and holidays from the series that they resemble.
    #[must_use]
    pub fn with_sharing(self) -> Self {
        Self { shares: true, ..self }
    }

    /// Forecasts the next `horizon` values of each series, and then of each total. A series that fails has its own error.
    ///
    /// # Errors
    /// `horizon` is 0, a total names a key that no series has, or the budget ends while the totals are made to add up.
    pub fn forecast(&self, horizon: usize, budget: &Budget) -> Result<Vec<TableEntry>> {
        let engine = Engine { limits: &Limits::NONE, budget };
        let read =
            |index: usize, engine: Engine| Ok((Member::searched(self.histories[index].clone(), horizon, engine)?, ()));
        let keep = |label: &Label, answer: std::result::Result<Answer<ForecastReport, ()>, Error>| TableEntry {
            label: label.clone(),
            prediction: answer.and_then(|answer| Ok(Prediction::new(answer.report?, &answer.member.history))),
        };
        let batch = Batch { labels: &self.labels, engine, limits: BatchLimits::NONE, progress: None };
        let mut entries = Vec::new();
        for finished in batch.forecast(&self.options(horizon, engine)?, read, keep)? {
            let mut entry = finished.kept;
            if let (Ok(prediction), Some(warning)) = (&mut entry.prediction, finished.warning) {
                prediction.warnings.push(warning.to_string());
            }
            entries.push(entry);
        }
        Ok(entries)
    }

    /// Scores the forecasts of all series together, as [`History::backtest`] does for one. With totals or sharing, each
    /// window forecasts the whole table. The totals themselves are not scored, and a series that fails is a warning.
    ///
    /// # Errors
    /// As for [`Self::forecast`].
    pub fn backtest(&self, horizon: usize, windows: usize, budget: &Budget) -> Result<Backtest> {
        let engine = Engine { limits: &Limits::NONE, budget };
        let windows = Windows { count: Some(windows), ..Windows::default() };
        let read = |index: usize, engine: Engine| {
            let member = Member::searched(self.histories[index].clone(), horizon, engine)?;
            Ok((Member { windows: windows.clone(), ..member }, ()))
        };
        let warnings_of = |label: &Label, answer: std::result::Result<Answer<BacktestReport, ()>, Error>| {
            let messages = match answer.and_then(|answer| answer.report) {
                Ok(report) => report.warnings.iter().map(ToString::to_string).collect(),
                Err(error) => vec![format!("It was left out. {}", sentence(&error))],
            };
            messages.iter().map(|message| format!("{}: {message}", label.id)).collect::<Vec<String>>()
        };
        let batch = Batch { labels: &self.labels, engine, limits: BatchLimits::NONE, progress: None };
        let table = batch.backtest(&self.options(horizon, engine)?, &windows, read, warnings_of)?;
        let warnings = table.results.into_iter().flat_map(|finished| finished.kept).collect();
        Ok(Backtest { accuracy: table.accuracy, baseline: table.baseline, warnings })
    }

    fn options(&self, horizon: usize, engine: Engine) -> Result<TableOptions> {
        let options = options_for(horizon, engine)?;
        let totals = self.groupings.clone().map(|lists| TotalOptions {
            groupings: Groupings::Named(lists),
            plan: Plan::default(),
            intervals: None,
            options,
        });
        Ok(TableOptions { totals, shares: self.shares })
    }
}

impl Member {
    /// A program's own `history`, whose model is left to the search.
    pub(super) fn searched(history: History, horizon: usize, engine: Engine) -> Result<Self> {
        let specification = history.specification_for(Plan::default(), engine)?;
        Ok(Self { history, specification, options: options_for(horizon, engine)?, windows: Windows::default() })
    }
}

impl TableEntry {
    /// The texts of its keys, such as `North / tea`. The grand total's is `Total`.
    pub fn id(&self) -> &str {
        &self.label.id
    }

    /// The names and texts of its keys. A total has those that it keeps.
    pub fn keys(&self) -> &[(String, String)] {
        &self.label.keys
    }

    /// Its forecast.
    ///
    /// # Errors
    /// The series could not be forecast, for one of the reasons of [`History::forecast`].
    pub fn prediction(&self) -> std::result::Result<&Prediction, &Error> {
        self.prediction.as_ref()
    }
}
