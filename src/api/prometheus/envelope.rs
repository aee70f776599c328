//! The JSON envelope around Prometheus's replies, both as the upstream server sends it and as arimad sends it on.

use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::failure::{Failure, FailureKind};
use crate::api::{Problem, Reply};
use crate::text::shortened;

/// The most characters of the upstream's error that are passed on.
const LONGEST_ERROR: usize = 2000;

/// The warnings and infos that accompany a result.
#[derive(Clone, Default, Serialize)]
pub(super) struct Notes {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    infos: Vec<String>,
}

/// A successful reply of the upstream.
pub(crate) struct Envelope<'a> {
    pub(super) data: &'a RawValue,
    pub(super) notes: Notes,
}

#[derive(Deserialize)]
struct Received<'a> {
    status: String,
    #[serde(borrow)]
    data: Option<&'a RawValue>,
    error: Option<String>,
    warnings: Option<Vec<String>>,
    infos: Option<Vec<String>>,
}

#[derive(Serialize)]
struct Success<'a, T> {
    status: &'static str,
    data: T,
    #[serde(flatten)]
    notes: &'a Notes,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Typed {
    result_type: String,
}

impl Notes {
    pub fn include(&mut self, other: &Self) {
        for (own, others) in [(&mut self.warnings, &other.warnings), (&mut self.infos, &other.infos)] {
            own.extend_from_slice(others);
            own.sort();
            own.dedup();
        }
    }

    pub fn bytes(&self) -> usize {
        self.warnings.iter().chain(&self.infos).map(|text| size_of::<String>() + text.len()).sum()
    }

    pub fn reply_with(&self, data: impl Serialize) -> Result<Reply, Problem> {
        Reply::json(&Success { status: "success", data, notes: self })
    }
}

impl<'a> Envelope<'a> {
    /// Parses the upstream's reply. It may echo what it was sent, so the `secrets` are redacted from its messages.
    pub fn open(status: StatusCode, body: &'a [u8], secrets: &[String]) -> Result<Self, Failure> {
        let redact = |text: String| secrets.iter().fold(text, |text, secret| text.replace(secret, "[secret]"));
        let code = status.as_u16();
        let unavailable = |cure: &str| FailureKind::Unavailable.saying(format!("Prometheus answered {code}. {cure}"));
        match (code, serde_json::from_slice(body)) {
            (300..=399, _) => {
                Err(unavailable("Redirects are not followed: put the final address in --prometheus-url."))
            }
            (401 | 403, _) => Err(unavailable(
                "It refused the credentials. Check --prometheus-token, or the user and password, and the tenant.",
            )),
            (200, Ok(Received { status, data: Some(data), warnings, infos, .. })) if status == "success" => {
                let all = |texts: Option<Vec<String>>| texts.into_iter().flatten().map(redact).collect();
                Ok(Self { data, notes: Notes { warnings: all(warnings), infos: all(infos) } })
            }
            (_, Ok(Received { error: Some(error), .. })) => {
                let error = shortened(&redact(error), LONGEST_ERROR);
                Err(match code {
                    400 => FailureKind::BadData.saying(error),
                    422 => FailureKind::Execution.saying(error),
                    _ => unavailable(&format!("It says: {error}")),
                })
            }
            (429 | 500.., _) => Err(unavailable("Try again later.")),
            _ => Err(unavailable(
                "The reply is not in the format of the Prometheus API: check --prometheus-url and its path prefix.",
            )),
        }
    }

    /// Whether a query's result is a scalar or a string, which has no series to forecast.
    pub fn is_plain_value(&self) -> bool {
        serde_json::from_str(self.data.get())
            .is_ok_and(|Typed { result_type }| ["scalar", "string"].contains(&&*result_type))
    }

    pub fn passed_on(&self) -> Result<Reply, Failure> {
        Ok(self.notes.reply_with(self.data)?)
    }

    /// Wraps `data` as a successful reply, for a route that does not call the upstream.
    pub fn of(data: &serde_json::Value) -> Result<Reply, Failure> {
        Ok(Notes::default().reply_with(data)?)
    }
}
