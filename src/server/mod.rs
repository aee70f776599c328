//! The program around the API: settings, sockets and threads.

mod access;
mod admission;
mod bare_refusal;
mod body;
mod codings;
mod connections;
mod environment;
mod explorer;
mod exposition;
mod flag_values;
mod health_check;
mod log;
mod metrics;
mod open_files;
mod page;
mod program;
mod prometheus;
mod request_id;
mod router;
mod service;
mod settings;
mod shell;
mod signals;
mod socket;
mod turns;
mod unread;

pub use program::run;
