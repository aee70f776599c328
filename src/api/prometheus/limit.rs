//! The parameter `limit`: the most series, labels or values in an answer.

use super::envelope::Notes;
use super::failure::Failure;
use super::parameters::Parameters;

/// These are Prometheus's own words, which Grafana looks for.
const TRUNCATED: &str = "results truncated due to limit";

#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub most: usize,
}

impl Limit {
    pub fn read(parameters: &Parameters) -> Result<Self, Failure> {
        let most = parameters.optional("limit", |text| text.parse().ok(), "a whole number, or 0 for no limit")?;
        Ok(Self { most: most.filter(|&most| most > 0).unwrap_or(usize::MAX) })
    }

    pub fn truncate<T>(self, items: &mut Vec<T>, notes: &mut Notes) {
        if items.len() > self.most && !notes.warnings.iter().any(|warning| warning == TRUNCATED) {
            notes.warnings.push(TRUNCATED.to_owned());
        }
        items.truncate(self.most);
    }
}
