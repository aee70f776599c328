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
use crate::model::real::largest_size;

/// The table that textbooks print has p = 0 to 7 and q = 0 to 13.
const ROWS: usize = 8;
const COLUMNS: usize = 14;
/// The longest autoregression behind the table may have one coefficient for so many values.
const VALUES_PER_COEFFICIENT: usize = 3;
/// An autoregression that leaves no more than this share of the variance is taken to be exact.
const NOTHING_LEFT: f64 = 1e-13;
/// A corner is recognised by a triangle with so many entries along each side.
const TRIANGLE_SIDE: usize = 3;
/// The standard errors that six entries all stay within, 19 times in 20.
const BEYOND_CHANCE: f64 = 2.63;

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub value: f64,
    /// Beyond two standard errors, 2/√(n − p − q − 1).
    pub is_significant: bool,
    /// Too large to be a stray `x` in a triangle, by Bartlett's standard error, which allows for the lower lags.
    is_beyond_chance: bool,
}

impl Entry {
    fn at(lag: usize, correlogram: &Correlogram) -> Option<Self> {
        let value = correlogram.acf[lag]?;
        let crude_error = (correlogram.pairs[lag] as f64).sqrt().recip();
        let lower_squares: f64 = correlogram.acf[1..lag].iter().flatten().map(|rho| rho * rho).sum();
        Some(Self {
            value,
            is_significant: value.abs() > 2.0 * crude_error,
            is_beyond_chance: value.abs() > BEYOND_CHANCE * crude_error * (1.0 + 2.0 * lower_squares).sqrt(),
        })
    }
}

/// Row p, column q. `None` where the sample defines no entry.
pub(crate) struct ExtendedAcf {
    pub rows: Vec<Vec<Option<Entry>>>,
}

impl ExtendedAcf {
    /// Of the latest values. A short series gets a smaller table; `None` if it is too short for any, or constant.
    pub(super) fn of(values: &[Option<f64>], budget: &Budget) -> Result<Option<Self>> {
        let series = standardised(&values[values.len().saturating_sub(LONGEST_SAMPLE)..]);
        let longest_order = series.iter().flatten().count() / VALUES_PER_COEFFICIENT;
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
                row.push(Entry::at(lag, &correlogram));
            }
        }
        Ok(Some(Self { rows }))
    }

    /// The (p, q) with the fewest coefficients at which a triangle of small entries begins. A tie goes to the AR side.
    pub fn corner(&self) -> Option<[usize; 2]> {
        for coefficients in 0..ROWS + COLUMNS {
            for q in 0..=coefficients {
                if self.begins_a_triangle(coefficients - q, q) {
                    return Some([coefficients - q, q]);
                }
            }
        }
        None
    }

    fn begins_a_triangle(&self, p: usize, q: usize) -> bool {
        let entry = |row: usize, column: usize| *self.rows.get(row)?.get(column)?;
        let is_small = |row: usize, column: usize| entry(row, column).is_some_and(|entry| !entry.is_beyond_chance);
        entry(p, q).is_some_and(|corner| !corner.is_significant)
            && (0..TRIANGLE_SIDE).all(|down| (down..TRIANGLE_SIDE).all(|right| is_small(p + down, q + right)))
    }
}

fn standardised(values: &[Option<f64>]) -> Vec<Option<f64>> {
    let deviations = deviations(values);
    let observed: Vec<f64> = deviations.iter().flatten().copied().collect();
    let unit = largest_size(&observed).max(f64::MIN_POSITIVE);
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
