//! Effects of dates: a holiday, a user's event or a rule's days, each with a size; and cycles of so many days.

use std::ops::Range;

use crate::calendar::{Months, NamedDays, Rule};

/// The furthest that an effect may lie from its occasion, in days.
pub(crate) const FURTHEST_DAYS: i64 = 366;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Occasion {
    Holiday(NamedDays),
    Event(NamedDays),
    Rule(Rule),
}

/// A column that counts some days in each step, and its coefficient.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DateEffect {
    pub occasion: Occasion,
    /// −1 for the day before the occasion.
    pub days_after: i64,
    /// On the transformed scale.
    pub size: f64,
    /// The size in words, such as "-62%". It is only for people.
    pub change: Option<String>,
}

/// A pattern that repeats every so many days.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cycle {
    pub days: i64,
    /// A day, from 1970, on which it begins.
    pub first_day: i64,
    /// They share the days evenly.
    pub sizes: Vec<f64>,
}

impl Occasion {
    pub fn name(&self) -> String {
        match self {
            Self::Holiday(listed) | Self::Event(listed) => listed.name.clone(),
            Self::Rule(rule) => rule.to_string(),
        }
    }

    /// Whether it is a holiday, by name or by the look of it.
    pub fn is_a_feast(&self) -> bool {
        match self {
            Self::Holiday(_) => true,
            Self::Event(_) => false,
            Self::Rule(rule) => rule.is_yearly(),
        }
    }

    /// The days that lie `days_after` its own among the `months`.
    pub fn days(&self, months: &Months, days_after: i64) -> Vec<i64> {
        let mut days = match self {
            Self::Rule(rule) => rule.days(months),
            Self::Holiday(listed) | Self::Event(listed) => {
                let Range { start, end } = months.days();
                let place = |limit: i64| listed.days.partition_point(|&day| day < limit);
                listed.days[place(start)..place(end)].to_vec()
            }
        };
        for day in &mut days {
            *day += days_after;
        }
        days
    }
}

impl DateEffect {
    /// Such as "Christmas Day" or "2 days before Christmas Day".
    pub fn name(&self) -> String {
        let occasion = self.occasion.name();
        let side = if self.days_after < 0 { "before" } else { "after" };
        match self.days_after.abs() {
            0 => occasion,
            1 => format!("day {side} {occasion}"),
            days => format!("{days} days {side} {occasion}"),
        }
    }
}

impl Cycle {
    pub fn on(&self, day: i64) -> f64 {
        self.sizes[((day - self.first_day).rem_euclid(self.days) * self.sizes.len() as i64 / self.days) as usize]
    }
}
