//! What recorded traffic shows about the laws and the independence that the analysis assumes
//! (docs/reference/trace.md). [`TraceOutput`](crate::output::TraceOutput) reads a file and gives these results.
//!
//! The frames are gone through three times, so that memory does not grow with their number: for the
//! histograms, for the BAG and jitter that those suggest, and for the transitions between classes.

pub(crate) mod conformance;
mod dependence;
mod fit;
mod histogram;
pub(crate) mod laws;
pub(crate) mod sequence;
mod timing;

use rayon::prelude::*;

pub use conformance::{Violation, ViolationKind};
pub(crate) use dependence::{Check, Dependence};
pub(crate) use fit::{Fit, Fits};
pub(crate) use histogram::Histogram;
pub use sequence::StateSequence;
pub(crate) use timing::Timing;

use crate::distribution::Distribution;
use crate::units::{Size, Time};
use crate::{Error, Result};

/// Every size that Ethernet allows keeps a bin of its own.
const PAYLOAD_BINS: usize = 2048;
const GAP_BINS: usize = 512;
/// The most bins in all the histograms together.
const MAX_BINS: usize = 10_000_000;
/// The most frames for each further bin before the bins are counted again.
const COUNT_BINS_EVERY: u64 = 1 << 20;
/// The confidence with which [`MeasuredFlow::smallest_probability`] is stated.
const CONFIDENCE: f64 = 0.95;

/// One frame, with its copies removed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Frame {
    /// Flows are numbered in the order of their first frames.
    pub flow: u32,
    /// In bytes.
    pub payload: u32,
    /// The time since the flow's last frame, unless this one starts a run.
    pub gap: Option<Time>,
}

/// Is shown each frame in turn.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(Frame) -> Result<()>;

/// The histograms of every flow: the first pass.
#[derive(Debug, Default)]
pub(crate) struct Survey {
    flows: Vec<(Histogram<Size>, Histogram<Time>)>,
    frames: u64,
}

/// What one flow's frames show.
#[derive(Debug)]
pub struct MeasuredFlow {
    pub(crate) name: String,
    pub(crate) payloads: Histogram<Size>,
    pub(crate) payload: Distribution<Size>,
    pub(crate) payload_fits: Fits<Size>,
    pub(crate) gaps: Histogram<Time>,
    /// `None` without two frames at different times.
    pub(crate) timing: Option<Timing>,
    pub(crate) gap_fits: Fits<Time>,
    pub(crate) dependence: Dependence,
}

impl Survey {
    pub fn add(&mut self, frame: Frame) -> Result<()> {
        if frame.flow as usize == self.flows.len() {
            self.flows.push((Histogram::new(PAYLOAD_BINS), Histogram::new(GAP_BINS)));
        }
        let (payloads, gaps) = &mut self.flows[frame.flow as usize];
        payloads.add(frame.size());
        frame.gap.into_iter().for_each(|gap| gaps.add(gap));
        self.frames += 1;
        let bins =
            || self.flows.iter().map(|(sizes, gaps)| sizes.bins().len() + gaps.bins().len()).sum::<usize>();
        if self.frames.is_multiple_of(COUNT_BINS_EVERY) && bins() > MAX_BINS {
            return Err(Error::limit(format!("the flows' histograms are past the limit of {MAX_BINS} bins"))
                .with_help("split the trace by flow"));
        }
        Ok(())
    }

    /// Measures every flow. `declared` gives the BAG that a flow is said to have, and `replay` shows the
    /// same frames again.
    pub fn finish(
        self,
        names: &[String],
        declared: impl Fn(usize) -> Option<Time>,
        replay: impl Fn(Visit) -> Result<()>,
    ) -> Result<Vec<MeasuredFlow>> {
        let trial = |(index, (_, gaps)): (usize, &(_, _))| timing::Trial::new(gaps, declared(index));
        let mut trials: Vec<_> = self.flows.iter().enumerate().map(trial).collect();
        replay(&mut |frame| {
            trials.get_mut(frame.flow as usize).into_iter().for_each(|trial| trial.add(frame.gap));
            Ok(())
        })?;
        let timings: Vec<_> =
            trials.iter().zip(&self.flows).map(|(trial, flow)| trial.finish(&flow.1)).collect();

        let tally = |(flow, timing): (&(_, _), _)| dependence::Tally::new(&flow.0, &flow.1, timing);
        let mut tallies: Vec<_> =
            self.flows.iter().zip(timings.iter().map(Option::as_ref)).map(tally).collect();
        replay(&mut |frame| {
            tallies.get_mut(frame.flow as usize).into_iter().for_each(|tally| tally.add(frame));
            Ok(())
        })?;
        let dependences = dependence::judge(tallies);

        let measure = |((payloads, gaps), timing, dependence, name): (
            (Histogram<_>, Histogram<_>),
            Option<Timing>,
            _,
            &String,
        )| {
            let payload = payloads.distribution(|bin| bin.max);
            let payload_fits = Fits::new(&payload, payloads.count(), Size(0));
            let gap_fits = timing.as_ref().map(|timing| timing.fits(gaps.count())).unwrap_or_default();
            MeasuredFlow {
                name: name.clone(),
                payloads,
                payload,
                payload_fits,
                gaps,
                timing,
                gap_fits,
                dependence,
            }
        };
        Ok((self.flows, timings, dependences, names).into_par_iter().map(measure).collect())
    }
}

impl Frame {
    fn size(self) -> Size {
        Size(8 * i64::from(self.payload))
    }
}

impl MeasuredFlow {
    /// The name in the table, or such as `VL16` from a capture.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of frames, without their copies.
    pub fn frames(&self) -> u64 {
        self.payloads.count()
    }

    /// The attained law of the payloads, rounded up where sizes share a bin.
    pub fn payload(&self) -> &Distribution<Size> {
        &self.payload
    }

    /// The attained law of the gaps between due times, with the jitter taken out. Like the BAG and the
    /// jitter, it is `None` without two frames at different times.
    pub fn interarrival(&self) -> Option<&Distribution<Time>> {
        self.timing.as_ref().map(|timing| &timing.interarrival)
    }

    /// The BAG that every frame obeys, with [`Self::jitter`].
    pub fn bag(&self) -> Option<Time> {
        self.timing.as_ref().map(|timing| timing.bag)
    }

    /// The least jitter with which every frame obeys [`Self::bag`].
    pub fn jitter(&self) -> Option<Time> {
        self.timing.as_ref().map(|timing| timing.jitter)
    }

    /// Whether a frame fell due in every BAG.
    pub fn is_periodic(&self) -> bool {
        self.timing.as_ref().is_some_and(Timing::is_periodic)
    }

    /// The frames a second, if the gaps pass for those of a Poisson process.
    pub fn poisson_rate(&self) -> Option<f64> {
        self.timing.as_ref()?.poisson_rate
    }

    /// Whether successive frames passed the tests of independence. `None` if nothing varies, or if
    /// something that does could not be tested.
    pub fn independent(&self) -> Option<bool> {
        self.dependence.independent()
    }

    /// What was never seen in n independent frames is, with 95% confidence, at most this likely: about 3/n.
    pub fn smallest_probability(&self) -> f64 {
        -((1.0 - CONFIDENCE).ln() / self.frames() as f64).exp_m1()
    }

    /// Says so in plain words if the frames are not independent.
    pub(crate) fn warning(&self) -> Option<String> {
        let failed: Vec<_> =
            self.dependence.checks.iter().filter(|check| check.dependent).map(Check::finding).collect();
        (!failed.is_empty()).then(|| {
            format!(
                "successive frames of `{}` are not independent: {}. `bound` assumes that they are, so its \
                 probabilities may be too low; the worst case still holds",
                self.name,
                failed.join("; ")
            )
        })
    }
}
