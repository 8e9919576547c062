//! The frames of a virtual link that carries messages, which are often far fewer than its BAG allows.

use itertools::Itertools;
use num_integer::Integer;

use super::traffic::{MAX_CYCLE_FRAMES, Slot, cycle_of};
use crate::distribution::Distribution;
use crate::network::message::frames;
use crate::network::{Message, Network, Traffic};
use crate::units::{Size, Time};

/// The payloads and the slots of flow number `index`, whose `messages` are sent in every period at their full size.
pub(super) fn sent(
    network: &Network,
    index: usize,
    messages: &[&Message],
) -> Option<(Distribution<Size>, Vec<Slot>)> {
    let flow = &network.flows[index];
    let Traffic::Regulated { bag: Time(bag), .. } = flow.traffic else { return None };
    let of_message = |message: &&Message| {
        let period = message.period.0;
        frames(message.size, network.lmax(flow)).map(move |frame| (period, network.payload_in(frame)))
    };
    let frames = messages.iter().sorted_by_key(|message| message.period).flat_map(of_message).collect_vec();
    let rate: f64 = frames.iter().map(|frame| 1.0 / frame.0 as f64).sum();
    let payloads = frames.iter().map(|&(period, payload)| (payload, 1.0 / period as f64 / rate)).collect();

    // Handed over together, each frame leaves in the first slot that no earlier one ever takes.
    let start = flow.offset.unwrap_or_default().0;
    let mut slots: Vec<Slot> = Vec::new();
    for &(period, _) in frames.iter().take(MAX_CYCLE_FRAMES as usize) {
        let is_free = |&offset: &i64| {
            slots.iter().all(|other| {
                let common = period.gcd(&other.period);
                (bag..=common - bag).contains(&(offset - other.offset).rem_euclid(common))
            })
        };
        let Some(offset) =
            (0..(period / bag).min(MAX_CYCLE_FRAMES as i64)).map(|k| start + k * bag).find(is_free)
        else {
            break;
        };
        slots.push(Slot { flow: index, period, offset });
    }
    // Otherwise the periods do not fit each other, or overload the link, and the frames are taken as evenly spaced.
    if slots.len() < frames.len() || cycle_of(&slots).is_none() {
        slots = vec![Slot { flow: index, period: ((1.0 / rate) as i64).max(bag), offset: start }];
    }
    Some((Distribution::from_unsorted(payloads), slots))
}
