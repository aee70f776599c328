//! One file for each route. A handler's doc comment is its public description.

mod analyze;
mod backtest;
mod fit;
mod forecast;
mod health;
mod simulate;
mod update;
mod weights;

use std::sync::Arc;

use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Host;

pub(super) fn register(router: OpenApiRouter<Arc<dyn Host>>) -> OpenApiRouter<Arc<dyn Host>> {
    router
        .routes(routes!(forecast::forecast))
        .routes(routes!(update::update))
        .routes(routes!(simulate::simulate))
        .routes(routes!(backtest::backtest))
        .routes(routes!(fit::fit))
        .routes(routes!(weights::weights))
        .routes(routes!(analyze::analyze))
        .routes(routes!(health::health))
}
