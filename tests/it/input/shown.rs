//! Each cell of a table is read as its sheet shows it, passed over, plainly prose, or not understood.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rust_xlsxwriter::{ConditionalFormatFormula, Format, FormatScript, Formula, Workbook, Worksheet};
use tailbound::ErrorKind;
use tailbound::input::{ReadOptions, read_network, read_network_with};
use tailbound::network::{Network, Side};
use tailbound::units::{Rate, Size, Time};

use super::workbook::{saved, two_flows};
use super::{bounds, folder, network, refusal};
use crate::support::repository;

const HEAD: &str = "Name|Source|Destinations|BAG (ms)|Payload (B)|Deadline (us)";
const FLOW: &str = "f|a|d|2|1183|400";

fn with_sheets(sheets: &[(&str, &[&str])]) -> Network {
    network("n.xlsx", saved(two_flows(sheets)))
}

fn ignoring(names: &[&str], sheets: &[(&str, &[&str])]) -> Network {
    let mut options = ReadOptions::default();
    options.ignore_columns = names.iter().map(|&name| name.into()).collect();
    read_network_with(folder().write("n.xlsx", saved(two_flows(sheets))), &options).unwrap()
}

/// The workbook of one flow, whose deadline in G4 `write` replaces.
fn with_deadline(write: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = two_flows(&[("Flows", &[HEAD, FLOW])]);
    write(book.worksheet_from_name("Flows").unwrap());
    saved(book)
}

/// The first flow's deadline in microseconds, if all is understood.
fn deadline(bytes: Vec<u8>) -> Option<f64> {
    let network = network("n.xlsx", bytes);
    network.not_understood().is_empty().then(|| network.to_spec().flow[0].deadline.unwrap().micros())
}

fn struck() -> Format {
    Format::new().set_font_strikethrough()
}

fn raised() -> Format {
    Format::new().set_font_script(FormatScript::Superscript)
}

#[test]
fn a_number_has_the_unit_and_the_scale_that_its_format_shows() {
    for (stored, code, shown) in [
        (0.3, "0.0\" ms\"", Some(300.0)),
        (0.3, "0.0 \"ms\"_);[Red]\\(0.0\\)", Some(300.0)),
        (300.0, "0.0,\"ms\"", Some(300.0)),
        (300_000.0, "#,##0,", Some(300.0)),
        (1500.0, "[<1000]0\" ns\";0.0,\" ms\"", Some(1500.0)),
        (500.0, "[<1000]0\" ns\";0.0,\" ms\"", Some(0.5)),
        (300.0, "General\\ \\n\\s", Some(0.3)),
        (300.0, "0.00E+00", Some(300.0)),
        (300.25, "_-* #,##0_-;-* #,##0_-;_-* \"-\"_-;_-@_-", Some(300.25)),
        (0.34, "0.0\" ms\"", None),
        (300.0, ";;;", None),
        (300.0, "0\".\"000", None),
    ] {
        let format = Format::new().set_num_format(code);
        let book = with_deadline(|sheet| _ = sheet.write_with_format(3, 6, stored, &format).unwrap());
        assert_eq!(deadline(book), shown, "{code}");
    }
}

#[test]
fn a_percentage_is_the_share_that_it_shows() {
    let mut book = two_flows(&[
        ("Flows", &[&format!("{HEAD}|Epsilon"), FLOW]),
        ("Settings", &["Setting|Value", "Clock drift (%)"]),
    ]);
    let percent = Format::new().set_num_format("0.00%");
    for (name, column, share) in [("Flows", 7, 0.001), ("Settings", 2, 0.0001)] {
        book.worksheet_from_name(name).unwrap().write_with_format(3, column, share, &percent).unwrap();
    }
    let spec = network("n.xlsx", saved(book)).to_spec();
    assert_eq!((spec.network.clock_drift_ppb, spec.flow[0].epsilon), (100_000, Some(0.001)));
}

#[test]
fn footnote_marks_and_struck_text_are_no_part_of_a_value() {
    let plain = Format::new();
    for (runs, shown) in [
        (vec![(&plain, "200"), (&raised(), "1")], Some(200.0)),
        (vec![(&plain, "0.2"), (&raised(), "(a)"), (&plain, " ms")], Some(200.0)),
        (vec![(&struck(), "500"), (&plain, "200")], Some(200.0)),
        (vec![(&plain, "200¹")], Some(200.0)),
        (vec![(&plain, "10"), (&raised(), "3")], None),
        (vec![(&struck(), "500")], None),
    ] {
        let book = with_deadline(|sheet| _ = sheet.write_rich_string(3, 6, &runs).unwrap());
        assert_eq!(deadline(book), shown, "{:?}", runs.iter().map(|run| run.1).collect::<Vec<_>>());
    }
    let rule = ConditionalFormatFormula::new().set_rule("=$B4=\"f\"").set_format(struck());
    assert_eq!(
        deadline(with_deadline(|sheet| _ = sheet.add_conditional_format(3, 1, 9, 6, &rule).unwrap())),
        None
    );
}

#[test]
fn a_struck_link_carries_no_traffic_and_is_listed() {
    let mut book =
        two_flows(&[("Links", &["From|To|Comment", "a|R", "R|S", "b|S", "S|d", "||gone in issue C"])]);
    book.worksheet_from_name("Links").unwrap().write_row_with_format(7, 1, ["R", "d"], &struck()).unwrap();
    let network = network("n.xlsx", saved(book));
    assert_eq!(network.to_spec().link.len(), 4);
    assert!(network.not_understood().is_empty());
    assert!(network.passed_over()[0].ends_with("sheet `Links`: row 8 (struck through)"));
}

#[test]
fn the_stored_value_of_a_formula_counts_only_if_it_is_up_to_date() {
    // This writer marks every workbook as not worked out.
    for (formula, stored, shown) in [
        ("=(E4 + 1) * $E$4 * 50", "300", Some(300.0)),
        ("=Flows!E4*-100/-2", "100", Some(100.0)),
        ("=E4*150", "600", None),
        ("=MIN(E4*150,500)", "300", None),
    ] {
        let book =
            with_deadline(|sheet| _ = sheet.write(3, 6, Formula::new(formula).set_result(stored)).unwrap());
        assert_eq!(deadline(book), shown, "{formula}");
    }
}

/// The three files are one workbook. Its deadlines are 200 with a raised 1, a struck 500 beside 250, 300 shown
/// as `0.3 ms` and the formula `D5*175`. A fifth flow is struck, one row is hidden, and the drift is 0.01%.
#[test]
fn every_format_shows_the_same() {
    for name in ["shown.xlsx", "shown.xls", "shown.ods"] {
        let network = read_network(repository("tests/inputs").join(name)).unwrap();
        let spec = network.to_spec();
        let deadlines: Vec<_> = spec.flow.iter().map(|flow| flow.deadline.unwrap().micros()).collect();
        assert_eq!(
            (&deadlines[..], spec.network.clock_drift_ppb),
            (&[200.0, 250.0, 300.0, 350.0][..], 100_000),
            "{name}"
        );
        assert_eq!((network.not_understood().len(), network.passed_over().len()), (0, 1), "{name}");
        assert!(network.warnings().iter().any(|it| it.contains("1 hidden row is read")), "{name}");
    }
    let refusal = |name: &str| read_network(repository("tests/inputs").join(name)).unwrap_err();
    assert!(
        refusal("formula.xls").to_string().contains("cell F2: the formula in this cell has no stored value")
    );
    assert_eq!(refusal("far-cell.xls").kind(), ErrorKind::Limit);
}

#[test]
fn a_stale_formula_is_found_in_a_binary_workbook_too() {
    let mut bytes = std::fs::read(repository("tests/inputs/shown.xls")).unwrap();
    let at = bytes.windows(8).position(|window| window == 350f64.to_le_bytes()).unwrap();
    bytes[at..at + 8].copy_from_slice(&700f64.to_le_bytes());
    assert!(
        network("n.xls", bytes).not_understood()[0].contains("cell F5: the formula's stored value, `700`")
    );
}

#[test]
fn a_damaged_workbook_never_panics() {
    let (mut random, scratch) = (Xoshiro256PlusPlus::seed_from_u64(1), folder());
    let whole = std::fs::read(repository("tests/inputs/shown.xls")).unwrap();
    let refused = (0..300).filter(|_| {
        let mut bytes = whole.clone();
        (0..8).for_each(|_| bytes[random.random_range(8..whole.len())] = random.random());
        read_network(scratch.write("n.xls", bytes)).is_err()
    });
    assert!((30..300).contains(&refused.count()));
}

#[test]
fn whatever_may_matter_and_is_not_read_is_named_by_its_cell() {
    let more = |heading: &str, cell: &str| [format!("{HEAD}|{heading}"), format!("{FLOW}|{cell}")];
    for [head, flow] in [
        more("Allowance", "200"),
        more("Also to", "b"),
        more("Traffic class", "gold"),
        more("Remarks", "deadline tightened to 100 us"),
        more("Comment", "100 us"),
        more("Requirement", "Shall be delivered within 100 us"),
        more("Constraint", "always < 0.1 ms"),
    ] {
        let network = with_sheets(&[("Flows", &[&head, &flow])]);
        assert!(matches!(network.not_understood(), [doubt] if doubt.contains("cell H4")), "{head}");
    }
    let cases: &[(&str, &[&str], &str)] = &[
        ("Links", &["Link rate: 10 Mbit/s", "From|To", "a|S", "b|S", "S|d"], "B3"),
        ("Links", &["From|To||All at 10Mbps", "a|S", "b|S", "S|d"], "E3"),
        ("Links", &["From|To", "a|S", "b|S", "S|d", "Link rate|10 Mbit/s"], "C7"),
        ("Links", &["From|To|Status", "a|S|not fitted", "b|S", "S|d"], "D4"),
        ("Links", &["From|To|Comment", "a|S|runs at 10 Mbit/s only", "b|S", "S|d"], "D4"),
        ("Links", &["From|To|Medium", "a|S|10 Mb Ethernet", "b|S", "S|d"], "D4"),
        ("Links", &["From|To", "a|S", "b|S", "Removed links", "S|d"], "B6"),
        ("Nodes", &["Name|Kind|Transit", "S|switch|up to 900 us"], "D4"),
        ("Settings", &["Setting|Value|Comment", "Switch latency|16 us|900 us worst case"], "D4"),
        ("Flows", &["Deadlines are in ns", HEAD, FLOW], "B3"),
        ("Flows", &["Switch latency = 140", HEAD, FLOW], "B3"),
        ("Flows", &[HEAD, "|||ms|bytes|ns", FLOW], "G4"),
        ("Flows", &[HEAD, "f|a|d|2|4000"], "F4"),
        (
            "Flows",
            &["VL ID|Source|To|BAG (ms)|Payload (B)|Note", "16|a|d|2|433|speed", "16|a|d|2|433|height"],
            "B5",
        ),
        ("Parameters", &["Network speed|10 Mbit/s"], "C3"),
        ("Parameters", &["Allowance|200"], "C3"),
        ("Parameters", &["Cut-through|yes"], "C3"),
        ("Parameters", &["Switch policy: priority"], "B3"),
        ("Parameters, revision 2", &["Issue|Change", "2|all new", "", "Switch latency|140"], "C6"),
        ("Flows", &[HEAD, FLOW, "|||||ns", "g|b|d|2|1183|400"], "G5"),
        ("Switches", &["Unit|Scheduler", "S|WRR"], "C4"),
        ("Requirements", &["Number|Text", "R1|f shall arrive within 100 us"], "C4"),
        ("More cables", &["One end|Other end", "a|d"], "B4"),
    ];
    for (name, rows, cell) in cases {
        let network = with_sheets(&[(name, rows)]);
        let place = format!("sheet `{name}`, cell {cell}: ");
        assert!(
            matches!(network.not_understood(), [doubt] if doubt.contains(&place)),
            "{rows:?}: {:?}",
            network.not_understood()
        );
    }
}

#[test]
fn the_name_of_a_sheet_and_the_destination_of_a_message_count_too() {
    let named = with_sheets(&[("Hardware (10 Mbps)", &["Name|Kind", "S|switch"])]);
    assert!(named.not_understood()[0].contains("the name of"), "{:?}", named.not_understood());
    for (destination, doubts) in [("d", 0), ("b", 1)] {
        let network = with_sheets(&[
            ("Flows", &["Name|Source|Destinations|BAG (ms)|Lmax (B)", "f|a|d|2|1518"]),
            ("Messages", &["Message|VL|Size (B)|Period (ms)|Consumer", &format!("m|f|100|8|{destination}")]),
        ]);
        assert_eq!(network.not_understood().len(), doubts, "{:?}", network.not_understood());
    }
}

#[test]
fn covers_histories_notes_and_labels_are_prose() {
    let network = with_sheets(&[
        (
            "Cover",
            &[
                "AFDX ICD, 100 Mbit/s",
                "Title|Latency analysis",
                "Issue|3",
                "Date|2026-12-01",
                "ARINC 664 part 7",
            ],
        ),
        (
            "Record",
            &["Rev|Date|Change", "1|2026-01-02|First issue", "2|2026-02-02|BAG of f from 4 ms to 2 ms"],
        ),
        ("Terms", &["BAG|Bandwidth allocation gap", "a|Air data", "Priority|High or low"]),
        ("Notes", &["1|Ask the network team.", "2|BAG values are in ms.", "3|See section 4.2."]),
        (
            "Flows",
            &[
                &format!("{HEAD}|ATA|UDP port|DAL|Owner(s)|Function|Redundancy|Frame type|Safety class"),
                &format!("{FLOW}|34|2000|A|Team 4|shows a value every 20 ms|yes|periodic|major"),
                "Total||||1183",
                "Note 1: agreed with the supplier",
            ],
        ),
    ]);
    assert_eq!(network.not_understood(), [""; 0]);
}

#[test]
fn destinations_may_take_several_columns_and_tables_may_share_a_sheet() {
    for head in
        ["Name|Source|Destinations||BAG (ms)|Payload (B)", "Name|Source|Dest 1|Dest 2|BAG (ms)|Payload (B)"]
    {
        let links = ["From|To", "a|S", "b|S", "S|d", "", "Name|Kind|Latency (us)", "S|switch|140"];
        let network = with_sheets(&[("Flows", &[head, "f|a|d|b|2|100"]), ("Links", &links)]);
        let spec = network.to_spec();
        assert_eq!(spec.flow[0].paths.len() + spec.flow[0].destinations.len(), 2, "{head}");
        assert_eq!(spec.network.switch_latency.as_ref().unwrap().max(), Time::from_micros(140));
        assert!(network.not_understood().is_empty());
    }
}

#[test]
fn a_link_may_be_on_one_network() {
    let links = |cells: [&str; 4]| {
        let rows: Vec<_> =
            ["a|S", "b|S", "S|d", "a|d"].iter().zip(cells).map(|(ends, it)| format!("{ends}|{it}")).collect();
        let rows: Vec<_> = ["From|To|Network"].into_iter().chain(rows.iter().map(String::as_str)).collect();
        with_sheets(&[("Links", &rows)]).to_spec()
    };
    let spec = links(["A+B", "A+B", "", "B"]);
    assert_eq!((spec.network.redundant, &spec.link[3].networks[..]), (true, &[Side::B][..]));
    // One network by another name is still one network.
    assert!(!links(["A"; 4]).network.redundant && !links(["ADN"; 4]).network.redundant);
}

#[test]
fn ignoring_a_name_never_drops_what_is_understood() {
    let network = ignoring(
        &["Bandwidth (Mbit/s)", "Nodes", "Links row 3"],
        &[
            ("Flows", &[&format!("{HEAD}|Bandwidth (Mbit/s)|Nodes"), &format!("{FLOW}|5|2")]),
            ("Links", &["Once 1 Mbit/s", "From|To|Bandwidth (Mbit/s)", "a|S|10", "b|S", "S|d"]),
            ("Nodes", &["Name|Kind|Latency (us)", "S|switch|140"]),
        ],
    );
    let spec = network.to_spec();
    assert_eq!(spec.link[0].rate.as_ref().unwrap().max(), Rate::from_megabits(10));
    assert!(network.to_toml().contains("latency = \"140 us\""));
    assert!(network.not_understood().is_empty());
    let [flows, links] = network.passed_over() else { panic!("{:?}", network.passed_over()) };
    assert!(
        flows.contains("column `Bandwidth (Mbit/s)`, column `Nodes`") && links.contains("`Links`: row 3")
    );

    // A known heading over something else is not understood, so it can be passed over.
    let network = ignoring(&["Offset"], &[("Flows", &[&format!("{HEAD}|Offset"), &format!("{FLOW}|left")])]);
    assert_eq!((network.not_understood().len(), network.passed_over().len()), (0, 1));
}

#[test]
fn a_second_column_for_one_key_says_so() {
    let network = with_sheets(&[("Flows", &[&format!("{HEAD}|Max latency (us)"), &format!("{FLOW}|300")])]);
    assert!(
        network.not_understood()[0].contains("`Max latency (us)`, which means the same as `Deadline (us)`")
    );
}

#[test]
fn a_comma_in_a_csv_does_not_change_a_number_unseen() {
    let head = "Name,Source,Destinations,BAG (ms),Payload (B),Deadline (ms)";
    for (rows, is_cut) in [
        ("u,FCC,Display,2,200,0.25\nv,FCC,Display,2,1,183,", true),
        ("v,FCC,Display,2,1,183,", true),
        ("u,FCC,Display,2,200,1\nv,FCC,Display,1,5,200,", true),
        ("u,FCC,Display,2,200\nv,FCC,Display,2,1,183", true),
        ("u,FCC,Display,2,200,1,\nv,FCC,Display,2,\"1,183\",2,", false),
    ] {
        assert_eq!(
            network("n.csv", format!("{head}\n{rows}")).not_understood().len(),
            usize::from(is_cut),
            "{rows}"
        );
    }
    let table =
        format!("{};Comment\nu;FCC;Display;2;200;50;3.2\nv;FCC;Display;2;200;1,250;", head.replace(',', ";"));
    assert!(refusal("n.csv", table).message().contains("ambiguous"));
    assert_eq!(
        network("n.csv", format!("Link rate: 1 Mbit/s\n{head}\nu,FCC,Display,2,200")).not_understood().len(),
        1
    );
}

#[test]
fn a_stated_maximum_allows_every_smaller_frame() {
    // From 64 B to 1518 B, on each of two links of 100 Mbit/s.
    let spread = 2.0 * (1518.0 - 64.0) * 8.0 / 100.0;
    for (heading, size, jitter) in [
        ("Lmax (B)", 1518, spread),
        ("Smax (B)", 1518, spread),
        ("Max payload (B)", 1471, spread),
        ("Frame size (B)", 1518, 0.0),
        ("Payload Length", 1471, 0.0),
    ] {
        let status = |limit: f64| {
            let head = format!("Name|Source|To|BAG (ms)|{heading}|Max delay jitter (us)");
            bounds("n.xlsx", saved(two_flows(&[("Flows", &[&head, &format!("f|a|d|2|{size}|{limit:.2}")])])))
                .0
        };
        assert_eq!(status(jitter), 0, "{heading}");
        assert!(jitter == 0.0 || status(jitter - 0.01) == 1, "{heading}");
    }
}

#[test]
fn ids_and_the_latencies_of_end_systems_are_read() {
    let flows = ["VL ID (hex)|Name|Source|To|BAG (ms)|Payload (B)", "'0010|f|a|d|2|100", "1A|g|b|d|2|100"];
    let settings = ["Setting|Value|Unit", "ES Tx latency|150|us", "End system receive latency|60 us"];
    let spec = with_sheets(&[("Flows", &flows), ("Settings", &settings)]).to_spec();
    assert_eq!([spec.flow[0].id, spec.flow[1].id], [Some(16), Some(26)]);
    let node = |name: &str| spec.end_system.iter().find(|node| node.name == name).unwrap();
    assert_eq!(node("a").latency.as_ref().unwrap().max(), Time::from_micros(150));
    assert_eq!(node("d").receive_latency, Some(Time::from_micros(60)));
}

#[test]
fn messages_are_the_same_on_a_sheet_of_their_own_and_in_the_rows_of_flows() {
    let flows: &[&str] =
        &["VL ID|Name|Source|To|BAG (ms)|Lmax (B)|Sub-VLs", "16|f|a|d|2|200|2", "17|g|b|d|2|200|1"];
    let messages: &[&str] = &[
        "Message|VL ID|Sub-VL|Port Type|Port|Size (B)|Refresh Period (ms)|Queue Depth|Deadline (ms)",
        "m|0x10|1|Sampling|2000|100|8||3",
        "n|16|2|Queuing|2001|400|32|4|20",
    ];
    let rows: &[&str] = &[
        "VL ID|Name|Source|To|BAG (ms)|Lmax (B)|Message|Sub-VL|Port|Size (B)|Period (ms)|Queue Depth|Deadline (ms)",
        "16|f|a|d|2|200|m|1|sampling|100|8||3",
        "16|f|a|d|2|200|n|2|queuing|400|32|4|20",
        "17|g|b|d|2|200",
    ];
    let spec = with_sheets(&[("Flows", flows), ("Messages", messages)]).to_spec();
    let [m, n] = &spec.message[..] else { panic!("{:?}", spec.network.not_understood) };
    assert_eq!((&*m.flow, m.size, m.period), ("f", Some(Size::from_bytes(100)), Some(Time::from_millis(8))));
    assert_eq!((n.sub_vl, n.queue_depth, n.deadline), (2, Some(4), Some(Time::from_millis(20))));
    assert!(spec.network.not_understood.is_empty() && spec.flow[0].deadline.is_none());
    assert_eq!(with_sheets(&[("Flows", rows)]).to_spec(), spec);

    let without = ignoring(&["Messages"], &[("Flows", flows), ("Messages", messages)]);
    assert!(without.to_spec().message.is_empty() && without.not_understood().is_empty());
    assert!(without.passed_over()[0].contains("sheet `Messages`: the whole sheet"));
}

/// The sheets of a network. Each `#` is a number that the twin below has too, in this order.
const SHEETS: [(&str, &[&str]); 5] = [
    ("Cover", &["Cockpit network, issue C", "Ask before you edit."]),
    (
        "Flows",
        &[
            "Cockpit network",
            "Name|Source|To|BAG (ms)|Payload (B)|Jitter (us)|Deadline (us)",
            "f|a|d|#|#|#|#",
            "g|b|d|#|#|#|#",
        ],
    ),
    ("Links", &["From|To|Rate (Mbit/s)", "a|S|#", "b|S|#", "S|d|#"]),
    ("Nodes", &["Name|Kind|Latency (us)", "a|ES|#", "b|ES|#", "d|ES|#", "S|switch|#"]),
    ("Settings", &["Setting|Value", "Frame overhead (B)|#"]),
];
const TWIN: &str = "flow = [
      { name = 'f', source = 'a', destinations = ['d'], bag = '# ms', payload = '# B', jitter = '# us', deadline = '# us' },
      { name = 'g', source = 'b', destinations = ['d'], bag = '# ms', payload = '# B', jitter = '# us', deadline = '# us' },
    ]
    link = [{ between = ['a', 'S'], rate = '# Mbit/s' }, { between = ['b', 'S'], rate = '# Mbit/s' }, { between = ['S', 'd'], rate = '# Mbit/s' }]
    end_system = [{ name = 'a', latency = '# us' }, { name = 'b', latency = '# us' }, { name = 'd', latency = '# us' }]
    switch = [{ name = 'S', latency = '# us' }]
    network = { frame_overhead = '# B' }";
const NUMBERS: [u32; 16] = [4, 200, 30, 900, 8, 1183, 40, 800, 10, 100, 50, 5, 6, 7, 140, 70];

#[test]
fn a_change_to_one_cell_changes_the_network_as_the_sheet_shows_or_proves_nothing() {
    let (mut random, scratch, mut read) = (Xoshiro256PlusPlus::seed_from_u64(18), folder(), 0);
    for round in 0..150 {
        let (chosen, new) = (random.random_range(0..NUMBERS.len()), random.random_range(11..999u32));
        let (mut book, mut numbers, mut at) = (Workbook::new(), NUMBERS.iter().enumerate(), (0, 0, 0));
        for (index, (name, rows)) in SHEETS.iter().enumerate() {
            let sheet = book.add_worksheet().set_name(*name).unwrap();
            for (row, cells) in (2..).zip(*rows) {
                for (column, text) in (1..).zip(cells.split('|')) {
                    match (text == "#").then(|| numbers.next().unwrap()) {
                        Some((place, _)) if place == chosen => at = (index, row, column),
                        Some((_, &number)) => _ = sheet.write(row, column, number).unwrap(),
                        None => _ = sheet.write(row, column, text).unwrap(),
                    }
                }
            }
        }
        let ((index, row, column), plain, change) = (at, Format::new(), random.random_range(0..15));
        let (old, text) = (NUMBERS[chosen].to_string(), new.to_string());
        let unit = TWIN.split("# ").nth(chosen + 1).unwrap().split('\'').next().unwrap();
        let coded = |code: &str| Format::new().set_num_format(code);
        let sheet = book.worksheet_from_index(index).unwrap();
        // What the cell then shows, unless that is no plain value.
        let (written, shown) = match change {
            0 => (sheet.write(row, column, new), Some(new)),
            1 => (sheet.write(row, column, format!("{new} {unit}")), Some(new)),
            2 => (
                sheet.write_with_format(row, column, 1000 * new, &coded(&format!("0.0,\" {unit}\"_)"))),
                Some(new),
            ),
            3 => (sheet.write_rich_string(row, column, &[(&plain, &text), (&raised(), "2")]), Some(new)),
            4 => (sheet.write_rich_string(row, column, &[(&struck(), &old), (&plain, &text)]), Some(new)),
            5 => (sheet.write(row, column, Formula::new(format!("{new}*2/2")).set_result(&text)), Some(new)),
            6 => (sheet.write(row, column, Formula::new(format!("{old}+1")).set_result(&old)), None),
            7 => (sheet.write_with_format(row, column, new, &struck()), None),
            8 => (
                sheet.write_with_format(
                    row,
                    column,
                    new,
                    &coded(["0%", "d-mmm", ";;", "0\"0\""].choose(&mut random).unwrap()),
                ),
                None,
            ),
            9 => (sheet.write(row, column, format!("{old} or {new}")), None),
            // The number moves to a cell that was empty.
            _ => loop {
                let (index, row, column) =
                    (random.random_range(0..5), random.random_range(0..10), random.random_range(0..10));
                let cells =
                    SHEETS[index].1.get((row as usize).wrapping_sub(2)).map_or(0, |it| it.split('|').count());
                if !(1..=cells).contains(&usize::from(column)) {
                    break (
                        book.worksheet_from_index(index).unwrap().write(row, column, NUMBERS[chosen]),
                        None,
                    );
                }
            },
        };
        written.unwrap();
        let network = read_network(scratch.write("n.xlsx", saved(book)))
            .ok()
            .filter(|it| it.not_understood().is_empty());
        let twin = shown.map(|shown| {
            let numbers =
                NUMBERS.iter().enumerate().map(|(place, &it)| if place == chosen { shown } else { it });
            let text =
                numbers.fold(TWIN.to_owned(), |text, number| text.replacen('#', &number.to_string(), 1));
            super::network("n.toml", text).to_spec()
        });
        read += usize::from(twin.is_some());
        assert_eq!(network.map(|it| it.to_spec()), twin, "round {round}: change {change} to number {chosen}");
    }
    assert!((40..110).contains(&read));
}
