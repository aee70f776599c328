//! What the words beside a column's numbers mean: multipliers, units, or flags.

use crate::text::listed;

const MULTIPLIERS: [(&str, f64); 6] =
    [("K k", 1e3), ("万", 1e4), ("M Mil mn MM", 1e6), ("亿 億", 1e8), ("B Bil bn", 1e9), ("T Tri tn", 1e12)];
const SECONDS: [(&str, f64); 8] = [
    ("ns", 1e-9),
    ("µs μs us", 1e-6),
    ("ms", 1e-3),
    ("s sec", 1.0),
    ("min mins", 60.0),
    ("h hr hour hours", 3600.0),
    ("d day days", 86_400.0),
    ("week weeks", 604_800.0),
];
const KIBI: f64 = 1024.0;
const PREFIXES: [(&str, f64); 13] = [
    ("Ki", KIBI),
    ("Mi", KIBI * KIBI),
    ("Gi", KIBI * KIBI * KIBI),
    ("Ti", KIBI * KIBI * KIBI * KIBI),
    ("µ", 1e-6),
    ("m", 1e-3),
    ("c", 1e-2),
    ("k", 1e3),
    ("K", 1e3),
    ("M", 1e6),
    ("G", 1e9),
    ("T", 1e12),
    ("P", 1e15),
];
const PREFIXED_UNITS: &str = "B b B/s b/s Bps bps bit bit/s W Wh V A Hz J g m L l Pa t";
/// The letters with which statistics offices mark a value as estimated, provisional, revised and so on.
const FLAG_LETTERS: &str = "bcdefinprsuzEFPR";
const MOST_SUFFIXES: usize = 32;

/// What was made of the suffixes.
#[derive(Default)]
pub(super) struct Conversion {
    /// How the suffixes were read, in words for a warning.
    pub reading: Option<String>,
    pub unit: Option<String>,
}

fn look_up(table: &[(&str, f64)], word: &str) -> Option<f64> {
    table.iter().find(|(words, _)| words.split(' ').any(|known| known == word)).map(|&(_, factor)| factor)
}

/// A unit as a multiple of its family's base.
fn in_base_unit(unit: &str) -> Option<(&str, f64)> {
    let is_base = |text: &str| PREFIXED_UNITS.split(' ').any(|base| base == text);
    if let Some(seconds) = look_up(&SECONDS, unit) {
        return Some(("s", seconds));
    }
    if is_base(unit) {
        return Some((unit, 1.0));
    }
    PREFIXES
        .iter()
        .find_map(|&(prefix, factor)| Some((unit.strip_prefix(prefix).filter(|base| is_base(base))?, factor)))
}

fn is_flag(word: &str) -> bool {
    word.len() <= 3 && word.chars().all(|letter| FLAG_LETTERS.contains(letter))
}

/// Puts the `values` on one scale by their `suffixes`. Units are converted to that of the value at `latest`. `Err` has
/// the index of a value whose suffix does not go with those before it.
pub(super) fn convert(values: &mut [Option<f64>], suffixes: &[&str], latest: usize) -> Result<Conversion, usize> {
    let mut words: Vec<&str> = Vec::new();
    let mut last_new = 0;
    for (place, (value, suffix)) in values.iter().zip(suffixes).enumerate() {
        // Zero is the same in every unit.
        if value.is_some_and(|value| value != 0.0) && !words.contains(&suffix.trim()) {
            words.push(suffix.trim());
            last_new = place;
            if words.len() > MOST_SUFFIXES {
                return Err(place);
            }
        }
    }
    let written: Vec<&str> = words.iter().copied().filter(|word| !word.is_empty()).collect();
    if written.is_empty() {
        return Ok(Conversion::default());
    }
    let mut scale = |factor_of: &dyn Fn(&str) -> Option<f64>| {
        for (value, suffix) in values.iter_mut().zip(suffixes) {
            *value = value.map(|value| value * factor_of(suffix.trim()).unwrap_or(1.0));
        }
    };
    let reading = |text: &str, unit: Option<&str>| {
        Ok(Conversion { reading: Some(format!("{} {text}", listed(&written))), unit: unit.map(str::to_owned) })
    };
    // By itself m is metres, and B after a space is bytes.
    let has_thousands = written.iter().any(|word| matches!(*word, "k" | "bn"));
    let multiplier = |word: &str| look_up(&MULTIPLIERS, if word == "m" && has_thousands { "M" } else { word });
    let is_bytes = words == ["B"] && suffixes[last_new].starts_with(char::is_whitespace);
    if written.iter().all(|word| multiplier(word).is_some()) && !is_bytes {
        scale(&multiplier);
        return reading("multiplied the numbers before them: K by 1,000, M by a million, B by a billion", None);
    }
    if let [unit] = words[..] {
        return reading("after the numbers was read as their unit", Some(unit));
    }
    let unit = suffixes[latest].trim();
    if let Some((base, size)) = in_base_unit(unit)
        && words.iter().all(|word| in_base_unit(word).is_some_and(|(other, _)| other == base))
    {
        scale(&|word| Some(in_base_unit(word)?.1 / size));
        return reading(
            &format!("were read as units, and the values were converted to {unit}, the unit of the latest value"),
            Some(unit),
        );
    }
    if written.iter().all(|word| is_flag(word)) {
        return reading("after some numbers was read as a footnote mark, and ignored", None);
    }
    Err(last_new)
}
