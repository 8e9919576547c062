//! Which virtual link carries each message, and whether it can.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use crate::network::description::{MessageEntry, Stated};
use crate::network::message::{LARGEST_MESSAGE, MOST_SUB_VLS};
use crate::network::names::nearest;
use crate::network::roles::{HEADERS, LONGEST_FRAME, SHORTEST_FRAME, vl_id};
use crate::network::sources::{Checked, Faults};
use crate::network::{Message, Network, PortKind, Stage, Traffic};
use crate::units::Size;

/// Adds the messages to `network`, and gives their flows the sizes of their frames.
pub(super) fn add(entries: Vec<MessageEntry>, network: &mut Network, faults: &Faults) -> Checked<()> {
    if entries.is_empty() {
        return Ok(());
    }
    let mut rules = Rules::new(network);
    let mut messages = Vec::with_capacity(entries.len());
    for entry in entries {
        messages.extend(faults.keep(rules.message(entry)));
        faults.go_on()?;
    }
    network.messages = messages;
    network.size_frames_by_messages();
    Ok(())
}

struct Rules<'n> {
    network: &'n Network,
    by_name: HashMap<&'n str, usize>,
    by_id: HashMap<u32, Vec<usize>>,
    /// The flow and the name of each message so far.
    seen: HashSet<(usize, String)>,
    sub_vls: HashMap<usize, Vec<u32>>,
}

impl<'n> Rules<'n> {
    fn new(network: &'n Network) -> Self {
        let flows = network.flows.iter().zip(0..);
        Self {
            network,
            by_name: flows.clone().map(|(flow, place)| (flow.name.as_str(), place)).collect(),
            by_id: flows.filter_map(|(flow, place)| Some((flow.id?, place))).into_group_map(),
            seen: HashSet::new(),
            sub_vls: HashMap::new(),
        }
    }

    fn message(&mut self, entry: MessageEntry) -> Checked<Message> {
        let (name, at) = (&entry.name, entry.at);
        let lacks = |key: &str| at.invalid(format!("message `{name}` has no `{key}`"), "add it");
        let flow = self.flow(name, entry.flow.as_ref().ok_or_else(|| lacks("flow"))?)?;
        let (size, period) =
            (entry.size.ok_or_else(|| lacks("size"))?, entry.period.ok_or_else(|| lacks("period"))?);
        let port = entry.port.map(Stated::value).unwrap_or_default();
        self.check_size(name, size, port, flow)?;
        let carrier = &self.network.flows[flow].name;
        if !self.seen.insert((flow, name.clone())) {
            let message = format!("flow `{carrier}` already has a message named `{name}`");
            return Err(at.invalid(message, "rename one of them"));
        }
        let (sub_vl, known) = (entry.sub_vl.unwrap_or(at.states(0)), self.sub_vls.entry(flow).or_default());
        if !known.contains(&sub_vl.value) {
            if known.len() == MOST_SUB_VLS {
                return Err(sub_vl.at.invalid(
                    format!(
                        "message `{name}` would give flow `{carrier}` a fifth sub-VL, and it can have four"
                    ),
                    format!("use one of {}, or another virtual link", known.iter().sorted().format(", ")),
                ));
            }
            known.push(sub_vl.value);
        }
        if let Some(age) = entry.max_age.filter(|_| port != PortKind::Sampling) {
            return Err(age.at.invalid(
                format!("message `{name}` has a `max_age`, which only the value of a sampling port has"),
                "add port = \"sampling\", or state a `deadline`",
            ));
        }
        Ok(Message {
            name: entry.name,
            description: entry.description.map(Stated::value),
            flow,
            size: size.value,
            period: period.value,
            jitter: entry.jitter.map(Stated::value).unwrap_or_default(),
            sub_vl: sub_vl.value,
            port,
            deadline: entry.deadline.map(Stated::value),
            max_age: entry.max_age.map(Stated::value),
            queue_depth: entry.queue_depth.map(Stated::value),
        })
    }

    /// The virtual link with this name, or else with this id.
    fn flow(&self, message: &str, Stated { value: text, at }: &Stated<String>) -> Checked<usize> {
        let with_id = vl_id(text).ok().and_then(|id| self.by_id.get(&id)).map_or(&[][..], Vec::as_slice);
        let refusal =
            |cause: &str, fix: &str| at.invalid(format!("message `{message}` is on `{text}`, {cause}"), fix);
        let place = match (self.by_name.get(text.as_str()), with_id) {
            (Some(&place), _) | (None, &[place]) => place,
            (None, []) => {
                let near = nearest(text, self.network.flows.iter().map(|flow| flow.name.as_str()));
                let fix = near.map_or("declare the flow".into(), |near| format!("did you mean `{near}`?"));
                return Err(refusal("and no flow has that name or id", &fix));
            }
            (None, _) => return Err(refusal("and several flows have that id", "give the flow's name")),
        };
        let flow = &self.network.flows[place];
        let is_periodic =
            matches!(&flow.traffic, Traffic::Regulated { bag, interarrival } if interarrival.max() == *bag);
        if !is_periodic || flow.hops.iter().any(|hop| matches!(hop.stage, Stage::Queue(_))) {
            let fix = "messages need a flow with a `bag` and no `interarrival`, which crosses no queue";
            return Err(refusal("which is no plain virtual link", fix));
        }
        if self.network.lmax(flow) < SHORTEST_FRAME {
            return Err(refusal(
                "whose frames are too short",
                &format!("give it an `lmax` of {SHORTEST_FRAME} or more"),
            ));
        }
        Ok(place)
    }

    fn check_size(
        &self,
        name: &str,
        Stated { value: size, at }: Stated<Size>,
        port: PortKind,
        flow: usize,
    ) -> Checked<()> {
        let flow = &self.network.flows[flow];
        let (lmax, needed) = (self.network.lmax(flow), size + HEADERS);
        if size > LARGEST_MESSAGE {
            let message = format!(
                "message `{name}` has {size}, above the {} B that a port takes",
                LARGEST_MESSAGE.bytes()
            );
            return Err(at.invalid(message, "split it into several messages"));
        }
        if port == PortKind::Sampling && needed > lmax {
            let other_fix = "make its port \"queuing\", which may be fragmented";
            return Err(at.invalid(
                format!("the sampling message `{name}` needs a frame of {needed}, and flow `{}` has an `lmax` of {lmax}", flow.name),
                if needed <= LONGEST_FRAME { format!("raise the `lmax`, or {other_fix}") } else { other_fix.into() },
            ));
        }
        Ok(())
    }
}
