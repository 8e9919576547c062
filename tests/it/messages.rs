//! Messages, policing and the choice of BAG and Lmax, on networks that can be worked out by hand.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailbound::analysis::{self, Analysis, IncrementalWorstCase, Method, Verdict, analyze};
use tailbound::input::parse_network;
use tailbound::network::Network;
use tailbound::progress::Silent;
use tailbound::simulation::{self, Simulation, simulate};
use tailbound::tune::{self, Standing, Vary};

use crate::support::{Scratch, tailbound};

/// A frame of 1518 B takes 123.04 us on each of two links, and 16 us in the switch.
const FULL_FRAME_US: f64 = 262.08;
/// The same for the 147 B that carry a message of 100 B.
const SHORT_FRAME_US: f64 = 42.72;

/// Flow `v` from a over S to b, with `keys`. The messages are called m0, m1, ...
fn text(keys: &str, messages: &[&str]) -> String {
    let mut text = format!(
        "end_system = [{{ name = 'a' }}, {{ name = 'b' }}]\nswitch = [{{ name = 'S', latency = '16 us' }}]\n\
         link = [{{ between = ['a', 'S'] }}, {{ between = ['S', 'b'] }}]\n\n\
         [[flow]]\nname = 'v'\nsource = 'a'\ndestinations = ['b']\n{}\n",
        keys.replace(", ", "\n")
    );
    for (place, keys) in messages.iter().enumerate() {
        text += &format!("\n[[message]]\nname = 'm{place}'\nflow = 'v'\n{}\n", keys.replace(", ", "\n"));
    }
    text
}

fn network(text: &str) -> Network {
    parse_network(text, "case.toml").unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn worst_case(text: &str) -> Analysis {
    analyze(&network(text), &analysis::Options::new(Method::WorstCase)).unwrap()
}

fn simulated(text: &str) -> Simulation {
    simulate(&network(text), &simulation::Options::new(20_000)).unwrap()
}

/// The latency of each message less that of its path, in milliseconds.
fn waits(text: &str) -> Vec<f64> {
    let wait = |row: &analysis::MessageResult| row.worst_case_us.unwrap() - row.parts.network_us.unwrap();
    worst_case(text).messages.iter().map(|row| wait(row).round() / 1000.0).collect()
}

const SHORT: &str = "size = '100 B', period = '8 ms'";

#[test]
fn fragments_leave_a_bag_apart() {
    // 1471 B fit a frame. Beyond that, a fragment holds 1472 B of the message and its 8 B header.
    for (size, frames) in [(1471, 1), (1472, 2), (2936, 2), (2937, 3), (8192, 6)] {
        let message = format!("size = '{size} B', period = '32 ms'");
        let row = &worst_case(&text("bag = '2 ms', lmax = '1518 B'", &[&message])).messages[0];
        let expected = 2000.0 * (frames - 1) as f64 + FULL_FRAME_US;
        assert_eq!((row.frames, row.worst_case_us), (frames, Some(expected)), "{size}");
    }
}

#[test]
fn a_message_waits_behind_its_sub_vl_and_for_its_slot_and_a_simulated_one_waits_as_long() {
    let late = "size = '100 B', period = '8 ms', jitter = '7 ms'";
    let full = "size = '100 B', period = '2 ms'";
    for (offset, messages, wait) in [
        ("", &[SHORT; 3][..], 4.0),
        (", offset = '1 ms'", &[SHORT; 3], 6.0),
        // Two come together, and both again 1 ms later. The fourth frame leaves at 6 ms.
        ("", &[late; 2], 5.0),
        ("", &[full], 0.0),
        (", offset = '0 ms'", &[full], 2.0),
        ("", &["size = '100 B', period = '2 ms', jitter = '5 ms'"], 5.0),
    ] {
        let text = text(&format!("bag = '2 ms', lmax = '200 B'{offset}"), messages);
        assert_eq!(waits(&text)[0], wait, "{text}");
        let seen = simulated(&text).messages[0].max_us.unwrap() - SHORT_FRAME_US;
        assert!((1000.0 * wait - 20.0..1000.0 * wait + 1e-6).contains(&seen), "{seen}: {text}");
    }
}

#[test]
fn sub_vls_take_turns() {
    let of = |size: u32, sub_vl: u32| format!("size = '{size} B', period = '128 ms', sub_vl = {sub_vl}");
    let text = text("bag = '1 ms', lmax = '1518 B'", &[&of(100, 9), &of(4000, 2), &of(8192, 5)]);
    // With 1, 3 and 6 frames: a BAG that has just begun, and then a frame of each other before each of its own.
    // The longest waits at most for all nine other frames.
    assert_eq!(waits(&text), [3.0, 7.0, 9.0]);
    let parts = worst_case(&text).messages[1].parts;
    assert_eq!(
        (parts.own_sub_vl_us, parts.other_sub_vls_us, parts.fragments_us),
        (Some(0.0), Some(5000.0), 2000.0)
    );
}

/// The longest wait of each message, in ticks, when they are handed over at `times`: (tick, message).
fn played(
    messages: &[(i64, usize)],
    bag: i64,
    slot: Option<i64>,
    takes_early: bool,
    times: &[(i64, usize)],
) -> Vec<i64> {
    let mut queues = vec![std::collections::VecDeque::new(); 4];
    let (mut longest, mut held, mut turn, mut last) = (vec![0; messages.len()], None, 0, -bag);
    let mut coming = times.iter().peekable();
    for now in 0.. {
        while let Some(&(_, message)) = coming.next_if(|next| next.0 == now) {
            let (frames, sub_vl) = messages[message];
            queues[sub_vl].extend((0..frames).map(|_| (now, message)));
        }
        let mut take = || {
            turn = (1..=4).map(|step| (turn + step) % 4).find(|&next| !queues[next].is_empty())?;
            queues[turn].pop_front()
        };
        let may_send = now >= last + bag && slot.is_none_or(|slot| now % bag == slot);
        if may_send && let Some((since, message)) = held.take().or_else(&mut take) {
            (longest[message], last) = (longest[message].max(now - since), now);
        }
        if takes_early && held.is_none() {
            held = take();
        }
        if coming.peek().is_none() && held.is_none() && queues.iter().all(|queue| queue.is_empty()) {
            break;
        }
    }
    longest
}

/// `simulate` is periodic. This also skips and delays messages, on a grid so coarse that they often line up.
#[test]
fn no_order_of_sporadic_messages_passes_the_bound_and_most_bounds_are_nearly_reached() {
    const BAG: i64 = 4;
    let (mut random, mut bounds, mut reached) = (Xoshiro256PlusPlus::seed_from_u64(1), 0, 0);
    for _ in 0..120 {
        let count = random.random_range(1..=4);
        let mut draw = |_| {
            let frames = *[1, 1, 2, 4].choose(&mut random).unwrap();
            let period = frames * BAG * count + *[0, 1, 6, 30, 100].choose(&mut random).unwrap();
            (
                frames,
                random.random_range(0..3),
                period,
                period * [0, 0, 1, 5].choose(&mut random).unwrap() / 4,
            )
        };
        let messages: Vec<(i64, usize, i64, i64)> = (0..count).map(&mut draw).collect();
        let stated = messages.iter().map(|(frames, sub_vl, period, jitter)| {
            format!(
                "size = '{} B', sub_vl = {sub_vl}, period = '{period} ms', jitter = '{jitter} ms'",
                1400 * frames
            )
        });
        let (stated, has_slots) = (stated.collect_vec(), random.random_bool(0.3));
        let keys =
            format!("bag = '{BAG} ms', lmax = '1518 B'{}", if has_slots { ", offset = '0 ms'" } else { "" });
        let text = text(&keys, &stated.iter().map(String::as_str).collect_vec());

        let mut longest = vec![0; messages.len()];
        for _ in 0..60 {
            let mut times = Vec::new();
            for (message, &(_, _, period, jitter)) in messages.iter().enumerate() {
                let mut due = 400 - jitter + *[0, 0, 1, 2, 5].choose(&mut random).unwrap();
                for instance in 0..6 {
                    let late = if instance == 0 || random.random_bool(0.2) { jitter } else { 0 };
                    times.push(((due + late).max(400), random.random::<u8>(), message));
                    due += period + *[0, 0, 0, 1, 9].choose(&mut random).unwrap();
                }
            }
            let times =
                times.into_iter().sorted().map(|(time, _, message)| (time - 400, message)).collect_vec();
            let shapes = messages.iter().map(|message| (message.0, message.1)).collect_vec();
            let slot = has_slots.then(|| random.random_range(0..BAG));
            let seen = played(&shapes, BAG, slot, random.random(), &times);
            longest.iter_mut().zip(seen).for_each(|(longest, seen)| *longest = seen.max(*longest));
        }
        for (bound, seen) in waits(&text).into_iter().zip(longest) {
            assert!(seen as f64 <= bound, "{seen} ms pass {bound}: {text}");
            (bounds, reached) = (bounds + 1, reached + usize::from((seen + BAG) as f64 >= bound));
        }
    }
    assert!(3 * reached >= 2 * bounds, "{reached} of {bounds} bounds are reached to within a BAG");
}

#[test]
fn an_overloaded_flow_has_no_bound_and_says_by_how_much() {
    let crowded = text("bag = '8 ms', lmax = '200 B'", &[SHORT; 3]);
    let analysis = worst_case(&crowded);
    assert!(analysis.messages.iter().all(|row| row.verdict == Verdict::Unbounded) && !analysis.is_proven());
    assert!(
        analysis.warnings.iter().any(|warning| warning.contains("`v` need 300.00%")),
        "{:?}",
        analysis.warnings
    );
    assert!(simulated(&crowded).shows_a_failure());

    // A fast application beside a slow regulator fills a BAG that is just enough, and lengthens each wait.
    let drifting = |bag, messages| text(bag, messages) + "[network]\nclock_drift = '1%'\n";
    assert_eq!(
        worst_case(&drifting("bag = '8 ms', lmax = '200 B'", &[SHORT])).messages[0].worst_case_us,
        None
    );
    assert_eq!(waits(&drifting("bag = '1.98 ms', lmax = '200 B'", &[SHORT; 2])), [2.0; 2]);
}

#[test]
fn deadline_age_and_queue_depth_are_proven_up_to_their_figures() {
    let with = |deadline: f64, age: f64, depth: u32| {
        let sampled = format!("{SHORT}, jitter = '1 ms', port = 'sampling', max_age = '{age} us'");
        let queued =
            format!("size = '100 B', period = '4 ms', deadline = '{deadline} us', queue_depth = {depth}");
        text("bag = '2 ms', lmax = '200 B', offset = '0 ms'", &[&sampled, &queued])
    };
    // Each waits 2 ms for a slot and 2 ms for the other, by when the next of m1 has come.
    let verdicts = |text: &str| {
        let analysis = worst_case(text);
        assert_eq!(IncrementalWorstCase::new(network(text)).unwrap().requirements(), analysis.requirements);
        (
            analysis.requirements.iter().map(|it| it.verdict == Verdict::Met).collect_vec(),
            analysis.is_proven(),
        )
    };
    assert_eq!(verdicts(&with(4042.72, 13042.72, 2)), (vec![true; 3], true));
    assert_eq!(verdicts(&with(4042.72, 13042.71, 2)), (vec![false, true, true], false));
    assert_eq!(verdicts(&with(4042.71, 13042.72, 2)), (vec![true, false, true], false));
    assert_eq!(verdicts(&with(4042.72, 13042.72, 1)), (vec![true, true, false], false));
    assert!(!simulated(&with(4042.72, 13042.72, 2)).shows_a_failure());
    assert!(simulated(&with(3900.0, 13042.72, 2)).shows_a_failure());
    assert!(simulated(&with(4042.72, 11000.0, 2)).shows_a_failure());
}

/// `v` may wait 120 us for `w` in their end system, or not.
fn policed(jitter_us: u32) -> String {
    text(&format!("bag = '4 ms', payload = '433 B', id = 7, policing_jitter = '{jitter_us} us'"), &[])
        + "[[flow]]\nname = 'w'\nsource = 'a'\ndestinations = ['b']\nbag = '4 ms'\npayload = '1433 B'\n"
}

#[test]
fn the_computed_account_drops_nothing_and_a_smaller_one_does() {
    let analysis = worst_case(&policed(120));
    let rows = analysis.policing.iter().map(|row| (row.id, &*row.input, row.jitter_us, row.account_bytes));
    assert_eq!(
        rows.collect_vec(),
        [(Some(7), "a", Some(120.0), Some(515.0)), (None, "a", Some(40.0), Some(1515.0))]
    );
    assert!(analysis.is_proven() && !worst_case(&policed(119)).is_proven());
    let dropped = |jitter_us| simulated(&policed(jitter_us)).policers.iter().exactly_one().unwrap().dropped;
    assert!(dropped(120) == 0 && dropped(119) > 0);
}

#[test]
fn sizes_and_release_jitter_widen_the_policed_jitter_and_drift_shortens_the_policed_bag() {
    let text =
        text("bag = '10 ms', lmax = '1518 B', jitter = '30 us'", &[]) + "[network]\nclock_drift = '1%'\n";
    let row = &worst_case(&text).policing[0];
    // A frame of 1518 B takes 123.04 us, and one of 64 B takes 6.72 us.
    assert_eq!((row.bag_us, row.jitter_us, row.account_bytes), (9801.0, Some(146.32), Some(1561.0)));
}

fn tuned(text: &str, vary: &[Vary]) -> tune::Tuning {
    let mut options = tune::Options::new(vary.iter().copied());
    options.analysis.method = Method::WorstCase;
    tune::tune(&network(text), &options, &Silent).unwrap()
}

#[test]
fn for_one_virtual_link_tune_finds_what_enumeration_does() {
    let rival = "[[flow]]\nname = 'w'\nsource = 'a'\ndestinations = ['b']\nbag = '4 ms'\npayload = '17 B'\n";
    let cases = [
        (vec!["size = '4000 B', period = '32 ms', deadline = '10 ms'"], String::new()),
        // The frames of `v` must be short enough for `w`.
        (
            vec!["size = '4000 B', period = '32 ms', deadline = '10 ms'"],
            format!("{rival}deadline = '130 us'\n"),
        ),
        (
            vec![
                "size = '300 B', period = '16 ms', port = 'sampling', max_age = '24.1 ms'",
                "size = '2500 B', period = '64 ms', jitter = '50 ms', sub_vl = 1, queue_depth = 2",
            ],
            String::new(),
        ),
    ];
    for (messages, more) in cases {
        let with =
            |bag: u32, lmax: u32| text(&format!("bag = '{bag} ms', lmax = '{lmax} B'"), &messages) + &more;
        let share = |&(bag, lmax): &(u32, u32)| (lmax + 20) * (128 / bag);
        let mut all = (0..8).map(|power| 1 << power).cartesian_product(64..=1518).sorted_by_key(share);
        let is_proven = |&(bag, lmax): &(u32, u32)| {
            let options = analysis::Options::new(Method::WorstCase);
            parse_network(&with(bag, lmax), "case.toml")
                .is_ok_and(|it| analyze(&it, &options).unwrap().is_proven())
        };
        let least = share(&all.find(is_proven).unwrap());
        for bag in [1, 3, 128] {
            let after = tuned(&with(bag, 1518), &[Vary::Bag, Vary::Lmax]).after;
            let row = &after.messages[0];
            let found = ((row.bag_us / 1000.0) as u32, row.lmax_bytes as u32);
            assert!(after.is_proven() && share(&found) == least, "{found:?} from {bag} ms: {messages:?}");
        }
    }
}

#[test]
fn tune_changes_only_what_may_vary_and_gives_no_slot_that_a_message_cannot_wait_for() {
    let case =
        text("bag = '32 ms', lmax = '1518 B'", &["size = '4000 B', period = '32 ms', deadline = '10 ms'"]);
    let changes =
        |vary| tuned(&case, vary).changes.iter().map(|it| format!("{} {}", it.to.key(), it.to)).collect_vec();
    assert_eq!(changes(&[Vary::Bag]), ["bag 4 ms"]);
    assert_eq!(changes(&[Vary::Bag, Vary::Lmax]), ["bag 4 ms", "lmax 1375 B"]);
    // The wait for a slot would take a shorter BAG.
    let slotted = case.replace("lmax =", "offset = '9 ms'\nlmax =");
    let freed = tuned(&slotted, &[Vary::Bag, Vary::Lmax, Vary::Offsets]).changes;
    assert_eq!(freed.iter().map(|it| it.to.to_string()).collect_vec(), ["4 ms", "1375 B", "none"]);
    let beside = |name| {
        format!(
            "[[flow]]\nname = '{name}'\nsource = 'a'\ndestinations = ['b']\nbag = '4 ms'\npayload = '1471 B'\n"
        )
    };
    // With offsets for `w` and `x`, `w` meets one other frame and not two.
    let case = case.clone() + &beside("x") + &beside("w") + "deadline = '400 us'\n";
    let tuning = tuned(&case, &[Vary::Bag, Vary::Lmax, Vary::Offsets]);
    assert!(tuning.after.is_proven(), "{:?}", tuning.unproven);
    assert_eq!(Standing::of(&tuning.after).bandwidth_mbit_s, Some(8.0 * 1395.0 / 4000.0));
}

#[test]
fn the_commands_show_messages_and_policing_and_fail_on_them() {
    let scratch = Scratch::new();
    let long = |deadline| format!("size = '4000 B', period = '8 ms', deadline = '{deadline}'");
    let with =
        |deadline| text("bag = '2 ms', lmax = '1518 B', policing_jitter = '120 us'", &[&long(deadline)]);
    let (met, late) = (scratch.write("met.toml", with("5 ms")), scratch.write("late.toml", with("4 ms")));
    let json =
        |args: &[&str], status| tailbound(&[args, &["--format", "json"]].concat()).exits(status).json();

    let analysis = json(&["analyze", &late, "--policing"], 1);
    assert_eq!(analysis["verdict"], "1 of 1 message deadline not proven.");
    let (message, policing) = (&analysis["messages"][0], &analysis["policing"][0]);
    assert_eq!((&message["worst_case_us"], &message["verdict"]), (&4262.08.into(), &"not-proven".into()));
    assert_eq!((&policing["jitter_us"], &policing["account_bytes"]), (&116.32.into(), &1628.into()));
    assert!(json(&["analyze", &met], 0).get("policing").is_none());

    let out = scratch.path("out");
    tailbound(&["analyze", &late, "--method", "worst-case", "--out", &out]).exits(1);
    let table = tailbound(&["analyze", &late, "--rows", "policing", "--format", "csv"]).exits(1).stdout;
    assert_eq!(std::fs::read_to_string(scratch.path("out/policing.csv")).unwrap(), table);
    assert!(table.lines().nth(1).unwrap().contains("S,,a,2000.0,1518.0,116.32,1628.0"), "{table}");

    let explanation = json(&["explain", &late, "--message", "m0"], 1);
    assert_eq!(explanation["parts"]["fragments_us"], 4000.0);
    assert_eq!(explanation["remedies"][0]["remedies"][0]["change"]["to"], "1 ms");
    assert!(tailbound(&["explain", &late, "--message", "m1"]).exits(2).stderr.contains("m0"));
    json(&["explain", &late, "--port", "S"], 0);

    // The last fragment is a frame of 1103 B, which waits for no other.
    assert_eq!(json(&["simulate", &late, "--frames", "300"], 1)["messages"][0]["max_us"], 4195.68);
    assert_eq!(json(&["compare", &met, &late, "--gate", "no-regression"], 1)["changes"][0]["regressions"], 1);
    // 4408 B are the most that three fragments hold.
    assert_eq!(json(&["size", &met], 0)["headroom"]["growth"], 0.102);
}
