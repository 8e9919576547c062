//! Carries the flows through one port, or through the ports of a cycle, with everything upstream known.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use rayon::prelude::*;

use super::inflow::Arrival;
use super::port::{self, Effort, Solution};
use super::tandem::{self, Stretch};
use super::{Contracts, LONGEST, PortBound, Upstream, VisitBound, cycle, least, spread_after};
use crate::analysis::fabric::Fabric;
use crate::analysis::policy::Class;
use crate::analysis::walk::Done;
use crate::units::Time;

pub(super) struct Group<'a> {
    fabric: &'a Fabric<'a>,
    contracts: Contracts<'a>,
    /// In increasing order.
    ports: &'a [usize],
    done: &'a Done<Arc<PortBound>>,
    /// Where each port's visits start in the lists of the group, and then where those end.
    starts: Vec<usize>,
    /// (place in the lists, visit), with each visit after the one before it.
    order: Vec<(usize, usize)>,
}

impl<'a> Group<'a> {
    pub fn new(
        fabric: &'a Fabric,
        contracts: Contracts<'a>,
        ports: &'a [usize],
        done: &'a Done<Arc<PortBound>>,
    ) -> Self {
        let mut starts = vec![0];
        ports.iter().for_each(|&port| starts.push(starts[starts.len() - 1] + fabric.at(port).len()));
        let mut order = ports.iter().flat_map(|&port| fabric.range(port)).enumerate().collect_vec();
        if ports.len() > 1 {
            let crossings = ports.iter().flat_map(|&port| &fabric.network.ports[port].crossings);
            let hops = crossings.map(|crossing| crossing.hop).collect_vec();
            order.sort_by_key(|&(place, _)| hops[place]);
        }
        Self { fabric, contracts, ports, done, starts, order }
    }

    /// `effort` gives what is asked of each port.
    pub fn solve(&self, effort: &(dyn Fn(usize) -> Effort + Sync)) -> Vec<Arc<PortBound>> {
        let delays =
            |solved: &[Solution]| solved.iter().flat_map(|port| port.delays.iter().copied()).collect_vec();
        let zero = vec![Some(Time(0)); self.order.len()];
        let (guess, diverged) = match self.ports {
            [_] => (zero, false),
            _ => cycle::fixed_point(zero, |guess| delays(&self.ports_given(guess, &|_| Effort::Quick))),
        };
        let solved = self.ports_given(&guess, effort);
        let delays = delays(&solved);
        let visits = self.visits_given(&delays, &[]);
        let bound = |(place, solution): (usize, Solution)| {
            let visits = visits[self.starts[place]..self.starts[place + 1]].to_vec();
            self.port_bound(self.ports[place], solution, visits, diverged)
        };
        let mut bounds = solved.into_iter().enumerate().map(bound).collect_vec();

        let known =
            |port| self.ports.binary_search(&port).map_or(self.earlier(port), |place| Some(&bounds[place]));
        let upstream = Upstream { fabric: self.fabric, contracts: self.contracts, known: &known };
        let mut stretches =
            self.ports.iter().flat_map(|&port| tandem::stretches(&upstream, port)).collect_vec();
        if !stretches.is_empty() {
            stretches.sort_unstable();
            let mut shorter = self.visits_given(&delays, &stretches).into_iter();
            for visit in bounds.iter_mut().flat_map(|bound| &mut bound.visits) {
                // The spreads stay, since the port's other figures go with them.
                *visit =
                    shorter.next().map_or(*visit, |shorter| VisitBound { spread: visit.spread, ..shorter });
            }
        }
        bounds.into_iter().map(Arc::new).collect()
    }

    fn earlier(&self, port: usize) -> Option<&PortBound> {
        self.done.get(port).map(Arc::as_ref)
    }

    fn arrivals(&self, port: usize, visits: &[VisitBound]) -> impl Iterator<Item = Arrival> {
        let both = self.fabric.at(port).iter().zip(visits);
        both.map(|(visit, bound)| Arrival::of(visit, self.contracts, bound.spread))
    }

    fn ports_given(
        &self,
        delays: &[Option<Time>],
        effort: &(dyn Fn(usize) -> Effort + Sync),
    ) -> Vec<Solution> {
        let visits = self.visits_given(delays, &[]);
        let upstream =
            Upstream { fabric: self.fabric, contracts: self.contracts, known: &|port| self.earlier(port) };
        let solve = |(place, &port): (usize, &usize)| {
            let arrivals = self.arrivals(port, &visits[self.starts[place]..]).collect_vec();
            port::solve(&upstream, port, self.fabric.slowest(port), &arrivals, effort(port))
        };
        self.ports.par_iter().enumerate().map(solve).collect()
    }

    fn port_bound(
        &self,
        port: usize,
        solution: Solution,
        visits: Vec<VisitBound>,
        diverged: bool,
    ) -> PortBound {
        let Solution { classes, guarantees, backlog, backlogs, .. } = solution;
        let busy_bits = |(class, served): (usize, &Class)| {
            let (busy, served) = (classes[class].busy?, served.guarantees[0].competitors.with(class));
            let arrivals = self.fabric.at(port).iter().zip(self.arrivals(port, &visits));
            arrivals
                .filter(|(visit, _)| served.contains(visit.class))
                .map(|(_, arrival)| arrival.bits(busy))
                .sum()
        };
        let frames = backlogs.iter().try_fold(0u64, |sum, class| sum.checked_add(class.frames?));
        PortBound {
            busy_bits: self.fabric.class_list(port).iter().enumerate().map(busy_bits).collect(),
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

    /// The bounds of all visits, from their port `delays` and the sorted `stretches` that end at them.
    fn visits_given(&self, delays: &[Option<Time>], stretches: &[Stretch]) -> Vec<VisitBound> {
        let fabric = self.fabric;
        let start = VisitBound {
            spread: None,
            delay: None,
            so_far: Some(Time(0)),
            least_so_far: Time(0),
            is_in_tandem: false,
        };
        let mut bounds = vec![start; delays.len()];
        for &(place, index) in &self.order {
            let bound_of = |visit: usize| {
                let port = fabric.visits[visit].port;
                let at = visit - fabric.range(port).start;
                match (self.earlier(port), self.ports.binary_search(&port)) {
                    (Some(earlier), _) => earlier.visits[at],
                    (_, Ok(place)) => bounds[self.starts[place] + at],
                    _ => unreachable!("the walk goes upstream first"),
                }
            };
            let visit = &fabric.visits[index];
            let earlier = visit.before.map_or(start, bound_of);
            let spread = visit.before.map_or(Some(visit.variation), |before| {
                let before = &fabric.visits[before];
                let outside = fabric.node(before.port).latency.max().0 - before.lead.least.0;
                let by_port = spread_after(
                    before,
                    earlier.spread,
                    earlier.delay.map(|time| Time(time.0 - outside)),
                    visit,
                );
                let here = visit.variation.0 + visit.lead.most.0 - visit.lead.least.0;
                let by_path = earlier.so_far.map(|time| Time(time.0 - earlier.least_so_far.0 + here));
                if earlier.is_in_tandem { least(by_port, by_path) } else { by_port }
            });
            let after = |earlier: VisitBound, more: Option<Time>| {
                Some(Time(earlier.so_far?.0 + more?.0)).filter(|time| *time <= LONGEST)
            };
            let mut bound = VisitBound {
                spread,
                delay: delays[place],
                so_far: after(earlier, delays[place]),
                least_so_far: Time(
                    earlier.least_so_far.0 + visit.least_latency.0 + visit.least_send.0 - visit.lead.most.0,
                ),
                ..earlier
            };
            let ending_here = &stretches[stretches.partition_point(|stretch| stretch.last < index)..];
            for stretch in ending_here.iter().take_while(|stretch| stretch.last == index) {
                let so_far =
                    after(fabric.visits[stretch.first].before.map_or(start, bound_of), Some(stretch.delay));
                if least(so_far, bound.so_far) != bound.so_far {
                    (bound.so_far, bound.is_in_tandem) = (so_far, true);
                }
            }
            bounds[place] = bound;
        }
        bounds
    }
}
