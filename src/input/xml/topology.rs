//! Stations, switches and links.

use std::collections::{HashMap, HashSet};

use super::elements::Element;
use super::{Reader, choice};
use crate::distribution::Law;
use crate::network::description::{LinkEntry, NodeEntry, PortEntry};
use crate::network::names::Name;
use crate::network::roles::{BUFFER, DELAY, LINK_RATE, SERVICE_RATE};
use crate::network::sources::Checked;
use crate::network::{NodeKind, Policy, Service};
use crate::units::{Rate, Time};

const POLICIES: &[(&str, Policy)] =
    &[("FIRST_IN_FIRST_OUT", Policy::Fifo), ("FIFO", Policy::Fifo), ("STATIC_PRIORITY", Policy::Priority)];
const TECHNIQUES: &[(&str, bool)] = &[("STORE_AND_FORWARD", false), ("CUT_THROUGH", true)];
const NO_GUARANTEE: Service = Service { rate: Rate::UNLIMITED, latency: Time(0) };

/// One `<link>`: a link as its `from` end sees it.
struct Direction {
    ends: [Name; 2],
    rate: Option<Rate>,
    service: Option<Service>,
}

impl Reader<'_> {
    pub(super) fn topology(&mut self, nodes: &[Element], links: &[Element]) -> Checked<()> {
        let shared = service(&self.network, None)?;
        let mut capacities = Vec::with_capacity(nodes.len());
        for element in nodes {
            self.node(element, shared)?;
            capacities.push(capacity(element)?);
            self.finish(element)?;
        }

        let mut directions = Vec::with_capacity(links.len());
        let mut sockets = HashSet::new();
        for element in links {
            let direction = self.direction(element, &capacities)?;
            if let Some(socket) = element.get("fromPort").filter(|_| self.is_wopanet)
                && !sockets.insert((direction.ends[0].id(), &socket.value))
            {
                return Err(socket.at.invalid(
                    format!("two links leave `{}` by the same port", self.description.names.text(direction.ends[0])),
                    "give each link a `fromPort` of its own: a port that feeds several links is not supported",
                ));
            }
            directions.push(Some(direction));
            self.finish(element)?;
        }
        self.pair_up(directions)
    }

    fn node(&mut self, element: &Element, shared: Option<Service>) -> Checked<()> {
        let name = self.name(element, "name")?;
        let is_switch = element.tag == "switch";
        let mut node = NodeEntry::new(name, if is_switch { NodeKind::Switch } else { NodeKind::EndSystem });
        let latency = DELAY.attribute(self.inherited(element, "tech-latency"), "us")?;
        node.latency = latency.map(|latency| Law::constant(latency.value));
        node.policy = choice(self.inherited(element, "service-policy"), POLICIES)?.unwrap_or(Policy::Fifo);
        node.cut_through =
            choice(self.inherited(element, "switching-technique"), TECHNIQUES)? == Some(true) && is_switch;
        node.buffer = BUFFER.attribute(element.get("buffer-size"), "B")?.map(|buffer| buffer.value);
        node.service = service(element, shared)?;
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

    fn direction(&mut self, element: &Element, capacities: &[Option<Rate>]) -> Checked<Direction> {
        let ends = [self.name(element, "from")?, self.name(element, "to")?];
        let nodes = ends.map(|end| self.nodes.get(&end.id()).copied());
        let [of_sender, of_receiver] = nodes.map(|node| capacities[node?]);
        let slower_end = of_sender.into_iter().chain(of_receiver).min();
        let of_ends = if self.is_wopanet { of_sender } else { slower_end };
        let rate = capacity(element)?.or(of_ends).or(capacity(&self.network)?);
        let rate = rate.or(self.is_wopanet.then_some(Rate::UNLIMITED));

        let [from, to] = ends.map(|end| self.description.names.text(end).to_owned());
        if let Some((rate, slower)) =
            rate.zip(slower_end).filter(|(rate, slower)| slower < rate && !self.is_wopanet)
        {
            self.remark("capacity", || {
                format!("the link from `{from}` to `{to}` is read as {rate}, although one of its ends states {slower}")
            });
        }
        let of_node = nodes[0].and_then(|node| self.description.nodes[node].service);
        let service = service(element, of_node)?;
        if rate == Some(Rate::UNLIMITED) && service.is_none_or(|service| service.rate == Rate::UNLIMITED) {
            self.remark("unlimited", || {
                format!(
                    "the link from `{from}` to `{to}` has no capacity or service rate, so it sends in no time"
                )
            });
        }
        Ok(Direction { ends, rate, service })
    }

    /// Makes full-duplex links. Where the file states both directions and their rates differ, the
    /// link takes the faster, and the slower becomes the guarantee of its port.
    fn pair_up(&mut self, mut directions: Vec<Option<Direction>>) -> Checked<()> {
        let ids = |direction: &Direction| direction.ends.map(Name::id);
        let places: HashMap<_, _> = directions.iter().flatten().map(ids).zip(0..).collect();
        for index in 0..directions.len() {
            let Some(forth) = directions[index].take() else { continue };
            let [from, to] = ids(&forth);
            let back = places.get(&[to, from]).and_then(|&place| directions[place].take());
            let rate = forth.rate.max(back.as_ref().and_then(|back| back.rate));
            self.description.add_link(LinkEntry {
                between: forth.ends,
                rate: rate.map(Law::constant),
                propagation: None,
            })?;
            for Direction { ends: [node, to], rate: own, mut service } in std::iter::once(forth).chain(back) {
                if let Some(slower) = own.filter(|_| own < rate) {
                    let service = service.get_or_insert(NO_GUARANTEE);
                    service.rate = service.rate.min(slower);
                }
                service
                    .map(|service| self.description.add_port(PortEntry { node, to, service }))
                    .transpose()?;
            }
        }
        Ok(())
    }
}

fn capacity(element: &Element) -> Checked<Option<Rate>> {
    Ok(LINK_RATE.attribute(element.get("transmission-capacity"), "bit/s")?.map(|rate| rate.value))
}

/// The guarantee that `element` states, with what it leaves out taken from `outer`.
fn service(element: &Element, outer: Option<Service>) -> Checked<Option<Service>> {
    let rate = SERVICE_RATE.attribute(element.get("service-rate"), "bit/s")?;
    let latency = DELAY.attribute(element.get("service-latency"), "")?;
    let base = outer.or((rate.is_some() || latency.is_some()).then_some(NO_GUARANTEE));
    Ok(base.map(|base| Service {
        rate: rate.map_or(base.rate, |rate| rate.value),
        latency: latency.map_or(base.latency, |latency| latency.value),
    }))
}
