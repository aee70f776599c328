//! One made-up series in the layouts that publishers choose.

use serde_json::{Value, json};

use crate::support::*;

const MONTHS: &str = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec";

/// 101 to 126, from January 2021 to February 2023.
fn monthly() -> Value {
    (101..=126).map(f64::from).collect()
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

/// A line for each month, from its year, its number and its value.
fn by_month(line: impl Fn(usize, usize, usize) -> String) -> String {
    lines(26, |index| line(2021 + index / 12, index % 12 + 1, 101 + index))
}

/// The cells of a year's months, with `filler` after the last value.
fn of_year(year: usize, filler: &str) -> Vec<String> {
    (101 + 12 * year..113 + 12 * year)
        .map(|value| if value > 126 { filler.into() } else { value.to_string() })
        .collect()
}

fn name(month: usize) -> &'static str {
    MONTHS.split(',').nth(month - 1).unwrap()
}

#[test]
fn years_by_months_are_one_series_either_way_round() {
    let grid = |before: &str, filler| {
        lines(3, |year| format!("{before}{},{},7", 2021 + year, of_year(year, filler).join(",")))
    };
    let padded = |filler| {
        lines(3, |year| {
            of_year(year, filler).iter().fold((2021 + year).to_string(), |line, cell| format!("{line}{cell:>6}"))
        })
    };
    let down = lines(12, |month| {
        format!("{},{}", name(month + 1), [0, 1, 2].map(|year| of_year(year, "")[month].clone()).join(","))
    });
    let files = [
        ("", &*format!("Sales\nYear,{MONTHS},Total\n{}Mean,1,2,3\n", grid("", "***"))),
        ("", &format!("year,1,2,3,4,5,6,7,8,9,10,11,12,all\n{}", grid("", ""))),
        ("&series_id=b", &format!("what,year,{MONTHS},all\n{}{}", grid("a,", "1"), grid("b,", "-999"))),
        ("", &format!("Year   {}\n{}", MONTHS.replace(',', "   "), padded("******"))),
        ("", &format!("  2021  2023\n{}  -99.9\nMade up\n", padded("-99.9"))),
        (
            "",
            &(format!("Year,{MONTHS},all\n") + &grid("", ""))
                .lines()
                .map(|line| line.rsplit(',').collect::<Vec<_>>().join(",") + "\n")
                .collect::<String>(),
        ),
        ("", &format!("Month,2021.0,2022.0,2023.0\n{down}")),
        ("", &format!("Month,2021,2022,2023\n{down}Total,1,2,3\n")),
    ];
    assert_read(&Server::start(), &files, &monthly(), "2023-03-01");
}

#[test]
fn times_may_run_across_the_top() {
    let across = |cell: &dyn Fn(usize, usize, usize) -> String| by_month(cell).replace('\n', ",");
    let values = across(&|_, _, value| value.to_string());
    let other = across(&|_, _, _| "5".into());
    let iso = across(&|year, month, _| format!("{year}-{month:02}"));
    let years = across(&|year, month, _| if month == 1 { year.to_string() } else { String::new() });
    let files = [
        ("", &*format!("{iso}\n{values}\n")),
        ("&series_id=B", &format!("Source,made up\n\nid,name,{iso}\n7,A,{other}\n8,B,{values}\nNote: none\n")),
        ("&value_column=B", &format!("name,{iso}\nA,{other}\nB,{values}\n")),
        ("&series_id=X", &format!("part,land,{iso}\nisle,X,{other}\n,X,{values}\nisle,Y,{other}\n")),
        ("", &format!("name,{}\nA,{values}\n", across(&|year, month, _| format!("{year}.{month:02}")))),
        (
            "",
            &format!(
                "name,{}\nA,{}\n",
                across(&|year, month, _| format!("{year}M{month:02},")),
                across(&|_, _, value| format!("{value},p"))
            ),
        ),
        ("", &format!(",{years}\n,{}\nA,{values}\n", across(&|_, month, _| name(month).into()))),
    ];
    assert_read(&Server::start(), &files, &monthly(), "2023-03-01");
}

#[test]
fn times_may_come_in_parts_and_in_words() {
    let table = |header: &str, line: &dyn Fn(usize, usize, usize) -> String| format!("{header}{}", by_month(line));
    let files = [
        table("yyyy,mm,n\n", &|year, month, value| format!("{year},{month},{value}")),
        table(";;n\n", &|year, month, value| format!("{year};{};{value}", name(month))),
        table("", &|year, month, value| format!("{year} {month} {value}")),
        table("Year,Month,n\n", &|year, month, value| {
            format!("{},{},{value}", if month == 1 { year.to_string() } else { String::new() }, name(month))
        }),
        table("year,period,value\n2020,M13,5\n", &|year, month, value| format!("{year},M{month:02},{value}")),
        table("date,n\n", &|year, month, value| format!("{:.3},{value}", year as f64 + (month as f64 - 0.5) / 12.0)),
        table("时间,数\n", &|year, month, value| format!("{year}年{month}月,{value}")),
        table("年月,数\n", &|year, month, value| format!("令和{}年{month}月,{value}", year - 2018)),
        table("span,n\n", &|year, month, value| format!("{year}-{month:02}-01 to {year}-{month:02}-28,{value}")),
        table("start,end,n\n", &|year, month, value| format!("{year}-{month:02}-01,{year}-{month:02}-28,{value}")),
        table("month,n\n", &|year, month, value| {
            format!("{} {year}{},{value}", name(month), if value > 124 { " (p)" } else { "" })
        }),
        table("made,month,n\n", &|year, month, value| format!("2023-05-05,{year}{month:02},{value}")),
    ];
    let server = Server::start();
    assert_read(&server, &files.iter().map(|file| ("", file.as_str())).collect::<Vec<_>>(), &monthly(), "2023-03-01");

    let hours: Value = (0..48).map(f64::from).collect();
    let hourly = |header: &str, line: &dyn Fn(usize, usize) -> String| {
        header.to_owned() + &lines(48, |t| format!("{},{t}", line(t / 24 + 1, t % 24)))
    };
    let clocks: Vec<String> = (0..24).map(|hour| format!("{hour:02}:00")).collect();
    let day = |day: usize| (24 * day..24 * day + 24).map(|t| t.to_string()).collect::<Vec<_>>().join(",");
    let files = [
        ("", &*hourly("date,hour,n\n", &|day, hour| format!("2024-02-0{day},{hour}"))),
        ("", &hourly("YEAR,DOY,HR,n\n", &|day, hour| format!("2024,{},{hour}", 31 + day))),
        ("", &hourly("#YY,MM,DD,hh,mm,n\n", &|day, hour| format!("2024,02,0{day},{hour:02},00"))),
        ("", &hourly("day,time,n\n", &|day, hour| format!("0{day}.02.24,{hour:02}:00"))),
        ("", &hourly("period,n\n", &|day, hour| format!("2024-02-0{day}T{hour:02}"))),
        ("", &hourly("時刻,n\n", &|day, hour| format!("2024年2月{day}日{hour}時"))),
        ("", &hourly("MTU,n\n", &|day, hour| format!("0{day}.02.2024 {hour:02}:00 - {:02}:00", hour + 1))),
        ("", &format!("date,{}\n2024-02-01,{}\n2024-02-02,{}\n", clocks.join(","), day(0), day(1))),
    ];
    assert_read(&server, &files, &hours, "2024-02-03T00:00:00");
    let roman = "year,quarter,n\n2020,III,1\n2020,IV,2\n2021,I,3\n";
    assert_read(&server, &[("", roman)], &json!([1.0, 2.0, 3.0]), "2021-04-01");
    let spring = "at,n\n2024-03-31 01:00,1\n2024-03-31 02:00,\n2024-03-31 03:00,2\n";
    assert_read(&server, &[("&time_zone=Europe/Berlin", spring)], &json!([1.0, 2.0]), "2024-03-31T04:00:00+02:00");
    let split = "season,n\n2009/10,1\n2010/11,2\n2011/12,3\n2012/13,4\n";
    assert_read(&server, &[("", split)], &json!([1.0, 2.0, 3.0, 4.0]), "2013-01-01");
}

#[test]
fn headings_notes_and_other_series_are_told_from_the_rows() {
    let rows =
        |before: &str, after: &str| by_month(|year, month, value| format!("{before}{year}-{month:02},{value}{after}"));
    let others = |before: &str| by_month(|year, month, _| format!("{before}{year}-{month:02},5"));
    let fixed = by_month(|year, month, value| {
        format!("{year} {month:3} {:>8} {value:7}", if month % 3 == 0 { "" } else { "1.5" })
    });
    let flagged = by_month(|year, month, value| {
        format!("{0},a,{year}-{month:02},{value}\n{0},b,{year}-{month:02},5", ["P", "F"][value % 2])
            .replacen("P,b", "F,b", 1)
    });
    let files = [
        ("&value_column=n", &*format!("# About, and 2 more\n#\n# month,n,m\n{}", rows("", ",1"))),
        ("&value_column=n", &format!("# A made-up station, 12 m up\n#\n# year month  rain       n\n{fixed}")),
        (
            "&value_column=X1",
            &format!("Title,Sales,Cost\nUnit,EUR,EUR\nStart,2021-01,2021-01\nId,X1,X2\n{}", rows("", ",1")),
        ),
        ("&value_column=Close&series_id=A", &format!("Price,Close,Close\nTicker,A,B\nDate,,\n{}", rows("", ",1"))),
        ("&value_column=A", &format!("Price,Close,Close\nTicker,A,B\nDate,,\n{}", rows("", ",1"))),
        ("", &format!("month,n\n{}\n1. Figures are provisional\n2,Revised in March\n", rows("", ""))),
        ("", &format!("station,month,n\n{}", rows("4711,", ""))),
        ("&frequency=P1M", &format!("t,n\n2021,9\n2022,9\n2021 Q1,8\n2021 Q2,8\n{}", rows("", ""))),
        ("&frequency=P1M", &format!(",n\n{}\nYearly\n,n\n2021,9\n2022,9\n", rows("", "").replace('-', ""))),
        ("&series_id=b&series_id=x", &format!("k,l,month,n\n{}{}{}", others("a,x,"), rows("b,x,", ""), others("b,y,"))),
        (
            "&series_id=2%20/%201&value_column=n",
            &format!("shop,item,month,n\n{}{}{}", others("1,2,"), rows("2,1,", ""), others("2,2,")),
        ),
        ("&series_id=a", &format!("flag,k,month,n\n{flagged}")),
    ];
    assert_read(&Server::start(), &files, &monthly(), "2023-03-01");
}

#[test]
fn the_nearest_row_that_names_every_column_is_the_header() {
    let server = Server::start();
    for (heading, names) in [
        ("Title,Sales,Cost\nId,X1,X2", ["X1", "X2"]),
        ("Title,Sales,Cost\nUnit,t,t", ["Sales", "Cost"]),
        ("date,a,b\n10d,5n,6n", ["a", "b"]),
    ] {
        let reply = server.send("/v1/batch", format!("{heading}\n2024-01,1,2\n2024-02,3,5\n")).ok();
        assert_eq!(words(&reply["results"], "id"), names);
    }
}

#[test]
fn a_batch_takes_every_series_of_any_layout() {
    let server = Server::start();
    let path = "/v1/batch?order=0,1,0&horizon=1";
    for file in [
        "land,code,2020,2021,2022\nA,a,1,3,2\nB,b,5,4,7\n",
        "land,code,year,n\nA,a,2020,1\nB,b,2020,5\nA,a,2021,3\nB,b,2021,4\nA,a,2022,2\nB,b,2022,7\n",
        r#"{"A":{"2020":1,"2021":3,"2022":2},"B":{"2020":5,"2021":4,"2022":7}}"#,
    ] {
        let results = &server.send(path, file).ok()["results"];
        assert_eq!(words(results, "id"), ["A", "B"], "{file}");
        assert_eq!([&results[0]["forecast"][0]["value"], &results[1]["forecast"][0]["value"]], [2.0, 7.0]);
    }
}

#[test]
fn business_days_stay_business_days_beside_a_stray_saturday() {
    let server = Server::start();
    // 2024 began on a Monday. Day 13 is a Saturday, and day 82 a Friday.
    for weekend in [None, Some("")] {
        let row = |day: usize| match (day % 7, day) {
            (1..=5, _) | (_, 13) => format!("2024,{day},{day}"),
            _ => weekend.map_or(String::new(), |cell| format!("2024,{day},{cell}")),
        };
        let (values, next, reply) = read(&server, "", format!("year,doy,n\n{}", lines(82, |index| row(index + 1))));
        assert_eq!((values.as_array().unwrap().len(), next), (60, json!("2024-03-25")));
        assert!(reply["warnings"].to_string().contains("2024-01-13"), "{reply}");
    }
}

#[test]
fn monthly_dates_may_change_their_day() {
    let ends = ["2022-12-30", "2023-01-31", "2023-02-28"];
    let table = by_month(|year, month, value| {
        format!("{},{value}", if value > 123 { ends[value - 124].into() } else { format!("{year}-{month:02}-01") })
    });
    let (values, next, reply) = read(&Server::start(), "", table);
    assert_eq!((values, next), (monthly(), json!("2023-03-31")));
    assert!(has_warning(&reply, "format_assumed"));
}

#[test]
fn times_that_cannot_be_read_draw_a_warning() {
    let server = Server::start();
    for table in [
        "when,n\nSpring 2020,1\nSummer 2020,2\nAutumn 2020,4\n",
        "x,n\nJan,1\nFeb,2\nMar,4\n",
        "at,value\n45292,1\n45323,2\n45352,4\n",
    ] {
        assert!(has_warning(&read(&server, "", table).2, "times_ignored"), "{table}");
    }
    assert!(!has_warning(&read(&server, "", "who,n\nAnn,1\nBob,2\nCy,4\n").2, "times_ignored"));
}

#[test]
fn each_of_several_tables_in_a_file_can_be_chosen() {
    let server = Server::start();
    let (sales, returns) = ("2024-01,1\n2024-02,2\n2024-03,3\n", "2024-01,7\n2024-02,8\n2024-03,9\n");
    let by_heading = format!("month,returns\n{returns}\nregion,share\nNorth,60\nSouth,40\n\nmonth,sales\n{sales}");
    let touching = format!("month,returns\n{returns}month,sales\n{sales}");
    let by_title = format!("South\nmonth,n\n{returns}Source: our tills\n\nNorth\nmonth,n\n{sales}");
    let beginning_earlier = format!("month,n\n2023-12,6\n{returns}\nmonth,n\n{sales}");
    let beside_a_summary = format!("figure,amount\nyear,6\n\nmonth,sales\n{sales}");
    let in_pages = "month,n\n2024-01,1\n2024-02,2\n\nPage 2\nmonth,n\n2024-03,3\n";
    let numbered = "# Start date: 20240115\nNth month,Users\n0000,1\n0001,2\n0002,3\n";
    let with_decimal_commas = "# Weight\n1,5\n1,7\n1,4\n";
    assert_eq!(read(&server, "", with_decimal_commas).0, json!([1.5, 1.7, 1.4]));
    let files = [
        ("&value_column=sales", &by_heading[..]),
        ("&sheet=3", &by_heading),
        ("&value_column=sales", &touching),
        ("&sheet=North", &by_title),
        ("&sheet=2", &beginning_earlier),
        ("", &beside_a_summary),
        ("", in_pages),
        ("", numbered),
    ];
    assert_read(&server, &files, &json!([1.0, 2.0, 3.0]), "2024-04-01");
    let undated = "North\nx,y\n5,1\n7,2\n6,3\n\nSouth\nx,y\n4,7\n9,8\n2,9\n";
    assert_eq!(server.send(WALK, undated).problem("ambiguous_input")["choices"], json!(["North", "South"]));
    let question = server.send(WALK, &by_heading).problem("ambiguous_input");
    assert_eq!(question["choices"], json!(["month, returns", "month, sales"]));
}

#[test]
fn a_column_goes_by_its_wrapped_or_merged_heading() {
    let rows = "2024-01,5,50,1,10\n2024-02,6,60,2,20\n2024-03,4,40,3,30\n";
    let merged = format!("Month,North,,South,\n,Revenue,Costs,Revenue,Costs\n{rows}");
    let spanned = format!("Month,,North,South,\n,Staff,Units,Units,Revenue\n{rows}");
    let second_in_its_group = format!("Month,Price,South,,Staff\n,,Revenue,Units,\n{rows}");
    let wrapped = format!("\"Order\nmonth\",a,b,\"Units\r\n(South)\",c\n{rows}");
    let files = [
        ("&value_column=South+Revenue", &merged[..]),
        ("&value_column=Revenue+South", &merged),
        ("&value_column=south+units&time_column=Month", &spanned),
        ("&value_column=South+Units", &second_in_its_group),
        ("&value_column=Units+(South)&time_column=Order+month", &wrapped),
    ];
    let server = Server::start();
    assert_read(&server, &files, &json!([1.0, 2.0, 3.0]), "2024-04-01");
    let choices = &server.send(WALK, &merged).problem("ambiguous_input")["choices"];
    assert_eq!(*choices, json!(["Revenue North", "Costs North", "Revenue South", "Costs South"]));
    assert_eq!(read(&server, "&value_column=South+Costs", &merged).0, json!([10.0, 20.0, 30.0]));
}

#[test]
fn one_line_of_numbers_is_a_series() {
    let server = Server::start();
    for line in ["3 5 4 6", "3,5,4,6", "3, 5, 4, 6\n", "3;5;4;6;\r\n", "3\t5\t4\t6", "sales: 3  5 4,0 6", "３,５,４,６"]
    {
        assert_eq!(read(&server, "", line).0, json!([3.0, 5.0, 4.0, 6.0]), "{line}");
    }
    assert_eq!(read(&server, "", "3,,NA,6\n").0, json!([3.0, null, null, 6.0]));
    assert!(has_warning(&read(&server, "", "1,52,53,5").2, "format_assumed"), "it may be a file without its line ends");
    assert!(
        server.send(WALK, "year,n2020,32021,52022,4").problem("malformed_body").to_string().contains("--data-binary")
    );
    for empty in ["", " \r\n"] {
        assert_eq!(server.send(WALK, empty).problem("malformed_body")["detail"], "The body is empty.");
    }
}
