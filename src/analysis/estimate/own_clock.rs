//! The wait behind the frames of the observed frame's own clock, whose times relative to it are known.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::inputs::Workload;
use super::meeting::{ByBand, Meeting, add_bands};
use super::traffic::{AT_EACH_END, Clock};
use crate::distribution::Lattice;

/// In a larger burst a frame is not told apart from the others, so that all share one law.
const MAX_TOLD_APART: usize = 24;
/// The most ranks in a tie that are tried, and the most windows.
const MAX_RANKS: usize = 16;
const MAX_WINDOWS: usize = 8;

/// The frames that can be ahead: by how many nanoseconds each fell due earlier, and its place at the port.
type Neighbours = Vec<(i64, usize)>;

/// The flows of one clock at one port.
pub(super) struct OwnClock<'a> {
    port: &'a Workload<'a>,
    cycle: f64,
    /// The pairs (due time, place) of one cycle.
    frames: Vec<(f64, usize)>,
    /// For each place, what a frame adds to the wait of one behind it, by band and in all.
    work: BTreeMap<usize, (ByBand, Lattice)>,
    /// The port sends the higher priority first.
    is_ranked: bool,
    /// No frame that fell due earlier than this before another can hold it up.
    reach: f64,
    /// By the neighbours, the class and the jitter: the wait, and the work of the neighbours by band.
    known: BTreeMap<(Neighbours, usize, u64), (Lattice, ByBand)>,
}

impl<'a> OwnClock<'a> {
    /// Each bit ahead holds a frame up by `time_per_bit`.
    pub fn new(
        port: &'a Workload,
        clock: &Clock,
        places: &[usize],
        time_per_bit: f64,
        is_ranked: bool,
    ) -> Self {
        let work_of = |&place: &usize| {
            let flow = &port.traffic.flows[port.crossings[place].flow];
            (place, (flow.work_by_band(time_per_bit, port.step), flow.work(time_per_bit, port.step)))
        };
        let work: BTreeMap<_, _> = places.iter().map(work_of).collect();
        let frame = |&(time, flow): &(f64, usize)| {
            Some((time, port.place_of(flow).filter(|it| work.contains_key(it))?))
        };
        let frames = clock.frames.iter().filter_map(frame).collect();
        let jitter = |place: usize| port.traffic.flows[port.crossings[place].flow].jitter;
        let reach = work.iter().map(|(&place, work)| work.1.max() + jitter(place)).sum();
        Self { port, cycle: clock.cycle, frames, work, is_ranked, reach, known: BTreeMap::new() }
    }

    /// What the frames at `place` wait for, if anything.
    pub fn meeting(&mut self, place: usize) -> Option<Meeting> {
        let own = self.frames.iter().positions(|frame| frame.1 == place).collect_vec();
        let situations =
            own.iter().map(|&frame| self.neighbours(frame)).sorted().dedup_with_count().collect_vec();
        if situations.iter().all(|it| it.1.is_empty()) {
            return None;
        }
        let (mut wait, mut ahead) = (Lattice::default(), ByBand::default());
        for (count, neighbours) in situations {
            let key = (neighbours, self.port.crossings[place].class, self.jitter(place).to_bits());
            if !self.known.contains_key(&key) {
                let mut work = ByBand::default();
                key.0.iter().for_each(|(_, other)| add_bands(&mut work, &self.work[other].0, 1.0));
                self.known.insert(key.clone(), (self.wait(place, &key.0), work));
            }
            let (known, share) = (&self.known[&key], count as f64 / own.len() as f64);
            wait.add(&known.0, share);
            add_bands(&mut ahead, &known.1, share);
        }
        Some(Meeting::new(wait, &ahead, |frames| frames))
    }

    fn jitter(&self, place: usize) -> f64 {
        self.port.traffic.flows[self.port.crossings[place].flow].jitter
    }

    /// The frames that can be ahead of `frame`. If they are too many to tell apart, it is among them itself.
    fn neighbours(&self, frame: usize) -> Neighbours {
        let count = self.frames.len() as isize;
        let (due, own) = self.frames[frame];
        let at = |index: isize| {
            let (time, place) = self.frames[index.rem_euclid(count) as usize];
            (index, due - time - index.div_euclid(count) as f64 * self.cycle, place)
        };
        let (frame, most) = (frame as isize, count.max(MAX_TOLD_APART as isize));
        let last = (frame..frame + most)
            .take_while(|&index| at(index).1 >= -self.jitter(own))
            .last()
            .unwrap_or(frame);
        let near = (frame - most..=last).rev().map(at).take_while(|it| it.1 <= self.reach).collect_vec();
        let mut work = 0.0;
        let can_hold_up = |&(index, earlier, place): &(isize, f64, usize)| {
            work += if index == frame { 0.0 } else { self.work[&place].1.max() };
            index != frame && earlier - self.jitter(place) < work
        };
        let kept = near.iter().positions(can_hold_up).fold(0, |_, place| place + 1);
        let others = near[..kept].iter().filter(|it| kept > MAX_TOLD_APART || it.0 != frame);
        others.map(|&(_, earlier, place)| ((earlier * 1e3).round() as i64, place)).collect()
    }

    /// A wait passes x if the work in some window τ before the frame passes τ + x. The likeliest window stands for all.
    fn wait(&self, place: usize, neighbours: &Neighbours) -> Lattice {
        let (step, jitter) = (self.port.step, self.jitter(place));
        let lateness: &[f64] = if jitter > 0.0 { &[0.0, 0.25, 0.75, 1.0] } else { &[0.0] };
        let most: f64 = neighbours.iter().map(|it| self.work[&it.1].1.max()).sum();
        let mut wait = Lattice::default();
        for late in lateness.iter().map(|share| share * jitter) {
            let frames =
                neighbours.iter().map(|&(earlier, other)| (earlier as f64 / 1e3 + late, other)).collect_vec();
            let ends = frames.iter().flat_map(|&(earlier, other)| {
                let inside = (1..=4)
                    .map(move |k| earlier.min(most) * f64::from(k) / 5.0)
                    .filter(move |_| self.jitter(other) > 0.0);
                [earlier, earlier - self.jitter(other)].into_iter().chain(inside)
            });
            let windows = ends
                .filter(|window| (0.0..most).contains(window))
                .chain([0.0])
                .sorted_by(f64::total_cmp)
                .dedup()
                .collect_vec();
            let excess = |&window: &f64| {
                let work = self.work_ahead(place, &frames, window);
                Lattice::of(work.points().map(|(work, p)| ((work - window).max(0.0), p)), step)
            };
            let laws = windows.iter().step_by(windows.len().div_ceil(MAX_WINDOWS)).map(excess);
            wait.add(
                &laws.reduce(|a, b| a.by_tails(&b, f64::max)).unwrap_or_default(),
                1.0 / lateness.len() as f64,
            );
        }
        wait
    }

    /// The work that is released in the `window` before the frame, or with it and goes first. `frames` gives the time
    /// from each other frame's falling due to this one's release.
    fn work_ahead(&self, place: usize, frames: &[(f64, usize)], window: f64) -> Lattice {
        let zero = Lattice::zero(self.port.step);
        let class = |place: usize| if self.is_ranked { self.port.crossings[place].class } else { 0 };
        let is_crowd = frames.len() > MAX_TOLD_APART;
        let presence = if is_crowd { 1.0 - 1.0 / frames.len() as f64 } else { 1.0 };
        let chances = |&(earlier, other): &(f64, usize)| {
            let (before, tie) = late_by_less(earlier, self.jitter(other));
            let inside = before - late_by_less(earlier - window, self.jitter(other)).0;
            (presence * inside, presence * tie, class(other).cmp(&class(place)), &self.work[&other].1)
        };
        let frames = frames.iter().map(chances).filter(|it| it.0 + it.1 > 0.0).collect_vec();
        let maybe = |work: &Lattice, p: f64| {
            let mut law = zero.clone().scaled(1.0 - p);
            law.add(work, p);
            law
        };
        // In a tie, each other frame goes first with a probability that is the frame's own uniform rank. The very first
        // is sent at once, whatever its priority.
        let ties: f64 = frames.iter().map(|it| it.1).sum();
        let ranks = (ties.ceil() as usize + 1).min(MAX_RANKS);
        let mut lower = Lattice::default();
        frames.iter().filter(|it| it.2.is_gt()).for_each(|it| lower.add(it.3, it.1 / ties.max(1.0)));
        lower.add(&zero, 1.0 - lower.total());
        // The frames of a crowd count as so many draws from their mixture.
        let sum = |terms: Vec<(&Lattice, f64)>| {
            if !is_crowd {
                return terms.iter().fold(zero.clone(), |sum, &(work, p)| sum.plus(&maybe(work, p)));
            }
            let mut mixture = Lattice::default();
            terms.iter().for_each(|&(work, p)| mixture.add(work, p / terms.len() as f64));
            mixture.add(&zero, 1.0 - mixture.total());
            mixture.times(terms.len())
        };
        let higher =
            sum(frames.iter().filter(|it| it.2.is_lt()).map(|it| (it.3, it.1)).collect()).plus(&lower);
        let mut work = Lattice::default();
        for rank in (0..ranks).map(|k| (k as f64 + 0.5) / ranks as f64) {
            let is_first: f64 = frames.iter().map(|it| 1.0 - it.1 * rank).product();
            let terms = frames.iter().map(|it| (it.3, it.0 + if it.2.is_eq() { it.1 * rank } else { 0.0 }));
            work.add(&sum(terms.collect()).plus(&maybe(&higher, 1.0 - is_first)), 1.0 / ranks as f64);
        }
        work
    }
}

/// The probabilities that a frame with this `jitter` is late by less than `time`, and by just that.
fn late_by_less(time: f64, jitter: f64) -> (f64, f64) {
    /// Half of the nanosecond to which the times are rounded.
    const SAME: f64 = 5e-4;
    let of_end = |end: f64, share: f64| match time - end {
        after if after > SAME => (share, 0.0),
        after if after > -SAME => (0.0, share),
        _ => (0.0, 0.0),
    };
    if jitter <= 0.0 {
        return of_end(0.0, 1.0);
    }
    let (early, late) = (of_end(0.0, AT_EACH_END), of_end(jitter, AT_EACH_END));
    (early.0 + late.0 + (1.0 - 2.0 * AT_EACH_END) * (time / jitter).clamp(0.0, 1.0), early.1 + late.1)
}
