//! What the rows of a table stand for: events to count, steps that were skipped, closed months, and a new spacing.

use jiff::ToSpan;
use jiff::civil::{Date, date};
use serde_json::{Value, json};

use crate::support::*;

const ORDERS: &str = "day,order,total\n2024-01-01,A1,10\n2024-01-01,A2,20\n2024-01-01,A2,\n2024-01-04,A3,5\n\
                      2024-01-05,A4,5\n2024-01-05,A5,7\n2024-01-07,A6,30\n";

#[test]
fn rows_are_counted_with_or_without_values() {
    let server = Server::start();
    let counts = json!([3.0, 0.0, 0.0, 1.0, 2.0, 0.0, 1.0]);
    let days: Vec<&str> = ORDERS.lines().skip(1).map(|line| &line[..10]).collect();
    let only_days = format!("day\n{}\n", days.join("\n"));
    let only_times = format!("at\n{} 09:30\n", days.join(" 09:30\n"));
    let as_a_list = json!({"timestamps": days, "history": null}).to_string();
    let files = [ORDERS, &only_days, &only_times, &as_a_list].map(|file| ("&aggregate=count&frequency=P1D", file));
    for (options, file) in files {
        let (values, next, reply) = read(&server, options, file);
        assert_eq!((values, &next.as_str().unwrap()[..10]), (counts.clone(), "2024-01-08"), "{file}");
        assert!(has_warning(&reply, "gaps_filled"));
    }
    assert_eq!(read(&server, "&aggregate=count&frequency=P1D&value_column=total", ORDERS).0[0], 2.0);
    let undated = server.send("/v1/forecast?aggregate=count", "n\n5\n3\n4\n").problem("missing_field");
    assert_eq!(undated["field"], "time_column");
}

#[test]
fn a_day_without_a_row_is_zero_for_orders_and_missing_for_readings() {
    let server = Server::start();
    let by_day = "&aggregate=sum&frequency=P1D";
    let (values, _, reply) = read(&server, by_day, ORDERS);
    assert_eq!(values, json!([30.0, 0.0, 0.0, 5.0, 12.0, 0.0, 30.0]));
    assert!(reply["warnings"].to_string().contains("count as zeros"));
    assert_eq!(
        read(&server, &format!("{by_day}&gaps=missing"), ORDERS).0,
        json!([30.0, null, null, 5.0, 12.0, null, 30.0])
    );

    let mut meter = "at,kWh\n".to_owned();
    for (day, hour) in [1, 2, 4].into_iter().flat_map(|day| (0..24).map(move |hour| (day, hour))) {
        meter += &format!("2024-01-0{day}T{hour:02}:00,2\n");
    }
    assert_eq!(read(&server, by_day, &meter).0, json!([48.0, 48.0, null, 48.0]));
    let (values, _, reply) =
        read(&server, "&gaps=zero", "day,n\n2024-01-01,4\n2024-01-02,\n2024-01-04,6\n2024-01-06,\n");
    assert_eq!((values, has_warning(&reply, "gaps_filled")), (json!([4.0, null, 0.0, 6.0]), false));
}

#[test]
fn only_the_last_spacing_is_used_unless_the_caller_says_otherwise() {
    let server = Server::start();
    let mut table = "day,n\n".to_owned();
    for month in 1..=9 {
        table += &format!("2023-{month:02}-01,3000\n");
    }
    for day in 1..=31 {
        table += &format!("2023-10-{day:02},100\n");
    }
    let (values, next, reply) = read(&server, "", &table);
    assert_eq!((values, next), (json!(vec![100.0; 31]), json!("2023-11-01")));
    assert!(has_warning(&reply, "rows_ignored"));
    assert_eq!(read(&server, "&aggregate=sum&frequency=P1M", &table).0[9], 3100.0);
    assert_eq!(read(&server, "&gaps=missing", &table).2["input"]["observations"], 40);
}

/// Six summers from May to September, at steps of `days` or else at months' ends, and the first dates of the seventh.
fn summers(days: Option<i64>) -> (Vec<Date>, Vec<Date>) {
    let all: Vec<Date> = match days {
        Some(days) => date(2018, 1, 1).series(days.days()).take(2700 / days as usize + 40).collect(),
        None => date(2018, 1, 1).series(1.month()).take(96).map(Date::last_of_month).collect(),
    };
    let open = all.into_iter().filter(|day| (5..=9).contains(&day.month()));
    let (past, mut future): (Vec<Date>, Vec<Date>) = open.partition(|day| day.year() < 2024);
    future.truncate(7);
    (past, future)
}

#[test]
fn months_that_never_have_a_row_are_no_steps() {
    let server = Server::start();
    for days in [None, Some(7), Some(1)] {
        let (past, future) = summers(days);
        let weekend =
            |day: &Date| if days == Some(1) && day.weekday().to_monday_one_offset() > 5 { 300.0 } else { 0.0 };
        let mean = |day: &Date| 1000.0 - (f64::from(day.day_of_year() - 200) / 4.0).powi(2) + weekend(day);
        let history: Vec<f64> =
            past.iter().zip(noise(1, past.len())).map(|(day, error)| mean(day) + 10.0 * error).collect();
        let labels = |dates: &[Date]| dates.iter().map(Date::to_string).collect::<Vec<_>>();
        let request = json!({"history": history, "timestamps": labels(&past), "horizon": future.len()});
        let reply = server.forecast(&request);
        assert_eq!(words(&reply["forecast"], "timestamp"), labels(&future));
        assert_close(&column(&reply["forecast"], "value"), &future.iter().map(mean).collect::<Vec<_>>(), 0.08);
        assert_eq!(reply["model"]["calendar"]["open"].as_array().unwrap().last().unwrap(), "May-Sep");

        let cut = past.len() - 3;
        let early = json!({"model": reply["model"], "history": history[..cut], "timestamps": labels(&past[..cut])});
        let state: Value = server.forecast(&with(&early, json!({"include": ["state"]})))["state"].clone();
        let update = json!({"state": state, "observations": history[cut..], "timestamps": labels(&past[cut..])});
        let updated = server.post("/v1/update", &with(&update, json!({"horizon": future.len()})));
        assert_eq!(words(&updated["forecast"], "timestamp"), labels(&future));
        assert_close(&column(&updated["forecast"], "value"), &column(&reply["forecast"], "value"), 1e-8);
    }
}

#[test]
fn quarters_close_too_and_a_given_frequency_keeps_every_step() {
    let server = Server::start();
    let rows: String = (2015..2024).map(|year| format!("{year} Q2,50\n{year} Q3,90\n")).collect();
    let reply = server.send("/v1/forecast?horizon=2", &rows).ok();
    assert_eq!(words(&reply["forecast"], "timestamp"), ["2024-04-01", "2024-07-01"]);
    assert_close(&column(&reply["forecast"], "value"), &[50.0, 90.0], 1e-6);
    let reply = server.send("/v1/forecast?horizon=1&frequency=P3M", &rows).ok();
    assert_eq!(words(&reply["forecast"], "timestamp"), ["2023-10-01"]);
}

#[test]
fn with_zeros_for_gaps_every_part_of_an_order_list_runs_to_its_end() {
    let server = Server::start();
    let orders = "day,part,units\n2024-01-01,belt,2\n2024-01-02,belt,3\n2024-01-01,pump,1\n2024-01-04,pump,4\n";
    let options = "&aggregate=sum&frequency=P1D&series_id=belt";
    let (values, next, _) = read(&server, &format!("{options}&gaps=zero"), orders);
    assert_eq!((values, next), (json!([2.0, 3.0, 0.0, 0.0]), json!("2024-01-05")));
    assert_eq!(read(&server, &format!("{options}&gaps=missing"), orders).0, json!([2.0, 3.0]));
}
