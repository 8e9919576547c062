//! What is known of one flow at one port before any analysis.

use crate::units::{Rate, Size, Time};

/// One flow at one port.
#[derive(Debug, Clone)]
pub(in crate::analysis) struct PortCrossing {
    pub flow: usize,
    pub port: usize,
    /// The flow's crossing of the port before, unless it comes from its source or from a queue.
    pub before: Option<usize>,
    /// The port of that crossing.
    pub input: Option<usize>,
    /// The place in [`super::PortGraph::class_list`].
    pub class: usize,
    pub feed: Feed,
    /// The release jitter of the frames that `feed` describes.
    pub source_jitter: Time,
    /// The least size on the wire.
    pub smallest: Size,
    /// The greatest size on the wire.
    pub largest: Size,
    pub lead: Lead,
    /// The most by which the node's latency differs between two frames. It is part of the flow's spread
    /// here, and of every window in which the input link's line shapes the flow.
    pub variation: Time,
    /// No frame spends less in the node's latency, in any mode.
    pub least_latency: Time,
    /// The flow's place in its end system's schedule, if it has an offset.
    pub slot: Option<Slot>,
    /// No frame is sent in less.
    pub least_send: Time,
    /// No frame's port delay is less.
    pub best: Time,
    /// The sum of `best` since the flow entered the switched part.
    pub best_so_far: Time,
    /// The propagation since then, that of this port's link included.
    pub cables: Time,
    /// The flow comes out of a queue, and taking it as an independent Poisson flow is not exact.
    pub approximate: bool,
}

/// When the frames of a flow with an offset can join a port's queue.
///
/// A frame falls due at `offset` + k·`period` on its end system's clock, which may drift. It joins between
/// `earliest` and `earliest` + `modes` + the flow's spread + its source's jitter later.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::analysis) struct Slot {
    pub offset: Time,
    pub period: Time,
    pub earliest: Time,
    /// What random latencies may add. It is the same for all frames of the flow.
    pub modes: Time,
}

/// How frames enter the switched part, with the source's clock at its fastest.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::analysis) enum Feed {
    Regulated {
        bag: Time,
    },
    Bucket {
        burst: Size,
        rate: Rate,
    },
    /// Frames a second.
    Poisson {
        rate: f64,
    },
    /// Out of a queue that has no steady state.
    Unknown,
}

/// How long before its full arrival a frame starts the latency of a cut-through node.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::analysis) struct Lead {
    /// A lower bound for every frame.
    pub least: Time,
    /// A lower bound for the flow's largest frame.
    pub of_largest: Time,
    /// An upper bound for every frame.
    pub most: Time,
}
