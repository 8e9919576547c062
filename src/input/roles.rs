//! The part that each quantity plays in a network, which fixes its range and the safe way to round it.

use std::cmp::Ordering;

use crate::distribution::{Law, LawForm};
use crate::network::names::{excerpt, keyword};
use crate::network::{Drift, Phasing, Policy, Priority, Side, limits};
use crate::units::{Measure, Rate, Rounding, Size, Time, parse_share};
use crate::{Error, Result};

#[derive(Debug, Clone, Copy)]
pub(super) struct Role<T> {
    rounding: Rounding,
    may_be_zero: bool,
    most: T,
}

/// A latency or a jitter.
pub(super) const DELAY: Role<Time> = Role { rounding: Rounding::Up, may_be_zero: true, most: limits::TIME };
/// The least latency of a node.
pub(super) const LEAST_DELAY: Role<Time> = Role { rounding: Rounding::Down, ..DELAY };
/// Neither way is safe: it brings a frame nearer to the one before it or to the one after.
pub(super) const OFFSET: Role<Time> = Role { rounding: Rounding::Refuse, ..DELAY };
/// A limit on delay jitter or skew.
pub(super) const SPREAD: Role<Time> = Role { may_be_zero: true, ..DEADLINE };
/// Neither way is safe: what one class gains, the others lose.
pub(super) const QUANTUM: Role<Size> = Role { rounding: Rounding::Refuse, may_be_zero: false, ..DATA };
/// A BAG or an inter-arrival time.
pub(super) const GAP: Role<Time> = Role { rounding: Rounding::Down, may_be_zero: false, most: limits::TIME };
pub(super) const DEADLINE: Role<Time> =
    Role { rounding: Rounding::Down, may_be_zero: false, most: Time::MAX };
/// A payload, an overhead, padding or a burst.
pub(super) const DATA: Role<Size> = Role { rounding: Rounding::Up, may_be_zero: true, most: limits::SIZE };
pub(super) const BUFFER: Role<Size> = Role { rounding: Rounding::Down, may_be_zero: false, most: Size::MAX };
/// Neither way is safe: a slower link sends later, and a faster one feeds the next port sooner.
pub(super) const LINK_RATE: Role<Rate> =
    Role { rounding: Rounding::Refuse, may_be_zero: false, most: Rate::MAX };
pub(super) const SERVICE_RATE: Role<Rate> = Role { rounding: Rounding::Down, ..LINK_RATE };
pub(super) const FLOW_RATE: Role<Rate> =
    Role { rounding: Rounding::Up, may_be_zero: false, most: Rate(10_000_000_000_000) };

pub(super) const PHASINGS: &[(&str, Phasing)] =
    &[("any", Phasing::Any), ("end-system", Phasing::EndSystem), ("flow", Phasing::Flow)];
pub(super) const POLICIES: &[(&str, Policy)] =
    &[("fifo", Policy::Fifo), ("priority", Policy::Priority), ("drr", Policy::Drr)];
pub(super) const PRIORITIES: &[(&str, Priority)] = &[("low", Priority::LOW), ("high", Priority::HIGH)];
pub(super) const SIDES: &[(&str, Side)] = &[("A", Side::A), ("B", Side::B)];
/// Whether a switch cuts through.
pub(super) const SWITCHINGS: &[(&str, bool)] = &[("store-and-forward", false), ("cut-through", true)];

impl<T: Measure> Role<T> {
    /// Reads `text` as the value of `key`.
    pub fn parse(self, key: &str, text: &str) -> Result<T> {
        match T::parse(text, self.rounding)? {
            value if value.raw() == 0 && !self.may_be_zero => {
                Err(Error::invalid(format!("`{key}` must be above zero"))
                    .with_help(format!("give at least {}", T::from_raw(1))))
            }
            value if value > self.most => {
                Err(Error::limit(format!("`{key}` is {value}, above the limit of {}", self.most))
                    .with_help("check the unit"))
            }
            value => Ok(value),
        }
    }
}

pub(super) fn priority(text: &str) -> Result<Priority> {
    let level = text.trim().parse().ok().filter(|&level: &u8| usize::from(level) < Priority::LEVELS);
    level.map(Priority).or_else(|| keyword("priority", text, PRIORITIES).ok()).ok_or_else(|| {
        Error::invalid(format!("unknown priority `{}`", excerpt(text)))
            .with_help("use a number from 0 to 7, the higher first, or `low` for 0 and `high` for 1")
    })
}

pub(super) fn drift(text: &str) -> Result<Drift> {
    match i64::try_from(parse_share(text)?) {
        Ok(parts) if parts <= limits::DRIFT.0 => Ok(Drift(parts)),
        _ => Err(Error::limit(format!("`clock_drift` is {text}, above the limit of {}", limits::DRIFT))
            .with_help("check the unit")),
    }
}

/// A buffer's room in frames.
pub(super) fn frames(text: &str) -> Result<u64> {
    let count = text.trim().parse().ok().filter(|&count: &i64| count > 0);
    count.map(i64::unsigned_abs).ok_or_else(|| {
        Error::invalid(format!("`{}` is not a number of frames", excerpt(text)))
            .with_help("give a whole number above 0, such as 256")
    })
}

/// The law for a format that gives only the range of a payload.
pub(super) fn payload_range(min: Size, max: Size) -> Result<Law<Size>> {
    /// Enough for every byte of a jumbo frame.
    const MOST_STEPS: i64 = 10_000;
    match min.cmp(&max) {
        Ordering::Less => {
            let step = Size(8 * (1 + (max.0 - min.0) / 8 / MOST_STEPS));
            Law::new(LawForm::Uniform { min, max, step })
        }
        Ordering::Equal => Ok(Law::constant(max)),
        Ordering::Greater => {
            Err(Error::invalid(format!("the least size, {min}, is above the greatest, {max}"))
                .with_help("swap them"))
        }
    }
}

/// Owns up to the assumption that [`payload_range`] makes.
pub(super) fn uniform_warning(flow: &str, law: &Law<Size>) -> String {
    format!(
        "the payloads of flow `{flow}` are taken as uniform from {} to {}; probabilities rest on this, worst cases do not",
        law.min(),
        law.max()
    )
}
