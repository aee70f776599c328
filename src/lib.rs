//! Exact seasonal ARIMA forecasts, as a library and as an HTTP service.
//!
//! A [`History`] forecasts itself, from a model that it chooses or from one that you know:
//!
//! ```
//! use arimad::{Budget, History, Point};
//!
//! let history = History::new([10.0, 12.0, 14.0, 16.0, 18.0, 20.0]).dated("2024-01-31", "P1M")?;
//! let prediction = history.forecast(2, &Budget::default())?;
//! assert_eq!(prediction.timestamp(1).unwrap(), "2024-07-31");
//! assert!((prediction.forecast().leads()[0].value(Point::Mean).unwrap() - 22.0).abs() < 1e-9);
//! # Ok::<(), arimad::Error>(())
//! ```
//!
//! Each of the other jobs is one call too, and has an example of its own.
//!
//! | job | call |
//! |---|---|
//! | estimate a model of given orders | [`History::forecast_with_orders`] |
//! | forecast from known coefficients | [`History::forecast_with`] |
//! | continue a forecast with new values | [`History::update`] |
//! | find out how good the forecasts would have been | [`History::backtest`] |
//! | find what was not normal | [`History::anomalies`] |
//! | forecast many series, with totals that add up | [`Table`] |
//!
//! For the Kalman filter of a known model by itself, make a [`Forecaster`] from a [`Model`] and a [`Series`]:
//!
//! ```
//! use arimad::{Budget, Forecaster, Model, Point, Regressors, Series, Start, Terms};
//!
//! let mut terms = Terms::default();
//! terms.ar = vec![0.6];
//! terms.mean = 9.0;
//! terms.sigma2 = 0.1;
//!
//! let (budget, no_regressors) = (Budget::default(), Regressors::default());
//! let history = [Some(9.6), None, Some(9.0), Some(8.9)];
//! let mut forecaster = Forecaster::new(Model::new(terms)?, &Series::new(&history), &Start::Exact, &budget)?;
//! let next = forecaster.forecast(2, &no_regressors, &budget)?.leads()[0];
//! assert!((next.value(Point::Mean).unwrap() - 8.94).abs() < 1e-12);
//!
//! forecaster.update(&[Some(8.8)], &no_regressors, &budget)?;
//! let next = forecaster.forecast(2, &no_regressors, &budget)?.leads()[0];
//! assert!((next.value(Point::Mean).unwrap() - 8.88).abs() < 1e-12);
//! # Ok::<(), arimad::Error>(())
//! ```
//!
//! The HTTP service is the default feature `server`. With `default-features = false` none of it is compiled.

#![cfg_attr(
    not(feature = "server"),
    allow(dead_code, unused_imports, reason = "some of the engine's jobs have no caller but the server")
)]

mod budget;
mod error;
mod text;
mod warning;

// Each of these uses only those above it: see docs/architecture.md.
mod calendar;

mod model;

mod forecast;

mod estimate;

mod engine;

#[cfg(feature = "server")]
mod input;

#[cfg(feature = "server")]
mod api;

#[cfg(feature = "server")]
mod server;

#[cfg(fuzzing)]
pub use api::fuzzing;
pub use budget::Budget;
pub use engine::{
    Accuracy, AnomalyKind, Backtest, DescribedAnomaly, DescribedEffect, History, Orders, Prediction, Table, TableEntry,
};
pub use error::{Error, Fault};
pub use estimate::Coefficient;
pub use forecast::{Distribution, Forecast, Forecaster, Regressors, Series, Start};
pub use model::{Harmonic, Model, Point, Terms, Transform};
#[cfg(feature = "server")]
pub use server::run;
