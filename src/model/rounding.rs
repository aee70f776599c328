//! Numbers as they are shown to people.

pub(super) const USUAL_DIGITS: usize = 4;
/// These tell any two doubles apart.
pub(super) const MOST_DIGITS: usize = 17;
/// A relative distance from a landmark that is only the trace of arithmetic.
const NOISE: f64 = 1e-12;
/// The share by which rounding may change a number's distance from its landmark.
const DISTORTION: f64 = 0.05;

/// A number to four significant digits, or to all of its whole ones. Near ±1 it has as many as show how near.
pub(crate) fn rounded(value: f64) -> String {
    written(shortened(value, USUAL_DIGITS, value.signum()))
}

/// A period, with the digits that show how far it is from a whole number: 365.25 is not 365.3.
pub(crate) fn rounded_period(period: f64) -> String {
    written(shortened(period, USUAL_DIGITS, period.round()))
}

/// `value` to `least_digits` significant digits, or to as many more as keep its distance from `landmark`.
pub(super) fn shortened(value: f64, least_digits: usize, landmark: f64) -> f64 {
    let allowed = (DISTORTION * (value - landmark).abs()).max(NOISE * value.abs());
    let whole_digits = if (1.0..1e12).contains(&value.abs()) { value.abs().log10() as usize + 1 } else { 1 };
    // Formatting takes a half to the even digit, where people expect the larger.
    let nudged = value.abs().next_up().copysign(value);
    for digits in least_digits.max(whole_digits)..MOST_DIGITS {
        let decimals = digits - 1;
        if let Ok(short) = format!("{nudged:.decimals$e}").parse::<f64>()
            && (short - value).abs() <= allowed
        {
            return short;
        }
    }
    value
}

/// With all its digits, and with an exponent if it is very large or small.
pub(super) fn written(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        1e-5..1e12 => value.to_string(),
        _ => format!("{value:e}"),
    }
}
