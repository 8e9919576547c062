use proptest::prelude::*;
use statrs::distribution::{Discrete, Poisson};

use super::*;
use crate::ErrorKind;
use crate::units::Size;

fn poisson(min: i64, max: i64, mean: f64, step: i64) -> crate::Result<Law<Size>> {
    Law::new(LawForm::Poisson { min: Size(min), max: Size(max), mean, step: Size(step) })
}

fn weibull(min: i64, max: i64, mean: f64, step: i64, shape: f64) -> crate::Result<Law<Size>> {
    Law::new(LawForm::Weibull { min: Size(min), max: Size(max), mean, step: Size(step), shape })
}

fn uniform(min: i64, max: i64, step: i64) -> crate::Result<Law<Size>> {
    Law::new(LawForm::Uniform { min: Size(min), max: Size(max), step: Size(step) })
}

fn table(points: &[(i64, f64)]) -> crate::Result<Law<Size>> {
    Law::new(LawForm::Table(points.iter().map(|&(value, p)| (Size(value), p)).collect()))
}

fn assert_close(got: f64, expected: f64) {
    assert!((got / expected - 1.0).abs() < 1e-9, "{got} is not {expected}");
}

#[test]
fn a_poisson_law_follows_the_closed_form_far_below_1e_minus_50() {
    let (law, reference) = (poisson(100, 1100, 140.0, 10).unwrap(), Poisson::new(4.0).unwrap());
    for k in 0..100 {
        let tail: f64 = (k + 1..200).rev().map(|j| reference.pmf(j)).sum();
        assert_close(law.distribution().exceedance(Size(100 + 10 * k as i64)), tail);
    }
    assert!(law.distribution().exceedance(Size(1090)) < 1e-90);
}

#[test]
fn a_weibull_law_of_shape_one_is_geometric_from_the_first_step() {
    let law = weibull(0, 300, 2.0, 1, 1.0).unwrap();
    assert_eq!(law.min(), Size(1));
    for k in 1..300 {
        assert_close(law.distribution().exceedance(Size(k)), 0.5_f64.powi(k as i32));
    }
}

#[test]
fn the_hazard_of_a_weibull_law_grows_as_a_power_of_the_steps() {
    let law = weibull(100, 1400, 300.0, 50, 0.7).unwrap();
    let hazard = |k: i64| -law.distribution().exceedance(Size(100 + 50 * k)).ln();
    (2..26).for_each(|k| assert_close(hazard(k) / hazard(1), (k as f64).powf(0.7)));
}

#[test]
fn a_step_that_overshoots_ends_at_max() {
    let law = uniform(0, 25, 10).unwrap();
    assert_eq!(law.distribution().points(), [0, 10, 20, 25].map(|value| (Size(value), 0.25)));
    assert_eq!(law.mean(), 13.75);
    assert_eq!(uniform(1, i64::MAX, i64::MAX - 2).unwrap().distribution().points().len(), 3);
}

#[test]
fn a_table_is_sorted_and_loses_values_that_cannot_occur() {
    let law = table(&[(5, 0.25), (9, 0.0), (2, 0.5), (5, 0.25)]).unwrap();
    assert_eq!(law.distribution().points(), [(Size(2), 0.5), (Size(5), 0.5)]);
    assert_eq!(law.max(), Size(5));
}

#[test]
fn each_faulty_law_is_refused_with_its_cause() {
    for (law, cause) in [
        (table(&[]), "at least one value"),
        (table(&[(1, 0.5), (2, 0.4)]), "sum to 0.9,"),
        (table(&[(1, f64::NAN)]), "not from 0 to 1"),
        (table(&[(1, -0.5), (2, 1.5)]), "not from 0 to 1"),
        (table(&[(-1, 1.0)]), "negative"),
        (uniform(i64::MIN, i64::MAX, 1), "negative"),
        (uniform(5, 4, 1), "above its `max`"),
        (uniform(4, 5, 0), "`step`"),
        (poisson(0, 10, 10.0, 1), "not below its `max`"),
        (poisson(0, 10, f64::NAN, 1), "not above `min`"),
        (weibull(0, 10, 1.5, 2, 1.0), "`min` + `step`"),
        (weibull(0, 10, 5.0, 1, 0.0), "shape"),
    ] {
        let error = law.unwrap_err();
        assert!(error.message().contains(cause) && error.help().is_some(), "{error}");
    }
    assert_eq!(uniform(0, i64::MAX, 1).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_redrawn_law_keeps_its_mean_and_its_greatest_value() {
    let laws = [uniform(136, 144, 8), table(&[(800, 0.99), (8000, 0.01)]), poisson(800, 11200, 900.0, 400)];
    for (law, family) in itertools::iproduct!(laws, [Family::Poisson, Family::Weibull { shape: 0.7 }]) {
        let law = law.unwrap();
        let redrawn = law.redrawn(family).unwrap();
        assert_close(redrawn.distribution().mean(), law.distribution().mean());
        assert!(redrawn.max() == law.max() && redrawn.min() >= law.min());
    }
}

#[test]
fn a_quantile_is_the_least_value_whose_tail_is_small_enough() {
    let law = table(&[(2, 0.5), (3, 0.4), (4, 0.1)]).unwrap();
    let tail = law.distribution().tail(|size| size.0 as f64);
    for (epsilon, value) in [(1.0, 2), (0.5, 2), (0.49, 3), (0.1, 3), (0.09, 4), (0.0, 4)] {
        assert_eq!(law.distribution().quantile(epsilon), Size(value));
        assert_eq!(tail.quantile(epsilon), Some(value as f64));
    }
}

fn any_distribution() -> impl Strategy<Value = Distribution<Size>> {
    let values = prop_oneof![Just(20_i64), Just(1_000_000_000)];
    values.prop_flat_map(|most| prop::collection::vec((0..most, 0..60), 1..12)).prop_map(|points| {
        let total: f64 = points.iter().map(|point| 0.1_f64.powi(point.1)).sum();
        Distribution::new(points.iter().map(|&(value, k)| (Size(value), 0.1_f64.powi(k) / total))).unwrap()
    })
}

proptest! {
    #![proptest_config(crate::seeded_cases(256))]

    #[test]
    fn the_finished_law_has_the_stated_mean_and_range(
        min in 0..1000_i64, span in 2..3000_i64, step in 1..200_i64,
        place in prop_oneof![0.001..0.999, Just(1e-7), Just(1.0 - 1e-7)], log_shape in -4.6..6.9_f64,
    ) {
        let max = min + step + span;
        let between = |least: i64| least as f64 + place * (max - least) as f64;
        let shape = log_shape.exp();
        for law in [poisson(min, max, between(min), step), weibull(min, max, between(min + step), step, shape)] {
            let (law, points) = law.map(|law| (law.clone(), law.distribution().clone())).unwrap();
            assert_close(points.mean(), law.mean());
            assert_close(points.points().iter().map(|point| point.1).sum(), 1.0);
            prop_assert_eq!((points.min(), points.max()), (law.min(), law.max()));
        }
    }

    #[test]
    fn a_convolution_has_the_tail_of_all_pairs(a in any_distribution(), b in any_distribution()) {
        let sum = a.convolve(&b).unwrap();
        let pairs = || itertools::iproduct!(a.points(), b.points()).map(|(x, y)| (x.0.0 + y.0.0, x.1 * y.1));
        for (value, _) in pairs() {
            let expected = pairs().filter(|pair| pair.0 >= value).map(|pair| pair.1).sum();
            assert_close(sum.exceedance(Size(value - 1)), expected);
        }
    }

    #[test]
    fn coarsening_moves_mass_one_way_and_not_far(fine in any_distribution(), budget in 1..8_usize) {
        let (up, down) = (fine.coarsen_up(budget), fine.coarsen_down(budget));
        prop_assert!(up.points().len() <= budget && down.points().len() <= budget);
        let cell = (fine.max().0 - fine.min().0) / budget as i64 + 1;
        for &(value, _) in fine.points() {
            prop_assert!(up.exceedance(value) >= fine.exceedance(value) * (1.0 - 1e-12));
            prop_assert!(up.exceedance(Size(value.0 + cell)) <= fine.exceedance(value) * (1.0 + 1e-12));
            prop_assert!(down.cdf(value) >= fine.cdf(value) * (1.0 - 1e-12));
        }
    }
}
