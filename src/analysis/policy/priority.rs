//! Static priorities without pre-emption.

use super::{Class, Guarantee};

pub(super) const ASSUMPTION: &str = "A priority port serves the higher priority first, each class in order of \
                                     arrival, and never interrupts a frame.";

/// The higher classes compete, and one frame of a lower class may have just begun.
pub(super) fn service(classes: &[Class], class: usize) -> Guarantee {
    let blocking = classes[class + 1..].iter().map(|lower| lower.largest).max().unwrap_or_default();
    Guarantee {
        share: (1, 1),
        blocking,
        blockers: (class + 1..classes.len()).collect(),
        competitors: (0..class).collect(),
    }
}
