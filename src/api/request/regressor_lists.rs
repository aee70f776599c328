//! Reads the request's own `regressors`: lists of numbers, of true and false, or of words.

use std::borrow::Cow;

use utoipa::openapi::schema::{ObjectBuilder, SchemaType, Type};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::lists;
use crate::api::{Problem, Result};
use crate::budget::Budget;
use crate::engine::ensure_within;
use crate::input::{Content, Expected, RegressorCells, Rows, cell_text};

/// About how many operations a byte of a list of words costs to read.
const WORK_PER_BYTE: usize = 100;

/// Describes a regressor's entry in the OpenAPI document. It is not used for reading.
pub(in crate::api) struct RegressorValue;

impl PartialSchema for RegressorValue {
    fn schema() -> RefOr<Schema> {
        let types = SchemaType::Array(vec![Type::Number, Type::Boolean, Type::String, Type::Null]);
        let description = "A regressor's value at one step: a number, true or false, a word, or null if it is missing.";
        ObjectBuilder::new().schema_type(types).description(Some(description)).into()
    }
}

impl ToSchema for RegressorValue {}

pub(super) struct RegressorList<'a> {
    pub name: &'a str,
    pub text: &'a str,
    pub expected: Expected,
}

impl RegressorList<'_> {
    pub fn add_to(&self, rows: &mut Rows, most_leads: usize, most_steps: usize, budget: &Budget) -> Result<()> {
        let field = format!("regressors.{}", self.name);
        let most = rows.values.len() + most_leads;
        let content = self.content(&field, most, budget)?;
        let values = match content {
            Content::Numbers => lists::values(&field, self.text, most)?,
            Content::Flags(flags) => flags,
            Content::Words(words) => {
                self.ensure_fits(&field, words.cell_count(), rows)?;
                return Ok(rows.add_words(words, &field, most_steps, budget)?);
            }
        };
        self.ensure_fits(&field, values.len(), rows)?;
        rows.regressors.push((self.name.to_owned(), values));
        Ok(())
    }

    fn content(&self, field: &str, most: usize, budget: &Budget) -> Result<Content> {
        // No number or null contains one of these characters, but every string, true and false does.
        let has_only_numbers = !self.text.contains(['"', 't', 'f']);
        if has_only_numbers && !matches!(self.expected, Expected::Words(_)) {
            return Ok(Content::Numbers);
        }
        budget.spend(WORK_PER_BYTE * self.text.len())?;
        let entries = lists::entries(field, self.text, most)?;
        ensure_within(field, "values", entries.len(), most)?;
        if let Some(index) = entries.iter().position(|entry| entry.get().starts_with(['[', '{'])) {
            let detail = format!("Entry {index} of the regressor is a list or an object.");
            return Err(Problem::invalid(format!("{field}[{index}]"), detail, "Give a number, true, false or a word."));
        }
        let texts: Vec<Cow<str>> = entries.into_iter().map(cell_text).collect();
        let cells: Vec<&str> = texts.iter().map(|text| text.trim()).collect();
        let place = |index: usize| format!("entry {index}");
        Ok(RegressorCells { name: self.name, cells: &cells, expected: &self.expected, field, place: &place }
            .content()?)
    }

    fn ensure_fits(&self, field: &str, length: usize, rows: &Rows) -> Result<()> {
        let past = rows.values.len();
        if length >= past && !rows.has_regressor(self.name) {
            return Ok(());
        }
        let detail = format!(
            "The regressor (length {length}) is shorter than the history (length {past}), or is also a table's column."
        );
        Err(Problem::invalid(field, detail, "Give it once, with an entry for every past and every future step."))
    }
}
