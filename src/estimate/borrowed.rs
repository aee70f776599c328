//! What a series takes from its siblings in a table: a pattern of seasons and holidays, and how its level moves.

use std::sync::Arc;

use super::regression_effects::RegressionEffects;
use super::sample::Sample;
use crate::budget::Budget;
use crate::calendar::Calendar;
use crate::error::Result;
use crate::model::real::add_scaled;
use crate::model::{CalendarEffects, Column, Effect, Harmonic, MeanFunction, StepTimes, Transform, is_harmonic_of};

/// Shorter waves than the longest over this number change too little to be worth converting exactly.
const MOST_ORDERS: f64 = 64.0;

#[derive(Clone, Debug)]
pub(crate) struct Borrowed {
    pub(super) transform: Transform,
    /// On the scale of that transform. The search takes it as known.
    pub(super) pattern: SeasonalPattern,
    /// For a series that is too young to show it.
    pub(super) level: Option<LocalLevel>,
}

/// Exponential smoothing with a drift, which is ARIMA(0,1,1).
#[derive(Clone, Copy, Debug)]
pub(super) struct LocalLevel {
    /// 1 + θ.
    pub smoothing: f64,
    pub drift: f64,
    /// Of a shock. `None` leaves it to the series' own errors.
    pub variance: Option<f64>,
}

/// The part of a model's mean that comes round again.
#[derive(Clone, Debug, Default)]
pub(super) struct SeasonalPattern {
    /// Time t gets entry (t − 1) mod the length.
    pub season_effects: Vec<f64>,
    pub harmonics: Vec<Harmonic>,
    /// Only the profile of the week and the dates.
    pub calendar: CalendarEffects,
}

impl Borrowed {
    /// What was borrowed, in words.
    pub(super) fn description(&self) -> String {
        let SeasonalPattern { season_effects, harmonics, calendar } = &self.pattern;
        let has_season = !season_effects.is_empty() || !harmonics.is_empty() || calendar.profile.is_some();
        let parts = [
            (has_season, "its season"),
            (!calendar.dates.is_empty(), "its holidays"),
            (self.level.is_some(), "its trend"),
        ];
        let names: Vec<&str> =
            parts.into_iter().filter(|&(is_borrowed, _)| is_borrowed).map(|(_, name)| name).collect();
        match names.split_last() {
            Some((last, earlier)) if !earlier.is_empty() => format!("{} and {last}", earlier.join(", ")),
            _ => names.concat(),
        }
    }

    pub(super) fn take_out_of(&self, sample: &mut Sample, steps: Option<&Calendar>, budget: &Budget) -> Result<()> {
        let effects = self.pattern.along(sample.start, sample.len(), steps, budget)?;
        add_scaled(&mut sample.values, -1.0, &effects);
        Ok(())
    }

    /// Lists the pattern among the `effects` that have been taken out of a sample.
    pub(super) fn add_to(&self, effects: &mut RegressionEffects) {
        effects.borrowed = self.pattern.effects_in_t();
        let (own, borrowed) = (Arc::make_mut(&mut effects.calendar), &self.pattern.calendar);
        match (&mut own.profile, &borrowed.profile) {
            (Some(own), Some(borrowed)) if own.0.len() == borrowed.0.len() => add_scaled(&mut own.0, 1.0, &borrowed.0),
            (own, Some(borrowed)) => *own = Some(borrowed.clone()),
            (_, None) => {}
        }
        for effect in &borrowed.dates {
            own.add_date(effect, effect.size);
        }
        if !borrowed.dates.is_empty() {
            own.region = own.region.or(borrowed.region);
            own.holiday_shape = borrowed.holiday_shape.clone().or(own.holiday_shape.take());
        }
    }
}

impl SeasonalPattern {
    pub fn is_empty(&self) -> bool {
        self.season_effects.is_empty() && self.harmonics.is_empty() && self.calendar.is_empty()
    }

    fn effects_in_t(&self) -> Vec<Effect> {
        let period = self.season_effects.len();
        let mut effects = Vec::new();
        for (index, &coefficient) in self.season_effects.iter().enumerate() {
            effects.push(Effect { column: Column::Season { index, period }, coefficient });
        }
        for wave in &self.harmonics {
            let [cosine, sine] = Column::waves(wave.period);
            effects.push(Effect { column: cosine, coefficient: wave.cos });
            effects.push(Effect { column: sine, coefficient: wave.sin });
        }
        effects
    }

    /// Its values at `length` steps from `start`.
    pub fn along(&self, start: i64, length: usize, steps: Option<&Calendar>, budget: &Budget) -> Result<Vec<f64>> {
        let mut sums = vec![0.0; length];
        if let Some(steps) = steps.filter(|_| !self.calendar.is_empty()) {
            let times = StepTimes::new(steps, start, length, budget)?;
            sums = self.calendar.along(steps, &times, Transform::None, budget)?;
        }
        for group in MeanFunction::of(&self.effects_in_t()).groups() {
            budget.spend(4 * length)?;
            group.add_along(start, &mut sums, |_, _| 0.0);
        }
        Ok(sums)
    }

    /// The same for steps whose numbers are higher by `offset`.
    pub fn renumbered(mut self, offset: i64) -> Self {
        if !self.season_effects.is_empty() {
            let places = offset.rem_euclid(self.season_effects.len() as i64);
            self.season_effects.rotate_right(places as usize);
        }
        for wave in &mut self.harmonics {
            // The cosine's coefficient is the height at t = 0, and the sine's that of the wave a quarter turn on.
            let quarter_on = Harmonic { cos: wave.sin, sin: -wave.cos, ..*wave };
            *wave = Harmonic { cos: wave.at(-offset), sin: quarter_on.at(-offset), ..*wave };
        }
        self
    }

    /// The same on another scale. Each effect becomes what `convert` makes of it, and `slope` is the derivative of that at 0.
    pub fn rescaled(mut self, slope: f64, convert: impl Fn(f64) -> f64) -> Self {
        let profile = self.calendar.profile.iter_mut().flat_map(|profile| &mut profile.0);
        let dates = self.calendar.dates.iter_mut().map(|effect| &mut effect.size);
        for effect in self.season_effects.iter_mut().chain(profile).chain(dates) {
            *effect = convert(*effect);
        }
        self.harmonics = rescaled_waves(&self.harmonics, slope, convert);
        self
    }
}

/// The sum of the longest wave and its harmonics is converted point by point, and analysed into waves again, with one
/// more than it had. Waves of other lengths are only multiplied by `slope`.
fn rescaled_waves(waves: &[Harmonic], slope: f64, convert: impl Fn(f64) -> f64) -> Vec<Harmonic> {
    let longest = waves.iter().map(|wave| wave.period).fold(0.0, f64::max);
    let order_of = |wave: &Harmonic| (longest / wave.period).round();
    let (mut harmonics, mut others): (Vec<Harmonic>, Vec<Harmonic>) =
        waves.iter().partition(|wave| is_harmonic_of(longest, wave.period) && order_of(wave) < MOST_ORDERS);
    for wave in &mut others {
        (wave.cos, wave.sin) = (wave.cos * slope, wave.sin * slope);
    }
    let next_order = harmonics.iter().map(order_of).fold(0.0, f64::max) + 1.0;
    if longest / next_order > 2.0 {
        harmonics.push(Harmonic { period: longest / next_order, cos: 0.0, sin: 0.0 });
    }
    // On a grid of so many points in the longest period, the waves are orthogonal.
    let points = 4.0 * next_order;
    let on_grid = |wave: &Harmonic| Harmonic { period: points / order_of(wave), ..*wave };
    let heights: Vec<f64> =
        (0..points as i64).map(|t| convert(harmonics.iter().map(|wave| on_grid(wave).at(t)).sum())).collect();
    for wave in &mut harmonics {
        let coefficient = |cos: f64, sin: f64| {
            let unit = on_grid(&Harmonic { cos, sin, ..*wave });
            (0..).zip(&heights).map(|(t, height)| height * unit.at(t)).sum::<f64>() * 2.0 / points
        };
        (wave.cos, wave.sin) = (coefficient(1.0, 0.0), coefficient(0.0, 1.0));
    }
    [harmonics, others].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_renumbered_pattern_has_the_same_values_at_the_same_times() {
        let harmonics = vec![Harmonic { period: 7.3, cos: 2.0, sin: -1.0 }];
        let pattern = SeasonalPattern { season_effects: vec![3.0, -1.0, 0.5, -2.5], harmonics, ..Default::default() };
        let before = pattern.along(1, 20, None, &Budget::default()).unwrap();
        for offset in [-13, 6] {
            let after = pattern.clone().renumbered(offset).along(1 + offset, 20, None, &Budget::default()).unwrap();
            assert!(before.iter().zip(after).all(|(before, after)| (before - after).abs() < 1e-12));
        }
    }
}
