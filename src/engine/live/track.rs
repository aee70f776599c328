//! Models that have seen a history, with their one-step forecasts of it.

use crate::engine::watch::SurpriseWatch;
use crate::engine::{Engine, History, Specification};
use crate::error::{Result, ok_unless_interrupted};
use crate::forecast::{Distribution, Ensemble, Forecaster, Level, Monitor, Regressors, Series, Start, Step};
use crate::model::{Model, Outlier, OutlierKind, Point};
use crate::warning::Warning;

/// A point forecast between its limits. An unbounded number is +∞.
#[derive(Clone, Copy)]
pub(crate) struct ForecastInterval {
    pub value: f64,
    pub lower: f64,
    pub upper: f64,
}

impl ForecastInterval {
    /// Interpolates linearly between `brackets` that are `spacing` apart, at this `distance` from the first.
    pub fn at(brackets: &[Option<Self>], distance: i64, spacing: i64) -> Option<Self> {
        let index = usize::try_from(distance.div_euclid(spacing)).ok()?;
        let before = (*brackets.get(index)?)?;
        match distance % spacing {
            0 => Some(before),
            rest => Some(before.towards((*brackets.get(index + 1)?)?, rest as f64 / spacing as f64)),
        }
    }

    fn towards(self, next: Self, share: f64) -> Self {
        // Equal ends must stay exactly as they are, or a constant series would leave its band.
        let between = |from: f64, to: f64| if from == to { from } else { (1.0 - share) * from + share * to };
        Self {
            value: between(self.value, next.value),
            lower: between(self.lower, next.lower),
            upper: between(self.upper, next.upper),
        }
    }
}

/// Makes brackets at one level. It caches the quantile, which is costly to compute and the same for nearly all
/// distributions.
struct Brackets {
    percent: f64,
    known: Option<(Distribution, Level)>,
}

impl Brackets {
    fn at(percent: f64) -> Self {
        Self { percent, known: None }
    }

    fn of(&mut self, distribution: Distribution) -> ForecastInterval {
        let level = match self.known {
            Some((known, level)) if known.has_tails_of(&distribution) => level,
            _ => distribution.level(self.percent),
        };
        self.known = Some((distribution, level));
        let (lower, upper) = distribution.probability_limits(level);
        let [value, lower, upper] =
            [distribution.value(Point::Mean), lower, upper].map(|number| number.unwrap_or(f64::INFINITY));
        ForecastInterval { value, lower, upper }
    }
}

#[derive(Clone)]
pub(super) struct FittedModels {
    forecasters: Ensemble<Forecaster>,
    percent: f64,
    /// The one-step forecast of each step from t = 1, or `None` where there is none yet.
    one_step: Vec<Option<ForecastInterval>>,
    /// Whether time ran out in the search, so that another run might choose another model.
    pub hit_time_limit: bool,
}

impl FittedModels {
    pub fn new(history: &History, specification: &Specification, percent: f64, engine: Engine) -> Result<Self> {
        let fit = engine.models_for(history, specification, 0, false)?;
        let outliers = fit.models.principal.model.terms().outliers.clone();
        let mut brackets = Brackets::at(percent);
        let mut one_step = vec![None; (history.start - 1) as usize + history.values.len()];
        let mut keep = |step: Step| {
            if let Some(forecast) = step.forecast {
                one_step[(step.t - 1) as usize] = Some(brackets.of(without_hindsight(forecast, step.t, &outliers)));
            }
        };
        let mut filter = |models: Ensemble<Model>, values: &[Option<f64>]| {
            let series = Series { values, ..history.series() };
            models.filter(&series, &Start::Exact, engine.limits.filter_numbers(), engine.budget, Some(&mut keep))
        };
        // The filter restarts at a break, so the values before it are filtered separately. A gap at the end of them
        // gives the break's own step a forecast.
        for outlier in outliers.iter().filter(|outlier| outlier.kind == OutlierKind::Break) {
            if let Some(index) = outlier.index_in(&history.values, history.start) {
                // They may be too few for the model, and then have no forecasts.
                ok_unless_interrupted(filter(fit.models.clone(), &[&history.values[..index], &[None]].concat()))?;
            }
        }
        let forecasters = filter(fit.models, &history.values)?;
        Ok(Self { forecasters, percent, one_step, hit_time_limit: fit.warnings.contains(&Warning::TimeLimit) })
    }

    /// These models after further `values`, or `None` if one of the values surprises them.
    pub fn followed_by(&self, values: &[Option<f64>], engine: Engine) -> Result<Option<Self>> {
        let Self { forecasters, percent, mut one_step, hit_time_limit } = self.clone();
        let mut brackets = Brackets::at(percent);
        let mut watch = SurpriseWatch::new(Monitor::default());
        let mut keep = |step: Step| {
            one_step.push(step.forecast.map(|forecast| brackets.of(forecast)));
            watch.take(&step);
        };
        let most_numbers = engine.limits.filter_numbers();
        let forecasters =
            forecasters.updated(values, &Regressors::default(), most_numbers, engine.budget, Some(&mut keep))?;
        Ok((!watch.is_surprised()).then_some(Self { forecasters, percent, one_step, hit_time_limit }))
    }

    /// The one-step forecasts of the past, followed by forecasts of the future, for this many `steps` in all.
    pub fn brackets(&self, steps: usize, engine: Engine) -> Result<Vec<Option<ForecastInterval>>> {
        let mut all = self.one_step[..steps.min(self.one_step.len())].to_vec();
        let horizon = steps - all.len();
        if horizon > 0 {
            let forecast = self.forecasters.forecast(horizon, &Regressors::default(), engine.budget)?;
            let mut brackets = Brackets::at(self.percent);
            all.extend(forecast.leads().iter().map(|&lead| Some(brackets.of(lead))));
        }
        Ok(all)
    }

    /// Roughly how many bytes of memory it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(self.one_step.as_slice()) + self.forecasters.bytes()
    }
}

/// Removes the outliers at `t` from its `forecast`. They were not known at the time, and a band that included them
/// would hide them.
fn without_hindsight(mut forecast: Distribution, t: i64, outliers: &[Outlier]) -> Distribution {
    for outlier in outliers.iter().filter(|outlier| outlier.t == t) {
        forecast = forecast.moved_by(-outlier.size);
    }
    forecast
}
