//! The totals of quarters, years and other calendar periods.

use serde_json::{Value, json};

use crate::support::*;

/// Months from January 2022.
fn months(range: std::ops::Range<usize>) -> Vec<String> {
    range.map(|month| format!("{}-{:02}-01", 2022 + month / 12, month % 12 + 1)).collect()
}

fn request(values: usize) -> Value {
    let history: Vec<f64> = arma(&[0.7], &[], &noise(1, values)).iter().map(|value| 50.0 + value).collect();
    json!({"history": history, "timestamps": months(0..values), "horizon": 14, "period_totals": ["P3M", "P1Y"]})
}

#[test]
fn a_period_has_the_sum_and_the_variance_of_its_leads_and_what_has_happened() {
    let server = Server::start();
    for model in [
        json!({"model": {"ar": [0.5], "ma": [0.3], "ma_sign": "plus", "d": 1, "sigma2": 2}}),
        json!({"fit": {"transform": "none"}}),
    ] {
        // The history ends in May 2024, and the year begins in April.
        let body = with(&with(&request(29), model), json!({"year_starts": 4, "include": ["covariance"]}));
        let reply = server.forecast(&body);
        let rows = &reply["period_totals"];
        assert_eq!(words(rows, "period"), ["P3M", "P3M", "P3M", "P3M", "P3M", "P1Y"]);
        assert_eq!(
            words(rows, "timestamp"),
            ["2024-04-01", "2024-07-01", "2024-10-01", "2025-01-01", "2025-04-01", "2024-04-01"]
        );
        let so_far: f64 = numbers(&body["history"])[27..].iter().sum();
        let values = column(&reply["forecast"], "value");
        for (index, (leads, observed)) in
            [(0..1, so_far), (1..4, 0.0), (4..7, 0.0), (7..10, 0.0), (10..13, 0.0), (0..10, so_far)]
                .into_iter()
                .enumerate()
        {
            let in_rows =
                leads.clone().map(|lead| numbers(&reply["covariance"][lead])[leads.clone()].iter().sum::<f64>());
            let expected =
                [observed, observed + values[leads.clone()].iter().sum::<f64>(), in_rows.sum::<f64>().sqrt()];
            assert_close(&["observed", "value", "se"].map(|key| number(&rows[index][key])), &expected, 1e-10);
        }
    }
}

#[test]
fn under_a_log_a_later_period_has_the_quantiles_of_the_paths() {
    let server = Server::start();
    let body = with(&request(24), json!({"model": {"d": 1, "sigma2": 0.01, "transform": "log"}, "horizon": 6}));
    let total = &server.forecast(&with(&body, json!({"quantiles": [0.9]})))["period_totals"][1];
    let paths = server.post("/v1/simulate", &with(&body, json!({"period_totals": null, "paths": 20_000, "seed": 5})));
    let mut sums: Vec<f64> =
        paths["paths"].as_array().unwrap().iter().map(|path| numbers(path)[3..].iter().sum()).collect();
    sums.sort_by(f64::total_cmp);
    assert_close(&[number(&total["q_90"])], &[sums[18_000]], 0.01);
}

#[test]
fn an_update_knows_what_has_happened_in_the_period() {
    let server = Server::start();
    let whole = with(&request(29), json!({"model": {"d": 1, "sigma2": 1}}));
    let history = numbers(&whole["history"]);
    let earlier =
        json!({"history": history[..26], "timestamps": months(0..26), "period_totals": null, "include": ["state"]});
    let state = &server.forecast(&with(&whole, earlier))["state"];
    let update = json!({"state": state, "observations": history[26..], "horizon": 14, "period_totals": ["P3M", "P1Y"]});
    let (updated, expected) = (server.post("/v1/update", &update), server.forecast(&whole));
    for key in ["observed", "value", "se"] {
        assert_close(&column(&updated["period_totals"], key), &column(&expected["period_totals"], key), 1e-12);
    }
}

#[test]
fn a_period_that_is_not_all_known_is_warned_of() {
    let server = Server::start();
    let walk =
        json!({"model": {"d": 1, "sigma2": 1}, "history": [5, null, 7], "horizon": 20, "period_totals": ["P1Y"]});
    let from_february = server.forecast(&with(&walk, json!({"timestamps": months(1..4)})));
    assert_eq!(words(&from_february["period_totals"], "timestamp"), ["2023-01-01"]);
    let with_a_gap = server.forecast(&with(&walk, json!({"timestamps": months(0..3)})));
    assert_eq!(column(&with_a_gap["period_totals"], "observed"), [12.0]);
    let too_short = server.forecast(&with(&walk, json!({"timestamps": months(0..3), "horizon": 2})));
    assert!([from_february, with_a_gap, too_short].iter().all(|reply| has_warning(reply, "incomplete_period")));
}

#[test]
fn the_periods_are_a_list_of_a_table() {
    let table = "day,n\n2024-01-01,1\n2024-01-02,2\n2024-01-03,4\n";
    let path = "/v1/forecast?model=%7B%22d%22:1,%22sigma2%22:0%7D&horizon=5&levels=&period_totals=P1W&rows=period_totals&format=csv";
    assert_eq!(
        Server::start().send(path, table).text(),
        "period,timestamp,observed,value,se\nP1W,2024-01-01,7.0,23.0,0.0\n"
    );
}

#[test]
fn what_cannot_be_added_up_is_refused() {
    let server = Server::start();
    for (change, code, field) in [
        (json!({"timestamps": null}), "missing_field", "timestamps"),
        (json!({"period_totals": ["P1Y", "P1W"]}), "invalid_value", "period_totals[1]"),
        (json!({"period_totals": ["P5M"]}), "invalid_value", "period_totals[0]"),
        (json!({"year_starts": 13}), "invalid_value", "year_starts"),
        (json!({"period_totals": null, "year_starts": 4}), "missing_field", "period_totals"),
        (json!({"period_totals": null, "rows": "period_totals"}), "missing_field", "period_totals"),
    ] {
        assert_eq!(server.send("/v1/forecast", with(&request(24), change).to_string()).problem(code)["field"], field);
    }
}
