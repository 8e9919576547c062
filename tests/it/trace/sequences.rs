//! Plain sequences of states.

use serde_json::{Value, json};

use super::{assert_refused, assert_within, measured};
use crate::support::tailbound;

fn workload(number: u32) -> Value {
    let file = format!("chains/workload-{number}.txt");
    tailbound(&["trace", &file, "--stations", "4", "--start", "2", "--format", "json"]).exits(0).json()
}

#[test]
fn buzens_first_workload_is_not_empirically_independent() {
    let json = workload(1);
    assert_eq!((&json["exits"], &json["flow_balanced"]), (&json!([0, 0, 5, 10]), &json!(true)));
    assert_eq!(json["empirically_independent"], false);
    assert_within(&json["delta"], 0.333_333, 0.333_334);
    assert_within(&json["balance"][3], 0.666_666, 0.666_667);
}

#[test]
fn buzens_second_workload_attains_the_stationary_law_exactly() {
    for json in [workload(2), measured("2333333333333333332323232323232321212121001012\n", &[])] {
        assert_eq!(
            (&json["exits"], &json["empirically_independent"]),
            (&json!([3, 6, 12, 24]), &json!(true))
        );
        for (state, fifteenths) in [1.0, 2.0, 4.0, 8.0].into_iter().enumerate() {
            for law in ["attained", "balance", "predicted"] {
                assert_within(&json[law][state], fifteenths / 15.0 - 1e-14, fifteenths / 15.0 + 1e-14);
            }
        }
    }
}

#[test]
fn named_states_may_be_parted_in_any_way() {
    for text in [
        "up up down up down",
        "State\r\nup\r\nup\r\n\r\ndown\r\nup\r\ndown",
        "up,up,down,up,down",
        "```\nsep=,\nup\nｕｐ\ndown\nup\ndown\n```",
        "Link log\n\nstate\nup\nup\ndown\nup\ndown",
        "time,state\n0.5,up\n1,up\n2,down\n3,up\n4,down",
        "# log\nup up\ndown up down",
    ] {
        let json = measured(text, &[]);
        assert_eq!(
            (&json["states"], &json["counts"]),
            (&json!(["down", "up"]), &json!([[0, 1], [2, 1]])),
            "{text}"
        );
        assert_eq!(json["flow_balanced"], false);
    }
}

#[test]
fn names_that_may_be_slips_draw_a_warning() {
    assert_eq!(
        measured("up down UP down", &[])["warnings"],
        json!(["`UP` and `up` are counted as two states"])
    );
    let text = "state\nup\nlink down\nup\nlink down";
    assert!(super::trace(text, &[]).stderr.contains("in quotes"));
    assert_eq!(
        measured(text.replace("link down", "\"link down\""), &[])["states"],
        json!(["link down", "up"])
    );
}

#[test]
fn no_step_is_counted_across_a_missing_value() {
    for text in ["a NA b b a NA NA a b", "NA\na\n#N/A\nb\nb\na\nNaN\na\nb\nnull", "a,,b,b,a,N/A,a,b"] {
        let json = measured(text, &[]);
        assert_eq!(
            (&json["states"], &json["counts"]),
            (&json!(["a", "b"]), &json!([[0, 1], [1, 1]])),
            "{text}"
        );
        assert!(super::trace(text, &[]).stderr.contains("values are missing"));
    }
    assert_refused("R L NA R", &["--stations", "4", "--start", "0"], "a turn is missing");
}

#[test]
fn what_is_no_sequence_is_refused() {
    assert_refused("a", &[], "fewer than two states");
    assert_refused("RRX", &["--stations", "4", "--start", "0"], "other than the turns");
    assert_refused("RRL", &["--stations", "4", "--start", "4"], "cannot start");
    assert_refused((0..300).map(|n| format!("{n}\n")).collect::<String>(), &[], "limit of 256 states");
}
