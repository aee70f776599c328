//! The exact likelihood of a series without gaps beside many columns, for one set of coefficients.
//!
//! Here the columns go through the recursion side by side, as sets of coefficients do in the kernel.

use multiversion::multiversion;

use super::gram::{BLOCK, Gram};
use super::kernel::{LARGEST_VARIANCE, SETTLED};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::forecast::kalman::Chandrasekhar;
use crate::model::autocovariances::Autocovariances;
use crate::model::polynomial::resized;

/// Adds the standardised innovations of the differenced `rows` to `gram`, and returns Σ ln F_t.
pub(super) fn filter(rows: &[f64], ar: &[f64], ma: &[f64], gram: &mut Gram<f64>, budget: &Budget) -> Result<f64> {
    let (width, length) = (gram.size, ar.len().max(ma.len()));
    let mut recursions = Chandrasekhar::new();
    recursions.restart(ar, Autocovariances::new().compute(ar, ma, length));
    if recursions.variance >= LARGEST_VARIANCE {
        return Err(Error::NotStationary);
    }
    let ar = resized(ar, length);
    let mut states = vec![0.0; length * width];
    let mut block = vec![0.0; BLOCK * width];
    let mut log_determinant = 0.0;
    let mut log_variance = recursions.variance.ln();
    let mut has_settled = false;
    for rows in rows.chunks(BLOCK * width) {
        budget.spend(rows.len() * (2 * length + width / 2))?;
        block[rows.len()..].fill(0.0);
        for (row, innovations) in rows.chunks_exact(width).zip(block.chunks_exact_mut(width)) {
            step(&mut states, &recursions, &ar, row, innovations);
            log_determinant += log_variance;
            has_settled = has_settled || recursions.has_settled(SETTLED);
            if !has_settled {
                recursions.step();
                log_variance = recursions.variance.ln();
            }
        }
        gram.add_block(&block);
    }
    Ok(log_determinant)
}

/// X ← (X + innovation·K − value·φ)/B for every column. `states` has a row for each lag.
#[multiversion(targets("x86_64+avx2"))]
fn step(states: &mut [f64], recursions: &Chandrasekhar<f64>, ar: &[f64], row: &[f64], innovations: &mut [f64]) {
    let width = row.len();
    for ((innovation, value), forecast) in innovations.iter_mut().zip(row).zip(&*states) {
        *innovation = value - forecast;
    }
    for lag in 1..ar.len() {
        let (new, old) = states[(lag - 1) * width..].split_at_mut(width);
        let (old, innovations) = (&old[..width], &innovations[..width]);
        let (gain, phi) = (recursions.gain[lag], ar[lag]);
        for column in 0..width {
            new[column] = old[column] + gain * innovations[column] - phi * row[column];
        }
    }
    let scale = recursions.variance.sqrt().recip();
    for innovation in innovations {
        *innovation *= scale;
    }
}
