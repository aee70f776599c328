//! Checks the sizes that a Parquet file states, since the library allocates whatever they say.
//!
//! The field ids are those of `parquet.thrift`.

use flate2::read::MultiGzDecoder;
use parquet::basic::Compression;
use parquet::file::metadata::ColumnChunkMetaData;

use super::thrift::scan;
use crate::error::{Error, FaultKind, Result};
use crate::input::allowance::Allowance;
use crate::input::formats::archive::count_bytes;
use crate::input::formats::workbook::damaged;

/// The most groups of nested columns. The library follows them by recursion, so they must be limited.
const MOST_GROUPS: usize = 200;
/// Bytes of memory for a byte of the footer, and for an entry of a dictionary.
const FOOTER_GROWTH: usize = 32;
const BYTES_PER_ENTRY: usize = 32;
/// DELTA_LENGTH_BYTE_ARRAY and DELTA_BYTE_ARRAY are refused, since they state further sizes inside their compressed
/// pages, where those cannot be checked.
const UNCHECKED_ENCODINGS: [usize; 2] = [6, 7];
const GZIP_MAGIC: [u8; 3] = [0x1f, 0x8b, 8];

fn cut_short() -> Error {
    damaged("Parquet file", "the sizes that it states do not match its contents")
}

fn unsupported(what: &str) -> Error {
    let hint =
        "Write it again with the default encodings and with Snappy, zstd, gzip or LZ4 compression, or save it as CSV.";
    FaultKind::Malformed.at("history", format!("The Parquet file has {what}, which is not supported."), hint)
}

pub(super) fn check_footer(bytes: &[u8], allowance: &Allowance) -> Result<()> {
    let (rest, length) = bytes.strip_suffix(b"PAR1").and_then(<[u8]>::split_last_chunk).ok_or_else(cut_short)?;
    let start = rest.len().checked_sub(u32::from_le_bytes(*length) as usize).ok_or_else(cut_short)?;
    allowance.take((rest.len() - start).saturating_mul(FOOTER_GROWTH))?;
    let mut groups = 0_usize;
    // FileMetaData.schema, SchemaElement.num_children.
    scan(&rest[start..], &mut |path, children| groups += usize::from(path == [2, 5] && children != 0))
        .ok_or_else(cut_short)?;
    // The schema itself is the first group.
    let groups = groups.saturating_sub(1);
    if groups > MOST_GROUPS {
        let detail =
            format!("The Parquet file has {groups} groups of nested columns, but at most {MOST_GROUPS} are allowed.");
        return Err(FaultKind::OverLimit.at("history", detail, "Write only the columns of times and values."));
    }
    Ok(())
}

#[derive(Default)]
struct PageHeader {
    unpacked: usize,
    packed: usize,
    dictionary_entries: usize,
    encoding: usize,
}

/// Checks the pages of a `chunk`, and adds their unpacked size to `total`.
pub(super) fn check_chunk(
    bytes: &[u8],
    chunk: &ColumnChunkMetaData,
    total: &mut usize,
    allowance: &Allowance,
) -> Result<()> {
    if matches!(chunk.compression(), Compression::BROTLI(_) | Compression::LZO | Compression::LZ4) {
        return Err(unsupported("Brotli, LZO or Hadoop's LZ4 compression"));
    }
    let (start, length) = chunk.byte_range();
    let pages = bytes.get(start as usize..).and_then(|rest| rest.get(..length as usize)).ok_or_else(cut_short)?;
    check_pages(pages, matches!(chunk.compression(), Compression::GZIP(_)), total, allowance)
}

pub(super) fn check_pages(mut pages: &[u8], is_gzip: bool, total: &mut usize, allowance: &Allowance) -> Result<()> {
    while !pages.is_empty() {
        allowance.budget.spend(1000)?;
        let mut header = PageHeader::default();
        let rest = scan(pages, &mut |path, number| header.note(path, number)).ok_or_else(cut_short)?;
        let (page, rest) = rest.split_at_checked(header.packed).ok_or_else(cut_short)?;
        pages = rest;
        if UNCHECKED_ENCODINGS.contains(&header.encoding) {
            return Err(unsupported("delta-encoded text"));
        }
        // The library unpacks a gzip page to its end, whatever size the header states, so the real size is counted.
        if is_gzip && let Some(start) = page.windows(GZIP_MAGIC.len()).position(|bytes| bytes == GZIP_MAGIC) {
            let size = count_bytes(MultiGzDecoder::new(&page[start..]), "Parquet file", *total, allowance)?;
            header.unpacked = header.unpacked.max(size);
        }
        *total = total.saturating_add(header.unpacked.max(header.packed));
        allowance.ensure_unpacked_fits(*total)?;
        allowance.take(header.dictionary_entries.saturating_mul(BYTES_PER_ENTRY))?;
    }
    Ok(())
}

impl PageHeader {
    fn note(&mut self, path: &[i64], number: i64) {
        let number = usize::try_from(number).unwrap_or(usize::MAX);
        match path {
            [2] => self.unpacked = number,
            [3] => self.packed = number,
            [7, 1] => self.dictionary_entries = number,
            [5, 2] | [8, 4] => self.encoding = number,
            _ => {}
        }
    }
}
