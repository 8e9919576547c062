//! Curves and distributions.

use pyo3::prelude::*;
use tailbound::curve::{self, Number, Piece};
use tailbound::distribution::{self, Law, LawForm};
use tailbound::units::{Quantity, Size};

use crate::number::Exact;
use crate::work::{OrRaise, invalid, pairs, probability, run};

/// An exact piecewise-linear function of t >= 0, with jumps and infinity.
///
/// Each piece is (start, value at the start, limit just after it, slope). Curves carry no unit: with
/// microseconds and bits, a slope is in Mbit/s.
#[pyclass(module = "tailbound", frozen, eq, from_py_object)]
#[derive(Clone, PartialEq)]
pub struct Curve(pub curve::Curve);

impl Curve {
    /// An operator whose cost grows with the product of the numbers of pieces.
    fn slowly(
        &self,
        py: Python,
        other: Self,
        by: fn(&curve::Curve, &curve::Curve) -> curve::Curve,
    ) -> PyResult<Self> {
        let this = self.0.clone();
        run(py, move || Ok(Self(by(&this, &other.0))))
    }
}

fn finite(what: &str, value: Exact) -> PyResult<Number> {
    if value.0.is_finite() { Ok(value.0) } else { Err(invalid(format!("the {what} must be finite"))) }
}

#[pymethods]
impl Curve {
    #[new]
    fn new(pieces: Vec<[Exact; 4]>) -> PyResult<Self> {
        let piece = |[start, value, right, slope]: [Exact; 4]| Piece::new(start.0, value.0, right.0, slope.0);
        curve::Curve::new(pieces.into_iter().map(piece)).map(Self).or_raise()
    }

    /// burst + rate * t for t > 0.
    #[staticmethod]
    fn token_bucket(rate: Exact, burst: Exact) -> PyResult<Self> {
        curve::Curve::token_bucket(rate.0, burst.0).map(Self).or_raise()
    }

    /// rate * max(0, t - latency).
    #[staticmethod]
    fn rate_latency(rate: Exact, latency: Exact) -> PyResult<Self> {
        curve::Curve::rate_latency(rate.0, latency.0).map(Self).or_raise()
    }

    /// 0 up to `latency`, and infinite after.
    #[staticmethod]
    fn delay(latency: Exact) -> PyResult<Self> {
        curve::Curve::delay(latency.0).map(Self).or_raise()
    }

    /// size * ceil((t + jitter) / period): exact up to `horizon`, and a line above the steps after it.
    #[staticmethod]
    fn staircase(size: Exact, period: Exact, jitter: Exact, horizon: Exact) -> PyResult<Self> {
        curve::Curve::staircase(size.0, period.0, jitter.0, horizon.0).map(Self).or_raise()
    }

    /// The pieces, as the constructor takes them.
    #[getter]
    fn pieces(&self) -> Vec<(Exact, Exact, Exact, Exact)> {
        let piece = |it: Piece| (Exact(it.start), Exact(it.value), Exact(it.right), Exact(it.slope));
        self.0.pieces().iter().cloned().map(piece).collect()
    }

    fn __call__(&self, time: Exact) -> Exact {
        Exact(self.0.at(time.0))
    }

    /// The limit just after `time`.
    fn right_limit(&self, time: Exact) -> Exact {
        Exact(self.0.right_limit(time.0))
    }

    /// An array of the corners (t, value) from 0 to `until`, for drawing. A jump gives two rows.
    fn polyline<'py>(&self, py: Python<'py>, until: f64) -> PyResult<Bound<'py, PyAny>> {
        pairs(py, &self.0.polyline(until))
    }

    fn __add__(&self, other: Self) -> Self {
        Self(&self.0 + &other.0)
    }

    fn __sub__(&self, other: Self) -> Self {
        Self(&self.0 - &other.0)
    }

    /// The lower of the two at each time.
    fn minimum(&self, other: Self) -> Self {
        Self(self.0.minimum(&other.0))
    }

    /// The higher of the two at each time.
    fn maximum(&self, other: Self) -> Self {
        Self(self.0.maximum(&other.0))
    }

    /// factor * f(t).
    fn scale(&self, factor: Exact) -> PyResult<Self> {
        Ok(Self(self.0.scale(finite("factor", factor)?)))
    }

    /// The curve moved later by `by`, or earlier if that is negative.
    fn shift(&self, by: Exact) -> PyResult<Self> {
        Ok(Self(self.0.shift(finite("shift", by)?)))
    }

    /// The min-plus convolution: two servers in a row.
    fn convolution(&self, py: Python, other: Self) -> PyResult<Self> {
        self.slowly(py, other, curve::Curve::convolution)
    }

    /// The min-plus deconvolution: what leaves the server `other`.
    fn deconvolution(&self, py: Python, other: Self) -> PyResult<Self> {
        self.slowly(py, other, curve::Curve::deconvolution)
    }

    /// The max-plus convolution.
    fn max_plus_convolution(&self, py: Python, other: Self) -> PyResult<Self> {
        self.slowly(py, other, curve::Curve::max_plus_convolution)
    }

    /// The max-plus deconvolution.
    fn max_plus_deconvolution(&self, py: Python, other: Self) -> PyResult<Self> {
        self.slowly(py, other, curve::Curve::max_plus_deconvolution)
    }

    /// The service that is left after the traffic `cross`.
    fn residual(&self, cross: Self) -> Self {
        Self(self.0.residual(&cross.0))
    }

    /// The bound on the delay of this traffic at a server.
    fn horizontal_deviation(&self, service: Self) -> Exact {
        Exact(self.0.horizontal_deviation(&service.0))
    }

    /// The bound on the backlog of this traffic at a server.
    fn vertical_deviation(&self, service: Self) -> Exact {
        Exact(self.0.vertical_deviation(&service.0))
    }

    fn __repr__(&self) -> String {
        let piece = |it: &Piece| format!("({}, {}, {}, {})", it.start, it.value, it.right, it.slope);
        match self.0.pieces() {
            many if many.len() > 8 => format!("<Curve of {} pieces>", many.len()),
            few => format!("Curve([{}])", few.iter().map(piece).collect::<Vec<_>>().join(", ")),
        }
    }
}

/// A distribution with finitely many exact values. Its tail keeps its digits however small it is.
#[pyclass(module = "tailbound", frozen, eq, from_py_object)]
#[derive(Clone, PartialEq)]
pub struct Distribution(pub distribution::Distribution<Number>);

/// The most pairs of values in a convolution, as in the library's own.
const MOST_PAIRS: usize = 1 << 24;

impl Distribution {
    /// A law of whole numbers, for which a size's bits stand.
    fn of_law(form: LawForm<Size>) -> PyResult<Self> {
        Ok(Self(Law::new(form).or_raise()?.distribution().map(|value| value.raw().into())))
    }
}

#[pymethods]
impl Distribution {
    #[new]
    fn new(values: Vec<Exact>, probabilities: Vec<f64>) -> PyResult<Self> {
        if values.len() != probabilities.len() {
            return Err(invalid(format!(
                "there are {} values, but {} probabilities",
                values.len(),
                probabilities.len()
            )));
        }
        distribution::Distribution::new(values.into_iter().map(|value| value.0).zip(probabilities))
            .map(Self)
            .or_raise()
    }

    /// `min` plus a Poisson number of steps, up to `max`, with this `mean`.
    #[staticmethod]
    #[pyo3(signature = (min, max, mean, step = 1))]
    fn poisson(min: i64, max: i64, mean: f64, step: i64) -> PyResult<Self> {
        let [min, max, step] = [min, max, step].map(Size::from_raw);
        Self::of_law(LawForm::Poisson { min, max, mean, step })
    }

    /// `min` plus a Weibull value that is rounded up to steps, up to `max`, with this `mean`.
    #[staticmethod]
    #[pyo3(signature = (min, max, mean, shape, step = 1))]
    fn weibull(min: i64, max: i64, mean: f64, shape: f64, step: i64) -> PyResult<Self> {
        let [min, max, step] = [min, max, step].map(Size::from_raw);
        Self::of_law(LawForm::Weibull { min, max, mean, step, shape })
    }

    /// Each value with its probability, in increasing order.
    #[getter]
    fn points(&self) -> Vec<(Exact, f64)> {
        self.0.points().iter().map(|(value, p)| (Exact(value.clone()), *p)).collect()
    }

    /// The mean.
    fn mean(&self) -> f64 {
        self.0.points().iter().map(|(value, p)| value.to_f64() * p).sum()
    }

    /// P(X > value).
    fn exceedance(&self, value: Exact) -> f64 {
        self.0.exceedance(value.0)
    }

    /// The least x with P(X > x) <= epsilon.
    fn quantile(&self, epsilon: f64) -> PyResult<Exact> {
        Ok(Exact(self.0.quantile(probability(epsilon)?)))
    }

    /// An array of the steps (x, P(X > x)).
    fn tail<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        pairs(py, self.0.tail(|value| value.to_f64()).steps())
    }

    /// The distribution of the sum of two independent values.
    fn convolve(&self, py: Python, other: Self) -> PyResult<Self> {
        if self.0.points().len().saturating_mul(other.0.points().len()) > MOST_PAIRS {
            return Err(invalid(format!(
                "the convolution is past the limit of {MOST_PAIRS} pairs of values"
            )));
        }
        let this = self.0.clone();
        run(py, move || Ok(Self(this.combine(&other.0, |a, b| a + b))))
    }

    fn __repr__(&self) -> String {
        format!(
            "<Distribution of {} values from {} to {}>",
            self.0.points().len(),
            self.0.min(),
            self.0.max()
        )
    }
}
