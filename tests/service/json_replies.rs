//! Series in the JSON that APIs return.

use serde_json::json;

use crate::support::*;

#[test]
fn a_series_is_found_by_its_shape() {
    let files = [
        ("", r#"{"ok":true,"rows":[{"d":"2024-01-01","n":5},{"d":"2024-01-02","n":7},{"d":"2024-01-03","n":6}]}"#),
        ("", r#"[{"page":1},[{"d":"2024-01-03","n":6},{"d":"2024-01-02","n":7},{"d":"2024-01-01","n":5}]]"#),
        ("", r#"{"a":{"b":[["2024-01-01","5"],["2024-01-02","7"],["2024-01-03","6"]]}}"#),
        ("", r#"{"unit":"t","day":["2024-01-01","2024-01-02","2024-01-03"],"n":[5,7,6]}"#),
        ("&value_column=close", r#"{"t":[20240101,20240102,20240103],"q":[{"open":[1,2,3],"close":[5,7,6]}]}"#),
        ("", r#"{"frame":[["2024-01-01","2024-01-02","2024-01-03"],[5,7,6]]}"#),
        ("", r#"{"2024-01-01":5,"2024-01-02":7,"2024-01-03":6}"#),
        (
            "&value_column=n",
            r#"{"x":{"2024-01-01":{"n":5,"m":1},"2024-01-02":{"n":7,"m":2},"2024-01-03":{"n":6,"m":3}}}"#,
        ),
        ("&value_column=n", r#"{"m":{"20240101":1,"20240102":2},"n":{"20240101":5,"20240102":7,"20240103":6}}"#),
        ("", r#"{"d":{"0":"2024-01-01","1":"2024-01-02","2":"2024-01-03"},"n":{"0":5,"1":7,"2":6}}"#),
        (
            "&value_column=n",
            r#"{"columns":["d","m","n"],"rows":[["2024-01-01",1,5],["2024-01-02",2,7],["2024-01-03",3,6]]}"#,
        ),
        (
            "&value_column=n",
            r#"{"columns":["m","n"],"index":["2024-01-01","2024-01-02","2024-01-03"],"data":[[1,5],[2,7],[3,6]]}"#,
        ),
        ("", r#"[{"d":"2024-01-01","s":{"n":5}},{"d":"2024-01-02","s":{"n":7}},{"d":"2024-01-03","s":{"n":6}}]"#),
        ("", r#"[{"d":"2024-01-01","n":5,"s":{"m":1}},{"d":"2024-01-02","n":7,"s":{"m":2}},{"d":"2024-01-03","n":6}]"#),
        (
            "",
            "{\"d\":\"2024-01-01\",\"state\":\"x\",\"n\":5}\n{\"d\":\"2024-01-02\",\"n\":7}\n\n{\"d\":\"2024-01-03\",\"n\":6}\n",
        ),
        ("", "[\"2024-01-01\",5]\r\n[\"2024-01-02\",7]\r\n[\"2024-01-03\",6]"),
        (
            "&sheet=daily",
            r#"{"hourly":{"t":["2024-01-01T00:00","2024-01-01T01:00","2024-01-01T02:00"],"m":[1,2,3]},"daily":{"t":["2024-01-01","2024-01-02","2024-01-03"],"n":[5,7,6]}}"#,
        ),
    ];
    assert_read(&Server::start(), &files, &json!([5.0, 7.0, 6.0]), "2024-01-04");
}

#[test]
fn series_are_told_apart_by_their_labels_even_at_different_times() {
    let server = Server::start();
    let nested = r#"{"data":{"result":[
        {"metric":{"job":"api","pod":"a"},"values":[[1700000000,"1"],[1700000060,"2"]]},
        {"metric":{"job":"api","pod":"b"},"values":[[1700000120,"5"],[1700000180,"7"],[1700000240,"6"]]}]}}"#;
    let listed = r#"[{"target":"a","points":[[1,1700000000],[2,1700000060],[4,1700000120]]},
        {"target":"b","points":[[5,1700000120],[7,1700000180],[6,1700000240]]}]"#;
    for file in [nested, listed] {
        assert_eq!(server.send(WALK, file).problem("ambiguous_input")["choices"], json!(["a", "b"]));
        assert_read(&server, &[("&series_id=b", file)], &json!([5.0, 7.0, 6.0]), "2023-11-14T22:18:20Z");
        assert_eq!(words(&server.send("/v1/batch", file).ok()["results"], "id"), ["a", "b"]);
    }
}

#[test]
fn a_request_is_not_taken_for_data() {
    let server = Server::start();
    let times = r#""timestamps":["2024-01-01","2024-01-02"]"#;
    for body in [r#"{"histroy":[1,2]}"#.to_owned(), format!(r#"{{"values":[1,2],{times},"horizon":3}}"#)] {
        server.send("/v1/forecast", body).problem("unknown_field");
    }
    server.send("/v1/forecast", "{\"history\":[1,2]}\n{\"history\":[1,2]}").problem("malformed_body");
}

#[test]
fn nesting_has_a_limit() {
    let server = Server::start();
    let nested = |depth: usize| format!(r#"{}{{"2020":1,"2021":2}}{}"#, r#"{"a":"#.repeat(depth), "}".repeat(depth));
    server.send(WALK, nested(31)).ok();
    for depth in [32, 100_000] {
        assert!(server.send(WALK, nested(depth)).problem("limit_exceeded")["detail"].as_str().unwrap().contains("32"));
    }
}
