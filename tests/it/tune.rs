//! `tune` and the remedies, on networks whose best changes can be worked out by hand.

use std::sync::atomic::{AtomicBool, Ordering};

use itertools::Itertools;
use tailbound::analysis::{self, Analysis, Method, Verdict, analyze};
use tailbound::input::{parse_network, read_network};
use tailbound::network::{Network, Recipe};
use tailbound::progress::{Progress, Silent};
use tailbound::tune::{Impossible, Options, Setting, Standing, Tuning, Vary, remedies, tune};

use crate::support::{Scratch, repository, tailbound};

/// Sources a to d send over S to z. A payload of 58 B takes 10 us on a link, and one of 1183 B takes 100 us.
fn star(flows: &[(&str, &str, u32, &str)]) -> String {
    let mut text = "switch = [{ name = 'S', policy = 'priority', latency = '0 us' }]\n".to_owned();
    for name in ["a", "b", "c", "d", "z"] {
        text += &format!("[[end_system]]\nname = '{name}'\n[[link]]\nbetween = ['{name}', 'S']\n");
    }
    for (name, source, payload, more) in flows {
        text += &format!(
            "\n[[flow]]\nname = '{name}'\nsource = '{source}'\ndestinations = ['z']\nbag = '4 ms'\n\
             payload = '{payload} B'\n{more}"
        );
    }
    text
}

/// `urgent` takes 320 us behind the three others, and 120 us behind one.
fn crowded(urgent: &str, other: &str) -> String {
    star(&[("urgent", "a", 58, urgent), ("v", "b", 1183, other), ("w", "c", 1183, ""), ("x", "d", 1183, "")])
}

fn network(text: &str) -> Network {
    parse_network(text, "case.toml").unwrap()
}

fn tuned(network: &Network, vary: &[Vary], set: impl Fn(&mut Options)) -> Tuning {
    let mut options = Options::new(vary.iter().copied());
    set(&mut options);
    tune(network, &options, &Silent).unwrap()
}

fn worst_case(network: &Network) -> Analysis {
    analyze(network, &analysis::Options::new(Method::WorstCase)).unwrap()
}

fn changes(tuning: &Tuning) -> Vec<String> {
    tuning.changes.iter().map(|change| format!("{} {} {}", change.flow, change.to.key(), change.to)).collect()
}

#[test]
fn offsets_keep_the_frames_of_an_end_system_apart_and_a_pinned_one_stays() {
    let text = star(&[("u", "a", 1183, "offset = '1.23 ms'\n"), ("v", "a", 1183, ""), ("w", "a", 1183, "")]);
    let tuning = tuned(&network(&text), &[Vary::Offsets], |options| options.pin_stated = true);
    let worst =
        |analysis: &Analysis| analysis.paths.iter().map(|path| path.worst_case_us.unwrap()).collect_vec();
    assert_eq!((worst(&tuning.before), worst(&tuning.after)), (vec![400.0; 3], vec![200.0; 3]));
    assert_eq!(tuning.changes.iter().map(|change| &change.flow).collect_vec(), ["v", "w"]);
}

#[test]
fn only_the_priority_that_is_needed_changes_and_the_rest_of_the_file_stays() {
    let scratch = Scratch::new();
    let with = |priority: &str| {
        let urgent = format!("# why\n  priority   = {priority}  # as agreed\ndeadline = '0.15 ms'\n");
        format!("\u{feff}# Head\n{}# Foot\n", crowded(&urgent, "")).replace('\n', "\r\n")
    };
    for (before, after) in [("'low'", "\"high\""), ("0", "1")] {
        let (file, out) = (scratch.write("in.toml", with(before)), scratch.path("out.toml"));
        let json = tailbound(&["tune", &file, "--vary", "priorities", "--out", &out, "--format", "json"])
            .exits(0)
            .json();
        assert_eq!(std::fs::read_to_string(&out).unwrap(), with(after));
        let change = serde_json::json!([{ "flow": "urgent", "key": "priority", "from": 0, "to": 1 }]);
        assert_eq!((&json["changes"], &json["after"]["least_margin"]), (&change, &0.2.into()));
    }
}

#[test]
fn a_key_in_any_spelling_is_pinned_or_changed_in_place() {
    let scratch = Scratch::new();
    let with = |priority: u8| {
        crowded(&format!("Priority = {priority}  # why\ndeadline = '150 us'\n"), "")
            .replace("[[flow]]", "[[Flow]]")
    };
    let (file, out) = (scratch.write("in.toml", with(0)), scratch.path("out.toml"));
    tailbound(&["tune", &file, "--vary", "priorities", "--out", &out, "--pin-stated"]).exits(1);
    assert_eq!(std::fs::read_to_string(&out).unwrap(), with(0));
    tailbound(&["tune", &file, "--vary", "priorities", "--out", &out]).exits(0);
    assert_eq!(std::fs::read_to_string(&out).unwrap(), with(1));
}

#[test]
fn a_stated_priority_that_is_in_the_way_comes_down_unless_it_is_pinned() {
    let network = network(&crowded("deadline = '150 us'\npriority = 1\n", "priority = 1\n"));
    let two_levels = |options: &mut Options| options.levels = Some(2);
    assert_eq!(changes(&tuned(&network, &[Vary::Priorities], two_levels)), ["v priority 0"]);
    let pinned = tuned(&network, &[Vary::Priorities], |options| {
        (options.levels, options.pin) = (Some(2), vec!["v".into()]);
    });
    assert!(pinned.changes.is_empty());
    let left =
        pinned.unproven.iter().map(|left| (&*left.place, &*left.held_up_by, &left.impossible)).collect_vec();
    assert_eq!(left, [("urgent to z", "S → z", &None)]);
}

#[test]
fn the_cap_on_the_priorities_holds_for_stated_ones_too() {
    let network = network(&crowded("deadline = '150 us'\npriority = 7\n", "priority = 5\n"));
    let tuning = tuned(&network, &[Vary::Priorities], |options| options.levels = Some(2));
    assert_eq!(changes(&tuning), ["urgent priority 1", "v priority 0"]);
}

#[test]
fn two_flows_leave_an_overloaded_link_and_destinations_become_paths() {
    let scratch = Scratch::new();
    // Ten flows take 123% of the link, and eight take 98%. More moves gain nothing, since `tight` has no margin.
    let tight = "[[flow]]\nname = 'tight'\nsource = 'b'\npaths = [['S2', 'S1', 'a']]\nbag = '4 ms'\npayload = '58 B'\n\
                 deadline = '62 us'\n";
    let stated = std::fs::read_to_string(repository("tests/cases/detour.toml")).unwrap() + tight;
    let routed = (0..10).fold(stated.clone(), |text, n| {
        text.replace(&format!("paths = [[\"S1\", \"S2\", \"d{n}\"]]"), &format!("destinations = [\"d{n}\"]"))
    });
    assert_ne!(routed, stated);
    for text in [routed, stated] {
        let (file, out) = (scratch.write("in.toml", &text), scratch.path("out.toml"));
        tailbound(&["tune", &file, "--vary", "routes", "--out", &out]).exits(0);
        let result = std::fs::read_to_string(&out).unwrap();
        let changed = text.lines().zip_eq(result.lines()).filter(|(old, new)| old != new).collect_vec();
        assert_eq!(changed.len(), 2, "{changed:?}");
        assert!(
            changed.iter().all(|line| line.1.starts_with("paths = [[\"S1\", \"S3\", \"S2\", ")),
            "{changed:?}"
        );
        tailbound(&["analyze", &out]).exits(0);
    }
}

#[test]
fn what_cannot_be_proven_is_called_impossible_with_its_cause() {
    let hasty =
        tuned(&network(&crowded("deadline = '19 us'\n", "")), &[Vary::Priorities, Vary::Routes], |_| {});
    let Some(Impossible::BelowBestCase { best_case_us, .. }) = hasty.unproven[0].impossible else { panic!() };
    assert!((best_case_us - 20.0).abs() < 1e-4);

    // At half the BAG the ten flows take 246%, and the two ways out of S1 carry 200%.
    let text = std::fs::read_to_string(repository("tests/cases/detour.toml")).unwrap();
    let full = network(&text.replace("bag = \"1 ms\"", "bag = \"0.5 ms\""));
    for (vary, count, share) in [(Vary::Offsets, 1, 2.4608), (Vary::Routes, 2, 2.4708 / 2.0)] {
        let tuning = tuned(&full, &[vary], |_| {});
        let Some(Impossible::OverloadedCut { ports, load, .. }) = &tuning.unproven[0].impossible else {
            panic!("{vary:?}")
        };
        assert!(ports.len() == count && ports.contains(&"S1 → S2".to_owned()), "{ports:?}");
        assert!((load - share).abs() < 0.006, "{load}");
    }
}

fn generated() -> Network {
    let mut spec = Recipe::new(40).generate().unwrap().to_spec();
    spec.switch.iter_mut().for_each(|switch| switch.policy = tailbound::network::Policy::Priority);
    spec.build().unwrap()
}

#[test]
fn the_result_is_better_and_the_same_on_any_number_of_threads() {
    let network = generated();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            tuned(&network, &[Vary::Offsets, Vary::Priorities, Vary::Routes], |options| {
                (options.budget, options.analysis.method) = (Some(40), Method::WorstCase);
            })
        })
    };
    let (one, three) = (on(1), on(3));
    assert_eq!(one.changes, three.changes);
    assert!(one.spent <= 40);
    let mean = |analysis| Standing::of(analysis).mean_worst_case_us.unwrap();
    assert!(mean(&one.after) < mean(&one.before));
    assert_eq!(worst_case(&self::network(&one.to_toml())).paths, one.after.paths);
}

#[test]
fn a_search_that_is_stopped_keeps_its_best() {
    struct StopsSoon(AtomicBool);
    impl Progress for StopsSoon {
        fn update(&self, done: usize, _: usize) {
            self.0.fetch_or(done > 8, Ordering::Relaxed);
        }
        fn is_cancelled(&self) -> bool {
            self.0.load(Ordering::Relaxed)
        }
    }
    let network = read_network(repository("networks/late.toml")).unwrap();
    let tuning = tune(&network, &Options::new([Vary::Offsets]), &StopsSoon(false.into())).unwrap();
    assert!(tuning.interrupted && tuning.spent < 50);
    assert!(Standing::of(&tuning.after).proven > Standing::of(&tuning.before).proven);
    // No tails are worked out once it is stopped, and there is a result however early that is.
    assert_eq!((tuning.before.method, tuning.after.method), (Method::WorstCase, Method::WorstCase));
    let at_once = tune(&network, &Options::new([Vary::Offsets]), &StopsSoon(true.into())).unwrap();
    assert!(at_once.interrupted && at_once.changes.is_empty());
    assert_eq!(at_once.after.requirements, worst_case(&network).requirements);
}

#[test]
fn the_shipped_network_is_mended_by_one_command() {
    let scratch = Scratch::new();
    let out = scratch.path("tuned.toml");
    tailbound(&["analyze", "networks/late.toml"]).exits(1);
    let run =
        tailbound(&["tune", "networks/late.toml", "--vary", "offsets,priorities", "--out", &out]).exits(0);
    assert!(run.stdout.starts_with("Verdict: every requirement is proven"), "{}", run.stdout);
    assert!(std::fs::read_to_string(&out).unwrap().contains("# the control loop"));
    tailbound(&["analyze", &out]).exits(0);
    let run = tailbound(&["tune", "networks/late.toml", "--vary", "offsets"]).exits(1);
    assert!(
        run.stdout.contains("Not proven") && run.stdout.contains("elevator to actuator"),
        "{}",
        run.stdout
    );
}

#[test]
fn wrong_calls_are_refused_before_the_search() {
    let scratch = Scratch::new();
    let file = scratch.write("in.toml", crowded("", "priority = 5\n"));
    let refusal = |flags: &[&str]| tailbound(&[&["tune", &file, "--vary"], flags].concat()).exits(2).stderr;
    assert!(refusal(&["offsets", "--out", &file]).contains("input"));
    assert!(refusal(&["offsets", "--out", &scratch.path("tuned.ods")]).contains(".xlsx or .toml"));
    assert!(refusal(&["offsets", "--levels", "2"]).contains("do not vary"));
    assert!(refusal(&["priorities", "--levels", "9"]).contains("1 to 8"));
    assert!(refusal(&["priorities", "--levels", "2", "--pin", "v"]).contains("`v`"));
    assert!(refusal(&["routes", "--pin", "urgnet"]).contains("urgent"));
}

#[test]
fn remedies_prove_the_requirement_and_name_what_they_break() {
    // v takes 410 us today, and `urgent` needs 20 us less than it has.
    let network = network(&crowded("deadline = '300 us'\n", "deadline = '410 us'\n"));
    let analysis = worst_case(&network);
    let found = remedies(&network, &analysis, &analysis.requirements[0], &Silent).unwrap();
    assert_eq!((&*found.ports[0].name, found.ports[0].amount), ("S → z", Some(310.0)));
    assert_eq!(found.flows.iter().map(|flow| flow.amount).collect_vec(), [Some(100.0); 3]);
    assert_eq!((&found.remedies[0].change.to, found.remedies[0].bound), (&Setting::Priority(1), Some(120.0)));
    // 20 us are 250 B, and the search comes within a sixteenth of the half that it tries first.
    let cuts = found.remedies.iter().filter_map(|remedy| match remedy.change.to {
        Setting::Payload(size) => Some(size.bytes()),
        _ => None,
    });
    assert_eq!(cuts.filter(|bytes| (933.0 - 38.0..=933.0).contains(bytes)).count(), 3);
    assert!(found.to_string().contains("give urgent priority 1 (now 0): 120"), "{found}");

    // With one flow above, a second one there takes its lead away.
    let text = crowded("deadline = '150 us'\npriority = 1\n", "deadline = '350 us'\n");
    let network = self::network(&text);
    let analysis = worst_case(&network);
    assert_eq!(analysis.requirements[1].verdict, Verdict::NotProven);
    let found = remedies(&network, &analysis, &analysis.requirements[1], &Silent).unwrap();
    let raised = found.remedies.iter().find(|remedy| remedy.change.to == Setting::Priority(1)).unwrap();
    assert_eq!(raised.breaks, ["deadline of urgent to z"]);
    assert!(remedies(&generated(), &analysis, &analysis.requirements[1], &Silent).is_err());
}

#[test]
fn a_tuned_workbook_in_a_new_directory_proves_what_the_search_did() {
    let scratch = Scratch::new();
    let file = scratch.write("in.toml", crowded("deadline = '200 us'\n", ""));
    let book = scratch.path("new/tuned.xlsx");
    let run = tailbound(&["tune", &file, "--vary", "priorities,routes", "--out", &book]).exits(0);
    assert!(run.stderr.contains("no route can change"), "{}", run.stderr);
    assert_eq!(worst_case(&read_network(&book).unwrap()).paths[0].worst_case_us, Some(120.0));
    // The workbook spells out the defaults, which is no difference.
    let review = tailbound(&["compare", &file, &book, "--gate", "no-regression"]).exits(0).stdout;
    let differences = review.split("\n\n").find(|table| table.starts_with("What differs")).unwrap();
    assert!(differences.contains("priority") && differences.lines().count() == 3, "{review}");
}
