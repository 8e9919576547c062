//! The messages of a virtual link, played through its sub-VLs and its regulator.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use itertools::Itertools;
use rand::RngExt;

use super::sampler::{Random, anything_up_to};
use super::sources::real_time;
use super::station::Ticks;
use crate::distribution::Distribution;
use crate::network::message::frames;
use crate::network::{Drift, Network, Traffic};
use crate::units::{PS_PER_SECOND, Size};

/// A regulator is played for at most this many BAGs before a run, to forget that it began empty.
const LONGEST_WARM_UP: f64 = 4096.0;
/// For the length of that warm-up, a regulator counts as idle for at least this share of the time.
const LEAST_IDLE: f64 = 0.05;

/// The application that sends one message. It sends in every period, and always the most.
#[derive(Debug)]
struct Application {
    message: usize,
    payloads: Vec<Size>,
    period: Ticks,
    jitter: i64,
    /// From 0.
    sub_vl: usize,
}

/// A virtual link that carries messages. Times are those of its end system's clock.
#[derive(Debug)]
pub(crate) struct Sender {
    applications: Vec<Application>,
    bag: Ticks,
    offset: Option<Ticks>,
    drift: Drift,
}

impl Sender {
    /// For each flow, its sender if it carries messages.
    pub fn all(network: &Network) -> Vec<Option<Self>> {
        let mut all = network.flows.iter().map(|_| None).collect_vec();
        for (index, own) in network.messages.iter().enumerate().into_group_map_by(|(_, message)| message.flow)
        {
            let flow = &network.flows[index];
            let Traffic::Regulated { bag, .. } = flow.traffic else { continue };
            let sub_vls = own.iter().map(|(_, message)| message.sub_vl).sorted().dedup().collect_vec();
            let applications = own.iter().map(|&(place, message)| Application {
                message: place,
                payloads: frames(message.size, network.lmax(flow))
                    .map(|frame| network.payload_in(frame))
                    .collect(),
                period: message.period.0.into(),
                jitter: message.jitter.0,
                sub_vl: sub_vls.partition_point(|&other| other < message.sub_vl),
            });
            all[index] = Some(Self {
                applications: applications.collect(),
                bag: bag.0.into(),
                offset: flow.offset.map(|offset| offset.0.into()),
                drift: network.clock_drift,
            });
        }
        all
    }

    /// The frames that the applications offer in a BAG, on average.
    fn load(&self) -> f64 {
        self.applications.iter().map(|it| it.payloads.len() as f64 * self.bag as f64 / it.period as f64).sum()
    }

    /// Whether they offer more than the regulator lets go. The sum is not exact.
    pub(super) fn is_overloaded(&self) -> bool {
        self.load() > 1.0 + 1e-9
    }

    /// The frames that it releases in a second, on average.
    pub fn frames_a_second(&self) -> f64 {
        self.load().min(1.0) * PS_PER_SECOND as f64 / real_time(self.bag, self.drift).max(1) as f64
    }

    /// The law of the payload of one of its frames.
    pub fn payloads(&self) -> Distribution<Size> {
        let load = self.load();
        let of = |it: &Application| {
            let share = self.bag as f64 / it.period as f64 / load;
            it.payloads.iter().map(|&payload| (payload, share)).collect_vec()
        };
        Distribution::from_unsorted(self.applications.iter().flat_map(of).collect())
    }

    /// The BAGs that it takes to forget an empty start: those that work off all messages at once.
    fn warm_up(&self) -> f64 {
        let burst = |it: &Application| it.payloads.len() as f64 * (1.0 + it.jitter as f64 / it.period as f64);
        let bursts: f64 = self.applications.iter().map(burst).sum();
        ((bursts + 1.0) / (1.0 - self.load()).max(LEAST_IDLE)).min(LONGEST_WARM_UP)
    }

    /// The work of starting it, in frames.
    pub(super) fn work_to_start(&self) -> f64 {
        self.applications.len() as f64 + self.warm_up() * self.load().min(1.0)
    }

    /// The periods that its clock must count.
    pub(super) fn periods(&self) -> impl Iterator<Item = i64> {
        self.applications.iter().map(|it| it.period).chain([self.bag]).map(|period| period as i64)
    }

    /// Starts as if it had always been running, on a clock at `position`. The applications send `together`, or each
    /// at a phase of its own. Either way they know nothing of the slots.
    pub(super) fn start(&self, position: Ticks, together: bool, random: &mut Random) -> Regulator<'_> {
        let begin = -self.bag * self.warm_up().ceil() as Ticks;
        let shared = position + self.offset.map_or(0, |_| random.random_range(0..self.bag));
        let mut regulator = Regulator {
            sender: self,
            ports: Vec::new(),
            sub_vls: Default::default(),
            slot: self.offset.map(|offset| position + offset),
            takes_early: random.random(),
            turn: 0,
            last: begin - self.bag,
            coming: Default::default(),
        };
        for (index, application) in self.applications.iter().enumerate() {
            let phase = if together { shared } else { random.random_range(0..application.period) };
            let due = begin + (phase - begin) % application.period;
            regulator.ports.push(Port { due, sent: 0, left: VecDeque::new() });
            regulator.hand_over(index, due, random);
        }
        regulator.advance(random);
        while regulator.last < 0 {
            regulator.advance(random);
        }
        regulator
    }
}

/// A message whose last fragment has fallen due. Times are real.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sent {
    pub message: usize,
    pub handed_over: Ticks,
    /// When the message before it was due.
    pub previous: Ticks,
    /// The messages that were in its port when it was handed over, itself included.
    pub queued: usize,
}

/// The oldest message of an application that has not yet left whole.
struct Port {
    due: Ticks,
    /// Its fragments that have left.
    sent: usize,
    /// When the messages before it left, as far as that may be after it was handed over.
    left: VecDeque<Ticks>,
}

/// A [`Sender`] during one run.
pub(super) struct Regulator<'a> {
    sender: &'a Sender,
    /// For each application.
    ports: Vec<Port>,
    /// The oldest message of each application: when it is handed over, its lot in a tie, and the application.
    sub_vls: [BinaryHeap<Reverse<(Ticks, u32, usize)>>; 4],
    /// The time of one slot.
    slot: Option<Ticks>,
    /// It takes the next frame as soon as the last has left, and not when it can let it go. Equipment differs.
    takes_early: bool,
    /// The sub-VL that had the last turn.
    turn: usize,
    /// When the coming frame falls due, and its payload with the message that it ends.
    pub last: Ticks,
    pub coming: (Size, Option<Sent>),
}

impl Regulator<'_> {
    /// Puts the next message of an application in its sub-VL, no earlier than the one `before` it.
    fn hand_over(&mut self, index: usize, before: Ticks, random: &mut Random) {
        let application = &self.sender.applications[index];
        let time = self.ports[index].due + Ticks::from(anything_up_to(application.jitter, random));
        self.sub_vls[application.sub_vl].push(Reverse((time.max(before), random.random(), index)));
    }

    /// Moves on to the next frame.
    pub fn advance(&mut self, random: &mut Random) {
        let Sender { applications, bag, drift, .. } = self.sender;
        let heads = self.sub_vls.each_ref().map(|queue| queue.peek().map(|head| head.0));
        let first = heads.iter().flatten().map(|head| head.0).min().expect("a sender has a message");
        let free = first.max(self.last + bag);
        let now = self.slot.map_or(free, |slot| free + (slot - free).rem_euclid(*bag));
        let taken = if self.takes_early { first.max(self.last) } else { now };
        let mut turns = (1..=heads.len()).map(|step| (self.turn + step) % heads.len());
        let (turn, (handed_over, _, index)) = turns
            .find_map(|turn| Some((turn, heads[turn].filter(|head| head.0 <= taken)?)))
            .expect("the first message has been handed over");

        let (application, port) = (&applications[index], &mut self.ports[index]);
        (self.turn, self.last, self.coming) = (turn, now, (application.payloads[port.sent], None));
        port.sent = (port.sent + 1) % application.payloads.len();
        if port.sent == 0 {
            port.left.drain(..port.left.partition_point(|&left| left <= handed_over));
            port.left.push_back(now);
            self.coming.1 = Some(Sent {
                message: application.message,
                handed_over: real_time(handed_over, *drift),
                previous: real_time(port.due - application.period, *drift),
                queued: port.left.len(),
            });
            port.due += application.period;
            self.sub_vls[turn].pop();
            self.hand_over(index, handed_over, random);
        }
    }
}
