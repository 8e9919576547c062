//! Flows, their targets and their paths.

use super::elements::{Element, Elements};
use super::{Reader, choice};
use crate::distribution::Law;
use crate::network::description::{FlowEntry, Stated, Target};
use crate::network::limits::ROUTE_NODES;
use crate::network::names::{Name, tidy_name};
use crate::network::roles::{self, DATA, DEADLINE, DELAY, FLOW_RATE, GAP};
use crate::network::sources::{Checked, Located};
use crate::network::{NodeKind, Policy};

/// Whether an arrival curve is a leaky bucket.
const CURVES: &[(&str, bool)] = &[("leaky-bucket", true), ("periodic", false)];

impl Reader<'_> {
    pub(super) fn flows(&mut self, mut elements: Elements) -> Checked<()> {
        let has_priorities = self
            .description
            .nodes
            .iter()
            .any(|node| node.policy.map(Stated::value) == Some(Policy::Priority));
        let faults = self.description.faults.clone();
        // The survey has made sure that a path is inside a target, and a target inside a flow.
        let mut ahead = self.next(&mut elements)?;
        while let Some(element) = ahead {
            let earlier = faults.count();
            let mut flow = faults.keep(self.flow(&element, has_priorities)).unwrap_or_default();
            ahead = self.next(&mut elements)?;
            while let Some(target) = ahead.take_if(|element| element.tag == "target") {
                let mut path = Vec::new();
                ahead = self.next(&mut elements)?;
                while let Some(step) = ahead.take_if(|element| element.tag == "path") {
                    path.push(self.name(&step, "node")?);
                    ROUTE_NODES.check(path.len()).at(step.at)?;
                    self.finish(&step)?;
                    ahead = self.next(&mut elements)?;
                }
                flow.targets.push(self.target(&target, path)?);
            }
            flow.is_faulty = faults.count() > earlier;
            self.description.add_flow(flow)?;
            faults.go_on()?;
        }
        if self.is_wopanet {
            self.recast_nodes();
        }
        Ok(())
    }

    /// The next element that is part of a flow.
    fn next(&mut self, elements: &mut Elements) -> Checked<Option<Element>> {
        loop {
            match elements.next(3)? {
                Some(element) if !matches!(element.tag.as_str(), "flow" | "target" | "path") => {
                    self.look_into(&element)
                }
                found => return Ok(found),
            }
        }
    }

    fn flow(&mut self, element: &Element, has_priorities: bool) -> Checked<FlowEntry> {
        let name = element.require("name")?.parsed(|_, name| tidy_name(name))?;
        let source = Some(self.name(element, "source")?).map(|source| source.at.states(source));
        let mut flow = FlowEntry { name: name.value, at: name.at, source, ..FlowEntry::default() };
        // A drawing tool's own label is no VL ID.
        flow.id = element.get("id").and_then(|id| id.parsed(|_, text| roles::vl_id(text)).ok());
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
        flow.deadline = DEADLINE.attribute(self.inherited(element, "deadline"), bare)?.or(flow.bag);
        flow.priority = match self
            .inherited(element, "priority")
            .map(|it| it.parsed(|_, text| roles::priority(text)))
            .transpose()
        {
            Err(_) if !has_priorities => {
                self.remark("priority", || {
                    format!("the priority of flow `{}` is ignored: every node is FIFO", flow.name)
                });
                None
            }
            priority => priority?,
        };
        self.sizes(element, &mut flow)?;
        element.get_if("max-simultaneous-packets", |count| (count.value.trim() == "1").then_some(()));
        self.finish(element)?;
        Ok(flow)
    }

    fn needed<'e>(&'e self, element: &'e Element, key: &str) -> Checked<&'e super::Attribute> {
        self.inherited(element, key).map_or_else(|| element.require(key), Ok)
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
                flow.source
                    .iter()
                    .map(|source| &source.value)
                    .chain(last)
                    .for_each(|name| uses[name.id()][0] = true);
                let inner = inner
                    .iter()
                    .filter(|name| Some(name.id()) != flow.source.map(|source| source.value.id()));
                inner.for_each(|name| uses[name.id()][1] = true);
            }
        }
        for node in &mut self.description.nodes {
            match uses[node.name.id()] {
                [true, false] => (node.kind, node.cut_through) = (NodeKind::EndSystem, None),
                [false, true] => node.kind = NodeKind::Switch,
                _ => {}
            }
        }
    }
}
