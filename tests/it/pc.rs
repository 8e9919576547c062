//! The method `pc` against full enumeration: every combination of levels is a network without randomness,
//! whose worst case another method gives.

use std::fmt::Write;

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailbound::ErrorKind;
use tailbound::analysis::{Analysis, Method, Options, analyze};
use tailbound::curve::Number;
use tailbound::distribution::{Distribution, Tail};
use tailbound::indexed::Component;
use tailbound::input::parse_network;

use crate::support::tailbound;

/// A network file with `?` in place of each law, and the laws' values.
#[derive(Default)]
struct Template {
    text: String,
    laws: Vec<Vec<(String, f64)>>,
}

impl Template {
    fn law(&mut self, key: &str, unit: &str, values: &[u32]) {
        let masses: &[f64] = [&[1.0][..], &[0.75, 0.25], &[0.5, 0.375, 0.125]][values.len() - 1];
        writeln!(self.text, "{key} = ?").unwrap();
        self.laws
            .push(values.iter().map(|value| format!("{value} {unit}")).zip(masses.iter().copied()).collect());
    }

    fn analyze(&self, method: Method, laws: impl Iterator<Item = String>) -> Analysis {
        let text: String = self.text.split('?').map(String::from).interleave(laws).collect();
        // The worst case goes by the BAG, so a gap that is kept has to become the BAG.
        let text = text.replace("'600 us'\ninterarrival = \"", "\"");
        let network = parse_network(&text, "case.toml").unwrap_or_else(|error| panic!("{error}\n{text}"));
        analyze(&network, &Options::new(method)).unwrap()
    }

    fn pc(&self) -> Analysis {
        self.with_laws(Method::Pc)
    }

    fn with_laws(&self, method: Method) -> Analysis {
        let table = |law: &Vec<(String, f64)>| {
            let (values, masses): (Vec<_>, Vec<_>) = law.iter().cloned().unzip();
            format!("{{ values = {values:?}, probabilities = {masses:?} }}")
        };
        self.analyze(method, self.laws.iter().map(table))
    }

    fn enumerated(&self) -> Vec<(Analysis, f64)> {
        let one = |drawn: Vec<&(String, f64)>| {
            let analysis =
                self.analyze(Method::WorstCase, drawn.iter().map(|level| format!("{:?}", level.0)));
            (analysis, drawn.iter().map(|level| level.1).product())
        };
        self.laws.iter().multi_cartesian_product().map(one).collect()
    }
}

/// Sources a, b and c, on switches S1 and S2, send to z. With `plain`, each flow has its own source and
/// a BAG too long for a second frame to count.
fn network(seed: u64, plain: bool) -> Template {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut case = Template::default();
    if !plain && seed.is_multiple_of(3) {
        case.text += "[network]\nclock_drift = '50000 ppm'\n";
    }
    for name in ["a", "b", "c", "z"] {
        writeln!(case.text, "[[end_system]]\nname = '{name}'").unwrap();
    }
    let extras = [
        "",
        "policy = 'priority'",
        "switching = 'cut-through'",
        "min_latency = '3 us'",
        "service_rate = '70 Mbit/s'\nservice_latency = '9 us'",
    ];
    for name in ["S1", "S2"] {
        let extra = if plain { "" } else { extras[rng.random_range(0..extras.len())] };
        writeln!(case.text, "[[switch]]\nname = '{name}'\n{extra}").unwrap();
    }
    case.law("latency", "us", &[16, 40][..rng.random_range(1..3)]);
    let c_joins = if plain { "S1" } else { "S2" };
    for (from, to) in [("a", "S1"), ("b", "S1"), ("c", c_joins), ("S2", "z"), ("S1", "S2")] {
        let rate = if plain { 100 } else { [100, 100, 90, 1000][rng.random_range(0..4)] };
        writeln!(case.text, "[[link]]\nbetween = ['{from}', '{to}']").unwrap();
        case.law(
            "rate",
            "Mbit/s",
            &[rate, 80][..if to == "S2" && from == "S1" { rng.random_range(1..3) } else { 1 }],
        );
    }
    for index in 0..if plain { 3 } else { 4 } {
        let source = ["a", "b", "c"][if plain { index } else { rng.random_range(0..3) }];
        writeln!(case.text, "[[flow]]\nname = 'v{index}'\nsource = '{source}'\ndestinations = ['z']")
            .unwrap();
        let sizes = [17..200, 200..600, 600..1000].map(|range| rng.random_range(range));
        case.law("payload", "B", &sizes[usize::from(!plain)..]);
        if plain {
            case.text += "bag = '8 ms'\n";
        } else if index == 3 && rng.random_bool(0.5) {
            // A token bucket has no levels.
            case.laws.last_mut().unwrap().splice(.., [("300 B".to_owned(), 1.0)]);
            case.text += "burst = '900 B'\nrate = '4 Mbit/s'\n";
        } else {
            let (jitter, priority) = (rng.random_range(0..900), ["low", "high"][rng.random_range(0..2)]);
            writeln!(case.text, "jitter = '{jitter} us'\npriority = '{priority}'\nbag = '600 us'").unwrap();
            case.law("interarrival", "us", &[600, 1100][..if index == 0 { 2 } else { 1 }]);
        }
    }
    case
}

/// Compares `tail` with that of the outcomes, just below and at each of them.
fn assert_bounds(tail: &Tail, outcomes: &[(f64, f64)], exact: bool, what: &str) {
    for x in outcomes.iter().flat_map(|outcome| [outcome.0 - 1e-3, outcome.0 + 1e-3]) {
        let expected: f64 = outcomes.iter().filter(|outcome| outcome.0 > x).map(|outcome| outcome.1).sum();
        let excess = tail.at(x) - expected;
        assert!(excess > -1e-9 && (!exact || excess < 1e-9), "{what}: {} for {expected} at {x}", tail.at(x));
    }
}

fn outcomes(all: &[(Analysis, f64)], figure: impl Fn(&Analysis) -> Option<f64>) -> Vec<(f64, f64)> {
    all.iter().map(|(analysis, p)| (figure(analysis).unwrap(), *p)).collect()
}

#[test]
fn with_one_frame_a_flow_the_port_delays_are_those_of_full_enumeration() {
    for seed in 0..6 {
        let case = network(seed, true);
        let (pc, all) = (case.pc(), case.enumerated());
        for (index, port) in pc.ports.iter().enumerate() {
            let what = format!("seed {seed}, port {} -> {}", port.node, port.to);
            let delays = outcomes(&all, |one| one.ports[index].worst_case_us);
            assert_bounds(&port.delay, &delays, true, &what);
            let backlogs = outcomes(&all, |one| one.ports[index].worst_backlog_bytes);
            assert_bounds(&port.backlog, &backlogs, port.node != "S2", &what);
            let component = port.component.as_ref().unwrap();
            assert_bounds(&component.delay().tail(|delay| delay.to_f64()), &delays, true, &what);
            assert_bounds(
                &component.backlog().tail(|bytes| bytes.to_f64()),
                &backlogs,
                port.node != "S2",
                &what,
            );
        }
    }
}

#[test]
fn no_port_tail_is_below_full_enumeration_or_past_the_worst_case() {
    for seed in 0..30 {
        let case = network(seed, false);
        let (pc, all, worst) = (case.pc(), case.enumerated(), case.with_laws(Method::WorstCase));
        for (index, port) in pc.ports.iter().enumerate() {
            let what = format!("port {} -> {} of\n{}with {:?}", port.node, port.to, case.text, case.laws);
            // The worst case of all levels together holds for each, and may have tried an argument that one has not.
            let (limit, most) =
                worst.ports[index].worst_case_us.zip(worst.ports[index].worst_backlog_bytes).unwrap();
            let delays = outcomes(&all, |one| Some(one.ports[index].worst_case_us?.min(limit)));
            assert_bounds(&port.delay, &delays, false, &what);
            // Where the levels matter, pc gains on the worst case.
            let at_limit: f64 = delays.iter().filter(|it| it.0 > limit - 1e-3).map(|it| it.1).sum();
            assert!(at_limit > 0.999 || port.delay.at(limit - 1e-3) < 1.0, "{what}");
            // With two classes, pc lets them share their link's line, and may beat the worst-case method.
            if !case.text.contains(&format!("'{}'\npolicy", port.node)) {
                let backlogs = outcomes(&all, |one| one.ports[index].worst_backlog_bytes);
                assert_bounds(&port.backlog, &backlogs, false, &what);
            }
            assert!(port.delay.quantile(0.0).unwrap() <= limit, "{what}");
            assert!(port.backlog.quantile(0.0).unwrap() <= most, "{what}");
        }
        assert!(pc.paths.iter().all(|path| path.delay.quantile(0.999) < path.worst_case_us), "seed {seed}");
    }
}

fn points(law: &Distribution<Number>) -> Vec<(f64, f64)> {
    law.points().iter().map(|(value, p)| (value.to_f64(), *p)).collect()
}

#[test]
fn the_closed_form_of_a_port_is_the_deviation_of_its_curves() {
    let mut compared = 0;
    for seed in 0..12 {
        let case = network(seed, seed < 4);
        for (port, worst) in case.pc().ports.into_iter().zip(case.with_laws(Method::WorstCase).ports) {
            let whole = port.component.unwrap();
            let classes =
                if whole.classes().is_empty() { std::slice::from_ref(&whole) } else { whole.classes() };
            // A family orders its levels for one service, so it loses a little against the others.
            for (class, component) in
                classes.iter().enumerate().filter(|it| it.1.service().levels().len() == 1)
            {
                let plain = Component::new(component.arrival().clone(), component.service().clone());
                let limit =
                    worst.classes.get(class).map_or(worst.worst_case_us, |it| it.worst_case_us).unwrap();
                let delays =
                    points(&plain.delay()).iter().map(|&(delay, p)| (delay.min(limit), p)).collect_vec();
                assert_bounds(&component.delay_tail(), &delays, true, &format!("seed {seed}"));
                compared += 1;
            }
        }
    }
    assert!(compared > 30, "{compared}");
}

#[test]
fn a_flow_takes_on_the_index_of_the_flow_that_it_meets() {
    let network = parse_network(include_str!("../cases/two-flows.toml"), "x").unwrap();
    let path = &analyze(&network, &Options::default()).unwrap().paths[0];
    let families = path.arrival_curves(&network).unwrap();
    let works = |hops: usize| points(&families[hops].index()).iter().map(|point| point.0).collect_vec();
    assert_eq!([works(0), works(1)], [[250.0, 500.0, 1000.0]; 2]);
    assert_eq!(works(2), [500.0, 750.0, 1000.0, 1250.0, 1500.0, 2000.0]);
    assert!((families[2].cdf()[1] - 0.65).abs() < 1e-12);
    // One frame at once, and the next comes closer than the BAG of 4 ms only after a port.
    let lowest = |hops: usize| families[hops].levels()[0].curve();
    assert_eq!([lowest(2).at(1), lowest(0).at(3990)], [250.into(), 250.into()]);
    assert!(lowest(2).at(3990) > 250.into());
    let other = parse_network(include_str!("../../networks/runway.toml"), "x").unwrap();
    assert!(path.arrival_curves(&other).is_err());
}

#[test]
fn a_queue_is_a_component_whose_curves_give_its_exponential_delay() {
    let network = parse_network(include_str!("../../networks/runway.toml"), "x").unwrap();
    let queue = analyze(&network, &Options::default()).unwrap().queues.remove(0);
    let component = queue.component.unwrap();
    // 15 come in an hour, and 20 can leave.
    assert!((component.backlog().exceedance(3.into()) / 0.75_f64.powi(4) - 1.0).abs() < 1e-6);
    let by_curves = component.arrival().horizontal_deviation(component.service());
    for epsilon in [0.5, 1e-9, 1e-50] {
        let hours = by_curves.quantile(epsilon).to_f64() / 3.6e9;
        assert!((1.0..1.01).contains(&(hours / (-f64::ln(epsilon) / 5.0))), "{hours} at {epsilon}");
    }
}

#[test]
fn a_path_has_the_convolution_of_its_hops() {
    let masses = |tail: &Tail| {
        let before = std::iter::once(1.0).chain(tail.steps().iter().map(|step| step.1));
        tail.steps().iter().zip(before).map(|(step, before)| (step.0, before - step.1)).collect_vec()
    };
    for path in network(1, true).pc().paths {
        let sums = path.hops.iter().map(|hop| masses(&hop.delay)).multi_cartesian_product().map(|drawn| {
            let sum: f64 = drawn.iter().map(|hop| hop.0).sum();
            (sum.min(path.worst_case_us.unwrap()), drawn.iter().map(|hop| hop.1).product())
        });
        assert_bounds(&path.delay, &sums.collect_vec(), true, &path.flow);
    }
}

#[test]
fn two_hundred_flows_have_the_binomial_tail_down_to_1e_minus_50() {
    let mut text =
        "[[end_system]]\nname = 'a'\n[[end_system]]\nname = 'z'\n[[link]]\nbetween = ['a', 'z']\n".to_owned();
    for index in 0..200 {
        writeln!(text, "[[flow]]\nname = 'v{index}'\nsource = 'a'\npaths = [['z']]\nbag = '128 ms'").unwrap();
        text += "payload = { values = ['58 B', '183 B'], probabilities = [0.875, 0.125] }\n";
    }
    let pc = analyze(&parse_network(&text, "crowd.toml").unwrap(), &Options::new(Method::Pc)).unwrap();
    let next = |mass: &mut f64, k: i32| {
        Some(std::mem::replace(mass, *mass * f64::from(200 - k) / f64::from(k + 1) / 7.0))
    };
    let masses = (0..=200).scan(0.875_f64.powi(200), next).collect_vec();
    for k in 10..120 {
        // Frames take 10 or 20 us.
        let (got, expected) =
            (pc.paths[0].delay.at(2000.5 + 10.0 * k as f64), masses[k + 1..].iter().sum::<f64>());
        assert!((got / expected - 1.0).abs() < 1e-6, "{k}: {got} for {expected}");
    }
    assert!(pc.paths[0].delay.at(3190.5) < 1e-50);
}

#[test]
fn two_flows_give_the_known_quantiles_and_the_output_names_the_assumption() {
    let epsilons =
        ["0.5", "0.2", "0.1", "0.05", "0.005"].into_iter().flat_map(|epsilon| ["--epsilon", epsilon]);
    let args =
        ["analyze", "tests/cases/two-flows.toml", "--method", "pc"].into_iter().chain(epsilons).collect_vec();
    assert!(tailbound(&args).exits(0).stdout.contains("independent"));
    let json = tailbound(&[&args[..], &["--format", "json"]].concat()).exits(0).json();
    let port = json["ports"].as_array().unwrap().iter().find(|port| port["node"] == "S1").unwrap();
    let numbers =
        |list: &serde_json::Value| list.as_array().unwrap().iter().map(|x| x.as_f64().unwrap()).collect_vec();
    assert_eq!(numbers(&port["delay_us"]), [76.0, 96.0, 116.0, 136.0, 176.0]);
    assert_eq!(numbers(&port["backlog_bytes"]), [750.0, 1000.0, 1250.0, 1500.0, 2000.0]);
    assert_eq!(json["paths"][0]["delay_us"][4], 216.0);
}

#[test]
fn without_randomness_pc_is_the_worst_case_in_cycles_classes_and_overload_too() {
    for name in ["five-links", "jitter", "slow-source", "ring", "priority", "overload"] {
        let network =
            tailbound::input::read_network(crate::support::repository(&format!("tests/cases/{name}.toml")));
        for path in analyze(&network.unwrap(), &Options::new(Method::Pc)).unwrap().paths {
            assert_eq!(
                [path.delay.quantile(0.9), path.delay.quantile(0.0)],
                [path.worst_case_us; 2],
                "{name}"
            );
        }
    }
}

#[test]
fn a_poisson_flow_on_a_port_is_refused_with_the_method_that_covers_it() {
    let text = "[[end_system]]\nname = 'a'\n[[end_system]]\nname = 'z'\n[[link]]\nbetween = ['a', 'z']\n[[flow]]\n\
                name = 'calls'\nsource = 'a'\npaths = [['z']]\npoisson_rate = '10 /s'\npayload = '100 B'\n";
    let error = analyze(&parse_network(text, "calls.toml").unwrap(), &Options::new(Method::Pc)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert!(error.message().contains("`calls`") && error.help().unwrap().contains("--method bound"));
}
