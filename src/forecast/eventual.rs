//! The eventual forecast function: forecasts as a formula in the lead.

use std::cmp::Ordering;
use std::f64::consts::TAU;

use num_complex::Complex64;

use super::ensemble::Ensemble;
use super::forecaster::Forecaster;
use super::partial_fractions::{Pole, contribution, merge, poles_of};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::polynomial::{multiply, trimmed};
use crate::model::real::max_abs;
use crate::model::roots::nth_roots;
use crate::model::{Column, Effect, Group, Harmonic, MeanFunction, Model, Terms, season_at};

/// Frequencies and dampings this close are the same.
const TOLERANCE: f64 = 1e-12;
/// A term whose damping factor is below this dies out in a few dozen leads, so `valid_from` may be put after it.
const FAST_DECAY: f64 = 0.75;
/// Terms this many times the size of the forecasts cancel each other, and leave too few digits.
const MOST_CANCELLATION: f64 = 1e8;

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
        let term = Self { power, damping, frequency: folded.abs(), cos: weight.re, sin: -weight.im * folded.signum() };
        // At the two ends the sine is 0 at every lead.
        if term.frequency < TOLERANCE {
            return Self { frequency: 0.0, sin: 0.0, ..term };
        }
        if term.frequency > 0.5 - TOLERANCE {
            return Self { frequency: 0.5, sin: 0.0, ..term };
        }
        term
    }

    /// `coefficient` · l^`power`.
    fn polynomial(power: usize, coefficient: f64) -> Self {
        Self::new(power, 1.0, 0.0, coefficient.into())
    }

    /// The term that a `pole` contributes at this `power` of the lead.
    fn of_pole(pole: &Pole, power: usize, weight: Complex64) -> Self {
        let (modulus, angle) = pole.lambda.to_polar();
        let damping = if (modulus - 1.0).abs() < TOLERANCE { 1.0 } else { modulus };
        Self::new(power, damping, angle / TAU, weight)
    }
}

impl Eventual {
    /// The terms that the model's function has for any history. Their coefficients are only placeholders.
    pub fn form(model: &Model, budget: &Budget) -> Result<Self> {
        let mut terms = Vec::new();
        // Season effects that sum to zero, say, leave only rounding at frequency 0.
        let rounding = TOLERANCE * max_abs(&model.terms().season_effects);
        for group in model.mean_function().groups() {
            let least = if let Group::Seasons(_) = group { rounding } else { 0.0 };
            for term in group_terms(group, 1, budget)? {
                if term.cos.hypot(term.sin) > least {
                    terms.push(Term { cos: 1.0, sin: 0.0, ..term });
                }
            }
        }
        for pole in poles(model.terms(), budget)? {
            terms.extend((0..pole.multiplicity).map(|power| Term::of_pole(&pole, power, Complex64::ONE)));
        }
        Ok(Self { valid_from: first_lead_without_shocks(model), terms: combined(terms) })
    }
}

impl Ensemble<Forecaster> {
    /// The eventual forecast function of the ensemble. Under a transform a blend averages on the data's scale, so the
    /// weighted sum of its members' functions is then only an approximation.
    pub fn eventual(&self, budget: &Budget) -> Result<Eventual> {
        if !self.is_blend {
            return self.principal.model.eventual_forecast_function(budget);
        }
        let mut valid_from = 1;
        let mut terms = Vec::new();
        for member in self.members() {
            let own = member.model.eventual_forecast_function(budget)?;
            valid_from = valid_from.max(own.valid_from);
            for term in own.terms {
                terms.push(Term { cos: member.weight * term.cos, sin: member.weight * term.sin, ..term });
            }
        }
        Ok(Eventual { valid_from, terms: combined(terms) })
    }
}

impl Forecaster {
    /// Box and Jenkins' eventual forecast function, which is the forecast in integrated form:
    ///
    /// ẑ(l) = b₀·f₀(l) + b₁·f₁(l) + …, the solution of φ*(B)·ẑ(l) = θ₀ with B acting on the lead l.
    ///
    /// A factor (1 − λB)ᵐ of φ*(B) gives the functions λˡ, l·λˡ, …, lᵐ⁻¹·λˡ. The coefficients b depend on the origin,
    /// and come from the filter's state by partial fractions. The terms of the mean function are added.
    fn eventual_forecast_function(&self, budget: &Budget) -> Result<Eventual> {
        let model = self.model();
        let poles = poles(model.terms(), budget)?;
        let mut numerator = self.filter.state.clone();
        if model.terms().constant != 0.0 {
            // X + c/(1 − B) over a common denominator.
            numerator = multiply(&[1.0, -1.0], &numerator);
            numerator[0] += model.terms().constant;
        }
        let size = max_abs(&numerator);
        let first_lead = first_lead_without_shocks(model);
        let mut valid_from = first_lead;
        let mut terms = mean_terms(model.mean_function(), self.next_t() - 1, budget)?;
        if self.fading != 0.0 {
            let rate = model.terms().fading_rate;
            terms.push(Term::new(0, rate, 0.0, (self.fading / rate).into()));
        }
        for change in &model.terms().slope_changes {
            valid_from = valid_from.max(change.t.saturating_sub(self.next_t() - 1).max(0) as usize);
        }
        for (index, pole) in poles.iter().enumerate() {
            let part = contribution(trimmed(&numerator), &poles, index, budget)?;
            // In two halves, since the whole scale may overflow where its product with a weight does not.
            let half_scale = (part.log_scale / 2.0).exp();
            let weights: Vec<Complex64> = part.weights.iter().map(|weight| weight * half_scale * half_scale).collect();
            let damping = pole.lambda.norm();
            if damping < FAST_DECAY {
                // 0.1ˡ from lead 365 on needs a coefficient of 1e365. Such a term is left out, and `valid_from` moves
                // past the leads that it affects.
                let is_representable =
                    damping.powf(first_lead as f64).is_normal() && weights.iter().all(|w| w.is_finite());
                let harmless = size * if is_representable { MOST_CANCELLATION } else { f64::EPSILON };
                valid_from = valid_from.max(part.first_lead_below(harmless, damping, first_lead));
                if !is_representable {
                    continue;
                }
            }
            for (power, weight) in weights.into_iter().enumerate() {
                terms.push(Term::of_pole(pole, power, weight));
            }
        }
        Ok(Eventual { valid_from, terms: combined(terms) })
    }
}

/// max(1, q + sQ − p − sP − d − sD + 1). From there on, the forecasts follow the left side's recursion alone.
fn first_lead_without_shocks(model: &Model) -> usize {
    (model.full_ma().len() + 1).saturating_sub(trimmed(model.full_ar()).len()).max(1)
}

/// The factors of φ*(B), and one more 1 − B if the model has a constant. Those that are known exactly come first.
fn poles(terms: &Terms, budget: &Budget) -> Result<Vec<Pole>> {
    let mut poles = Vec::new();
    let mut add = |pole: Pole, stride: usize| {
        budget.spend(10 * stride * (stride + poles.len()))?;
        for lambda in nth_roots(pole.lambda, stride) {
            merge(&mut poles, Pole { lambda, ..pole });
        }
        Result::Ok(())
    };
    for (multiplicity, stride) in [(terms.d + usize::from(terms.constant != 0.0), 1), (terms.seasonal_d, terms.period)]
    {
        if multiplicity > 0 {
            add(Pole { lambda: Complex64::ONE, multiplicity }, stride)?;
        }
    }
    for factor in terms.ar_factors() {
        for pole in poles_of(&factor.coefficients, budget)? {
            add(pole, factor.stride)?;
        }
    }
    Ok(poles)
}

/// m_t at t = `origin` + l, as terms in l.
fn mean_terms(mean: &MeanFunction, origin: i64, budget: &Budget) -> Result<Vec<Term>> {
    let mut terms = Vec::new();
    for group in mean.groups() {
        terms.extend(group_terms(group, origin, budget)?);
    }
    Ok(terms)
}

fn group_terms(group: &Group, origin: i64, budget: &Budget) -> Result<Vec<Term>> {
    Ok(match group {
        Group::Seasons(by_season) => season_terms(by_season, origin, budget)?,
        Group::Wave(wave) => vec![wave_term(wave, origin)],
        &Group::Single(Effect { column, coefficient }) => match column {
            Column::Mean => vec![Term::polynomial(0, coefficient)],
            Column::Drift => vec![Term::polynomial(0, coefficient * origin as f64), Term::polynomial(1, coefficient)],
            // A model has these only in the groups above.
            Column::Season { .. } | Column::SeasonContrast { .. } | Column::Wave { .. } => Vec::new(),
            // A regressor's future values are not a function of the lead, and the constant is among the poles.
            Column::Regressor(_) | Column::Constant { .. } => Vec::new(),
            // A slope change adds nothing from its own time on.
            Column::SlopeChange { .. } => Vec::new(),
        },
    })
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
    // Numbers that differ only by rounding are made equal, so that like terms sort next to each other.
    terms.sort_by(|a, b| b.damping.total_cmp(&a.damping));
    for index in 1..terms.len() {
        if terms[index].damping > terms[index - 1].damping * (1.0 - TOLERANCE) {
            terms[index].damping = terms[index - 1].damping;
        }
    }
    terms.sort_by(|a, b| a.frequency.total_cmp(&b.frequency));
    for index in 1..terms.len() {
        if terms[index].frequency < terms[index - 1].frequency + TOLERANCE {
            terms[index].frequency = terms[index - 1].frequency;
        }
    }
    terms.sort_by(in_order);
    let mut sums: Vec<Term> = Vec::new();
    for term in terms {
        if let Some(sum) = sums.last_mut()
            && in_order(sum, &term).is_eq()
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

fn in_order(a: &Term, b: &Term) -> Ordering {
    b.damping.total_cmp(&a.damping).then(a.frequency.total_cmp(&b.frequency)).then(a.power.cmp(&b.power))
}
