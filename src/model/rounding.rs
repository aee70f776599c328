//! Numbers as they are shown to people.

pub(super) const USUAL_DIGITS: usize = 4;
/// This many digits tell any two doubles apart.
pub(super) const MOST_DIGITS: usize = 17;
/// A relative difference this small is only floating-point error, and need not be shown.
const NOISE: f64 = 1e-12;
/// Rounding may change a number's distance from its reference value by at most this share.
const LARGEST_DISTORTION: f64 = 0.05;

/// Writes a number to four significant digits, or to all the digits of its whole part. Near ±1 it keeps enough digits
/// to show its distance from ±1.
pub(crate) fn rounded(value: f64) -> String {
    written(shortened(value, USUAL_DIGITS, value.signum()))
}

/// Like [`rounded`], with enough digits to show differences of the size `spread`, as between 1000.01 and 1000.02.
pub(crate) fn rounded_to_show(value: f64, spread: f64) -> String {
    if spread > 0.0 { written(shortened(value, USUAL_DIGITS, value + spread)) } else { rounded(value) }
}

/// A period, with the digits that show how far it is from a whole number: 365.25 is not 365.3.
pub(crate) fn rounded_period(period: f64) -> String {
    written(shortened(period, USUAL_DIGITS, period.round()))
}

/// Rounds `value` to `least_digits` significant digits, or to as many more as preserve its distance from `reference`.
pub(super) fn shortened(value: f64, least_digits: usize, reference: f64) -> f64 {
    if value == 0.0 || value.abs() == 1.0 {
        return value;
    }
    let allowed = (LARGEST_DISTORTION * (value - reference).abs()).max(NOISE * value.abs());
    let whole_digits = if (1.0..1e12).contains(&value.abs()) { value.abs().log10() as usize + 1 } else { 1 };
    // Formatting takes a half to the even digit, where people expect the larger.
    let nudged = value.abs().next_up().copysign(value);
    for digits in least_digits.max(whole_digits)..MOST_DIGITS {
        if let Some(short) = to_digits(nudged, digits)
            && (short - value).abs() <= allowed
        {
            return short;
        }
    }
    value
}

/// The double that is nearest to `value`'s first `digits` significant digits.
fn to_digits(value: f64, digits: usize) -> Option<f64> {
    // With few digits, both numbers in the quotient are exact, so it is correctly rounded without formatting.
    if digits <= 8 && (1e-6..1.0).contains(&value.abs()) {
        let decimals = digits - 1 + (-value.abs().log10().floor()) as usize;
        let scale = 10_u64.pow(decimals as u32) as f64;
        return Some((value * scale).round() / scale);
    }
    to_significant_digits(value, digits)
}

/// Rounds to `digits` significant digits by formatting, which takes an exact half to the even digit.
pub(crate) fn to_significant_digits(value: f64, digits: usize) -> Option<f64> {
    format!("{value:.decimals$e}", decimals = digits - 1).parse().ok()
}

/// Writes a number with all its digits, and with an exponent if it is very large or small.
pub(super) fn written(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        1e-5..1e12 => value.to_string(),
        _ => format!("{value:e}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrow_series_keeps_the_digits_in_which_it_varies() {
        assert_eq!(rounded_to_show(1000.01234, 0.01), "1000.012");
        assert_eq!(rounded_to_show(1000.01234, 50.0), "1000");
        assert_eq!(rounded_to_show(450.7261, 0.0), "450.7");
    }

    #[test]
    fn arithmetic_gives_the_digits_that_formatting_does() {
        for k in 1..5_000 {
            let value = f64::from(k).sin() / 10_f64.powi(k % 6);
            let decimals = 3 + k as usize % 5;
            assert_eq!(to_digits(value, decimals + 1), format!("{value:.decimals$e}").parse().ok());
        }
    }
}
