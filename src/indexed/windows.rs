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
/// The most waits at which [`WindowLaws::overtaken_tail`] works its formula out.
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
        let step = self.step();
        let mut tail: Vec<f64> = Vec::new();
        let can_wait = self.0.iter().rposition(|law| law.work.max() >= law.window).unwrap_or(0);
        let longest = self.0[(can_wait + 1).min(self.0.len() - 1)].window;
        self.each(step, longest, |row| {
            let skipped = row.window.saturating_sub(row.first).min(row.masses.len());
            let start = row.first.saturating_sub(row.window);
            tail.resize(tail.len().max(start + row.masses.len() - skipped), 0.0);
            let terms = row.masses[skipped..].iter().zip(&row.idle[skipped..]);
            tail[start..]
                .iter_mut()
                .zip(terms)
                .for_each(|(sum, (mass, idle))| *sum += mass * idle * row.scale);
        });
        Lattice::of_tail(step, &tail)
    }

    /// The law of the time to clear the work `found`, while this traffic overtakes. By Kendall's identity,
    /// a queue that holds v first empties at x with probability (v/x)·P(the work in x is x − v).
    pub fn time_to_clear(&self, found: &Lattice) -> Lattice {
        let step = self.step().max(found.step());
        let found = found.with_step(step);
        // Reversed, so that each sum runs forwards through both operands.
        let end = found.cells().end;
        let weighted = (0..end).rev().map(|cell| cell as f64 * found.at(cell)).collect_vec();
        let mut masses = vec![0.0];
        self.each(step, f64::INFINITY, |row| {
            let cleared =
                dot(&weighted, row.window as isize + 1 - end as isize, row.masses, row.first as isize);
            masses.push(cleared * row.scale / row.window as f64);
        });
        let busy: f64 = masses.iter().sum();
        let mut wait =
            Lattice::new(step, 0, masses).scaled(found.exceedance(0.0) / busy.max(f64::MIN_POSITIVE));
        wait.add(&Lattice::zero(step), found.at(0));
        wait
    }

    /// P(wait > x) for each multiple x of the step that is given beside it, by Beneš's formula with the windows of
    /// the `higher` traffic longer by x. It is too high in the body, but counts no frame twice.
    ///
    /// `blocking` is further work ahead, and the waits of interest end at `longest`.
    pub fn overtaken_tail(
        &self,
        higher: &Self,
        blocking: &Lattice,
        idle: f64,
        longest: f64,
    ) -> (f64, Vec<f64>) {
        let horizon = self.0[self.0.len() - 1].window;
        let step = self.step().max(higher.step()).max(blocking.step());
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
        let mut tested = vec![0.0; TESTED_WAITS + 1];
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
        (step, tested.iter().tuple_windows().flat_map(between).collect())
    }

    /// Visits the law of each window of 1, 2, ... times `step` up to `longest`.
    ///
    /// Between two known windows each mass grows geometrically, and the total is scaled back to 1. Poisson and
    /// binomial counts stay Poisson and binomial that way.
    fn each(&self, step: f64, longest: f64, mut visit: impl FnMut(Row)) {
        let known = self.0.iter().filter(|law| law.window % step == 0.0 && law.window <= longest);
        let (mut masses, mut ratios, mut idle) = (Vec::new(), Vec::new(), Vec::new());
        for (before, after) in known.tuple_windows() {
            let (low, high) = (before.work.with_step(step), after.work.with_step(step));
            let first = low.cells().start.min(high.cells().start);
            let cells = first..low.cells().end.max(high.cells().end);
            let count = ((after.window - before.window) / step) as usize;
            for list in [&mut masses, &mut ratios, &mut idle] {
                list.clear();
            }
            for cell in cells {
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
            let start = (before.window / step) as usize;
            for k in 1..count {
                masses.iter_mut().zip(&ratios).for_each(|(mass, ratio)| *mass *= ratio);
                let limit = before.limit + (after.limit - before.limit) * k as f64 / count as f64;
                let masses = &masses[..((limit / step) as usize + 1).saturating_sub(first).min(masses.len())];
                let scale = 1.0 / ArrayView1::from(masses).sum().max(f64::MIN_POSITIVE);
                visit(Row { window: start + k, first, masses, scale, idle: &idle });
            }
            let (own, masses) = (high.cells().start, high.masses());
            visit(Row { window: start + count, first: own, masses, scale: 1.0, idle: &idle[own - first..] });
        }
    }
}

/// The law of one window's work, all in steps: the probability of `first` + k is `scale`·`masses[k]`.
struct Row<'a> {
    window: usize,
    first: usize,
    masses: &'a [f64],
    scale: f64,
    /// For each of the masses, the probability that the queue is empty at the window's start.
    idle: &'a [f64],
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
