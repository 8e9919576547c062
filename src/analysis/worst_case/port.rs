//! The worst case of one port, given how late its flows may be.

use itertools::Itertools;

use super::backlog::{self, Backlog};
use super::horizon::{Demand, Horizon};
use super::inflow::{Arrival, Inflow, inflows};
use super::sojourn::{Cases, Race, by_size, ways};
use super::workload::Workload;
use super::{Upstream, least, time};
use crate::analysis::graph::{Feed, PortCrossing, Server};
use crate::analysis::policy::{ClassSet, Guarantee};
use crate::curve::Curve;
use crate::units::{Size, Time};

/// The steps that a port may keep, and those in each of the many rounds of a fixed point.
const STEPS: (f64, f64) = (32_768.0, 512.0);
/// The pieces of all the curves that give each flow of a source its own bound.
const SOURCE_PIECES: usize = 65_536;

/// The bounds for one class of a port. `None` is unbounded.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::analysis) struct ClassBound {
    /// From joining the queue to the last bit leaving.
    pub sojourn: Option<Time>,
    /// The same without line shaping. It is worked out for cut-through ports and redundant networks only.
    pub unshaped_sojourn: Option<Time>,
    /// No interval in which the port serves this class and the competitors of its guarantee is longer.
    pub busy: Option<Time>,
}

/// What is asked of a port.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// Delays and backlogs.
    Full,
    Delays,
    /// Delays, from fewer steps.
    Quick,
}

/// What one port's arrivals give.
#[derive(Default)]
pub(super) struct Solution {
    /// For each class, the least sojourn from any guarantee, and the busy period of the first.
    pub classes: Vec<ClassBound>,
    /// For each class, the bounds from each of its guarantees alone.
    pub guarantees: Vec<Vec<ClassBound>>,
    /// The port delay of each crossing.
    pub delays: Vec<Option<Time>>,
    pub backlog: Option<Size>,
    /// For each class.
    pub backlogs: Vec<Backlog>,
}

impl Solution {
    /// Takes the delays and sojourns of `other` where they are less.
    fn lower_to(&mut self, other: &Self) {
        self.delays.iter_mut().zip(&other.delays).for_each(|(own, &other)| *own = least(*own, other));
        let own = self.classes.iter_mut().chain(self.guarantees.iter_mut().flatten());
        for (own, other) in own.zip(other.classes.iter().chain(other.guarantees.iter().flatten())) {
            own.sojourn = least(own.sojourn, other.sojourn);
        }
    }
}

/// Bounds a port that has the server `whole`. `arrivals` go with its crossings.
pub(super) fn solve(
    upstream: &Upstream,
    port: usize,
    whole: Server,
    arrivals: impl Iterator<Item = Arrival>,
    effort: Effort,
) -> Solution {
    let inflows = inflows(upstream.graph, port, upstream.graph.range(port).zip(arrivals));
    solve_inflows(upstream, port, whole, &inflows, effort)
}

fn solve_inflows(
    upstream: &Upstream,
    port: usize,
    whole: Server,
    inflows: &[Inflow],
    effort: Effort,
) -> Solution {
    let graph = upstream.graph;
    let solver = Solver { upstream, port, whole, inflows, effort };
    let classes = graph.class_list(port);
    let last = classes.len() - 1;
    let everything = solver.workload(last, &classes[last].guarantees[0]);
    let mut solution = Solution { delays: vec![None; graph.at(port).len()], ..Solution::default() };
    let mut is_lowered = everything.as_ref().is_some_and(|all| all.is_lowered_upstream);
    for (class, served) in classes.iter().enumerate() {
        let bound = |guarantee: &Guarantee| {
            let is_all = (0..=last).all(|other| guarantee.competitors.with(class).contains(other));
            let is_same = is_all && guarantee.share == (1, 1) && guarantee.blocking.0 == 0;
            let own = if is_same { None } else { solver.workload(class, guarantee) };
            is_lowered |= own.as_ref().is_some_and(|own| own.is_lowered_upstream);
            let workload = if is_same { &everything } else { &own };
            workload.as_ref().map_or_else(ClassBound::default, |workload| {
                solver.class(class, guarantee, workload, everything.as_ref(), &mut solution.delays)
            })
        };
        let bounds = served.guarantees.iter().map(bound).collect_vec();
        solution.classes.push(ClassBound {
            sojourn: bounds.iter().filter_map(|bound| bound.sojourn).min(),
            unshaped_sojourn: bounds.iter().filter_map(|bound| bound.unshaped_sojourn).min(),
            busy: bounds[0].busy,
        });
        solution.guarantees.push(bounds);
    }
    if is_lowered && last > 0 {
        // Lowered curves rule out taking a frame at its largest, which may be worth more.
        let alone = Upstream { known: &|_| None, ..*upstream };
        let effort = if effort == Effort::Full { Effort::Delays } else { effort };
        solution.lower_to(&solve_inflows(&alone, port, whole, inflows, effort));
    }
    if effort == Effort::Full {
        solver.add_backlogs(everything.as_ref(), &mut solution);
    }
    solution
}

struct Solver<'a, 'u> {
    upstream: &'a Upstream<'u>,
    port: usize,
    whole: Server,
    inflows: &'a [Inflow],
    effort: Effort,
}

impl<'a> Solver<'a, '_> {
    fn latency(&self) -> Time {
        self.upstream.graph.node(self.port).latency.max()
    }

    fn backlog_latency(&self) -> Time {
        self.upstream.graph.backlog_latency(self.port, self.whole, self.latency())
    }

    fn workload(&self, class: usize, guarantee: &Guarantee) -> Option<Workload<'a>> {
        let served = guarantee.competitors.with(class);
        let inflows = self.inflows.iter().filter(|inflow| served.contains(inflow.class)).collect();
        let demand = Demand { inflows, server: guarantee.server(self.whole), blocking: guarantee.blocking };
        let steps = if self.effort == Effort::Quick { STEPS.1 } else { STEPS.0 };
        Workload::new(self.upstream, demand, self.backlog_latency(), steps)
    }

    /// Bounds a class under one guarantee, and lowers the `delays` of its crossings.
    fn class(
        &self,
        class: usize,
        guarantee: &Guarantee,
        workload: &Workload,
        everything: Option<&Workload>,
        delays: &mut [Option<Time>],
    ) -> ClassBound {
        let graph = self.upstream.graph;
        let own = ClassSet::default().with(class);
        let smallest = graph.class_list(self.port)[class].smallest;
        let mut ways = ways(graph, self.port, workload, own, guarantee.competitors);
        let plain = ways[0][0].clone();
        let mut is_lowered = workload.is_lowered_upstream;
        // Lower classes begin no frame while this one waits, so they may count as ahead of it instead.
        let has_lower = !guarantee.blockers.is_empty() && guarantee.share == (1, 1);
        if let Some(everything) = everything.filter(|all| has_lower && all.busy.is_some()) {
            let ahead = (0..graph.classes(self.port)).filter(|&other| !guarantee.competitors.contains(other));
            ways.extend(self::ways(graph, self.port, everything, ahead.collect(), guarantee.competitors));
            is_lowered |= everything.is_lowered_upstream;
        }
        let in_race = |race: &Race, size: Size| time(race.sojourn(&workload.scale, self.whole.rate, size));
        let in_any_case = |cases: &Cases, size: Size| {
            cases.iter().try_fold(Time(0), |longest, race| Some(longest.max(in_race(race, size)?)))
        };

        // A larger frame is safe from competitors sooner.
        let size_matters = !guarantee.competitors.is_empty() || guarantee.share != (1, 1);
        let size = |crossing: &PortCrossing| {
            if size_matters { self.size_that_counts(crossing, is_lowered) } else { smallest }
        };
        let crossings =
            || graph.at(self.port).iter().enumerate().filter(|(_, crossing)| crossing.class == class);
        let sizes =
            crossings().map(|(_, crossing)| size(crossing)).dedup().sorted_unstable().dedup().collect_vec();
        let bounds = ways.iter().map(|cases| in_any_case(cases, sizes[0])).collect_vec();
        let best = bounds.iter().position_min_by_key(|bound| bound.unwrap_or(Time(i64::MAX))).unwrap_or(0);
        let sojourns = by_size(&sizes, &|size| match (size == sizes[0], best) {
            (true, _) => bounds[best],
            (false, 0) => in_race(&plain, size),
            (false, _) => least(in_any_case(&ways[best], size), in_race(&plain, size)),
        });

        let node = graph.node(self.port);
        let unshaped_sojourn = (node.cut_through || graph.network.redundant).then(|| {
            let cross = workload.unshaped(guarantee.competitors);
            let cross = Some(&cross).filter(|_| !guarantee.competitors.is_empty());
            in_race(&Race::new(workload, workload.unshaped(own), cross), smallest)
        });
        let (first, latency) = (graph.range(self.port).start, self.latency());
        let mut lower = |place: usize, sojourn: Option<Time>, lead: Time| {
            delays[place] = least(delays[place], sojourn.map(|time| Time(latency.0 + time.0 - lead.0)));
        };
        for (place, crossing) in crossings() {
            lower(
                place,
                sojourns[sizes.partition_point(|&other| other < size(crossing))],
                crossing.lead.least,
            );
            if let Feed::Regulated { .. } = crossing.feed {
                // A smaller frame has a shorter lead, but it saves at least as much in sending.
                lower(place, unshaped_sojourn.flatten(), crossing.lead.of_largest);
            }
        }
        self.by_own_input(class, workload, &plain, |members, race| {
            let crossings = members.iter().map(|&crossing| &graph.crossings[crossing]);
            let sojourn = crossings.map(size).min().and_then(|size| in_race(race, size));
            members
                .iter()
                .for_each(|&crossing| lower(crossing - first, sojourn, graph.crossings[crossing].lead.least));
        });
        ClassBound { sojourn: sojourns[0], unshaped_sojourn: unshaped_sojourn.flatten(), busy: workload.busy }
    }

    /// The size at which the frames of a crossing are at their worst, or a smaller one.
    fn size_that_counts(&self, crossing: &PortCrossing, is_lowered_upstream: bool) -> Size {
        let graph = self.upstream.graph;
        let keeps_up = graph.input(crossing).is_none_or(|input| graph.fastest(input) >= self.whole.rate);
        let is_regulated = matches!(crossing.feed, Feed::Regulated { .. }) && crossing.least_send.0 > 0;
        let is_plain = !is_lowered_upstream && !graph.node(self.port).cut_through;
        if is_regulated && keeps_up && is_plain { crossing.largest } else { crossing.smallest }
    }

    /// Gives races that bound the port delay, less the longest latency, of some crossings of one input.
    ///
    /// A frame gains nothing on those of its own input by a varying latency, and at its source it finds only
    /// what the schedule puts before it.
    fn by_own_input(
        &self,
        class: usize,
        workload: &Workload,
        plain: &Race,
        mut bound: impl FnMut(&[usize], &Race),
    ) {
        let graph = self.upstream.graph;
        let node = graph.network.ports[self.port].node;
        let variation = graph.line_slack(self.port);
        let all = workload.demand.inflows.iter().zip(&workload.shaped);
        let own = all
            .filter_map(|(inflow, curve)| Some((inflow, curve.as_ref().filter(|_| inflow.class == class)?)));
        if workload.busy.is_none() || variation.0 == 0 && graph.at(self.port)[0].before.is_some() {
            return;
        }
        let fullest = own.max_by_key(|(_, curve)| curve.at(workload.horizon.end.0));
        let Some((inflow, shaped)) = fullest.filter(|(inflow, _)| !inflow.is_loose()) else { return };
        let is_source = inflow
            .crossings
            .iter()
            .all(|&crossing| graph.network.flows[graph.crossings[crossing].flow].source == node);
        if inflow.input.is_none() && !is_source || variation.0 == 0 && inflow.schedules.is_empty() {
            return;
        }
        let others = &workload.of_class(class) - shaped;
        let horizon = Horizon { end: Time(workload.horizon.end.0 + variation.0), ..workload.horizon };
        let in_order = inflow.in_order();
        let curve = in_order.shaped(&in_order.unshaped(&workload.scale, horizon), &workload.scale);
        if variation.0 > 0 {
            bound(&inflow.crossings, &plain.behind(&others + &curve));
        }
        let is_cheap = curve.pieces().len() * inflow.crossings.len() <= SOURCE_PIECES;
        if is_source && is_cheap && inflow.schedules.len() == 1 {
            for (member, crossing) in inflow.crossings[inflow.unscheduled..].chunks(1).enumerate() {
                let before =
                    in_order.curve(in_order.staircase_before(member, horizon.end), &workload.scale, horizon);
                bound(crossing, &plain.behind(&others + &before));
            }
        }
    }

    fn add_backlogs(&self, everything: Option<&Workload>, solution: &mut Solution) {
        let graph = self.upstream.graph;
        // The frames that are still there all came within the longest delay.
        let fixed = graph.fixed_latency(self.port, self.latency());
        let windows =
            solution.classes.iter().map(|class| Some(Time(fixed.0 + class.sojourn?.0))).collect_vec();
        solution.backlog = everything.and_then(|all| {
            let departures = Curve::rate_latency(1, self.backlog_latency().0).expect("a rate and a latency");
            let mut work = all
                .within_busy_period(all.total.clone(), self.backlog_latency())
                .vertical_deviation(&departures);
            let longest = windows.iter().try_fold(Time(0), |longest, window| Some(longest.max((*window)?)));
            if let Some(window) = longest.filter(|&window| window <= all.horizon.end) {
                work = work.min(all.total.at(window.0));
            }
            all.scale.bits(&work).floor().to_i64().map(Size)
        });
        let of_class = |(class, &window): (usize, &Option<Time>)| {
            let inflows = self.inflows.iter().filter(|inflow| inflow.class == class);
            backlog::of_class(graph, inflows, window, solution.backlog)
        };
        solution.backlogs = windows.iter().enumerate().map(of_class).collect();
    }
}
