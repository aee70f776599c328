//! A request's body and query, read by their content into one set of fields.

use std::borrow::Cow;
use std::io::Read;

use axum::body::Bytes;
use flate2::read::MultiGzDecoder;

use super::fields::Fields;
use super::json_errors::malformed;
use super::query::Query;
use crate::api::reply::Format;
use crate::api::{Code, Context, Problem, Result};
use crate::input::decode;

/// About how many operations a byte of the body costs to read.
const WORK_PER_BYTE: usize = 10;
const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// A request whose body has arrived.
pub(crate) struct Incoming {
    pub body: Bytes,
    pub query: String,
    pub accept: Option<String>,
}

impl Incoming {
    /// Shows `answer` the request's fields and the format wanted, which is JSON or one of those `offered`.
    ///
    /// A body that is a table or a list becomes the field `data`.
    pub(in crate::api) fn read<T>(
        &self,
        data: &'static str,
        offered: &[Format],
        context: &Context,
        answer: impl FnOnce(Fields, Format) -> Result<T>,
    ) -> Result<T> {
        let query = Query::parse(&self.query)?;
        let format = Format::choose(query.format.as_deref(), self.accept.as_deref(), offered)?;
        let bytes = self.decompressed(context)?;
        let text = decode(&bytes);
        let content = text.trim_start();
        let fields = if data.is_empty() || content.is_empty() || content.starts_with('{') {
            Fields::from_json(&text)?
        } else if is_json_list(content) {
            Fields::of(data, serde_json::from_str(&text).map_err(|error| malformed(&text, &error))?)
        } else {
            Fields::of_file(data, &text)
        };
        answer(fields.joined(query.fields())?, format)
    }

    /// The same for a route that takes no body, and answers in JSON.
    pub(in crate::api) fn read_query<T>(&self, answer: impl FnOnce(Fields) -> Result<T>) -> Result<T> {
        let query = Query::parse(&self.query)?;
        Format::choose(query.format.as_deref(), self.accept.as_deref(), &[])?;
        answer(Fields::from_json("{}")?.joined(query.fields())?)
    }

    pub fn is_gzip(&self) -> bool {
        self.body.starts_with(&GZIP_MAGIC)
    }

    fn decompressed(&self, &Context { limits, budget, .. }: &Context) -> Result<Cow<'_, [u8]>> {
        budget.spend(WORK_PER_BYTE * self.body.len())?;
        if !self.is_gzip() {
            return Ok(Cow::Borrowed(&self.body));
        }
        const PIECE: usize = 1 << 14;
        let (mut decoder, mut bytes) = (MultiGzDecoder::new(&self.body[..]), Vec::new());
        let damaged =
            |_| Problem::new(Code::MalformedBody, "The gzip data is damaged or cut short.", "Compress the body again.");
        while (&mut decoder).take(PIECE as u64).read_to_end(&mut bytes).map_err(damaged)? > 0 {
            budget.spend(WORK_PER_BYTE * PIECE)?;
            limits.ensure_body_fits(bytes.len())?;
        }
        Ok(Cow::Owned(bytes))
    }
}

/// A table may begin with a bracket too, as in "[date],[sales]". JSON's own words are null, true and false, and
/// Python adds NaN and Infinity.
fn is_json_list(content: &str) -> bool {
    let Some(items) = content.strip_prefix('[') else { return false };
    !items.trim_start().starts_with(|first: char| first.is_alphabetic() && !"ntfNI".contains(first))
}
