//! The jobs as a Rust program calls them: methods of [`History`](super::History), and the results that they return.
//! Those on a whole table are in `table/library.rs`.

mod anomalies;
mod backtest;
mod forecast;
mod orders;
mod prediction;

pub use anomalies::DescribedAnomaly;
pub use backtest::Backtest;
pub(super) use forecast::options_for;
pub use orders::Orders;
pub use prediction::Prediction;
