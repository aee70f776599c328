//! Files as people have them.

use serde_json::json;

use crate::support::*;

#[test]
fn however_a_file_was_saved_it_reads_the_same() {
    let server = Server::start();
    let clean = "date,sales\n2024-01-13,1200.5\n2024-01-14,\n2024-01-15,-3\n";
    let utf16: Vec<u8> =
        "\u{feff}".encode_utf16().chain(clean.replace(',', "\t").encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let files: [&[u8]; 17] = [
        clean.as_bytes(),
        &utf16,
        &utf16[2..],
        b"Datum;Ums\xe4tze\r\n13.01.2024;1.200,50 \x80\r\n14.01.2024;#NV\r\n15.01.2024;-3,00 \x80\r\n",
        b"Report for January 2024\nExported,2024-02-01\n\nDay,Sales\n1/15/24,($3.00)\n1/13/24,\"$1,200.50\"\nTotal,\"$1,197.50\"\n",
        b",ds,y\n0,2024-01-13 00:00:00,1200.5\n1,2024-01-14 00:00:00,NaN\n2,2024-01-15 00:00:00,-3.0\n",
        b"\"date\" \"sales\"\n\"1\" 2024-01-13 1200.5\n\"2\" 2024-01-14 NA\n\"3\" 2024-01-15 -3\n",
        b"    date    | sales\n------------+-------\n 2024-01-13 | 1200.5\n 2024-01-14 |\n 2024-01-15 |     -3\n(3 rows)\n",
        b"sep=;\n20240113;1 200,5\n20240114;-\n20240115;-3\n",
        b"Year,Month,Day,Sales\n2024,1,13,1200.5\n2024,1,15,-3\n",
        b"sales,note,day\n1200.5,\"a, b\",13 Jan 2024\n-3,total recall,\"Mon, January 15th, 2024\"\n",
        b"date,sales\r45304,1200.5\r45305,\r45306,-3\r",
        b"2024-01-15,-3\n2024-01-13,1.2005e3\n2024-01-14,null\nSource: the till\n",
        b"date,sales\n2024-01-13,1200.5\ndate,sales\n2024-01-15,-3\n,1197.5\n",
        b"date,store_id,sales\n2024-01-13,7,1200.5\n2024-01-15,7,-3\n",
        br#"[{"day":"2024-01-13","n":1200.5},{"day":"2024-01-14"},{"n":"-3","day":"2024-01-15"}]"#,
        br#"[["2024-01-13",1200.5],["2024-01-14",null],["2024-01-15",-3]]"#,
    ];
    for file in files {
        let (values, next, _) = read(&server, "&frequency=P1D", file);
        assert_eq!(
            (values, next),
            (json!([1200.5, null, -3.0]), json!("2024-01-16")),
            "{}",
            String::from_utf8_lossy(file)
        );
    }
}

#[test]
fn tables_without_dates_keep_their_order_and_their_gaps() {
    let server = Server::start();
    for file in [
        "2.5\n\n4\n7\n",
        "sales\n2,5\nNA\n4\n7\n",
        ",0\n0,2.5\n1,\n2,4\n3,7\n",
        "t,x1\n4,7\n3,4\n1,2.5\n",
        "[2.5,null,4,7]",
        "shop,n\na,2.5\nb,\nc,4\nd,7\nTotal,13.5\n",
    ] {
        assert_eq!(read(&server, "", file).0, json!([2.5, null, 4.0, 7.0]), "{file}");
    }
}

#[test]
fn no_row_is_dropped_and_no_format_assumed_in_silence() {
    let server = Server::start();
    let (_, _, reply) =
        read(&server, "", "date,sales\n2024-01,\"1,200\"\n2024-02,\"1,300\"\n2024-04,\"1,100\"\nTotal,\"3,600\"\n");
    assert_eq!(words(&reply["warnings"], "code"), ["rows_ignored", "format_assumed", "gaps_filled"]);
    assert!(words(&reply["warnings"], "message")[0].contains("row 5 \"Total"));
    let input = json!({
        "time_column": "date", "value_column": "sales", "observations": 3, "missing": 1, "frequency": "P1M",
        "decimal": "point", "assumed": ["decimal"]
    });
    assert_eq!(reply["input"], input);
}

#[test]
fn doubt_is_refused_with_its_place_and_its_cure() {
    let server = Server::start();
    for (file, code, place, option, last) in [
        (
            "d,v\n01/01/2024,1\n01/02/2024,2\n01/03/2024,3\n",
            "ambiguous_input",
            "row 3, column \"d\"",
            "day_first=true",
            3.0,
        ),
        ("d;v\n2024-01;1.200\n2024-02;1.300\n", "ambiguous_input", "row 2, column \"v\"", "decimal=comma", 1300.0),
        ("d,a,b\n2024-01,1,2\n2024-02,3,4\n", "ambiguous_input", "\"a\", \"b\"", "value_column=b", 4.0),
        (
            "paid,to,v\n2024-01,2024-02,1\n2024-02,2024-03,2\n",
            "ambiguous_input",
            "\"paid\", \"to\"",
            "time_column=to",
            2.0,
        ),
        ("d,v\n2024-01,1\n2024-02,2\n2024-02,5\n", "duplicate_timestamps", "2024-02-01 (row 4)", "aggregate=mean", 3.5),
        (
            "d,v\n2024-01-01,1\n2024-01-08,2\n2024-01-17,5\n",
            "irregular_timestamps",
            "row 4",
            "aggregate=sum&frequency=P1M",
            8.0,
        ),
    ] {
        let problem = server.send(WALK, file).problem(code);
        assert!(problem["detail"].as_str().unwrap().contains(place), "{problem}");
        assert!(problem["hint"].as_str().unwrap().contains(option.split('=').next().unwrap()), "{problem}");
        assert_eq!(read(&server, &format!("&{option}"), file).2["forecast"][0]["value"], last);
    }
}

#[test]
fn what_could_be_misread_is_refused() {
    let server = Server::start();
    for (file, code, words) in [
        ("date,sales2024-01,52024-02,6", "malformed_body", "--data-binary"),
        ("d,v\n2024-01,1,200\n2024-02,950\n", "ambiguous_input", "Row 2"),
        ("d,v\nJan 05,1\nJan 06,2\nJan 07,3\n", "ambiguous_input", "four digits"),
        ("d,v\n2024-01,12%\n2024-02,0.13\n", "invalid_value", "different unit"),
        ("d,v\n2024-01,closed\n2024-02,5\n2024-03,6\n", "invalid_value", "\\\"closed\\\" in row 2"),
        ("d,v\n2024-01-30,1\n2024-01-31,2\n2024-01-32,3\n", "invalid_value", "row 4"),
        ("d,v\n13/01/2024,1\n14/01/2024,2\n01/15/2024,3\n", "invalid_value", "row 4"),
        ("d,v\n2024-01,1\n,2\n2024-03,3\n", "invalid_value", "row 3"),
        ("d,v,note\n2024-01,1,\"open\n2024-02,2,\n", "malformed_body", "line 2"),
        ("PK\u{3}\u{4}\0\0\0\0\n", "malformed_body", "damaged"),
    ] {
        let problem = server.send(WALK, file).problem(code).to_string();
        assert!(problem.contains(words), "{problem}");
    }
}

#[test]
fn a_small_file_cannot_imply_a_huge_table() {
    Server::start().send("/v1/batch", "1,".repeat(5000) + &"1,1\n".repeat(5000)).problem("limit_exceeded");
}

#[test]
fn a_reply_says_which_readings_were_assumed_and_which_columns_are_left() {
    let server = Server::start();
    let input =
        |query: &str, table: &'static str| server.send(&format!("/v1/forecast?{query}"), table).ok()["input"].clone();
    let doubtful = "day\tvalue\n01/11/2023\t1,700\n01/12/2023\t1,750\n01/01/2024\t1,600\n01/02/2024\t1,650\n";
    let read = input("", doubtful);
    assert_eq!((&read["decimal"], &read["day_first"]), (&json!("point"), &json!(true)));
    assert_eq!(read["assumed"], json!(["decimal", "day_first"]));
    assert!(input("decimal=comma&day_first=true", doubtful).get("assumed").is_none());
    let plain = "day;value;shop;rain\n12.02.2024;1,5;a;no\n13.02.2024;2,5;a;no\n14.02.2024;2;a;yes\n";
    let read = input("", plain);
    assert_eq!((&read["decimal"], read.get("assumed")), (&json!("comma"), None));
    assert_eq!(read["other_columns"], json!(["rain"]));
    assert!(input("", "1\n2\n3\n").get("decimal").is_none());
}

#[test]
fn aligned_text_shows_the_digits_in_which_a_narrow_series_varies() {
    let body = r#"{"history": [1000.01, 1000.02], "model": {"d": 1, "sigma2": 0.0001}, "horizon": 1, "levels": [95]}"#;
    let table = Server::start().send("/v1/forecast?format=table", body);
    // 1000.02 ± 1.96 × 0.01
    assert!(table.text().ends_with("1000.02      1000   1000.04\n"), "{}", table.text());
}

#[test]
fn rows_after_the_last_value_are_the_future() {
    let (server, shop) = (Server::start(), include_str!("../../examples/shop.csv"));
    let reply = server.send("/v1/forecast?regressor_columns=price", shop).ok();
    assert_eq!(reply["forecast"].as_array().unwrap().len(), 21);
    assert_close(&[number(&reply["model"]["regressors"]["price"])], &[-260.0], 0.1);
    // A model finds its own regressors' columns.
    let again = server.forecast(&json!({"history": shop, "model": reply["model"]}));
    assert_eq!(column(&again["forecast"], "value"), column(&reply["forecast"], "value"));
    for route in ["fit", "simulate", "backtest"] {
        assert_eq!(server.send(&format!("/v1/{route}?value_column=revenue"), shop).ok()["input"]["observations"], 1078);
    }
}

#[test]
fn a_row_without_its_time_is_refused_in_the_users_own_words() {
    let rows = r#"[{"day":"2024-01-13","n":1},{"day":"","n":2},{"day":"2024-01-15","n":3},{"day":"2024-01-16","n":4}]"#;
    let problem = Server::start().send(WALK, rows).problem("invalid_value");
    assert!(problem["detail"].as_str().unwrap().starts_with("There is no date or time in "), "{problem}");
}

#[test]
fn doubtful_two_digit_years_are_blamed_on_the_field_that_holds_them() {
    let server = Server::start();
    let problem = server.send(WALK, "date,n\nJan 05,1\nJan 06,2\nJan 07,3\n").problem("ambiguous_input");
    assert_eq!(problem["field"], "history");
    let listed = json!({"history": [1, 2, 3], "timestamps": ["Jan 05", "Jan 06", "Jan 07"]});
    assert_eq!(server.send("/v1/forecast", listed.to_string()).problem("ambiguous_input")["field"], "timestamps");
}

#[test]
fn empty_rows_at_the_end_do_not_count_against_the_limit() {
    let server = Server::with(&["--max-table-rows", "3"], std::process::Stdio::null());
    let padded = format!("t,n,\n1,5,\n2,6,\n{}", ",,\n".repeat(20));
    assert_eq!(read(&server, "", &padded).0, json!([5.0, 6.0]));
    server.send(WALK, format!("{padded}3,7,\n")).problem("limit_exceeded");
}
