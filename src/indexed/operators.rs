//! The curve operators, lifted to independent families.

use itertools::iproduct;

use super::{ArrivalFamily, IndexedCurve, Kind, ServiceFamily};
use crate::curve::{Curve, Number};
use crate::distribution::{Distribution, joint};

impl<K: Kind> IndexedCurve<K> {
    /// The sum of two independent families: for arrivals, the two flows together (Eq. 16).
    #[must_use]
    pub fn sum(&self, other: &Self) -> Self {
        self.lift(other, |a, b| a + b)
    }

    /// [`Curve::minimum`] of two independent families. With a certain family, it shapes a flow.
    #[must_use]
    pub fn minimum(&self, other: &Self) -> Self {
        self.lift(other, Curve::minimum)
    }

    /// [`Curve::maximum`] of two independent families.
    #[must_use]
    pub fn maximum(&self, other: &Self) -> Self {
        self.lift(other, Curve::maximum)
    }

    /// [`Curve::convolution`] of two independent families: for services, two servers in a row.
    #[must_use]
    pub fn convolution(&self, other: &Self) -> Self {
        self.lift(other, Curve::convolution)
    }

    /// [`Curve::max_plus_convolution`] of two independent families.
    #[must_use]
    pub fn max_plus_convolution(&self, other: &Self) -> Self {
        self.lift(other, Curve::max_plus_convolution)
    }

    /// [`Curve::shift`] of every level.
    #[must_use]
    pub fn shift(&self, by: impl Into<Number>) -> Self {
        let by = by.into();
        self.map(|curve| curve.shift(&by))
    }

    /// [`Curve::scale`] of every level. The index stays as it is.
    ///
    /// # Panics
    /// If `factor` is infinite, or negative, which would turn the order of the levels round.
    #[must_use]
    pub fn scale(&self, factor: impl Into<Number>) -> Self {
        let factor = factor.into();
        assert!(factor >= Number::ZERO, "a family cannot be scaled by a negative factor");
        self.map(|curve| curve.scale(&factor))
    }
}

impl ArrivalFamily {
    /// [`Curve::deconvolution`] by an independent service: the output of a server (Eq. 11).
    #[must_use]
    pub fn deconvolution(&self, service: &ServiceFamily) -> Self {
        self.lift(service, Curve::deconvolution)
    }

    /// [`Curve::max_plus_deconvolution`] by an independent service.
    #[must_use]
    pub fn max_plus_deconvolution(&self, service: &ServiceFamily) -> Self {
        self.lift(service, Curve::max_plus_deconvolution)
    }

    /// The distribution of [`Curve::horizontal_deviation`] over all pairs of levels: the delay (Eq. 20).
    pub fn horizontal_deviation(&self, service: &ServiceFamily) -> Distribution<Number> {
        self.over_pairs(service, Curve::horizontal_deviation)
    }

    /// The distribution of [`Curve::vertical_deviation`] over all pairs of levels: the backlog (Eq. 19).
    pub fn vertical_deviation(&self, service: &ServiceFamily) -> Distribution<Number> {
        self.over_pairs(service, Curve::vertical_deviation)
    }

    fn over_pairs(
        &self,
        service: &ServiceFamily,
        figure: fn(&Curve, &Curve) -> Number,
    ) -> Distribution<Number> {
        let pairs = iproduct!(self.levels(), service.levels());
        Distribution::from_unsorted(
            pairs
                .map(|(a, b)| (figure(a.curve(), b.curve()), joint(a.probability(), b.probability())))
                .collect(),
        )
    }
}

impl ServiceFamily {
    /// [`Curve::residual`] after independent traffic (Eq. 13 and 15).
    #[must_use]
    pub fn residual(&self, cross: &ArrivalFamily) -> Self {
        self.lift(cross, Curve::residual)
    }
}
