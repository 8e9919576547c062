//! Exact fractions with two infinities.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

/// An exact fraction, +∞ or −∞. It never overflows and never rounds.
///
/// Fractions whose terms fit in 64 bits use machine arithmetic, and larger ones big integers.
///
/// The forms that mathematics leaves open take the values that min-plus algebra needs: in a sum +∞
/// wins, so ∞ + (−∞) = ∞; a difference is −(−a + b), so ∞ − ∞ = −∞; and 0 · ∞ = 0. A division
/// multiplies by the reciprocal, with 1/±∞ = 0.
///
/// # Panics
/// Division by zero panics, as it does for integers.
///
/// ```
/// use tailbound::curve::Number;
///
/// assert_eq!(Number::ratio(1, 3) + Number::ratio(1, 6), Number::ratio(1, 2));
/// let huge = Number::from(i64::MAX) * Number::from(i64::MAX);
/// assert!(huge < Number::INFINITY);
/// assert_eq!(&huge / Number::from(i64::MAX), Number::from(i64::MAX));
/// ```
#[derive(PartialEq, Eq, Hash)]
pub struct Number(Repr);

// Nearly all numbers of an analysis are small, and most are whole. So here and below, those cases are inlined
// and the others are kept out of line.
impl Clone for Number {
    #[inline]
    fn clone(&self) -> Self {
        match self.0 {
            Small(numerator, denominator) => Self(Small(numerator, denominator)),
            _ => rarely(|| Self(self.0.clone())),
        }
    }
}

#[cold]
#[inline(never)]
fn rarely<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// Each value has one form, so that the derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    /// In lowest terms, with a positive denominator and a numerator above `i64::MIN`.
    Small(i64, i64),
    Big(Box<BigRational>),
    Infinite {
        positive: bool,
    },
}

use Repr::{Big, Infinite, Small};

impl Number {
    /// 0.
    pub const ZERO: Self = Self(Small(0, 1));
    /// 1.
    pub const ONE: Self = Self(Small(1, 1));
    /// +∞.
    pub const INFINITY: Self = Self(Infinite { positive: true });
    /// −∞.
    pub const NEG_INFINITY: Self = Self(Infinite { positive: false });

    /// `numerator / denominator`.
    ///
    /// # Panics
    /// If `denominator` is 0.
    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        assert!(denominator != 0, "division by zero");
        let sign = i128::from(denominator.signum());
        Self::reduced(sign * i128::from(numerator), sign * i128::from(denominator))
    }

    /// The exact value of a float, or `None` for NaN.
    pub fn from_f64(value: f64) -> Option<Self> {
        if value.is_infinite() {
            return Some(Self(Infinite { positive: value > 0.0 }));
        }
        BigRational::from_float(value).map(Self::from_big)
    }

    /// The value as a float, within two units of the last place.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Small(numerator, denominator) => *numerator as f64 / *denominator as f64,
            Big(big) => big.to_f64().unwrap_or(f64::NAN),
            Infinite { positive: true } => f64::INFINITY,
            Infinite { positive: false } => f64::NEG_INFINITY,
        }
    }

    /// The value, if it is a whole number that fits.
    pub fn to_i64(&self) -> Option<i64> {
        match &self.0 {
            Small(numerator, 1) => Some(*numerator),
            Big(big) if big.is_integer() => big.numer().to_i64(),
            _ => None,
        }
    }

    /// Whether this is neither infinity.
    pub fn is_finite(&self) -> bool {
        !matches!(self.0, Infinite { .. })
    }

    /// The greatest whole number that is not above this one. An infinity stays as it is.
    #[must_use]
    pub fn floor(&self) -> Self {
        match &self.0 {
            Small(numerator, denominator) => Self(Small(numerator.div_euclid(*denominator), 1)),
            Big(big) => Self::from_big(big.floor()),
            Infinite { .. } => self.clone(),
        }
    }

    /// The least whole number that is not below this one. An infinity stays as it is.
    #[must_use]
    pub fn ceil(&self) -> Self {
        -(-self).floor()
    }

    /// Needs a positive denominator.
    fn reduced(mut numerator: i128, mut denominator: i128) -> Self {
        let narrow = |n: i128, d: i128| {
            Some((i64::try_from(n).ok().filter(|&n| n > i64::MIN)?, i64::try_from(d).ok()?))
        };
        match narrow(numerator, denominator) {
            Some((n, 1)) => return Self(Small(n, 1)),
            Some((n, d)) => {
                // One division first: the binary algorithm is slow on terms of unequal size.
                let common = (n % d).gcd(&d);
                return Self(Small(n / common, d / common));
            }
            None => {}
        }
        let common = numerator.gcd(&denominator);
        (numerator, denominator) = (numerator / common, denominator / common);
        Self(match narrow(numerator, denominator) {
            Some((n, d)) => Small(n, d),
            None => Big(Box::new(BigRational::new_raw(numerator.into(), denominator.into()))),
        })
    }

    fn from_big(big: BigRational) -> Self {
        Self(match (big.numer().to_i64(), big.denom().to_i64()) {
            (Some(numerator), Some(denominator)) if numerator > i64::MIN => Small(numerator, denominator),
            _ => Big(Box::new(big)),
        })
    }

    fn to_big(&self) -> BigRational {
        match &self.0 {
            Small(numerator, denominator) => BigRational::new_raw((*numerator).into(), (*denominator).into()),
            Big(big) => (**big).clone(),
            Infinite { .. } => unreachable!("each operation deals with infinities first"),
        }
    }

    fn sign(&self) -> i64 {
        match &self.0 {
            Small(numerator, _) => numerator.signum(),
            Big(big) if big.is_positive() => 1,
            Infinite { positive: true } => 1,
            _ => -1,
        }
    }

    /// `operation` on two whole numbers, if the result is small.
    #[inline]
    fn on_whole(&self, other: &Self, operation: impl Fn(i64, i64) -> Option<i64>) -> Option<Self> {
        let (&Small(a, 1), &Small(b, 1)) = (&self.0, &other.0) else { return None };
        operation(a, b).filter(|&result| result > i64::MIN).map(|result| Self(Small(result, 1)))
    }

    fn plus(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (_, Small(0, _)) => self.clone(),
            (&Small(a, b), &Small(c, d)) if b == d => Self::reduced(i128::from(a) + i128::from(c), b.into()),
            (&Small(a, b), &Small(c, d)) => Self::reduced(wide(a, d) + wide(c, b), wide(b, d)),
            (Infinite { positive: true }, _) | (_, Infinite { positive: true }) => Self::INFINITY,
            (Infinite { .. }, _) | (_, Infinite { .. }) => Self::NEG_INFINITY,
            _ => Self::from_big(self.to_big() + other.to_big()),
        }
    }

    fn minus(&self, other: &Self) -> Self {
        -(-self).plus(other)
    }

    fn times(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Small(0, _), _) | (_, Small(0, _)) => Self::ZERO,
            (&Small(a, b), &Small(c, d)) => Self::reduced(wide(a, c), wide(b, d)),
            (Infinite { .. }, _) | (_, Infinite { .. }) => {
                Self(Infinite { positive: self.sign() == other.sign() })
            }
            _ => Self::from_big(self.to_big() * other.to_big()),
        }
    }

    fn over(&self, other: &Self) -> Self {
        self.times(&match &other.0 {
            Small(0, _) => panic!("division by zero"),
            Small(numerator, denominator) => Self(Small(denominator * numerator.signum(), numerator.abs())),
            Big(big) => Self::from_big(big.recip()),
            Infinite { .. } => Self::ZERO,
        })
    }
}

fn wide(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

macro_rules! operator {
    ($name:ident, $method:ident, $whole:expr, $inner:ident) => {
        operator!($name, $method, $whole, $inner, Number, Number);
        operator!($name, $method, $whole, $inner, Number, &Number);
        operator!($name, $method, $whole, $inner, &Number, Number);
        operator!($name, $method, $whole, $inner, &Number, &Number);
    };
    ($name:ident, $method:ident, $whole:expr, $inner:ident, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = Number;
            #[inline]
            fn $method(self, other: $right) -> Number {
                self.on_whole(&other, $whole).unwrap_or_else(|| self.$inner(&other))
            }
        }
    };
}

operator!(Add, add, i64::checked_add, plus);
operator!(Sub, sub, i64::checked_sub, minus);
operator!(Mul, mul, i64::checked_mul, times);
operator!(Div, div, |a, b| (b == 1).then_some(a), over);

impl Neg for &Number {
    type Output = Number;
    #[inline]
    fn neg(self) -> Number {
        match &self.0 {
            Small(numerator, denominator) => Number(Small(-numerator, *denominator)),
            Big(big) => rarely(|| Number(Big(Box::new(-&**big)))),
            Infinite { positive } => Number(Infinite { positive: !positive }),
        }
    }
}

impl Neg for Number {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        -&self
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let rank = |number: &Self| if number.is_finite() { 0 } else { number.sign() };
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => wide(a, d).cmp(&wide(c, b)),
            (Infinite { .. }, _) | (_, Infinite { .. }) => rank(self).cmp(&rank(other)),
            _ => rarely(|| self.to_big().cmp(&other.to_big())),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<i64> for Number {
    #[inline]
    fn from(value: i64) -> Self {
        if value > i64::MIN { Self(Small(value, 1)) } else { rarely(|| Self::reduced(value.into(), 1)) }
    }
}

impl From<i32> for Number {
    #[inline]
    fn from(value: i32) -> Self {
        Self(Small(value.into(), 1))
    }
}

impl From<&Number> for Number {
    #[inline]
    fn from(value: &Number) -> Self {
        value.clone()
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Infinite { positive } => f.pad(if *positive { "inf" } else { "-inf" }),
            _ => self.to_big().fmt(f),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn term() -> impl Strategy<Value = i64> {
        prop_oneof![-9..9_i64, any::<i64>(), Just(i64::MIN), Just(i64::MAX)].prop_filter("zero", |&n| n != 0)
    }

    proptest! {
        #![proptest_config(crate::seeded_cases(1000))]

        #[test]
        fn machine_arithmetic_agrees_with_big_fractions(a in term(), b in term(), c in term(), d in term()) {
            let (x, y) = (Number::ratio(a, b), Number::ratio(c, d));
            let (p, q) = (BigRational::new(a.into(), b.into()), BigRational::new(c.into(), d.into()));
            prop_assert_eq!(x.cmp(&y), p.cmp(&q));
            let results = [&x + &y, &x - &y, &x * &y, &x / &y, x.floor(), x.ceil(), &x * &y / &y];
            let expected = [&p + &q, &p - &q, &p * &q, &p / &q, p.floor(), p.ceil(), p];
            prop_assert_eq!(results, expected.map(Number::from_big));
        }
    }

    #[test]
    fn infinities_follow_the_min_plus_conventions() {
        let (up, down) = (Number::INFINITY, Number::NEG_INFINITY);
        assert_eq!([&up + &down, &up - &up, &down - &down], [up.clone(), down.clone(), down.clone()]);
        assert_eq!([&up * Number::ZERO, Number::ONE / &down], [Number::ZERO, Number::ZERO]);
        assert_eq!(&down * Number::from(-2), up);
        assert!(down < Number::from(i64::MIN) && Number::from_f64(1e300).unwrap() < up);
    }
}
