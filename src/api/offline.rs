//! Runs forecasts, backtests and anomaly detection for the command line, without a server.

use serde_json::Value;

use super::document::documented_routes;
use super::request::SERIES_ID;
use super::routes::{anomalies, backtest, batch, forecast};
use super::{Code, Context, Incoming, Reply, Result};

/// What is done with a file.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FileJob {
    Forecast,
    Backtest,
    Anomalies,
}

/// A parameter of the query, as the document describes it.
pub(crate) struct QueryOption {
    pub name: String,
    pub description: String,
    pub is_a_flag: bool,
}

impl FileJob {
    /// The query options of this job's routes, for one series and for a batch, except `format`.
    pub fn options(self) -> Vec<QueryOption> {
        let path = match self {
            Self::Forecast => "/v1/batch",
            Self::Backtest => "/v1/batch/backtest",
            Self::Anomalies => "/v1/batch/anomalies",
        };
        let (_, document) = documented_routes();
        let operation = document.paths.paths.get(path).and_then(|item| item.post.as_ref());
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

    /// The answer for the file's one series. It is that of a batch if `all` series are wanted, or if the file has
    /// several and the request picks none.
    pub fn answer(self, incoming: &Incoming, all: bool, context: &Context) -> Result<Reply> {
        let [for_one, for_all] = match self {
            Self::Forecast => [forecast::answer, batch::forecast::answer],
            Self::Backtest => [backtest::answer, batch::backtest::answer],
            Self::Anomalies => [anomalies::answer, batch::anomalies::answer],
        };
        if all {
            return for_all(incoming, context);
        }
        match for_one(incoming, context) {
            // If a batch cannot be written in the format, such as a chart, the caller must pick a series after all.
            Err(problem) if problem.code == Code::AmbiguousInput && problem.field.as_deref() == Some(SERIES_ID) => {
                for_all(incoming, context)
                    .map_err(|other| if other.field.as_deref() == Some("format") { problem } else { other })
            }
            outcome => outcome,
        }
    }
}
