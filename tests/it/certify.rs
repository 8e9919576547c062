//! `certify`. .ci/steps/checker.sh holds its certificates against the checker.

use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::support::{Run, Scratch, repository, tailbound};

/// Two sources send 500 B each to `c`, which takes 40 us at 100 Mbit/s. Each argument adds keys.
fn two_sources(switch: &str, flow: &str, rest: &str) -> String {
    format!(
        "end_system = [{{ name = 'a' }}, {{ name = 'b' }}, {{ name = 'c' }}]
         link = [{{ between = ['a', 'S'] }}, {{ between = ['b', 'S'] }}, {{ between = ['S', 'c'] }}]
         [[switch]]\nname = 'S'\n{switch}
         [[flow]]\nname = 'v'\nsource = 'a'\ndestinations = ['c']\nbag = '2 ms'\npayload = '433 B'\n{flow}
         [[flow]]\nname = 'w'\nsource = 'b'\ndestinations = ['c']\nbag = '2 ms'\npayload = '433 B'\n{rest}"
    )
}

/// The run, and the certificate if one was written.
fn certify(text: &str) -> (Run, Option<String>) {
    let scratch = Scratch::new();
    let (file, out) = (scratch.write("network.toml", text), scratch.path("network.cert"));
    (tailbound(&["certify", &file, "--out", &out, "--format", "json"]), std::fs::read_to_string(out).ok())
}

fn sha256(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn column<'a>(results: &'a Value, table: &str, key: &str) -> Vec<&'a Value> {
    results[table].as_array().unwrap().iter().map(|row| &row[key]).collect()
}

#[test]
fn the_certificate_states_the_input_and_the_sojourns_of_the_closed_form() {
    let text = two_sources("", "id = 16", "");
    let (run, certificate) = certify(&text);
    let (results, certificate) = (run.exits(0).json(), certificate.unwrap());
    assert_eq!(column(&results, "paths", "certified_us"), [40.0 + 16.0 + 80.0; 2]);
    assert_eq!(column(&results, "ports", "certified_backlog_bytes"), [500.0, 1000.0, 500.0]);
    let hash = sha256(&text);
    for line in [
        &format!("input network.toml sha256 {hash}"),
        "flow v id 16 source a bag 2000us offset none jitter 0us wire 500B 500B priority 0",
        "route - a S c",
        "sojourn - a S class 0 40000000",
        "sojourn - S c class 0 80000000",
    ] {
        assert!(certificate.lines().any(|stated| stated == line), "{line}\n{certificate}");
    }
}

#[test]
fn each_kind_of_requirement_is_met_at_its_certified_bound_and_not_below() {
    let redundant = "[network]\nredundant = true";
    for (of_switch, key, bound, less) in [
        (false, "deadline", "'136 us'", "'135.999999 us'"),
        (false, "max_delay_jitter", "'40 us'", "'39.999999 us'"),
        (false, "skew_max", "'40 us'", "'39.999999 us'"),
        (true, "buffer", "'1000 B'", "'7999 bit'"),
        (true, "buffer_frames", "2", "1"),
    ] {
        for (limit, status, verdict) in [(bound, 0, "met"), (less, 1, "not-proven")] {
            let stated = format!("{key} = {limit}");
            let (switch, flow) = if of_switch { (&*stated, "") } else { ("", &*stated) };
            let (run, certificate) = certify(&two_sources(switch, flow, redundant));
            assert_eq!(run.exits(status).json()["requirements"][0]["verdict"], verdict, "{stated}");
            assert!(certificate.is_some());
        }
    }
}

#[test]
fn what_the_model_lacks_is_refused_by_name() {
    let plain = two_sources("", "", "");
    let odd_between = "{ values = ['100 B', '801 bit', '200 B'], probabilities = [0.5, 0.25, 0.25] }";
    let runway = std::fs::read_to_string(repository("networks/runway.toml")).unwrap();
    for (text, name) in [
        (two_sources("policy = 'drr'\nquanta = { 0 = '1538 B' }", "", ""), "round robin (`S`)"),
        (two_sources("switching = 'cut-through'", "", ""), "cut-through (`S`)"),
        (two_sources("service_latency = '1 us'", "", ""), "a rate-latency guarantee (`S`)"),
        (plain.replacen("bag = '2 ms'", "burst = '500 B'\nrate = '1 Mbit/s'", 1), "a token bucket (`v`)"),
        (plain.replacen("bag = '2 ms'", "poisson_rate = '10 /s'", 1), "Poisson traffic (`v`)"),
        (plain.replacen("433 B", "999 bit", 1), "part of a byte (`v`)"),
        (plain.replacen("'433 B'", odd_between, 1), "part of a byte (`v`)"),
        (runway, "an M/M/1 queue"),
    ] {
        let (run, certificate) = certify(&text);
        let run = run.exits(2);
        assert!(run.stderr.contains(name) && certificate.is_none(), "{name}: {}", run.stderr);
    }
}

#[test]
fn a_requirement_outside_the_model_is_listed_and_never_met() {
    let message = "[[message]]\nname = 'm'\nflow = 'w'\nsize = '100 B'\nperiod = '8 ms'\ndeadline = '1 s'";
    let with_message = two_sources("", "", message).replace("payload = '433 B'", "lmax = '480 B'");
    for text in [two_sources("", "policing_jitter = '1 ms'", ""), with_message] {
        let (run, certificate) = certify(&text);
        let results = run.exits(1).json();
        assert_eq!(column(&results, "requirements", "verdict"), ["not-proven"]);
        let what = results["not_covered"][0].as_str().unwrap();
        assert!(certificate.unwrap().contains(&format!("\nuncovered {what}\n")));
    }
}

#[test]
fn an_overload_or_input_not_understood_gives_no_certificate() {
    for (text, reason) in [
        (two_sources("", "deadline = '1 s'", "").replace("2 ms", "80 us"), "port S → c is loaded to 100.0%"),
        (two_sources("", "deadline = '1 s'", "[network]\nnot_understood = ['a column']"), "a column"),
    ] {
        let (run, certificate) = certify(&text);
        let results = run.exits(1).json();
        assert!(results["obstacles"][0].as_str().unwrap().contains(reason), "{results}");
        assert_eq!(column(&results, "requirements", "verdict"), ["not-proven"]);
        assert_eq!((certificate, &results["paths"][0]["certified_us"]), (None, &Value::Null));
    }
}

#[test]
fn the_certificate_never_replaces_its_input() {
    let scratch = Scratch::new();
    let file = scratch.write("network.toml", two_sources("", "", ""));
    tailbound(&["certify", &file, "--out", &file]).exits(2);
    assert_eq!(std::fs::read_to_string(file).unwrap(), two_sources("", "", ""));
}

#[test]
fn the_hash_is_of_what_was_read_even_if_the_file_then_changes() {
    let (scratch, text) = (Scratch::new(), two_sources("", "", ""));
    let network = tailbound::input::read_network(scratch.write("network.toml", &text)).unwrap();
    scratch.write("network.toml", "changed");
    let certification = tailbound::certificate::certify(&network, &tailbound::progress::Silent).unwrap();
    assert!(certification.certificate.unwrap().contains(&sha256(&text)));
}
