//! Carries the flows through one port, or through the ports of a cycle, with everything upstream known.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rayon::prelude::*;

use super::inflow::Arrival;
use super::port::{self, Effort, Solution};
use super::tandem::{self, Stretch};
use super::{Contracts, PortBound, Upstream, VisitBound, cycle};
use crate::analysis::fabric::Fabric;
use crate::analysis::walk::Done;
use crate::units::Time;

pub(super) struct Group<'a> {
    pub fabric: &'a Fabric<'a>,
    pub contracts: Contracts<'a>,
    /// In increasing order.
    pub ports: &'a [usize],
    pub done: &'a Done<Arc<PortBound>>,
}

/// One list for each port of a group, with an item for each visit.
type ByVisit<T> = Vec<Vec<T>>;

impl Group<'_> {
    /// `effort` gives what is asked of each port.
    pub fn solve(&self, effort: &(dyn Fn(usize) -> Effort + Sync)) -> Vec<Arc<PortBound>> {
        let mut bounds = match self.ports {
            &[port] => vec![self.lone_port(port, effort(port))],
            _ => self.cycle(effort),
        };
        let known =
            |port| self.ports.binary_search(&port).map_or(self.earlier(port), |place| Some(&bounds[place]));
        let upstream = Upstream { fabric: self.fabric, contracts: self.contracts, known: &known };
        let stretches = self.ports.iter().flat_map(|&port| tandem::stretches(&upstream, port));
        let stretches = stretches.sorted_unstable().collect_vec();
        if !stretches.is_empty() {
            let delays =
                bounds.iter().map(|bound| bound.visits.iter().map(|visit| visit.delay).collect()).collect();
            for (bound, shorter) in bounds.iter_mut().zip(self.carried(&self.order(), &delays, &stretches)) {
                // The spreads at these ports stay, since their other figures go with them.
                for (visit, mut shorter) in bound.visits.iter_mut().zip(shorter) {
                    shorter.spread = visit.spread;
                    *visit = shorter;
                }
            }
        }
        bounds.into_iter().map(Arc::new).collect()
    }

    fn lone_port(&self, port: usize, effort: Effort) -> PortBound {
        let fabric = self.fabric;
        let before = |index: usize| {
            let visit = &fabric.visits[index];
            let input = visit.input?;
            Some(&self.earlier(input)?.visits[visit.before? - fabric.range(input).start])
        };
        let arriving = |index| VisitBound::arriving(&fabric.visits[index], before(index));
        let mut visits = fabric.range(port).map(arriving).collect_vec();
        let solution = self.solve_port(port, &visits, effort);
        let latency = fabric.node(port).latency.max();
        for (bound, visit, &delay) in itertools::izip!(&mut visits, fabric.at(port), &solution.delays) {
            bound.leave(visit, latency, delay);
        }
        port_bound(solution, visits, false)
    }

    fn cycle(&self, effort: &(dyn Fn(usize) -> Effort + Sync)) -> Vec<PortBound> {
        let order = self.order();
        let solve = |guess: &cycle::Guess, effort: &(dyn Fn(usize) -> Effort + Sync)| -> Vec<Solution> {
            let mut guess = guess.iter().copied();
            let delays =
                self.ports.iter().map(|&port| guess.by_ref().take(self.fabric.at(port).len()).collect());
            let visits = self.carried(&order, &delays.collect(), &[]);
            self.ports
                .par_iter()
                .zip(visits)
                .map(|(&port, visits)| self.solve_port(port, &visits, effort(port)))
                .collect()
        };
        let (guess, diverged) = cycle::fixed_point(vec![Some(Time(0)); order.len()], |guess| {
            solve(guess, &|_| Effort::Quick).into_iter().flat_map(|port| port.delays).collect()
        });
        let solved = solve(&guess, effort);
        let visits = self.carried(&order, &solved.iter().map(|port| port.delays.clone()).collect(), &[]);
        solved
            .into_iter()
            .zip(visits)
            .map(|(solution, visits)| port_bound(solution, visits, diverged))
            .collect()
    }

    fn earlier(&self, port: usize) -> Option<&PortBound> {
        self.done.get(port).map(Arc::as_ref)
    }

    fn solve_port(&self, port: usize, visits: &[VisitBound], effort: Effort) -> Solution {
        let upstream =
            Upstream { fabric: self.fabric, contracts: self.contracts, known: &|port| self.earlier(port) };
        let both = self.fabric.at(port).iter().zip(visits);
        let arrivals = both.map(|(visit, bound)| Arrival::of(visit, self.contracts, bound.spread));
        port::solve(&upstream, port, self.fabric.slowest(port), arrivals, effort)
    }

    /// (place in `ports`, visit), with each visit after the one before it.
    fn order(&self) -> Vec<(usize, usize)> {
        let crossings = |(place, &port): (usize, &usize)| {
            let hops = self.fabric.network.ports[port].crossings.iter().map(|crossing| crossing.hop);
            hops.zip(self.fabric.range(port)).map(move |(hop, visit)| (hop, place, visit))
        };
        let sorted = self.ports.iter().enumerate().flat_map(crossings).sorted_unstable();
        sorted.map(|(_, place, visit)| (place, visit)).collect()
    }

    /// The bounds of all visits, from their port `delays` and the sorted `stretches` that end at them.
    fn carried(
        &self,
        order: &[(usize, usize)],
        delays: &ByVisit<Option<Time>>,
        stretches: &[Stretch],
    ) -> ByVisit<VisitBound> {
        let fabric = self.fabric;
        let mut bounds = delays.iter().map(|delays| vec![VisitBound::default(); delays.len()]).collect_vec();
        for &(place, index) in order {
            let before = |index: usize| {
                let visit = &fabric.visits[index];
                let input = visit.input?;
                let visits = match self.ports.binary_search(&input) {
                    Ok(place) => &bounds[place],
                    Err(_) => &self.earlier(input).expect("the walk goes upstream first").visits,
                };
                Some(&visits[visit.before? - fabric.range(input).start])
            };
            let visit = &fabric.visits[index];
            let at = index - fabric.range(visit.port).start;
            let mut bound = VisitBound::arriving(visit, before(index));
            bound.leave(visit, fabric.node(visit.port).latency.max(), delays[place][at]);
            let ending_here = &stretches[stretches.partition_point(|stretch| stretch.last < index)..];
            for stretch in ending_here.iter().take_while(|stretch| stretch.last == index) {
                bound.shorten(before(stretch.first), stretch.delay);
            }
            bounds[place][at] = bound;
        }
        bounds
    }
}

fn port_bound(solution: Solution, visits: Vec<VisitBound>, diverged: bool) -> PortBound {
    let Solution { classes, guarantees, backlog, backlogs, .. } = solution;
    let frames = backlogs.iter().try_fold(0u64, |sum, class| sum.checked_add(class.frames?));
    PortBound {
        busy_bits: OnceLock::new(),
        buckets: OnceLock::new(),
        diverged: diverged && classes.iter().any(|class| class.sojourn.is_none()),
        classes,
        guarantees,
        backlog,
        frames: frames.filter(|_| !backlogs.is_empty()),
        backlogs,
        visits,
    }
}
