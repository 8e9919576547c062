//! Links, and what holds for each of their directions.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::Reader;
use super::elements::Element;
use super::nodes::{capacity, service, service_keys};
use crate::distribution::Law;
use crate::network::Service;
use crate::network::description::{LinkEntry, PortEntry, Target};
use crate::network::names::Name;
use crate::network::roles::DELAY;
use crate::network::sources::Checked;
use crate::units::{Rate, Time};

/// One `<link>`.
struct Stated<'e> {
    ends: [Name; 2],
    element: &'e Element,
}

/// What holds from one end of a link to the other.
struct Direction {
    ends: [Name; 2],
    /// It may be as fast as the second, and is never slower than the first.
    rates: [Option<Rate>; 2],
    /// The lower capacity that its ends state.
    slower_end: Option<Rate>,
    service: Option<Service>,
    propagation: Option<Time>,
}

impl Reader<'_> {
    /// Makes full-duplex links. `nodes` are the elements of the description's nodes, and its flows are read.
    pub(super) fn links(&mut self, nodes: &[Element], elements: &[Element]) -> Checked<()> {
        let faults = self.description.faults.clone();
        let (mut links, mut sockets) = (Vec::with_capacity(elements.len()), HashSet::new());
        for element in elements {
            let ends = faults.keep(self.name(element, "from")).zip(faults.keep(self.name(element, "to")));
            faults.go_on()?;
            self.description.is_incomplete |= ends.is_none();
            let Some((from, to)) = ends else { continue };
            if let Some(socket) = element.get("fromPort").filter(|_| self.is_wopanet)
                && !sockets.insert((from.id(), &socket.value))
            {
                faults.note(socket.at.invalid(
                    format!("two links leave `{}` by the same port", self.description.names.text(from)),
                    "give each link a `fromPort` of its own: a port that feeds several links is not supported",
                ));
            }
            links.push(Some(Stated { ends: [from, to], element }));
        }

        let crossed = self.crossed();
        let places: HashMap<_, _> =
            links.iter().flatten().map(|link| link.ends.map(Name::id)).zip(0..).collect();
        for index in 0..links.len() {
            let Some(forth) = links[index].take() else { continue };
            let [from, to] = forth.ends.map(Name::id);
            let back = places.get(&[to, from]).and_then(|&place| links[place].take());
            let is_crossed = |ends| crossed.as_ref().is_none_or(|crossed| crossed.contains(&ends));
            let added = self.link(nodes, &forth, back.as_ref(), [[from, to], [to, from]].map(is_crossed));
            self.description.is_incomplete |= faults.keep(added).is_none();
            faults.go_on()?;
        }
        Ok(())
    }

    /// The steps that the flows take, unless some are left to automatic routing.
    fn crossed(&self) -> Option<HashSet<[usize; 2]>> {
        let mut steps = HashSet::new();
        for flow in &self.description.flows {
            for target in &flow.targets {
                let Target::Path(names) = target else { return None };
                steps.extend(
                    flow.source
                        .iter()
                        .map(|source| &source.value)
                        .chain(names)
                        .map(|name| name.id())
                        .tuple_windows()
                        .map(|(from, to)| [from, to]),
                );
            }
        }
        Some(steps)
    }

    /// Adds one link, which the file may state from both ends. Where its directions differ in rate, the
    /// link takes the faster, and the slower becomes the guarantee of its port.
    fn link(
        &mut self,
        nodes: &[Element],
        forth: &Stated,
        back: Option<&Stated>,
        is_crossed: [bool; 2],
    ) -> Checked<()> {
        let [from, to] = forth.ends;
        let mut directions = Vec::new();
        if back.is_some() || is_crossed[0] || !is_crossed[1] {
            directions.push(self.direction(nodes, [from, to], &[forth.element])?);
        }
        // A link is undirected: all that it states holds for a flow that crosses it from its `to` end.
        if back.is_some() || is_crossed[1] {
            directions.push(self.direction(nodes, [to, from], &[back.unwrap_or(forth).element])?);
        }
        // xTFA makes one link of the two, on which the attributes of the later hold for both directions.
        if let Some(back) = back.filter(|_| self.is_wopanet) {
            for direction in &mut directions {
                let merged = self.direction(nodes, direction.ends, &[back.element, forth.element])?;
                if direction.allow_for(&merged) {
                    let [from, to] = direction.ends.map(|end| self.description.names.text(end).to_owned());
                    self.remark("opposite", || {
                        format!("two links join `{from}` and `{to}`, and xTFA reads them as one, so the way from `{from}` gets the worse of their values")
                    });
                }
            }
        }

        let rate = directions.iter().filter_map(|direction| direction.rates[1]).max();
        if let Some((rate, slower)) =
            rate.zip(directions[0].slower_end).filter(|(rate, slower)| slower < rate)
        {
            let [from, to] = forth.ends.map(|end| self.description.names.text(end).to_owned());
            self.remark_if(!self.is_wopanet, "capacity", || {
                format!("the link from `{from}` to `{to}` is read as {rate}, although one of its ends states {slower}")
            });
        }
        let propagation = directions.iter().filter_map(|direction| direction.propagation).max();
        self.description.add_link(LinkEntry {
            between: forth.ends,
            rate: rate.map(|rate| from.at.states(Law::constant(rate))),
            propagation: propagation.map(|time| from.at.states(time)),
            networks: None,
        })?;
        for Direction { ends: [node, to], rates: [slowest, _], service, .. } in directions {
            let service = worse(service, Service::stated(slowest.filter(|_| slowest < rate), None));
            if rate == Some(Rate::UNLIMITED) && service.is_none_or(|service| service.rate == Rate::UNLIMITED)
            {
                let [from, to] = [node, to].map(|end| self.description.names.text(end).to_owned());
                self.remark("unlimited", || format!("the link from `{from}` to `{to}` has no capacity or service rate, so it sends in no time"));
            }
            let of_node = self.nodes.get(&node.id()).and_then(|&node| self.description.nodes[node].service());
            if service.is_some() && service != of_node {
                let (service_rate, service_latency) = service_keys(service, node);
                self.description.add_port(PortEntry { node, to, service_rate, service_latency })?;
            }
        }
        std::iter::once(forth).chain(back).try_for_each(|link| self.finish(link.element))
    }

    /// Each attribute comes from the first of `links` that has it, or else from the nodes or the network.
    fn direction(&self, nodes: &[Element], ends: [Name; 2], links: &[&Element]) -> Checked<Direction> {
        let places = ends.map(|end| self.nodes.get(&end.id()).copied());
        let of_node = |place: Option<usize>| place.map_or(Ok(None), |place| capacity(&nodes[place]));
        let (of_sender, of_receiver) = (of_node(places[0])?, of_node(places[1])?);
        let slower_end = of_sender.into_iter().chain(of_receiver).min();
        let mut rate = if self.is_wopanet { of_sender } else { slower_end }.or(capacity(&self.network)?);
        let mut guarantee = places[0].and_then(|node| self.description.nodes[node].service());
        for link in links.iter().rev() {
            (rate, guarantee) = (capacity(link)?.or(rate), service(link, guarantee)?);
        }
        let rate = rate.or(self.is_wopanet.then_some(Rate::UNLIMITED));

        let scopes = links.iter().copied().chain(places[0].map(|place| &nodes[place])).chain([&self.network]);
        let delays = scopes.filter_map(|element| {
            element.get_if("prop-delay", |delay| DELAY.attribute(Some(delay), "ms").ok().flatten())
        });
        let propagation = delays.collect_vec().first().map(|delay| delay.value);
        Ok(Direction { ends, rates: [rate; 2], slower_end, service: guarantee, propagation })
    }
}

impl Direction {
    /// Makes room for `other` being the true reading, and says whether that changed anything.
    fn allow_for(&mut self, other: &Self) -> bool {
        let before = (self.rates, self.service);
        self.rates = [self.rates[0].min(other.rates[0]), self.rates[1].max(other.rates[1])];
        self.service = worse(self.service, other.service);
        before != (self.rates, self.service)
    }
}

/// The guarantee that holds if either does.
fn worse(one: Option<Service>, other: Option<Service>) -> Option<Service> {
    one.into_iter().chain(other).reduce(|one, other| Service {
        rate: one.rate.min(other.rate),
        latency: one.latency.max(other.latency),
    })
}
