//! Tables of frames, as people save them.

use super::{assert_refused, gzipped, measured, trace};
use crate::support::{Scratch, tailbound};

const CLEAN: &str =
    "time_us,flow,payload_bytes\n0,Höhe 1,100\n500,b,1471\n4000.5,Höhe 1,200\n8000,Höhe 1,100\n";

#[test]
fn every_way_to_save_the_table_gives_the_same_flows() {
    let utf16 = "\u{feff}".encode_utf16().chain(CLEAN.encode_utf16()).flat_map(u16::to_be_bytes).collect();
    let variants: [Vec<u8>; 10] = [
        format!("```csv\n{}```\n", CLEAN.replace("8000", "８０００")).into(),
        CLEAN.replace("time_us,flow,payload_bytes", "time,flow,payload\n[us],,(B)").into(),
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")).into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.chars().map(|c| c as u8).collect(),
        utf16,
        gzipped(CLEAN.as_bytes()),
        "Flight 12;;\n\nVL;Size (B);TIME [ms]\nHöhe 1;100;0\nb;1.471;0,5\n;;\nHöhe 1;200;4,0005\nHöhe 1;100;8\n".into(),
        "time\tflow\tsize\n0 s\tHöhe 1\t800 bit\n.5 ms\tb\t1471\n4000500 ns\tHöhe 1\t200 B\n8e3 us\tHöhe 1\t100\n".into(),
        "Timestamp,Flow,Size,Note\n1700000000,Höhe 1,100,x\n1700000000.0005,b,1471\n\
         1700000000.0040005,Höhe 1,200,\"a,b\"\n1700000000.008,Höhe 1,100\n"
            .into(),
    ];
    let clean = measured(CLEAN, &[]);
    assert_eq!(clean["flows"][0]["interarrival_us"]["max"], 4000.5);
    for variant in variants {
        assert_eq!(measured(&variant, &[])["flows"], clean["flows"], "{}", String::from_utf8_lossy(&variant));
    }
}

#[test]
fn times_without_a_unit_are_never_read_in_silence() {
    let table = "time,flow,size\n0,a,1\n2,a,1\n";
    assert!(trace(table, &[]).exits(0).stderr.contains("read as seconds"));
    let told = measured(table, &["--time-unit", "ms"]);
    assert_eq!((told["flows"][0]["bag_us"].as_f64(), told["warnings"][0].as_str()), (Some(2000.0), None));
    assert_refused(CLEAN, &["--time-unit", "ms"], "--time-unit");
}

#[test]
fn wiresharks_list_of_packets_is_read() {
    for networks in [1, 2] {
        let mut list =
            String::from("\"No.\",\"Time\",\"Source\",\"Destination\",\"Protocol\",\"Length\",\"Info\"\n");
        let mut row = |micros: u32, to: &str, protocol: &str, length: u32| {
            let time = f64::from(micros) / 1e6;
            list += &format!(
                "\"1\",\"{time:.6}\",\"10.1.1.1\",\"{to}\",\"{protocol}\",\"{length}\",\"1  >  2, x\"\n"
            );
        };
        row(0, "Broadcast", "ARP", 60);
        for (k, network) in (0..50).flat_map(|k| (0..networks).map(move |network| (k, network))) {
            row(4000 * k + 30 * network, "224.224.1.44", "UDP", 487);
            row(4000 * k + 30 * network + 100, "03:00:00:00:00:07", "0x88b5", 143);
        }
        let json = measured(&list, &[]);
        for (flow, name, payload) in [(&json["flows"][0], "VL7", 100.0), (&json["flows"][1], "VL300", 444.0)]
        {
            assert_eq!((flow["name"].as_str(), flow["frames"].as_u64()), (Some(name), Some(50)));
            assert_eq!((&flow["bag_us"], &flow["payload_bytes"]["max"]), (&4000.0.into(), &payload.into()));
        }
        assert_eq!((json["other_packets"].as_u64(), json["warnings"][0].is_null()), (Some(1), networks == 1));
        assert!(trace(list.replacen("224.224", "10.1", 1), &[]).exits(0).stderr.contains("may be AFDX"));
    }
    assert_refused("Time,Destination,Length\n0,10.1.1.1,60\n", &[], "no destination in it tells");
}

#[test]
fn no_gap_is_counted_between_runs() {
    let json = measured("time_ms,flow,size,run\n0,a,1,x\n4,a,1,x\n1,a,1,y\n5,a,1,y\n", &[]);
    assert_eq!(
        json["flows"][0]["interarrival_us"]["distribution"],
        serde_json::json!([[4000.0, 4000.0, 1.0]])
    );
}

#[test]
fn each_fault_is_refused_at_its_place() {
    let cases = [
        ("time_us,flow,size\n", "no frames"),
        ("time_us,flow\n1,a\n", "no column for the size"),
        ("0,a,100\n1,a,100\n", "no row has the headings"),
        ("time_us,flow,size\n5,a,1\n4,a,1\n", ":3:1: this frame of `a` is earlier"),
        ("time_us,flow,size\nNaN,a,1\n", ":2:1: `NaN` is not a time"),
        ("time_us,flow,size\n1e999,a,1\n", "is not a time"),
        ("time_us,flow,size\n1,a,-5\n", ":2:5: `-5` is negative"),
        ("time_us,flow,size\n1,a,4000000000\n", "past the limit"),
        ("time_us,flow,size\n1,5,a,100\n", "4 cells"),
        ("time_us,flow,size,payload\n1,a,1,1\n", "head the same thing"),
        ("[[flow]]\nname = 'a'\n", "not a trace"),
    ];
    for (table, expected) in cases {
        assert_refused(table, &[], expected);
    }
    assert_refused("x".repeat(2 << 20), &[], "longer than the limit");
    assert_refused(CLEAN, &["--flow", "Hohe 1"], "`Höhe 1`");
}

#[test]
fn hostile_names_stay_text_and_inside_the_directory() {
    let scratch = Scratch::new();
    let rows =
        ["<script>", "'=1+1", "../x", "..\\x"].map(|name| format!("0,{name},1\n9,{name},2\n")).concat();
    let file = scratch.write("t.csv", format!("time_ms,flow,size\n{rows}"));
    let run = tailbound(&["trace", &file, "--format", "csv", "--out", &scratch.path("out")]).exits(0);
    assert!(run.stdout.contains("\n'=1+1,2,"));
    let written: Vec<_> =
        std::fs::read_dir(scratch.path("out")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!((written.len(), std::fs::read_dir(scratch.path("")).unwrap().count()), (3 + 2 * 4, 2));
    for plot in written.iter().filter(|path| path.extension().is_some_and(|end| end == "svg")) {
        let text = std::fs::read_to_string(plot).unwrap();
        assert!(
            roxmltree::Document::parse(&text).unwrap().descendants().all(|node| !node.has_tag_name("script"))
        );
    }
    let laws: toml::Table =
        std::fs::read_to_string(scratch.path("out/trace-laws.toml")).unwrap().parse().unwrap();
    assert!(laws["flow"].as_array().unwrap().iter().any(|flow| flow["name"].as_str() == Some("=1+1")));
}
