//! Answers a forecast query, from a cached snapshot and the latest samples, or else from the whole history.

use std::io;
use std::sync::Arc;
use std::time::Instant;

use super::cache::Cache;
use super::flags::PrometheusFlags;
use super::upstream::{Call, Upstream};
use crate::api::prometheus::{Failure, ForecastRequest, Samples, Snapshot, Span, answer};
use crate::api::{Context, Reply};
use crate::server::service::{Service, Task, Weight};

pub(in crate::server) struct Source {
    pub(super) service: Arc<Service>,
    pub(super) upstream: Upstream,
    cache: Cache,
    max_series: usize,
    max_points: usize,
}

/// A query's series up to their fit, and their values since.
struct Fetched {
    snapshot: Arc<Snapshot>,
    latest: Samples,
    weight: Weight,
}

impl Source {
    /// Makes the data source. `None` if --prometheus-url is not set.
    pub fn new(flags: &PrometheusFlags, service: &Arc<Service>) -> io::Result<Option<Self>> {
        let Some(url) = &flags.url else { return Ok(None) };
        Ok(Some(Self {
            service: Arc::clone(service),
            upstream: Upstream::new(url, flags, Arc::clone(service)).map_err(io::Error::other)?,
            cache: Cache::new(flags.cache_bytes),
            max_series: flags.max_series,
            max_points: flags.max_points,
        }))
    }

    pub(super) async fn forecast(
        self: &Arc<Self>,
        request: ForecastRequest,
        wants_gzip: bool,
    ) -> Result<Reply, Failure> {
        let began = Instant::now();
        let request = Arc::new(request);
        let kept = self.cache.get(&request.cache_key);
        // An expression that has a snapshot is known to have series.
        if kept.is_none() && self.is_plain_value(&request, began).await? {
            let path = if request.is_range { "query_range" } else { "query" };
            let call = Call { path, parameters: request.as_asked(), takes_forms: true };
            return self.upstream.ask(call, began, |envelope| envelope.passed_on()).await;
        }
        request.ensure_horizon_within(self.service.limits())?;
        let Fetched { snapshot, latest, weight } = self.fetch(&request, kept, began).await?;
        let count = snapshot.series_with(&latest).len();
        Samples::ensure_series_within(count, self.max_series)?;
        request.ensure_points_within(count, self.max_points)?;
        // The cache may let go of the snapshot while this request waits for a worker.
        let mut claim = self.service.claim();
        if weight == Weight::Heavy {
            self.service.hold(&mut claim, snapshot.bytes())?;
        }
        let source = Arc::clone(self);
        let work = move |context: &Context| {
            let reply = answer(&request, &snapshot, &latest, context);
            // Fits are kept even if the caller has gone, so that a query too slow for one try is done in several.
            source.cache.update_size(&request.cache_key);
            reply
        };
        Ok(self.service.schedule(Task { work: Box::new(work), weight, is_batch: false, wants_gzip }).await?)
    }

    /// Whether the expression is a scalar or a string, which has no series to forecast.
    async fn is_plain_value(&self, request: &ForecastRequest, began: Instant) -> Result<bool, Failure> {
        if request.is_scalar {
            return Ok(true);
        }
        let probe = Call { path: "query", parameters: request.probe(), takes_forms: true };
        self.upstream.ask(probe, began, |envelope| Ok(envelope.is_plain_value())).await
    }

    async fn fetch(
        self: &Arc<Self>,
        request: &Arc<ForecastRequest>,
        kept: Option<Arc<Snapshot>>,
        began: Instant,
    ) -> Result<Fetched, Failure> {
        if let Some(snapshot) = kept.filter(|snapshot| snapshot.is_for(request)) {
            let latest = self.samples(request, Span::Latest, began).await?;
            if snapshot.is_continued_by(&latest, request) {
                return Ok(Fetched { snapshot, latest, weight: Weight::Light });
            }
        }
        let mut latest = self.samples(request, Span::Whole, began).await?;
        let snapshot = self.cache.keep(&request.cache_key, Snapshot::new(&mut latest, request));
        Ok(Fetched { snapshot, latest, weight: Weight::Heavy })
    }

    async fn samples(&self, request: &Arc<ForecastRequest>, span: Span, began: Instant) -> Result<Samples, Failure> {
        let call = Call { path: "query_range", parameters: request.history(span), takes_forms: true };
        let (request, most_series) = (Arc::clone(request), self.max_series);
        self.upstream.ask(call, began, move |envelope| Samples::read(envelope, &request, span, most_series)).await
    }
}
