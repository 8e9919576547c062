//! A port or queue with its modes fixed.

use super::layout::Layout;
use crate::distribution::Law;
use crate::network::CUT_THROUGH_HEADER;
use crate::units::{PS_PER_SECOND, Rate, Size, Time};

/// A time or a duration in picoseconds. 64 bits would overflow on a queue that serves one customer an hour.
pub(super) type Ticks = i128;

/// The timing of a station during one run.
#[derive(Debug, Clone, Copy)]
pub(super) struct Timing {
    /// The most that a frame spends before it joins the queue.
    pub latency: Ticks,
    /// By how much it may spend less.
    pub variation: Ticks,
    /// From its last bit leaving to that bit reaching the next node.
    pub propagation: Ticks,
    pub server: Server,
    cut_through: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Server {
    Wire {
        rate: Rate,
        link_rate: Rate,
        /// Spares a division when a bit takes a whole number of picoseconds.
        ticks_per_bit: Option<i64>,
    },
    Exponential {
        mean: f64,
    },
}

impl Timing {
    /// The timing of every station, given the latency of each node and the rate of each link.
    pub fn all(layout: &Layout, latencies: &[Time], rates: &[Rate]) -> Vec<Self> {
        let network = layout.network;
        let variation = |node: usize| {
            network.nodes[node].min_latency.map_or(0, |least| Ticks::from(latencies[node].0 - least.0))
        };
        let ports = network.ports.iter().map(|port| {
            let link_rate = rates[port.link];
            let rate = port.service.map_or(link_rate, |service| service.rate.min(link_rate));
            let extra = port.service.map_or(0, |service| service.latency.0);
            let ticks_per_bit = (PS_PER_SECOND % rate.0 == 0).then_some(PS_PER_SECOND / rate.0);
            Self {
                latency: Ticks::from(latencies[port.node].0) + Ticks::from(extra),
                variation: variation(port.node),
                propagation: network.links[port.link].propagation.0.into(),
                server: Server::Wire { rate, link_rate, ticks_per_bit },
                cut_through: network.nodes[port.node].cut_through,
            }
        });
        let queues = network.queues.iter().map(|queue| Self {
            latency: latencies[queue.node].0.into(),
            variation: variation(queue.node),
            propagation: 0,
            server: Server::Exponential { mean: PS_PER_SECOND as f64 / queue.service_rate },
            cut_through: false,
        });
        ports.chain(queues).collect()
    }

    /// The timing under the greatest latencies and the least rates.
    pub fn slowest(layout: &Layout) -> Vec<Self> {
        let network = layout.network;
        let latencies: Vec<_> = network.nodes.iter().map(|node| node.latency.max()).collect();
        let rates: Vec<_> = network.links.iter().map(|link| &link.rate).map(Law::min).collect();
        Self::all(layout, &latencies, &rates)
    }

    /// The time that a frame takes on the wire, or the mean service time of a queue.
    #[inline]
    pub fn time_to_serve(&self, size: Size) -> Ticks {
        match self.server {
            Server::Wire { ticks_per_bit: Some(ticks), .. } => Ticks::from(size.0) * Ticks::from(ticks),
            Server::Wire { rate, .. } => rate.time_to_send(size).0.into(),
            Server::Exponential { mean } => mean as Ticks,
        }
    }

    #[inline]
    pub fn least_latency(&self) -> Ticks {
        self.latency - self.variation
    }

    pub fn is_cut_through(&self) -> bool {
        self.cut_through
    }

    /// How long before its last bit arrives from `before` a frame enters this station.
    #[inline]
    pub fn lead(&self, before: &Self, size: Size) -> Ticks {
        match (self.cut_through, before.server, self.server) {
            (true, Server::Wire { link_rate: input, .. }, Server::Wire { link_rate: output, .. }) => {
                let bits = Ticks::from((size.0 - CUT_THROUGH_HEADER.0).max(0));
                bits * Ticks::from(PS_PER_SECOND) / Ticks::from(input.max(output).0)
            }
            _ => 0,
        }
    }
}
