//! A CSV of virtual links beside a topology.

use super::{assert_refusals, bounds, converted, edited, folder, network, refusal, sample};
use crate::support::{Scratch, tailbound};
use tailbound::input::{ReadOptions, read_network, read_network_with};
use tailbound::network::Side;
use tailbound::units::{Size, Time};

#[test]
fn a_table_in_any_usual_layout_means_its_toml_twin() {
    let (expected, _) = converted("n.toml", sample("timaeus.toml"));
    for table in [
        &sample("flows.csv"),
        // A French spreadsheet: a title, semicolons, decimal commas, grouped thousands, a total.
        "Liens virtuels, édition 3;;;\n;;;\n\
         VL;SOURCE;Destination(s);BAG [ms];Payload min (octets);Payload max (octets);Jitter (ms);Priority;Deadline (µs)\n\
         speed;Air data;FCC, Display;2;100;200;0,25;HIGH;1 500\n;;;\n\
         weather;Radar météo;Display;8,0;-;1.200;0;Low;8 000\nTotal;;;;;1400\n",
        // Tabs, a row of units, frame sizes, and a row for each destination.
        "id\tname\tfrom\tto\tperiod\tLmin\tLmax\tjitter\tprio\tdeadline\n\t\t\t\tms\tB\tB\tus\t\tms\n\
         1\tspeed\tAir data\tFCC\t2\t147\t247\t250\thigh\t1.5\n\t\t\tDisplay\n\
         2\tweather\tRadar météo\tDisplay\t8\t\t1247\t\t\t8\n",
        // Paths, a law in a cell, and units in the cells.
        "flow,source,paths,bag,payload,jitter,priority,deadline,payload is limit\n\
         speed,Air data,Left > Right > FCC; Air data -> Left -> Right -> Display,2ms,\
         \"{ law = \"\"uniform\"\", min = '100 B', max = '200 B' }\",0.25 ms,high,1500 us,yes\n\
         weather,Radar météo,Left Right Display,8 ms,1.2 kB,,,8 ms,yes\n",
    ] {
        let without_ids = converted("n.csv", table).0.replace("id = 1\n", "").replace("id = 2\n", "");
        assert_eq!(without_ids, expected, "{table}");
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

#[test]
fn an_id_tells_apart_flows_of_one_name() {
    let table = "VL ID,Name,Source,Destinations,BAG (ms),Payload (B)\n\
                 101,air,FCC,Display,4,1471\n102,air,FCC,Air data,4,1471\n\
                 0x67,other,Display,FCC,4,100\n103,other,Display,Air data,4,100\n";
    let (_, paths) = bounds("n.csv", table);
    let names: Vec<_> = paths.iter().map(|path| &path.0).collect();
    assert_eq!(names, ["air (101) > Display", "air (102) > Air data", "other > FCC", "other > Air data"]);
    assert!(paths[0].1 > bounds("n.csv", table.replace("102", "101")).1[0].1);
}

#[test]
fn the_usual_headings_of_other_tools_are_known() {
    let table = "Name,src,Destination ES,BAG (ms),Smax (B),jitter_max (ms),Max latency (ms)*\nv,FCC,Display,4,1518,3,0.2\n";
    let flow = &network("n.csv", table).to_spec().flow[0];
    assert_eq!(flow.payload.as_ref().unwrap().max(), Size::from_bytes(1471));
    assert_eq!(flow.jitter.as_ref().unwrap().max(), Time::from_millis(3));
    assert_eq!(flow.deadline, Some(Time::from_micros(200)));
}

/// One flow with further columns, which the first release passed over.
fn with_columns(headings: &str, cells: &str) -> String {
    format!("Name,Source,Destinations,BAG (ms),Payload (B),{headings}\nv,FCC,Display,4,100,{cells}\n")
}

#[test]
fn a_column_that_may_matter_is_never_an_error_and_never_passed_over() {
    for (headings, cells, is_grave) in [
        ("Allowance (us)", "200", true),
        ("allowance_ms", "2", true),
        ("Allowance", "< 2 ms", true),
        ("Latency", "2", true),
        ("Link use", "1.5 Mbit/s", true),
        (",Owner", "2 ms,me", true),
        ("Max latency", "2", true),
        ("Offset (us)", "soon", true),
        ("Smax (B)", "1518", true),
        ("Skew max (us)", "100", true),
        ("Period (ms)", "2", true),
        ("Deadline (ms),Max latency (ms)", "2,1", true),
        ("Offset (ms),Period (ms)", "1,5", true),
        ("Offset (ms),Period (ms)", "1,8", false),
        ("Routing", "static", true),
        ("Routing", "Display > Display", true),
        ("Max latency (ms),Offset (us),Jitter max (us)", "2,soon,5", true),
        ("Allowance (us)", "", false),
        ("Smax (B),Period (ms),Network", "147,20,ADN 1", false),
        ("ATA,Port B,Rack,Timestamp,Length (m)", "34,7,Rack 2B,2024-01-03,12", false),
    ] {
        let network = network("n.csv", with_columns(headings, cells));
        assert_eq!(
            network.not_understood().len(),
            usize::from(is_grave),
            "{headings}: {:?}",
            network.not_understood()
        );
    }
}

#[test]
fn only_the_later_column_that_is_at_fault_is_set_aside() {
    let table = "Name,Source,Destinations,BAG (ms),Poisson rate,Payload (B),Jitter max (us),Max latency (ms)\n\
        v,FCC,Display,4,,100,,2\np,FCC,Display,,100 /s,100,5,\n";
    let network = network("n.csv", table);
    let [doubt] = network.not_understood() else { panic!("{:?}", network.not_understood()) };
    assert!(["n.csv:3", "`Jitter max (us)`", "Poisson"].iter().all(|it| doubt.contains(it)), "{doubt}");
    assert_eq!(network.to_spec().flow[0].deadline, Some(Time::from_millis(2)));
}

#[test]
fn what_is_not_understood_proves_nothing_until_it_is_ignored() {
    let scratch = folder();
    let table = scratch.write("n.csv", with_columns("Allowance (us)", "200"));
    assert!(tailbound(&["check", &table, "--strict"]).exits(1).stdout.contains("`Allowance (us)`"));
    // Nor does it get lost on the way to another format.
    for copy in [scratch.path("copy.toml"), scratch.path("copy.xlsx")] {
        tailbound(&["convert", &table, "--out", &copy]).exits(0);
        assert_eq!(read_network(&copy).unwrap().not_understood().len(), 1);
    }
    let mut options = ReadOptions::default();
    options.ignore_columns = vec!["allowance".into(), "Owner".into()];
    let ignoring = read_network_with(&table, &options).unwrap();
    assert!(ignoring.not_understood().is_empty());
    assert_eq!(ignoring.warnings(), ["there is no column `Owner` to ignore"]);
    scratch.write(
        "n.toml",
        edited(&sample("topology.toml"), "[network]", "[network]\nignore_columns = ['Allowance (us)']"),
    );
    assert!(read_network(&table).unwrap().not_understood().is_empty());
}

#[test]
fn rows_give_networks_offsets_and_a_deadline_for_each_destination() {
    let scratch = Scratch::new();
    scratch.write("n.toml", edited(&sample("topology.toml"), "[network]", "[network]\nredundant = true"));
    let table = "Name,Source,Destination,BAG (ms),Payload (B),Network,Offset (us),Priority,Deadline (ms),Skew max (us),Max delay jitter (us)\n\
                 v,FCC,Display,4,100,B,250,5.0,2,,700\n,,Air data,,,,,,1\n\
                 w,FCC,Display,4,100,A,,,,300\nw,FCC,Display,4,100,B,,,,300\n";
    let spec = read_network(scratch.write("n.csv", table)).unwrap().to_spec();
    let [v, w] = &spec.flow[..] else { panic!("two flows") };
    assert_eq!((&v.networks[..], v.offset, v.priority), (&[Side::B][..], Some(Time::from_micros(250)), 5));
    assert_eq!((v.deadline, v.deadlines["Air data"]), (Some(Time::from_millis(2)), Time::from_millis(1)));
    assert_eq!(v.max_delay_jitter, Some(Time::from_micros(700)));
    assert_eq!((w.networks.len(), w.paths.len(), w.skew_max), (0, 1, Some(Time::from_micros(300))));
}

#[test]
fn every_faulty_row_is_reported_in_one_run() {
    let error = refusal(
        "n.csv",
        "Name,Source,To,BAG (ms),Payload (B)\nu,FCC,Dispaly,4,1\nv,FCC,Display,soon,big\nw,FCC,FCC,4,1\n",
    );
    let lines: Vec<_> =
        std::iter::once(&error).chain(error.further()).map(|it| it.place().unwrap().line).collect();
    assert_eq!(lines, [2, 3, 3, 4], "{error}");
}

#[test]
fn stray_quotes_that_swallow_a_row_are_not_understood_by_any_command() {
    let table = |first: &str, second: &str| {
        format!("Name,Source,To,BAG (ms),Payload (B),Note\nv,FCC,Display,4,100,{first}\n{second}\n")
    };
    assert!(super::network("n.csv", table("\"two, or", "three, lines\"")).not_understood().is_empty());
    let scratch = super::folder();
    let file = scratch.write("n.csv", table("\"a 19", "w,FCC,Display,4,100,rack of 19\""));
    let run = crate::support::tailbound(&["simulate", &file, "--frames", "100"]).exits(1);
    assert!(
        run.stderr.contains("n.csv:2: a quoted cell holds a line that looks like a row"),
        "{}",
        run.stderr
    );
}
