//! What a reply says about its model does not mislead.

use serde_json::{Value, json};

use crate::support::*;

const AIRLINE: &str = include_str!("../../examples/airline.csv");

fn coefficient<'a>(reply: &'a Value, name: &str) -> &'a Value {
    let coefficients = reply["estimation"]["coefficients"].as_array().unwrap();
    coefficients.iter().find(|coefficient| coefficient["name"] == name).unwrap_or(&Value::Null)
}

fn chosen(reply: &Value) -> Vec<&Value> {
    reply["estimation"]["candidates"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|candidate| candidate["chosen"] == true)
        .collect()
}

#[test]
fn what_a_search_bounded_or_shrank_is_marked_and_has_no_standard_error() {
    let server = Server::start();
    let (mut damped_on_a_bound, mut halved) = (0, 0);
    for seed in 0..60 {
        let history = arma(&[1.0], &[-0.6], &noise(seed, 40));
        let reply = server.post("/v1/fit", &json!({"history": history, "fit": {"period": 1}}));
        let name = chosen(&reply)[0]["name"].as_str().unwrap();
        let is_at = |bound: f64| (number(&reply["model"]["ar"][0]) - bound).abs() < 5e-4;
        if name.contains("damped") && (is_at(0.8) || is_at(0.98)) {
            damped_on_a_bound += 1;
            let ar = coefficient(&reply, "ar1");
            assert!(ar["status"] == "at_bound" && ar["se"].is_null(), "{reply}");
        }
        let drift = coefficient(&reply, "drift");
        if name.contains("half drift") {
            halved += 1;
            assert!(drift["status"] == "shrunk" && drift["se"].is_null(), "{reply}");
        } else if !drift.is_null() {
            assert!(drift["status"] == "estimated" && drift["se"].is_number(), "{reply}");
        }
    }
    assert!(damped_on_a_bound > 0 && halved > 0, "{damped_on_a_bound} {halved}");
}

#[test]
fn one_candidate_is_chosen_and_the_list_comes_last() {
    let server = Server::start();
    let passengers = &airline()["history"];
    for request in [
        json!({"history": passengers, "include": ["state", "fitted"]}),
        json!({"history": passengers, "fit": {"blend": true, "method": "css"}}),
        json!({"history": [1, 2, 3, 4, 5, 6, 7]}),
        json!({"history": [1, 5]}),
    ] {
        let answer = server.send("/v1/forecast", request.to_string());
        let reply = answer.ok();
        let [only] = chosen(&reply)[..] else { panic!("{reply}") };
        assert_eq!(
            [&only["order"], &only["seasonal_order"]],
            [&reply["estimation"]["order"], &reply["estimation"]["seasonal_order"]]
        );
        let (_, list) = answer.text().split_once(r#""candidates":"#).unwrap();
        assert_eq!(
            serde_json::from_str::<Value>(list.strip_suffix("}}\n").unwrap()).unwrap(),
            reply["estimation"]["candidates"]
        );
    }
}

#[test]
fn a_searched_model_gets_the_warning_of_a_root_near_the_circle() {
    let server = Server::start();
    let mut overdifferenced = 0;
    for seed in 0..40 {
        // Without a mean, a difference that is undone cannot be struck out.
        let reply = server.post("/v1/fit", &json!({"history": noise(seed, 60), "fit": {"period": 1, "mean": false}}));
        if reply["estimation"]["order"] == json!([0, 1, 1]) && number(&reply["model"]["ma"][0]) < -0.9995 {
            overdifferenced += 1;
            assert!(
                has_warning(&reply, "near_unit_root") && coefficient(&reply, "ma1")["status"] == "at_bound",
                "{reply}"
            );
        }
    }
    assert!(overdifferenced > 0);
    assert!(!has_warning(&server.send("/v1/fit", AIRLINE).ok(), "near_unit_root"));
}

#[test]
fn parameter_limits_of_a_trend_are_students_and_last_through_an_update() {
    let server = Server::start();
    let request = json!({
        "history": [3, 5, 4, 8, 7, 9, 12, 10, 14, 13], "fit": {"order": [0, 0, 0], "drift": true},
        "intervals": "parameter", "horizon": 2, "include": ["state", "cumulative"]
    });
    let reply = server.forecast(&request);
    // R: predict(lm(y ~ t), data.frame(t = 11:12), interval = "prediction")
    assert_close(&column(&reply["forecast"], "lower_95"), &[11.520781729, 12.543047879], 1e-9);
    assert_close(&column(&reply["forecast"], "upper_95"), &[18.612551604, 19.978164242], 1e-9);
    let variance = number(&reply["model"]["sigma2"]) * (1.0 + 0.1 + 3.0 * 121.0 / 990.0);
    assert_close(&column(&reply["forecast"], "se")[..1], &[variance.sqrt()], 1e-9);
    assert_eq!(
        server.post("/v1/update", &json!({"state": reply["state"], "horizon": 2}))["forecast"],
        reply["forecast"]
    );

    let paths = &server.post("/v1/simulate", &with(&request, json!({"paths": 40_000, "seed": 1})))["paths"];
    let above = paths.as_array().unwrap().iter().filter(|path| number(&path[0]) > 18.612551604).count();
    assert_close(&[above as f64], &[1000.0], 0.1);
}

#[test]
fn parameter_limits_cover_on_ten_values() {
    let server = Server::start();
    let is_covered = |&seed: &u64| {
        let values = arma(&[1.0], &[], &noise(seed, 11));
        let fit = json!({"order": [0, 1, 0], "drift": true});
        let request = json!({"history": values[..10], "fit": fit, "intervals": "parameter", "horizon": 1});
        let row = &server.forecast(&request)["forecast"][0];
        (number(&row["lower_95"])..number(&row["upper_95"])).contains(&values[10])
    };
    // Three standard errors of the count.
    assert!((0..2000).filter(is_covered).count().abs_diff(1900) < 30);
}

#[test]
fn messages_name_a_step_by_its_date() {
    let server = Server::start();
    let messages = |reply: &Value| words(&reply["warnings"], "message").join(" ");
    let spiked = server.send("/v1/fit?order=0,1,1", AIRLINE.replace("1955-06,315", "1955-06,3150")).ok();
    assert!(messages(&spiked).contains("at 1955-06-01 is"), "{spiked}");
    let early = server.send("/v1/backtest?order=0,1,1&seasonal_order=0,1,1&horizon=46", AIRLINE).ok();
    assert!(messages(&early).contains("origin at 1949-06-01 was"), "{early}");
    let zero = server.send("/v1/forecast?transform=log", AIRLINE.replace("1955-06,315", "1955-06,0"));
    assert!(zero.problem("outside_transform_domain")["detail"].as_str().unwrap().contains("1955-06-01"));
}

#[test]
fn a_hint_goes_by_a_names_meaning() {
    let server = Server::start();
    let in_model = |name: &str| json!({"history": [1, 2], "model": {name: 1, "sigma2": 1}});
    let in_fit = |name: &str| json!({"history": [1, 2], "fit": {name: 1}});
    let on_top = |name: &str| json!({"history": [1, 2], name: 1});
    for (request, meant) in [
        (in_model("phi"), "`ar`"),
        (in_model("Phi"), "`seasonal_ar`"),
        (in_model("θ"), "`ma`"),
        (in_model("mu"), "`mean`"),
        (in_model("variance"), "`sigma2`"),
        (in_model("sigma"), "the square of σ"),
        (in_model("D"), "`seasonal_d`"),
        (in_model("intercept"), "`constant`"),
        (in_model("seasonal_order"), r#""fit""#),
        (in_model("seasonal_arr"), "`seasonal_ar`"),
        (in_fit("m"), "`period`"),
        (in_fit("lambda"), "`transform`"),
        (in_fit("ar"), "`model`"),
        (on_top("n.ahead"), "`horizon`"),
        (on_top("exog"), "`regressors`"),
        (on_top("order"), "`fit`"),
    ] {
        let problem = server.send("/v1/forecast", request.to_string()).problem("unknown_field");
        assert!(problem["hint"].as_str().unwrap().contains(meant), "{problem}");
    }
}
