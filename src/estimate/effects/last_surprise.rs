//! Decides whether a surprise at the very end of a series will last, which the likelihood cannot yet tell.

use std::ops::Range;

use super::pilot::Pilot;
use super::precision::Pattern;
use super::proposal::{Proposal, Selected, Term};
use super::proposers::longest_run;
use super::warnings::events;
use crate::estimate::evidence::Evidence;
use crate::forecast::AlternativeExplanation;
use crate::model::{Outlier, OutlierKind};

/// A fading change is mostly gone after so many steps.
const FEW_STEPS: usize = 3;
/// The first guess counts for as much as so many earlier surprises, so that one alone cannot overturn it.
const WEIGHT_OF_THE_GUESS: f64 = 2.0;
/// Neither reading is ever surer than this, so 95% limits reach over both.
const SUREST: f64 = 0.9;

/// A recent shift, or a run of spikes that reaches the last value.
struct Surprise {
    places: Range<usize>,
    /// At the last value.
    size: f64,
    evidence: Evidence,
    is_a_shift: bool,
}

/// The `selected` effects with each run as spikes and the likelier reading of the end; and the other reading.
pub(super) fn settle(
    selected: Vec<Selected>,
    pilot: &Pilot,
    period: usize,
) -> (Vec<Selected>, Option<AlternativeExplanation>) {
    let observed = &pilot.sample.observed;
    let mut settled = Vec::new();
    for one in selected {
        match &one.proposal.term {
            Term::Run { index, sizes } => {
                for (place, size) in (*index..).zip(sizes) {
                    add_spike(&mut settled, place, size * one.size, one.evidence, observed);
                }
            }
            &Term::Outlier { index, pattern: Pattern::Spike } => {
                add_spike(&mut settled, index, one.size, one.evidence, observed)
            }
            _ => settled.push(one),
        }
    }
    settled.sort_by_key(|one| one.outlier().map(|(index, _)| index));

    let Some(surprise) = Surprise::at_the_end(&settled, observed.len(), longest_run(period)) else {
        return (settled, None);
    };
    let Surprise { ref places, size, evidence, is_a_shift } = surprise;
    let chance = surprise.chance_of_lasting(&settled, pilot.persistence());
    if chance <= 0.5 || (!is_a_shift && places.len() > 1) {
        if is_a_shift {
            settled.retain(|one| one.outlier() != Some((places.start, Pattern::Shift)));
            for place in places.clone() {
                add_spike(&mut settled, place, size, evidence, observed);
            }
        }
        return (settled, Some(AlternativeExplanation::new(chance, size)));
    }
    if !is_a_shift {
        settled.retain(|one| one.outlier() != Some((places.start, Pattern::Spike)));
        let proposal = Proposal::outlier(places.start, Pattern::Shift, observed.len(), 0.0);
        settled.push(Selected { proposal, size, evidence });
    }
    (settled, Some(AlternativeExplanation::new(1.0 - chance, -size)))
}

/// Adds to the spike at `index`, which is made if there is none. A gap needs none.
fn add_spike(selected: &mut Vec<Selected>, index: usize, size: f64, evidence: Evidence, observed: &[bool]) {
    if let Some(known) = selected.iter_mut().find(|one| one.outlier() == Some((index, Pattern::Spike))) {
        known.size += size;
    } else if observed[index] {
        selected.push(Selected {
            proposal: Proposal::outlier(index, Pattern::Spike, observed.len(), 0.0),
            size,
            evidence,
        });
    }
}

impl Surprise {
    /// `selected` are in order of time. A shift is a surprise for so many `steps`.
    fn at_the_end(selected: &[Selected], length: usize, steps: usize) -> Option<Self> {
        let spike_at = |index: usize| selected.iter().find(|one| one.outlier() == Some((index, Pattern::Spike)));
        if let Some(&Selected { size, evidence, .. }) = spike_at(length - 1) {
            let age = (0..length).rev().take_while(|&index| spike_at(index).is_some()).count();
            return Some(Self { places: length - age..length, size, evidence, is_a_shift: false });
        }
        for one in selected.iter().rev() {
            if let Some((index, Pattern::Shift)) = one.outlier()
                && index + steps >= length
            {
                return Some(Self { places: index..length, size: one.size, evidence: one.evidence, is_a_shift: true });
            }
        }
        None
    }

    /// `persistence` is the share of an ordinary shock that lasts.
    fn chance_of_lasting(&self, selected: &[Selected], persistence: f64) -> f64 {
        let mut earlier = Vec::new();
        for one in selected {
            if let Some((index, pattern)) = one.outlier().filter(|&(index, _)| index < self.places.start) {
                let kind = match pattern {
                    Pattern::Spike | Pattern::Ramp => OutlierKind::Spike,
                    Pattern::Shift => OutlierKind::Shift,
                    Pattern::Fading(_) => OutlierKind::Fading,
                };
                earlier.push(Outlier { t: index as i64, kind, size: one.size, value: 0.0 });
            }
        }
        chance_of_lasting(self.size, self.places.len(), &earlier, persistence)
    }
}

/// For a surprise of this `size` that has gone on for `age` steps: the share of lasting ones among the `earlier`
/// outliers that reached that age, pooled with a first guess.
pub(crate) fn chance_of_lasting(size: f64, age: usize, earlier: &[Outlier], persistence: f64) -> f64 {
    // One that was less than half as large says little about it.
    let comparable: Vec<Outlier> =
        earlier.iter().copied().filter(|outlier| 2.0 * outlier.size.abs() >= size.abs()).collect();
    let (mut lasted, mut passed) = (0.0, 0.0);
    for run in events(&comparable) {
        match run[0].kind {
            OutlierKind::Shift => lasted += 1.0,
            OutlierKind::Fading if age <= FEW_STEPS => passed += 1.0,
            _ if age <= run.len() => passed += 1.0,
            _ => {}
        }
    }
    // The guess is that it lasts as ordinary shocks do, and more so the older it is.
    let guess = 1.0 - (1.0 - persistence) * 2.0 / (age + 1) as f64;
    let chance = (lasted + WEIGHT_OF_THE_GUESS * guess) / (lasted + passed + WEIGHT_OF_THE_GUESS);
    chance.clamp(1.0 - SUREST, SUREST)
}

#[cfg(test)]
mod tests {
    use crate::estimate::made_up::*;
    use crate::model::OutlierKind::*;

    #[test]
    fn the_last_surprise_is_taken_to_do_as_the_earlier_ones_did() {
        let events = [30, 70, 110, 150];
        let spikes = MadeUp::noisy(150, 1.0, |t| 20.0 * f64::from(events.contains(&t)));
        let steps = MadeUp::noisy(150, 1.0, |t| 20.0 * events.iter().filter(|&&event| t >= event).count() as f64);
        for (series, kind, other_reading) in [(spikes, Spike, 20.0), (steps, Shift, -20.0)] {
            assert_eq!(series.outliers(), events.map(|t| (t, kind)));
            assert_within(series.effects().other_reading.unwrap().offset, other_reading, 3.0);
        }
    }
}
