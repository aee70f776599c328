//! The batches' requests and replies, as the document describes them. Both are read and written entry by entry.

use utoipa::openapi::schema::{AllOfBuilder, AnyOfBuilder, ArrayBuilder, Object, ObjectBuilder, Type};
use utoipa::openapi::{Ref, RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use crate::api::reply::{AccuracyRow, ForecastReply};
use crate::api::request::merged;
use crate::api::routes::anomalies::{AnomaliesReply, AnomaliesRequest};
use crate::api::routes::backtest::{BacktestReply, BacktestRequest};
use crate::api::routes::forecast::ForecastRequest;
use crate::api::routes::update::UpdateRequest;

type Schemas = Vec<(String, RefOr<Schema>)>;

fn text(description: &str) -> ObjectBuilder {
    ObjectBuilder::new().schema_type(Type::String).description(Some(description))
}

fn texts() -> ArrayBuilder {
    ArrayBuilder::new().items(ObjectBuilder::new().schema_type(Type::String))
}

fn texts_by_name(description: &str) -> ObjectBuilder {
    ObjectBuilder::new()
        .additional_properties(Some(ObjectBuilder::new().schema_type(Type::String)))
        .description(Some(description))
}

fn reference(name: impl Into<String>, description: &str) -> Ref {
    let mut reference = Ref::from_schema_name(name);
    description.clone_into(&mut reference.description);
    reference
}

/// The fields of every batch. Its entries and defaults have the schemas whose names begin with `prefix`.
fn envelope(prefix: &str) -> ObjectBuilder {
    let series = AnyOfBuilder::new()
        .item(ArrayBuilder::new().items(Ref::from_schema_name(format!("{prefix}Entry"))).max_items(Some(100_000)))
        .item(text("A table, as CSV text."))
        .description(Some("The series, as a list of entries or as a table. There may be at most 100,000."));
    let series_column = AnyOfBuilder::new().item(text("One column.")).item(texts()).description(Some(
        "The table's key columns, which tell its series apart. In a query, repeat it for each column. \
         Default: found from the columns' names and contents.",
    ));
    ObjectBuilder::new()
        .property(
            "defaults",
            reference(format!("{prefix}Defaults"), "The fields that all series share. Default: none."),
        )
        .property("series", Schema::AnyOf(series.build()))
        .property("series_column", Schema::AnyOf(series_column.build()))
        .required("series")
}

/// The fields of every batch, plus `totals` and `share`.
fn envelope_of_table(prefix: &str) -> ObjectBuilder {
    let totals = AnyOfBuilder::new()
        .item(ArrayBuilder::new().items(texts()))
        .item(text("Every combination of the keys.").enum_values(Some(["all"])))
        .description(Some(
            "The totals to add, as lists of the keys to group by, or `all` for every grouping. The grand total is \
             always added. In a query, repeat it for each grouping: `region` gives a total for each region, and \
             `region,product` gives one for each pair. Default: none.",
        ));
    let share = "Whether series with short or noisy histories borrow their seasonal pattern and holiday effects from \
                 similar series. Default: false.";
    envelope(prefix)
        .property("totals", Schema::AnyOf(totals.build()))
        .property("share", ObjectBuilder::new().schema_type(Type::Boolean).description(Some(share)))
}

/// Adds the schemas of a batch's entries and defaults: the `single` request, in which nothing is required.
fn add_entries(schemas: &mut Schemas, prefix: &str, single: &RefOr<Schema>) {
    let optional = |description: &str, more: ObjectBuilder| {
        let mut entry = merged(description, [more.into(), single.clone()]);
        if let RefOr::T(Schema::Object(Object { required, properties, .. })) = &mut entry {
            required.clear();
            if let Some(RefOr::Ref(history)) = properties.get_mut("history") {
                history.description += " Default: the one in `defaults`.";
            }
        }
        entry
    };
    let label = ObjectBuilder::new()
        .property("id", text("The series' name in the results. Default: its keys' values, or else the entry's index."))
        .property("keys", texts_by_name(r#"Labels to group by, such as {"region":"North"}. Default: none."#));
    schemas.push((format!("{prefix}Entry"), optional("One series. Set a field to null to cancel its default.", label)));
    schemas.push((format!("{prefix}Defaults"), optional("The fields that all series share.", ObjectBuilder::new())));
}

fn labelled() -> ObjectBuilder {
    ObjectBuilder::new()
        .property("id", text("The name of the series or total. The grand total is called `Total`."))
        .property("keys", texts_by_name("The series' labels. A total has those that it is grouped by."))
        .required("id")
        .required("keys")
}

/// A reply whose results are failures, or have the schema `success`.
fn with_results(description: &str, success: &str) -> ObjectBuilder {
    let result = AnyOfBuilder::new().item(Ref::from_schema_name("BatchFailure")).item(Ref::from_schema_name(success));
    let results = ArrayBuilder::new()
        .items(RefOr::T(Schema::AnyOf(result.build())))
        .description(Some("A result for each series, in order, followed by one for each total."));
    ObjectBuilder::new().description(Some(description)).property("results", results).required("results")
}

/// Adds the schemas of a failure, and of the result `success`, which is the `single` reply with a label.
fn add_results(schemas: &mut Schemas, success: &str, single: &str) {
    let labelled_reply = AllOfBuilder::new().item(labelled()).item(Ref::from_schema_name(single));
    schemas.push((success.to_owned(), Schema::AllOf(labelled_reply.build()).into()));
    let error = reference("Problem", "Why this series has no result.");
    schemas.push(("BatchFailure".to_owned(), labelled().property("error", error).required("error").into()));
}

/// Declares a type that stands for the `schema`, and whose `parts` are added to the document with it.
macro_rules! documented {
    ($name:ident, $schema:expr, $parts:expr) => {
        pub(crate) struct $name;

        impl PartialSchema for $name {
            fn schema() -> RefOr<Schema> {
                $schema
            }
        }

        impl ToSchema for $name {
            fn schemas(schemas: &mut Schemas) {
                $parts(schemas);
            }
        }
    };
}

documented!(BatchRequest, merged("Many forecast requests.", [envelope_of_table("Batch").into()]), |schemas| {
    add_entries(schemas, "Batch", &ForecastRequest::schema())
});

documented!(
    BatchBacktestRequest,
    merged("Many backtest requests.", [envelope_of_table("BatchBacktest").into()]),
    |schemas| { add_entries(schemas, "BatchBacktest", &BacktestRequest::schema()) }
);

documented!(BatchUpdateRequest, update_request(), |schemas| add_entries(
    schemas,
    "BatchUpdate",
    &UpdateRequest::schema()
));

documented!(BatchReply, with_results("A batch's results.", "BatchForecast").into(), |schemas| {
    add_results(schemas, "BatchForecast", &ForecastReply::name())
});

documented!(BatchBacktestReply, backtest_reply(), |schemas| add_results(
    schemas,
    "BatchBacktest",
    &BacktestReply::name()
));

documented!(
    BatchAnomaliesRequest,
    merged("Many requests for anomalies.", [envelope("BatchAnomalies").into()]),
    |schemas| { add_entries(schemas, "BatchAnomalies", &AnomaliesRequest::schema()) }
);

documented!(BatchAnomaliesReply, with_results("The anomalies of a table.", "BatchAnomalies").into(), |schemas| {
    add_results(schemas, "BatchAnomalies", &AnomaliesReply::name())
});

fn update_request() -> RefOr<Schema> {
    let states = texts_by_name(
        "Each series' `state` by its id, for use with a table of new values. Default: the `state` in each entry.",
    );
    merged("Many update requests.", [envelope("BatchUpdate").property("states", states).into()])
}

fn backtest_reply() -> RefOr<Schema> {
    with_results("How accurate the forecasts of a table would have been.", "BatchBacktest")
        .property("accuracy", reference(AccuracyRow::name(), "The accuracy over all series, not counting totals."))
        .property("baseline", reference(AccuracyRow::name(), "The accuracy of the seasonal naive forecast."))
        .property(
            "worst",
            texts().description(Some("The results' ids, highest MASE first. Those without one are left out.")),
        )
        .required("accuracy")
        .required("baseline")
        .required("worst")
        .into()
}
