//! Puts the worst case, a method's tails and the queues together, and gives the verdicts.

use rayon::prelude::*;

use super::graph::fastest_refill;
use super::quantiles::Quantiles;
use super::queues::Queues;
use super::worst_case::Backlog;
use super::{
    Analysis, Argument, ClassResult, Context, HopResult, Method, PathResult, PortResult, SwitchResult, Tails,
    Verdict, assumptions,
};
use crate::Result;
use crate::distribution::Tail;
use crate::network::{Flow, Network, Node, NodeKind, Stage, Traffic};
use crate::progress::Silent;
use crate::units::{PS_PER_SECOND, Size, Time};

const SECONDS_PER_HOUR: f64 = 3600.0;

/// The results for one side. What needs both sides is left to `verdicts`.
///
/// `tails` are shown. A soft deadline must be met by `proof` as well, which are sound for a real frame.
pub(super) fn analysis(
    context: &Context,
    method: Method,
    queues: Queues,
    tails: &Tails,
    proof: &Tails,
) -> Result<Analysis> {
    let graph = context.graph;
    let approximate = context.walk.by_group(&Silent, |group, done| {
        let mut crossings = group.iter().flat_map(|&port| graph.at(port));
        let any = crossings.any(|crossing| {
            crossing.approximate || graph.input(crossing).is_some_and(|input| done.get(input) == Some(&true))
        });
        vec![any; group.len()]
    })?;
    let parts = Parts { context, queues: &queues, tails, proof, approximate };
    let ports: Vec<_> = (0..graph.port_count()).into_par_iter().map(|port| parts.port(port)).collect();
    let flows = graph.network.flows.iter().enumerate();
    let paths: Vec<_> =
        flows.flat_map(|(index, flow)| (0..flow.paths.len()).map(move |path| (index, path))).collect();
    let paths = paths.into_par_iter().map(|(flow, path)| parts.path(flow, path)).collect();
    let mut assumptions = assumptions::of_model(graph);
    assumptions.extend(tails.assumptions.iter().cloned().chain(queues.assumptions));
    let mut warnings = assumptions::warnings(context, method);
    warnings.extend(queues.warnings);
    Ok(Analysis {
        method,
        phasing: context.phasing,
        paths,
        switches: switches(context),
        ports,
        messages: Vec::new(),
        policing: Vec::new(),
        requirements: Vec::new(),
        queues: queues.results,
        queue_network: queues.network,
        assumptions,
        warnings,
        estimate_notes: Vec::new(),
        not_understood: Vec::new(),
    })
}

fn switches(context: &Context) -> Vec<SwitchResult> {
    let network = context.graph.network;
    let mut sums = vec![None; network.nodes.len()];
    for (port, bound) in network.ports.iter().zip(&context.worst.ports) {
        let (bytes, frames) = sums[port.node].get_or_insert((Some(0.0), Some(0u64)));
        *bytes = bytes.zip(bound.backlog).map(|(sum, more)| sum + more.bytes());
        *frames = frames.zip(bound.frames).and_then(|(sum, more)| sum.checked_add(more));
    }
    let switches = network.nodes.iter().zip(sums).filter(|(node, _)| node.kind == NodeKind::Switch);
    let result = |(node, sums): (&Node, Option<_>)| {
        let (worst_backlog_bytes, worst_backlog_frames) = sums?;
        Some(SwitchResult {
            name: node.name.clone(),
            network: None,
            worst_backlog_bytes,
            worst_backlog_frames,
        })
    };
    switches.filter_map(result).collect()
}

struct Parts<'a> {
    context: &'a Context<'a>,
    queues: &'a Queues,
    tails: &'a Tails,
    proof: &'a Tails,
    /// For each port.
    approximate: Vec<bool>,
}

impl Parts<'_> {
    fn port(&self, port: usize) -> PortResult {
        let Context { graph, worst, .. } = *self.context;
        let node = graph.node(port);
        let backlog = self.tails.backlogs[port].clone();
        let worst_backlog = worst.ports[port].backlog;
        let buffer_verdict = node.buffer.map(|buffer| match worst_backlog {
            Some(worst) if worst <= buffer => Verdict::Met,
            _ if backlog.steps().is_empty() => Verdict::Unbounded,
            _ => Verdict::NotProven,
        });
        let class = |(class, backlog): (usize, &Backlog)| {
            Some(ClassResult {
                priority: graph.class_list(port)[class].priority?.0,
                load: graph.load_of(port, [class].into_iter().collect()),
                worst_case_us: worst.port_delay(graph, port, Some(class)).map(Time::micros),
                delay: self.tails.delays[port][class].clone(),
                estimate: None,
                worst_backlog_bytes: backlog.size.map(Size::bytes),
                worst_backlog_frames: backlog.frames,
            })
        };
        PortResult {
            network: None,
            worst_backlog_frames: worst.ports[port].frames,
            classes: worst.ports[port].backlogs.iter().enumerate().filter_map(class).collect(),
            node: node.name.clone(),
            to: graph.network.nodes[graph.network.ports[port].to].name.clone(),
            load: graph.total_load(port),
            best_case_us: graph
                .at(port)
                .iter()
                .map(|crossing| crossing.best)
                .min()
                .unwrap_or_default()
                .micros(),
            worst_case_us: worst.port_delay(graph, port, None).map(Time::micros),
            delay: envelope(&self.tails.delays[port]),
            worst_backlog_bytes: worst_backlog.map(Size::bytes),
            backlog,
            buffer_bytes: node.buffer.map(Size::bytes),
            buffer_verdict,
            approximate: self.approximate[port],
            estimate: None,
            estimate_backlog: None,
            estimate_component: None,
            component: None,
        }
    }

    fn path(&self, flow_index: usize, path_index: usize) -> PathResult {
        let Context { graph, worst, .. } = *self.context;
        let network = graph.network;
        let flow = &network.flows[flow_index];
        let path = &flow.paths[path_index];
        let crossings = || graph.along(flow_index, path).map(|crossing| &graph.crossings[crossing]);
        let in_queues = if network.queues.is_empty() { None } else { self.queues.delay(flow, path) };
        let transit = graph.transit(flow_index, path);
        let whole = |tails: &Tails| {
            let at_ports = &tails.paths[flow_index][path_index];
            let inside = match in_queues {
                None => at_ports.clone(),
                Some(queues) if crossings().next().is_none() => queues.tail.clone(),
                Some(queues) => Quantiles::of(&queues.tail).plus(&Quantiles::of(at_ports)).tail(),
            };
            later_by(inside, transit)
        };
        let delay = whole(self.tails);
        let approximate = in_queues.is_some_and(|queues| queues.approximate)
            || crossings().any(|crossing| self.approximate[crossing.port]);

        let (mut so_far, mut cables) = (Some(Time(0)), Time(0));
        let hop = |&hop: &usize| {
            let crossing = graph.crossing(flow_index, hop);
            so_far = so_far.and(crossing).and_then(|crossing| worst.crossing(graph, crossing).so_far);
            let (port, queue, delay) = match flow.hops[hop].stage {
                Stage::Port(port) => {
                    cables.0 += graph.propagation(port).0;
                    let class = crossing.map_or(0, |crossing| graph.crossings[crossing].class);
                    (Some(port), None, &self.tails.delays[port][class])
                }
                Stage::Queue(queue) => (None, Some(queue), &self.queues.results[queue].delay),
            };
            let worst_so_far_us = so_far.map(|time| Time(time.0 + cables.0).micros());
            HopResult { port, queue, worst_so_far_us, delay: delay.clone(), estimate: None }
        };
        let hops = path.hops.iter().map(hop).collect();
        let so_far = so_far.map(|time| Time(time.0 + transit.0));

        let soft_deadline_holds = |deadline: Time| {
            let miss = || delay.at(deadline.micros()).max(whole(self.proof).at(deadline.micros()));
            !approximate && flow.epsilon.is_some_and(|epsilon| miss() <= epsilon)
        };
        let verdict = match path.deadline {
            _ if delay.quantile(1.0).is_none() => Verdict::Unbounded,
            None => Verdict::NoDeadline,
            Some(deadline) if so_far.is_some_and(|worst| worst <= deadline) => Verdict::Met,
            Some(deadline) if soft_deadline_holds(deadline) => Verdict::Met,
            Some(_) => Verdict::NotProven,
        };
        let miss_probability = path.deadline.map(|deadline| delay.at(deadline.micros()));
        let is_in_tandem =
            graph.exits(flow_index, path).any(|crossing| worst.crossing(graph, crossing).is_in_tandem);
        let route: Vec<String> = path.route.iter().map(|&node| network.nodes[node].name.clone()).collect();
        PathResult {
            flow: flow.name.clone(),
            destination: route.last().cloned().unwrap_or_default(),
            route,
            best_case_us: Time(crossings().map(|crossing| crossing.best.0).sum::<i64>() + transit.0).micros(),
            worst_case_us: so_far.map(Time::micros),
            argument: if is_in_tandem { Argument::PayBurstsOnce } else { Argument::PortByPort },
            delay_jitter_us: None,
            networks: Vec::new(),
            skew_us: None,
            may_be_overtaken: false,
            delay,
            estimate: None,
            mean_delay_us: in_queues
                .filter(|_| crossings().next().is_none())
                .and_then(|queues| Some(queues.mean_us? + transit.micros())),
            deadline_us: path.deadline.map(Time::micros),
            deadline_epsilon: flow.epsilon,
            miss_probability,
            miss_probability_per_hour: miss_probability.map(|p| (p * frames_an_hour(network, flow)).min(1.0)),
            approximate,
            verdict,
            hops,
        }
    }
}

/// The most frames that fall due in an hour, or for a Poisson flow their mean number.
fn frames_an_hour(network: &Network, flow: &Flow) -> f64 {
    match flow.traffic {
        Traffic::Regulated { bag, .. } => {
            (SECONDS_PER_HOUR * PS_PER_SECOND as f64 / network.clock_drift.shortest(bag).0 as f64).ceil()
        }
        Traffic::Poisson { rate } => rate * SECONDS_PER_HOUR,
        Traffic::TokenBucket { burst, rate } => {
            let smallest = network.wire_size(flow.payload.min()).0.max(1);
            let rate = fastest_refill(rate, network.clock_drift);
            burst.0 as f64 / smallest as f64 + rate.0 as f64 / smallest as f64 * SECONDS_PER_HOUR
        }
    }
}

/// The tail of a delay plus a constant. A step at whole picoseconds stays exact.
fn later_by(tail: Tail, time: Time) -> Tail {
    if time.0 == 0 {
        return tail;
    }
    let later = |&(micros, p): &(f64, f64)| {
        let nearest = (micros * 1e6).round();
        let picoseconds = if nearest / 1e6 < micros { nearest + 1.0 } else { nearest };
        ((picoseconds + time.0 as f64) / 1e6, p)
    };
    Tail::from_bounds(tail.steps().iter().map(later).collect())
}

/// The least tail that is nowhere below any of `tails`.
pub(super) fn envelope(tails: &[Tail]) -> Tail {
    if let [only] = tails {
        return only.clone();
    }
    let highest = |x: f64| tails.iter().map(|tail| tail.at(x)).fold(0.0, f64::max);
    Tail::from_bounds(tails.iter().flat_map(Tail::steps).map(|&(x, _)| (x, highest(x))).collect())
}
