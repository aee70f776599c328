//! Proposes spikes, level shifts and fading changes (Chen and Liu 1993), and the runs that they may be part of.

use std::ops::Range;

use super::runs;
use crate::error::Result;
use crate::estimate::descriptive::{median, robust_scale};
use crate::estimate::effects::precision::Pattern;
use crate::estimate::effects::proposal::{Noise, Proposal, Term};
use crate::estimate::effects::scores::{Proposer, Scores};
use crate::estimate::evidence::{FOR_HEAVY_TAILS, penalty};
use crate::estimate::period::Period;
use crate::model::USUAL_FADING_RATE;

/// Half of a fading change is gone after about 2, 5 or 11 steps. All those of one series fade at one rate.
const FADING_RATES: [f64; 3] = [USUAL_FADING_RATE, 0.87, 0.94];
/// No more are sought, since a series with more has heavy tails, which its limits allow for.
const MOST_OUTLIERS: usize = 60;
/// An outlier is compared with so many neighbours on each side, which is enough for a fortnight of holidays not to be a
/// storm; and with the same time in so many seasons on each side.
const NEIGHBOURS: usize = 50;
const SEASONS: usize = 10;
/// A jump is measured between the medians of so many values on each side, which one wild value cannot move.
const BESIDE_A_JUMP: usize = 3;

pub(in crate::estimate::effects) struct Outliers {
    pub period: Period,
}

/// A place at which a pattern explains more than it does beside it.
struct Peak {
    index: usize,
    pattern: Pattern,
    explained: f64,
}

impl Proposer for Outliers {
    fn propose(&self, scores: &Scores) -> Result<Vec<Proposal>> {
        let penalty = penalty(3 * scores.len()) + FOR_HEAVY_TAILS;
        let least = scores.promising_squares(penalty);
        let mut peaks = Vec::new();
        for pattern in [Pattern::Spike, Pattern::Shift, Pattern::Fading(USUAL_FADING_RATE)] {
            peaks.extend(peaks_of(pattern, scores, least));
        }
        let mut places: Vec<usize> = scores.selected.iter().filter_map(|one| Some(one.outlier()?.0)).collect();
        let rate = fading_rate(scores, &peaks, &places, least)?;
        if rate != USUAL_FADING_RATE {
            peaks.retain(|peak| peak.pattern != Pattern::Fading(USUAL_FADING_RATE));
            peaks.extend(peaks_of(Pattern::Fading(rate), scores, least));
        }
        peaks.sort_by(|a, b| b.explained.total_cmp(&a.explained));
        peaks.truncate(MOST_OUTLIERS.saturating_sub(places.len()));

        // Under a better pilot, an outlier may turn out to be of another kind. A tie goes to the first.
        let mut proposals = Vec::new();
        places.sort_unstable();
        for pattern in [Pattern::Spike, Pattern::Shift, Pattern::Fading(rate)] {
            let new_places = peaks.iter().filter(|peak| peak.pattern == pattern).map(|peak| peak.index);
            for index in places.iter().copied().chain(new_places).filter(|&index| can_begin(pattern, index, scores)) {
                proposals.push(Proposal::outlier(index, pattern, scores.len(), penalty));
            }
        }
        proposals.extend(runs::propose(&proposals, scores, self.period.whole)?);
        // Where a season has been seen only once, nothing says that a change there is not the season's own.
        let seen_once = scores.len().saturating_sub(self.period.whole)..self.period.whole + 1;
        if self.period.has_come_round(scores.len()) && !seen_once.is_empty() {
            let is_apart = |places: Range<usize>| places.end <= seen_once.start || seen_once.end <= places.start;
            proposals.retain(|proposal| match proposal.term {
                Term::Outlier { index, pattern: Pattern::Shift } if seen_once.contains(&index) => {
                    self.next_season_confirms_shift(index, scores)
                }
                _ => proposal.term.outlying_places().is_none_or(is_apart),
            });
        }

        let errors = errors_with_outliers(scores);
        for proposal in &mut proposals {
            if let Some(places) = proposal.term.outlying_places() {
                proposal.noise = Noise::OfPeers(self.variance_among_peers(places.start, &errors));
            }
        }
        Ok(proposals)
    }
}

impl Outliers {
    /// Whether the series' jump at `index` equals its change from the first season to the second, within a factor of two.
    /// A season returns to where it began, so only a new level lasts that long.
    fn next_season_confirms_shift(&self, index: usize, scores: &Scores) -> bool {
        // A shift that is selected has been confirmed, and is no longer in the values.
        if scores.selected.iter().any(|one| one.outlier() == Some((index, Pattern::Shift))) {
            return true;
        }
        let values = &scores.pilot.cleaned.values;
        let before = median(values[index.saturating_sub(BESIDE_A_JUMP)..index].to_vec());
        let after = median(values[index..values.len().min(index + BESIDE_A_JUMP)].to_vec());
        let change = median(values.iter().zip(&values[self.period.whole..]).map(|(old, new)| new - old).collect());
        (0.5..2.0).contains(&(change / (after - before)))
    }

    /// What comes in a stormy spell, or at a time that is always erratic, is no outlier. The `errors` have all the
    /// outliers in them, or a storm that had been set aside would look calm.
    fn variance_among_peers(&self, index: usize, errors: &[f64]) -> f64 {
        // At a storm's edge only one side shows it. A side that an end of the sample cuts short reaches over to the other.
        let side = |first: usize| {
            let first = first.min(errors.len().saturating_sub(NEIGHBOURS));
            robust_scale(errors[first..errors.len().min(first + NEIGHBOURS)].to_vec())
        };
        let mut scale = side(index.saturating_sub(NEIGHBOURS)).max(side(index + 1));
        for season in [self.period.exact].into_iter().filter(|&length| length > 1.0).chain(self.period.week) {
            scale = scale.max(scale_in_other_seasons(errors, index, season));
        }
        scale * scale
    }
}

/// The interpolation errors, with each selected outlier's size in its own place and without its echo in others.
fn errors_with_outliers(scores: &Scores) -> Vec<f64> {
    let mut errors = scores.interpolation_errors.clone();
    let mut put_back =
        |index: usize, size: f64| errors[index] = size.abs() * scores.spike_information[index].max(0.0).sqrt();
    for one in scores.selected {
        match &one.proposal.term {
            &Term::Outlier { index, .. } => put_back(index, one.size),
            // A run that has one size is one event.
            Term::Run { index, sizes } if one.proposal.degrees_of_freedom > 1.0 => {
                for (place, size) in (*index..).zip(sizes) {
                    put_back(place, size * one.size);
                }
            }
            _ => {}
        }
    }
    errors
}

/// The robust scale of the `errors` that lie some seasons of this `length` from `index`.
fn scale_in_other_seasons(errors: &[f64], index: usize, length: f64) -> f64 {
    let mut peers = Vec::with_capacity(2 * SEASONS);
    for multiple in 1..=SEASONS {
        let distance = (multiple as f64 * length).round() as usize;
        peers.extend(errors.get(index + distance));
        peers.extend(index.checked_sub(distance).map(|earlier| errors[earlier]));
    }
    // Of two values that disagree, nothing says which is the odd one.
    if peers.len() < 3 { 0.0 } else { robust_scale(peers) }
}

/// At the very ends of a sample, every kind is a spike.
fn can_begin(pattern: Pattern, index: usize, scores: &Scores) -> bool {
    scores.observed[index] && (pattern == Pattern::Spike || (2..scores.len() - 1).contains(&index))
}

fn peaks_of(pattern: Pattern, scores: &Scores, least: f64) -> Vec<Peak> {
    let all = scores.explained_by(pattern, &scores.pilot.weighted);
    let mut peaks = Vec::new();
    for (index, &explained) in all.iter().enumerate().filter(|(_, explained)| **explained > least) {
        let is_higher = |other: usize| all[other] > explained && can_begin(pattern, other, scores);
        if can_begin(pattern, index, scores) && !(index.saturating_sub(1)..all.len().min(index + 2)).any(is_higher) {
            peaks.push(Peak { index, pattern, explained });
        }
    }
    peaks
}

/// The rate at which fading changes explain most beyond spikes and shifts, at the `peaks` and the selected `places`.
fn fading_rate(scores: &Scores, peaks: &[Peak], places: &[usize], least: f64) -> Result<f64> {
    let mut places = [places, &peaks.iter().map(|peak| peak.index).collect::<Vec<_>>()].concat();
    if places.is_empty() {
        return Ok(USUAL_FADING_RATE);
    }
    places.sort_unstable();
    places.dedup();
    let weighted = scores.weighted_with(|one| one.outlier().is_some_and(|(_, pattern)| pattern != Pattern::Spike))?;
    let [by_spike, by_shift] = [Pattern::Spike, Pattern::Shift].map(|pattern| scores.explained_by(pattern, &weighted));
    let (mut best, mut best_surplus) = (USUAL_FADING_RATE, 0.0);
    for rate in FADING_RATES {
        let explained = scores.explained_by(Pattern::Fading(rate), &weighted);
        let excess_at = |&index: &usize| (explained[index] - by_spike[index].max(by_shift[index]).max(least)).max(0.0);
        let excess: f64 = places.iter().map(excess_at).sum();
        // Another rate than the usual one must pay as much as one more outlier would.
        let surplus = if rate == USUAL_FADING_RATE { excess } else { excess - least };
        if surplus > best_surplus {
            (best, best_surplus) = (rate, surplus);
        }
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use crate::estimate::made_up::*;
    use crate::model::OutlierKind::*;

    #[test]
    fn each_kind_is_found_at_its_time() {
        let fading = |t: i64| if t >= 140 { 30.0 * 0.7_f64.powi(t as i32 - 140) } else { 0.0 };
        let series = MadeUp::noisy(200, 1.0, |t| 25.0 * f64::from(t == 40) - 12.0 * f64::from(t >= 90) + fading(t));
        assert_eq!(series.outliers(), [(40, Spike), (90, Shift), (140, Fading)]);
    }

    #[test]
    fn bursts_teach_their_rate_to_the_latest_one() {
        let burst = |age: i64| if age >= 0 { 90.0 * 0.94_f64.powi(age as i32) } else { 0.0 };
        let series = MadeUp::noisy(400, 1.0, |t| burst(t - 60) + burst(t - 200) + burst(t - 393));
        assert_eq!(series.outliers(), [(60, Fading), (200, Fading), (393, Fading)]);
        assert_eq!(series.effects().fading_rate, 0.94);
    }

    #[test]
    fn a_stormy_spell_has_no_outliers() {
        let values =
            (0..).zip(noise(2, 600)).map(|(t, error)| if (300..360).contains(&t) { 6.0 * error } else { error });
        assert_eq!(MadeUp::of(values.collect(), 1.0).outliers(), []);
    }

    #[test]
    fn a_peak_in_a_part_of_the_season_that_was_seen_once_is_the_seasons() {
        let mean = |t: i64| 9.0 * (t as f64 * std::f64::consts::TAU / 52.0).sin() + 15.0 * f64::from(t % 52 == 46);
        assert_eq!(MadeUp::noisy(90, 52.0, mean).outliers(), []);
    }

    #[test]
    fn a_shift_in_a_part_of_the_season_that_was_seen_once_is_known_by_the_next_season() {
        let series = MadeUp::noisy(200, 120.0, |t| -20.0 * f64::from(t >= 95));
        assert_eq!(series.outliers(), [(95, Shift)]);
    }
}
