//! Numbers and short words that stand for a missing value.

/// The most letters in a code such as Ice, Eqp or x.
const LONGEST_CODE: usize = 3;
/// The least 16-bit numbers.
const OTHER_CODES: [f64; 2] = [-32_768.0, -32_767.0];

/// Whether the cell is a code that is never a mistyped number: [x], (NA), or a colon with a flag.
pub(super) fn is_marked_code(cell: &str) -> bool {
    let in_brackets = cell.strip_prefix(['[', '(']).and_then(|rest| rest.strip_suffix([']', ')']));
    in_brackets.or(cell.strip_prefix(':')).is_some_and(|code| is_short_word(code.trim()))
}

/// Such a word is a code if it comes more than once, or after the last value.
pub(super) fn is_short_word(cell: &str) -> bool {
    (1..=LONGEST_CODE).contains(&cell.len()) && cell.bytes().all(|byte| byte.is_ascii_alphabetic())
}

/// −99, −9.99, −999.9, 999 and so on. A positive one with fewer nines before its point is more likely a price.
fn is_like_a_code(value: f64) -> bool {
    // 9.99 is just below a power of ten.
    let leading = value.abs() / 10_f64.powf(value.abs().log10().floor());
    if !(9.89..10.0).contains(&leading) || value.abs() < 9.9 {
        return OTHER_CODES.contains(&value);
    }
    let digits = value.abs().to_string().replace('.', "");
    digits.bytes().all(|digit| digit == b'9') && (value >= 999.0 || value <= -9.99)
}

/// Makes those `values` missing that look like a code and lie far from all others. Returns one such, and their count.
pub(super) fn remove_numeric_codes(values: &mut [Option<f64>]) -> Option<(f64, usize)> {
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
    for &(place, _) in &places {
        values[place] = None;
    }
    places.first().map(|&(_, code)| (code, places.len()))
}
