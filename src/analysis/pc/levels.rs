//! The levels that each flow may draw.

use std::collections::HashMap;
use std::sync::Arc;

use crate::distribution::{Distribution, Law};
use crate::indexed::aggregate::FlowLevels;
use crate::network::{Network, Traffic};
use crate::units::{Quantity, Size, Time};

/// The most gaps of a flow that are told apart.
const GAP_LEVELS: usize = 8;

/// The sizes on the wire of every flow, and its gaps on the fastest clock.
#[derive(Clone)]
pub(super) struct Levels {
    sizes: Vec<Arc<Distribution<Size>>>,
    gaps: Vec<Arc<Distribution<Time>>>,
}

impl Levels {
    /// Keeps at most `budget` sizes for each flow.
    pub fn new(network: &Network, budget: usize) -> Self {
        let never = Law::constant(Time(i64::MAX));
        let payloads = network.flows.iter().map(|flow| &flow.payload);
        let gaps = network.flows.iter().map(|flow| match &flow.traffic {
            Traffic::Regulated { interarrival, .. } => interarrival,
            _ => &never,
        });
        Self {
            sizes: shared(payloads, |law| law.coarsen_up(budget).map(|size| network.wire_size(size))),
            gaps: shared(gaps, |law| {
                law.coarsen_down(GAP_LEVELS).map(|gap| network.clock_drift.shortest(gap))
            }),
        }
    }

    pub fn source(&self, flow: usize, jitter: i64) -> FlowLevels {
        FlowLevels { sizes: Arc::clone(&self.sizes[flow]), gaps: Arc::clone(&self.gaps[flow]), jitter }
    }

    /// Leaves a flow its worst level alone.
    pub fn fix_at_worst(&mut self, flow: usize) {
        self.sizes[flow] = Arc::new(Distribution::constant(self.sizes[flow].max()));
        self.gaps[flow] = Arc::new(Distribution::constant(self.gaps[flow].min()));
    }
}

/// The `levels` of each law, worked out once for all the clones of a law.
fn shared<'a, T: Quantity>(
    laws: impl Iterator<Item = &'a Law<T>>,
    levels: impl Fn(&Distribution<T>) -> Distribution<T>,
) -> Vec<Arc<Distribution<T>>> {
    let mut known = HashMap::new();
    laws.map(Law::distribution)
        .map(|law| Arc::clone(known.entry(std::ptr::from_ref(law)).or_insert_with(|| Arc::new(levels(law)))))
        .collect()
}
