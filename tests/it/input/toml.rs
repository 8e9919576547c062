//! What the TOML reader refuses, and how it rounds.

use super::{assert_refusals, converted, edited, refusal, sample};

#[test]
fn a_slip_in_a_key_or_value_is_pointed_at_with_its_fix() {
    assert_refusals(
        "timaeus.toml",
        &[
            ("jitter =", "jiter =", "did you mean `jitter`?"),
            ("[[switch]]", "[[swich]]", "did you mean `switch`?"),
            ("policy = \"priority\"", "policy = \"wrr\"", "use one of: fifo, priority"),
            ("source = \"Air data\"", "source = \"air-data\"", "did you mean `Air data`?"),
            ("name = \"Display\"", "name = \"FCC\"", "already an end system named `FCC`"),
            ("name = \"weather\"", "name = \"speed\"", "already a flow named `speed`"),
            ("bag = \"2 ms\"", "bag = 2", "a time takes ns, us, ms, s, min or h"),
            ("bag = \"2 ms\"", "bag = 2 ms", "in quotes: \"2 ms\""),
            ("bag = \"2 ms\"", "bag = “2 ms”", "typographic quotes"),
            ("bag = \"2 ms\"", "bag = \"2 B\"", "is a size, but a time is needed"),
            ("bag = \"2 ms\"", "bag = \"0 ms\"", "must be above zero"),
            ("bag = \"2 ms\"", "bag = nan", "is not a time"),
            ("jitter = \"250 us\"", "jitter = \"-1 us\"", "is negative"),
            ("jitter = \"250 us\"", "interarrival = \"1 ms\"", "below its `bag` of 2 ms"),
            ("deadline = \"1500 us\"", "epsilon = 1e-9", "no `deadline`"),
            ("jitter = \"250 us\"", "epsilon = 1", "not between 0 and 1"),
            ("jitter = \"250 us\"", "epsilon = nan", "not a finite number"),
            ("rate = \"10 Mbit/s\"", "rate = \"0.5 bit/s\"", "not a whole multiple of 1 bit/s"),
            ("\"1200 B\"", "{ values = [\"1 B\", \"2 B\"], probabilities = [0.5, 0.4] }", "0.9"),
            ("\"1200 B\"", "{ values = [\"1 B\", \"2 B\"], probabilities = [1] }", "2 values but 1"),
            ("max = \"200 B\"", "max = \"200 B\", mean = \"150 B\"", "a uniform law takes no `mean`"),
            ("\"uniform\"", "\"poisson\"", "has no `mean`"),
        ],
    );
}

#[test]
fn a_route_that_cannot_be_is_pointed_at_with_its_fix() {
    let path = "[[\"Left\", \"Right\", \"Display\"]]";
    assert_refusals(
        "timaeus.toml",
        &[
            (
                path,
                "[['Left', 'Display']]",
                "go through `Right`, or add a link between = [\"Left\", \"Display\"]",
            ),
            (path, "[['Left', 'Right']]", "ends at the switch `Right`"),
            (path, "[['Left', 'Right', 'Left', 'Air data']]", "passes `Left` twice"),
            (path, "[['Left', 'Air data', 'Left']]", "passes `Left` twice"),
            (path, "[['Left', 'Right', 'FCC', 'Display']]", "passes through the end system `FCC`"),
            (path, "[['Left', 'Air data'], ['Left', 'Air data']]", "goes to `Air data` twice"),
            (path, "[['Left', 'Right', 'FCC'], ['Right', 'Display']]", "not a tree"),
            (path, "['Left', 'Right', 'Display']", "a list of paths"),
            (path, "[[]]", "a path is empty"),
            ("[\"FCC\", \"Display\"]", "['Air data']", "goes to its own source"),
            ("[\"FCC\", \"Right\"]", "['Right', 'Left']", "already a link"),
            ("[\"FCC\", \"Right\"]", "['FCC', 'FCC']", "to itself"),
            ("[\"FCC\", \"Right\"]", "['FCC']", "exactly two"),
            ("source = \"Air data\"", "source = 'Left'", "starts at the switch"),
        ],
    );
    let cut = edited(&sample("timaeus.toml"), "[\"FCC\", \"Right\"]", "['FCC', 'Display']");
    assert!(
        refusal("n.toml", cut).message().contains("no route through switches leads from `Air data` to `FCC`")
    );
}

#[test]
fn keys_that_do_not_make_one_kind_of_flow_are_refused() {
    let text = sample("every-key.toml");
    for (from, to, words) in [
        ("burst = \"2 kB\"", "", "a `rate` but no `burst`"),
        ("burst = \"2 kB\"", "bag = '1 ms'", "mixes the keys"),
        ("poisson_rate = \"7 /h\"", "", "has no `bag`"),
        ("payload = \"100 B\"", "", "has no `payload`"),
        ("payload = \"100 B\"", "payload = '1 B'\njitter = '1 us'", "has a `jitter`"),
        ("source = \"b\"", "", "has no `source`"),
        ("to = \"S1\"", "to = 'a'", "has no link"),
        ("format = 1", "format = 2\nnovelty = 1", "install a later tailbound"),
    ] {
        let error = refusal("n.toml", edited(&text, from, to)).to_string();
        assert!(error.contains(words), "{from}: {error}");
    }
}

#[test]
fn the_column_counts_characters() {
    let error = refusal("n.toml", edited(&sample("timaeus.toml"), "météo\", \"Left\"", "météo\", \"Lift\""));
    assert_eq!(error.place().unwrap().column, "between = [\"Radar météo\", ".chars().count() + 1);
}

#[test]
fn each_quantity_is_rounded_to_its_safe_side() {
    let mut text = sample("timaeus.toml");
    for (from, to) in
        [("2 ms", "3.3333333336 ms"), ("250 us", "0.1 ps"), ("1500 us", "1.9 ps"), ("1200 B", "1.1 KiB")]
    {
        text = edited(&text, &format!("\"{from}\""), &format!("\"{to}\""));
    }
    let (network, _) = converted("n.toml", text);
    for line in
        ["bag = \"3.333333333 ms\"", "jitter = \"1 ps\"", "deadline = \"1 ps\"", "payload = \"9012 bit\""]
    {
        assert!(network.contains(line), "{line}");
    }
}
