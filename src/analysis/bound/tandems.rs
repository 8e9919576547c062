//! Takes the tandems of the flows of one class through a port: each goes on if the other links bring
//! nothing that it has met before, and starts anew if they do (docs/proofs/bound.md, Lemma 11).

use std::collections::HashMap;
use std::sync::Arc;

use super::guarantee::{ClassGuarantee, RateLatency};
use super::inputs::{Inputs, Link};
use super::route::RouteLink;
use super::tandem::{Hop, SojournMoment, Tandem};
use super::windows::Windows;
use super::{Model, Upstream, bits, cells};
use crate::analysis::graph::PortCrossing;
use crate::units::Time;

pub(super) struct Tandems<'a> {
    model: &'a Model<'a>,
    port: usize,
    /// The flows that have the same source, worst case there and tandem behind them share one.
    groups: Vec<Group<'a>>,
}

struct Group<'a> {
    places: Vec<usize>,
    own_source: Option<usize>,
    /// The flows' worst case, if this is their source's port.
    longest: Option<Time>,
    before: Option<Before<'a>>,
    tandem: Tandem,
}

#[derive(Clone, Copy)]
struct Before<'a> {
    tandem: &'a Tandem,
    /// The place of the route link among the port's inputs.
    link: usize,
    /// The flows' source, counted among those of that link.
    own_source: Option<usize>,
}

impl<'a> Tandems<'a> {
    pub fn new<'u: 'a>(
        model: &'a Model,
        served: ClassGuarantee,
        inputs: &Inputs,
        upstream: Upstream<'_, 'u>,
    ) -> Self {
        let graph = model.graph;
        let mut origins = Origins::new(model, inputs);
        let (mut groups, mut numbers, mut first_source) = (Vec::<Group>::new(), HashMap::new(), 0);
        for (number, link) in inputs.links.iter().enumerate() {
            let sources = link.senders.iter().map(|sender| sender.sources.len()).sum::<usize>();
            let on_link = first_source..first_source + sources;
            first_source = on_link.end;
            for place in link.places().filter(|&place| graph.at(served.port)[place].class == served.class) {
                let (crossing, own_source) = (&graph.at(served.port)[place], inputs.own_source[place]);
                let tandem = crossing.before.and_then(upstream.tandem);
                let before =
                    tandem.filter(|tandem| origins.only_on(number, crossing, tandem.length)).map(|tandem| {
                        Before {
                            tandem,
                            link: number,
                            own_source: own_source
                                .filter(|own| on_link.contains(own))
                                .map(|own| own - on_link.start),
                        }
                    });
                let at_source = crossing.before.is_none().then_some(graph.range(served.port).start + place);
                let longest = at_source.and_then(|crossing| model.longest_stay(crossing));
                let key = (own_source, longest, before.map(|before| std::ptr::from_ref(before.tandem)));
                let group = *numbers.entry(key).or_insert_with(|| {
                    let tandem = Tandem {
                        length: before.map_or(1, |before| before.tandem.length + 1),
                        sums: Vec::new(),
                    };
                    groups.push(Group { places: Vec::new(), own_source, longest, before, tandem });
                    groups.len() - 1
                });
                groups[group].places.push(place);
            }
        }
        Self { model, port: served.port, groups }
    }

    /// For each input link over which a tandem goes on, a record that is good for all up to `violation`.
    pub fn routes(
        &self,
        windows: &Windows,
        service: RateLatency,
        violation: usize,
    ) -> Vec<Option<RouteLink>> {
        let mut ranges = vec![None; windows.inputs.links.len()];
        for before in self.groups.iter().filter_map(|group| group.before) {
            let longest = |sum: &SojournMoment| sum.time(sum.moment.limit).ceil() as i64 + 1;
            ranges[before.link] = ranges[before.link].max(
                before
                    .tandem
                    .sums
                    .iter()
                    .take(violation + 1 - self.model.violations.start)
                    .map(longest)
                    .max(),
            );
        }
        let short = cells::short_cells(self.model.graph, self.port, windows.lengths);
        let route = |(link, range): (&Link, Option<i64>)| {
            let (range, rate) = (range?, link.line?.max(service.server.rate));
            let line = windows.lengths.iter().map(|&length| bits(rate, length)).collect();
            Some(RouteLink::new(windows.lengths, short, range, line))
        };
        windows.inputs.links.iter().zip(ranges).map(route).collect()
    }

    /// Adds the next violation probability to each tandem.
    pub fn add_violation(&mut self, hop: Hop, routes: &[Option<RouteLink>]) {
        for Group { own_source, longest, before, tandem, .. } in &mut self.groups {
            tandem.sums.push(match before {
                None => {
                    let limit = longest.map_or(hop.limit, |longest| longest.min(hop.limit));
                    SojournMoment::first(Hop { limit, ..hop }, *own_source)
                }
                Some(before) => {
                    let route = routes[before.link].as_ref().expect("a tandem goes on over this link");
                    before.tandem.sums[tandem.sums.len()].plus(self.model, hop, route, before.own_source)
                }
            });
        }
    }

    /// Each place among the port's crossings, with its tandem.
    pub fn tandems(self) -> impl Iterator<Item = (usize, Arc<Tandem>)> {
        self.groups.into_iter().flat_map(|group| {
            let tandem = Arc::new(group.tandem);
            group.places.into_iter().map(move |place| (place, tandem.clone()))
        })
    }
}

/// Over which of a port's links the end systems come that send through an earlier port.
struct Origins<'a> {
    model: &'a Model<'a>,
    of_node: HashMap<usize, Links>,
    of_port: HashMap<usize, Links>,
}

#[derive(Clone, Copy, PartialEq)]
enum Links {
    None,
    One(usize),
    Several,
}

impl Links {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, links) | (links, Self::None) => links,
            (a, b) if a == b => a,
            _ => Self::Several,
        }
    }
}

impl<'a> Origins<'a> {
    fn new(model: &'a Model, inputs: &Inputs) -> Self {
        let mut of_node = HashMap::new();
        for (number, link) in inputs.links.iter().enumerate() {
            for sender in &link.senders {
                let links = of_node.entry(sender.node).or_insert(Links::None);
                *links = links.and(Links::One(number));
            }
        }
        Self { model, of_node, of_port: HashMap::new() }
    }

    /// Whether all that a crossing has met at its last `length` ports comes over its own `link`, or not at all.
    fn only_on(&mut self, link: usize, crossing: &PortCrossing, length: usize) -> bool {
        let Model { graph, carries_queued_flows, .. } = self.model;
        let links_of =
            |crossing: &PortCrossing| self.of_node.get(&graph.network.flows[crossing.flow].source).copied();
        let is_apart = |before: &PortCrossing| {
            let links = || graph.at(before.port).iter().filter_map(links_of).fold(Links::None, Links::and);
            !carries_queued_flows[before.port]
                && *self.of_port.entry(before.port).or_insert_with(links) == Links::One(link)
        };
        !carries_queued_flows[crossing.port] && self.model.upstream(crossing).take(length).all(is_apart)
    }
}
