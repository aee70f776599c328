//! A model written out for people.

use std::fmt::{self, Write};

use super::polynomial::Factor;
use super::{Model, Terms};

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

/// Appends " + 0.5x" or " − 0.5x", and nothing for a zero coefficient.
fn push_term(text: &mut String, coefficient: f64, symbol: &str) {
    if coefficient != 0.0 {
        text.push_str(if coefficient < 0.0 { " - " } else { " + " });
        if coefficient.abs() == 1.0 && !symbol.is_empty() {
            text.push_str(symbol.trim_start());
        } else {
            text.push_str(&rounded(coefficient.abs()));
            text.push_str(symbol);
        }
    }
}

fn write_factor(out: &mut impl Write, factor: &Factor, exponent: usize) -> fmt::Result {
    let mut terms = String::new();
    for (power, &coefficient) in factor.coefficients.iter().enumerate().skip(1) {
        let lag = power * factor.stride;
        push_term(&mut terms, coefficient, &if lag == 1 { "B".to_owned() } else { format!("B^{lag}") });
    }
    match exponent {
        _ if terms.is_empty() => Ok(()),
        0 => Ok(()),
        1 => write!(out, "(1{terms})"),
        _ => write!(out, "(1{terms})^{exponent}"),
    }
}

/// z_t − m_t, in brackets when it has several terms.
fn deviation(terms: &Terms) -> String {
    let series = match terms.transform.lambda() {
        None => "y_t".to_owned(),
        Some(0.0) => "log y_t".to_owned(),
        Some(lambda) => format!("BoxCox(y_t, {})", rounded(lambda)),
    };
    let mut mean = String::new();
    push_term(&mut mean, -terms.mean, "");
    push_term(&mut mean, -terms.drift, "t");
    if !terms.season_effects.is_empty() {
        mean.push_str(" - season_t");
    }
    if !terms.harmonics.is_empty() {
        mean.push_str(" - harmonics_t");
    }
    for (name, coefficient) in &terms.regressors {
        push_term(&mut mean, -coefficient, &format!(" {name}_t"));
    }
    if mean.is_empty() { series } else { format!("({series}{mean})") }
}

/// The model's equation, such as `(1 - 0.6B)(y_t - 9) = a_t`.
impl fmt::Display for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = &self.terms;
        let (mut left, mut right) = (String::new(), String::new());
        for factor in terms.ar_factors() {
            write_factor(&mut left, &factor, 1)?;
        }
        write_factor(&mut left, &Factor::ar(&[1.0], 1), terms.d)?;
        write_factor(&mut left, &Factor::ar(&[1.0], terms.period), terms.seasonal_d)?;
        for factor in terms.ma_factors() {
            write_factor(&mut right, &factor, 1)?;
        }
        let deviation = deviation(terms);
        let gap = if left.is_empty() || deviation.starts_with(['(', 'y']) { "" } else { " " };
        let constant = if terms.constant == 0.0 { String::new() } else { rounded(terms.constant) + " + " };
        write!(out, "{left}{gap}{deviation} = {constant}{right}a_t")
    }
}
