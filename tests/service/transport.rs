//! Requests that are answered before they are read, and those too long for a URL.

use std::io::Write;

use serde_json::json;

use crate::operating::*;
use crate::support::*;

/// More than the sockets' buffers hold.
const LARGE: usize = 24 << 20;

#[test]
fn an_early_refusal_reaches_a_client_that_is_still_sending() {
    let server = start("--api-key sesame --max-body-bytes 1000");
    let body = vec![b' '; LARGE];
    for (first_lines, status) in [
        ("POST /v1/nowhere HTTP/1.1", 404),
        ("PUT /v1/forecast HTTP/1.1", 405),
        ("POST /docs/ HTTP/1.1", 405),
        ("POST /v1/forecast HTTP/1.1", 401),
        ("POST /v1/forecast HTTP/1.1\r\nX-API-Key: sesame", 413),
        ("POST /v1/forecast HTTP/1.1\r\nX-API-Key: sesame\r\nContent-Encoding: br", 400),
    ] {
        let mut stream = open(&server, &format!("{first_lines}\r\nContent-Length: {LARGE}\r\n\r\n"));
        stream.write_all(&body).unwrap();
        stream.write_all(b"GET /health HTTP/1.1\r\nConnection: close\r\n\r\n").unwrap();
        let replies = rest(stream);
        assert!(replies.starts_with(&format!("HTTP/1.1 {status}")), "{replies}");
        assert!(replies.contains("HTTP/1.1 200"), "the connection must serve the next request: {replies}");
    }
}

#[test]
fn a_client_that_waits_is_not_asked_for_a_body_that_nobody_wants() {
    let server = Server::start();
    let head = format!("POST /nowhere HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: {LARGE}\r\n\r\n");
    let reply = rest(open(&server, &head));
    assert!(reply.starts_with("HTTP/1.1 404") && reply.contains("connection: close"), "{reply}");
}

#[test]
fn a_state_too_long_for_a_query_goes_in_the_body_beside_its_table() {
    let server = Server::start();
    let model = json!({"seasonal_ar": [0.5], "period": 200, "sigma2": 1});
    // A state is largest soon after gaps.
    let mut table = String::from("year,level\n");
    for (step, value) in noise(1, 600).iter().enumerate().filter(|(step, _)| step % 3 != 1) {
        table += &format!("{}-01-01,{value}\n", 1401 + step);
    }
    let first = server.forecast(&json!({"model": model, "history": table, "frequency": "P1Y", "include": ["state"]}));
    let state = first["state"].as_str().unwrap();
    assert!(state.len() > 1 << 16, "{}", state.len());

    let news = "year,level\n2001-01-01,0.5\n";
    let updated = server.post("/v1/update?horizon=2", &json!({"state": state, "observations": news}));
    let whole = json!({"model": model, "history": table + "2001-01-01,0.5\n", "frequency": "P1Y", "horizon": 2});
    assert_eq!(words(&updated["forecast"], "timestamp"), ["2002-01-01", "2003-01-01"]);
    assert_close(&column(&updated["forecast"], "value"), &column(&server.forecast(&whole)["forecast"], "value"), 1e-9);
}

#[test]
fn a_head_that_cannot_be_read_gets_a_problem_document() {
    let server = Server::start();
    for (query, code, advice) in [
        (format!("state=v1.{}", "A".repeat(70_000)), "limit_exceeded", "observations"),
        (format!("state=v1.{}", "A".repeat(2_000_000)), "limit_exceeded", "observations"),
        (r#"model={"d": 1}"#.to_owned(), "malformed_body", "URL-encode"),
    ] {
        let reply = rest(open(&server, &format!("POST /v1/update?{query} HTTP/1.1\r\nContent-Length: 3\r\n\r\n[1]")));
        let (head, body) = reply.split_once("\r\n\r\n").unwrap();
        let problem: serde_json::Value = serde_json::from_str(body).unwrap();
        assert!(head.starts_with(&format!("HTTP/1.1 {}", problem["status"])), "{reply}");
        assert!(head.contains("application/problem+json") && head.contains("x-request-id"), "{head}");
        assert!(problem["code"] == code && problem["hint"].as_str().unwrap().contains(advice), "{problem}");
    }
    wait_for_metric(&server, "arimad_errors_total{code=\"limit_exceeded\"} 2");
}
