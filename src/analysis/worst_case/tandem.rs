//! Flows that cross several ports together pay for their burst once (docs/proofs/whole-path.md).
//!
//! Each port leaves such a group a rate-latency curve. The segment of ports offers their convolution.

use itertools::Itertools;
use num_integer::Integer;

use super::horizon::Demand;
use super::inflow::{Bucket, inflows};
use super::workload::Workload;
use super::{LONGEST, Upstream, time};
use crate::analysis::graph::Server;
use crate::analysis::policy::Guarantee;
use crate::curve::{Curve, Number};
use crate::units::{PS_PER_SECOND, Rate, Size, Time};

/// A longer segment is taken in parts, so that the work stays linear in the length of a path.
pub(super) const MAX_PORTS: usize = 32;
/// The steps of a group's arrival curve.
const STEPS: f64 = 512.0;

/// A bound from the arrival at the port of the crossing `first` to leaving the port of the crossing `last`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Segment {
    pub last: usize,
    pub first: usize,
    pub delay: Time,
}

/// The segments that end at `port` and may beat the sum of their ports.
pub(super) fn segments(upstream: &Upstream, port: usize) -> Vec<Segment> {
    let graph = upstream.graph;
    let server = graph.slowest(port);
    // Where a class is served as fast as it comes, line shaping has made its burst free already.
    let pays_again = |&crossing: &usize| {
        let input = graph.input(&graph.crossings[crossing]);
        input.is_some_and(|input| graph.classes(port) > 1 || server.rate < graph.fastest(input))
    };
    let key = |&crossing: &usize| (graph.crossings[crossing].class, graph.input(&graph.crossings[crossing]));
    let crossings = graph.range(port).filter(pays_again).sorted_by_key(key).collect_vec();
    let mut found = Vec::new();
    for group in crossings.chunk_by(|a, b| key(a) == key(b)) {
        extend(upstream, &[group.to_vec()], &mut found);
    }
    found
}

/// Bounds one group, and then each part of it that also shares the port before.
///
/// `trail` has the group's crossings at each of its ports, the last port first.
fn extend(upstream: &Upstream, trail: &[Vec<usize>], found: &mut Vec<Segment>) -> Option<()> {
    let graph = upstream.graph;
    let hops: Vec<Hop> = trail.iter().map(|group| Hop::new(upstream, group)).collect::<Option<_>>()?;
    let by_port: i64 = hops.iter().map(|hop| hop.sojourn.0).sum();
    let sending = || hops.iter().map(|hop| i128::from(hop.sending.0));
    let without_burst = hops.iter().map(|hop| i128::from(hop.left.stall.0)).chain(sending()).sum::<i128>();
    // If the ports are better by themselves even without the burst, no longer segment can gain by them.
    if without_burst >= by_port.into() {
        return None;
    }
    let firsts = trail.last()?;
    if let Some(delay) = (hops.len() > 1).then(|| delay(upstream, firsts, &hops)).flatten() {
        found.extend(trail[0].iter().zip(firsts).map(|(&last, &first)| Segment { last, first, delay }));
    }
    if trail.len() < MAX_PORTS {
        let before = |(place, &crossing): (usize, &usize)| {
            let before = graph.crossings[crossing].before?;
            Some(((graph.crossings[before].port, graph.crossings[before].class), place, before))
        };
        let earlier = firsts.iter().enumerate().filter_map(before).sorted_unstable().collect_vec();
        for part in earlier.chunk_by(|a, b| a.0 == b.0) {
            let mut longer = (trail.iter())
                .map(|group| part.iter().map(|entry| group[entry.1]).collect_vec())
                .collect_vec();
            longer.push(part.iter().map(|entry| entry.2).collect());
            extend(upstream, &longer, found);
        }
    }
    Some(())
}

/// One port as a group sees it.
struct Hop {
    port: usize,
    /// The service that the port's other flows leave.
    left: Server,
    /// The time of the group's largest frame at that rate.
    sending: Time,
    /// The port's own bound for the class.
    sojourn: Time,
}

impl Hop {
    fn new(upstream: &Upstream, group: &[usize]) -> Option<Self> {
        let graph = upstream.graph;
        let (port, class) = (graph.crossings[group[0]].port, graph.crossings[group[0]].class);
        let bound = upstream.port(port)?;
        let sojourn = bound.classes[class].sojourn?;
        let buckets = bound.buckets.get_or_init(|| buckets(upstream, port));
        let own = group.iter().try_fold(Bucket::default(), |sum, &crossing| {
            Some(sum + upstream.arrival(crossing)?.bucket()?)
        })?;
        let peers = buckets[class]? - own;
        let left = |guarantee: &Guarantee| {
            let server = guarantee.server(graph.slowest(port));
            let mut competitors = (0..buckets.len()).filter(|&other| guarantee.competitors.contains(other));
            let cross = competitors.try_fold(Bucket::default(), |sum, other| Some(sum + buckets[other]?))?;
            let of_class = i128::from(server.rate.0) - cross.rate;
            let rate = Rate(i64::try_from(of_class - peers.rate).ok().filter(|&rate| rate > 0)?);
            let ahead = (i128::from(guarantee.blocking.0) + cross.burst + peers.burst)
                .checked_mul(PS_PER_SECOND.into())?;
            let stall = Integer::div_ceil(
                &(ahead + i128::from(server.rate.0) * i128::from(server.stall.0)),
                &of_class,
            );
            (stall <= LONGEST.0.into()).then_some(Server { rate, stall: Time(stall as i64) })
        };
        let after_burst = |left: &Server| {
            left.stall.0 as f64 + own.burst as f64 * PS_PER_SECOND as f64 / left.rate.0 as f64
        };
        let guarantees = graph.class_list(port)[class].guarantees.iter();
        let left = guarantees.filter_map(left).min_by(|a, b| after_burst(a).total_cmp(&after_burst(b)))?;
        let largest = group.iter().map(|&crossing| graph.crossings[crossing].largest).max()?;
        Some(Self { port, left, sending: left.rate.time_to_send(largest), sojourn })
    }
}

/// A token bucket for each class of a port.
fn buckets(upstream: &Upstream, port: usize) -> Vec<Option<Bucket>> {
    let mut buckets = vec![Some(Bucket::default()); upstream.graph.classes(port)];
    for crossing in upstream.graph.range(port) {
        let sum = &mut buckets[upstream.graph.crossings[crossing].class];
        *sum = sum.and_then(|sum| Some(sum + upstream.arrival(crossing)?.bucket()?));
    }
    buckets
}

/// The delay over `hops` of the group whose crossings of the first of them are `firsts`.
fn delay(upstream: &Upstream, firsts: &[usize], hops: &[Hop]) -> Option<Time> {
    let graph = upstream.graph;
    let slowest = hops.iter().position_min_by_key(|hop| hop.left.rate)?;
    let arrivals: Vec<_> = firsts
        .iter()
        .map(|&crossing| Some((crossing, upstream.arrival(crossing)?)))
        .collect::<Option<_>>()?;
    let inflows = inflows(graph, graph.crossings[firsts[0]].port, arrivals);
    let server = Server { stall: Time(0), ..hops[slowest].left };
    let demand = Demand { inflows: inflows.iter().collect(), server, blocking: Size(0) };
    let workload = Workload::new(upstream, demand, Time(0), STEPS)?;
    // A port passes on whole frames only, which costs one frame's time at every port but the slowest.
    let service = |(place, hop): (usize, &Hop)| {
        let whole_frame = if place == slowest { 0 } else { hop.sending.0 };
        let latency = graph.node(hop.port).latency.max().0 + hop.left.stall.0 + whole_frame;
        Curve::rate_latency(workload.scale.slope(hop.left.rate), Number::from(latency))
            .expect("a rate and a latency")
    };
    let together = hops.iter().enumerate().map(service).reduce(|a, b| a.convolution(&b))?;
    time(workload.total.horizontal_deviation(&together))
}
