//! The traffic that one class of a port competes with, sorted into links and independent sources.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::analysis::fabric::{Fabric, Feed};
use crate::network::Phasing;
use crate::units::{Rate, Size};

/// Flows are named by their place among the port's visits.
pub(super) struct Traffic {
    pub links: Vec<Link>,
    /// For each of the port's visits, the source that its frames are not independent of, counted
    /// through the links in order.
    pub own_source: Vec<Option<usize>>,
}

/// The flows that come over one link, or that start at the port's node.
pub(super) struct Link {
    /// The link's fastest rate.
    pub line: Option<Rate>,
    pub largest: Size,
    /// Flows whose timing may be anything.
    pub untimed: Vec<usize>,
    /// The flows of each source whose timing is random and independent of all others.
    pub sources: Vec<Vec<usize>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Clock {
    Flow(usize),
    EndSystem(usize),
}

impl Traffic {
    pub fn new(fabric: &Fabric, port: usize, class: usize, phasing: Phasing) -> Self {
        let visits = fabric.at(port);
        let clock = |place: usize| match (visits[place].feed, phasing) {
            (Feed::Poisson { .. }, _) | (_, Phasing::Flow) => Some(Clock::Flow(visits[place].flow)),
            (_, Phasing::EndSystem) => {
                Some(Clock::EndSystem(fabric.network.flows[visits[place].flow].source))
            }
            (_, Phasing::Any) => None,
        };
        let is_timed =
            |place: &usize| matches!(visits[*place].feed, Feed::Regulated { .. } | Feed::Poisson { .. });
        let input = |place: &usize| fabric.input(&visits[*place]);
        let competing = (0..visits.len())
            .filter(|&place| visits[place].class <= class)
            .sorted_by_key(input)
            .collect_vec();

        // Links must be independent, so an end system counts as random only on the link where it sends most.
        let mut shares = BTreeMap::<Clock, BTreeMap<Option<usize>, i64>>::new();
        for place in competing.iter().copied().filter(is_timed) {
            if let Some(clock) = clock(place) {
                *shares.entry(clock).or_default().entry(input(&place)).or_default() +=
                    visits[place].largest.0;
            }
        }
        let main_link =
            |clock: &Clock| shares[clock].iter().max_by_key(|share| share.1).map(|share| *share.0);

        let mut numbers = BTreeMap::new();
        let link = |places: &[usize]| {
            let (mut untimed, mut sources) = (Vec::new(), BTreeMap::<Clock, Vec<usize>>::new());
            for &place in places {
                match clock(place).filter(|clock| is_timed(&place) && main_link(clock) == Some(input(&place)))
                {
                    Some(clock) => sources.entry(clock).or_default().push(place),
                    None => untimed.push(place),
                }
            }
            for &clock in sources.keys() {
                numbers.insert(clock, numbers.len());
            }
            Link {
                line: input(&places[0]).map(|input| fabric.fastest(input)),
                largest: places.iter().map(|&place| visits[place].largest).max().unwrap_or_default(),
                untimed,
                sources: sources.into_values().collect(),
            }
        };
        let links = competing.chunk_by(|a, b| input(a) == input(b)).map(link).collect();
        let own_source = (0..visits.len()).map(|place| numbers.get(&clock(place)?).copied()).collect();
        Self { links, own_source }
    }
}
