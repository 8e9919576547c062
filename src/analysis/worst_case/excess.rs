//! The most by which the work that is charged at a port exceeds its window (docs/proofs/overtaking.md).
//!
//! This is done for every segment that holds the port, so it is in whole numbers and not on [`Curve`]s. Work is in
//! bits times 10¹², which makes a rate in bits a second its slope over picoseconds.
//!
//! [`Curve`]: crate::curve::Curve

use std::sync::OnceLock;

use itertools::Itertools;
use num_integer::Integer;

use super::inflow::{Arrival, Inflow, Staircase, grouped};
use super::schedule::{Member, Schedule, highest};
use super::{LONGEST, Upstream};
use crate::analysis::graph::{PortGraph, Server};
use crate::units::{PS_PER_SECOND, Rate, Size, Time};

const SECOND: i128 = PS_PER_SECOND as i128;
/// The steps of one input's flows, beyond one each.
const MAX_STEPS: i64 = 1024;
/// The steps of the alignments for one observed flow.
const STEPS_FOR_ONE: f64 = 16_384.0;

/// How the frames of a flow count, for a window Δ that ends with the observed frame's longest latency.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Charge {
    /// Those that join in the window.
    Peer,
    /// Those that come ahead of the observed frame on its own link, which gain nothing by a varying latency.
    Ahead,
    /// Those that join in a `longer` window, at the `slowest` rate of the ports where they can overtake.
    Higher { longer: Time, slowest: Rate },
}

/// From `window` on, the work of one `input` is more by `height` + `slope`·Δ.
#[derive(Clone, Copy)]
pub(super) struct Bend {
    pub window: i64,
    pub input: Option<usize>,
    height: i128,
    slope: i64,
}

/// The flows of all classes that come over one link, or start at the port's node.
pub(super) struct Input {
    pub inflow: Inflow,
    /// For each of its schedules, the members' jitters in each alignment.
    alignments: Vec<Vec<Vec<i64>>>,
}

/// The inputs of a port, worked out when first needed for windows of up to 2²⁹ ps, twice that, and so on, and for any.
/// The shorter the windows, the fewer alignments differ.
#[derive(Default)]
pub(super) struct Inputs([OnceLock<Option<Vec<Input>>>; 6]);

impl Inputs {
    /// For windows of up to `longest`. `None` if a schedule has too many alignments to keep.
    pub fn get(&self, upstream: &Upstream, port: usize, longest: i64) -> Option<&[Input]> {
        let reaches = (0..self.0.len() - 1).map(|doublings| 1 << (29 + doublings)).chain([i64::MAX]);
        let (reach, inputs) = reaches.zip(&self.0).find(|(reach, _)| longest < *reach)?;
        let input = |inflow: Inflow| {
            let alignments = inflow.schedules.iter().map(|schedule| schedule.alignments(reach));
            Some(Input { alignments: alignments.collect::<Option<_>>()?, inflow })
        };
        let arrivals = upstream.graph.range(port).filter_map(|index| Some((index, upstream.arrival(index)?)));
        let all = || grouped(upstream.graph, port, arrivals, |_| 0).into_iter().map(input).collect();
        inputs.get_or_init(all).as_deref()
    }
}

impl Input {
    /// Adds the curve for windows up to `end`: the lesser of all the staircases, and the line plus the higher ones.
    ///
    /// `observed` is the observed flow's crossing, if all the flows are in its schedule and have had its route.
    pub fn add_bends(
        &self,
        graph: &PortGraph,
        charge: &impl Fn(usize) -> Option<Charge>,
        observed: Option<usize>,
        end: Time,
        bends: &mut Vec<Bend>,
    ) -> Option<()> {
        let is_higher = |charge: &Charge| matches!(charge, Charge::Higher { .. });
        let under_line = self.inflow.crossings.iter().filter_map(|&crossing| {
            let charge = charge(crossing).filter(|charge| !is_higher(charge))?;
            Some((graph.crossings[crossing].largest.0, charge == Charge::Peer))
        });
        let line = self.inflow.line.zip(under_line.max()).map(|(rate, (largest, can_gain))| {
            let slack = if can_gain { self.inflow.slack.0 } else { 0 };
            (i128::from(largest) * SECOND + i128::from(rate.0) * i128::from(slack), rate.0)
        });
        let all = self.staircase(graph, charge, observed, end)?;
        let higher = match line {
            Some(_) if observed.is_none() => {
                self.staircase(graph, &|crossing| charge(crossing).filter(is_higher), None, end)?
            }
            _ => Staircase::default(),
        };
        let jumps = all.jumps.iter().map(|&(window, size)| (window, size.0, 0));
        let jumps = jumps.chain(higher.jumps.iter().map(|&(window, size)| (window, 0, size.0)));

        let mut last = (0, 0);
        let mut go_on = |window: i64, (height, slope): (i128, i64)| {
            let input = self.inflow.input;
            if (height, slope) != last {
                bends.push(Bend { window, input, height: height - last.0, slope: slope - last.1 });
            }
            last = (height, slope);
        };
        let (mut from, mut all, mut higher) = (0, all.at_once, higher.at_once);
        for (until, more, more_higher) in jumps.sorted_unstable().chain([(end.0 + 1, 0, 0)]) {
            if until > from {
                let step = all.checked_mul(SECOND).filter(|_| all <= i64::MAX.into())?;
                let line = line.map(|(first, rate)| (first + higher * SECOND, rate));
                match line.filter(|&(height, rate)| height + i128::from(rate) * i128::from(from) < step) {
                    Some((height, rate)) => {
                        go_on(from, (height, rate));
                        let meets = Integer::div_ceil(&(step - height), &rate.into());
                        if meets < until.into() {
                            go_on(meets as i64, (step, 0));
                        }
                    }
                    None => go_on(from, (step, 0)),
                }
            }
            (from, all, higher) = (until, all + i128::from(more), higher + i128::from(more_higher));
        }
        Some(())
    }

    /// The bits that are charged, whatever the link. A token bucket brings at once all that it can by `end`.
    fn staircase(
        &self,
        graph: &PortGraph,
        charge: &impl Fn(usize) -> Option<Charge>,
        observed: Option<usize>,
        end: Time,
    ) -> Option<Staircase> {
        let inflow = &self.inflow;
        let rate = graph.slowest(graph.crossings[inflow.crossings[0]].port).rate;
        // For each flow that counts: the bits of a step, the time between steps, and what its window gains.
        let mut flows = Vec::with_capacity(inflow.crossings.len());
        let (mut staircase, mut steps) = (Staircase::default(), 0);
        for (place, (&crossing, &arrival)) in inflow.crossings.iter().zip(&inflow.arrivals).enumerate() {
            let (longer, slowest) = match charge(crossing) {
                Some(Charge::Peer) => (0, rate),
                Some(Charge::Ahead) => (-inflow.slack.0, rate),
                Some(Charge::Higher { longer, slowest }) => (longer.0, slowest),
                None => continue,
            };
            let dearer = |bits: i128| match slowest == rate {
                true => i64::try_from(bits).ok(),
                false => {
                    Integer::div_ceil(&bits.checked_mul(rate.0.into())?, &slowest.0.into()).try_into().ok()
                }
            };
            let Arrival::Stairs { size, bag, jitter } = arrival else {
                staircase.at_once += i128::from(dearer(arrival.bits(Time(end.0 + longer))?)?);
                continue;
            };
            let size = Size(dearer(size.0.into())?);
            steps += if end < bag { 0 } else { end.0 / bag.0 };
            if steps > MAX_STEPS {
                return None;
            } else if place < inflow.unscheduled {
                staircase.add_flow(size, bag, jitter.0 + longer, end);
            } else {
                flows.push((place, size, bag, longer));
            }
        }
        let (mut first, mut flows) = (inflow.unscheduled, &flows[..]);
        for (schedule, alignments) in inflow.schedules.iter().zip(&self.alignments) {
            let next = first + schedule.members.len();
            let members;
            (members, flows) = flows.split_at(flows.partition_point(|flow| flow.0 < next));
            let aligned = alignments.iter().map(|jitters| {
                members
                    .iter()
                    .map(move |&(place, size, bag, longer)| (size, bag, jitters[place - first] + longer))
            });
            if let Some(last) = members.iter().position(|flow| Some(inflow.crossings[flow.0]) == observed) {
                // The members as they reach the node, before its latency varies.
                let in_order = members.iter().map(|&(place, size, ..)| {
                    let member = schedule.members[place - first];
                    Member { size, jitter: member.jitter - inflow.slack, ..member }
                });
                let own =
                    Schedule { members: in_order.collect(), drift: schedule.drift, budget: STEPS_FOR_ONE };
                staircase.add_steps(&own.steps_before(last, |place| members[place].3 + inflow.slack.0, end));
            } else if !members.is_empty() {
                staircase.add_steps(&highest(aligned, end));
            }
            first = next;
        }
        Some(staircase)
    }
}

/// The supremum over windows Δ up to `end` of the stall, the `blocking` and the work of the sorted `bends`, less Δ.
pub(super) fn excess(bends: &[Bend], server: Server, blocking: Size, end: Time) -> Option<Time> {
    let (mut height, mut slope) = (i128::from(blocking.0) * SECOND, -i128::from(server.rate.0));
    let (mut most, mut from) = (0, 0);
    for (until, more) in bends.iter().map(|bend| (bend.window, Some(bend))).chain([(end.0 + 1, None)]) {
        if until > from {
            let highest_at = if slope > 0 { until.min(end.0) } else { from };
            (most, from) = (most.max(height + slope * i128::from(highest_at)), until);
        }
        if let Some(bend) = more {
            (height, slope) = (height + bend.height, slope + i128::from(bend.slope));
        }
    }
    let time = Integer::div_ceil(&most, &server.rate.0.into()) + i128::from(server.stall.0);
    (time <= LONGEST.0.into()).then_some(Time(time as i64))
}
