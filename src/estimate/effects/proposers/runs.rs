//! Proposes episodes, such as an outage or a lockdown, after which the series is back where it would have been.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::error::Result;
use crate::estimate::effects::column::Changes;
use crate::estimate::effects::precision::Pattern;
use crate::estimate::effects::proposal::{Proposal, Selected, Term};
use crate::estimate::effects::scores::Scores;
use crate::estimate::evidence::{Evidence, FOR_HEAVY_TAILS, penalty};

/// An episode is over within a season, but may always last a year of months, and never more than two days of hours.
const LONGEST_AT_LEAST: usize = 12;
const LONGEST_AT_MOST: usize = 48;
/// Outliers that are no further apart may be one episode. Only so many such clusters are tried in a round.
const NEAR: usize = 3;
const MOST_CLUSTERS: usize = 3;

/// The most steps in an episode.
pub(in crate::estimate::effects) fn longest_run(period: usize) -> usize {
    period.clamp(LONGEST_AT_LEAST, LONGEST_AT_MOST)
}

/// The runs that are selected now, and those that could replace some of the `outliers` on offer.
pub(super) fn propose(outliers: &[Proposal], scores: &Scores, period: usize) -> Result<Vec<Proposal>> {
    let longest = longest_run(period);
    let mut proposals = Vec::new();
    for one in scores.selected.iter().filter(|one| matches!(one.proposal.term, Term::Run { .. })) {
        proposals.push(one.proposal.clone());
    }
    for places in between_opposite_shifts(outliers, scores, longest) {
        proposals.push(run(places.start, vec![1.0; places.len()], 1.0, longest, scores));
    }
    for first in cluster_beginnings(scores.selected) {
        // An episode's first value is often milder than the rest, and has not stood out by itself.
        for first in first.saturating_sub(1)..=first {
            proposals.extend(run_of_any_shape(first, longest, scores)?);
        }
    }
    Ok(proposals)
}

fn run(index: usize, sizes: Vec<f64>, degrees_of_freedom: f64, longest: usize, scores: &Scores) -> Proposal {
    let column = Changes::of_run(index, &sizes, scores.len());
    Proposal {
        degrees_of_freedom,
        ..Proposal::new(Term::Run { index, sizes }, column, penalty(scores.len()) + penalty(longest) + FOR_HEAVY_TAILS)
    }
}

/// From each shift on offer to the strongest one soon after it that goes the other way.
fn between_opposite_shifts(outliers: &[Proposal], scores: &Scores, longest: usize) -> Vec<Range<usize>> {
    let information = scores.pilot.precision.information_of_shift();
    let mut sizes = BTreeMap::new();
    for proposal in outliers {
        if let Term::Outlier { index, pattern: Pattern::Shift } = proposal.term {
            let selected = scores.selected.iter().find(|one| one.outlier().is_some_and(|(own, _)| own == index));
            if selected.is_none_or(|one| one.proposal.term == proposal.term) {
                sizes.insert(
                    index,
                    selected.map_or(0.0, |one| one.size) + scores.pilot.weighted.values[index] / information,
                );
            }
        }
    }
    let mut runs = Vec::new();
    for (&first, size) in &sizes {
        let opposite = sizes.range(first + 2..=first + longest).filter(|(_, other)| *other * size < 0.0);
        runs.extend(opposite.max_by(|(_, a), (_, b)| a.abs().total_cmp(&b.abs())).map(|(&end, _)| first..end));
    }
    runs
}

/// Outlying values that follow each other closely.
struct Cluster {
    places: Range<usize>,
    chi_square: f64,
    is_one_spike: bool,
}

/// The first places of the strongest clusters that are more than one spike.
fn cluster_beginnings(selected: &[Selected]) -> Vec<usize> {
    let mut singles = Vec::new();
    for one in selected {
        let Some(places) = one.proposal.term.outlying_places() else { continue };
        let is_one_spike = matches!(one.outlier(), Some((_, Pattern::Spike)));
        singles.push(Cluster { places, chi_square: one.evidence.chi_square, is_one_spike });
    }
    singles.sort_by_key(|single| single.places.start);
    let mut clusters: Vec<Cluster> = Vec::new();
    for single in singles {
        match clusters.last_mut().filter(|last| single.places.start < last.places.end + NEAR) {
            Some(last) => {
                last.places.end = single.places.end;
                last.chi_square += single.chi_square;
                last.is_one_spike = false;
            }
            None => clusters.push(single),
        }
    }
    clusters.retain(|cluster| !cluster.is_one_spike);
    clusters.sort_by(|a, b| b.chi_square.total_cmp(&a.chi_square));
    clusters.iter().take(MOST_CLUSTERS).map(|cluster| cluster.places.start).collect()
}

/// The run from `first` on whose values, each with a size of its own, gain most. It ends before the sample does.
fn run_of_any_shape(first: usize, longest: usize, scores: &Scores) -> Result<Option<Proposal>> {
    let window = first..(first + longest).min(scores.len() - 1);
    let weighted = scores.weighted_with(|one| {
        one.proposal.term.outlying_places().is_some_and(|own| (first..=window.end).contains(&own.start))
    })?;
    let spikes: Vec<Changes> = window.clone().map(|index| Changes::of_run(index, &[1.0], scores.len())).collect();
    let columns: Vec<&Changes> = spikes.iter().collect();
    let mut table = scores.pilot.sums_of_products(&columns, &weighted, scores.budget)?;
    let mut evidence = Evidence { chi_square: 0.0, degrees_of_freedom: 0.0 };
    let (mut best, mut best_gain) = (None, 0.0);
    for variable in 0..spikes.len() {
        // It is known to be over only once it has been followed by as many values as it has.
        if !table.can_enter(variable) || first + 2 * (variable + 1) > scores.len() {
            break;
        }
        evidence.chi_square += table.explained_by(variable) / scores.variance;
        evidence.degrees_of_freedom += 1.0;
        table.sweep(variable);
        if variable > 0 && evidence.gain() > best_gain {
            best_gain = evidence.gain();
            best = Some((0..=variable).map(|own| table.coefficient(own)).collect::<Vec<f64>>());
        }
    }
    Ok(best.map(|sizes| run(first, sizes.clone(), sizes.len() as f64, longest, scores)))
}

#[cfg(test)]
mod tests {
    use crate::estimate::made_up::*;
    use crate::model::OutlierKind::*;

    #[test]
    fn an_outage_is_a_run_of_spikes_and_not_two_shifts() {
        let series = MadeUp::noisy(200, 1.0, |t| -20.0 * f64::from((100..110).contains(&t)));
        assert_eq!(series.outliers(), (100..110).map(|t| (t, Spike)).collect::<Vec<_>>());
    }

    #[test]
    fn an_episode_of_any_shape_is_one_run() {
        let sizes = [-20.0, -45.0, -42.0, -30.0, -18.0, -9.0];
        let series = MadeUp::noisy(120, 1.0, |t| *sizes.get(usize::try_from(t - 60).unwrap_or(9)).unwrap_or(&0.0));
        assert_eq!(series.outliers(), (60..66).map(|t| (t, Spike)).collect::<Vec<_>>());
    }
}
