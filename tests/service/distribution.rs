//! One distribution that never runs away: its quantiles, its agreement with its paths, and intermittent demand.

use serde_json::{Value, json};

use crate::support::*;

/// The share of the `paths` whose `summary` is at most `limit`, and the share for which it is below that.
fn shares_up_to(paths: &Value, limit: f64, summary: impl Fn(&[f64]) -> f64) -> [f64; 2] {
    let all: Vec<f64> = paths.as_array().unwrap().iter().map(|path| summary(&numbers(path))).collect();
    let share = |test: &dyn Fn(f64) -> bool| all.iter().filter(|&&value| test(value)).count() as f64 / all.len() as f64;
    [share(&|value| value <= limit), share(&|value| value < limit)]
}

/// A price that has changed eight times.
fn posted_price() -> Vec<f64> {
    let prices = [50.0, 53.0, 57.0, 52.0, 49.0, 54.0, 56.0, 61.0, 58.0];
    [31, 85, 47, 22, 96, 58, 39, 71, 51].into_iter().zip(prices).flat_map(|(steps, price)| vec![price; steps]).collect()
}

fn spare_part() -> Vec<f64> {
    counts(4, [0.3; 60]).iter().zip(counts(5, [2.0; 60])).map(|(orders, more)| orders * (1.0 + more)).collect()
}

#[test]
fn quantiles_are_the_gaussians_under_their_keys_and_a_percentage_is_refused() {
    let server = Server::start();
    let body = json!({"model": {"d": 1, "sigma2": 4}, "history": [9, 14], "horizon": 2, "include": ["cumulative"]});
    let reply = server.forecast(&with(&body, json!({"quantiles": [0.025, 0.07, 0.5, 0.9]})));
    // R's qnorm(c(0.025, 0.07, 0.9)). The total of two leads has the variance 4·(2² + 1).
    assert_close(&[number(&reply["forecast"][0]["q_2_5"])], &[14.0 - 2.0 * 1.959_963_985], 1e-9);
    assert_close(&[number(&reply["forecast"][0]["q_7"])], &[14.0 - 2.0 * 1.475_791_028], 1e-9);
    assert_close(&[number(&reply["cumulative"][1]["q_90"])], &[28.0 + 20_f64.sqrt() * 1.281_551_566], 1e-9);
    assert_eq!(reply["forecast"][1]["q_50"], 14.0);
    let problem = server.send("/v1/forecast?quantiles=0.5,95", body.to_string()).problem("invalid_value");
    assert_eq!([&problem["field"], &problem["hint"]], ["quantiles[1]", "Write 0.95 for 95%."]);
}

#[test]
fn quantiles_totals_and_chances_agree_with_the_paths_for_every_kind_of_series() {
    let server = Server::start();
    let mut surprise: Vec<f64> = noise(1, 120).iter().map(|error| 50.0 + error).collect();
    surprise[119] += 30.0;
    let growth: Vec<f64> =
        (0..).zip(noise(2, 150)).map(|(t, error)| (f64::from(t) / 40.0 + 0.2 * error).exp()).collect();
    for history in [posted_price(), spare_part(), surprise, growth] {
        let body = json!({"history": history, "horizon": 20, "fit": {"period": 1}});
        let paths = &server.post("/v1/simulate", &with(&body, json!({"paths": 20_000, "seed": 3})))["paths"];
        let reply = server.forecast(&with(&body, json!({"quantiles": [0.05, 0.5, 0.95], "include": ["cumulative"]})));
        let (last, total) = (&reply["forecast"][19], &reply["cumulative"][19]);
        for (key, probability) in [("q_5", 0.05), ("q_50", 0.5), ("q_95", 0.95)] {
            let of_last = shares_up_to(paths, number(&last[key]), |path| path[19]);
            for [up_to, below] in [of_last, shares_up_to(paths, number(&total[key]), |path| path.iter().sum())] {
                assert!(
                    below < probability + 0.02 && up_to > probability - 0.02,
                    "{key} {below} {up_to} {}",
                    reply["equation"]
                );
            }
        }
        let above = number(&server.forecast(&with(&body, json!({"threshold": last["q_95"]})))["forecast"][19]["above"]);
        assert!((above - 1.0 + shares_up_to(paths, number(&last["q_95"]), |path| path[19])[0]).abs() < 0.01);
    }
}

#[test]
fn a_price_that_has_changed_may_change_again_also_after_an_update() {
    let server = Server::start();
    let reply = server.forecast(&json!({"history": posted_price(), "horizon": 60, "include": ["state"]}));
    let updated = server.post("/v1/update", &json!({"state": reply["state"], "observations": [58], "horizon": 60}));
    for row in [&reply["forecast"][59], &updated["forecast"][59]] {
        assert_close(&[number(&row["value"])], &[58.0], 1e-9);
        assert!((61.0..72.0).contains(&number(&row["upper_95"])), "{row}");
    }
}

#[test]
fn noisy_growth_and_decay_on_logs_stay_sensible_far_ahead_and_post_back() {
    let server = Server::start();
    for rate in [0.06, -0.06] {
        let steps = noise(3, 130).into_iter().scan(0.0, |level, error| {
            *level += rate + 0.25 * error;
            Some(f64::exp(*level))
        });
        let body = json!({"history": steps.collect::<Vec<_>>(), "horizon": 3000});
        let largest = numbers(&body["history"]).into_iter().fold(0.0, f64::max);
        let reply = server.forecast(&with(&body, json!({"fit": {"transform": "log"}})));
        assert!(has_warning(&reply, "long_horizon"));
        for (value, upper) in
            column(&reply["forecast"], "value").into_iter().zip(column(&reply["forecast"], "upper_95"))
        {
            assert!(value <= upper && value < 10.0 * largest && upper < 1000.0 * largest, "{value} {upper}");
        }
        let again = server.forecast(&with(&body, json!({"model": reply["model"]})));
        assert_close(&column(&again["forecast"], "value"), &column(&reply["forecast"], "value"), 1e-9);
    }
}

#[test]
fn a_given_limit_damps_the_trend_by_its_formula() {
    let model = json!({"d": 1, "drift": 1, "sigma2": 1, "extrapolation_limit": 4});
    let reply = Server::start().forecast(&json!({"model": model, "history": [0], "horizon": 5}));
    let expected = [1.0, 2.0, 3.0, 5.0 - 2.0 * (-0.5_f64).exp(), 5.0 - 2.0 * (-1_f64).exp()];
    assert_close(&column(&reply["forecast"], "value"), &expected, 1e-12);
}

#[test]
fn a_running_total_has_no_limit_below_its_last_value_until_it_falls() {
    let server = Server::start();
    let body = json!({"model": {"d": 1, "sigma2": 9, "never_falls": true}, "history": [1, 5], "include": ["state"]});
    let reply = server.forecast(&body);
    assert_eq!(reply["forecast"][0]["lower_95"], 5.0);
    let update = |value: f64| server.post("/v1/update", &json!({"state": reply["state"], "observations": [value]}));
    assert_eq!(update(8.0)["forecast"][0]["lower_95"], 8.0);
    let fallen = update(4.0);
    assert!(number(&fallen["forecast"][0]["lower_95"]) < 0.0 && fallen["model"]["never_falls"].is_null());
}

#[test]
fn a_part_is_forecast_in_its_packs_and_posts_back_with_its_limits() {
    let server = Server::start();
    let packs: Vec<f64> = spare_part().iter().chain(&[0.0; 11]).map(|units| 12.0 * units).collect();
    let body = json!({"history": packs, "horizon": 6, "quantiles": [0.99], "include": ["cumulative"]});
    let reply = server.forecast(&body);
    let order_up_to = number(&reply["cumulative"][5]["q_99"]);
    assert!(order_up_to > 0.0 && order_up_to % 12.0 == 0.0, "{order_up_to}");
    assert_eq!(server.forecast(&with(&body, json!({"model": reply["model"]})))["cumulative"], reply["cumulative"]);
}

#[test]
fn the_new_model_fields_are_refused_outside_their_ranges() {
    let server = Server::start();
    for (terms, field) in [
        (json!({"extrapolation_limit": 0}), "model.extrapolation_limit"),
        (json!({"intermittent": {"dispersion": 0}}), "model.intermittent.dispersion"),
        (json!({"intermittent": {"dispersion": 1, "unit": -1}}), "model.intermittent.unit"),
        (json!({"intermittent": {"dispersion": 1}, "transform": "log"}), "model.intermittent"),
    ] {
        let body = json!({"model": with(&json!({"sigma2": 1}), terms), "history": [1, 2]});
        assert_eq!(server.send("/v1/forecast", body.to_string()).json()["field"], field);
    }
}
