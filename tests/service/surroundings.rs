//! The process among broken logs, settings from files, the system's limits and signals.

use std::fs::File;
use std::io::Write;
use std::process::{Command, Stdio};

use crate::operating::*;
use crate::support::*;

const HEALTH: &str = "GET /health HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n";

fn dropped_log_lines(server: &Server) -> u64 {
    let metrics = server.get("/metrics");
    let count = metrics.text().lines().find_map(|line| line.strip_prefix("arimad_log_lines_dropped_total "));
    count.unwrap().parse().unwrap()
}

fn full_disk() -> File {
    File::options().write(true).open("/dev/full").unwrap()
}

/// The program, after a shell has run `limits`.
fn limited(limits: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!(r#"{limits}; exec "$0" "$@""#), PROGRAM]);
    command
}

fn stop_and_read_log(mut server: Server) -> String {
    signal(&server, "TERM");
    assert!(wait_for_exit(&mut server).success());
    std::io::read_to_string(server.process.stderr.take().unwrap()).unwrap()
}

#[test]
fn log_lines_that_cannot_be_written_are_dropped_and_counted() {
    let mut closed_pipe = Server::with(&[], Stdio::piped());
    drop(closed_pipe.process.stderr.take());
    let file = File::create(format!("{}/capped.log", env!("CARGO_TARGET_TMPDIR"))).unwrap();
    let capped_file = Server::spawn(limited("ulimit -f 0").stderr(file));
    for mut server in [closed_pipe, capped_file, Server::with(&[], full_disk().into())] {
        for _ in 0..5 {
            server.forecast(&airline());
        }
        wait_for_metric(&server, "arimad_log_lines_dropped_total 5");
        signal(&server, "TERM");
        assert!(wait_for_exit(&mut server).success());
    }
}

#[test]
fn a_log_that_nobody_reads_blocks_neither_requests_nor_the_exit() {
    let mut server = Server::with(&[], Stdio::piped());
    assert_eq!(dropped_log_lines(&server), 0);
    // More lines than the pipe and the queue hold together.
    for _ in 0..12_000 {
        assert_eq!(server.get("/nowhere").status, 404);
    }
    assert!(dropped_log_lines(&server) > 0);
    server.forecast(&airline());
    signal(&server, "TERM");
    assert!(wait_for_exit(&mut server).success());
}

#[test]
fn a_failure_keeps_its_exit_code_when_it_cannot_be_printed() {
    let holder = Server::start();
    let mut command = Command::new(PROGRAM);
    command.args(["--listen", &holder.address]);
    let message = String::from_utf8(command.output().unwrap().stderr).unwrap();
    assert!(message.contains(&holder.address), "{message}");
    assert_eq!(command.stderr(full_disk()).status().unwrap().code(), Some(1));
}

#[test]
fn settings_from_files_lose_their_line_ends() {
    for key in ["sesame\n", "sesame\r\n", "\u{feff}sesame \n"] {
        let variables = [("ARIMAD_API_KEY", key), ("ARIMAD_MAX_HORIZON", "3\n"), ("ARIMAD_WORKERS", "")];
        let server = Server::spawn(Command::new(PROGRAM).envs(variables).stderr(Stdio::null()));
        let ask = |key, horizon| {
            server.request("POST", &format!("/v1/forecast?horizon={horizon}"), &[("x-api-key", key)], b"[1,2,3]")
        };
        ask("sesame", 3).ok();
        ask("sesame", 4).problem("limit_exceeded");
        ask("other", 3).problem("unauthorized");
    }
    let server = Server::with(&["--api-key", "sesame\n"], Stdio::null());
    assert_eq!(server.request("GET", "/metrics", &[("authorization", "Bearer sesame")], b"").status, 200);
}

#[test]
fn a_key_that_nobody_could_send_is_refused_without_being_printed() {
    for key in ["", "\n", "sesame\nsesame"] {
        let output = Command::new(PROGRAM).arg("openapi").env("ARIMAD_API_KEY", key).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(2), "{key:?}");
        assert!(message.contains("ARIMAD_API_KEY") && !message.contains("sesame"), "{message}");
    }
}

#[test]
fn the_soft_limit_on_open_files_is_raised_for_the_connections() {
    let mut command = limited("ulimit -S -n 40");
    let server =
        Server::spawn(command.args(["--max-connections", "100", "--idle-timeout", "600"]).stderr(Stdio::piped()));
    let idle: Vec<_> = (0..99).map(|_| open(&server, "")).collect();
    assert!(rest(open(&server, HEALTH)).starts_with("HTTP/1.1 200"));
    drop(idle);
    let log = stop_and_read_log(server);
    assert!(!log.contains("WARN"), "{log}");
}

#[test]
fn the_hard_limit_on_open_files_lowers_the_connections() {
    let server = Server::spawn(limited("ulimit -n 64").stderr(Stdio::piped()));
    let mut clients: Vec<_> = (0..100).map(|_| open(&server, "GET /health HTTP/1.1\r\n")).collect();
    for client in &mut clients {
        client.write_all(b"Connection: close\r\n\r\n").unwrap();
    }
    for client in clients {
        assert!(rest(client).starts_with("HTTP/1.1 200"));
    }
    let log = stop_and_read_log(server);
    assert!(log.contains("lowered from 4096 to 32") && !log.contains("cannot accept"), "{log}");
}

#[test]
fn a_second_signal_stops_the_work_in_flight() {
    for [first, second] in [["TERM", "TERM"], ["INT", "INT"], ["TERM", "INT"]] {
        let mut server = start("--deadline 600");
        let _client = begin(&server, &endless());
        wait_for_metric(&server, "arimad_busy_workers{lane=\"heavy\"} 1");
        begin_to_stop(&server, first);
        assert!(server.process.try_wait().unwrap().is_none());
        signal(&server, second);
        assert!(wait_for_exit(&mut server).success());
    }
}
