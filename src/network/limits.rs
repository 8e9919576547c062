//! What a network may hold. docs/reference/limits.md gives the same figures.
//!
//! The bounds on quantities keep plain sums within `i64`, which holds 2,562 hours of picoseconds: a
//! route has at most [`ROUTE_NODES`] steps, and each costs at most four times [`TIME`] (the node's
//! latency, a guarantee's latency, the link's propagation, and one frame or burst of every flow at the port).

use super::Drift;
use crate::units::{PS_PER_SECOND, Size, Time};
use crate::{Error, Result};

/// Any latency, jitter, BAG or inter-arrival time.
pub(crate) const TIME: Time = Time(3600 * PS_PER_SECOND);
/// Any payload, overhead, padding or burst.
pub(crate) const SIZE: Size = Size(8 << 28);
/// A clock's drift: 10%. A crystal is a thousand times better.
pub(crate) const DRIFT: Drift = Drift(Drift::WHOLE / 10);
/// Characters in a name.
pub(crate) const NAME_LENGTH: usize = 200;

/// A greatest count.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Limit {
    pub most: usize,
    pub of: &'static str,
}

pub(crate) const FLOWS: Limit = Limit { most: 200_000, of: "flows" };
pub(crate) const MESSAGES: Limit = Limit { most: 1_000_000, of: "messages" };
pub(crate) const NODES: Limit = Limit { most: 200_000, of: "nodes" };
pub(crate) const LINKS: Limit = Limit { most: 400_000, of: "links" };
pub(crate) const PORTS: Limit = Limit { most: 2 * LINKS.most, of: "ports" };
pub(crate) const PATHS: Limit = Limit { most: 2_000_000, of: "paths" };
pub(crate) const ROUTE_NODES: Limit = Limit { most: 512, of: "nodes on one route" };
pub(crate) const ALL_ROUTE_NODES: Limit = Limit { most: 10_000_000, of: "nodes on all routes together" };
pub(crate) const LAW_POINTS: Limit = Limit { most: 50_000_000, of: "values in all different laws together" };
pub(crate) const ROUTING_STEPS: Limit = Limit { most: 300_000_000, of: "steps of automatic routing" };

impl Limit {
    /// Refuses a `count` past the limit.
    pub fn check(self, count: usize) -> Result<()> {
        if count > self.most {
            return Err(Error::limit(format!("more than the limit of {} {}", self.most, self.of)));
        }
        Ok(())
    }
}
