//! Regressors in words and with gaps, and steps whose sums are partial.

use jiff::ToSpan;
use jiff::civil::{Date, Weekday, date};
use serde_json::{Value, json};

use crate::support::*;

const PAST: usize = 90;
const LEADS: usize = 6;

fn day(index: usize) -> Date {
    date(2024, 1, 1) + (index as i64).days()
}

/// Sales of 100, with 40 more on an offer, 15 more in the sun and 25 fewer in the rain.
#[derive(Clone)]
struct Shop {
    sales: Vec<f64>,
    offer: Vec<&'static str>,
    sky: Vec<&'static str>,
}

impl Shop {
    fn new() -> Self {
        let offer: Vec<_> = noise(1, PAST + LEADS).iter().map(|&x| if x > 0.5 { "yes" } else { "no" }).collect();
        let weather = |&x: &f64| ["rain", "cloud", "sun"][usize::from(x > -0.7) + usize::from(x > 0.7)];
        let sky: Vec<_> = noise(2, PAST + LEADS).iter().map(weather).collect();
        let mut sales = arma(&[0.6], &[], &noise(3, PAST));
        for (index, value) in sales.iter_mut().enumerate() {
            *value += 100.0 + 40.0 * f64::from(offer[index] == "yes");
            *value += 15.0 * f64::from(sky[index] == "sun") - 25.0 * f64::from(sky[index] == "rain");
        }
        Self { sales, offer, sky }
    }

    /// Step `index` is in row `index` + 2 of a table that begins at 0.
    fn table(&self, steps: std::ops::Range<usize>, observed: usize) -> String {
        let mut table = "date,sales,offer,sky\n".to_owned();
        for index in steps {
            let sales = if index < observed { self.sales[index].to_string() } else { String::new() };
            table += &format!("{},{sales},{},{}\n", day(index), self.offer[index], self.sky[index]);
        }
        table
    }

    fn request(&self) -> Value {
        json!({"history": self.table(0..PAST + LEADS, PAST), "regressor_columns": ["offer", "sky"]})
    }

    fn with_sky(&self, index: usize, word: &'static str) -> Self {
        let mut shop = self.clone();
        shop.sky[index] = word;
        shop
    }
}

fn values(reply: &Value) -> Vec<f64> {
    column(&reply["forecast"], "value")
}

fn message(reply: &Value, code: &str) -> String {
    let warning = reply["warnings"].as_array().unwrap().iter().find(|warning| warning["code"] == code);
    warning.unwrap_or_else(|| panic!("no {code} in {}", reply["warnings"]))["message"].as_str().unwrap().to_owned()
}

#[track_caller]
fn assert_refused(server: &Server, request: &Value, code: &str, parts: &[&str]) {
    let problem = server.send("/v1/forecast", request.to_string()).problem(code);
    for part in parts {
        assert!(problem["detail"].as_str().unwrap().contains(part), "{problem}");
    }
}

#[test]
fn words_get_an_effect_each_against_the_commonest() {
    let server = Server::start();
    let shop = Shop::new();
    let reply = server.forecast(&shop.request());
    let effects = &reply["model"]["regressors"];
    let estimates = ["offer", "sky=sun", "sky=rain"].map(|name| number(&effects[name]));
    assert_close(&estimates, &[40.0, 15.0, -25.0], 0.02);
    assert_eq!(effects["sky=cloud"], 0.0);
    assert!(!has_warning(&reply, "dropped_regressor"));
    assert_eq!(server.post("/v1/fit", &shop.request())["model"], reply["model"]);

    let again = server.forecast(&json!({"history": shop.request()["history"], "model": reply["model"]}));
    assert_close(&values(&again), &values(&reply), 1e-12);
    assert_eq!(again["warnings"], json!([]));
    let paths = server.post("/v1/simulate", &with(&shop.request(), json!({"paths": 1, "seed": 1})));
    assert_close(&numbers(&paths["paths"][0]), &values(&reply), 0.05);
}

#[test]
fn tables_rows_and_lists_agree_with_columns_of_ones_and_zeros() {
    let server = Server::start();
    let shop = Shop::new();
    let fit = json!({"order": [1, 0, 0]});
    let ones = |cells: &[&str], word: &str| json!(cells.iter().map(|&cell| u8::from(cell == word)).collect::<Vec<_>>());
    let by_hand = json!({"o": ones(&shop.offer, "yes"), "r": ones(&shop.sky, "rain"), "s": ones(&shop.sky, "sun")});
    let expected = values(&server.forecast(&json!({"history": shop.sales, "fit": fit, "regressors": by_hand})));

    let offers: Vec<bool> = shop.offer.iter().map(|&offer| offer == "yes").collect();
    let row = |index: usize| json!({"y": shop.sales.get(index), "offer": offers[index], "sky": shop.sky[index]});
    let rows: Vec<Value> = (0..PAST + LEADS).map(row).collect();
    let table = shop.table(0..PAST + LEADS, PAST);
    let mut undated = String::new();
    for line in table.lines() {
        undated += &format!("{}\n", line.split_once(',').unwrap().1.replace("cloud", "average"));
    }
    for request in [
        shop.request(),
        with(&shop.request(), json!({"history": rows})),
        with(&shop.request(), json!({"history": undated})),
        with(&shop.request(), json!({"history": table.replacen("sun", "SUN", 5).replacen("yes", "TRUE", 5)})),
        with(&shop.request(), json!({"history": table.replace("cloud", "none")})),
        json!({"history": shop.sales, "regressors": {"offer": offers, "sky": shop.sky}}),
        json!({"history": shop.sales, "regressors": {"offer": shop.offer, "sky": shop.sky}}),
    ] {
        assert_close(&values(&server.forecast(&with(&request, json!({"fit": fit})))), &expected, 1e-7);
    }
}

#[test]
fn an_update_needs_only_some_of_the_words_and_passes_over_a_new_one() {
    let server = Server::start();
    let mut shop = Shop::new();
    shop.sky[PAST - 3..].fill("rain");
    let early = json!({"history": shop.table(0..PAST, PAST - 3), "include": ["state"]});
    let first = server.forecast(&with(&shop.request(), early));
    for shop in [shop.clone(), shop.with_sky(PAST - 1, "snow"), shop.with_sky(PAST - 1, "")] {
        let rows = shop.table(PAST - 3..PAST + LEADS, PAST);
        let update = server.post("/v1/update", &json!({"state": first["state"], "observations": rows}));
        let whole = server.forecast(&json!({"model": first["model"], "history": shop.request()["history"]}));
        assert_close(&values(&update), &values(&whole), 1e-10);
        assert_eq!(has_warning(&update, "unseen_word"), shop.sky[PAST - 1] == "snow");
        assert_eq!(update["innovations"][2]["actual"].is_null(), shop.sky[PAST - 1] != "rain");
    }
}

#[test]
fn a_gap_in_the_history_makes_its_step_missing() {
    let server = Server::start();
    let model = json!({"ar": [0.6], "mean": 9, "sigma2": 1, "regressors": {"x": 2}});
    let request =
        json!({"model": model, "history": [9, 12, 30], "regressors": {"x": [0, 1, null, 1], "idle": [null, 1, 1, 1]}});
    let reply = server.forecast(&request);
    assert_close(&values(&reply), &[11.0 + 0.6 * 0.6], 1e-12);
    assert!(message(&reply, "regressor_gaps").contains("entry 2"));

    let reply = server.forecast(&Shop::new().with_sky(10, "").with_sky(20, "NA").request());
    assert_eq!(reply["input"]["missing"], 2);
    assert_eq!(words(&reply["warnings"], "code").iter().filter(|&&code| code == "regressor_gaps").count(), 1);
    assert!(message(&reply, "regressor_gaps").contains("row 12 (2024-01-11)"));
}

#[test]
fn a_dropped_regressors_gaps_hold_for_the_model_posted_back() {
    let server = Server::start();
    let mut constant = vec![Some(1.0); 41];
    constant[39] = None;
    let request = json!({"history": arma(&[0.8], &[], &noise(4, 40)), "regressors": {"x": constant}});
    let reply = server.forecast(&with(&request, json!({"fit": {"order": [1, 0, 0]}})));
    assert!(has_warning(&reply, "dropped_regressor"));
    assert_close(&values(&server.forecast(&with(&request, json!({"model": reply["model"]})))), &values(&reply), 1e-12);
}

#[test]
fn a_gap_or_an_unseen_word_in_the_future_is_refused_with_its_row() {
    let server = Server::start();
    let shop = Shop::new();
    let model = server.forecast(&shop.request())["model"].clone();
    for (word, code) in [("", "missing_values"), ("snow", "invalid_value")] {
        let shop = shop.with_sky(PAST + 2, word);
        assert_refused(&server, &shop.request(), code, &["\"sky\"", "row 94", word]);
        assert_refused(&server, &with(&shop.request(), json!({"model": model})), code, &["row 94"]);
        assert_refused(&server, &json!({"history": shop.sales, "regressors": {"sky": shop.sky}}), code, &["entry 92"]);
        server.forecast(&with(&shop.request(), json!({"horizon": 2})));
    }
}

#[test]
fn a_stray_word_among_numbers_and_too_many_words_are_refused() {
    let server = Server::start();
    for stray in ["1o", "yes", "cheap"] {
        let table = format!("y,price\n1,10\n2,{stray}\n3,12\n,11\n");
        assert_refused(
            &server,
            &json!({"history": table, "regressor_columns": ["price"]}),
            "invalid_value",
            &["row 3"],
        );
        let lists = json!({"history": [1, 2, 3], "regressors": {"price": [10, stray, 12, 11]}});
        assert_refused(&server, &lists, "invalid_value", &["entry 1"]);
    }
    let model = json!({"sigma2": 1, "regressors": {"price": 1}});
    assert_refused(&server, &json!({"history": "y,price\n1,a\n,b\n", "model": model}), "invalid_value", &["row 2"]);
    assert_refused(&server, &json!({"history": [1, 2], "regressors": {"x": ["1", "2", "1"]}}), "invalid_value", &[]);

    let names: Vec<String> = (0..101).map(|index| format!("customer {index}")).collect();
    let request = json!({"history": noise(1, 100), "regressors": {"who": names}});
    assert_refused(&server, &request, "limit_exceeded", &["\"who\"", "different words"]);
    let long = json!({"history": [1, 2], "regressors": {"x": ["a", "b".repeat(500), "a"]}});
    assert_refused(&server, &long, "limit_exceeded", &["entry 1"]);
    let twice = json!({"history": [1, 2], "regressors": {"x": ["a", "b", "a"], "x=a": [1, 2, 3]}});
    assert_refused(&server, &twice, "invalid_value", &[]);
}

#[test]
fn a_column_with_an_effects_whole_name_is_numbers() {
    let model = json!({"sigma2": 1, "regressors": {"sky=sun": 2}});
    let reply = Server::start().forecast(&json!({"history": "y,sky,sky=sun\n1,sun,1\n,rain,3\n", "model": model}));
    assert_eq!(values(&reply), [6.0]);
}

#[test]
fn a_backtests_window_knows_no_word_from_after_its_origin() {
    let server = Server::start();
    let shop = Shop::new();
    for refit in [true, false] {
        let backtest = |shop: &Shop| {
            server.post("/v1/backtest", &with(&shop.request(), json!({"horizon": 5, "windows": 3, "refit": refit})))
        };
        let plain = backtest(&shop);
        let mut snowed_in = shop.with_sky(PAST - 8, "snow");
        snowed_in.sales[PAST - 8] -= 60.0;
        let snowy = backtest(&snowed_in);
        assert_eq!(values(&snowy)[..5], values(&plain)[..5]);
        assert_eq!(values(&snowy).len(), 10);
        assert!(message(&snowy, "window_failed").contains("\"snow\" in row 84"));
        assert!(!has_warning(&snowy, "dropped_regressor"));
    }
}

#[test]
fn each_series_of_a_batch_has_its_own_words_and_faults() {
    let server = Server::start();
    let shops = [Shop::new(), Shop::new().with_sky(5, "fog"), Shop::new().with_sky(PAST, "fog")];
    let mut table = "id,date,sales,offer,sky\n".to_owned();
    for (name, shop) in ["a", "b", "c"].iter().zip(&shops) {
        for line in shop.table(0..PAST + LEADS, PAST).lines().skip(1) {
            table += &format!("{name},{line}\n");
        }
    }
    let results = &server.send("/v1/batch?regressor_columns=offer,sky", table).ok()["results"];
    for index in 0..2 {
        assert_eq!(results[index]["forecast"], server.forecast(&shops[index].request())["forecast"]);
    }
    assert_eq!(results[2]["error"]["code"], "invalid_value");
}

/// About 100 on each of these days, summed into weeks. Day 0 is a Monday.
fn weekly_sums(days: impl Iterator<Item = usize>) -> Value {
    let errors = arma(&[0.95], &[], &noise(5, 400));
    let days: Vec<usize> = days.collect();
    let history: Vec<f64> = days.iter().map(|&index| 100.0 + errors[index]).collect();
    let timestamps: Vec<String> = days.iter().map(|&index| day(index).to_string()).collect();
    json!({"history": history, "timestamps": timestamps, "aggregate": "sum", "frequency": "P1W", "horizon": 3})
}

#[test]
fn a_search_leaves_partial_steps_out_and_its_model_says_so() {
    let server = Server::start();
    let request = with(&weekly_sums(4..282), json!({"include": ["fitted"]}));
    let reply = server.forecast(&request);
    assert_close(&values(&reply), &[700.0; 3], 0.05);
    assert_eq!(reply["forecast"][0]["timestamp"], day(287).to_string());
    assert!(reply["fitted"][0]["actual"].is_null() && reply["fitted"][40]["actual"].is_null());
    assert!(message(&reply, "partial_step").contains("left out"));
    assert_eq!(reply["model"]["outliers"][1]["kind"], "partial");

    let known = json!({"model": reply["model"], "include": ["state"]});
    assert_close(&values(&server.forecast(&with(&request, known.clone()))), &values(&reply), 1e-12);
    let state = server.forecast(&with(&weekly_sums(4..266), known))["state"].clone();
    let mut update = with(&weekly_sums(266..282), json!({"state": state}));
    update["observations"] = update.as_object_mut().unwrap().remove("history").unwrap();
    assert_close(&values(&server.post("/v1/update", &update)), &values(&reply), 1e-10);

    let backtest = server.post("/v1/backtest", &weekly_sums(4..282));
    assert!(backtest["forecast"][8]["actual"].is_null());
}

#[test]
fn given_models_and_orders_keep_a_partial_sum() {
    let server = Server::start();
    let request = weekly_sums(0..282);
    let last_two_days: f64 = numbers(&request["history"])[280..].iter().sum();
    for given in [json!({"model": {"d": 1, "sigma2": 1}}), json!({"fit": {"order": [0, 1, 0]}})] {
        let reply = server.forecast(&with(&request, given));
        assert_close(&values(&reply), &[last_two_days; 3], 1e-12);
        assert!(message(&reply, "partial_step").contains("too low"));
    }
}

#[test]
fn a_step_is_partial_only_if_its_rows_stop_earlier_than_usual() {
    let server = Server::start();
    let is_partial = |request: &Value| has_warning(&server.forecast(request), "partial_step");
    let is_open = |index: &usize| day(*index).weekday() != Weekday::Sunday;
    assert!(!is_partial(&weekly_sums((0..280).filter(is_open))));
    assert!(is_partial(&weekly_sums((0..278).filter(is_open))));

    // Orders come at irregular times, from 9 to 17 o'clock.
    for (hours_on_last_day, expected) in [(8, false), (4, true)] {
        let mut timestamps = Vec::new();
        for index in 0..30 {
            for hour in 0..if index == 29 { hours_on_last_day } else { 8 } {
                let minute = (index * 7 + hour * 13) % 60;
                timestamps.push(format!("{}T{:02}:{minute:02}:{:02}", day(index), 9 + hour, minute * minute % 60));
            }
        }
        let orders = json!({"history": vec![1; timestamps.len()], "timestamps": timestamps, "frequency": "P1D"});
        assert_eq!(is_partial(&with(&weekly_sums(0..1), orders)), expected);
    }

    let mut table = "date,sales\n".to_owned();
    for index in 0..84 {
        table +=
            &format!("{},{}\n", day(index), if index < 72 { (100 + index % 5).to_string() } else { String::new() });
    }
    assert!(is_partial(&json!({"history": table, "aggregate": "sum", "frequency": "P1W"})));
}
