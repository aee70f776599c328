//! Raw connections, signals and metrics, for the tests that operate the service. Waits are bounds against hanging.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::Server;

pub fn start(flags: &str) -> Server {
    Server::with(&flags.split(' ').collect::<Vec<_>>(), Stdio::null())
}

/// Minutes of work from a small request.
pub fn endless() -> Value {
    let history: Vec<Option<u32>> = (0..20_000).map(|t| (t % 3 > 0).then_some(t % 7)).collect();
    json!({"model": {"seasonal_ma": [0.9], "seasonal_ar": [0.5], "ar": [0.5], "ma_sign": "plus", "period": 1500, "sigma2": 1}, "history": history})
}

pub fn open(server: &Server, text: &str) -> TcpStream {
    let mut stream = TcpStream::connect(&server.address).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    stream.write_all(text.as_bytes()).unwrap();
    stream
}

pub fn begin(server: &Server, body: &Value) -> TcpStream {
    begin_at(server, "/v1/forecast", body)
}

pub fn begin_at(server: &Server, path: &str, body: &Value) -> TcpStream {
    let body = body.to_string();
    open(server, &format!("POST {path} HTTP/1.1\r\nHost: x\r\nContent-Length: {}\r\n\r\n{body}", body.len()))
}

pub fn rest(mut stream: TcpStream) -> String {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    text
}

#[track_caller]
pub fn wait_for_metric(server: &Server, line: &str) {
    let is_there = |_| {
        std::thread::sleep(Duration::from_millis(20));
        server.get("/metrics").text().lines().any(|own| own == line)
    };
    assert!((0..1500).any(is_there), "{line} is not in\n{}", server.get("/metrics").text());
}

pub fn signal(server: &Server, name: &str) {
    let command = format!("kill -{name} {}", server.process.id());
    assert!(Command::new("sh").args(["-c", &command]).status().unwrap().success());
}

/// Sends a signal, and waits until the service accepts no more connections.
pub fn begin_to_stop(server: &Server, name: &str) {
    signal(server, name);
    while TcpStream::connect(&server.address).is_ok() {
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[track_caller]
pub fn wait_for_exit(server: &mut Server) -> ExitStatus {
    for _ in 0..1500 {
        if let Some(status) = server.process.try_wait().unwrap() {
            return status;
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    panic!("the service is still running");
}
