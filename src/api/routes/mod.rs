//! One file for each route. A handler's doc comment is its public description.

mod analyze;
mod backtest;
pub(super) mod batch;
mod fit;
pub(super) mod forecast;
mod health;
mod metrics;
mod simulate;
pub(super) mod update;
mod weights;

use std::sync::Arc;

use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Host;
use super::render::Format;

pub(super) fn register(router: OpenApiRouter<Arc<dyn Host>>) -> OpenApiRouter<Arc<dyn Host>> {
    router
        .routes(routes!(forecast::forecast))
        .routes(routes!(update::update))
        .routes(routes!(batch::batch))
        .routes(routes!(simulate::simulate))
        .routes(routes!(backtest::backtest))
        .routes(routes!(fit::fit))
        .routes(routes!(weights::weights))
        .routes(routes!(analyze::analyze))
        .routes(routes!(health::health))
        .routes(routes!(metrics::metrics))
}

/// For a route that takes a table: the schemas that hold its options, and its formats besides JSON.
pub(super) fn table_route(path: &str) -> Option<(&'static [&'static str], &'static [Format])> {
    Some(match path {
        "/v1/forecast" => (&["ForecastRequest"], &[Format::Csv, Format::Svg]),
        "/v1/update" => (&["UpdateRequest"], &[Format::Csv, Format::Svg]),
        "/v1/batch" => (&["BatchRequest", "BatchDefaults"], &[Format::Csv]),
        "/v1/backtest" => (&["BacktestRequest"], &[Format::Csv]),
        "/v1/simulate" => (&["SimulateRequest"], &[]),
        "/v1/fit" => (&["FitRequest"], &[]),
        _ => return None,
    })
}
