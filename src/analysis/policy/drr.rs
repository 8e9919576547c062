//! Deficit round robin, with the convex service curve of Boyer et al. (docs/proofs/policies.md).

use super::{Class, ClassSet, Guarantee, unused_by_others};
use crate::network::Node;
use crate::units::Size;

pub(super) const ASSUMPTION: &str = "A deficit-round-robin port gives each class that has a frame one turn in \
                                     every round, serves each class in order of arrival, and looks at a \
                                     queue when the frame before has left.";

/// What the other classes leave unused, and the class's own share however much they send.
pub(super) fn service(node: &Node, classes: &[Class], class: usize) -> Vec<Guarantee> {
    let quantum = |class: &Class| i128::from(class.priority.map_or(0, |priority| node.quantum(priority).0));
    // A deficit that is carried into the next round is less than the class's largest frame.
    let deficit = |class: &Class| i128::from(class.largest.0);
    let own = &classes[class];
    let round: i128 = classes.iter().map(quantum).sum();
    let turns: i128 = classes.iter().map(|class| quantum(class) + deficit(class)).sum();
    let others_first = turns - quantum(own) - deficit(own);
    let behind = quantum(own) * others_first + deficit(own) * (round - quantum(own));
    let share = || {
        Some(Guarantee {
            share: (quantum(own).try_into().ok()?, round.try_into().ok()?),
            blocking: Size(num_integer::div_ceil(behind, round).try_into().ok()?),
            blockers: ClassSet::default(),
            competitors: ClassSet::default(),
        })
    };
    let shared = (classes.len() > 1).then(share).flatten();
    [unused_by_others(classes, class)].into_iter().chain(shared).collect()
}
