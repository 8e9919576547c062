//! Scheduling policies: from the classes of a port to the service of each (docs/proofs/policies.md).
//!
//! A policy says only what it guarantees. Each method turns guarantees into figures by itself, so a new
//! policy is one function, and one arm of [`service`].

mod drr;
mod priority;

use super::graph::Server;
use crate::network::{Node, Policy, Priority};
use crate::units::{Rate, Size};

/// The flows of a port that share one FIFO queue.
#[derive(Debug, Clone)]
pub(super) struct Class {
    /// `None` at a port that does not tell priorities apart.
    pub priority: Option<Priority>,
    /// The least size on the wire.
    pub smallest: Size,
    /// The greatest size on the wire.
    pub largest: Size,
    /// Each holds by itself, so a method may use any of them, or the best.
    ///
    /// The first has the whole rate. That of the port's last class also has all other classes as
    /// competitors and no blocking, so it covers the port's whole busy period and backlog.
    pub guarantees: Vec<Guarantee>,
}

/// A strict service curve that a class has together with its competitors.
///
/// In any interval u in which a frame of the class or of a competitor is always at the port, these classes
/// are sent at least R·(u − stall) − `blocking` bits, where R is the rate of [`Self::server`]. Competitors
/// may overtake a frame of the class until it has begun, and nothing interrupts it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Guarantee {
    /// The share of the port's rate, as a numerator and a denominator.
    pub share: (i64, i64),
    pub blocking: Size,
    /// The classes of which `blocking` is the largest frame, and of which only one frame is in the way. It is
    /// empty if `blocking` is anything else.
    pub blockers: ClassSet,
    pub competitors: ClassSet,
}

impl Guarantee {
    /// The port's server, slowed to this share.
    pub fn server(&self, port: Server) -> Server {
        let rate = i128::from(port.rate.0) * i128::from(self.share.0) / i128::from(self.share.1);
        Server { rate: Rate(rate as i64), ..port }
    }
}

/// Some classes of one port, by their places in its list.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct ClassSet(u8);

impl ClassSet {
    pub const ALL: Self = Self(u8::MAX);

    pub fn contains(self, class: usize) -> bool {
        self.0 >> class & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[must_use]
    pub fn with(self, class: usize) -> Self {
        Self(self.0 | 1 << class)
    }
}

impl FromIterator<usize> for ClassSet {
    fn from_iter<I: IntoIterator<Item = usize>>(classes: I) -> Self {
        classes.into_iter().fold(Self::default(), Self::with)
    }
}

/// The queue that a frame of this priority joins at a port of `node`.
pub(super) fn queue(node: &Node, priority: Priority) -> Option<Priority> {
    (node.policy != Policy::Fifo).then_some(priority)
}

/// The guarantees of one class of a port of `node`. `classes` has the highest priority first.
pub(super) fn service(node: &Node, classes: &[Class], class: usize) -> Vec<Guarantee> {
    match node.policy {
        Policy::Fifo => vec![unused_by_others(classes, class)],
        Policy::Priority => vec![priority::service(classes, class)],
        Policy::Drr => drr::service(node, classes, class),
    }
}

/// Whether no frame ever passes one of a higher priority that joined before it.
pub(super) fn keeps_higher_ahead(node: &Node, classes: &[Class]) -> bool {
    classes.len() == 1 || node.policy == Policy::Priority
}

/// What any policy gives that is never idle while a frame waits: all that the other classes leave unused.
fn unused_by_others(classes: &[Class], class: usize) -> Guarantee {
    let competitors = (0..classes.len()).filter(|&other| other != class).collect();
    Guarantee { share: (1, 1), blocking: Size(0), blockers: ClassSet::default(), competitors }
}

/// What the analysis takes the policy of `node` to do, unless that is plain FIFO.
pub(super) fn assumption(node: &Node) -> Option<&'static str> {
    match node.policy {
        Policy::Fifo => None,
        Policy::Priority => Some(priority::ASSUMPTION),
        Policy::Drr => Some(drr::ASSUMPTION),
    }
}
