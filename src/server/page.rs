//! The page at `/`, and its files.

use axum::Router;
use axum::http::header;
use axum::routing::get;

pub(super) const HTML: &str = "text/html; charset=utf-8";
pub(super) const SCRIPT: &str = "text/javascript; charset=utf-8";
pub(super) const STYLE: &str = "text/css; charset=utf-8";
/// The page can load nothing from anywhere else, and run no script but its own files.
const POLICY: &str = "default-src 'self'; img-src 'self' data:; frame-ancestors 'self'; base-uri 'none'";

/// The path, the media type and the text of each of some files in one folder.
macro_rules! files {
    ($folder:literal, $media_type:expr, $($name:literal),+ $(,)?) => {
        &[$((concat!("/page/", $name), $media_type, include_str!(concat!($folder, $name)))),+]
    };
}

const FILES: [&[(&str, &str, &str)]; 3] = [
    &[
        ("/", HTML, include_str!("page/index.html")),
        ("/page/style.css", STYLE, include_str!("page/style.css")),
        ("/page/uplot.js", SCRIPT, include_str!("page/uplot/uPlot.iife.min.js")),
        ("/page/uplot.css", STYLE, include_str!("page/uplot/uPlot.min.css")),
    ],
    files!(
        "page/",
        SCRIPT,
        "answers.js",
        "calls.js",
        "chart.js",
        "data_box.js",
        "dom.js",
        "entered_values.js",
        "examples.js",
        "exports.js",
        "form.js",
        "main.js",
        "numbers.js",
        "paging.js",
        "panels/anomalies.js",
        "panels/backtest.js",
        "panels/effects.js",
        "panels/model.js",
        "panels/reading.js",
        "panels/status.js",
        "panels/totals.js",
        "problem_view.js",
        "series_view.js",
        "service.js",
        "sketch.js",
        "state.js",
        "subject.js",
        "table_view.js",
        "tabs.js",
        "words.js"
    ),
    files!(
        "../../examples/",
        "text/csv; charset=utf-8",
        "adverts.csv",
        "airline.csv",
        "disk.csv",
        "requests.csv",
        "sales.csv",
        "shop.csv",
        "spare-part.csv"
    ),
];

pub(super) fn routes() -> Router {
    FILES.into_iter().flatten().fold(Router::new(), |router, &(path, media_type, content)| {
        let headers = [
            (header::CONTENT_TYPE, media_type),
            (header::CONTENT_SECURITY_POLICY, POLICY),
            (header::CACHE_CONTROL, "no-cache"),
        ];
        router.route(path, get(async move || (headers, content)))
    })
}
