//! History in, model out: likelihood, optimiser, search and calibration.
//! `docs/estimation.md` and `docs/search.md` are the manual.

mod arma;
mod basis;
mod breaks;
mod calibration;
mod candidate;
mod chosen_models;
mod correlogram;
mod criteria;
mod decomposition;
mod descriptive;
mod design;
mod diagnostics;
mod effects;
mod estimator;
mod evidence;
mod extended_acf;
mod fit;
mod fixed_orders;
mod identification;
mod interpolation;
mod likelihood;
mod ljung_box;
#[cfg(test)]
mod made_up;
mod moments;
mod multistart;
mod optimiser;
mod orders;
mod period;
mod period_detection;
mod periodogram;
mod plan;
mod preparation;
mod profile;
mod regression_effects;
mod report;
mod residuals;
mod sample;
mod search;
mod spread_by_season;
mod support_choice;
mod time_limit;
mod transform_choice;
mod uncertainty;
mod zero_times;

pub(crate) use candidate::{Candidate, Verdict};
pub(crate) use estimator::{Estimate, estimate};
pub(crate) use extended_acf::ExtendedAcf;
pub(crate) use identification::WorkingSeries;
pub(crate) use orders::Orders;
pub(crate) use plan::{Bounds, Criterion, HarmonicSeries, Holidays, Method, Plan};
pub(crate) use report::{Report, Status};
pub(crate) use sample::LONGEST_SAMPLE;
pub(crate) use search::{KPSS_CRITICAL, Suggestion};
