//! The columns that have no role yet, and the ways to choose among them.

use super::column::Kind;
use super::layout::Table;
use crate::error::{Error, FaultKind, Result};
use crate::input::regressor::Expected;
use crate::text::quoted;

pub(super) struct FreeColumns<'a> {
    pub table: &'a Table,
    /// From left to right.
    columns: Vec<usize>,
}

impl<'a> FreeColumns<'a> {
    pub fn all_of(table: &'a Table) -> Self {
        Self { table, columns: (0..table.heading_count()).collect() }
    }

    pub fn remove(&mut self, taken: &[usize]) {
        self.columns.retain(|column| !taken.contains(column));
    }

    /// Takes the column that the option `field` names.
    pub fn take(&mut self, field: &'static str, name: &str) -> Result<usize> {
        match self.meant_by(name)[..] {
            [column] => {
                self.remove(&[column]);
                Ok(column)
            }
            [] => {
                let detail = format!("There is no free column {}.", quoted(name));
                let hint = format!("Choose among {}.", self.table.list_titles(&self.columns));
                Err(FaultKind::Invalid.at(field, detail, hint))
            }
            _ => {
                let detail = format!("Several columns are named {}.", quoted(name));
                Err(FaultKind::Ambiguous.at(field, detail, "Give the column's number, counting from 1."))
            }
        }
    }

    /// The same, for an option that may be absent.
    pub fn take_if_given(&mut self, field: &'static str, name: Option<&str>) -> Result<Option<usize>> {
        match name {
            Some(name) => Ok(Some(self.take(field, name)?)),
            None => Ok(None),
        }
    }

    /// Takes every column that a model with these `regressors` needs.
    pub fn take_all_wanted(&mut self, regressors: &[&str]) -> Vec<usize> {
        let table = self.table;
        let is_wanted = |column: &mut usize| {
            let name = &table.columns[*column].name;
            !matches!(Expected::of(name, regressors, |whole| table.has_column(whole)), Expected::Anything)
        };
        self.columns.extract_if(.., is_wanted).collect()
    }

    /// By its exact name, else in any case, else by its number.
    fn meant_by(&self, name: &str) -> Vec<usize> {
        let exact = self.matching(|column| self.table.columns[column].name == name);
        if !exact.is_empty() {
            return exact;
        }
        let lowered = name.trim().to_lowercase();
        let in_any_case = self.matching(|column| self.table.title(column).to_lowercase() == lowered);
        if !in_any_case.is_empty() {
            return in_any_case;
        }
        self.matching(|column| name.parse() == Ok(column + 1))
    }

    pub fn of_kind(&self, kind: Kind) -> Vec<usize> {
        self.matching(|column| self.table.columns[column].kind == kind)
    }

    /// Those whose name, in any case, is one of the words in `names`.
    pub fn named(&self, names: &str) -> Vec<usize> {
        self.matching(|column| self.table.columns[column].is_named(names))
    }

    fn matching(&self, test: impl Fn(usize) -> bool) -> Vec<usize> {
        self.columns.iter().copied().filter(|&column| test(column)).collect()
    }

    /// The only one of the `candidates`, or the only one whose name is among the words of `telling_names`.
    pub fn obvious_among(&self, candidates: &[usize], telling_names: &str) -> Option<usize> {
        if let &[only] = candidates {
            return Some(only);
        }
        let mut named = candidates.to_vec();
        named.retain(|&column| self.table.columns[column].is_named(telling_names));
        if let [only] = named[..] { Some(only) } else { None }
    }

    /// The refusal to guess which of several `candidates` holds `what`. The option `field` would settle it.
    pub fn ambiguous(&self, field: &'static str, what: &str, candidates: &[usize]) -> Error {
        let detail = format!("The {what} could be in any of the columns {}.", self.table.list_titles(candidates));
        let hint = format!("Set `{field}`, as in ?{field}={}.", self.table.title(candidates[0]));
        FaultKind::Ambiguous.at(field, detail, hint)
    }
}
