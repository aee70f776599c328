//! Everything under `/prometheus`: the key, the parameters, and the action that a path names.

use std::sync::Arc;
use std::time::Instant;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::{Method, header};
use axum::response::{IntoResponse, Response};
use axum::routing::any;

use super::paths::{Action, action_of, label_name, upstream_path};
use super::source::Source;
use super::upstream::Call;
use crate::api::prometheus::{Envelope, Failure, FailureKind, ForecastRequest, Listed, Listing, Parameters};
use crate::api::{Code, Problem, Reply};
use crate::server::codings::wants_gzip;

/// The only parameters that are passed on to the upstream's `metadata` route.
const METADATA_PARAMETERS: [&str; 3] = ["limit", "metric", "limit_per_metric"];
/// The most bytes in a form. The query in it becomes a key of the cache.
const LONGEST_FORM: usize = 1 << 20;

/// The routes under `/prometheus`. Without a `source`, each answers that the data source is off, and how to turn it on.
pub(in crate::server) fn routes(source: Option<Source>) -> Router {
    let paths = ["/prometheus", "/prometheus/", "/prometheus/{*path}"];
    let router = paths.into_iter().fold(Router::new(), |router, path| router.route(path, any(respond)));
    router.with_state(source.map(Arc::new))
}

async fn respond(State(source): State<Option<Arc<Source>>>, request: Request) -> Response {
    let Some(source) = source else {
        let hint = "Start the service with --prometheus-url.";
        return Problem::new(Code::NotFound, "The Prometheus data source is off.", hint).into_response();
    };
    match answer(&source, request).await {
        Ok(reply) => source.service.send(reply),
        Err(failure) => failure.into_response(),
    }
}

async fn answer(source: &Arc<Source>, request: Request) -> Result<Reply, Failure> {
    let (parts, body) = request.into_parts();
    source.service.authorize(&parts.headers)?;
    let path = parts.uri.path();
    let action = action_of(path)?;
    if ![Method::GET, Method::POST].contains(&parts.method) {
        return Err(FailureKind::MethodNotAllowed.saying("This method is not allowed. Use GET, or POST with a form."));
    }
    let mut claim = source.service.claim();
    let form = source.service.receive(body, &mut claim).await?;
    if form.len() > LONGEST_FORM || parts.headers.contains_key(header::CONTENT_ENCODING) {
        return Err(FailureKind::BadData.saying(format!(
            "The body is too large, or is compressed. Send a form of at most {LONGEST_FORM} bytes, uncompressed."
        )));
    }
    let parameters = Parameters::new(&form, parts.uri.query().unwrap_or_default())?;
    match action {
        Action::Forecast { is_range } => {
            let request = ForecastRequest::read(&parameters, is_range, jiff::Timestamp::now().as_millisecond())?;
            source.forecast(request, wants_gzip(&parts.headers)).await
        }
        Action::ListLabels => list(source, Listed::Labels, parameters).await,
        Action::ListSeries => list(source, Listed::Series, parameters).await,
        Action::ListValues => list(source, Listed::Values(label_name(path)?), parameters).await,
        Action::PassOnMetadata => {
            let call = Call { path: "metadata", parameters: parameters.only(&METADATA_PARAMETERS), takes_forms: false };
            source.upstream.ask(call, Instant::now(), |envelope| envelope.passed_on()).await
        }
        Action::Answer(data) => Envelope::of(&serde_json::from_str(data).unwrap_or_default()),
    }
}

async fn list(source: &Source, listed: Listed, given: Parameters) -> Result<Reply, Failure> {
    let (listing, parameters) = Listing::read(listed, given)?;
    let takes_forms = !matches!(listing.listed, Listed::Values(_));
    let call = Call { path: &upstream_path(&listing.listed), parameters, takes_forms };
    source.upstream.ask(call, Instant::now(), move |envelope| listing.answer(envelope)).await
}
