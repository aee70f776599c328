//! Parquet, as pandas, polars, DuckDB and Spark write it. `reader.rs` has the stages in order.

mod annotation;
mod arrow_schema;
mod column_type;
mod limits;
mod pandas;
mod period;
mod reader;
mod thrift;

pub(super) use reader::read_parquet;

/// Runs our own parsers for the fuzzer, without the library that comes after them and may panic.
#[cfg(any(fuzzing, test))]
pub(super) fn parse_parts(bytes: &[u8], allowance: &crate::input::Allowance) {
    drop(limits::check_footer(bytes, allowance));
    drop(limits::check_pages(bytes, bytes.len().is_multiple_of(2), &mut 0, allowance));
    let mut annotations = arrow_schema::annotations(bytes).unwrap_or_default();
    annotations.extend(pandas::Metadata::parse(&String::from_utf8_lossy(bytes)).annotations());
    for annotation in annotations.values() {
        if let annotation::Annotation::Period(period) = annotation {
            std::hint::black_box([i64::MIN, -1, 0, i64::MAX].map(|ordinal| period.start(ordinal)));
        }
    }
}
