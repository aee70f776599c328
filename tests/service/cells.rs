//! Values with units and marks, codes for missing ones, and encodings.

use serde_json::{Value, json};

use crate::support::*;

fn table(cells: &[&str]) -> String {
    cells
        .iter()
        .enumerate()
        .fold("day,n\n".to_owned(), |table, (index, cell)| format!("{table}2024-01-{:02},{cell}\n", index + 1))
}

#[test]
fn a_guess_that_changes_a_number_draws_a_warning() {
    let server = Server::start();
    let cases: [(&[&str], Value); 12] = [
        (&["950", "1.5K", "2M", "1B"], json!([950.0, 1500.0, 2e6, 1e9])),
        (&["1.5 GiB", "0 B", "512 MiB", "2 GiB"], json!([1.5, 0.0, 0.5, 2.0])),
        (&["500 ms", "2 s", "1 min", "250 ms"], json!([500.0, 2000.0, 60000.0, 250.0])),
        (&["3 m³/s", "4 m³/s"], json!([3.0, 4.0])),
        (&["7 B", "8 B"], json!([7.0, 8.0])),
        (&["<1", "3", ">9"], json!([0.5, 3.0, 9.0])),
        (&["1.5*", "2#", "3 (p)", "4²", "5[1]"], json!([1.5, 2.0, 3.0, 4.0, 5.0])),
        (&["1", "2 e", "3 bp", "4r"], json!([1.0, 2.0, 3.0, 4.0])),
        (&["-3", "-999", "2", "-99.99"], json!([-3.0, null, 2.0])),
        (&["0", "-9.99", "400", "9999", "3"], json!([0.0, null, 400.0, null, 3.0])),
        (&["1", "Ice", "Ice", "2", "Eqp"], json!([1.0, null, null, 2.0])),
        (&["1", "[x]", ": c", "2"], json!([1.0, null, null, 2.0])),
    ];
    for (cells, expected) in cases {
        let (values, _, reply) = read(&server, "", table(cells));
        assert_eq!(values, expected, "{cells:?}");
        assert!(has_warning(&reply, "format_assumed"), "{cells:?}");
    }
    let newest_first = "day,n\n2024-01-02,2 s\n2024-01-01,500 ms\n";
    let (values, _, reply) = read(&server, "", newest_first);
    assert_eq!((values, &reply["input"]["unit"]), (json!([0.5, 2.0]), &json!("s")));
}

#[test]
fn nines_among_their_like_are_values() {
    let server = Server::start();
    for cells in [["-80", "-99", "40"], ["19.99", "99.99", "29.99"], ["900", "999", "1100"], ["10", "999", "12"]] {
        let (values, _, reply) = read(&server, "", table(&cells));
        assert_eq!(numbers(&values), cells.map(|cell| cell.parse::<f64>().unwrap()));
        assert!(!has_warning(&reply, "format_assumed"));
    }
}

#[test]
fn what_has_no_one_scale_is_refused_by_its_cell() {
    let server = Server::start();
    for cells in [["1 kg", "2 s", "3 kg"], ["1", "2 m", "3"], ["1", "ten", "3"], ["1", "1e308K", "3"]] {
        let problem = server.send(WALK, table(&cells)).problem("invalid_value");
        assert!(problem["detail"].as_str().unwrap().contains(cells[1]), "{problem}");
    }
}

#[test]
fn legacy_encodings_are_guessed_and_a_charset_wins() {
    let server = Server::start();
    let file = |name: &[u8]| [b"day,", name, b"\n2024-01-01,1\n2024-01-02,2\n"].concat();
    // As Python's codecs write them.
    let names: [(&str, &[u8]); 7] = [
        ("居民消费价格指数", b"\xbe\xd3\xc3\xf1\xcf\xfb\xb7\xd1\xbc\xdb\xb8\xf1\xd6\xb8\xca\xfd"),
        ("消費者物價指數年增率", b"\xae\xf8\xb6O\xaa\xcc\xaa\xab\xbb\xf9\xab\xfc\xbc\xc6\xa6~\xbcW\xb2v"),
        ("東京の平均気温", b"\x93\x8c\x8b\x9e\x82\xcc\x95\xbd\x8b\xcf\x8bC\x89\xb7"),
        ("소비자물가지수 상승률", b"\xbc\xd2\xba\xf1\xc0\xda\xb9\xb0\xb0\xa1\xc1\xf6\xbc\xf6 \xbb\xf3\xbd\xc2\xb7\xfc"),
        ("Объём продаж за месяц", b"\xce\xe1\xfa\xb8\xec \xef\xf0\xee\xe4\xe0\xe6 \xe7\xe0 \xec\xe5\xf1\xff\xf6"),
        ("Größe in °C", b"Gr\xf6\xdfe in \xb0C"),
        ("€", b"\x80"),
    ];
    for (name, bytes) in names {
        assert_eq!(read(&server, "", file(bytes)).2["input"]["value_column"], name);
    }
    let declared =
        server.request("POST", WALK, &[("content-type", "text/csv; charset=windows-1250")], &file(b"po\xe8et"));
    assert_eq!(declared.ok()["input"]["value_column"], "počet");
}

#[test]
fn words_for_a_missing_value_and_other_scripts_digits_are_read() {
    let table = |cells: [&str; 5]| {
        (1..).zip(cells).fold("day,n\n".to_owned(), |text, (day, cell)| text + &format!("2024-01-0{day},{cell}\n"))
    };
    let known_words = table(["12", "unavailable", "Unknown", "1500", "-3.5"]);
    let repeated_words = table(["12", "sensor fault", "sensor fault", "1500", "-3.5"]);
    let full_width = "日付，売上\n２０２４／１／１，１２\n２０２４／１／２，－\n２０２４／１／４，１５００\n２０２４／１／５，－３．５\n";
    let arabic = table(["١٢", "", "", "١٬٥٠٠", "-٣٫٥"]);
    let server = Server::start();
    let files = [&known_words[..], &repeated_words, full_width, &arabic].map(|file| ("", file));
    assert_read(&server, &files, &json!([12.0, null, null, 1500.0, -3.5]), "2024-01-06");
    assert!(has_warning(&read(&server, "", &known_words).2, "format_assumed"));
    server.send(WALK, table(["12", "thirteen", "14", "15", "16"])).problem("invalid_value");

    let (seconds, _, reply) = read(&server, "", table(["0:03:25", "26:00:00", "", "0:00:01.5", "1 days 00:00:00"]));
    assert_eq!((seconds, &reply["input"]["unit"]), (json!([205.0, 93600.0, null, 1.5, 86400.0]), &json!("s")));
}
