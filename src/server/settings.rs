//! Flags, each of which has an `ARIMAD_*` variable.

use std::net::{SocketAddr, ToSocketAddrs};

use clap::{Parser, Subcommand};

/// Serves ARIMA forecasts over HTTP.
#[derive(Debug, Parser)]
#[command(version)]
pub(super) struct Settings {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// The address and port to serve on
    #[arg(long, env = "ARIMAD_LISTEN", default_value = "127.0.0.1:8080", value_name = "ADDRESS", value_parser = address, global = true)]
    pub listen: SocketAddr,
}

#[derive(Clone, Copy, Debug, Subcommand)]
pub(super) enum Command {
    /// Print the OpenAPI document
    Openapi,
    /// Exit with 0 if the service at --listen is up
    Health,
}

fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let first = text.to_socket_addrs().ok().and_then(|mut addresses| addresses.next());
    first.ok_or("write a host and a port, such as 127.0.0.1:8080 or 0.0.0.0:8080")
}
