//! The paths of the data source, and what each does.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::api::prometheus::{Failure, FailureKind, Listed};

const PREFIX: &str = "/prometheus/api/v1/";
const LABEL_VALUES: &str = "/prometheus/api/v1/label/NAME/values";
/// Besides letters and digits, a label's name may have these.
const PUNCTUATION: &str = "_-.:";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'-').remove(b'.').remove(b':');

#[derive(Clone, Copy)]
pub(super) enum Action {
    Forecast {
        is_range: bool,
    },
    ListLabels,
    ListSeries,
    ListValues,
    PassOnMetadata,
    /// Replies with this fixed JSON as the data.
    Answer(&'static str),
}

const ROUTES: [(&str, Action); 9] = [
    ("/prometheus/api/v1/query", Action::Forecast { is_range: false }),
    ("/prometheus/api/v1/query_range", Action::Forecast { is_range: true }),
    ("/prometheus/api/v1/labels", Action::ListLabels),
    ("/prometheus/api/v1/series", Action::ListSeries),
    ("/prometheus/api/v1/metadata", Action::PassOnMetadata),
    (LABEL_VALUES, Action::ListValues),
    // The version is that of the API which is served. With a field `features`, Grafana would assume Mimir.
    (
        "/prometheus/api/v1/status/buildinfo",
        Action::Answer(
            r#"{"version":"2.42.0","revision":"arimad","branch":"","buildUser":"","buildDate":"","goVersion":""}"#,
        ),
    ),
    ("/prometheus/api/v1/rules", Action::Answer(r#"{"groups":[]}"#)),
    ("/prometheus/api/v1/query_exemplars", Action::Answer("[]")),
];

fn label_in(path: &str) -> Option<&str> {
    path.strip_prefix(PREFIX)?.strip_prefix("label/")?.strip_suffix("/values")
}

fn entry(path: &str) -> Option<(&'static str, Action)> {
    let route = if label_in(path).is_some() { LABEL_VALUES } else { path };
    ROUTES.into_iter().find(|&(known, _)| known == route)
}

/// The name of a path in the log and the metrics.
pub(in crate::server) fn route_of(path: &str) -> Option<&'static str> {
    entry(path).map(|(route, _)| route)
}

pub(super) fn action_of(path: &str) -> Result<Action, Failure> {
    let unknown = || {
        let routes = ROUTES.map(|(route, _)| &route[PREFIX.len()..]).join(", ");
        FailureKind::NotFound.saying(format!("There is no such route. The routes under {PREFIX} are {routes}."))
    };
    entry(path).map(|(_, action)| action).ok_or_else(unknown)
}

/// The label's name in a `path`. It is the only part of an upstream's path that a caller chooses, so it must stay one
/// segment however often it is decoded.
pub(super) fn label_name(path: &str) -> Result<String, Failure> {
    let name = percent_decode_str(label_in(path).unwrap_or_default()).decode_utf8_lossy();
    let is_plain = name.chars().all(|character| character.is_alphanumeric() || PUNCTUATION.contains(character));
    if !is_plain || name.trim_matches('.').is_empty() {
        let message = format!(
            "A label's name in this path may have only letters, digits and the characters {PUNCTUATION}. Write any \
             other name in Prometheus's escaped form, U__…."
        );
        return Err(FailureKind::BadData.saying(message));
    }
    Ok(name.into_owned())
}

/// What follows `/api/v1/` at the upstream.
pub(super) fn upstream_path(listed: &Listed) -> String {
    match listed {
        Listed::Labels => "labels".to_owned(),
        Listed::Series => "series".to_owned(),
        Listed::Values(label) => format!("label/{}/values", utf8_percent_encode(label, ESCAPED)),
    }
}
