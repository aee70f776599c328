//! Tells a series that has ended from one whose latest values are merely late.

use std::collections::HashMap;

use crate::calendar::{Calendar, Frequency, Moment};
use crate::engine::history::History;
use crate::warning::{Warning, When};

/// The number of steps by which figures are often reported late. Steps of a day or less are allowed a whole season,
/// such as a week.
const USUAL_DELAY: usize = 3;

/// Where a series' values stop.
pub(crate) struct End {
    /// The t of its last value.
    pub(super) t: i64,
    calendar: Option<Calendar>,
    /// The most steps for which it may have no value without being taken to have ended.
    longest_silence: usize,
}

impl End {
    /// `None` if the `history` has no value.
    pub fn of(history: &History) -> Option<Self> {
        let values = &history.values;
        let (first, last) = (values.iter().position(Option::is_some)?, values.iter().rposition(Option::is_some)?);
        let is_a_row =
            |value: &Option<f64>| value.is_some_and(|value| value != 0.0 || !history.provenance.gaps_are_zeros);
        let longest_gap = values[first..last].split(is_a_row).map(<[_]>::len).max().unwrap_or(0);
        let short_steps = history.calendar.as_ref().filter(|calendar| calendar.frequency.usual_days() <= 1.0);
        let delay = short_steps.map_or(0, |calendar| calendar.period() as usize).max(USUAL_DELAY);
        Some(Self {
            t: history.start + last as i64,
            calendar: history.calendar.clone(),
            longest_silence: delay.max(2 * longest_gap),
        })
    }

    /// A warning if the series has ended, given that the table's values go on until `table_end`, in the series' own t.
    pub(super) fn warning(&self, table_end: i64, counts_as_zero: bool) -> Option<Warning> {
        let when = |t: i64| When { t, timestamp: self.calendar.as_ref().and_then(|calendar| calendar.label(t)) };
        let has_ended = table_end - self.t > self.longest_silence as i64;
        has_ended.then(|| Warning::SeriesEnded { last: when(self.t), table_end: when(table_end), counts_as_zero })
    }
}

/// For each frequency, the time of the last value of any series.
pub(super) struct TableEnds(HashMap<Frequency, Moment>);

impl TableEnds {
    pub fn of<'a>(ends: impl Iterator<Item = &'a End>) -> Self {
        let mut latest: HashMap<Frequency, Moment> = HashMap::new();
        for end in ends {
            if let Some(calendar) = &end.calendar
                && let Some(moment) = calendar.moment(end.t)
                && latest.get(&calendar.frequency).is_none_or(|known| known.instant() < moment.instant())
            {
                latest.insert(calendar.frequency, moment);
            }
        }
        Self(latest)
    }

    pub fn warning(&self, end: &End) -> Option<Warning> {
        let calendar = end.calendar.as_ref()?;
        end.warning(calendar.step_holding(*self.0.get(&calendar.frequency)?), false)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_silence_is_an_end_only_beyond_the_usual_delay_and_the_series_own_gaps() {
        let longest_silence = |values: Vec<Option<f64>>, frequency| {
            let end = End::of(&History::new(values).dated("2024-01-01", frequency).unwrap()).unwrap();
            (0..).take_while(|silence| end.warning(end.t + silence, true).is_none()).last().unwrap()
        };
        assert_eq!(longest_silence(vec![Some(1.0); 9], "P1M"), 3);
        assert_eq!(longest_silence(vec![Some(1.0); 9], "P1D"), 7);
        let sold_in_summer = [vec![Some(1.0); 4], vec![None; 8], vec![Some(1.0); 4]].concat();
        assert_eq!(longest_silence(sold_in_summer, "P1M"), 16);
    }
}
