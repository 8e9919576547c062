//! Open-Timaeus-Net XML and its WOPANet dialect.

use super::{assert_refusals, converted, edited, refusal, sample};
use crate::support::{Scratch, tailbound};

#[test]
fn timaeus_xml_means_its_toml_twin() {
    let (network, warnings) = converted("n.xml", sample("timaeus.xml"));
    assert_eq!(network, converted("n.toml", sample("timaeus.toml")).0);
    assert!(warnings.contains("`speed` are taken as uniform from 100 B to 200 B"), "{warnings}");
    assert_eq!(warnings.lines().count(), 1);
}

#[test]
fn wopanet_xml_means_its_toml_twin() {
    let (network, warnings) = converted("n.xml", sample("wopanet.xml"));
    assert_eq!(network, converted("n.toml", sample("wopanet.toml")).0);
    assert!(warnings.contains("from `camera` to `hub` has no capacity"), "{warnings}");
}

#[test]
fn a_converted_file_gives_the_same_results() {
    let scratch = Scratch::new();
    for file in ["tests/inputs/timaeus.xml", "tests/inputs/wopanet.xml", "tests/inputs/flows.csv"] {
        let copy = scratch.path("copy.toml");
        tailbound(&["convert", file, "--out", &copy]).exits(0);
        let [before, after] = [file, &copy]
            .map(|file| tailbound(&["analyze", file, "--method", "worst-case", "--format", "json"]).json());
        assert!(before["paths"][0]["worst_case_us"].as_f64().unwrap() > 0.0);
        assert_eq!((&before["paths"], &before["ports"]), (&after["paths"], &after["ports"]), "{file}");
    }
}

#[test]
fn convert_does_not_overwrite_its_input() {
    let scratch = Scratch::new();
    let file = scratch.write("n.xml", sample("timaeus.xml"));
    assert!(tailbound(&["convert", &file, "--out", &file]).exits(2).stderr.contains("is the input"));
    assert_eq!(std::fs::read_to_string(file).unwrap(), sample("timaeus.xml"));
}

#[test]
fn the_order_of_elements_and_their_letter_case_do_not_matter() {
    let text = sample("timaeus.xml");
    let (start, flows) = (text.find("  <network").unwrap(), text.find("  <flow").unwrap());
    let end = text.find("</elements>").unwrap();
    let shuffled = [&text[..start], &text[flows..end], &text[start..flows], &text[end..]].concat();
    let recased =
        shuffled.replace("<station", "<Station").replace("period=", "PERIOD=").replace("High", "high");
    assert_eq!(converted("n.xml", recased).0, converted("n.xml", text).0);
}

#[test]
fn what_would_need_another_model_is_refused() {
    assert_refusals(
        "timaeus.xml",
        &[
            (
                "STATIC_PRIORITY",
                "WEIGHTED_ROUND_ROBIN",
                "service-policy `WEIGHTED_ROUND_ROBIN` is not supported",
            ),
            ("\"AFDX\"", "\"FIFO+ATS\"", "technology `ATS` is not supported"),
            ("\"FULL\"", "\"HALF\"", "x-type `HALF` is not supported"),
            ("\"High\"", "\"3\"", "supported: Low, High"),
            ("jitter=", "jiter=", "did you mean `jitter`?"),
            ("period=\"8\"", "", "has no `period`"),
            ("min-payload=\"100\"", "min-payload=\"300\"", "is above the greatest"),
            ("<path node=\"Right\"/>", "<path node=\"Rigth\"/>", "did you mean `Right`?"),
            (
                "<station name=\"FCC\"/>",
                "<group><station name=\"FCC\"/></group>",
                "cannot stand inside <group>",
            ),
            ("name=\"FCC\"", "name=\"F&C\"", "&amp;"),
            ("</flow>", "</flo>", "not valid XML"),
        ],
    );
    assert_refusals(
        "wopanet.xml",
        &[("\"20us\"", "\"20\"", "has no unit"), ("\"leaky-bucket\"", "\"sporadic\"", "not supported")],
    );
    let text = sample("timaeus.xml");
    let cut = &text[..text.find("  <flow name=\"weather\"").unwrap()];
    assert!(refusal("n.xml", cut).message().contains("ends inside an element"));
}

#[test]
fn nothing_that_could_matter_is_ignored_in_silence() {
    let text = sample("timaeus.xml");
    for (from, to, words) in [
        ("period=\"8\"", "period=\"8\" offset=\"3\"", "offset=\"3\" on a <flow> is ignored"),
        ("name=\"l3\"", "name=\"l3\" length=\"90m\"", "length=\"90m\" on a <link> is ignored"),
        ("x-type", "redundancy=\"2\" x-type", "redundancy=\"2\" on a <network> is ignored"),
        ("<path node=\"Left\"", "<path priority=\"Low\" node=\"Left\"", "on a <path> is ignored"),
        ("</elements>", "<shaper/></elements>", "<shaper> is ignored"),
        ("tech-latency=\"16\"", "", "`Left` states no tech-latency"),
        ("name=\"l2\"", "transmission-capacity=\"1Gbps\"", "one of its ends states 10 Mbit/s"),
    ] {
        let (_, warnings) = converted("n.xml", edited(&text, from, to));
        assert!(warnings.contains(words), "{to}: {warnings}");
    }
}

#[test]
fn a_flow_with_more_overhead_than_the_network_has_larger_payloads() {
    let text = edited(&sample("timaeus.xml"), "period=\"8\"", "period=\"8\" overhead=\"71\"");
    assert!(converted("n.xml", text).0.contains("payload = \"1204 B\""));
}
