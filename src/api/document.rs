//! The OpenAPI document, made from the same declarations that route the requests.

use std::sync::Arc;

use axum::Router;
use utoipa::openapi::header::HeaderBuilder;
use utoipa::openapi::path::{Operation, Parameter, ParameterBuilder, ParameterIn};
use utoipa::openapi::schema::{ArrayBuilder, KnownFormat, ObjectBuilder, SchemaFormat, SchemaType, Type};
use utoipa::openapi::security::{ApiKey, ApiKeyValue, Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{Components, Content, Ref, RefOr, ResponseBuilder, Schema};
use utoipa::{OpenApi, ToSchema};
use utoipa_axum::router::OpenApiRouter;

use super::document_examples::{example_reply, example_table};
use super::reply::Format;
use super::request::{FIT_OPTIONS, REPEATED};
use super::routes::{self, TableRoute};
use super::{JobRunner, Problem};

#[derive(OpenApi)]
#[openapi(
    info(
        title = "arimad",
        description = "Exact seasonal ARIMA forecasts. Post the history of a series, and get point \
forecasts, prediction intervals, ψ weights and updates.\n\n\
The body is either a JSON request or a file (CSV, xlsx, xls, ods, Parquet, zip or another API's JSON), which may also \
be uploaded in a form. The service recognises it by its content, whatever its `Content-Type`. With a file, put the \
options in the query string. A field that is `null` counts as absent. The limits named here are the defaults, which \
the operator can change. An API key is needed only if the service was started with one.\n\n\
These terms are used throughout:\n\n\
- A **step** is one unit of the series' time, such as a day or a month. The **time index** t numbers the steps, from 1 \
by default.\n\
- The **origin** of a forecast is the last step that it knows. A **lead** is a number of steps after the origin, and \
the **horizon** is the last lead.\n\
- A **regressor** is another series that helps to explain this one, such as a price.\n\
- A **shock** is the random part of a value, which the model could not have foreseen.\n\
- The **transformed scale** is the scale after the model's log or Box–Cox transform. Without a transform, it is the \
data's own scale.\n\
- The **search** chooses a model automatically. It runs unless you give `model` or `fit.order`.\n\n\
With `--prometheus-url`, the service also offers Prometheus's query API under `/prometheus`, and answers its \
queries with forecasts."
    ),
    components(schemas(Problem))
)]
struct Document;

const UNAUTHORIZED: (&str, &str) = ("401", "The API key is missing or wrong (`unauthorized`).");
const REFUSALS: [(&str, &str); 6] = [
    ("400", "The body, or its `Content-Encoding`, cannot be read (`malformed_body`)."),
    ("408", "The body arrived too slowly (`request_timeout`)."),
    ("413", "The body is too large (`body_too_large`)."),
    ("422", "The request was read, but cannot be answered as it stands. `field` and `hint` say what to change."),
    ("500", "The service itself failed (`internal_error`)."),
    (
        "503",
        "The service is busy (`overloaded`, with `Retry-After`), or the work ran out of time (`deadline_exceeded`).",
    ),
];
const LONG_STATE: &str = "A query string holds at most 64 KiB, and a `state` can be longer. In that case, send a JSON \
    body with the `state`, and put the table's text in `observations` as a string.";
/// The fields that are not listed as query parameters: those that carry the data, and those that only group other
/// fields.
const NOT_FOR_THE_QUERY: [&str; 9] =
    ["states", "history", "observations", "series", "defaults", "regressors", "timestamps", "shocks", "fit"];
/// The name of the schema of a form with a file.
const UPLOAD: &str = "Upload";

/// The routes, and the document that describes them.
pub(crate) fn documented_routes() -> (Router<Arc<dyn JobRunner>>, utoipa::openapi::OpenApi) {
    let (router, mut document) = routes::register(OpenApiRouter::with_openapi(Document::openapi())).split_for_parts();
    let components = document.components.get_or_insert_default();
    components.add_security_scheme("bearer", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
    components.add_security_scheme("key", SecurityScheme::ApiKey(ApiKey::Header(ApiKeyValue::new("X-API-Key"))));
    components.schemas.insert(UPLOAD.to_owned(), upload_schema().into());
    // openapi-python-client parses its input from a variable named `d`, which a field named `d` overwrites. So that
    // field must come last.
    for schema in components.schemas.values_mut() {
        if let RefOr::T(Schema::Object(object)) = schema {
            object.properties.sort_by_key(|name, _| name == "d");
        }
    }
    for (path, item) in &mut document.paths.paths {
        if let Some(operation) = &mut item.post {
            for refusal in REFUSALS {
                add_refusal(operation, refusal);
            }
            add_tables(operation, path, components);
            add_key(operation);
        }
        if let Some(operation) = &mut item.get
            && path == "/metrics"
        {
            add_key(operation);
        }
        if let Some(operation) = item.get.as_mut().filter(|_| path.starts_with("/v1/")) {
            for refusal in REFUSALS {
                add_refusal(operation, refusal);
            }
            add_key(operation);
        }
        for operation in [&mut item.get, &mut item.post].into_iter().flatten() {
            add_headers(operation);
        }
    }
    (router, document)
}

fn add_headers(operation: &mut Operation) {
    let header = |kind: Type, description: &str| {
        HeaderBuilder::new().schema(Some(ObjectBuilder::new().schema_type(kind))).description(Some(description)).build()
    };
    for (status, response) in &mut operation.responses.responses {
        let RefOr::T(response) = response else { continue };
        let has_no_place_for_warnings =
            [Format::Csv, Format::Svg].iter().any(|format| response.content.contains_key(format.media_type()));
        let mut add = |name: &str, kind, description| {
            response.headers.insert(name.to_owned(), header(kind, description).into());
        };
        add(
            "X-Request-Id",
            Type::String,
            "The request's id in the log. It is the one that you sent if that is short and plain, or else a new one.",
        );
        if has_no_place_for_warnings {
            add(
                "Arimad-Warnings",
                Type::String,
                "The codes of any warnings, separated by commas. It is sent with a table or a chart.",
            );
        }
        match status.as_str() {
            "401" => add("WWW-Authenticate", Type::String, "Always `Bearer`."),
            "503" => add(
                "Retry-After",
                Type::Integer,
                "The seconds to wait before trying again. It is sent with `overloaded`.",
            ),
            _ => {}
        }
    }
}

/// Documents the API key. The empty security requirement says that a service may run without one.
fn add_key(operation: &mut Operation) {
    add_refusal(operation, UNAUTHORIZED);
    let scheme = |name| SecurityRequirement::new(name, [""; 0]);
    operation.security = Some(vec![SecurityRequirement::default(), scheme("bearer"), scheme("key")]);
}

fn add_refusal(operation: &mut Operation, (status, description): (&str, &str)) {
    let content = Content::new(Some(Ref::from_schema_name(Problem::name())));
    let response = ResponseBuilder::new().description(description).content("application/problem+json", content);
    operation.responses.responses.insert(status.to_owned(), response.build().into());
}

fn properties<'a>(components: &'a Components, name: &str) -> Vec<(&'a String, &'a RefOr<Schema>)> {
    match components.schemas.get(name) {
        Some(RefOr::T(Schema::Object(object))) => object.properties.iter().collect(),
        _ => Vec::new(),
    }
}

/// OpenAPI 3.1 no longer needs the format `binary`, but generators still know a file by it.
fn file_schema() -> ObjectBuilder {
    let description = "A data file: CSV, xlsx, xls, ods, Parquet, zip or another API's JSON.";
    let binary = SchemaFormat::KnownFormat(KnownFormat::Binary);
    ObjectBuilder::new().schema_type(Type::String).format(Some(binary)).description(Some(description))
}

fn upload_schema() -> ObjectBuilder {
    let description = "A form with one file. Any other part is an option, written as in the query.";
    let option = ObjectBuilder::new().schema_type(Type::String);
    ObjectBuilder::new()
        .description(Some(description))
        .property("file", file_schema())
        .required("file")
        .additional_properties(Some(option))
}

/// If the route takes data, documents a table or a file as its body, its options as query parameters, and the other
/// formats of its reply.
fn add_tables(operation: &mut Operation, path: &str, components: &Components) {
    let Some(route) = routes::table_route(path) else { return };
    let text = |example: String| {
        let mut content = Content::new(Some(ObjectBuilder::new().schema_type(Type::String)));
        content.example = Some(example.into());
        content
    };
    if let Some(RefOr::T(body)) = &mut operation.request_body {
        body.content.insert(Format::Csv.media_type().to_owned(), text(example_table(path)).into());
        body.content.insert("application/octet-stream".to_owned(), Content::new(Some(file_schema())).into());
        body.content.insert("multipart/form-data".to_owned(), Content::new(Some(Ref::from_schema_name(UPLOAD))).into());
    }
    if let Some(RefOr::T(response)) = operation.responses.responses.get_mut("200") {
        for format in route.formats {
            response.content.insert(format.media_type().to_owned(), text(example_reply(path, *format)).into());
        }
    }
    if path == "/v1/update" {
        *operation.description.get_or_insert_default() += &format!("\n\n{LONG_STATE}");
    }
    operation.parameters = Some(query_parameters(&route, components));
}

fn query_parameters(route: &TableRoute, components: &Components) -> Vec<RefOr<Parameter>> {
    let mut parameters = Vec::new();
    if !route.formats.is_empty() {
        let names = std::iter::once(&Format::Json).chain(route.formats).map(|format| format.name());
        let schema = ObjectBuilder::new().schema_type(Type::String).enum_values(Some(names));
        let description = "The reply's format. Default: the one that the `Accept` header prefers, or else `json`.";
        parameters.push(parameter("format", &schema.description(Some(description)).into()).into());
    }
    let mut fields = Vec::new();
    for schema in route.schemas {
        fields.extend(properties(components, schema));
    }
    if fields.iter().any(|(name, _)| *name == "fit") {
        fields
            .extend(properties(components, "Fit").into_iter().filter(|(name, _)| FIT_OPTIONS.contains(&name.as_str())));
    }
    for (name, schema) in fields {
        if !NOT_FOR_THE_QUERY.contains(&name.as_str()) {
            parameters.push(parameter(name, schema).into());
        }
    }
    parameters
}

/// The query parameter for a field. A query has no null, and holds an object as JSON text.
fn parameter(name: &str, field: &RefOr<Schema>) -> Parameter {
    let (mut schema, mut description) = without_null(field);
    let mut as_text = |note: &str| {
        schema = ObjectBuilder::new().schema_type(Type::String).into();
        description += note;
    };
    match name {
        "model" | "harmonics" | "transfers" | "transform" | "holidays" => {
            as_text(" In a query, write an object as JSON.")
        }
        "bounds" => as_text(" In a query, write `0,100`, or `0,` for a lower bound alone."),
        "totals" | "series_column" => {
            schema = ArrayBuilder::new().items(ObjectBuilder::new().schema_type(Type::String)).into();
        }
        "state" => description += &format!(" {LONG_STATE}"),
        _ => {}
    }
    let is_a_list = matches!(schema, RefOr::T(Schema::Array(_)));
    let builder = ParameterBuilder::new().name(name).parameter_in(ParameterIn::Query).description(Some(description));
    builder.explode(is_a_list.then_some(REPEATED.contains(&name))).schema(Some(schema)).build()
}

/// Splits an optional field into its schema without the null alternative, which comes last, and its description.
fn without_null(field: &RefOr<Schema>) -> (RefOr<Schema>, String) {
    let keep_first = |types: &mut SchemaType| {
        if let SchemaType::Array(all) = types {
            *types = SchemaType::Type(all.first().cloned().unwrap_or_default());
        }
    };
    let mut schema = field.clone();
    let description = match &mut schema {
        RefOr::T(Schema::OneOf(forms)) if !forms.items.is_empty() => return without_null(&forms.items[0]),
        RefOr::T(Schema::Object(object)) => {
            keep_first(&mut object.schema_type);
            object.description.take()
        }
        RefOr::T(Schema::Array(list)) => {
            keep_first(&mut list.schema_type);
            list.description.take()
        }
        RefOr::T(Schema::AnyOf(forms)) => forms.description.take(),
        RefOr::Ref(reference) => Some(std::mem::take(&mut reference.description)),
        RefOr::T(_) => None,
    };
    (schema, description.unwrap_or_default())
}
