//! The API explorer at `/docs`: Swagger UI, with our own start-up script and style sheet.

use std::io::{self, Cursor, Read};

use axum::Router;
use axum::body::Bytes;
use axum::http::header;
use axum::response::Redirect;
use axum::routing::get;
use utoipa::openapi::OpenApi;
use utoipa_swagger_ui_vendored::SWAGGER_UI_VENDORED;
use zip::ZipArchive;

use super::page::{HTML, SCRIPT, STYLE};

/// The page and what it loads, from the folder `dist` of Swagger UI's release.
const RELEASED_FILES: [(&str, &str); 6] = [
    ("index.html", HTML),
    ("swagger-ui.css", STYLE),
    ("swagger-ui-bundle.js", SCRIPT),
    ("swagger-ui-standalone-preset.js", SCRIPT),
    ("favicon-16x16.png", "image/png"),
    ("favicon-32x32.png", "image/png"),
];
/// Without this tag, which the released page lacks, a phone draws the page as wide as a desktop's.
const HEAD: &str = r#"<head><meta name="viewport" content="width=device-width, initial-scale=1">"#;

pub(super) fn routes(document: &OpenApi) -> io::Result<Router> {
    let file = |media_type, content: Bytes| {
        get(async move || ([(header::CONTENT_TYPE, media_type), (header::CACHE_CONTROL, "no-cache")], content))
    };
    let mut router = Router::new()
        .route("/openapi.json", file("application/json", document.to_pretty_json()?.into()))
        .route("/docs", get(async || Redirect::to("/docs/")))
        .route("/docs/swagger-initializer.js", file(SCRIPT, include_str!("explorer/start.js").into()))
        .route("/docs/index.css", file(STYLE, include_str!("explorer/style.css").into()));
    let mut release = ZipArchive::new(Cursor::new(SWAGGER_UI_VENDORED))?;
    // The first entry is the release's own folder.
    let folder = release.by_index(0)?.name()?.into_owned();
    for (name, media_type) in RELEASED_FILES {
        let mut content = Vec::new();
        release.by_name(&format!("{folder}dist/{name}"))?.read_to_end(&mut content)?;
        if media_type == HTML {
            content = String::from_utf8_lossy(&content).replacen("<head>", HEAD, 1).into_bytes();
        }
        let content = Bytes::from(content);
        if media_type == HTML {
            router = router.route("/docs/", file(HTML, content.clone()));
        }
        router = router.route(&format!("/docs/{name}"), file(media_type, content));
    }
    Ok(router)
}
