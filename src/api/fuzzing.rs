//! Entry points for the targets in `fuzz/`. Each puts bytes through a whole route, which may refuse them but not panic.

use std::time::{Duration, Instant};

use serde_json::json;

use super::routes::{batch, forecast, update};
use super::{Context, Incoming, Reply, RequestLimits, Result};
use crate::budget::Budget;
use crate::engine::{Limits, Version, seal};
use crate::input::{Allowance, size_packed_parts};

const MODEL: &str = r#"model={"d":1,"drift":1,"sigma2":1}&horizon=3&include=state,fitted"#;
const SEARCH: &str = "horizon=3&include=state,components&time_limit_ms=50";
/// The first byte of an input chooses among these.
const OPTIONS: [&str; 16] = [
    "",
    "&format=svg",
    "&format=csv&regressor_columns=2",
    "&aggregate=sum&frequency=P1W",
    "&aggregate=last&frequency=P3M&day_first=true",
    "&time_zone=Europe/Berlin",
    "&aggregate=mean&frequency=PT1H&time_zone=America/Sao_Paulo&format=svg",
    "&frequency=weekdays&decimal=comma",
    "&series_id=a",
    "&value_column=n&series_id=b",
    "&frequency=P1M",
    "&sheet=1&value_column=3",
    "&aggregate=count&frequency=P1D",
    "&aggregate=count&value_column=2&gaps=missing",
    "&gaps=zero",
    // Only a search looks for closed times.
    SEARCH,
];

fn post(route: fn(&Incoming, &Context) -> Result<Reply>, query: String, body: &[u8]) {
    let job = Limits { history: 5000, lag: 100, reply_numbers: 200_000, ..Limits::DEFAULT };
    let limits = RequestLimits { table_rows: 5000, job, ..RequestLimits::DEFAULT };
    let incoming = Incoming { body: body.to_vec().into(), query, accept: None, charset: None };
    let budget = Budget::until(Instant::now() + Duration::from_secs(2));
    drop(route(&incoming, &Context::new(&limits, &budget)));
}

fn options(choice: u8) -> String {
    match OPTIONS[usize::from(choice) % OPTIONS.len()] {
        SEARCH => SEARCH.to_owned(),
        options => MODEL.to_owned() + options,
    }
}

/// Posts the bytes as the body of a forecast or of a batch.
pub fn table(bytes: &[u8]) {
    if let Some((&choice, body)) = bytes.split_first() {
        post(if choice < 192 { forecast::answer } else { batch::forecast::answer }, options(choice), body);
    }
}

/// Posts the bytes as JSON if they begin like it, and otherwise as a form.
pub fn reply(bytes: &[u8]) {
    if let Some((&choice, body)) = bytes.split_first() {
        let start: &[u8] =
            if body.starts_with(b"[") || body.starts_with(b"{") { b"" } else { b"--x\r\nContent-Disposition: " };
        table(&[&[choice], start, body].concat());
    }
}

/// Runs the code that measures the parts of packed files before a library reads them, and that reads the metadata which
/// Parquet's writers add.
pub fn packed(bytes: &[u8]) {
    size_packed_parts(bytes, &Allowance::new(5000, 1 << 20, &Budget::default()));
}

/// Posts each line as a timestamp.
pub fn timestamps(bytes: &[u8]) {
    if let Some((&choice, text)) = bytes.split_first() {
        let text = String::from_utf8_lossy(text);
        let body = json!({"timestamps": Vec::from_iter(text.lines()), "history": vec![1; text.lines().count()]});
        post(forecast::answer, options(choice), body.to_string().as_bytes());
    }
}

/// Posts the bytes as a state's payload, with a valid checksum, as a forger would.
pub fn state(bytes: &[u8]) {
    for version in [Version::One, Version::Two, Version::Three, Version::Four] {
        state_of(version, bytes);
    }
}

fn state_of(version: Version, bytes: &[u8]) {
    let include = ["cumulative", "covariance", "eventual"];
    let request = json!({"state": seal(version, bytes.to_vec()), "observations": [3, null, 4], "horizon": 1});
    for (field, value) in [
        ("include", json!(include[usize::from(!bytes.len().is_multiple_of(16))..])),
        ("timestamps", json!(["1961-01", "1961-02", "1961-04"])),
        ("regressors", json!({"x": [1, null, 2]})),
        ("timestamps", json!(["1960-11", "1960-12", "1961-02"])),
        ("surprises", json!("hold")),
    ] {
        let mut request = request.clone();
        request[field] = value;
        post(update::answer, String::new(), request.to_string().as_bytes());
    }
    // Each gap adds a column to every filter.
    let request = json!({"state": request["state"], "observations": vec![(); 40], "horizon": 1});
    post(update::answer, String::new(), request.to_string().as_bytes());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_seed_or_earlier_finding_panics() {
        for (name, target) in [
            ("table", table as fn(&[u8])),
            ("reply", reply),
            ("packed", packed),
            ("timestamps", timestamps),
            ("state", state),
        ] {
            let files = std::fs::read_dir(format!("{}/fuzz/seeds/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
            assert!(files.map(|file| target(&std::fs::read(file.unwrap().path()).unwrap())).count() > 0);
        }
    }
}
