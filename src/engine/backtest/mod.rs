//! Forecasts from earlier origins, beside what then happened.

mod accuracy;
mod origins;
mod scores;
mod seasonal_naive;
mod windows;

pub use accuracy::Accuracy;
pub(crate) use accuracy::Scored;
pub(crate) use origins::Windows;
pub(crate) use scores::BacktestReport;
pub(super) use scores::Scores;
