//! Networks that a program builds, changes and redraws.

use serde_json::json;
use tailbound::distribution::{Family, Law};
use tailbound::input::network_from_json;
use tailbound::network::{Redraw, Spec};
use tailbound::units::{Quantity, Size, Time};

use super::{edited, network, refusal, sample};

fn every_key() -> Spec {
    network("n.toml", sample("every-key.toml")).to_spec()
}

#[test]
fn a_spec_gets_the_messages_that_its_file_would() {
    type Change = fn(&mut Spec);
    let cases: [(Change, _, _); 6] = [
        (|spec| spec.flow[3].bag = Some(Time::ZERO), "bag = \"4 ms\"", "bag = '0 ms'"),
        (|spec| spec.flow[3].priority = 8, "priority = 5", "priority = 8"),
        (|spec| spec.flow[0].source = Some("z".into()), "source = \"a\"", "source = 'z'"),
        (|spec| spec.flow[0].epsilon = Some(2.0), "epsilon = 1e-9", "epsilon = 2"),
        (|spec| spec.link[1].propagation = Some(Time::from_millis(7_200_000)), "\"0.5 us\"", "'2 h'"),
        (|spec| spec.queue[0].service_rate = 0.0, "100 /min", "0 /s"),
    ];
    for (change, from, to) in cases {
        let mut spec = every_key();
        change(&mut spec);
        let (built, read) =
            (spec.build().unwrap_err(), refusal("n.toml", edited(&sample("every-key.toml"), from, to)));
        assert_eq!((built.message(), built.help()), (read.message(), read.help()));
    }
}

#[test]
fn values_that_no_text_could_state_are_refused_with_their_table() {
    let mut spec = every_key();
    spec.flow_mut("bucket").unwrap().jitter = Some(Law::constant(Time::from_micros(-1)));
    spec.flow_mut("random").unwrap().poisson_rate = Some(f64::NAN);
    let error = spec.build().unwrap_err();
    assert!(error.to_string().starts_with("flow `bucket`: `jitter` is negative"), "{error}");
    assert_eq!(error.further().len(), 1);
    assert!(spec.flow_mut("buckett").unwrap_err().to_string().contains("`bucket`"));
}

#[test]
fn json_has_the_keys_of_the_file_and_its_errors_name_them() {
    let mut tables = serde_json::to_value(every_key()).unwrap();
    assert_eq!(tables["flow"][3]["deadlines"], json!({ "c": "2 ms" }));
    assert_eq!(serde_json::from_value::<Spec>(tables.clone()).unwrap(), every_key());
    tables["flow"][3]["offset"] = json!(null);
    assert_eq!(network_from_json(&tables).unwrap().to_spec().flow[3].offset, None);
    tables["flow"][3]["bag"] = json!(4);
    assert!(network_from_json(&tables).unwrap_err().to_string().starts_with("flow[3].bag: `4` has no unit"));
}

#[test]
fn a_guarantee_that_no_flow_uses_yet_is_kept() {
    let mut spec = every_key();
    spec.flow.truncate(1);
    assert_eq!(spec.build().unwrap().to_spec().port, every_key().port);
}

#[test]
fn redrawing_keeps_the_range_and_the_mean_and_touches_only_what_is_asked() {
    let network = network("n.toml", sample("every-key.toml"));
    let laws =
        |spec: Spec| (spec.flow[0].payload.clone().unwrap(), spec.flow[0].interarrival.clone().unwrap());
    let (payload, gaps) = laws(network.to_spec());
    let weibull = network.redrawn(Family::Weibull { shape: 2.0 }, Redraw::Interarrival).unwrap();
    let back = weibull.redrawn(Family::Poisson, Redraw::Both).unwrap();
    for (redrawn, keeps_payload) in [(weibull, true), (back, false)] {
        let (new_payload, new_gaps) = laws(redrawn.to_spec().build().unwrap().to_spec());
        assert_eq!((new_payload == payload, new_gaps == gaps), (keeps_payload, !keeps_payload));
        assert_eq!((new_gaps.min(), new_gaps.max()), (Time::from_millis(2), Time::from_millis(4)));
        assert!((new_gaps.distribution().mean() / 2.5e9 - 1.0).abs() < 1e-9);
    }
}

#[test]
fn times_and_sizes_add_up_exactly() {
    let third = Time::from_millis(1) / 3;
    assert_eq!((Time::from_millis(1) - third * 3).raw(), 1);
    assert_eq!((Time::ZERO - Time::from_micros(1)) % Time::from_millis(1), Time::from_micros(999));
    assert_eq!([1000, 24].map(Size::from_bytes).into_iter().sum::<Size>().to_string(), "1 KiB");
}
