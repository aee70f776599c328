//! Calls to the operator's Prometheus. They pass on nothing from the caller except parameters, and follow no redirect.

use std::error::Error;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::body::Bytes;
use axum::http::{HeaderMap, Request, StatusCode, header};
use http_body_util::{BodyExt, Full};
use hyper_rustls::HttpsConnector;
use hyper_util::client::legacy::Client;
use hyper_util::client::legacy::connect::HttpConnector;
use hyper_util::rt::{TokioExecutor, TokioTimer};

use super::connector::Connector;
use super::flags::PrometheusFlags;
use crate::api::prometheus::{Envelope, Failure, FailureKind, Parameters};
use crate::server::admission::Lane;
use crate::server::service::{Service, internal_error};

/// The most calls at once, which is below the 20 queries that Prometheus runs by default, and the most calls that may
/// wait.
const MOST_CALLS: usize = 16;
const MOST_WAITING: usize = 256;
const USER_AGENT: &str = concat!("arimad/", env!("CARGO_PKG_VERSION"));

pub(super) struct Upstream {
    client: Client<HttpsConnector<HttpConnector>, Full<Bytes>>,
    base: String,
    fixed_parameters: String,
    headers: HeaderMap,
    secrets: Arc<[String]>,
    calls: Lane,
    timeout: Duration,
    max_bytes: usize,
    service: Arc<Service>,
}

pub(super) struct Call<'a> {
    /// What follows `/api/v1/`.
    pub path: &'a str,
    pub parameters: Parameters,
    /// Whether the route takes POST, in which the parameters may be longer than in a URL.
    pub takes_forms: bool,
}

impl Upstream {
    pub fn new(url: &str, flags: &PrometheusFlags, service: Arc<Service>) -> Result<Self, String> {
        let Connector { base, fixed_parameters, headers, secrets, https } = Connector::new(url, flags)?;
        Ok(Self {
            client: Client::builder(TokioExecutor::new()).pool_timer(TokioTimer::new()).build(https),
            base,
            fixed_parameters,
            headers,
            secrets: secrets.into(),
            calls: Lane::new(MOST_CALLS, MOST_WAITING),
            timeout: flags.timeout,
            max_bytes: flags.max_bytes,
            service,
        })
    }

    /// Makes the `call`, and runs `read` on its reply in a blocking thread, so that the sockets' threads stay free. The
    /// timeout counts from `began`.
    pub async fn ask<T: Send + 'static>(
        &self,
        call: Call<'_>,
        began: Instant,
        read: impl FnOnce(Envelope) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let deadline = began + self.timeout;
        let busy = "Too many queries are waiting for Prometheus. Try again when it has caught up.";
        let place = self.calls.enter(deadline).await.map_err(|_| FailureKind::Unavailable.saying(busy))?;
        let mut claim = self.service.claim();
        let exchange = async {
            let response = self.client.request(self.request(&call)?).await.map_err(|error| unreachable(&error))?;
            let (parts, mut body) = response.into_parts();
            let mut bytes = Vec::new();
            while let Some(frame) = body.frame().await {
                let data = frame.map_err(|error| unreachable(&error))?.into_data().unwrap_or_default();
                self.ensure_fits(bytes.len() + data.len())?;
                self.service.hold(&mut claim, data.len())?;
                bytes.extend_from_slice(&data);
            }
            Ok::<(StatusCode, Vec<u8>), Failure>((parts.status, bytes))
        };
        let (status, bytes) =
            tokio::time::timeout_at(deadline.into(), exchange).await.map_err(|_| self.too_slow())??;
        let secrets = Arc::clone(&self.secrets);
        let reading = tokio::task::spawn_blocking(move || {
            let _held = (place, claim);
            read(Envelope::open(status, &bytes, &secrets)?)
        });
        reading.await.unwrap_or_else(|_| Err(internal_error().into()))
    }

    fn request(&self, call: &Call) -> Result<Request<Full<Bytes>>, Failure> {
        let encoded = call.parameters.encoded();
        let mut url = format!("{}/api/v1/{}", self.base, call.path);
        let mut separator = '?';
        if !self.fixed_parameters.is_empty() {
            url = format!("{url}?{}", self.fixed_parameters);
            separator = '&';
        }
        let request = if call.takes_forms {
            Request::post(url).header(header::CONTENT_TYPE, "application/x-www-form-urlencoded").body(encoded.into())
        } else {
            Request::get(format!("{url}{separator}{encoded}")).body(Full::default())
        };
        let too_long = "The parameters are too long for a URL. Send fewer selectors.";
        let mut request = request.map_err(|_| FailureKind::BadData.saying(too_long))?;
        let headers = request.headers_mut();
        headers.insert(header::USER_AGENT, header::HeaderValue::from_static(USER_AGENT));
        headers.extend(self.headers.clone());
        Ok(request)
    }

    fn ensure_fits(&self, bytes: usize) -> Result<(), Failure> {
        if bytes <= self.max_bytes {
            return Ok(());
        }
        Err(FailureKind::Execution.saying(format!(
            "Prometheus's reply has more than {} bytes. Select fewer series, or raise --prometheus-max-bytes.",
            self.max_bytes
        )))
    }

    fn too_slow(&self) -> Failure {
        let seconds = self.timeout.as_secs_f64();
        tracing::warn!(seconds, "Prometheus did not answer in time");
        FailureKind::Timeout.saying(format!(
            "Prometheus did not answer within {seconds} s. Use a recording rule or a shorter `history`, or raise \
             --prometheus-timeout."
        ))
    }
}

/// The error for a failed call. It shows only the innermost cause, such as a refused connection or an unknown issuer,
/// which never contains the URL.
fn unreachable(mut error: &dyn Error) -> Failure {
    while let Some(cause) = error.source() {
        error = cause;
    }
    tracing::warn!(%error, "no reply from Prometheus");
    let cure = "Check that it is running, and check --prometheus-url and --prometheus-ca-file.";
    FailureKind::Unavailable.saying(format!("No reply came from Prometheus: {error}. {cure}"))
}
