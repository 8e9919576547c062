//! Open-Timaeus-Net XML and its WOPANet dialect.

use super::{assert_refusals, bounds, converted, edited, network, refusal, sample};
use crate::support::{Scratch, tailbound};
use tailbound::units::{Size, Time};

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
            ("\"High\"", "\"8\"", "a number from 0 to 7"),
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
    assert!(converted("n.xml", text).0.contains("lmax = \"1251 B\""));
}

/// A dialect file with one flow from `a` through `s` to `b`, whose second link is stated from `b`.
fn dialect(switch: &str, link: &str, flow: &str) -> String {
    format!(
        r#"<elements><network technology="FIFO" transmission-capacity="100Mbps"/>
        <station name="a"/><switch name="s" {switch}/><station name="b"/>
        <link from="a" to="s"/><link from="b" to="s" {link}/>
        <flow name="f" source="a" {flow}><target><path node="s"/><path node="b"/></target></flow></elements>"#
    )
}

#[test]
fn a_link_crossed_from_its_far_end_keeps_what_it_and_the_sender_state() {
    let flow =
        r#"arrival-curve="periodic" period="1s" minimum-packet-size="1500B" maximum-packet-size="1500B""#;
    // 1500 B take 120 us at 100 Mbit/s, 1200 us at 10 Mbit/s and 6000 us at 2 Mbit/s.
    for (switch, link, bound) in [
        ("", r#"service-rate="2Mbps" service-latency="500us""#, 120.0 + 500.0 + 6000.0),
        (r#"transmission-capacity="10Mbps""#, "", 120.0 + 1200.0),
        ("", r#"prop-delay="3us""#, 120.0 + 120.0 + 3.0),
    ] {
        assert_eq!(bounds("n.xml", dialect(switch, link, flow)).1[0].1, bound, "{switch}{link}");
    }
}

#[test]
fn frames_of_the_dialect_are_as_large_as_xtfa_makes_them() {
    for (sizes, least, largest) in [
        (r#"min-payload="100" max-payload="100""#, 116, 116),
        (r#"min-payload="100" max-payload="100" overhead="4""#, 104, 104),
        (r#"max-payload="10""#, 64, 64),
        (r#"maximum-packet-size="50B""#, 50, 50),
        (r#"max-payload="100" maximum-packet-size="1500B""#, 64, 1500),
        (r#"max-payload="1000" maximum-packet-size="100B""#, 64, 1016),
    ] {
        let spec = network("n.xml", dialect("", "", &format!("period='4ms' {sizes}"))).to_spec();
        let law = spec.flow[0].payload.as_ref().unwrap();
        assert_eq!([law.min(), law.max()], [least, largest].map(Size::from_bytes), "{sizes}");
    }
}

#[test]
fn a_latency_of_the_dialect_is_a_maximum() {
    let spec = network("n.xml", dialect("tech-latency='16us'", "", "period='4ms' max-payload='9'")).to_spec();
    assert_eq!(spec.network.switch_min_latency, Some(Time::ZERO));
    assert_eq!(network("n.xml", sample("timaeus.xml")).to_spec().network.switch_min_latency, None);
}

#[test]
fn an_unknown_attribute_or_element_with_a_quantity_is_not_understood() {
    let text = sample("timaeus.xml");
    for (from, to, is_grave) in [
        ("period=\"8\"", "period=\"8\" max-latency=\"3\"", true),
        ("period=\"8\"", "period=\"8\" allowance=\"3ms\"", true),
        ("period=\"8\"", "period=\"8\" max-simultaneous-packets=\"2\"", true),
        ("period=\"8\"", "period=\"8\" max-simultaneous-packets=\"1\" owner=\"ATA 34\" ata=\"34\"", false),
        ("name=\"l3\"", "name=\"l3\" prop-delay=\"long\" tech-latency=\"5\"", true),
        ("</flow>", "<deadline>1</deadline></flow>", true),
        ("</elements>", "<shaper idle-slope=\"2Mbps\"/></elements>", true),
        ("</elements>", "<legend x=\"2\" width=\"40\"/></elements>", false),
    ] {
        assert_eq!(
            network("n.xml", edited(&text, from, to)).not_understood().len(),
            usize::from(is_grave),
            "{to}"
        );
    }
}

#[test]
fn a_greatest_payload_alone_is_a_maximum_and_an_id_is_kept() {
    let text = edited(&sample("timaeus.xml"), "period=\"8\"", "period=\"8\" id=\"0x21\"");
    let (toml, _) = converted("n.xml", text);
    assert!(toml.contains("lmax = \"1247 B\"") && toml.contains("id = 33"), "{toml}");
}
