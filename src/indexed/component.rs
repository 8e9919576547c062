//! The interface of a probabilistic component.

use std::sync::{Arc, OnceLock};

use super::multiplexer::Multiplexer;
use super::{ArrivalFamily, ServiceFamily, WindowQuantiles};
use crate::curve::{Curve, Number};
use crate::distribution::{Distribution, Tail, Trimmed};
use crate::units::Time;

/// A flow and the service that it gets, with the two families that follow: the flow that leaves, and
/// the service that is left (Section 3.1). Clones share the curves.
///
/// A component is made of any two families, or is a port that `pc` or the estimate has analysed
/// ([`PortResult::component`](crate::analysis::PortResult::component)), or an M/M/1 queue
/// ([`Mm1::component`](crate::markov::Mm1::component)). The last two know their deviations in closed form,
/// and build their curves on first use.
///
/// The output and the residual both depend on the levels that went in. Do not combine them with each
/// other, or with the inputs, as if they were independent: take flows that leave by one port as one
/// aggregate.
#[derive(Debug, Clone)]
pub struct Component {
    closed_form: Option<Arc<ClosedForm>>,
    families: Arc<OnceLock<(ArrivalFamily, ServiceFamily)>>,
    classes: Vec<Component>,
}

#[derive(Debug, PartialEq)]
enum ClosedForm {
    Port(Multiplexer),
    /// A queue with the tails of its steady state.
    Steady {
        load: Load,
        delay: Tail,
        backlog: Tail,
    },
}

/// What a queue's curves are built from.
#[derive(Debug, PartialEq)]
enum Load {
    /// Poisson arrivals, at a server of this many customers in a unit of time.
    Markov(f64),
    Windows(WindowQuantiles),
}

impl PartialEq for Component {
    fn eq(&self, other: &Self) -> bool {
        (&self.closed_form, &self.classes) == (&other.closed_form, &other.classes)
            && (self.closed_form.is_some() || self.families == other.families)
    }
}

impl Component {
    /// The component that gives `service` to the independent traffic `arrival`.
    pub fn new(arrival: ArrivalFamily, service: ServiceFamily) -> Self {
        Self { closed_form: None, families: Arc::new((arrival, service).into()), classes: Vec::new() }
    }

    /// A port, with the component of each class if it has more than one.
    pub(crate) fn of_port(port: Multiplexer, classes: Vec<Self>) -> Self {
        Self { closed_form: Some(Arc::new(ClosedForm::Port(port))), families: Arc::default(), classes }
    }

    pub(crate) fn of_queue(rate: f64, delay: Tail, count: Tail) -> Self {
        Self::steady(Load::Markov(rate), delay, count)
    }

    pub(crate) fn of_windows(arrivals: WindowQuantiles, delay: Tail, backlog: Tail) -> Self {
        Self::steady(Load::Windows(arrivals), delay, backlog)
    }

    fn steady(load: Load, delay: Tail, backlog: Tail) -> Self {
        let closed_form = Some(Arc::new(ClosedForm::Steady { load, delay, backlog }));
        Self { closed_form, families: Arc::default(), classes: Vec::new() }
    }

    /// For each of the independent `flows` that share one queue, the component that it sees: its
    /// service is what the others leave (Eq. 15, 16).
    ///
    /// This holds for any order of service. For the delay of a FIFO queue, the component of the sum of
    /// the flows is tighter.
    pub fn shared(flows: &[ArrivalFamily], service: &ServiceFamily) -> Vec<Self> {
        let nothing = || ArrivalFamily::certain(Curve::constant(0));
        // The sums of the flows after each one, and then of those before it, take 3n sums in all.
        let mut after = vec![nothing()];
        for flow in flows.iter().skip(1).rev() {
            after.push(flow.sum(&after[after.len() - 1]));
        }
        let mut before = nothing();
        let component = |(flow, after): (&ArrivalFamily, ArrivalFamily)| {
            let cross = after.sum(&before);
            before = flow.sum(&before);
            Self::new(flow.clone(), service.residual(&cross))
        };
        flows.iter().zip(after.into_iter().rev()).map(component).collect()
    }

    /// The traffic that comes in, α.
    pub fn arrival(&self) -> &ArrivalFamily {
        &self.families().0
    }

    /// The service that it gets, β.
    pub fn service(&self) -> &ServiceFamily {
        &self.families().1
    }

    /// For a port with more than one class, the component of each, in the order of the port's results. The
    /// arrival of a class holds all the work that can leave before one of its frames.
    pub fn classes(&self) -> &[Self] {
        &self.classes
    }

    /// Works out the traffic that leaves, α′ = α ⊘ β with α′(0) = 0 (Eq. 11).
    ///
    /// This counts bits as they are sent. A next port takes in whole frames, so add one largest frame for it.
    pub fn output(&self) -> ArrivalFamily {
        self.arrival().deconvolution(self.service()).map(Curve::through_origin)
    }

    /// Works out the service that is left, β′, the running maximum of β − α (Eq. 13).
    pub fn residual(&self) -> ServiceFamily {
        self.service().residual(self.arrival())
    }

    /// Works out the distribution of the delay: the horizontal deviation (Eq. 20).
    ///
    /// That of a port never passes the port's worst case. With classes, its tail is the highest of theirs.
    pub fn delay(&self) -> Distribution<Number> {
        let of_classes = self.classes.iter().map(Self::delay);
        of_classes.reduce(|a, b| a.by_tails(&b, (0.0, 0.0), f64::max)).unwrap_or_else(|| {
            match self.closed_form.as_deref() {
                None => self.arrival().horizontal_deviation(self.service()),
                Some(ClosedForm::Port(port)) => port.delay(),
                Some(ClosedForm::Steady { delay, .. }) => distribution(delay),
            }
        })
    }

    /// Works out the distribution of the backlog: the vertical deviation (Eq. 19).
    ///
    /// At a port or a queue, what is being served counts whole until it has left.
    pub fn backlog(&self) -> Distribution<Number> {
        match self.closed_form.as_deref() {
            None => self.arrival().vertical_deviation(self.service()),
            Some(ClosedForm::Port(port)) => port.backlog(),
            Some(ClosedForm::Steady { backlog, .. }) => distribution(backlog),
        }
    }

    /// [`Self::delay`] as results give it.
    pub fn delay_tail(&self) -> Tail {
        match self.closed_form.as_deref() {
            Some(ClosedForm::Steady { delay, .. }) => delay.clone(),
            _ => self.delay().tail(|delay| delay.to_f64()),
        }
    }

    /// [`Self::delay`] of one queue of a port, in the form that convolves fast. `None` is unbounded.
    pub(crate) fn trimmed_delay(&self) -> Option<&Trimmed<Time>> {
        match self.closed_form.as_deref() {
            Some(ClosedForm::Port(port)) if self.classes.is_empty() => port.trimmed_delay(),
            _ => None,
        }
    }

    /// [`Self::backlog`] as results give it.
    pub fn backlog_tail(&self) -> Tail {
        match self.closed_form.as_deref() {
            Some(ClosedForm::Steady { backlog, .. }) => backlog.clone(),
            _ => self.backlog().tail(|backlog| backlog.to_f64()),
        }
    }

    fn families(&self) -> &(ArrivalFamily, ServiceFamily) {
        self.families.get_or_init(|| match self.closed_form.as_deref() {
            None => unreachable!("a component has its families or a closed form"),
            Some(ClosedForm::Port(port)) => (port.arrival(usize::MAX), port.service()),
            Some(ClosedForm::Steady { load: Load::Windows(arrivals), .. }) => arrivals.families(),
            // Work counts in mean service times. A customer's delay is the most by which the work of a window
            // that ends with it passes rate·Δ, over the rate. So each delay is one level of the arrival.
            Some(ClosedForm::Steady { load: Load::Markov(rate), delay, .. }) => {
                let rate = Number::from_f64(*rate).unwrap_or(Number::ZERO);
                let line =
                    |burst: &Number| Curve::token_bucket(&rate, burst).unwrap_or_else(|_| Curve::unbounded());
                let level = |(delay, p): &(Number, f64)| (delay * &rate, line(&(delay * &rate)), *p);
                let arrival = ArrivalFamily::from_ordered(distribution(delay).points().iter().map(level));
                (arrival, ServiceFamily::certain(line(&Number::ZERO)))
            }
        })
    }
}

/// The distribution that has this tail. What the last step leaves is at +∞.
fn distribution(tail: &Tail) -> Distribution<Number> {
    let mut above = 1.0;
    let point = |&(x, p): &(f64, f64)| {
        (Number::from_f64(x).unwrap_or(Number::INFINITY), std::mem::replace(&mut above, p) - p)
    };
    let points = tail.steps().iter().chain(&[(f64::INFINITY, 0.0)]).map(point);
    Distribution::from_sorted(points.filter(|point| point.1 > 0.0).collect())
}
