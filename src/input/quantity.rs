//! Numbers with something written beside them: 1.2 GiB, 29.6K, <1, 8.9*, 3.1 e.

use super::number::{Decimal, NumberParts};
use super::time::is_time;

const MARKS: &str = "*#†‡¹⁴⁵⁶⁷⁸⁹";
/// These are footnote marks after a digit, but powers after a letter, as in m³.
const MARKS_AFTER_A_DIGIT: &str = "²³";
const LONGEST_SUFFIX: usize = 12;
const LONGEST_NOTE: usize = 3;

pub(super) struct Quantity<'a> {
    pub number: NumberParts<'a>,
    /// A unit, a multiplier or a flag, with any space before it. Only the whole column tells which.
    pub suffix: &'a str,
    /// Whether the true value is only known to be below the number, as in <1.
    pub is_upper_limit: bool,
    /// Whether a footnote's mark, or a sign such as ~ or >, was dropped.
    pub has_mark: bool,
}

/// Whether the cell is a number, plain or not.
pub(super) fn is_quantity(cell: &str) -> bool {
    let Some(Quantity { number, suffix, .. }) = Quantity::of(cell) else { return false };
    let has_value = number.value(Decimal::Point).is_some() || number.value(Decimal::Comma).is_some();
    has_value && (suffix.is_empty() || !is_time(cell))
}

impl<'a> Quantity<'a> {
    pub fn of(cell: &'a str) -> Option<Self> {
        let below = cell.strip_prefix('<').filter(|rest| !rest.starts_with('='));
        let unsigned = below.unwrap_or(cell);
        let unmarked = without_marks(unsigned.trim_start_matches(['<', '>', '≤', '≥', '~', '≈', '*']));
        let unmarked = if unmarked.len() < unsigned.len() { unmarked.trim_start_matches('=') } else { unmarked };
        let (is_upper_limit, has_mark) = (below.is_some(), unmarked.len() < unsigned.len());
        let end = start_of_suffix(unmarked);
        if let Some(number) = NumberParts::of(unmarked).filter(|number| end.is_none() || !number.unit.is_empty()) {
            return Some(Self { number, suffix: "", is_upper_limit, has_mark });
        }
        let (number, suffix) = unmarked.split_at(end?);
        let word = suffix.trim_start().replace("m2", "m").replace("m3", "m");
        let is_a_word = !word.contains(|c: char| c.is_ascii_digit() || c.is_whitespace());
        if !is_a_word || word.len() > LONGEST_SUFFIX {
            return None;
        }
        Some(Self { number: NumberParts::of(number)?, suffix, is_upper_limit, has_mark })
    }
}

/// Strips a final footnote mark, such as *, ¹, (p) or [2].
pub(super) fn without_marks(cell: &str) -> &str {
    if cell.ends_with(|last: char| last.is_ascii_digit()) {
        return cell;
    }
    let mut cell = cell.trim_end_matches(|c: char| MARKS.contains(c) || c == ' ');
    if let Some(rest) = cell.strip_suffix(|c: char| MARKS_AFTER_A_DIGIT.contains(c))
        && !rest.ends_with(char::is_alphabetic)
    {
        cell = rest.trim_end();
    }
    if let Some((before, note)) = cell.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']))
        && before.contains(|c: char| c.is_ascii_digit())
        && note.len() <= LONGEST_NOTE
    {
        return before.trim_end();
    }
    cell
}

/// Where the digits end, if a word follows them. The e of an exponent does not begin a word.
fn start_of_suffix(cell: &str) -> Option<usize> {
    let first_digit = cell.find(|c: char| c.is_ascii_digit())?;
    for (offset, letter) in cell[first_digit..].match_indices(|c: char| c.is_alphabetic() || "°℃℉‰".contains(c))
    {
        let (before, rest) = cell.split_at(first_digit + offset);
        let exponent = rest[letter.len()..].trim_start_matches(['+', '-']);
        if !letter.eq_ignore_ascii_case("e") || !exponent.starts_with(|c: char| c.is_ascii_digit()) {
            return Some(before.trim_end().len());
        }
    }
    None
}
