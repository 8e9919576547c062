//! Input past a limit is refused, and the limit is named.

use itertools::Itertools;
use tailbound::ErrorKind;
use tailbound::input::read_network;

use super::{edited, refusal, sample};
use crate::support::Scratch;

#[track_caller]
fn assert_limit(name: &str, contents: String, words: &str) {
    let error = refusal(name, contents);
    assert!(error.kind() == ErrorKind::Limit && error.message().contains(words), "{error}");
}

#[test]
fn a_huge_file_is_refused_unread() {
    let scratch = Scratch::new();
    std::fs::File::create(scratch.path("n.toml")).unwrap().set_len((100 << 20) + 1).unwrap();
    assert!(read_network(scratch.path("n.toml")).unwrap_err().message().contains("limit of 100 MiB"));
}

#[test]
fn deep_nesting_is_refused() {
    let deep = 100_000;
    for text in [
        format!("x = {}", "[".repeat(deep)),
        format!("x = {}", "{a=".repeat(deep)),
        "a.".repeat(deep) + "a = 1",
    ] {
        assert_limit("n.toml", text, "limit of 32 levels");
    }
    assert_limit("n.xml", format!("<elements>{}", "<a>".repeat(deep)), "limit of 32 levels");
    let cell = format!(",,{{a={},", "[".repeat(deep));
    assert_limit("n.csv", edited(&sample("flows.csv"), ",,1200,", &cell), "limit of 32 levels");
}

#[test]
fn xml_entities_are_never_expanded() {
    let entities = (1..30).map(|level| format!("<!ENTITY e{level} \"&e{0};&e{0};\">", level - 1)).join("");
    let text = format!(
        "<!DOCTYPE elements [<!ENTITY e0 \"ha\">{entities}]><elements><station name=\"&e29;\"/></elements>"
    );
    assert_limit("n.xml", text, "DOCTYPE with entities");
}

#[test]
fn huge_quantities_and_laws_are_refused() {
    let text = sample("timaeus.toml");
    for (from, to, words) in [
        ("\"2 ms\"", "'1e30 s'", "limit of 1000 h"),
        ("\"250 us\"", "'2 h'", "limit of 1 h"),
        ("\"1200 B\"", "'1 GB'", "limit of 256 MiB"),
        ("\"10 Mbit/s\"", "'1 bit/s'", "takes more than the limit of 1 h"),
        ("\"250 us\"", "{ law = 'uniform', min = '0 s', max = '1 s', step = '1 ps' }", "limit is 200000"),
        ("\"speed\"", &format!("'{}'", "n".repeat(201)), "limit of 200 characters"),
    ] {
        assert_limit("n.toml", edited(&text, from, to), words);
    }
}

#[test]
fn equal_laws_count_once_against_the_limit_on_all_laws() {
    let table = |distinct: usize| {
        let row = |flow| {
            let law = format!(
                "{{ law = 'uniform'; min = '{} ps'; max = '199999 ps'; step = '1 ps' }}",
                flow % distinct
            );
            format!("v{flow}\tFCC\tDisplay\t1 s\t1 B\t{}\n", law.replace(';', ","))
        };
        format!("name\tfrom\tto\tbag\tpayload\tjitter\n{}", (0..300).map(row).join(""))
    };
    assert!(read_network(super::folder().write("n.csv", table(1))).is_ok());
    assert_limit("n.csv", table(300), "50000000 values in all different laws");
}

#[test]
fn too_many_of_anything_is_refused() {
    assert_limit("n.xml", format!("<elements>{}", "<flow/>".repeat(200_001)), "200000 flows");
    assert_limit(
        "n.xml",
        format!("<elements {}/>", (0..65).map(|key| format!("a{key}='1'")).join(" ")),
        "64 attributes",
    );
    assert_limit("n.csv", "x".repeat(2 << 20), "line is longer than the limit of 1 MiB");

    let switches = (0..600)
        .map(|at| format!("[[switch]]\nname = {at}\n[[link]]\nbetween = [{at}, {}]\n", at + 1))
        .join("");
    let ends = "[[end_system]]\nname = 'a'\n[[end_system]]\nname = 600\n[[link]]\nbetween = ['a', 0]\n";
    let flow = "[[flow]]\nname = 'v'\nsource = 'a'\nbag = '1 s'\npayload = '1 B'\ndestinations = [600]\n";
    assert_limit("n.toml", format!("{switches}{ends}{flow}"), "512 nodes on one route");
}
