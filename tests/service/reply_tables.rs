//! `rows`, `format=table` and `digits`.

use serde_json::json;

use crate::support::*;

const WALK: &str = r#"{"model":{"d":1,"drift":0.123456,"sigma2":4},"history":[9,14],"horizon":2,"levels":[]}"#;

#[test]
fn rows_picks_the_list_and_a_list_that_is_left_out_is_named() {
    let server = Server::start();
    let csv = |query: &str| server.send(&format!("/v1/forecast?format=csv&digits=3&{query}"), WALK);
    assert_eq!(csv("rows=cumulative").text(), "lead,t,value,se\n1,3,14.1,2.0\n2,4,28.4,4.47\n");
    assert_eq!(csv("rows=fitted").text(), "t,actual,value,se,innovation,z\n1,9.0,,,,\n2,14.0,9.12,2.0,4.88,2.44\n");
    assert_eq!(csv("rows=components").text(), "lead,t,level\n1,3,14.1\n2,4,14.2\n");
    assert_eq!(csv("include=cumulative").header("arimad-warnings"), "list_left_out");
    assert_eq!(csv("rows=totals").json()["field"], "rows");
}

#[test]
fn a_table_is_aligned_and_names_the_series_that_failed() {
    let server = Server::start();
    let table = server.send("/v1/forecast?format=table&quantiles=0.9", WALK);
    assert_eq!(table.text(), "t  value   q_90\n3  14.12  16.69\n4  14.25  17.87\n");
    let series = json!([{"id": "north\u{1b}", "history": [5]}, {"id": "south"}]);
    let batch = json!({"defaults": {"model": {"d": 1, "sigma2": 1}, "horizon": 1, "levels": []}, "series": series});
    let table = server.send("/v1/batch?format=table", batch.to_string());
    assert!(table.text().starts_with("id      t  value\nnorth   2      5\nsouth: No forecast."), "{}", table.text());
}

#[test]
fn digits_round_everything_but_the_model_and_the_state() {
    let server = Server::start();
    let [exact, rounded] =
        ["", "&digits=2"].map(|query| server.send(&format!("/v1/forecast?include=state{query}"), WALK).ok());
    assert_eq!(column(&rounded["forecast"], "se"), [2.0, 2.8]);
    assert_eq!([&rounded["model"], &rounded["state"]], [&exact["model"], &exact["state"]]);
    let weights = server.post("/v1/weights", &json!({"model": {"ar": [0.55]}, "count": 3, "digits": 2}));
    assert_eq!(numbers(&weights["psi"]), [1.0, 0.55, 0.3]);
    assert_eq!(server.send("/v1/forecast?digits=0", WALK).problem("invalid_value")["field"], "digits");
}
