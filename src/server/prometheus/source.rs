//! Answers a forecast query, from a cached snapshot and the latest samples, or else from the whole history.

use std::io;
use std::sync::Arc;
use std::time::Instant;

use super::cache::Cache;
use super::flags::PrometheusFlags;
use super::upstream::{Call, Upstream};
use crate::api::prometheus::{Failure, Question, Samples, Snapshot, Span, answer};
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

    pub(super) async fn forecast(self: &Arc<Self>, question: Question, wants_gzip: bool) -> Result<Reply, Failure> {
        let began = Instant::now();
        let question = Arc::new(question);
        let kept = self.cache.get(&question.subject);
        // An expression that has a snapshot is known to have series.
        if kept.is_none() && self.is_plain_value(&question, began).await? {
            let path = if question.is_range { "query_range" } else { "query" };
            let call = Call { path, parameters: question.as_asked(), takes_forms: true };
            return self.upstream.ask(call, began, |envelope| envelope.passed_on()).await;
        }
        question.ensure_horizon_within(self.service.limits())?;
        let Fetched { snapshot, latest, weight } = self.fetch(&question, kept, began).await?;
        let count = snapshot.series_with(&latest).len();
        Samples::ensure_few(count, self.max_series)?;
        question.ensure_points_within(count, self.max_points)?;
        // The cache may let go of the snapshot while this request waits for a worker.
        let mut claim = self.service.claim();
        if weight == Weight::Heavy {
            self.service.hold(&mut claim, snapshot.bytes())?;
        }
        let source = Arc::clone(self);
        let work = move |context: &Context| {
            let reply = answer(&question, &snapshot, &latest, context);
            // Fits are kept even if the caller has gone, so that a query too slow for one try is done in several.
            source.cache.weigh_again(&question.subject);
            reply
        };
        Ok(self.service.schedule(Task { work: Box::new(work), weight, is_batch: false, wants_gzip }).await?)
    }

    /// Whether the expression is a scalar or a string, which has no series to forecast.
    async fn is_plain_value(&self, question: &Question, began: Instant) -> Result<bool, Failure> {
        if question.is_scalar {
            return Ok(true);
        }
        let probe = Call { path: "query", parameters: question.probe(), takes_forms: true };
        self.upstream.ask(probe, began, |envelope| Ok(envelope.is_plain_value())).await
    }

    async fn fetch(
        self: &Arc<Self>,
        question: &Arc<Question>,
        kept: Option<Arc<Snapshot>>,
        began: Instant,
    ) -> Result<Fetched, Failure> {
        if let Some(snapshot) = kept.filter(|snapshot| snapshot.is_for(question)) {
            let latest = self.samples(question, Span::Latest, began).await?;
            if snapshot.goes_on_in(&latest, question) {
                return Ok(Fetched { snapshot, latest, weight: Weight::Light });
            }
        }
        let mut latest = self.samples(question, Span::Whole, began).await?;
        let snapshot = self.cache.keep(&question.subject, Snapshot::new(&mut latest, question));
        Ok(Fetched { snapshot, latest, weight: Weight::Heavy })
    }

    async fn samples(&self, question: &Arc<Question>, span: Span, began: Instant) -> Result<Samples, Failure> {
        let call = Call { path: "query_range", parameters: question.history(span), takes_forms: true };
        let (question, most_series) = (Arc::clone(question), self.max_series);
        self.upstream.ask(call, began, move |envelope| Samples::read(envelope, &question, span, most_series)).await
    }
}
