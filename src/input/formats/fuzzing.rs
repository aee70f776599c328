//! Runs our own parsers of binary files for the fuzzer, without the libraries that come after them and may panic.

use super::{ods, parquet, xls};
use crate::input::allowance::Allowance;

pub(crate) fn size_packed_parts(bytes: &[u8], allowance: &Allowance) {
    xls::bytes_of_text_cells(bytes);
    drop(ods::count_cells(bytes, allowance));
    parquet::parse_parts(bytes, allowance);
}
