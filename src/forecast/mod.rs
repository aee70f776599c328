//! Filters a history through a model, and gives forecast distributions, updates and simulations.
//!
//! Everything here is a polynomial over φ*(B), the model's whole left side. The filter's state X(B) gives the
//! forecasts of u as the power series X(B)/φ*(B), and each source of error is a numerator in the same way.
//! `docs/reference/model.md` derives the recursions.

mod components;
mod damping;
mod distribution;
mod ensemble;
mod ensemble_filter;
mod error_distribution;
mod error_part;
mod events;
mod eventual;
mod eventual_expression;
mod forecaster;
mod inputs;
mod joint;
pub(crate) mod kalman;
mod marginal;
mod mean_path;
mod memory;
mod monitor;
mod new_outliers;
mod outlier_effects;
mod partial_fractions;
mod pooling;
mod psi_update;
mod reconciliation;
mod seasonal_spread;
mod series;
mod simulate;
mod start;
mod step;
mod summary;
mod tails;
mod threshold;
mod totals;
mod zero_leads;

pub(crate) use components::Component;
pub use distribution::Distribution;
pub(crate) use distribution::Level;
pub(crate) use ensemble::{Calibration, Ensemble, Intervals, Member, Perturbed};
pub(crate) use events::{AlternativeExplanation, Events, RandomEvents};
pub(crate) use eventual::Eventual;
pub use forecaster::Forecaster;
pub use joint::Forecast;
pub(crate) use kalman::FilterSnapshot;
pub(crate) use memory::{InputMemory, OutlierMemory, RegressorMemory};
pub(crate) use monitor::Monitor;
pub(crate) use psi_update::update_previous;
pub(crate) use reconciliation::{BaseForecast, TotalForecast, reconcile};
pub(crate) use seasonal_spread::{Season, SeasonalSpread};
pub use series::{Regressors, Series};
pub use start::Start;
pub(crate) use step::Step;
pub(crate) use summary::{Band, Summariser, Summary, Wanted};
pub(crate) use tails::{Tails, VarianceEstimate};
pub(crate) use threshold::{Crossing, Direction};
