//! The eventual forecast function: forecasts as a formula in the lead.

use std::f64::consts::TAU;
use std::fmt;

use num_complex::Complex64;

use super::forecaster::Forecaster;
use super::partial_fractions::{Pole, cluster, contribution, merge};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::polynomial::{multiply, trimmed};
use crate::model::roots::{inverse_roots, nth_roots};
use crate::model::{Column, Effect, Group, Harmonic, MeanFunction, Terms, rounded, season_at};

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

/// What two terms must share to be added, with the real numbers in units of [`SAME`]. Shapes sort by these fields.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Shape {
    decay: i64,
    frequency: i64,
    power: usize,
}

impl Term {
    /// The real part of `weight` · l^`power` · (`damping`·e^(2πi·`cycles`))^l, at a frequency between 0 and ½.
    fn new(power: usize, damping: f64, cycles: f64, weight: Complex64) -> Self {
        let folded = cycles - cycles.round();
        let term = Self { power, damping, frequency: folded.abs(), cos: weight.re, sin: -weight.im * folded.signum() };
        // At the two ends the sine is 0 at every lead.
        if term.frequency < SAME {
            return Self { frequency: 0.0, sin: 0.0, ..term };
        }
        if term.frequency > 0.5 - SAME {
            return Self { frequency: 0.5, sin: 0.0, ..term };
        }
        term
    }

    /// `coefficient` · l^`power`.
    fn polynomial(power: usize, coefficient: f64) -> Self {
        Self::new(power, 1.0, 0.0, coefficient.into())
    }

    fn shape(&self) -> Shape {
        Shape {
            decay: -(self.damping.ln() / SAME).round() as i64,
            frequency: (self.frequency / SAME).round() as i64,
            power: self.power,
        }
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
        let mut terms = mean_terms(model.mean_function(), self.next_t() - 1, budget)?;
        for (index, pole) in poles.iter().enumerate() {
            let (modulus, angle) = pole.lambda.to_polar();
            let damping = if (modulus - 1.0).abs() < SAME { 1.0 } else { modulus };
            let weights = contribution(trimmed(&numerator), &poles, index, budget)?;
            for (power, weight) in weights.into_iter().enumerate() {
                terms.push(Term::new(power, damping, angle / TAU, weight));
            }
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
        for lambda in nth_roots(pole.lambda, stride) {
            merge(&mut poles, Pole { lambda, ..pole });
        }
        Result::Ok(())
    };
    for (multiplicity, stride) in [(terms.d, 1), (terms.seasonal_d, terms.period)] {
        if multiplicity > 0 {
            add(Pole { lambda: Complex64::ONE, multiplicity }, stride)?;
        }
    }
    for factor in terms.ar_factors() {
        let roots = inverse_roots(&factor.coefficients, budget)?;
        for pole in cluster(roots) {
            add(pole, factor.stride)?;
        }
    }
    Ok(poles)
}

/// m_t at t = `origin` + l, as terms in l.
fn mean_terms(mean: &MeanFunction, origin: i64, budget: &Budget) -> Result<Vec<Term>> {
    let mut terms = Vec::new();
    let mut of_seasons = Vec::new();
    for group in mean.groups() {
        match group {
            Group::Seasons(by_season) => of_seasons.extend(season_terms(by_season, origin, budget)?),
            Group::Wave(wave) => terms.push(wave_term(wave, origin)),
            &Group::Single(Effect { column, coefficient }) => match column {
                Column::Mean => terms.push(Term::polynomial(0, coefficient)),
                Column::Drift => {
                    terms.push(Term::polynomial(0, coefficient * origin as f64));
                    terms.push(Term::polynomial(1, coefficient));
                }
                // A model has these only in the groups above.
                Column::Season { .. } | Column::SeasonContrast { .. } | Column::Wave { .. } => {}
                // Its future values are no function of the lead.
                Column::Regressor(_) | Column::Constant { .. } => {}
            },
        }
    }
    terms.extend(of_seasons);
    Ok(terms)
}

fn wave_term(wave: &Harmonic, origin: i64) -> Term {
    let (sin, cos) = Harmonic::phase(wave.period, origin);
    let weight = Complex64::new(wave.cos, -wave.sin) * Complex64::new(cos, sin);
    Term::new(0, 1.0, 1.0 / wave.period, weight)
}

/// The discrete Fourier transform of the season effects, counted from the origin.
fn season_terms(by_season: &[f64], origin: i64, budget: &Budget) -> Result<Vec<Term>> {
    let length = by_season.len();
    let mut by_lead = by_season.to_vec();
    by_lead.rotate_left(season_at(origin, length));
    let roots_of_unity: Vec<Complex64> = (0..length).map(|j| Complex64::cis(-TAU * j as f64 / length as f64)).collect();
    let mut terms = Vec::with_capacity(length);
    for k in 0..length {
        budget.spend(10 * length)?;
        let mut weight = Complex64::ZERO;
        for (l, effect) in by_lead.iter().enumerate() {
            weight += effect * roots_of_unity[k * l % length];
        }
        terms.push(Term::new(0, 1.0, k as f64 / length as f64, weight / length as f64));
    }
    Ok(terms)
}

/// Adds up terms of the same shape, such as a conjugate pair's. The slowest to die out come first.
fn combined(mut terms: Vec<Term>) -> Vec<Term> {
    terms.sort_by_key(Term::shape);
    let mut sums: Vec<Term> = Vec::new();
    for term in terms {
        if let Some(sum) = sums.last_mut()
            && sum.shape() == term.shape()
        {
            sum.cos += term.cos;
            sum.sin += term.sin;
        } else {
            sums.push(term);
        }
    }
    sums.retain(|term| term.cos != 0.0 || term.sin != 0.0);
    sums
}

impl fmt::Display for Eventual {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.terms.is_empty() {
            return out.write_str("0");
        }
        let terms: Vec<String> = self.terms.iter().map(Term::to_string).collect();
        out.write_str(&terms.join(" + ").replace("+ -", "- "))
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
