//! By how much all payloads can grow: a bisection, each step of which is an ordinary analysis.

use std::collections::HashSet;
use std::fmt;

use serde::Serialize;

use crate::Result;
use crate::analysis::{
    Analysis, Method, Options, Requirement, RequirementKind, Verdict, analyze_with_progress,
};
use crate::distribution::{Law, LawForm};
use crate::network::message::LARGEST_MESSAGE;
use crate::network::roles::HEADERS;
use crate::network::{Flow, Message, Network, PortKind, Traffic, limits};
use crate::progress::{OnlyStop, Progress};
use crate::units::{Rate, Size};

/// Payloads are scaled in steps of one part in so many.
const WHOLE: i64 = 1000;
/// The search ends at this scale, which takes a payload of 2 B past the largest that Ethernet allows.
const LARGEST_SCALE: i64 = 1000 * WHOLE;
const LARGEST_AFDX_PAYLOAD: Size = Size(8 * 1471);

/// How far all payloads can grow together. It displays as a sentence.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Headroom {
    /// The share, to 0.001, by which every payload can grow with all requirements still proven: 0.25 is a
    /// quarter more. Below 0 they must shrink. `None` if not even empty payloads would do.
    pub growth: Option<f64>,
    /// What is not proven with 0.001 more, or with empty payloads. `None` if nothing failed at a thousand
    /// times the size, or if part of the file was not understood.
    pub first_to_fail: Option<Failure>,
    /// The growth at which the largest payload reaches the 1471 B that AFDX allows.
    pub growth_to_largest_frame: Option<f64>,
}

/// What an analysis does not prove.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// The path or port, as messages name it.
    pub place: String,
    /// The requirement. Without one, the place has no finite bound.
    pub kind: Option<RequirementKind>,
    /// What the requirement allows, in the unit of its kind.
    pub limit: Option<f64>,
    /// The figure that is held against it. `None` is unbounded.
    pub bound: Option<f64>,
}

impl Headroom {
    /// Searches from an `analysis` of `network`, under its phasing. It takes about a dozen more analyses.
    ///
    /// # Errors
    /// If one of them fails, or `progress` stops the work.
    pub fn find(network: &Network, analysis: &Analysis, progress: &dyn Progress) -> Result<Self> {
        let largest =
            own_payloads(network).map(|(_, flow)| flow.payload.max().0).max().filter(|&bits| bits > 0);
        let growth_to_largest_frame = largest.map(|bits| growth(LARGEST_AFDX_PAYLOAD.0 * WHOLE / bits));
        let found = |proven: Option<i64>, first_to_fail| Self {
            growth: proven.map(growth),
            first_to_fail,
            growth_to_largest_frame,
        };
        if !analysis.not_understood.is_empty() {
            return Ok(found(None, None));
        }
        // Only a soft deadline, or a path with no worst case, is judged by its tail.
        let needs_tails =
            analysis.paths.iter().any(|path| path.deadline_epsilon.is_some() || path.worst_case_us.is_none());
        let method = if needs_tails { analysis.method } else { Method::WorstCase };
        let options = Options::new(method).with_phasing(analysis.phasing);
        let failure_at = |scale: i64| {
            let (scaled, progress) = (scaled(network, scale)?, &OnlyStop(progress));
            match Failure::of(&analyze_with_progress(&scaled, &options, progress)?) {
                None if scale > WHOLE => frames_on_the_way(network, scaled, progress),
                failure => Ok(failure),
            }
        };

        // The greatest scale that is proven, and the least that is not.
        let (mut proven, mut failed) = match Failure::of(analysis) {
            None => (WHOLE, None),
            Some(failure) => match failure_at(0)? {
                None => (0, Some((WHOLE, failure))),
                // More small frames than large ones can be at a port, so a size in between may do.
                lasting => {
                    let is_of_frames =
                        lasting.as_ref().is_some_and(|it| it.kind == Some(RequirementKind::BufferFrames));
                    let tenths = (1..10).rev().filter(|_| is_of_frames).map(|tenths| WHOLE * tenths / 10);
                    let mut proven = tenths.filter_map(|scale| {
                        failure_at(scale).map(|it| it.is_none().then_some(scale)).transpose()
                    });
                    let Some(scale) = proven.next().transpose()? else { return Ok(found(None, lasting)) };
                    (scale, Some((WHOLE, failure)))
                }
            },
        };
        let most = largest_scale(network);
        for tried in 0.. {
            let (scale, open) = match failed {
                Some((least, _)) => (i64::midpoint(proven, least), least - proven),
                None => ((2 * proven).min(most), 2 * proven),
            };
            if scale <= proven {
                break;
            }
            progress.update(tried, tried + 1 + open.ilog2() as usize);
            match failure_at(scale)? {
                None => proven = scale,
                Some(failure) => failed = Some((scale, failure)),
            }
        }
        Ok(found(Some(proven), failed.map(|(_, failure)| failure)))
    }
}

/// The flows that state their payloads, and do not take them from messages.
fn own_payloads(network: &Network) -> impl Iterator<Item = (usize, &Flow)> {
    let carriers: HashSet<usize> = network.messages.iter().map(|message| message.flow).collect();
    network.flows.iter().enumerate().filter(move |(index, _)| !carriers.contains(index))
}

fn growth(scale: i64) -> f64 {
    (scale - WHOLE) as f64 / WHOLE as f64
}

/// A buffer of frames that may overflow while the payloads grow from those of `network` to those of `scaled`.
///
/// The count of frames rises while small ones are still padded, and then falls. So it is bounded for every size in
/// between at once.
fn frames_on_the_way(
    network: &Network,
    mut scaled: Network,
    progress: &dyn Progress,
) -> Result<Option<Failure>> {
    if network.nodes.iter().all(|node| node.buffer_frames.is_none()) {
        return Ok(None);
    }
    for (flow, old) in scaled.flows.iter_mut().zip(&network.flows) {
        if old.payload.min() < flow.payload.max() {
            flow.payload =
                Law::new(LawForm::Table(vec![(old.payload.min(), 0.5), (flow.payload.max(), 0.5)]))?;
        }
    }
    let analysis = analyze_with_progress(&scaled, &Options::new(Method::WorstCase), progress)?;
    let overflows =
        |it: &&Requirement| it.kind == RequirementKind::BufferFrames && it.verdict != Verdict::Met;
    Ok(analysis.requirements.iter().find(overflows).map(|it| Failure::of_requirement(&analysis, it)))
}

/// The scale at which the search ends, or a size reaches what a network or a message's port may hold.
fn largest_scale(network: &Network) -> i64 {
    let sizes = network.flows.iter().map(|flow| match flow.traffic {
        Traffic::TokenBucket { burst, .. } => burst.0,
        _ => flow.payload.max().0,
    });
    let of_message = |message: &Message| {
        let room = match message.port {
            PortKind::Sampling => network.lmax(&network.flows[message.flow]) - HEADERS,
            PortKind::Queuing => LARGEST_MESSAGE,
        };
        room.0 * WHOLE / message.size.0.max(1)
    };
    let of_flows = limits::SIZE.0 * WHOLE / sizes.max().unwrap_or(0).max(1);
    network.messages.iter().map(of_message).fold(of_flows.min(LARGEST_SCALE), i64::min)
}

/// `network` with each payload and message times `scale`, rounded up to bytes. A token bucket keeps its number of
/// frames, and a flow with messages its Lmax.
fn scaled(network: &Network, scale: i64) -> Result<Network> {
    // No frame may be empty on the wire.
    let least = Size::from_bytes((network.wire_size(Size::ZERO) == Size::ZERO).into());
    let grown =
        |payload: Size| Size(8 * ((payload.0 * scale) as u64).div_ceil(8 * WHOLE as u64) as i64).max(least);
    let mut scaled = network.clone();
    scaled.messages.iter_mut().for_each(|message| message.size = grown(message.size));
    for (index, _) in own_payloads(network) {
        let flow = &mut scaled.flows[index];
        flow.lmax = None;
        if let Traffic::TokenBucket { burst, rate } = &mut flow.traffic {
            let [old, new] = [flow.payload.max(), grown(flow.payload.max())]
                .map(|payload| network.wire_size(payload).0.max(1) as u128);
            let times = |value: i64| i64::try_from((value as u128 * new).div_ceil(old)).unwrap_or(i64::MAX);
            (*burst, *rate) = (Size(times(burst.0)), Rate(times(rate.0)));
        }
        flow.payload = match flow.payload.distribution().map(grown).points() {
            _ if network.has_only_maximum(flow) => network.payload_up_to(grown(flow.payload.max())),
            &[(only, _)] => Law::constant(only),
            points => Law::new(LawForm::Table(points.to_vec()))?,
        };
    }
    scaled.size_frames_by_messages();
    Ok(scaled)
}

impl Failure {
    fn of_requirement(analysis: &Analysis, requirement: &Requirement) -> Self {
        let (kind, limit) = (Some(requirement.kind), Some(requirement.limit));
        Self { place: analysis.place_of(requirement), kind, limit, bound: requirement.bound }
    }

    /// An overloaded port that leaves no bound, or else the requirement that is missed by the greatest share.
    fn of(analysis: &Analysis) -> Option<Self> {
        if analysis.is_proven() {
            return None;
        }
        let unbounded = |place| Self { place, kind: None, limit: None, bound: None };
        let excess = |requirement: &&Requirement| {
            requirement.bound.map_or(f64::INFINITY, |bound| bound / requirement.limit)
        };
        let failing =
            analysis.requirements.iter().rev().filter(|requirement| requirement.verdict != Verdict::Met);
        let worst = failing.max_by(|a, b| excess(a).total_cmp(&excess(b)));
        let fullest =
            analysis.ports.iter().max_by(|a, b| a.load.total_cmp(&b.load)).filter(|port| port.load > 1.0);
        match (worst, fullest) {
            (_, Some(port)) if worst.is_none_or(|requirement| requirement.bound.is_none()) => {
                Some(unbounded(format!("port {} → {}", port.node, port.to)))
            }
            (Some(requirement), _) => Some(Self::of_requirement(analysis, requirement)),
            (None, _) => {
                let path = analysis
                    .paths
                    .iter()
                    .find(|path| !matches!(path.verdict, Verdict::Met | Verdict::NoDeadline));
                let message = analysis.messages.iter().find(|message| message.verdict == Verdict::Unbounded);
                let place = path.map(|path| format!("{} to {}", path.flow, path.destination));
                let place = place.or(message.map(|message| format!("message {}", message.name)));
                Some(unbounded(place.unwrap_or("the network".into())))
            }
        }
    }
}

impl fmt::Display for Headroom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let failure = self.first_to_fail.as_ref().map(|Failure { place, kind, .. }| match kind {
            Some(kind) => format!("the {kind} of {place} is not proven"),
            None => format!("{place} has no finite bound"),
        });
        match (self.growth.map(|growth| 100.0 * growth), failure) {
            (None, None) => write!(f, "No headroom is proven while part of the file is not understood."),
            (None, Some(failure)) => write!(f, "There is no headroom: even with empty payloads, {failure}."),
            (Some(_), None)
                if self.growth_to_largest_frame.is_none() && self.growth == Some(growth(LARGEST_SCALE)) =>
            {
                write!(f, "No flow has a payload to grow.")
            }
            (Some(percent), None) => {
                write!(f, "All payloads can grow by {:.0}%, where the search ends.", percent.floor())
            }
            (Some(percent), Some(failure)) if percent < 0.0 => {
                write!(f, "All payloads must shrink by {:.1}%. With less, {failure}.", -percent)
            }
            (Some(percent), Some(failure)) => {
                write!(f, "All payloads can grow by {percent:.1}%. With more, {failure}.")
            }
        }?;
        match self.growth_to_largest_frame.filter(|&room| room >= 0.0 && Some(room) < self.growth) {
            Some(0.0) => write!(f, " The largest payload fills an AFDX frame already."),
            Some(room) => {
                write!(f, " Past {:.1}%, the largest payload no longer fits an AFDX frame.", 100.0 * room)
            }
            None => Ok(()),
        }
    }
}
