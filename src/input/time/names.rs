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
/// Weekdays, ordinal endings and fillers, which add nothing to a date.
const IDLE: &str = "monday tuesday wednesday thursday friday saturday sunday";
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

/// The month that a name or its first letters stand for.
pub(in crate::input) fn month(word: &str) -> Option<i64> {
    let word = word.trim_end_matches('.').to_lowercase();
    let mut matches = (1..).zip(MONTHS).filter(|(_, names)| abbreviates(&word, names));
    matches.next().filter(|_| matches.next().is_none()).map(|(month, _)| month)
}

pub(super) fn is_idle(word: &str) -> bool {
    let word = word.to_lowercase();
    abbreviates(&word, IDLE) || FILLERS.contains(&word.as_str())
}

pub(super) fn zone_hours(word: &str) -> Option<i32> {
    ZONES.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, hours)| hours)
}
