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

/// The `values`, the first of which is observed, with every gap filled and within their own range. After the last one
/// they go on as they did a season earlier.
pub(crate) fn filled(values: &[Option<f64>], period: usize) -> Vec<f64> {
    let known = values.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    let mut filled: Vec<f64> = values[..known].iter().map(|value| value.unwrap_or_default()).collect();
    if known == 0 || values.iter().all(Option::is_some) {
        return filled;
    }
    let period = if (1..known).contains(&period) { period } else { 1 };
    filled = interpolate(&filled, &values[..known].iter().map(Option::is_some).collect::<Vec<_>>(), period);
    let change = if period > 1 { filled[known - 1] - filled[known - 1 - period] } else { 0.0 };
    for t in known..values.len() {
        filled.push(filled[t - period] + change);
    }
    let least = values.iter().flatten().copied().fold(f64::MAX, f64::min);
    let most = values.iter().flatten().copied().fold(f64::MIN, f64::max);
    filled.into_iter().map(|value| value.max(least).min(most)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gaps_are_filled_along_a_line_and_the_end_follows_the_season() {
        assert_eq!(filled(&[Some(1.0), None, None, Some(7.0), None], 1), [1.0, 3.0, 5.0, 7.0, 7.0]);
        let alternating = [Some(9.0), Some(2.0), Some(8.0), Some(1.0), None];
        assert_eq!(filled(&alternating, 2), [9.0, 2.0, 8.0, 1.0, 7.0]);
    }
}
