//! The flags of the data source. Those that may hold a secret are plain strings here, since clap would print a value
//! that it refuses.

use std::path::PathBuf;
use std::time::Duration;

use axum::http::HeaderName;
use clap::Args;

use crate::server::flag_values::seconds;

#[derive(Args, Clone)]
pub(in crate::server) struct PrometheusFlags {
    /// The URL of a Prometheus server, with any path prefix. /prometheus then forecasts its series
    #[arg(long = "prometheus-url", env = "ARIMAD_PROMETHEUS_URL", value_name = "URL", hide_env_values = true)]
    pub(super) url: Option<String>,
    /// The bearer token to send to Prometheus
    #[arg(long = "prometheus-token", env = "ARIMAD_PROMETHEUS_TOKEN", value_name = "TOKEN", hide_env_values = true)]
    pub(super) token: Option<String>,
    /// The user name to send to Prometheus, for basic authentication
    #[arg(long = "prometheus-user", env = "ARIMAD_PROMETHEUS_USER", value_name = "NAME")]
    pub(super) user: Option<String>,
    /// The password of --prometheus-user
    #[arg(
        long = "prometheus-password",
        env = "ARIMAD_PROMETHEUS_PASSWORD",
        value_name = "TEXT",
        hide_env_values = true
    )]
    pub(super) password: Option<String>,
    /// A PEM file of the certificate authorities to trust, in place of the system's
    #[arg(long = "prometheus-ca-file", env = "ARIMAD_PROMETHEUS_CA_FILE", value_name = "FILE")]
    pub(super) ca_file: Option<PathBuf>,
    /// The tenant, for Mimir, Cortex or Thanos
    #[arg(long = "prometheus-tenant", env = "ARIMAD_PROMETHEUS_TENANT", value_name = "NAME")]
    pub(super) tenant: Option<String>,
    /// The header that carries the tenant
    #[arg(long = "prometheus-tenant-header", env = "ARIMAD_PROMETHEUS_TENANT_HEADER", value_name = "NAME")]
    #[arg(default_value = "X-Scope-OrgID")]
    pub(super) tenant_header: HeaderName,
    /// Parameters to add to every call to Prometheus, written as in a URL: dedup=true&partial_response=false
    #[arg(long = "prometheus-parameters", env = "ARIMAD_PROMETHEUS_PARAMETERS", value_name = "QUERY")]
    #[arg(hide_env_values = true)]
    pub(super) parameters: Option<String>,
    /// The most seconds that one request may wait for Prometheus
    #[arg(long = "prometheus-timeout", env = "ARIMAD_PROMETHEUS_TIMEOUT", value_name = "SECONDS")]
    #[arg(default_value = "20", value_parser = seconds)]
    pub(super) timeout: Duration,
    /// The most bytes in one reply from Prometheus
    #[arg(long = "prometheus-max-bytes", env = "ARIMAD_PROMETHEUS_MAX_BYTES", value_name = "N")]
    #[arg(default_value_t = 64 << 20)]
    pub(super) max_bytes: usize,
    /// The most series that a query's history may have
    #[arg(long = "prometheus-max-series", env = "ARIMAD_PROMETHEUS_MAX_SERIES", value_name = "N")]
    #[arg(default_value_t = 500)]
    pub(super) max_series: usize,
    /// The most points in the answer to a query, over all its lines
    #[arg(long = "prometheus-max-points", env = "ARIMAD_PROMETHEUS_MAX_POINTS", value_name = "N")]
    #[arg(default_value_t = 3_000_000)]
    pub(super) max_points: usize,
    /// The size in bytes of the cache of histories and fitted models; 0 turns it off
    #[arg(long = "prometheus-cache-bytes", env = "ARIMAD_PROMETHEUS_CACHE_BYTES", value_name = "N")]
    #[arg(default_value_t = 256 << 20)]
    pub(super) cache_bytes: usize,
}
