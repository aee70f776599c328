//! Public holidays by country and region. `scripts/holiday_table.py` writes the table, and describes its form.

use std::ops::{Range, RangeInclusive};
use std::sync::LazyLock;

use super::moment::{civil, day_of};
use super::named_days::NamedDays;
use super::week_times::weekday;
use crate::error::{FaultKind, Result};
use crate::text::{quoted, shortened};

/// The table of holidays. It is split into lines on first use, and a region's dates are decoded only when asked for.
static TABLE: LazyLock<Table> = LazyLock::new(|| Table::new(include_str!("holidays/table.txt")));
/// 1949-12-31, the day from which each list of dates is counted.
const DAY_BEFORE_THE_TABLE: i64 = -7306;
/// In a list of dates, a character stands for a distance in days: its code plus this number.
const CHARACTER_OFFSET: i64 = 272;
/// All of a region's holidays that fall on Monday to Friday go by this name.
const ON_WORKING_DAYS: &str = "each holiday on a working day";

struct Table {
    names: Vec<&'static str>,
    lists: Vec<&'static str>,
    regions: Vec<Region>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Region {
    /// As in ISO 3166, where that has one.
    pub code: &'static str,
    pub name: &'static str,
    aliases: &'static str,
    /// The years for which the table has every holiday.
    pub years: RangeInclusive<i64>,
    entries: &'static str,
}

impl Table {
    fn new(text: &'static str) -> Self {
        let mut parts = text.split("\n\n").map(str::lines);
        let mut part = || parts.next().into_iter().flatten();
        Self { names: part().collect(), lists: part().collect(), regions: part().filter_map(Region::read).collect() }
    }

    /// Decodes an entry `name:list`, whose two numbers are indices into `names` and `lists`.
    fn holiday(&self, entry: &str) -> Option<NamedDays> {
        let (name, list) = entry.split_once(':')?;
        let mut days = Vec::new();
        let mut day = DAY_BEFORE_THE_TABLE;
        let mut number = 0;
        for byte in self.lists.get(list.parse::<usize>().ok()?)?.bytes() {
            if byte.is_ascii_digit() {
                number = 10 * number + i64::from(byte - b'0');
                continue;
            }
            day += if byte == b' ' { std::mem::take(&mut number) } else { i64::from(byte) + CHARACTER_OFFSET };
            days.push(day);
        }
        Some(NamedDays::new(self.names.get(name.parse::<usize>().ok()?)?, days))
    }
}

impl Region {
    fn read(line: &'static str) -> Option<Self> {
        let mut fields = line.splitn(6, '\t');
        Some(Self {
            code: fields.next()?,
            name: fields.next()?,
            aliases: fields.next()?,
            years: fields.next()?.parse().ok()?..=fields.next()?.parse().ok()?,
            entries: fields.next().unwrap_or_default(),
        })
    }

    pub fn all() -> &'static [Self] {
        &TABLE.regions
    }

    /// The region whose `code` was given in a request's `field`.
    pub fn coded(code: &str, field: &str) -> Result<&'static Self> {
        if let Some(region) = Self::all().iter().find(|region| region.code.eq_ignore_ascii_case(code)) {
            return Ok(region);
        }
        let given = shortened(code, 40).to_lowercase();
        let mut regions: Vec<&Self> = Self::all().iter().collect();
        regions.sort_by_cached_key(|region| (region.distance(&given), region.code.len()));
        let nearest: Vec<String> =
            regions.iter().take(3).map(|near| format!("{} ({})", near.code, near.name)).collect();
        let hint = format!("The nearest codes are {}. GET /v1/holidays lists all codes.", nearest.join(", "));
        Err(FaultKind::Invalid.at(field, format!("There is no country or region {}.", quoted(code)), hint))
    }

    /// Ranks how far `given` is from the region's code, name or aliases, by edit distance. A shared prefix breaks ties.
    fn distance(&self, given: &str) -> usize {
        let distance = |name: &str| {
            let name = name.to_lowercase();
            let shared = name.bytes().zip(given.bytes()).take(3).take_while(|(a, b)| a == b).count();
            4 * strsim::damerau_levenshtein(&name, given) + 3 - shared
        };
        [self.code, self.name].into_iter().chain(self.aliases.split('|')).map(distance).min().unwrap_or(0)
    }

    /// The days, counted from 1970, of the years for which the table has every holiday.
    pub fn known_days(&self) -> Range<i64> {
        let new_year = |year: i64| civil(year, 1, 1).map_or(0, day_of);
        new_year(*self.years.start())..new_year(self.years.end() + 1)
    }

    pub fn holidays(&self) -> Vec<NamedDays> {
        self.entries.split('\t').filter_map(|entry| TABLE.holiday(entry)).collect()
    }

    pub fn holidays_on_working_days(&self) -> NamedDays {
        let mut days = Vec::new();
        for holiday in self.holidays() {
            days.extend(holiday.days.iter().filter(|&&day| weekday(day) < 5));
        }
        NamedDays::new(ON_WORKING_DAYS, days)
    }

    /// The holiday whose `name` was given in a request's `field`.
    pub fn holiday(&self, name: &str, field: &str) -> Result<NamedDays> {
        if name == ON_WORKING_DAYS {
            return Ok(self.holidays_on_working_days());
        }
        let has_the_name = |entry: &&str| {
            let index = entry.split(':').next().and_then(|index| index.parse::<usize>().ok());
            index.and_then(|index| TABLE.names.get(index)) == Some(&name)
        };
        self.entries.split('\t').find(has_the_name).and_then(|entry| TABLE.holiday(entry)).ok_or_else(|| {
            let hint =
                format!("GET /v1/holidays?country={}&year=2025 lists the holidays of one year by name.", self.code);
            FaultKind::Invalid.at(field, format!("{} has no holiday {}.", self.code, quoted(name)), hint)
        })
    }
}
