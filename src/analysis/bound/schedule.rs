//! The moment of the flows that one end system sends at fixed offsets (docs/proofs/bound.md, Lemma 6).
//!
//! One phase shifts the whole schedule, so the greatest moment and the mean over that phase are both exact.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_integer::Integer;

use super::Model;
use super::floats::at_most;
use super::sizes::FrameMoment;
use super::windows::Windows;
use crate::network::Drift;

/// The budget for the frames of one common period, each with those that can follow it in the longest window.
/// Past it, the flows count as if they had no offsets.
const MAX_TERMS: usize = 1 << 14;
/// Above this logarithm of the greatest moment the mean may overflow, and the greatest stands for it.
const MAX_LOG: f64 = 600.0;

/// Every array has one entry for each window.
pub(super) struct Schedule {
    /// The lengths of the windows on the end system's clock, as shares of the common period.
    lengths: Vec<f64>,
    /// The windows, the shortest first.
    order: Vec<usize>,
    chains: Vec<Chain>,
    /// The mean moment over the greatest, at the last exponent.
    pub share: Vec<f64>,
    /// What starts at each place of `order`.
    starts: Vec<Start>,
}

/// A frame, and those that can be in one window with it, in the order in which a window reaches them.
struct Chain {
    /// How often it occurs in a common period.
    count: f64,
    frames: Vec<Frame>,
}

struct Frame {
    flow: usize,
    /// The place in `order` of the first window that can hold the chain up to this frame.
    window: usize,
    /// The share of all phases at which it does.
    chance: f64,
}

#[derive(Clone, Copy, Default)]
struct Start {
    mean: f64,
    slope: f64,
    /// (logarithm, value)
    greatest: (f64, f64),
}

/// The times, on the end system's clock, at which a window of no length holds a frame.
#[derive(Clone, Copy)]
struct Interval {
    from: i64,
    to: i64,
    flow: usize,
}

impl Schedule {
    /// The schedule of those of `places` that have an offset, if there are several.
    pub fn new(model: &Model, windows: &Windows, places: &[usize], lengths: &[i64]) -> Option<Self> {
        let drift = model.graph.network.clock_drift;
        let first_frame = |&place: &usize| {
            let slot = windows.crossings[place].slot?;
            let earliest = slot.earliest.0 - windows.overtaking[place];
            let latest = earliest + slot.modes.0 + windows.due(place, 0);
            let [from, to] =
                [-counted(drift, -earliest), counted(drift, latest)].map(|time| slot.offset.0 + time);
            Some((slot.period.0, Interval { from, to, flow: place }))
        };
        let flows = places.iter().filter_map(first_frame).collect_vec();
        if flows.len() < 2 {
            return None;
        }
        Self::of_flows(&flows, &lengths.iter().map(|&length| counted(drift, length)).collect_vec())
    }

    /// From each flow's period and one of its frames. All times are on the end system's clock.
    fn of_flows(flows: &[(i64, Interval)], lengths: &[i64]) -> Option<Self> {
        let lcm = |a: i64, b: i64| (a / a.gcd(&b)).checked_mul(b).filter(|&lcm| lcm < i64::MAX / 8);
        let period = flows.iter().try_fold(1, |period, flow| lcm(period, flow.0))?;
        let order = (0..lengths.len()).sorted_by_key(|&window| lengths[window]).collect_vec();
        let lengths = order.iter().map(|&window| lengths[window]).collect_vec();

        let frame = |(flow, distance): (usize, i64)| {
            let window = lengths.partition_point(|&length| length < distance);
            Frame { flow, window, chance: (lengths[window] - distance) as f64 / period as f64 }
        };
        let chain = |(frames, count): (Vec<_>, usize)| Chain {
            count: count as f64,
            frames: frames.into_iter().map(frame).collect(),
        };
        let chains = chains(flows, period, *lengths.last()?)?;
        Some(Self {
            chains: chains.into_iter().map(chain).collect(),
            lengths: lengths.iter().map(|&length| length as f64 / period as f64).collect(),
            share: vec![1.0; order.len()],
            starts: vec![Start::default(); order.len()],
            order,
        })
    }

    /// Adds the logarithm of the greatest moment to `logs`, and sets the share. `frames` has an entry for each flow.
    pub fn add_greatest_to(&mut self, logs: &mut [f64], frames: &[FrameMoment]) {
        self.starts.fill(Start::default());
        for chain in &self.chains {
            // The frames before this one, of which the first counts with its moment less 1.
            let (mut log, mut product, mut before) = (0.0, 1.0, None);
            for frame in &chain.frames {
                let FrameMoment { log: its_log, value: moment, .. } = frames[frame.flow];
                let term = chain.count * before.unwrap_or(1.0) * (moment - 1.0);
                before = Some(before.map_or(moment - 1.0, |before| before * moment));
                (log, product) = (log + its_log, product * moment);
                let start = &mut self.starts[frame.window];
                start.mean += term * frame.chance;
                start.slope += term;
                if log > start.greatest.0 {
                    start.greatest = (log, product);
                }
            }
        }
        let (mut so_far, mut last_length) = (Start { mean: 1.0, slope: 0.0, greatest: (0.0, 1.0) }, 0.0);
        for (&window, &length, start) in itertools::izip!(&self.order, &self.lengths, &self.starts) {
            so_far.mean += so_far.slope * (length - last_length) + start.mean;
            so_far.slope += start.slope;
            last_length = length;
            if start.greatest.0 > so_far.greatest.0 {
                so_far.greatest = start.greatest;
            }
            let (log, greatest) = so_far.greatest;
            logs[window] += log;
            self.share[window] = if log < MAX_LOG { at_most(so_far.mean / greatest, 1.0) } else { 1.0 };
        }
    }
}

/// For each frame of a common period, itself and the frames that end after it and can share a window of
/// `longest` with it: (flow, the least window that holds the chain so far). Equal chains are counted together.
/// `None` if they are too many.
fn chains(
    flows: &[(i64, Interval)],
    period: i64,
    longest: i64,
) -> Option<BTreeMap<Vec<(usize, i64)>, usize>> {
    let shifted = |frame: Interval, by: i64| Interval { from: frame.from + by, to: frame.to + by, ..frame };
    let (mut chains, mut chain, mut budget) = (BTreeMap::new(), Vec::new(), MAX_TERMS);
    for &(bag, first) in flows {
        for frame in (0..period / bag).map(|slot| shifted(first, slot * bag)) {
            chain.clear();
            chain.push((frame.flow, frame.from - frame.to));
            for &(bag, other) in flows {
                // Of two frames that end together, that of the earlier flow leads the chain.
                let behind = frame.to + i64::from(other.flow <= frame.flow) - other.to;
                let slots =
                    Integer::div_ceil(&behind, &bag)..=(frame.to + longest - other.from).div_euclid(bag);
                let distance = |slot: i64| (other.from + slot * bag).max(frame.from) - frame.to;
                chain.extend(slots.take(budget).map(|slot| (other.flow, distance(slot))));
            }
            budget = budget.checked_sub(chain.len() + flows.len() / 8)?;
            chain[1..].sort_unstable_by_key(|&(flow, distance)| (distance, flow));
            match chains.get_mut(&chain) {
                Some(count) => *count += 1,
                None => _ = chains.insert(chain.clone(), 1),
            }
        }
    }
    Some(chains)
}

/// No clock counts more than this in a `time`, which may be negative.
fn counted(drift: Drift, time: i64) -> i64 {
    let (whole, slow) = (i128::from(Drift::WHOLE), i128::from(Drift::WHOLE - drift.0));
    let (above, below) = if time > 0 { (whole, slow) } else { (slow, whole) };
    Integer::div_ceil(&(i128::from(time) * above), &below) as i64
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded_cases(200))]

        /// Every end of an interval is whole, so the halves between them give the mean and the wholes the greatest.
        #[test]
        fn the_moments_are_those_of_trying_every_phase(
            flows in prop::collection::vec((prop::sample::select(&[8i64, 12, 24][..]), -30i64..30, 0i64..14), 2..5),
            lengths in prop::collection::vec(0i64..30, 1..5),
        ) {
            let moment = |flow: usize| 1.5 + flow as f64;
            let frame = |(flow, &(bag, from, width))| (bag, Interval { from, to: from + width, flow });
            let frames = flows.iter().enumerate().map(frame).collect_vec();
            let mut schedule = Schedule::of_flows(&frames, &lengths).unwrap();
            let mut logs = vec![0.0; lengths.len()];
            let moments = (0..flows.len()).map(|flow| FrameMoment::new(moment(flow).ln())).collect_vec();
            schedule.add_greatest_to(&mut logs, &moments);
            for (window, length) in lengths.into_iter().enumerate() {
                let at = |end: f64| -> f64 {
                    let all = itertools::iproduct!(&frames, -20..20);
                    let is_in = |&(&(bag, frame), slot): &(&(i64, Interval), i64)| {
                        ((frame.from + slot * bag) as f64..=(frame.to + slot * bag + length) as f64).contains(&end)
                    };
                    all.filter(is_in).map(|(frame, _)| moment(frame.1.flow)).product()
                };
                let greatest = (0..24).map(|end| at(end.into())).fold(1.0, f64::max);
                let mean = (0..24).map(|end| at(f64::from(end) + 0.5)).sum::<f64>() / 24.0;
                prop_assert!((logs[window].exp() / greatest - 1.0).abs() < 1e-9);
                prop_assert!((schedule.share[window] * greatest / mean - 1.0).abs() < 1e-9);
            }
        }
    }
}
