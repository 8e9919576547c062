//! Workbooks, as engineers lay them out and as `convert` writes them.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};
use tailbound::ErrorKind;
use tailbound::input::read_network;
use tailbound::units::{Size, Time};

use super::{converted, edited, folder, network, refusal, sample};
use crate::support::{repository, tailbound};

/// Adds a sheet whose table starts at B3. Bars part the cells, and those that are numbers are stored so.
fn sheet<'b>(book: &'b mut Workbook, name: &str, rows: &[&str]) -> &'b mut Worksheet {
    let sheet = book.add_worksheet().set_name(name).unwrap();
    sheet.merge_range(0, 1, 0, 5, "Cockpit network, issue C", &Format::new()).unwrap();
    for (row, cells) in (2..).zip(rows) {
        for (column, cell) in (1..).zip(cells.split('|')).filter(|(_, cell)| !cell.is_empty()) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write_number(row, column, number),
                Err(_) => sheet.write_string(row, column, cell.trim_start_matches('\'')),
            }
            .unwrap();
        }
    }
    sheet
}

/// Three end systems on one switch, after `change` to the sheet of flows.
fn star(change: impl FnOnce(&mut Worksheet)) -> Workbook {
    let mut book = Workbook::new();
    sheet(&mut book, "Read me", &["BAG|The least gap between frames"]);
    let flows = [
        "VL ID|Name|Source|Destination|BAG|Lmax (B)|Deadline (ms)¹|Owner",
        "||||ms",
        "0x0A|speed|a|b|'2|147|1.125|ATA 34",
        "|||c",
        "11|weather||b|8 ms|1518",
        "",
        "¹ At 25 °C",
    ];
    let flows = sheet(&mut book, "VLs", &flows);
    flows.merge_range(4, 3, 6, 3, "a", &Format::new()).unwrap();
    change(flows);
    sheet(&mut book, "Wiring", &["Node A|Node B|Rate (Mbit/s)", "a|S|10", "b|S", "c|S"]);
    book
}

pub(super) fn saved(mut book: Workbook) -> Vec<u8> {
    book.save_to_buffer().unwrap()
}

#[test]
fn a_workbook_as_people_lay_it_out_means_its_toml_twin() {
    let mut book = star(|flows| {
        flows
            .set_row_hidden(6)
            .unwrap()
            .write_formula(6, 7, Formula::new("0.1+0.2").set_result("0.30000000000000004"))
            .unwrap();
    });
    sheet(&mut book, "Equipment", &["Name|Kind|Latency (us)|Policy", "a|End system|5", "S|Switch||priority"]);
    sheet(
        &mut book,
        "General",
        &["Setting|Value|Unit", "Switch latency|20|us", "clock_drift (ppm)|100", "Redundant|yes"],
    );
    let twin = "end_system = [{ name = 'a', latency = '5 us' }, { name = 'b' }, { name = 'c' }]
        switch = [{ name = 'S', policy = 'priority' }]
        link = [{ between = ['a', 'S'], rate = '10 Mbit/s' }, { between = ['b', 'S'] }, { between = ['c', 'S'] }]
        flow = [
          { name = 'speed', id = 10, source = 'a', destinations = ['b', 'c'], bag = '2 ms', lmax = '147 B', deadline = '1125 us' },
          { name = 'weather', id = 11, source = 'a', destinations = ['b'], bag = '8 ms', lmax = '1518 B', deadline = '300 us' },
        ]
        network = { switch_latency = '20 us', clock_drift = '100 ppm', redundant = true }";
    let network = network("n.xlsx", saved(book));
    let (mut spec, twin) = (network.to_spec(), super::network("n.toml", twin).to_spec());
    spec.end_system.sort_by_key(|node| node.name.clone());
    assert_eq!(spec, twin);
    let warnings = network.warnings().join("\n");
    for words in
        ["1 hidden row is read", "`Read me` holds no table", "columns `Owner`", "row 9: skipping `¹ At"]
    {
        assert!(warnings.contains(words), "{words}: {warnings}");
    }
}

#[test]
fn a_cell_without_a_usable_value_is_refused_with_its_sheet_and_cell() {
    type Change = fn(&mut Worksheet);
    let cases: [(Change, _); 4] = [
        (
            |flows| {
                let date = ExcelDateTime::from_ymd(2026, 2, 1).unwrap();
                flows.write_datetime_with_format(6, 5, date, &Format::new().set_num_format("d-mmm")).unwrap();
            },
            "holds a date",
        ),
        (|flows| _ = flows.write_formula(6, 5, "=2*4"), "no stored value"),
        (|flows| _ = flows.write_formula(6, 5, Formula::new("1/0").set_result("#DIV/0!")), "#DIV/0!"),
        (|flows| _ = flows.write_string(6, 5, "1.500"), "ambiguous"),
    ];
    for (change, words) in cases {
        let error = refusal("n.xlsx", saved(star(change))).to_string();
        assert!(error.contains("n.xlsx, sheet `VLs`, cell F7: ") && error.contains(words), "{error}");
    }
    // In a column that plays no part, such a cell does no harm.
    network("n.xlsx", saved(star(|flows| _ = flows.write_formula(6, 8, "=A1"))));
    let unknown = star(|flows| _ = flows.write(2, 9, "Allowance (us)").unwrap().write_formula(6, 9, "=A1"));
    assert_eq!(network("n.xlsx", saved(unknown)).not_understood().len(), 1);
}

#[test]
fn a_sheet_or_a_setting_that_may_matter_is_not_understood() {
    for rows in [
        ["VL|Deadline (us)", "speed|100"],
        ["Setting|Value", "Cable delay|5 us"],
        ["Our switches", "Switch latency|100 us"],
    ] {
        let mut book = star(|_| {});
        sheet(&mut book, "More", &rows);
        assert_eq!(network("n.xlsx", saved(book)).not_understood().len(), 1, "{rows:?}");
    }
    assert!(network("n.xlsx", saved(star(|_| {}))).not_understood().is_empty());
}

#[test]
fn a_workbook_of_flows_alone_is_a_flow_table() {
    let mut book = Workbook::new();
    sheet(&mut book, "VLs", &["Name|Source|To|BAG (ms)|Payload (B)", "v|FCC|Display|4|100"]);
    let (bytes, csv) = (saved(book), "Name,Source,To,BAG (ms),Payload (B)\nv,FCC,Display,4,100");
    assert_eq!(converted("n.xlsx", &bytes).0, converted("n.csv", csv).0);
    let scratch = folder();
    scratch.write("vls.xlsx", bytes);
    let topology = edited(&sample("topology.toml"), "[network]", "[network]\nflow_table = 'vls.xlsx'");
    assert_eq!(read_network(scratch.write("n.toml", topology)).unwrap().to_spec().flow.len(), 1);
}

#[test]
fn a_converted_workbook_is_the_same_network() {
    let scratch = folder();
    let copy = scratch.path("copy.xlsx");
    for file in [
        "tests/inputs/every-key.toml",
        "tests/inputs/wopanet.xml",
        "tests/cases/hostile-names.toml",
        "networks/runway.toml",
        "networks/starter.toml",
    ] {
        tailbound(&["convert", file, "--out", &copy]).exits(0);
        let (before, after) = (read_network(repository(file)).unwrap(), read_network(&copy).unwrap());
        assert_eq!(before.to_toml(), after.to_toml(), "{file}");
        assert!(after.warnings().is_empty(), "{file}: {:?}", after.warnings());
    }
    let blank = network("n.toml", edited(&sample("timaeus.toml"), "\"speed\"", "'n/a'"));
    assert_eq!(blank.to_workbook().unwrap_err().kind(), ErrorKind::Unsupported);
}

fn zipped(parts: &[(&str, &[u8])], repeats: usize) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1)))
            .unwrap();
        (0..repeats).for_each(|_| archive.write_all(bytes).unwrap());
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn an_archive_that_unpacks_past_the_limit_is_refused() {
    let error = refusal("n.xlsx", zipped(&[("xl/workbook.xml", &[b' '; 1 << 20])], 257));
    assert!(error.kind() == ErrorKind::Limit && error.message().contains("256 MiB"), "{error}");
}

/// An .ods file with one sheet of these rows. A cell that starts with `<` is taken as it is.
fn open_document(rows: &[(&str, &[&str])]) -> Vec<u8> {
    let cell = |cell: &&str| match cell.starts_with('<') {
        true => cell.to_string(),
        false => format!(
            "<table:table-cell office:value-type=\"string\"><text:p>{cell}</text:p></table:table-cell>"
        ),
    };
    let row = |(attributes, cells): &(&str, &[&str])| {
        format!(
            "<table:table-row {attributes}>{}</table:table-row>",
            cells.iter().map(cell).collect::<String>()
        )
    };
    let content = format!(
        "<office:document-content><office:body><office:spreadsheet><table:table table:name=\"VLs\">{}</table:table>\
         </office:spreadsheet></office:body></office:document-content>",
        rows.iter().map(row).collect::<String>()
    );
    let kind = b"application/vnd.oasis.opendocument.spreadsheet";
    zipped(
        &[("mimetype", kind), ("META-INF/manifest.xml", b"<manifest/>"), ("content.xml", content.as_bytes())],
        1,
    )
}

#[test]
fn an_open_document_has_its_merged_cells_hidden_rows_and_limits_too() {
    let merged =
        r#"<table:table-cell table:number-rows-spanned="2" office:value-type="float" office:value="1.5"/>"#;
    let with_last = |attributes, last| {
        open_document(&[
            ("table:number-rows-repeated=\"2\"", &["<table:table-cell/>"]),
            ("", &["Name", "Source", "To", "BAG", "Payload", "Deadline (ms)"]),
            ("", &["v", "FCC", "Display", "4 ms", "100 B", merged]),
            (attributes, &["w", "FCC", "Display", "4 ms", last, "<table:covered-table-cell/>"]),
        ])
    };
    let network = network("n.ods", with_last("table:visibility=\"collapse\"", "200 B"));
    let flow = &network.to_spec().flow[1];
    assert_eq!(
        (flow.deadline, flow.payload.as_ref().unwrap().max()),
        (Some(Time::from_micros(1500)), Size::from_bytes(200))
    );
    assert!(network.warnings()[0].contains("1 hidden row"));
    let error = refusal("n.ods", with_last("", "<table:table-cell table:formula=\"of:=2*4\"/>")).to_string();
    assert!(error.contains("cell E5: the formula"), "{error}");
    let wide = r#"<table:table-cell table:number-columns-repeated="99" office:value-type="float" office:value="1"/>"#;
    assert_eq!(
        refusal("n.ods", with_last("table:number-rows-repeated=\"999999\"", wide)).kind(),
        ErrorKind::Limit
    );
}

/// Flows from `a` and `b` to `d`, with these sheets added or in place of the usual ones.
pub(super) fn two_flows(sheets: &[(&str, &[&str])]) -> Workbook {
    let usual: [(&str, &[&str]); 2] = [
        ("Flows", &["Name|Source|Destinations|BAG (ms)|Payload (B)", "f|a|d|2|1183", "g|b|d|2|1183"]),
        ("Links", &["From|To", "a|S", "b|S", "S|d"]),
    ];
    let mut book = Workbook::new();
    let kept = usual.iter().filter(|old| sheets.iter().all(|new| new.0 != old.0));
    kept.chain(sheets).for_each(|(name, rows)| _ = sheet(&mut book, name, rows));
    book
}

#[test]
fn no_number_that_may_matter_is_dropped_in_silence() {
    let doubts = |name: &str, rows: &[&str]| {
        network("n.xlsx", saved(two_flows(&[(name, rows)]))).not_understood().to_vec()
    };
    let links = |heading: &str, cell: &str| {
        doubts("Links", &[&format!("From|To|{heading}"), &format!("a|S|{cell}"), "b|S", "S|d"])
    };
    for (heading, cell) in
        [("Link (Mbit/s)", "10"), ("Cable", "10 Mbit/s"), ("Mbps", "10"), ("Type", "10BASE-T"), ("", "10")]
    {
        assert_eq!(links(heading, cell).len(), 1, "{heading}: {cell}");
    }
    assert!([links("Cable", "W-12"), links("Link", "7"), links("Length (m)", "12")].concat().is_empty());

    let (head, flow) = ("Name|Source|Destinations|BAG (ms)|Payload (B)", "f|a|d|2|1183");
    let flows = |heading: &str, cell: &str| {
        doubts("Flows", &[&format!("{head}|{heading}"), &format!("{flow}|{cell}")])
    };
    for (heading, cell) in [("Class", "High"), ("Count", "10"), ("E2E", "300"), ("", "300")] {
        assert_eq!(flows(heading, cell).len(), 1, "{heading}: {cell}");
    }
    assert!([flows("Criticality", "High"), flows("ATA", "34"), flows("Bundle", "3")].concat().is_empty());

    let cases: [(&str, &[&str]); 7] = [
        ("Flows", &["g|b|d|2|1183", head, flow]),
        ("Flows", &["Switch latency|140 us", head, flow]),
        ("Flows", &[head, flow, "||||||g|b|d|2"]),
        ("More", &["h|b|d|2|1183"]),
        ("More", &["Switch|Delay (us)", "S|140"]),
        ("Settings", &["Setting|Value", "Switch latency||140 us"]),
        ("Settings", &["Setting|Value|Max", "Switch latency|16 us|140 us"]),
    ];
    for (name, rows) in cases {
        assert_eq!(doubts(name, rows).len(), 1, "{rows:?}");
    }
    assert!(
        doubts("Flows", &["Document|4711|Issue|3", &format!("|{head}"), &format!("1|{flow}")]).is_empty()
    );
}

#[test]
fn a_slip_in_the_name_of_a_node_does_not_drop_its_latency() {
    let error =
        refusal("n.xlsx", saved(two_flows(&[("Nodes", &["Name|Kind|Latency (us)", "s|switch|140"])])));
    assert!(error.to_string().contains("cell B4: node `s` has no link, while `S` has one"), "{error}");
}

#[test]
fn a_unit_that_the_format_of_a_cell_shows_is_the_cells() {
    for (format, deadline) in [("0\" us\"", 300), ("#,##0.0\\ \"µs\"", 300), ("0.00", 300_000)] {
        let format = Format::new().set_num_format(format);
        let book = star(|flows| _ = flows.write_number_with_format(4, 7, 300, &format).unwrap());
        assert_eq!(
            network("n.xlsx", saved(book)).to_spec().flow[0].deadline,
            Some(Time::from_micros(deadline))
        );
    }
}
