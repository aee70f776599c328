//! The steps that a table's series have in common, and each series' place among them.

use super::member::Member;
use crate::calendar::{Calendar, Frequency};
use crate::engine::history::History;
use crate::engine::provenance::RowsOfSteps;
use crate::error::{FaultKind, Result};

/// A series with at most this many values may seem to have another frequency by chance, so it is placed on the table's
/// steps anyway.
const TOO_FEW_FOR_A_FREQUENCY: usize = 3;

pub(super) struct Timeline {
    /// The table's calendar, whose t is the table's time index. It is `None` if no series has dates.
    pub calendar: Option<Calendar>,
    /// Whether every series is to be laid on these steps, even one that is closed at some of them.
    includes_all_steps: bool,
    /// Whether series without dates are aligned by their t. Otherwise they are aligned at their ends.
    shares_time_index: bool,
    /// The last step of any series with dates.
    last_dated: i64,
}

/// The t of the last step.
pub(super) fn last_t(history: &History) -> i64 {
    history.start + history.values.len() as i64 - 1
}

fn has_same_steps(first: &Calendar, second: &Calendar) -> bool {
    let open_times = |calendar: &Calendar| calendar.open.as_ref().map(|open| open.times.clone());
    first.frequency == second.frequency && open_times(first) == open_times(second)
}

/// The calendar's frequency if closed times counted as steps too.
fn whole_frequency(calendar: &Calendar) -> Frequency {
    if calendar.frequency == Frequency::Weekdays { Frequency::Days(1) } else { calendar.frequency }
}

fn has_closed_steps(calendar: &Calendar) -> bool {
    calendar.open.is_some() || calendar.frequency == Frequency::Weekdays
}

/// For each value, the step on the table's time index that holds it, or `None` if the table is closed at that time.
fn steps_of_values<'a>(
    history: &'a History,
    own: &'a Calendar,
    table: &'a Calendar,
) -> impl Iterator<Item = Option<i64>> {
    let observed = (history.start..).zip(&history.values).filter(|(_, value)| value.is_some());
    observed
        .map(|(t, _)| own.moment(t).filter(|&moment| table.is_open(moment)).map(|moment| table.step_holding(moment)))
}

impl Timeline {
    /// The timeline with the steps that most values have. If `includes_all_steps` is set, it also has the times at
    /// which only some series are open.
    pub fn of(histories: &[&History], includes_all_steps: bool) -> Self {
        let dated = || histories.iter().filter_map(|&history| Some((history, history.calendar.as_ref()?)));
        let mut calendar = commonest_steps(dated()).cloned();
        if let Some(table) = calendar.as_mut().filter(|table| includes_all_steps && has_closed_steps(table)) {
            let is_open_longer = |(history, own): (&History, &Calendar)| {
                let is_related = whole_frequency(own) == whole_frequency(table) && !has_same_steps(own, table);
                is_related && steps_of_values(history, own, table).any(|step| step.is_none())
            };
            if dated().any(is_open_longer) {
                *table = table.with_all_steps();
            }
        }
        let last_of = |(history, own): (&History, &Calendar)| {
            let table = calendar.as_ref().filter(|table| whole_frequency(own) == whole_frequency(table))?;
            Some(table.step_holding(own.moment(last_t(history))?))
        };
        let last_dated = dated().filter_map(last_of).max().unwrap_or(0);
        // The columns of one table have as many rows each, though some may be empty at the end.
        let rows = |history: &History| history.values.len() + history.future_rows.unwrap_or(0);
        let have_as_many_rows = histories.array_windows().all(|[a, b]| rows(a) == rows(b));
        let shares_time_index =
            calendar.is_none() && (have_as_many_rows || histories.iter().any(|history| history.start != 1));
        Self { calendar, includes_all_steps, shares_time_index, last_dated }
    }

    /// Returns what to add to a series' t to get the table's time index. A series with other steps is first moved to
    /// the table's.
    pub fn place(&self, member: &mut Member, most_steps: usize) -> Result<i64> {
        let history = &member.history;
        let (Some(table), Some(own)) = (&self.calendar, &history.calendar) else {
            return Ok(if self.shares_time_index { 0 } else { self.last_dated - last_t(history) });
        };
        let first = own.moment(history.start).ok_or_else(|| other_steps(own, table))?;
        if has_same_steps(own, table) {
            let offset = table.step_holding(first) - history.start;
            if self.includes_all_steps && table.step_at(first).is_none() {
                member.history.calendar = Some(Calendar { origin_t: table.origin_t - offset, ..table.clone() });
            }
            return Ok(offset);
        }
        let is_related =
            whole_frequency(own) == whole_frequency(table) && (self.includes_all_steps || !has_closed_steps(own));
        let steps: Option<Vec<i64>> = steps_of_values(history, own, table).collect();
        let fits = |steps: &Vec<i64>| {
            let span = steps.first().zip(steps.last()).map(|(first, last)| (last - first) as usize);
            (is_related || steps.len() <= TOO_FEW_FOR_A_FREQUENCY)
                && steps.is_sorted_by(|earlier, later| earlier < later)
                && span.is_some_and(|span| span < most_steps)
        };
        let steps = steps.filter(fits).ok_or_else(|| other_steps(own, table))?;
        let offset = steps[0] - history.start;
        let calendar = Calendar { origin_t: table.origin_t - offset, ..table.clone() };
        member.specification.follow_steps(own, &calendar);
        member.history = on_calendar(history, own, calendar, (steps[steps.len() - 1] - steps[0]) as usize + 1);
        Ok(offset)
    }
}

/// The calendar of the longest series among those whose steps the most values have.
fn commonest_steps<'a>(dated: impl Iterator<Item = (&'a History, &'a Calendar)>) -> Option<&'a Calendar> {
    /// The most kinds of calendar that are counted. Opening hours can differ for every series, and the rare ones do not
    /// matter.
    const MOST_KINDS: usize = 100;
    struct Kind<'a> {
        calendar: &'a Calendar,
        longest: usize,
        values: usize,
    }
    let mut kinds: Vec<Kind> = Vec::new();
    for (history, calendar) in dated {
        let values = history.values.iter().flatten().count();
        if let Some(kind) = kinds.iter_mut().find(|kind| has_same_steps(kind.calendar, calendar)) {
            kind.values += values;
            if values > kind.longest {
                (kind.calendar, kind.longest) = (calendar, values);
            }
        } else if kinds.len() < MOST_KINDS {
            kinds.push(Kind { calendar, longest: values, values });
        }
    }
    kinds.iter().rev().max_by_key(|kind| kind.values).map(|kind| kind.calendar)
}

fn other_steps(own: &Calendar, table: &Calendar) -> crate::error::Error {
    let detail = format!(
        "The series has steps of {}, which do not fit the table's steps of {}, so it cannot be part of a total.",
        own.frequency, table.frequency
    );
    FaultKind::Irregular.at("frequency", detail, "Give one `frequency` for all series, with `aggregate` if need be.")
}

/// Moves the `history` to `length` steps of another `calendar`. It is 0 at the times when its `own` calendar is closed.
fn on_calendar(history: &History, own: &Calendar, calendar: Calendar, length: usize) -> History {
    let future = history.future_steps().unwrap_or(0);
    let mut places = Vec::new();
    let mut values = Vec::new();
    for t in (history.start..).take(length + future) {
        let moment = calendar.moment(t);
        let is_closed = moment.is_some_and(|moment| !own.is_open(moment));
        let own_t = moment.map(|moment| own.step_holding(moment));
        let place = own_t.and_then(|own_t| usize::try_from(own_t - history.start).ok());
        let is_own_step =
            own_t.and_then(|own_t| own.moment(own_t)).is_some_and(|moment| calendar.step_holding(moment) == t);
        let value = place.filter(|_| is_own_step).and_then(|place| *history.values.get(place)?);
        values.push(if is_closed || history.provenance.gaps_are_zeros { value.or(Some(0.0)) } else { value });
        places.push(place);
    }
    values.truncate(length);
    let mut on_calendar = History { values, calendar: Some(calendar), ..history.clone() };
    for (_, column) in &mut on_calendar.regressors {
        *column = places.iter().map(|&place| *column.get(place?)?).collect();
    }
    on_calendar.provenance.rows = RowsOfSteps::default();
    on_calendar.provenance.partial_steps.clear();
    on_calendar.provenance.sums_left_out.clear();
    on_calendar
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::engine::{Engine, Limits};

    fn placed(histories: &[History]) -> Vec<Result<(i64, Vec<Option<f64>>)>> {
        let timeline = Timeline::of(&histories.iter().collect::<Vec<_>>(), true);
        let engine = Engine { limits: &Limits::NONE, budget: &Budget::default() };
        let place = |history: &History| {
            let mut member = Member::searched(history.clone(), 1, engine)?;
            let offset = timeline.place(&mut member, usize::MAX)?;
            Ok((member.history.start + offset, member.history.values))
        };
        histories.iter().map(place).collect()
    }

    fn dated(count: usize, first: &str, frequency: &str) -> History {
        History::new(vec![1.0; count]).dated(first, frequency).unwrap()
    }

    #[test]
    fn dates_give_the_places_and_a_coarser_series_has_none() {
        let places =
            placed(&[dated(24, "2022-01-01", "P1M"), dated(5, "2023-03-31", "P1M"), dated(8, "2022-01-01", "P3M")]);
        assert_eq!(places[1].as_ref().unwrap().0 - places[0].as_ref().unwrap().0, 14);
        assert!(places[2].as_ref().unwrap_err().to_string().contains("steps of P3M"));
    }

    #[test]
    fn a_shop_that_is_closed_at_weekends_sells_nothing_while_another_is_open() {
        // From a Thursday.
        let places = placed(&[dated(40, "2024-01-04", "weekdays"), dated(9, "2024-01-04", "P1D")]);
        let (first, values) = places[0].as_ref().unwrap();
        assert_eq!(*first, places[1].as_ref().unwrap().0);
        assert_eq!(values[..5], [1.0, 1.0, 0.0, 0.0, 1.0].map(Some));
    }

    #[test]
    fn series_without_dates_end_together() {
        let places = placed(&[History::new([1.0; 9]), History::new([1.0; 4])]);
        assert_eq!(places[1].as_ref().unwrap().0 - places[0].as_ref().unwrap().0, 5);
    }
}
