//! The OpenAPI document, made from the same declarations that route the requests.

use std::sync::Arc;

use axum::Router;
use utoipa::openapi::schema::{AdditionalProperties, Object};
use utoipa::openapi::{Content, Ref, RefOr, ResponseBuilder, Schema};
use utoipa::{OpenApi, ToSchema};
use utoipa_axum::router::OpenApiRouter;

use super::{Host, Problem, routes};

#[derive(OpenApi)]
#[openapi(
    info(
        title = "arimad",
        description = "Exact seasonal ARIMA forecasts. Post a history, and get point forecasts, \
        intervals, ψ weights and updates.\n\nA body is read by its content, whatever its `Content-Type`. A field that \
        is `null` counts as absent. The limits named here are the defaults."
    ),
    components(schemas(Problem))
)]
struct Document;

const REFUSALS: [(&str, &str); 5] = [
    ("400", "The body cannot be read: `malformed_body`."),
    ("413", "The body is too large: `body_too_large`."),
    ("422", "The request was read, but cannot be answered as it stands. `field` and `hint` say what to change."),
    ("500", "A fault in the service: `internal_error`."),
    ("503", "The work ran out of time: `deadline_exceeded`."),
];

/// The routes, and the document that describes them.
pub(crate) fn documented_routes() -> (Router<Arc<dyn Host>>, utoipa::openapi::OpenApi) {
    let (router, mut document) = routes::register(OpenApiRouter::with_openapi(Document::openapi())).split_for_parts();
    for operation in document.paths.paths.values_mut().filter_map(|path| path.post.as_mut()) {
        for (status, description) in REFUSALS {
            let content = Content::new(Some(Ref::from_schema_name(Problem::name())));
            let response = ResponseBuilder::new().description(description).content("application/problem+json", content);
            operation.responses.responses.insert(status.to_owned(), response.build().into());
        }
    }
    (router, document)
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
                let request = Self { $($field: fields.take()?,)+ text: std::marker::PhantomData };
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
