//! The program around the API: settings, sockets and threads.

mod access;
mod admission;
mod body;
mod connections;
mod explorer;
mod health_check;
mod log;
mod metrics;
mod page;
mod program;
mod request_id;
mod router;
mod service;
mod settings;

pub use program::run;
