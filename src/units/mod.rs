//! Time, size and rate as whole numbers of a small unit, so that sums and comparisons are exact.
//!
//! Each parses from text that carries its unit, and prints as text that parses back to it.
//!
//! ```
//! use tailbound::units::{Rate, Size};
//!
//! let rate: Rate = "100 Mbit/s".parse()?;
//! let frame: Size = "500 B".parse()?;
//! assert_eq!(rate.time_to_send(frame).to_string(), "40 us");
//! assert_eq!((frame * 3 - Size::from_bytes(476)).to_string(), "1 KiB");
//! # Ok::<(), tailbound::Error>(())
//! ```

mod arithmetic;
mod decimal;
mod frequency;
mod share;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use frequency::{frequency_text, parse_frequency};
pub(crate) use share::{parse_share, share_text};
pub(crate) use table::{counts_whole, is_same_unit, is_unit};
pub(crate) use text::{Measure, Rounding, split_unit};

/// A quantity held as a whole number of its smallest unit.
pub trait Quantity: Copy + Ord + std::fmt::Debug + Send + Sync + 'static {
    /// The number of smallest units: picoseconds, bits or bits a second.
    fn raw(self) -> i64;
    /// The quantity of `raw` smallest units.
    fn from_raw(raw: i64) -> Self;
}

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) i64);

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(&self.text())
            }
        }

        /// Refuses a value that is not a whole number of the smallest unit.
        impl std::str::FromStr for $name {
            type Err = crate::Error;

            fn from_str(text: &str) -> crate::Result<Self> {
                Self::parse(text, Rounding::Refuse)
            }
        }

        /// As text with its unit.
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl Quantity for $name {
            fn raw(self) -> i64 {
                self.0
            }
            fn from_raw(raw: i64) -> Self {
                Self(raw)
            }
        }
    };
}

quantity!(
    /// A duration, in picoseconds.
    Time
);
quantity!(
    /// An amount of data, in bits.
    Size
);
quantity!(
    /// A data rate, in bits a second.
    Rate
);

pub(crate) const PS_PER_SECOND: i64 = 1_000_000_000_000;

impl Time {
    /// A duration of whole nanoseconds.
    pub const fn from_nanos(nanos: i64) -> Self {
        Self(nanos.saturating_mul(1_000))
    }

    /// A duration of whole microseconds.
    pub const fn from_micros(micros: i64) -> Self {
        Self(micros.saturating_mul(1_000_000))
    }

    /// A duration of whole milliseconds.
    pub const fn from_millis(millis: i64) -> Self {
        Self(millis.saturating_mul(1_000_000_000))
    }

    /// The duration in microseconds.
    pub fn micros(self) -> f64 {
        self.0 as f64 / 1e6
    }
}

impl Size {
    /// A size of whole bytes.
    pub const fn from_bytes(bytes: i64) -> Self {
        Self(bytes.saturating_mul(8))
    }

    /// The size in bytes.
    pub fn bytes(self) -> f64 {
        self.0 as f64 / 8.0
    }
}

impl Rate {
    /// A rate of whole megabits a second.
    pub const fn from_megabits(megabits: i64) -> Self {
        Self(megabits.saturating_mul(1_000_000))
    }

    /// The rate written `unlimited`: 10¹⁵ bit/s, at which a full Ethernet frame takes 13 ps.
    pub(crate) const UNLIMITED: Self = Self(1_000_000_000_000_000);

    /// The time to send `size`, rounded up to a picosecond. Analysis and simulation share this
    /// definition of a frame's time on the wire.
    pub fn time_to_send(self, size: Size) -> Time {
        let ps = (size.0 as u128 * PS_PER_SECOND as u128).div_ceil(self.0 as u128);
        Time(i64::try_from(ps).unwrap_or(i64::MAX))
    }
}
