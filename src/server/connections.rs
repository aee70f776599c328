//! Accepts connections, serves them within their timeouts, and lets them finish on a signal.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Router;
use hyper::server::conn::http1;
use hyper::service::{Service as _, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio::sync::Semaphore;
use tokio_io_timeout::TimeoutWriter;

use super::observation::{REQUEST_ID, route};
use super::service::Service;
use super::settings::Load;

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
    let (open, places) = (GracefulShutdown::new(), Arc::new(Semaphore::new(load.max_connections as usize)));
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(load.idle_timeout).max_buf_size(BUFFER);
    let router = TowerToHyperService::new(router);
    let accept_all = async {
        while let Ok(place) = Arc::clone(&places).acquire_owned().await {
            let Ok((socket, _)) = listener.accept().await.inspect_err(|error| tracing::warn!(%error, "cannot accept"))
            else {
                // Most likely the process is out of file descriptors, which closing connections will cure.
                tokio::time::sleep(Duration::from_millis(100)).await;
                continue;
            };
            socket.set_nodelay(true).unwrap_or_default();
            let mut socket = TimeoutWriter::new(socket);
            socket.set_timeout(Some(load.idle_timeout));
            let (router, service) = (router.clone(), Arc::clone(&service));
            let observed = service_fn(move |request: hyper::Request<hyper::body::Incoming>| {
                let (began, route, id) =
                    (Instant::now(), route(request.uri().path()), service.metrics.request_id(request.headers()));
                let (answering, service) = (router.call(request), Arc::clone(&service));
                async move {
                    let mut response = answering.await?;
                    service.metrics.record(&id, route, &response, began.elapsed());
                    response.headers_mut().insert(REQUEST_ID, id);
                    Ok::<_, Infallible>(response)
                }
            });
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
