//! The commands that take a file and need no server: `arimad forecast`, `arimad backtest` and `arimad anomalies`.

mod flags;
mod printout;
mod progress;
mod run;
mod scorecard;

pub(super) use flags::{Anomalies, Backtest, FileCommand, Forecast};
pub(super) use run::run;
