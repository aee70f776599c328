//! Load, limits, access and shutdown. Waits here are bounds against hanging, not measurements.

use std::io::{Read, Write};
use std::process::Stdio;

use flate2::Compression;
use flate2::read::{GzDecoder, GzEncoder};
use serde_json::{Value, json};

use crate::operating::*;
use crate::support::*;

#[test]
fn a_full_queue_refuses_heavy_work_only_and_work_stops_with_its_client() {
    let server = start("--workers 1 --queue 1 --deadline 600");
    let clients = [begin(&server, &endless()), begin(&server, &endless())];
    wait_for_metric(&server, "arimad_queue_depth{lane=\"heavy\"} 1");
    let refused = server.send("/v1/forecast", endless().to_string());
    refused.problem("overloaded");
    assert_eq!(refused.header("retry-after"), "1");
    server.forecast(&airline());
    server.forecast(&json!({"history": airline()["history"]}));
    drop(clients);
    wait_for_metric(&server, "arimad_busy_workers{lane=\"heavy\"} 0");
    wait_for_metric(&server, "arimad_bytes_in_flight 0");
}

#[test]
fn long_batches_give_way_to_a_forecast_and_to_another_batch() {
    let server = start("--workers 2 --deadline 40");
    let hours_of_work = json!({"defaults": {"history": noise(1, 3000)}, "series": vec![json!({}); 100_000]});
    let clients = [(); 2].map(|()| begin_at(&server, "/v1/batch", &hours_of_work));
    wait_for_metric(&server, "arimad_busy_workers{lane=\"heavy\"} 2");
    // So large a body goes straight to the heavy lane.
    let history = noise(2, 10_000);
    server.forecast(&json!({"history": history}));
    let results = &server.post("/v1/batch", &json!({"series": [{"history": history}]}))["results"];
    assert!(results[0]["forecast"].is_array());
    wait_for_metric(&server, "arimad_busy_workers{lane=\"batch\"} 2");
    drop(clients);
    wait_for_metric(&server, "arimad_busy_workers{lane=\"batch\"} 0");
    wait_for_metric(&server, "arimad_busy_workers{lane=\"heavy\"} 0");
}

#[test]
fn a_batch_that_gives_way_still_finishes_every_series() {
    let server = start("--workers 1");
    let batch = json!({"defaults": {"history": noise(1, 300)}, "series": vec![json!({}); 200]});
    let replies = std::thread::scope(|scope| {
        [(); 3].map(|()| scope.spawn(|| server.post("/v1/batch", &batch))).map(|client| client.join().unwrap())
    });
    assert!(replies[0]["results"][199]["forecast"].is_array() && replies.iter().all(|reply| *reply == replies[0]));
}

#[test]
fn deadlines_end_work_but_keep_what_is_finished() {
    let server = start("--workers 1 --deadline 3 --batch-deadline 2");
    server.send("/v1/forecast", endless().to_string()).problem("deadline_exceeded");
    let results = &server.post("/v1/batch", &json!({"series": [airline(), endless(), airline()]}))["results"];
    assert!(results[0]["forecast"].is_array());
    assert_eq!([&results[1]["error"]["code"], &results[2]["error"]["code"]], ["deadline_exceeded"; 2]);
}

#[test]
fn slow_headers_and_bodies_time_out() {
    let server = start("--idle-timeout 0.2");
    assert_eq!(rest(open(&server, "POST /v1/forecast HTTP/1.1\r\n")), "");
    assert!(
        rest(open(&server, "POST /v1/forecast HTTP/1.1\r\nContent-Length: 9\r\n\r\n[1,")).contains("request_timeout")
    );
}

#[test]
fn bytes_in_flight_are_bounded() {
    let server = start("--max-bytes-in-flight 150000");
    let padded = format!("[1,2,3{}]", " ".repeat(100_000));
    let holder =
        open(&server, &format!("POST /v1/forecast HTTP/1.1\r\nContent-Length: 100001\r\n\r\n{}", " ".repeat(100_000)));
    wait_for_metric(&server, "arimad_bytes_in_flight 100000");
    server.send("/v1/forecast", &padded).problem("overloaded");
    server.send("/v1/forecast", "[1,2,3]").ok();
    drop(holder);
    wait_for_metric(&server, "arimad_bytes_in_flight 0");
    server.send("/v1/forecast", &padded).ok();
}

#[test]
fn each_limit_holds_exactly_at_its_flag() {
    let values = |count: usize| json!(noise(1, count));
    type Request<'a> = &'a dyn Fn(usize) -> Value;
    let cases: [(&str, &str, usize, Request); 13] = [
        ("history 9", "forecast", 9, &|n| json!({"history": values(n)})),
        ("table-rows 9", "forecast", 9, &|n| json!({"history": "1\n".repeat(n)})),
        ("horizon 9", "forecast", 9, &|n| json!({"history": [1, 2], "horizon": n})),
        ("matrix 9", "analyze", 9, &|n| json!({"model": {}, "horizon": n})),
        ("lag 9", "weights", 9, &|n| json!({"model": {"d": n}})),
        ("levels 3", "forecast", 3, &|n| json!({"history": [1, 2], "levels": Vec::from_iter(1..=n)})),
        ("coefficients 3", "fit", 3, &|n| json!({"history": values(30), "fit": {"order": [n, 0, 0]}})),
        (
            "mean-terms 4",
            "fit",
            2,
            &|n| json!({"history": values(30), "fit": {"harmonics": [{"period": 9, "count": n}]}}),
        ),
        (
            "regression-numbers 60",
            "fit",
            30,
            &|n| json!({"history": values(n), "fit": {"harmonics": [{"period": 9, "count": 1}]}}),
        ),
        ("windows 3", "backtest", 3, &|n| json!({"history": values(30), "horizon": 1, "windows": n})),
        ("reply-numbers 100", "simulate", 50, &|n| json!({"history": [1, 2], "horizon": 2, "paths": n})),
        ("batch-series 3", "batch", 3, &|n| json!({"series": vec![json!({"history": [1, 2]}); n]})),
        ("batch-numbers 1000", "batch", 100, &|n| json!({"series": [{"history": [1, 2], "horizon": n}]})),
    ];
    for (flag, route, most, request) in cases {
        let (server, path) = (start(&format!("--max-{flag}")), format!("/v1/{route}"));
        server.post(&path, &request(most));
        server.send(&path, request(most + 1).to_string()).problem("limit_exceeded");
    }
}

#[test]
fn gzip_works_both_ways_within_the_body_limit() {
    let server = start("--max-body-bytes 5000");
    let send = |body: String| {
        let mut packed = Vec::new();
        GzEncoder::new(body.as_bytes(), Compression::best()).read_to_end(&mut packed).unwrap();
        server.request("POST", "/v1/forecast", &[("content-encoding", "gzip"), ("accept-encoding", "gzip")], &packed)
    };
    let request = with(&airline(), json!({"horizon": 24}));
    let answer = send(request.to_string());
    assert_eq!(answer.header("content-encoding"), "gzip");
    assert_eq!(
        serde_json::from_reader::<_, Value>(GzDecoder::new(&answer.body[..])).unwrap(),
        server.forecast(&request)
    );
    send(" ".repeat(1_000_000)).problem("body_too_large");
    server.send("/v1/forecast", " ".repeat(1_000_000)).problem("body_too_large");
}

#[test]
fn a_key_guards_every_route_that_works_or_tells() {
    let server = start("--api-key sesame");
    let document = server.get("/openapi.json").ok();
    for (path, item) in document["paths"].as_object().unwrap().iter().filter(|(path, _)| *path != "/health") {
        let method = if item["post"].is_object() { "POST" } else { "GET" };
        let status = |headers: &[(&str, &str)]| server.request(method, path, headers, b"").status;
        assert_eq!(
            [status(&[]), status(&[("x-api-key", "sesam")]), status(&[("authorization", "Basic sesame")])],
            [401; 3],
            "{path}"
        );
        assert!(
            status(&[("x-api-key", "sesame")]) != 401 && status(&[("authorization", "Bearer sesame")]) != 401,
            "{path}"
        );
    }
    assert_eq!([server.get("/health").status, server.get("/").status], [200; 2]);
}

#[test]
fn cors_is_off_unless_the_origin_is_listed() {
    let allowed = |server: &Server, origin| {
        let headers = [("origin", origin), ("access-control-request-method", "POST")];
        server.request("OPTIONS", "/v1/forecast", &headers, b"").header("access-control-allow-origin") == origin
    };
    let listing = start("--cors-origins https://a.example --api-key sesame");
    assert!(allowed(&listing, "https://a.example") && !allowed(&listing, "https://b.example"));
    assert!(!allowed(&Server::start(), "https://a.example"));
}

#[test]
fn metrics_count_with_bounded_labels() {
    let server = Server::start();
    server.forecast(&airline());
    server.get("/private-name");
    wait_for_metric(&server, "arimad_requests_total{route=\"/v1/forecast\",status=\"200\"} 1");
    wait_for_metric(&server, "arimad_request_duration_seconds_count{route=\"other\"} 1");
    wait_for_metric(&server, "arimad_errors_total{code=\"not_found\"} 1");
}

#[cfg(unix)]
#[test]
fn sigterm_lets_requests_finish_and_the_log_has_no_data() {
    let mut server = Server::with(&["--log-format", "json"], Stdio::piped());
    let refused = server.request(
        "POST",
        "/v1/forecast?value_column=secret",
        &[("x-request-id", "abc-1")],
        b"secret\n1\nsecret!\n",
    );
    assert_eq!(refused.header("x-request-id"), "abc-1");
    let mut unfinished = open(&server, "POST /v1/forecast HTTP/1.1\r\nContent-Length: 7\r\n\r\n[1,");
    wait_for_metric(&server, "arimad_bytes_in_flight 3");
    begin_to_stop(&server, "TERM");
    unfinished.write_all(b"2,3]").unwrap();
    assert!(rest(unfinished).starts_with("HTTP/1.1 200"));
    assert!(server.process.wait().unwrap().success());
    let log = std::io::read_to_string(server.process.stderr.take().unwrap()).unwrap();
    let first: Value = serde_json::from_str(log.lines().next().unwrap()).unwrap();
    assert!(first["id"] == "abc-1" && first["code"] == "invalid_value" && !log.contains("secret"), "{log}");
}
