//! The stretch of a series that a model is estimated from, on the model's scale.

use crate::error::{Error, Result};
use crate::forecast::Series;
use crate::model::{Harmonic, Terms, Transform};

/// From the first observed value to the last. Entries at gaps are placeholders.
#[derive(Clone)]
pub(super) struct Sample {
    pub transform: Transform,
    pub values: Vec<f64>,
    pub observed: Vec<bool>,
    /// The t of the first value.
    pub start: i64,
    pub regressors: Vec<(String, Vec<f64>)>,
}

/// A term of the mean function, whose coefficient enters the model linearly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Column {
    Mean,
    Drift,
    /// The effect of one season but the last, which balances them all.
    Season {
        index: usize,
        period: usize,
    },
    /// The cosine or the sine of a wave of this period.
    Wave {
        period: f64,
        is_sine: bool,
    },
    Regressor(usize),
}

/// Columns with their coefficients.
pub(super) type Effects = Vec<(Column, f64)>;

impl Column {
    pub fn seasons(period: usize) -> impl Iterator<Item = Self> {
        (0..period - 1).map(move |index| Self::Season { index, period })
    }

    pub fn waves(period: f64) -> [Self; 2] {
        [false, true].map(|is_sine| Self::Wave { period, is_sine })
    }

    /// The order in which kinds of column are reported.
    pub fn rank(self) -> u8 {
        match self {
            Self::Mean => 0,
            Self::Drift => 1,
            Self::Season { .. } => 2,
            Self::Wave { .. } => 3,
            Self::Regressor(_) => 4,
        }
    }

    pub fn is_seasonal(self) -> bool {
        matches!(self, Self::Season { .. } | Self::Wave { .. })
    }
}

impl Sample {
    /// At most the last `longest` steps of `series`.
    pub fn new(series: &Series, transform: Transform, longest: usize) -> Result<Self> {
        let end = series.values.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let first = (end.saturating_sub(longest)..end).find(|&index| series.values[index].is_some()).unwrap_or(end);
        let mut values = Vec::with_capacity(end - first);
        for (index, y) in series.values[..end].iter().enumerate() {
            // Earlier values are checked too, since the forecast will filter them.
            let z = y.map_or(Ok(0.0), |y| transform.apply(y, index))?;
            values.extend((index >= first).then_some(z));
        }
        let regressor = |&(name, column): &(&str, &[Option<f64>])| {
            let at = |index: usize| match (series.values[index], column.get(index).copied().flatten()) {
                (None, _) => Ok(0.0),
                (_, Some(value)) => Ok(value),
                _ => Err(Error::RegressorValueMissing { name: name.to_owned(), t: series.start + index as i64 }),
            };
            Ok((name.to_owned(), (first..end).map(at).collect::<Result<_>>()?))
        };
        Ok(Self {
            transform,
            values,
            observed: series.values[first..end].iter().map(Option::is_some).collect(),
            start: series.start + first as i64,
            regressors: series.regressors.0.iter().map(regressor).collect::<Result<_>>()?,
        })
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn observed_count(&self) -> usize {
        self.observed.iter().filter(|&&is_observed| is_observed).count()
    }

    pub fn has_gaps(&self) -> bool {
        self.observed.contains(&false)
    }

    pub fn regressor_columns(&self) -> impl Iterator<Item = Column> + use<> {
        (0..self.regressors.len()).map(Column::Regressor)
    }

    /// The season, counted from 0, of each value.
    pub fn seasons(&self, period: usize) -> impl Iterator<Item = usize> + use<> {
        (0..period).cycle().skip((self.start - 1).rem_euclid(period as i64) as usize).take(self.len())
    }

    pub fn column(&self, column: Column) -> Vec<f64> {
        let times = self.start..self.start + self.len() as i64;
        match column {
            Column::Mean => vec![1.0; self.len()],
            Column::Drift => times.map(|t| t as f64).collect(),
            Column::Season { index, period } => self
                .seasons(period)
                .map(|season| f64::from(season == index) - f64::from(season == period - 1))
                .collect(),
            Column::Wave { period, is_sine } => {
                times.map(|t| Harmonic::phase(period, t)).map(|(sin, cos)| if is_sine { sin } else { cos }).collect()
            }
            Column::Regressor(index) => self.regressors[index].1.clone(),
        }
    }

    /// The values less the given part of the mean function.
    pub fn less(&self, effects: &[(Column, f64)]) -> Vec<f64> {
        let mut values = self.values.clone();
        for &(column, coefficient) in effects {
            crate::model::real::add_scaled(&mut values, -coefficient, &self.column(column));
        }
        values
    }

    /// Adds `effects` to a model's mean function.
    pub fn add_to(&self, terms: &mut Terms, effects: &[(Column, f64)]) {
        for &(column, value) in effects {
            match column {
                Column::Mean => terms.mean += value,
                Column::Drift => terms.drift += value,
                Column::Season { index, period } => {
                    terms.season_effects.resize(period, 0.0);
                    terms.season_effects[index] += value;
                    terms.season_effects[period - 1] -= value;
                }
                Column::Wave { period, is_sine } => {
                    let blank = Harmonic { period, cos: 0.0, sin: 0.0 };
                    let wave = find_or_push(&mut terms.harmonics, |wave| wave.period == period, blank);
                    *(if is_sine { &mut wave.sin } else { &mut wave.cos }) += value;
                }
                Column::Regressor(index) => {
                    let name = &self.regressors[index].0;
                    find_or_push(&mut terms.regressors, |(known, _)| known == name, (name.clone(), 0.0)).1 += value;
                }
            }
        }
    }

    /// The same with every gap interpolated, for rough work that needs a complete series.
    pub fn filled(&self, period: usize) -> Self {
        if !self.has_gaps() {
            return self.clone();
        }
        let period = if period < self.len() { period } else { 1 };
        let fill = |values: &[f64]| super::decomposition::interpolate(values, &self.observed, period);
        Self {
            values: fill(&self.values),
            observed: vec![true; self.len()],
            regressors: self.regressors.iter().map(|(name, values)| (name.clone(), fill(values))).collect(),
            ..*self
        }
    }
}

fn find_or_push<T>(list: &mut Vec<T>, is_it: impl Fn(&T) -> bool, blank: T) -> &mut T {
    let index = list.iter().position(is_it).unwrap_or_else(|| {
        list.push(blank);
        list.len() - 1
    });
    &mut list[index]
}
