//! Formats, codings and origins, as headers ask for them, and the headers that come back.

use std::io::Read;
use std::process::Command;

use flate2::Compression;
use flate2::read::{GzEncoder, ZlibEncoder};
use serde_json::json;

use crate::operating::*;
use crate::support::*;

const VALUES: &[u8] = b"[1,2,3]";

fn packed(mut encoder: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    encoder.read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn accept_follows_wildcards_qualities_and_any_case() {
    let server = Server::start();
    for (lines, expected) in [
        (&["*/*"][..], "application/json"),
        (&["Text/CSV"], "text/csv"),
        (&["text/*"], "text/csv"),
        (&["image/*"], "image/svg+xml"),
        (&["text/csv, */*"], "text/csv"),
        (&["text/csv;q=0.5, */*"], "application/json"),
        (&["text/csv; Q=0.1, application/*;q=0.2"], "application/json"),
        (&["text/*, text/csv;q=0"], "application/json"),
        (&["application/json;q=0, */*"], "text/csv"),
        (&["text/html;note=\"a,text/csv,b\""], "application/json"),
        (&["text/html", "text/csv"], "text/csv"),
        (&["application/xml"], "application/json"),
        // Grafana's Infinity source, and a browser.
        (&["application/json;q=0.9,text/plain"], "application/json"),
        (&["text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,*/*;q=0.8"], "application/json"),
    ] {
        let headers: Vec<_> = lines.iter().map(|line| ("accept", *line)).collect();
        let answer = server.request("POST", "/v1/forecast", &headers, VALUES);
        assert!(answer.header("content-type").starts_with(expected), "{lines:?}: {}", answer.header("content-type"));
        assert_eq!(answer.header("vary"), "accept, accept-encoding");
    }
}

#[test]
fn accept_encoding_does_the_same() {
    let server = Server::start();
    for (accepted, expected) in [
        ("GZip", "gzip"),
        ("*", "gzip"),
        ("br, gzip;q=0.5", "gzip"),
        ("gzip; Q=0.0", ""),
        ("*, gzip;q=0", ""),
        ("identity, gzip;q=0.5", ""),
    ] {
        let answer = server.request("POST", "/v1/forecast?horizon=99", &[("accept-encoding", accepted)], VALUES);
        assert_eq!(answer.header("content-encoding"), expected, "{accepted}");
    }
}

#[test]
fn a_content_encoding_that_cannot_be_decoded_is_named() {
    let server = Server::start();
    let send = |coding, body: &[u8]| server.request("POST", "/v1/forecast", &[("content-encoding", coding)], body);
    let zlib = packed(ZlibEncoder::new(VALUES, Compression::best()));
    for coding in ["deflate", "br", "zstd", "gzip, br", "gzip"] {
        let problem = send(coding, &zlib).problem("malformed_body");
        let detail = problem["detail"].as_str().unwrap();
        assert!(detail.contains("Content-Encoding") && detail.contains(coding), "{detail}");
    }
    let gzip = packed(GzEncoder::new(VALUES, Compression::best()));
    for coding in ["GZIP", "x-gzip", "identity, gzip"] {
        send(coding, &gzip).ok();
    }
    // A proxy may unpack a body and leave its label.
    for coding in ["identity", "UTF-8", "gzip"] {
        send(coding, VALUES).ok();
    }
}

#[test]
fn origins_match_however_they_were_written() {
    let server = start("--cors-origins https://A.Example/,HTTP://b.example:80,https://c.example:8443/,");
    let allowed = |origin| {
        let answer = server.request("POST", "/v1/forecast", &[("origin", origin)], VALUES);
        answer.header("access-control-allow-origin") == origin
    };
    assert!(allowed("https://a.example") && allowed("http://b.example") && allowed("https://c.example:8443"));
    assert!(!allowed("https://c.example") && !allowed("http://a.example"));
    for origin in ["a.example", "https://a.example/app", "https://*.example"] {
        let output = Command::new(PROGRAM).args(["--cors-origins", origin, "openapi"]).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{origin}");
    }
}

#[test]
fn metrics_are_in_the_format_that_their_content_type_names() {
    let server = Server::start();
    server.forecast(&airline());
    let older = server.get("/metrics");
    assert_eq!(older.header("content-type"), "text/plain; version=0.0.4; charset=utf-8");
    assert!(older.text().contains("# TYPE arimad_requests_total counter\n") && !older.text().contains("# EOF"));

    let prometheus = "application/openmetrics-text;version=1.0.0;q=0.5,text/plain;version=0.0.4;q=0.3,*/*;q=0.2";
    let newer = server.request("GET", "/metrics", &[("accept", prometheus)], b"");
    assert_eq!(newer.header("content-type"), "application/openmetrics-text; version=1.0.0; charset=utf-8");
    assert!(newer.text().contains("# TYPE arimad_requests counter\n") && newer.text().ends_with("# EOF\n"));
}

#[test]
fn every_documented_route_has_its_label_in_the_metrics() {
    let server = Server::start();
    let document = server.get("/openapi.json").ok();
    for path in document["paths"].as_object().unwrap().keys() {
        server.request("PUT", path, &[], b"").problem("method_not_allowed");
        wait_for_metric(&server, &format!("arimad_requests_total{{route=\"{path}\",status=\"405\"}} 1"));
    }
}

#[test]
fn the_document_has_the_headers_that_replies_carry() {
    let server = Server::start();
    let paths = &server.get("/openapi.json").ok()["paths"];
    for (path, item) in paths.as_object().unwrap().iter().filter(|(path, _)| path.starts_with("/v1")) {
        let responses = &item.get("post").unwrap_or(&item["get"])["responses"];
        assert_eq!(responses["503"]["headers"]["Retry-After"]["schema"]["type"], "integer", "{path}");
        assert!(responses["422"]["headers"]["X-Request-Id"].is_object(), "{path}");
    }
    for path in ["/v1/forecast", "/v1/update", "/v1/batch"] {
        assert!(paths[path]["post"]["responses"]["200"]["headers"]["Arimad-Warnings"].is_object(), "{path}");
    }
    let answer = server.send("/v1/forecast?format=csv", "2024-01,1\n2024-02,2\n2024-04,4\n");
    assert!(answer.header("arimad-warnings").contains("gaps_filled"));
}

#[test]
fn no_cell_of_a_csv_is_a_formula_wherever_a_spreadsheet_splits_it() {
    let server = Server::start();
    let ids = ["x;=1+1;", "x; @A1", "x\t+1", "x\n=1", "x\r-1", "x;\"=1", " =1", "＝1", "a-b;c=d"];
    let mut series: Vec<_> = ids.iter().map(|id| json!({"id": id, "history": [1, 2]})).collect();
    // An error quotes what it could not read.
    series.push(json!({"history": "d,v\n2024-01,1\n2024-02,x;=2\n2024-03,3\n2024-04,4\n"}));
    let answer = server.send("/v1/batch?format=csv&horizon=1", json!({"series": series}).to_string());
    let text = answer.text();
    for cell in text.split([';', '\t', '\r', '\n']) {
        assert!(!cell.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@', '＝']), "{cell:?} in {text}");
    }
    assert!(text.contains("\nx;'=1+1;,") && text.contains("x;'=2") && text.contains("\na-b;c=d,"), "{text}");
}
