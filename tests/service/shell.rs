//! `arimad forecast`, `arimad backtest` and `arimad anomalies`.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::support::*;

const TWO_COLUMNS: &str = "year,Adj Close,b\n2020,1,5\n2021,3,4\n2022,2,7\n";

fn forecast(arguments: &[&str], input: &str) -> (i32, String, String) {
    run("forecast", arguments, input)
}

/// The exit code, and what went to standard output and to standard error.
fn run(job: &str, arguments: &[&str], input: &str) -> (i32, String, String) {
    let mut command = Command::new(PROGRAM);
    command.arg(job).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut process = command.spawn().unwrap();
    process.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = process.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn it_answers_as_the_service_does() {
    let server = Server::start();
    for format in ["json", "csv", "svg"] {
        let served = server.send(
            &format!("/v1/forecast?horizon=3&blend=true&format={format}"),
            include_str!("../../examples/airline.csv"),
        );
        let (code, output, _) =
            forecast(&["examples/airline.csv", "--horizon", "3", "--blend", "--format", format], "");
        assert_eq!((code, output.as_str()), (0, served.text()));
    }
}

#[test]
fn it_prints_rows_and_writes_files() {
    // A random walk with σ = 1 has the 95% limits ± 1.96.
    let flags = ["-", "--value-column", "b", "--model", r#"{"d":1,"sigma2":1}"#, "--horizon=1", "--levels=95"];
    let (_, output, notes) = forecast(&flags, TWO_COLUMNS);
    assert_eq!(output, "timestamp   value  lower_95  upper_95\n2023-01-01      7      5.04      8.96\n");
    assert!(notes.starts_with("Read 3 values in column b"), "{notes}");
    let path = format!("{}/forecast.svg", env!("CARGO_TARGET_TMPDIR"));
    assert_eq!(forecast(&[&flags[..], &["-o", &path]].concat(), TWO_COLUMNS).1, "");
    assert!(std::fs::read_to_string(path).unwrap().contains("<svg"));
}

#[test]
fn a_question_lists_flags_and_many_series_are_all_forecast() {
    let (code, _, message) = forecast(&["-"], TWO_COLUMNS);
    assert!(code == 1 && message.contains("--value-column 'Adj Close'") && message.contains("--all"), "{message}");
    for (flags, input) in [(&["-", "--all"][..], TWO_COLUMNS), (&["-"], "k,2020,2021,2022\nAdj Close,1,3,2\nb,5,4,7\n")]
    {
        let (_, output, _) = forecast(&[flags, &["--horizon=1", "--format=csv"]].concat(), input);
        assert_eq!(
            output.lines().map(|line| line.split(',').next().unwrap()).collect::<Vec<_>>(),
            ["id", "Adj Close", "b"]
        );
    }
    assert!(forecast(&["absent.csv"], "").2.contains("cannot read absent.csv"));
}

#[test]
fn a_backtest_is_set_beside_the_seasonal_naive_forecast() {
    // White noise about 0 misses by 7 and by 1. The last value misses by 3 and by 2, and its earlier errors were 1 and 4.
    let table = "shop,year,n\na,2020,3\na,2021,4\na,2022,7\nb,2020,7\nb,2021,3\nb,2022,1\n";
    let (code, output, _) = run("backtest", &["-", "--model", r#"{"sigma2":1}"#, "--horizon=1", "--windows=1"], table);
    let starts: Vec<String> =
        output.lines().map(|line| line.split_whitespace().take(3).collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(
        (code, &starts[..3]),
        (0, &["mase mae rmse", "arimad 3.625 4", "seasonal naive 1.75"].map(str::to_owned)[..])
    );
    assert!(
        output.contains("107% larger") && starts.ends_with(&["a 7 7".to_owned(), "b 0.25 1".to_owned()]),
        "{output}"
    );
}

#[test]
fn totals_make_a_file_a_table() {
    let (_, output, _) = forecast(&["-", "--totals", "all", "--horizon=1"], TWO_COLUMNS);
    assert!(output.lines().last().unwrap().starts_with("Total"), "{output}");
}

#[test]
fn it_lists_anomalies_in_sentences() {
    let flags = ["-", "--model", r#"{"mean":5,"sigma2":1}"#, "--live"];
    let (code, output, _) = run("anomalies", &flags, "year,n\n2020,5\n2021,6\n2022,50\n2023,5\n");
    assert_eq!(code, 0);
    assert!(output.contains("At 2022-01-01 the series jumped to 50, where about 5 was expected"), "{output}");
}

#[test]
fn it_writes_no_text_into_a_file_that_is_named_as_a_workbook() {
    let (code, _, errors) = forecast(&["examples/airline.csv", "-o", "no-such-folder/forecast.XLSX"], "");
    assert!(code == 1 && errors.contains("End the name with .csv"), "{errors}");
}

#[test]
fn effects_are_aligned_with_their_sentences_last() {
    let arguments = ["examples/adverts.csv", "--regressor-columns", "price,adverts", "--rows", "effects"];
    let (_, output, _) = forecast(&arguments, "");
    assert!(output.lines().next().unwrap().ends_with("p_value  description"), "{output}");
}
