//! Where the nodes go: hubs on an inner ring, and the end systems of each in a fan on an outer one.

use std::f64::consts::{PI, TAU};

use itertools::Itertools;

/// Pixels along the outer ring for each end system, which is a line of text.
const LEAF_PITCH: f64 = 14.0;
/// The inner ring's least share of the radius, and its least distance in pixels from the outer ring.
const INNER: f64 = 0.56;
const RING_GAP: f64 = 100.0;
/// Past this many hubs, their order is not worth the search.
const MOST_HUBS_TO_ORDER: usize = 128;

/// A place on a ring: a radius in pixels and an angle.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Polar(pub f64, pub f64);

impl Polar {
    pub fn cartesian(self) -> (f64, f64) {
        (self.0 * self.1.cos(), self.0 * self.1.sin())
    }
}

/// A place for each node. `hub_of` gives the hub of a leaf, and `None` for a hub. Hubs lie
/// about `hub_pitch` pixels apart, or more.
pub(super) fn place(hub_of: &[Option<usize>], neighbours: &[Vec<usize>], hub_pitch: f64) -> Vec<Polar> {
    let hubs = ring_order(hub_of, neighbours);
    let leaves = hub_of.iter().enumerate().filter_map(|(leaf, &hub)| Some((hub?, leaf))).into_group_map();
    let fan = |hub: usize| leaves.get(&hub).map_or(&[][..], Vec::as_slice);
    let least_slots = if hub_of.len() > 40 { 6 } else { 3 };
    let slots = |hub: usize| (fan(hub).len() + usize::from(hubs.len() > 1)).max(least_slots) as f64;
    let slot = TAU / hubs.iter().map(|&hub| slots(hub)).sum::<f64>();
    let narrowest = hubs.iter().map(|&hub| slots(hub) * slot).fold(PI, f64::min);
    let radius = (LEAF_PITCH / slot).max(230.0);
    let inner =
        if hubs.len() > 1 { (hub_pitch / (2.0 * (narrowest / 2.0).sin())).max(INNER * radius) } else { 0.0 };
    let radius = radius.max(inner + RING_GAP.max(hub_pitch / 2.0 + 20.0));

    let mut places = vec![Polar::default(); hub_of.len()];
    // The first hub lies due left, where reading starts.
    let mut angle = PI - hubs.first().map_or(0.0, |&hub| slots(hub) * slot / 2.0);
    for &hub in &hubs {
        let middle = angle + slots(hub) * slot / 2.0;
        places[hub] = Polar(inner, middle);
        let pitch = if hubs.len() > 1 { slot } else { TAU / fan(hub).len().max(1) as f64 };
        for (turn, &leaf) in fan(hub).iter().enumerate() {
            places[leaf] = Polar(radius, middle + (turn as f64 - (fan(hub).len() - 1) as f64 / 2.0) * pitch);
        }
        angle += slots(hub) * slot;
    }
    places
}

/// The hubs in an order round the ring that keeps linked ones close.
fn ring_order(hub_of: &[Option<usize>], neighbours: &[Vec<usize>]) -> Vec<usize> {
    let linked = |hub: usize| neighbours[hub].iter().copied().filter(|&other| hub_of[other].is_none());
    let mut stack = (0..hub_of.len()).rev().filter(|&node| hub_of[node].is_none()).collect_vec();
    let (mut order, mut seat) = (Vec::new(), vec![usize::MAX; hub_of.len()]);
    while let Some(hub) = stack.pop() {
        if seat[hub] == usize::MAX {
            seat[hub] = order.len();
            order.push(hub);
            stack.extend(linked(hub).rev());
        }
    }
    let count = order.len();
    let length = |seat: &[usize], hub: usize| -> usize {
        linked(hub).map(|other| seat[hub].abs_diff(seat[other])).map(|gap| gap.min(count - gap)).sum()
    };
    // Each swap that is kept shortens the links, so this ends.
    let mut improved = count <= MOST_HUBS_TO_ORDER;
    while std::mem::take(&mut improved) {
        for [a, b] in order.iter().copied().array_combinations() {
            let before = length(&seat, a) + length(&seat, b);
            seat.swap(a, b);
            if length(&seat, a) + length(&seat, b) < before { improved = true } else { seat.swap(a, b) }
        }
    }
    order.sort_by_key(|&hub| seat[hub]);
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_nodes_of_an_airliner_sized_network_touch() {
        let hub_of = (0..131).map(|node| (node >= 8).then_some(node * node % 7)).collect_vec();
        let neighbours =
            (0..131).map(|node| if node < 8 { vec![(node + 3) % 8, (node + 5) % 8] } else { vec![] });
        let places = place(&hub_of, &neighbours.collect_vec(), 90.0);
        for [(a, here), (b, there)] in
            places.iter().map(|place| place.cartesian()).enumerate().array_combinations()
        {
            let distance = (here.0 - there.0).hypot(here.1 - there.1);
            assert!(distance > if a < 8 { 80.0 } else { 13.0 }, "{a} and {b} are {distance} apart");
        }
    }
}
