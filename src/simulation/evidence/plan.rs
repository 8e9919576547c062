//! Builds a scenario for one path by rules. `docs/proofs/evidence.md` gives the reason for each.
//!
//! The ports of the path are planned in order. For each:
//!
//! 1. The frames so far are played, which tells when the observed frame enters the port, and which frames come
//!    just ahead of it: the [`Meeting`].
//! 2. The flows that join the path here form a *train* for each input link.
//! 3. `burst` picks the *window* in which the trains should come, which ends as the observed frame enters.
//! 4. `times` says how many frames each flow sends and by when, and `classes` adds the frames of other priorities.
//! 5. `train` works each train backwards to its releases, and `mend` repairs trains that disturb each other.

use std::collections::BTreeMap;

use super::burst::{affordable, best_window};
use super::choices::{Choices, Role};
use super::classes::{Apart, add_blocker, add_overtakers, keep_overtaking};
use super::mend::{keep_legal, mend};
use super::replay::{Goal, Player, Scenario, Sent};
use super::slowest::{FOREVER, Nanos, Rank, SlowestNetwork, nanos_down};
use super::times::{count_frames, set_times};
use super::train::{Car, LATEST, Timetable, Train};
use crate::simulation::station::Ticks;

/// A flow at a port of the path.
#[derive(Debug, Clone, Copy)]
pub(super) struct Crossing {
    pub step: usize,
    /// The hop after which it parts from the path.
    pub last_hop: usize,
}

/// The port being planned, as the frames that are on their way already will find it.
pub(super) struct Meeting {
    pub hop: usize,
    /// When the observed frame enters.
    pub now: Nanos,
    /// When it joins the queue.
    ready: Ticks,
    /// The other frames that it will wait for: (how long before it they enter, time on the wire).
    ahead: Vec<(Nanos, Nanos)>,
    /// For each hop of the path, the latest entry of those frames that part from the path after it.
    pub latest_entries: Vec<Nanos>,
}

/// The flows that join the path at one port.
#[derive(Default)]
struct Joining {
    trains: Vec<Train>,
    /// Those that can only block the observed frame, and those that are to overtake it.
    blockers: Vec<Apart>,
    overtakers: Vec<Apart>,
}

pub(super) struct Planner<'a> {
    pub slowest: &'a SlowestNetwork<'a>,
    pub player: Player<'a>,
    /// For each hop, the flows through its port, by input link and largest first.
    pub crossings: Vec<Vec<Crossing>>,
    route: &'a [usize],
    timetable: Timetable<'a>,
    /// For each hop, about how long its window will be.
    windows: Vec<Nanos>,
    /// For each flow that the scenario so far has a frame of, the hop after which it parts from the path.
    on_path_until: Vec<Option<usize>>,
    /// For each end system with offsets, the one scheduled flow that takes part. One frame fits any schedule.
    delegates: BTreeMap<usize, usize>,
    /// Some port can affect the end of the path in two ways.
    tangled: bool,
}

impl<'a> Planner<'a> {
    pub fn new(slowest: &'a SlowestNetwork<'a>, route: &'a [usize], goal: Goal) -> Self {
        let crossings = crossings(slowest, route);
        let window = |(&own, crossings): (&usize, &Vec<Crossing>)| {
            let own = &slowest.legs[own];
            let others =
                by_link(slowest, crossings).filter(|link| slowest.legs[link[0].step].input != own.input);
            let lengths =
                others.map(|link| link.iter().map(|crossing| slowest.legs[crossing.step].wire_in).sum());
            lengths.fold(slowest.windows[own.station], Nanos::max)
        };
        Self {
            slowest,
            route,
            player: Player::new(slowest, route, goal),
            timetable: Timetable::new(slowest),
            windows: route.iter().zip(&crossings).map(window).collect(),
            on_path_until: vec![None; slowest.spacings.len()],
            delegates: delegates(slowest, route, &crossings),
            tangled: slowest.is_tangled(route),
            crossings,
        }
    }

    pub fn hops(&self) -> usize {
        self.route.len()
    }

    /// Whether frames that come after the observed one can go before it.
    pub fn can_be_overtaken(&self, hop: usize) -> bool {
        let legs = &self.slowest.legs;
        let rank = |crossing: &Crossing| self.slowest.rank(&legs[crossing.step], &legs[self.route[hop]]);
        self.crossings[hop].iter().any(|crossing| rank(crossing) == Rank::Overtakes)
    }

    /// The scenario that `choices` give, one for each hop.
    pub fn build(&mut self, choices: &[Choices]) -> Scenario {
        self.on_path_until.fill(None);
        let mut frames = Vec::new();
        for (hop, choices) in choices.iter().enumerate() {
            let meeting = self.meeting(hop, &frames);
            let first_new = frames.len();
            self.add_joining_flows(&meeting, choices, &mut frames);
            if hop == 0 {
                self.put_observed_first(&mut frames);
            } else if self.tangled {
                keep_legal(self.slowest, &mut frames, first_new);
                mend(self.slowest, &mut self.player, hop, meeting.ready, &mut frames, first_new);
            }
            if self.can_be_overtaken(hop) {
                keep_overtaking(self.slowest, &mut self.player, hop, &mut frames);
            }
        }
        Scenario { score: self.player.score(&frames), frames }
    }

    fn meeting(&mut self, hop: usize, frames: &[Sent]) -> Meeting {
        let latest_entries = vec![-LATEST; self.hops()];
        let mut meeting = Meeting { hop, now: 0, ready: 0, ahead: Vec::new(), latest_entries };
        if hop == 0 {
            return meeting;
        }
        let legs = &self.slowest.legs;
        for crossing in &self.crossings[hop] {
            if let Some(until) = &mut self.on_path_until[legs[crossing.step].flow] {
                *until = crossing.last_hop;
            }
        }
        let own = &legs[self.route[hop]];
        let (observed, seen) = self.player.play(frames, hop);
        meeting.ready = observed.ready;
        meeting.now = nanos_down(observed.ready) - own.latency;
        for seen in seen.iter().rev().filter(|seen| seen.frame != 0 && seen.passage.ready <= observed.ready) {
            let (leg, before) = (&legs[seen.step], nanos_down(observed.ready - seen.passage.ready));
            if self.slowest.rank(leg, own) != Rank::Blocks && before < FOREVER {
                meeting.ahead.push((before, leg.wire));
                let latest = &mut meeting.latest_entries[self.on_path_until[leg.flow].unwrap_or(hop)];
                *latest = (*latest).max(meeting.now - before);
            }
        }
        meeting
    }

    fn add_joining_flows(&mut self, meeting: &Meeting, choices: &Choices, frames: &mut Vec<Sent>) {
        let slowest = self.slowest;
        let Joining { mut trains, blockers, overtakers } = self.joining(meeting, choices);
        let window = best_window(slowest, &trains, &meeting.ahead) + choices.stretch;
        let window = affordable(slowest, &trains, window.clamp(0, FOREVER));
        count_frames(slowest, meeting.hop, window, &self.windows, &mut trains);
        set_times(slowest, meeting, window, choices, &mut trains);
        add_blocker(slowest, meeting.now - window, &mut trains, blockers);
        add_overtakers(slowest, meeting.now, &mut trains, overtakers);
        for train in &trains {
            self.timetable.send(train, meeting, frames);
            for car in &train.cars {
                self.on_path_until[slowest.legs[car.step].flow] = Some(car.last_hop);
            }
        }
    }

    /// Sorts the flows that join at this port by their links and ranks.
    fn joining(&self, meeting: &Meeting, choices: &Choices) -> Joining {
        let (legs, mut joining) = (&self.slowest.legs, Joining::default());
        let own = &legs[self.route[meeting.hop]];
        for link in by_link(self.slowest, &self.crossings[meeting.hop]) {
            let (mut cars, mut blockers, mut overtakers) =
                (Vec::with_capacity(link.len()), Vec::new(), Vec::new());
            for car in link.iter().filter_map(|crossing| self.car(meeting.hop, crossing, choices)) {
                match self.slowest.rank(&legs[car.step], own) {
                    Rank::Blocks => blockers.push(car),
                    Rank::Overtakes if !choices.overtakers_ahead => overtakers.push(car),
                    Rank::Overtakes | Rank::Equal => cars.push(car),
                }
            }
            let train = (!cars.is_empty()).then_some(joining.trains.len());
            if !cars.is_empty() {
                self.order(&mut cars, choices);
                // No frame passes the observed one on its own input.
                let squeeze = if legs[link[0].step].input == own.input { 0 } else { own.variation };
                joining.trains.push(Train { cars, end: meeting.now + squeeze, squeeze });
            }
            joining.blockers.extend((!blockers.is_empty()).then_some(Apart { train, cars: blockers }));
            joining.overtakers.extend((!overtakers.is_empty()).then_some(Apart { train, cars: overtakers }));
        }
        joining
    }

    /// The car of a flow, if it joins at `hop`.
    fn car(&self, hop: usize, &Crossing { step, last_hop }: &Crossing, choices: &Choices) -> Option<Car> {
        let (leg, end) = (&self.slowest.legs[step], self.hops() - 1);
        let flow = &self.slowest.layout.network.flows[leg.flow];
        // A flow that has left the path and meets it again may send further frames.
        let meets_again = self.tangled && leg.input != self.slowest.legs[self.route[hop]].input;
        let last_hop = match choices.roles.get(&step) {
            _ if step == self.route[0] => end,
            _ if self.on_path_until[leg.flow].is_some() && !meets_again => return None,
            _ if flow.offset.is_some() && self.delegates.get(&flow.source) != Some(&leg.flow) => return None,
            Some(Role::Absent) => return None,
            Some(&Role::LastHop(last_hop)) => last_hop,
            Some(Role::First) | None if choices.by_size => end,
            Some(Role::First) | None => last_hop,
        };
        Some(Car { step, last_hop, by: LATEST, frames: 1 })
    }

    /// Frames that part from the path soonest go first, and among those the largest. The observed one goes last.
    fn order(&self, cars: &mut [Car], choices: &Choices) {
        let (largest, observed) = (cars[0].step, self.route[0]);
        cars.sort_by_key(|car| (car.step == observed, car.last_hop));
        let chosen = cars.iter().position(|car| choices.roles.get(&car.step) == Some(&Role::First));
        let leader =
            chosen.or_else(|| cars.iter().position(|car| choices.largest_first && car.step == largest));
        if let Some(leader) = leader.filter(|&leader| cars[leader].step != observed) {
            cars[leader].last_hop = cars[0].last_hop;
            cars[..=leader].rotate_right(1);
        }
    }

    /// The observed frame is the last of its flow. It goes to the head of the list, and to time 0.
    fn put_observed_first(&self, frames: &mut Vec<Sent>) {
        let flow = self.slowest.legs[self.route[0]].flow;
        let observed = frames.iter().rposition(|sent| sent.flow == flow).map(|place| frames.remove(place));
        let shift = observed.map_or(0, |sent| sent.release);
        frames.insert(0, Sent::new(flow, shift, 0));
        frames.iter_mut().for_each(|sent| sent.release -= shift);
    }
}

fn by_link<'a>(
    slowest: &'a SlowestNetwork,
    crossings: &'a [Crossing],
) -> impl Iterator<Item = &'a [Crossing]> {
    crossings.chunk_by(|a, b| slowest.legs[a.step].input == slowest.legs[b.step].input)
}

/// Goes back from the last hop, handing each flow's last hop to the port before if the flow came from there.
fn crossings(slowest: &SlowestNetwork, route: &[usize]) -> Vec<Vec<Crossing>> {
    let mut handed_back = vec![None; slowest.spacings.len()];
    let mut crossings = vec![Vec::new(); route.len()];
    for (hop, &own) in route.iter().enumerate().rev() {
        let own = &slowest.legs[own];
        for &step in &slowest.steps_at[own.station] {
            let leg = &slowest.legs[step];
            let last_hop = handed_back[leg.flow].take().unwrap_or(hop);
            handed_back[leg.flow] = (leg.input == own.input).then_some(last_hop);
            crossings[hop].push(Crossing { step, last_hop });
        }
    }
    crossings
}

/// For each end system, its scheduled flow that can hold the observed frame up longest.
fn delegates(
    slowest: &SlowestNetwork,
    route: &[usize],
    crossings: &[Vec<Crossing>],
) -> BTreeMap<usize, usize> {
    let mut candidates = Vec::new();
    for (hop, (&own, crossings)) in route.iter().zip(crossings).enumerate() {
        for crossing in crossings {
            let (leg, own) = (&slowest.legs[crossing.step], &slowest.legs[own]);
            let flow = &slowest.layout.network.flows[leg.flow];
            let worth = (
                leg.flow == own.flow,
                slowest.rank(leg, own) != Rank::Blocks,
                leg.wire,
                crossing.last_hop - hop,
            );
            candidates.extend(flow.offset.map(|_| (worth, flow.source, leg.flow)));
        }
    }
    candidates.sort_unstable();
    // Of the entries for one end system, the map keeps the last.
    let mut delegates = BTreeMap::new();
    delegates.extend(candidates.into_iter().map(|(_, source, flow)| (source, flow)));
    delegates
}
