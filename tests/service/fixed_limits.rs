//! Each limit that has no flag, at its value and one past it. Those of packed files are in `tests/system`.

use serde_json::{Map, Value, json};

use crate::operating::start;
use crate::support::*;

#[track_caller]
fn assert_limit(server: &Server, path: &str, most: usize, body: impl Fn(usize) -> String) {
    server.send(path, body(most)).ok();
    server.send(path, body(most + 1)).problem("limit_exceeded");
}

#[test]
fn a_table_s_limits_hold_exactly() {
    let server = Server::start();
    let path = format!("{WALK}&value_column=1");
    assert_limit(&server, &path, 1 << 20, |bytes| format!("n,note\n1,{}\n2,b\n3,c\n", "x".repeat(bytes)));
    for row in ["3", "3,\"é\n\""] {
        let table = |bytes: usize| format!("n,m\n1,a\n2,b\n{row}{}\n4,c\n", ",".repeat(bytes - row.len()));
        assert_limit(&server, &path, 8 << 20, table);
    }
    server.send(&path, format!("n\n1\n2\n{}3\n", "\n".repeat(9 << 20))).problem("limit_exceeded");
    assert_limit(&server, &path, 10_000, |columns| format!("{}\n", vec!["7"; columns].join(";")).repeat(3));
    // A heading of 1,001 columns above rows of one cell leaves 1,000 cells absent in each.
    let heading: Vec<String> = (0..1001).map(|column| format!("c{column}")).collect();
    assert_limit(&server, &path, 10_000, |rows| format!("{}\n{}", heading.join(";"), "5;\n".repeat(rows)));
    assert_limit(&server, "/v1/fit?order=0,0,0&value_column=n&regressor_columns=sky", 60, |count| {
        let rows: String = (0..200).map(|row| format!("{},kind {}x\n", row * row % 17, row % count)).collect();
        format!("n,sky\n{rows}")
    });
}

#[test]
fn a_request_s_limits_hold_exactly() {
    let server = Server::start();
    assert_limit(&server, WALK, 32, |levels| {
        let series = r#"{"2024-01":1,"2024-02":2,"2024-03":3}"#;
        format!("{}{series}{}", r#"{"a":"#.repeat(levels - 1), "}".repeat(levels - 1))
    });
    let with_names = |names: usize| {
        let regressors: Map<String, Value> = (0..names).map(|name| (format!("x{name}"), json!([1, 2]))).collect();
        let request = json!({"model": {"sigma2": 1}, "history": [1], "horizon": 1, "regressors": regressors});
        server.send("/v1/forecast", request.to_string())
    };
    with_names(10_000).ok();
    with_names(10_001).problem("invalid_value");
    assert_limit(&server, "/v1/forecast", 200_000, |items| {
        json!({"history": [1, 2], "include": vec!["state"; items]}).to_string()
    });
}

#[test]
fn a_body_may_have_exactly_as_many_bytes_as_its_flag_says() {
    let server = start("--max-body-bytes 5000");
    server.send(WALK, format!("{:5000}", "[1,2,3]")).ok();
    server.send(WALK, format!("{:5001}", "[1,2,3]")).problem("body_too_large");
}
