//! `tailbound check`.

use serde_json::Value;

use crate::support::{Run, Scratch, repository, tailbound};

/// Checks `flows` flows from `a` through `S` to `b`. `changes` replace parts of a legal network.
fn check(flows: usize, changes: &[(&str, &str)], flags: &[&str]) -> Run {
    let mut text = String::from(
        "[network]\n[[end_system]]\nname = 'a'\n[[end_system]]\nname = 'b'\n[[switch]]\nname = 'S'\n\
         [[link]]\nbetween = ['a', 'S']\n[[link]]\nbetween = ['S', 'b']\n",
    );
    for flow in 0..flows {
        text += &format!(
            "[[flow]]\nname = 'v{flow}'\nsource = 'a'\nbag = '4 ms'\npayload = '1471 B'\ndestinations = ['b']\n"
        );
    }
    let text = changes.iter().fold(text, |text, (from, to)| text.replace(from, to));
    let scratch = Scratch::new();
    tailbound(&[&["check", &scratch.write("n.toml", text)], flags].concat())
}

fn findings(flows: usize, changes: &[(&str, &str)]) -> Vec<Value> {
    check(flows, changes, &["--format", "json"]).json()["findings"].as_array().unwrap().clone()
}

#[test]
fn each_rule_holds_at_its_limit_and_is_broken_just_past_it() {
    let manual = std::fs::read_to_string(repository("docs/reference/check.md")).unwrap();
    for (code, line, from, legal, illegal) in [
        ("bag-not-standard", 15, "4 ms", "128 ms", "256 ms"),
        ("bag-not-standard", 15, "4 ms", "1 ms", "3 ms"),
        ("frame-too-long", 16, "1471 B", "1471 B", "1472 B"),
        (
            "overhead-too-small",
            2,
            "[network]",
            "[network]\nframe_overhead = '67 B'",
            "[network]\nframe_overhead = '47 B'",
        ),
        (
            "end-system-latency",
            3,
            "name = 'a'",
            "name = 'a'\nlatency = '150 us'",
            "name = 'a'\nlatency = '151 us'",
        ),
        (
            "switch-latency",
            7,
            "name = 'S'",
            "name = 'S'\nlatency = '100 us'",
            "name = 'S'\nlatency = '101 us'",
        ),
        // 40 us and one frame of 1538 B.
        ("flow-jitter", 15, "bag =", "jitter = '163.04 us'\nbag =", "jitter = '163.05 us'\nbag ="),
        ("not-a-virtual-link", 13, "bag = '4 ms'", "bag = '4 ms'", "poisson_rate = '1 /s'"),
        ("priority-without-effect", 13, "bag =", "priority = 'low'\nbag =", "priority = 'high'\nbag ="),
        ("node-unused", 3, "[network]", "[network]", "[network]\n[[switch]]\nname = 'spare'"),
    ] {
        assert_eq!(findings(1, &[(from, legal)]), [] as [Value; 0], "{legal}");
        let found = findings(1, &[(from, illegal)]);
        assert_eq!(
            (found.len(), &found[0]["code"], &found[0]["line"]),
            (1, &code.into(), &line.into()),
            "{illegal}"
        );
        assert!(manual.contains(&format!("`{code}`")), "{code}");
    }
}

#[test]
fn a_short_frame_is_legal_only_with_padding() {
    assert!(findings(1, &[("1471 B", "16 B")]).is_empty());
    let found = findings(1, &[("1471 B", "16 B"), ("[network]", "[network]\npad_payload_to = '0 B'")]);
    assert_eq!(found[0]["message"], "flow `v0` has frames of 63 B, below 64 B");
}

#[test]
fn four_largest_frames_break_the_jitter_rule_and_three_do_not() {
    assert!(findings(3, &[]).is_empty());
    let found = findings(4, &[]);
    assert_eq!(found[0]["code"], "end-system-jitter");
    assert!(found[0]["message"].as_str().unwrap().contains("532.16 us"));
}

#[test]
fn a_departure_fails_only_when_strict_and_a_note_never_does() {
    assert!(check(4, &[], &[]).exits(0).stdout.contains("warning[end-system-jitter]"));
    assert!(check(4, &[], &["--strict"]).exits(1).stdout.contains("Failed: 0 errors, 1 warning"));
    check(1, &[("bag =", "priority = 'high'\nbag =")], &["--strict"]).exits(0);
}

#[test]
fn a_link_may_be_full_but_not_more() {
    // 1538 B every 4 ms is 3.076 Mbit/s.
    let at = |rate: &str| {
        check(1, &[("['S', 'b']", &format!("['S', 'b']\nrate = '{rate}'"))], &["--format", "json"])
    };
    let full = at("3076 kbit/s").exits(0).json();
    assert_eq!((&full["findings"][0]["code"], &full["ports"][1]["load"]), (&"link-busy".into(), &1.0.into()));
    assert_eq!(at("3075999 bit/s").exits(1).json()["findings"][0]["code"], "link-overloaded");
}

#[test]
fn a_full_queue_is_an_error() {
    let text = std::fs::read_to_string(repository("networks/runway.toml")).unwrap().replace("15 /h", "20 /h");
    let run = tailbound(&["check", &Scratch::new().write("n.toml", text)]).exits(1);
    assert!(run.stdout.contains("error[queue-overloaded]: queue `runway` gets 100.00%"));
}

#[test]
fn the_summary_counts_what_the_csv_lists() {
    let changes = [("4 ms", "100 ms"), ("1471 B", "20 B"), ("'v", "'=v")];
    assert!(check(25, &changes, &[]).stdout.contains("and 24 more of bag-not-standard: =v1, =v2,"));
    let csv = check(25, &changes, &["--format", "csv"]).stdout;
    assert_eq!(csv.lines().count(), 26);
    assert!(csv.contains(",15,7,'=v0,") && csv.contains("use 64 ms"), "{csv}");
}

#[test]
fn the_rules_for_offsets_priorities_and_two_networks_find_what_they_should() {
    let codes = |flows, changes: &[(&str, &str)]| -> Vec<String> {
        findings(flows, changes).iter().map(|finding| finding["code"].as_str().unwrap().into()).collect()
    };
    // A frame takes 123.04 us, so the second may fall due that long after the first, or before its next.
    for (offset, is_free) in [("123.04", true), ("123.03", false), ("3876.96", true), ("3876.97", false)] {
        let second = format!("'v1'\noffset = '{offset} us'");
        let found = codes(2, &[("'v0'", "'v0'\noffset = '0 us'"), ("'v1'", &second)]);
        assert_eq!(found, ["offsets-overlap"][..usize::from(!is_free)], "{offset}");
    }
    assert_eq!(codes(2, &[("'v0'", "'v0'\noffset = '0 us'")]), ["offsets-incomplete"]);
    let round_robin = ("name = 'S'", "name = 'S'\npolicy = 'drr'\nquanta = { 2 = '1537 B' }");
    assert_eq!(
        codes(1, &[round_robin, ("bag =", "priority = 2\nbag =")]),
        ["quantum-below-frame", "policy-not-standard", "priority-not-standard"]
    );
    // With one of four flows on each side alone, neither side has the four that break the jitter rule.
    let sides = [
        ("[network]", "[network]\nredundant = true"),
        ("'v0'", "'v0'\nnetworks = ['A']"),
        ("'v1'", "'v1'\nnetworks = ['B']"),
    ];
    assert_eq!(codes(4, &sides), ["flow-not-redundant"; 2]);
}

#[test]
fn the_arinc_rules_can_be_skipped_but_not_the_others() {
    check(4, &[], &["--strict", "--no-arinc"]).exits(0);
    assert!(
        check(4, &[("4 ms", "0.4 ms")], &["--no-arinc"]).exits(1).stdout.contains("2 errors, 0 warnings")
    );
}
