//! What a caller has fixed about a model. Whatever is `None` is left to the defaults, or to the search.

use std::sync::Arc;
use std::time::Duration;

use super::borrowed::Borrowed;
use crate::calendar::{Calendar, NamedDays, Region};
use crate::forecast::Series;
use crate::model::{Column, Transform};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Criterion {
    #[default]
    Aicc,
    Aic,
    Bic,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Method {
    #[default]
    MaximumLikelihood,
    ConditionalLeastSquares,
    Moments,
}

/// The waves of lengths `period`, `period`/2, …, `period`/`count`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HarmonicSeries {
    pub period: f64,
    pub count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bounds {
    /// A floor of 0, if no value is negative.
    Auto,
    /// Either may be infinite.
    Given { low: f64, high: f64 },
}

/// b, s and r of a transfer function.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TransferOrders {
    pub delay: usize,
    pub lags: usize,
    pub decay: usize,
}

/// The dates that a caller has named.
#[derive(Clone, Debug, Default)]
pub(crate) struct Holidays {
    pub region: Option<&'static Region>,
    pub events: Vec<NamedDays>,
    /// Whether dates are to have no effects at all.
    pub are_ruled_out: bool,
}

impl Holidays {
    pub fn is_named(&self) -> bool {
        self.region.is_some() || !self.events.is_empty()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Plan {
    /// With these, nothing is searched but the transform.
    pub order: Option<[usize; 3]>,
    pub seasonal_order: Option<[usize; 3]>,
    /// It may be fractional, and is then rounded for seasonal factors and season effects.
    pub period: Option<f64>,
    pub mean: Option<bool>,
    pub drift: Option<bool>,
    /// Whether to estimate the textbook θ₀. With it, `mean` and `drift` are false.
    pub constant: bool,
    pub season_effects: Option<bool>,
    pub harmonics: Option<Vec<HarmonicSeries>>,
    pub transfers: Vec<(String, TransferOrders)>,
    /// The regressors that need a model of their own, since their future is not given.
    pub inputs: Vec<String>,
    /// Whether the standard errors of the effects are wanted.
    pub reports_effects: bool,
    pub transform: Option<Transform>,
    pub method: Method,
    pub criterion: Criterion,
    pub time_limit: Option<Duration>,
    pub blend: bool,
    pub bounds: Option<Bounds>,
    pub whole_numbers: Option<bool>,
    pub outliers: Option<bool>,
    pub holidays: Holidays,
    /// Whether to look for calendar effects that were not named, and for closed times.
    pub calendar: Option<bool>,
    /// Whether the transform must be able to take 0, though the series shows none.
    pub needs_zero: bool,
    /// Whether the series is intermittent demand, which gets no outliers and no transform unasked.
    pub is_intermittent: bool,
    /// What a search takes from the series' siblings.
    pub borrowed: Option<Arc<Borrowed>>,
}

impl Plan {
    pub fn whole_period(&self) -> usize {
        self.period.map_or(1, |period| period.round() as usize)
    }

    /// The same for a search that takes this from other series, whose season has this `period`.
    pub fn borrowing(self, borrowed: Borrowed, period: f64) -> Self {
        Self { period: Some(period), transform: Some(borrowed.transform), borrowed: Some(Arc::new(borrowed)), ..self }
    }

    pub fn transfer_orders(&self, regressor: &str) -> Option<TransferOrders> {
        self.transfers.iter().find(|(name, _)| name == regressor).map(|&(_, orders)| orders)
    }

    pub fn is_a_search(&self) -> bool {
        self.order.is_none()
    }

    pub fn seeks_outliers(&self) -> bool {
        self.outliers.unwrap_or(self.is_a_search())
    }

    pub fn seeks_calendar(&self) -> bool {
        self.calendar.unwrap_or(self.is_a_search())
    }

    /// Whether to look for cycles beside the period. A period that the caller chose rules them out.
    pub(super) fn seeks_cycles(&self, series: &Series) -> bool {
        let is_suggested = self.period.is_none() || self.period == series.calendar.map(Calendar::period);
        self.is_a_search() && self.seeks_calendar() && is_suggested
    }

    /// Whether to look for dates that stand out, and for totals that restart.
    pub fn seeks_dates(&self) -> bool {
        self.seeks_calendar() && !self.holidays.are_ruled_out
    }

    /// Whether nothing is fixed that speaks against the season of these `steps` being the calendar's business.
    pub(super) fn leaves_the_season_to(&self, steps: &Calendar) -> bool {
        let has_own_terms = self.seasonal_order.is_some() || self.season_effects.is_some() || self.harmonics.is_some();
        self.seeks_calendar() && !has_own_terms && self.period == Some(steps.period())
    }

    pub fn needs_period(&self) -> bool {
        self.seasonal_order.is_some_and(|order| order != [0; 3]) || self.season_effects == Some(true)
    }

    /// How far the given orders reach back under this period, differencing included.
    pub fn highest_lag(&self, period: usize) -> usize {
        let [p, d, q] = self.order.unwrap_or_default();
        let [seasonal_p, seasonal_d, seasonal_q] = self.seasonal_order.unwrap_or_default();
        let reach = |ordinary: usize, seasonal: usize| seasonal.saturating_mul(period).saturating_add(ordinary);
        let ar = reach(p.saturating_add(d), seasonal_p.saturating_add(seasonal_d));
        ar.max(reach(q, seasonal_q))
    }

    pub(super) fn wave_columns(&self) -> Vec<Column> {
        let mut columns = Vec::new();
        for &HarmonicSeries { period, count } in self.harmonics.iter().flatten() {
            for k in 1..=count {
                columns.extend(Column::waves(period / k as f64));
            }
        }
        columns
    }
}
