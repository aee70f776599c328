//! The likelihood as a function of the ARMA coefficients alone.
//!
//! σ² and the coefficients of the mean function are concentrated out by generalised least squares.

mod concentrated;
mod gram;
mod innovations;
mod kernel;
mod lanes;
mod tail;
mod wide;

pub(super) use concentrated::{Accuracy, Likelihood, Profile};
pub(super) use gram::Gram;
pub(super) use innovations::Levels;
pub(super) use tail::LONG;
