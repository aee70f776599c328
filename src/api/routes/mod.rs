//! One file for each route. A handler's doc comment is its public description.

mod analyze;
pub(super) mod anomalies;
pub(super) mod backtest;
pub(super) mod batch;
mod fit;
pub(super) mod forecast;
mod health;
mod holidays;
mod identify;
mod metrics;
mod simulate;
pub(super) mod update;
mod weights;

use std::sync::Arc;

use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::JobRunner;
use super::reply::Format;

pub(super) fn register(router: OpenApiRouter<Arc<dyn JobRunner>>) -> OpenApiRouter<Arc<dyn JobRunner>> {
    router
        .routes(routes!(forecast::forecast))
        .routes(routes!(update::update))
        .routes(routes!(batch::forecast::batch))
        .routes(routes!(batch::backtest::batch_backtest))
        .routes(routes!(batch::update::batch_update))
        .routes(routes!(batch::anomalies::batch_anomalies))
        .routes(routes!(anomalies::anomalies))
        .routes(routes!(simulate::simulate))
        .routes(routes!(backtest::backtest))
        .routes(routes!(identify::identify))
        .routes(routes!(fit::fit))
        .routes(routes!(weights::weights))
        .routes(routes!(analyze::analyze))
        .routes(routes!(holidays::holidays))
        .routes(routes!(health::health))
        .routes(routes!(metrics::metrics))
}

/// A route whose body may be a table.
pub(super) struct TableRoute {
    /// The schemas whose fields are its options.
    pub schemas: &'static [&'static str],
    /// Its reply's formats besides JSON.
    pub formats: &'static [Format],
}

pub(super) fn table_route(path: &str) -> Option<TableRoute> {
    Some(match path {
        "/v1/forecast" => TableRoute { schemas: &["ForecastRequest"], formats: forecast::FORMATS },
        "/v1/update" => TableRoute { schemas: &["UpdateRequest"], formats: forecast::FORMATS },
        "/v1/batch" => TableRoute { schemas: &["BatchRequest", "BatchDefaults"], formats: batch::FORMATS },
        "/v1/batch/backtest" => {
            TableRoute { schemas: &["BatchBacktestRequest", "BatchBacktestDefaults"], formats: batch::FORMATS }
        }
        "/v1/batch/update" => {
            TableRoute { schemas: &["BatchUpdateRequest", "BatchUpdateDefaults"], formats: batch::FORMATS }
        }
        "/v1/batch/anomalies" => {
            TableRoute { schemas: &["BatchAnomaliesRequest", "BatchAnomaliesDefaults"], formats: batch::FORMATS }
        }
        "/v1/anomalies" => TableRoute { schemas: &["AnomaliesRequest"], formats: forecast::FORMATS },
        "/v1/backtest" => TableRoute { schemas: &["BacktestRequest"], formats: backtest::FORMATS },
        "/v1/simulate" => TableRoute { schemas: &["SimulateRequest"], formats: &[] },
        "/v1/identify" => TableRoute { schemas: &["IdentifyRequest"], formats: identify::FORMATS },
        "/v1/fit" => TableRoute { schemas: &["FitRequest"], formats: &[] },
        _ => return None,
    })
}
