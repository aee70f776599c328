//! What a valid model is, and what follows from it alone.
//!
//! ```text
//! z_t = g(y_t)        z_t = m_t + u_t
//! φ(B) Φ(Bˢ) (1−B)ᵈ (1−Bˢ)ᴰ u_t = constant + θ(B) Θ(Bˢ) a_t
//! ```

mod aberth;
mod arima;
pub(crate) mod autocovariances;
mod calendar_terms;
mod censored_power;
mod date_effect;
mod double_double;
mod driver;
mod effect;
mod equation;
mod extrapolation;
mod harmonic;
pub(crate) mod levinson;
mod mean;
pub(crate) mod moments;
mod outlier;
pub(crate) mod polynomial;
pub(crate) mod real;
mod restart;
pub(crate) mod roots;
mod rounding;
mod season;
mod step_times;
mod support;
mod terms;
mod transfer;
mod transform;
mod validation;
mod week_profile;
mod weights;

pub use arima::Model;
pub(crate) use calendar_terms::{CalendarEffects, CalendarTerms, ZeroTimes};
pub(crate) use date_effect::{Cycle, DateEffect, FURTHEST_DAYS, Occasion};
pub(crate) use driver::{Curve, Driver, EarlierSlope, SeasonSlopes};
pub(crate) use effect::{Column, Effect};
pub(crate) use extrapolation::ExtrapolationLimit;
pub use harmonic::Harmonic;
pub(crate) use harmonic::is_harmonic_of;
pub(crate) use mean::{Group, MeanFunction};
pub(crate) use outlier::{Outlier, OutlierKind, USUAL_FADING_RATE, faded, summed_effects};
pub(crate) use restart::Restart;
pub(crate) use rounding::{rounded, rounded_period, rounded_to_show, to_significant_digits};
pub(crate) use season::season_at;
pub(crate) use step_times::StepTimes;
pub(crate) use support::{Intermittent, Support};
pub(crate) use terms::SlopeChange;
pub use terms::Terms;
pub(crate) use transfer::{Transfer, TransferMemory};
pub use transform::{Point, Transform};
pub(crate) use week_profile::WeekProfile;
