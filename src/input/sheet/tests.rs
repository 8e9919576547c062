use itertools::Itertools;

use super::*;

const LABELS: &[(&str, char)] = &[("name", 'n'), ("bag", 'b'), ("payloadmin", 'm'), ("payload", 'p')];

fn open(bytes: &[u8]) -> Sheet<'_> {
    Sheet::new(Lines::new(bytes, "t.csv").unwrap(), |cell| heading(cell, LABELS).is_some()).unwrap()
}

/// The line and the cells of each row.
fn rows(bytes: &[u8]) -> Result<Vec<(usize, String)>> {
    let (mut sheet, mut row, mut rows) = (open(bytes), Row::default(), Vec::new());
    while sheet.read(&mut row)? {
        rows.push((row.line.number, row.cells().join("|")));
    }
    Ok(rows)
}

#[test]
fn titles_empty_rows_and_quotes_do_not_change_the_cells() {
    let text = "sep=;\r5\" display, rev. 2\r\rName;\"BAG\r(ms)\"\r;\r é ; \"a;\"\"b\"\"\"\r\"x\ry\";2;;\r";
    let expected = [(7, "é|a;\"b\"".to_owned()), (8, "x\ny|2".to_owned())];
    assert_eq!(rows(text.as_bytes()).unwrap(), expected);
    assert_eq!(rows(format!("\u{feff}{}", text.replace('\r', "\r\n")).as_bytes()).unwrap(), expected);
    assert_eq!(rows(&encoding_rs::WINDOWS_1252.encode(text).0).unwrap(), expected);
    for start in ["", "\u{feff}"] {
        let units = || start.encode_utf16().chain(text.encode_utf16());
        assert_eq!(rows(&units().flat_map(u16::to_le_bytes).collect_vec()).unwrap(), expected);
        assert_eq!(rows(&units().flat_map(u16::to_be_bytes).collect_vec()).unwrap(), expected);
    }
}

#[test]
fn an_open_quote_is_refused_at_its_row() {
    let error = rows(b"name,bag\na,1\n\"b,2\nc,3\n").unwrap_err();
    assert_eq!(error.place().unwrap().line, 3);
}

#[test]
fn a_table_without_headings_starts_at_its_first_line() {
    assert_eq!(rows(b"1,5;a\n2,5;b\n").unwrap(), [(1, "1,5|a".to_owned()), (2, "2,5|b".to_owned())]);
}

#[test]
fn a_heading_gives_its_unit_in_any_of_the_usual_ways() {
    for text in ["BAG (ms)", "bag_ms", "Bag [ms]", "BAG in ms", "BAG/ms", "BAG, ms", "BAG(ms)"] {
        assert_eq!(heading(text, LABELS), Some(('b', "ms")), "{text}");
    }
    assert_eq!(heading("payload_min", LABELS), Some(('m', "")));
    assert_eq!(heading("Payload min (B)", LABELS), Some(('m', "B")));
    assert_eq!(heading("bag colour", LABELS), None);
}

#[test]
fn the_other_cells_settle_what_a_mark_before_three_digits_means() {
    let [unknown, commas, points] =
        ["1", "0,5", "0.5"].map(|cell| open(format!("name;bag\na;{cell}").as_bytes()).notation);
    assert_eq!(commas.quantity("1,250", "ms").unwrap(), "1.250 ms");
    assert_eq!(points.quantity("1,250", "ms").unwrap(), "1250 ms");
    assert_eq!(points.quantity("1.250 us", "ms").unwrap(), "1.250 us");
    assert_eq!(unknown.quantity("1.471", "B").unwrap(), "1471 B");
    for number in ["1.234,5", "1,234.5", "1 234,5", "1'234.5"] {
        assert_eq!(unknown.number(number).unwrap(), 1234.5);
    }
    for (notation, number) in [(unknown, "1,250"), (unknown, "1.250"), (commas, "1.250")] {
        assert!(notation.number(number).unwrap_err().message().contains("ambiguous"));
    }
}
