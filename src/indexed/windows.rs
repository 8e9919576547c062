//! A probabilistic arrival curve as one law for each window, and the waits that follow from it
//! (docs/proofs/estimate.md).

use itertools::Itertools;
use ndarray::{Array1, Array2, ArrayView1, Axis};

use super::{ArrivalFamily, ServiceFamily};
use crate::curve::{Curve, Number, Piece};
use crate::distribution::Lattice;

/// Where a mass is 0 at one end of an interval, it counts as this share of the other end. A geometric
/// interpolation then has the mean of a straight line, since (1 − 0.2) / ln 5 is ½.
const RAMP: f64 = 0.2;
/// A law that ends with less mass than this was cut off there.
const FADED: f64 = 1e4 * Lattice::LEAST_MASS;
/// The most waits at which [`WindowLaws::overtaken_wait`] works its formula out.
const TESTED_WAITS: usize = 24;

/// The work that joins a queue in the windows that end at one instant, as time at the queue's rate.
#[derive(Debug, Clone, Default)]
pub(crate) struct WindowLaws(Vec<WindowLaw>);

/// The work of one window.
#[derive(Debug, Clone)]
pub(crate) struct WindowLaw {
    pub window: f64,
    pub work: Lattice,
    /// The links cannot bring more. Between two windows it is at least the straight line.
    pub limit: f64,
    /// The queue is empty at the window's start with probability `idle.0` + `idle.1` times the work.
    pub idle: (f64, f64),
}

impl FromIterator<WindowLaw> for WindowLaws {
    /// The windows start at 0. Each later one is a power of two after the one before, and a multiple of that power.
    fn from_iter<I: IntoIterator<Item = WindowLaw>>(laws: I) -> Self {
        Self(laws.into_iter().collect())
    }
}

impl WindowLaws {
    pub fn laws(&self) -> &[WindowLaw] {
        &self.0
    }

    /// The longest step of any law.
    fn step(&self) -> f64 {
        self.0.iter().map(|law| law.work.step()).fold(0.0, f64::max)
    }

    /// The work in any `window` up to the longest, as a mixture of its two neighbours.
    pub fn at(&self, window: f64) -> Lattice {
        let next = self.0.partition_point(|law| law.window < window).clamp(1, self.0.len() - 1);
        let (before, after) = (&self.0[next - 1], &self.0[next]);
        let share = ((window - before.window) / (after.window - before.window)).min(1.0);
        let mut work = before.work.clone().scaled(1.0 - share);
        work.add(&after.work, share);
        work
    }

    /// The law of the wait in a FIFO queue, by Beneš's formula: it passes x if, for some window τ, the queue was
    /// empty at the start and the work since is τ + x.
    pub fn wait(&self) -> Lattice {
        let mut tails = Tails::default();
        let can_wait = self.0.iter().rposition(|law| law.work.max() >= law.window).unwrap_or(0);
        self.each(0.0, self.0[(can_wait + 1).min(self.0.len() - 1)].window, |row| {
            let skipped = row.window.saturating_sub(row.first).min(row.masses.len());
            let start = row.first.saturating_sub(row.window);
            let terms = row.masses[skipped..].iter().zip(&row.idle[skipped..]);
            let tail = &mut tails.with_step(row.step, start + terms.len())[start..];
            tail.iter_mut().zip(terms).for_each(|(sum, (mass, idle))| *sum += mass * idle * row.scale);
        });
        tails.law(self.0[0].work.step(), 1.0)
    }

    /// The law of the time to clear the work `found`, while this traffic overtakes. By Kendall's identity,
    /// a queue that holds v first empties at x with probability (v/x)·P(the work in x is x − v).
    pub fn time_to_clear(&self, found: &Lattice) -> Lattice {
        let (mut ends, mut step, mut weighted) = (Tails::default(), 0.0, Vec::new());
        self.each(found.step(), f64::INFINITY, |row| {
            if row.step != std::mem::replace(&mut step, row.step) {
                // Reversed, so that each sum runs forwards through both operands.
                let found = found.with_step(step);
                weighted = (0..found.cells().end).rev().map(|cell| cell as f64 * found.at(cell)).collect();
            }
            let start = row.window as isize + 1 - weighted.len() as isize;
            let mass = dot(&weighted, start, row.masses, row.first as isize) * row.scale / row.window as f64;
            ends.with_step(step, row.window + 1)[row.window] = mass;
        });
        // So far these are masses. Half of each lies above its own value.
        for (_, masses) in &mut ends.0 {
            let mut above = 0.0;
            for mass in masses.iter_mut().rev() {
                above += *mass;
                *mass = above - *mass / 2.0;
            }
        }
        let busy: f64 = ends.0.iter().map(|tail| tail.1[0]).sum();
        ends.law(found.step(), found.exceedance(0.0) / busy.max(f64::MIN_POSITIVE))
    }

    /// The law of the wait by Beneš's formula, with the windows of the `higher` traffic longer by the wait. It is too
    /// high in the body, but counts no frame twice.
    ///
    /// `blocking` is further work ahead, and the waits of interest end at `longest`. There is none if a busy
    /// period can hold so many frames that one more does not matter.
    pub fn overtaken_wait(
        &self,
        higher: &Self,
        blocking: &Lattice,
        idle: f64,
        longest: f64,
    ) -> Option<Lattice> {
        let horizon = self.0[self.0.len() - 1].window;
        let step = self.step().max(higher.step()).max(blocking.step());
        if horizon > step * Lattice::MAX_CELLS as f64 {
            return None;
        }
        let stride = ((longest / step) as usize).div_ceil(TESTED_WAITS).max(1);
        let mut later = vec![(0, vec![1.0])];
        higher.each(step, horizon, |row| {
            later.push((
                row.first + row.masses.len(),
                row.masses.iter().rev().map(|mass| mass * row.scale).collect(),
            ));
        });
        let blocked = |law: &WindowLaw| WindowLaw {
            work: law.work.plus(blocking),
            limit: law.limit + blocking.max(),
            ..*law
        };
        let mut tested = [0.0; TESTED_WAITS + 1];
        self.0.iter().map(blocked).collect::<Self>().each(step, horizon, |row| {
            for (index, sum) in tested.iter_mut().enumerate() {
                let total = row.window + index * stride;
                let Some((end, reversed)) = later.get(total) else { break };
                *sum += row.scale
                    * dot(reversed, total as isize + 1 - *end as isize, row.masses, row.first as isize);
            }
        });
        let between = |(&low, &high): (&f64, &f64)| {
            let ratio = if low > 0.0 { (high / low).powf(1.0 / stride as f64) } else { 0.0 };
            std::iter::successors(Some(low * idle), move |p| Some(p * ratio)).take(stride)
        };
        Some(Lattice::of_tail(step, &tested.iter().tuple_windows().flat_map(between).collect_vec()))
    }

    /// Visits the law of each window up to `longest`, a step apart. That is the law's own, or else `least_step`.
    ///
    /// Between two known windows each mass grows geometrically, and the total is scaled back to 1. Poisson and
    /// binomial counts stay Poisson and binomial that way.
    fn each(&self, least_step: f64, longest: f64, mut visit: impl FnMut(Row)) {
        let steps = self.0.iter().scan(least_step, |step, law| {
            *step = law.work.step().max(*step);
            Some((law, *step))
        });
        let known = steps.filter(|(law, step)| law.window % step == 0.0 && law.window <= longest);
        let (mut masses, mut ratios, mut idle) = (Vec::new(), Vec::new(), Vec::new());
        for ((before, _), (after, step)) in known.tuple_windows() {
            let (low, high) = (before.work.with_step(step), after.work.with_step(step));
            // Past an end that has faded out, a mass is not 0 but unknown, and far too small to count.
            let has_faded = |mass: Option<&f64>| mass.is_some_and(|&mass| mass < FADED);
            let (lower, upper) =
                (low.cells().start.min(high.cells().start), low.cells().end.max(high.cells().end));
            let first = if has_faded(high.masses().first()) { high.cells().start } else { lower };
            let last = if has_faded(low.masses().last()) { low.cells().end } else { upper };
            let start = (before.window / step) as usize;
            let count = (after.window / step) as usize - start;
            for list in [&mut masses, &mut ratios, &mut idle] {
                list.clear();
            }
            for cell in first..upper {
                let (from, to) = (low.at(cell), high.at(cell));
                let (from, to) =
                    (if from > 0.0 { from } else { RAMP * to }, if to > 0.0 { to } else { RAMP * from });
                masses.push(from);
                ratios.push(if from > 0.0 { to / from } else { 0.0 });
                idle.push((after.idle.0 + after.idle.1 * cell as f64 * step).clamp(0.0, 1.0));
            }
            for _ in 0..count.ilog2() {
                ratios.iter_mut().for_each(|ratio| *ratio = ratio.sqrt());
            }
            masses.truncate(last.saturating_sub(first));
            for k in 1..count {
                masses.iter_mut().zip(&ratios).for_each(|(mass, ratio)| *mass *= ratio);
                let limit = before.limit + (after.limit - before.limit) * k as f64 / count as f64;
                let masses = &masses[..((limit / step) as usize + 1).saturating_sub(first).min(masses.len())];
                let scale = 1.0 / ArrayView1::from(masses).sum().max(f64::MIN_POSITIVE);
                visit(Row { step, window: start + k, first, masses, scale, idle: &idle });
            }
            let (own, masses) = (high.cells().start, high.masses());
            visit(Row {
                step,
                window: start + count,
                first: own,
                masses,
                scale: 1.0,
                idle: &idle[own - first..],
            });
        }
    }
}

/// The law of one window's work, all in steps: the probability of `first` + k is `scale`·`masses[k]`.
struct Row<'a> {
    step: f64,
    window: usize,
    first: usize,
    masses: &'a [f64],
    scale: f64,
    /// For each of the masses, the probability that the queue is empty at the window's start.
    idle: &'a [f64],
}

/// Parts of one tail, each at the multiples of its own step. Long windows have long steps, and the short ones keep
/// the body of the law fine.
#[derive(Default)]
struct Tails(Vec<(f64, Vec<f64>)>);

impl Tails {
    /// The part with this step, which is no shorter than any before, and with at least `length` entries.
    fn with_step(&mut self, step: f64, length: usize) -> &mut [f64] {
        if self.0.last().is_none_or(|part| part.0 < step) {
            self.0.push((step, Vec::new()));
        }
        let last = self.0.len() - 1;
        let tail = &mut self.0[last].1;
        tail.resize(tail.len().max(length), 0.0);
        tail
    }

    /// The law whose tail is `scale` times their sum, on a step of at least `least_step`.
    fn law(&self, least_step: f64, scale: f64) -> Lattice {
        let end = |(step, tail): &(f64, Vec<f64>)| {
            tail.iter().rposition(|&p| p > Lattice::LEAST_MASS).map_or(0.0, |last| (last + 1) as f64 * step)
        };
        let end = self.0.iter().map(end).fold(0.0, f64::max);
        let step = least_step.max(2.0 * Lattice::step_below(end / Lattice::MAX_CELLS as f64));
        let at = |x: f64, (own, tail): &(f64, Vec<f64>)| {
            let (cell, entry) = (x / own, |cell: usize| tail.get(cell).unwrap_or(&0.0));
            let (below, above) = (cell as usize, cell - (cell as usize) as f64);
            entry(below) * (1.0 - above) + entry(below + 1) * above
        };
        let sum = |cell: usize| scale * self.0.iter().map(|part| at(cell as f64 * step, part)).sum::<f64>();
        Lattice::of_tail(step, &(0..(end / step).ceil() as usize).map(sum).collect_vec())
    }
}

/// The sum of the products of two lists, which start at the given places of one axis.
fn dot(a: &[f64], a_start: isize, b: &[f64], b_start: isize) -> f64 {
    let start = a_start.max(b_start);
    let (Some(a), Some(b)) = (a.get((start - a_start) as usize..), b.get((start - b_start) as usize..))
    else {
        return 0.0;
    };
    let count = a.len().min(b.len());
    ArrayView1::from(&a[..count]).dot(&ArrayView1::from(&b[..count]))
}

/// The quantiles of each window's work, which is what a result keeps of its [`WindowLaws`].
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct WindowQuantiles {
    windows: Vec<f64>,
    /// For each of [`Self::PROBABILITIES`] and each window.
    quantiles: Array2<f64>,
    /// The rate of the port, and the mean rate of the traffic.
    rates: (f64, f64),
}

impl WindowQuantiles {
    const PROBABILITIES: [f64; 16] =
        [0.5, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11, 1e-12, 1e-13, 1e-14, 1e-15];

    /// In whole units of data, for a port of this `rate` and `load`.
    pub fn new(laws: &WindowLaws, rate: f64, load: f64) -> Self {
        let mut quantiles = Array2::zeros((Self::PROBABILITIES.len(), laws.0.len()));
        for (mut column, law) in quantiles.columns_mut().into_iter().zip(&laws.0) {
            column.assign(
                &law.work
                    .quantiles(&Self::PROBABILITIES)
                    .iter()
                    .map(|work| (work * rate).round())
                    .collect::<Array1<_>>(),
            );
        }
        quantiles.accumulate_axis_inplace(Axis(1), |&shorter, work| *work = shorter.max(*work));
        Self { windows: laws.0.iter().map(|law| law.window).collect(), quantiles, rates: (rate, rate * load) }
    }

    /// The arrival family, whose curve at ε is exceeded in any one window with probability ε, and the port's service.
    pub(super) fn families(&self) -> (ArrivalFamily, ServiceFamily) {
        let number = |value: f64| Number::from_f64(value).unwrap_or(Number::ZERO);
        let shares = [1.0].into_iter().chain(Self::PROBABILITIES).tuple_windows().map(|(above, p)| above - p);
        let level = |(works, share): (ArrayView1<f64>, f64)| {
            let corners = self
                .windows
                .iter()
                .zip(works)
                .map(|(&window, &work)| (number(window), number(work)))
                .collect_vec();
            let piece = |(place, (window, work)): (usize, &(Number, Number))| {
                let slope = corners
                    .get(place + 1)
                    .map_or(number(self.rates.1), |next| (&next.1 - work) / (&next.0 - window));
                Piece::new(window, work, work, slope)
            };
            let curve =
                Curve::new(corners.iter().enumerate().map(piece)).unwrap_or_else(|_| Curve::unbounded());
            (number(works.sum() / works.len() as f64), curve, share)
        };
        let levels = self.quantiles.rows().into_iter().zip(shares).map(level);
        let levels = levels.coalesce(|a, b| if a.0 == b.0 { Ok((b.0, b.1, a.2 + b.2)) } else { Err((a, b)) });
        let service = Curve::token_bucket(number(self.rates.0), 0).unwrap_or_else(|_| Curve::unbounded());
        (ArrivalFamily::from_ordered(levels), ServiceFamily::certain(service))
    }
}
