//! Stations and switches.

use super::elements::Element;
use super::{Reader, choice};
use crate::distribution::Law;
use crate::network::description::{NodeEntry, Stated};
use crate::network::names::Name;
use crate::network::roles::{BUFFER, DELAY, LINK_RATE, SERVICE_RATE};
use crate::network::sources::Checked;
use crate::network::{NodeKind, Policy, Service};
use crate::units::{Rate, Time};

const POLICIES: &[(&str, Policy)] =
    &[("FIRST_IN_FIRST_OUT", Policy::Fifo), ("FIFO", Policy::Fifo), ("STATIC_PRIORITY", Policy::Priority)];
const TECHNIQUES: &[(&str, bool)] = &[("STORE_AND_FORWARD", false), ("CUT_THROUGH", true)];

impl Reader<'_> {
    /// Adds a node for each of `elements`, in their order.
    pub(super) fn nodes(&mut self, elements: &[Element]) -> Checked<()> {
        let (shared, faults) = (service(&self.network, None)?, self.description.faults.clone());
        for element in elements {
            faults.keep(self.node(element, shared));
            faults.go_on()?;
        }
        // Links and flows would repeat these faults, or blame the wrong place.
        faults.none()
    }

    fn node(&mut self, element: &Element, shared: Option<Service>) -> Checked<()> {
        let name = self.name(element, "name")?;
        let is_switch = element.tag == "switch";
        let mut node = NodeEntry::new(name, if is_switch { NodeKind::Switch } else { NodeKind::EndSystem });
        let latency = DELAY.attribute(self.inherited(element, "tech-latency"), "us")?;
        node.latency = latency.map(|latency| latency.map(Law::constant));
        // In the dialect it is a maximum.
        node.min_latency =
            latency.filter(|it| self.is_wopanet && it.value > Time::ZERO).map(|it| it.map(|_| Time::ZERO));
        node.policy =
            choice(self.inherited(element, "service-policy"), POLICIES)?.map(|it| name.at.states(it));
        let technique = choice(self.inherited(element, "switching-technique"), TECHNIQUES)?;
        node.cut_through = technique.filter(|_| is_switch).map(|it| name.at.states(it));
        node.buffer = BUFFER.attribute(element.get("buffer-size"), "B")?;
        (node.service_rate, node.service_latency) = service_keys(service(element, shared)?, name);
        capacity(element)?;
        if is_switch && latency.is_none() && !self.is_wopanet {
            let name = self.description.names.text(name).to_owned();
            self.remark("latency", || format!("switch `{name}` states no tech-latency, so it has none"));
        }
        self.nodes.insert(name.id(), self.description.nodes.len());
        self.description.add_node(node)
    }

    pub(super) fn name(&mut self, element: &Element, key: &str) -> Checked<Name> {
        let attribute = element.require(key)?;
        self.description.names.mention(&attribute.value, attribute.at)
    }
}

pub(super) fn capacity(element: &Element) -> Checked<Option<Rate>> {
    Ok(LINK_RATE.attribute(element.get("transmission-capacity"), "bit/s")?.map(Stated::value))
}

/// The guarantee that `element` states, with what it leaves out taken from `outer`.
pub(super) fn service(element: &Element, outer: Option<Service>) -> Checked<Option<Service>> {
    let rate = SERVICE_RATE.attribute(element.get("service-rate"), "bit/s")?.map(Stated::value);
    let latency = DELAY.attribute(element.get("service-latency"), "")?.map(Stated::value);
    Ok(Service::stated(rate.or(outer.map(|it| it.rate)), latency.or(outer.map(|it| it.latency))))
}

/// The keys that state the guarantee of `node`.
pub(super) fn service_keys(
    service: Option<Service>,
    node: Name,
) -> (Option<Stated<Rate>>, Option<Stated<Time>>) {
    let (rate, latency) = Service::keys(service);
    (rate.map(|rate| node.at.states(rate)), latency.map(|latency| node.at.states(latency)))
}
