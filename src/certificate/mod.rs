//! Certificates of the worst case, for the checker in `checker/`, which is proven in Coq.
//!
//! A certificate states the network and a sojourn for each port and class. Nothing here need be trusted: the checker
//! works out every bound again, and the figures of a [`Certification`] are those that it will report.
//!
//! ```
//! use tailbound::{certificate::certify, input::read_network, progress::Silent};
//!
//! let certification = certify(&read_network("networks/five-vl.toml")?, &Silent)?;
//! assert_eq!(certification.paths[0].certified_us, Some(272.0));
//! assert!(certification.certificate.is_some_and(|text| text.starts_with("tailbound certificate 1")));
//! # Ok::<(), tailbound::Error>(())
//! ```

mod curves;
mod port;
mod sojourns;
mod text;

use itertools::{Itertools, chain};

use self::sojourns::Sojourns;
use crate::analysis::{
    Analysis, Method, Options, Requirement, RequirementKind, Verdict, analyze_with_progress,
};
use crate::network::sides::SideNetwork;
use crate::network::{Flow, Network, Policy, Traffic};
use crate::progress::Progress;
use crate::{Error, ErrorKind, Result};

/// A certificate, with the bounds that it proves. They are `None` if there is no certificate.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Certification {
    /// The text for the checker, unless there are `obstacles`.
    pub certificate: Option<String>,
    /// Our own worst case.
    pub analysis: Analysis,
    /// In the order of [`Analysis::paths`].
    pub paths: Vec<CertifiedPath>,
    /// In the order of [`Analysis::ports`].
    pub ports: Vec<CertifiedPort>,
    /// [`Analysis::requirements`], held against the certified bounds. A soft deadline counts as a hard one.
    pub requirements: Vec<Requirement>,
    /// The requirements that the checker's model has no place for, a phrase each. None of them is met.
    pub not_covered: Vec<String>,
    /// Why there is no certificate, a sentence each.
    pub obstacles: Vec<String>,
}

/// The certified bounds of one path. They hold on both networks.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct CertifiedPath {
    /// No frame is slower.
    pub certified_us: Option<f64>,
    /// No two frames differ by more, nor do the two copies of one.
    pub certified_jitter_us: Option<f64>,
}

/// The certified bounds of one port.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct CertifiedPort {
    /// The port never holds more.
    pub certified_backlog_bytes: Option<f64>,
    /// The same in frames.
    pub certified_backlog_frames: Option<u64>,
}

impl Certification {
    /// Whether there is a certificate, and it proves every requirement.
    pub fn is_proven(&self) -> bool {
        self.certificate.is_some()
            && self.not_covered.is_empty()
            && self.requirements.iter().all(|requirement| requirement.verdict == Verdict::Met)
    }
}

/// Finds the least sojourns that the checker accepts, and states them with the network.
///
/// # Errors
/// If the checker's model does not cover the network, the analysis fails, or `progress` stops the work.
pub fn certify(network: &Network, progress: &dyn Progress) -> Result<Certification> {
    check_covered(network)?;
    let analysis = analyze_with_progress(network, &Options::new(Method::WorstCase), progress)?;
    progress.begin("certifying");
    let sides = network.sides();
    let mut obstacles = network.not_understood.clone();
    let mut sojourns = Vec::new();
    for side in &sides {
        match (Sojourns::find(&side.network, progress)?, side.sides) {
            (Ok(found), _) => sojourns.push(found),
            (Err(reason), [only]) => obstacles.push(format!("on network {only:?}, {reason}")),
            (Err(reason), _) => obstacles.push(reason),
        }
    }
    let bounds = obstacles.is_empty().then(|| Bounds::new(network, &sides, &sojourns));

    let mut not_covered = Vec::new();
    let mut requirements = analysis.requirements.clone();
    for requirement in &mut requirements {
        let held = bounds.as_ref().and_then(|bounds| bounds.held_against(requirement));
        if bounds.is_some() && held.is_none() {
            not_covered.push(format!("the {} of {}", requirement.kind, analysis.place_of(requirement)));
        }
        requirement.bound = held.map(|(bound, _)| bound);
        if requirement.verdict != Verdict::Unbounded || held.is_some() {
            requirement.verdict =
                if matches!(held, Some((_, true))) { Verdict::Met } else { Verdict::NotProven };
        }
    }
    let backed_up = analysis.messages.iter().filter(|message| message.verdict == Verdict::Unbounded);
    not_covered
        .extend(backed_up.map(|message| format!("message {}, which has no bound", message.name)).dedup());

    let (mut paths, mut ports) = (vec![Default::default(); analysis.paths.len()], Vec::new());
    ports.resize(analysis.ports.len(), Default::default());
    if let Some(bounds) = &bounds {
        let path = |[delay, jitter, _]: &[Limited; 3]| CertifiedPath {
            certified_us: Some(micros(delay.bound)),
            certified_jitter_us: Some(micros(jitter.bound)),
        };
        let port = |[bytes, frames]: &[Limited; 2]| CertifiedPort {
            certified_backlog_bytes: Some(bytes.bound as f64),
            certified_backlog_frames: u64::try_from(frames.bound).ok(),
        };
        (paths, ports) = (bounds.paths.iter().map(path).collect(), bounds.ports.iter().map(port).collect());
    }
    let certificate = bounds.map(|_| text::certificate(network, &sides, &sojourns, &not_covered));
    Ok(Certification { certificate, analysis, paths, ports, requirements, not_covered, obstacles })
}

fn micros(picoseconds: i128) -> f64 {
    picoseconds as f64 / 1e6
}

/// The smallest and the largest frame on the wire.
fn wire_bytes(network: &Network, flow: &Flow) -> [i128; 2] {
    [flow.payload.min(), flow.payload.max()].map(|payload| i128::from(network.wire_size(payload).0 / 8))
}

/// Refuses each kind of thing that the checker's model lacks, with its first place.
fn check_covered(network: &Network) -> Result<()> {
    let name = |node: usize| &network.nodes[node].name;
    let of_ports = network.ports.iter().flat_map(|port| {
        let node = &network.nodes[port.node];
        let policy = match node.policy {
            Policy::Fifo | Policy::Priority => None,
            Policy::Drr => Some("round robin"),
        };
        let others =
            [node.cut_through.then_some("cut-through"), port.service.map(|_| "a rate-latency guarantee")];
        chain!([policy], others).flatten().map(|what| (what, name(port.node)))
    });
    let of_flows = network.flows.iter().filter_map(|flow| {
        let mut sizes = flow.payload.distribution().points().iter().map(|point| network.wire_size(point.0).0);
        let is_odd = sizes.any(|bits| bits == 0 || bits % 8 != 0);
        let what = match flow.traffic {
            Traffic::TokenBucket { .. } => "a token bucket",
            Traffic::Poisson { .. } => "Poisson traffic",
            _ if is_odd => "a frame that is empty or has part of a byte",
            Traffic::Regulated { .. } => return None,
        };
        Some((what, &flow.name))
    });
    let of_queues = network.queues.iter().map(|queue| ("an M/M/1 queue", name(queue.node)));
    let lacking = chain!(of_ports, of_flows, of_queues).unique_by(|&(what, _)| what);
    let lacking = lacking.map(|(what, place)| format!("{what} (`{place}`)")).join(", ");
    if lacking.is_empty() {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Unsupported, format!("a certificate cannot cover {lacking}")).with_help(
        "the checker knows virtual links and store-and-forward ports, first in, first out or with priorities; \
         `tailbound analyze` bounds the rest",
    ))
}

/// An exact bound, and the requirement on it.
#[derive(Debug, Clone, Copy)]
struct Limited {
    bound: i128,
    limit: Option<i128>,
}

/// What the checker reports.
struct Bounds {
    /// The delay, delay jitter and skew, in picoseconds.
    paths: Vec<[Limited; 3]>,
    /// The backlog in bytes and in frames.
    ports: Vec<[Limited; 2]>,
}

impl Bounds {
    fn new(network: &Network, sides: &[SideNetwork], sojourns: &[Sojourns]) -> Self {
        let mut paths = Vec::new();
        for (index, flow) in network.flows.iter().enumerate() {
            let copies = sides.iter().zip(sojourns).filter_map(|(side, sojourns)| {
                Some((&side.network.flows[side.flows.binary_search(&index).ok()?], sojourns))
            });
            paths.extend(flow.paths.iter().map(|path| {
                let ranges =
                    copies.clone().map(|(copy, sojourns)| sojourns.range(copy, path.hops.last().copied()));
                let (least, most) =
                    ranges.fold((i128::MAX, 0), |all, one| (all.0.min(one.0), all.1.max(one.1)));
                let receiver = &network.nodes[path.route[path.route.len() - 1]];
                let delay = most + i128::from(receiver.receive_latency.0);
                [(delay, path.deadline), (most - least, flow.max_delay_jitter), (most - least, flow.skew_max)]
                    .map(|(bound, limit)| Limited { bound, limit: limit.map(|time| time.0.into()) })
            }));
        }
        let mut ports = Vec::new();
        for (side, sojourns) in sides.iter().zip(sojourns) {
            let own = side.network.ports.iter().enumerate().map(|(index, port)| {
                let (bytes, frames) = sojourns.port(index).backlog(&sojourns.times[index]);
                let node = &network.nodes[port.node];
                [
                    Limited { bound: bytes, limit: node.buffer.map(|size| (size.0 / 8).into()) },
                    Limited { bound: frames, limit: node.buffer_frames.map(i128::from) },
                ]
            });
            ports.extend(own.collect_vec().repeat(side.sides.len().max(1)));
        }
        Self { paths, ports }
    }

    /// The bound in the requirement's unit and whether it is met, or `None` if the model has no such requirement.
    fn held_against(&self, requirement: &Requirement) -> Option<(f64, bool)> {
        let (Limited { bound, limit }, unit): (_, fn(i128) -> f64) =
            match (requirement.kind, requirement.index) {
                (RequirementKind::Deadline, path) => (self.paths[path][0], micros),
                (RequirementKind::DelayJitter, path) => (self.paths[path][1], micros),
                (RequirementKind::Skew, path) => (self.paths[path][2], micros),
                (RequirementKind::Buffer, port) => (self.ports[port][0], |bytes| bytes as f64),
                (RequirementKind::BufferFrames, port) => (self.ports[port][1], |frames| frames as f64),
                _ => return None,
            };
        Some((unit(bound), bound <= limit?))
    }
}
