//! What the TOML reader refuses, and how it rounds.

mod keys;

use tailbound::units::Size;

use super::{assert_refusals, converted, edited, network, refusal, sample};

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
            ("[\"FCC\", \"Display\"]", "['Left']", "ends at the switch"),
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
    let mut text = sample("timaeus.toml").replace("payload_is_limit = true", "");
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

#[test]
fn a_key_of_the_hardware_or_the_installation_that_cannot_be_is_pointed_at() {
    assert_refusals(
        "every-key.toml",
        &[
            ("min_latency = \"1 us\"", "min_latency = '6 us'", "is above its `latency` of 5 us"),
            ("\"12.5 ppm\"", "'11 %'", "above the limit of 100000 ppm"),
            ("\"12.5 ppm\"", "100", "has no unit"),
            ("priority = 5", "priority = 8", "from 0 to 7"),
            ("5 = \"3076 B\"", "4 = '3076 B'", "no quantum for priority 5"),
            ("5 = \"3076 B\"", "5 = '1 B', 1 = '1 B'", "priority 1 has two quanta"),
            ("buffer_frames = 256", "buffer_frames = 0.5", "not a number of frames"),
            ("skew_max = \"1 ms\"", "offset = '1 ms'", "not a periodic virtual link"),
            ("{ c = ", "{ S1 = ", "not one of its destinations"),
            ("[\"B\"]", "['B', 'B']", "each of the two"),
            ("poisson_rate =", "networks = ['A']\npoisson_rate =", "crosses a queue"),
        ],
    );
    let plain = edited(&sample("every-key.toml"), "redundant = true", "");
    assert!(refusal("n.toml", plain).message().contains("the network is not redundant"));
}

#[test]
fn one_run_reports_every_error_and_none_that_only_follows_from_another() {
    let lines = |edits: &[(&str, &str)]| {
        let text = edits.iter().fold(sample("timaeus.toml"), |text, (from, to)| edited(&text, from, to));
        let error = refusal("n.toml", &text);
        let errors = std::iter::once(&error).chain(error.further());
        errors
            .map(|error| text.lines().nth(error.place().unwrap().line - 1).unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    let found = lines(&[
        ("policy = \"priority\"", "policy = 'wrr'"),
        ("bag = \"2 ms\"", "bga = '2 ms'"),
        ("jitter = \"250 us\"", "jitter = 250"),
        ("[[\"Left\", \"Right\", \"Display\"]]", "[['Left', 'Display']]"),
    ]);
    assert_eq!(found.len(), 4, "{found:?}");
    assert!(found[0] == "policy = 'wrr'" && found[3] == "paths = [['Left', 'Display']]", "{found:?}");
    assert_eq!(lines(&[("name = \"Left\"", "nmae = 'Left'")]), ["nmae = 'Left'"]);
    let unquoted = lines(&[("bag = \"2 ms\"", "bag = 2 ms"), ("bag = \"8 ms\"", "bag = 8 ms")]);
    assert_eq!(unquoted, ["bag = 2 ms", "bag = 8 ms"]);

    let many: String = (0..99).map(|flow| format!("[[flow]]\nname = {flow}\nbag = {flow}\n")).collect();
    let error = refusal("n.toml", many);
    assert!(error.further().len() == 19 && error.to_string().ends_with("more errors than these."), "{error}");
}

#[test]
fn a_frame_size_keeps_its_preamble_and_gap_under_any_overhead() {
    for (key, overhead, wire) in
        [("lmax", 67, 1538), ("frame_size", 38, 1538), ("Lmax", 20, 1538), ("lmax", 0, 1518)]
    {
        let text = format!(
            "end_system = [{{ name = 'a' }}, {{ name = 'b' }}]\nlink = [{{ between = ['a', 'b'] }}]\n\
             [[flow]]\nname = 'v'\ndescription = 'words'\nsource = 'a'\nbag = '1 ms'\n{key} = '1518 B'\npaths = [['b']]\n\
             [network]\nframe_overhead = '{overhead} B'"
        );
        let payload = network("n.toml", text).to_spec().flow[0].payload.clone().unwrap();
        assert_eq!(payload.max(), Size::from_bytes(wire - overhead));
    }
}

#[test]
fn the_latency_of_a_node_that_only_receives_draws_a_warning() {
    let with =
        |keys| edited(&sample("timaeus.toml"), "name = \"Display\"", &format!("name = 'Display'\n{keys}"));
    assert!(network("n.toml", with("latency = '9 us'")).warnings()[0].contains("`Display` only receives"));
    assert!(network("n.toml", with("receive_latency = '9 us'")).warnings().is_empty());
}
