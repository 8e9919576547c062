//! The sum of many independent flows, each link of them shaped by its line, in closed form.
//!
//! [`ArrivalFamily::sum`](super::ArrivalFamily::sum) builds a curve for every pair of levels, which is too
//! slow for hundreds of flows. A deviation from a rate-latency service needs one number of each curve: the
//! most work that waits, sup α(Δ) − rate·Δ. This file finds it once every flow's level is known, [`levels`]
//! gives its distribution, and [`curves`] builds the curves for whoever asks. docs/proofs/pc.md has the proofs.
//!
//! Sizes are in bits, times in picoseconds and rates in bits a second.

mod curves;
mod envelope;
mod index;
mod levels;
#[cfg(test)]
mod tests;

use std::iter::successors;
use std::sync::Arc;

use itertools::Itertools;

pub(crate) use self::index::IndexLaws;
use crate::distribution::Distribution;
use crate::units::{PS_PER_SECOND, Size, Time};

/// The most windows that are told apart, and the most pairs of a window and a flow.
const MAX_WINDOWS: usize = 4096;
const MAX_FLOW_WINDOWS: usize = 1 << 19;

/// The level of each source of an aggregate, in order: its size and its gap.
type Draw = Vec<(f64, Time)>;

/// A regulated flow. It keeps one size on the wire and one gap.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct FlowLevels {
    pub sizes: Arc<Distribution<Size>>,
    pub gaps: Arc<Distribution<Time>>,
    pub jitter: i64,
}

/// In a window Δ, a link brings at most `rate`·Δ + `head_start` + the largest frame.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Line {
    pub rate: f64,
    pub head_start: f64,
}

/// The flows that come over one link, or from the node itself.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Input {
    pub sources: Vec<FlowLevels>,
    /// The token-bucket flows together, which have no levels: burst, rate and largest frame.
    pub burst: f64,
    pub rate: f64,
    pub frame: Size,
    pub line: Option<Line>,
}

/// Inputs that one transmitter serves.
#[derive(Debug, Clone)]
pub(super) struct Aggregate {
    pub inputs: Vec<Input>,
    pub rate: f64,
}

/// Window lengths over which no flow's count of frames changes. Without an end, all longer windows,
/// in which the counts are bounded by straight lines that the transmitter keeps up with.
#[derive(Debug, Clone, Copy)]
struct Window {
    start: i64,
    end: Option<i64>,
}

/// The most work that waits after a window of some length in a [`Window`].
#[derive(Debug, Clone)]
struct Peak {
    work: f64,
    /// For each input, the weight from 0 to 1 that its line has there, against the sum of its flows.
    line_weights: Vec<f64>,
    /// The transmitter has caught up by the window's end.
    drains: bool,
}

/// The bits that `rate` brings in `time`.
pub(crate) fn bits(rate: f64, time: i64) -> f64 {
    rate * time as f64 / PS_PER_SECOND as f64
}

impl Window {
    /// The most frames that a flow of this `gap` brings.
    fn frames(&self, source: &FlowLevels, gap: Time) -> f64 {
        let span = self.start + source.jitter;
        1.0 + if self.end.is_some() { (span / gap.0) as f64 } else { span as f64 / gap.0 as f64 }
    }
}

impl Input {
    /// The same traffic in windows that are longer by `time`: α(Δ + `time`).
    #[must_use]
    pub fn advanced(mut self, time: i64) -> Self {
        self.sources.iter_mut().for_each(|source| source.jitter += time);
        self.burst += bits(self.rate, time);
        self.line =
            self.line.map(|line| Line { head_start: line.head_start + bits(line.rate, time), ..line });
        self
    }

    /// The largest frame at any level.
    fn largest(&self) -> Size {
        self.sources.iter().map(|source| source.sizes.max()).fold(self.frame, Size::max)
    }
}

impl Aggregate {
    fn sources(&self) -> impl Iterator<Item = &FlowLevels> {
        self.inputs.iter().flat_map(|input| &input.sources)
    }

    /// Every flow at its largest size and its shortest gap.
    fn worst_draw(&self) -> Draw {
        self.sources().map(|source| (source.sizes.max().0 as f64, source.gaps.min())).collect()
    }

    /// The windows that cover the longest busy period, each with its peak at the worst levels.
    fn windows(&self) -> Vec<(Window, Peak)> {
        let worst = self.worst_draw();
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
    fn peak(&self, window: Window, levels: &[(f64, Time)]) -> Peak {
        let length = window.end.map_or(0, |end| end - window.start);
        let mut levels = levels.iter();
        let (mut work, mut slope) = (-bits(self.rate, window.start), -self.rate);
        let mut at_end = -bits(self.rate, window.start + length);
        let mut line_weights = vec![0.0; self.inputs.len()];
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
                    (work, slope, line_weights[place]) = (work + line, slope + rate, 1.0);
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
                line_weights[place] = (1.0 - slope / gain).max(0.0);
                slope -= gain;
            }
        }
        Peak { work, line_weights, drains: at_end < 0.0 }
    }
}
