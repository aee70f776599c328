//! A table as a reply, in the format that was asked for.

use super::body::Reply;
use super::format::Format;
use super::table::{Block, Columns, Layout, Tabular};
use super::{aligned, csv};
use crate::api::Result;
use crate::engine::ensure_within;

impl Reply {
    /// One series' `reply` as JSON, or the list that the `layout` picks as a table.
    pub(in crate::api) fn tabular(mut reply: impl Tabular, format: Format, layout: Layout) -> Result<Self> {
        if format == Format::Json {
            return Self::rounded_json(layout.digits, &reply);
        }
        let block = Block::new(None, Ok(reply.rows(layout)?), layout);
        Ok(Self::table(&[block], false, format, usize::MAX)?.noting(&reply.take_warnings()))
    }

    /// The `blocks` as aligned text if that is the `format`, and otherwise as CSV. Together they may have at most
    /// `most_levels` different interval levels.
    pub(in crate::api) fn table(blocks: &[Block], is_batch: bool, format: Format, most_levels: usize) -> Result<Self> {
        let columns = Columns::of(blocks)?;
        let levels = columns.0.iter().filter(|name| name.starts_with("lower_")).count();
        ensure_within("levels", "different levels in one table", levels, most_levels)?;
        if format != Format::Table {
            return csv::write(blocks, &columns, is_batch);
        }
        let mut text = aligned::text_table(blocks)?;
        for block in blocks {
            if let (Some(id), Err(reason)) = (block.id(), &block.rows) {
                text += &(aligned::printable(&format!("{id}: No forecast. {reason}")) + "\n");
            }
        }
        Ok(Self::new("text/plain; charset=utf-8", vec![text.into_bytes()]))
    }
}
