//! The BAGs and Lmax that a virtual link may take, and what they do to its messages (docs/proofs/tune.md).

use itertools::Itertools;

use super::change::{Edit, Setting};
use super::diagnosis::{Diagnosis, port_at, rate};
use super::moves::Freedom;
use crate::analysis::messages::{Delivery, bag, waits};
use crate::network::message::{frames, longest_frame};
use crate::network::roles::{HEADERS, LONGEST_FRAME, PREAMBLE_AND_GAP, SHORTEST_FRAME};
use crate::network::{Flow, Message, Network, PortKind};
use crate::units::{PS_PER_SECOND, Size, Time};

/// What a virtual link may send: a frame of at most `lmax` in each `bag`, and with an `offset` only then.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Contract {
    pub bag: Time,
    pub lmax: Size,
    pub offset: Option<Time>,
}

impl Contract {
    /// The bits a second that it reserves.
    pub fn bandwidth(self) -> f64 {
        (self.lmax + PREAMBLE_AND_GAP).0 as f64 * PS_PER_SECOND as f64 / self.bag.0 as f64
    }

    pub fn edits(self, flow: usize) -> [Edit; 3] {
        [Setting::Offset(self.offset), Setting::Bag(self.bag), Setting::Lmax(self.lmax)].map(|to| (flow, to))
    }
}

/// The BAGs of ARINC 664 that `flow` may take, from the shortest. An offset that stays must lie below them.
pub(super) fn bags(flow: &Flow, may: &Freedom) -> impl DoubleEndedIterator<Item = Time> + Clone + use<> {
    let offset = flow.offset.filter(|_| !may.offset);
    (0..8)
        .map(|power| Time::from_micros(1000 << power))
        .filter(move |&bag| offset.is_none_or(|offset| offset < bag))
}

/// What the delay of a path is taken to be under another contract.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Transit {
    /// Today's worst case, with the time that longer frames take to send. It is only an estimate.
    AsToday,
    /// Nothing, so that whatever fails with it fails in truth.
    Instant,
}

/// A virtual link with its messages.
pub(super) struct Carrier<'a> {
    pub flow: usize,
    messages: Vec<&'a Message>,
    /// The contracts that it may take and that no other beats in every way, the cheapest first. They have no offsets.
    choices: Vec<Contract>,
    may_lose_offset: bool,
}

impl<'a> Carrier<'a> {
    /// Those of `network`, in the order of the flows.
    pub fn all(network: &'a Network, freedoms: &[Freedom]) -> Vec<Self> {
        let by_flow = network.messages.iter().into_group_map_by(|message| message.flow);
        let carrier = |(index, messages): (usize, Vec<&'a Message>)| {
            let (flow, may) = (&network.flows[index], &freedoms[index]);
            let bags = if may.bag { bags(flow, may).collect() } else { vec![bag(flow)] };
            let sizes = if may.lmax { sizes(&messages) } else { vec![network.lmax(flow)] };
            let choices = bags.into_iter().cartesian_product(sizes).filter(|_| may.bag || may.lmax);
            let choices = choices.map(|(bag, lmax)| Contract { bag, lmax, offset: None });
            let choices = choices.sorted_by(|a, b| a.bandwidth().total_cmp(&b.bandwidth())).collect();
            Self { flow: index, messages, choices, may_lose_offset: may.offset }
        };
        by_flow.into_iter().sorted_by_key(|own| own.0).map(carrier).collect()
    }

    pub fn is_free(&self) -> bool {
        !self.choices.is_empty()
    }

    pub fn contract(&self, network: &Network) -> Contract {
        let flow = &network.flows[self.flow];
        Contract { bag: bag(flow), lmax: network.lmax(flow), offset: flow.offset }
    }

    /// The longest frame that its messages make under `contract`.
    pub fn longest(&self, contract: Contract) -> Size {
        let largest = self.messages.iter().map(|message| message.size).max().unwrap_or_default();
        longest_frame(largest, contract.lmax)
    }

    /// The choices that the messages do not overload, the cheapest first, each with its [failures](Self::failures).
    /// The flow keeps its offset, unless that may go and fewer fail without it.
    pub fn choices(
        &self,
        diagnosis: &Diagnosis,
        transit: Transit,
    ) -> impl Iterator<Item = (usize, Contract)> {
        let offset = diagnosis.network.flows[self.flow].offset;
        let rated = move |contract| Some((self.failures(diagnosis, contract, transit)?, contract));
        self.choices.iter().filter_map(move |&contract| {
            let kept = rated(Contract { offset, ..contract })?;
            let may_gain = kept.0 > 0 && offset.is_some() && self.may_lose_offset;
            Some(may_gain.then(|| rated(contract)).flatten().filter(|lost| lost.0 < kept.0).unwrap_or(kept))
        })
    }

    /// Its failures as it stands.
    pub fn failures_today(&self, diagnosis: &Diagnosis) -> Option<usize> {
        self.failures(diagnosis, self.contract(diagnosis.network), Transit::AsToday)
    }

    /// Whether its messages can also wait for a slot.
    pub fn can_wait_for_slots(&self, diagnosis: &Diagnosis) -> bool {
        let contract = Contract { offset: Some(Time::ZERO), ..self.contract(diagnosis.network) };
        self.failures(diagnosis, contract, Transit::AsToday) <= self.failures_today(diagnosis)
    }

    /// The requirements of its messages and the hard deadlines of its frames that fail under `contract`. `None` if the
    /// messages overload it.
    fn failures(&self, diagnosis: &Diagnosis, contract: Contract, transit: Transit) -> Option<usize> {
        let (network, flow) = (diagnosis.network, &diagnosis.network.flows[self.flow]);
        let waits =
            waits(network, flow, (contract.bag, contract.lmax, contract.offset.is_some()), &self.messages);
        waits.iter().try_for_each(|wait| wait.total.map(drop))?;
        let growth = (self.longest(contract) - self.longest(self.contract(network))).0 as f64;
        let results = &diagnosis.analysis.paths[diagnosis.rows.partition_point(|row| row.0 < self.flow)..];
        let mut failures = 0;
        for (place, (path, result)) in flow.paths.iter().zip(results).enumerate() {
            let ports = path.hops.iter().filter_map(|&hop| port_at(flow.hops[hop].stage));
            let longer_us: f64 = ports.map(|port| 1e6 * growth / rate(network, port)).sum();
            let today = result.worst_case_us.unwrap_or(result.best_case_us) + longer_us;
            let delay =
                if transit == Transit::AsToday { Time((1e6 * today).round() as i64) } else { Time::ZERO };
            failures +=
                usize::from(flow.epsilon.is_none() && path.deadline.is_some_and(|deadline| deadline < delay));
            for (message, &wait) in self.messages.iter().zip(&waits) {
                let limits = Delivery::new(network, flow, message, wait, Some(delay)).limits(message, place);
                failures +=
                    limits.iter().filter(|(_, limit, bound)| limit.is_some() && bound > limit).count();
            }
        }
        Some(failures)
    }
}

/// The least Lmax for each way of cutting `messages`. A greater one with as many frames gains nothing.
fn sizes(messages: &[&Message]) -> Vec<Size> {
    let whole =
        messages.iter().filter(|message| message.port == PortKind::Sampling).map(|message| message.size);
    let least = (whole.max().unwrap_or_default() + HEADERS).max(SHORTEST_FRAME);
    let all = (least.bytes().ceil() as i64..=LONGEST_FRAME.bytes() as i64).map(Size::from_bytes);
    // No message takes more frames under a greater Lmax, so the sum changes whenever one of them does.
    let count = |lmax| messages.iter().map(|message| frames(message.size, lmax).len()).sum::<usize>();
    all.map(|lmax| (count(lmax), lmax)).dedup_by(|a, b| a.0 == b.0).map(|first| first.1).collect()
}
