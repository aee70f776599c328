//! The columns that have no role yet, and the ways to choose among them.

use super::column::{Kind, normalized};
use super::layout::Table;
use crate::error::{Error, FaultKind, Result};
use crate::input::regressor::Expected;
use crate::text::quoted;

pub(super) struct FreeColumns<'a> {
    pub table: &'a Table,
    /// The indices of the free columns, from left to right.
    columns: Vec<usize>,
}

impl<'a> FreeColumns<'a> {
    pub fn all_of(table: &'a Table) -> Self {
        Self { table, columns: (0..table.heading_count()).collect() }
    }

    pub fn all(&self) -> &[usize] {
        &self.columns
    }

    /// Leaves out the columns that the format knows as keys.
    pub fn remove_keys(&mut self) {
        self.columns.retain(|&column| column >= self.table.grid.hints().key_count);
    }

    pub fn remove(&mut self, taken: &[usize]) {
        self.columns.retain(|column| !taken.contains(column));
    }

    /// Takes the column that the option `field` names.
    pub fn take(&mut self, field: &'static str, name: &str) -> Result<usize> {
        self.take_among(field, name, &self.meant_by(name))
    }

    /// Takes the one column among the `candidates` that `name` means. It is an error if there is none, or several.
    pub fn take_among(&mut self, field: &'static str, name: &str, candidates: &[usize]) -> Result<usize> {
        match *candidates {
            [column] => {
                self.remove(&[column]);
                Ok(column)
            }
            [] => {
                let detail = format!("There is no column {}, or it is already used for something else.", quoted(name));
                let hint = format!("Choose among {}.", self.table.list_titles(&self.columns));
                Err(FaultKind::Invalid.at(field, detail, hint))
            }
            _ => {
                let detail = format!(
                    "Several columns are named {}. Choose one by its position, where the first column is 1.",
                    quoted(name)
                );
                Err(self.question(field, detail, candidates))
            }
        }
    }

    /// Like [`Self::take`], for an option that may be absent.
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

    /// The columns with exactly this name, or else with this name in any case.
    pub fn named_in_any_case(&self, name: &str) -> Vec<usize> {
        let exact = self.matching(|column| self.table.columns[column].name == name);
        if !exact.is_empty() {
            return exact;
        }
        let wanted = normalized(name);
        self.matching(|column| normalized(&self.table.title(column)) == wanted)
    }

    /// The columns that `name` can mean: by their name, else by their number, else by an alias.
    pub fn meant_by(&self, name: &str) -> Vec<usize> {
        let in_any_case = self.named_in_any_case(name);
        if !in_any_case.is_empty() {
            return in_any_case;
        }
        let by_number = self.matching(|column| name.parse() == Ok(column + 1));
        if !by_number.is_empty() {
            return by_number;
        }
        self.matching(|column| self.table.columns[column].answers_to(name))
    }

    pub fn of_kind(&self, kind: Kind) -> Vec<usize> {
        self.matching(|column| self.table.columns[column].kind == kind)
    }

    /// The columns whose name, in any case, is one of the words in `names`.
    pub fn named(&self, names: &str) -> Vec<usize> {
        self.matching(|column| self.table.columns[column].is_named(names))
    }

    fn matching(&self, test: impl Fn(usize) -> bool) -> Vec<usize> {
        self.columns.iter().copied().filter(|&column| test(column)).collect()
    }

    /// The only one of the `candidates`, or the only one whose name is among the words of `usual_names`.
    pub fn obvious_among(&self, candidates: &[usize], usual_names: &str) -> Option<usize> {
        if let &[only] = candidates {
            return Some(only);
        }
        let mut named = candidates.to_vec();
        named.retain(|&column| self.table.columns[column].is_named(usual_names));
        if let [only] = named[..] { Some(only) } else { None }
    }

    /// The refusal to guess which of several `candidates` holds `what`. The option `field` would settle it.
    pub fn ambiguous(&self, field: &'static str, what: &str, candidates: &[usize]) -> Error {
        let detail = format!("The {what} could be in any of the columns {}.", self.table.list_titles(candidates));
        self.question(field, detail, candidates)
    }

    /// The error that asks the user to choose. Each candidate is offered by its title, or by its number if another
    /// column has that title too.
    fn question(&self, field: &'static str, detail: String, candidates: &[usize]) -> Error {
        let choice = |&column: &usize| {
            let title = self.table.title(column);
            let is_shared = self.table.columns.iter().filter(|other| other.name == title).count() > 1;
            if is_shared { (column + 1).to_string() } else { title }
        };
        Error::question(field, detail, candidates.iter().map(choice))
    }
}
