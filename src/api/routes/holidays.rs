//! `GET /v1/holidays`.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use utoipa::ToSchema;

use crate::api::call::Call;
use crate::api::reply::{Reply, WarningRow, warning_rows};
use crate::api::request::{Incoming, request};
use crate::api::{Context, Problem, Result};
use crate::calendar::Region;
use crate::engine::json::Whole;

request! {
    /// The country and the year whose holidays to list.
    struct HolidaysRequest {
        choice: ChoiceFields,
    }
}

#[derive(Deserialize, ToSchema)]
pub(in crate::api) struct ChoiceFields {
    country: Option<String>,
    #[schema(value_type = Option<usize>)]
    year: Option<Whole>,
}

/// The countries whose holidays are known, or the holidays of one of them.
#[skip_serializing_none]
#[derive(Serialize, ToSchema)]
struct HolidaysReply {
    /// All known countries and regions, or only the one that `country` names.
    countries: Vec<Country>,
    /// The holidays in order of date. It is present only if you give `country`.
    holidays: Option<Vec<Holiday>>,
    /// What you should know about this answer. The list is usually empty.
    warnings: Vec<WarningRow>,
}

/// A country, or a region of one.
#[derive(Serialize, ToSchema)]
struct Country {
    /// The code to use in `fit.holidays`, such as `US` or `DE-BY`.
    code: &'static str,
    /// The name of the country or region, in English.
    name: &'static str,
    /// The first year whose holidays are all known.
    first_year: i64,
    /// The last year whose holidays are all known.
    last_year: i64,
}

/// A public holiday.
#[derive(Serialize, ToSchema)]
struct Holiday {
    /// The date, as YYYY-MM-DD.
    date: String,
    /// The holiday's name, as it appears in a model.
    name: String,
}

/// List the known countries, or the holidays of one
///
/// The dates come from the Python package `holidays` (MIT licence).
#[utoipa::path(
    get, path = "/v1/holidays", tag = "models",
    params(
        ("country" = Option<String>, Query, description = "A code such as `US` or `DE-BY`. Default: list the codes."),
        ("year" = Option<u16>, Query, description = "The year to list. It needs `country`. Default: all years.")
    ),
    responses((status = 200, description = "The codes, or the holidays.", body = HolidaysReply))
)]
pub(super) async fn holidays(call: Call) -> Response {
    call.answer(answer).await
}

fn answer(incoming: &Incoming, context: &Context) -> Result<Reply> {
    incoming.read_query(|fields| reply(HolidaysRequest::take(fields)?.choice, context))
}

fn reply(ChoiceFields { country, year }: ChoiceFields, context: &Context) -> Result<Reply> {
    let Some(code) = country else {
        if year.is_some() {
            return Err(Problem::missing("country", "Add a code such as US, or leave `year` out to list the codes."));
        }
        let countries = Region::all().iter().map(Country::of).collect();
        return Reply::json(&HolidaysReply { countries, holidays: None, warnings: Vec::new() });
    };
    let region = Region::coded(&code, "country")?;
    let listing = context.engine().holidays(region, year.map(Whole::get))?;
    Reply::json(&HolidaysReply {
        countries: vec![Country::of(region)],
        holidays: Some(listing.holidays.into_iter().map(|(date, name)| Holiday { date, name }).collect()),
        warnings: warning_rows(&listing.warnings),
    })
}

impl Country {
    fn of(region: &Region) -> Self {
        Self { code: region.code, name: region.name, first_year: *region.years.start(), last_year: *region.years.end() }
    }
}
