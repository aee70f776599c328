//! Steps that have no row, and whether they are zeros or missing values.

use std::ops::Range;

use super::aggregate::Aggregate;
use super::spacing::{GapMeaning, Spacing};
use super::timeline::{Timeline, are_similar_distances};
use crate::calendar::Calendar;
use crate::input::sampling::median;
use crate::warning::Warning;

/// What a gap means. Unless the caller has said, it is zero if the rows are counted or are events that are added up,
/// and missing otherwise.
pub(super) fn meaning_of_gaps(timeline: &Timeline, spacing: &Spacing) -> GapMeaning {
    match (spacing.gaps, spacing.aggregate) {
        (Some(meaning), _) => meaning,
        (None, Some(Aggregate::Count)) => GapMeaning::Zero,
        (None, Some(Aggregate::Sum)) if are_events(&timeline.instants()) => GapMeaning::Zero,
        _ => GapMeaning::Missing,
    }
}

/// Whether rows at these `instants`, which are in order, come at random as orders do, and not on a schedule as readings
/// do. On a schedule, most times have the usual number of rows and follow at the usual distance. Of the dates of a
/// Poisson process, at most 1/e do, whatever its rate.
fn are_events(instants: &[i64]) -> bool {
    let times: Vec<&[i64]> = instants.chunk_by(|a, b| a == b).collect();
    let distances: Vec<i64> = times.array_windows().map(|[earlier, later]| later[0] - earlier[0]).collect();
    let counts: Vec<i64> = times.iter().map(|rows| rows.len() as i64).collect();
    let (Some(usual_distance), Some(usual_count)) = (median(&distances), median(&counts)) else { return false };
    let mut on_schedule = 0;
    for (&distance, &count) in distances.iter().zip(&counts) {
        on_schedule += usize::from(are_similar_distances(distance, usual_distance) && count == usual_count);
    }
    2 * on_schedule < distances.len()
}

/// The runs of steps that have no row. There is at least one.
pub(super) struct Gaps(Vec<Range<usize>>);

impl Gaps {
    /// Finds the gaps in the sorted `steps`, from the step `first` on. `None` if there are none.
    pub fn among(steps: &[usize], first: usize) -> Option<Self> {
        let mut runs = Vec::new();
        let mut expected = first;
        for &step in steps.iter().filter(|&&step| step >= first) {
            if step > expected {
                runs.push(expected..step);
            }
            expected = step + 1;
        }
        (!runs.is_empty()).then_some(Self(runs))
    }

    /// Fills the gaps with zeros, if that is their `meaning`. Steps after the last value are the future, and stay
    /// empty.
    pub fn fill(&self, values: &mut [Option<f64>], meaning: GapMeaning) {
        let last = values.iter().rposition(Option::is_some).unwrap_or(0);
        for run in self.0.iter().filter(|run| meaning == GapMeaning::Zero && run.end <= last) {
            values[run.clone()].fill(Some(0.0));
        }
    }

    /// The warning that says how gaps were treated. `start` is the t of step 0. Without a calendar, the first gap is
    /// named by its number.
    pub fn warning(&self, meaning: GapMeaning, calendar: Option<&Calendar>, start: i64) -> Warning {
        let first_step = self.0[0].start;
        let label = calendar.and_then(|calendar| calendar.label(start + first_step as i64));
        let first = label.unwrap_or_else(|| format!("number {}", first_step + 1));
        let count = self.0.iter().map(Range::len).sum();
        match meaning {
            GapMeaning::Missing => Warning::GapsFilled { count, first },
            GapMeaning::Zero => Warning::GapsCountedAsZero { count, first },
        }
    }
}

#[cfg(test)]
mod tests {
    use rand_distr::{Distribution, Exp};
    use rand_xoshiro::Xoshiro256PlusPlus;
    use rand_xoshiro::rand_core::SeedableRng;

    use super::*;

    #[test]
    fn arrivals_at_random_are_events_at_any_rate() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for per_day in [0.05, 0.3, 1.0, 4.0, 200.0] {
            for ticks_per_day in [1.0, 86_400.0] {
                let mut day = 0.0;
                let mut instants = Vec::new();
                while day < 300.0 || instants.len() < 100 {
                    day += Exp::new(per_day).unwrap().sample(&mut random);
                    instants.push((day * ticks_per_day) as i64);
                }
                assert!(are_events(&instants), "{per_day} a day, on a clock of {ticks_per_day} ticks a day");
            }
        }
    }

    #[test]
    fn readings_are_no_events() {
        let with_outages: Vec<i64> = (0..500).filter(|hour| hour % 100 > 20).collect();
        let three_shops: Vec<i64> = with_outages.iter().flat_map(|&day| [day; 3]).collect();
        let with_jitter: Vec<i64> = with_outages.iter().map(|&hour| 3600 * hour + hour * hour % 61).collect();
        for instants in [with_outages, three_shops, with_jitter] {
            assert!(!are_events(&instants));
        }
    }
}
