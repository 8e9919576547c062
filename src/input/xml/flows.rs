//! Flows, their targets and their paths.

use super::elements::{Element, Elements};
use super::{Reader, choice};
use crate::distribution::Law;
use crate::network::description::{FlowEntry, Stated, Target};
use crate::network::limits::ROUTE_NODES;
use crate::network::names::{Name, tidy_name};
use crate::network::roles::{DATA, DEADLINE, DELAY, FLOW_RATE, GAP, payload_range, uniform_warning};
use crate::network::sources::{Checked, Located};
use crate::network::{NodeKind, Policy, Priority};
use crate::units::Size;

const PRIORITIES: &[(&str, Priority)] = &[("Low", Priority::LOW), ("High", Priority::HIGH)];
/// Whether an arrival curve is a leaky bucket.
const CURVES: &[(&str, bool)] = &[("leaky-bucket", true), ("periodic", false)];

impl Reader<'_> {
    pub(super) fn flows(&mut self, mut elements: Elements) -> Checked<()> {
        let has_priorities = self.description.nodes.iter().any(|node| node.policy == Policy::Priority);
        // The survey has made sure that a path is inside a target, and a target inside a flow.
        let mut next = || loop {
            match elements.next(3)? {
                Some(element) if !matches!(element.tag.as_str(), "flow" | "target" | "path") => {}
                found => return Ok(found),
            }
        };
        let mut ahead = next()?;
        while let Some(element) = ahead {
            let mut flow = self.flow(&element, has_priorities)?;
            ahead = next()?;
            while let Some(target) = ahead.take_if(|element| element.tag == "target") {
                let mut path = Vec::new();
                ahead = next()?;
                while let Some(step) = ahead.take_if(|element| element.tag == "path") {
                    path.push(self.name(&step, "node")?);
                    ROUTE_NODES.check(path.len()).at(step.at)?;
                    self.finish(&step)?;
                    ahead = next()?;
                }
                flow.targets.push(self.target(&target, path)?);
            }
            self.description.add_flow(flow)?;
        }
        if self.is_wopanet {
            self.recast_nodes();
        }
        Ok(())
    }

    fn flow(&mut self, element: &Element, has_priorities: bool) -> Checked<FlowEntry> {
        let name = element.require("name")?.parsed(|_, name| tidy_name(name))?;
        let source = Some(self.name(element, "source")?);
        let mut flow = FlowEntry { name: name.value, at: name.at, source, ..FlowEntry::default() };
        // Tools of the dialect do not take a bare time to be in milliseconds, so it needs its unit.
        let curve = choice(self.inherited(element, "arrival-curve"), CURVES)?;
        let bare = if curve.is_some() { "" } else { "ms" };
        if curve.unwrap_or_else(|| element.get("lb-rate").is_some()) {
            flow.burst = DATA.attribute(Some(self.needed(element, "lb-burst")?), "B")?;
            flow.rate = FLOW_RATE.attribute(Some(self.needed(element, "lb-rate")?), "bit/s")?;
        } else {
            flow.bag = GAP.attribute(Some(self.needed(element, "period")?), bare)?;
        }
        let jitter = DELAY.attribute(self.inherited(element, "jitter"), bare)?;
        flow.jitter = jitter.map(|Stated { value, at }| Stated { value: Law::constant(value), at });
        flow.deadline =
            DEADLINE.attribute(self.inherited(element, "deadline"), bare)?.or(flow.bag).map(|it| it.value);
        flow.priority = match choice(self.inherited(element, "priority"), PRIORITIES) {
            Err(_) if !has_priorities => {
                self.remark("priority", || {
                    format!("the priority of flow `{}` is ignored: every node is FIFO", flow.name)
                });
                None
            }
            priority => priority?,
        };
        flow.payload = Some(self.payload(element, &flow)?);
        self.finish(element)?;
        Ok(flow)
    }

    fn needed<'e>(&'e self, element: &'e Element, key: &str) -> Checked<&'e super::Attribute> {
        self.inherited(element, key).map_or_else(|| element.require(key), Ok)
    }

    fn payload(&mut self, element: &Element, flow: &FlowEntry) -> Checked<Stated<Law<Size>>> {
        let size = |keys: [&str; 2]| {
            let first = |element| keys.iter().find_map(|key| Element::get(element, key));
            DATA.attribute(first(element).or_else(|| first(&self.network)), "B")
        };
        let (min, max) =
            (size(["min-payload", "minimum-packet-size"])?, size(["max-payload", "maximum-packet-size"])?);
        let (min, max) = match (max, flow.burst) {
            (Some(max), None) => (min.map_or(max.value, |min| min.value), max),
            (None, None) => {
                return Err(element.at.invalid("this <flow> has no `max-payload`", "add it, in bytes"));
            }
            // No packet of a leaky bucket is larger than its burst, and the smallest gain most jitter.
            (max, Some(burst)) => {
                let max = max.filter(|max| max.value > Size(0)).unwrap_or(burst);
                (min.map_or(Size(8), |min| min.value.max(Size(1))).min(max.value), max)
            }
        };

        let shared = self.description.settings.frame_overhead.unwrap_or_default();
        let extra = match DATA.attribute(element.get("overhead"), "B")? {
            Some(own) if own.value < shared => {
                let message = "the overhead of a flow is below that of the network";
                return Err(own.at.invalid(message, "give <network> the least overhead of any flow"));
            }
            own => own.map_or(0, |own| own.value.0 - shared.0),
        };
        let (name, law) =
            (&flow.name, payload_range(Size(min.0 + extra), Size(max.value.0 + extra)).at(max.at)?);
        if flow.burst.is_none() && !law.is_constant() {
            self.remark("uniform", || uniform_warning(name, &law));
        }
        if flow.burst.is_some() && shared.0 + extra > 0 {
            self.remark("overhead", || {
                format!("the overhead is added to the packets of flow `{name}`, but not to its lb-rate")
            });
        }
        Ok(Stated { value: law, at: max.at })
    }

    fn target(&mut self, element: &Element, mut path: Vec<Name>) -> Checked<Target> {
        // `mode` tells a drawing tool whether the route was made by hand.
        element.get("mode");
        self.finish(element)?;
        let Some(&last) = path.last() else {
            let name = element.require("name")?;
            return self.description.destination(&name.value, name.at);
        };
        let kind = |name: Name| self.nodes.get(&name.id()).map(|&node| self.description.nodes[node].kind);
        let named = element.get("name").and_then(|name| self.description.names.known(&name.value, name.at));
        match named.filter(|&named| named.id() != last.id() && kind(named) == Some(NodeKind::EndSystem)) {
            Some(named) if kind(last) == Some(NodeKind::Switch) => path.push(named),
            Some(named) => {
                let [named, last] = [named, last].map(|name| self.description.names.text(name).to_owned());
                self.remark("target", || {
                    format!(
                        "the path of target `{named}` ends at `{last}`, which is taken as its destination"
                    )
                });
            }
            None => {}
        }
        self.description.admit(Target::Path(path))
    }

    /// The dialect makes no difference between stations and switches, so each node becomes what the
    /// flows use it as.
    fn recast_nodes(&mut self) {
        let mut uses = vec![[false; 2]; self.description.names.count()];
        for flow in &self.description.flows {
            for names in flow.targets.iter().map(Target::names) {
                let (inner, last) = names.split_at(names.len() - 1);
                flow.source.iter().chain(last).for_each(|name| uses[name.id()][0] = true);
                let inner = inner.iter().filter(|name| Some(name.id()) != flow.source.map(Name::id));
                inner.for_each(|name| uses[name.id()][1] = true);
            }
        }
        for node in &mut self.description.nodes {
            match uses[node.name.id()] {
                [true, false] => (node.kind, node.cut_through) = (NodeKind::EndSystem, false),
                [false, true] => node.kind = NodeKind::Switch,
                _ => {}
            }
        }
    }
}
