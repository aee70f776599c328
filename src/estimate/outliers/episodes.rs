//! Tells what lasts from what passes: shifts that undo each other, and a surprise at the very end.

use std::ops::Range;

use super::regression::Found;
use crate::forecast::Doubt;
use crate::model::OutlierKind::{Fading, Shift, Spike};

/// An episode, such as an outage or a lockdown, is over within a season, and within these numbers of steps.
const SHORTEST_SPAN: usize = 12;
const LONGEST_SPAN: usize = 48;
/// Shifts have undone each other when no more than this share of their widest swing is left.
const UNDONE: f64 = 0.3;
/// Outliers stop becoming runs of spikes at this number.
const MOST_ENTRIES: usize = 200;
/// A fading change is mostly gone after so many steps. A shift that is no older is always in doubt.
const FEW_STEPS: usize = 3;
/// Even in a random walk, a surprise of this many standard deviations is as likely to be an error as to last.
const EVEN_ODDS: f64 = 12.0;
/// No reading is ever surer than this.
const SUREST: f64 = 0.9;

/// The most steps in an episode.
pub(super) fn span(period: usize) -> usize {
    period.clamp(SHORTEST_SPAN, LONGEST_SPAN)
}

/// The places of outliers that follow each other closely and are not all spikes, strongest first.
pub(super) fn clusters(found: &[Found]) -> Vec<Range<usize>> {
    let mut found = found.to_vec();
    found.sort_by_key(|outlier| outlier.index);
    let mut clusters: Vec<&[Found]> = found.chunk_by(|a, b| b.index <= a.index + FEW_STEPS).collect();
    clusters.retain(|cluster| cluster.len() > 1 && cluster.iter().any(|outlier| outlier.kind != Spike));
    let strength = |cluster: &[Found]| cluster.iter().map(|outlier| outlier.strength).sum::<f64>();
    clusters.sort_by(|a, b| strength(b).total_cmp(&strength(a)));
    clusters.iter().map(|cluster| cluster[0].index..cluster[cluster.len() - 1].index + 1).collect()
}

/// The outliers in order of time, with episodes as runs of spikes; and the other reading of the series' end.
/// `persistence` is the share of an ordinary shock that lasts.
pub(super) fn arranged(
    mut found: Vec<Found>,
    observed: &[bool],
    period: usize,
    persistence: f64,
) -> (Vec<Found>, Option<Doubt>) {
    let span = span(period);
    found.sort_by_key(|outlier| outlier.index);
    while let Some(episode) = first_episode(&found, span) {
        found = as_spikes(&found, episode, observed);
    }
    let Some(open) = OpenSurprise::at_the_end(&found, observed.len(), span) else { return (found, None) };
    let chance = open.chance_of_lasting(&found, persistence);
    let is_lasting = chance > 0.5 && (open.is_a_shift || open.age == 1);
    if !is_lasting {
        let doubt = Doubt { probability: chance.min(0.5), offset: open.size };
        return (as_spikes(&found, Episode { first: open.first, last: observed.len() }, observed), Some(doubt));
    }
    if !open.is_a_shift {
        found.retain(|outlier| outlier.index < open.first);
        found.push(Found::new(open.first, Shift, open.size));
    }
    (found, (open.age <= FEW_STEPS).then_some(Doubt { probability: 1.0 - chance, offset: -open.size }))
}

/// From the place of a shift to that of the shift that undoes it, or to the sample's end.
#[derive(Clone, Copy)]
struct Episode {
    first: usize,
    last: usize,
}

fn first_episode(found: &[Found], span: usize) -> Option<Episode> {
    if found.len() >= MOST_ENTRIES {
        return None;
    }
    let shifts: Vec<&Found> = found.iter().filter(|outlier| outlier.kind == Shift).collect();
    for (place, first) in shifts.iter().enumerate() {
        let mut level = first.size;
        let mut widest = level.abs();
        for next in shifts[place + 1..].iter().take_while(|next| next.index <= first.index + span) {
            level += next.size;
            widest = widest.max(level.abs());
            if level.abs() < UNDONE * widest {
                return Some(Episode { first: first.index, last: next.index });
            }
        }
    }
    None
}

/// `found`, with a spike for each value of the episode in place of its shifts and spikes.
fn as_spikes(found: &[Found], Episode { first, last }: Episode, observed: &[bool]) -> Vec<Found> {
    let is_replaced = |outlier: &Found| match outlier.kind {
        Shift => (first..=last).contains(&outlier.index),
        _ => outlier.kind == Spike && (first..last).contains(&outlier.index),
    };
    let (replaced, mut kept): (Vec<Found>, Vec<Found>) = found.iter().copied().partition(is_replaced);
    for index in (first..last).filter(|&index| observed[index]) {
        let is_felt = |outlier: &&Found| outlier.index == index || (outlier.kind == Shift && outlier.index < index);
        kept.push(Found::new(index, Spike, replaced.iter().filter(is_felt).map(|outlier| outlier.size).sum()));
    }
    kept.sort_by_key(|outlier| outlier.index);
    kept
}

/// A recent shift, or a run of spikes that reaches the last value.
struct OpenSurprise {
    first: usize,
    age: usize,
    /// At the last value.
    size: f64,
    strength: f64,
    is_a_shift: bool,
}

impl OpenSurprise {
    fn at_the_end(found: &[Found], length: usize, span: usize) -> Option<Self> {
        let spike_at = |index: usize| found.iter().find(|outlier| outlier.index == index && outlier.kind == Spike);
        if let Some(last) = spike_at(length - 1) {
            let age = (0..length).rev().take_while(|&index| spike_at(index).is_some()).count();
            return Some(Self {
                first: length - age,
                age,
                size: last.size,
                strength: last.strength,
                is_a_shift: false,
            });
        }
        let shift = found.iter().rfind(|outlier| outlier.kind == Shift && outlier.index + span >= length)?;
        let age = length - shift.index;
        Some(Self { first: shift.index, age, size: shift.size, strength: shift.strength, is_a_shift: true })
    }

    /// The share of lasting ones among the earlier surprises that reached its age, with one more for a first guess.
    fn chance_of_lasting(&self, found: &[Found], persistence: f64) -> f64 {
        let earlier: Vec<&Found> = found.iter().filter(|outlier| outlier.index < self.first).collect();
        let mut lasted = 0.0;
        let mut passed = 0.0;
        for run in earlier.chunk_by(|a, b| a.kind == Spike && b.kind == Spike && b.index == a.index + 1) {
            let steps = if run[0].kind == Fading { FEW_STEPS } else { run.len() };
            if run[0].kind == Shift {
                lasted += 1.0;
            } else if steps >= self.age {
                passed += 1.0;
            }
        }
        // The guess: as ordinary shocks do, unless it is too large for one; and the more, the longer it has held.
        let at_first = persistence / (1.0 + (self.strength / EVEN_ODDS).powi(2));
        let guess = 1.0 - (1.0 - at_first) * 2.0 / (self.age + 1) as f64;
        ((lasted + guess) / (lasted + passed + 1.0)).clamp(1.0 - SUREST, SUREST)
    }
}
