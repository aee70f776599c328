//! What a caller prefers, by `Accept` or `Accept-Encoding` (RFC 9110, section 12).

use axum::http::{HeaderMap, HeaderName};

/// All the lines of a header, as the one list that they stand for.
pub(crate) fn header_list(headers: &HeaderMap, name: HeaderName) -> String {
    let mut list = String::new();
    for (index, line) in headers.get_all(name).iter().enumerate() {
        if index > 0 {
            list.push_str(", ");
        }
        list.push_str(&String::from_utf8_lossy(line.as_bytes()));
    }
    list
}

/// How much the caller wants a format or a coding. At equal quality, one that is named outranks one that a wildcard
/// matches.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(crate) struct Preference {
    /// The `q` value, from 0 (not acceptable) to 1.
    pub quality: f64,
    specificity: usize,
}

struct Item<'a> {
    name: &'a str,
    quality: f64,
}

pub(crate) struct Preferences<'a> {
    items: Vec<Item<'a>>,
}

impl<'a> Preferences<'a> {
    /// Parses a header's list. It never fails: a quality that is not a number is ignored.
    pub fn parse(list: &'a str) -> Self {
        let mut items = Vec::new();
        for item in split_outside_quotes(list, ',') {
            let mut parts = split_outside_quotes(item, ';');
            let name = parts.next().unwrap_or_default();
            items.push(Item { name, quality: parts.find_map(quality).unwrap_or(1.0) });
        }
        Self { items }
    }

    /// The preference for the first of `names` that the header lists, so the most specific name must come first.
    pub fn of(&self, names: &[&str]) -> Preference {
        for (place, name) in names.iter().enumerate() {
            let listed = self.items.iter().filter(|item| item.name.eq_ignore_ascii_case(name));
            match listed.map(|item| item.quality).reduce(f64::max) {
                Some(quality) if quality > 0.0 => return Preference { quality, specificity: names.len() - place },
                Some(_) => break,
                None => {}
            }
        }
        Preference::default()
    }

    pub fn of_media_type(&self, media_type: &str) -> Preference {
        let family = media_type.split('/').next().unwrap_or_default();
        self.of(&[media_type, &format!("{family}/*"), "*/*"])
    }
}

fn quality(parameter: &str) -> Option<f64> {
    let (name, value) = parameter.split_once('=')?;
    let number: f64 = value.trim().parse().ok()?;
    (name.trim().eq_ignore_ascii_case("q") && number.is_finite()).then(|| number.clamp(0.0, 1.0))
}

fn split_outside_quotes(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let is_boundary = move |character| {
        is_quoted ^= character == '"';
        character == separator && !is_quoted
    };
    text.split(is_boundary).map(str::trim)
}
