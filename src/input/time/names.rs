//! Words in timestamps.

/// Each month in English, German, French, Spanish, Italian, Portuguese and Dutch.
const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février fevrier febrero febbraio fevereiro februari",
    "march märz maerz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
];
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
/// Ordinal endings and small words.
const FILLERS: [&str; 7] = ["st", "nd", "rd", "th", "of", "at", "de"];
/// Hours ahead of UTC. Abbreviations that several zones share, such as CST and IST, are not guessed at.
const ZONES: [(&str, i32); 12] = [
    ("", 0),
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("cet", 1),
    ("cest", 2),
    ("est", -5),
    ("edt", -4),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
];

fn abbreviates(word: &str, names: &str) -> bool {
    word.chars().count() >= 3 && names.split(' ').any(|name| name.starts_with(word))
}

/// The month that a name or its first letters stand for; `None` unless there is exactly one.
pub(super) fn month(word: &str) -> Option<i64> {
    let word = word.trim_end_matches('.').to_lowercase();
    let mut found = None;
    for (month, names) in (1..).zip(MONTHS) {
        if abbreviates(&word, names) {
            if found.is_some() {
                return None;
            }
            found = Some(month);
        }
    }
    found
}

/// Whether the word adds nothing to a date, like "of" or the name of a weekday.
pub(super) fn is_filler(word: &str) -> bool {
    let word = word.to_lowercase();
    FILLERS.contains(&word.as_str()) || abbreviates(&word, WEEKDAYS)
}

pub(super) fn is_quarter(word: &str) -> bool {
    ["qtr", "quarter", "quartal", "trimestre"].iter().any(|known| known.eq_ignore_ascii_case(word))
}

pub(super) fn zone_hours(word: &str) -> Option<i32> {
    for (name, hours) in ZONES {
        if name.eq_ignore_ascii_case(word) {
            return Some(hours);
        }
    }
    None
}
