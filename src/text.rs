//! Helpers for the text of messages and captions.

/// The most characters of a cell or a name that a message quotes.
const LONGEST_QUOTE: usize = 60;
const MOST_LISTED: usize = 20;

/// At most `most` characters of `text`, and an ellipsis if it had more.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// `text` in quotation marks, cut to a length that suits a message.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, LONGEST_QUOTE))
}

/// The first few `names`, quoted and separated by commas, for a message.
pub(crate) fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut shown: Vec<String> = names.into_iter().take(MOST_LISTED + 1).map(|name| quoted(name.as_ref())).collect();
    if let Some(one_too_many) = shown.get_mut(MOST_LISTED) {
        "…".clone_into(one_too_many);
    }
    shown.join(", ")
}

/// A count with its noun, such as "1 step" or "3 steps". The `noun` must form its plural with an s.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", by_count(count, "", "s"))
}

/// The wording that agrees with `count`.
pub(crate) fn by_count<'a>(count: usize, singular: &'a str, plural: &'a str) -> &'a str {
    if count == 1 { singular } else { plural }
}

/// A message with a capital letter and a full stop.
pub(crate) fn sentence(message: &impl ToString) -> String {
    let message = message.to_string();
    let mut letters = message.chars();
    let capital: String = letters.next().map(|first| first.to_uppercase().collect()).unwrap_or_default();
    format!("{capital}{}.", letters.as_str())
}

/// The `known` name that `given` is most likely a misspelling of. It must be within one typing error for every four
/// letters, ignoring case and punctuation.
pub(crate) fn nearest_spelling<'a>(given: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let letters = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let given = letters(given);
    let slips = |name: &&str| strsim::osa_distance(&given, &letters(name));
    known.into_iter().min_by_key(slips).filter(|name| 4 * slips(name) <= given.len().max(letters(name).len()) + 1)
}
