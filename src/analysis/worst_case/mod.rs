//! The deterministic worst case: staircases with jitter and line shaping (docs/worst-case.md).

mod backlog;
mod cycle;
mod horizon;
mod inflow;
mod port;
mod schedule;

use rayon::prelude::*;

pub(super) use self::backlog::Backlog;
use self::inflow::Arrival;
pub(super) use self::port::ClassBound;
use self::port::{Effort, Solution};
use super::fabric::{Fabric, Feed, Server, Visit, floor_time};
use super::walk::{Done, Walk};
use super::{Context, Tails};
use crate::distribution::Tail;
use crate::network::{Flow, Path};
use crate::progress::Progress;
use crate::units::{Size, Time};
use crate::{Error, Result};

/// A delay of more than 24 hours counts as unbounded, which keeps sums of picoseconds in 64 bits.
pub(super) const LONGEST: Time = Time(24 * 3600 * 1_000_000_000_000);
/// The most crossings of a port by a flow that the ports in cycles may have together.
const MAX_CYCLIC_VISITS: usize = 1_000_000;

/// The worst case of every port.
pub(super) struct WorstCase {
    pub ports: Vec<PortBound>,
}

/// `None` is unbounded, here and below.
pub(super) struct PortBound {
    /// For each class, the least sojourn from any of its guarantees, and the busy period of the first.
    pub classes: Vec<ClassBound>,
    /// For each class, the bounds from each of its guarantees alone.
    pub guarantees: Vec<Vec<ClassBound>>,
    pub backlog: Option<Size>,
    /// The backlog in frames.
    pub frames: Option<u64>,
    /// For each class.
    pub backlogs: Vec<Backlog>,
    /// One for each of the port's visits.
    pub visits: Vec<VisitBound>,
    /// The port is in a cycle whose fixed point grew without end.
    pub diverged: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct VisitBound {
    /// The width of the range in which a frame joins the queue, counted from its release.
    pub spread: Option<Time>,
    /// The flow's port delay.
    pub delay: Option<Time>,
    /// The time at all ports from entering the switched part to leaving this one, without the cables.
    pub so_far: Option<Time>,
}

/// The contract of each visit's flow.
pub(super) type Contracts<'a> = &'a (dyn Fn(&Visit) -> Feed + Sync);

impl WorstCase {
    pub fn new(fabric: &Fabric, walk: &Walk, contracts: Contracts, progress: &dyn Progress) -> Result<Self> {
        let cyclic: usize = walk.cyclic_groups().flatten().map(|&port| fabric.at(port).len()).sum();
        if cyclic > MAX_CYCLIC_VISITS {
            return Err(Error::limit(format!(
                "flows cross the ports that lie in cycles {cyclic} times, past the limit of {MAX_CYCLIC_VISITS}"
            ))
            .with_help("route the flows so that fewer ports depend on each other in a cycle"));
        }
        let solve =
            |ports: &[usize], done: &Done<PortBound>| Group::new(fabric, contracts, ports, done).solve();
        Ok(Self { ports: walk.by_group(progress, solve)? })
    }

    pub fn visit(&self, fabric: &Fabric, visit: usize) -> &VisitBound {
        let port = fabric.visits[visit].port;
        &self.ports[port].visits[visit - fabric.range(port).start]
    }

    /// The longest port delay of any flow, or of any flow of one class.
    pub fn port_delay(&self, fabric: &Fabric, port: usize, class: Option<usize>) -> Option<Time> {
        let visits = fabric.at(port).iter().zip(&self.ports[port].visits);
        let mut chosen = visits.filter(|(visit, _)| class.is_none_or(|class| visit.class == class));
        chosen.try_fold(Time(0), |longest, (_, bound)| Some(longest.max(bound.delay?)))
    }

    /// The longest time that a frame spends at all the ports of a path.
    pub fn at_ports(&self, fabric: &Fabric, flow: usize, path: &Path) -> Option<Time> {
        fabric.along(flow, path).try_fold(Time(0), |sum, visit| {
            Some(Time(sum.0 + self.visit(fabric, visit).delay?.0)).filter(|time| *time <= LONGEST)
        })
    }

    /// The most by which a visit's frame is later than a frame of its own size can be at that port.
    pub fn lateness(&self, fabric: &Fabric, index: usize) -> Option<Time> {
        let visit = &fabric.visits[index];
        let mut lateness = self.visit(fabric, index).delay?.0 - visit.best.0;
        let unshaped = self.ports[visit.port].classes[visit.class].unshaped_sojourn;
        if let (Feed::Regulated { .. }, Some(unshaped), Time(0)) = (visit.feed, unshaped, visit.lead.most) {
            // The bound counts the frame at its largest, and a smaller one saves what it is short of that.
            let sending = floor_time(visit.largest, fabric.fastest(visit.port));
            let latency = fabric.node(visit.port).latency.max().0 - visit.least_latency.0;
            lateness = lateness.min(latency + unshaped.0 - sending.0);
        }
        Some(Time(lateness))
    }

    /// The bounds of a port's classes with another server, while all else stays at its worst.
    pub fn with_server(
        &self,
        fabric: &Fabric,
        contracts: Contracts,
        port: usize,
        server: Server,
    ) -> Vec<ClassBound> {
        let spreads = self.ports[port].visits.iter().map(|visit| visit.spread);
        port::solve(fabric, port, server, &arrivals(fabric, contracts, port, spreads), Effort::Full).classes()
    }
}

/// The spread of `visit`, from the spread and the sojourn of the flow at the port `before`.
pub(super) fn spread_after(
    before: &Visit,
    spread: Option<Time>,
    sojourn: Option<Time>,
    visit: &Visit,
) -> Option<Time> {
    let waiting = (sojourn?.0 - before.least_send.0).max(0);
    let here = visit.variation.0 + visit.lead.most.0 - visit.lead.least.0;
    Some(Time(spread?.0 + waiting + here)).filter(|time| *time <= LONGEST)
}

fn arrivals(
    fabric: &Fabric,
    contracts: Contracts,
    port: usize,
    spreads: impl Iterator<Item = Option<Time>>,
) -> Vec<Arrival> {
    let arrival = |(visit, spread): (&Visit, Option<Time>)| {
        Arrival::new(
            contracts(visit),
            visit.largest,
            spread.map(|spread| Time(spread.0 + visit.source_jitter.0)),
        )
    };
    fabric.at(port).iter().zip(spreads).map(arrival).collect()
}

/// One port, or the ports of a cycle, with everything upstream of them known.
struct Group<'a> {
    fabric: &'a Fabric<'a>,
    contracts: Contracts<'a>,
    /// In increasing order.
    ports: &'a [usize],
    done: &'a Done<PortBound>,
    /// (place in `ports`, visit), with each visit after the one before it.
    order: Vec<(usize, usize)>,
}

/// The bounds of the classes of each port of a group.
type Classes = Vec<Vec<ClassBound>>;

impl<'a> Group<'a> {
    fn new(
        fabric: &'a Fabric,
        contracts: Contracts<'a>,
        ports: &'a [usize],
        done: &'a Done<PortBound>,
    ) -> Self {
        let crossings = |(place, &port): (usize, &usize)| {
            let hops = fabric.network.ports[port].crossings.iter().map(|crossing| crossing.hop);
            hops.zip(fabric.range(port)).map(move |(hop, visit)| (hop, place, visit))
        };
        let mut order: Vec<_> = ports.iter().enumerate().flat_map(crossings).collect();
        order.sort_unstable();
        let order = order.into_iter().map(|(_, place, visit)| (place, visit)).collect();
        Self { fabric, contracts, ports, done, order }
    }

    fn solve(&self) -> Vec<PortBound> {
        let zero = vec![Some(Time(0)); self.ports.iter().map(|&port| self.fabric.classes(port)).sum()];
        let (guess, diverged) = match self.ports {
            [_] => (zero, false),
            _ => cycle::fixed_point(zero, |guess| {
                let solved = self.ports_given(&self.guessed(guess), Effort::Quick);
                solved.iter().flat_map(Solution::classes).map(|class| class.sojourn).collect()
            }),
        };
        let solved = self.ports_given(&self.guessed(&guess), Effort::Full);
        let classes: Classes = solved.iter().map(Solution::classes).collect();
        let visits = self.visits_given(&classes);
        let diverged =
            |classes: &[ClassBound]| diverged && classes.iter().any(|class| class.sojourn.is_none());
        itertools::izip!(classes, solved, visits)
            .map(|(classes, Solution { guarantees, backlog, backlogs }, visits)| PortBound {
                diverged: diverged(&classes),
                classes,
                guarantees,
                backlog,
                frames: backlogs.iter().try_fold(0u64, |sum, class| sum.checked_add(class.frames?)),
                backlogs,
                visits,
            })
            .collect()
    }

    fn guessed(&self, guess: &cycle::Guess) -> Classes {
        let mut bounds = guess.iter().map(|&sojourn| ClassBound { sojourn, ..ClassBound::default() });
        self.ports.iter().map(|&port| bounds.by_ref().take(self.fabric.classes(port)).collect()).collect()
    }

    fn ports_given(&self, classes: &Classes, effort: Effort) -> Vec<Solution> {
        let solve = |(&port, visits): (&usize, Vec<VisitBound>)| {
            let arrivals =
                arrivals(self.fabric, self.contracts, port, visits.iter().map(|visit| visit.spread));
            port::solve(self.fabric, port, self.fabric.slowest(port), &arrivals, effort)
        };
        self.ports.par_iter().zip(self.visits_given(classes)).map(solve).collect()
    }

    /// Carries each flow through the group.
    fn visits_given(&self, classes: &Classes) -> Vec<Vec<VisitBound>> {
        let fabric = self.fabric;
        let fresh = VisitBound { spread: Some(Time(0)), delay: Some(Time(0)), so_far: Some(Time(0)) };
        let mut bounds: Vec<_> = self.ports.iter().map(|&port| vec![fresh; fabric.at(port).len()]).collect();
        for &(place, index) in &self.order {
            let visit = &fabric.visits[index];
            let (spread, earlier) = match visit.before {
                None => (Some(visit.variation), fresh.so_far),
                Some(index) => {
                    let before = &fabric.visits[index];
                    let (classes, visits) =
                        match (self.ports.binary_search(&before.port), self.done.get(before.port)) {
                            (Ok(place), _) => (&classes[place], &bounds[place]),
                            (_, Some(done)) => (&done.classes, &done.visits),
                            _ => unreachable!("the walk goes upstream first"),
                        };
                    let earlier = visits[index - fabric.range(before.port).start];
                    (
                        spread_after(before, earlier.spread, classes[before.class].sojourn, visit),
                        earlier.so_far,
                    )
                }
            };
            let delay = self.delay(visit, &classes[place][visit.class]);
            let so_far = earlier.zip(delay).map(|(a, b)| Time(a.0 + b.0)).filter(|time| *time <= LONGEST);
            bounds[place][index - fabric.range(visit.port).start] = VisitBound { spread, delay, so_far };
        }
        bounds
    }

    fn delay(&self, visit: &Visit, class: &ClassBound) -> Option<Time> {
        let mut delay = class.sojourn?.0 - visit.lead.least.0;
        if let (Feed::Regulated { .. }, Some(unshaped)) = (visit.feed, class.unshaped_sojourn) {
            // A smaller frame has a shorter lead, but it saves at least as much in sending.
            delay = delay.min(unshaped.0 - visit.lead.of_largest.0);
        }
        Some(Time(self.fabric.node(visit.port).latency.max().0 + delay))
    }
}

/// The tails of the method `worst-case`: one step, at the worst case.
pub(super) fn tails(context: &Context) -> Tails {
    let Context { fabric, worst, .. } = *context;
    let step = |limit: Option<f64>| Tail::from_claims(limit.map(|limit| (limit, 0.0)).into_iter().collect());
    let delays = |port| {
        let delay = |class| step(worst.port_delay(fabric, port, Some(class)).map(Time::micros));
        (0..fabric.classes(port)).map(delay).collect()
    };
    let paths = |(index, flow): (usize, &Flow)| {
        flow.paths.iter().map(|path| step(worst.at_ports(fabric, index, path).map(Time::micros))).collect()
    };
    Tails {
        delays: (0..fabric.port_count()).map(delays).collect(),
        backlogs: worst.ports.iter().map(|port| step(port.backlog.map(Size::bytes))).collect(),
        paths: fabric.network.flows.iter().enumerate().map(paths).collect(),
        ..Tails::default()
    }
}
