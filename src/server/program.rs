//! The `arimad` program: reads its settings, and serves or runs a command.

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use tokio::net::TcpListener;

use super::connections::{self, Ending};
use super::log::Log;
use super::service::Service;
use super::settings::{Command, Settings};
use super::signals::Signals;
use super::{environment, health_check, open_files, router, shell};
use crate::api;

/// How long the program waits at its exit for output that nobody is reading.
const EXIT_WAIT: Duration = Duration::from_secs(1);
const FORCED_EXIT_WAIT: Duration = Duration::from_millis(50);

/// Runs the `arimad` program with the process's arguments and environment.
pub fn run() -> ExitCode {
    let settings = environment::read_settings();
    let outcome = match &settings.command {
        None => serve(&settings),
        Some(Command::Forecast(command)) => shell::run(command, &settings.limits(), settings.load.workers()),
        Some(Command::Backtest(command)) => shell::run(command, &settings.limits(), settings.load.workers()),
        Some(Command::Anomalies(command)) => shell::run(command, &settings.limits(), settings.load.workers()),
        Some(Command::Openapi) => print_document(),
        Some(Command::Health) => health_check::check(settings.listen),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            print_in_background(io::stderr(), format!("arimad: {error}\n")).recv_timeout(EXIT_WAIT).unwrap_or_default();
            ExitCode::FAILURE
        }
    }
}

fn print_document() -> io::Result<()> {
    match writeln!(io::stdout(), "{}", api::documented_routes().1.to_pretty_json()?) {
        // A reader such as `head` has closed the pipe, which is not an error.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

/// Prints on another thread, since the stream may be closed or full. The receiver is notified when the write has ended.
fn print_in_background(mut stream: impl Write + Send + 'static, line: String) -> mpsc::Receiver<()> {
    let (sender, receiver) = mpsc::channel();
    let print = move || {
        stream.write_all(line.as_bytes()).unwrap_or_default();
        sender.send(()).unwrap_or_default();
    };
    drop(std::thread::Builder::new().spawn(print));
    receiver
}

fn serve(settings: &Settings) -> io::Result<()> {
    let runtime = tokio::runtime::Runtime::new()?;
    let log = Log::new();
    log.install(settings);
    let ending = runtime.block_on(listen(settings, log.clone()));
    // Dropping the runtime would wait for work that nobody wants any more.
    runtime.shutdown_background();
    log.settle(if matches!(ending, Ok(Ending::Forced)) { FORCED_EXIT_WAIT } else { EXIT_WAIT });
    ending.map(drop)
}

async fn listen(settings: &Settings, log: Log) -> io::Result<Ending> {
    let signals = Signals::new()?;
    let mut load = settings.load.clone();
    load.max_connections = open_files::make_room_for(load.max_connections);
    let service = Arc::new(Service::new(settings, log));
    let router = router::build(settings, Arc::clone(&service))?;
    let listener = TcpListener::bind(settings.listen).await.map_err(|error| {
        io::Error::other(format!(
            "cannot listen on {}: {error}. Choose another address with --listen.",
            settings.listen
        ))
    })?;
    let address = listener.local_addr()?;
    print_in_background(
        io::stdout(),
        format!("arimad is listening on http://{address} (API explorer: http://{address}/docs)\n"),
    );
    if settings.api_key.is_none() && !settings.listen.ip().is_loopback() {
        tracing::warn!(
            "listening beyond loopback without a key: anyone who can connect can use the service. Set ARIMAD_API_KEY."
        );
    }
    Ok(connections::serve(listener, router, service, &load, signals).await)
}
