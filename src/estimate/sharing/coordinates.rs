//! Writes the lenders' patterns as lists of numbers with the same meanings, so that they can be averaged and compared.

use std::collections::HashMap;

use crate::estimate::borrowed::SeasonalPattern;
use crate::model::{CalendarEffects, DateEffect, Harmonic, Occasion, WeekProfile};

/// Of the waves and the dates that any lender has, so many of the commonest are shared.
const MOST_WAVES: usize = 40;
const MOST_DATES: usize = 100;
/// A wave or a date that changes a series by less than this share is not worth a line in its model.
const LEAST_EFFECT: f64 = 0.002;

/// A list holds the season effects, each wave's cosine and sine, the profile of the week, and the dates' sizes.
pub(super) struct Coordinates {
    seasons: usize,
    /// Each wave's period.
    waves: Vec<f64>,
    slots: usize,
    /// The dates, whose sizes mean nothing, with their region and the shape of a holiday.
    calendar: CalendarEffects,
}

impl Coordinates {
    pub fn of(patterns: &[&SeasonalPattern]) -> Self {
        let calendars = || patterns.iter().map(|pattern| &pattern.calendar);
        let region = calendars().find_map(|calendar| calendar.region);
        let waves = patterns.iter().flat_map(|pattern| &pattern.harmonics);
        let mut dates = Vec::new();
        for calendar in calendars() {
            // A model names its holidays within one region.
            let is_shared =
                |effect: &&DateEffect| calendar.region == region || !matches!(effect.occasion, Occasion::Holiday(_));
            dates.extend(calendar.dates.iter().filter(is_shared).map(|effect| (effect.name(), effect)));
        }
        let dates = commonest(dates, MOST_DATES).into_iter().cloned().collect();
        let holiday_shape = calendars().find_map(|calendar| calendar.holiday_shape.clone());
        Self {
            seasons: patterns.iter().map(|pattern| pattern.season_effects.len()).max().unwrap_or(0),
            waves: commonest(waves.map(|wave| (wave.period.to_bits(), wave.period)), MOST_WAVES),
            slots: calendars().find_map(|calendar| calendar.profile.as_ref()).map_or(0, |profile| profile.0.len()),
            calendar: CalendarEffects { region, dates, holiday_shape, ..CalendarEffects::default() },
        }
    }

    /// The steps that it takes to see all of a pattern once, if so many make a `year`.
    pub fn longest_cycle(&self, year: f64) -> f64 {
        let of_dates = if self.calendar.dates.is_empty() { 0.0 } else { year };
        self.waves.iter().copied().fold(of_dates.max(self.seasons.max(self.slots) as f64), f64::max)
    }

    /// What each kind of number is multiplied by, so that a list's squares add up to about its pattern's mean square.
    fn scales(&self) -> [f64; 4] {
        [self.seasons.max(1) as f64, 2.0, self.slots.max(1) as f64, 365.0].map(|count| count.sqrt().recip())
    }

    pub fn numbers_of(&self, pattern: &SeasonalPattern) -> Vec<f64> {
        let [season_scale, wave_scale, slot_scale, date_scale] = self.scales();
        let mut numbers: Vec<f64> = pattern.season_effects.iter().map(|effect| effect * season_scale).collect();
        numbers.resize(self.seasons, 0.0);
        for &period in &self.waves {
            let own = pattern.harmonics.iter().find(|wave| wave.period == period);
            numbers.extend(own.map_or([0.0; 2], |wave| [wave.cos * wave_scale, wave.sin * wave_scale]));
        }
        match pattern.calendar.profile.as_ref().filter(|profile| profile.0.len() == self.slots) {
            Some(profile) => numbers.extend(profile.0.iter().map(|effect| effect * slot_scale)),
            None => numbers.resize(numbers.len() + self.slots, 0.0),
        }
        for date in &self.calendar.dates {
            let own = pattern.calendar.dates.iter().find(|effect| effect.has_days_of(date));
            numbers.push(own.map_or(0.0, |effect| effect.size * date_scale));
        }
        numbers
    }

    pub fn pattern_of(&self, numbers: &[f64]) -> SeasonalPattern {
        let [season_scale, wave_scale, slot_scale, date_scale] = self.scales();
        let (seasons, rest) = numbers.split_at(self.seasons);
        let (waves, rest) = rest.split_at(2 * self.waves.len());
        let (slots, sizes) = rest.split_at(self.slots);
        let mut calendar = CalendarEffects {
            profile: (self.slots > 0).then(|| WeekProfile(slots.iter().map(|number| number / slot_scale).collect())),
            region: self.calendar.region,
            holiday_shape: self.calendar.holiday_shape.clone(),
            ..CalendarEffects::default()
        };
        for (date, number) in self.calendar.dates.iter().zip(sizes) {
            if (number / date_scale).abs() >= LEAST_EFFECT {
                calendar.dates.push(DateEffect { size: number / date_scale, change: None, ..date.clone() });
            }
        }
        let mut harmonics = Vec::new();
        for (&period, pair) in self.waves.iter().zip(waves.chunks_exact(2)) {
            harmonics.push(Harmonic { period, cos: pair[0] / wave_scale, sin: pair[1] / wave_scale });
        }
        harmonics.retain(|wave| wave.cos.hypot(wave.sin) >= LEAST_EFFECT);
        let season_effects = seasons.iter().map(|number| number / season_scale).collect();
        SeasonalPattern { season_effects, harmonics, calendar }
    }
}

/// The first item under each of the `most` names that come most often, in the order in which they first came.
fn commonest<N: std::hash::Hash + Eq, T>(named: impl IntoIterator<Item = (N, T)>, most: usize) -> Vec<T> {
    let mut places = HashMap::new();
    let mut items = Vec::new();
    let mut counts: Vec<usize> = Vec::new();
    for (name, item) in named {
        let place = *places.entry(name).or_insert(items.len());
        if place == items.len() {
            items.push(Some(item));
            counts.push(0);
        }
        counts[place] += 1;
    }
    let mut by_count: Vec<usize> = (0..items.len()).collect();
    by_count.sort_by_key(|&place| std::cmp::Reverse(counts[place]));
    for &place in by_count.iter().skip(most) {
        items[place] = None;
    }
    items.into_iter().flatten().collect()
}
