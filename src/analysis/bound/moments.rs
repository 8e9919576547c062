//! Bounds K(θ) on E[exp(θ·Z)], where Z is the greatest excess of arrived work over service in any window
//! that ends at a fixed time (docs/bound.md, Lemmas 2, 4 and 5). Work is in bits.
//!
//! Every array that is not named otherwise has one entry for each cell of window lengths.

use std::ops::Range;

use super::Model;
use super::traffic::{Link, Traffic};
use crate::analysis::fabric::{Feed, Visit};
use crate::units::{PS_PER_SECOND, Rate};

/// Added to ln K, for the rounding of a few million operations and the tolerance of a law's sum.
const ABSOLUTE_MARGIN: f64 = 1e-6;
/// The same for the terms that cancel in ln K, as a share of their size.
const RELATIVE_MARGIN: f64 = 1e-10;
/// Products are turned into logarithms after this many factors, before they underflow.
const FACTORS_PER_LOG: usize = 32;

/// ln K(θ) for each exponent, as frames of different sources see it.
pub(super) struct Moments {
    thetas: Vec<f64>,
    /// A row for each source, then one for a frame of no source, then one for any frame.
    logs: Vec<f32>,
}

impl Moments {
    fn row(&self, row: usize) -> impl Iterator<Item = (f64, f64)> {
        let logs = self.logs[row * self.thetas.len()..].iter();
        self.thetas.iter().copied().zip(logs.map(|&log| log.into()))
    }

    fn rows(&self) -> usize {
        self.logs.len() / self.thetas.len()
    }

    /// (θ, ln K) for a frame that is independent of all sources but `own`.
    pub fn seen_by(&self, own: Option<usize>) -> impl Iterator<Item = (f64, f64)> {
        self.row(own.unwrap_or(self.rows() - 2))
    }

    /// (θ, ln K) for a frame of any source.
    pub fn seen_by_all(&self) -> impl Iterator<Item = (f64, f64)> {
        self.row(self.rows() - 1)
    }
}

/// The windows over which the work of one class of a port is counted.
pub(super) struct Windows<'a> {
    pub visits: &'a [Visit],
    pub traffic: &'a Traffic,
    /// The lengths that bound the cells, from 0 up, in picoseconds.
    pub lengths: &'a [i64],
    /// For each visit, by how much the window of its due times is longer. `None` has no bound.
    pub widening: Vec<Option<i64>>,
    /// For each visit, for how long after the window's end its frames still overtake.
    pub overtaking: Vec<i64>,
}

/// A flow whose work has the log-moment `amount`·g(θ), for a g that depends on its feed.
struct Term {
    place: usize,
    amount: Vec<f64>,
}

/// A source's moment as a share of what it would be if all its doubtful frames came.
///
/// In each cell the doubtful frames are in order of falling probability, and come in that order.
struct Source {
    places: Vec<usize>,
    /// Row k is the probability that exactly the first k of them come.
    weights: Vec<Vec<f64>>,
    /// Row k names the flow of frame k + 1, by its index in `places`; `places.len()` is no frame.
    owners: Vec<Vec<u32>>,
    /// False for a Poisson flow, whose only doubtful frame is the observed one.
    lowers_link: bool,
    share: Vec<f64>,
    /// The factor by which its link's moment rises when the observed frame is the source's own.
    rise: Vec<f64>,
}

struct LinkState {
    terms: Vec<Term>,
    sources: Vec<Source>,
    /// What the link can deliver.
    cap: Vec<f64>,
    is_loose: bool,
    /// The log-moment of the lesser of the work and the cap, at the last exponent.
    shaped: Vec<f64>,
    /// The last exponent's unshaped bound over its shaped one.
    unshaped_excess: Vec<f64>,
    /// The bound carried on from the exponent before, over the shaped one.
    carried_excess: Vec<f64>,
}

impl Windows<'_> {
    /// ln K at each rung, for a server of `rate`.
    pub fn moments(&self, model: &Model, rate: Rate, rungs: Range<i32>) -> Moments {
        // The loops over the cells, which are all inlined, get the widest vectors that the machine has.
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || self.climb(model, rate, rungs),
        )
    }

    #[inline(always)]
    fn climb(&self, model: &Model, rate: Rate, rungs: Range<i32>) -> Moments {
        let mut links: Vec<_> = self.traffic.links.iter().map(|link| self.link(model, link)).collect();
        let served: Vec<f64> = self.lengths.iter().map(|&length| bits(rate, length)).collect();
        let thetas: Vec<f64> = rungs.clone().map(|rung| model.ladder.theta(rung)).collect();
        let rows = links.iter().map(|link| link.sources.len()).sum::<usize>() + 2;
        let mut logs = vec![0.0; rows * thetas.len()];
        let cells = self.lengths.len() - 1;
        let (mut weights, mut scratch) = (vec![0.0; cells], [vec![0.0; cells], vec![0.0; cells]]);
        for (column, (rung, &theta)) in rungs.zip(&thetas).enumerate() {
            let step = theta - column.checked_sub(1).map_or(0.0, |before| thetas[before]);
            weights.iter_mut().zip(&served).for_each(|(weight, served)| *weight = -theta * served);
            for link in &mut links {
                link.advance(model, self.visits, rung, step, &mut scratch);
                weights.iter_mut().zip(&link.shaped).for_each(|(weight, shaped)| *weight += shaped);
            }
            let top = weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            for (cell, weight) in weights.iter_mut().enumerate() {
                let width = if cell + 1 < cells { served[cell + 1] - served[cell] } else { f64::INFINITY };
                *weight = ((*weight - top).exp() * -(-theta * width).exp_m1()).max(1e-200);
            }
            let margin = ABSOLUTE_MARGIN + RELATIVE_MARGIN * (top.abs() + theta * served[cells]);
            let mut sums = Vec::with_capacity(rows);
            for link in &mut links {
                link.own_sums(&weights, &mut sums);
            }
            sums.push(weights.iter().sum());
            let mut highest = f32::NEG_INFINITY;
            for (row, sum) in sums.into_iter().enumerate() {
                let log =
                    Some(top + sum.ln() + margin).filter(|log| log.is_finite()).unwrap_or(f64::INFINITY);
                // Single precision halves the memory of a large network.
                let log = (log as f32).next_up();
                logs[row * thetas.len() + column] = log;
                highest = highest.max(log);
            }
            logs[(rows - 1) * thetas.len() + column] = highest;
        }
        Moments { thetas, logs }
    }

    /// The window of due times that each cell counts for a visit.
    fn due(&self, place: usize) -> impl Iterator<Item = i64> {
        let extra = self.widening[place].unwrap_or(0) + self.overtaking[place];
        self.lengths[1..].iter().map(move |length| length + extra)
    }

    fn link(&self, model: &Model, link: &Link) -> LinkState {
        let places = || link.untimed.iter().chain(link.sources.iter().flatten()).copied();
        let overtaking = places().map(|place| self.overtaking[place]).max().unwrap_or(0);
        let cap = |length: &i64| {
            link.line.map_or(f64::INFINITY, |line| bits(line, length + overtaking) + link.largest.0 as f64)
        };
        let term = |place: usize| {
            let visit = &self.visits[place];
            let amount = |window: i64| match visit.feed {
                Feed::Regulated { .. } => model.gaps(visit).most(window) as f64,
                Feed::Bucket { burst, rate } => burst.0 as f64 + bits(rate, window),
                Feed::Poisson { rate } => rate * window as f64 / PS_PER_SECOND as f64,
                Feed::Unknown => 0.0,
            };
            Term { place, amount: self.due(place).map(amount).collect() }
        };
        let cells = self.lengths.len() - 1;
        LinkState {
            terms: places().map(term).collect(),
            sources: link.sources.iter().map(|places| self.source(model, places)).collect(),
            cap: self.lengths[1..].iter().map(cap).collect(),
            is_loose: places()
                .any(|place| self.widening[place].is_none() || self.visits[place].feed == Feed::Unknown),
            shaped: vec![0.0; cells],
            unshaped_excess: vec![0.0; cells],
            carried_excess: vec![0.0; cells],
        }
    }

    fn source(&self, model: &Model, places: &[usize]) -> Source {
        let cells = self.lengths.len() - 1;
        let is_poisson = matches!(self.visits[places[0]].feed, Feed::Poisson { .. });
        let (mut weights, mut owners) = (vec![vec![0.0; cells]], Vec::new());
        let mut windows: Vec<_> = places.iter().map(|&place| self.due(place)).collect();
        let mut frames = Vec::new();
        for cell in 0..cells {
            frames.clear();
            for (owner, (&place, windows)) in (0u32..).zip(places.iter().zip(&mut windows)) {
                let window = windows.next().unwrap_or(0);
                if is_poisson {
                    frames.push((0.0, owner));
                } else {
                    frames.extend(model.gaps(&self.visits[place]).doubtful(window).map(|p| (p, owner)));
                }
            }
            frames.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            while owners.len() < frames.len() {
                owners.push(vec![places.len() as u32; cells]);
                weights.push(vec![0.0; cells]);
            }
            let mut above = 1.0;
            for (k, &(p, owner)) in frames.iter().enumerate() {
                (weights[k][cell], owners[k][cell]) = (above - p, owner);
                above = p;
            }
            weights[frames.len()][cell] = above;
        }
        let (share, rise) = (vec![1.0; cells], vec![1.0; cells]);
        Source { places: places.to_vec(), weights, owners, lowers_link: !is_poisson, share, rise }
    }
}

impl LinkState {
    /// Moves on to the next rung, whose exponent is `step` above the last.
    #[inline(always)]
    fn advance(
        &mut self,
        model: &Model,
        visits: &[Visit],
        rung: i32,
        step: f64,
        scratch: &mut [Vec<f64>; 2],
    ) {
        let [log, product] = scratch;
        log.fill(if self.is_loose { f64::INFINITY } else { 0.0 });
        let size_log = |place: usize| model.sizes[visits[place].flow].log(rung);
        for term in &self.terms {
            let unit = match visits[term.place].feed {
                Feed::Regulated { .. } => size_log(term.place),
                Feed::Poisson { .. } => size_log(term.place).exp_m1(),
                Feed::Bucket { .. } | Feed::Unknown => model.ladder.theta(rung),
            };
            log.iter_mut().zip(&term.amount).for_each(|(log, amount)| *log += amount * unit);
        }
        for sources in self.sources.chunks_mut(FACTORS_PER_LOG) {
            product.fill(1.0);
            for source in sources {
                source.advance(size_log);
                if source.lowers_link {
                    product
                        .iter_mut()
                        .zip(&source.share)
                        .for_each(|(all, share)| *all = at_least(*all * share, 1e-200));
                }
            }
            log.iter_mut().zip(&*product).for_each(|(log, product)| *log += product.ln());
        }
        for (cell, &log) in log.iter().enumerate() {
            let carried = self.shaped[cell] + step * self.cap[cell];
            let excess = (log - carried).abs().exp();
            (self.shaped[cell], self.unshaped_excess[cell], self.carried_excess[cell]) =
                if log < carried { (log, 1.0, excess) } else { (carried, excess, 1.0) };
        }
    }

    /// Adds to `sums`, for each source, the sum of the cells' weights when the observed frame is its own.
    #[inline(always)]
    fn own_sums(&mut self, weights: &[f64], sums: &mut Vec<f64>) {
        for source in &mut self.sources {
            let cells = source.rise.len();
            let (unshaped, carried) = (&self.unshaped_excess[..cells], &self.carried_excess[..cells]);
            let share = &source.share[..cells];
            for (cell, rise) in source.rise.iter_mut().enumerate() {
                let (kept, fresh) = (*rise * carried[cell], unshaped[cell] / share[cell]);
                *rise = if kept < fresh { kept } else { fresh };
            }
            sums.push(dot(&source.rise, weights));
        }
    }
}

/// Eight sums side by side, in an order that does not depend on the machine.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

impl Source {
    #[inline(always)]
    fn advance(&mut self, size_log: impl Fn(usize) -> f64) {
        self.share.copy_from_slice(&self.weights[0]);
        if let ([place], [_, weights]) = (&self.places[..], &self.weights[..]) {
            // The common case of one doubtful frame needs no table.
            let absent = (-size_log(*place)).exp();
            for (share, weight, owner) in itertools::izip!(&mut self.share, weights, &self.owners[0]) {
                *share = at_least(*share * if *owner == 0 { absent } else { 1.0 } + weight, 1e-100);
            }
            return;
        }
        let absent: Vec<f64> =
            self.places.iter().map(|&place| (-size_log(place)).exp()).chain([1.0]).collect();
        for (weights, owners) in self.weights[1..].iter().zip(&self.owners) {
            for (share, weight, &owner) in itertools::izip!(&mut self.share, weights, owners) {
                *share = at_least(*share * absent[owner as usize] + weight, 1e-100);
            }
        }
    }
}

/// Raising a moment is safe, and keeps products clear of subnormal numbers.
fn at_least(value: f64, floor: f64) -> f64 {
    if value > floor { value } else { floor }
}

/// What a link of `rate` sends in a time.
pub(super) fn bits(rate: Rate, picoseconds: i64) -> f64 {
    rate.0 as f64 * picoseconds as f64 / PS_PER_SECOND as f64
}
