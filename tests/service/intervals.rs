//! Calibrated intervals, and blends.

use serde_json::{Value, json};

use crate::support::*;

fn passengers(fit: Value) -> Value {
    json!({"history": airline()["history"], "fit": with(&fit, json!({"period": 12})), "horizon": 6})
}

#[test]
fn intervals_never_change_a_value() {
    let server = Server::start();
    for (point, blend) in [("mean", false), ("median", false), ("mode", true), ("mean", true)] {
        let request = with(&passengers(json!({"blend": blend})), json!({"point": point, "include": ["cumulative"]}));
        let [model, parameter, calibrated] = ["model", "parameter", "calibrated"]
            .map(|name| server.forecast(&with(&request, json!({"intervals": name}))));
        for (wider, part) in [(&parameter, "forecast"), (&calibrated, "forecast"), (&calibrated, "cumulative")] {
            assert_eq!(column(&wider[part], "value"), column(&model[part], "value"));
            assert_ne!(column(&wider[part], "se"), column(&model[part], "se"));
        }
    }
}

#[test]
fn bands_are_nested_at_any_levels() {
    let request = json!({"history": [3, -1, 4, 1, 5, 9, 2, 6, 5, 3.5], "levels": [1, 50, 95, 99.999]});
    for row in Server::start().forecast(&request)["forecast"].as_array().unwrap() {
        let keys =
            ["lower_99_999", "lower_95", "lower_50", "lower_1", "upper_1", "upper_50", "upper_95", "upper_99_999"];
        assert!(keys.map(|key| number(&row[key])).is_sorted_by(|a, b| a < b), "{row}");
    }
}

#[test]
fn on_a_long_arima_series_they_tend_to_the_models_own() {
    let history = arma(&[0.7], &[0.3], &noise(5, 10_000));
    let reply = Server::start().forecast(&json!({"history": history, "horizon": 3}));
    let widths: Vec<f64> = reply["forecast"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| number(&row["upper_95"]) - number(&row["value"]))
        .collect();
    assert_eq!(reply["intervals"], "calibrated");
    assert_close(&widths, &[1.0, 2.0, 2.49].map(|variance: f64| 1.96 * variance.sqrt()), 0.03);
}

#[test]
fn they_cover_simulated_arima_series() {
    let server = Server::start();
    let models: [(&[f64], &[f64]); 4] = [(&[0.7], &[]), (&[1.0], &[-0.5]), (&[1.5, -0.5], &[]), (&[], &[0.6, 0.3])];
    let covered = |seed: usize| {
        let values = arma(models[seed % 4].0, models[seed % 4].1, &noise(seed as u64, 505));
        let reply = server.forecast(&json!({"history": values[..500], "horizon": 5, "fit": {"period": 1}}));
        let band =
            |lead: usize| number(&reply["forecast"][lead]["lower_95"])..number(&reply["forecast"][lead]["upper_95"]);
        (0..5).filter(|&lead| band(lead).contains(&values[500 + lead])).count()
    };
    let share = (0..400).map(covered).sum::<usize>() as f64 / 2000.0;
    assert!((0.93..0.975).contains(&share), "{share}");
}

#[test]
fn a_long_series_that_returns_to_its_mean_is_not_given_a_random_walks_bands() {
    let server = Server::start();
    let far_se = |seed| {
        number(
            &server.forecast(&json!({"history": arma(&[0.8], &[], &noise(seed, 500)), "horizon": 20}))["forecast"][19]
                ["se"],
        )
    };
    assert_close(&[(0..30).map(far_se).sum::<f64>() / 30.0], &[1.0 / 0.6], 0.1);
}

#[test]
fn paths_totals_and_covariance_tell_one_story() {
    let server = Server::start();
    let request = json!({"history": arma(&[1.0], &[-0.3], &noise(8, 25)), "horizon": 4, "fit": {"transform": "none"}});
    let reply = server.forecast(&with(&request, json!({"include": ["cumulative", "covariance"]})));
    let total = &reply["cumulative"][3];
    let variance: f64 = reply["covariance"].as_array().unwrap().iter().flat_map(numbers).sum();
    assert_close(&[number(&total["se"])], &[variance.sqrt()], 1e-10);
    let paths = &server.post("/v1/simulate", &with(&request, json!({"paths": 40_000, "seed": 1})))["paths"];
    let is_above = |path: &&Value| numbers(path).iter().sum::<f64>() > number(&total["upper_95"]);
    assert_close(&[paths.as_array().unwrap().iter().filter(is_above).count() as f64], &[1000.0], 0.12);
}

#[test]
fn a_blend_is_the_weighted_sum_of_its_members_before_and_after_an_update() {
    let (server, mut request) = (Server::start(), passengers(json!({"blend": true})));
    let blend = server.forecast(&with(&request, json!({"include": ["state"]})));
    let members = blend["members"].as_array().unwrap();
    assert!(members.len() > 1 && members[0]["model"] == blend["model"]);
    let by_hand = |history: &Value| {
        let mut sums = [0.0; 6];
        for member in members {
            let own = server.forecast(&json!({"model": member["model"], "history": history, "horizon": 6}));
            sums.iter_mut()
                .zip(column(&own["forecast"], "value"))
                .for_each(|(sum, value)| *sum += number(&member["weight"]) * value);
        }
        sums
    };
    assert_close(&column(&blend["forecast"], "value"), &by_hand(&request["history"]), 1e-12);

    let update = |values: Value| {
        server.post("/v1/update", &json!({"state": blend["state"], "observations": values, "horizon": 6}))
    };
    assert_eq!(update(json!([]))["forecast"], blend["forecast"]);
    let updated = update(json!([440]));
    request["history"].as_array_mut().unwrap().push(json!(440));
    assert_close(&column(&updated["forecast"], "value"), &by_hand(&request["history"]), 1e-12);
    let one_step = |row: &Value| ["value", "se"].map(|key| number(&row[key]));
    assert_close(&one_step(&updated["innovations"][0]), &one_step(&blend["forecast"][0]), 1e-12);
    assert_eq!(updated["intervals"], "calibrated");
}

#[test]
fn the_band_follows_the_time_of_day_also_after_an_update() {
    let server = Server::start();
    // Errors are four times as large by day as by night.
    let sd = |t: usize| if (8..20).contains(&(t % 24)) { 4.0 } else { 1.0 };
    let history: Vec<f64> = noise(1, 1440).iter().enumerate().map(|(t, error)| sd(t) * error).collect();
    let first =
        server.forecast(&json!({"history": history, "horizon": 24, "fit": {"period": 24}, "include": ["state"]}));
    let later =
        server.post("/v1/update", &json!({"state": first["state"], "observations": vec![0; 12], "horizon": 24}));
    for (reply, night, day) in [(&first, 3, 15), (&later, 15, 3)] {
        let se = column(&reply["forecast"], "se");
        assert!((0.9..1.7).contains(&se[night]) && (3.3..5.0).contains(&se[day]), "{se:?}");
    }
}
