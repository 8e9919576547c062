//! Figures rounded for people to read. JSON and CSV carry them unrounded.

/// Which way a figure may move: `Up` for an upper bound, `Down` for a lower one or a margin.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Round {
    Up,
    Down,
    Nearest,
}

/// What a table shows in place of a bound that does not exist.
pub(crate) const UNBOUNDED: &str = "unbounded";

impl Round {
    /// `value` as a whole number. A few last bits of noise, as in 57.12 · 100, do not move it.
    pub(crate) fn whole(self, value: f64) -> f64 {
        let nearest = value.round();
        let whole = match self {
            _ if (value - nearest).abs() <= 8.0 * f64::EPSILON * value.abs() => nearest,
            Self::Up => value.ceil(),
            Self::Down => value.floor(),
            Self::Nearest => nearest,
        };
        // Adding zero turns −0 into 0.
        whole + 0.0
    }
}

/// `value` with `decimals` digits after the point.
pub(crate) fn fixed(value: f64, decimals: usize, round: Round) -> String {
    let scale = 10f64.powi(decimals as i32);
    format!("{:.decimals$}", round.whole(value * scale) / scale)
}

/// `number` without the zeros that end its fraction.
pub(crate) fn trimmed(number: &str) -> &str {
    if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number }
}

/// The unit in which to show a time of this size, and the microseconds in it.
pub(crate) fn time_unit(micros: f64) -> (&'static str, f64) {
    match micros.abs() {
        ..1e5 => ("µs", 1.0),
        ..1e7 => ("ms", 1e3),
        ..3e8 => ("s", 1e6),
        ..3.6e10 => ("min", 6e7),
        _ => ("h", 3.6e9),
    }
}

/// A time given in microseconds, with its unit: `272.00 µs`, `12.00 min`.
pub(crate) fn time(micros: f64, round: Round) -> String {
    let (unit, scale) = time_unit(micros);
    format!("{} {unit}", fixed(micros / scale, 2, round))
}

/// An upper bound on a time, or the word for having none.
pub(crate) fn time_bound(micros: Option<f64>) -> String {
    micros.map_or_else(|| UNBOUNDED.into(), |micros| time(micros, Round::Up))
}

/// An upper bound on a size, or the word for having none.
pub(crate) fn bytes_bound(bytes: Option<f64>) -> String {
    bytes.map_or_else(|| UNBOUNDED.into(), |bytes| format!("{} B", fixed(bytes, 0, Round::Up)))
}

/// A share of 1 as `26.4%`.
pub(crate) fn percent(share: f64, round: Round) -> String {
    format!("{}%", fixed(share * 100.0, 1, round))
}

/// A probability to three significant digits: `0`, `0.25`, `1.24e-9`.
pub(crate) fn probability(p: f64, round: Round) -> String {
    if p == 0.0 || !p.is_finite() {
        return p.to_string();
    }
    // Scaling by a power of ten in binary would add noise, so the digits come from the decimal form.
    let text = format!("{p:e}");
    let (mantissa, exponent) = text.split_once('e').expect("the format has an exponent");
    let mut digits = round.whole(mantissa.parse::<f64>().expect("a mantissa is a number") * 100.0);
    let mut exponent: i32 = exponent.parse().expect("an exponent is a number");
    if digits.abs() >= 1000.0 {
        (digits, exponent) = (digits / 10.0, exponent + 1);
    }
    if (-2..=2).contains(&exponent) {
        trimmed(&format!("{:.4}", digits * 10f64.powi(exponent - 2))).to_owned()
    } else {
        format!("{}e{exponent}", trimmed(&format!("{:.2}", digits / 100.0)))
    }
}

/// A probability that the user gave, with all its digits: `1e-9`.
pub(crate) fn epsilon(epsilon: f64) -> String {
    format!("{epsilon:e}")
}

/// `value` to six significant digits: `0.266667`, `1.5e-12`.
pub(crate) fn figure(value: f64) -> String {
    let text = format!("{value:.5e}");
    match text.split_once('e').map(|(digits, exponent)| (digits, exponent.parse::<i32>().unwrap_or(0))) {
        Some((_, exponent @ -3..=5)) => trimmed(&format!("{value:.*}", (5 - exponent) as usize)).to_owned(),
        Some((digits, exponent)) => format!("{}e{exponent}", trimmed(digits)),
        None => text,
    }
}

/// A time in seconds, in a unit that suits it.
pub(crate) fn duration(seconds: f64) -> String {
    let (unit, micros) = match seconds {
        1e-3..1.0 => ("ms", 1e3),
        1.0..600.0 => ("s", 1e6),
        3600.0.. => ("h", 3.6e9),
        _ => time_unit(seconds * 1e6),
    };
    format!("{} {unit}", figure(seconds * 1e6 / micros))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_round_to_their_safe_side() {
        assert_eq!(time(272.001, Round::Up), "272.01 µs");
        assert_eq!(time(272.009, Round::Down), "272.00 µs");
        assert_eq!(time(-0.001, Round::Down), "-0.01 µs");
        assert_eq!(bytes_bound(Some(1000.125)), "1001 B");
        assert_eq!(percent(0.99991, Round::Up), "100.0%");
        assert_eq!(probability(1.2301e-9, Round::Up), "1.24e-9");
        assert_eq!(probability(9.991e-31, Round::Up), "1e-30");
    }

    #[test]
    fn a_figure_that_is_exact_in_decimal_does_not_move() {
        for hundredths in 0..100_000 {
            let expected = format!("{}.{:02} µs", hundredths / 100, hundredths % 100);
            assert_eq!(time(f64::from(hundredths) / 100.0, Round::Up), expected);
            assert_eq!(time(f64::from(hundredths) / 100.0, Round::Down), expected);
        }
        assert_eq!(probability(0.01, Round::Up), "0.01");
        assert_eq!(probability(1e-50, Round::Up), "1e-50");
        assert_eq!(probability(1.0, Round::Up), "1");
    }

    #[test]
    fn long_times_take_a_larger_unit() {
        assert_eq!(time(128e3, Round::Up), "128.00 ms");
        assert_eq!(time(7.2e8, Round::Up), "12.00 min");
        assert_eq!(time_bound(None), "unbounded");
    }
}
