//! The coefficients of N(B) / Π(1 − λB)ᵐ in closed form, as sums of polynomials times λʲ.

use num_complex::Complex64;

use crate::budget::Budget;
use crate::error::Result;
use crate::model::polynomial::multiply;
use crate::model::roots::{inverse_roots, repeated_inverse_root};

/// Rounding scatters a root of multiplicity m by about the m-th root of this.
const ROOT_ROUNDING: f64 = 1e-13;
/// The highest multiplicity that is looked for among computed roots. Beyond it their scatter hides it.
const HIGHEST_COMPUTED_MULTIPLICITY: usize = 6;
/// Poles of multiplicity m in all, at a relative distance g, are merged where gᵐ is below this. Merging errs by about g
/// for each lead, while terms that are kept apart cancel, and so magnify rounding by g¹⁻ᵐ.
const MERGING_BOUND: f64 = 1e-17;
/// Poles further apart than this are never merged. Those of a season of 2,000 steps are 0.003 apart.
const WIDEST_MERGER: f64 = 1e-4;

/// The factor (1 − `lambda`·B) to the power `multiplicity`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pole {
    pub lambda: Complex64,
    pub multiplicity: usize,
}

/// The poles of 1/`polynomial`.
pub(super) fn poles_of(polynomial: &[f64], budget: &Budget) -> Result<Vec<Pole>> {
    let roots = inverse_roots(polynomial, budget)?;
    budget.spend(100 * roots.len() * roots.len())?;
    let mut poles = cluster(roots);
    for pole in poles.iter_mut().filter(|pole| pole.multiplicity > 1) {
        pole.lambda = repeated_inverse_root(polynomial, pole.lambda, pole.multiplicity);
    }
    Ok(poles)
}

/// Groups computed roots that are one repeated root.
fn cluster(mut roots: Vec<Complex64>) -> Vec<Pole> {
    let mut poles = Vec::new();
    while let Some(&seed) = roots.last() {
        // The nearest to the seed come last.
        roots.sort_by(|a, b| (b - seed).l1_norm().total_cmp(&(a - seed).l1_norm()));
        let mut multiplicity = roots.len().min(HIGHEST_COMPUTED_MULTIPLICITY);
        while multiplicity > 1 && !coincide(&roots[roots.len() - multiplicity..], seed) {
            multiplicity -= 1;
        }
        poles.push(Pole { lambda: centre(&roots[roots.len() - multiplicity..]), multiplicity });
        roots.truncate(roots.len() - multiplicity);
    }
    poles
}

fn centre(roots: &[Complex64]) -> Complex64 {
    roots.iter().sum::<Complex64>() / roots.len() as f64
}

/// Whether `roots` lie as close together as rounding would leave so many copies of `seed`.
fn coincide(roots: &[Complex64], seed: Complex64) -> bool {
    let radius = seed.norm() * ROOT_ROUNDING.powf(1.0 / roots.len() as f64);
    let centre = centre(roots);
    roots.iter().all(|root| (root - centre).norm() <= radius)
}

/// Adds a pole, merging it with an earlier one in the same place.
pub(super) fn merge(poles: &mut Vec<Pole>, pole: Pole) {
    let size = pole.lambda.norm();
    let is_same = |known: &&mut Pole| {
        let distance = (known.lambda - pole.lambda).l1_norm() / size;
        distance < WIDEST_MERGER && distance.powf((known.multiplicity + pole.multiplicity) as f64) < MERGING_BOUND
    };
    match poles.iter_mut().find(is_same) {
        Some(known) => known.multiplicity += pole.multiplicity,
        None => poles.push(pole),
    }
}

/// What one pole adds to the coefficient of Bˡ⁻¹: e^`log_scale` · Σ `weights`[k]·lᵏ·λˡ.
pub(super) struct Contribution {
    /// Kept apart, because the scale itself may be beyond the range of doubles.
    pub log_scale: f64,
    pub weights: Vec<Complex64>,
}

/// The contribution of the pole at `index`, by partial fractions.
pub(super) fn contribution(numerator: &[f64], poles: &[Pole], index: usize, budget: &Budget) -> Result<Contribution> {
    let Pole { lambda, multiplicity } = poles[index];
    let degree: usize = poles.iter().map(|pole| pole.multiplicity).sum();
    budget.spend(20 * multiplicity * (numerator.len() + degree + multiplicity))?;

    // With x = 1 − λB, expand everything but this pole as a power series in x: first N((1 − x)/λ), by Horner's rule.
    // For |λ| < 1 that is taken times λ to the degree of N, so that only powers that shrink are formed.
    let is_small = lambda.norm() < 1.0;
    let (per_turn, per_coefficient) = if is_small { (Complex64::ONE, lambda) } else { (lambda.finv(), Complex64::ONE) };
    let mut power = Complex64::ONE;
    let mut series = vec![Complex64::ZERO; multiplicity];
    for &coefficient in numerator.iter().rev() {
        for k in (0..multiplicity).rev() {
            series[k] = (series[k] - if k > 0 { series[k - 1] } else { Complex64::ZERO }) * per_turn;
        }
        series[0] += coefficient * power;
        power *= per_coefficient;
    }
    // Another pole's factor is (λ − μ)/λ · (1 + x·μ/(λ − μ)). Logs keep the product of thousands in range.
    let powers_of_lambda = (degree - multiplicity) as f64 - if is_small { numerator.len() as f64 } else { 1.0 };
    let mut log_scale = powers_of_lambda * lambda.ln();
    for (at, other) in poles.iter().enumerate() {
        if at == index {
            continue;
        }
        log_scale -= other.multiplicity as f64 * (lambda - other.lambda).ln();
        if multiplicity == 1 {
            continue;
        }
        let slope = other.lambda.fdiv(lambda - other.lambda);
        for _ in 0..other.multiplicity {
            for k in 1..multiplicity {
                series[k] = series[k] - slope * series[k - 1];
            }
        }
    }
    // x⁻ⁿ has the coefficient l(l + 1)…(l + n − 2)/(n − 1)! · λˡ⁻¹ at Bˡ⁻¹.
    let rotation = Complex64::cis(log_scale.im);
    let mut weights = vec![Complex64::ZERO; multiplicity];
    let mut rising = vec![1.0];
    for (n, part) in (1..).zip(series.iter().rev()) {
        for (weight, coefficient) in weights.iter_mut().zip(&rising) {
            *weight += rotation * part * coefficient;
        }
        rising = multiply(&[f64::from(n - 1) / f64::from(n), 1.0 / f64::from(n)], &rising);
    }
    Ok(Contribution { log_scale: log_scale.re, weights })
}

impl Contribution {
    /// The first lead, from `lead` on, at which the contribution is below `size`. Its `damping` must be below 1.
    pub fn first_lead_below(&self, size: f64, damping: f64, mut lead: usize) -> usize {
        let total_weight: f64 = self.weights.iter().map(|weight| weight.norm()).sum();
        let log_start = self.log_scale + total_weight.ln() - size.ln();
        let highest_power = (self.weights.len() - 1) as f64;
        loop {
            let log_excess = log_start + highest_power * (lead as f64).ln() + lead as f64 * damping.ln();
            let further_leads = (log_excess / -damping.ln()).ceil();
            if !further_leads.is_finite() || further_leads < 1.0 {
                return lead;
            }
            lead += further_leads as usize;
        }
    }
}
