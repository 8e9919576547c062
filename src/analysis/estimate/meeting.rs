//! A wait, told apart by its leader: the longest of the frames that are sent just before the observed one.

use itertools::Itertools;

use super::traffic::BANDS;
use crate::distribution::Lattice;

/// One lattice for each band of sizes.
pub(super) type ByBand = [Lattice; BANDS];

pub(super) fn add_bands(sum: &mut ByBand, more: &ByBand, weight: f64) {
    sum.iter_mut().zip(more).for_each(|(sum, band)| sum.add(band, weight));
}

/// What a frame waits for at one port.
#[derive(Clone, Default)]
pub(super) struct Meeting {
    pub wait: Lattice,
    /// The part of `wait` with no frame ahead. Like the next, it is left empty where no frame goes on.
    pub alone: Lattice,
    /// The parts with a leader in each band.
    pub behind: Box<ByBand>,
}

impl Meeting {
    /// A wait at a frame's last port.
    pub fn last(wait: Lattice) -> Self {
        Self { wait, ..Self::default() }
    }

    /// `ahead` is what one frame of each band adds to a wait, weighted by how often it comes. `frames` gives the
    /// number of frames in the busy period, from the wait as a multiple of what one adds on average.
    pub fn new(wait: Lattice, ahead: &ByBand, frames: impl Fn(f64) -> f64) -> Self {
        let step = wait.step();
        let total: f64 = ahead.iter().map(Lattice::total).sum();
        let bands = ahead.iter().positions(|band| !band.is_empty()).rev().collect_vec();
        let weights =
            bands.iter().map(|&band| ahead[band].clone().scaled(1.0 / total).plus(&wait)).collect_vec();
        let lengths = bands.iter().map(|&band| ahead[band].max()).collect_vec();
        let mut parts = vec![vec![0.0; wait.masses().len()]; bands.len()];
        let mut shares = vec![0.0; bands.len()];
        for (place, (value, mass)) in wait.points().enumerate().filter(|it| it.1.0 > 0.0) {
            for (share, weights) in shares.iter_mut().zip(&weights).filter(|it| !it.1.is_empty()) {
                *share = weights.at((value / weights.step()) as usize);
            }
            let sum: f64 = shares.iter().sum();
            if sum <= 0.0 {
                parts.iter_mut().take(1).for_each(|longest| longest[place] = mass);
                continue;
            }
            let count = frames(
                value * sum
                    / shares.iter().zip(&lengths).map(|(a, b)| a * b).sum::<f64>().max(f64::MIN_POSITIVE),
            )
            .max(1.0);
            // Of a geometric number of frames with this mean, one is among the share s with probability ns/(1 + (n − 1)s).
            let (mut longer, mut taken) = (0.0, 0.0);
            for (part, share) in parts.iter_mut().zip(&shares) {
                longer += share / sum;
                let reached = count * longer / (1.0 + (count - 1.0) * longer);
                part[place] = mass * (reached - std::mem::replace(&mut taken, reached)).max(0.0);
            }
        }
        let mut behind = Box::<ByBand>::default();
        for (&band, part) in bands.iter().zip(parts) {
            behind[band] = Lattice::new(step, wait.cells().start, part);
        }
        let alone = if bands.is_empty() { wait.clone() } else { Lattice::zero(step).scaled(wait.at(0)) };
        Self { wait, alone, behind }
    }

    /// With an independent time added.
    pub fn plus(mut self, time: &Lattice) -> Self {
        [&mut self.wait, &mut self.alone]
            .into_iter()
            .chain(self.behind.iter_mut())
            .for_each(|part| *part = part.plus(time));
        self
    }
}

/// What is left of a frame in service: at r, the rate of the frames that take r or longer.
pub(super) fn residual(rates: &Lattice) -> Lattice {
    let mut longer = 0.0;
    let of_cell = |cell: usize| {
        let middle = longer + rates.at(cell) / 2.0;
        longer += rates.at(cell);
        if cell == 0 { (longer - rates.at(0)) / 2.0 } else { middle }
    };
    let mut masses = (0..rates.cells().end).rev().map(of_cell).map(|rate| rate * rates.step()).collect_vec();
    masses.reverse();
    Lattice::new(rates.step(), 0, masses)
}

/// The work that a frame finds, with the one in service counted whole. `rates` are those of the frames of each length.
///
/// A wait v is the rest r of one frame and a further wait v − r, with a weight of rate(length ≥ r)·P(v − r).
pub(super) fn with_whole_frame(wait: &Lattice, rates: &Lattice) -> Lattice {
    let (wait, rates) = (wait.with_step(rates.step()), rates.with_step(wait.step()));
    let (end, longest) = (wait.cells().end, rates.cells().end);
    let mut weights = vec![0.0; end + longest];
    let at_least =
        (0..longest).map(|rest| rates.exceedance((rest as f64 - 0.5) * rates.step())).collect_vec();
    for (further, &mass) in wait.cells().zip(wait.masses()) {
        weights[further..]
            .iter_mut()
            .zip(&at_least)
            .skip(1)
            .for_each(|(weight, rate)| *weight += mass * rate);
    }
    let mut whole = vec![0.0; end + longest];
    let mut each = |cell: usize| {
        whole[cell] = if weights[cell] > 0.0 { 0.0 } else { wait.at(cell) };
        if weights[cell] > 0.0 { wait.at(cell) / weights[cell] } else { 0.0 }
    };
    let per_weight = (0..end + longest).map(&mut each).collect_vec();
    for (further, &mass) in wait.cells().zip(wait.masses()) {
        let mut sum = 0.0;
        for length in 1..longest {
            sum += per_weight[further + length];
            whole[further + length] += rates.at(length) * mass * sum;
        }
    }
    Lattice::new(wait.step(), 0, whole)
}
