//! Time, size and rate as whole numbers of a small unit, so that sums and comparisons are exact.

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
    /// The duration in microseconds.
    pub fn micros(self) -> f64 {
        self.0 as f64 / 1e6
    }
}

impl Size {
    /// The size in bytes.
    pub fn bytes(self) -> f64 {
        self.0 as f64 / 8.0
    }
}

impl Rate {
    /// The time to send `size`, rounded up to a picosecond. Analysis and simulation share this
    /// definition of a frame's time on the wire.
    pub fn time_to_send(self, size: Size) -> Time {
        let ps = (size.0 as u128 * PS_PER_SECOND as u128).div_ceil(self.0 as u128);
        Time(i64::try_from(ps).unwrap_or(i64::MAX))
    }
}
