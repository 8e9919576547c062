//! The measured laws in the terms of a network file.

use std::collections::HashMap;

use itertools::{Either, Itertools};

use super::{MeasuredFlow, Timing};
use crate::distribution::{Distribution, Law, LawForm};
use crate::network::build::sizes::NEVER;
use crate::network::{Flow, Network, Traffic, limits};
use crate::text::counted;
use crate::units::{Quantity, Size, Time, frequency_text};
use crate::{Error, Result};

/// The most values in a table that is written out.
const MOST_VALUES: usize = 64;
/// A BAG that is this little short of the declared one is put down to the recorder's clock.
pub(super) const CLOCK_TOLERANCE: f64 = 1e-3;

impl MeasuredFlow {
    /// The attained payloads as a short table, rounded up.
    pub(crate) fn payload_law(&self) -> Law<Size> {
        table(self.payload.coarsen_up(MOST_VALUES), &[])
    }
}

impl Timing {
    /// The gaps between due times as a short table, rounded down.
    pub fn interarrival_law(&self) -> Law<Time> {
        table(self.interarrival.coarsen_down(MOST_VALUES), &[])
    }

    /// Whether every gap between due times is a whole number of `bag`s, as far as the recorder's clock tells.
    fn keeps_slots(&self, bag: Time) -> bool {
        let mut slots = self.interarrival.points().iter().map(|point| point.0.0 as f64 / bag.0 as f64);
        slots.all(|slots| (slots - slots.round()).abs() <= CLOCK_TOLERANCE * slots)
    }

    /// The jitter as a file can state it.
    pub fn jitter_law(&self) -> Law<Time> {
        Law::constant(self.jitter.min(limits::TIME))
    }
}

/// `rate` to six digits, within what a file can state.
pub(crate) fn stated_rate(rate: f64) -> f64 {
    rounded(rate, 6).clamp(1e-9, 1e12)
}

fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// `law` as a table, in which the `unseen` values take their probabilities from all the others.
fn table<T: Quantity>(law: Distribution<T>, unseen: &[Option<(T, f64)>]) -> Law<T> {
    let unseen = unseen.iter().flatten().copied();
    let kept = 1.0 - unseen.clone().map(|point| point.1).sum::<f64>();
    let points = law.points().iter().map(|&(value, p)| (value, p * kept)).chain(unseen);
    // Seven digits keep the sum within the 1e-6 that a file is allowed.
    match points.map(|(value, p)| (value, rounded(p, 7))).collect_vec() {
        points if points.len() == 1 => Law::constant(points[0].0),
        points => Law::new(LawForm::Table(points)).expect("shares of a count are a law"),
    }
}

/// The number in a name such as `16`, `VL16` or `vl_0016`.
pub(crate) fn link_id(name: &str) -> Option<u16> {
    let digits = name.trim_start_matches(|c: char| !c.is_ascii_digit());
    let prefix = name[..name.len() - digits.len()].replace([' ', '_', '-', '#'], "").to_lowercase();
    digits.parse().ok().filter(|_| ["", "v", "vl", "vlid"].contains(&prefix.as_str()))
}

/// Finds the flows of a recording in a network.
pub(crate) struct Matcher<'n> {
    by_name: HashMap<&'n str, usize>,
    /// A flow without an `id` has the number in its name, unless another states that.
    by_id: HashMap<u32, Vec<usize>>,
}

impl<'n> Matcher<'n> {
    pub fn new(network: &'n Network) -> Self {
        let flows = network.flows.iter().zip(0..);
        let unnumbered = flows.clone().filter(|(flow, _)| flow.id.is_none());
        let mut by_id =
            unnumbered.filter_map(|(flow, at)| Some((link_id(&flow.name)?.into(), at))).into_group_map();
        by_id.extend(flows.clone().filter_map(|(flow, at)| Some((flow.id?, at))).into_group_map());
        Self { by_name: flows.map(|(flow, at)| (flow.name.as_str(), at)).collect(), by_id }
    }

    /// The flow of this `name`, or else the only one with its VL ID. A capture's names are only its ids.
    pub fn find(&self, name: &str, is_captured: bool) -> Option<usize> {
        let by_id = || self.by_id.get(&link_id(name)?.into())?.iter().copied().exactly_one().ok();
        self.by_name.get(name).copied().filter(|_| !is_captured).or_else(by_id)
    }

    /// For each of `names`, its flow. Of several with the same one, only that which has its very name keeps it.
    pub fn find_all(&self, names: &[String], is_captured: bool) -> Vec<Option<usize>> {
        let found = names.iter().map(|name| self.find(name, is_captured)).collect_vec();
        let claims = found.iter().flatten().counts();
        let is_own = |name: &str, flow: &usize| claims[flow] == 1 || self.by_name.get(name) == Some(flow);
        names.iter().zip(&found).map(|(name, flow)| flow.filter(|flow| is_own(name, flow))).collect()
    }
}

/// Gives the flows of `network` that `matches` names their measured laws, and warns of each surprise.
pub(crate) fn apply_all(
    network: &mut Network,
    flows: &[MeasuredFlow],
    matches: &[Option<usize>],
) -> Result<Vec<String>> {
    let (known, stray): (Vec<_>, Vec<_>) =
        flows.iter().zip(matches).partition_map(|(flow, index)| match index {
            Some(index) => Either::Left((flow, *index)),
            None => Either::Right(&flow.name),
        });
    if known.is_empty() {
        return Err(Error::invalid(format!(
            "none of the trace's flows, such as `{}`, is in the network",
            stray[0]
        ))
        .with_help("give each flow of the network its `id`, or name it as in the trace"));
    }
    let mut warnings = Vec::new();
    if let Some(first) = stray.first() {
        warnings.push(format!(
            "the network lacks {} of the trace, such as `{first}`",
            counted(stray.len(), "flow")
        ));
    }
    if known.len() < network.flows.len() {
        let silent = counted(network.flows.len() - known.len(), "flow");
        warnings.push(format!("the trace lacks {silent} of the network; the declared laws stay for those"));
    }
    let carries_messages = network.carries_messages();
    for (measured, index) in known {
        let flow = &network.flows[index];
        if carries_messages[index] {
            warnings
                .push(format!("`{}` gets its traffic from its messages, and is left as it is", flow.name));
            continue;
        }
        let lmax = flow.lmax.filter(|&lmax| measured.payload.max() <= network.payload_in(lmax));
        warnings.extend(apply(measured, &mut network.flows[index]));
        network.flows[index].lmax = lmax;
    }
    Ok(warnings)
}

/// Gives `flow` the measured laws, and says where the trace contradicts what was declared.
///
/// A trace cannot show that something never happens. So the declared largest payload and shortest gap
/// stay in the laws, at the smallest probability that the trace supports, and the worst case does not shrink.
/// The least payload stays for the worst case alone.
fn apply(measured: &MeasuredFlow, flow: &mut Flow) -> Vec<String> {
    let (name, rare) = (flow.name.clone(), measured.smallest_probability());
    let mut warnings = Vec::new();
    let (declared, seen) = (flow.payload.max(), measured.payload.max());
    if seen > declared {
        warnings.push(format!("`{name}` sent a payload of {seen}, above its declared largest, {declared}"));
    }
    match (&mut flow.traffic, &measured.timing) {
        (Traffic::TokenBucket { .. }, _) => {
            warnings.push(format!("`{name}` is a token bucket, which takes no laws, and is left as it is"));
            return warnings;
        }
        (_, None) => {
            warnings.push(format!("`{name}` has too few frames to time, and keeps its declared timing"))
        }
        (Traffic::Poisson { rate }, Some(timing)) => {
            let seen = stated_rate(1e12 / measured.gaps.mean());
            if seen < *rate {
                let (declared, seen) = (frequency_text(*rate), frequency_text(seen));
                warnings.push(format!(
                    "`{name}` takes its observed rate of {seen}, below the declared {declared}"
                ));
            }
            *rate = seen;
            if timing.poisson_rate.is_none() {
                warnings.push(format!("`{name}` is declared as Poisson, but its gaps do not show that"));
            }
        }
        (Traffic::Regulated { bag, interarrival }, Some(timing)) => {
            let shortest = interarrival.min();
            let keeps_bag = timing.bag.0 as f64 >= bag.0 as f64 * (1.0 - CLOCK_TOLERANCE);
            if !keeps_bag {
                warnings
                    .push(format!("`{name}` breaks its BAG of {bag}, which is lowered to {}", timing.bag));
                *bag = timing.bag;
            }
            let gaps = timing.interarrival.map(|gap| gap.max(*bag)).coarsen_down(MOST_VALUES);
            let unseen = (shortest < gaps.min()).then_some((shortest, rare));
            if flow.offset.is_some() && (!keeps_bag || !timing.keeps_slots(*bag)) {
                warnings
                    .push(format!("`{name}` does not keep to the slots of its offset, which is left out"));
                flow.offset = None;
            }
            // A flow with an offset may leave any slot empty, and takes no law of gaps.
            if flow.offset.is_none() {
                *interarrival = table(gaps, &[unseen]);
            }
            if timing.jitter > flow.jitter.max() {
                let (seen, declared) = (timing.jitter, flow.jitter.max());
                warnings.push(format!(
                    "`{name}` shows a jitter of {seen}, which replaces its declared {declared}"
                ));
                flow.jitter = timing.jitter_law();
            }
        }
    }
    let (sizes, least) = (measured.payload.coarsen_up(MOST_VALUES), flow.payload.min());
    let unseen = [
        (least < sizes.min() && least < declared).then_some((least, NEVER)),
        (declared > seen).then_some((declared, rare)),
    ];
    (flow.payload, flow.is_law_assumed) = (table(sizes, &unseen), false);
    warnings
}
