//! Forecasts a batch's series on all its threads, and writes the results as JSON or as one table.

use std::sync::atomic::{AtomicUsize, Ordering};

use serde::Serialize;

use super::entries::{Batch, NamedRequest};
use crate::api::reply::{Block, ForecastReply, Format, Layout, WarningRow, to_json, to_rounded_json};
use crate::api::{Code, Context, Problem, Reply, Result};
use crate::engine::ensure_within;

/// A number's share of a reply: its name, its digits and the punctuation.
const BYTES_PER_NUMBER: usize = 24;

/// What is kept of one series' result until all are done, and about how large that is.
struct Kept<T> {
    content: T,
    bytes: usize,
}

/// Forecasts every series, and turns each result at once into what `keep` makes of it.
fn run<T: Send>(
    batch: &Batch,
    context: &Context,
    keep: impl Fn(String, Result<(ForecastReply, Layout)>) -> Kept<T> + Sync,
) -> Result<Vec<T>> {
    let &Context { limits, progress, .. } = context;
    let bytes_so_far = AtomicUsize::new(0);
    let done = AtomicUsize::new(0);
    let results = context.budget.map(&batch.entries, |entry, budget| {
        budget.give_way();
        let NamedRequest { id, fields } = batch.request(entry);
        let result = fields.and_then(|fields| {
            budget.check()?;
            let numbers = bytes_so_far.load(Ordering::Relaxed) / BYTES_PER_NUMBER;
            ensure_within("series", "numbers in the reply", numbers, limits.batch_numbers)?;
            entry.forecast(fields, &Context::new(limits, budget))
        });
        if let Some(tell) = progress {
            tell(done.fetch_add(1, Ordering::Relaxed) + 1, batch.entries.len());
        }
        match result {
            // The whole batch needs a larger allowance, and will be begun again with one.
            Err(problem) if problem.code == Code::Overloaded => Err(problem),
            result => {
                let kept = keep(id, result);
                bytes_so_far.fetch_add(kept.bytes, Ordering::Relaxed);
                Ok(kept.content)
            }
        }
    });
    results.into_iter().collect()
}

#[derive(Serialize)]
struct Labelled<'a> {
    id: &'a str,
    #[serde(flatten)]
    reply: Option<&'a ForecastReply>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a Problem>,
}

pub(super) fn as_json(batch: &Batch, context: &Context) -> Result<Reply> {
    const SEPARATOR: &[u8] = b",\n";
    let mut chunks = run(batch, context, |id, result| {
        let written = result.and_then(|(reply, layout)| {
            to_rounded_json(&Labelled { id: &id, reply: Some(&reply), error: None }, layout.digits)
        });
        let json = match written {
            Ok(json) => json,
            Err(problem) => to_json(&Labelled { id: &id, reply: None, error: Some(&problem) }).unwrap_or_default(),
        };
        Kept { content: [&json, SEPARATOR].concat(), bytes: json.len() }
    })?;
    if let Some(last) = chunks.last_mut() {
        last.truncate(last.len() - SEPARATOR.len());
    }
    chunks.insert(0, b"{\"results\":[\n".to_vec());
    chunks.push(b"\n]}\n".to_vec());
    Ok(Reply::new("application/json", chunks))
}

pub(super) fn as_table(batch: &Batch, format: Format, context: &Context) -> Result<Reply> {
    let limits = &context.limits.job;
    let kept = |id: &str, (mut reply, layout): (ForecastReply, Layout)| -> Result<Kept<(Block, Vec<WarningRow>)>> {
        let block = reply.block(Some(id.to_owned()), layout)?;
        let json = block.rows.as_deref().unwrap_or_default();
        // Every row repeats the id.
        let of_ids = json.iter().filter(|&&byte| byte == b'{').count() * id.len();
        limits.ensure_reply_fits("id", of_ids / BYTES_PER_NUMBER)?;
        // The rows and their text are both held at the end.
        Ok(Kept { bytes: 2 * json.len() + of_ids, content: (block, reply.warnings) })
    };
    let results = run(batch, context, |id, result| {
        result.and_then(|result| kept(&id, result)).unwrap_or_else(|problem| {
            let rows = Err(format!("{} {}", problem.detail, problem.hint));
            Kept { content: (Block { id: Some(id), rows, is_rounded: false }, Vec::new()), bytes: 0 }
        })
    })?;
    let (blocks, warnings): (Vec<Block>, Vec<Vec<WarningRow>>) = results.into_iter().unzip();
    Ok(Reply::table(&blocks, true, format, limits.levels)?.noting(warnings.iter().flatten()))
}
