//! Numbers as they are shown to people.

/// A number to four significant digits, or to all of its whole ones.
pub(crate) fn rounded(value: f64) -> String {
    let magnitude = value.abs().log10().floor();
    if value == 0.0 {
        return "0".to_owned();
    }
    if !(-5.0..12.0).contains(&magnitude) {
        let digits = format!("{value:.3e}");
        return digits.parse::<f64>().map_or(digits, |short| format!("{short:e}"));
    }
    let scale = 10_f64.powi((3 - magnitude as i32).max(0));
    ((value * scale).round() / scale).to_string()
}
