//! Keys, totals that add up, series that have ended, and a table's backtest and update.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::*;

const SALES: &str = include_str!("../../examples/sales.csv");

fn results(server: &Server, path: &str, body: impl AsRef<[u8]>) -> Vec<Value> {
    server.send(path, body).ok()["results"].as_array().unwrap().clone()
}

fn named<'a>(results: &'a [Value], id: &str) -> &'a Value {
    results.iter().find(|result| result["id"] == id).unwrap()
}

/// The first so many `series` of the `results` must add up to each of the others, in this `key` of this `list`.
#[track_caller]
fn assert_adds_up(results: &[Value], series: usize, list: &str, key: &str) {
    for total in &results[series..] {
        let mut sums = vec![0.0; total[list].as_array().unwrap().len()];
        for part in results[..series].iter().filter(|part| part["error"].is_null()) {
            if total["keys"].as_object().unwrap().iter().all(|(name, text)| part["keys"][name] == *text) {
                for (sum, value) in sums.iter_mut().zip(column(&part[list], key)) {
                    *sum += value;
                }
            }
        }
        assert_close(&column(&total[list], key), &sums, 1e-12);
    }
}

/// The example without the months from this one on.
fn sales_before(month: &str) -> String {
    SALES
        .lines()
        .filter(|line| line.starts_with("region") || line.split(',').nth(2).unwrap() < month)
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn totals_add_up_in_every_list_and_keep_their_own_forecasts() {
    let server = Server::start();
    let path = "/v1/batch?horizon=7&totals=product&totals=region&share=true&period_totals=P3M,P1Y&include=cumulative";
    let results = results(&server, path, SALES);
    let ids: Vec<&Value> = results[6..].iter().map(|result| &result["id"]).collect();
    assert_eq!(ids, ["tea", "ice cream", "cocoa", "sorbet", "North", "South", "Total"]);
    for (list, key) in
        [("forecast", "value"), ("cumulative", "value"), ("period_totals", "value"), ("period_totals", "observed")]
    {
        assert_adds_up(&results, 6, list, key);
    }
    let tea: Vec<&str> =
        SALES.lines().filter(|line| line.starts_with("region") || line.starts_with("North,tea")).collect();
    let reconciled = &self::results(&server, "/v1/batch?horizon=7&totals=all", SALES)[0]["forecast"];
    let alone = &server.send("/v1/forecast?horizon=7", tea.join("\n")).ok()["forecast"];
    assert_eq!(column(reconciled, "unreconciled"), column(alone, "value"));
    assert_ne!(column(reconciled, "value"), column(alone, "value"));
}

#[test]
fn a_totals_limits_allow_for_errors_that_move_together_or_cancel() {
    let server = Server::start();
    let standard_error = |sign: f64| {
        let part = |seed, sign: f64| -> Vec<f64> {
            noise(0, 300).iter().zip(noise(seed, 300)).map(|(shared, own)| 100.0 + 4.0 * sign * shared + own).collect()
        };
        let body =
            json!({"horizon": 1, "totals": "all", "series": [{"history": part(1, 1.0)}, {"history": part(2, sign)}]});
        number(&server.post("/v1/batch", &body)["results"][2]["forecast"][0]["se"])
    };
    assert_close(&[standard_error(1.0)], &[66_f64.sqrt()], 0.2);
    assert_close(&[standard_error(-1.0)], &[2_f64.sqrt()], 0.2);
}

#[test]
fn bounds_hold_in_the_parts_and_in_their_total() {
    let near_the_top = |seed| -> Vec<f64> {
        (0..).zip(noise(seed, 40)).map(|(t, error)| (62.0 + f64::from(t) + error).min(100.0)).collect()
    };
    let series = json!([{"history": near_the_top(1)}, {"history": near_the_top(2)}]);
    let body = json!({"defaults": {"horizon": 10, "fit": {"bounds": [0, 100]}}, "totals": [], "series": series});
    let results = results(&Server::start(), "/v1/batch", body.to_string());
    assert_adds_up(&results, 2, "forecast", "value");
    for (result, most) in results.iter().zip([100.0, 100.0, 200.0]) {
        assert!(
            ["value", "upper_95"].iter().flat_map(|key| column(&result["forecast"], key)).all(|value| value <= most)
        );
    }
}

#[test]
fn a_series_that_ended_is_said_to_have_and_one_that_is_late_gets_the_same_dates() {
    let server = Server::start();
    let table = SALES.replace(SALES.lines().find(|line| line.starts_with("South,tea,2025-08")).unwrap(), "");
    let apart = results(&server, "/v1/batch?horizon=1", &table);
    let together = results(&server, "/v1/batch?horizon=1&totals=all", &table);
    for results in [&apart, &together] {
        let ended: Vec<_> =
            results.iter().filter(|result| has_warning(result, "series_ended")).map(|result| &result["id"]).collect();
        assert_eq!(ended, ["North / cocoa"]);
    }
    assert_eq!(named(&apart, "North / cocoa")["forecast"][0]["timestamp"], "2023-09-01");
    assert!(together.iter().all(|result| result["forecast"][0]["timestamp"] == "2025-09-01"));
    for id in ["North / cocoa", "cocoa"] {
        assert_eq!(column(&named(&together, id)["forecast"], "upper_95"), [0.0]);
    }
    assert!(has_warning(named(&together, "South / tea"), "gaps_filled"));
}

#[test]
fn a_series_that_fails_is_named_by_each_total_that_lacks_it() {
    let results = results(
        &Server::start(),
        "/v1/batch?horizon=2&totals=region",
        SALES.replacen("South,tea,2022-03,", "South,tea,2022-03,oops", 1),
    );
    assert_eq!(named(&results, "South / tea")["error"]["status"], 422);
    assert_adds_up(&results, 6, "forecast", "value");
    let names_it = |id| named(&results, id)["warnings"].to_string().contains("South / tea");
    assert_eq!(["North", "South", "Total"].map(names_it), [false, true, true]);
}

#[test]
fn keys_stay_apart_and_stay_text() {
    let server = Server::start();
    let walk = "model=%7B%22d%22:1,%22sigma2%22:0%7D&horizon=1&levels=";
    // The country follows from the store, whose code is a number.
    let table = "country,store,id,year,n\n=x,007,a,2020,1\n=x,007,a,2021,2\n=x,008,a,2020,3\n=x,008,a,2021,4\nfr,009,a,2020,5\nfr,009,a,2021,6\n";
    let path = format!("/v1/batch?{walk}&series_column=store&series_column=id&value_column=n");
    assert_eq!(results(&server, &path, table)[0]["keys"], json!({"country": "=x", "store": "007", "id": "a"}));
    let csv = server.send(&format!("{path}&format=csv"), table);
    assert!(csv.text().starts_with(
        "id,lead,t,timestamp,value,se,error,country,store,key_id\n007 / a,1,3,2022-01-01,2.0,0.0,,'=x,007,a\n"
    ));
    let totals = results(&server, &format!("{path}&totals=country"), table);
    assert_eq!(
        totals[3..].iter().map(|total| number(&total["forecast"][0]["value"])).collect::<Vec<_>>(),
        [6.0, 6.0, 12.0]
    );

    let entry = json!({"series": [{"keys": {"store": 7, "town": "Rye"}, "history": [1, 2]}]});
    let result = &results(&server, "/v1/batch", entry.to_string())[0];
    assert_eq!((&result["id"], &result["keys"]), (&json!("7 / Rye"), &json!({"store": "7", "town": "Rye"})));
}

#[test]
fn a_total_that_the_table_had_already_is_warned_of() {
    let table = "region,2020,2021,2022\nNorth,1,2,4\nSouth,2,3,3\nAll,3,5,7\n";
    assert!(has_warning(
        results(&Server::start(), "/v1/batch?totals=all", table).last().unwrap(),
        "total_among_series"
    ));
}

#[test]
fn totals_that_cannot_be_made_are_refused() {
    let server = Server::with(&["--max-batch-series", "10"], Stdio::null());
    for (path, code, field) in [
        ("/v1/batch?totals=regoin", "invalid_value", "totals"),
        ("/v1/batch?totals=all", "limit_exceeded", "totals"),
        ("/v1/batch?totals=region&point=median", "conflicting_fields", "point"),
        ("/v1/batch/backtest?share=true&refit=false", "conflicting_fields", "refit"),
        ("/v1/batch/update?totals=region", "invalid_value", "totals"),
    ] {
        assert_eq!(server.send(path, SALES).problem(code)["field"], field, "{path}");
    }
}

#[test]
fn a_tables_backtest_is_that_of_its_series_pooled() {
    let server = Server::start();
    let entries = [1, 2].map(|seed| json!({"id": format!("s{seed}"), "history": arma(&[0.6], &[], &noise(seed, 40))}));
    let reply = server.post("/v1/batch/backtest", &json!({"defaults": {"horizon": 3}, "series": entries}));
    let singles = entries.map(|entry| server.post("/v1/backtest", &json!({"history": entry["history"], "horizon": 3})));
    assert_eq!(reply["results"][1], with(&singles[1], json!({"id": "s2", "keys": {}})));
    for (part, key) in [("accuracy", "mase"), ("accuracy", "coverage_80"), ("baseline", "mae")] {
        assert_close(
            &[number(&reply[part][key])],
            &[number(&singles[0][part][key]).midpoint(number(&singles[1][part][key]))],
            1e-12,
        );
    }
    let is_first_worse = number(&singles[0]["accuracy"]["mase"]) > number(&singles[1]["accuracy"]["mase"]);
    assert_eq!(reply["worst"], if is_first_worse { json!(["s1", "s2"]) } else { json!(["s2", "s1"]) });
}

#[test]
fn a_backtest_with_totals_scores_what_the_table_would_have_said_then() {
    let server = Server::start();
    let options = "horizon=2&totals=region&share=true";
    let backtest = results(&server, &format!("/v1/batch/backtest?{options}&windows=1"), SALES);
    for (scored, then) in
        backtest.iter().zip(results(&server, &format!("/v1/batch?{options}"), sales_before("2025-07")))
    {
        assert_eq!(words(&scored["forecast"], "timestamp"), ["2025-07-01", "2025-08-01"]);
        for key in ["value", "upper_95"] {
            assert_eq!(column(&scored["forecast"], key), column(&then["forecast"], key), "{}", then["id"]);
        }
    }
    let in_august = SALES
        .lines()
        .filter(|line| line.contains("2025-08"))
        .map(|line| line.rsplit(',').next().unwrap().parse::<f64>().unwrap());
    assert_eq!(number(&named(&backtest, "Total")["forecast"][1]["actual"]), in_august.sum::<f64>());
}

#[test]
fn a_table_is_updated_from_entries_or_from_a_table_of_new_values() {
    let server = Server::start();
    let earlier = results(&server, "/v1/batch?include=state", sales_before("2025-08"));
    let states: serde_json::Map<String, Value> =
        earlier.iter().map(|one| (one["id"].as_str().unwrap().to_owned(), one["state"].clone())).collect();
    let new: Vec<&str> = SALES.lines().filter(|line| line.starts_with("region") || line.contains("2025-08")).collect();
    let updated =
        results(&server, "/v1/batch/update?horizon=2", json!({"states": states, "series": new.join("\n")}).to_string());

    let value: f64 = new[1].rsplit(',').next().unwrap().parse().unwrap();
    let entry = json!({"state": states["North / tea"], "observations": [value], "horizon": 2});
    let single = server.post("/v1/update", &entry);
    assert_eq!(named(&updated, "North / tea")["forecast"], single["forecast"]);
    // It has no new row, and keeps its state.
    assert_eq!(named(&updated, "North / cocoa")["forecast"][0]["timestamp"], "2023-09-01");

    let entries = json!({"series": [{"id": "idle", "state": states["North / tea"]}, {"state": "v4.nonsense"}]});
    let from_entries = results(&server, "/v1/batch/update", entries.to_string());
    assert_eq!(
        (&from_entries[0]["forecast"][0]["timestamp"], &from_entries[1]["error"]["code"]),
        (&json!("2025-08-01"), &json!("invalid_state"))
    );
    assert_eq!(
        results(&server, "/v1/batch/update", json!({"series": [entry]}).to_string())[0],
        with(&single, json!({"id": "0", "keys": {}}))
    );
}
