//! Direct convolution of dense vectors, with vector instructions chosen at run time.

use pulp::{Arch, Simd, WithSimd};

/// The sums in flight at once, which hides the latency of a multiply-add.
const ACCUMULATORS: usize = 8;
/// The most outputs in one block: eight vectors of at most eight lanes.
const MAX_BLOCK: usize = 8 * ACCUMULATORS;

/// `out[k] = Σ a[i]·b[k − i]`, for finite entries that are not negative.
///
/// All terms are positive, so each output has a relative error of at most 2⁻⁵³ for each term, however
/// small it is. An output is 0 only if its true value is 0: what would underflow is raised to the
/// least normal number. The order of each sum is fixed, and no thread is started.
pub(crate) fn convolve(a: &[f64], b: &[f64]) -> Vec<f64> {
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let (short, short_unit) = scaled(short, 0);
    let (padded, long_unit) = scaled(long, MAX_BLOCK);
    let length = a.len() + b.len() - 1;
    let mut out = vec![0.0; length.next_multiple_of(MAX_BLOCK)];
    Arch::new().dispatch(Blocks { short: &short, padded: &padded, out: &mut out });
    out.truncate(length);
    for sum in &mut out {
        let value = (*sum * short_unit * long_unit).max(f64::MIN_POSITIVE);
        *sum = if *sum > 0.0 { value } else { 0.0 };
    }
    out
}

/// The entries between `padding` zeros, in a unit that is a power of two, and that unit.
///
/// Subnormal numbers are slow and inexact. With the largest entry near 2⁴⁹⁰ and none between 0 and
/// 2⁻⁵¹¹, no product is subnormal and no sum overflows. Only entries 1e301 times smaller than the
/// largest are raised.
fn scaled(entries: &[f64], padding: usize) -> (Vec<f64>, f64) {
    let power = |exponent: i64| f64::from_bits(((exponent + 1023) as u64) << 52);
    let largest = entries.iter().map(|entry| entry.abs().to_bits()).max().unwrap_or(0);
    let shift = (490 - ((largest >> 52) as i64 - 1023)).min(1000);
    let (factor, floor) = (power(shift), power(-511));
    let mut out = vec![0.0; entries.len() + 2 * padding];
    for (slot, &entry) in out[padding..].iter_mut().zip(entries) {
        *slot = if entry > 0.0 { (entry * factor).max(floor) } else { 0.0 };
    }
    (out, power(-shift))
}

/// Works out one block of outputs at a time, with its sums held in registers.
struct Blocks<'a> {
    short: &'a [f64],
    padded: &'a [f64],
    out: &'a mut [f64],
}

impl WithSimd for Blocks<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let width = ACCUMULATORS * size_of::<S::f64s>() / size_of::<f64>();
        let long = self.padded.len() - 2 * MAX_BLOCK;
        for (block, out) in self.out.chunks_exact_mut(width).enumerate() {
            let start = block * width;
            let mut sums = [simd.splat_f64s(0.0); ACCUMULATORS];
            for i in (start + 1).saturating_sub(long)..self.short.len().min(start + width) {
                let weight = simd.splat_f64s(self.short[i]);
                let window = S::as_simd_f64s(&self.padded[MAX_BLOCK + start - i..][..width]).0;
                // Spelled out so that the sums stay in registers at every level of optimisation.
                macro_rules! add {
                    ($($k:literal)*) => { $(sums[$k] = simd.mul_add_e_f64s(weight, window[$k], sums[$k]);)* };
                }
                add!(0 1 2 3 4 5 6 7);
            }
            S::as_mut_simd_f64s(out).0.copy_from_slice(&sums);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::convolve;

    #[test]
    fn every_pair_of_lengths_matches_the_plain_double_loop() {
        for (n, m) in itertools::iproduct!([1, 2, 7, 63, 64, 65, 200], [1, 3, 31, 64, 129]) {
            let a: Vec<f64> = (0..n).map(|i| f64::from(i * 7 % 5)).collect();
            let b: Vec<f64> = (0..m).map(|i| f64::from(i * 3 % 11 + 1)).collect();
            let mut expected = vec![0.0; a.len() + b.len() - 1];
            for (i, j) in itertools::iproduct!(0..a.len(), 0..b.len()) {
                expected[i + j] += a[i] * b[j];
            }
            assert_eq!(convolve(&a, &b), expected, "{n} by {m}");
        }
    }

    #[test]
    fn two_geometric_laws_keep_their_relative_accuracy_down_to_1e_minus_290() {
        let geometric: Vec<f64> = (0..4096).map(|k| 0.15 * 0.85_f64.powi(k)).collect();
        for (k, got) in convolve(&geometric, &geometric).into_iter().enumerate().take(4096) {
            let expected = (k + 1) as f64 * 0.15 * 0.15 * 0.85_f64.powi(k as i32);
            assert!((got / expected - 1.0).abs() < 1e-11, "{k}: {got} for {expected}");
        }
    }

    #[test]
    fn underflow_never_turns_a_possible_value_into_an_impossible_one() {
        let out = convolve(&[1.0, 0.0, 1e-320], &[1.0, 0.0, 1e-200]);
        assert_eq!(out, [1.0, 0.0, 1e-200, 0.0, f64::MIN_POSITIVE]);
    }
}
