//! Proposes a cycle of any length beside the calendar's, such as a rota of 28 days or a job every 37 hours.

use std::f64::consts::PI;

use super::harmonics::{Harmonics, OCTAVES, proposal_of};
use crate::error::Result;
use crate::estimate::descriptive::SeasonMeans;
use crate::estimate::effects::proposal::{Noise, Proposal, Selected};
use crate::estimate::effects::scores::{Proposer, Scores};
use crate::estimate::evidence::{Evidence, FEWEST_CYCLES, penalty};
use crate::estimate::period_detection::{MOST_VALUES, strongest_period};
use crate::model::{Harmonic, is_harmonic_of};

/// In real series a few large shocks carry much of the variance, and among many periods some line two of them up. Two
/// in four cycles explain three times what chance would, so a cycle is measured against four times the variance.
const TIMES_THE_VARIANCE: f64 = 4.0;

pub(in crate::estimate::effects) struct Cycles {
    /// The season that has its terms already, so that its harmonics are left out. 1 for none.
    pub other_period: f64,
    /// The long seasons that are proposed in other ways.
    pub known_periods: Vec<f64>,
}

impl Proposer for Cycles {
    fn propose(&self, scores: &Scores) -> Result<Vec<Proposal>> {
        let mut periods: Vec<f64> = scores.selected.iter().filter_map(|one| one.proposal.term.period()).collect();
        periods.retain(|period| !self.known_periods.contains(period));
        periods.sort_by(f64::total_cmp);
        periods.dedup();
        let mut proposals = Vec::new();
        for &period in &periods {
            proposals.extend(self.octaves(period, scores.innovations()?, scores)?);
        }
        if !scores.is_a_trial {
            return Ok(proposals);
        }
        let mut new = self.strongest_beside(&periods, scores.innovations()?, scores)?;
        // Many shifts may be the teeth of a saw, which then no longer shows in the residuals.
        if new.is_empty() && scores.selected.iter().filter(|one| one.is_a_shift()).count() >= FEWEST_CYCLES {
            new = self.strongest_beside(&periods, &scores.innovations_with(Selected::is_a_shift)?, scores)?;
        }
        Ok([proposals, new].concat())
    }
}

impl Cycles {
    /// The octaves of the cycle that stands out most in the `innovations`, apart from the `selected` periods.
    fn strongest_beside(&self, selected: &[f64], innovations: &[f64], scores: &Scores) -> Result<Vec<Proposal>> {
        let longest = longest(scores);
        scores.budget.spend(longest * longest * FEWEST_CYCLES)?;
        let is_new = |&period: &usize| {
            let period = period as f64;
            let is_related = |&other: &f64| is_harmonic_of(period, other) || is_harmonic_of(other, period);
            let is_known = self.known_periods.iter().any(|&known| cannot_be_told_from(period, known, scores.len()));
            !is_harmonic_of(self.other_period, period) && !is_known && !selected.iter().any(is_related)
        };
        // A smooth cycle's evidence is spread thinly over its season means, so this first test is the milder.
        let surplus = |_, evidence| gain_against(TIMES_THE_VARIANCE.sqrt(), evidence) - scores.bar(penalty(longest));
        match strongest_period(innovations, (2..=longest).filter(is_new), surplus) {
            Some(period) => self.octaves(period as f64, innovations, scores),
            None => Ok(Vec::new()),
        }
    }

    /// None, unless together they pay for the choice of the `period`.
    fn octaves(&self, period: f64, innovations: &[f64], scores: &Scores) -> Result<Vec<Proposal>> {
        let harmonics = Harmonics { period, octaves: OCTAVES, other_period: self.other_period };
        let octaves = harmonics.fit_octaves(innovations, scores)?;
        let gain: f64 = octaves.iter().map(|octave| gain_against(TIMES_THE_VARIANCE, octave.evidence)).sum();
        if gain <= scores.bar(penalty(longest(scores))) {
            return Ok(Vec::new());
        }
        let mut proposals: Vec<Proposal> =
            octaves.into_iter().map(|octave| octave.proposal(period, penalty(1), scores)).collect();
        let is_a_sawtooth =
            |one: &&Selected| one.proposal.term.period() == Some(period) && one.proposal.degrees_of_freedom == 1.0;
        match scores.selected.iter().find(is_a_sawtooth) {
            Some(one) => proposals.push(one.proposal.clone()),
            None => proposals.push(sawtooth(period, innovations, scores)),
        }
        Ok(proposals)
    }
}

/// A steady rise that is undone once in each cycle, where the `innovations` are furthest from 0. It has one coefficient
/// and not a whole cycle's, as a level shift for each of its teeth would.
fn sawtooth(period: f64, innovations: &[f64], scores: &Scores) -> Proposal {
    let means = SeasonMeans::of(innovations, period as usize, 0).means;
    let fall = (0..means.len()).max_by(|&a, &b| means[a].abs().total_cmp(&means[b].abs())).unwrap_or(0);
    let t = scores.pilot.cleaned.start + (scores.len() - innovations.len() + fall) as i64;
    // The Fourier series of the steps since the last fall.
    let mut waves = Vec::new();
    for harmonic in 1..=(period as u32 / 2).min((1 << OCTAVES) - 1) {
        let length = period / f64::from(harmonic);
        let (own_cos, own_sin) = if length == 2.0 { (-0.5, 0.0) } else { (-1.0, -1.0 / (PI / length).tan()) };
        let (sin, cos) = Harmonic::phase(length, t);
        waves.push(Harmonic { period: length, cos: own_cos * cos - own_sin * sin, sin: own_cos * sin + own_sin * cos });
    }
    Proposal { noise: Noise::Own(scores.variance), ..proposal_of(period, waves, penalty(period as usize), scores) }
}

fn longest(scores: &Scores) -> usize {
    scores.len().min(MOST_VALUES) / FEWEST_CYCLES
}

/// The gain if the variance were so many `times` larger.
fn gain_against(times: f64, evidence: Evidence) -> f64 {
    Evidence { chi_square: evidence.chi_square / times, ..evidence }.gain()
}

/// Whether a `period` gains less than half a cycle on the `known` one, or on a multiple of it, in so many `steps`.
fn cannot_be_told_from(period: f64, known: f64, steps: usize) -> bool {
    let multiple = (period / known).round().max(1.0);
    (multiple / period - 1.0 / known).abs() * (steps as f64) < 0.5
}

#[cfg(test)]
mod tests {
    use crate::estimate::made_up::*;

    #[test]
    fn a_sawtooth_beside_the_day_is_a_cycle_and_no_shifts() {
        let tooth = |t: i64| 2.0 * ((t + 5) % 37 - 18) as f64;
        let series =
            MadeUp::noisy(450, 24.0, |t| tooth(t) + 9.0 * f64::from(t % 24 < 8)).dated("2024-05-06T00:00:00", "PT1H");
        let effects = series.effects();
        assert_within(effects.distance_from(600, tooth), 0.0, 2.0);
        assert!(effects.outliers.is_empty() && effects.calendar.profile.is_some());
    }

    #[test]
    fn a_period_that_the_caller_chose_rules_others_out() {
        let series = MadeUp::noisy(100, 12.0, |t| 8.0 * f64::from(t % 5 == 0));
        assert_eq!(series.effects().in_t, []);
        let effects = series.dated("2015-01-01", "P1M").effects();
        assert_within(effects.distance_from(5, |t| 8.0 * f64::from(t == 5) - 1.6), 0.0, 0.8);
    }

    #[test]
    fn the_swings_of_an_autoregression_are_no_cycle() {
        for seed in 0..20 {
            let mut values = noise(seed, 300);
            for t in 2..values.len() {
                values[t] += 1.3 * values[t - 1] - 0.75 * values[t - 2];
            }
            assert_eq!(MadeUp::of(values, 12.0).dated("1990-01-01", "P1M").effects().in_t, [], "{seed}");
        }
    }

    #[test]
    fn a_period_is_told_from_the_year_once_it_has_gained_half_a_cycle() {
        assert!(super::cannot_be_told_from(50.0, 52.18, 260));
        assert!(!super::cannot_be_told_from(50.0, 52.18, 700));
    }
}
