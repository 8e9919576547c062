use super::*;
use crate::input::parse_network;

/// Queues `a` to `d` at 10, 20, 30 and 40 a second, with Poisson flows given as (rate, paths).
fn network(flows: &[(u32, &str)], more: &str) -> Network {
    let mut text = String::new();
    for (name, rate) in ["a", "b", "c", "d"].into_iter().zip([10, 20, 30, 40]) {
        text += &format!("[[queue]]\nname = '{name}'\nservice_rate = '{rate} /s'\n");
    }
    for (index, (rate, paths)) in flows.iter().enumerate() {
        let paths: Vec<Vec<String>> =
            paths.split(' ').map(|path| path.chars().map(String::from).collect()).collect();
        text += &format!("[[flow]]\nname = 'f{index}'\npoisson_rate = '{rate} /s'\npaths = {paths:?}\n");
    }
    parse_network(&(text + more), "test.toml").unwrap()
}

fn queues(flows: &[(u32, &str)], more: &str) -> (Queues, QueueDelay) {
    let network = network(flows, more);
    let queues = Queues::new(&network).unwrap();
    let first = queues.delay(&network.flows[0], &network.flows[0].paths[0]).unwrap().clone();
    (queues, first)
}

fn approximate(queues: &Queues) -> String {
    queues.results.iter().filter(|queue| queue.approximate).map(|queue| queue.name.as_str()).collect()
}

/// An end system `e` with a link to `c`, and a flow from it with these keys.
fn from_end_system(keys: &str) -> String {
    format!(
        "[[end_system]]\nname = 'e'\n[[link]]\nbetween = ['e', 'c']\n\
         [[flow]]\nname = 'v'\nsource = 'e'\npayload = '100 B'\npaths = [['c', 'd']]\n{keys}\n"
    )
}

#[test]
fn a_tandem_with_flows_that_join_and_leave_has_the_exact_tail() {
    // The spare rates are 10 − 5 and 20 − 10.
    let (all, path) = queues(&[(2, "ab"), (3, "ac"), (8, "db")], "");
    assert_eq!((approximate(&all).as_str(), all.assumptions.len()), ("", 1));
    assert!((path.mean_us.unwrap() - 300_000.0).abs() < 1e-6);
    for epsilon in [0.5_f64, 1e-3, 1e-9, 1e-50] {
        // 2x − x² = ε for x = exp(−5t).
        let exact = -(epsilon / (1.0 + (1.0 - epsilon).sqrt())).ln() / 5.0 * 1e6;
        assert!((1.0..1.01).contains(&(path.tail.quantile(epsilon).unwrap() / exact)));
    }
}

#[test]
fn a_bypass_makes_the_tail_one_that_holds_for_equal_draws_too() {
    let (all, path) = queues(&[(2, "abc"), (3, "ac")], "");
    assert_eq!((approximate(&all).as_str(), all.assumptions.len()), ("", 2));
    let in_step = path.mean_us.unwrap() * 1e9_f64.ln();
    assert!((1.0..1.06).contains(&(path.tail.quantile(1e-9).unwrap() / in_step)));
}

#[test]
fn each_way_of_losing_poisson_arrivals_marks_the_queue_and_those_after_it() {
    let cases = [
        (queues(&[(1, "ab")], &from_end_system("bag = '500 ms'")).0, "cd", "is regulated"),
        (queues(&[(1, "ab")], &from_end_system("poisson_rate = '2 /s'")).0, "cd", "crosses a port"),
        (queues(&[(1, "abc"), (1, "cbd")], "").0, "bcd", "loop"),
        (queues(&[(1, "ab ac"), (1, "bd"), (1, "cd")], "").0, "d", "two copies"),
    ];
    for (all, marked, cause) in cases {
        assert_eq!(approximate(&all), marked);
        assert!(
            all.warnings.len() == marked.len() && all.warnings.iter().all(|warning| warning.contains(cause))
        );
        assert!(all.network.is_some_and(|whole| whole.approximate && !whole.product_form));
    }
}

#[test]
fn a_regulated_flow_counts_at_its_mean_rate() {
    let gaps = "bag = '100 ms'\ninterarrival = { values = ['100 ms', '300 ms'], probabilities = [0.5, 0.5] }";
    let (all, _) = queues(&[(1, "a")], &from_end_system(gaps));
    assert!((all.results[2].utilization - 5.0 / 30.0).abs() < 1e-12);
}

#[test]
fn copies_that_never_meet_leave_each_queue_exact_but_not_the_product_form() {
    let (all, _) = queues(&[(5, "ab ac")], "");
    assert_eq!(all.results[0].utilization, 0.5);
    assert!(all.network.is_some_and(|whole| !whole.approximate && !whole.product_form));
}

#[test]
fn a_full_queue_is_named_and_unbounds_what_follows_but_not_the_rest() {
    let (all, path) = queues(&[(7, "ab"), (3, "a"), (1, "bc"), (1, "d")], "");
    let bounded = all.results.iter().map(|queue| queue.mean_count.is_some()).collect::<Vec<_>>();
    assert_eq!(bounded, [false, false, false, true]);
    assert!(
        all.warnings[0].contains("`a` is overloaded") && all.warnings[2].contains("overloaded queue `a`")
    );
    assert_eq!((path.tail.quantile(0.99), path.mean_us), (None, None));
    assert_eq!(all.network.unwrap().mean_delay_us, None);
}

#[test]
fn the_network_has_the_product_form_and_the_mean_delay_of_its_customers() {
    let (all, _) = queues(&[(4, "ab"), (1, "a")], "");
    let whole = all.network.unwrap();
    // Four customers in five cross both queues.
    assert!((whole.mean_delay_us.unwrap() - (1.0 / 5.0 + 0.8 / 16.0) * 1e6).abs() < 1e-6);
    assert!((whole.joint_probability(&[2, 1, 0, 0]).unwrap() - 0.125 * 0.16).abs() < 1e-15);
    let listed =
        whole.joint_occupancy.iter().map(|state| (state.counts[0], state.counts[1])).collect::<Vec<_>>();
    assert_eq!(listed, [(0, 0), (1, 0), (2, 0), (0, 1), (3, 0), (1, 1), (4, 0), (2, 1), (0, 2), (5, 0)]);
    assert_eq!(all.results[0].occupancy.quantile(1e-9), Some(29.0));
}

#[test]
fn departures_are_independent_unless_copies_of_one_frame_affect_two_of_them() {
    let exits =
        "[[end_system]]\nname = 'e'\n[[link]]\nbetween = ['b', 'e']\n[[link]]\nbetween = ['c', 'e']\n";
    let flow = |name, from| {
        format!(
            "[[flow]]\nname = '{name}'\npoisson_rate = '1 /s'\npayload = '9 B'\npaths = [['{from}', 'e']]\n"
        )
    };
    let more = format!("{exits}{}{}", flow('x', 'b'), flow('y', 'c'));
    for (paths, independent) in [("ab", true), ("ab ac", false)] {
        let network = network(&[(1, paths)], &more);
        let streams: Vec<_> = network.ports.iter().flat_map(|port| port.crossings.clone()).collect();
        let queues = Queues::new(&network).unwrap();
        assert!(queues.are_independent_poisson(&network, &streams[..1]));
        assert_eq!(queues.are_independent_poisson(&network, &streams), independent);
    }
}
