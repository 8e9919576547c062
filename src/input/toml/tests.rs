use itertools::Itertools;
use serde_json::Value;

use crate::input::{network_from_json, parse_network, read_network};
use crate::network::Network;

#[test]
fn a_written_network_reads_back_as_the_same_model() {
    let samples = ["every-key.toml", "timaeus.xml", "wopanet.xml", "flows.csv"]
        .map(|name| format!("tests/inputs/{name}"));
    let shipped =
        ["starter", "gateway", "runway", "case-study-weibull"].map(|name| format!("networks/{name}.toml"));
    for file in samples.iter().chain(&shipped) {
        let first = read_network(format!("{}/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let model = |mut network: Network| {
            (network.warnings, network.files, network.hashes, network.origins) = Default::default();
            format!("{network:?}")
        };
        let spec = first.to_spec();
        assert_eq!(model(spec.build().unwrap()), model(first.clone()), "{file}");
        let json = serde_json::to_value(&spec).unwrap();
        assert_eq!(model(network_from_json(&json).unwrap()), model(first.clone()), "{file}");
        let second = parse_network(&first.to_toml(), "copy.toml").unwrap();
        assert_eq!(
            model(second),
            model(Network { defaults: Default::default(), defaults_used: Vec::new(), ..first }),
            "{file}"
        );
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
