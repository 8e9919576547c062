//! What the tables need to know of a requirement, whatever its kind.

use super::Rows;
use crate::analysis::{PathResult, Requirement, RequirementKind, Verdict};

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Unit {
    Us,
    Bytes,
    Frames,
}

pub(crate) trait RequirementExt {
    fn unit(&self) -> Unit;
    /// The table that holds its path or port.
    fn rows(&self) -> Rows;
    fn fails(&self) -> bool;
    /// The place of its path, if it is a deadline.
    fn deadline_of(&self) -> Option<usize>;
}

impl RequirementExt for Requirement {
    fn unit(&self) -> Unit {
        match self.kind {
            RequirementKind::Buffer => Unit::Bytes,
            RequirementKind::BufferFrames | RequirementKind::QueueDepth => Unit::Frames,
            _ => Unit::Us,
        }
    }

    fn rows(&self) -> Rows {
        if self.kind.is_of_path() { Rows::Paths } else { Rows::Ports }
    }

    fn fails(&self) -> bool {
        self.verdict != Verdict::Met
    }

    fn deadline_of(&self) -> Option<usize> {
        (self.kind == RequirementKind::Deadline).then_some(self.index)
    }
}

/// The deadline less the worst case or, for a soft deadline, less the delay at its probability.
pub(crate) fn margin(path: &PathResult) -> Option<f64> {
    Some(path.deadline_us? - path.deadline_epsilon.map_or(path.worst_case_us, |at| path.delay.quantile(at))?)
}
