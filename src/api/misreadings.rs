//! The JSON parser's errors, as codes, fields and hints.

use super::{Code, Problem};

pub(super) fn malformed(body: &str, error: &serde_json::Error) -> Problem {
    let body = body.as_bytes();
    if error.is_data() && error.to_string().starts_with("duplicate") {
        return explain("", &error.to_string());
    }
    let line = body.split(|&byte| byte == b'\n').nth(error.line().saturating_sub(1)).unwrap_or_default();
    let rest = line.get(error.column().saturating_sub(1)..).unwrap_or_default();
    let hint = if body.trim_ascii().is_empty() {
        "Send a JSON object, such as {\"history\":[3,5,4,6]}, or a table with `curl --data-binary @file`."
    } else if rest.starts_with(b"NaN") || rest.starts_with(b"Infinity") {
        "JSON has no NaN or Infinity. Write null for a missing value; in Python, use None."
    } else if error.is_eof() {
        "The text stops early. Check that every bracket and quotation mark is closed."
    } else {
        "Send a JSON object: names in double quotes, no comments and no trailing commas."
    };
    Problem::new(
        Code::MalformedBody,
        format!("The body cannot be read as JSON: {}.", shortened(&error.to_string())),
        hint,
    )
}

pub(super) fn misread(parent: &str, error: &serde_path_to_error::Error<serde_json::Error>) -> Problem {
    let path = error.path().to_string();
    let field = match path.as_str() {
        "." => parent.to_owned(),
        _ if parent.is_empty() || path.starts_with('[') => format!("{parent}{path}"),
        _ => format!("{parent}.{path}"),
    };
    explain(&field, &error.inner().to_string())
}

/// Puts one of serde's messages about `field` into the service's terms.
pub(super) fn explain(field: &str, message: &str) -> Problem {
    // The position counts from the start of the field's own text, so it would mislead.
    let message = message.rsplit_once(" at line ").map_or(message, |(message, _)| message);
    let (given, expected) = message.rsplit_once(", expected ").unwrap_or((message, ""));
    let quoted = |prefix: &str| given.strip_prefix(prefix).map(|name| name.trim_matches('`'));
    let child = |name: &str| if field.is_empty() { name.to_owned() } else { format!("{field}.{name}") };
    if let Some(name) = quoted("unknown field ") {
        return unknown(field, name, expected.split('`').skip(1).step_by(2));
    }
    if let Some(name) = quoted("missing field ") {
        return Problem::missing(&child(name), format!("Add `{name}`."));
    }
    if let Some(name) = quoted("duplicate field ") {
        let field = shortened(&child(name));
        return Problem::new(Code::ConflictingFields, format!("`{field}` is given twice."), "Keep one of them.")
            .at(field);
    }
    if expected.is_empty() {
        return Problem::invalid(field, format!("`{field}` cannot be read: {}.", shortened(given)), "Correct it.");
    }
    let plain = |text: &str| {
        let words = [("f64", "a number"), ("sequence", "list"), ("map", "an object"), ("floating point", "the number")];
        words.iter().fold(text.to_owned(), |text, (theirs, ours)| text.replacen(theirs, ours, 1))
    };
    let given = ["invalid type: ", "invalid value: ", "unknown variant "]
        .iter()
        .find_map(|lead| given.strip_prefix(lead))
        .unwrap_or(given);
    let given = if given.starts_with(['s', '`']) && given != "sequence" { shortened(given) } else { plain(given) };
    let expected = plain(expected);
    Problem::invalid(field, format!("`{field}` must be {expected}, but got {given}."), format!("Send {expected}."))
}

pub(super) fn unknown<'a>(field: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Problem {
    let (field, name, known) = (shortened(field), shortened(name).to_lowercase(), known.collect::<Vec<_>>());
    let nearest = known.iter().max_by(|a, b| strsim::jaro_winkler(&name, a).total_cmp(&strsim::jaro_winkler(&name, b)));
    let detail = format!("There is no field `{field}`. The fields here are: {}.", known.join(", "));
    Problem::new(Code::UnknownField, detail, format!("Did you mean `{}`?", nearest.unwrap_or(&""))).at(field)
}

/// Users' text, cut to a length that suits a message.
pub(super) fn shortened(text: &str) -> String {
    match text.char_indices().nth(120) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
