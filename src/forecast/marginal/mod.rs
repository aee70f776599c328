//! The kinds of distribution that one value or one total can have. `kinds.rs` alone tells them apart.

mod geometric_poisson;
mod kinds;
mod mixture;
mod mostly_zeros;

pub(super) use geometric_poisson::GeometricPoisson;
pub(super) use kinds::{Marginal, Moments};
