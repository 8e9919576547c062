//! From a value of the [`Index`] to the most work that can wait, whichever flows make up that value.
//!
//! Three steps lead there.
//!
//! 1. **Remove the minima.** A link delivers min(flows, line), and a minimum is at most any weighted mean. With
//!    a *line weight* μ from 0 to 1 for each link, the work that waits after a window Δ is at most
//!    Σ ((1 − μ)·flows + μ·line) − rate·Δ. That is a constant plus one [`Term`] for each part of the index.
//! 2. **Spend the index where it does most harm.** Each term grows in proportion to its part of the index, up
//!    to a cap. Their greatest sum for a given index is a fractional [`Knapsack`].
//! 3. **Take the best weights and the worst window.** All weights give a bound, so the least counts. The peak
//!    may lie in any window, so the greatest counts.
//!
//! docs/proofs/pc.md has an example.

use itertools::{Itertools, izip};

use super::index::{Index, Share};
use super::{Aggregate, Draw, FlowLevels, Input, Peak, Window, bits};
use crate::units::{Size, Time};

/// One flow's work, or one link's largest frame, as a function of its part of the index.
#[derive(Debug, Clone, Copy)]
pub(super) struct Term {
    /// Its part of the index at its lowest level.
    pub least_part: f64,
    /// The most work for each bit of its part.
    pub work_per_bit: f64,
    /// Its work at its highest level.
    pub most_work: f64,
}

impl Term {
    /// A link's largest frame, which counts with `weight` in the work and with `factor` in the index.
    fn of_largest_frame(input: &Input, weight: f64, factor: f64) -> Self {
        let smallest = input.sources.iter().map(|flow| flow.sizes.min()).fold(input.frame, Size::max);
        let most_work = weight * input.largest().0 as f64;
        Self { least_part: factor * smallest.0 as f64, work_per_bit: weight / factor, most_work }
    }

    /// A flow's frames, which count with one weight and window in the `work`, and with another in the `index`.
    fn of_flow(flow: &FlowLevels, work: (f64, Window), index: (f64, Window)) -> Self {
        let frames = |(weight, window): (f64, Window), gap: Time| weight * window.frames(flow, gap);
        let ratios = flow.gaps.points().iter().map(|&(gap, _)| frames(work, gap) / frames(index, gap));
        Self {
            least_part: flow.sizes.min().0 as f64 * frames(index, flow.gaps.max()),
            work_per_bit: ratios.fold(0.0, f64::max),
            most_work: work.0 * most_work(flow, work.1),
        }
    }
}

/// What a flow brings in a window at its highest level.
fn most_work(flow: &FlowLevels, window: Window) -> f64 {
    flow.sizes.max().0 as f64 * window.frames(flow, flow.gaps.min())
}

/// The greatest sum of terms for each value of the index: a concave, piecewise-linear function.
pub(super) struct Knapsack(Vec<Corner>);

struct Corner {
    index: f64,
    work: f64,
    /// From here to the next corner. The last one's is 0.
    slope: f64,
}

impl Knapsack {
    /// Starts every term at its lowest level, and then fills them in the order of their work per bit.
    pub fn new(constant: f64, mut terms: Vec<Term>) -> Self {
        terms.sort_unstable_by(|a, b| b.work_per_bit.total_cmp(&a.work_per_bit));
        let least_work = |term: &Term| (term.work_per_bit * term.least_part).min(term.most_work);
        let mut index: f64 = terms.iter().map(|term| term.least_part).sum();
        let mut work = constant + terms.iter().map(least_work).sum::<f64>();
        let mut corners = Vec::new();
        for alike in terms.chunk_by(|a, b| a.work_per_bit == b.work_per_bit) {
            let slope = alike[0].work_per_bit;
            if slope > 0.0 {
                corners.push(Corner { index, work, slope });
                let room: f64 = alike.iter().map(|term| term.most_work - least_work(term)).sum();
                (index, work) = (index + room / slope, work + room);
            }
        }
        corners.push(Corner { index, work, slope: 0.0 });
        Self(corners)
    }

    pub fn at(&self, index: f64) -> f64 {
        let corner = &self.0[self.0.partition_point(|corner| corner.index <= index).saturating_sub(1)];
        corner.work + corner.slope * (index - corner.index).max(0.0)
    }
}

impl Index {
    /// For each of the increasing `values` of the index, the most work that waits in any of the `windows`,
    /// which come with their peaks at the worst levels (step 3).
    pub fn envelope(
        &self,
        aggregate: &Aggregate,
        values: &[f64],
        windows: &[(Window, Peak)],
        typical: &Draw,
    ) -> Vec<f64> {
        let mut most = vec![0.0_f64; values.len()];
        for (window, worst) in windows.iter().sorted_by(|a, b| b.1.work.total_cmp(&a.1.work)) {
            // A window cannot raise a result above its own worst peak. Results increase with the index, and
            // the highest peaks come first, so soon no value is left to raise.
            let below = most.partition_point(|&work| work < worst.work);
            if below == 0 {
                break;
            }
            // The weights of a peak are the best ones at its levels. The index's own may lean on a rising
            // line, which the window without an end does not allow.
            let typical = aggregate.peak(*window, typical);
            let mut weights = vec![&worst.line_weights, &typical.line_weights];
            weights.extend(window.end.map(|_| &self.line_weights));
            let distinct = weights.iter().enumerate().filter(|(at, one)| !weights[..*at].contains(one));
            let bounds = distinct.map(|(_, weights)| self.bound(aggregate, *window, weights)).collect_vec();
            for (work, &value) in most[..below].iter_mut().zip(values) {
                *work = work.max(bounds.iter().map(|bound| bound.at(value)).fold(worst.work, f64::min));
            }
        }
        most
    }

    /// The most work that waits in `window` for each value of the index, by one set of weights (steps 1 and 2).
    fn bound(&self, aggregate: &Aggregate, window: Window, line_weights: &[f64]) -> Knapsack {
        // What has no levels is a straight line in Δ: token buckets, the links' rates and the transmitter.
        let (mut constant, mut slope, mut terms) = (0.0, -aggregate.rate, Vec::new());
        for (input, share, &on_line) in izip!(&aggregate.inputs, &self.shares, line_weights) {
            let on_flows = 1.0 - on_line;
            let (line_rate, head_start) = input.line.map_or((0.0, 0.0), |line| (line.rate, line.head_start));
            constant += on_flows * input.burst + on_line * head_start;
            slope += on_flows * input.rate + on_line * line_rate;

            // Of the link's flows and its largest frame, one is in the index. The other counts at its worst.
            match *share {
                Share::LargestFrame(factor) => {
                    terms.push(Term::of_largest_frame(input, on_line, factor));
                    constant +=
                        input.sources.iter().map(|flow| on_flows * most_work(flow, window)).sum::<f64>();
                }
                Share::Work(factor) => {
                    let term = |flow| Term::of_flow(flow, (on_flows, window), (factor, self.window));
                    terms.extend(input.sources.iter().map(term));
                    constant += on_line * input.largest().0 as f64;
                }
            }
        }
        // A straight line is highest at one end of the window.
        let length = window.end.filter(|_| slope > 0.0).unwrap_or(window.start);
        Knapsack::new(constant + bits(slope, length), terms)
    }
}
