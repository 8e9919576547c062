//! Each operator against its definition, by brute force, at and beside every corner.
//!
//! The test curves have whole corners. A function of s that is straight between known times takes its
//! infimum or supremum at one of them or as a limit beside one, so trying those is exact.

use itertools::Itertools;
use proptest::prelude::*;

use super::{Curve, Number, Piece};

const INFINITY: Number = Number::INFINITY;

fn value() -> impl Strategy<Value = Number> {
    prop_oneof![24 => (-6..12).prop_map(Number::from), 2 => Just(INFINITY), 1 => Just(-INFINITY)]
}

/// Any curve. Each value either continues the curve or is drawn anew.
fn general() -> impl Strategy<Value = Curve> {
    let piece = (1..4, prop::option::of(value()), prop::option::of(value()), -3..4);
    prop::collection::vec(piece, 1..6).prop_map(|drawn| {
        joined_up(drawn.into_iter().map(|(length, value, right, slope): (i32, _, _, i32)| {
            let replace = |new: Option<Number>| move |old| new.clone().unwrap_or(old);
            (length, replace(value), replace(right), slope)
        }))
    })
}

fn non_decreasing() -> impl Strategy<Value = Curve> {
    let jump =
        || prop_oneof![20 => Just(Number::ZERO), 20 => (1..5).prop_map(Number::from), 1 => Just(INFINITY)];
    prop::collection::vec((1..4, jump(), jump(), 0..4), 1..6).prop_map(|drawn| {
        let raise = |jump: Number| move |old| old + &jump;
        joined_up(
            drawn
                .into_iter()
                .map(|(length, first, second, slope)| (length, raise(first), raise(second), slope)),
        )
    })
}

fn concave() -> impl Strategy<Value = Curve> {
    (prop::collection::vec((-3..6, 0..12), 1..5), -3..3).prop_map(|(lines, lift)| {
        let line =
            |(slope, burst): (i32, i32)| Curve::new([Piece::new(0, lift, lift + burst, slope)]).unwrap();
        lines.into_iter().map(line).reduce(|a, b| a.minimum(&b)).unwrap()
    })
}

fn any_curve() -> impl Strategy<Value = Curve> {
    prop_oneof![3 => general(), 1 => non_decreasing(), 1 => concave(), 1 => concave().prop_map(|f| -&f)]
}

/// Builds a curve from (length, value given the left limit, right limit given the value, slope).
fn joined_up<F: Fn(Number) -> Number>(drawn: impl Iterator<Item = (i32, F, F, i32)>) -> Curve {
    let (mut time, mut left) = (0, Number::ZERO);
    Curve::new(drawn.map(|(length, value, right, slope)| {
        let value = value(left.clone());
        let piece = Piece::new(time, &value, right(value.clone()), slope);
        (time, left) = (time + length, &piece.right + Number::from(length * slope));
        piece
    }))
    .unwrap()
}

fn corners(curve: &Curve) -> impl Iterator<Item = Number> {
    curve.pieces().iter().map(|piece| piece.start.clone())
}

/// The corners of the curves and a spread of whole times, each with a time just before and just after.
fn probes(curves: &[&Curve]) -> Vec<Number> {
    let times = curves.iter().flat_map(|curve| corners(curve)).chain((0..26).chain([500]).map(Number::from));
    let beside = |time: Number| [-1, 0, 1].map(|side| &time + Number::ratio(side, 1009));
    times.flat_map(beside).filter(|time| *time >= Number::ZERO).sorted().dedup().collect()
}

/// The pairs (f(s), g(t − s)) at which a sum can be extreme.
fn splits(f: &Curve, g: &Curve, t: &Number) -> Vec<(Number, Number)> {
    let mut pairs = Vec::new();
    for s in corners(f).chain(corners(g).map(|u| t - u)).filter(|s| Number::ZERO <= *s && s <= t) {
        let u = t - &s;
        pairs.push((f.at(&s), g.at(&u)));
        pairs.extend((s > Number::ZERO).then(|| (f.left_limit(&s), g.right_limit(&u))));
        pairs.extend((u > Number::ZERO).then(|| (f.right_limit(&s), g.left_limit(&u))));
    }
    pairs
}

/// The pairs (f(t + u), g(u)) at which a difference can be extreme, the limit of large u included.
fn offsets(f: &Curve, g: &Curve, t: &Number) -> Vec<(Number, Number)> {
    let mut pairs = Vec::new();
    for u in corners(g).chain(corners(f).map(|s| s - t)).filter(|u| *u >= Number::ZERO) {
        let s = t + &u;
        pairs.extend([(f.at(&s), g.at(&u)), (f.right_limit(&s), g.right_limit(&u))]);
        pairs.extend((u > Number::ZERO).then(|| (f.left_limit(&s), g.left_limit(&u))));
    }
    let (a, b) = (f.long_run_rate(), g.long_run_rate());
    pairs.extend((a.is_finite() && b.is_finite() && a != b).then(|| ((a - b) * INFINITY, Number::ZERO)));
    pairs
}

/// Whether every t has f(t) ≤ g(t + d).
fn served_within(f: &Curve, g: &Curve, d: &Number) -> bool {
    offsets(g, f, d).into_iter().all(|(service, arrival)| arrival <= service)
}

proptest! {
    #![proptest_config(crate::seeded_cases(600))]

    #[test]
    fn pointwise_operators_match_their_definitions(f in any_curve(), g in any_curve(), by in -9..9) {
        let results = [&f + &g, &f - &g, f.minimum(&g), f.maximum(&g), f.scale(by), f.shift(by)];
        for t in probes(&results.each_ref()) {
            let (a, b, by) = (f.at(&t), g.at(&t), Number::from(by));
            let (least, most) = ((&a).min(&b).clone(), (&a).max(&b).clone());
            let expected = [&a + &b, &a - &b, least, most, &a * &by, f.at(&t - &by)];
            prop_assert_eq!(results.each_ref().map(|curve| curve.at(&t)), expected, "at {}", t);
        }
    }

    #[test]
    fn convolutions_match_their_definitions(f in any_curve(), g in any_curve()) {
        let (low, high) = (f.convolution(&g), f.max_plus_convolution(&g));
        for t in probes(&[&low, &high]) {
            let pairs = splits(&f, &g, &t);
            prop_assert_eq!(Some(low.at(&t)), pairs.iter().map(|(a, b)| a + b).min(), "at {}", t);
            prop_assert_eq!(Some(high.at(&t)), pairs.iter().map(|(a, b)| a - -b).max(), "at {}", t);
        }
    }

    #[test]
    fn deconvolutions_match_their_definitions(f in any_curve(), g in any_curve()) {
        let (high, low) = (f.deconvolution(&g), f.max_plus_deconvolution(&g));
        for t in probes(&[&low, &high]) {
            let pairs = offsets(&f, &g, &t);
            prop_assert_eq!(Some(high.at(&t)), pairs.iter().map(|(a, b)| a - b).max(), "at {}", t);
            prop_assert_eq!(Some(low.at(&t)), pairs.iter().map(|(a, b)| a + -b).min(), "at {}", t);
        }
        let widest = offsets(&f, &g, &Number::ZERO).into_iter().map(|(a, b)| a - b).max();
        prop_assert_eq!(Some(f.vertical_deviation(&g)), widest);
    }

    #[test]
    fn the_residual_is_the_most_that_was_ever_left(f in any_curve(), g in any_curve()) {
        let (left, spare) = (f.residual(&g), &f - &g);
        for t in probes(&[&left, &spare]) {
            let so_far = splits(&spare, &Curve::constant(0), &t).into_iter().map(|pair| pair.0);
            prop_assert_eq!(left.at(&t), so_far.fold(Number::ZERO, Number::max), "at {}", t);
        }
    }

    #[test]
    fn the_horizontal_deviation_is_the_least_delay_that_serves_everything(
        f in prop_oneof![non_decreasing(), any_curve()], g in non_decreasing(),
    ) {
        let (delay, margin) = (f.horizontal_deviation(&g), Number::ratio(1, 100_003));
        if delay.is_finite() {
            prop_assert!(served_within(&f, &g, &(&delay + &margin)));
            prop_assert!(delay == Number::ZERO || !served_within(&f, &g, &(&delay - &margin)));
        } else {
            prop_assert!(!served_within(&f, &g, &Number::from(10_000)));
        }
    }

    #[test]
    fn a_service_that_dips_gives_a_delay_that_still_serves_everything(f in non_decreasing(), g in general()) {
        let delay = f.horizontal_deviation(&g) + Number::ratio(1, 100_003);
        prop_assert!(!delay.is_finite() || served_within(&f, &g, &delay));
    }

    #[test]
    fn convolution_obeys_the_laws_of_a_dioid(f in any_curve(), g in any_curve(), h in any_curve()) {
        prop_assert_eq!(f.convolution(&g), g.convolution(&f));
        prop_assert_eq!(f.convolution(&g).convolution(&h), f.convolution(&g.convolution(&h)));
        prop_assert_eq!(f.convolution(&g.minimum(&h)), f.convolution(&g).minimum(&f.convolution(&h)));
        prop_assert_eq!(f.deconvolution(&g).deconvolution(&h), f.deconvolution(&g.convolution(&h)));
        prop_assert_eq!(f.convolution(&Curve::delay(0).unwrap()), f);
    }

    #[test]
    fn a_staircase_is_exact_up_to_its_horizon_and_safe_after(
        size in 0..9_i64, period in 1..7_i64, jitter in 0..15, horizon in 0..20_i64,
    ) {
        let curve = Curve::staircase(size, period, jitter, horizon).unwrap();
        prop_assert_eq!(curve.long_run_rate(), Number::ratio(size, period));
        for t in probes(&[&curve]).into_iter().skip(1) {
            let exact = Number::from(size) * ((&t + Number::from(jitter)) / Number::from(period)).ceil();
            prop_assert!(curve.at(&t) == exact || (t > horizon.into() && curve.at(&t) > exact), "at {}", t);
        }
    }
}

#[test]
fn a_horizon_as_long_as_the_busy_period_loses_nothing() {
    let link = Curve::rate_latency(1, 0).unwrap();
    let flows =
        |horizon| &Curve::staircase(3, 7, 5, horizon).unwrap() + &Curve::staircase(4, 9, 6, horizon).unwrap();
    // Frames of 3 and 4 come at once, then 3 at t = 2 and 4 at t = 3: 14 of work, of which 3 is done.
    for horizon in [50, 5000] {
        assert_eq!(flows(horizon).horizontal_deviation(&link), 11.into());
    }
}

#[test]
fn faulty_curves_are_refused() {
    let flat = |start: i32| Piece::new(start, 0, 0, 0);
    for curve in [
        Curve::new([]),
        Curve::new([flat(1)]),
        Curve::new([flat(0), flat(2), flat(2)]),
        Curve::new([Piece::new(0, 0, 0, INFINITY)]),
        Curve::token_bucket(-1, 0),
        Curve::rate_latency(1, INFINITY),
        Curve::staircase(1, 0, 0, 1),
        Curve::staircase(1, 1, 0, i64::MAX),
    ] {
        assert!(curve.is_err(), "{curve:?}");
    }
}

#[test]
fn a_polyline_draws_both_sides_of_each_jump() {
    let points = Curve::staircase(2, 10, 0, 100).unwrap().polyline(15.0);
    assert_eq!(points, [(0.0, 0.0), (0.0, 2.0), (10.0, 2.0), (10.0, 4.0), (15.0, 4.0)]);
}
