//! Exact arithmetic on times and sizes. Like that of `std::time::Duration`, it panics on overflow.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Rem, Sub, SubAssign};

use super::{Size, Time};

const OVERFLOW: &str = "overflow in arithmetic on a quantity";

macro_rules! arithmetic {
    ($name:ident) => {
        impl $name {
            /// Nothing.
            pub const ZERO: Self = Self(0);

            /// The sum, or the nearest value that the type can hold.
            pub const fn saturating_add(self, other: Self) -> Self {
                Self(self.0.saturating_add(other.0))
            }
        }

        impl Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0.checked_add(other.0).expect(OVERFLOW))
            }
        }

        /// The difference may be negative.
        impl Sub for $name {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                Self(self.0.checked_sub(other.0).expect(OVERFLOW))
            }
        }

        impl Mul<i64> for $name {
            type Output = Self;
            fn mul(self, factor: i64) -> Self {
                Self(self.0.checked_mul(factor).expect(OVERFLOW))
            }
        }

        /// Rounds down, to a whole number of the smallest unit.
        impl Div<i64> for $name {
            type Output = Self;
            fn div(self, divisor: i64) -> Self {
                Self(num_integer::Integer::div_floor(&self.0, &divisor))
            }
        }

        /// The remainder is never negative.
        impl Rem for $name {
            type Output = Self;
            fn rem(self, modulus: Self) -> Self {
                Self(self.0.rem_euclid(modulus.0))
            }
        }

        impl AddAssign for $name {
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl SubAssign for $name {
            fn sub_assign(&mut self, other: Self) {
                *self = *self - other;
            }
        }

        impl Sum for $name {
            fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
                terms.fold(Self::ZERO, Add::add)
            }
        }
    };
}

arithmetic!(Time);
arithmetic!(Size);
