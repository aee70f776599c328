//! What a valid model is, and what follows from it alone.
//!
//! ```text
//! z_t = g(y_t)        z_t = m_t + u_t
//! φ(B) Φ(Bˢ) (1−B)ᵈ (1−Bˢ)ᴰ u_t = constant + θ(B) Θ(Bˢ) a_t
//! ```

mod aberth;
mod arima;
pub(crate) mod autocovariances;
mod censored_power;
mod double_double;
mod effect;
mod equation;
mod harmonic;
pub(crate) mod levinson;
mod mean;
pub(crate) mod moments;
mod outlier;
pub(crate) mod polynomial;
pub(crate) mod real;
pub(crate) mod roots;
mod rounding;
mod support;
mod terms;
mod transform;
mod weights;

pub use arima::Model;
pub(crate) use effect::{Column, Effect, season_at};
pub use harmonic::Harmonic;
pub(crate) use mean::{Group, MeanFunction};
pub(crate) use outlier::{FADING, Outlier, OutlierKind, faded, summed_effects};
pub(crate) use rounding::{rounded, rounded_period};
pub(crate) use support::Support;
pub use terms::Terms;
pub use transform::{Point, Transform};
