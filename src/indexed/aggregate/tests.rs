//! The closed forms of an aggregate against exact curves, for every combination of levels.

use itertools::Itertools;
use proptest::prelude::*;

use super::envelope::{Knapsack, Term};
use super::{Aggregate, FlowLevels, IndexLaws, Input, Line};
use crate::curve::{Curve, Number};
use crate::distribution::Distribution;
use crate::units::{PS_PER_SECOND, Quantity, Size, Time};

/// Rates are whole bits a picosecond, so that the exact curves have small numbers.
const BIT_A_PICOSECOND: f64 = PS_PER_SECOND as f64;
/// Work is compared in thousandths of a bit.
const FINE: f64 = 1000.0;

type Flow = (Distribution<Size>, Distribution<Time>, i64);
/// Flows, a token bucket's (rate, burst), and the line's (rate, head start).
type Link = (Vec<Flow>, Option<(i64, i64)>, Option<(i64, i64)>);

fn law<T: Quantity>(values: std::ops::Range<i64>, most: usize) -> impl Strategy<Value = Distribution<T>> {
    prop::collection::vec((values, 1..9), 1..=most).prop_map(|points| {
        let total: i32 = points.iter().map(|point| point.1).sum();
        Distribution::new(
            points.iter().map(|&(x, weight)| (T::from_raw(x), f64::from(weight) / f64::from(total))),
        )
        .unwrap()
    })
}

fn links() -> impl Strategy<Value = Vec<Link>> {
    let flow = (law(5..60, 3), law(20..70, 2), 0..90_i64);
    let bucket = prop::option::weighted(0.2, (0..2_i64, 30..80_i64));
    let line = prop::option::weighted(0.8, (prop::sample::select(vec![7_i64, 12, 12, 40]), 0..20_i64));
    prop::collection::vec((prop::collection::vec(flow, 1..3), bucket, line), 1..4).prop_filter(
        "too big",
        |links| {
            let flows = links.iter().flat_map(|link| &link.0);
            flows.map(|flow| flow.0.points().len() * flow.1.points().len()).product::<usize>() <= 100
        },
    )
}

fn aggregate(links: &[Link], rate: i64) -> Aggregate {
    let inputs = links.iter().map(|(flows, bucket, line)| Input {
        sources: flows
            .iter()
            .map(|(sizes, gaps, jitter)| FlowLevels {
                sizes: sizes.clone().into(),
                gaps: gaps.clone().into(),
                jitter: *jitter,
            })
            .collect(),
        rate: bucket.map_or(0.0, |bucket| bucket.0 as f64 * BIT_A_PICOSECOND),
        burst: bucket.map_or(0.0, |bucket| bucket.1 as f64),
        frame: Size(bucket.map_or(0, |_| 30)),
        line: line.map(|line| Line { rate: line.0 as f64 * BIT_A_PICOSECOND, head_start: line.1 as f64 }),
    });
    Aggregate { inputs: inputs.collect(), rate: rate as f64 * BIT_A_PICOSECOND }
}

/// A flow's size and gap, each with its probability.
type Levels<'a> = (&'a (Size, f64), &'a (Time, f64));

/// The sum of shaped staircases for each combination of levels, with its probability.
fn exact_curves(links: &[Link]) -> Vec<(Curve, f64)> {
    let flows = links.iter().flat_map(|link| &link.0);
    let levels = flows.map(|flow| flow.0.points().iter().cartesian_product(flow.1.points()));
    let outcome = |drawn: Vec<Levels>| {
        let mut levels = drawn.iter();
        let total = links.iter().fold(Curve::constant(0), |total, (flows, bucket, line)| {
            let (bucket_rate, burst) = bucket.unwrap_or_default();
            let (mut sum, mut largest) =
                (Curve::token_bucket(bucket_rate, burst).unwrap(), bucket.map_or(0, |_| 30));
            for (flow, (size, gap)) in flows.iter().zip(&mut levels) {
                sum = &sum + &Curve::staircase(size.0.0, gap.0.0, flow.2, 900).unwrap();
                largest = largest.max(size.0.0);
            }
            let line =
                line.map(|(rate, head_start)| Curve::token_bucket(rate, head_start + largest).unwrap());
            &total + &line.map_or(sum.clone(), |line| sum.minimum(&line))
        });
        (total, drawn.iter().map(|(size, gap)| size.1 * gap.1).product())
    };
    levels.multi_cartesian_product().map(outcome).collect()
}

fn by_exact_curves(links: &[Link], rate: i64) -> Distribution<Size> {
    let work =
        |curve: &Curve| fine(curve.vertical_deviation(&Curve::rate_latency(rate, 0).unwrap()).to_f64());
    Distribution::from_unsorted(exact_curves(links).iter().map(|(curve, p)| (work(curve), *p)).collect())
}

fn by_index(aggregate: &Aggregate, budget: usize) -> Distribution<Size> {
    let windows = aggregate.windows();
    let indices = aggregate.indexed(&windows, budget, &IndexLaws::default());
    aggregate.tightest(&indices, &windows, fine).up_to(Size(i64::MAX))
}

fn fine(work: f64) -> Size {
    Size((work * FINE).round() as i64)
}

/// Whether `high` has at least the tail of `low`, up to the rounding of floats.
fn dominates(high: &Distribution<Size>, low: &Distribution<Size>) -> bool {
    let values = low.points().iter().map(|point| point.0.0);
    values.into_iter().all(|x| high.exceedance(Size(x - 2)) >= low.exceedance(Size(x - 1)) - 1e-12)
}

fn load(links: &[Link]) -> f64 {
    let flows =
        links.iter().flat_map(|link| &link.0).map(|flow| flow.0.max().0 as f64 / flow.1.min().0 as f64);
    flows.chain(links.iter().filter_map(|link| link.1).map(|bucket| bucket.0 as f64)).sum()
}

proptest! {
    #![proptest_config(crate::seeded_cases(150))]

    #[test]
    fn enumeration_is_exact_and_the_index_is_never_below_it(
        links in links(), rate in prop::sample::select(vec![5_i64, 7, 12]), cells in 4..200_usize,
    ) {
        prop_assume!(load(&links) <= 0.85 * rate as f64);
        let (aggregate, exact) = (aggregate(&links, rate), by_exact_curves(&links, rate));
        let enumerated = aggregate.tightest(&[aggregate.enumerated()], &aggregate.windows(), fine).up_to(Size(i64::MAX));
        prop_assert!(dominates(&enumerated, &exact) && dominates(&exact, &enumerated));
        let bound = by_index(&aggregate, cells);
        prop_assert!(dominates(&bound, &exact));
        prop_assert!(bound.max().0 <= exact.max().0 + 1);
    }

    #[test]
    fn each_curve_of_the_family_holds_with_its_confidence(links in links(), budget in prop::sample::select(vec![4, 4096])) {
        prop_assume!(load(&links) <= 0.85 * 12.0);
        let family = aggregate(&links, 12).family(budget, 64, &IndexLaws::default());
        // No traffic passes v + rate·Δ, and the family keeps v to the nearest picosecond of 12 bits.
        let served = Curve::rate_latency(12, 0).unwrap();
        let reachable = |curve: &Curve| curve.minimum(&(&served + &Curve::constant(curve.vertical_deviation(&served))));
        let exact = exact_curves(&links).into_iter().map(|(curve, p)| (reachable(&curve), p)).collect_vec();
        for (level, confidence) in family.levels().iter().zip(family.cdf()) {
            let bits_at = |t: i64| level.curve().at(Number::ratio(2 * t + 1, 2_000_000)) * Number::from(8);
            let bound = (0..300).step_by(7).map(|t| (t, bits_at(t) + Number::from(6))).collect_vec();
            let holds = |curve: &Curve| bound.iter().all(|(t, most)| curve.at(Number::ratio(2 * t + 1, 2)) <= *most);
            let covered: f64 = exact.iter().filter(|(curve, _)| holds(curve)).map(|(_, p)| p).sum();
            prop_assert!(covered >= confidence - 1e-9, "{covered} for {confidence}");
        }
        prop_assert!(family.levels().is_sorted_by(|a, b| a.curve().minimum(b.curve()) == *a.curve()));
    }

    #[test]
    fn the_index_loses_nothing_when_one_unshaped_window_decides(sizes in prop::collection::vec(law(5..60, 3), 1..5)) {
        let flows = sizes.into_iter().map(|sizes| (sizes, Distribution::constant(Time(400)), 0)).collect();
        let links = [(flows, None, None)];
        let bound = by_index(&aggregate(&links, 1), 4096);
        let exact = by_exact_curves(&links, 1);
        prop_assert!(dominates(&bound, &exact) && dominates(&exact, &bound));
    }
}

#[test]
fn a_port_at_full_load_has_a_finite_bound_although_its_busy_period_never_ends() {
    let flow = |gap: i64| (Distribution::constant(Size(gap)), Distribution::constant(Time(gap)), 3);
    let links = [(vec![flow(10_007), flow(10_009)], None, None)];
    let windows = aggregate(&links, 2).windows();
    // Sooner or later both flows step at once, each having gained its jitter of 3.
    let most = windows.iter().map(|window| window.1.work).fold(0.0, f64::max);
    assert!((most - 20_022.0).abs() < 1e-6, "{most}");
}

#[test]
fn the_index_goes_first_to_the_flow_with_more_frames_in_the_window() {
    let flow = |frames: f64| Term { least_part: 1.0, work_per_bit: frames, most_work: 3.0 * frames };
    let knapsack = Knapsack::new(0.0, vec![flow(1.0), flow(2.0)]);
    assert_eq!([2.0, 3.0, 4.0, 5.0, 6.0].map(|index| knapsack.at(index)), [3.0, 5.0, 7.0, 8.0, 9.0]);
}
