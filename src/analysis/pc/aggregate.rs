//! The traffic of one queue, and the most work that waits in it once each flow's level is known.
//!
//! Sizes are in bits, times in picoseconds and rates in bits a second.

use std::iter::successors;

use itertools::Itertools;

use crate::distribution::Distribution;
use crate::units::{PS_PER_SECOND, Size, Time};

/// The most windows that are told apart, and the most pairs of a window and a flow.
const MAX_WINDOWS: usize = 4096;
const MAX_FLOW_WINDOWS: usize = 1 << 19;

/// A size and a gap, each with its probability.
pub(super) type Draw<'a> = (&'a (Size, f64), &'a (Time, f64));

/// A regulated flow. It keeps one size on the wire and one gap.
#[derive(Debug, Clone)]
pub(super) struct Source<'a> {
    pub sizes: &'a Distribution<Size>,
    pub gaps: &'a Distribution<Time>,
    pub jitter: i64,
}

/// In a window Δ, a link brings at most `rate`·Δ + `head_start` + the largest frame.
#[derive(Debug, Clone, Copy)]
pub(super) struct Line {
    pub rate: f64,
    pub head_start: f64,
}

/// The flows that come over one link, or from the node itself.
#[derive(Debug, Clone, Default)]
pub(super) struct Input<'a> {
    pub sources: Vec<Source<'a>>,
    /// The token-bucket flows together, which have no levels: burst, rate and largest frame.
    pub burst: f64,
    pub rate: f64,
    pub frame: Size,
    pub line: Option<Line>,
}

/// Inputs that one transmitter serves.
#[derive(Debug, Clone)]
pub(super) struct Aggregate<'a> {
    pub inputs: Vec<Input<'a>>,
    pub rate: f64,
}

/// Window lengths over which no flow's count of frames changes. Without an end, all longer windows,
/// in which the counts are bounded by straight lines that the transmitter keeps up with.
#[derive(Debug, Clone, Copy)]
pub(super) struct Window {
    pub start: i64,
    pub end: Option<i64>,
}

/// The most work that waits after a window of some length in a [`Window`].
#[derive(Debug, Clone)]
pub(super) struct Peak {
    pub work: f64,
    /// For each input, the weight from 0 to 1 that its line has there, against the sum of its flows.
    pub shaping: Vec<f64>,
    /// The transmitter has caught up by the window's end.
    pub drains: bool,
}

/// The bits that `rate` brings in `time`.
pub(super) fn bits(rate: f64, time: i64) -> f64 {
    rate * time as f64 / PS_PER_SECOND as f64
}

impl Window {
    /// The most frames that a flow of this `gap` brings.
    pub fn frames(&self, source: &Source, gap: Time) -> f64 {
        let span = self.start + source.jitter;
        1.0 + if self.end.is_some() { (span / gap.0) as f64 } else { span as f64 / gap.0 as f64 }
    }
}

impl Source<'_> {
    pub fn worst(&self) -> (f64, Time) {
        (self.sizes.max().0 as f64, self.gaps.min())
    }
}

impl Input<'_> {
    /// The largest frame at any level.
    pub fn largest(&self) -> Size {
        self.sources.iter().map(|source| source.sizes.max()).fold(self.frame, Size::max)
    }

    /// The law of the largest frame. Each mass is a sum of products, which keeps rare ones accurate.
    pub fn largest_law(&self) -> Distribution<Size> {
        let larger = |a: Distribution<Size>, b: Distribution<Size>| {
            let (mut below_a, mut below_b) = (0.0, 0.0);
            let point = |pair: itertools::EitherOrBoth<&(Size, f64)>| {
                let (p, q) = pair.map_any(|point| point.1, |point| point.1).or(0.0, 0.0);
                let mass = p * (below_b + q) + q * below_a;
                (below_a, below_b) = (below_a + p, below_b + q);
                (pair.reduce(|point, _| point).0, mass)
            };
            let points = a.points().iter().merge_join_by(b.points(), |x, y| x.0.cmp(&y.0)).map(point);
            Distribution::from_sorted(points.filter(|point| point.1 > 0.0).collect())
        };
        self.sources
            .iter()
            .map(|source| source.sizes.clone())
            .fold(Distribution::constant(self.frame), larger)
    }
}

impl<'a> Aggregate<'a> {
    pub fn sources(&self) -> impl Iterator<Item = &Source<'a>> {
        self.inputs.iter().flat_map(|input| &input.sources)
    }

    /// The windows that cover the longest busy period, each with its peak at the worst levels.
    pub fn windows(&self) -> Vec<(Window, Peak)> {
        let worst = self.sources().map(Source::worst).collect_vec();
        let budget = (MAX_FLOW_WINDOWS / worst.len().max(1)).clamp(16, MAX_WINDOWS);
        let steps = self.sources().flat_map(|source| {
            source.gaps.points().iter().map(|&(gap, _)| {
                successors(Some(gap.0 - source.jitter % gap.0), move |time| time.checked_add(gap.0))
            })
        });
        // The last window with an end lets lines count until the token buckets have taken over.
        let far = i64::MAX / 4;
        let ends = steps.kmerge().dedup().take_while(|&end| end < far).chain([far]).take(budget);
        let (mut windows, mut start) = (Vec::new(), 0);
        for end in ends.map(Some).chain([None]) {
            let window = Window { start, end };
            let peak = self.peak(window, &worst);
            let drains = peak.drains;
            windows.push((window, peak));
            match end {
                Some(end) if !drains => start = end,
                _ => break,
            }
        }
        windows
    }

    /// The supremum over the window's lengths Δ of Σ min(flows, line) − rate·Δ, for the (size, gap) of
    /// each source. It is concave in Δ, and bends where a line passes its flows.
    pub fn peak(&self, window: Window, levels: &[(f64, Time)]) -> Peak {
        let length = window.end.map_or(0, |end| end - window.start);
        let mut levels = levels.iter();
        let (mut work, mut slope) = (-bits(self.rate, window.start), -self.rate);
        let mut at_end = -bits(self.rate, window.start + length);
        let mut shaping = vec![0.0; self.inputs.len()];
        let mut bends = Vec::new();
        for (place, input) in self.inputs.iter().enumerate() {
            let (mut flows, mut largest) =
                (input.burst + bits(input.rate, window.start), input.frame.0 as f64);
            for (source, &(size, gap)) in input.sources.iter().zip(&mut levels) {
                flows += size * window.frames(source, gap);
                largest = largest.max(size);
            }
            let mut last = flows + bits(input.rate, length);
            // Past the last window, a line that rises could outgrow the transmitter.
            let line = input.line.filter(|line| window.end.is_some() || line.rate == 0.0);
            match line.map(|line| (line.rate, bits(line.rate, window.start) + line.head_start + largest)) {
                Some((rate, line)) if line < flows => {
                    (work, slope, shaping[place]) = (work + line, slope + rate, 1.0);
                    last = last.min(line + bits(rate, length));
                    let gain = rate - input.rate;
                    bends.extend((gain > 0.0).then(|| ((flows - line) / gain, place, gain)));
                }
                _ => (work, slope) = (work + flows, slope + input.rate),
            }
            at_end += last;
        }
        bends.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut now, length) = (0.0, length as f64 / PS_PER_SECOND as f64);
        while slope > 0.0 && now < length {
            let bend = bends.pop().filter(|bend| bend.0 < length);
            let next = bend.map_or(length, |bend| bend.0);
            (work, now) = (work + slope * (next - now), next);
            if let Some((_, place, gain)) = bend {
                // At the summit, the weight that makes the slope 0.
                shaping[place] = (1.0 - slope / gain).max(0.0);
                slope -= gain;
            }
        }
        Peak { work, shaping, drains: at_end < 0.0 }
    }

    /// The exact law of the most work, from every combination of levels, unless that takes more than
    /// `budget` evaluations of a flow in a window.
    pub fn enumerated(&self, windows: &[(Window, Peak)], budget: f64) -> Option<Vec<(f64, f64)>> {
        let choices = |source: &Source| (source.sizes.points().len() * source.gaps.points().len()) as f64;
        let combinations: f64 = self.sources().map(choices).product();
        if combinations > 1.0 && combinations * (windows.len() * self.sources().count()) as f64 > budget {
            return None;
        }
        let levels =
            self.sources().map(|source| source.sizes.points().iter().cartesian_product(source.gaps.points()));
        let outcome = |drawn: Vec<Draw>| {
            let levels = drawn.iter().map(|(size, gap)| (size.0.0 as f64, gap.0)).collect_vec();
            let work = windows.iter().map(|(window, _)| self.peak(*window, &levels).work).fold(0.0, f64::max);
            (work, drawn.iter().map(|(size, gap)| size.1 * gap.1).fold(1.0, crate::distribution::joint))
        };
        Some(levels.multi_cartesian_product().map(outcome).collect())
    }
}
