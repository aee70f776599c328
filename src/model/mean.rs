//! The mean function m_t: the sum of a model's effects, arranged to be quick to evaluate at each step.

use super::effect::{Column, Effect};
use super::harmonic::Harmonic;
use super::real::add_scaled;
use super::season::season_at;

#[derive(Clone, Debug)]
pub(crate) struct MeanFunction {
    groups: Vec<Group>,
}

/// Effects that are evaluated together. A kind of column needs a group of its own only to save time.
#[derive(Clone, Debug)]
pub(crate) enum Group {
    Single(Effect),
    /// Every season's coefficient, of which only one counts at any t.
    Seasons(Vec<f64>),
    /// A cosine and its sine, which share the work of finding their phase.
    Wave(Harmonic),
}

impl Group {
    #[inline]
    pub fn at(&self, t: i64, regressor: impl Fn(usize) -> f64) -> f64 {
        match self {
            Self::Single(effect) => effect.coefficient * effect.column.value_at(t, regressor),
            Self::Seasons(by_season) => by_season[season_at(t, by_season.len())],
            Self::Wave(wave) => wave.at(t),
        }
    }

    /// Adds its values from `start` on to `sums`. `regressor` takes a regressor's index, and a place in `sums`.
    pub fn add_along(&self, start: i64, sums: &mut [f64], regressor: impl Fn(usize, usize) -> f64) {
        match self {
            Self::Single(_) => {
                for (step, sum) in sums.iter_mut().enumerate() {
                    *sum += self.at(start + step as i64, |index| regressor(index, step));
                }
            }
            Self::Seasons(by_season) => {
                let (later, first) = by_season.split_at(season_at(start, by_season.len()));
                for cycle in sums.chunks_mut(by_season.len()) {
                    let (beginning, end) = cycle.split_at_mut(first.len().min(cycle.len()));
                    add_scaled(beginning, 1.0, first);
                    add_scaled(end, 1.0, later);
                }
            }
            Self::Wave(wave) => wave.add_along(start, sums),
        }
    }
}

impl MeanFunction {
    /// Groups the `effects`. Seasons must come in order, and a sine is evaluated fastest directly after its cosine.
    pub fn of(effects: &[Effect]) -> Self {
        let mut groups = Vec::new();
        for &effect in effects {
            let Effect { column, coefficient } = effect;
            match (column, groups.last_mut()) {
                (Column::Season { .. }, Some(Group::Seasons(by_season))) => by_season.push(coefficient),
                (Column::Season { .. }, _) => groups.push(Group::Seasons(vec![coefficient])),
                (Column::SeasonContrast { index, period }, last) => {
                    if !matches!(last, Some(Group::Seasons(by_season)) if by_season.len() == period) {
                        groups.push(Group::Seasons(vec![0.0; period]));
                    }
                    if let Some(Group::Seasons(by_season)) = groups.last_mut() {
                        by_season[index] += coefficient;
                        by_season[period - 1] -= coefficient;
                    }
                }
                (Column::Wave { period, is_sine: true }, Some(Group::Wave(wave))) if wave.period == period => {
                    wave.sin += coefficient;
                }
                (Column::Wave { period, is_sine: false }, _) => {
                    groups.push(Group::Wave(Harmonic { period, cos: coefficient, sin: 0.0 }));
                }
                _ => groups.push(Group::Single(effect)),
            }
        }
        Self { groups }
    }

    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// m_t. `regressor` gives the value at `t` of the model's regressor with a given index.
    #[inline]
    pub fn at(&self, t: i64, regressor: impl Fn(usize) -> f64) -> f64 {
        let mut mean = 0.0;
        for group in &self.groups {
            mean += group.at(t, &regressor);
        }
        mean
    }

    /// About how many operations m_t costs.
    pub fn cost(&self) -> usize {
        // This much covers the mean, the drift and the season.
        let mut cost = 10;
        for group in &self.groups {
            cost += match group {
                Group::Single(Effect { column: Column::Mean | Column::Drift, .. }) | Group::Seasons(_) => 0,
                Group::Single(_) => 2,
                Group::Wave(_) => 4,
            };
        }
        cost
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Terms;

    #[test]
    fn the_filter_sees_the_mean_that_was_estimated() {
        let mut columns = vec![Column::Mean, Column::Drift, Column::Regressor(0)];
        columns.extend(Column::season_contrasts(4));
        columns.extend(Column::waves(5.5));
        columns.extend(Column::waves(9.0));
        let times = -6..17;
        let regressors = [times.clone().map(|t| (t * t) as f64).collect::<Vec<_>>()];

        let mut terms = Terms { regressors: vec![("square".to_owned(), 3.5)], ..Terms::default() };
        let mut expected = vec![0.0; regressors[0].len()];
        for (index, column) in columns.into_iter().enumerate() {
            let coefficient = 1.5 + index as f64;
            terms.add_effects(&[Effect { column, coefficient }]);
            for (sum, value) in expected.iter_mut().zip(column.values(times.clone(), &regressors)) {
                *sum += coefficient * value;
            }
        }
        let mean = MeanFunction::of(&terms.effects());
        for (step, t) in times.enumerate() {
            assert!((mean.at(t, |index| regressors[index][step]) - expected[step]).abs() < 1e-10, "{t}");
        }
    }
}
