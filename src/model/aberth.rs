//! All roots of λⁿ + c₁λⁿ⁻¹ + … + cₙ at once, by the Ehrlich–Aberth iteration as Bini (1996) arranges it.
//!
//! Each root is found to full relative precision. The eigenvalues of a companion matrix are precise only relative to
//! the largest root, which is not enough when the coefficients differ widely in size.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::double_double::{COST, DoubleDouble};
use super::real::Real;
use crate::budget::Budget;
use crate::error::{Error, Result};

/// The limit on iterations. Simple roots take about 10, and repeated ones about 40.
const MOST_ITERATIONS: usize = 500;
/// The relative error of one step of Horner's rule in double-double arithmetic.
const ROUNDING: f64 = 1e-31;
/// A root has converged once its relative step is below this, which is only the rounding error of z and of 1/z.
const CONVERGENCE_TOLERANCE: f64 = 8.0 * f64::EPSILON;
/// Turns the starting points off the real axis, which the iteration could never leave.
const STARTING_ANGLE: f64 = 0.7;

/// The roots for the coefficients `c`, which begin with 1 and do not end with 0. Complex roots come in exact conjugate
/// pairs.
pub(super) fn roots(c: &[f64], budget: &Budget) -> Result<Vec<Complex64>> {
    // Lets a budget refuse a high degree before the work starts.
    budget.expect(100 * COST * c.len() * c.len())?;
    let mut roots = starting_points(c);
    let mut unconverged: Vec<usize> = (0..roots.len()).collect();
    for _ in 0..MOST_ITERATIONS {
        let mut still_moving = Vec::new();
        for index in unconverged {
            budget.spend(20 * COST * c.len())?;
            let newton = newton_step(c, roots[index]);
            let step = quotient(newton, 1.0 - newton * repulsion(&roots, index));
            let correction = roots[index] * step;
            roots[index] -= correction;
            if !roots[index].is_finite() {
                return Err(Error::Overflow);
            }
            if step.norm() > CONVERGENCE_TOLERANCE {
                still_moving.push(index);
            }
        }
        if still_moving.is_empty() {
            return Ok(in_conjugate_pairs(roots));
        }
        unconverged = still_moving;
    }
    // Only a root at the very end of the range of doubles fails to converge.
    Err(Error::Overflow)
}

/// Newton's step as a share of z, P(z)/(z·P′(z)). It is 0 where P(z) is lost in rounding.
pub(super) fn newton_step(c: &[f64], z: Complex64) -> Complex64 {
    if z.norm() <= 1.0 {
        let Some(at_z) = evaluate(c.iter(), z) else { return Complex64::ZERO };
        return quotient(at_z.value, z * at_z.slope);
    }
    // Powers of z could overflow, so take R(w) = wⁿ·P(1/w), for which z·P′/P = n − w·R′/R.
    let w = z.finv();
    let Some(at_w) = evaluate(c.iter().rev(), w) else { return Complex64::ZERO };
    quotient(at_w.value, (c.len() - 1) as f64 * at_w.value - w * at_w.slope)
}

/// a/b, computed without |b|², which could overflow or underflow.
fn quotient(a: Complex64, b: Complex64) -> Complex64 {
    let size = b.norm();
    (a / size) * (b / size).conj()
}

/// Σ z/(z − other) over the other roots, which keeps two estimates from converging to the same root.
fn repulsion(roots: &[Complex64], index: usize) -> Complex64 {
    let z = roots[index];
    let reciprocal = z.finv();
    let mut sum = Complex64::ZERO;
    for other in roots {
        // This leaves out z itself, and roots too far away to matter.
        let term = ((z - other) * reciprocal).inv();
        if term.is_finite() {
            sum += term;
        }
    }
    sum
}

struct Evaluation {
    value: Complex64,
    slope: Complex64,
}

#[derive(Clone, Copy)]
struct PreciseComplex {
    re: DoubleDouble,
    im: DoubleDouble,
}

impl PreciseComplex {
    fn real(re: f64) -> Self {
        Self { re: re.into(), im: DoubleDouble::ZERO }
    }

    fn times_plus(self, factor: Complex64, term: Self) -> Self {
        let (re, im) = (DoubleDouble::from(factor.re), DoubleDouble::from(factor.im));
        Self { re: self.re * re - self.im * im + term.re, im: self.re * im + self.im * re + term.im }
    }

    fn rounded(self) -> Complex64 {
        Complex64::new(self.re.into(), self.im.into())
    }
}

/// Horner's rule, highest power first. `None` if the value cannot be told from 0.
fn evaluate<'a>(coefficients: impl ExactSizeIterator<Item = &'a f64>, z: Complex64) -> Option<Evaluation> {
    let rounding = ROUNDING * coefficients.len() as f64;
    let modulus = z.norm();
    let mut value = PreciseComplex::real(0.0);
    let mut slope = value;
    let mut error = 0.0;
    for &coefficient in coefficients {
        slope = slope.times_plus(z, value);
        value = value.times_plus(z, PreciseComplex::real(coefficient));
        error = error * modulus + rounding * coefficient.abs();
    }
    let value = value.rounded();
    if value.norm() <= error { None } else { Some(Evaluation { value, slope: slope.rounded() }) }
}

/// Starting points from the Newton polygon, the upper convex hull of the points (j, ln|cⱼ|). An edge of width k and
/// slope s stands for k roots whose modulus is about eˢ.
fn starting_points(c: &[f64]) -> Vec<Complex64> {
    let slope = |from: usize, to: usize| (c[to].abs().ln() - c[from].abs().ln()) / (to - from) as f64;
    let mut hull: Vec<usize> = Vec::new();
    for next in (0..c.len()).filter(|&j| c[j] != 0.0) {
        while let [.., before, last] = hull[..]
            && slope(before, last) <= slope(last, next)
        {
            hull.pop();
        }
        hull.push(next);
    }
    let mut points = Vec::with_capacity(c.len());
    for &[from, to] in hull.array_windows() {
        for k in 0..to - from {
            let turns = k as f64 / (to - from) as f64 + from as f64 / c.len() as f64;
            points.push(Complex64::from_polar(slope(from, to).exp(), TAU * turns + STARTING_ANGLE));
        }
    }
    points
}

/// Makes each root exactly real, or one of an exact conjugate pair. A root counts as real if it is nearer to its own
/// conjugate than any other root is.
fn in_conjugate_pairs(mut roots: Vec<Complex64>) -> Vec<Complex64> {
    let mut paired = Vec::with_capacity(roots.len());
    while let Some(root) = roots.pop() {
        let mut partner = None;
        let mut nearest = 2.0 * root.im.abs();
        for (index, other) in roots.iter().enumerate() {
            let distance = (other - root.conj()).l1_norm();
            if distance < nearest {
                nearest = distance;
                partner = Some(index);
            }
        }
        match partner {
            Some(index) => {
                roots.swap_remove(index);
                let re = if root.re.abs() < f64::EPSILON * root.im.abs() { 0.0 } else { root.re };
                paired.extend([Complex64::new(re, root.im), Complex64::new(re, -root.im)]);
            }
            None => paired.push(root.re.into()),
        }
    }
    paired
}
