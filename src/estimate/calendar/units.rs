//! The values that dates are judged by: one for each day, or for each step if steps are longer.

use std::ops::Range;

use crate::calendar::Frequency;
use crate::model::StepTimes;

/// A day with fewer than this share of the usual number of values is left out.
const LEAST_SHARE: f64 = 0.5;

/// They follow each other without a break. A closed day is a gap.
#[derive(Clone)]
pub(super) struct Units {
    pub days: Vec<Range<i64>>,
    pub values: Vec<Option<f64>>,
}

/// How many of some days each unit has; or that times a factor. Only units with a value are listed.
pub(super) type Entries = Vec<Entry>;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub unit: usize,
    pub value: f64,
}

impl Units {
    pub fn new(values: &[Option<f64>], times: &StepTimes, frequency: Frequency) -> Self {
        if frequency.usual_days() > 1.0 {
            return Self { days: times.days.clone(), values: values.to_vec() };
        }
        let all = times.all_days();
        let mut sums = vec![0.0; all.clone().count()];
        let mut counts = vec![0.0; sums.len()];
        for (value, days) in values.iter().zip(&times.days) {
            let place = (days.start - all.start) as usize;
            if let (Some(value), Some(sum)) = (value, sums.get_mut(place)) {
                *sum += value;
                counts[place] += 1.0;
            }
        }
        // A short Saturday is a whole day, so a day is compared with those a week away.
        let is_whole = |place: usize| {
            let others = [place.checked_sub(7), Some(place + 7)].into_iter().flatten().filter_map(|at| counts.get(at));
            counts[place] > 0.0 && counts[place] >= LEAST_SHARE * others.copied().fold(0.0, f64::max)
        };
        let values = (0..sums.len()).map(|place| is_whole(place).then(|| sums[place] / counts[place])).collect();
        Self { days: all.map(|day| day..day + 1).collect(), values }
    }

    /// The days in the first unit.
    pub fn length(&self) -> i64 {
        self.days.first().map_or(1, |days| days.end - days.start)
    }

    pub fn holding(&self, day: i64) -> Option<usize> {
        // Units are mostly of one length, which saves a search.
        let guess = usize::try_from((day - self.days.first()?.start) / self.length()).ok()?;
        if self.days.get(guess).is_some_and(|days| days.contains(&day)) {
            return Some(guess);
        }
        let unit = self.days.partition_point(|days| days.end <= day);
        self.days.get(unit).is_some_and(|days| days.contains(&day)).then_some(unit)
    }

    /// Each unit's entry in `by_unit`, once for each of its days.
    pub fn by_day(&self, by_unit: &[Option<f64>]) -> Vec<Option<f64>> {
        let first = self.days.first().map_or(0, |days| days.start);
        let mut by_day = Vec::new();
        for (days, &entry) in self.days.iter().zip(by_unit) {
            by_day.resize((days.start - first) as usize, None);
            by_day.resize((days.end - first) as usize, entry);
        }
        by_day
    }

    /// The column that adds up `factor` over `days`, which are in order.
    pub fn column(&self, days: &[i64], factor: impl Fn(i64) -> f64) -> Entries {
        let mut entries = Entries::with_capacity(days.len());
        for &day in days {
            let Some(unit) = self.holding(day).filter(|&unit| self.values[unit].is_some()) else { continue };
            match entries.last_mut() {
                Some(last) if last.unit == unit => last.value += factor(day),
                _ => entries.push(Entry { unit, value: factor(day) }),
            }
        }
        entries.retain(|entry| entry.value != 0.0);
        entries
    }
}
