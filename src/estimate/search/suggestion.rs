//! What a search's own tests say about a series, for someone who would choose the orders.

use super::families::Families;
use super::preliminaries::Preliminaries;
use super::seasons::Seasons;
use crate::budget::Budget;
use crate::error::Result;
use crate::estimate::plan::Plan;
use crate::estimate::sample::{LONGEST_SAMPLE, Sample};
use crate::estimate::time_limit::TimeLimit;
use crate::forecast::Series;
use crate::model::Transform;

pub(crate) struct Suggestion {
    pub period: f64,
    pub transform: Transform,
    pub d: usize,
    pub seasonal_d: usize,
    /// The share of the detrended variance that the season explains, where a seasonal difference was considered.
    pub seasonal_strength: Option<f64>,
    /// The KPSS statistic after 0, 1, … d differences; `None` for a constant. A series without noise has none.
    pub kpss: Vec<Option<f64>>,
}

impl Suggestion {
    /// For a series of at least two values. A `period` that is not given is detected.
    pub fn of(series: &Series, period: Option<f64>, budget: &Budget) -> Result<Self> {
        // The orders are for someone who fits no calendar effects, and so they must take up the whole season.
        let plan = Plan { period, calendar: Some(false), ..Plan::default() };
        let plain = Sample::new(series, Transform::None, LONGEST_SAMPLE)?;
        let time_limit = TimeLimit::new(budget, None);
        let (sample, period) = match Preliminaries::settle(series, plain, &plan, &time_limit)? {
            Preliminaries::Noisy { sample, period } => (sample.filled(period.whole), period),
            Preliminaries::Perfect(perfect) => {
                let orders = perfect.principal.fit.orders();
                return Ok(Self {
                    period: plan.period.unwrap_or(orders.period as f64),
                    transform: perfect.sample.transform,
                    d: orders.d,
                    seasonal_d: orders.seasonal_d,
                    seasonal_strength: None,
                    kpss: Vec::new(),
                });
            }
        };
        let seasons = Seasons::new(&sample, period, &plan, &time_limit)?;
        let families = Families { sample: &sample, plan: &plan, period, seasons: &seasons };
        let differencing = families.tested_differencing();
        Ok(Self {
            period: period.exact,
            transform: sample.transform,
            d: differencing.d,
            seasonal_d: families.seasonal_differences(),
            seasonal_strength: seasons.strength,
            kpss: differencing.statistics,
        })
    }
}
