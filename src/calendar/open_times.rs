//! The times at which a series has steps: some times of the week, some months of the year, or both.

use super::frequency::Frequency;
use super::week_times::{WeekTimes, named_range, runs_of};

const MONTH_NAMES: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OpenTimes {
    /// `None` if the whole week is open.
    pub week: Option<WeekTimes>,
    /// Whether each month is open, from January on. `None` if the whole year is.
    pub months: Option<[bool; 12]>,
}

impl OpenTimes {
    pub fn of_week(week: WeekTimes) -> Self {
        Self { week: Some(week), months: None }
    }

    /// Reads entries such as "Mon-Fri 09:00-18:00" and "May-Sep". `Err` has the index of one that cannot be read.
    pub fn parse(entries: &[String]) -> Result<Self, usize> {
        let mut months = None;
        let mut week_entries = Vec::new();
        let mut week_indices = Vec::new();
        for (index, entry) in entries.iter().enumerate() {
            if let Some(range) = named_range(entry, &MONTH_NAMES) {
                let open = months.get_or_insert([false; 12]);
                range.for_each(|month| open[month % 12] = true);
            } else {
                week_entries.push(entry.clone());
                week_indices.push(index);
            }
        }
        let week = WeekTimes::parse(&week_entries).map_err(|place| week_indices[place])?;
        let names_only_months = months.is_some() && week_entries.is_empty();
        Ok(Self { week: (!names_only_months).then_some(week), months })
    }

    /// Whether steps of this `frequency` have fixed places among these times.
    pub fn suit(&self, frequency: Frequency) -> bool {
        match frequency {
            Frequency::Months(months) => self.week.is_none() && 12 % months == 0,
            Frequency::Days(7) => self.week.is_some() && self.months.is_some(),
            _ => frequency.slot_length().is_some(),
        }
    }

    /// Writes the times in the form that [`Self::parse`] reads.
    pub fn entries(&self) -> Vec<String> {
        let mut entries = self.week.as_ref().map(WeekTimes::entries).unwrap_or_default();
        if let Some(months) = &self.months {
            for (name, &is_open) in runs_of(months, &MONTH_NAMES) {
                entries.extend(is_open.then_some(name));
            }
        }
        entries
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_are_read_and_written_back() {
        let rewritten = |entries: &[&str]| {
            let entries: Vec<String> = entries.iter().map(|&entry| entry.to_owned()).collect();
            OpenTimes::parse(&entries).map(|times| times.entries().join(", "))
        };
        assert_eq!(rewritten(&["may-SEP"]).unwrap(), "May-Sep");
        assert_eq!(rewritten(&["Nov-Feb", "Sat 09:00-12:00"]).unwrap(), "Sat 09:00-12:00, Jan-Feb, Nov-Dec");
        assert_eq!(rewritten(&["May", "Mon", "Mayday"]), Err(2));
    }
}
