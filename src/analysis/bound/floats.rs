//! Arithmetic for the inner loops, which errs upwards only and which the compiler can vectorise.
//!
//! The standard `exp` and `ln` are calls, one number at a time, and took a third of an analysis.

use std::f64::consts::{LN_2, LOG2_E, SQRT_2};

/// Adding this rounds a small number to a whole one, which then stands in the low bits of the sum.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
const FRACTION_BITS: u32 = 52;
const EXPONENT_BIAS: u64 = 1023;
/// e^x is a normal number for x within this of 0.
const NORMAL_RANGE: f64 = 708.0;
/// Above what either series leaves out, and above its rounding.
const SERIES_MARGIN: f64 = 1e-9;

/// The greater of the two, and `floor` if `value` is not a number.
#[inline(always)]
pub(super) fn at_least(value: f64, floor: f64) -> f64 {
    if value > floor { value } else { floor }
}

/// The lesser of the two, and `ceiling` if `value` is not a number.
#[inline(always)]
pub(super) fn at_most(value: f64, ceiling: f64) -> f64 {
    if value < ceiling { value } else { ceiling }
}

/// At least e^x, and infinity if `x` is not a number.
#[inline(always)]
pub(super) fn exp_above(x: f64) -> f64 {
    // x = k·ln 2 + r with |r| ≤ 0.35, where Taylor's series to r⁸ is within 3e-10 of e^r.
    let clamped = at_most(at_least(x, -NORMAL_RANGE), NORMAL_RANGE);
    let k = clamped * LOG2_E + ROUNDER;
    let r = clamped - (k - ROUNDER) * LN_2;
    let mut series = 1.0 / 40_320.0;
    for factorial in [5040.0, 720.0, 120.0, 24.0, 6.0, 2.0, 1.0, 1.0] {
        series = series * r + 1.0 / factorial;
    }
    let power = f64::from_bits(k.to_bits().wrapping_add(EXPONENT_BIAS) << FRACTION_BITS);
    if x < NORMAL_RANGE { series * power * (1.0 + SERIES_MARGIN) } else { f64::INFINITY }
}

/// At least ln x for a positive `x`, and infinity if that is not a number.
#[inline(always)]
pub(super) fn ln_above(x: f64) -> f64 {
    // x = 2^k·m with m within a factor √2 of 1. With s = (m − 1)/(m + 1), ln m = 2·(s + s³/3 + …), and the terms
    // after s⁹ sum to less than 8e-10.
    let normal = at_least(x, f64::MIN_POSITIVE);
    let biased = (normal.to_bits() + (1f64.to_bits() - (SQRT_2 / 2.0).to_bits())) >> FRACTION_BITS;
    let k = f64::from_bits(ROUNDER.to_bits() + biased) - ROUNDER - EXPONENT_BIAS as f64;
    let m =
        f64::from_bits(normal.to_bits().wrapping_sub(biased.wrapping_sub(EXPONENT_BIAS) << FRACTION_BITS));
    let s = (m - 1.0) / (m + 1.0);
    let mut series = 2.0 / 9.0;
    for odd in [7.0, 5.0, 3.0, 1.0] {
        series = series * s * s + 2.0 / odd;
    }
    if x < f64::INFINITY { k * LN_2 + series * s + SERIES_MARGIN } else { f64::INFINITY }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_lie_just_above_the_standard_functions() {
        for x in (-700_000..700_000).step_by(7).map(|step| f64::from(step) / 1000.0) {
            assert!((1.0..1.0 + 2e-9).contains(&(exp_above(x) / x.exp())), "e^{x}");
            assert!((0.0..2e-9).contains(&(ln_above(x.exp()) - x.exp().ln())), "ln e^{x}");
        }
    }

    #[test]
    fn what_is_out_of_range_is_raised() {
        for x in [710.0, f64::INFINITY, f64::NAN] {
            assert_eq!(exp_above(x), f64::INFINITY);
        }
        assert!((1e-308..1e-307).contains(&exp_above(f64::NEG_INFINITY)));
        assert_eq!([f64::INFINITY, f64::NAN].map(ln_above), [f64::INFINITY; 2]);
        assert!((-709.0..-708.0).contains(&ln_above(1e-320)));
        assert!((709.78..709.79).contains(&ln_above(f64::MAX)));
    }
}
