//! Flags, each of which has an `ARIMAD_*` variable.

use std::net::SocketAddr;
use std::num::NonZeroUsize;
use std::time::Duration;

use axum::http::HeaderValue;
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::flag_values::{KeyParser, address, origin, seconds};
use super::prometheus::PrometheusFlags;
use super::shell::{Anomalies, Backtest, FileCommand, Forecast};
use crate::api::RequestLimits;

/// Serves ARIMA forecasts over HTTP.
#[derive(Parser)]
#[command(version)]
pub(super) struct Settings {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// The address and port to serve on
    #[arg(long, env = "ARIMAD_LISTEN", default_value = "127.0.0.1:8080", value_name = "ADDRESS")]
    #[arg(value_parser = address, global = true)]
    pub listen: SocketAddr,
    /// The key that callers of /v1, /prometheus and /metrics must send, as a bearer token or in X-API-Key
    #[arg(long, env = "ARIMAD_API_KEY", value_name = "KEY", hide_env_values = true, value_parser = KeyParser)]
    pub api_key: Option<String>,
    /// The origins whose web pages may call the service, separated by commas; * allows any
    #[arg(long, env = "ARIMAD_CORS_ORIGINS", value_name = "ORIGINS", value_delimiter = ',', value_parser = origin)]
    pub cors_origins: Vec<HeaderValue>,
    /// How to write the log, which goes to standard error
    #[arg(long, env = "ARIMAD_LOG_FORMAT", default_value = "text", value_name = "FORMAT", ignore_case = true)]
    pub log_format: LogFormat,
    /// The lowest level of message that is logged: off, error, warn, info or debug
    #[arg(long, env = "ARIMAD_LOG_LEVEL", default_value = "info", value_name = "LEVEL")]
    pub log_level: tracing::level_filters::LevelFilter,
    #[command(flatten, next_help_heading = "Load")]
    pub load: Load,
    #[command(flatten, next_help_heading = "Limits of one request")]
    limits: LimitFlags,
    #[command(flatten, next_help_heading = "Prometheus data source")]
    pub prometheus: PrometheusFlags,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Forecast the series in a file, without starting a server
    Forecast(FileCommand<Forecast>),
    /// Measure how accurate forecasts of a file's series would have been, without starting a server
    Backtest(FileCommand<Backtest>),
    /// List the anomalies of the series in a file, without starting a server
    Anomalies(FileCommand<Anomalies>),
    /// Print the OpenAPI document
    Openapi,
    /// Check the service at --listen, and exit with status 0 if it is up
    Health,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum LogFormat {
    Text,
    Json,
}

#[derive(Args, Clone)]
pub(super) struct Load {
    /// How many heavy (slow) requests run at once, and how many light ones [default: one for each core]
    #[arg(long, env = "ARIMAD_WORKERS", value_name = "N")]
    workers: Option<std::num::NonZeroU16>,
    /// How many heavy requests, such as batches and large searches, may wait for a worker
    #[arg(long, env = "ARIMAD_QUEUE", default_value_t = 32, value_name = "N")]
    pub queue: usize,
    /// How many light requests, such as ordinary forecasts, may wait in their own queue
    #[arg(long, env = "ARIMAD_LIGHT_QUEUE", default_value_t = 1024, value_name = "N")]
    pub light_queue: usize,
    /// The most bytes that all large request bodies and unsent replies may take together
    #[arg(long, env = "ARIMAD_MAX_BYTES_IN_FLIGHT", default_value_t = 256 << 20, value_name = "N")]
    pub max_bytes_in_flight: usize,
    /// The most connections that are open at once; further ones wait to be accepted
    #[arg(long, env = "ARIMAD_MAX_CONNECTIONS", default_value_t = 4096, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..1 << 28))]
    pub max_connections: u32,
    /// The most seconds that a request may take, including its wait for a worker
    #[arg(long, env = "ARIMAD_DEADLINE", default_value = "60", value_name = "SECONDS", value_parser = seconds)]
    deadline: Duration,
    /// The most seconds that a batch may take, including its wait for a worker
    #[arg(long, env = "ARIMAD_BATCH_DEADLINE", default_value = "600", value_name = "SECONDS", value_parser = seconds)]
    pub batch_deadline: Duration,
    /// The most seconds for a request's headers to arrive, and for a connection to be idle or stalled
    #[arg(long, env = "ARIMAD_IDLE_TIMEOUT", default_value = "15", value_name = "SECONDS", value_parser = seconds)]
    pub idle_timeout: Duration,
    /// The most seconds for a request's whole body to arrive
    #[arg(long, env = "ARIMAD_BODY_TIMEOUT", default_value = "60", value_name = "SECONDS", value_parser = seconds)]
    pub body_timeout: Duration,
}

/// Declares a flag for each of a request's limits, and for each of those of its job.
macro_rules! limit_flags {
    ($(#[doc = $help:literal] $flag:literal $variable:literal $field:ident $(in $part:ident)?,)+) => {
        #[derive(Args)]
        struct LimitFlags {$(
            #[arg(long = $flag, env = $variable, help = $help.trim(), value_name = "N")]
            #[arg(default_value_t = RequestLimits::DEFAULT$(.$part)?.$field as u32)]
            $field: u32,
        )+}

        impl Settings {
            pub fn limits(&self) -> RequestLimits {
                let mut limits = RequestLimits { deadline: self.load.deadline, ..RequestLimits::DEFAULT };
                $(limits$(.$part)?.$field = self.limits.$field as usize;)+
                limits
            }
        }
    };
}

limit_flags! {
    /// The most bytes in a request's body, both before and after decompression
    "max-body-bytes" "ARIMAD_MAX_BODY_BYTES" body_bytes,
    /// The most time steps in a series' history, gaps included
    "max-history" "ARIMAD_MAX_HISTORY" history in job,
    /// The most rows in a table
    "max-table-rows" "ARIMAD_MAX_TABLE_ROWS" table_rows,
    /// The most steps ahead to forecast, and the most weights to list
    "max-horizon" "ARIMAD_MAX_HORIZON" horizon in job,
    /// The most rows or columns of a matrix in a reply
    "max-matrix" "ARIMAD_MAX_MATRIX" matrix in job,
    /// The highest AR or MA lag, differencing included
    "max-lag" "ARIMAD_MAX_LAG" lag in job,
    /// The most probability levels, such as 80 and 95, for prediction intervals
    "max-levels" "ARIMAD_MAX_LEVELS" levels in job,
    /// The most ARMA coefficients to estimate
    "max-coefficients" "ARIMAD_MAX_COEFFICIENTS" coefficients in job,
    /// The most regression terms to estimate: regressors, season effects and harmonic coefficients
    "max-mean-terms" "ARIMAD_MAX_MEAN_TERMS" mean_terms in job,
    /// The limit on the number of regression terms times the number of steps that they are estimated from
    "max-regression-numbers" "ARIMAD_MAX_REGRESSION_NUMBERS" regression_numbers in job,
    /// The most windows in a backtest
    "max-windows" "ARIMAD_MAX_WINDOWS" windows in job,
    /// The most numbers in the reply for one series
    "max-reply-numbers" "ARIMAD_MAX_REPLY_NUMBERS" reply_numbers in job,
    /// The most series in a batch, totals included
    "max-batch-series" "ARIMAD_MAX_BATCH_SERIES" batch_series,
    /// The most numbers in the reply to a batch
    "max-batch-numbers" "ARIMAD_MAX_BATCH_NUMBERS" batch_numbers,
}

impl Load {
    pub fn workers(&self) -> usize {
        self.workers.map(NonZeroUsize::from).or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }
}
