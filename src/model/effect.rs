//! The mean function as a regression: m_t = Σ coefficient · column_t.
//!
//! This file says, for each kind of column, what it is called, what its values are, and where [`Terms`] keeps its
//! coefficient. Estimation and the filter know the mean only through it.

use std::ops::Range;

use super::harmonic::Harmonic;
use super::rounding::rounded;
use super::season::season_at;
use super::terms::{SlopeChange, Terms};

/// A known function of time, whose coefficient enters the mean linearly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Column {
    /// 1 at every t.
    Mean,
    /// t itself.
    Drift,
    /// The polynomial in t − `origin` whose differences are 1. Its coefficient is the mean of the differenced series,
    /// which a model states as the textbook θ₀.
    Constant { d: usize, seasonal_d: usize, period: usize, origin: i64 },
    /// 1 in one season, and 0 in the others. A model states its season effects in this form.
    Season { index: usize, period: usize },
    /// 1 in one season, and −1 in the last. Season effects are estimated in this form, so that they sum to zero.
    SeasonContrast { index: usize, period: usize },
    /// The cosine or the sine of a wave of this period.
    Wave { period: f64, is_sine: bool },
    /// The regressor at this place in a list: a model's own, or that of the sample being fitted.
    Regressor(usize),
    /// max(`t` − time, 0): the steps that remain until `t`. The trend's slope rises at `t` by the coefficient.
    SlopeChange { t: i64 },
}

/// One term of the mean function.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Effect {
    pub column: Column,
    pub coefficient: f64,
}

impl Column {
    /// The contrasts for every season but the last, whose effect is minus the sum of the others.
    pub fn season_contrasts(period: usize) -> impl Iterator<Item = Self> {
        (0..period - 1).map(move |index| Self::SeasonContrast { index, period })
    }

    /// The cosine and the sine.
    pub fn waves(period: f64) -> [Self; 2] {
        [Self::Wave { period, is_sine: false }, Self::Wave { period, is_sine: true }]
    }

    /// What a report calls the column's coefficient.
    pub fn name(self, regressor_name: impl Fn(usize) -> String) -> String {
        match self {
            Self::Mean => "mean".to_owned(),
            Self::Drift => "drift".to_owned(),
            Self::Constant { .. } => "constant".to_owned(),
            Self::Season { index, .. } | Self::SeasonContrast { index, .. } => format!("season{}", index + 1),
            Self::Wave { period, is_sine: false } => format!("cos({})", rounded(period)),
            Self::Wave { period, is_sine: true } => format!("sin({})", rounded(period)),
            Self::Regressor(index) => regressor_name(index),
            Self::SlopeChange { t } => format!("slope_change({t})"),
        }
    }

    /// The order in which kinds of column are reported.
    pub fn rank(self) -> u8 {
        match self {
            Self::Mean | Self::Constant { .. } => 0,
            Self::Drift => 1,
            Self::Season { .. } | Self::SeasonContrast { .. } => 2,
            Self::Wave { .. } => 3,
            Self::Regressor(_) => 4,
            Self::SlopeChange { .. } => 5,
        }
    }

    pub fn is_season_effect(self) -> bool {
        matches!(self, Self::Season { .. } | Self::SeasonContrast { .. })
    }

    pub fn is_constant(self) -> bool {
        matches!(self, Self::Constant { .. })
    }

    pub fn is_wave(self) -> bool {
        matches!(self, Self::Wave { .. })
    }

    /// The value at `t`. `regressor` gives the value at that time of the regressor with a given index.
    #[inline]
    pub fn value_at(self, t: i64, regressor: impl Fn(usize) -> f64) -> f64 {
        match self {
            Self::Mean => 1.0,
            Self::Drift => t as f64,
            Self::Constant { d, seasonal_d, period, origin } => {
                // Each difference lowers the binomial coefficient's degree, and a seasonal one multiplies it by s.
                let binomial: f64 =
                    (0..d + seasonal_d).map(|k| (t - origin - k as i64) as f64 / (k + 1) as f64).product();
                binomial / (period as f64).powi(seasonal_d as i32)
            }
            Self::Season { index, period } => f64::from(season_at(t, period) == index),
            Self::SeasonContrast { index, period } => {
                let season = season_at(t, period);
                f64::from(season == index) - f64::from(season == period - 1)
            }
            Self::Wave { period, is_sine } => {
                let (sin, cos) = Harmonic::phase(period, t);
                if is_sine { sin } else { cos }
            }
            Self::Regressor(index) => regressor(index),
            Self::SlopeChange { t: change } => change.saturating_sub(t).max(0) as f64,
        }
    }

    /// The values at `times`, given each regressor's values at those times.
    pub fn values(self, times: Range<i64>, regressors: &[Vec<f64>]) -> Vec<f64> {
        let length = (times.end - times.start) as usize;
        if let Self::Wave { period, is_sine } = self {
            let mut values = vec![0.0; length];
            Harmonic { period, cos: f64::from(!is_sine), sin: f64::from(is_sine) }.add_along(times.start, &mut values);
            return values;
        }
        // A column that repeats is computed for one cycle, and then copied.
        let cycle = match self {
            Self::Mean => 1,
            Self::Season { period, .. } | Self::SeasonContrast { period, .. } => period,
            _ => length,
        };
        let mut values = Vec::with_capacity(length);
        for (step, t) in times.take(cycle).enumerate() {
            values.push(self.value_at(t, |index| regressors[index][step]));
        }
        while values.len() < length {
            let count = values.len().min(length - values.len());
            values.extend_from_within(..count);
        }
        values
    }
}

impl Terms {
    /// The mean function, term by term. A `mean` or `drift` of 0 is left out.
    pub(crate) fn effects(&self) -> Vec<Effect> {
        let mut effects = Vec::new();
        let mut push = |column, coefficient| effects.push(Effect { column, coefficient });
        if self.mean != 0.0 {
            push(Column::Mean, self.mean);
        }
        if self.drift != 0.0 {
            push(Column::Drift, self.drift);
        }
        for (index, &coefficient) in self.season_effects.iter().enumerate() {
            push(Column::Season { index, period: self.season_effects.len() }, coefficient);
        }
        for wave in &self.harmonics {
            let [cosine, sine] = Column::waves(wave.period);
            push(cosine, wave.cos);
            push(sine, wave.sin);
        }
        for (index, &(_, coefficient)) in self.regressors.iter().enumerate() {
            push(Column::Regressor(index), coefficient);
        }
        for change in &self.slope_changes {
            push(Column::SlopeChange { t: change.t }, change.size);
        }
        effects
    }

    /// Adds `effects` to the mean function. The AR part must be set first, because the constant depends on it.
    /// Regressors are left out, since only the sample knows which regressor a column stands for.
    pub(crate) fn add_effects(&mut self, effects: &[Effect]) {
        for &Effect { column, coefficient } in effects {
            match column {
                Column::Mean => self.mean += coefficient,
                Column::Drift => self.drift += coefficient,
                Column::Constant { .. } => self.constant += coefficient * self.ar_at_one(),
                Column::Season { index, period } => {
                    self.season_effects.resize(period, 0.0);
                    self.season_effects[index] += coefficient;
                }
                Column::SeasonContrast { index, period } => {
                    self.season_effects.resize(period, 0.0);
                    self.season_effects[index] += coefficient;
                    self.season_effects[period - 1] -= coefficient;
                }
                Column::Wave { period, is_sine: false } => self.harmonic(period).cos += coefficient,
                Column::Wave { period, is_sine: true } => self.harmonic(period).sin += coefficient,
                Column::Regressor(_) => {}
                Column::SlopeChange { t } => self.slope_changes.push(SlopeChange { t, size: coefficient }),
            }
        }
    }

    /// The harmonic of this period. If there is none, one is added with coefficients of 0.
    fn harmonic(&mut self, period: f64) -> &mut Harmonic {
        let found = self.harmonics.iter().position(|wave| wave.period == period);
        let index = found.unwrap_or(self.harmonics.len());
        if found.is_none() {
            self.harmonics.push(Harmonic { period, cos: 0.0, sin: 0.0 });
        }
        &mut self.harmonics[index]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_are_rebuilt_from_their_effects() {
        let terms = Terms {
            mean: 3.0,
            drift: -0.5,
            season_effects: vec![1.0, 2.0, 4.0],
            harmonics: vec![Harmonic { period: 5.5, cos: 1.0, sin: 2.0 }],
            slope_changes: vec![SlopeChange { t: 9, size: -2.0 }],
            ..Terms::default()
        };
        let mut rebuilt = Terms::default();
        rebuilt.add_effects(&terms.effects());
        assert_eq!(rebuilt, terms);
    }
}
