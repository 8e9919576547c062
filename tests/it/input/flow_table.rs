//! A CSV of virtual links beside a topology.

use super::{assert_refusals, converted, edited, folder, refusal, sample};
use crate::support::{Scratch, tailbound};

#[test]
fn a_table_in_any_usual_layout_means_its_toml_twin() {
    let (expected, _) = converted("n.toml", sample("timaeus.toml"));
    for table in [
        &sample("flows.csv"),
        // A French spreadsheet: a title, semicolons, decimal commas, grouped thousands, a total.
        "Liens virtuels, édition 3;;;\n;;;\n\
         VL;SOURCE;Destination(s);BAG [ms];Payload min (octets);Payload (octets);Jitter (ms);Priority;Deadline (µs)\n\
         speed;Air data;FCC, Display;2;100;200;0,25;HIGH;1 500\n;;;\n\
         weather;Radar météo;Display;8,0;-;1.200;0;Low;8 000\nTotal;;;;;1400\n",
        // Tabs, a row of units, frame sizes, and a row for each destination.
        "id\tname\tfrom\tto\tperiod\tLmin\tLmax\tjitter\tprio\tdeadline\n\t\t\t\tms\tB\tB\tus\t\tms\n\
         1\tspeed\tAir data\tFCC\t2\t147\t247\t250\thigh\t1.5\n\t\t\tDisplay\n\
         2\tweather\tRadar météo\tDisplay\t8\t\t1247\t\t\t8\n",
        // Paths, a law in a cell, and units in the cells.
        "flow,source,paths,bag,payload,jitter,priority,deadline\n\
         speed,Air data,Left > Right > FCC; Air data -> Left -> Right -> Display,2ms,\
         \"{ law = \"\"uniform\"\", min = '100 B', max = '200 B' }\",0.25 ms,high,1500 us\n\
         weather,Radar météo,Left Right Display,8 ms,1.2 kB,,,8 ms\n",
    ] {
        assert_eq!(converted("n.csv", table).0, expected, "{table}");
    }
}

#[test]
fn a_topology_may_name_its_table() {
    let scratch = Scratch::new();
    let table = scratch.write("links.csv", edited(&sample("flows.csv"), ",8,,", ",3,,"));
    assert!(tailbound(&["check", &table]).exits(2).stderr.contains("has no topology beside it"));
    let topology = edited(&sample("topology.toml"), "[network]", "[network]\nflow_table = 'links.csv'");
    let report =
        tailbound(&["check", &scratch.write("n.toml", topology), "--format", "json"]).exits(0).json();
    let finding =
        report["findings"].as_array().unwrap().iter().find(|it| it["code"] == "bag-not-standard").unwrap();
    assert_eq!(
        (&finding["file"], &finding["line"], &finding["column"]),
        (&table.into(), &3.into(), &29.into())
    );
}

#[test]
fn a_doubtful_cell_is_pointed_at() {
    assert_refusals(
        "flows.csv",
        &[
            ("250 µs", "250", "put the unit in the cell or in the heading"),
            ("FCC; Display", "FCC; Dispaly", "did you mean `Display`?"),
            ("high,1.5", "high,1,5", "there are 10 headings"),
            ("high,1.5", "high,\"1,500\"", "ambiguous"),
            ("high,1.5", "high,#DIV/0!", "is not a time"),
            ("low,8,", "low,8,\"open", "not closed"),
            ("weather,", "speed,", "already has a row with another source"),
            ("weather,", ",", "has no name"),
            ("Deadline (ms)", "Dedline (ms)", "did you mean `deadline`?"),
            ("Deadline (ms)", "Deadline (ticks)", "only a unit may stand in the brackets"),
            ("Max payload (B)", "Size (B)", "rename one of: Size (B)"),
            ("Comment", "Max jitter", "mean the same"),
        ],
    );
    assert!(
        refusal("n.csv", edited(&sample("flows.csv"), "Max payload (B)", "payload (b)"))
            .message()
            .contains("bits or bytes")
    );
}

#[test]
fn an_unknown_column_and_a_skipped_row_are_named() {
    let table = edited(&sample("flows.csv"), "Comment", "Owner") + "Printed on Monday\n";
    let warnings = tailbound(&["check", &folder().write("n.csv", table)]).exits(0).stderr;
    assert!(warnings.contains("ignoring the columns `Owner`"), "{warnings}");
    assert!(warnings.contains("n.csv:4: skipping `Printed on Monday`"), "{warnings}");
}
