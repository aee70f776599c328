//! Finds the times of the week that are always zero, and leaves them out as if they had no rows.

use crate::budget::Budget;
use crate::calendar::{Calendar, DAY, WeekTimes, slot_of};
use crate::error::Result;
use crate::estimate::plan::Plan;
use crate::forecast::Series;
use crate::model::{StepTimes, ZeroTimes};

/// A time must have been seen so often.
const FEWEST: usize = 3;
/// The most that is allowed for the chance that some open time has only zeros.
const BY_CHANCE: f64 = 0.05;

/// A series without its times that are always zero.
pub(super) struct SeriesWithoutZeroTimes {
    pub zero_times: ZeroTimes,
    pub calendar: Calendar,
    start: i64,
    values: Vec<Option<f64>>,
    regressors: Vec<(String, Vec<Option<f64>>)>,
    /// Each step's t in the whole series.
    times: Vec<i64>,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    values: usize,
    zeros: usize,
}

impl SeriesWithoutZeroTimes {
    pub fn find(series: &Series, plan: &Plan, budget: &Budget) -> Result<Option<Self>> {
        // A season that the caller gave counts every step.
        let Some(steps) = series.calendar.filter(|steps| plan.leaves_the_season_to(steps)) else { return Ok(None) };
        let Some(length) = steps.frequency.slot_length() else { return Ok(None) };
        let takes_all = |y: &f64| plan.transform.is_none_or(|transform| transform.apply(*y, 0).is_ok());
        if series.zeros() < FEWEST || !series.values.iter().flatten().all(takes_all) {
            return Ok(None);
        }
        let clock = StepTimes::new(steps, series.start, series.values.len(), budget)?.clock;
        let Some(times) = always_zero(series.values, &clock, (DAY / length) as usize) else { return Ok(None) };
        let zero_times = ZeroTimes { times, counted_from: steps.clock(1) };
        let calendar = zero_times.counted(steps)?;

        let mut indices = Vec::new();
        let mut start = None;
        for (index, &local) in clock.iter().enumerate() {
            let Some(t) = calendar.open_step_at(local) else { continue };
            // An hour that clocks skip is a gap, and of one that they show twice the second showing counts.
            indices.resize((t - *start.get_or_insert(t)).max(0) as usize, None);
            indices.push(Some(index));
        }
        let pick = |all: &[Option<f64>]| indices.iter().map(|index| *all.get((*index)?)?).collect::<Vec<_>>();
        let mut times = Vec::with_capacity(indices.len());
        for index in &indices {
            times.push(index.map_or(times.last().copied().unwrap_or(series.start), |at| series.start + at as i64));
        }
        let counted = Self {
            zero_times,
            calendar,
            start: start.unwrap_or(1),
            values: pick(series.values),
            regressors: series.regressors.iter().map(|(name, values)| (name.to_owned(), pick(values))).collect(),
            times,
        };
        Ok((!counted.series().is_mostly_zeros()).then_some(counted))
    }

    pub fn series(&self) -> Series<'_> {
        let regressors = self.regressors.iter().map(|(name, values)| (name.as_str(), values.as_slice())).collect();
        Series { values: &self.values, start: self.start, regressors, calendar: Some(&self.calendar) }
    }

    /// The t in the whole series of the counted step `t`.
    pub fn original_t(&self, t: i64) -> i64 {
        self.times.get((t - self.start) as usize).copied().unwrap_or(t)
    }
}

/// With so many slots in a day. Zeros before a launch or after an end say nothing.
fn always_zero(values: &[Option<f64>], clock: &[i64], per_day: usize) -> Option<WeekTimes> {
    let is_other = |value: &Option<f64>| value.is_some_and(|value| value != 0.0);
    let alive = values.iter().position(is_other)?..values.iter().rposition(is_other)? + 1;
    let mut week = vec![Slot::default(); 7 * per_day];
    for (value, &local) in values[alive.clone()].iter().zip(&clock[alive]) {
        let Some(value) = value else { continue };
        let slot = &mut week[slot_of(local, 7 * per_day)];
        slot.values += 1;
        slot.zeros += usize::from(*value == 0.0);
    }
    let by_week = beyond_chance(&week);
    let mut day = vec![Slot::default(); per_day];
    for (index, slot) in week.iter().enumerate() {
        day[index % per_day].values += slot.values;
        day[index % per_day].zeros += slot.zeros;
    }
    let by_day = beyond_chance(&day);
    let is_zero: Vec<bool> = (0..week.len()).map(|index| by_week[index] || by_day[index % per_day]).collect();
    let open = week.iter().zip(&is_zero).filter(|(slot, is_zero)| slot.values > 0 && !**is_zero).count();
    (is_zero.contains(&true) && open > 1).then(|| WeekTimes::of_slots(&is_zero))
}

/// Which slots have only zeros, and more of them than the quietest of the others would have by chance.
fn beyond_chance(slots: &[Slot]) -> Vec<bool> {
    let open = || slots.iter().filter(|slot| slot.zeros < slot.values);
    let mut shares: Vec<f64> = open().map(|slot| slot.zeros as f64 / slot.values as f64).collect();
    shares.sort_unstable_by(f64::total_cmp);
    let least = 1.0 / (open().map(|slot| slot.values).sum::<usize>() + 2) as f64;
    let quiet = shares.get(shares.len() * 9 / 10).map_or(1.0, |share| share.max(least));
    let is_zero = |slot: &Slot| {
        let chance = slots.len() as f64 * quiet.powf(slot.values as f64);
        slot.values >= FEWEST && slot.zeros == slot.values && chance < BY_CHANCE
    };
    slots.iter().map(is_zero).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_always_zero_only_if_chance_would_not_make_it_so() {
        let week = |zeros: usize| {
            let mut slots = [Slot { values: 5, zeros }; 7];
            slots[6].zeros = 5;
            beyond_chance(&slots)[6]
        };
        assert!(week(0) && !week(3));
    }
}
