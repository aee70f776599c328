//! Every path that the server answers.

use std::io;
use std::sync::Arc;

use axum::Router;
use axum::http::{Method, Uri};
use axum::response::IntoResponse;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::CompressionLayer;

use super::service::{Service, internal_error};
use super::settings::Settings;
use super::{access, explorer, page, prometheus};
use crate::api::{self, Code, Problem};
use crate::text::nearest_spelling;

pub(super) fn build(settings: &Settings, service: Arc<Service>) -> io::Result<Router> {
    let source = prometheus::Source::new(&settings.prometheus, &service)?;
    let (routes, document) = api::documented_routes();
    let paths: Arc<[String]> = document.paths.paths.keys().cloned().collect();
    // The API compresses its own replies, off the threads that serve sockets.
    let files = page::routes().merge(explorer::routes(&document)?).layer(CompressionLayer::new());
    let router = routes
        .with_state(service)
        .merge(files)
        .merge(prometheus::routes(source))
        .fallback(move |uri: Uri| async move { not_found(uri.path(), &paths) })
        .method_not_allowed_fallback(|method: Method| async move { method_not_allowed(&method) });
    let router = surviving_panics(router);
    Ok(if settings.cors_origins.is_empty() { router } else { router.layer(access::cors(&settings.cors_origins)) })
}

pub(super) fn surviving_panics(router: Router) -> Router {
    router.layer(CatchPanicLayer::custom(|_| internal_error().into_response()))
}

fn not_found(path: &str, paths: &[String]) -> Problem {
    let path: String = path.chars().take(100).collect();
    // Most wrong paths lack the version, or have another.
    let last_part = |path: &str| path.trim_end_matches('/').rsplit('/').next().unwrap_or_default().to_owned();
    let names: Vec<String> = paths.iter().map(|known| last_part(known)).collect();
    let name = nearest_spelling(&last_part(&path), names.iter().map(String::as_str));
    let hint = match paths.iter().find(|known| Some(last_part(known).as_str()) == name) {
        Some(nearest) => format!("Did you mean {nearest}? /docs lists all routes."),
        None => "/docs lists all routes.".to_owned(),
    };
    Problem::new(Code::NotFound, format!("There is no route {path}."), hint)
}

fn method_not_allowed(method: &Method) -> Problem {
    let hint = "Use the method in the `Allow` header. Routes that forecast take POST, which `curl -d` sends.";
    Problem::new(Code::MethodNotAllowed, format!("This route does not take {method}."), hint)
}
