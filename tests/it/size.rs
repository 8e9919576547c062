//! `tailbound size`, against closed forms.

use serde_json::{Value, json};

use crate::support::{Run, Scratch, tailbound};

/// `senders` end systems, each with one flow through the switch `S` to `z`. `switch` and `flow` are more keys.
fn star(senders: usize, switch: &str, flow: &str) -> String {
    let sender = |k| {
        format!(
            "[[end_system]]\nname = 'e{k}'\n[[link]]\nbetween = ['e{k}', 'S']\n\
             [[flow]]\nname = 'v{k}'\nsource = 'e{k}'\ndestinations = ['z']\nbag = '1 ms'\n{flow}\n"
        )
    };
    let rest = format!(
        "[[end_system]]\nname = 'z'\n[[link]]\nbetween = ['S', 'z']\n[[switch]]\nname = 'S'\nlatency = '0 us'\n{switch}\n"
    );
    rest + &(0..senders).map(sender).collect::<String>()
}

fn size(network: &str, flags: &[&str]) -> Run {
    let scratch = Scratch::new();
    tailbound(&[&["size", &scratch.write("n.toml", network)], flags].concat())
}

fn headroom(network: &str, status: i32) -> Value {
    size(network, &["--format", "json"]).exits(status).json()["headroom"].take()
}

#[test]
fn payloads_grow_until_the_tightest_deadline_fails() {
    // Two frames of L bytes take 3·L·0.08 µs, so 240 µs allow L = 1000 and a payload of 933 B.
    let network = |payload| {
        star(2, "", &format!("payload = '{payload} B'\ndeadline = '300 us'")).replacen("300 us", "240 us", 1)
    };
    for (payload, growth, status) in [(500, 0.866, 0), (933, 0.0, 0), (1000, -0.067, 1)] {
        let found = headroom(&network(payload), status);
        assert_eq!(found["growth"], growth);
        let failure = &found["first_to_fail"];
        assert_eq!((&failure["place"], &failure["kind"]), (&json!("v0 to z"), &json!("deadline")));
        assert!((failure["bound"].as_f64().unwrap() - 240.24).abs() < 1e-6, "{failure}");
    }
    assert!(
        size(&network(500), &[]).stdout.contains("can grow by 86.6%. With more, the deadline of v0 to z")
    );
    assert!(size(&network(1000), &[]).stdout.contains("must shrink by 6.7%"));
}

#[test]
fn without_requirements_payloads_grow_until_a_port_is_overloaded() {
    // 100 Mbit/s carry 12,500 B a millisecond: five frames of 2,433 + 67 B.
    let found = headroom(&star(5, "", "payload = '1000 B'"), 0);
    assert_eq!((&found["growth"], &found["growth_to_largest_frame"]), (&json!(1.433), &json!(0.471)));
    assert_eq!(
        (&found["first_to_fail"]["place"], &found["first_to_fail"]["kind"]),
        (&json!("port S → z"), &Value::Null)
    );
}

#[test]
fn a_buffer_can_fail_first_and_some_requirements_leave_no_headroom() {
    let found = headroom(&star(3, "buffer = '3000 B'", "payload = '500 B'"), 0);
    assert_eq!((&found["growth"], &found["first_to_fail"]["kind"]), (&json!(0.866), &json!("buffer")));
    let found = headroom(&star(3, "buffer_frames = 2", "payload = '500 B'"), 1);
    assert_eq!((&found["growth"], &found["first_to_fail"]["kind"]), (&Value::Null, &json!("buffer-frames")));
}

#[test]
fn a_soft_deadline_is_judged_at_its_probability() {
    // A lone frame takes 2·L·0.08 µs, and the large payload is rarer than the deadline may be missed.
    let flow = "payload = { values = ['100 B', '1000 B'], probabilities = [0.9999999, 1e-7] }\n\
                deadline = '80 us'\nepsilon = 1e-3";
    let growth = headroom(&star(1, "", flow), 0)["growth"].as_f64().unwrap();
    // At the worst case the payloads would have to shrink, and the true quantile allows 433 B.
    assert!(growth > 0.0 && growth <= 3.33, "{growth}");
}

#[test]
fn the_buffer_at_epsilon_lies_between_the_binomial_quantile_and_the_worst_case() {
    let flow = "payload = { values = ['33 B', '933 B'], probabilities = [0.999, 0.001] }";
    let network = star(8, "", flow);
    let json =
        size(&network, &["--epsilon", "1e-9", "--epsilon", "1e-40", "--format", "json"]).exits(0).json();
    let port = json["ports"].as_array().unwrap().iter().find(|port| port["node"] == "S").unwrap();
    // All eight can come together, and three of them are large with probability 5.6e-8.
    let (rare, worst) = (port["bytes"][0].as_u64().unwrap(), port["worst_bytes"].as_u64().unwrap());
    assert!((3500..8000).contains(&rare) && worst == 8000, "{port}");
    assert_eq!(
        (&port["bytes"][1], &port["frames"], &port["worst_frames"]),
        (&json!(8000), &json!([8, 8]), &json!(8))
    );
    for figure in ["bytes", "frames", "worst_bytes", "worst_frames"] {
        assert_eq!(json["switches"][0][figure], port[figure], "{figure}");
    }
    let csv = size(&network, &["--format", "csv"]).exits(0).stdout;
    assert!(csv.contains(&format!("\nport,S,z,,false,8000,8,{rare},8")), "{csv}");
}

#[test]
fn the_headroom_ends_before_a_buffer_of_frames_overflows_on_the_way() {
    let flow = |(name, payload): (usize, usize)| {
        format!(
            "[[flow]]\nname = 'v{name}'\nsource = 'a'\npaths = [['S', 'b']]\nbag = '8 ms'\npayload = '{payload} B'\n"
        )
    };
    let network = "end_system = [{ name = 'a' }, { name = 'b' }]
        switch = [{ name = 'S', latency = '100 us', buffer_frames = 19 }]
        link = [{ between = ['a', 'S'] }, { between = ['S', 'b'] }]\n"
        .to_owned()
        + &[6; 30].into_iter().chain([100]).enumerate().map(flow).collect::<String>();
    // At 2.8 times the size, the small frames still take 6.72 µs. The large one stays for 100 + 27.76 µs, and 19
    // of them follow it in that time. At 4 times the size they are longer, and fewer.
    let growth = headroom(&network, 0)["growth"].as_f64().unwrap();
    assert!((1.0..1.8).contains(&growth), "{growth}");
}
