//! A plain schedule for the end systems of a generated network.

use itertools::Itertools;

use crate::network::description::{FlowEntry, Stated};
use crate::units::Time;

/// Gives each flow, the shortest BAG first, the middle of the longest stretch in which its end system has
/// no frame due. Each BAG must divide the longer ones.
pub(super) fn schedule(flows: &mut [FlowEntry]) {
    let microsecond = Time::from_micros(1);
    let by_source = flows.iter_mut().into_group_map_by(|flow| flow.source.map(|source| source.value.id()));
    for flows in by_source.into_values() {
        // The due times so far, in order, within the `period` after which they repeat.
        let (mut due, mut period) = (Vec::<Time>::new(), Time::ZERO);
        for flow in flows.into_iter().sorted_by_key(|flow| flow.bag.map(Stated::value)) {
            let Some(bag) = flow.bag.map(Stated::value) else { continue };
            if bag > period && !due.is_empty() {
                due = (0..bag.0 / period.0)
                    .cartesian_product(&due)
                    .map(|(round, &time)| time + period * round)
                    .collect();
            }
            period = bag;
            let ends = due.iter().skip(1).copied().chain(due.first().map(|&first| first + bag));
            let longest = due.iter().zip(ends).min_by_key(|&(&start, end)| start - end);
            let middle = longest.map_or(Time::ZERO, |(&start, end)| ((start + end) / 2) % bag);
            let offset = middle - middle % microsecond;
            due.insert(due.partition_point(|&time| time < offset), offset);
            flow.offset = Some(Stated { value: offset, at: flow.at });
        }
    }
}
