//! One file for each kind of effect. `procedure.rs` says which of them a series gets.

mod all_dates;
mod blocks;
mod cycles;
mod dates;
mod day_grid;
mod harmonics;
mod holiday_shape;
mod holidays;
mod lags;
mod outliers;
mod regressors;
mod restarts;
mod runs;
mod slope_changes;

pub(super) use all_dates::DateProposers;
pub(super) use cycles::Cycles;
pub(super) use harmonics::{Harmonics, OCTAVES};
pub(super) use outliers::Outliers;
pub(super) use regressors::RegressorProposer;
pub(super) use restarts::Restarts;
pub(super) use runs::longest_run;
pub(super) use slope_changes::SlopeChanges;
