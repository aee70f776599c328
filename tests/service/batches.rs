//! Batches, and replies as CSV and SVG.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn a_batch_gives_what_single_requests_give() {
    let server = Server::start();
    let entries: Vec<Value> =
        (0..30).map(|seed| json!({"id": format!("s{seed}"), "history": arma(&[0.8], &[], &noise(seed, 40))})).collect();
    let results = &server.post("/v1/batch", &json!({"defaults": {"horizon": 3}, "series": entries}))["results"];
    for (index, entry) in entries.iter().enumerate() {
        let single = server.forecast(&json!({"history": entry["history"], "horizon": 3}));
        assert_eq!(results[index], with(&single, json!({"id": entry["id"], "keys": {}})));
    }
}

#[test]
fn an_entry_replaces_defaults_and_fails_alone() {
    let series = json!([{"history": [1, 2], "horizon": 3}, {"id": "b", "histry": [1]}, 7, {"id": "d", "history": [4, 4], "fit": {}}]);
    let reply = Server::start()
        .post("/v1/batch", &json!({"defaults": {"model": {"sigma2": 1}, "horizon": 1}, "series": series}));
    let results = &reply["results"];
    assert_eq!(words(results, "id"), ["0", "b", "2", "d"]);
    assert_eq!(column(&results[0]["forecast"], "value"), [0.0; 3]);
    assert_eq!([&results[1]["error"]["code"], &results[2]["error"]["code"]], ["unknown_field", "invalid_value"]);
    assert_eq!(results[2]["error"]["field"], "series[2]");
    assert_eq!(column(&results[3]["forecast"], "value"), [4.0]);
}

#[test]
fn long_and_wide_tables_become_one_long_csv() {
    let server = Server::start();
    let path = "/v1/batch?model=%7B%22d%22:1,%22sigma2%22:0%7D&horizon=1&levels=90&format=csv";
    let expected = "id,lead,t,timestamp,value,se,lower_90,upper_90,error\n'=1+1,1,3,2024-03-01,2.0,0.0,2.0,2.0,\n\"b,c\",1,3,2024-03-01,-4.0,0.0,-4.0,-4.0,\n";
    let long = "shop,month,n\n=1+1,2024-01,1\n\"b,c\",2024-01,3\n\"b,c\",2024-02,-4\n=1+1,2024-02,2\n";
    assert_eq!(server.send(path, "month,=1+1,\"b,c\"\n2024-01,1,3\n2024-02,2,-4\n").text(), expected);
    let with_keys = expected.replacen("error", "error,shop", 1).replacen("2.0,\n", "2.0,,'=1+1\n", 1).replacen(
        "-4.0,\n",
        "-4.0,,\"b,c\"\n",
        1,
    );
    assert_eq!(server.send(path, long).text(), with_keys);
    let answer = server.send(path, format!("{long}d,2024-01,oops\n"));
    assert!(
        answer.text().starts_with(&with_keys) && answer.text().contains("d,,,,,,,,\"\"\"oops\"\" in row 6"),
        "{}",
        answer.text()
    );
}

#[test]
fn accept_chooses_a_format_and_never_fails() {
    let (server, body) = (Server::start(), airline().to_string());
    for (accept, media_type) in [
        ("text/csv", "text/csv; charset=utf-8"),
        ("application/json;q=0.5, image/svg+xml", "image/svg+xml"),
        ("application/json;q=0.9,text/plain", "application/json"),
        ("application/xml", "application/json"),
    ] {
        assert_eq!(
            server.request("POST", "/v1/forecast", &[("accept", accept)], body.as_bytes()).header("content-type"),
            media_type
        );
    }
    server.send("/v1/fit?format=svg", "[1,2]").problem("invalid_value");
}

#[test]
fn the_chart_has_bands_dates_and_escaped_text() {
    let table = include_str!("../../examples/airline.csv").replace("passengers", "<script>&\u{1}") + "Total,40363\n";
    let answer = Server::start().send("/v1/forecast?format=svg&levels=50,80,95", table);
    let chart = answer.text();
    assert!(
        chart.contains("Forecast of &lt;script&gt;&amp;") && !chart.contains(['\u{1}']) && !chart.contains("<script")
    );
    assert!(["1950", "1962", "500", "50%", "a_t"].iter().all(|label| chart.contains(label)));
    assert_eq!(chart.matches(" Z\"").count(), 3);
    assert!(answer.header("arimad-warnings").contains("rows_ignored"));
}
