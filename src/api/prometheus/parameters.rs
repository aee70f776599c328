//! The names and values in a URL's query and in a form.

use super::failure::{Failure, FailureKind};
use crate::text::quoted;

const MOST_PARAMETERS: usize = 1000;

#[derive(Default)]
pub(crate) struct Parameters(Vec<(String, String)>);

impl Parameters {
    /// Reads both sets of parameters. If both have the same name, the form's value wins, as in Prometheus.
    pub fn new(form: &[u8], query: &str) -> Result<Self, Failure> {
        let given = form_urlencoded::parse(form).chain(form_urlencoded::parse(query.as_bytes()));
        let mut pairs = Vec::new();
        for (name, value) in given {
            if pairs.len() == MOST_PARAMETERS {
                return Err(FailureKind::BadData
                    .saying(format!("The request has too many parameters. Send at most {MOST_PARAMETERS}.")));
            }
            pairs.push((name.into_owned(), value.into_owned()));
        }
        Ok(Self(pairs))
    }

    pub(super) fn with(mut self, name: &str, value: impl Into<String>) -> Self {
        self.0.push((name.to_owned(), value.into()));
        self
    }

    pub fn only(mut self, names: &[&str]) -> Self {
        self.0.retain(|(name, _)| names.contains(&name.as_str()));
        self
    }

    pub fn encoded(&self) -> String {
        form_urlencoded::Serializer::new(String::new()).extend_pairs(&self.0).finish()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }

    /// The values of a parameter that may be repeated.
    pub(super) fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    /// The value of a parameter. An empty value counts as absent.
    pub(super) fn text(&self, name: &str) -> Option<&str> {
        let (_, value) = self.0.iter().find(|(own, value)| own == name && !value.is_empty())?;
        Some(value)
    }

    /// Parses a parameter with `read`. `form` describes a valid value, for the error message.
    pub(super) fn optional<T>(
        &self,
        name: &str,
        read: impl Fn(&str) -> Option<T>,
        form: &str,
    ) -> Result<Option<T>, Failure> {
        let Some(text) = self.text(name) else { return Ok(None) };
        let refusal =
            || FailureKind::BadData.saying(format!("`{name}` is {}, which is not valid. Give {form}.", quoted(text)));
        read(text).map(Some).ok_or_else(refusal)
    }

    pub(super) fn required<T>(&self, name: &str, read: impl Fn(&str) -> Option<T>, form: &str) -> Result<T, Failure> {
        let refusal = || FailureKind::BadData.saying(format!("`{name}` is missing. Give {form}."));
        self.optional(name, read, form)?.ok_or_else(refusal)
    }
}
