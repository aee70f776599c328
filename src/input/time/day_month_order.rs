//! Whether 01/02/2024 is the first of February or the second of January.

use super::date::ParsedTime;
use super::timestamp::read_timestamp;
use crate::calendar::{Frequency, Moment, infer};
use crate::error::{Error, Result};
use crate::text::quoted;

/// The order in which a column was read.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct DateOrder {
    /// `None` if no cell depends on it.
    pub day_first: Option<bool>,
    /// Whether every cell would be a date in the other order too.
    pub is_assumed: bool,
}

impl DateOrder {
    pub fn certain(day_first: Option<bool>) -> Self {
        Self { day_first, is_assumed: false }
    }
}

/// One cell, read both ways. A reading is `None` if it gives no date, or the caller has ruled it out.
pub(super) struct BothOrders {
    pub day_first: Option<ParsedTime>,
    pub month_first: Option<ParsedTime>,
}

impl BothOrders {
    pub fn read(cell: &str, chosen_day_first: Option<bool>) -> Self {
        let read = |day_first: bool| {
            let parsed = read_timestamp(cell, day_first)?;
            let is_ruled_out = parsed.depends_on_order && chosen_day_first == Some(!day_first);
            if is_ruled_out { None } else { Some(parsed) }
        };
        Self { day_first: read(true), month_first: read(false) }
    }
}

/// What the cells of a column say about the order.
#[derive(Default)]
pub(super) struct OrderEvidence<'a> {
    /// Cells that are dates in one order only, as 31/01/2024 is.
    only_day_first: usize,
    only_month_first: usize,
    /// The cells that are dates in both orders, read each way.
    if_day_first: Vec<Moment>,
    if_month_first: Vec<Moment>,
    first_ambiguous: Option<AmbiguousCell<'a>>,
}

/// A cell whose two readings differ.
struct AmbiguousCell<'a> {
    index: usize,
    text: &'a str,
}

impl<'a> OrderEvidence<'a> {
    pub fn add(&mut self, index: usize, text: &'a str, readings: &BothOrders) {
        match (moment_if_order_matters(readings.day_first), moment_if_order_matters(readings.month_first)) {
            (Some(day_first), Some(month_first)) => {
                self.if_day_first.push(day_first);
                self.if_month_first.push(month_first);
                if self.first_ambiguous.is_none() && day_first != month_first {
                    self.first_ambiguous = Some(AmbiguousCell { index, text });
                }
            }
            (Some(_), None) => self.only_day_first += 1,
            (None, Some(_)) => self.only_month_first += 1,
            (None, None) => {}
        }
    }

    /// Decides the order by the cells that have a part above 12, or else by the reading that skips far fewer steps.
    pub fn decide(self, frequency: Option<Frequency>, place: impl Fn(usize) -> String) -> Result<DateOrder> {
        if self.only_day_first + self.only_month_first > 0 {
            return Ok(DateOrder::certain(Some(self.only_day_first >= self.only_month_first)));
        }
        let Some(cell) = self.first_ambiguous else { return Ok(DateOrder::default()) };

        let if_day_first = sorted_and_distinct(self.if_day_first);
        let if_month_first = sorted_and_distinct(self.if_month_first);
        let mut day_first_skips = skipped_steps(&if_day_first, frequency);
        let mut month_first_skips = skipped_steps(&if_month_first, frequency);
        if day_first_skips.is_none() && month_first_skips.is_none() {
            // Times that are to be aggregated are not in step with the frequency given.
            day_first_skips = skipped_steps(&if_day_first, None);
            month_first_skips = skipped_steps(&if_month_first, None);
        }
        if is_far_fewer(day_first_skips, month_first_skips) {
            return Ok(DateOrder { day_first: Some(true), is_assumed: true });
        }
        if is_far_fewer(month_first_skips, day_first_skips) {
            return Ok(DateOrder { day_first: Some(false), is_assumed: true });
        }
        let detail = format!(
            "{} in {} could have the day or the month first, and the other dates do not show which.",
            quoted(cell.text),
            place(cell.index)
        );
        Err(Error::question("day_first", detail, ["true", "false"]))
    }
}

fn moment_if_order_matters(reading: Option<ParsedTime>) -> Option<Moment> {
    match reading {
        Some(parsed) if parsed.depends_on_order => Some(parsed.moment),
        _ => None,
    }
}

fn sorted_and_distinct(mut moments: Vec<Moment>) -> Vec<Moment> {
    moments.sort_unstable_by_key(|moment| moment.instant());
    moments.dedup();
    moments
}

/// `None` if the moments follow no calendar.
fn skipped_steps(moments: &[Moment], frequency: Option<Frequency>) -> Option<i64> {
    let inferred = infer(moments, frequency).ok()?;
    Some(inferred.skipped)
}

fn is_far_fewer(skips: Option<i64>, other_skips: Option<i64>) -> bool {
    match (skips, other_skips) {
        (Some(skips), Some(other_skips)) => other_skips > 2 * skips + 2,
        (Some(_), None) => true,
        (None, _) => false,
    }
}
