//! Offsets by an estimate that takes one end system at a time (docs/proofs/tune.md).
//!
//! At a port, an end system costs the most work of its frames that can meet in one window. Its period is cut into
//! slots, and for each port a profile holds the work that a window starting in each slot can meet. One flow at a
//! time is taken out of its profiles, and put back where it raises their peaks least.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_integer::Integer;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::change::{Edit, Setting};
use super::diagnosis::{Diagnosis, port_at, rate};
use super::moves::period;
use crate::network::{Crossing, Stage};
use crate::progress::Progress;
use crate::units::Time;

/// The profiles take the window at these multiples, since it changes with the offsets and its end is not sharp.
const WINDOW_SCALES: [f64; 2] = [0.9, 1.2];
/// What the busiest link of a port counts beside the others: it adds to the window, and not to the queue.
const BUSIEST_SHARE: f64 = 0.5;
/// What it costs to meet other frames below the peak, beside raising the peak.
const CROWDING: f32 = 0.1;
/// The most slots in the common period of an end system: 100 µs each for BAGs up to 128 ms.
const SLOTS: i64 = 1300;
/// The common period of an end system is at most this many times the common divisor of its BAGs. A flow whose BAG
/// would make it longer keeps its offset, or stays without.
const LONGEST_PERIOD: i64 = 1024;

/// The frames that come to a port over one link.
type Inlet = (usize, Option<Stage>);

/// How much each inlet counts, and the window in which its frames add up.
pub(super) struct Estimate<'a> {
    diagnosis: &'a Diagnosis<'a>,
    /// By port.
    weights: &'a [f64],
    windows_us: Vec<f64>,
    /// By port, the link that brings most, if that is more than all other links do.
    busiest: Vec<Option<Inlet>>,
    /// The flows of each end system.
    sources: BTreeMap<usize, Vec<usize>>,
}

/// The flows of one end system on its slots.
struct Schedule {
    slot: Time,
    members: Vec<Member>,
    profiles: Vec<Profile>,
}

struct Member {
    flow: usize,
    /// In slots, like the offset.
    period: usize,
    offset: Option<usize>,
    stays: Vec<Stay>,
}

/// The windows that can meet a frame at one inlet: those that start in `length` slots, from `start` after it is due.
#[derive(Clone, Copy)]
struct Stay {
    profile: usize,
    start: usize,
    length: usize,
    /// The time to send it, in microseconds.
    work: f32,
}

struct Profile {
    inlet: Inlet,
    weight: f32,
    /// For each slot of the common period.
    work: Vec<f32>,
}

impl<'a> Estimate<'a> {
    /// With a link's frames sent back to back, a queue is longest when the busiest link has delivered them all. So
    /// that time is the window, and the busiest link itself adds little.
    pub fn new(diagnosis: &'a Diagnosis<'a>, weights: &'a [f64]) -> Self {
        let network = diagnosis.network;
        let mut sources = BTreeMap::<_, Vec<_>>::new();
        (0..network.flows.len())
            .for_each(|flow| sources.entry(network.flows[flow].source).or_default().push(flow));
        let (windows_us, busiest) = (diagnosis.delays.clone(), vec![None; network.ports.len()]);
        let mut estimate = Self { diagnosis, weights, windows_us, busiest, sources };

        let of_source = |flows: &Vec<usize>| {
            let schedule = estimate.schedule(flows, &|_| false, &[1.0]);
            let peak = |profile: &Profile| (profile.inlet, f64::from(highest(&profile.work)));
            let mut works = schedule.profiles.iter().map(peak).collect_vec();
            let is_profiled = |flow: usize, inlet: Inlet| {
                let stays = schedule
                    .members
                    .iter()
                    .filter(|member| member.flow == flow)
                    .flat_map(|member| &member.stays);
                stays.into_iter().any(|stay| schedule.profiles[stay.profile].inlet == inlet)
            };
            let all =
                flows.iter().flat_map(|&flow| estimate.inlets(flow).map(move |(_, inlet)| (flow, inlet)));
            works.extend(
                all.filter(|&(flow, inlet)| !is_profiled(flow, inlet))
                    .map(|(flow, inlet)| (inlet, estimate.sending_us(flow, inlet.0))),
            );
            works
        };
        let parts: Vec<_> =
            estimate.sources.values().collect_vec().into_par_iter().flat_map_iter(of_source).collect();
        let mut works = BTreeMap::<Inlet, f64>::new();
        parts.into_iter().for_each(|(inlet, work)| *works.entry(inlet).or_default() += work);
        estimate.windows_us.fill(0.0);
        for (inlet, work) in works {
            if work > estimate.windows_us[inlet.0] {
                (estimate.windows_us[inlet.0], estimate.busiest[inlet.0]) = (work, inlet.1.map(|_| inlet));
            }
        }
        estimate
    }

    /// New offsets for the `movable` flows, by simulated annealing from `heat` down to 0 in so many `sweeps`. At a
    /// heat of 1, chance counts as much as a typical frame.
    pub fn annealed(
        &self,
        movable: &(dyn Fn(usize) -> bool + Sync),
        (heat, sweeps): (f32, usize),
        seed: u64,
        progress: &dyn Progress,
    ) -> Vec<Edit> {
        let of_source = |(&source, flows): (&usize, &Vec<usize>)| {
            let mut schedule = self.schedule(flows, movable, &WINDOW_SCALES);
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed ^ (source as u64) << 32);
            let moving = schedule
                .members
                .iter()
                .positions(|member| movable(member.flow) && !member.stays.is_empty())
                .collect_vec();
            let typical =
                moving.iter().map(|&member| schedule.stake(member)).sum::<f32>() / moving.len() as f32;
            for left in (0..sweeps).rev().take_while(|_| !progress.is_cancelled()) {
                let noise = heat * typical * (left.saturating_sub(1) as f32 / sweeps as f32).powi(2);
                // The least of costs less Gumbel noise is a draw from the Boltzmann distribution.
                let mut chance =
                    || if noise > 0.0 { noise * (-rng.random::<f32>().max(1e-30).ln()).ln() } else { 0.0 };
                moving.iter().for_each(|&member| schedule.place(member, &mut chance));
            }
            moving.into_iter().filter_map(|member| schedule.edit(member)).collect_vec()
        };
        self.sources.iter().collect_vec().into_par_iter().with_max_len(1).flat_map_iter(of_source).collect()
    }

    /// The best offset for one flow while all others stay, if that is a change.
    pub fn best_offset(&self, flow: usize) -> Option<Edit> {
        let own = &self.diagnosis.network.flows[flow];
        let mut schedule = self.schedule(&self.sources[&own.source], &|other| other == flow, &WINDOW_SCALES);
        let member =
            schedule.members.iter().position(|member| member.flow == flow && !member.stays.is_empty())?;
        let before = schedule.members[member].offset;
        schedule.place(member, &mut || 0.0);
        schedule.edit(member).filter(|_| schedule.members[member].offset != before)
    }

    /// The ports of a flow, with the hop and the link by which it comes to each.
    fn inlets(&self, flow: usize) -> impl Iterator<Item = (usize, Inlet)> {
        self.diagnosis.network.flows[flow].hops.iter().enumerate().filter_map(move |(hop, at)| {
            Some((hop, (port_at(at.stage)?, self.diagnosis.input(Crossing { flow, hop }))))
        })
    }

    fn sending_us(&self, flow: usize, port: usize) -> f64 {
        let network = self.diagnosis.network;
        1e6 * network.wire_size(network.flows[flow].payload.max()).0 as f64 / rate(network, port)
    }

    /// The schedule of those `flows` that have an offset or are `movable`, with a profile for each of the `scales`
    /// of the window, at each inlet where two of them meet.
    fn schedule(&self, flows: &[usize], movable: &dyn Fn(usize) -> bool, scales: &[f64]) -> Schedule {
        let network = self.diagnosis.network;
        let timed = flows.iter().filter(|&&flow| movable(flow) || network.flows[flow].offset.is_some());
        let mut timed =
            timed.filter_map(|&flow| Some((period(&network.flows[flow])?.0, flow))).sorted().collect_vec();
        let (mut divisor, mut whole) = (0, 1_i128);
        timed.retain(|&(bag, _)| {
            let with_it = (divisor.gcd(&bag), whole.lcm(&bag.into()));
            let fits = with_it.1 <= i128::from(with_it.0) * i128::from(LONGEST_PERIOD);
            (divisor, whole) = if fits { with_it } else { (divisor, whole) };
            fits
        });
        // Round numbers of slots make round offsets.
        let repeats = (whole / i128::from(divisor.max(1))) as i64;
        let fits = |&parts: &i64| parts * repeats <= SLOTS && divisor % parts == 0;
        let parts = [200, 100, 80, 40, 20, 10, 4, 2].into_iter().find(fits).unwrap_or(1);
        let slot = Time((divisor / parts).max(1));
        let slots = |time: i64| (time / slot.0) as usize;
        let member = |&(bag, flow): &(i64, usize)| {
            let offset = network.flows[flow].offset.map(|offset| slots(offset.0));
            Member { flow, period: slots(bag), offset, stays: Vec::new() }
        };
        let mut schedule =
            Schedule { slot, members: timed.iter().map(member).collect(), profiles: Vec::new() };

        // For each inlet, its members with the first and the last time at which their frames join it.
        let mut meetings = BTreeMap::<Inlet, Vec<(usize, f64, f64)>>::new();
        for (member, &(_, flow)) in timed.iter().enumerate() {
            let own = &network.flows[flow];
            let mut earliest = vec![0.0; own.hops.len()];
            for (hop, inlet) in self.inlets(flow) {
                let (port, first) =
                    (&network.ports[inlet.0], own.hops[hop].parent.map_or(0.0, |parent| earliest[parent]));
                let (node, link) = (&network.nodes[port.node], &network.links[port.link]);
                let quickest =
                    node.least_latency() + link.rate.max().time_to_send(network.wire_size(own.payload.min()));
                earliest[hop] = first + (quickest + link.propagation).micros();
                let last = self.diagnosis.passages[flow][hop].before
                    + (own.jitter.max() + node.latency_variation()).micros();
                if (last + self.windows_us[inlet.0]).is_finite() {
                    meetings.entry(inlet).or_default().push((member, first, last));
                }
            }
        }
        for ((inlet, members), scale) in
            meetings.iter().filter(|meeting| meeting.1.len() > 1).cartesian_product(scales)
        {
            let (profile, port) = (schedule.profiles.len(), inlet.0);
            let share = if self.busiest[port] == Some(*inlet) { BUSIEST_SHARE } else { 1.0 };
            let work = vec![0.0; (repeats * parts) as usize];
            schedule.profiles.push(Profile {
                inlet: *inlet,
                weight: (share * self.weights[port]) as f32,
                work,
            });
            for &(member, first, last) in members {
                let in_slots = |micros: f64| (micros / slot.micros()).round() as usize;
                let (start, end) = (in_slots(first), in_slots(last + scale * self.windows_us[port]));
                let work = self.sending_us(timed[member].1, port) as f32;
                schedule.members[member].stays.push(Stay {
                    profile,
                    start,
                    length: end.saturating_sub(start).max(1),
                    work,
                });
            }
        }
        (0..timed.len()).for_each(|member| schedule.add(member, 1.0));
        schedule
    }
}

impl Schedule {
    /// Adds a member's frames to its profiles, or with a `sign` of −1 takes them out.
    fn add(&mut self, member: usize, sign: f32) {
        let Member { period, offset: Some(offset), ref stays, .. } = self.members[member] else { return };
        for stay in stays {
            // Whole periods of a stay raise every slot alike, which no offset changes.
            let (start, length) = ((offset + stay.start) % period, stay.length % period);
            let wrapped = (start + length).saturating_sub(period);
            for one_period in self.profiles[stay.profile].work.chunks_mut(period) {
                for range in [start..start + length - wrapped, 0..wrapped] {
                    one_period[range].iter_mut().for_each(|work| *work += sign * stay.work);
                }
            }
        }
    }

    /// What a member adds if it meets the peak of every profile.
    fn stake(&self, member: usize) -> f32 {
        self.members[member].stays.iter().map(|stay| self.profiles[stay.profile].weight * stay.work).sum()
    }

    /// Moves a member to the offset with the least cost plus `chance`.
    fn place(&mut self, member: usize, chance: &mut dyn FnMut() -> f32) {
        self.add(member, -1.0);
        let Member { period, offset, ref stays, .. } = self.members[member];
        let (mut costs, mut met) = (vec![0.0_f32; period], vec![0.0_f32; 2 * period]);
        for stay in stays.iter().filter(|stay| stay.length % period > 0) {
            let Profile { weight, work, .. } = &self.profiles[stay.profile];
            // `met` becomes the most work that the member meets in any of its periods, by the start of its stay.
            met[..period].copy_from_slice(&work[..period]);
            work.chunks(period).skip(1).for_each(|later| raise(&mut met[..period], later));
            let peak = highest(&met[..period]);
            let (length, mut covered) = (stay.length % period, 1);
            while covered < length {
                let step = covered.min(length - covered);
                let (now, ahead) = met.split_at_mut(period);
                ahead[..period - step].copy_from_slice(&now[step..]);
                ahead[period - step..].copy_from_slice(&now[..step]);
                raise(now, ahead);
                covered += step;
            }
            met[..period].rotate_left(stay.start % period);
            // Meeting other frames below the peak costs a little too, since it leaves less room for the next move.
            let near = CROWDING * stay.work / peak.max(stay.work).max(f32::MIN_POSITIVE);
            for (cost, met) in costs.iter_mut().zip(&met) {
                let over = met + stay.work - peak;
                *cost += weight * (if over > 0.0 { over } else { 0.0 } + near * met);
            }
        }
        // Among equals the member stays where it is.
        let order = (0..period).map(|step| (offset.unwrap_or(0) + step) % period);
        let best = order.map(|slot| (slot, costs[slot] + chance())).min_by(|a, b| a.1.total_cmp(&b.1));
        self.members[member].offset = best.map(|best| best.0);
        self.add(member, 1.0);
    }

    fn edit(&self, member: usize) -> Option<Edit> {
        let Member { flow, offset, .. } = self.members[member];
        Some((flow, Setting::Offset(Some(Time(offset? as i64 * self.slot.0)))))
    }
}

/// Raises each of `values` to the one of `floor` beside it. A plain comparison makes vector code.
fn raise(values: &mut [f32], floor: &[f32]) {
    values
        .iter_mut()
        .zip(floor)
        .for_each(|(value, &floor)| *value = if floor > *value { floor } else { *value });
}

fn highest(values: &[f32]) -> f32 {
    let mut lanes = [0.0; 16];
    values.chunks(lanes.len()).for_each(|chunk| raise(&mut lanes, chunk));
    lanes.into_iter().fold(0.0, f32::max)
}
