//! Families of curves with a distribution, and components.

use pyo3::prelude::*;
use tailbound::indexed::{self, IndexedCurve, Kind, Level};
use tailbound::output::Plot;

use crate::curve::{Curve, Distribution};
use crate::number::Exact;
use crate::work::{OrRaise, probability, run};

type Levels = Vec<(Exact, Curve, f64)>;

fn family<K: Kind>(levels: Levels) -> PyResult<IndexedCurve<K>> {
    IndexedCurve::new(levels.into_iter().map(|(work, curve, p)| (work.0, curve.0, p))).or_raise()
}

fn levels<K: Kind>(family: &IndexedCurve<K>) -> Levels {
    let level = |it: &Level| (Exact(it.work().clone()), Curve(it.curve().clone()), it.probability());
    family.levels().iter().map(level).collect()
}

fn plot<'py, K: Kind>(py: Python<'py>, family: &IndexedCurve<K>, window: f64) -> PyResult<Bound<'py, PyAny>> {
    let plot = Plot::of_family(family, window).or_raise()?;
    py.import("tailbound._display")?.getattr("Plot")?.call1((plot.name, plot.svg))
}

/// Arrival curves with a distribution over them. Each level is (work, curve, probability).
#[pyclass(module = "tailbound", frozen, from_py_object)]
#[derive(Clone)]
pub struct ArrivalFamily(indexed::ArrivalFamily);

#[pymethods]
impl ArrivalFamily {
    #[new]
    fn new(levels: Levels) -> PyResult<Self> {
        family(levels).map(Self)
    }

    /// The staircases of a flow with a random frame size, a random gap between frames, or both.
    #[staticmethod]
    fn periodic(
        py: Python,
        sizes: Distribution,
        gaps: Distribution,
        jitter: Exact,
        horizon: Exact,
    ) -> PyResult<Self> {
        run(py, move || indexed::ArrivalFamily::periodic(&sizes.0, &gaps.0, jitter.0, horizon.0).map(Self))
    }

    /// The levels, the best first.
    #[getter]
    fn levels(&self) -> Levels {
        levels(&self.0)
    }

    /// The curve that is exceeded with probability at most `epsilon`.
    fn curve_at(&self, epsilon: f64) -> PyResult<Curve> {
        Ok(Curve(self.0.curve_at(probability(epsilon)?).clone()))
    }

    /// The curves, for windows up to `window`.
    fn plot<'py>(&self, py: Python<'py>, window: f64) -> PyResult<Bound<'py, PyAny>> {
        plot(py, &self.0, window)
    }

    fn __add__(&self, py: Python, other: Self) -> PyResult<Self> {
        let this = self.0.clone();
        run(py, move || Ok(Self(this.sum(&other.0))))
    }
}

/// Service curves with a distribution over them. Each level is (work, curve, probability).
#[pyclass(module = "tailbound", frozen, from_py_object)]
#[derive(Clone)]
pub struct ServiceFamily(indexed::ServiceFamily);

#[pymethods]
impl ServiceFamily {
    #[new]
    fn new(levels: Levels) -> PyResult<Self> {
        family(levels).map(Self)
    }

    /// A server with a random rate, a random latency, or both. `burst`, a usual backlog, orders the levels.
    #[staticmethod]
    fn rate_latency(rates: Distribution, latencies: Distribution, burst: Exact) -> PyResult<Self> {
        indexed::ServiceFamily::rate_latency(&rates.0, &latencies.0, burst.0).map(Self).or_raise()
    }

    /// The levels, the best first.
    #[getter]
    fn levels(&self) -> Levels {
        levels(&self.0)
    }

    /// The curve that the service falls short of with probability at most `epsilon`.
    fn curve_at(&self, epsilon: f64) -> PyResult<Curve> {
        Ok(Curve(self.0.curve_at(probability(epsilon)?).clone()))
    }

    /// The curves, for windows up to `window`.
    fn plot<'py>(&self, py: Python<'py>, window: f64) -> PyResult<Bound<'py, PyAny>> {
        plot(py, &self.0, window)
    }

    /// Two independent servers in a row.
    fn convolution(&self, py: Python, other: Self) -> PyResult<Self> {
        let this = self.0.clone();
        run(py, move || Ok(Self(this.convolution(&other.0))))
    }
}

/// Traffic with the service that it gets, and what follows from the two.
#[pyclass(module = "tailbound", frozen)]
pub struct Component(pub indexed::Component);

impl Component {
    fn work_out<T: Send + 'static>(&self, py: Python, what: fn(&indexed::Component) -> T) -> PyResult<T> {
        let this = self.0.clone();
        run(py, move || Ok(what(&this)))
    }
}

#[pymethods]
impl Component {
    #[new]
    fn new(arrival: ArrivalFamily, service: ServiceFamily) -> Self {
        Self(indexed::Component::new(arrival.0, service.0))
    }

    /// The traffic that comes in.
    fn arrival(&self, py: Python) -> PyResult<ArrivalFamily> {
        self.work_out(py, |it| ArrivalFamily(it.arrival().clone()))
    }

    /// The service that it gets.
    fn service(&self, py: Python) -> PyResult<ServiceFamily> {
        self.work_out(py, |it| ServiceFamily(it.service().clone()))
    }

    /// The traffic that leaves.
    fn output(&self, py: Python) -> PyResult<ArrivalFamily> {
        self.work_out(py, |it| ArrivalFamily(it.output()))
    }

    /// The service that is left.
    fn residual(&self, py: Python) -> PyResult<ServiceFamily> {
        self.work_out(py, |it| ServiceFamily(it.residual()))
    }

    /// The distribution of the delay.
    fn delay(&self, py: Python) -> PyResult<Distribution> {
        self.work_out(py, |it| Distribution(it.delay()))
    }

    /// The distribution of the backlog.
    fn backlog(&self, py: Python) -> PyResult<Distribution> {
        self.work_out(py, |it| Distribution(it.backlog()))
    }

    /// The component of each class, at a port that has several.
    #[getter]
    fn classes(&self) -> Vec<Self> {
        self.0.classes().iter().cloned().map(Self).collect()
    }
}
