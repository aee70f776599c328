//! The eventual forecast function: forecasts as a formula in the lead.

use std::f64::consts::TAU;
use std::fmt;

use num_complex::Complex64;

use super::Forecaster;
use super::partial_fractions::{Pole, cluster, contribution, merge};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::polynomial::{multiply, trimmed};
use crate::model::roots::{inverse_roots, nth_roots};
use crate::model::{Harmonic, Terms, rounded};

/// Frequencies and dampings this close are the same.
const SAME: f64 = 1e-12;

/// l^`power` · `damping`^l · (`cos`·cos(2π·`frequency`·l) + `sin`·sin(2π·`frequency`·l)).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub power: usize,
    pub damping: f64,
    pub frequency: f64,
    pub cos: f64,
    pub sin: f64,
}

/// From lead `valid_from`, the transformed forecast less its regressors' part is the sum of `terms`.
pub(crate) struct Eventual {
    pub valid_from: usize,
    pub terms: Vec<Term>,
}

impl Term {
    /// The real part of `weight` · l^`power` · (`damping`·e^(2πi·`cycles`))^l, at a frequency between 0 and ½.
    fn new(power: usize, damping: f64, cycles: f64, weight: Complex64) -> Self {
        let folded = cycles - cycles.round();
        let (frequency, sin) = match folded.abs() {
            frequency if frequency < SAME => (0.0, 0.0),
            frequency if frequency > 0.5 - SAME => (0.5, 0.0),
            frequency => (frequency, -weight.im * folded.signum()),
        };
        Self { power, damping, frequency, cos: weight.re, sin }
    }
}

impl Forecaster {
    pub(crate) fn eventual(&self, budget: &Budget) -> Result<Eventual> {
        let model = self.model();
        let mut poles = poles(model.terms(), budget)?;
        let mut numerator = self.filter.state.clone();
        if model.terms().constant != 0.0 {
            // X + c/(1 − B) over a common denominator.
            numerator = multiply(&[1.0, -1.0], &numerator);
            numerator[0] += model.terms().constant;
            merge(&mut poles, Pole { lambda: Complex64::ONE, multiplicity: 1 });
        }
        let mut terms = mean_terms(model.terms(), self.next_t() - 1, budget)?;
        for (index, pole) in poles.iter().enumerate() {
            let (modulus, angle) = pole.lambda.to_polar();
            let damping = if (modulus - 1.0).abs() < SAME { 1.0 } else { modulus };
            let weights = contribution(trimmed(&numerator), &poles, index, budget)?.into_iter().enumerate();
            terms.extend(weights.map(|(power, weight)| Term::new(power, damping, angle / TAU, weight)));
        }
        let valid_from = (model.full_ma().len() + 1).saturating_sub(trimmed(model.full_ar()).len()).max(1);
        Ok(Eventual { valid_from, terms: combined(terms) })
    }
}

/// The factors of φ*(B). Those from differencing are known exactly, and so come first.
fn poles(terms: &Terms, budget: &Budget) -> Result<Vec<Pole>> {
    let mut poles = Vec::new();
    let mut add = |pole: Pole, stride: usize| {
        budget.spend(10 * stride * (stride + poles.len()))?;
        nth_roots(pole.lambda, stride).for_each(|lambda| merge(&mut poles, Pole { lambda, ..pole }));
        Ok(())
    };
    for (multiplicity, stride) in [(terms.d, 1), (terms.seasonal_d, terms.period)] {
        if multiplicity > 0 {
            add(Pole { lambda: Complex64::ONE, multiplicity }, stride)?;
        }
    }
    for factor in terms.ar_factors() {
        let roots = inverse_roots(&factor.coefficients, budget)?;
        cluster(roots).into_iter().try_for_each(|pole| add(pole, factor.stride))?;
    }
    Ok(poles)
}

/// m_t at t = `origin` + l, as terms in l.
fn mean_terms(terms: &Terms, origin: i64, budget: &Budget) -> Result<Vec<Term>> {
    let mut result = vec![
        Term::new(0, 1.0, 0.0, (terms.mean + terms.drift * origin as f64).into()),
        Term::new(1, 1.0, 0.0, terms.drift.into()),
    ];
    for wave in &terms.harmonics {
        let (sin, cos) = Harmonic::phase(wave.period, origin);
        let weight = Complex64::new(wave.cos, -wave.sin) * Complex64::new(cos, sin);
        result.push(Term::new(0, 1.0, 1.0 / wave.period, weight));
    }
    // The discrete Fourier transform of the season effects, counted from the origin.
    let length = terms.season_effects.len();
    let twiddles: Vec<Complex64> = (0..length).map(|j| Complex64::cis(-TAU * j as f64 / length as f64)).collect();
    for k in 0..length {
        budget.spend(10 * length)?;
        let effects = terms.season_effects.iter().cycle().skip((origin - 1).rem_euclid(length as i64) as usize);
        let weight: Complex64 = (0..length).zip(effects).map(|(l, effect)| effect * twiddles[k * l % length]).sum();
        result.push(Term::new(0, 1.0, k as f64 / length as f64, weight / length as f64));
    }
    Ok(result)
}

/// Adds up terms of the same shape, such as a conjugate pair's. The slowest to die out come first.
fn combined(mut terms: Vec<Term>) -> Vec<Term> {
    let shape =
        |term: &Term| (-(term.damping.ln() / SAME).round() as i64, (term.frequency / SAME).round() as i64, term.power);
    terms.sort_by_key(shape);
    terms.dedup_by(|later, kept| {
        let is_same = shape(later) == shape(kept);
        if is_same {
            kept.cos += later.cos;
            kept.sin += later.sin;
        }
        is_same
    });
    terms.retain(|term| term.cos != 0.0 || term.sin != 0.0);
    terms
}

impl fmt::Display for Eventual {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms: Vec<String> = self.terms.iter().map(Term::to_string).collect();
        out.write_str(&if terms.is_empty() { "0".to_owned() } else { terms.join(" + ").replace("+ -", "- ") })
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (cos, sin) = (rounded(self.cos), rounded(self.sin));
        match self.frequency {
            0.0 => write!(out, "{cos}")?,
            0.5 => write!(out, "{cos}·(-1)^l")?,
            frequency => write!(out, "({cos}·cos(2πl/{0}) + {sin}·sin(2πl/{0}))", rounded(1.0 / frequency))?,
        }
        match self.power {
            0 => {}
            1 => write!(out, "·l")?,
            power => write!(out, "·l^{power}")?,
        }
        if self.damping == 1.0 { Ok(()) } else { write!(out, "·{}^l", rounded(self.damping)) }
    }
}
