//! States that users have stored must open in every later release. Never change a fixture; add one for a new version.

use serde_json::Value;

use crate::support::*;

#[test]
fn every_version_opens_and_gives_the_forecast_that_it_gave() {
    let server = Server::start();
    let versions = [include_str!("../fixtures/states-v1.jsonl"), include_str!("../fixtures/states-v2.jsonl")];
    for line in versions.into_iter().flat_map(str::lines) {
        let case: Value = serde_json::from_str(line).unwrap();
        let reply = server.post("/v1/update", &case["request"]);
        for key in ["t", "value", "se", "upper_95"] {
            assert_close(&column(&reply["forecast"], key), &column(&case["forecast"], key), 1e-10);
        }
        assert_eq!(reply["forecast"][1]["timestamp"], case["forecast"][1]["timestamp"]);
    }
}
