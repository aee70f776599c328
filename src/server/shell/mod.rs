//! `arimad forecast FILE`: a forecast with no server.

mod flags;
mod printout;
mod run;

pub(super) use flags::ForecastCommand;
pub(super) use run::forecast;
