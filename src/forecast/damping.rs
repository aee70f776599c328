//! Keeps a forecast's trend within the model's extrapolation limit.

use crate::model::Terms;

/// Damps the trend of the `forecasts` of u, drift included, by the model's extrapolation limit. The slope at a lead is
/// measured over the `period` that follows it, so the last `period` forecasts are dropped.
pub(super) fn damp_trend(forecasts: &mut Vec<f64>, period: usize, terms: &Terms) {
    let mut rise = 0.0;
    for index in 0..forecasts.len() - period {
        let slope = (forecasts[index + period] - forecasts[index]) / period as f64 + terms.drift;
        forecasts[index] += terms.extrapolation_limit.damped(rise) - rise;
        rise += slope;
    }
    forecasts.truncate(forecasts.len() - period);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::ExtrapolationLimit;

    #[test]
    fn a_line_is_followed_for_half_the_limit_and_never_passes_the_whole() {
        let mut line: Vec<f64> = (0..1000).map(f64::from).collect();
        damp_trend(&mut line, 1, &Terms { extrapolation_limit: ExtrapolationLimit(100.0), ..Terms::default() });
        assert_eq!(line[50], 50.0);
        assert!(line.is_sorted() && line[998] > 99.0 && line[998] <= 100.0);
    }
}
