//! The optical receiver of Chaouch's thesis (section 3.3).
//!
//! A detector counts electrons during each bit: a Poisson number, with a high mean for a 1 and a low mean
//! for a 0. With both bits equally likely, the maximum a posteriori (MAP) rule reads a 1 when the count
//! is above (high − low)/ln(high/low).
//!
//! `cargo run --example optical_receiver [HIGH LOW]`; the means default to 10 and 1.

use std::error::Error;

use tailbound::markov::PoissonProcess;

/// The MAP threshold, and the probability that it misreads a bit.
fn receiver(high: f64, low: f64) -> Result<(f64, f64), Box<dyn Error>> {
    let (one, zero) = (PoissonProcess::new(high)?, PoissonProcess::new(low)?);
    if high <= low {
        return Err("the mean count for a 1 must be above that for a 0".into());
    }
    let threshold = (high - low) / (high / low).ln();
    let most_for_zero = threshold as u64;
    let missed = one.count_cdf(1.0, most_for_zero);
    let imagined = zero.count_tail(1.0, most_for_zero);
    Ok((threshold, (missed + imagined) / 2.0))
}

fn main() -> Result<(), Box<dyn Error>> {
    let means = std::env::args().skip(1).map(|text| text.parse()).collect::<Result<Vec<f64>, _>>()?;
    let (high, low) = match means[..] {
        [] => (10.0, 1.0),
        [high, low] => (high, low),
        _ => return Err("give two mean counts, such as: 10 1".into()),
    };
    let (threshold, error) = receiver(high, low)?;
    println!("mean counts        {high} for a 1, {low} for a 0");
    println!("MAP threshold      {threshold:.4}");
    println!("error probability  {error:.4e}");
    Ok(())
}

#[test]
fn the_threshold_and_the_error_match_a_direct_sum_over_the_counts() {
    let (threshold, error) = receiver(10.0, 1.0).unwrap();
    assert!((threshold - 3.9087).abs() < 5e-5 && (error - 0.014_662).abs() < 5e-7);
    // Whatever the count, the best rule errs with the less likely of the two bits.
    let (mut one, mut zero, mut least) = ((-10.0_f64).exp(), (-1.0_f64).exp(), 0.0);
    for count in 1..100 {
        least += one.min(zero) / 2.0;
        (one, zero) = (one * 10.0 / f64::from(count), zero / f64::from(count));
    }
    assert!((error - least).abs() < 1e-14);
}
