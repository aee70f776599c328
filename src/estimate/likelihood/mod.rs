//! The likelihood as a function of the ARMA coefficients alone.
//!
//! σ² and the coefficients of the mean function are concentrated out by generalised least squares.

mod concentrated;
mod gram;
mod innovations;
mod kernel;
mod lanes;

pub(super) use concentrated::Likelihood;
pub(super) use gram::Gram;
pub(super) use innovations::Levels;
