//! The shape of the day and of the week, for hourly and finer data.
//!
//! It is the mean day, plus how weekends differ from it, plus how each day differs from its kind. Recent weeks count
//! most, wild values are clipped, and at each scale what chance would explain is taken off (James and Stein 1961).

use std::ops::Range;

use super::scales::split;
use crate::budget::Budget;
use crate::calendar::{Calendar, DAY, slot_of, weekday};
use crate::error::Result;
use crate::estimate::descriptive::{median, robust_scale};
use crate::estimate::evidence::{Evidence, penalty};
use crate::estimate::sample::Sample;
use crate::model::real::{add_scaled, dot, max_abs};
use crate::model::{StepTimes, WeekProfile};

/// A day counts half as much as one this many days later.
const HALF_LIFE: f64 = 28.0;
/// A value counts for no more than this many standard deviations from the profile so far. That keeps 95% of
/// a mean's efficiency for Gaussian errors (Huber 1964).
const CLIP: f64 = 1.345;
const ROUNDS: usize = 3;
/// A median of fewer values follows a wild one.
const FEWEST_FOR_A_MEDIAN: usize = 3;

const WEEK: Range<usize> = 0..7;
const KINDS: [Range<usize>; 2] = [0..5, 5..7];

pub(in crate::estimate) struct Profile {
    pub week: WeekProfile,
    /// About how many free coefficients it is worth.
    pub degrees_of_freedom: f64,
}

/// The values by day and by time of day.
struct Table {
    /// The slots of the day that have any value.
    slots: Vec<usize>,
    days: Vec<Day>,
    /// Whether wild values are clipped. Among mostly zeros, every other value would be.
    is_robust: bool,
}

struct Day {
    /// From 1970.
    number: i64,
    weight: f64,
    cells: Vec<Option<f64>>,
}

/// The weighted mean of some days' curves.
struct Mean {
    curve: Vec<f64>,
    /// Its variance over that of one day; infinite for no days.
    variance: f64,
    days: usize,
}

/// A curve for each weekday.
type Curves = [Vec<f64>; 7];

/// `None` if the steps have no place in the week, or nothing stands out. Unless it `is_robust`, no value is clipped.
pub(in crate::estimate) fn estimate(
    sample: &Sample,
    steps: &Calendar,
    times: &StepTimes,
    is_robust: bool,
    budget: &Budget,
) -> Result<Option<Profile>> {
    let Some(length) = steps.frequency.slot_length() else { return Ok(None) };
    budget.spend(500 * sample.len())?;
    Ok(of_slots(&sample.with_gaps(sample.values.clone()), &times.clock, (DAY / length) as usize, is_robust))
}

/// From `values` at the local times `clock`, with so many slots in a day.
fn of_slots(values: &[Option<f64>], clock: &[i64], slots: usize, is_robust: bool) -> Option<Profile> {
    let table = Table::new(values, clock, slots, is_robust)?;
    let mut curves: Curves = std::array::from_fn(|_| vec![0.0; table.slots.len()]);
    let mut degrees_of_freedom = 0.0;
    for round in 0..ROUNDS {
        let mut deviations = table.deviations(&curves, round == 0);
        if round == 0 {
            curves = table.medians(&deviations);
        }
        let kept = table.clip(&mut deviations, &curves);
        (curves, degrees_of_freedom) = table.shrunk_means(&deviations, &curves, kept);
    }
    let mut week = vec![0.0; 7 * slots];
    for (day, curve) in curves.iter().enumerate() {
        for (&slot, &value) in table.slots.iter().zip(curve) {
            week[day * slots + slot] = value;
        }
    }
    (degrees_of_freedom > 0.0).then_some(Profile { week: WeekProfile(week), degrees_of_freedom })
}

/// The weekday itself, its kind, and the week.
fn groups_around(day: usize) -> [Range<usize>; 3] {
    [day..day + 1, KINDS[usize::from(day >= 5)].clone(), WEEK]
}

impl Table {
    fn new(values: &[Option<f64>], clock: &[i64], per_day: usize, is_robust: bool) -> Option<Self> {
        let slot = |local: i64| slot_of(local, 7 * per_day) % per_day;
        let observed = || values.iter().zip(clock).filter_map(|(value, &local)| Some(((*value)?, local)));
        let mut is_used = vec![false; per_day];
        for (_, local) in observed() {
            is_used[slot(local)] = true;
        }
        let slots: Vec<usize> = (0..per_day).filter(|&slot| is_used[slot]).collect();
        let last_day = clock.last()?.div_euclid(DAY);
        let mut days: Vec<Day> = Vec::new();
        for (value, local) in observed() {
            let number = local.div_euclid(DAY);
            if days.last().is_none_or(|day| day.number < number) {
                let weight = ((number - last_day) as f64 / HALF_LIFE).exp2().max(1e-6);
                days.push(Day { number, weight, cells: vec![None; slots.len()] });
            }
            days.last_mut()?.cells[slots.partition_point(|&used| used < slot(local))] = Some(value);
        }
        (days.len() > 2).then_some(Self { slots, days, is_robust })
    }

    /// Each cell less the level, which runs through the middle of each day's surrounding week.
    fn deviations(&self, curves: &Curves, is_first: bool) -> Vec<Vec<Option<f64>>> {
        let mut means = Vec::new();
        for day in &self.days {
            let cells = day.cells.iter().zip(&curves[weekday(day.number)]);
            let rest: Vec<f64> = cells.filter_map(|(cell, usual)| Some((*cell)? - usual)).collect();
            let mean = rest.iter().sum::<f64>() / rest.len() as f64;
            means.push(if self.is_robust && !is_first { median(rest) } else { mean });
        }
        let lag = if means.len() > 14 { 7 } else { 1 };
        let slope = median(means.windows(lag + 1).map(|week| (week[lag] - week[0]) / lag as f64).collect());
        let mut levels = Vec::new();
        for index in 0..means.len() {
            let first = index.saturating_sub(3).min(means.len().saturating_sub(7));
            let week = (first..means.len().min(first + 7)).map(|at| means[at] + slope * (index as f64 - at as f64));
            let week: Vec<f64> = week.collect();
            levels.push(if is_first { week.iter().sum::<f64>() / week.len() as f64 } else { median(week) });
        }

        let mut deviations = Vec::new();
        for (index, day) in self.days.iter().enumerate() {
            let before = index.checked_sub(1).map_or(slope, |earlier| levels[index] - levels[earlier]);
            let after = levels.get(index + 1).map_or(slope, |later| later - levels[index]);
            let mut row = day.cells.clone();
            for (at, cell) in row.iter_mut().enumerate() {
                let from_noon = (at as f64 + 0.5) / self.slots.len() as f64 - 0.5;
                let level = levels[index] + from_noon * if from_noon < 0.0 { before } else { after };
                *cell = cell.map(|value| value - level);
            }
            deviations.push(row);
        }
        deviations
    }

    /// The places of the days that fall on these `weekdays`.
    fn on(&self, weekdays: Range<usize>) -> impl Iterator<Item = usize> {
        (0..self.days.len()).filter(move |&index| weekdays.contains(&weekday(self.days[index].number)))
    }

    /// The narrowest group around `day` that has several days.
    fn peers(&self, day: usize) -> Range<usize> {
        groups_around(day).into_iter().find(|group| self.on(group.clone()).count() > 1).unwrap_or(WEEK)
    }

    /// At each slot, of the narrowest group that has enough values there. The first and the last day are seldom whole.
    fn medians(&self, deviations: &[Vec<Option<f64>>]) -> Curves {
        std::array::from_fn(|day| {
            let groups: [Vec<usize>; 3] = groups_around(day).map(|group| self.on(group).collect());
            let at = |slot: usize| {
                let mut values = Vec::new();
                for rows in &groups {
                    if values.len() < FEWEST_FOR_A_MEDIAN {
                        values = rows.iter().filter_map(|&row| deviations[row][slot]).collect();
                    }
                }
                median(values)
            };
            (0..self.slots.len()).map(at).collect()
        })
    }

    /// Huber's (1964) clipping, by the spread at each time of day. Returns the share of cells that it leaves alone.
    fn clip(&self, deviations: &mut [Vec<Option<f64>>], curves: &Curves) -> f64 {
        if !self.is_robust {
            return 1.0;
        }
        let usual: Vec<&Vec<f64>> = self.days.iter().map(|day| &curves[weekday(day.number)]).collect();
        let mut scales = Vec::new();
        for slot in 0..self.slots.len() {
            let errors = deviations.iter().zip(&usual).filter_map(|(row, usual)| Some(row[slot]? - usual[slot]));
            let sizes: Vec<f64> = errors.map(f64::abs).collect();
            // Where a series rests most of the time, the median error says nothing of its moves. The largest is left
            // out of their mean, or a lone spike would widen its own reach, and come back each week.
            let mean = (sizes.iter().sum::<f64>() - max_abs(&sizes)) / (sizes.len().max(2) - 1) as f64;
            scales.push(robust_scale(sizes).max(mean));
        }
        let least_scale = median(scales.clone());
        let (mut kept, mut all) = (1.0, 1.0);
        for (row, usual) in deviations.iter_mut().zip(usual) {
            for ((cell, usual), scale) in row.iter_mut().zip(usual).zip(&scales) {
                let Some(value) = cell else { continue };
                let reach = CLIP * scale.max(least_scale);
                kept += f64::from((*value - usual).abs() <= reach);
                all += 1.0;
                *value = usual + (*value - usual).max(-reach).min(reach);
            }
        }
        kept / all
    }

    /// A slot without a value keeps what it has in `curves`.
    fn mean(&self, deviations: &[Vec<Option<f64>>], curves: &Curves, weekdays: Range<usize>) -> Mean {
        let mut curve = vec![0.0; self.slots.len()];
        let mut weights = vec![0.0; self.slots.len()];
        let (mut total, mut squares, mut days) = (0.0, 0.0, 0);
        for index in self.on(weekdays.clone()) {
            let weight = self.days[index].weight;
            let mut filled = 0.0;
            for ((sum, sum_of_weights), cell) in curve.iter_mut().zip(&mut weights).zip(&deviations[index]) {
                let Some(value) = cell else { continue };
                *sum += weight * value;
                *sum_of_weights += weight;
                filled += 1.0 / self.slots.len() as f64;
            }
            total += weight * filled;
            squares += weight * weight * filled;
            days += 1;
        }
        for ((value, weight), usual) in curve.iter_mut().zip(weights).zip(&curves[weekdays.start]) {
            *value = if weight > 0.0 { *value / weight } else { *usual };
        }
        Mean { curve, variance: if days > 0 { squares / (total * total) } else { f64::INFINITY }, days }
    }

    /// At each scale, the variance of a day about the mean of its peers.
    fn noise(&self, deviations: &[Vec<Option<f64>>], curves: &Curves) -> Vec<f64> {
        let mut noise = Vec::new();
        let mut total = 0.0;
        for day in WEEK {
            let mean = self.mean(deviations, curves, self.peers(day));
            for index in self.on(day..day + 1) {
                let cells = deviations[index].iter().zip(&mean.curve);
                let errors = cells.map(|(cell, mean)| cell.map_or(0.0, |value| value - mean)).collect();
                let scales = split(errors);
                noise.resize(scales.len(), 0.0);
                let weight = self.days[index].weight;
                for (sum, scale) in noise.iter_mut().zip(scales) {
                    *sum += weight * dot(&scale.values, &scale.values);
                }
                total += weight * deviations[index].iter().flatten().count() as f64 * (1.0 - mean.variance).max(0.1);
            }
        }
        noise.into_iter().map(|sum| sum / total).collect()
    }

    /// The next curves, and their degrees of freedom. `kept` is the share of the cells that were not clipped.
    fn shrunk_means(&self, deviations: &[Vec<Option<f64>>], curves: &Curves, kept: f64) -> (Curves, f64) {
        let noise: Vec<f64> = self.noise(deviations, curves).iter().map(|noise| noise / (kept * kept)).collect();
        let mut shrunk: Curves = std::array::from_fn(|_| vec![0.0; self.slots.len()]);
        let mut degrees_of_freedom = 0.0;
        let mut add = |weekdays: Range<usize>, parent: Option<&Mean>| {
            let own = self.mean(deviations, curves, weekdays.clone());
            let mut difference = own.curve.clone();
            let mut variance = own.variance;
            if let Some(parent) = parent {
                add_scaled(&mut difference, -1.0, &parent.curve);
                variance -= parent.variance;
            }
            if own.days > 1 && variance > 0.0 {
                let curve = shrink(difference, &noise, variance, &mut degrees_of_freedom);
                for day in weekdays {
                    add_scaled(&mut shrunk[day], 1.0, &curve);
                }
            }
            own
        };
        let all = add(WEEK, None);
        for kind in KINDS {
            let of_kind = add(kind.clone(), Some(&all));
            for day in kind {
                add(day..day + 1, Some(&of_kind));
            }
        }
        (shrunk, degrees_of_freedom)
    }
}

/// `curve`, whose error is `variance` times a day's `noise`, less what that would explain.
fn shrink(curve: Vec<f64>, noise: &[f64], variance: f64, degrees_of_freedom: &mut f64) -> Vec<f64> {
    let mut shrunk = vec![0.0; curve.len()];
    for (scale, noise) in split(curve).into_iter().zip(noise) {
        let chance = noise * variance;
        let power = dot(&scale.values, &scale.values) / scale.values.len() as f64;
        let evidence = Evidence {
            chi_square: scale.degrees_of_freedom * power / chance,
            degrees_of_freedom: scale.degrees_of_freedom,
        };
        let factor = evidence.shrinkage();
        // A single number may stand out whatever the rest of its scale says, as a nightly job does.
        let outstanding = penalty(scale.values.len()) * chance;
        for (sum, value) in shrunk.iter_mut().zip(&scale.values) {
            let factor = factor.max(1.0 - outstanding / (value * value));
            *sum += factor * value;
            *degrees_of_freedom += factor * scale.degrees_of_freedom / scale.values.len() as f64;
        }
    }
    shrunk
}

#[cfg(test)]
mod tests {
    use crate::estimate::made_up::*;

    #[test]
    fn weekends_get_their_own_rush_and_a_lone_spike_none() {
        let rush = |hour: i64| 12.0 * f64::from(hour % 24 == if hour % 168 < 120 { 8 } else { 14 });
        let series = MadeUp::noisy(168 * 6, 24.0, |t| rush(t - 1) + 60.0 * f64::from(t == 700));
        let effects = series.dated("2024-01-01T00:00:00", "PT1H").effects();
        for (hour, value) in (0..).zip(&effects.calendar.profile.as_ref().unwrap().0) {
            assert_within(*value, rush(hour) - 0.5, 1.5);
        }
    }
}
