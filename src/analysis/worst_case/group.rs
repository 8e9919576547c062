//! Carries the flows through one port, or through the ports of a cycle, with everything upstream known.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rayon::prelude::*;

use super::excess::Inputs;
use super::inflow::Arrival;
use super::port::{self, Effort, Solution};
use super::tandem::{self, Segment};
use super::{Contracts, CrossingBound, PortBound, Upstream, cycle, least, overtaking};
use crate::analysis::graph::PortGraph;
use crate::analysis::walk::Done;
use crate::units::Time;

pub(super) struct Group<'a> {
    pub graph: &'a PortGraph<'a>,
    pub contracts: Contracts<'a>,
    /// In increasing order.
    pub ports: &'a [usize],
    pub done: &'a Done<Arc<PortBound>>,
}

/// One list for each port of a group, with an item for each crossing.
type ByCrossing<T> = Vec<Vec<T>>;

impl Group<'_> {
    /// `effort` gives what is asked of each port.
    pub fn solve(&self, effort: &(dyn Fn(usize) -> Effort + Sync)) -> Vec<Arc<PortBound>> {
        let mut bounds = match self.ports {
            &[port] => vec![self.lone_port(port, effort(port))],
            _ => self.cycle(effort),
        };
        let known =
            |port| self.ports.binary_search(&port).map_or(self.earlier(port), |place| Some(&bounds[place]));
        let upstream = Upstream { graph: self.graph, contracts: self.contracts, known: &known };
        let ending_at =
            |&port: &usize| [tandem::segments(&upstream, port), overtaking::segments(&upstream, port)];
        let segments = self.ports.iter().flat_map(ending_at).flatten().sorted_unstable().collect_vec();
        if !segments.is_empty() {
            let delays = bounds
                .iter()
                .map(|bound| bound.crossings.iter().map(|crossing| crossing.delay).collect())
                .collect();
            for (bound, shorter) in bounds.iter_mut().zip(self.carried(&self.order(), &delays, &segments)) {
                // The spreads at these ports stay, since their other figures go with them.
                for (crossing, mut shorter) in bound.crossings.iter_mut().zip(shorter) {
                    shorter.spread = crossing.spread;
                    *crossing = shorter;
                }
            }
        }
        bounds.into_iter().map(Arc::new).collect()
    }

    fn lone_port(&self, port: usize, effort: Effort) -> PortBound {
        let graph = self.graph;
        let before = |index: usize| {
            let crossing = &graph.crossings[index];
            let input = crossing.input?;
            Some(&self.earlier(input)?.crossings[graph.place(crossing.before?)])
        };
        let arriving = |index| CrossingBound::arriving(&graph.crossings[index], before(index));
        let mut crossings = graph.range(port).map(arriving).collect_vec();
        let solution = self.solve_port(port, &crossings, effort);
        let latency = graph.node(port).latency.max();
        for (bound, crossing, &delay) in itertools::izip!(&mut crossings, graph.at(port), &solution.delays) {
            bound.leave(crossing, latency, delay);
        }
        port_bound(solution, crossings, false)
    }

    fn cycle(&self, effort: &(dyn Fn(usize) -> Effort + Sync)) -> Vec<PortBound> {
        let order = self.order();
        let solve = |guess: &cycle::Guess, effort: &(dyn Fn(usize) -> Effort + Sync)| -> Vec<Solution> {
            let mut guess = guess.iter().copied();
            let delays =
                self.ports.iter().map(|&port| guess.by_ref().take(self.graph.at(port).len()).collect());
            let crossings = self.carried(&order, &delays.collect(), &[]);
            self.ports
                .par_iter()
                .zip(crossings)
                .map(|(&port, crossings)| self.solve_port(port, &crossings, effort(port)))
                .collect()
        };
        let (guess, diverged) = cycle::fixed_point(vec![Some(Time(0)); order.len()], |guess| {
            solve(guess, &|_| Effort::Quick).into_iter().flat_map(|port| port.delays).collect()
        });
        let solved = solve(&guess, effort);
        let crossings = self.carried(&order, &solved.iter().map(|port| port.delays.clone()).collect(), &[]);
        solved
            .into_iter()
            .zip(crossings)
            .map(|(solution, crossings)| port_bound(solution, crossings, diverged))
            .collect()
    }

    fn earlier(&self, port: usize) -> Option<&PortBound> {
        self.done.get(port).map(Arc::as_ref)
    }

    fn solve_port(&self, port: usize, crossings: &[CrossingBound], effort: Effort) -> Solution {
        let upstream =
            Upstream { graph: self.graph, contracts: self.contracts, known: &|port| self.earlier(port) };
        let both = self.graph.at(port).iter().zip(crossings);
        let arrivals = both.map(|(crossing, bound)| Arrival::of(crossing, self.contracts, bound.spread));
        port::solve(&upstream, port, self.graph.slowest(port), arrivals, effort)
    }

    /// (place in `ports`, crossing), with each crossing after the one before it.
    fn order(&self) -> Vec<(usize, usize)> {
        let crossings = |(place, &port): (usize, &usize)| {
            let hops = self.graph.network.ports[port].crossings.iter().map(|crossing| crossing.hop);
            hops.zip(self.graph.range(port)).map(move |(hop, crossing)| (hop, place, crossing))
        };
        let sorted = self.ports.iter().enumerate().flat_map(crossings).sorted_unstable();
        sorted.map(|(_, place, crossing)| (place, crossing)).collect()
    }

    /// The bounds of all crossings, from their port `delays` and the sorted `segments` that end at them.
    fn carried(
        &self,
        order: &[(usize, usize)],
        delays: &ByCrossing<Option<Time>>,
        segments: &[Segment],
    ) -> ByCrossing<CrossingBound> {
        let graph = self.graph;
        let mut bounds =
            delays.iter().map(|delays| vec![CrossingBound::default(); delays.len()]).collect_vec();
        for &(place, index) in order {
            let before = |index: usize| {
                let crossing = &graph.crossings[index];
                let input = crossing.input?;
                let crossings = match self.ports.binary_search(&input) {
                    Ok(place) => &bounds[place],
                    Err(_) => &self.earlier(input).expect("the walk goes upstream first").crossings,
                };
                Some(&crossings[graph.place(crossing.before?)])
            };
            let crossing = &graph.crossings[index];
            let at = graph.place(index);
            let ending_here = &segments[segments.partition_point(|segment| segment.last < index)..];
            let ending_here = ending_here.iter().take_while(|segment| segment.last == index);
            let of_this_port = ending_here.clone().find(|segment| segment.first == index);
            let delay = least(delays[place][at], of_this_port.map(|segment| segment.delay));
            let mut bound = CrossingBound::arriving(crossing, before(index));
            bound.leave(crossing, graph.node(crossing.port).latency.max(), delay);
            ending_here.for_each(|segment| bound.shorten(before(segment.first), segment.delay));
            bounds[place][at] = bound;
        }
        bounds
    }
}

fn port_bound(solution: Solution, crossings: Vec<CrossingBound>, diverged: bool) -> PortBound {
    let Solution { classes, guarantees, backlog, backlogs, .. } = solution;
    let frames = backlogs.iter().try_fold(0u64, |sum, class| sum.checked_add(class.frames?));
    PortBound {
        busy_bits: OnceLock::new(),
        inputs: Inputs::default(),
        buckets: OnceLock::new(),
        diverged: diverged && classes.iter().any(|class| class.sojourn.is_none()),
        classes,
        guarantees,
        backlog,
        frames: frames.filter(|_| !backlogs.is_empty()),
        backlogs,
        crossings,
    }
}
