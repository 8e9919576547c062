//! The spellings of the units.

/// A unit, worth `factor` × 10^`exponent` of the quantity's smallest unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Unit {
    pub(super) factor: u32,
    pub(super) exponent: i32,
}

pub(super) const BYTE: Unit = Unit { factor: 8, exponent: 0 };

pub(super) fn time(symbol: &str) -> Option<Unit> {
    // `Μ` is the capital that `µ` becomes in an upper-cased header; it lowers to the Greek `μ`.
    let (factor, exponent) = match symbol.to_lowercase().as_str() {
        "ps" => (1, 0),
        "ns" | "nsec" | "nanoseconds" => (1, 3),
        "us" | "µs" | "μs" | "usec" | "µsec" | "microseconds" => (1, 6),
        "ms" | "msec" | "milliseconds" => (1, 9),
        "s" | "sec" | "second" | "seconds" => (1, 12),
        "min" | "minute" | "minutes" => (60, 12),
        "h" | "hr" | "hour" | "hours" => (3600, 12),
        _ => return None,
    };
    Some(Unit { factor, exponent })
}

/// A lone `b` is no unit: it means a bit to some and a byte to others.
pub(super) fn size(symbol: &str) -> Option<Unit> {
    if let Some(prefix) = symbol.strip_suffix('B') {
        return prefixed(&prefix.to_lowercase(), 8);
    }
    let lower = symbol.to_lowercase();
    let word = lower.strip_suffix('s').unwrap_or(&lower);
    [("bit", 1), ("byte", 8), ("octet", 8)]
        .iter()
        .find_map(|&(name, bits)| prefixed(word.strip_suffix(name)?, bits))
}

/// `MBps` and `MB/S` are no units: they are slips for bits as often as they mean bytes.
pub(super) fn rate(symbol: &str) -> Option<Unit> {
    if symbol.ends_with("Bps") || symbol.ends_with("B/S") {
        return None;
    }
    let lower = symbol.to_lowercase();
    if let Some(prefix) = lower.strip_suffix("bps") {
        return prefixed(prefix, 1);
    }
    let (amount, per) = symbol.split_once('/')?;
    match amount.trim_end() {
        _ if time(per.trim_start()) != time("s") => None,
        amount if amount.ends_with('b') => prefixed(&amount[..amount.len() - 1].to_lowercase(), 1),
        amount => size(amount),
    }
}

fn prefixed(prefix: &str, bits: u32) -> Option<Unit> {
    let (factor, exponent) = match prefix {
        "" => (1, 0),
        "k" => (1, 3),
        "m" => (1, 6),
        "g" => (1, 9),
        "ki" => (1 << 10, 0),
        "mi" => (1 << 20, 0),
        _ => return None,
    };
    Some(Unit { factor: factor * bits, exponent })
}

/// Whether `symbol` is meant as a unit, even an ambiguous one such as `kb`.
pub(crate) fn is_unit(symbol: &str) -> bool {
    let of_events = symbol.eq_ignore_ascii_case("hz") || symbol.strip_prefix('/').and_then(time).is_some();
    let bits_or_bytes = symbol.strip_suffix("ps").or(symbol.strip_suffix("/S")).and_then(size).is_some();
    of_events
        || bits_or_bytes
        || time(symbol).or(size(symbol)).or(rate(symbol)).or(size(&format!("{symbol}it"))).is_some()
}

/// Whether two symbols are spellings of one unit.
pub(crate) fn is_same_unit(one: &str, other: &str) -> bool {
    one == other || [time, size, rate].iter().any(|unit| unit(one).is_some() && unit(one) == unit(other))
}

/// Whether a number of `symbol` cannot have a fraction.
pub(crate) fn counts_whole(symbol: &str) -> bool {
    size(symbol).is_some_and(|unit| unit.exponent == 0 && unit.factor <= BYTE.factor)
}
