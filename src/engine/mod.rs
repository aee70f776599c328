//! Whole jobs on typed values: forecast, fit, update, backtest, anomalies, simulate, identify, weights and analyze.
//! Those on a whole table are in `table`, and the methods that a Rust program calls are in `library`.
//!
//! Each job is a method of [`Engine`], in a file of its name. It checks its size against the limits, does the work,
//! and returns all that there is to say, warnings included.

mod analyze;
mod anomalies;
mod backtest;
mod baselines;
mod effects;
mod fit;
mod forecast;
mod history;
mod holidays;
mod identify;
pub(crate) mod json;
mod library;
mod limits;
mod live;
mod observed_sums;
mod omissions;
mod options;
mod period_totals;
mod plan;
mod provenance;
mod recent_values;
mod regressor_lookup;
mod report;
mod simulate;
mod specification;
mod state;
mod table;
mod update;
mod updater;
mod watch;
mod weights;

pub use anomalies::AnomalyKind;
pub(crate) use anomalies::{Anomaly, AnomalyReport, Sensitivity};
pub use backtest::Accuracy;
pub(crate) use backtest::{BacktestReport, Scored, Windows};
pub use effects::DescribedEffect;
pub use history::History;
pub(crate) use identify::{Identification, View};
pub use library::{Backtest, DescribedAnomaly, Orders, Prediction};
pub(crate) use limits::{Limits, ensure_within};
pub(crate) use live::{FEWEST_VALUES, Followed, ForecastInterval, LivePlan, LiveSeries};
pub(crate) use omissions::Purpose;
pub(crate) use options::{ForecastOptions, Include};
pub(crate) use period_totals::PeriodTotal;
pub(crate) use provenance::{LONGEST_EFFECT_NAME, Provenance, RowSpan, RowsOfSteps, WordColumn, word_of};
pub(crate) use recent_values::MOST_REVISABLE;
pub(crate) use report::{ForecastReport, OneStep};
pub(crate) use simulate::Draws;
pub(crate) use specification::{ModelWithJson, Specification};
pub(crate) use state::State;
#[cfg(any(fuzzing, test))]
pub(crate) use state::{Version, seal};
pub(crate) use table::{
    Answer, Batch, BatchLimits, End, Finished, Groupings, Label, Member, Progress, TableBacktest, TableOptions,
    TotalOptions,
};
pub use table::{Table, TableEntry};
pub(crate) use updater::Treatment;

use crate::budget::Budget;

/// Runs jobs within some limits and a budget.
#[derive(Clone, Copy)]
pub(crate) struct Engine<'a> {
    pub limits: &'a Limits,
    pub budget: &'a Budget,
}

/// About how many operations it takes to write a number of a result.
const WORK_PER_NUMBER: usize = 100;

impl Engine<'_> {
    /// Refuses at once if the budget does not cover a result of so many numbers.
    fn expect_numbers(self, numbers: usize) -> crate::error::Result<()> {
        self.budget.expect(WORK_PER_NUMBER.saturating_mul(numbers))
    }
}
