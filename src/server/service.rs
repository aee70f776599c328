//! Runs the API's jobs, each where its cost belongs.
//!
//! Nobody knows a request's cost before reading it. So a small one is first tried on the spot with a small allowance
//! of work, then in the light lane with a larger one, and only then among the heavy requests. Heavy work says so
//! before it begins, and little is done twice.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use axum::body::{Body, Bytes};
use axum::extract::Request;
use axum::http::{HeaderMap, header};
use axum::response::{IntoResponse, Response};
use tokio::task::yield_now;

use super::access::authorize;
use super::admission::{Claim, Lane, UsageCounter, overloaded};
use super::body::{self, Outgoing};
use super::log::Log;
use super::metrics::Metrics;
use super::request_id::RequestIds;
use super::settings::{Load, Settings};
use super::turns::BatchScheduler;
use super::{codings, exposition};
use crate::api::{
    Answering, Code, Context, Incoming, Job, JobRunner, Problem, Reply, RequestLimits, charset_of, header_list,
};
use crate::budget::Budget;

/// Operations on a thread that serves sockets: a fraction of a millisecond, and less than handing over would delay it.
const ON_THE_SPOT: u64 = 400_000;
/// Operations in the light lane: a few hundredths of a second, which is an ordinary automatic forecast.
const LIGHT: u64 = 30_000_000;
/// The largest bodies that are tried in those two places.
const LARGEST_ON_THE_SPOT: usize = 1 << 14;
const LARGEST_LIGHT: usize = 1 << 17;
/// A batch that has given way still holds its results, so memory bounds their number.
const BATCHES_PER_WORKER: usize = 2;

pub(super) struct Service {
    limits: RequestLimits,
    load: Load,
    api_key: Option<String>,
    light: Lane,
    heavy: Arc<Lane>,
    /// Batches under way, which take turns at the heavy workers.
    batches: Lane,
    bytes_in_flight: UsageCounter,
    pub metrics: Metrics,
    pub request_ids: RequestIds,
}

pub(super) type Work = Box<dyn Fn(&Context) -> Result<Reply, Problem> + Send + Sync>;

/// Work with all that it needs, on any thread.
pub(super) struct Task {
    pub work: Work,
    pub weight: Weight,
    /// A batch has a longer deadline, and all cores.
    pub is_batch: bool,
    pub wants_gzip: bool,
}

/// Where a task is tried first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Weight {
    OnTheSpot,
    Light,
    Heavy,
}

impl Weight {
    fn of_request(bytes: usize) -> Self {
        match bytes {
            _ if bytes <= LARGEST_ON_THE_SPOT => Self::OnTheSpot,
            _ if bytes <= LARGEST_LIGHT => Self::Light,
            _ => Self::Heavy,
        }
    }
}

/// Stops the work when the request is dropped, as it is when the client goes away.
#[derive(Default)]
struct CancelOnDrop {
    flag: Arc<AtomicBool>,
}

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.flag.store(true, Ordering::Relaxed);
    }
}

impl JobRunner for Service {
    fn answer(self: Arc<Self>, request: Request, job: Job) -> Answering {
        Box::pin(async move {
            // Under load, the two pauses let a thread read all the requests that have arrived, then run all their jobs,
            // and then send all the replies. Each stage then finds more of its code in the processor's caches. A thread
            // that has nothing else to do goes on at once.
            yield_now().await;
            let response = match self.run(request, job).await {
                Ok(reply) => self.send(reply),
                Err(problem) => problem.into_response(),
            };
            yield_now().await;
            response
        })
    }

    fn metrics(&self, request: &Request) -> Response {
        match self.authorize(request.headers()) {
            Ok(()) => {
                let lanes = [("light", &self.light), ("heavy", &*self.heavy), ("batch", &self.batches)];
                let text = self.metrics.render(&lanes, self.bytes_in_flight.total());
                exposition::respond(text, request.headers())
            }
            Err(problem) => problem.into_response(),
        }
    }
}

impl Service {
    pub fn new(settings: &Settings, log: Log) -> Self {
        let load = settings.load.clone();
        let workers = load.workers();
        Self {
            limits: settings.limits(),
            api_key: settings.api_key.clone(),
            light: Lane::new(workers, load.light_queue),
            heavy: Arc::new(Lane::new(workers, load.queue)),
            batches: Lane::new(BATCHES_PER_WORKER * workers, load.queue),
            bytes_in_flight: UsageCounter::default(),
            metrics: Metrics::new(log),
            request_ids: RequestIds::new(),
            load,
        }
    }

    pub fn limits(&self) -> &RequestLimits {
        &self.limits
    }

    pub fn authorize(&self, headers: &HeaderMap) -> Result<(), Problem> {
        authorize(headers, self.api_key.as_deref())
    }

    /// An empty share of the bytes in flight.
    pub fn claim(&self) -> Claim {
        self.bytes_in_flight.claim()
    }

    pub fn hold(&self, claim: &mut Claim, bytes: usize) -> Result<(), Problem> {
        body::hold(claim, bytes, &self.load)
    }

    pub async fn receive(&self, body: Body, claim: &mut Claim) -> Result<Bytes, Problem> {
        body::receive(body, claim, &self.limits, &self.load).await
    }

    pub fn send(&self, reply: Reply) -> Response {
        if reply.len() <= body::SMALL {
            return reply.into_response();
        }
        reply.into_response_with(|chunks| Outgoing::body(chunks, self.claim()))
    }

    async fn run(self: &Arc<Self>, request: Request, job: Job) -> Result<Reply, Problem> {
        let (parts, body) = request.into_parts();
        self.authorize(&parts.headers)?;
        let declares_gzip = codings::declares_gzip(&parts.headers)?;
        let mut claim = self.claim();
        let body = self.receive(body, &mut claim).await?;
        let query = parts.uri.query().unwrap_or_default().to_owned();
        let accept = Some(header_list(&parts.headers, header::ACCEPT));
        let charset = parts.headers.get(header::CONTENT_TYPE).and_then(|value| charset_of(value.to_str().ok()?));
        let incoming = Incoming { body, query, accept, charset };
        let is_mislabelled = declares_gzip && !incoming.is_gzip();
        let task = Task {
            weight: Weight::of_request(incoming.body.len() + incoming.query.len()),
            work: Box::new(move |context| (job.run)(&incoming, context)),
            is_batch: job.is_batch,
            wants_gzip: codings::wants_gzip(&parts.headers),
        };
        let outcome = self.schedule(task).await;
        if is_mislabelled { outcome.map_err(codings::as_false_gzip_problem) } else { outcome }
    }

    pub async fn schedule(self: &Arc<Self>, task: Task) -> Result<Reply, Problem> {
        let deadline = Instant::now() + if task.is_batch { self.load.batch_deadline } else { self.limits.deadline };
        let budget = Budget::until(deadline);
        let is_settled =
            |outcome: &Result<Reply, Problem>| !outcome.as_ref().is_err_and(|problem| problem.code == Code::Overloaded);
        if task.weight == Weight::OnTheSpot {
            let outcome = task.run(&self.limits, &budget.clone().allowing(ON_THE_SPOT));
            if is_settled(&outcome) {
                return outcome;
            }
        }
        let task = Arc::new(task);
        let cancel = CancelOnDrop::default();
        let budget = budget.cancelled_by(Arc::clone(&cancel.flag));
        if task.weight != Weight::Heavy {
            let worker = self.light.enter(deadline).await?;
            let outcome = self.on_a_thread(&task, budget.clone().allowing(LIGHT), worker).await;
            if is_settled(&outcome) {
                return outcome;
            }
        }
        let batch_place = if task.is_batch { Some(self.batches.enter(deadline).await?) } else { None };
        let worker = self.heavy.enter(deadline).await?;
        if self.bytes_in_flight.total() > self.load.max_bytes_in_flight {
            return Err(overloaded("Too many large replies are waiting for their clients."));
        }
        let Some(batch_place) = batch_place else {
            return self.on_a_thread(&task, budget.on_threads(1 + self.heavy.idle_workers()), worker).await;
        };
        let turns = Arc::new(BatchScheduler::new(Arc::clone(&self.heavy), worker, deadline));
        self.on_a_thread(&task, budget.on_threads(self.heavy.workers).scheduled_by(turns), batch_place).await
    }

    /// The `worker` stays taken until the work has really stopped.
    async fn on_a_thread(
        self: &Arc<Self>,
        task: &Arc<Task>,
        budget: Budget,
        worker: impl Send + 'static,
    ) -> Result<Reply, Problem> {
        let (service, task) = (Arc::clone(self), Arc::clone(task));
        let work = move || {
            let _worker = worker;
            task.run(&service.limits, &budget)
        };
        tokio::task::spawn_blocking(work).await.unwrap_or_else(|_| Err(internal_error()))
    }
}

impl Task {
    fn run(&self, limits: &RequestLimits, budget: &Budget) -> Result<Reply, Problem> {
        let reply = (self.work)(&Context::new(limits, budget))?;
        if self.wants_gzip { reply.compressed().map_err(|_| internal_error()) } else { Ok(reply) }
    }
}

pub(super) fn internal_error() -> Problem {
    Problem::new(Code::InternalError, "The service failed on this request.", "Please report it, with the request.")
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;

    use axum::routing::post;
    use clap::Parser;
    use hyper::service::Service as _;
    use hyper_util::service::TowerToHyperService;

    use super::*;

    #[tokio::test]
    async fn requests_that_arrive_together_are_all_worked_on_before_any_is_answered() {
        static JOBS_DONE: AtomicUsize = AtomicUsize::new(0);
        let run = |_: &Incoming, _: &Context| {
            JOBS_DONE.fetch_add(1, Ordering::Relaxed);
            Err(internal_error())
        };
        let service = Arc::new(Service::new(&Settings::parse_from(["arimad"]), Log::new()));
        let mut requests = tokio::task::JoinSet::new();
        for _ in 0..3 {
            let answering = Arc::clone(&service).answer(Request::new(Body::empty()), Job { run, is_batch: false });
            requests.spawn(async {
                answering.await;
                JOBS_DONE.load(Ordering::Relaxed)
            });
        }
        assert_eq!(requests.join_all().await, [3, 3, 3]);
    }

    #[tokio::test]
    async fn a_panic_becomes_a_problem_and_frees_its_worker() {
        let service = Arc::new(Service::new(&Settings::parse_from(["arimad", "--workers", "1"]), Log::new()));
        let runner = Arc::clone(&service);
        let handler =
            move |request| Arc::clone(&runner).answer(request, Job { run: |_, _| panic!("a fault"), is_batch: false });
        let router = TowerToHyperService::new(crate::server::router::surviving_panics(
            axum::Router::new().route("/", post(handler)),
        ));
        for size in [0, LARGEST_LIGHT, LARGEST_LIGHT + 1, LARGEST_LIGHT + 1] {
            let response =
                router.call(Request::post("/").body(axum::body::Body::from(vec![0; size])).unwrap()).await.unwrap();
            assert_eq!(response.status(), 500);
            assert_eq!(response.headers()[header::CONTENT_TYPE], "application/problem+json");
        }
        assert_eq!((service.heavy.idle_workers(), service.bytes_in_flight.total()), (1, 0));
    }
}
