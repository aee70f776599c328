//! The likelihood as a function of the ARMA coefficients alone.
//!
//! σ² and the coefficients of the mean function are concentrated out by generalised least squares.

mod approximate_filter;
mod concentrated;
mod gram;
mod innovations;
mod kernel;
mod lanes;
mod wide;

pub(super) use approximate_filter::LONG_SERIES;
pub(super) use concentrated::{Accuracy, Likelihood, Profile};
pub(super) use gram::Gram;
pub(super) use innovations::Levels;
