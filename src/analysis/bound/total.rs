//! The exact law of all the work in a port's longest window, whatever the phases (docs/bound.md, Lemma 7).
//!
//! Where few frames meet, this is tighter than any bound from moments.

use num_integer::Integer;

use crate::distribution::{Distribution, Tail, convolve};
use crate::units::Size;

/// The lattice has about this many points. Each frame is rounded up to it.
const LATTICE: i64 = 1024;
/// With more frames than this, the rounding to the lattice loses more than the moments do.
pub(super) const MAX_FRAMES: i64 = 64;
/// Covers the rounding of the convolutions, and laws whose sum is a little below 1.
const MARGIN: f64 = 1.0 + 1e-6;

/// The tail, in bits, of `fixed` plus independent frames: for each flow, a count and its sizes.
pub(super) fn tail(fixed: f64, flows: &[(i64, Distribution<Size>)]) -> Tail {
    let span: i64 = flows.iter().map(|(count, sizes)| count * (sizes.max().0 - sizes.min().0)).sum();
    let unit = flows.iter().fold(0, |unit, (_, sizes)| unit.gcd(&sizes.lattice_step())).max(1);
    let step = unit * Integer::div_ceil(&span, &(unit * LATTICE)).max(1);
    let (mut least, mut law) = (fixed, vec![1.0]);
    for (count, sizes) in flows {
        least += (count * sizes.min().0) as f64;
        let one = sizes.on_lattice(step);
        for _ in 0..if one.len() > 1 { *count } else { 0 } {
            law = convolve(&law, &one);
        }
    }
    let mut above = 0.0;
    let claim = |(index, p): (usize, &f64)| {
        let claim = (least + (index as i64 * step).min(span) as f64, above * MARGIN);
        above += p;
        claim
    };
    Tail::from_claims(law.iter().enumerate().rev().map(claim).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ten_coin_flips_give_the_binomial_tail() {
        let coin = Distribution::new([(Size(100), 0.5), (Size(300), 0.5)]).unwrap();
        let tail = tail(7.0, &[(10, coin)]);
        for (bits, ways) in [(3007.0, 0.0), (2807.0, 1.0), (2607.0, 11.0), (2407.0, 56.0)] {
            assert!((ways / 1024.0..=ways / 1023.0).contains(&tail.at(bits)), "{bits}");
        }
    }
}
