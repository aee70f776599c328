//! Accepts connections, serves them within their timeouts, and lets them finish on a signal.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Router;
use axum::response::Response;
use hyper::Request;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::{Service as _, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio::sync::Semaphore;
use tokio_io_timeout::TimeoutWriter;

use super::request_id::REQUEST_ID;
use super::service::Service;
use super::settings::Load;
use super::{log, metrics};
use crate::api::Code;

/// The most that is buffered for one connection, and so the longest that its headers can be.
const BUFFER: usize = 1 << 17;

/// SIGTERM and Ctrl-C, caught from the moment this is made.
pub(super) struct Signals {
    #[cfg(unix)]
    terminate: tokio::signal::unix::Signal,
}

impl Signals {
    pub fn new() -> io::Result<Self> {
        Ok(Self {
            #[cfg(unix)]
            terminate: tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate())?,
        })
    }

    async fn next(&mut self) {
        #[cfg(unix)]
        tokio::select! {
            _ = self.terminate.recv() => {}
            _ = tokio::signal::ctrl_c() => {}
        }
        #[cfg(not(unix))]
        tokio::signal::ctrl_c().await.unwrap_or_default();
    }
}

/// Returns once a signal has come and the requests in flight are answered, or at a second signal.
pub(super) async fn serve(
    listener: TcpListener,
    router: Router,
    service: Arc<Service>,
    load: &Load,
    mut signals: Signals,
) {
    let open = GracefulShutdown::new();
    let places = Arc::new(Semaphore::new(load.max_connections as usize));
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(load.idle_timeout).max_buf_size(BUFFER);
    let router = TowerToHyperService::new(router);
    let accept_all = async {
        while let Ok(place) = Arc::clone(&places).acquire_owned().await {
            let socket = match listener.accept().await {
                Ok((socket, _)) => socket,
                Err(error) => {
                    tracing::warn!(%error, "cannot accept");
                    // Most likely the process is out of file descriptors, which closing connections will cure.
                    tokio::time::sleep(Duration::from_millis(100)).await;
                    continue;
                }
            };
            socket.set_nodelay(true).unwrap_or_default();
            let mut socket = TimeoutWriter::new(socket);
            socket.set_timeout(Some(load.idle_timeout));
            let router = router.clone();
            let service = Arc::clone(&service);
            let observed = service_fn(move |request| answer_and_record(request, &router, Arc::clone(&service)));
            let connection = open.watch(http.serve_connection(TokioIo::new(Box::pin(socket)), observed));
            tokio::spawn(async move {
                connection.await.unwrap_or_else(|error| tracing::debug!(%error, "connection ended"));
                drop(place);
            });
        }
    };
    tokio::select! {
        () = accept_all => {}
        () = signals.next() => {}
    }
    drop(listener);
    tracing::info!("finishing the requests in flight");
    tokio::select! {
        () = open.shutdown() => {}
        () = signals.next() => {}
    }
}

/// Every reply gets an id, a line in the log and a count in the metrics.
fn answer_and_record(
    request: Request<Incoming>,
    router: &TowerToHyperService<Router>,
    service: Arc<Service>,
) -> impl Future<Output = Result<Response, Infallible>> + use<> {
    let began = Instant::now();
    let route = metrics::route(request.uri().path());
    let id = service.request_ids.of(request.headers());
    let answering = router.call(request);
    async move {
        let mut response = answering.await?;
        let time = began.elapsed();
        let status = response.status().as_u16();
        let code = response.extensions().get::<Code>().map(Code::name);
        service.metrics.record(route, status, code.as_deref(), time);
        log::request(&id, route, status, code.as_deref(), time);
        response.headers_mut().insert(REQUEST_ID, id);
        Ok(response)
    }
}
