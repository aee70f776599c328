//! History in, model out: likelihood, optimiser, search and calibration. `docs/estimation.md` is the manual.

mod arma;
mod calendar;
mod calibration;
mod candidate;
mod correlogram;
mod criteria;
mod decomposition;
mod descriptive;
mod design;
mod diagnostics;
mod estimator;
mod extended_acf;
mod fit;
mod fixed_orders;
mod identification;
mod interpolation;
mod likelihood;
mod ljung_box;
mod moments;
mod multistart;
mod optimiser;
mod orders;
mod outliers;
mod period;
mod period_detection;
mod periodogram;
mod plan;
mod preparation;
mod report;
mod residuals;
mod sample;
mod search;
mod selection;
mod support_choice;
mod time_limit;
mod transform_choice;
mod uncertainty;

pub(crate) use candidate::{Candidate, Verdict};
pub(crate) use estimator::{Estimate, estimate};
pub(crate) use extended_acf::ExtendedAcf;
pub(crate) use identification::WorkingSeries;
pub(crate) use orders::Orders;
pub(crate) use plan::{Bounds, Criterion, HarmonicSeries, Holidays, Method, Plan};
pub(crate) use report::{Report, Status};
pub(crate) use sample::LONGEST_SAMPLE;
pub(crate) use search::{KPSS_CRITICAL, Suggestion};

pub(crate) fn tune(name: &str, default: f64) -> f64 {
    static ALL: std::sync::OnceLock<Vec<(String, f64)>> = std::sync::OnceLock::new();
    let all = ALL.get_or_init(|| {
        std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("T_")?.to_owned(), v.parse().ok()?))).collect()
    });
    all.iter().find(|(known, _)| known == name).map_or(default, |found| found.1)
}
