//! Numbers as people and spreadsheets write them.

/// The mark before a number's fraction. The other of the two may group its thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decimal {
    Point,
    Comma,
}

const MISSING: [&str; 24] = [
    "", "na", "n/a", "n.a.", "n.a", "nan", "nat", "null", "(null)", "none", "nil", "missing", "#n/a", "#na", "#nv",
    "<na>", "\\n", ".", "..", "-", "--", "–", "—", "?",
];
const CURRENCY_SIGNS: &str = "$¢£¤¥₩₪₫€₱₴₹₺₽฿";
/// Other letters beside a number could be a multiplier, as in 5k, so only these are passed over.
const CURRENCY_WORDS: [&str; 26] = [
    "USD", "EUR", "GBP", "JPY", "CHF", "CAD", "AUD", "NZD", "CNY", "INR", "SEK", "NOK", "DKK", "PLN", "BRL", "MXN",
    "R$", "US$", "A$", "C$", "kr", "kr.", "zł", "Kč", "Fr.", "Rs",
];

pub(super) fn is_missing(cell: &str) -> bool {
    !cell.ends_with(|last: char| last.is_ascii_digit()) && MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// A number taken apart, before it is known which mark is the decimal one.
pub(super) struct Written<'a> {
    is_negative: bool,
    /// Digits, marks and any exponent.
    digits: &'a str,
    /// A currency or a percent sign; or nothing.
    pub unit: &'a str,
}

impl<'a> Written<'a> {
    pub fn new(cell: &'a str) -> Option<Self> {
        // Spreadsheets keep text from being converted by ="…" or a leading apostrophe.
        let cell =
            cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell).trim_start_matches('\'');
        let (first, last) = (cell.find(|c: char| c.is_ascii_digit())?, cell.rfind(|c: char| c.is_ascii_digit())?);
        let has_bare_fraction =
            cell[..first].strip_suffix(['.', ',']).is_some_and(|before| !before.ends_with(char::is_alphabetic));
        let (before, digits) = cell[..=last].split_at(first - usize::from(has_bare_fraction));
        let after = cell[last + 1..].strip_prefix('.').unwrap_or(&cell[last + 1..]);
        let count = |signs: &[char]| before.matches(signs).count() + after.matches(signs).count();
        let (minuses, brackets) = (count(&['-', '−', '–']), count(&['(', ')']));
        let is_bracketed = brackets == 2 && before.contains('(') && after.contains(')');
        let bare = |text: &'a str| text.trim_matches(|c: char| c.is_whitespace() || "+-−–()".contains(c));
        let unit = Some([bare(before), bare(after)]).filter(|units| units.contains(&""))?.into_iter().max()?;
        let is_known = unit == "%"
            || CURRENCY_WORDS.contains(&unit)
            || (unit.chars().count() < 2 && CURRENCY_SIGNS.contains(unit));
        let signs = minuses + usize::from(is_bracketed);
        (is_known && signs < 2 && (brackets == 0 || is_bracketed) && !after.contains('+')).then_some(Self {
            is_negative: signs == 1,
            digits,
            unit,
        })
    }

    pub fn value(&self, decimal: Decimal) -> Option<f64> {
        let (mark, other) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
        let (whole, rest) = self.digits.split_at(self.digits.find([mark, 'e', 'E']).unwrap_or(self.digits.len()));
        let is_plain = whole.bytes().all(|byte| byte.is_ascii_digit());
        if rest.contains(other) || !(is_plain || is_grouped(whole, other)) {
            return None;
        }
        let size: f64 = if is_plain && !rest.starts_with(',') {
            self.digits.parse().ok()?
        } else {
            (whole.replace(|c: char| !c.is_ascii_digit(), "") + &rest.replacen(',', ".", 1)).parse().ok()?
        };
        size.is_finite().then_some(if self.is_negative { -size } else { size })
    }
}

/// Groups of three, or in the Indian manner of two before the last three.
fn is_grouped(whole: &str, mark: char) -> bool {
    let separator =
        whole.chars().find(|c| !c.is_ascii_digit()).filter(|&c| c == mark || " '’\u{a0}\u{202f}\u{2009}".contains(c));
    separator.is_some_and(|separator| {
        let groups: Vec<&str> = whole.split(separator).collect();
        let [first, middle @ .., last] = groups.as_slice() else { return false };
        groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
            && (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && last.len() == 3
            && [2, 3].into_iter().any(|length| middle.iter().all(|group| group.len() == length))
    })
}

pub(super) fn is_number(cell: &str) -> bool {
    Written::new(cell)
        .is_some_and(|written| written.value(Decimal::Point).or_else(|| written.value(Decimal::Comma)).is_some())
}

/// What a column's cells say about its decimal mark.
pub(super) enum Evidence<'a> {
    Shows(Decimal),
    /// No cell has a mark.
    Irrelevant,
    /// Every marked cell is like this one, which can be read both ways, as 1,234 can.
    Doubtful(&'a str),
}

pub(super) fn weigh<'a>(cells: impl Iterator<Item = &'a str>) -> Evidence<'a> {
    let (mut points, mut commas, mut doubtful) = (0_usize, 0_usize, None);
    let (mut least_marked, mut largest_unmarked) = (f64::INFINITY, 0.0_f64);
    for (cell, written) in cells.filter_map(|cell| Some((cell, Written::new(cell)?))) {
        match (written.value(Decimal::Point), written.value(Decimal::Comma)) {
            (Some(a), Some(b)) if a == b => largest_unmarked = largest_unmarked.max(a.abs()),
            (Some(a), Some(b)) => {
                (doubtful, least_marked) = (doubtful.or(Some(cell)), least_marked.min(a.abs().min(b.abs())))
            }
            (Some(_), None) => points += 1,
            (None, Some(_)) => commas += 1,
            (None, None) => {}
        }
    }
    match doubtful {
        _ if points + commas > 0 => Evidence::Shows(if points >= commas { Decimal::Point } else { Decimal::Comma }),
        None => Evidence::Irrelevant,
        // Beside 950, the cell 1,234 is in the thousands: as a fraction it would be hundreds of times too small.
        Some(cell) if (500.0..1000.0).contains(&largest_unmarked) && least_marked < 2.0 => {
            Evidence::Shows(if cell.contains(',') { Decimal::Point } else { Decimal::Comma })
        }
        Some(cell) => Evidence::Doubtful(cell),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_are_read_or_refused() {
        let read = |cell, decimal| Written::new(cell).and_then(|written| written.value(decimal));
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
