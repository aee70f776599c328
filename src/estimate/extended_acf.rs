//! The extended sample autocorrelations of Tsay and Tiao (1984), which point to both orders of a mixed ARMA model.
//!
//! Entry (p, q) estimates the AR part as if the series were an ARMA(p, q + 1), filters it out, and takes the
//! autocorrelation of what is left at lag q + 1. For a true ARMA(p, q) the small entries form a triangle with its
//! corner there.

use super::correlogram::{Correlogram, Predictors, deviations};
use super::likelihood::Gram;
use super::sample::LONGEST_SAMPLE;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::real::max_abs;

/// The table that textbooks print has p = 0 to 7 and q = 0 to 13.
const ROWS: usize = 8;
const COLUMNS: usize = 14;
/// The longest autoregression behind the table may have one coefficient for so many values.
const VALUES_PER_COEFFICIENT: usize = 3;
/// An autoregression that leaves no more than this share of the variance is taken to be exact.
const NOTHING_LEFT: f64 = 1e-13;
/// A corner is recognised by a triangle with so many entries along each side.
const TRIANGLE_SIDE: usize = 3;
/// A triangle may have so many stray `x`s. Estimating the AR part makes entries vary more than 1/√n.
const MOST_STRAYS: usize = 3;

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub value: f64,
    /// Beyond two standard errors, 2/√(n − p − q − 1).
    pub is_significant: bool,
}

/// Row p, column q. `None` where the sample defines no entry.
pub(crate) struct ExtendedAcf {
    pub rows: Vec<Vec<Option<Entry>>>,
    observations: usize,
}

impl ExtendedAcf {
    /// Of the latest values. A short series gets a smaller table; `None` if it is too short for any, or constant.
    pub(super) fn of(values: &[Option<f64>], budget: &Budget) -> Result<Option<Self>> {
        let series = standardised(&values[values.len().saturating_sub(LONGEST_SAMPLE)..]);
        let observations = series.iter().flatten().count();
        let longest_order = observations / VALUES_PER_COEFFICIENT;
        let mut polynomials = autoregressions(&series, longest_order.min(ROWS + COLUMNS - 1), budget)?;
        let orders = polynomials.len() - 1;
        if orders < TRIANGLE_SIDE {
            return Ok(None);
        }
        // Entry (p, q) needs the autoregression of order p + q + 1.
        let row_count = ROWS.min(orders.div_ceil(2));
        let column_count = COLUMNS.min(orders + 1 - row_count);
        let mut rows = vec![Vec::new(); row_count];
        for lag in 1..=column_count {
            polynomials = iterated(&polynomials);
            for (row, polynomial) in rows.iter_mut().zip(&polynomials) {
                let correlogram = Correlogram::of(&filtered(&series, polynomial), lag, budget)?;
                let limit = 2.0 / (correlogram.pairs[lag] as f64).sqrt();
                row.push(correlogram.acf[lag].map(|value| Entry { value, is_significant: value.abs() > limit }));
            }
        }
        Ok(Some(Self { rows, observations }))
    }

    /// The (p, q) at which the emptiest triangle begins, by n·Σr² over it plus 2·ln n for each coefficient.
    pub fn corner(&self) -> Option<[usize; 2]> {
        let n = self.observations as f64;
        let mut best = None;
        let mut best_score = f64::INFINITY;
        for p in 0..ROWS {
            for q in 0..COLUMNS {
                let Some(squares) = self.squares_in_triangle(p, q) else { continue };
                let score = n * squares + 2.0 * n.ln() * (p + q) as f64;
                if score < best_score {
                    best = Some([p, q]);
                    best_score = score;
                }
            }
        }
        best
    }

    /// `None` if the triangle with this corner leaves the table, or is mostly `x`.
    fn squares_in_triangle(&self, p: usize, q: usize) -> Option<f64> {
        let mut squares = 0.0;
        let mut strays = 0;
        for down in 0..TRIANGLE_SIDE {
            for right in down..TRIANGLE_SIDE {
                let entry = (*self.rows.get(p + down)?.get(q + right)?)?;
                squares += entry.value * entry.value;
                strays += usize::from(entry.is_significant);
            }
        }
        (strays <= MOST_STRAYS).then_some(squares)
    }
}

fn standardised(values: &[Option<f64>]) -> Vec<Option<f64>> {
    let deviations = deviations(values);
    let observed: Vec<f64> = deviations.iter().flatten().copied().collect();
    let unit = max_abs(&observed).max(f64::MIN_POSITIVE);
    deviations.into_iter().map(|value| Some(value? / unit)).collect()
}

/// 1 − φ₁B − … for the orders 0 to `longest`, or as far as the series defines them.
///
/// They are by least squares, as Tsay and Tiao have it. Gaps leave too few whole rows for that, and get Yule–Walker.
fn autoregressions(series: &[Option<f64>], longest: usize, budget: &Budget) -> Result<Vec<Vec<f64>>> {
    let mut polynomials = vec![vec![1.0]];
    let Some(whole) = series.iter().copied().collect::<Option<Vec<f64>>>() else {
        let acf: Vec<f64> = Correlogram::of(series, longest, budget)?.acf.into_iter().map_while(|rho| rho).collect();
        let mut predictors = Predictors::new(&acf);
        while predictors.next_partial().is_some() {
            polynomials.push(predictors.polynomial.clone());
        }
        return Ok(polynomials);
    };
    for order in 1..=longest {
        budget.spend(whole.len() * (order + 1).pow(2))?;
        let mut gram = Gram::zeros(order + 1);
        for window in whole.windows(order + 1) {
            gram.add(window, 1.0);
        }
        gram.factor();
        if !gram.is_positive() || gram.pivot(order) <= NOTHING_LEFT * gram.pivot(0) {
            break;
        }
        // A window runs from the oldest value to the newest, and a polynomial the other way.
        polynomials.push(gram.residual_weights(order).into_iter().rev().collect());
    }
    Ok(polynomials)
}

/// Each order's estimates after one more iteration, which allows for one more MA lag:
/// φₖ(B) ← φₖ₊₁(B) − c·B·φₖ(B), with the c that cancels Bᵏ⁺¹.
fn iterated(polynomials: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut next = Vec::new();
    for (order, pair) in polynomials.windows(2).enumerate() {
        let (own, longer) = (&pair[0], &pair[1]);
        let share = longer[order + 1] / own[order];
        let mut polynomial = longer[..=order].to_vec();
        for lag in 1..=order {
            polynomial[lag] -= share * own[lag - 1];
        }
        next.push(polynomial);
    }
    next
}

/// `polynomial`(B) applied to the series, with a gap wherever it would need one or is not finite.
fn filtered(series: &[Option<f64>], polynomial: &[f64]) -> Vec<Option<f64>> {
    let apply = |window: &[Option<f64>]| {
        let mut sum = 0.0;
        for (value, coefficient) in window.iter().rev().zip(polynomial) {
            sum += (*value)? * coefficient;
        }
        sum.is_finite().then_some(sum)
    };
    series.windows(polynomial.len()).map(apply).collect()
}
