//! Numbers as people and spreadsheets write them.

/// The mark before a number's fraction. The other of the two may group its thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decimal {
    Point,
    Comma,
}

const MISSING: [&str; 16] = [
    "na", "n/a", "n.a.", "n.a", "nan", "nat", "null", "(null)", "none", "nil", "missing", "#n/a", "#na", "#nv", "<na>",
    "\\n",
];
/// Words that mean "missing" in a column of numbers. In a column of words they are ordinary words.
const WORDS_FOR_MISSING: &str = "unavailable,unknown,undefined,not available,not applicable,no data,nodata,no value,\
    not recorded,not reported,suppressed,withheld,confidential,invalid,offline,blank,(blank),(not set),empty,n/d,n.d.,\
    k.a.,k. a.,keine angabe,unbekannt,nicht verfügbar,indisponible,non disponible,inconnu,sin datos,no disponible,\
    欠測,不明,无数据,缺失";
/// A cell that has only these characters is a missing value.
const FILLERS: &str = "-–—.…:*?/";
const CURRENCY_SIGNS: &str = "$¢£¤¥₩₪₫€₱₴₹₺₽฿";
/// The currencies that may stand beside a number. Other letters could be a multiplier, as in 5k, so only these are
/// ignored.
const CURRENCY_WORDS: [&str; 26] = [
    "USD", "EUR", "GBP", "JPY", "CHF", "CAD", "AUD", "NZD", "CNY", "INR", "SEK", "NOK", "DKK", "PLN", "BRL", "MXN",
    "R$", "US$", "A$", "C$", "kr", "kr.", "zł", "Kč", "Fr.", "Rs",
];
const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];
/// Spaces and apostrophes, which may group thousands whatever the decimal mark is.
const GROUP_SEPARATORS: &str = " '’\u{a0}\u{202f}\u{2009}";

pub(super) fn is_missing(cell: &str) -> bool {
    if cell.ends_with(|last: char| last.is_ascii_digit()) {
        return false;
    }
    cell.chars().all(|character| FILLERS.contains(character))
        || MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

pub(super) fn is_word_for_missing(cell: &str) -> bool {
    let is_number_like = cell.ends_with(|last: char| last.is_ascii_digit());
    !is_number_like && WORDS_FOR_MISSING.split(',').any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether the cell is a number under either decimal mark.
pub(super) fn is_number(cell: &str) -> bool {
    let Some(parts) = NumberParts::of(cell) else { return false };
    parts.value(Decimal::Point).is_some() || parts.value(Decimal::Comma).is_some()
}

/// A number taken apart, before it is known which mark is the decimal one.
pub(super) struct NumberParts<'a> {
    is_negative: bool,
    /// Digits, marks and any exponent.
    digits: &'a str,
    /// A currency or a percent sign; or nothing.
    pub unit: &'a str,
}

impl<'a> NumberParts<'a> {
    /// `None` unless the cell is digits with at most a sign and a known unit around them.
    pub fn of(cell: &'a str) -> Option<Self> {
        let cell = without_text_guard(cell);
        let start = start_of_digits(cell)?;
        let end = cell.rfind(|c: char| c.is_ascii_digit())? + 1;
        let before = &cell[..start];
        let after = cell[end..].strip_prefix('.').unwrap_or(&cell[end..]);
        Some(Self { unit: unit(before, after)?, is_negative: is_negative(before, after)?, digits: &cell[start..end] })
    }

    /// `None` if the digits make no finite number with this decimal mark.
    pub fn value(&self, decimal: Decimal) -> Option<f64> {
        let (decimal_mark, thousands_mark) = match decimal {
            Decimal::Point => ('.', ','),
            Decimal::Comma => (',', '.'),
        };
        let end_of_whole = self.digits.find([decimal_mark, 'e', 'E']).unwrap_or(self.digits.len());
        let (whole, rest) = self.digits.split_at(end_of_whole);
        if rest.contains(thousands_mark) {
            return None;
        }
        let is_plain = are_digits(whole);
        if !is_plain && !is_grouped(whole, thousands_mark) {
            return None;
        }
        let size: f64 = if is_plain && !rest.starts_with(',') {
            self.digits.parse().ok()?
        } else {
            let ungrouped = whole.replace(|c: char| !c.is_ascii_digit(), "");
            let with_point = ungrouped + &rest.replacen(',', ".", 1);
            with_point.parse().ok()?
        };
        if !size.is_finite() {
            return None;
        }
        Some(if self.is_negative { -size } else { size })
    }
}

/// Strips the ="…" or the leading apostrophe with which spreadsheets keep text from being converted.
fn without_text_guard(cell: &str) -> &str {
    let in_formula = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    in_formula.unwrap_or(cell).trim_start_matches('\'')
}

/// The byte at which a number's digits begin. The point of ".5" belongs to them, but that of "Fr.5" does not.
fn start_of_digits(cell: &str) -> Option<usize> {
    let first_digit = cell.find(|c: char| c.is_ascii_digit())?;
    match cell[..first_digit].strip_suffix(['.', ',']) {
        Some(before_mark) if !before_mark.ends_with(char::is_alphabetic) => Some(first_digit - 1),
        _ => Some(first_digit),
    }
}

/// Whether there is a minus on either side of the digits, or an accountant's brackets. `None` if the signs make no
/// sense.
fn is_negative(before: &str, after: &str) -> Option<bool> {
    if after.contains('+') {
        return None;
    }
    let minuses = before.matches(MINUS_SIGNS).count() + after.matches(MINUS_SIGNS).count();
    let brackets = before.matches(['(', ')']).count() + after.matches(['(', ')']).count();
    match (minuses, brackets) {
        (0, 0) => Some(false),
        (1, 0) => Some(true),
        (0, 2) if before.contains('(') && after.contains(')') => Some(true),
        _ => None,
    }
}

/// The unit on one side of the digits, which may be empty. `None` if there is any other text.
fn unit<'a>(before: &'a str, after: &'a str) -> Option<&'a str> {
    let unit = match (without_signs(before), without_signs(after)) {
        ("", unit) | (unit, "") => unit,
        _ => return None,
    };
    if unit.is_empty() || unit == "%" || is_currency(unit) { Some(unit) } else { None }
}

fn without_signs(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || MINUS_SIGNS.contains(&c) || matches!(c, '+' | '(' | ')'))
}

fn is_currency(unit: &str) -> bool {
    CURRENCY_WORDS.contains(&unit) || (unit.chars().count() == 1 && CURRENCY_SIGNS.contains(unit))
}

fn are_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether the digits are in groups of three, or in the Indian manner, with groups of two before the last three.
fn is_grouped(whole: &str, thousands_mark: char) -> bool {
    let Some(separator) = whole.chars().find(|c| !c.is_ascii_digit()) else { return false };
    if separator != thousands_mark && !GROUP_SEPARATORS.contains(separator) {
        return false;
    }
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, middle @ .., last] = groups.as_slice() else { return false };
    let are_threes = middle.iter().all(|group| group.len() == 3);
    let are_twos = middle.iter().all(|group| group.len() == 2);
    groups.iter().all(|group| are_digits(group))
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && (are_threes || are_twos)
        && last.len() == 3
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_are_read_or_refused() {
        let read = |cell, decimal| NumberParts::of(cell).and_then(|parts| parts.value(decimal));
        for (cell, value) in [
            ("-$1,200.5", -1200.5),
            ("(7)", -7.0),
            (".5", 0.5),
            ("1e-3", 0.001),
            ("12,34,567", 1_234_567.0),
            ("3-", -3.0),
        ] {
            assert_eq!(read(cell, Decimal::Point), Some(value), "{cell}");
        }
        for (cell, value) in [("1.200,5 €", 1200.5), ("1\u{a0}200", 1200.0), ("−0,25%", -0.25), ("1,5E+03", 1500.0)]
        {
            assert_eq!(read(cell, Decimal::Comma), Some(value), "{cell}");
        }
        for cell in ["5k", "1,23", "0,123", "1.2.3", "2024-01", "<5", "--5", "(5", "1e999", "1 2", "inf", "10+"] {
            assert_eq!(read(cell, Decimal::Point), None, "{cell}");
        }
    }
}
