//! Builds a scenario for one path by rules, port by port. [`Planner::plan_port`] takes the steps of
//! `docs/proofs/evidence.md`, which gives the reason for each.

use std::rc::Rc;

use super::choices::{Choices, Role};
use super::classes::{OutOfTrain, add_blocker, add_overtakers, keep_overtaking};
use super::clocks::Clocks;
use super::mend::{keep_legal, mend};
use super::replay::{Goal, Player, Scenario, Sent};
use super::slowest::{FOREVER, Nanos, Rank, SlowestNetwork, nanos_down};
use super::times::{count_frames, set_times};
use super::train::{LATEST, Sender, Timetable, Train};
use super::window::{affordable, best_window};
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
    /// The place of the first frame that is planned for it.
    first_new: usize,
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
struct Entering {
    trains: Vec<Train>,
    /// Those that can only block the observed frame, and those that are to overtake it.
    blockers: Vec<OutOfTrain>,
    overtakers: Vec<OutOfTrain>,
}

/// A scenario that is planned up to some port.
#[derive(Clone)]
pub(super) struct Plan {
    frames: Vec<Sent>,
    /// For each flow that a train has brought, the hop after which it parts from the path.
    on_path_until: Vec<Option<u32>>,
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
    clocks: Clocks<'a>,
    /// Some port can affect the end of the path in two ways.
    reconvergent: bool,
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
            clocks: Clocks::new(slowest, route, &crossings),
            reconvergent: slowest.is_reconvergent(route),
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

    /// The scenario that `choices` give, one for each hop. `plans` has the plan before each of the first few hops, as
    /// the same choices gave them, and gains the others.
    pub fn build(&mut self, choices: &[Choices], plans: &mut Vec<Rc<Plan>>) -> Scenario {
        let empty = || Plan { frames: Vec::new(), on_path_until: vec![None; self.slowest.spacings.len()] };
        let mut plan = plans.pop().map_or_else(empty, Rc::unwrap_or_clone);
        for (hop, choices) in choices.iter().enumerate().skip(plans.len()) {
            plans.push(Rc::new(plan.clone()));
            self.plan_port(hop, choices, &mut plan);
        }
        Scenario { score: self.player.score(&plan.frames), frames: plan.frames }
    }

    fn plan_port(&mut self, hop: usize, choices: &Choices, plan: &mut Plan) {
        let slowest = self.slowest;
        let meeting = self.meeting(hop, plan);
        let Entering { mut trains, blockers, overtakers } = self.entering(&meeting, choices, plan);

        // 1. The window.
        let best = best_window(slowest, &trains, &meeting.ahead);
        let window = affordable(slowest, &trains, (best + choices.extension).clamp(0, FOREVER));
        let (start, now) = (meeting.now - window, meeting.now);
        // Without overtakers, the slots of an extended window would add frames that delay nobody, and clog the annealing.
        let first_slot = if overtakers.is_empty() { start.max(now - best) } else { start };

        // 2. Earlier frames, and 3. the order.
        count_frames(slowest, hop, window, &self.windows, &mut trains);
        set_times(slowest, &meeting, window, choices, &mut trains);

        // 4. Other priorities.
        add_blocker(slowest, start, &mut trains, blockers);
        add_overtakers(slowest, now, &mut trains, overtakers);

        // 5. Releases.
        let (frames, first_new) = (&mut plan.frames, meeting.first_new);
        for train in &trains {
            self.timetable.send(train, &meeting, frames);
            for sender in &train.senders {
                plan.on_path_until[slowest.legs[sender.step].flow] = Some(sender.last_hop as u32);
            }
        }
        if hop == 0 {
            self.put_observed_first(frames);
        } else if self.reconvergent {
            keep_legal(slowest, frames, first_new);
        }

        // 6. Schedules.
        self.clocks.set(hop, first_slot, now, frames, first_new);
        let has_more = self.clocks.fill(hop, first_slot, now, now, frames) > 0;

        // 7. Repairs.
        if hop > 0 && (self.reconvergent || has_more) {
            mend(slowest, &mut self.player, hop, meeting.ready, frames, first_new);
        }

        // 8. Overtaking.
        if self.can_be_overtaken(hop) {
            keep_overtaking(slowest, &mut self.player, &self.clocks, (hop, first_slot), frames);
        }
    }

    /// Plays the frames so far, which tells when the observed frame enters the port, and which come just ahead.
    fn meeting(&mut self, hop: usize, Plan { frames, on_path_until }: &mut Plan) -> Meeting {
        let latest_entries = vec![-LATEST; self.hops()];
        let mut meeting =
            Meeting { hop, first_new: frames.len(), now: 0, ready: 0, ahead: Vec::new(), latest_entries };
        if hop == 0 {
            return meeting;
        }
        let legs = &self.slowest.legs;
        for crossing in &self.crossings[hop] {
            // The further frames of a schedule are in no train.
            let until = &mut on_path_until[legs[crossing.step].flow];
            if until.is_some() || !self.clocks.is_in_trains(legs[crossing.step].flow) {
                *until = Some(crossing.last_hop as u32);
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
                let latest =
                    &mut meeting.latest_entries[on_path_until[leg.flow].map_or(hop, |it| it as usize)];
                *latest = (*latest).max(meeting.now - before);
            }
        }
        meeting
    }

    /// Sorts the flows that join at this port by their links and ranks.
    fn entering(&self, meeting: &Meeting, choices: &Choices, plan: &Plan) -> Entering {
        let (legs, mut entering) = (&self.slowest.legs, Entering::default());
        let own = &legs[self.route[meeting.hop]];
        for link in by_link(self.slowest, &self.crossings[meeting.hop]) {
            let (mut senders, mut blockers, mut overtakers) =
                (Vec::with_capacity(link.len()), Vec::new(), Vec::new());
            for sender in link.iter().filter_map(|crossing| self.sender(meeting.hop, crossing, choices, plan))
            {
                match self.slowest.rank(&legs[sender.step], own) {
                    Rank::Blocks => blockers.push(sender),
                    Rank::Overtakes if !choices.overtakers_ahead => overtakers.push(sender),
                    Rank::Overtakes | Rank::Equal => senders.push(sender),
                }
            }
            let train = (!senders.is_empty()).then_some(entering.trains.len());
            if !senders.is_empty() {
                self.order(&mut senders, choices);
                // No frame passes the observed one on its own input.
                let variation = if legs[link[0].step].input == own.input { 0 } else { own.variation };
                entering.trains.push(Train { senders, end: meeting.now + variation, variation });
            }
            entering
                .blockers
                .extend((!blockers.is_empty()).then_some(OutOfTrain { train, senders: blockers }));
            entering
                .overtakers
                .extend((!overtakers.is_empty()).then_some(OutOfTrain { train, senders: overtakers }));
        }
        entering
    }

    /// The sender of a flow, if it joins at `hop`.
    fn sender(
        &self,
        hop: usize,
        &Crossing { step, last_hop }: &Crossing,
        choices: &Choices,
        plan: &Plan,
    ) -> Option<Sender> {
        let (leg, end) = (&self.slowest.legs[step], self.hops() - 1);
        // A flow that has left the path and meets it again may send further frames.
        let meets_again = self.reconvergent && leg.input != self.slowest.legs[self.route[hop]].input;
        let last_hop = match choices.roles.get(&step) {
            _ if step == self.route[0] => end,
            _ if plan.on_path_until[leg.flow].is_some() && !meets_again => return None,
            _ if !self.clocks.is_in_trains(leg.flow) => return None,
            Some(Role::Absent) => return None,
            Some(&Role::LastHop(last_hop)) => last_hop,
            Some(Role::First) | None if choices.by_size => end,
            Some(Role::First) | None => last_hop,
        };
        Some(Sender { step, last_hop, by: LATEST, frames: 1 })
    }

    /// Frames that part from the path soonest go first, and among those the largest. The observed one goes last.
    fn order(&self, senders: &mut [Sender], choices: &Choices) {
        let (largest, observed) = (senders[0].step, self.route[0]);
        senders.sort_by_key(|sender| (sender.step == observed, sender.last_hop));
        let chosen = senders.iter().position(|sender| choices.roles.get(&sender.step) == Some(&Role::First));
        let leader = chosen
            .or_else(|| senders.iter().position(|sender| choices.largest_first && sender.step == largest));
        if let Some(leader) = leader.filter(|&leader| senders[leader].step != observed) {
            senders[leader].last_hop = senders[0].last_hop;
            senders[..=leader].rotate_right(1);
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
