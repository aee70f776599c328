//! The OpenAPI document, made from the same declarations that route the requests.

use std::sync::Arc;

use axum::Router;
use utoipa::openapi::path::{Operation, Parameter, ParameterBuilder, ParameterIn};
use utoipa::openapi::schema::{AdditionalProperties, Object, ObjectBuilder, Type};
use utoipa::openapi::security::{ApiKey, ApiKeyValue, Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{Components, Content, Ref, RefOr, ResponseBuilder, Schema};
use utoipa::{OpenApi, ToSchema};
use utoipa_axum::router::OpenApiRouter;

use super::query::FIT_OPTIONS;
use super::render::Format;
use super::{Host, Problem, routes};

#[derive(OpenApi)]
#[openapi(
    info(
        title = "arimad",
        description = "Exact seasonal ARIMA forecasts. Post a history, and get point forecasts, \
        intervals, ψ weights and updates.\n\nA body is read by its content, whatever its `Content-Type`: JSON, or a \
        table such as CSV, which takes its options from the query. A field that is `null` counts as absent. \
        The limits named here are the defaults. A key is needed only if the service was started with one."
    ),
    components(schemas(Problem))
)]
struct Document;

const UNAUTHORIZED: (&str, &str) = ("401", "The service needs a key: `unauthorized`.");
const REFUSALS: [(&str, &str); 6] = [
    ("400", "The body cannot be read: `malformed_body`."),
    ("408", "The body came too slowly: `request_timeout`."),
    ("413", "The body is too large: `body_too_large`."),
    ("422", "The request was read, but cannot be answered as it stands. `field` and `hint` say what to change."),
    ("500", "A fault in the service: `internal_error`."),
    (
        "503",
        "The service is busy (`overloaded`, with `Retry-After`), or the work ran out of time (`deadline_exceeded`).",
    ),
];
/// Fields that carry the data itself, or stand for other parameters.
const NOT_FOR_THE_QUERY: [&str; 8] =
    ["history", "observations", "series", "defaults", "regressors", "timestamps", "shocks", "fit"];
const EXAMPLE_TABLE: &str =
    "month,sales\n2024-01,100\n2024-02,104\n2024-03,103\n2024-04,109\n2024-05,112\n2024-06,111\n";

/// The routes, and the document that describes them.
pub(crate) fn documented_routes() -> (Router<Arc<dyn Host>>, utoipa::openapi::OpenApi) {
    let (router, mut document) = routes::register(OpenApiRouter::with_openapi(Document::openapi())).split_for_parts();
    let components = document.components.get_or_insert_default();
    components.add_security_scheme("bearer", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
    components.add_security_scheme("key", SecurityScheme::ApiKey(ApiKey::Header(ApiKeyValue::new("X-API-Key"))));
    // openapi-python-client keeps its input in a variable named d, which any field after one of that name would miss.
    if let Some(RefOr::T(Schema::Object(model))) = components.schemas.get_mut("Model") {
        model.properties.sort_by_key(|name, _| name == "d");
    }
    for (path, item) in &mut document.paths.paths {
        if let Some(operation) = &mut item.post {
            REFUSALS.into_iter().for_each(|refusal| add_refusal(operation, refusal));
            add_tables(operation, path, components);
        }
        for operation in item.post.iter_mut().chain(item.get.iter_mut().filter(|_| path == "/metrics")) {
            add_refusal(operation, UNAUTHORIZED);
            let schemes = ["bearer", "key"].map(|scheme| SecurityRequirement::new(scheme, [""; 0]));
            operation.security = Some(std::iter::once(SecurityRequirement::default()).chain(schemes).collect());
        }
    }
    (router, document)
}

fn add_refusal(operation: &mut Operation, (status, description): (&str, &str)) {
    let content = Content::new(Some(Ref::from_schema_name(Problem::name())));
    let response = ResponseBuilder::new().description(description).content("application/problem+json", content);
    operation.responses.responses.insert(status.to_owned(), response.build().into());
}

fn properties<'a>(
    components: &'a Components,
    name: &str,
) -> impl Iterator<Item = (&'a String, &'a RefOr<Schema>)> + use<'a> {
    let object = components
        .schemas
        .get(name)
        .and_then(|schema| if let RefOr::T(Schema::Object(object)) = schema { Some(object) } else { None });
    object.into_iter().flat_map(|object| &object.properties)
}

/// For a route that takes data: a table as the body, the options as parameters, and the other formats of the reply.
fn add_tables(operation: &mut Operation, path: &str, components: &Components) {
    let Some((request, formats)) = routes::table_route(path) else { return };
    let text = || Some(ObjectBuilder::new().schema_type(Type::String));
    if let Some(RefOr::T(body)) = &mut operation.request_body {
        let mut table = Content::new(text());
        table.example = Some(EXAMPLE_TABLE.into()).filter(|_| !["/v1/update", "/v1/backtest"].contains(&path));
        body.content.insert(Format::Csv.media_type().to_owned(), table.into());
    }
    if let Some(RefOr::T(response)) = operation.responses.responses.get_mut("200") {
        response
            .content
            .extend(formats.iter().map(|format| (format.media_type().to_owned(), Content::new(text()).into())));
    }
    let own = request.iter().flat_map(|name| properties(components, name));
    let has_fit = request.iter().any(|name| properties(components, name).any(|(field, _)| field == "fit"));
    let of_fit = properties(components, "Fit").filter(|(name, _)| has_fit && FIT_OPTIONS.contains(&name.as_str()));
    let options = own.chain(of_fit).filter(|(name, _)| !NOT_FOR_THE_QUERY.contains(&name.as_str()));
    let mut parameters: Vec<RefOr<Parameter>> = options.map(|(name, schema)| parameter(name, schema).into()).collect();
    if !formats.is_empty() {
        let names = std::iter::once(&Format::Json).chain(formats).map(|format| format.name());
        let schema = ObjectBuilder::new().schema_type(Type::String).enum_values(Some(names));
        let description = "The reply's format. Default: what `Accept` prefers, else `json`.";
        parameters.insert(0, parameter("format", &schema.description(Some(description)).into()).into());
    }
    operation.parameters = Some(parameters);
}

/// A query has no null, and holds an object as JSON text.
fn parameter(name: &str, schema: &RefOr<Schema>) -> Parameter {
    let mut json = serde_json::to_value(schema).unwrap_or_default();
    if let Some(first) = json.get("oneOf").and_then(|forms| forms.get(0)) {
        json = first.clone();
    }
    if let Some(first) = json.get("type").and_then(|types| types.get(0)) {
        json["type"] = first.clone();
    }
    let description = json.as_object_mut().and_then(|json| json.remove("description"));
    let mut description = description.as_ref().and_then(|text| text.as_str()).unwrap_or_default().to_owned();
    if ["model", "harmonics", "transform"].contains(&name) {
        json = serde_json::json!({"type": "string"});
        description += " An object is written as JSON.";
    }
    let builder = ParameterBuilder::new().name(name).parameter_in(ParameterIn::Query).description(Some(description));
    builder
        .explode((json["type"] == "array").then_some(false))
        .schema(serde_json::from_value::<RefOr<Schema>>(json).ok())
        .build()
}

/// One closed object with the fields of all `groups`.
pub(super) fn merged(description: &str, groups: impl IntoIterator<Item = RefOr<Schema>>) -> RefOr<Schema> {
    let mut whole = Object::new();
    whole.description = Some(description.to_owned());
    whole.additional_properties = Some(Box::new(AdditionalProperties::FreeForm(false)));
    for group in groups {
        if let RefOr::T(Schema::Object(group)) = group {
            whole.properties.extend(group.properties);
            whole.required.extend(group.required);
        }
    }
    Schema::Object(whole).into()
}

/// Declares a request as groups of fields, with the code that reads it and the schema that describes it.
macro_rules! request {
    (#[doc = $description:literal] struct $name:ident { $($field:ident: $group:ty,)+ }) => {
        #[doc = $description]
        pub(in crate::api) struct $name<'a> {
            $(pub $field: $group,)+
            text: std::marker::PhantomData<&'a str>,
        }

        impl<'a> $name<'a> {
            pub fn take(mut fields: crate::api::fields::Fields<'a>) -> crate::api::Result<Self> {
                let request = Self { $($field: crate::api::fields::Group::take(&mut fields)?,)+ text: std::marker::PhantomData };
                fields.finish().map(|()| request)
            }
        }

        impl<'a> utoipa::PartialSchema for $name<'a> {
            fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
                crate::api::document::merged($description.trim(), [$(<$group as utoipa::PartialSchema>::schema()),+])
            }
        }

        impl<'a> utoipa::ToSchema for $name<'a> {
            fn schemas(schemas: &mut Vec<(String, utoipa::openapi::RefOr<utoipa::openapi::Schema>)>) {
                $(<$group as utoipa::ToSchema>::schemas(schemas);)+
            }
        }
    };
}
pub(super) use request;
