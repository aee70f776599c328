//! The fields that say what is asked of a table as a whole.

use serde::Deserialize;

use crate::api::request::ModelFields;
use crate::api::{Problem, Result};
use crate::engine::{ForecastOptions, Groupings, TableOptions, TotalOptions};

#[derive(Default, Deserialize)]
pub(super) struct TableFields {
    totals: Option<Totals>,
    share: Option<bool>,
}

#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = r#"`totals` is "all", or a list of lists of keys, such as [["region"],["region","product"]]"#
)]
enum Totals {
    Every(Every),
    Named(Vec<Vec<String>>),
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Every {
    All,
}

impl TableFields {
    /// The keys that the totals name.
    pub fn key_names(&self) -> Vec<&str> {
        match &self.totals {
            Some(Totals::Named(lists)) => lists.iter().flatten().map(String::as_str).collect(),
            Some(Totals::Every(Every::All)) | None => Vec::new(),
        }
    }

    /// Refuses `totals` and `share`, for a `job` that handles each series separately.
    pub fn ensure_absent(&self, job: &str) -> Result<()> {
        let given = self.totals.as_ref().map(|_| "totals").or(self.share.filter(|&shares| shares).map(|_| "share"));
        let Some(field) = given else { return Ok(()) };
        let detail = format!("{job} handles each series separately, so it cannot use `{field}`.");
        Err(Problem::invalid(field, detail, "Leave it out, or post the whole histories to /v1/batch."))
    }

    /// Reads the table's options. Totals are forecast with the `model` fields and the `options` of the batch's
    /// defaults.
    pub fn read(&self, model: &ModelFields, options: Result<ForecastOptions>) -> Result<TableOptions> {
        let shares = self.share.unwrap_or(false);
        let groupings = match &self.totals {
            None => return Ok(TableOptions { totals: None, shares }),
            Some(Totals::Every(Every::All)) => Groupings::All,
            Some(Totals::Named(lists)) => Groupings::Named(lists.clone()),
        };
        let (plan, intervals) = model.for_totals()?;
        Ok(TableOptions { totals: Some(TotalOptions { groupings, plan, intervals, options: options? }), shares })
    }
}
