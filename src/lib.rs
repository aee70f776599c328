//! Exact seasonal ARIMA forecasts, as a library and as an HTTP service.
//!
//! The forecasting core needs no server. A [`Model`] and a [`Series`] make a [`Forecaster`], which gives
//! [`Forecast`]s and takes new values.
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

mod budget;
mod error;
mod text;
mod warning;

// Each of these uses only those above it.
mod calendar;

mod model;

mod forecast;

mod estimate;

mod input;

mod api;

mod server;

#[cfg(fuzzing)]
pub use api::fuzzing;
pub use budget::Budget;
pub use error::{Error, Fault};
pub use forecast::{Distribution, Forecast, Forecaster, Regressors, Series, Start};
pub use model::{Harmonic, Model, Point, Terms, Transform};
pub use server::run;
