//! The indexed curve of an aggregate with too many combinations of levels to try them all.
//!
//! The index is a weighted sum of independent terms, so its law is a convolution. For each value of the
//! index, the work that waits is bounded over all the ways to split it. See docs/pc.md.

use std::cell::RefCell;
use std::collections::HashMap;

use itertools::Itertools;

use super::aggregate::{Aggregate, Input, Peak, Source, Window, bits};
use crate::distribution::{Distribution, Trimmed};
use crate::units::{Size, Time};

/// What one input adds to the index.
#[derive(Debug, Clone, Copy)]
enum Role {
    /// This multiple of the work of its flows in the index's window.
    Work(f64),
    /// This multiple of its largest frame.
    Frame(f64),
}

/// A choice of index: the work that matters in one window, with one weight for each line.
pub(super) struct Index<'a> {
    aggregate: &'a Aggregate<'a>,
    window: Window,
    shaping: Vec<f64>,
    roles: Vec<Role>,
}

/// The laws of a port's indices. Its delay and backlog in every mode mostly have the same ones.
pub(super) struct IndexLaws {
    budget: usize,
    known: RefCell<HashMap<Vec<u64>, Trimmed<Size>>>,
}

impl IndexLaws {
    /// Each law keeps at most `budget` values.
    pub fn new(budget: usize) -> Self {
        Self { budget, known: RefCell::default() }
    }

    pub fn of(&self, index: &Index) -> Trimmed<Size> {
        self.known.borrow_mut().entry(index.key()).or_insert_with(|| index.law(self.budget)).clone()
    }
}

/// A term that is at most `ratio` times its share of the index and at most `most`. Its share is at least
/// `floor`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Term {
    pub floor: f64,
    pub ratio: f64,
    pub most: f64,
}

/// The most that a sum of terms can be for each value of the index: a fractional knapsack.
pub(super) struct Knapsack {
    /// Corners (index, sum) with the slope after each, which falls to 0.
    corners: Vec<(f64, f64, f64)>,
}

impl Knapsack {
    pub fn new(constant: f64, mut terms: Vec<Term>) -> Self {
        terms.sort_unstable_by(|a, b| b.ratio.total_cmp(&a.ratio));
        let base = |term: &Term| (term.ratio * term.floor).min(term.most);
        let mut index: f64 = terms.iter().map(|term| term.floor).sum();
        let mut sum = constant + terms.iter().map(base).sum::<f64>();
        let mut corners = Vec::new();
        for alike in terms.chunk_by(|a, b| a.ratio == b.ratio).filter(|alike| alike[0].ratio > 0.0) {
            let gain: f64 = alike.iter().map(|term| term.most - base(term)).sum();
            corners.push((index, sum, alike[0].ratio));
            (index, sum) = (index + gain / alike[0].ratio, sum + gain);
        }
        corners.push((index, sum, 0.0));
        Self { corners }
    }

    pub fn at(&self, index: f64) -> f64 {
        let passed = self.corners.partition_point(|corner| corner.0 <= index);
        let (from, sum, slope) = self.corners[passed.saturating_sub(1)];
        sum + slope * (index - from).max(0.0)
    }
}

impl<'a> Index<'a> {
    /// The index that decides the work near `peak`.
    pub fn new(aggregate: &'a Aggregate<'a>, window: Window, peak: &Peak) -> Self {
        let role = |(input, &weight): (&Input, &f64)| {
            // The sum and the largest frame depend on each other, so only the one that varies more counts.
            let ranges =
                || input.sources.iter().map(|source| (source.sizes.max().0 - source.sizes.min().0) as f64);
            if weight == 1.0 || weight * ranges().fold(0.0, f64::max) > (1.0 - weight) * ranges().sum::<f64>()
            {
                Role::Frame(weight)
            } else {
                Role::Work(1.0 - weight)
            }
        };
        let roles = aggregate.inputs.iter().zip(&peak.shaping).map(role).collect();
        Self { aggregate, window, shaping: peak.shaping.clone(), roles }
    }

    /// All that the law of the index depends on. The laws of the flows go by their addresses.
    pub fn key(&self) -> Vec<u64> {
        let mut key = Vec::new();
        for (input, role) in self.aggregate.inputs.iter().zip(&self.roles) {
            let (Role::Work(weight) | Role::Frame(weight)) = role;
            let counted = matches!(role, Role::Work(_));
            key.extend([counted.into(), weight.to_bits(), input.frame.0 as u64, input.sources.len() as u64]);
            for source in &input.sources {
                let addresses =
                    [std::ptr::from_ref(source.sizes).addr(), std::ptr::from_ref(source.gaps).addr()];
                key.extend(addresses.map(|address| address as u64));
                let gaps = source.gaps.points().iter().filter(|_| counted);
                key.extend(gaps.map(|gap| self.window.frames(source, gap.0).to_bits()));
            }
        }
        key
    }

    /// The law of the index, with at most `budget` values.
    fn law(&self, budget: usize) -> Trimmed<Size> {
        let terms = self.aggregate.inputs.iter().zip(&self.roles).flat_map(|(input, role)| match *role {
            Role::Frame(weight) => vec![input.largest_law().map(|size| share(weight, size))],
            Role::Work(weight) => {
                let law = |source: &Source| {
                    // Bit patterns of floats that are not negative keep their order.
                    let counts = source.gaps.map(|gap| self.window.frames(source, gap).to_bits());
                    counts.combine(source.sizes, |&count, &size| share(weight * f64::from_bits(count), size))
                };
                input.sources.iter().map(law).collect()
            }
        });
        Trimmed::sum(terms.map(|law: Distribution<Size>| Trimmed::from(law).thinned(budget)), budget)
    }

    /// For each of the increasing `values` of the index, the most work that waits. `typical` gives more
    /// weights for the lines in a window: any weights give a bound, and the least is kept.
    pub fn envelope(&self, values: &[f64], windows: &[(Window, Peak)], typical: &[Peak]) -> Vec<f64> {
        let mut most = vec![0.0_f64; values.len()];
        let highest_first = windows.iter().zip(typical).sorted_by(|a, b| b.0.1.work.total_cmp(&a.0.1.work));
        for ((window, worst), typical) in highest_first {
            let open = most.partition_point(|&work| work < worst.work);
            if open == 0 {
                break;
            }
            let mut weights = vec![&worst.shaping, &typical.shaping];
            weights.extend(window.end.map(|_| &self.shaping));
            weights.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
            let bounds =
                weights.into_iter().dedup().map(|weights| self.bound(*window, weights)).collect_vec();
            for (work, &value) in most[..open].iter_mut().zip(values) {
                *work = work.max(bounds.iter().map(|bound| bound.at(value)).fold(worst.work, f64::min));
            }
        }
        most
    }

    /// Σ (1 − weight)·flows + weight·line − rate·Δ, at the worse end of `window`.
    fn bound(&self, window: Window, weights: &[f64]) -> Knapsack {
        let (mut constant, mut slope, mut terms) = (0.0, -self.aggregate.rate, Vec::new());
        for (input, role, &weight) in itertools::izip!(&self.aggregate.inputs, &self.roles, weights) {
            let (line_rate, head_start) = input.line.map_or((0.0, 0.0), |line| (line.rate, line.head_start));
            constant += (1.0 - weight) * input.burst + weight * head_start;
            slope += (1.0 - weight) * input.rate + weight * line_rate;
            let frames = |source: &Source, gap: Time| (1.0 - weight) * window.frames(source, gap);
            let most = |source: &Source| source.sizes.max().0 as f64 * frames(source, source.gaps.min());
            let largest = weight * input.largest().0 as f64;
            match *role {
                Role::Frame(own) => {
                    let least =
                        input.sources.iter().map(|source| source.sizes.min()).fold(input.frame, Size::max);
                    terms.push(Term { floor: own * least.0 as f64, ratio: weight / own, most: largest });
                    constant += input.sources.iter().map(most).sum::<f64>();
                }
                Role::Work(own) => {
                    terms.extend(input.sources.iter().map(|source| {
                        let counted = |gap: Time| own * self.window.frames(source, gap);
                        let ratios =
                            source.gaps.points().iter().map(|&(gap, _)| frames(source, gap) / counted(gap));
                        let floor = source.sizes.min().0 as f64 * counted(source.gaps.max());
                        Term { floor, ratio: ratios.fold(0.0, f64::max), most: most(source) }
                    }));
                    constant += largest;
                }
            }
        }
        let length = window.end.filter(|_| slope > 0.0).unwrap_or(window.start);
        Knapsack::new(constant + bits(slope, length), terms)
    }
}

fn share(weight: f64, size: Size) -> Size {
    Size((weight * size.0 as f64).ceil() as i64)
}
