//! The sizes of a flow's frames, from the keys that state or limit them.

use super::Tally;
use crate::distribution::{Law, LawForm};
use crate::network::description::{FlowEntry, Stated};
use crate::network::roles::{self, HEADERS, SHORTEST_FRAME};
use crate::network::sources::Checked;
use crate::network::{Flow, Network};
use crate::units::Size;

/// The chance that a law gives to a size which is allowed and never drawn. The ends of other laws have as much.
pub(crate) const NEVER: f64 = 1e-150;

/// See the fields of [`Flow`].
pub(super) struct Sizes {
    pub payload: Stated<Law<Size>>,
    pub is_law_assumed: bool,
    pub lmax: Option<Size>,
}

impl Network {
    /// The law for a stated maximum. Its range, which is all that the worst case knows of it, starts at the shortest
    /// frame. Every draw is the `largest` payload.
    pub(crate) fn payload_up_to(&self, largest: Size) -> Law<Size> {
        match self.payload_in(SHORTEST_FRAME) {
            least if least < largest => {
                Law::new(LawForm::Table(vec![(least, NEVER), (largest, 1.0)])).expect("the chances sum to 1")
            }
            _ => Law::constant(largest),
        }
    }

    /// Whether the payload of `flow` is the law of [`Self::payload_up_to`], and no constant.
    pub(crate) fn has_only_maximum(&self, flow: &Flow) -> bool {
        flow.is_law_assumed && flow.payload == self.payload_up_to(flow.payload.max())
    }
}

/// `None` if the flow states no size. A flow whose frames stay below its Lmax is noted as `short`.
pub(super) fn sizes(entry: &FlowEntry, network: &Network, short: &mut Tally) -> Checked<Option<Sizes>> {
    let headers = roles::headers(network.frame_overhead);
    let within =
        |frame: Option<Stated<Size>>| frame.map(|frame| roles::within_frame(frame, headers)).transpose();
    let (size, room) = (within(entry.frame_size)?, within(entry.lmax)?);
    let is_limit = entry.payload_is_limit.is_some_and(Stated::value);
    let (payload, is_limit) = match (entry.payload.clone().or(size.map(|it| it.map(Law::constant))), room) {
        (Some(payload), _) => (payload, is_limit),
        (None, Some(room)) => (room.map(Law::constant), true),
        (None, None) => return Ok(None),
    };
    let largest = payload.value.max();
    // An AFDX frame has its own padding and headers, whatever the overhead of the network.
    let is_filled = |room: Size| room == largest || room + headers == (largest + HEADERS).max(SHORTEST_FRAME);
    if let Some(wrong) =
        size.filter(|size| !is_filled(size.value)).or(room.filter(|room| room.value < largest))
    {
        return Err(wrong.at.invalid(
            format!("the frame size leaves {} for a payload of {largest}", wrong.value),
            "keep the one that the analysis should use, and remove the other",
        ));
    }
    let lmax = room.filter(|room| !is_filled(room.value)).map(|room| room.value + headers);
    if let Some(lmax) = lmax {
        short.note(|| {
            format!(
                "flow `{}` is taken to send payloads of at most {largest}, although its `lmax` is {lmax}",
                entry.name
            )
        });
    }
    let payload =
        payload.map(|law| if is_limit && law.is_constant() { network.payload_up_to(largest) } else { law });
    Ok(Some(Sizes { is_law_assumed: is_limit && !payload.value.is_constant(), payload, lmax }))
}
