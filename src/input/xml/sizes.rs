//! The sizes of a flow's frames.

use super::Reader;
use super::elements::Element;
use crate::distribution::{Law, LawForm};
use crate::network::description::{FlowEntry, Stated};
use crate::network::roles::{DATA, payload_range, uniform_warning};
use crate::network::sources::{Checked, Located};
use crate::units::Size;

/// What xTFA adds to a payload if the flow states no `overhead`, and pads a frame to if it states no packet size.
const XTFA_OVERHEAD: Size = Size::from_bytes(16);
const XTFA_FRAME: Size = Size::from_bytes(64);
/// The chance of a short frame that xTFA allows for and the file does not state. The worst case then allows
/// for it too, and probabilities stay those of full frames.
const SHORT_FRAME_CHANCE: f64 = 1e-12;

impl Reader<'_> {
    /// Gives `flow` the law of what its frames have beyond the network's overhead.
    pub(super) fn sizes(&mut self, element: &Element, flow: &mut FlowEntry) -> Checked<()> {
        let shared = self.description.settings.frame_overhead();
        let own = DATA.attribute(element.get("overhead"), "B")?;
        if let Some(own) = own.filter(|own| own.value < shared) {
            let message = "the overhead of a flow is below that of the network";
            return Err(own.at.invalid(message, "give <network> the least overhead of any flow"));
        }
        let overhead = own.map_or(shared, Stated::value);
        let [least, largest] =
            [["min-payload", "minimum-packet-size"], ["max-payload", "maximum-packet-size"]];
        let (min, max) = (self.frame(element, least, overhead)?, self.frame(element, largest, overhead)?);
        let whole = |burst: Stated<Size>| burst.map(|burst| burst + overhead);
        let max = match (max, flow.burst) {
            // No packet of a leaky bucket is larger than its burst.
            (max, Some(burst)) => max.filter(|max| max.value > overhead).unwrap_or(whole(burst)),
            (max, None) => {
                max.ok_or_else(|| element.at.invalid("this <flow> has no `max-payload`", "add it, in bytes"))?
            }
        };
        let is_padded = self.is_wopanet && element.get("maximum-packet-size").is_none();
        let max = max.map(|max| if is_padded { max.max(XTFA_FRAME) } else { max });

        let name = &flow.name;
        let law = match (min.map(Stated::value), flow.burst) {
            // The smallest packets gain most jitter.
            (min, Some(_)) => {
                let min = min.map_or(overhead + Size::from_bytes(1), |min| min.max(overhead + Size(1)));
                payload_range(min.min(max.value) - shared, max.value - shared)
            }
            (None, None) if self.is_wopanet && (shared + Size(1)..max.value).contains(&XTFA_FRAME) => {
                Law::new(LawForm::Table(vec![
                    (XTFA_FRAME - shared, SHORT_FRAME_CHANCE),
                    (max.value - shared, 1.0 - SHORT_FRAME_CHANCE),
                ]))
            }
            (min, None) => {
                let min = min.map_or(max.value, |min| if self.is_wopanet { min.min(max.value) } else { min });
                payload_range(min - shared, max.value - shared).inspect(|law| {
                    self.remark_if(!law.is_constant(), "uniform", || uniform_warning(name, law))
                })
            }
        };
        self.remark_if(flow.burst.is_some() && overhead > Size::ZERO, "overhead", || {
            format!("the overhead is added to the packets of flow `{name}`, but not to its lb-rate")
        });
        let law = law.at(max.at)?;
        flow.payload_is_limit =
            Some(max.at.states(!law.is_constant() || (min.is_none() && !self.is_wopanet)));
        flow.payload = Some(max.at.states(law));
        Ok(())
    }

    /// The frame on the wire that a payload or a packet size states, or the larger of the two.
    fn frame(&self, element: &Element, keys: [&str; 2], overhead: Size) -> Checked<Option<Stated<Size>>> {
        let scope = if keys.iter().any(|key| element.get(key).is_some()) { element } else { &self.network };
        let (payload, packet) =
            (DATA.attribute(scope.get(keys[0]), "B")?, DATA.attribute(scope.get(keys[1]), "B")?);
        let is_xtfas = self.is_wopanet && element.get("overhead").is_none();
        let payload = payload.map(|stated| {
            stated.map(|payload| {
                match payload + if is_xtfas { overhead.max(XTFA_OVERHEAD) } else { overhead } {
                    frame if self.is_wopanet && packet.is_none() => frame.max(XTFA_FRAME),
                    frame => frame,
                }
            })
        });
        let frames = payload.into_iter().chain(packet.map(|stated| stated.map(|packet| packet + overhead)));
        Ok(frames.max_by_key(|frame| frame.value))
    }
}
