//! Writes the eventual forecast function as a formula that people can read.

use std::fmt;

use super::eventual::{Eventual, Term};
use crate::model::{rounded, rounded_period};

impl fmt::Display for Eventual {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.expression(rounded))
    }
}

impl Eventual {
    /// The formula with b0, b1, … in place of the coefficients.
    pub fn with_symbolic_coefficients(&self) -> String {
        let mut count = 0;
        self.expression(|_| {
            count += 1;
            format!("b{}", count - 1)
        })
    }

    fn expression(&self, mut write_coefficient: impl FnMut(f64) -> String) -> String {
        if self.terms.is_empty() {
            return "0".to_owned();
        }
        let terms: Vec<String> = self.terms.iter().map(|term| written(term, &mut write_coefficient)).collect();
        terms.join(" + ").replace("+ -", "- ")
    }
}

fn written(term: &Term, write_coefficient: &mut impl FnMut(f64) -> String) -> String {
    let cos = write_coefficient(term.cos);
    let wave = match term.frequency {
        0.0 => cos,
        0.5 => format!("{cos}·(-1)^l"),
        frequency => {
            let sin = write_coefficient(term.sin);
            let period = rounded_period(1.0 / frequency);
            format!("({cos}·cos(2πl/{period}) + {sin}·sin(2πl/{period}))")
        }
    };
    let power = match term.power {
        0 => String::new(),
        1 => "·l".to_owned(),
        power => format!("·l^{power}"),
    };
    let damping = if term.damping == 1.0 { String::new() } else { format!("·{}^l", rounded(term.damping)) };
    format!("{wave}{power}{damping}")
}
