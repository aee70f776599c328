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
    #[arg(long, env = "ARIMAD_LISTEN", default_value = "127.0.0.1:8080", value_name = "ADDRESS", value_parser = address, global = true)]
    pub listen: SocketAddr,
    /// A key that /v1, /prometheus and /metrics then need, as a bearer token or in X-API-Key
    #[arg(long, env = "ARIMAD_API_KEY", value_name = "KEY", hide_env_values = true, value_parser = KeyParser)]
    pub api_key: Option<String>,
    /// Origins whose pages may call the service, separated by commas; * for any
    #[arg(long, env = "ARIMAD_CORS_ORIGINS", value_name = "ORIGINS", value_delimiter = ',', value_parser = origin)]
    pub cors_origins: Vec<HeaderValue>,
    /// How to write the log, which goes to standard error
    #[arg(long, env = "ARIMAD_LOG_FORMAT", default_value = "text", value_name = "FORMAT", ignore_case = true)]
    pub log_format: LogFormat,
    /// The least that is logged: off, error, warn, info or debug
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
    /// Forecast the series in a file, with no server
    Forecast(FileCommand<Forecast>),
    /// Say how good the forecasts of a file would have been, with no server
    Backtest(FileCommand<Backtest>),
    /// List the anomalies of the series in a file, with no server
    Anomalies(FileCommand<Anomalies>),
    /// Print the OpenAPI document
    Openapi,
    /// Exit with 0 if the service at --listen is up
    Health,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum LogFormat {
    Text,
    Json,
}

#[derive(Args, Clone)]
pub(super) struct Load {
    /// Heavy requests that run at once [default: one for each core]
    #[arg(long, env = "ARIMAD_WORKERS", value_name = "N")]
    workers: Option<std::num::NonZeroU16>,
    /// Heavy requests that may wait for a worker
    #[arg(long, env = "ARIMAD_QUEUE", default_value_t = 32, value_name = "N")]
    pub queue: usize,
    /// Light requests that may wait, in a lane of their own
    #[arg(long, env = "ARIMAD_LIGHT_QUEUE", default_value_t = 1024, value_name = "N")]
    pub light_queue: usize,
    /// Bytes of all large requests and replies in flight
    #[arg(long, env = "ARIMAD_MAX_BYTES_IN_FLIGHT", default_value_t = 256 << 20, value_name = "N")]
    pub max_bytes_in_flight: usize,
    /// Open connections; more wait to be accepted
    #[arg(long, env = "ARIMAD_MAX_CONNECTIONS", default_value_t = 4096, value_name = "N", value_parser = clap::value_parser!(u32).range(1..1 << 28))]
    pub max_connections: u32,
    /// Seconds for a request's work, its wait included
    #[arg(long, env = "ARIMAD_DEADLINE", default_value = "60", value_name = "SECONDS", value_parser = seconds)]
    deadline: Duration,
    /// The same for a batch
    #[arg(long, env = "ARIMAD_BATCH_DEADLINE", default_value = "600", value_name = "SECONDS", value_parser = seconds)]
    pub batch_deadline: Duration,
    /// Seconds for a request's headers, and for a connection to be idle or stalled
    #[arg(long, env = "ARIMAD_IDLE_TIMEOUT", default_value = "15", value_name = "SECONDS", value_parser = seconds)]
    pub idle_timeout: Duration,
    /// Seconds for a whole body to arrive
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
    /// Bytes in a body, also after decompression
    "max-body-bytes" "ARIMAD_MAX_BODY_BYTES" body_bytes,
    /// Steps in a history, gaps included
    "max-history" "ARIMAD_MAX_HISTORY" history in job,
    /// Rows in a table
    "max-table-rows" "ARIMAD_MAX_TABLE_ROWS" table_rows,
    /// Leads, and weights
    "max-horizon" "ARIMAD_MAX_HORIZON" horizon in job,
    /// Rows and columns of a matrix in a reply
    "max-matrix" "ARIMAD_MAX_MATRIX" matrix in job,
    /// The highest AR or MA lag, differencing included
    "max-lag" "ARIMAD_MAX_LAG" lag in job,
    /// Levels of intervals
    "max-levels" "ARIMAD_MAX_LEVELS" levels in job,
    /// ARMA coefficients to estimate
    "max-coefficients" "ARIMAD_MAX_COEFFICIENTS" coefficients in job,
    /// Regressors, season effects and harmonic coefficients to estimate
    "max-mean-terms" "ARIMAD_MAX_MEAN_TERMS" mean_terms in job,
    /// Those terms times the steps that they are estimated from
    "max-regression-numbers" "ARIMAD_MAX_REGRESSION_NUMBERS" regression_numbers in job,
    /// Windows in a backtest
    "max-windows" "ARIMAD_MAX_WINDOWS" windows in job,
    /// Numbers in one series' reply
    "max-reply-numbers" "ARIMAD_MAX_REPLY_NUMBERS" reply_numbers in job,
    /// Series in a batch
    "max-batch-series" "ARIMAD_MAX_BATCH_SERIES" batch_series,
    /// Numbers in a batch's reply
    "max-batch-numbers" "ARIMAD_MAX_BATCH_NUMBERS" batch_numbers,
}

impl Load {
    pub fn workers(&self) -> usize {
        self.workers.map(NonZeroUsize::from).or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }
}
