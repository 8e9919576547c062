//! Curves made small enough for a report to hold thousands, without ever lowering a bound, and the
//! compression of a large report's data.

use std::collections::HashMap;
use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use rayon::prelude::*;
use serde::Serialize;

use crate::analysis::Estimate;
use crate::distribution::Tail;
use crate::output::plots::curves::probabilities;

/// Data of up to this many bytes stay plain, so that the file can be searched.
const LONGEST_PLAIN: usize = 4_000_000;
/// The number of units up to a packed tail's last step, and in a decade of probability: for a tail of few
/// steps, which needs less precision, and for one of many.
const COARSE: (f64, u8) = (300.0, 10);
const FINE: (f64, u8) = (2000.0, 100);
const FEW_STEPS: usize = 50;
/// Stands in for the exponent of a probability of zero.
const ZERO: i32 = -1;
/// About how many steps all the tails of a report have together, and the least and most for one.
const STEPS_IN_ALL: usize = 250_000;
const STEPS_IN_ONE: (usize, usize) = (16, 400);
/// An estimate is kept as its quantiles at one of these lists of [`probabilities`]: the longest that keeps all
/// estimates within [`STEPS_IN_ALL`].
const QUANTILES: [(u32, &[f64], usize); 3] = [(50, &[5.0, 2.0, 1.0], 1), (25, &[1.0], 1), (5, &[1.0], 2)];

/// The curves of a report, each with whether it keeps its detail however many there are.
#[derive(Default)]
pub(super) struct Gathered<'a> {
    tails: Vec<(&'a Tail, bool)>,
    by_address: HashMap<*const (f64, f64), usize>,
    estimates: Vec<(&'a Estimate, bool)>,
}

#[derive(Serialize)]
pub(super) struct Packed {
    curves: Vec<PackedTail>,
    /// Each is a unit of x, and the rise in that unit from each quantile to the next.
    estimates: Vec<(f64, Vec<i32>)>,
    /// The probabilities of those quantiles: an estimate has the list that is as long as its own.
    probabilities: [Vec<f64>; QUANTILES.len()],
}

impl<'a> Gathered<'a> {
    /// The place that `tail` will have. Tails that share their steps have one.
    pub fn tail(&mut self, tail: &'a Tail, is_fine: bool) -> usize {
        let place = *self.by_address.entry(tail.steps().as_ptr()).or_insert_with(|| {
            self.tails.push((tail, false));
            self.tails.len() - 1
        });
        self.tails[place].1 |= is_fine;
        place
    }

    pub fn estimate(&mut self, estimate: &'a Estimate, is_fine: bool) -> usize {
        self.estimates.push((estimate, is_fine));
        self.estimates.len() - 1
    }

    /// The curves down to the probability `floor`.
    pub fn pack(&self, floor: f64) -> Packed {
        let most = (STEPS_IN_ALL / self.tails.len().max(1)).clamp(STEPS_IN_ONE.0, STEPS_IN_ONE.1);
        let tail =
            |&(tail, is_fine): &(&Tail, bool)| pack(tail, floor, if is_fine { STEPS_IN_ONE.1 } else { most });
        let probabilities = QUANTILES.map(|(shares, digits, stride)| probabilities(shares, digits, stride));
        let fits = |list: &&Vec<f64>| list.len() * self.estimates.len() <= STEPS_IN_ALL;
        let usual = probabilities.iter().find(fits).unwrap_or(&probabilities[QUANTILES.len() - 1]);
        let estimate = |&(estimate, is_fine): &(&Estimate, bool)| match is_fine {
            true => quantiles(&estimate.tail, &probabilities[0], FINE.0),
            false => quantiles(&estimate.tail, usual, COARSE.0),
        };
        let estimates = self.estimates.par_iter().map(estimate).collect();
        Packed { curves: self.tails.par_iter().map(tail).collect(), estimates, probabilities }
    }
}

/// The quantiles of `tail` as rises, in about so many `units` in all. They are rounded down, so that an estimate
/// is never drawn past its bound.
fn quantiles(tail: &Tail, probabilities: &[f64], units: f64) -> (f64, Vec<i32>) {
    let end = tail.quantile(Estimate::DEPTH).or(tail.steps().last().map(|step| step.0)).unwrap_or(0.0);
    let unit = three_digits_up(end.max(f64::MIN_POSITIVE * 1e10) / units);
    let values = probabilities.iter().map(|&p| (tail.quantile(p).unwrap_or(end) / unit) as i32);
    (unit, values.scan(0, |before, value| Some(value - std::mem::replace(before, value))).collect())
}

/// A tail in whole numbers: a unit of x, the units in a decade of probability, and for each step its
/// distance from the one before, in both units.
#[derive(Debug, Clone, PartialEq, Serialize)]
struct PackedTail(f64, u8, Vec<i32>);

/// `tail` down to `floor`, in about `most` steps at the most.
///
/// Leaving a step out, moving it right or raising it each keep the tail an upper bound.
fn pack(tail: &Tail, floor: f64, most: usize) -> PackedTail {
    let all = tail.steps();
    let steps = &all[..all.len().min(all.partition_point(|step| step.1 >= floor) + 1)];
    let Some(&(end, _)) = steps.last() else { return PackedTail(1.0, 1, Vec::new()) };
    let (units, decade) = if most <= FEW_STEPS && steps.len() > most { COARSE } else { FINE };
    let unit = three_digits_up(end.max(f64::MIN_POSITIVE * 1e10) / units);
    // Steps are kept at even distances along the curve as it is drawn, which is at most 2 long.
    let along = |&(x, p): &(f64, f64)| x / (units * unit) + p.max(floor).log10() / floor.log10();
    let pitch = if steps.len() > most {
        (along(&steps[steps.len() - 1]) - along(&steps[0])) / most as f64
    } else {
        0.0
    };
    let (mut packed, mut before, mut due) = (Vec::new(), (0, 0), 0.0);
    for (at, step) in steps.iter().enumerate() {
        if along(step) >= due || at + 1 == steps.len() {
            let now = ((step.0 / unit).ceil() as i32, (-f64::from(decade) * step.1.log10()).floor() as i32);
            packed.extend([now.0 - before.0, if step.1 > 0.0 { now.1 - before.1 } else { ZERO }]);
            (before, due) = (now, along(step) + pitch);
        }
    }
    PackedTail(unit, decade, packed)
}

/// A number just above `value` that is short in decimal.
fn three_digits_up(value: f64) -> f64 {
    format!("{:.2e}", value * 1.01).parse().unwrap_or(value)
}

/// Writes the element that holds `json`: as it is, or gzipped in base 64 if it is long.
pub(super) fn write_data(out: &mut dyn Write, json: &str) -> io::Result<()> {
    let (kind, content) = if json.len() <= LONGEST_PLAIN {
        // `<` occurs only inside JSON strings, where its escape keeps a name from closing the element.
        ("json", json.replace('<', "\\u003c"))
    } else {
        let mut gzip = GzEncoder::new(Vec::new(), Compression::default());
        gzip.write_all(json.as_bytes())?;
        ("gzip", base64(&gzip.finish()?))
    };
    writeln!(out, "<script id=\"data\" type=\"application/{kind}\">{content}</script>")
}

/// `bytes` in base 64, without the padding, which browsers do not need.
fn base64(bytes: &[u8]) -> String {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let digits = bytes.chunks(3).flat_map(|chunk| {
        let bits =
            chunk.iter().zip([16, 8, 0]).map(|(&byte, shift)| usize::from(byte) << shift).sum::<usize>();
        [18, 12, 6, 0].map(|shift| char::from(DIGITS[bits >> shift & 63])).into_iter().take(chunk.len() + 1)
    });
    digits.collect()
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::prelude::*;

    use super::*;

    fn unpack(packed: &PackedTail) -> Tail {
        let steps = packed.2.iter().tuples().scan((0, 0), |(x, depth), (&right, &down)| {
            (*x, *depth) = (*x + right, *depth + down);
            let p = if down == ZERO { 0.0 } else { 10f64.powf(f64::from(-*depth) / f64::from(packed.1)) };
            Some((f64::from(*x) * packed.0, p))
        });
        Tail::from_bounds(steps.collect())
    }

    proptest! {
        #![proptest_config(crate::seeded_cases(200))]

        #[test]
        fn a_packed_tail_is_short_and_never_below_the_real_one(
            falls in prop::collection::vec((0.001..50.0f64, 0.01..1.0f64), 0..300),
            bounded: bool,
        ) {
            let steps = falls.iter().scan((0.0, 1.0), |step: &mut (f64, f64), (right, factor)| {
                *step = (step.0 + right, step.1 * factor);
                Some(*step)
            });
            let tail = Tail::from_bounds(steps.chain(bounded.then_some((2e4, 0.0))).collect());
            let packed = pack(&tail, 1e-30, 24);
            prop_assert!(packed.2.len() <= 2 * 26);
            for &(x, p) in unpack(&packed).steps() {
                prop_assert!(p * (1.0 + 1e-12) >= tail.at(x * (1.0 + 1e-12)));
            }
        }
    }

    #[test]
    fn base_64_matches_the_examples_of_rfc_4648() {
        assert_eq!(
            ["foob", "fooba", "foobar"].map(|text| base64(text.as_bytes())),
            ["Zm9vYg", "Zm9vYmE", "Zm9vYmFy"]
        );
    }

    #[test]
    fn a_short_tail_keeps_every_step_to_within_a_pixel() {
        let tail = Tail::from_bounds(vec![(100.0, 0.5), (200.0, 1e-9), (400.0, 0.0)]);
        let unpacked = unpack(&pack(&tail, 1e-15, 24));
        for (real, packed) in tail.steps().iter().zip_eq(unpacked.steps()) {
            assert!(packed.0 - real.0 < 0.25 && packed.1 <= real.1 * 1.03, "{real:?} became {packed:?}");
        }
    }
}
