//! The OpenAPI document is current, complete and true.

use std::process::Command;

use serde_json::Value;

use crate::support::*;

const COMMITTED: &str = include_str!("../../openapi/openapi.json");

fn document() -> Value {
    serde_json::from_str(COMMITTED).unwrap()
}

#[test]
fn the_committed_document_is_current() {
    let printed = Command::new(PROGRAM).arg("openapi").output().unwrap().stdout;
    assert!(printed == COMMITTED.as_bytes(), "run `cargo run -- openapi > openapi/openapi.json`");
    assert_eq!(Server::start().get("/openapi.json").ok(), document());
}

#[test]
fn every_route_has_errors_and_an_example_that_works() {
    let (server, document) = (Server::start(), document());
    let routes = document["paths"].as_object().unwrap().iter().filter(|(path, _)| path.starts_with("/v1"));
    for (path, item) in routes {
        let operation = item.get("post").unwrap_or(&item["get"]);
        match operation.get("requestBody") {
            Some(body) => server.post(path, &body["content"]["application/json"]["example"]),
            None => server.get(path).ok(),
        };
        assert!(operation["responses"]["422"]["content"]["application/problem+json"].is_object(), "{path}");
    }
}

#[test]
fn every_route_that_takes_a_table_takes_a_file_and_a_form() {
    let document = document();
    let mut routes = Vec::new();
    for (path, item) in document["paths"].as_object().unwrap() {
        let content = &item["post"]["requestBody"]["content"];
        if content["text/csv"].is_object() {
            assert_eq!(content["application/octet-stream"]["schema"]["format"], "binary", "{path}");
            let form = content["multipart/form-data"]["schema"]["$ref"].as_str().unwrap();
            assert_eq!(document.pointer(&form[1..]).unwrap()["properties"]["file"]["format"], "binary", "{path}");
            routes.push(path.strip_prefix("/v1/").unwrap());
        }
    }
    routes.sort_unstable();
    assert_eq!(
        routes,
        [
            "anomalies",
            "backtest",
            "batch",
            "batch/anomalies",
            "batch/backtest",
            "batch/update",
            "fit",
            "forecast",
            "identify",
            "simulate",
            "update"
        ]
    );
}

#[test]
fn the_examples_in_csv_are_what_the_routes_take_and_give() {
    let (server, document) = (Server::start(), document());
    let example = |content: &Value| content["text/csv"]["example"].as_str().map(str::to_owned);
    let history = example(&document["paths"]["/v1/forecast"]["post"]["requestBody"]["content"]).unwrap();
    let state = server.send("/v1/forecast?include=state&transform=none", history).ok()["state"].clone();
    for (path, item) in document["paths"].as_object().unwrap() {
        let content = &item["post"]["requestBody"]["content"];
        if content["text/csv"].is_null() {
            continue;
        }
        let table = example(content).unwrap();
        let is_an_update = path.ends_with("/update");
        let query = if is_an_update { format!("state={}", state.as_str().unwrap()) } else { "transform=none".into() };
        server.send(&format!("{path}?{query}"), table.clone()).ok();
        let replies = &item["post"]["responses"]["200"]["content"];
        if replies["text/csv"].is_object() {
            let reply = server.send(&format!("{path}?{query}&format=csv"), table);
            assert_eq!(reply.text().lines().next(), example(replies).unwrap().lines().next(), "{path}");
        }
    }
}

#[test]
fn every_field_is_described_and_every_option_has_a_default() {
    let document = document();
    let mut faults = Vec::new();
    for (name, schema) in document["components"]["schemas"].as_object().unwrap() {
        let is_input = schema["additionalProperties"] == false;
        for (field, property) in schema["properties"].as_object().into_iter().flatten() {
            let forms = std::iter::once(property).chain(property["oneOf"].as_array().into_iter().flatten());
            let text = forms.filter_map(|form| form["description"].as_str()).collect::<String>().to_lowercase();
            let is_required = schema["required"].as_array().is_some_and(|names| names.contains(&field.as_str().into()));
            if text.is_empty() || (is_input && !is_required && !text.contains("default")) {
                faults.push(format!("{name}.{field}"));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:?}");
}

#[test]
fn the_explorer_is_served_from_the_binary() {
    let server = Server::start();
    assert!(server.get("/docs/").text().contains("swagger-ui-bundle.js"));
    assert_eq!(server.get("/docs/swagger-ui-bundle.js").status, 200);
}

#[test]
fn the_health_command_tells_up_from_down() {
    let is_up = |address: &str| Command::new(PROGRAM).args(["health", "--listen", address]).output().unwrap().status;
    let server = Server::start();
    let address = server.address.clone();
    assert!(is_up(&address).success());
    drop(server);
    assert!(!is_up(&address).success());
}
