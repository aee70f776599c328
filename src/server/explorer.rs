//! The API explorer at `/docs`: Swagger UI, with a start-up script and a style sheet of our own in place of its.

use axum::Router;
use axum::http::header;
use axum::routing::get;
use utoipa::openapi::OpenApi;
use utoipa_swagger_ui::SwaggerUi;

use super::page::{SCRIPT, STYLE};

pub(super) fn routes(document: OpenApi) -> Router {
    let file = |media_type, content: &'static str| {
        get(async move || ([(header::CONTENT_TYPE, media_type), (header::CACHE_CONTROL, "no-cache")], content))
    };
    Router::from(SwaggerUi::new("/docs").url("/openapi.json", document))
        .route("/docs/swagger-initializer.js", file(SCRIPT, include_str!("explorer/start.js")))
        .route("/docs/index.css", file(STYLE, include_str!("explorer/style.css")))
}
