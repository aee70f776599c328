//! What a caller has fixed about a model. Whatever is `None` is left to the defaults, or to the search.

use std::time::Duration;

use crate::model::Transform;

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
}

/// The waves of lengths `period`, `period`/2, …, `period`/`count`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HarmonicSeries {
    pub period: f64,
    pub count: usize,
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
    pub season_effects: Option<bool>,
    pub harmonics: Option<Vec<HarmonicSeries>>,
    pub transform: Option<Transform>,
    pub method: Method,
    pub criterion: Criterion,
    pub time_limit: Option<Duration>,
    pub blend: bool,
}

impl Plan {
    pub fn whole_period(&self) -> usize {
        self.period.map_or(1, |period| period.round() as usize)
    }

    pub fn needs_period(&self) -> bool {
        self.seasonal_order.is_some_and(|order| order != [0; 3]) || self.season_effects == Some(true)
    }

    /// How far the given orders reach back under this period, differencing included.
    pub fn highest_lag(&self, period: usize) -> usize {
        let sides = |order: Option<[usize; 3]>| order.map_or([0; 2], |[p, d, q]| [p.saturating_add(d), q]);
        let reaches = sides(self.order).into_iter().zip(sides(self.seasonal_order));
        reaches.map(|(ordinary, seasonal)| seasonal.saturating_mul(period).saturating_add(ordinary)).max().unwrap_or(0)
    }

    pub(super) fn wave_columns(&self) -> impl Iterator<Item = super::sample::Column> {
        let harmonics = self.harmonics.iter().flatten();
        let periods =
            harmonics.flat_map(|&HarmonicSeries { period, count }| (1..=count).map(move |k| period / k as f64));
        periods.flat_map(super::sample::Column::waves)
    }
}
