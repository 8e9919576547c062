//! One hop as a frame sees it that comes over a given input link, its *route link*: a part that is
//! independent of the hops before, plus a slope times the work of that link (docs/proofs/bound.md, Lemma 10).

use std::ops::Range;

use itertools::izip;

use super::floats::{at_least, at_most, exp_above, ln_above};
use super::grid::LogMoment;
use super::link::LinkMoments;
use super::moments::Cells;

/// The slopes that are tried are θ·2^(−k/2) for k below this, and then 0. The least, θ/23, adds the whole
/// work of a link at next to no cost, so smaller ones gain nothing.
pub(super) const SLOPES: usize = 10;

/// The windows up to some length, or those beyond it.
///
/// The route link matters only as far as the longest window reaches, and nearly all delay comes from short
/// ones. So the two are bounded apart, and their moments added.
pub(super) struct Band {
    cells: Range<usize>,
    /// Holds the route link's work of every window of the band, wherever that ends.
    length: i64,
    /// For each exponent and slope, the log-moment of the hop less the slope times the route link's work.
    pub intercepts: Vec<[f64; SLOPES + 1]>,
    /// For each exponent, the log-moment of the route link's work.
    work: Vec<f64>,
    /// For each exponent and each of the link's sources, the factor by which that moment rises for its frames.
    rises: Vec<f64>,
}

/// What the exponents of a port say of a frame that comes over one of its links.
pub(super) struct RouteLink {
    pub bands: Vec<Band>,
    /// What the link can deliver beyond its first frame, in each length that bounds a cell. It is never less
    /// than what the port serves.
    line: Vec<f64>,
    scratch: [Vec<f64>; 4],
}

impl RouteLink {
    /// `lengths` bound the cells, of which the first `short` make a band. The windows end within `range`.
    pub fn new(lengths: &[i64], short: usize, range: i64, line: Vec<f64>) -> Self {
        let band = |cells: Range<usize>| Band {
            length: lengths[cells.end] + range,
            cells,
            intercepts: Vec::new(),
            work: Vec::new(),
            rises: Vec::new(),
        };
        let bands = [0..short, short..lengths.len() - 1].into_iter().filter(|cells| !cells.is_empty());
        Self {
            bands: bands.map(band).collect(),
            line,
            scratch: std::array::from_fn(|_| vec![0.0; lengths.len()]),
        }
    }

    /// The windows that the link's moments need beyond those of the cells.
    pub fn lengths(&self) -> impl Iterator<Item = i64> {
        self.bands.iter().map(|band| band.length)
    }

    /// Takes in the next exponent.
    #[inline(always)]
    pub fn record(&mut self, cells: &Cells, link: &LinkMoments) {
        let Cells { theta, served, decay, work, margin } = cells;
        let [beyond, delivered, others, sums] = &mut self.scratch;
        let mut highest = 0.0;
        for (others, all, own) in izip!(&mut *others, work, &link.shaped) {
            highest = at_least(all - own, highest);
            *others = highest;
        }
        delivered.iter_mut().zip(&self.line).for_each(|(all, line)| *all = theta * (link.first_frame + line));
        for (number, band) in self.bands.iter_mut().enumerate() {
            // `beyond[i]` becomes ln G_i. On the way it is the logarithm of G_i's leading factor, and `sums[i]`
            // is first the next such factor over this one, and then G_i over it.
            let Range { start, end } = band.cells;
            for (beyond, others, served) in izip!(&mut beyond[start..end], &others[start..], &served[start..])
            {
                *beyond = others - theta * served;
            }
            beyond[end] = others[end - 1] - theta * served[end];
            for (sum, this, next) in izip!(&mut sums[start..end], &beyond[start..], &beyond[start + 1..]) {
                *sum = exp_above(next - this);
            }
            let mut after = 1.0;
            for (sum, decay) in sums[start..end].iter_mut().zip(&decay[start..end]).rev() {
                after = decay + *sum * after;
                *sum = after;
            }
            for (beyond, sum) in beyond[start..end].iter_mut().zip(&sums[start..]) {
                *beyond += ln_above(*sum);
            }
            // Infinity less infinity arises only where the margin is infinite too.
            let mut intercepts = [0.0; SLOPES + 1];
            for (k, intercept) in intercepts.iter_mut().enumerate() {
                let highest = greatest(&beyond[start..=end], 1.0 - slope(k), &delivered[start..=end]);
                *intercept = at_most(highest + margin, f64::INFINITY);
            }
            band.intercepts.push(intercepts);
            let window = work.len() + number;
            band.work.push(link.unshaped[window] + margin);
            band.rises.extend(link.own_rises(window));
        }
    }
}

impl Band {
    /// The moment of the route link's work for a frame of one of the link's sources, or of none. The exponents
    /// that were recorded start at `first`.
    pub fn work(&self, first: i32, own: Option<usize>) -> LogMoment {
        let sources = self.rises.len() / self.work.len();
        let rise = |column: usize| own.map_or(0.0, |own| ln_above(self.rises[column * sources + own]));
        LogMoment::new(
            first,
            self.work.iter().enumerate().map(|(column, log)| log + rise(column)),
            f64::INFINITY,
        )
    }
}

/// Slope k as a share of θ.
#[inline(always)]
fn slope(k: usize) -> f64 {
    let odd = if k % 2 == 1 { std::f64::consts::FRAC_1_SQRT_2 } else { 1.0 };
    if k < SLOPES { odd / f64::from(1u32 << (k / 2)) } else { 0.0 }
}

/// The greatest a + `factor`·b, in four lanes side by side.
#[inline(always)]
fn greatest(a: &[f64], factor: f64, b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut lanes = [f64::NEG_INFINITY; 4];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..4 {
            lanes[lane] = at_least(a[lane] + factor * b[lane], lanes[lane]);
        }
    }
    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| a + factor * b);
    rest.chain(lanes).fold(f64::NEG_INFINITY, at_least)
}
