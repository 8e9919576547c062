//! Redraws the slot of its clock's cycle in which the observed frame falls due.
//!
//! A frame with a BAG of 2 ms meets those of 128 ms in one slot of 64, and that slot holds its longest delays. So half
//! of the draws take a frame of a slower flow, and the first slot from that frame on.

use num_integer::Integer;
use rand::RngExt;

use super::redraw::set_clock;
use super::scope::{Clock, Gaps};
use super::span::Span;
use super::track::Track;
use crate::simulation::sampler::Random;
use crate::simulation::station::Ticks;

/// Fills `new` with the tracks of the observed frame's `source` in another slot than `old`. Gives the factor that
/// corrects the acceptance.
pub(super) fn redraw(
    source: &Clock,
    span: Span,
    old: &[Track],
    new: &mut [Track],
    random: &mut Random,
) -> f64 {
    let period = |place: usize| match source.members[place].gaps {
        Gaps::Periodic(period) => Ticks::from(period),
        _ => unreachable!("the flows that share a clock are periodic"),
    };
    let (own, own_offset) = (period(0), source.members[0].offset);
    let slower: Vec<usize> = (0..source.members.len()).filter(|&place| period(place) > own).collect();
    let slot = if !slower.is_empty() && random.random() {
        let place = slower[random.random_range(0..slower.len())];
        let frame = random.random_range(0..(source.cycle / period(place)).max(1));
        Integer::div_ceil(&(source.members[place].offset + frame * period(place) - own_offset), &own)
    } else {
        random.random_range(0..(source.cycle / own).max(1))
    };
    set_clock(source, -own_offset - slot * own, span, new, random);
    new.iter_mut().zip(old).for_each(|(track, old)| track.inherit(old));

    // How much likelier a slot is drawn than by its law. A slower flow leads to the share own / period of all slots.
    let boldness = |tracks: &[Track]| {
        let leading = slower.iter().filter(|&&place| (-tracks[place].after).rem_euclid(period(place)) < own);
        let sum: f64 = leading.map(|&place| period(place) as f64 / own as f64).sum();
        0.5 + 0.5 * sum / slower.len().max(1) as f64
    };
    boldness(old) / boldness(new)
}
