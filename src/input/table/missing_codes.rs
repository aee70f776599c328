//! Numbers and words that stand for a missing value.

use crate::input::number::is_word_for_missing;

/// The most letters in a code such as Ice, Eqp or x.
const LONGEST_CODE: usize = 3;
/// A high number such as 999 is a code only if at most one value in this many has it. A commoner one may be a price.
const VALUES_PER_HIGH_CODE: usize = 5;
/// The two lowest 16-bit integers, which are also used as codes.
const OTHER_CODES: [f64; 2] = [-32_768.0, -32_767.0];

/// Whether the cell is a code that is never a mistyped number: unavailable, [x], (NA), or a colon with a flag.
pub(super) fn is_known_code(cell: &str) -> bool {
    let in_brackets = cell.strip_prefix(['[', '(']).and_then(|rest| rest.strip_suffix([']', ')']));
    in_brackets.or(cell.strip_prefix(':')).is_some_and(|code| is_short_word(code.trim())) || is_word_for_missing(cell)
}

/// Whether the cell is words alone, such as "closed" or "off line". Those are a code if they come more than once.
pub(super) fn is_only_words(cell: &str) -> bool {
    cell.starts_with(char::is_alphabetic) && cell.chars().all(|c| c.is_alphabetic() || " ._-/".contains(c))
}

/// Whether the cell is a word of a few letters. After the last value, such a word is a code even if it comes only once.
pub(super) fn is_short_word(cell: &str) -> bool {
    (1..=LONGEST_CODE).contains(&cell.len()) && cell.bytes().all(|byte| byte.is_ascii_alphabetic())
}

/// Whether a number looks like a code: −99, −9.99, −999.9, 999 and so on. A positive one below 999 is more likely a
/// price.
fn is_like_a_code(value: f64) -> bool {
    // 9.99 is just below a power of ten.
    let leading = value.abs() / 10_f64.powf(value.abs().log10().floor());
    if !(9.89..10.0).contains(&leading) || value.abs() < 9.9 {
        return OTHER_CODES.contains(&value);
    }
    let digits = value.abs().to_string().replace('.', "");
    digits.bytes().all(|digit| digit == b'9') && (value >= 999.0 || value <= -9.99)
}

/// Values that look like a code and lie far from all others.
pub(super) struct NumericCodes {
    pub example: f64,
    pub count: usize,
    pub are_removed: bool,
}

/// Replaces such codes among the `values` with missing values, unless they are high and common. `None` if there is
/// nothing to tell the user.
pub(super) fn remove_numeric_codes(values: &mut [Option<f64>]) -> Option<NumericCodes> {
    let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
    let mut places = Vec::new();
    for (place, value) in values.iter().enumerate() {
        match *value {
            Some(value) if is_like_a_code(value) => places.push((place, value)),
            Some(value) => (least, most) = (least.min(value), most.max(value)),
            None => {}
        }
    }
    let range = (most - least).max(0.0);
    // One large value may be a real spike.
    let has_several_high = places.iter().filter(|(_, code)| *code > 0.0).count() > 1;
    places.retain(|&(_, code)| match code < 0.0 {
        true => least >= 0.0 || least - code > range.max(-code / 2.0),
        false => most.is_finite() && code - most > (3.0 * range).max(code / 2.0) && (has_several_high || code > 999.0),
    });
    let observed = values.iter().flatten().count();
    let (high, low): (Vec<_>, Vec<_>) = places.iter().partition(|(_, code)| *code > 0.0);
    let is_common = high.len() > 1 && VALUES_PER_HIGH_CODE * high.len() > observed;
    let removed = if is_common { low } else { places.clone() };
    for &(place, _) in &removed {
        values[place] = None;
    }
    if let Some(&(_, example)) = removed.first() {
        return Some(NumericCodes { example, count: removed.len(), are_removed: true });
    }
    let &(_, example): &(usize, f64) = high.first()?;
    let is_the_usual_value = 2 * high.len() > observed;
    (!is_the_usual_value).then_some(NumericCodes { example, count: high.len(), are_removed: false })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of 20 values are left, and whether the user is told, when `count` of them are the `code`.
    fn outcome(code: f64, count: usize) -> (usize, bool) {
        let mut values: Vec<_> = (0..20).map(|index| Some(if index < count { code } else { 499.0 })).collect();
        let is_told = remove_numeric_codes(&mut values).is_some();
        (values.iter().flatten().count(), is_told)
    }

    #[test]
    fn a_high_code_must_be_rare() {
        assert_eq!(outcome(999.0, 4), (16, true));
        assert_eq!(outcome(999.0, 5), (20, true));
        assert_eq!(outcome(999.0, 17), (20, false));
        assert_eq!(outcome(-999.0, 17), (3, true));
    }
}
