//! Lists a region's holidays, and warns of years for which they are not known.

use std::ops::Range;

use super::Engine;
use crate::calendar::{Calendar, DAY, Region, date_of};
use crate::error::Result;
use crate::warning::Warning;

pub(crate) struct Listing {
    /// Each one's date and name, in order of time.
    pub holidays: Vec<(String, String)>,
    pub warnings: Vec<Warning>,
}

impl Engine<'_> {
    pub fn holidays(self, region: &Region, year: Option<usize>) -> Result<Listing> {
        let prefix = year.map(|year| format!("{year:04}-")).unwrap_or_default();
        let mut holidays = Vec::new();
        for holiday in region.holidays() {
            self.budget.spend(500 * holiday.days.len())?;
            let dates = holiday.days.iter().map(|&day| date_of(day)).filter(|date| date.starts_with(&prefix));
            holidays.extend(dates.map(|date| (date, holiday.name.clone())));
        }
        holidays.sort_unstable();
        let is_unknown = year.is_some_and(|year| !i64::try_from(year).is_ok_and(|year| region.years.contains(&year)));
        Ok(Listing { holidays, warnings: is_unknown.then(|| unknown_years(region)).into_iter().collect() })
    }
}

/// A warning if some of the steps at `times` lie outside the region's years.
pub(super) fn holiday_years_warning(
    region: Option<&Region>,
    steps: Option<&Calendar>,
    times: Range<i64>,
) -> Option<Warning> {
    let (region, steps) = (region?, steps?);
    let is_known = |t: i64| steps.clock(t).is_some_and(|local| region.known_days().contains(&local.div_euclid(DAY)));
    let is_covered = times.is_empty() || (is_known(times.start) && is_known(times.end - 1));
    (!is_covered).then(|| unknown_years(region))
}

fn unknown_years(region: &Region) -> Warning {
    Warning::HolidaysUnknown { code: region.code, first_year: *region.years.start(), last_year: *region.years.end() }
}
