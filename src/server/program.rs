//! The `arimad` program: reads its settings, and serves or runs a command.

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;
use tokio::net::TcpListener;

use super::service::Service;
use super::settings::{Command, Settings};
use super::{connections, health_check, log, router};
use crate::api;

/// Runs the `arimad` program with the process's arguments and environment.
pub fn run() -> ExitCode {
    let settings = Settings::parse();
    let outcome = match settings.command {
        None => serve(&settings),
        Some(Command::Openapi) => print_document(),
        Some(Command::Health) => health_check::check(settings.listen),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("arimad: {error}");
            ExitCode::FAILURE
        }
    }
}

fn print_document() -> io::Result<()> {
    writeln!(io::stdout(), "{}", api::documented_routes().1.to_pretty_json()?)
}

#[tokio::main]
async fn serve(settings: &Settings) -> io::Result<()> {
    log::start(settings);
    let signals = connections::Signals::new()?;
    let service = Arc::new(Service::new(settings));
    let router = router::build(settings, Arc::clone(&service));
    let listener = TcpListener::bind(settings.listen).await.map_err(|error| {
        io::Error::other(format!(
            "cannot listen on {}: {error}. Choose another address with --listen.",
            settings.listen
        ))
    })?;
    writeln!(
        io::stdout(),
        "arimad is listening on http://{0} (API explorer: http://{0}/docs)",
        listener.local_addr()?
    )?;
    if settings.api_key.is_none() && !settings.listen.ip().is_loopback() {
        tracing::warn!(
            "listening beyond loopback without a key: anyone who can connect can use the service. Set ARIMAD_API_KEY."
        );
    }
    connections::serve(listener, router, service, &settings.load, signals).await;
    Ok(())
}
