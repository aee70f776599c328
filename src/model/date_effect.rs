//! Effects of dates, such as a holiday, a user's event or the days of a rule; and cycles of a fixed number of days.

use std::ops::Range;

use crate::calendar::{Months, NamedDays, Rule};

/// The furthest that an effect may begin from its occasion, and the longest that it may last, in days.
pub(crate) const FURTHEST_DAYS: i64 = 366;

/// The days that a date effect is tied to.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Occasion {
    Holiday(NamedDays),
    Event(NamedDays),
    Rule(Rule),
}

/// A regressor that counts the days of an occasion in each step, together with its coefficient.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DateEffect {
    pub occasion: Occasion,
    /// The offset from the occasion in days: −1 is the day before.
    pub days_after: i64,
    /// If given, the effect lasts this many days, and `days_after` counts from the first day of each occasion.
    pub length: Option<i64>,
    /// The effect of one day, on the transformed scale.
    pub size: f64,
    /// The size as text, such as "-62%". It is only for display.
    pub change: Option<String>,
}

/// A pattern that repeats every `days` days.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cycle {
    pub days: i64,
    /// A day, from 1970, on which it begins.
    pub first_day: i64,
    /// The effects of the cycle's parts, which are of equal length.
    pub sizes: Vec<f64>,
}

impl Occasion {
    pub fn name(&self) -> String {
        match self {
            Self::Holiday(listed) | Self::Event(listed) => listed.name.clone(),
            Self::Rule(rule) => rule.to_string(),
        }
    }

    /// Its days among the `months`.
    pub fn days(&self, months: &Months) -> Vec<i64> {
        match self {
            Self::Rule(rule) => rule.days(months),
            Self::Holiday(listed) | Self::Event(listed) => {
                let Range { start, end } = months.days();
                let place = |limit: i64| listed.days.partition_point(|&day| day < limit);
                listed.days[place(start)..place(end)].to_vec()
            }
        }
    }

    /// The first day of each run of its days.
    pub fn first_days(&self, months: &Months) -> Vec<i64> {
        self.days(months).chunk_by(|day, next| day + 1 == *next).map(|run| run[0]).collect()
    }
}

impl DateEffect {
    /// An effect of size 1 on each day that lies `days_after` days after a day of the occasion.
    pub fn on(occasion: Occasion, days_after: i64) -> Self {
        Self { occasion, days_after, length: None, size: 1.0, change: None }
    }

    pub fn has_days_of(&self, other: &Self) -> bool {
        self.days_after == other.days_after && self.length == other.length && self.occasion == other.occasion
    }

    /// Whether this is a holiday: a listed one, or a rule that picks one day a year. An effect with a `length` is not.
    pub fn is_holiday(&self) -> bool {
        match self.occasion {
            Occasion::Holiday(_) => self.length.is_none(),
            Occasion::Event(_) => false,
            Occasion::Rule(rule) => self.length.is_none() && rule.is_yearly(),
        }
    }

    /// The most days between an occasion and a day that it acts on.
    pub fn reach(&self) -> i64 {
        self.days_after.abs() + self.length.unwrap_or(0)
    }

    /// The days that it acts on, in order, for the occasions among the `months`.
    pub fn days(&self, months: &Months) -> Vec<i64> {
        let Some(length) = self.length else {
            return self.occasion.days(months).iter().map(|day| day + self.days_after).collect();
        };
        let mut days: Vec<i64> = Vec::new();
        for first_day in self.occasion.first_days(months) {
            let first = first_day + self.days_after;
            let first_new = days.last().map_or(first, |&last| first.max(last + 1));
            days.extend(first_new..first + length);
        }
        days
    }

    /// Such as "2 days before Christmas Day", or "from 29 days before to the day before Eid al-Fitr".
    pub fn name(&self) -> String {
        let occasion = self.occasion.name();
        let distance = |days_after: i64, article: &str| {
            let side = if days_after < 0 { "before" } else { "after" };
            match days_after.abs() {
                0 => format!("{article}day of"),
                1 => format!("{article}day {side}"),
                days => format!("{days} days {side}"),
            }
        };
        match self.length {
            Some(length) => {
                let last = self.days_after + length - 1;
                format!("from {} to {} {occasion}", distance(self.days_after, "the "), distance(last, "the "))
            }
            None if self.days_after == 0 => occasion,
            None => format!("{} {occasion}", distance(self.days_after, "")),
        }
    }
}

impl Cycle {
    pub fn on(&self, day: i64) -> f64 {
        self.sizes[((day - self.first_day).rem_euclid(self.days) * self.sizes.len() as i64 / self.days) as usize]
    }
}
