//! A batch's request and reply, as the document describes them. Both are read and written entry by entry.

use utoipa::openapi::schema::{AllOfBuilder, AnyOfBuilder, ArrayBuilder, Object, ObjectBuilder, Type};
use utoipa::openapi::{Ref, RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use crate::api::reply::ForecastReply;
use crate::api::request::merged;
use crate::api::routes::forecast::ForecastRequest;

pub(crate) struct BatchRequest;
pub(crate) struct BatchReply;

fn text(description: &str) -> ObjectBuilder {
    ObjectBuilder::new().schema_type(Type::String).description(Some(description))
}

/// A forecast request in which nothing is required.
fn entry(description: &str, more: ObjectBuilder) -> RefOr<Schema> {
    let mut entry = merged(description, [more.into(), ForecastRequest::schema()]);
    if let RefOr::T(Schema::Object(Object { required, properties, .. })) = &mut entry {
        required.clear();
        if let Some(RefOr::Ref(history)) = properties.get_mut("history") {
            history.description += " Default: the one in `defaults`.";
        }
    }
    entry
}

impl PartialSchema for BatchRequest {
    fn schema() -> RefOr<Schema> {
        let mut defaults = Ref::from_schema_name("BatchDefaults");
        defaults.description = "Fields for every series. Default: none.".to_owned();
        let series = AnyOfBuilder::new()
            .item(ArrayBuilder::new().items(Ref::from_schema_name("BatchEntry")).max_items(Some(100_000)))
            .item(text("A table, as CSV text."));
        let fields = ObjectBuilder::new()
            .property("defaults", defaults)
            .property("series", Schema::AnyOf(series.description(Some("The series: at most 100,000.")).build()))
            .property("series_column", text("A table's column of series' names. Default: found by name and content."))
            .required("series");
        merged("Many forecast requests.", [fields.into()])
    }
}

impl ToSchema for BatchRequest {
    fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
        let id =
            ObjectBuilder::new().property("id", text("A name, which the result repeats. Default: the entry's index."));
        schemas.push(("BatchEntry".to_owned(), entry("One series. A field that is null removes a default.", id)));
        schemas.push(("BatchDefaults".to_owned(), entry("Fields for every series.", ObjectBuilder::new())));
    }
}

impl PartialSchema for BatchReply {
    fn schema() -> RefOr<Schema> {
        let result = AnyOfBuilder::new()
            .item(Ref::from_schema_name("BatchFailure"))
            .item(Ref::from_schema_name("BatchForecast"));
        let results = ArrayBuilder::new()
            .items(RefOr::T(Schema::AnyOf(result.build())))
            .description(Some("One for each series, in order."));
        ObjectBuilder::new()
            .description(Some("A batch's results."))
            .property("results", results)
            .required("results")
            .into()
    }
}

impl ToSchema for BatchReply {
    fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
        let labelled = || ObjectBuilder::new().property("id", text("The series' name.")).required("id");
        let mut error = Ref::from_schema_name("Problem");
        error.description = "Why this series has no forecast.".to_owned();
        let forecast = AllOfBuilder::new().item(labelled()).item(Ref::from_schema_name(ForecastReply::name()));
        schemas.push(("BatchForecast".to_owned(), Schema::AllOf(forecast.build()).into()));
        schemas.push(("BatchFailure".to_owned(), labelled().property("error", error).required("error").into()));
    }
}
