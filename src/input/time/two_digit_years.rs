//! Detects dates like "Jan 05, Jan 06" and "24-01-05, 24-01-06", where the two digits that were read as the year are
//! really the day.

use crate::calendar::{DAY, Moment, date_time};
use crate::error::{FaultKind, Result};
use crate::text::quoted;

/// A tally of the cells in a column that were read with a year of two digits.
#[derive(Default)]
pub(super) struct TwoDigitYears<'a> {
    previous: Option<Moment>,
    cells: usize,
    /// Cells that are a year or more from the one before, and do not look like yearly data.
    suspect_cells: usize,
    example: &'a str,
}

impl<'a> TwoDigitYears<'a> {
    pub fn add(&mut self, cell: &'a str, moment: Moment) {
        if let Some(previous) = self.previous
            && (previous.local - moment.local).abs() >= 365 * DAY
            && is_unusual_for_yearly_data(moment)
        {
            self.suspect_cells += 1;
            self.example = cell;
        }
        self.previous = Some(moment);
        self.cells += 1;
    }

    /// Refuses the request's `field` if half of those cells are suspect.
    pub fn ensure_plausible(&self, field: &str) -> Result<()> {
        if self.cells == 0 || 2 * self.suspect_cells < self.cells {
            return Ok(());
        }
        let detail =
            format!("In the date {}, a number of two digits could be the year or the day.", quoted(self.example));
        Err(FaultKind::Ambiguous.at(field, detail, "Write the years with four digits."))
    }
}

/// Whether the moment is a whole month, or a day that neither begins nor ends its month. Yearly data is rarely dated
/// so.
fn is_unusual_for_yearly_data(moment: Moment) -> bool {
    match moment.months {
        0 => !is_first_or_last_of_month(moment),
        1 => true,
        _ => false,
    }
}

fn is_first_or_last_of_month(moment: Moment) -> bool {
    let Some(time) = date_time(moment.local) else { return false };
    time.day() == 1 || time.day() == time.days_in_month()
}
