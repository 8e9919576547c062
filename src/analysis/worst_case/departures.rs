//! What a port can send of some flows together, which pays for their burst once (docs/proofs/whole-path.md).
//!
//! Adding each flow's jitter lets all the flows of a link wait for each other and then be early at once.
//! Together they are only ever held back by the port's other traffic.

use itertools::Itertools;

use super::Upstream;
use super::horizon::Horizon;
use super::inflow::{Arrival, Inflow, Scale, affine, bits_in, inflows, sum};
use crate::curve::{Curve, Number};
use crate::units::{Size, Time};

/// The ports that are looked back through.
const MAX_DEPTH: usize = 8;
/// The steps that are worked out at each of them.
const MAX_STEPS: f64 = 256.0;

/// An arrival curve of `inflow` for windows up to `end`, if it may be lower than the usual one.
pub(super) fn curve(upstream: &Upstream, inflow: &Inflow, scale: &Scale, end: Time) -> Option<Curve> {
    looking_back(upstream, inflow, scale, end, MAX_DEPTH)
}

fn looking_back(
    upstream: &Upstream,
    inflow: &Inflow,
    scale: &Scale,
    end: Time,
    depth: usize,
) -> Option<Curve> {
    let graph = upstream.graph;
    let input = inflow.input.filter(|&input| depth > 0 && graph.network.ports[input].service.is_none())?;
    let bound = upstream.port(input)?;
    // Jitter costs nothing while each flow brings a single frame.
    let is_single = |arrival: &Arrival| matches!(arrival, Arrival::Stairs { bag, jitter, .. } if end.0 + jitter.0 < bag.0);
    if inflow.arrivals.iter().all(is_single) {
        return None;
    }
    let before = || inflow.crossings.iter().filter_map(|&crossing| graph.crossings[crossing].before);
    let class = if graph.classes(input) == 1 {
        0
    } else {
        before().map(|crossing| graph.crossings[crossing].class).max()?
    };
    let guarantee = &graph.class_list(input)[class].guarantees[0];
    let (busy, sojourn) = (bound.classes[class].busy?, bound.classes[class].sojourn?);
    let mut others =
        bound.busy_bits.get_or_init(|| busy_bits(upstream, input))[class]? + i128::from(guarantee.blocking.0);
    // Jitter only grows, so the flows bring no less here than there.
    let at_most: i128 = inflow.arrivals.iter().map(|arrival| arrival.bits(busy)).sum::<Option<_>>()?;
    // Held back for a whole sojourn and their own time, they are later than their jitter can make them.
    if others - 2 * at_most > bits_in(graph.slowest(input).rate, sojourn) {
        return None;
    }
    let mut arrivals = Vec::with_capacity(inflow.crossings.len());
    for crossing in before() {
        let arrival = upstream.arrival(crossing)?;
        if !guarantee.competitors.with(class).contains(graph.crossings[crossing].class) {
            return None;
        }
        others -= arrival.bits(busy)?;
        arrivals.push((crossing, arrival));
    }
    let held = graph
        .slowest(input)
        .rate
        .time_to_send(Size(i64::try_from(others).ok()?.checked_add(inflow.largest.0)?));

    let leads = || inflow.crossings.iter().map(|&crossing| graph.crossings[crossing].lead);
    let lead_range = leads().map(|lead| lead.most.0).max()? - leads().map(|lead| lead.least.0).min()?;
    let widening = held.0 + inflow.slack.0 + lead_range;
    let horizon = Horizon { end: Time(end.0 + widening), tail: None };
    let steps = |(_, arrival): &(usize, Arrival)| match arrival {
        Arrival::Stairs { bag, .. } => horizon.end.0 as f64 / bag.0 as f64,
        _ => 0.0,
    };
    if arrivals.iter().map(steps).sum::<f64>() > MAX_STEPS {
        return None;
    }
    let joining = |inflow: &Inflow| {
        let shaped = inflow.shaped(&inflow.unshaped(scale, horizon), scale);
        looking_back(upstream, inflow, scale, horizon.end, depth - 1)
            .map(|sent| shaped.minimum(&sent))
            .unwrap_or(shaped)
    };
    let joined = sum(&inflows(graph, input, arrivals).iter().map(joining).collect_vec());
    let link = affine(Number::ZERO, scale.slope(graph.fastest(input)));
    // The convolution with a line is the line less the most that it has been ahead, which takes one pass.
    Some((&link - &link.residual(&joined.through_origin())).shift(-widening))
}

/// For each class, the most bits that it and the competitors of its first guarantee bring in its busy period.
fn busy_bits(upstream: &Upstream, port: usize) -> Vec<Option<i128>> {
    let graph = upstream.graph;
    let of_class = |class: usize| {
        let busy = upstream.port(port)?.classes[class].busy?;
        let served = graph.class_list(port)[class].guarantees[0].competitors.with(class);
        let crossings =
            graph.range(port).filter(|&crossing| served.contains(graph.crossings[crossing].class));
        crossings.map(|crossing| upstream.arrival(crossing)?.bits(busy)).sum()
    };
    (0..graph.classes(port)).map(of_class).collect()
}
