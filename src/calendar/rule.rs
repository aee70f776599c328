//! Days that a rule picks out of any year or month, such as "fourth Thursday of November".

use std::collections::HashMap;
use std::fmt;
use std::ops::Range;
use std::sync::LazyLock;

use jiff::civil::Date;

use super::moment::{DAY, civil, date_time, day_of};
use super::week_times::weekday;

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
const WEEKDAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
const ORDINALS: [&str; 4] = ["first", "second", "third", "fourth"];

/// A date without its year. Such dates compare in calendar order.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct MonthDay {
    pub month: i8,
    pub day: i8,
}

/// A rule that picks days out of any year or month. Saved models refer to a rule by its name, so no name may ever
/// change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rule {
    Date(MonthDay),
    /// Every day from `first` to `last`, which may lie in the next year.
    Span {
        first: MonthDay,
        last: MonthDay,
    },
    /// `weekday` is 0 for Monday, and `nth` is −1 for the last.
    Weekday {
        month: i8,
        weekday: i8,
        nth: i8,
    },
    /// Easter Sunday in the Gregorian calendar.
    Easter,
    DayOfMonth(i8),
    LastDayOfMonth,
    LastDayOfQuarter,
    FirstWorkingDay,
    LastWorkingDay,
    /// Monday to Friday.
    WorkingDays,
    EveryDay,
}

/// A range of days, split into months so that a rule can pick its days from each.
pub(crate) struct Months {
    days: Range<i64>,
    /// Each month's first date, with its days from 1970.
    beginnings: Vec<(Date, Range<i64>)>,
}

impl Months {
    pub fn over(days: Range<i64>) -> Self {
        let first = date_time(days.start.saturating_mul(DAY)).map(|time| time.date().first_of_month());
        let mut next = first.or(civil(1, 1, 1));
        let mut beginnings = Vec::new();
        while let Some(date) = next.filter(|&date| day_of(date) < days.end) {
            beginnings.push((date, day_of(date)..day_of(date) + i64::from(date.days_in_month())));
            next = date.last_of_month().tomorrow().ok();
        }
        Self { days, beginnings }
    }

    pub fn days(&self) -> Range<i64> {
        self.days.clone()
    }
}

impl MonthDay {
    /// All 366 dates of a leap year.
    pub fn all() -> Vec<Self> {
        let mut all = Vec::new();
        for month in 1..=12 {
            let length = civil(2000, month.into(), 1).map_or(0, Date::days_in_month);
            all.extend((1..=length).map(|day| Self { month, day }));
        }
        all
    }
}

impl Rule {
    /// The rules that pick one day in a year.
    pub fn yearly() -> Vec<Self> {
        let mut rules = vec![Self::Easter];
        rules.extend(MonthDay::all().into_iter().map(Self::Date));
        for month in 1..=12 {
            for nth in [1, 2, 3, 4, -1] {
                rules.extend((0..7).map(|weekday| Self::Weekday { month, weekday, nth }));
            }
        }
        rules
    }

    /// The rules that pick one day in a month or in a quarter.
    pub fn monthly() -> Vec<Self> {
        let mut rules: Vec<Self> = (1..=30).map(Self::DayOfMonth).collect();
        rules.extend([Self::LastDayOfMonth, Self::LastDayOfQuarter, Self::FirstWorkingDay, Self::LastWorkingDay]);
        rules
    }

    pub fn named(name: &str) -> Option<Self> {
        static BY_NAME: LazyLock<HashMap<String, Rule>> = LazyLock::new(|| {
            let all = [Rule::yearly(), Rule::monthly(), vec![Rule::WorkingDays, Rule::EveryDay]].concat();
            all.into_iter().map(|rule| (rule.to_string().to_lowercase(), rule)).collect()
        });
        let name = name.to_lowercase();
        let Some((first, last)) = name.split_once(" to ") else { return BY_NAME.get(&name).copied() };
        match (BY_NAME.get(first)?, BY_NAME.get(last)?) {
            (&Self::Date(first), &Self::Date(last)) => Some(Self::Span { first, last }),
            _ => None,
        }
    }

    pub fn is_yearly(self) -> bool {
        matches!(self, Self::Date(_) | Self::Weekday { .. } | Self::Easter)
    }

    /// The average share of days that the rule picks, if its effect is measured from that average; otherwise 0.
    pub fn usual_share(self) -> f64 {
        match self {
            Self::WorkingDays => 5.0 / 7.0,
            Self::EveryDay => 1.0,
            _ => 0.0,
        }
    }

    /// The days that the rule picks among the `months`, counted from 1970 and in order.
    pub fn days(self, months: &Months) -> Vec<i64> {
        let first_month = months.beginnings.first().map_or(1, |(date, _)| date.month());
        let (skipped, stride) = match self {
            Self::Date(MonthDay { month, .. }) | Self::Weekday { month, .. } => {
                ((month - first_month).rem_euclid(12), 12)
            }
            _ => (0, 1),
        };
        let mut days = Vec::with_capacity(months.beginnings.len() / stride + 1);
        for (date, all) in months.beginnings.iter().skip(skipped as usize).step_by(stride) {
            let mut working_days = all.clone().filter(|&day| weekday(day) < 5);
            match self {
                Self::Date(MonthDay { day, .. }) | Self::DayOfMonth(day) => {
                    days.extend(all.clone().nth(day as usize - 1))
                }
                Self::Weekday { weekday: wanted, nth, .. } => {
                    let earliest = if nth > 0 { all.start + 7 * i64::from(nth - 1) } else { all.end - 7 };
                    days.push(earliest + (i64::from(wanted) - weekday(earliest) as i64).rem_euclid(7));
                }
                Self::Span { first, last } => {
                    for (day, number) in (1..).zip(all.clone()) {
                        let own = MonthDay { month: date.month(), day };
                        let is_within =
                            if first <= last { first <= own && own <= last } else { first <= own || own <= last };
                        days.extend(is_within.then_some(number));
                    }
                }
                Self::LastDayOfQuarter => days.extend((date.month() % 3 == 0).then_some(all.end - 1)),
                Self::Easter => days.extend(easter(date.year().into()).filter(|day| all.contains(day))),
                Self::LastDayOfMonth => days.push(all.end - 1),
                Self::FirstWorkingDay => days.extend(working_days.next()),
                Self::LastWorkingDay => days.extend(working_days.next_back()),
                Self::WorkingDays => days.extend(working_days),
                Self::EveryDay => days.extend(all.clone()),
            }
        }
        days.retain(|day| months.days.contains(day));
        days
    }
}

/// The Sunday after the Paschal full moon (Knuth 1997, section 1.3.2).
fn easter(year: i64) -> Option<i64> {
    let golden_number = year % 19 + 1;
    let century = year / 100 + 1;
    let dropped_leap_days = 3 * century / 4 - 12;
    let lunar_correction = (8 * century + 5) / 25 - 5;
    let mut epact = (11 * golden_number + 20 + lunar_correction - dropped_leap_days).rem_euclid(30);
    if epact == 24 || (epact == 25 && golden_number > 11) {
        epact += 1;
    }
    let day_of_march = if epact > 23 { 74 - epact } else { 44 - epact };
    let full_moon = day_of(civil(year, 3, 1)?) + day_of_march - 1;
    Some(full_moon + 7 - (weekday(full_moon) as i64 + 1) % 7)
}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Date(MonthDay { month, day }) => write!(out, "{day} {}", MONTHS[month as usize - 1]),
            Self::Span { first, last } => write!(out, "{} to {}", Self::Date(first), Self::Date(last)),
            Self::Weekday { month, weekday, nth } => {
                let ordinal = if nth < 0 { "last" } else { ORDINALS[nth as usize - 1] };
                write!(out, "{ordinal} {} of {}", WEEKDAYS[weekday as usize], MONTHS[month as usize - 1])
            }
            Self::Easter => out.write_str("Easter Sunday"),
            Self::DayOfMonth(day) => write!(out, "day {day} of the month"),
            Self::LastDayOfMonth => out.write_str("last day of the month"),
            Self::LastDayOfQuarter => out.write_str("last day of the quarter"),
            Self::FirstWorkingDay => out.write_str("first working day of the month"),
            Self::LastWorkingDay => out.write_str("last working day of the month"),
            Self::WorkingDays => out.write_str("each working day"),
            Self::EveryDay => out.write_str("each day"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::calendar::Region;

    #[test]
    fn a_span_keeps_both_its_dates_in_a_leap_year_and_across_new_year() {
        // 2023 and 2024.
        let months = Months::over(19_358..20_089);
        let count = |name: &str| Rule::named(name).map(|rule| rule.days(&months).len());
        assert_eq!(count("1 February to 15 April"), Some(74 + 75));
        assert_eq!(count("24 December to 2 January"), Some(2 * 10));
        assert_eq!(count("last day of the quarter"), Some(8));
        assert_eq!(count("1 May to Easter Sunday"), None);
    }

    /// The table's dates come from Python's `holidays` package.
    #[test]
    fn rules_agree_with_the_table_of_holidays() {
        let months = Months::over(365..47_847);
        for (code, holiday, rule) in [
            ("SE", "Easter Sunday", "Easter Sunday"),
            ("US", "Thanksgiving Day", "fourth Thursday of November"),
            ("US", "Memorial Day", "last Monday of May"),
            ("US", "Independence Day", "4 July"),
        ] {
            let listed = Region::coded(code, "").and_then(|region| region.holiday(holiday, ""));
            let mut days = listed.map(|listed| listed.days.to_vec()).unwrap_or_default();
            days.retain(|day| months.days.contains(day));
            assert_eq!(days.len(), 130);
            assert_eq!(Rule::named(rule).map(|rule| rule.days(&months)), Some(days));
        }
    }
}
