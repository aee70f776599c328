//! Doubts as questions, and a form's upload.

use serde_json::json;

use crate::support::*;

#[test]
fn a_hint_answers_its_question_when_pasted() {
    let server = Server::start();
    let cases = [
        ("value_column", json!(["in & out", "b"]), "day,in & out,b\n2024-01-01,1,2\n2024-01-02,3,4\n"),
        ("value_column", json!(["2", "3"]), "day,a,a\n2024-01-01,1,2\n2024-01-02,3,4\n"),
        ("time_column", json!(["paid", "sent"]), "paid,sent,n\n2024-01-01,2024-02-01,1\n2024-01-02,2024-02-02,2\n"),
        (
            "series_id",
            json!(["a, b / x", "a, b / y", "c / x"]),
            "k,l,2020,2021,2022\n\"a, b\",x,1,2,3\n\"a, b\",y,1,2,3\nc,x,1,2,3\n",
        ),
        ("frequency", json!(["P3M", "P1Y"]), "t,n\n2020,1\n2021,2\n2021 Q1,3\n2021 Q2,4\n"),
        ("day_first", json!([true, false]), "day,n\n01/02/2024,1\n01/03/2024,2\n"),
        ("decimal", json!(["comma", "point"]), "day;n\n2024-01-01;1.200\n2024-01-02;1.300\n"),
        ("time_zone", json!(["UTC"]), "t,n\n2024-01-01T00:00Z,1\n2024-01-01T01:00,2\n"),
    ];
    for (field, choices, file) in cases {
        let problem = server.send(WALK, file).problem("ambiguous_input");
        assert_eq!((&problem["field"], &problem["choices"]), (&json!(field), &choices), "{file}");
        server.send(&format!("{WALK}&{}", problem["hint"].as_str().unwrap()), file).ok();
    }
}

#[test]
fn an_unknown_series_is_refused_with_those_that_there_are() {
    let problem = Server::start()
        .send(&format!("{WALK}&series_id=z"), "k,2020,2021,2022\na,1,2,3\nb,4,5,6\n")
        .problem("invalid_value");
    assert_eq!((&problem["field"], &problem["hint"]), (&json!("series_id"), &json!(r#"Choose among "a", "b"."#)));
}

#[test]
fn a_form_has_one_file_and_its_other_parts_are_options() {
    let server = Server::start();
    let part = |disposition: &str, content: &str| {
        format!("--x\r\nContent-Disposition: form-data; {disposition}\r\n\r\n{content}\r\n")
    };
    let file = part(r#"name="upload"; filename="a.csv""#, "k,2020,2021,2022\na,1,2,3\nb,4,6,5\n");
    let options = [("horizon", "2"), ("order", "0,1,0"), ("series_id", "b"), ("sheet", "")];
    let options = options.map(|(name, text)| part(&format!("name=\"{name}\""), text)).concat();
    let reply = server.send("/v1/forecast", format!("{options}{file}--x--\r\n")).ok();
    assert_eq!((column(&reply["forecast"], "value"), &reply["input"]["series_id"]), (vec![5.0, 5.0], &json!("b")));
    for form in [format!("{options}--x--\r\n"), format!("{file}{file}--x--\r\n"), file] {
        server.send("/v1/forecast", form).problem("malformed_body");
    }
}
