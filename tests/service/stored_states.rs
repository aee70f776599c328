//! States that users have stored must open in every later release. Never change a fixture; add one for a new version.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn every_version_opens_and_gives_the_forecast_that_it_gave() {
    let server = Server::start();
    let versions = [
        include_str!("../fixtures/states-v1.jsonl"),
        include_str!("../fixtures/states-v2.jsonl"),
        include_str!("../fixtures/states-v3.jsonl"),
        include_str!("../fixtures/states-v4.jsonl"),
    ];
    for line in versions.into_iter().flat_map(str::lines) {
        let case: Value = serde_json::from_str(line).unwrap();
        let reply = server.post("/v1/update", &case["request"]);
        for key in ["t", "value", "se", "upper_95"] {
            assert_close(&column(&reply["forecast"], key), &column(&case["forecast"], key), 1e-10);
        }
        assert_eq!(reply["forecast"][1]["timestamp"], case["forecast"][1]["timestamp"]);
    }
}

#[test]
fn a_seed_gives_the_paths_that_it_gave() {
    let server = Server::start();
    let mut request =
        json!({"model": airline()["model"], "history": airline()["history"], "horizon": 2, "paths": 1, "seed": 7});
    let path = |request: &Value| numbers(&server.post("/v1/simulate", request)["paths"][0]);
    // From the first release.
    assert_close(&path(&request), &[461.3792916534098, 453.1427216716763], 1e-9);
    request["history"][50] = Value::Null;
    assert_close(&path(&request), &[471.7163471452159, 442.21880654813975], 1e-9);
}
