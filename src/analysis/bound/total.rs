//! The exact law of all the work in a port's longest window (docs/proofs/bound.md, Lemma 12).
//!
//! Where few frames meet, this is tighter than any bound from moments.

use num_integer::Integer;

use super::grid::rounded_up;
use super::sizes::wire_sizes;
use super::windows::Windows;
use super::{Model, bits};
use crate::analysis::graph::Feed;
use crate::distribution::{Distribution, convolve};
use crate::network::Phasing;
use crate::units::Size;

/// With more frames than this, the rounding to the lattice loses more than the moments do.
const MAX_FRAMES: i64 = 64;
/// Random phases need one law for each observed flow, so they are used for fewer frames.
const MAX_FRAMES_WITH_PHASES: i64 = 12;
/// The points of the lattice, in the two cases. Each frame is rounded up to it.
const LATTICE: i64 = 1024;
const LATTICE_WITH_PHASES: i64 = 256;
/// Covers the rounding of the convolutions, and laws whose sum is a little below 1.
const MARGIN: f64 = 1.0 + 1e-6;

/// Tails of the work in bits.
#[derive(Default)]
pub(super) struct Work {
    /// For a frame of any flow, whatever the phases.
    pub any: LatticeTail,
    /// For a frame of each of the port's crossings, with the others at random phases. It may be empty.
    pub own: Vec<LatticeTail>,
}

/// A tail at evenly spaced values. It may have none, which says nothing.
#[derive(Default)]
pub(super) struct LatticeTail {
    least: f64,
    step: i64,
    /// No value is further above the least.
    span: i64,
    /// The logarithms of the probabilities, rounded up. Every end system's port keeps some thousands.
    logs: Box<[f32]>,
}

impl LatticeTail {
    /// Each (x, bound on P(X > x)), with x rising.
    pub fn steps(&self) -> impl Iterator<Item = (f64, f64)> {
        let value = |index: i64| self.least + (index * self.step).min(self.span) as f64;
        (0..).zip(&self.logs).map(move |(index, &log)| (value(index), f64::from(log).exp()))
    }
}

/// The frames of one flow in the window.
#[derive(Clone)]
struct Frames<'a> {
    most: i64,
    /// P(at least n frames), for n = `most` and downwards. The others are certain.
    doubtful: Vec<f64>,
    sizes: &'a Distribution<Size>,
}

impl Work {
    /// The work of the windows' classes that joins in a window of `length`.
    pub fn new(model: &Model, windows: &Windows, length: i64) -> Option<Self> {
        let (mut fixed, mut counted) = (0.0, Vec::new());
        for (place, crossing) in windows
            .crossings
            .iter()
            .enumerate()
            .filter(|(_, crossing)| windows.classes.contains(crossing.class))
        {
            let window = length + windows.lateness[place]?.total + windows.overtaking[place];
            match crossing.feed {
                Feed::Regulated { .. } => counted.push((place, model.gaps(crossing), window)),
                Feed::Bucket { burst, rate } => fixed += (burst.0 as f64 + bits(rate, window)).ceil(),
                Feed::Poisson { .. } | Feed::Unknown => return None,
            }
        }
        let count =
            counted.iter().fold(0, |sum: i64, (_, gaps, window)| sum.saturating_add(gaps.most(*window)));
        if count > MAX_FRAMES {
            return None;
        }
        let sizes: Vec<_> = counted
            .iter()
            .map(|&(place, ..)| wire_sizes(model.graph.network, windows.crossings[place].flow))
            .collect();
        let flows = |is_random: &dyn Fn(usize) -> bool| -> Vec<Frames> {
            let frames = counted.iter().zip(&sizes).map(|(&(place, gaps, window), sizes)| Frames {
                most: gaps.most(window),
                doubtful: gaps.doubtful(window).filter(|_| is_random(place)).collect(),
                sizes,
            });
            frames.collect()
        };
        let with_phases = model.phasing == Phasing::Flow && count <= MAX_FRAMES_WITH_PHASES;
        let own = |own| {
            tail(
                fixed,
                &flows(&|place| place != own && windows.crossings[place].slot.is_none()),
                LATTICE_WITH_PHASES,
            )
        };
        Some(Self {
            any: tail(fixed, &flows(&|_| false), LATTICE),
            own: (0..windows.crossings.len()).filter(|_| with_phases).map(own).collect(),
        })
    }
}

/// The tail, in bits, of `fixed` plus the frames of independent flows.
fn tail(fixed: f64, flows: &[Frames], points: i64) -> LatticeTail {
    let certain = |flow: &Frames| flow.most - flow.doubtful.len() as i64;
    let least: i64 = flows.iter().map(|flow| certain(flow) * flow.sizes.min().0).sum();
    let span = flows.iter().map(|flow| flow.most * flow.sizes.max().0).sum::<i64>() - least;
    let unit_of = |flow: &Frames| {
        flow.sizes.lattice_step().gcd(&if flow.doubtful.is_empty() { 0 } else { flow.sizes.min().0 })
    };
    let unit = flows.iter().fold(0, |unit, flow| unit.gcd(&unit_of(flow))).max(1);
    let step = unit * Integer::div_ceil(&span, &(unit * points)).max(1);

    let mut law = vec![1.0];
    for flow in flows {
        let above_least = flow.sizes.on_lattice(step);
        for _ in 0..if above_least.len() > 1 { certain(flow) } else { 0 } {
            law = convolve(&law, &above_least);
        }
        if !flow.doubtful.is_empty() {
            law = convolve(&law, &doubtful_work(flow, step));
        }
    }
    let (mut logs, mut above) = (vec![f32::NEG_INFINITY; law.len()], 0.0f64);
    for (log, p) in logs.iter_mut().zip(&law).rev() {
        if above > 0.0 {
            *log = rounded_up((above * MARGIN).ln());
        }
        above += p;
    }
    LatticeTail { least: fixed + least as f64, step, span, logs: logs.into() }
}

/// The law of the work of a flow's doubtful frames, in steps: Horner's rule on their number.
fn doubtful_work(flow: &Frames, step: i64) -> Vec<f64> {
    let cell = |size: Size| Integer::div_ceil(&size.0, &step) as usize;
    let mut frame = vec![0.0; cell(flow.sizes.max()) + 1];
    flow.sizes.points().iter().for_each(|&(size, p)| frame[cell(size)] += p);
    let mut law = vec![flow.doubtful[0]];
    for (more, fewer) in flow.doubtful.iter().zip(flow.doubtful[1..].iter().chain(&[1.0])) {
        law = convolve(&law, &frame);
        law[0] += fewer - more;
    }
    law
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(tail: &LatticeTail, bits: f64) -> f64 {
        tail.steps().take_while(|step| step.0 <= bits).last().map_or(1.0, |step| step.1)
    }

    #[test]
    fn ten_coin_flips_give_the_binomial_tail() {
        let sizes = &Distribution::new([(Size(100), 0.5), (Size(300), 0.5)]).unwrap();
        let tail = tail(7.0, &[Frames { most: 10, doubtful: Vec::new(), sizes }], LATTICE);
        for (bits, ways) in [(3007.0, 0.0), (2807.0, 1.0), (2607.0, 11.0), (2407.0, 56.0)] {
            assert!((ways / 1024.0..=ways / 1023.0).contains(&at(&tail, bits)), "{bits}");
        }
    }

    #[test]
    fn doubtful_frames_come_with_their_probabilities() {
        let sizes = &Distribution::constant(Size(100));
        let tail = tail(0.0, &[Frames { most: 3, doubtful: vec![0.1, 0.4], sizes }], LATTICE);
        for (bits, p) in [(99.0, 1.0), (100.0, 0.4), (200.0, 0.1), (300.0, 0.0)] {
            assert!((p..=p * 1.001).contains(&at(&tail, bits)), "{bits}");
        }
    }
}
