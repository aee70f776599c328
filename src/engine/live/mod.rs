//! Series that keep growing, as a dashboard's do. A model is fitted to the values up to a fixed cutoff, which are
//! called settled, and the recent values after it are only filtered.

mod cadence;
mod series;
mod track;

pub(crate) use series::{FEWEST_VALUES, Followed, LivePlan, LiveSeries};
pub(crate) use track::ForecastInterval;
