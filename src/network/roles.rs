//! The part that each quantity plays in a network, which fixes its range and the safe way to round it.

use std::cmp::Ordering;

use crate::distribution::{Law, LawForm};
use crate::network::description::Stated;
use crate::network::names::{excerpt, keyword};
use crate::network::sources::Checked;
use crate::network::{Drift, Phasing, Policy, PortKind, Priority, Side, limits};
use crate::units::{Measure, Rate, Rounding, Size, Time, parse_share};
use crate::{Error, Result};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Role<T> {
    rounding: Rounding,
    may_be_zero: bool,
    most: T,
}

/// A latency or a jitter.
pub(crate) const DELAY: Role<Time> = Role { rounding: Rounding::Up, may_be_zero: true, most: limits::TIME };
/// The least latency of a node.
pub(crate) const LEAST_DELAY: Role<Time> = Role { rounding: Rounding::Down, ..DELAY };
/// Neither way is safe: it brings a frame nearer to the one before it or to the one after.
pub(crate) const OFFSET: Role<Time> = Role { rounding: Rounding::Refuse, ..DELAY };
/// A limit on delay jitter or skew.
pub(crate) const SPREAD: Role<Time> = Role { may_be_zero: true, ..DEADLINE };
/// Neither way is safe: what one class gains, the others lose.
pub(crate) const QUANTUM: Role<Size> = Role { rounding: Rounding::Refuse, may_be_zero: false, ..DATA };
/// A BAG or an inter-arrival time.
pub(crate) const GAP: Role<Time> = Role { rounding: Rounding::Down, may_be_zero: false, most: limits::TIME };
pub(crate) const DEADLINE: Role<Time> =
    Role { rounding: Rounding::Down, may_be_zero: false, most: Time::MAX };
/// A payload, an overhead, padding or a burst.
pub(crate) const DATA: Role<Size> = Role { rounding: Rounding::Up, may_be_zero: true, most: limits::SIZE };
pub(crate) const BUFFER: Role<Size> = Role { rounding: Rounding::Down, may_be_zero: false, most: Size::MAX };
/// Neither way is safe: a slower link sends later, and a faster one feeds the next port sooner.
pub(crate) const LINK_RATE: Role<Rate> =
    Role { rounding: Rounding::Refuse, may_be_zero: false, most: Rate::MAX };
pub(crate) const SERVICE_RATE: Role<Rate> = Role { rounding: Rounding::Down, ..LINK_RATE };
pub(crate) const FLOW_RATE: Role<Rate> =
    Role { rounding: Rounding::Up, may_be_zero: false, most: Rate(10_000_000_000_000) };

pub(crate) const PHASINGS: &[(&str, Phasing)] =
    &[("any", Phasing::Any), ("end-system", Phasing::EndSystem), ("flow", Phasing::Flow)];
pub(crate) const POLICIES: &[(&str, Policy)] =
    &[("fifo", Policy::Fifo), ("priority", Policy::Priority), ("drr", Policy::Drr)];
pub(crate) const PRIORITIES: &[(&str, Priority)] = &[("low", Priority::LOW), ("high", Priority::HIGH)];
pub(crate) const PORT_KINDS: &[(&str, PortKind)] =
    &[("queuing", PortKind::Queuing), ("sampling", PortKind::Sampling), ("queueing", PortKind::Queuing)];
pub(crate) const SIDES: &[(&str, Side)] = &[("A", Side::A), ("B", Side::B)];
pub(crate) const NETWORKS_EXAMPLE: &str = r#"["A"], ["B"] or ["A", "B"]"#;
/// What an Ethernet frame holds besides an AFDX payload.
pub(crate) const HEADERS: Size = Size::from_bytes(47);
pub(crate) const PREAMBLE_AND_GAP: Size = Size::from_bytes(20);
pub(crate) const SHORTEST_FRAME: Size = Size::from_bytes(64);
pub(crate) const LONGEST_FRAME: Size = Size::from_bytes(1518);
/// Whether a switch cuts through.
pub(crate) const SWITCHINGS: &[(&str, bool)] = &[("store-and-forward", false), ("cut-through", true)];

impl<T: Measure> Role<T> {
    /// Reads `text` as the value of `key`.
    pub fn parse(self, key: &str, text: &str) -> Result<T> {
        self.check(key, T::parse(text, self.rounding)?)
    }

    /// Holds `value` to the range of `key`.
    pub fn check(self, key: &str, value: T) -> Result<T> {
        match value {
            value if value.raw() < 0 => {
                Err(Error::invalid(format!("`{key}` is negative")).with_help("use zero or more"))
            }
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

/// The part of a stated frame size that `overhead` counts again: an AFDX frame's headers, or else what a smaller
/// overhead holds besides the preamble and gap.
pub(crate) fn headers(overhead: Size) -> Size {
    if overhead >= HEADERS { HEADERS } else { (overhead - PREAMBLE_AND_GAP).max(Size::ZERO) }
}

/// The payload in a `frame` that has these `headers`.
pub(crate) fn within_frame(frame: Stated<Size>, headers: Size) -> Checked<Stated<Size>> {
    if frame.value < headers {
        let message = format!("a frame of {} is shorter than its {headers} of headers", frame.value);
        return Err(frame.at.invalid(message, "if this is a payload, call it `payload`"));
    }
    Ok(frame.map(|frame| frame - headers))
}

/// A VL ID: decimal, or hexadecimal as `0x10` or `10h`, with or without `VL` before it.
pub(crate) fn vl_id(text: &str) -> Result<u32> {
    let lower = text.trim().to_lowercase();
    let number =
        lower.strip_prefix("vl").map_or(&*lower, |rest| rest.trim_start_matches([' ', '_', '-', '#']));
    let hex = number.strip_prefix("0x").or(number.strip_suffix('h'));
    hex.map_or(whole(number).parse(), |digits| u32::from_str_radix(digits, 16)).map_err(|_| {
        Error::invalid(format!("`{}` is not a VL ID", excerpt(text)))
            .with_help("give a whole number, such as 16 or \"0x10\"")
    })
}

pub(crate) fn sub_vl(text: &str) -> Result<u32> {
    whole(text).parse().map_err(|_| {
        Error::invalid(format!("`{}` is not the number of a sub-VL", excerpt(text)))
            .with_help("give a whole number, such as 0, 1, 2 or 3")
    })
}

/// `text` without the `.0` that a program puts after a whole number.
pub(crate) fn whole(text: &str) -> &str {
    let text = text.trim();
    [".0", ",0", ".00", ",00"].iter().find_map(|zeros| text.strip_suffix(zeros)).unwrap_or(text)
}

pub(crate) fn priority(text: &str) -> Result<Priority> {
    let level = whole(text).parse().ok().filter(|&level: &u8| usize::from(level) < Priority::LEVELS);
    level.map(Priority).or_else(|| keyword("priority", text, PRIORITIES).ok()).ok_or_else(|| {
        Error::invalid(format!("unknown priority `{}`", excerpt(text)))
            .with_help("use a number from 0 to 7, the higher first, or `low` for 0 and `high` for 1")
    })
}

/// The quanta by priority.
pub(crate) fn quanta(stated: Vec<(Priority, Size)>) -> Result<[Size; Priority::LEVELS]> {
    let mut quanta = [Size::ZERO; Priority::LEVELS];
    for (Priority(level), quantum) in stated {
        if std::mem::replace(&mut quanta[usize::from(level)], quantum) != Size::ZERO {
            return Err(
                Error::invalid(format!("priority {level} has two quanta")).with_help("keep one of the two")
            );
        }
    }
    Ok(quanta)
}

/// The one side among `sides`, or `None` for both.
pub(crate) fn networks(sides: &[Side]) -> Result<Option<Side>> {
    match *sides {
        [only] => Ok(Some(only)),
        [one, other] if one != other => Ok(None),
        _ => Err(Error::invalid("`networks` names one network, or each of the two")
            .with_help(format!("write {NETWORKS_EXAMPLE}"))),
    }
}

pub(crate) fn drift(text: &str) -> Result<Drift> {
    match i64::try_from(parse_share(text)?) {
        Ok(parts) if parts <= limits::DRIFT.0 => Ok(Drift(parts)),
        _ => Err(Error::limit(format!("`clock_drift` is {text}, above the limit of {}", limits::DRIFT))
            .with_help("check the unit")),
    }
}

/// The room for some `things`.
pub(crate) fn count(things: &str, text: &str) -> Result<u64> {
    let count = whole(text).parse().ok().filter(|&count: &i64| count > 0);
    count.map(i64::unsigned_abs).ok_or_else(|| {
        Error::invalid(format!("`{}` is not a number of {things}", excerpt(text)))
            .with_help("give a whole number above 0, such as 256")
    })
}

/// The law for a format that gives only the range of a payload.
pub(crate) fn payload_range(min: Size, max: Size) -> Result<Law<Size>> {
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
pub(crate) fn uniform_warning(flow: &str, law: &Law<Size>) -> String {
    format!(
        "the payloads of flow `{flow}` are taken as uniform from {} to {}; probabilities rest on this and prove no soft deadline, worst cases do not",
        law.min(),
        law.max()
    )
}
