//! Forecast rows as CSV.

use crate::api::wire::rows::ForecastRow;
use crate::api::{Problem, Reply, Result};
use crate::error::Error;

/// One series' part of a table.
pub(in crate::api) struct Block<'a> {
    /// In a batch.
    pub id: Option<&'a str>,
    pub rows: std::result::Result<&'a [ForecastRow], &'a Problem>,
}

/// The columns that any of the rows has, in the order of a JSON row.
#[derive(Default)]
pub(in crate::api) struct Columns {
    has_origin: bool,
    has_timestamp: bool,
    has_transformed: bool,
    pub limits: Vec<[String; 2]>,
}

impl Columns {
    pub fn include(&mut self, rows: &[ForecastRow]) {
        let Some(row) = rows.first() else { return };
        self.has_origin |= row.origin.is_some();
        self.has_timestamp |= row.timestamp.is_some();
        self.has_transformed |= row.transformed_value.is_some();
        let new: Vec<_> = row.limits.keys.iter().filter(|keys| !self.limits.contains(keys)).cloned().collect();
        self.limits.extend(new);
    }

    /// Each column's name, and its cell in `row`.
    fn cells<'a>(&'a self, row: Option<&'a ForecastRow>) -> Result<(Vec<&'a str>, Vec<String>)> {
        let whole = |number: Option<i64>| Ok(number.map(|number| number.to_string()).unwrap_or_default());
        let number = |number: Option<f64>| match number {
            Some(number) if !number.is_finite() => Err(Problem::from(Error::Overflow)),
            number => Ok(number.map(|number| format!("{:?}", number + 0.0)).unwrap_or_default()),
        };
        let result = |pick: fn(&ForecastRow) -> Option<crate::api::wire::number::Finite>| {
            number(row.and_then(pick).map(|finite| finite.0))
        };
        let mut cells = vec![
            (self.has_origin, "origin", whole(row.and_then(|row| row.origin))),
            (true, "lead", whole(row.map(|row| row.lead as i64))),
            (true, "t", whole(row.map(|row| row.t))),
            (self.has_timestamp, "timestamp", Ok(row.and_then(|row| row.timestamp.clone()).unwrap_or_default())),
            (self.has_origin, "actual", number(row.and_then(|row| row.actual?))),
            (true, "value", result(|row| row.value)),
            (true, "se", result(|row| row.se)),
        ];
        for keys in &self.limits {
            let limits =
                row.and_then(|row| row.limits.limits.get(row.limits.keys.iter().position(|own| own == keys)?).copied());
            let (lower, upper) = limits.unwrap_or_default();
            cells.extend([(true, keys[0].as_str(), number(lower)), (true, keys[1].as_str(), number(upper))]);
        }
        cells.push((self.has_transformed, "transformed_value", result(|row| row.transformed_value)));
        cells.push((self.has_transformed, "transformed_se", result(|row| row.transformed_se)));
        cells.into_iter().filter(|(is_there, ..)| *is_there).map(|(_, name, cell)| Ok((name, cell?))).collect()
    }
}

/// A spreadsheet would run text that begins like a formula. After an apostrophe it does not.
fn as_text(text: &str) -> String {
    let is_formula = text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}") } else { text.into() }
}

/// One table of all `blocks`. A batch's has an `id` column first and an `error` column last.
pub(in crate::api) fn csv<'a>(
    blocks: impl Iterator<Item = Block<'a>>,
    columns: &Columns,
    is_batch: bool,
) -> Result<Reply> {
    let (mut chunks, mut writer) = (Vec::new(), csv::Writer::from_writer(Vec::new()));
    let mut write = |id: &str, cells: &[String], error: &str| {
        let [id, error] = [id, error].map(|text| is_batch.then(|| as_text(text)));
        writer.write_record(id.iter().chain(cells).chain(&error)).map_err(|_| Error::Overflow)?;
        if writer.get_ref().len() > 1 << 20 {
            chunks.extend(std::mem::replace(&mut writer, csv::Writer::from_writer(Vec::new())).into_inner());
        }
        Result::Ok(())
    };
    let names: Vec<String> = columns.cells(None)?.0.into_iter().map(str::to_owned).collect();
    write("id", &names, "error")?;
    for Block { id, rows } in blocks {
        let id = id.unwrap_or_default();
        match rows {
            Ok(rows) => rows.iter().try_for_each(|row| write(id, &columns.cells(Some(row))?.1, ""))?,
            Err(problem) => write(id, &columns.cells(None)?.1, &format!("{} {}", problem.detail, problem.hint))?,
        }
    }
    chunks.extend(writer.into_inner());
    Ok(Reply::new("text/csv; charset=utf-8", chunks))
}

impl Reply {
    /// One series' rows.
    pub(in crate::api) fn csv(rows: &[ForecastRow]) -> Result<Self> {
        let mut columns = Columns::default();
        columns.include(rows);
        csv(std::iter::once(Block { id: None, rows: Ok(rows) }), &columns, false)
    }
}
