//! The program around the API: settings, sockets and threads.

mod access;
mod admission;
mod body;
mod connections;
mod observation;
mod page;
mod probe;
mod router;
mod service;
mod settings;

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;
use tokio::net::TcpListener;

use crate::api;
use settings::{Command, Settings};

/// Runs the `arimad` program with the process's arguments and environment.
pub fn run() -> ExitCode {
    let settings = Settings::parse();
    let outcome = match settings.command {
        None => serve(&settings),
        Some(Command::Openapi) => print_document(),
        Some(Command::Health) => probe::check(settings.listen),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("arimad: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn print_document() -> io::Result<()> {
    writeln!(io::stdout(), "{}", api::documented_routes().1.to_pretty_json()?)
}

#[tokio::main]
async fn serve(settings: &Settings) -> io::Result<()> {
    observation::start_logging(settings);
    let (signals, service) = (connections::Signals::new()?, Arc::new(service::Service::new(settings)));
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
