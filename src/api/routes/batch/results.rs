//! Writes each of a batch's results as soon as it is ready, as JSON or as part of one table.

use std::sync::atomic::{AtomicUsize, Ordering};

use serde::Serialize;

use crate::api::reply::{Block, Format, Layout, Tabular, WarningRow, to_json, to_rounded_json};
use crate::api::{Code, Context, Problem, Reply, RequestLimits, Result};
use crate::engine::json::Named;
use crate::engine::{Engine, Finished, Label, ensure_within};

/// Roughly how many bytes a number takes in a reply, with its name and punctuation.
const BYTES_PER_NUMBER: usize = 24;

pub(super) struct Results<'a> {
    format: Format,
    limits: &'a RequestLimits,
    bytes_so_far: AtomicUsize,
}

/// One result that has been written, except for its warnings, since one more may still be added.
pub(super) struct Written {
    /// For JSON, the whole object without its warnings. For a table, its rows.
    block: Block,
    /// `None` for an error.
    warnings: Option<Vec<WarningRow>>,
}

#[derive(Serialize)]
struct Labelled<'a, T> {
    id: &'a str,
    keys: Named<String>,
    #[serde(flatten)]
    content: T,
}

#[derive(Serialize)]
struct Failure<'a> {
    error: &'a Problem,
}

impl<'a> Results<'a> {
    pub fn new(format: Format, limits: &'a RequestLimits) -> Self {
        Self { format, limits, bytes_so_far: AtomicUsize::new(0) }
    }

    /// The context for work on one series. It fails if the time is up or the reply is already too large.
    pub fn context_of<'b>(&'b self, engine: Engine<'b>) -> Result<Context<'b>> {
        engine.budget.check()?;
        self.ensure_room()?;
        Ok(Context::new(self.limits, engine.budget))
    }

    fn ensure_room(&self) -> Result<()> {
        let numbers = self.bytes_so_far.load(Ordering::Relaxed) / BYTES_PER_NUMBER;
        Ok(ensure_within("series", "numbers in the reply", numbers, self.limits.batch_numbers)?)
    }

    /// Writes one result. A series' problem becomes its result, unless it is one that stops the whole batch.
    pub fn write(&self, label: &Label, result: Result<(impl Tabular, Layout)>) -> Result<Written> {
        match result.and_then(|(reply, layout)| self.write_reply(label, reply, layout)) {
            // The batch needs a larger work allowance, and the server will restart it with one.
            Err(problem) if problem.code == Code::Overloaded => Err(problem),
            Err(problem) => {
                let rows = match self.format {
                    Format::Json => Ok(to_json(&labelled(label, Failure { error: &problem }))?),
                    _ => Err(format!("{} {}", problem.detail, problem.hint)),
                };
                Ok(Written { block: Block::new(Some(label.clone()), rows, Layout::default()), warnings: None })
            }
            written => written,
        }
    }

    fn write_reply(&self, label: &Label, mut reply: impl Tabular, layout: Layout) -> Result<Written> {
        self.ensure_room()?;
        if self.format == Format::Json {
            let warnings = Some(reply.take_warnings());
            let json = without_spare_room(&to_rounded_json(&labelled(label, &reply), layout.digits)?);
            self.bytes_so_far.fetch_add(json.len(), Ordering::Relaxed);
            return Ok(Written { block: Block::new(None, Ok(json), layout), warnings });
        }
        let json = without_spare_room(&reply.rows(layout)?);
        // Every row repeats the id and the keys.
        let in_a_row = label.id.len() + label.keys.iter().map(|(_, text)| text.len()).sum::<usize>();
        let of_labels = json.iter().filter(|&&byte| byte == b'{').count() * in_a_row;
        self.limits.job.ensure_reply_fits("id", of_labels / BYTES_PER_NUMBER)?;
        // The rows count twice, because their JSON and the final text are both in memory at the end.
        self.bytes_so_far.fetch_add(2 * json.len() + of_labels, Ordering::Relaxed);
        let block = Block::new(Some(label.clone()), Ok(json), layout);
        Ok(Written { block, warnings: Some(reply.take_warnings()) })
    }

    /// Joins the `results` into the reply. In JSON, the fields of any `summary` come before them.
    pub fn reply(&self, results: Vec<Finished<Result<Written>>>, summary: Option<Vec<u8>>) -> Result<Reply> {
        let mut all = Vec::with_capacity(results.len());
        for Finished { kept, warning } in results {
            let mut written = kept?;
            if let (Some(warnings), Some(warning)) = (&mut written.warnings, warning) {
                warnings.push(WarningRow::from(&warning));
            }
            all.push(written);
        }
        if self.format != Format::Json {
            let (blocks, warnings): (Vec<_>, Vec<_>) = all.into_iter().map(|one| (one.block, one.warnings)).unzip();
            let table = Reply::table(&blocks, true, self.format, self.limits.job.levels)?;
            return Ok(table.noting(warnings.iter().flatten().flatten()));
        }
        let mut chunks = vec![[&summary.map_or(b"{".to_vec(), reopened), &b"\"results\":[\n"[..]].concat()];
        let count = all.len();
        for (number, Written { block, warnings }) in (1..).zip(all) {
            let json = block.rows.unwrap_or_default();
            let separator: &[u8] = if number < count { b",\n" } else { b"" };
            // The end of a result is a chunk of its own, so that the result is not copied.
            match warnings {
                Some(warnings) => {
                    chunks.push(reopened(json));
                    chunks.push([&b"\"warnings\":"[..], &to_json(&warnings)?, b"}", separator].concat());
                }
                None => chunks.push([&json, separator].concat()),
            }
        }
        chunks.push(b"\n]}\n".to_vec());
        Ok(Reply::new("application/json", chunks))
    }
}

fn labelled<T>(label: &Label, content: T) -> Labelled<'_, T> {
    Labelled { id: &label.id, keys: Named(label.keys.clone()), content }
}

/// Replaces the closing brace of a non-empty JSON `object` with a comma, so that another field can follow.
fn reopened(mut object: Vec<u8>) -> Vec<u8> {
    object.pop();
    object.push(b',');
    object
}

/// A copy, since the allocator ignores `shrink_to_fit` unless that would free half of the block.
fn without_spare_room(json: &[u8]) -> Vec<u8> {
    json.to_vec()
}
