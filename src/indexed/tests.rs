use itertools::{Itertools, iproduct};
use proptest::prelude::*;

use super::*;
use crate::curve::{Curve, Number};
use crate::distribution::Distribution;

fn law(points: &[(i32, f64)]) -> Distribution<Number> {
    Distribution::new(points.iter().copied()).unwrap().map(Number::from)
}

fn assert_masses(got: &Distribution<Number>, expected: &[(Number, f64)]) {
    let same = |(a, b): (&(Number, f64), &(Number, f64))| a.0 == b.0 && (a.1 - b.1).abs() < 1e-12;
    assert!(got.points().iter().zip_eq(expected).all(same), "{got:?}");
}

fn below(low: &Curve, high: &Curve) -> bool {
    low.minimum(high) == *low
}

#[test]
fn example_2_4_has_a_level_for_each_rate() {
    let (sizes, gaps) = (law(&[(2, 0.5), (3, 0.4), (4, 0.1)]), law(&[(15, 0.1), (12, 0.2), (10, 0.7)]));
    let flow = ArrivalFamily::periodic(&sizes, &gaps, 0, 60).unwrap();
    // 2 every 10 and 3 every 15 have the same rate, and share the third level.
    let works =
        [(4, 3), (5, 3), (2, 1), (5, 2), (8, 3), (3, 1), (10, 3), (4, 1)].map(|(n, d)| Number::ratio(n, d));
    let masses = [0.05, 0.1, 0.35 + 0.04, 0.08, 0.01, 0.28, 0.02, 0.07];
    assert_masses(&flow.index(), &works.into_iter().zip(masses).collect_vec());
    let third = flow.levels()[2].curve();
    assert_eq!([1, 11, 16].map(|t| third.at(t)), [3, 4, 6].map(Number::from));
    assert_eq!(flow.curve_at(0.05), flow.worst_case());
    assert_eq!(flow.curve_at(0.08), flow.levels()[6].curve());
    assert!((flow.cdf()[2] - 0.54).abs() < 1e-12);
}

#[test]
fn two_random_flows_wait_for_the_sum_of_their_frames() {
    let sizes = law(&[(20, 0.5), (40, 0.4), (80, 0.1)]);
    let flow = ArrivalFamily::periodic(&sizes, &law(&[(4000, 1.0)]), 0, 4000).unwrap();
    let link = ServiceFamily::certain(Curve::rate_latency(1, 16).unwrap());
    let port = Component::new(flow.sum(&flow), link);
    let sums = [(40, 0.25), (60, 0.4), (80, 0.16), (100, 0.1), (120, 0.08), (160, 0.01)];
    assert_masses(&port.backlog(), &sums.map(|(sum, p)| (sum.into(), p)));
    assert_masses(&port.delay(), &sums.map(|(sum, p)| ((sum + 16).into(), p)));
}

#[test]
fn a_random_service_gives_the_delay_of_each_rate_and_latency() {
    let service = ServiceFamily::rate_latency(&law(&[(10, 0.9), (5, 0.1)]), &law(&[(1, 0.5), (2, 0.5)]), 100);
    let flow = ArrivalFamily::certain(Curve::token_bucket(1, 100).unwrap());
    let expected = [(11, 0.45), (12, 0.45), (21, 0.05), (22, 0.05)].map(|(delay, p)| (delay.into(), p));
    assert_masses(&flow.horizontal_deviation(&service.unwrap()), &expected);
}

#[test]
fn each_flow_of_a_shared_queue_gets_what_the_others_leave() {
    let bucket = |rate, burst| ArrivalFamily::certain(Curve::token_bucket(rate, burst).unwrap());
    let link = ServiceFamily::certain(Curve::rate_latency(10, 0).unwrap());
    let parts = Component::shared(&[bucket(1, 5), bucket(2, 10), bucket(3, 30)], &link);
    let left = [(5, 40), (6, 35), (7, 15)].map(|(r, b)| Curve::rate_latency(r, Number::ratio(b, r)).unwrap());
    assert_eq!(parts.iter().map(|part| part.service().worst_case().clone()).collect_vec(), left);
    assert_eq!(*parts[0].output().worst_case(), Curve::token_bucket(1, 13).unwrap());
    assert_eq!(*parts[0].residual().worst_case(), Curve::rate_latency(4, Number::ratio(45, 4)).unwrap());
}

#[test]
fn faulty_laws_and_levels_are_refused() {
    let (one, zero) = (law(&[(1, 1.0)]), law(&[(0, 0.5), (1, 0.5)]));
    assert!(ArrivalFamily::periodic(&one, &zero, 0, 1).is_err());
    assert!(ArrivalFamily::periodic(&law(&[(-1, 0.5), (1, 0.5)]), &one, 0, 1).is_err());
    assert!(ServiceFamily::rate_latency(&zero, &one, 1).is_err());
    assert!(ArrivalFamily::new([(Number::ZERO, Curve::constant(0), 0.5)]).is_err());
    assert!(ArrivalFamily::new([(Number::INFINITY, Curve::constant(0), 1.0)]).is_err());
}

fn any_law(values: std::ops::Range<i32>) -> impl Strategy<Value = Distribution<Number>> {
    prop::collection::vec((values, 1..9), 1..4).prop_map(|points| {
        let total: i32 = points.iter().map(|point| point.1).sum();
        law(&points
            .iter()
            .map(|&(value, weight)| (value, f64::from(weight) / f64::from(total)))
            .collect_vec())
    })
}

fn any_arrival() -> impl Strategy<Value = ArrivalFamily> {
    (any_law(1..9), any_law(4..12), 0..9, 1..12_usize).prop_map(|(sizes, gaps, jitter, budget)| {
        ArrivalFamily::periodic(&sizes, &gaps, jitter, 8).unwrap().with_budget(budget)
    })
}

fn any_service() -> impl Strategy<Value = ServiceFamily> {
    (any_law(1..7), any_law(0..5))
        .prop_map(|(rates, delays)| ServiceFamily::rate_latency(&rates, &delays, 8).unwrap())
}

/// Each pair of levels is covered by the level of its total work, which has the pairs' mass, and the
/// levels are in order.
fn assert_covers<A: Kind, B: Kind>(
    (first, second, result): (&IndexedCurve<A>, &IndexedCurve<B>, IndexedCurve<A>),
    operator: fn(&Curve, &Curve) -> Curve,
    better: fn(&Curve, &Curve) -> bool,
) {
    let mut masses = vec![0.0; result.levels().len()];
    for (a, b) in iproduct!(first.levels(), second.levels()) {
        let place = result.levels().iter().position(|level| *level.work() >= a.work() + b.work()).unwrap();
        masses[place] += a.probability() * b.probability();
        assert!(better(&operator(a.curve(), b.curve()), result.levels()[place].curve()));
    }
    assert!(
        result.levels().iter().zip(masses).all(|(level, mass)| (level.probability() - mass).abs() < 1e-12)
    );
    assert!(result.levels().is_sorted_by(|a, b| better(a.curve(), b.curve())));
    assert_eq!(*result.worst_case(), operator(first.worst_case(), second.worst_case()));
}

proptest! {
    #![proptest_config(crate::seeded_cases(40))]

    #[test]
    fn lifted_operators_cover_every_pair_of_levels(
        a in any_arrival(), b in any_arrival(), s in any_service(), t in any_service(),
    ) {
        let above = |high: &Curve, low: &Curve| below(low, high);
        assert_covers((&a, &b, a.sum(&b)), |f, g| f + g, below);
        assert_covers((&a, &b, a.minimum(&b)), Curve::minimum, below);
        assert_covers((&a, &b, a.maximum(&b)), Curve::maximum, below);
        assert_covers((&a, &b, a.convolution(&b)), Curve::convolution, below);
        assert_covers((&a, &b, a.max_plus_convolution(&b)), Curve::max_plus_convolution, below);
        assert_covers((&a, &s, a.deconvolution(&s)), Curve::deconvolution, below);
        assert_covers((&a, &s, a.max_plus_deconvolution(&s)), Curve::max_plus_deconvolution, below);
        assert_covers((&s, &t, s.convolution(&t)), Curve::convolution, above);
        assert_covers((&s, &a, s.residual(&a)), Curve::residual, above);
        prop_assert_eq!(a.shift(-3).scale(2).worst_case().at(1), a.worst_case().at(4) * Number::from(2));
    }

    #[test]
    fn a_family_never_understates_the_delay_of_the_drawn_size_and_gap(
        sizes in any_law(1..9), gaps in any_law(4..12), jitter in 0..9, budget in 1..9_usize,
    ) {
        let link = Curve::rate_latency(2, 1).unwrap();
        let exact = sizes.combine(&gaps, |c, t| Curve::staircase(c, t, jitter, 60).unwrap().horizontal_deviation(&link));
        let family = ArrivalFamily::periodic(&sizes, &gaps, jitter, 60).unwrap().with_budget(budget);
        let delay = family.horizontal_deviation(&ServiceFamily::certain(link));
        prop_assert!(family.levels().len() <= budget && delay.max() == exact.max());
        for (value, _) in delay.points() {
            prop_assert!(delay.exceedance(value.clone()) >= exact.exceedance(value.clone()) - 1e-12);
        }
    }
}
