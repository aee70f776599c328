//! Writes a model as an equation that people can read.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::arima::Model;
use super::driver::Driver;
use super::effect::{Column, Effect};
use super::polynomial::Factor;
use super::rounding::{MOST_DIGITS, USUAL_DIGITS, rounded, shortened, written};
use super::support::Support;
use super::terms::Terms;

/// Beyond this degree, the test for complex unit roots would cost more than a forecast.
const HIGHEST_DEGREE_TESTED: usize = 100;
/// A factor counts as having a root where its value is this small.
const AT_A_ROOT: f64 = 1e-9;
/// Most equations fit in this many bytes.
const USUAL_LENGTH: usize = 128;

/// Appends " + 0.5x" or " − 0.5x", and nothing for a zero coefficient.
fn push_term(text: &mut String, coefficient: f64, symbol: &str) {
    push_unrounded_term(text, shortened(coefficient, USUAL_DIGITS, coefficient.signum()), symbol);
}

fn push_unrounded_term(text: &mut String, coefficient: f64, symbol: &str) {
    if coefficient != 0.0 {
        text.push_str(if coefficient < 0.0 { " - " } else { " + " });
        if coefficient.abs() == 1.0 && !symbol.is_empty() {
            text.push_str(symbol.trim_start());
        } else {
            text.push_str(&written(coefficient.abs()));
            text.push_str(symbol);
        }
    }
}

/// Rounds the factor to the fewest digits that neither create a unit root nor hide one.
fn shortened_factor(factor: &Factor) -> Factor {
    for digits in USUAL_DIGITS..MOST_DIGITS {
        let coefficients = factor.coefficients.iter().map(|&c| shortened(c, digits, c.signum())).collect();
        let short = Factor { coefficients, stride: factor.stride };
        if short.coefficients == factor.coefficients || have_like_unit_roots(factor, &short) {
            return short;
        }
    }
    factor.clone()
}

fn have_like_unit_roots(exact: &Factor, short: &Factor) -> bool {
    for x in [1.0, -1.0] {
        let value_of = |factor: &Factor| factor.coefficients.iter().rev().fold(0.0, |sum, c| sum * x + c);
        let value = value_of(exact);
        if (value_of(short) - value).abs() > (value.abs() / 2.0).max(AT_A_ROOT) {
            return false;
        }
    }
    if exact.coefficients.len() > HIGHEST_DEGREE_TESTED + 1 {
        return true;
    }
    if exact.is_stable() {
        short.is_stable()
    } else {
        !short.is_stable() && exact.is_explosive() == short.is_explosive()
    }
}

/// Appends one symbol for a whole run of effects.
fn push_once(text: &mut String, symbol: &str) {
    if !text.ends_with(symbol) {
        text.push_str(symbol);
    }
}

/// Appends, for example, "(1 - 0.4B)", and nothing for a factor that is 1.
fn push_factor(text: &mut String, factor: &Factor) {
    if factor.is_one() {
        return;
    }
    text.push_str("(1");
    for (power, &coefficient) in shortened_factor(factor).coefficients.iter().enumerate().skip(1) {
        push_unrounded_term(text, coefficient, &power_of_b(power * factor.stride));
    }
    text.push(')');
}

/// Writes `count` differences at this `lag`, such as "(1 - B^12)^2".
fn write_differences(out: &mut impl Write, lag: usize, count: usize) -> fmt::Result {
    match count {
        0 => Ok(()),
        1 => write!(out, "(1 - {})", power_of_b(lag)),
        _ => write!(out, "(1 - {})^{count}", power_of_b(lag)),
    }
}

/// Appends, for example, " - (4.8B^3)/(1 - 0.72B) lead_t".
fn push_driver(text: &mut String, driver: &Driver) {
    let name = &driver.name;
    if let Some(transfer) = &driver.transfer {
        let mut numerator = String::new();
        for (lag, &weight) in (transfer.delay..).zip(&transfer.numerator) {
            push_term(&mut numerator, weight, &power_of_b(lag));
        }
        let numerator = match numerator.strip_prefix(" - ") {
            Some(rest) => format!("-{rest}"),
            None => numerator.strip_prefix(" + ").unwrap_or("0").to_owned(),
        };
        let mut denominator = String::new();
        push_factor(&mut denominator, &Factor::ar(&transfer.denominator, 1));
        let bar = if denominator.is_empty() { "" } else { "/" };
        text.push_str(&format!(" - ({numerator}){bar}{denominator} {name}_t"));
    }
    if driver.curve.is_some() {
        text.push_str(&format!(" - curve({name}_t)"));
    }
    if driver.season_slopes.is_some() {
        text.push_str(&format!(" - season_slope({name}_t)"));
    }
    if driver.earlier_slope.is_some() {
        text.push_str(&format!(" - earlier_slope({name}_t)"));
    }
}

fn power_of_b(lag: usize) -> Cow<'static, str> {
    match lag {
        0 => "".into(),
        1 => "B".into(),
        _ => format!("B^{lag}").into(),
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
    for Effect { column, coefficient } in terms.effects() {
        match column {
            Column::Mean => push_term(&mut mean, -coefficient, ""),
            Column::Drift => push_term(&mut mean, -coefficient, "t"),
            // A model holds its constant apart from its effects, and it is written on the right side.
            Column::Constant { .. } => {}
            Column::SlopeChange { .. } => push_once(&mut mean, " - slope_changes_t"),
            Column::Season { .. } | Column::SeasonContrast { .. } => push_once(&mut mean, " - season_t"),
            Column::Wave { .. } => push_once(&mut mean, " - harmonics_t"),
            Column::Regressor(index) => {
                let (name, _) = &terms.regressors[index];
                push_term(&mut mean, -coefficient, &format!(" {name}_t"));
            }
        }
    }
    for driver in &terms.drivers {
        push_driver(&mut mean, driver);
    }
    if terms.calendar.as_ref().is_some_and(|calendar| !calendar.effects.is_empty()) {
        mean.push_str(" - calendar_t");
    }
    if !terms.outliers.is_empty() {
        mean.push_str(" - outliers_t");
    }
    if mean.is_empty() { series } else { format!("({series}{mean})") }
}

/// Such as ", 0 <= y_t <= 100, whole numbers"; nothing for a series that can take any value.
fn write_support(out: &mut impl Write, support: Support) -> fmt::Result {
    match (support.low.is_finite(), support.high.is_finite()) {
        (true, true) => write!(out, ", {} <= y_t <= {}", support.low, support.high)?,
        (true, false) => write!(out, ", y_t >= {}", support.low)?,
        (false, true) => write!(out, ", y_t <= {}", support.high)?,
        (false, false) => {}
    }
    if support.is_whole {
        out.write_str(", whole numbers")?;
    }
    if support.is_mostly_zeros {
        out.write_str(", mostly zeros")?;
    }
    if let Some(demand) = support.intermittent {
        write!(out, ", intermittent with variance {} times the mean", rounded(demand.variance_at(1.0)))?;
    }
    if support.never_falls {
        out.write_str(", never falling")?;
    }
    Ok(())
}

/// The model's equation, such as `(1 - 0.6B)(y_t - 9) = a_t`.
impl fmt::Display for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms = self.terms();
        let mut text = String::with_capacity(USUAL_LENGTH);
        for factor in terms.ar_factors() {
            push_factor(&mut text, &factor);
        }
        write_differences(&mut text, 1, terms.d)?;
        write_differences(&mut text, terms.period, terms.seasonal_d)?;
        let deviation = deviation(terms);
        if !text.is_empty() && !deviation.starts_with(['(', 'y']) {
            text.push(' ');
        }
        text.push_str(&deviation);
        text.push_str(" = ");
        if terms.constant != 0.0 {
            text.push_str(&rounded(terms.constant));
            text.push_str(" + ");
        }
        for factor in terms.ma_factors() {
            push_factor(&mut text, &factor);
        }
        text.push_str("a_t");
        out.write_str(&text)?;
        write_support(out, terms.support)?;
        if terms.extrapolation_limit.is_set() {
            write!(out, ", extrapolated by at most {}", rounded(terms.extrapolation_limit.0))?;
        }
        match terms.calendar.as_ref().and_then(|calendar| calendar.zero_times.as_ref()) {
            Some(zero) => write!(out, ", y_t = 0 on {}", zero.times.entries().join(" and ")),
            None => Ok(()),
        }
    }
}
