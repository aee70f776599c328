//! The JSON parser's errors, as codes, fields and hints.

use super::field_hints;
use crate::api::{Code, Problem};
use crate::text::shortened;

/// The most characters of a name or a value that a message repeats.
pub(super) const LONGEST_ECHO: usize = 120;

pub(super) fn malformed(body: &str, error: &serde_json::Error) -> Problem {
    if body.trim().is_empty() {
        let hint = "Send a JSON object, such as {\"history\":[3,5,4,6]}, or a table with `curl --data-binary @file`.";
        return Problem::new(Code::MalformedBody, "The body is empty.", hint);
    }
    let message = error.to_string();
    if error.is_data() && message.starts_with("duplicate") {
        return explain("", &message);
    }
    let body = body.as_bytes();
    let line = body.split(|&byte| byte == b'\n').nth(error.line().saturating_sub(1)).unwrap_or_default();
    let rest = line.get(error.column().saturating_sub(1)..).unwrap_or_default();
    let hint = if rest.starts_with(b"NaN") || rest.starts_with(b"Infinity") {
        "JSON has no NaN or Infinity. Write null for a missing value; in Python, use None."
    } else if error.is_eof() {
        "The text stops early. Check that every bracket and quotation mark is closed."
    } else {
        "Send a JSON object: names in double quotes, no comments and no trailing commas."
    };
    let detail = format!("The body cannot be read as JSON: {}.", shortened(&message, LONGEST_ECHO));
    Problem::new(Code::MalformedBody, detail, hint)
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
    // The line and column are dropped. They count from the start of the field, not of the body, so they would mislead.
    let message = message.rsplit_once(" at line ").map_or(message, |(message, _)| message);
    let (given, expected) = message.rsplit_once(", expected ").unwrap_or((message, ""));
    let name_after = |prefix: &str| given.strip_prefix(prefix).map(|name| name.trim_matches('`'));
    let child = |name: &str| if field.is_empty() { name.to_owned() } else { format!("{field}.{name}") };
    if let Some(name) = name_after("unknown field ") {
        return unknown(field, name, expected.split('`').skip(1).step_by(2));
    }
    if let Some(name) = name_after("missing field ") {
        return Problem::missing(&child(name), format!("Add `{name}`."));
    }
    if let Some(name) = name_after("duplicate field ") {
        return given_twice(&child(name), "Keep one of them.");
    }
    if expected.is_empty() {
        let detail = format!("`{field}` cannot be read: {}.", shortened(given, LONGEST_ECHO));
        return Problem::invalid(field, detail, "Correct it.");
    }
    wrong_value(field, given, &in_plain_words(expected))
}

fn wrong_value(field: &str, message: &str, expected: &str) -> Problem {
    let leads = ["invalid type: ", "invalid value: ", "unknown variant "];
    let given = leads.iter().find_map(|lead| message.strip_prefix(lead)).unwrap_or(message);
    let is_users_text = given.starts_with(['s', '`']) && given != "sequence";
    let given = if is_users_text { shortened(given, LONGEST_ECHO) } else { in_plain_words(given) };
    Problem::invalid(field, format!("`{field}` must be {expected}, but got {given}."), format!("Send {expected}."))
}

fn in_plain_words(serde_words: &str) -> String {
    serde_words.replacen("f64", "a number", 1).replacen("sequence", "list", 1).replacen("map", "an object", 1).replacen(
        "floating point",
        "the number",
        1,
    )
}

pub(super) fn unknown<'a>(field: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Problem {
    let field = shortened(field, LONGEST_ECHO);
    let name = shortened(name, LONGEST_ECHO);
    let known: Vec<&str> = known.collect();
    let detail = format!("There is no field `{field}`. The fields here are: {}.", known.join(", "));
    Problem::new(Code::UnknownField, detail, field_hints::hint(&name, &known)).at(field)
}

pub(super) fn given_twice(field: &str, hint: &str) -> Problem {
    let field = shortened(field, LONGEST_ECHO);
    Problem::new(Code::ConflictingFields, format!("`{field}` is given twice."), hint).at(field)
}
