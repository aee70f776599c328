//! Fills gaps, for rough work that needs a complete series.

use super::decomposition::Decomposition;

/// Fills each gap with a straight line between its seasonally adjusted ends. The first and last value are observed.
pub(super) fn interpolate(values: &[f64], observed: &[bool], period: usize) -> Vec<f64> {
    let known: Vec<usize> = (0..values.len()).filter(|&t| observed[t]).collect();
    let mut filled = values.to_vec();
    let mut effects = vec![0.0; period];
    // The first round ignores the season, and each later one refines it.
    for _ in 0..4 {
        let adjusted = |t: usize| values[t] - effects[t % period];
        for (&before, &after) in known.iter().zip(known.iter().skip(1)) {
            let step = (adjusted(after) - adjusted(before)) / (after - before) as f64;
            for t in before + 1..after {
                filled[t] = adjusted(before) + step * (t - before) as f64 + effects[t % period];
            }
        }
        match Decomposition::new(&filled, period) {
            Some(decomposition) => effects = decomposition.effects,
            None => break,
        }
    }
    filled
}
