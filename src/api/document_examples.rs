//! The document's examples of bodies that are not JSON. Without one, the explorer shows the word "string".

use super::reply::Format;

/// Long enough for a backtest at the default horizon.
const SALES: [u32; 16] = [100, 104, 103, 109, 112, 111, 118, 121, 119, 126, 130, 128, 135, 139, 138, 144];
const FIRST_YEAR: usize = 2009;

const FORECAST_COLUMNS: &str = "lead,t,timestamp,value,se,lower_80,upper_80,lower_95,upper_95";
const FORECAST_ROW: &str = "1,17,2025-01-01,147,3.4,143,151,140,154";
const BACKTEST_COLUMNS: &str = "origin,lead,t,timestamp,actual,value,se,lower_80,upper_80,lower_95,upper_95,baseline";
const BACKTEST_ROW: &str = "6,1,7,2015-01-01,118,114,3.9,109,119,106,122,111";
const ANOMALY_COLUMNS: &str = "t,timestamp,end,end_timestamp,kind,actual,expected,lower,upper,probability,description";
const ANOMALY_ROW: &str =
    "9,2017-01-01,9,2017-01-01,spike,190,122,108,136,0.00001,At 2017-01-01 the series jumped to 190 …";

/// An example table for the route at `path`. That of an update continues the table of the other routes.
pub(super) fn example_table(path: &str) -> String {
    let is_an_update = path.ends_with("/update");
    let (first_year, sales) =
        if is_an_update { (FIRST_YEAR + SALES.len(), &[149][..]) } else { (FIRST_YEAR, &SALES[..]) };
    let mut table = "year,sales\n".to_owned();
    for (year, value) in (first_year..).zip(sales) {
        table += &format!("{year},{value}\n");
    }
    table
}

/// The start of a reply in this `format`, with made-up numbers.
pub(super) fn example_reply(path: &str, format: Format) -> String {
    let (columns, row) = match path.rsplit('/').next() {
        Some("backtest") => (BACKTEST_COLUMNS, BACKTEST_ROW),
        Some("anomalies") => (ANOMALY_COLUMNS, ANOMALY_ROW),
        _ => (FORECAST_COLUMNS, FORECAST_ROW),
    };
    match format {
        Format::Svg => r#"<svg xmlns="http://www.w3.org/2000/svg">…</svg>"#.to_owned(),
        Format::Table => "The rows of the CSV reply, rounded and aligned for a terminal.".to_owned(),
        _ if path.starts_with("/v1/batch") => format!("id,{columns},error\nsales,{row},\n"),
        _ => format!("{columns}\n{row}\n"),
    }
}
