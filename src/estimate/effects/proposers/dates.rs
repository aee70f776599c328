//! Proposes the days that a rule picks in every year or month, and the days around any date that is selected.

use super::day_grid::{DayGrid, REACH};
use crate::calendar::{MonthDay, Rule};
use crate::error::Result;
use crate::estimate::effects::precision::Pattern;
use crate::estimate::effects::proposal::{Proposal, Selected, Term};
use crate::estimate::effects::scores::{Occasions, Proposer, Scores, scores_of};
use crate::estimate::evidence::{penalty, penalty_if_expected};
use crate::model::{DateEffect, Occasion};

/// A rule must have been seen so often: a yearly one has then recurred, and a monthly one has done so twice.
pub(super) const FEWEST_YEARS: usize = 2;
pub(super) const FEWEST_MONTHS: usize = 3;
/// Good Friday, Easter Sunday and Monday, Ascension Day and Whit Monday.
const DAYS_AFTER_EASTER: [i64; 5] = [-2, 0, 1, 39, 50];
/// So many steps on each side of a selected date are offered in one round.
const NEIGHBOURS: i64 = 3;
/// The strongest so many are offered in one round.
const MOST_PROPOSALS: usize = 50;

pub(in crate::estimate::effects) struct Dates<'a> {
    grid: &'a DayGrid,
    candidates: Vec<Candidate>,
}

struct Candidate {
    effect: DateEffect,
    steps: Vec<usize>,
    penalty: f64,
}

impl Candidate {
    /// Above 0 if it is worth proposing, where spikes have the scores `of_spikes`.
    fn promise(&self, of_spikes: &[f64], scores: &Scores) -> f64 {
        let mut occasions = Occasions::default();
        for &step in &self.steps {
            occasions.add(of_spikes[step], scores.spike_information[step]);
        }
        scores.promise_of(occasions, self.penalty)
    }
}

impl<'a> Dates<'a> {
    /// Unless it `seeks_rules`, it proposes only the days around those that were named.
    pub fn new(grid: &'a DayGrid, seeks_rules: bool) -> Self {
        let mut candidates = Vec::new();
        let kinds = [(Rule::monthly(), FEWEST_MONTHS), (Rule::yearly(), FEWEST_YEARS)];
        for (rules, fewest) in kinds.into_iter().filter(|_| seeks_rules) {
            let penalty = penalty(rules.len());
            for rule in rules {
                let offsets: &[i64] = if rule == Rule::Easter { &DAYS_AFTER_EASTER } else { &[0] };
                for &days_after in offsets {
                    let effect = DateEffect::on(Occasion::Rule(rule), days_after);
                    let steps = grid.observed_steps(&effect.days(&grid.months));
                    if steps.len() >= fewest {
                        candidates.push(Candidate { effect, steps, penalty });
                    }
                }
            }
        }
        Self { grid, candidates }
    }

    /// The steps just before and after each selected date or block, unless another date has just those.
    fn neighbours(&self, scores: &Scores) -> Vec<Candidate> {
        let steps_of = |effect: &DateEffect| self.grid.observed_steps(&effect.days(&self.grid.months));
        let mut selected = Vec::new();
        for one in scores.selected {
            // The neighbours of a holiday have its own proposer, since two holidays on one day do not add up.
            if let Term::Dates(effects) = &one.proposal.term
                && let [effect] = &effects[..]
                && !matches!(effect.occasion, Occasion::Holiday(_))
            {
                selected.push(effect);
            }
        }
        let taken: Vec<Vec<usize>> = selected.iter().map(|effect| steps_of(effect)).collect();
        let step = self.grid.step_length.round() as i64;
        let mut neighbours = Vec::new();
        for effect in selected {
            for distance in (-NEIGHBOURS..=NEIGHBOURS).filter(|&distance| distance != 0) {
                let effect = beside(effect, distance * step);
                let steps = steps_of(&effect);
                if !taken.contains(&steps) && effect.days_after.abs() <= REACH && steps.len() >= FEWEST_YEARS {
                    // It is one of so many steps that are as near.
                    let penalty = penalty_if_expected(2 * distance.unsigned_abs() as usize);
                    neighbours.push(Candidate { effect, steps, penalty });
                }
            }
        }
        neighbours
    }
}

/// The day that lies so many days before the first day of an `effect`, or after its last.
fn beside(effect: &DateEffect, distance: i64) -> DateEffect {
    let end = match effect.occasion {
        Occasion::Rule(Rule::Date(date)) => date,
        Occasion::Rule(Rule::Span { first, last }) => {
            if distance < 0 {
                first
            } else {
                last
            }
        }
        _ => {
            let beyond = if distance > 0 { effect.length.map_or(0, |length| length - 1) } else { 0 };
            return DateEffect::on(effect.occasion.clone(), effect.days_after + beyond + distance);
        }
    };
    let dates = MonthDay::all();
    let place = dates.partition_point(|&date| date < end) as i64 + distance;
    DateEffect::on(Occasion::Rule(Rule::Date(dates[place.rem_euclid(dates.len() as i64) as usize])), 0)
}

impl Proposer for Dates<'_> {
    fn propose(&self, scores: &Scores) -> Result<Vec<Proposal>> {
        let neighbours = self.neighbours(scores);
        // A date hides its neighbours, and a trial may have taken those for outliers.
        let with_outliers = scores_of(Pattern::Spike, &scores.weighted_with(Selected::is_set_aside)?);
        let mut promising = Vec::new();
        for candidate in &self.candidates {
            promising.push((candidate, candidate.promise(&scores.of_spikes, scores)));
        }
        for neighbour in &neighbours {
            let promise = neighbour.promise(&scores.of_spikes, scores).max(neighbour.promise(&with_outliers, scores));
            promising.push((neighbour, promise));
        }
        promising.retain(|(_, promise)| *promise > 0.0);
        promising.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        promising.truncate(MOST_PROPOSALS);
        Ok(promising.into_iter().map(|(one, _)| self.grid.single(one.effect.clone(), one.penalty)).collect())
    }
}

#[cfg(test)]
mod tests {
    use jiff::civil::{Date, date};

    use crate::estimate::made_up::*;

    #[test]
    fn a_yearly_date_brings_its_weaker_neighbour() {
        let size = |month, day| match (month, day) {
            (12, 25) => -20.0,
            (12, 24) => -2.6,
            _ => 0.0,
        };
        let dates = MadeUp::days(date(2020, 1, 1), 1500, |day| size(day.month(), day.day())).dates();
        assert_eq!(dates.iter().map(|(name, _)| name).collect::<Vec<_>>(), ["25 December", "24 December"]);
    }

    #[test]
    fn the_weak_neighbours_of_a_strong_date_are_dates_and_not_outliers() {
        for length in (1200..1600).step_by(57) {
            let size = |day: Date| match (day.month(), day.day()) {
                (12, 24) => -23.0,
                (12, 25) => -77.0,
                (12, 26) => -30.0,
                _ => 0.0,
            };
            assert_eq!(MadeUp::days(date(2020, 9, 1), length, size).outliers(), [], "{length}");
        }
    }

    #[test]
    fn one_wild_value_makes_no_date_even_where_outliers_are_not_sought() {
        let mut series = MadeUp::days(date(2020, 1, 1), 1500, |day| 80.0 * f64::from(day == date(2021, 6, 9)));
        series.plan.outliers = Some(false);
        assert_eq!(series.dates(), []);
    }
}
