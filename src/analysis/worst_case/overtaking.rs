//! A higher frame overtakes only once over the ports that it shares with a path (docs/proofs/overtaking.md).
//!
//! It is charged at the port where it enters the segment, as if it had come ahead of the observed frame. So each port
//! is bounded like a FIFO one, with one alignment of each schedule for all classes.

use itertools::Itertools;

use super::excess::{Bend, Charge, excess};
use super::tandem::{MAX_PORTS, Segment};
use super::{LONGEST, Upstream};
use crate::analysis::graph::PortGraph;
use crate::analysis::policy;
use crate::units::{Rate, Time};

/// Each round shortens the higher flows' windows by what the last one gained, so it gains about their load times that.
const ROUNDS: usize = 2;
/// The flows of a source that are observed one by one.
const MAX_OBSERVED: usize = 64;

/// The segments that end at `port`, if it has several classes.
pub(super) fn segments(upstream: &Upstream, port: usize) -> Vec<Segment> {
    let graph = upstream.graph;
    let mut found = Vec::new();
    for class in (0..graph.classes(port)).filter(|_| graph.classes(port) > 1) {
        let group = graph.range(port).filter(|&crossing| graph.crossings[crossing].class == class);
        let group = group.map(|crossing| (crossing, crossing)).collect_vec();
        for part in group.chunks(if is_scheduled_source(graph, port) { 1 } else { group.len() }) {
            extend(upstream, part, &mut Vec::new(), &[], &mut found);
        }
    }
    found
}

/// Whether all the flows of a port start there and have offsets. Each then finds what the schedule puts before it.
fn is_scheduled_source(graph: &PortGraph, port: usize) -> bool {
    let crossings = graph.at(port);
    crossings.len() <= MAX_OBSERVED && crossings.iter().all(|it| it.before.is_none() && it.slot.is_some())
}

/// A port of a segment, as the group of observed flows sees it.
struct Hop {
    port: usize,
    class: usize,
    rate: Rate,
    /// No frame of the group is sent in less.
    least_send: Time,
    /// For each of the port's crossings, that of the same flow at the next port of the segment.
    onward: Vec<Option<usize>>,
}

/// Two bounds on the time from reaching the node of the next port to leaving a later port.
#[derive(Clone, Copy)]
struct Rest {
    /// It holds by itself.
    alone: i64,
    /// It leaves out the frames that have been charged at the ports before.
    charged: i64,
}

/// Bounds the segment of one more port before the `later` ones, the last first, and then each longer one.
///
/// `group` has each observed flow's crossings of the last port and of this one. `rest` is in the order of the path.
fn extend(
    upstream: &Upstream,
    group: &[(usize, usize)],
    later: &mut Vec<Hop>,
    rest: &[Rest],
    found: &mut Vec<Segment>,
) -> Option<()> {
    let graph = upstream.graph;
    let hop = Hop::new(graph, group, later.last())?;
    let (port, class) = (hop.port, hop.class);
    let bound = upstream.port(port)?;
    let latency = graph.node(port).latency.max().0;
    // At such a source the lower classes count as work ahead, where the schedule puts them there, and not as blocking.
    let observed = is_scheduled_source(graph, port).then_some(group[0].1);
    let lowest = if observed.is_some() { graph.classes(port) - 1 } else { class };
    let end = bound.classes[lowest].busy? + graph.line_slack(port);
    let longest = |longest: i64, &(_, crossing): &(usize, usize)| {
        Some(longest.max(bound.crossings[graph.place(crossing)].delay?.0 - latency))
    };
    let here = group.iter().try_fold(0, longest)?;
    let blocking = graph.class_list(port)[lowest].guarantees[0].blocking;
    let term = |bends: &[Bend]| Some(excess(bends, graph.slowest(port), blocking, end)?.0);

    // From the end of the longest latency here, to leaving each port.
    let mut elapsed = [here].into_iter().chain(rest.iter().map(|rest| here + rest.alone)).collect_vec();
    let inputs = bound.inputs.get(upstream, port, end.0 + elapsed.iter().max()?)?;
    let mut bends = Vec::new();
    for _ in 0..ROUNDS {
        let charge = |crossing: usize| match graph.crossings[crossing].class {
            other if other > lowest => None,
            other => hop.as_higher(graph, crossing, later, &elapsed).or(Some(match observed {
                Some(_) if other == class => Charge::Ahead,
                _ => Charge::Peer,
            })),
        };
        let charges = graph.range(port).map(charge).collect_vec();
        bends.clear();
        for input in inputs {
            input.add_bends(graph, &|crossing| charges[graph.place(crossing)], observed, end, &mut bends)?;
        }
        bends.sort_by_key(|bend| bend.window);
        let (term, before) = (term(&bends)?, elapsed.clone());
        elapsed[0] = elapsed[0].min(term);
        for (place, rest) in rest.iter().enumerate() {
            elapsed[place + 1] = elapsed[place + 1].min(term + rest.charged).min(elapsed[0] + rest.alone);
        }
        if elapsed == before || class == 0 && later.is_empty() {
            break;
        }
    }
    let delay = Some(Time(latency + elapsed[rest.len()])).filter(|delay| *delay <= LONGEST)?;
    found.extend(group.iter().map(|&(last, first)| Segment { last, first, delay }));

    let earlier = group.iter().filter_map(|&(last, first)| Some((last, graph.crossings[first].before?)));
    let earlier = earlier.sorted_unstable_by_key(|pair| pair.1).collect_vec();
    later.push(hop);
    for part in earlier.chunk_by(|a, b| graph.crossings[a.1].port == graph.crossings[b.1].port) {
        let from = graph.crossings[part[0].1].port;
        let Some(own) = inputs.iter().find(|input| input.inflow.input == Some(from)) else { continue };
        let is_higher = |&crossing: &usize| graph.priority(crossing) > graph.priority(part[0].0);
        let is_scheduled = is_scheduled_source(graph, from);
        // Otherwise nothing is lost by cutting the path here.
        if later.len() == MAX_PORTS || !is_scheduled && !own.inflow.crossings.iter().any(is_higher) {
            continue;
        }
        for part in part.chunks(if is_scheduled { 1 } else { part.len() }) {
            let is_observed = |&crossing: &usize| graph.crossings[crossing].before == Some(part[0].1);
            let observed = own.inflow.crossings.iter().copied().filter(|_| is_scheduled).find(is_observed);
            // Of the observed frame's own link, only the frames ahead of it count here.
            let ahead = |crossing: usize| (graph.crossings[crossing].class <= class).then_some(Charge::Ahead);
            let mut bends = bends.iter().filter(|bend| bend.input != Some(from)).copied().collect_vec();
            let Some(()) = own.add_bends(graph, &ahead, observed, end, &mut bends) else { continue };
            bends.sort_by_key(|bend| bend.window);
            let Some(term) = term(&bends) else { continue };
            let charged = [0].into_iter().chain(rest.iter().map(|rest| rest.charged));
            let rest = elapsed.iter().zip(charged).map(|(elapsed, charged)| Rest {
                alone: latency + elapsed,
                charged: latency + term + charged,
            });
            extend(upstream, part, later, &rest.collect_vec(), found);
        }
    }
    later.pop();
    Some(())
}

impl Hop {
    /// `None` at a port where the argument does not hold.
    fn new(graph: &PortGraph, group: &[(usize, usize)], next: Option<&Self>) -> Option<Self> {
        let (port, class) = (graph.crossings[group[0].1].port, graph.crossings[group[0].1].class);
        let node = graph.node(port);
        if node.cut_through || !policy::keeps_higher_ahead(node, graph.class_list(port)) {
            return None;
        }
        let mut onward = vec![None; graph.at(port).len()];
        for crossing in next.into_iter().flat_map(|next| graph.range(next.port)) {
            let before = graph.crossings[crossing].before.filter(|before| graph.range(port).contains(before));
            before.into_iter().for_each(|before| onward[graph.place(before)] = Some(crossing));
        }
        let least_send = group.iter().map(|pair| graph.crossings[pair.1].least_send).min()?;
        Some(Self { port, class, rate: graph.slowest(port).rate, least_send, onward })
    }

    /// How a flow counts that enters the segment here, if it can overtake in it. `elapsed` is the time until the
    /// observed frame has left each port.
    fn as_higher(&self, graph: &PortGraph, first: usize, later: &[Self], elapsed: &[i64]) -> Option<Charge> {
        let mut charge = None;
        let (mut index, mut transit) = (first, -graph.crossings[first].least_latency.0);
        let (mut longest, mut slowest) = (0, self.rate);
        for (hop, elapsed) in [self].into_iter().chain(later.iter().rev()).zip(elapsed) {
            let crossing = &graph.crossings[index];
            transit += crossing.least_latency.0 + crossing.least_send.0;
            if crossing.class < hop.class {
                // To overtake here, it must have left before the observed frame begins.
                longest = longest.max(elapsed - hop.least_send.0 - transit);
                slowest = slowest.min(hop.rate);
                charge = Some(Charge::Higher { longer: Time(longest), slowest });
            }
            let Some(next) = hop.onward[graph.place(index)] else { break };
            index = next;
        }
        charge
    }
}
