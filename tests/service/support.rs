//! Starts the program, talks to it, and makes series.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use rand_distr::{Distribution, Poisson, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::SeedableRng;
use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_arimad");

/// The program on a free loopback port.
pub struct Server {
    pub process: Child,
    pub address: String,
    agent: ureq::Agent,
}

pub struct Answer {
    pub status: u16,
    pub headers: ureq::http::HeaderMap,
    pub body: Vec<u8>,
}

impl Answer {
    pub fn text(&self) -> &str {
        std::str::from_utf8(&self.body).unwrap()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_else(|_| panic!("not JSON: {}", self.text()))
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    #[track_caller]
    pub fn ok(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.text());
        self.json()
    }

    /// The problem document, which must be complete and have `code`.
    #[track_caller]
    pub fn problem(&self, code: &str) -> Value {
        let problem = self.json();
        assert_eq!(problem["code"], code, "{problem}");
        assert_eq!(problem["status"], self.status);
        assert_eq!(self.header("content-type"), "application/problem+json");
        for part in ["title", "detail", "hint"] {
            assert!(!problem[part].as_str().unwrap().is_empty(), "{problem}");
        }
        problem
    }
}

impl Server {
    pub fn start() -> Self {
        Self::with(&[], Stdio::null())
    }

    pub fn with(flags: &[&str], log: Stdio) -> Self {
        Self::spawn(Command::new(PROGRAM).args(flags).stderr(log))
    }

    /// `command` must end by running the program with the arguments that are added to it.
    pub fn spawn(command: &mut Command) -> Self {
        let mut process = command.args(["--listen", "127.0.0.1:0"]).stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let address = line.split("http://").nth(1).unwrap().split(' ').next().unwrap().to_owned();
        let agent = ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().into();
        Self { process, address, agent }
    }

    pub fn request(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Answer {
        let request = ureq::http::Request::builder().method(method).uri(format!("http://{}{path}", self.address));
        let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        let (parts, body) = self.agent.run(request.body(body).unwrap()).unwrap().into_parts();
        let body = body.into_with_config().limit(u64::MAX).read_to_vec().unwrap();
        Answer { status: parts.status.as_u16(), headers: parts.headers, body }
    }

    pub fn get(&self, path: &str) -> Answer {
        self.request("GET", path, &[], b"")
    }

    pub fn send(&self, path: &str, body: impl AsRef<[u8]>) -> Answer {
        self.request("POST", path, &[], body.as_ref())
    }

    /// The reply to a request that must succeed.
    #[track_caller]
    pub fn post(&self, path: &str, body: &Value) -> Value {
        self.send(path, body.to_string()).ok()
    }

    #[track_caller]
    pub fn forecast(&self, body: &Value) -> Value {
        self.post("/v1/forecast", body)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

/// `base` with the fields of `changes` added or replaced.
pub fn with(base: &Value, changes: Value) -> Value {
    let mut whole = base.clone();
    whole.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    whole
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

#[track_caller]
pub fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(number).collect()
}

#[track_caller]
pub fn column(rows: &Value, key: &str) -> Vec<f64> {
    rows.as_array().unwrap().iter().map(|row| number(&row[key])).collect()
}

#[track_caller]
pub fn words<'a>(rows: &'a Value, key: &str) -> Vec<&'a str> {
    rows.as_array().unwrap().iter().map(|row| row[key].as_str().unwrap()).collect()
}

pub fn has_warning(reply: &Value, code: &str) -> bool {
    words(&reply["warnings"], "code").contains(&code)
}

/// Each number must be within `tolerance` times the largest expected.
#[track_caller]
pub fn assert_close(got: &[f64], expected: &[f64], tolerance: f64) {
    let allowed = tolerance * expected.iter().fold(0.0_f64, |largest, value| largest.max(value.abs()));
    let agree = got.len() == expected.len() && got.iter().zip(expected).all(|(a, b)| (a - b).abs() <= allowed);
    assert!(agree, "\n     got {got:?}\nexpected {expected:?}");
}

pub fn noise(seed: u64, count: usize) -> Vec<f64> {
    StandardNormal.sample_iter(Xoshiro256PlusPlus::seed_from_u64(seed)).take(count).collect()
}

/// Runs x_t = Σ arⱼ·x_{t−j} + a_t + Σ maⱼ·a_{t−j} from rest.
pub fn arma(ar: &[f64], ma: &[f64], shocks: &[f64]) -> Vec<f64> {
    let mut series: Vec<f64> = Vec::new();
    for (t, shock) in shocks.iter().enumerate() {
        let past = |weights: &[f64], values: &[f64]| weights.iter().zip(values.iter().rev()).map(|(w, x)| w * x).sum();
        let (own, moving): (f64, f64) = (past(ar, &series), past(ma, &shocks[..t]));
        series.push(own + moving + shock);
    }
    series
}

/// Counts whose means are `rates`.
pub fn counts(seed: u64, rates: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    rates.into_iter().map(|rate| Poisson::new(rate).unwrap().sample(&mut random)).collect()
}

pub fn airline() -> Value {
    serde_json::from_str(include_str!("../../examples/airline.json")).unwrap()
}

/// A random walk whose `fitted` rows show what was read.
pub const WALK: &str = "/v1/forecast?model=%7B%22d%22:1,%22sigma2%22:1%7D&horizon=1&include=fitted";

#[track_caller]
pub fn read(server: &Server, options: &str, table: impl AsRef<[u8]>) -> (Value, Value, Value) {
    let reply = server.send(&format!("{WALK}{options}"), table).ok();
    let values = reply["fitted"].as_array().unwrap().iter().map(|row| row["actual"].clone()).collect();
    (values, reply["forecast"][0]["timestamp"].clone(), reply)
}

/// Each file, with its options, must hold these `values`, and have `next` as the step after them.
#[track_caller]
pub fn assert_read(server: &Server, files: &[(&str, &str)], values: &Value, next: &str) {
    let mut faults = Vec::new();
    for (options, file) in files {
        let answer = server.send(&format!("{WALK}{options}"), file);
        if answer.status != 200 {
            faults.push(format!("{file}\n{}", answer.text()));
            continue;
        }
        let (got, time, _) = read(server, options, file);
        if (&got, time.as_str()) != (values, Some(next)) {
            faults.push(format!("{file}\nis read as {got}, and then {time}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}
