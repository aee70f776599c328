//! A request for the upstream's labels, a label's values or its series, from which Grafana fills its menus.

use serde_json::value::RawValue;

use super::envelope::Envelope;
use super::expression::Expression;
use super::failure::{Failure, FailureKind};
use super::limit::Limit;
use super::line_label::{LINE_LABEL, Line, name_before_export};
use super::parameters::Parameters;
use super::selection::Selection;
use crate::api::Reply;

const SELECTOR: &str = "match[]";

pub(crate) enum Listed {
    Labels,
    Series,
    /// The values of the label with this name.
    Values(String),
}

pub(crate) struct Listing {
    /// What the upstream is asked for.
    pub listed: Listed,
    /// The lines whose names are added to the upstream's values of the `forecast` label.
    lines: Vec<Line>,
    limit: Limit,
}

impl Listing {
    /// Reads the request, and also returns the parameters to send to the upstream.
    pub fn read(listed: Listed, given: Parameters) -> Result<(Self, Parameters), Failure> {
        let limit = Limit::read(&given)?;
        let mut selections = Vec::new();
        for selector in given.all(SELECTOR) {
            selections.push(Selection::read(SELECTOR, selector, &Expression::read(selector))?);
        }
        let mut parameters = given.only(&["start", "end", "limit"]);
        // The upstream finds all its labels much faster without a selector, but lists no series without one.
        if matches!(listed, Listed::Series) || !selections.iter().any(|selection| selection.takes_every_series) {
            for selection in &selections {
                parameters = parameters.with(SELECTOR, &selection.upstream_query);
            }
        }
        let mut listing = Self { listed, lines: Vec::new(), limit };
        if let Listed::Values(label) = &mut listing.listed {
            if label == LINE_LABEL {
                let is_selected = |line: &Line| selections.iter().any(|selection| selection.lines.contains(line));
                listing.lines.extend(Line::ALL.into_iter().filter(|line| selections.is_empty() || is_selected(line)));
                listing.lines.extend(Some(Line::Anomaly).filter(is_selected));
            } else if let Some(upstream_name) = name_before_export(label) {
                *label = upstream_name.to_owned();
            }
        }
        Ok((listing, parameters))
    }

    /// Writes the reply. The limit is applied here too, since older upstreams ignore it.
    pub fn answer(&self, Envelope { data, mut notes }: Envelope) -> Result<Reply, Failure> {
        let unreadable = |_| {
            FailureKind::Unavailable
                .saying("Prometheus's reply is not a list, as it should be. Check --prometheus-url.")
        };
        if self.lines.is_empty() {
            let mut items: Vec<&RawValue> = serde_json::from_str(data.get()).map_err(unreadable)?;
            self.limit.truncate(&mut items, &mut notes);
            return Ok(notes.reply_with(items)?);
        }
        let mut values: Vec<String> = serde_json::from_str(data.get()).map_err(unreadable)?;
        values.extend(self.lines.iter().map(|line| line.name().to_owned()));
        values.sort();
        values.dedup();
        self.limit.truncate(&mut values, &mut notes);
        Ok(notes.reply_with(values)?)
    }
}
