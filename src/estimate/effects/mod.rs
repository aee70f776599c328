//! Finds what moves the mean: outliers, changes of slope, dates, seasonal shapes, cycles, and how regressors act.
//!
//! Each kind of effect has a proposer, which only offers candidates. One selector weighs them all against each other by
//! generalised least squares under a pilot ARIMA model, so no kind takes the evidence merely by coming first. This is
//! indicator saturation (Hendry, Johansen and Santos 2008) with the regressors of X-13ARIMA-SEATS.

mod by_day;
mod by_the_clock;
mod column;
mod last_surprise;
mod model_terms;
mod pilot;
mod precision;
mod procedure;
mod proposal;
mod proposers;
mod recurrence;
mod regression;
mod round;
mod scores;
mod selected_columns;
mod selector;
mod shifts;
mod stretch;
mod sweep;
mod warnings;

pub(crate) use last_surprise::chance_of_lasting;
pub(super) use model_terms::make_readable;
pub(super) use procedure::EffectSearch;
pub(super) use recurrence::events_to_come;
pub(super) use selected_columns::SelectedColumns;
pub(super) use warnings::describe;
pub(crate) use warnings::events;
