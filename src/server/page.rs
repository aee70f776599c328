//! The page at `/`, and its files.

use axum::Router;
use axum::http::header;
use axum::routing::get;

pub(super) const HTML: &str = "text/html; charset=utf-8";
pub(super) const SCRIPT: &str = "text/javascript; charset=utf-8";
pub(super) const STYLE: &str = "text/css; charset=utf-8";
/// The page can load nothing from anywhere else, and run no script but its own files.
const POLICY: &str = "default-src 'self'; img-src 'self' data:; frame-ancestors 'self'; base-uri 'none'";

const FILES: [(&str, &str, &str); 11] = [
    ("/", HTML, include_str!("page/index.html")),
    ("/page/style.css", STYLE, include_str!("page/style.css")),
    ("/page/main.js", SCRIPT, include_str!("page/main.js")),
    ("/page/service.js", SCRIPT, include_str!("page/service.js")),
    ("/page/form.js", SCRIPT, include_str!("page/form.js")),
    ("/page/view.js", SCRIPT, include_str!("page/view.js")),
    ("/page/overview.js", SCRIPT, include_str!("page/overview.js")),
    ("/page/chart.js", SCRIPT, include_str!("page/chart.js")),
    ("/page/uplot.js", SCRIPT, include_str!("page/uplot/uPlot.iife.min.js")),
    ("/page/uplot.css", STYLE, include_str!("page/uplot/uPlot.min.css")),
    ("/page/airline.csv", "text/csv; charset=utf-8", include_str!("../../examples/airline.csv")),
];

pub(super) fn routes() -> Router {
    FILES.into_iter().fold(Router::new(), |router, (path, media_type, content)| {
        let headers = [
            (header::CONTENT_TYPE, media_type),
            (header::CONTENT_SECURITY_POLICY, POLICY),
            (header::CACHE_CONTROL, "no-cache"),
        ];
        router.route(path, get(async move || (headers, content)))
    })
}
