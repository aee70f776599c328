//! `/v1/forecast` and `/v1/batch` for a caller without a socket.

use serde_json::Value;

use super::document::documented_routes;
use super::request::SERIES_ID;
use super::routes::{batch, forecast};
use super::{Code, Context, Incoming, Reply, Result};

/// A parameter of the query, as the document describes it.
pub(crate) struct QueryOption {
    pub name: String,
    pub description: String,
    pub is_a_flag: bool,
}

/// The options of both routes, but for `format`.
pub(crate) fn forecast_options() -> Vec<QueryOption> {
    let (_, document) = documented_routes();
    let operation = document.paths.paths.get("/v1/batch").and_then(|item| item.post.as_ref());
    let parameters = serde_json::to_value(operation.map(|operation| &operation.parameters)).unwrap_or_default();
    let text = |value: &Value| value.as_str().unwrap_or_default().replace('\n', " ");
    let mut options = Vec::new();
    for parameter in parameters.as_array().into_iter().flatten().filter(|parameter| parameter["name"] != "format") {
        options.push(QueryOption {
            name: text(&parameter["name"]),
            description: text(&parameter["description"]),
            is_a_flag: parameter["schema"]["type"] == "boolean",
        });
    }
    options
}

/// The forecast of the file's series; or a batch of them, if `all` are wanted or nothing says which.
pub(crate) fn forecast_file(incoming: &Incoming, all: bool, context: &Context) -> Result<Reply> {
    if all {
        return batch::answer(incoming, context);
    }
    match forecast::answer(incoming, context) {
        // A batch has no chart, and then the question stands.
        Err(problem) if problem.code == Code::AmbiguousInput && problem.field.as_deref() == Some(SERIES_ID) => {
            batch::answer(incoming, context)
                .map_err(|other| if other.field.as_deref() == Some("format") { problem } else { other })
        }
        outcome => outcome,
    }
}
