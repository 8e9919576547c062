use itertools::Itertools;
use serde_json::Value;

use super::{law, read};
use crate::input::{network_from_json, parse_network, read_network};
use crate::network::description as defaults;
use crate::network::{Network, roles};

fn schema() -> Value {
    serde_json::from_str(include_str!("../../../schema/network.schema.json")).unwrap()
}

fn keys(tables: &[&Value]) -> Vec<String> {
    tables
        .iter()
        .flat_map(|table| table["properties"].as_object().unwrap().keys().cloned())
        .sorted()
        .collect()
}

#[test]
fn the_schema_has_exactly_the_keys_that_the_reader_takes() {
    let schema = schema();
    let definitions = &schema["definitions"];
    let sorted = |known: &[&'static str]| known.iter().copied().sorted().collect_vec();
    assert_eq!(keys(&[&schema]), sorted(read::TOP));
    for (table, known) in [
        ("network", read::NETWORK),
        ("end_system", read::END_SYSTEM),
        ("switch", read::SWITCH),
        ("queue", read::QUEUE),
        ("link", read::LINK),
        ("port", read::PORT),
        ("flow", read::FLOW),
    ] {
        assert_eq!(keys(&[&definitions[table]]), sorted(known), "{table}");
    }
    for name in ["time_law", "size_law", "rate_law"] {
        let forms = &definitions[name]["anyOf"];
        assert_eq!(keys(&[&forms[1], &forms[2]]), sorted(law::KEYS), "{name}");
        assert_eq!(forms[2]["properties"]["law"]["enum"], words(law::KINDS));
    }
}

fn words<T>(choices: &[(&str, T)]) -> Value {
    choices.iter().map(|choice| choice.0).collect()
}

#[test]
fn the_schema_has_the_keywords_and_defaults_of_the_reader() {
    let schema = schema();
    let key = |table: &str, key: &str| &schema["definitions"][table]["properties"][key];
    assert_eq!(key("network", "phasing")["enum"], words(roles::PHASINGS));
    assert_eq!(key("end_system", "policy")["enum"], words(roles::POLICIES));
    assert_eq!(key("switch", "policy")["enum"], words(roles::POLICIES));
    assert_eq!(key("switch", "switching")["enum"], words(roles::SWITCHINGS));
    assert_eq!(schema["definitions"]["priority"]["anyOf"][0]["enum"], words(roles::PRIORITIES));
    assert_eq!(schema["properties"]["format"]["const"], crate::network::spec::FORMAT);
    for (name, default) in [
        ("link_rate", defaults::DEFAULT_LINK_RATE.to_string()),
        ("switch_latency", defaults::DEFAULT_SWITCH_LATENCY.to_string()),
        ("frame_overhead", defaults::DEFAULT_FRAME_OVERHEAD.to_string()),
        ("pad_payload_to", defaults::DEFAULT_PAD_PAYLOAD_TO.to_string()),
    ] {
        assert_eq!(key("network", name)["default"], default);
    }
}

#[test]
fn the_manual_names_every_key() {
    let manual = include_str!("../../../docs/reference/network-file.md");
    for key in [read::NETWORK, read::END_SYSTEM, read::SWITCH, read::LINK, read::PORT, read::FLOW].concat() {
        assert!(manual.contains(&format!("`{key}`")), "{key}");
    }
}

#[test]
fn a_written_network_reads_back_as_the_same_model() {
    let samples = ["every-key.toml", "timaeus.xml", "wopanet.xml", "flows.csv"]
        .map(|name| format!("tests/inputs/{name}"));
    let shipped =
        ["starter", "gateway", "runway", "case-study-weibull"].map(|name| format!("networks/{name}.toml"));
    for file in samples.iter().chain(&shipped) {
        let first = read_network(format!("{}/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let model = |mut network: Network| {
            (network.warnings, network.files, network.origins) = Default::default();
            format!("{network:?}")
        };
        let spec = first.to_spec();
        assert_eq!(model(spec.build().unwrap()), model(first.clone()), "{file}");
        let json = serde_json::to_value(&spec).unwrap();
        assert_eq!(model(network_from_json(&json).unwrap()), model(first.clone()), "{file}");
        let second = parse_network(&first.to_toml(), "copy.toml").unwrap();
        assert_eq!(model(second), model(Network { defaults_used: Vec::new(), ..first }), "{file}");
    }
}

/// `value` without its positions.
fn plain(value: super::fields::Value) -> Value {
    match (value.entries(""), value.list("")) {
        (Ok(entries), _) => entries.map(|(key, value)| (key.value.to_owned(), plain(value))).collect(),
        (_, Ok(items)) => items.map(plain).collect(),
        _ => value.scalar().unwrap().into(),
    }
}

proptest::proptest! {
    #![proptest_config(crate::seeded_cases(4000))]

    /// Few keys, so that sections often go on with, or clash with, ones far before them.
    #[test]
    fn a_document_read_in_batches_is_what_the_toml_crate_reads_whole(
        lines in proptest::collection::vec(proptest::sample::select(&[
            "[[a]]", "[[a]]", "[[a]]", "[[ 'a' ]]", "[[\"\\u0061\"]]", "[[b]]", "[[b]] # [c]", "[a.x]", "[a . 'y']", "[[a.z]]",
            "[a.z.w]", "[b.x]", "[c]", "[c.x]", "[[c.z]]", "[a]", "['a.x']", "x = '@'", "y.k = '@'", "k@ = '@'", "k@ = '@'",
            "a = []", "", "# [[a]]", "k@ = [\n['@'],\n[['@']]\n]", "k@ = '''\n[[a]]\n'''", "k@ = { x = [\n'@'] }", "[[a]",
        ][..]), 0..14),
        batch_bytes in 0..40usize,
    ) {
        let text = lines.iter().enumerate().map(|(line, text)| text.replace('@', &line.to_string())).join("\n");
        let mut read = serde_json::Map::new();
        let outcome = super::sections::in_batches_of(batch_bytes, &text, Default::default(), |batch| {
            for (key, value) in batch.entries("")? {
                match (read.get_mut(key.value), plain(value)) {
                    (Some(Value::Array(earlier)), Value::Array(more)) => earlier.extend(more),
                    (_, value) => assert!(read.insert(key.value.into(), value).is_none()),
                }
            }
            Ok(())
        });
        let whole = toml::from_str::<Value>(&text).ok();
        proptest::prop_assert_eq!(outcome.ok().map(|()| Value::Object(read)), whole, "{}", text);
    }
}

#[test]
fn a_file_of_many_batches_keeps_its_sub_tables_and_its_line_numbers() {
    let flow = |index| {
        format!(
            "[[flow]]\nname = 'v{index}'\nsource = 'a'\nbag = '1 s'\npaths = [\n['b']\n]\n\
             [flow.payload]\nlaw = 'uniform'\nmin = '20 B'\nmax = '30 B'\n"
        )
    };
    let topology = "[[end_system]]\nname = 'a'\n[[end_system]]\nname = 'b'\n[[link]]\nbetween = ['a', 'b']\n";
    let text = format!("[network]\n{}{topology}", (0..2000).map(flow).join(""));
    let network = parse_network(&text, "long.toml").unwrap();
    assert_eq!(network.flows.iter().filter(|flow| flow.payload.max().bytes() == 30.0).count(), 2000);
    let error = parse_network(&format!("{text}[network]\n"), "long.toml").unwrap_err();
    assert_eq!(error.place().unwrap().line, 1 + 2000 * 11 + 6 + 1);
}
