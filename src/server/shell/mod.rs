//! `arimad forecast FILE` and `arimad backtest FILE`, which need no server.

mod flags;
mod printout;
mod progress;
mod run;
mod scorecard;

pub(super) use run::run;

pub(super) type ForecastCommand = flags::FileCommand<false>;
pub(super) type BacktestCommand = flags::FileCommand<true>;
