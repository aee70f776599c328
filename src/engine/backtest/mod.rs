//! Forecasts from earlier origins, beside what then happened.

mod accuracy;
mod seasonal_naive;
mod windows;

pub(crate) use accuracy::{Accuracy, Scored};
pub(crate) use windows::{BacktestReport, Windows};
