//! Proposes the shape of a season as harmonics, in octaves: the first, the next two, the next four and so on.
//!
//! Each octave is selected and shrunk as one effect, so a smooth season keeps few waves and a sharp one many. The
//! pilot's filter only scales and delays a wave, so least squares on its innovations is generalised least squares.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::error::Result;
use crate::estimate::descriptive::centred;
use crate::estimate::effects::column::Changes;
use crate::estimate::effects::proposal::{Noise, Proposal, Term};
use crate::estimate::effects::scores::{Proposer, Scores};
use crate::estimate::evidence::{Evidence, penalty_if_expected, pooled_variance};
use crate::model::real::{add_scaled, long_dot};
use crate::model::{Column, Harmonic, is_harmonic_of};

/// The 127 harmonics of so many octaves follow a sawtooth to within a hundredth of its cycle.
pub(in crate::estimate::effects) const OCTAVES: u32 = 7;
/// The noise at a frequency is judged by how much its wave differs between so many parts of the sample.
const PARTS: usize = 8;

pub(in crate::estimate::effects) struct Harmonics {
    pub period: f64,
    /// The highest harmonic is below 2 to this power.
    pub octaves: u32,
    /// A season that has its terms already, so that its harmonics are left out. 1 for none.
    pub other_period: f64,
}

/// An octave's waves, and what the innovations say for them.
pub(super) struct Octave {
    waves: Vec<Harmonic>,
    pub evidence: Evidence,
    /// The variance that the selector is to measure it against.
    variance: f64,
    /// Those that its waves would explain if the values were independent.
    squares: f64,
}

/// One harmonic's values beside the innovations.
struct Wave {
    cosines: Vec<f64>,
    sines: Vec<f64>,
}

impl Wave {
    /// Becomes the next harmonic, by adding the `fundamental`'s angle to its own.
    fn turn_by(&mut self, fundamental: &Self) {
        let steps = fundamental.cosines.iter().zip(&fundamental.sines);
        for ((cos, sin), (step_cos, step_sin)) in self.cosines.iter_mut().zip(&mut self.sines).zip(steps) {
            (*cos, *sin) = (*cos * step_cos - *sin * step_sin, *sin * step_cos + *cos * step_sin);
        }
    }
}

/// A wave's estimate, the squares that it explains, and those by which the parts of the sample disagree about it.
struct WaveFit {
    wave: Harmonic,
    explained: f64,
    disagreement: f64,
}

impl Proposer for Harmonics {
    /// The season as a whole must be worth its penalty. Each octave then counts for whatever it gains.
    ///
    /// The pilot judges slow waves badly. If its level wanders it mimics them, so a season may also stand out from the
    /// variance of the values. If its level is fixed it expects too little of them, so a season must also stand out from
    /// independent shocks.
    fn propose(&self, scores: &Scores) -> Result<Vec<Proposal>> {
        let octaves = self.fit_octaves(scores.innovations()?, scores)?;
        let deviations = centred(&scores.pilot.cleaned.values);
        let variance_of_values = long_dot(&deviations, &deviations) / deviations.len() as f64;
        let (mut gain, mut gain_over_shocks) = (0.0, 0.0);
        for octave in &octaves {
            let gain_over =
                |variance: f64| Evidence { chi_square: octave.squares / variance, ..octave.evidence }.gain();
            gain += octave.evidence.gain().max(gain_over(variance_of_values));
            gain_over_shocks += gain_over(scores.variance);
        }
        if gain.min(gain_over_shocks) <= penalty_if_expected(self.octaves as usize) {
            return Ok(Vec::new());
        }
        Ok(octaves.into_iter().map(|octave| octave.proposal(self.period, 0.0, scores)).collect())
    }
}

impl Harmonics {
    /// The octaves that gain anything in these `innovations`, which end with the sample.
    pub(super) fn fit_octaves(&self, innovations: &[f64], scores: &Scores) -> Result<Vec<Octave>> {
        let weighted = Weighted::new(innovations, self.period);
        let parts = PARTS.min((innovations.len() as f64 / self.period) as usize);
        let end = scores.pilot.cleaned.start + scores.len() as i64;
        let [cosines, sines] =
            Column::waves(self.period).map(|wave| wave.values(end - innovations.len() as i64..end, &[]));
        let fundamental = Wave { cosines, sines };
        let mut wave = Wave { cosines: vec![1.0; innovations.len()], sines: vec![0.0; innovations.len()] };
        let mut octaves = Vec::new();
        for octave in 0..self.octaves {
            let mut waves = Vec::new();
            let (mut explained, mut disagreement, mut degrees_of_freedom) = (0.0, 0.0, 0.0);
            for harmonic in (1 << octave..2 << octave).take_while(|&harmonic| 2.0 * f64::from(harmonic) <= self.period)
            {
                let length = self.period / f64::from(harmonic);
                wave.turn_by(&fundamental);
                if self.is_estimable(length, innovations.len()) {
                    scores.budget.spend(20 * innovations.len())?;
                    let fit = self.fit_wave(length, &wave, innovations, &weighted, parts, scores);
                    waves.push(fit.wave);
                    explained += fit.explained;
                    disagreement += fit.disagreement;
                    degrees_of_freedom += coefficients_of(length);
                }
            }
            let among_parts = degrees_of_freedom * parts.saturating_sub(1) as f64;
            let variance = pooled_variance(scores.variance, disagreement, among_parts);
            let evidence = Evidence { chi_square: explained / variance, degrees_of_freedom };
            if evidence.gain() > 0.0 {
                let mean_square =
                    |wave: &Harmonic| (wave.cos.powi(2) + wave.sin.powi(2)) / coefficients_of(wave.period);
                let squares = weighted.effective_count * waves.iter().map(mean_square).sum::<f64>();
                octaves.push(Octave { waves, evidence, variance, squares });
            }
        }
        Ok(octaves)
    }

    /// A wave of nearly two steps has a sine that can be told from its cosine only after many values.
    fn is_estimable(&self, length: f64, count: usize) -> bool {
        (length == 2.0 || count as f64 * (1.0 - 2.0 / length) >= 1.0) && !is_harmonic_of(self.other_period, length)
    }

    /// The wave that is selected now, plus what the innovations still show of it.
    fn fit_wave(
        &self,
        length: f64,
        wave: &Wave,
        innovations: &[f64],
        weighted: &Weighted,
        parts: usize,
        scores: &Scores,
    ) -> WaveFit {
        let Wave { cosines, sines } = wave;
        let transform = |values: &[f64], first: usize| {
            Complex64::new(long_dot(values, &cosines[first..]), -long_dot(values, &sines[first..]))
        };
        let response = frequency_response(length, scores);
        let mut amplitude = transform(&weighted.values, 0) * coefficients_of(length) / response;
        for one in scores.selected {
            if let Term::Harmonics { period, waves } = &one.proposal.term
                && let Some(wave) = waves.iter().find(|wave| *period == self.period && wave.period == length)
            {
                amplitude += one.size * Complex64::new(wave.cos, -wave.sin);
            }
        }

        let mut disagreement = 0.0;
        if parts > 1 {
            let steps = ((innovations.len() as f64 / self.period / parts as f64).floor() * self.period) as usize;
            let firsts = (1..=parts).map(|part| innovations.len() - part * steps);
            let by_part: Vec<Complex64> =
                firsts.map(|first| transform(&innovations[first..][..steps], first)).collect();
            let mean = by_part.iter().sum::<Complex64>() / parts as f64;
            let squares: f64 = by_part.iter().map(|own| (own - mean).norm_sqr()).sum();
            disagreement = squares * coefficients_of(length) / steps as f64;
        }
        WaveFit {
            wave: Harmonic { period: length, cos: amplitude.re, sin: if length == 2.0 { 0.0 } else { -amplitude.im } },
            explained: (amplitude * response).norm_sqr() * weighted.effective_count / coefficients_of(length),
            disagreement,
        }
    }
}

impl Octave {
    pub fn proposal(self, period: f64, penalty: f64, scores: &Scores) -> Proposal {
        let degrees_of_freedom = self.evidence.degrees_of_freedom;
        Proposal {
            degrees_of_freedom,
            noise: Noise::Own(self.variance),
            ..proposal_of(period, self.waves, penalty, scores)
        }
    }
}

/// One coefficient for the sum of some `waves` of a `period`.
pub(super) fn proposal_of(period: f64, waves: Vec<Harmonic>, penalty: f64, scores: &Scores) -> Proposal {
    let mut values = vec![0.0; scores.len()];
    for wave in &waves {
        wave.add_along(scores.pilot.cleaned.start, &mut values);
    }
    Proposal::new(Term::Harmonics { period, waves }, Changes::of_all(&values), penalty)
}

/// A wave of two steps has no sine.
fn coefficients_of(length: f64) -> f64 {
    if length == 2.0 { 1.0 } else { 2.0 }
}

/// Innovations times weights that sum to 1. Each phase of the season weighs the same, however many cycles show it, and
/// that keeps the harmonics orthogonal. Within a phase, value i has the weight √i, since a season's shape drifts.
struct Weighted {
    values: Vec<f64>,
    /// The number of equal weights that would be as precise.
    effective_count: f64,
}

impl Weighted {
    fn new(innovations: &[f64], period: f64) -> Self {
        let count = innovations.len();
        let mut weights: Vec<f64> = (1..=count).map(|place| (place as f64).sqrt()).collect();
        let phases = period.round() as usize;
        let mut by_phase = vec![0.0; phases];
        for season in weights.chunks(phases) {
            add_scaled(&mut by_phase, 1.0, season);
        }
        for (weight, sum) in weights.iter_mut().zip(by_phase.iter().cycle()) {
            *weight /= sum;
        }
        let total: f64 = weights.iter().sum();
        let values = innovations.iter().zip(&weights).map(|(error, weight)| error * weight / total).collect();
        Self { values, effective_count: total * total / long_dot(&weights, &weights) }
    }
}

/// The factor by which the pilot's filter φ*(B)/θ(B) multiplies a complex wave of this `length`.
fn frequency_response(length: f64, scores: &Scores) -> Complex64 {
    let backshift = Complex64::cis(-TAU / length);
    let value = |polynomial: &[f64]| polynomial.iter().rev().fold(Complex64::ZERO, |sum, c| sum * backshift + c);
    value(scores.pilot.model.full_ar()) / value(scores.pilot.model.full_ma())
}

#[cfg(test)]
mod tests {
    use super::TAU;
    use crate::estimate::made_up::*;

    #[test]
    fn a_fractional_season_is_learnt_from_a_cycle_and_a_half() {
        let wave = |t: i64| 20.0 * (TAU * t as f64 / 100.5).sin() + 6.0 * (5.0 * TAU * t as f64 / 100.5).cos();
        assert_within(MadeUp::noisy(160, 100.5, wave).effects().distance_from(300, wave), 0.0, 1.5);
    }

    #[test]
    fn a_slow_season_is_found_though_a_wandering_level_could_mimic_it() {
        // Weather that fades by a third each day, about a yearly wave of its own size.
        let wave = |t: i64| 2.0 * (TAU * t as f64 / 365.25).cos();
        for seed in 0..5 {
            let mut values = noise(seed, 1300);
            for t in (1..values.len()).rev() {
                values[t] += 0.5 * values[t - 1];
            }
            for t in 1..values.len() {
                values[t] += 0.67 * values[t - 1];
            }
            let values = (1..).zip(values).map(|(t, weather)| wave(t) + weather).collect();
            assert_within(MadeUp::of(values, 7.0).effects().distance_from(365, wave), 0.0, 1.5);
        }
    }

    #[test]
    fn noise_seldom_has_a_season() {
        let has_one = |&seed: &u64| !MadeUp::of(noise(seed, 300), 52.0).effects().in_t.is_empty();
        assert!((0..40).filter(has_one).count() <= 8);
    }
}
