//! The interface of a probabilistic component.

use super::{ArrivalFamily, ServiceFamily};
use crate::curve::{Curve, Number};
use crate::distribution::Distribution;

/// A flow and the service that it gets, with the two families that follow: the flow that leaves, and
/// the service that is left (Section 3.1).
///
/// The output and the residual both depend on the levels that went in. Do not combine them with each
/// other, or with the inputs, as if they were independent: take flows that leave by one port as one
/// aggregate.
#[derive(Debug, Clone, PartialEq)]
pub struct Component {
    arrival: ArrivalFamily,
    service: ServiceFamily,
}

impl Component {
    /// The component that gives `service` to the independent traffic `arrival`.
    pub fn new(arrival: ArrivalFamily, service: ServiceFamily) -> Self {
        Self { arrival, service }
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
        &self.arrival
    }

    /// The service that it gets, β.
    pub fn service(&self) -> &ServiceFamily {
        &self.service
    }

    /// Works out the traffic that leaves, α′ = α ⊘ β with α′(0) = 0 (Eq. 11).
    pub fn output(&self) -> ArrivalFamily {
        self.arrival.deconvolution(&self.service).map(Curve::through_origin)
    }

    /// Works out the service that is left, β′, the running maximum of β − α (Eq. 13).
    pub fn residual(&self) -> ServiceFamily {
        self.service.residual(&self.arrival)
    }

    /// Works out the distribution of the delay (Eq. 20).
    pub fn delay(&self) -> Distribution<Number> {
        self.arrival.horizontal_deviation(&self.service)
    }

    /// Works out the distribution of the backlog (Eq. 19).
    pub fn backlog(&self) -> Distribution<Number> {
        self.arrival.vertical_deviation(&self.service)
    }
}
