//! The search for delay bounds that confirm themselves around a cycle of ports.
//!
//! Any guess that the ports' bounds do not exceed is valid (docs/proofs/worst-case.md), so the search is free
//! to overshoot.

use super::LONGEST;
use crate::units::Time;

/// The port delay of each crossing of a group. `None` is unbounded.
pub(super) type Guess = Vec<Option<Time>>;

/// Plain iteration finds the least fixed point of most networks within this many rounds.
const PLAIN_ROUNDS: i32 = 24;
/// After those, a bound that still grows is raised by a share that doubles every third round.
const FIRST_OVERSHOOT: f64 = 1e-4;
/// The rounds that take an overshoot back.
const SETTLING_ROUNDS: usize = 8;

/// A guess that `bounds` confirms, and whether some of its bounds grew without end on the way.
pub(super) fn fixed_point(mut guess: Guess, bounds: impl Fn(&Guess) -> Guess) -> (Guess, bool) {
    let exceeds =
        |new: Option<Time>, old: Option<Time>| old.is_some_and(|old| new.is_none_or(|new| new > old));
    let mut diverged = false;
    let mut round = 0;
    let mut next = bounds(&guess);
    while next.iter().zip(&guess).any(|(new, old)| exceeds(*new, *old)) {
        let overshoot = match round - PLAIN_ROUNDS {
            ..0 => 0.0,
            late => FIRST_OVERSHOOT * (f64::from(late) / 3.0).exp2(),
        };
        for (new, old) in next.into_iter().zip(&mut guess).filter(|(new, old)| exceeds(*new, **old)) {
            let raised = new.map(|new| Time(new.0.saturating_add((new.0 as f64 * overshoot) as i64)));
            *old = raised.filter(|raised| *raised <= LONGEST);
            // An overloaded port is unbounded from the first round on, which is not divergence.
            diverged |= old.is_none() && round > 0;
        }
        round += 1;
        next = bounds(&guess);
    }
    // Bounds that follow from valid bounds are valid.
    for _ in 0..SETTLING_ROUNDS {
        if next == guess {
            break;
        }
        guess = next;
        next = bounds(&guess);
    }
    (guess, diverged)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn affine(gain: f64) -> impl Fn(&Guess) -> Guess {
        move |guess| vec![guess[0].map(|time| Time(1_000_000 + (time.0 as f64 * gain).ceil() as i64))]
    }

    #[test]
    fn a_slow_contraction_ends_just_above_its_fixed_point() {
        let (guess, diverged) = fixed_point(vec![Some(Time(0))], affine(0.99));
        assert!(!diverged);
        assert!((100_000_000..130_000_000).contains(&guess[0].unwrap().0), "{guess:?}");
    }

    #[test]
    fn a_gain_above_one_gives_no_bound() {
        assert_eq!(fixed_point(vec![Some(Time(0))], affine(1.001)), (vec![None], true));
    }
}
