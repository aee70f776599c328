//! The coefficients of N(B) / Π(1 − λB)ᵐ in closed form, as sums of polynomials times λʲ.

use num_complex::Complex64;

use crate::budget::Budget;
use crate::error::Result;
use crate::model::polynomial::multiply;

/// Rounding scatters a root of multiplicity m by about the m-th root of this.
const ROOT_ROUNDING: f64 = 1e-13;
/// The highest multiplicity that is looked for among computed roots. Beyond it their scatter hides it.
const HIGHEST_COMPUTED_MULTIPLICITY: usize = 6;

/// The factor (1 − `lambda`·B) to the power `multiplicity`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pole {
    pub lambda: Complex64,
    pub multiplicity: usize,
}

/// Groups computed roots that are one repeated root. Their mean is far more precise than any of them.
pub(super) fn cluster(mut roots: Vec<Complex64>) -> Vec<Pole> {
    let mut poles = Vec::new();
    while let Some(&seed) = roots.last() {
        // The nearest to the seed come last.
        roots.sort_by(|a, b| (b - seed).norm_sqr().total_cmp(&(a - seed).norm_sqr()));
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
    let is_same = |known: &&mut Pole| (known.lambda - pole.lambda).norm() <= ROOT_ROUNDING.sqrt() * pole.lambda.norm();
    match poles.iter_mut().find(is_same) {
        Some(known) => known.multiplicity += pole.multiplicity,
        None => poles.push(pole),
    }
}

/// c₀, c₁, … such that pole number `index` adds Σ c_k·lᵏ·λˡ to the coefficient of Bˡ⁻¹.
pub(super) fn contribution(numerator: &[f64], poles: &[Pole], index: usize, budget: &Budget) -> Result<Vec<Complex64>> {
    let Pole { lambda, multiplicity } = poles[index];
    let degree: usize = poles.iter().map(|pole| pole.multiplicity).sum();
    budget.spend(20 * multiplicity * (numerator.len() + degree + multiplicity))?;

    // With x = 1 − λB, expand everything but this pole as a power series in x: first N((1 − x)/λ), by Horner's rule.
    let mut series = vec![Complex64::ZERO; multiplicity];
    for &coefficient in numerator.iter().rev() {
        for k in (0..multiplicity).rev() {
            series[k] = (series[k] - if k > 0 { series[k - 1] } else { Complex64::ZERO }) / lambda;
        }
        series[0] += coefficient;
    }
    // Another pole's factor is (1 − μ/λ)(1 + x·μ/(λ − μ)). Logs keep the product of thousands in range.
    let mut log_scale = lambda.ln();
    for (at, other) in poles.iter().enumerate() {
        if at == index {
            continue;
        }
        log_scale += other.multiplicity as f64 * (1.0 - other.lambda / lambda).ln();
        let slope = other.lambda / (lambda - other.lambda);
        for _ in 0..other.multiplicity {
            for k in 1..multiplicity {
                series[k] = series[k] - slope * series[k - 1];
            }
        }
    }
    // x⁻ⁿ has the coefficient l(l + 1)…(l + n − 2)/(n − 1)! · λˡ⁻¹ at Bˡ⁻¹.
    let scale = (-log_scale).exp();
    let mut powers = vec![Complex64::ZERO; multiplicity];
    let mut rising = vec![1.0];
    for (n, weight) in (1..).zip(series.iter().rev()) {
        for (power, coefficient) in powers.iter_mut().zip(&rising) {
            *power += scale * weight * coefficient;
        }
        rising = multiply(&[f64::from(n - 1) / f64::from(n), 1.0 / f64::from(n)], &rising);
    }
    Ok(powers)
}
