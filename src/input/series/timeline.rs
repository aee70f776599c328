//! Rows in order of time.

use super::rows::{Rows, Times};
use crate::calendar::{Frequency, Moment};
use crate::error::{Error, FaultKind};
use crate::input::time::TimeFormat;

/// The rows in order of time. Only their indices are sorted, so that a message can still say where a row was given.
pub(super) struct Timeline<'a> {
    pub rows: &'a Rows,
    /// The time of each row.
    pub moments: &'a [Moment],
    /// The indices of the rows, earliest first.
    pub order: Vec<usize>,
    /// Whether the times only number the steps.
    pub is_counter: bool,
}

impl<'a> Timeline<'a> {
    pub fn new(rows: &'a Rows, times: &'a Times) -> Self {
        let moments = times.moments.as_slice();
        let mut order: Vec<usize> = (0..moments.len()).collect();
        // Rows of the same time stay in chronological order, which is the reverse of the file's if that is newest
        // first.
        if let [first, .., last] = moments
            && first.instant() > last.instant()
        {
            order.reverse();
        }
        order.sort_by_key(|&row| moments[row].instant());
        Self { rows, moments, order, is_counter: times.format == TimeFormat::Counter }
    }

    pub fn latest(&self) -> Option<Moment> {
        let &row = self.order.last()?;
        Some(self.moments[row])
    }

    /// The instant of each row, earliest first.
    pub fn instants(&self) -> Vec<i64> {
        self.order.iter().map(|&row| self.moments[row].instant()).collect()
    }

    /// A row's time and place, for a message.
    pub fn describe(&self, row: usize) -> String {
        let moment = self.moments[row];
        let time = if self.is_counter { moment.instant().to_string() } else { moment.label() };
        format!("{time} ({})", self.rows.place(row))
    }

    /// An error in the field that the times came from.
    pub fn fault(&self, kind: FaultKind, detail: String, hint: &str) -> Error {
        kind.at(self.rows.field_of_times(), detail, hint)
    }

    pub fn out_of_step(&self, row: usize, frequency: Option<Frequency>) -> Error {
        let others = match frequency {
            Some(frequency) => format!("a frequency of {frequency}"),
            None => "the other times".to_owned(),
        };
        let hint = "Correct that time, or set `frequency` and `aggregate` (sum, mean, last or count) to group the rows \
            into even steps. If clocks changed then, set `time_zone`.";
        self.fault(FaultKind::Irregular, format!("{} is out of step with {others}.", self.describe(row)), hint)
    }
}

/// Whether two distances in time differ by no more than months do, from 28 to 31 days.
pub(super) fn are_similar_distances(first: i64, second: i64) -> bool {
    (first - second).abs() <= first.max(second) / 9
}
