//! The messages that applications hand to virtual links, and the frames that carry them.

use itertools::Itertools;

use super::Network;
use super::roles::{HEADERS, SHORTEST_FRAME};
use crate::units::{Size, Time};

pub(crate) const LARGEST_MESSAGE: Size = Size::from_bytes(8192);
pub(crate) const MOST_SUB_VLS: usize = 4;
const UDP_HEADER: Size = Size::from_bytes(8);
/// IP counts the place of a fragment in units of this.
const FRAGMENT_UNIT: Size = Size::from_bytes(8);

#[derive(Debug, Clone)]
pub(crate) struct Message {
    pub name: String,
    pub description: Option<String>,
    /// A virtual link, whose Lmax is at least the shortest frame.
    pub flow: usize,
    /// The most that the application sends: the UDP payload.
    pub size: Size,
    /// The least time between two messages.
    pub period: Time,
    /// A message may be handed over this late.
    pub jitter: Time,
    /// Only a label. The messages of a flow have at most four.
    pub sub_vl: u32,
    pub port: PortKind,
    /// From the handing over to the arrival of the last fragment, at each destination.
    pub deadline: Option<Time>,
    /// A requirement on period, jitter and latency together. Only a sampling port has one.
    pub max_age: Option<Time>,
    /// The messages that the port has room for at the sender.
    pub queue_depth: Option<u64>,
}

/// The kind of communication port through which an application sends a message.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PortKind {
    /// Every message is delivered, in fragments if need be.
    #[default]
    Queuing,
    /// The receiver keeps the latest value. A message fits one frame.
    Sampling,
}

/// The Ethernet frames, in order, that carry a message of `size` on a virtual link with this `lmax`, which is at
/// least [`SHORTEST_FRAME`]. None is longer than the first. `Network::payload_in` gives their payloads.
pub(crate) fn frames(size: Size, lmax: Size) -> impl ExactSizeIterator<Item = Size> + Clone {
    let (datagram, room) = (size + UDP_HEADER, lmax - HEADERS + UDP_HEADER);
    let fragment = if datagram <= room { datagram.0 } else { room.0 - room.0 % FRAGMENT_UNIT.0 };
    (0..datagram.0.unsigned_abs().div_ceil(fragment.unsigned_abs()) as usize).map(move |index| {
        let part = Size(fragment.min(datagram.0 - index as i64 * fragment));
        (part + HEADERS - UDP_HEADER).max(SHORTEST_FRAME)
    })
}

impl Network {
    /// For each flow, whether it carries messages.
    pub(crate) fn carries_messages(&self) -> Vec<bool> {
        let mut carries = vec![false; self.flows.len()];
        self.messages.iter().for_each(|message| carries[message.flow] = true);
        carries
    }

    /// Gives each flow with messages the frames that they make under its Lmax. A message may be shorter than its
    /// size, and the longest frame is that of one which just needs no fragments.
    pub(crate) fn size_frames_by_messages(&mut self) {
        for (index, largest) in self.messages.iter().map(|it| (it.flow, it.size)).into_grouping_map().max() {
            let lmax = self.lmax(&self.flows[index]);
            let payload = self.payload_up_to(self.payload_in(longest_frame(largest, lmax)));
            let flow = &mut self.flows[index];
            (flow.lmax, flow.is_law_assumed, flow.payload) = (Some(lmax), !payload.is_constant(), payload);
        }
    }
}

/// The longest Ethernet frame of a message of up to `size`.
pub(crate) fn longest_frame(size: Size, lmax: Size) -> Size {
    (size + HEADERS).min(lmax).max(SHORTEST_FRAME)
}
