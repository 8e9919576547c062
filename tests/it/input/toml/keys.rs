//! What follows from the declarations of the keys, and the keys for ids, maxima, sides, policing and messages.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use tailbound::analysis::{Analysis, Method, Options, Verdict, analyze};
use tailbound::input::parse_network;
use tailbound::network::{Network, Spec};

use crate::input::{converted, edited, network, refusal};
use crate::support::{Scratch, repository, tailbound};

/// Holds a file to what the keys give. With TAILBOUND_REWRITE set, it is written instead.
#[track_caller]
fn assert_is_current(file: &str, text: impl Fn(&str) -> String) {
    let stored = std::fs::read_to_string(repository(file)).unwrap();
    if std::env::var_os("TAILBOUND_REWRITE").is_some() {
        return std::fs::write(repository(file), text(&stored)).unwrap();
    }
    assert!(stored == text(&stored), "{file} is out of date: run this test with TAILBOUND_REWRITE=1");
}

#[test]
fn the_schema_file_follows_from_the_keys() {
    assert_is_current("schema/network.schema.json", |_| format!("{:#}\n", Spec::json_schema()));
}

/// The rows for the keys of some tables, each key once.
fn key_table<'t>(schema: &Value, tables: impl Iterator<Item = &'t str>) -> String {
    let mut rows = BTreeMap::new();
    for table in tables.map(|table| &schema["definitions"][table]) {
        for (name, key) in table["properties"].as_object().unwrap() {
            let default = match &key["default"] {
                _ if table["required"].as_array().unwrap().contains(&json!(name)) => "required".into(),
                Value::Null => String::new(),
                value => format!("`{value}`"),
            };
            let help = key["description"].as_str().unwrap().trim_end_matches('.');
            rows.insert(key["propertyOrder"].as_u64(), format!("| `{name}` | {default} | {help} |"));
        }
    }
    format!(
        "| Key | Default | Meaning |\n|---|---|---|\n{}",
        rows.into_values().collect::<Vec<_>>().join("\n")
    )
}

#[test]
fn the_manuals_tables_follow_from_the_keys() {
    let schema = Spec::json_schema();
    assert_is_current("docs/reference/network-file.md", |manual| {
        let mut listed = vec!["format"];
        let mut paragraphs = Vec::new();
        for paragraph in manual.split("\n\n") {
            let marker = paragraph.lines().next().unwrap_or_default();
            let tables = marker.strip_prefix("<!-- keys of ").and_then(|rest| rest.strip_suffix(" -->"));
            listed.extend(tables.into_iter().flat_map(|tables| tables.split(' ')));
            let table = |tables: &str| format!("{marker}\n{}", key_table(&schema, tables.split(' ')));
            paragraphs.push(tables.map_or(paragraph.into(), table));
        }
        assert!(
            schema["properties"].as_object().unwrap().keys().all(|table| listed.contains(&table.as_str()))
        );
        paragraphs.join("\n\n")
    });
}

/// Three end systems on a switch with no latency, and then `rest`.
fn star(settings: &str, rest: &str) -> String {
    format!(
        "end_system = [{{ name = 'a' }}, {{ name = 'b' }}, {{ name = 'c' }}]\nswitch = [{{ name = 'S' }}]\n\
         link = [{{ between = ['a', 'S'] }}, {{ between = ['b', 'S'] }}, {{ between = ['c', 'S'] }}]\n\
         [network]\nswitch_latency = '0 us'\n{settings}\n{rest}"
    )
}

fn flow(name: &str, source: &str, keys: &str) -> String {
    format!("[[flow]]\nname = '{name}'\nsource = '{source}'\nbag = '2 ms'\ndestinations = ['c']\n{keys}\n")
}

fn analysed(text: &str, method: Method) -> Analysis {
    analyze(&parse_network(text, "n.toml").unwrap(), &Options::new(method)).unwrap()
}

#[track_caller]
fn assert_refused(text: &str, words: &str) {
    let error = refusal("n.toml", text);
    assert!(error.to_string().contains(words) && error.place().is_some(), "{words}: {error}");
}

#[test]
fn a_maximum_allows_every_frame_from_64_bytes_and_a_size_only_itself() {
    // Two links at 0.08 µs a byte, with 20 B of preamble and gap.
    let (shortest, longest) = (2.0 * 0.08 * 84.0, 2.0 * 0.08 * 1538.0);
    for (keys, best) in [
        ("lmax = '1518 B'", shortest),
        ("payload = '1471 B'\npayload_is_limit = true", shortest),
        ("frame_size = '1518 B'", longest),
        ("payload = '1471 B'\nlmax = '1518 B'", longest),
    ] {
        let text = star("", &flow("v", "a", keys));
        for text in [converted("n.toml", &text).0, text] {
            let path = &analysed(&text, Method::Bound).paths[0];
            let found = [path.best_case_us, path.worst_case_us.unwrap(), path.delay.quantile(0.5).unwrap()];
            assert!(
                found.iter().zip([best, longest, longest]).all(|(a, b)| (a - b).abs() < 1e-6),
                "{keys}: {found:?}"
            );
        }
    }
    assert_refused(
        &star("", &flow("v", "a", "payload = '200 B'\nlmax = '200 B'")),
        "leaves 153 B for a payload",
    );
    let roomy = network("n.toml", star("", &flow("v", "a", "payload = '100 B'\nlmax = '200 B'")));
    assert!(roomy.warnings()[0].contains("at most 100 B") && roomy.to_toml().contains("lmax = \"200 B\""));
}

#[test]
fn the_simulator_sends_a_maximum_at_its_largest() {
    let scratch = Scratch::new();
    let (file, trace) =
        (scratch.write("n.toml", star("", &flow("v", "a", "lmax = '247 B'"))), scratch.path("t.csv"));
    tailbound(&["simulate", &file, "--frames", "500", "--trace", &trace]).exits(0);
    assert_eq!(
        std::fs::read_to_string(trace).unwrap().lines().filter(|row| row.ends_with(",v,200.0")).count(),
        500
    );
}

#[test]
fn a_law_that_is_not_stated_proves_no_soft_deadline_that_it_touches() {
    // `v` takes 26.72 µs unless it meets the 123.04 µs of `w`, which happens to under a tenth of its frames.
    let verdict = |size: &str, deadline: &str, route: &str| {
        let soft = flow("v", "a", &format!("payload = '100 B'\ndeadline = '{deadline}'\nepsilon = 0.5"));
        let rival = edited(&flow("w", "b", size), "['c']", route);
        analysed(&star("phasing = 'flow'", &(soft + &rival)), Method::Bound).paths[0].verdict
    };
    assert_eq!(verdict("frame_size = '1518 B'", "100 us", "['c']"), Verdict::Met);
    assert_eq!(verdict("lmax = '1518 B'", "100 us", "['c']"), Verdict::NotProven);
    assert_eq!(verdict("lmax = '1518 B'", "150 us", "['c']"), Verdict::Met);
    assert_eq!(verdict("lmax = '1518 B'", "100 us", "['a']"), Verdict::Met);
}

#[test]
fn analyze_warns_of_a_frame_that_afdx_cannot_carry() {
    let scratch = Scratch::new();
    for (payload, is_warned) in [(1471, false), (1472, true)] {
        let file = scratch.write("n.toml", star("", &flow("v", "a", &format!("payload = '{payload} B'"))));
        assert_eq!(tailbound(&["analyze", &file]).stderr.contains("above 1518 B"), is_warned);
    }
}

#[test]
fn end_systems_take_their_latencies_from_the_settings() {
    let settings =
        "end_system_latency = '50 us'\nend_system_min_latency = '10 us'\nend_system_receive_latency = '7 us'";
    let path = &analysed(&star(settings, &flow("v", "a", "payload = '433 B'")), Method::WorstCase).paths[0];
    assert_eq!((path.best_case_us, path.worst_case_us), (80.0 + 17.0, Some(80.0 + 57.0)));
    let text = edited(
        &star("", &flow("v", "a", "lmax = '99 B'")),
        "name = 'S'",
        "name = 'S', receive_latency = '1 us'",
    );
    assert_refused(&text, "no path ends at a switch");
}

#[test]
fn a_flow_crosses_only_links_that_each_of_its_networks_has() {
    let with = |link: &str, keys: &str| {
        let text = star("redundant = true", &flow("v", "a", &format!("lmax = '99 B'\n{keys}")));
        edited(&text, "link = [", &format!("link = [{link}, "))
    };
    let direct = "{ between = ['a', 'c'], networks = ['A'] }";
    let route = |text: String| analysed(&text, Method::WorstCase).paths[0].route.join(" ");
    assert_eq!(route(with(direct, "networks = ['A']")), "a c");
    assert_eq!(route(with(direct, "networks = ['B']")), "a S c");
    assert_eq!(route(with(direct, "")), "a S c");
    assert_eq!(route(with(&format!("{direct}, {{ between = ['c', 'a'], networks = ['B'] }}"), "")), "a c");
    assert_refused(
        &edited(&with(direct, ""), "destinations = ['c']", "paths = [['c']]"),
        "only network A has",
    );
    assert_refused(&edited(&with(direct, ""), "redundant = true", ""), "not redundant");
}

fn with_messages(messages: &[&str]) -> String {
    let tables = messages
        .iter()
        .enumerate()
        .map(|(at, keys)| format!("[[message]]\nname = 'm{at}'\nperiod = '1 s'\n{keys}\n"));
    star("", &(flow("nav", "a", "id = 16\nlmax = '500 B'") + &tables.collect::<String>()))
}

#[test]
fn a_virtual_link_gets_its_frames_from_its_messages() {
    // A message just below the size that needs fragments fills Lmax.
    for (size, frame) in [(5, 64.0), (100, 147.0), (4000, 500.0)] {
        let text = with_messages(&[&format!("flow = 16\nsize = '{size} B'")]);
        let path = &analysed(&text, Method::WorstCase).paths[0];
        assert!((path.worst_case_us.unwrap() - 0.16 * (frame + 20.0)).abs() < 1e-6, "{size}");
        assert!((path.best_case_us - 0.16 * 84.0).abs() < 1e-6);
    }
}

#[test]
fn a_message_that_cannot_be_sent_is_refused_with_its_fix() {
    for (keys, words) in [
        ("flow = 'nva'\nsize = '1 B'", "did you mean `nav`?"),
        ("flow = 17\nsize = '1 B'", "no flow has that name or id"),
        ("flow = 'nav'", "has no `size`"),
        ("flow = 'nav'\nsize = '8193 B'", "above the 8192 B"),
        ("flow = 'nav'\nsize = '454 B'\nport = 'sampling'", "needs a frame of 501 B"),
        ("flow = 'nav'\nsize = '1 B'\nmax_age = '1 s'", "only the value of a sampling port"),
    ] {
        assert_refused(&with_messages(&[keys]), words);
    }
    let on_sub_vls = [7, 1, 7, 30, 2, 9]
        .map(|label| format!("flow = 16\nsize = '453 B'\nport = 'sampling'\nsub_vl = {label}"));
    let on_sub_vls = on_sub_vls.each_ref().map(String::as_str);
    network("n.toml", with_messages(&on_sub_vls[..5]));
    assert_refused(&with_messages(&on_sub_vls), "use one of 1, 2, 7, 30");
    assert_refused(&edited(&with_messages(&on_sub_vls[..2]), "'m1'", "'m0'"), "already has a message");
}

#[test]
fn the_new_keys_survive_every_form_of_a_network() {
    let message = "flow = '0x10'\nsize = '99 B'\nport = 'sampling'\nsub_vl = 2\njitter = '1 ms'\nmax_age = '2 s'\ndeadline = '9 ms'";
    let text = with_messages(&[message, "flow = 'nav'\nsize = '999 B'\nqueue_depth = 3"])
        + &flow("v", "b", "id = 'VL 7'\nlmax = '300 B'\npolicing_jitter = { S = '30 us' }");
    let text = edited(&text, "[network]", "[network]\nredundant = true");
    let first =
        network("n.toml", edited(&text, "link = [", "link = [{ between = ['a', 'b'], networks = ['B'] }, "));
    let (spec, toml) = (first.to_spec(), first.to_toml());
    for line in
        ["id = 16", "id = 7", "lmax = \"300 B\"", "policing_jitter = \"30 us\"", "queue_depth = 3", "[\"B\"]"]
    {
        assert!(toml.contains(line), "{line}");
    }
    assert_eq!(toml.matches("port = ").count(), 1);
    let copies: [Network; 4] = [
        spec.build().unwrap(),
        tailbound::input::network_from_json(&json!(spec)).unwrap(),
        network("n.toml", &toml),
        network("n.xlsx", first.to_workbook().unwrap()),
    ];
    copies.iter().for_each(|copy| assert_eq!(copy.to_toml(), toml));
    assert_refused(&edited(&text, "{ S = ", "{ c = "), "no switch on its way");
}

#[test]
fn convert_keeps_a_stated_route_and_writes_only_formats_that_it_can() {
    let scratch = Scratch::new();
    let routed = star("", &flow("v", "a", "payload = '99 B'"));
    for (text, is_stated) in
        [(edited(&routed, "destinations = ['c']", "paths = [['S', 'c']]"), true), (routed, false)]
    {
        let bytes = network("n.toml", text).to_workbook().unwrap();
        let mut book = zip::ZipArchive::new(std::io::Cursor::new(bytes)).unwrap();
        let texts = std::io::read_to_string(book.by_name("xl/sharedStrings.xml").unwrap()).unwrap();
        assert_eq!(texts.contains("S &gt; c"), is_stated);
    }
    for name in ["x.csv", "x.XML"] {
        let run = tailbound(&["convert", "networks/starter.toml", "--out", &scratch.path(name)]).exits(2);
        assert!(run.stderr.contains("cannot be written as"), "{}", run.stderr);
    }
}

#[test]
fn check_adds_up_all_the_jitter_of_an_end_system() {
    let findings = |jitter: u32| {
        let keys = format!("payload = '1308 B'\njitter = '{jitter} us'");
        let flows: String = ["v0", "v1", "v2", "v3"].map(|name| flow(name, "a", &keys)).concat();
        let text =
            edited(&star("", &flows), "name = 'a'", "name = 'a', latency = '150 us', min_latency = '0 us'");
        network("n.toml", text)
            .check()
            .into_iter()
            .filter(|it| it.code == "end-system-jitter")
            .collect::<Vec<_>>()
    };
    // 150 µs of latency, and three other frames of 110 µs.
    assert!(findings(20).is_empty());
    assert!(findings(450)[0].message.contains("a jitter of 930 us"));
}

#[test]
fn a_network_with_no_overhead_is_sized() {
    let soft = "payload = '200 B'\ndeadline = '10 us'\nepsilon = 1e-6";
    let text = star(
        "frame_overhead = '0 B'\npad_payload_to = '0 B'",
        &(flow("v", "a", soft) + &flow("w", "b", soft)),
    );
    let scratch = Scratch::new();
    let run = tailbound(&["size", &scratch.write("n.toml", text)]);
    assert!(run.status < 2, "{}", run.stderr);
}

#[test]
fn compare_knows_a_renamed_flow_by_its_id() {
    let scratch = Scratch::new();
    let file = |file: &str, flows: [(&str, u32, &str); 2]| {
        let flows = flows.map(|(name, id, source)| {
            flow(name, source, &format!("id = {id}\nlmax = '99 B'\ndeadline = '1 us'"))
        });
        scratch.write(file, star("", &flows.concat()))
    };
    let (old, new) =
        (file("old.toml", [("x", 1, "a"), ("y", 2, "b")]), file("new.toml", [("y", 1, "a"), ("z", 2, "b")]));
    let json =
        tailbound(&["compare", &old, &new, "--gate", "no-regression", "--format", "json"]).exits(0).json();
    let renamed =
        |name, old| json!({ "table": "flow", "name": name, "key": "name", "old": old, "new": name });
    assert_eq!(json["changes"][0]["inputs"], json!([renamed("y", "x"), renamed("z", "y")]));
}
