//! Builds a scenario for one path, port by port. `docs/evidence.md` gives the reasons for each rule.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::burst::{affordable, best_window};
use super::ground::{FOREVER, Ground, MOST_FURTHER_FRAMES, Nanos, Rank, nanos_down};
use super::mend::{keep_legal, mend};
use super::replay::{Player, Sent};
use super::train::{Car, LATEST, Timetable, Train};
use crate::simulation::station::Ticks;

/// The choices that the rules leave open at one port.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Choices {
    /// A train starts with its largest frame even if that one goes on with the observed frame.
    pub largest_first: bool,
    /// Trains are in order of size alone, and all end as the observed frame enters.
    pub plain: bool,
    /// The frames that go all the way with the observed one come as late as they can, not as early.
    pub late: bool,
    /// High-priority frames come just after a low-priority observed frame, not before it.
    pub overtake: bool,
    /// What the window is lengthened by.
    pub stretch: Nanos,
    /// The steps that depart from the rules.
    pub roles: BTreeMap<usize, Role>,
}

/// A departure from the rules for one flow at one port.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It does not join here, which leaves it free to join further on.
    Absent,
    /// It leads its train.
    First,
    /// It is treated as if it went with the observed frame up to this hop.
    Class(usize),
}

/// The port being planned, as the frames that are on their way already will find it.
struct Meeting {
    hop: usize,
    /// When the observed frame enters.
    now: Nanos,
    /// When it joins the queue.
    ready: Ticks,
    /// The other frames that it will wait for: (how long before it they enter, time on the wire).
    ahead: Vec<(Nanos, Nanos)>,
    /// For each class, when the last of those frames enters.
    class_ends: Vec<Nanos>,
}

pub(super) struct Planner<'a> {
    ground: &'a Ground<'a>,
    route: &'a [usize],
    player: Player<'a>,
    timetable: Timetable<'a>,
    /// For each hop, the steps through its port, with the last hop to which each stays on the path.
    crossings: Vec<Vec<(usize, usize)>>,
    /// For each hop, about how long its window will be.
    windows: Vec<Nanos>,
    /// For each flow, the last hop of its present stay on the path, if the scenario holds a frame of it.
    stays_to: Vec<Option<usize>>,
    tangled: bool,
    /// The end systems whose schedules the scenario has a frame of.
    scheduled: Vec<usize>,
}

impl<'a> Planner<'a> {
    pub fn new(ground: &'a Ground<'a>, route: &'a [usize]) -> Self {
        let mut stays_to = vec![None; ground.paces.len()];
        let mut crossings = vec![Vec::new(); route.len()];
        let mut windows: Vec<_> =
            route.iter().map(|&step| ground.windows[ground.legs[step].station]).collect();
        for (hop, &own) in route.iter().enumerate().rev() {
            let steps = &ground.steps_at[ground.legs[own].station];
            let stay = |&step: &usize| (step, stays_to[ground.legs[step].flow].take().unwrap_or(hop));
            crossings[hop] = steps.iter().map(stay).collect();
            for train in crossings[hop].chunk_by(|a, b| ground.legs[a.0].input == ground.legs[b.0].input) {
                let legs = train.iter().map(|&(step, class)| (&ground.legs[step], class));
                if ground.legs[train[0].0].input != ground.legs[own].input {
                    windows[hop] = windows[hop].max(legs.map(|(leg, _)| leg.wire_in).sum());
                } else if hop > 0 {
                    legs.for_each(|(leg, class)| stays_to[leg.flow] = Some(class));
                }
            }
        }
        let (player, timetable) = (Player::new(ground, route), Timetable::new(ground));
        Self {
            ground,
            route,
            player,
            timetable,
            crossings,
            windows,
            stays_to,
            scheduled: Vec::new(),
            tangled: ground.is_tangled(route),
        }
    }

    pub fn crossings(&self, hop: usize) -> &[(usize, usize)] {
        &self.crossings[hop]
    }

    /// Whether frames that come after the observed one can go before it.
    pub fn can_be_overtaken(&self, hop: usize) -> bool {
        let Ground { legs, .. } = self.ground;
        let own = &legs[self.route[hop]];
        self.crossings[hop].iter().any(|&(step, _)| self.ground.rank(&legs[step], own) == Rank::Overtakes)
    }

    /// The scenario that `choices` give, and its delay.
    pub fn build(&mut self, choices: &[Choices]) -> (Ticks, Vec<Sent>) {
        self.stays_to.fill(None);
        let own = &self.ground.layout.network.flows[self.ground.legs[self.route[0]].flow];
        self.scheduled = own.offset.map(|_| own.source).into_iter().collect();
        let mut frames = Vec::new();
        for (hop, choices) in choices.iter().enumerate() {
            let meeting = self.meeting(hop, &frames);
            let first_new = frames.len();
            self.join(&meeting, choices, &mut frames);
            if hop == 0 {
                self.put_observed_first(&mut frames);
            } else if self.tangled {
                keep_legal(self.ground, &mut frames, first_new);
                mend(self.ground, &mut self.player, hop, meeting.ready, &mut frames, first_new);
            }
            if self.can_be_overtaken(hop) {
                self.keep_overtaking(hop, &mut frames);
            }
        }
        (self.player.delay(&frames), frames)
    }

    fn meeting(&mut self, hop: usize, frames: &[Sent]) -> Meeting {
        let class_ends = vec![-LATEST; self.route.len()];
        let mut meeting = Meeting { hop, now: 0, ready: 0, ahead: Vec::new(), class_ends };
        if hop == 0 {
            return meeting;
        }
        for &(step, class) in &self.crossings[hop] {
            let stay = &mut self.stays_to[self.ground.legs[step].flow];
            *stay = stay.map(|_| class);
        }
        let own = &self.ground.legs[self.route[hop]];
        let (observed, seen) = self.player.play(frames, hop);
        meeting.ready = observed.ready;
        meeting.now = nanos_down(observed.ready) - own.latency;
        for seen in seen.iter().rev().filter(|seen| seen.frame != 0 && seen.passage.ready <= observed.ready) {
            let leg = &self.ground.legs[seen.step];
            let before = nanos_down(observed.ready - seen.passage.ready);
            if self.ground.rank(leg, own) != Rank::Blocks && before < FOREVER {
                meeting.ahead.push((before, leg.wire));
                let end = &mut meeting.class_ends[self.stays_to[leg.flow].unwrap_or(hop)];
                *end = (*end).max(meeting.now - before);
            }
        }
        meeting
    }

    /// Adds the flows that join the path at this port.
    fn join(&mut self, meeting: &Meeting, choices: &Choices, frames: &mut Vec<Sent>) {
        let ground = self.ground;
        let own = &ground.legs[self.route[meeting.hop]];
        let (mut trains, mut blockers, mut overtakers) = (Vec::new(), Vec::new(), Vec::new());
        for link in
            self.crossings[meeting.hop].chunk_by(|a, b| ground.legs[a.0].input == ground.legs[b.0].input)
        {
            let (mut cars, mut low, mut high) = (Vec::with_capacity(link.len()), Vec::new(), Vec::new());
            for &(step, class) in link {
                let leg = &ground.legs[step];
                let class = match choices.roles.get(&step) {
                    _ if step == self.route[0] => self.route.len() - 1,
                    // A flow that left the path and meets it again may send further frames.
                    _ if self.stays_to[leg.flow].is_some() && !(self.tangled && leg.input != own.input) => {
                        continue;
                    }
                    Some(Role::Absent) => continue,
                    Some(&Role::Class(class)) => class,
                    Some(Role::First) | None if choices.plain => self.route.len() - 1,
                    Some(Role::First) | None => class,
                };
                let flow = &ground.layout.network.flows[leg.flow];
                if flow.offset.is_some() && step != self.route[0] {
                    if self.scheduled.contains(&flow.source) {
                        continue;
                    }
                    self.scheduled.push(flow.source);
                }
                let car = Car { step, class, by: LATEST, frames: 1 };
                match ground.rank(leg, own) {
                    Rank::Blocks => low.push(car),
                    Rank::Overtakes if choices.overtake => high.push(car),
                    _ => cars.push(car),
                }
            }
            let train = (!cars.is_empty()).then_some(trains.len());
            if !cars.is_empty() {
                self.order(&mut cars, choices);
                // No frame passes the observed one on its own input.
                let squeeze = if ground.legs[link[0].0].input == own.input { 0 } else { own.variation };
                trains.push(Train { cars, end: meeting.now + squeeze, squeeze });
            }
            blockers.extend((!low.is_empty()).then_some((train, low)));
            overtakers.extend((!high.is_empty()).then_some((train, high)));
        }

        let window = best_window(ground, &trains, &meeting.ahead) + choices.stretch;
        let window = affordable(ground, &trains, window.clamp(0, FOREVER));
        self.count_frames(meeting.hop, window, &mut trains);
        self.set_times(meeting, window, choices, &mut trains);
        add_blocker(ground, meeting.now - window, &mut trains, blockers);
        add_overtakers(ground, meeting.now, &mut trains, overtakers);
        for train in &trains {
            self.timetable.send(train, meeting.now, frames);
            train.cars.iter().for_each(|car| self.stays_to[ground.legs[car.step].flow] = Some(car.class));
        }
    }

    /// Frames that leave the path soonest go first, and within a class the largest.
    fn order(&self, cars: &mut [Car], choices: &Choices) {
        let largest = cars[0].step;
        cars.sort_by_key(|car| (car.step == self.route[0], car.class));
        let chosen = cars.iter().position(|car| choices.roles.get(&car.step) == Some(&Role::First));
        let first =
            chosen.or_else(|| cars.iter().position(|car| choices.largest_first && car.step == largest));
        if let Some(first) = first.filter(|&first| cars[first].step != self.route[0]) {
            cars[first].class = cars[0].class;
            cars[..=first].rotate_right(1);
        }
    }

    /// A flow sends what fits in the window, and earlier frames too if they can count at a later port.
    fn count_frames(&self, hop: usize, window: Nanos, trains: &mut [Train]) {
        let mut reach = vec![window; self.route.len()];
        for class in hop + 1..reach.len() {
            reach[class] = reach[class - 1].max(self.windows[class]);
        }
        let most = affordable(self.ground, trains, reach[reach.len() - 1]).max(window);
        let mut spare = 2 * MOST_FURTHER_FRAMES;
        for train in trains {
            for car in &mut train.cars {
                let pace = self.ground.paces[self.ground.legs[car.step].flow];
                car.frames = pace.frames_in(reach[car.class].min(most) + train.squeeze).min(spare + 1);
                spare -= car.frames - 1;
            }
        }
    }

    /// Class by class, frames come as early in the window as they can without passing a lower class. That
    /// leaves the frames that go on with the observed one back to back just ahead of it, the large ones first.
    fn set_times(&self, meeting: &Meeting, window: Nanos, choices: &Choices, trains: &mut [Train]) {
        let ground = self.ground;
        let start = meeting.now - window;
        // For each train: the next car, its earliest entry less its own time on the link, and the time that
        // the cars from it on take.
        let mut fronts = Vec::with_capacity(trains.len());
        for train in trains.iter_mut() {
            let (mut single, mut paced) = (0, 0);
            for car in &train.cars {
                let leg = &ground.legs[car.step];
                match car.frames {
                    1 => single += leg.wire_in,
                    frames => paced += leg.wire_in * ground.paces[leg.flow].frames_in(window).min(frames),
                }
            }
            keep_head_inside(ground, &mut train.cars, window + train.squeeze - paced, single);
            fronts.push((0, start + paced - ground.legs[train.cars[0].step].wire_in, single));
        }
        let mut floor = start;
        let last = self.route.len() - 1;
        let late = choices.late || choices.plain || meeting.hop == 0 || meeting.hop == last;
        for class in meeting.hop..=last {
            if class == last && late {
                break;
            }
            let mut end = floor.max(meeting.class_ends[class]);
            for (train, (next, earliest, rest)) in trains.iter_mut().zip(&mut fronts) {
                let longest = train.cars.iter().map(|car| ground.legs[car.step].wire_in).max().unwrap_or(0);
                while let Some(car) = train.cars.get_mut(*next).filter(|car| car.class <= class) {
                    let leg = &ground.legs[car.step];
                    if car.frames == 1 {
                        *earliest = floor.max(*earliest + leg.wire_in);
                        *rest -= leg.wire_in;
                        car.by = *earliest;
                        end = end.max(car.by.min(train.end - *rest));
                    } else if class < last {
                        // Each frame may be pushed forward by one other, and the first must stay in the window.
                        let pace = ground.paces[leg.flow];
                        let inside = pace.frames_in(window).min(car.frames);
                        car.by = floor.max(start + pace.window_of(inside) + inside * longest);
                    }
                    *next += 1;
                }
            }
            floor = (end + 1).min(meeting.now);
        }
    }

    /// The observed frame is the last of its flow, and is released at time 0.
    fn put_observed_first(&self, frames: &mut Vec<Sent>) {
        let flow = self.ground.legs[self.route[0]].flow;
        let observed = frames.iter().rposition(|sent| sent.flow == flow).map(|place| frames.remove(place));
        let shift = observed.map_or(0, |sent| sent.release);
        frames.insert(0, Sent::new(flow, shift));
        frames.iter_mut().for_each(|sent| sent.release -= shift);
    }

    /// High-priority flows go on sending for as long as the observed frame has not started.
    fn keep_overtaking(&mut self, hop: usize, frames: &mut Vec<Sent>) {
        const ROUNDS: usize = 16;
        let ground = self.ground;
        let own = &ground.legs[self.route[hop]];
        let most = frames.len() + MOST_FURTHER_FRAMES as usize;
        for _ in 0..ROUNDS {
            let before = frames.len();
            let (observed, seen) = self.player.play(frames, hop);
            let urgent = seen.iter().map(|seen| (&ground.legs[seen.step], frames[seen.frame].release));
            let releases = urgent
                .filter(|(leg, _)| ground.rank(leg, own) == Rank::Overtakes)
                .sorted_by_key(|(leg, time)| (leg.flow, *time));
            for flow in releases.collect_vec().chunk_by(|a, b| a.0.flow == b.0.flow) {
                let leg = flow[0].0;
                let pace = ground.paces[leg.flow];
                let last_chance = (nanos_down(observed.started) - leg.latency - leg.transit).min(FOREVER);
                let mut due =
                    flow.iter().fold(-LATEST, |due, frame| (due + pace.gap).max(frame.1 - pace.slack));
                let last = flow[flow.len() - 1].1;
                while last.max(due + pace.gap) <= last_chance && frames.len() < most {
                    due += pace.gap;
                    frames.push(Sent::new(leg.flow, last.max(due)));
                }
            }
            if frames.len() == before {
                break;
            }
        }
    }
}

/// If a train is too long for the window, its first frame moves back to where the window starts.
fn keep_head_inside(ground: &Ground, cars: &mut [Car], room: Nanos, mut length: Nanos) {
    let wire_in = |car: &Car| if car.frames == 1 { ground.legs[car.step].wire_in } else { 0 };
    length -= wire_in(&cars[0]);
    let mut outside = 0;
    // A frame that straddles the start stays behind the head, which then comes a little early.
    while outside + 1 < cars.len() && length - wire_in(&cars[outside + 1]) >= room.max(0) && length > 0 {
        outside += 1;
        length -= wire_in(&cars[outside]);
    }
    cars[0].class = cars[outside].class;
    cars[..=outside].rotate_left(1);
}

/// The cars of the other priority on one link, and the train that shares that link.
type Apart = Vec<(Option<usize>, Vec<Car>)>;

/// A high-priority frame waits for one low frame, which starts just before the high ones come.
fn add_blocker(ground: &Ground, start: Nanos, trains: &mut Vec<Train>, low: Apart) {
    let worth = |(train, cars): &(Option<usize>, Vec<Car>)| {
        let pushed = train.map_or(0, |train| ground.legs[trains[train].cars[0].step].wire_in);
        (ground.legs[cars[0].step].wire - pushed, Reverse(cars[0].step))
    };
    if let Some((train, cars)) = low.into_iter().max_by_key(worth) {
        let blocker = Car { by: start - 1, ..cars[0] };
        match train {
            Some(train) => trains[train].cars.insert(0, blocker),
            None => trains.push(Train { cars: vec![blocker], end: start, squeeze: 0 }),
        }
    }
}

/// High-priority frames that come while the observed frame waits still go before it.
fn add_overtakers(ground: &Ground, now: Nanos, trains: &mut Vec<Train>, high: Apart) {
    for (train, cars) in high {
        let length: Nanos = cars.iter().map(|car| ground.legs[car.step].wire_in).sum();
        match train.map(|train| &mut trains[train]) {
            Some(train) => {
                train.cars.iter_mut().for_each(|car| car.by = car.by.min(train.end));
                train.cars.extend(cars);
                train.end += length;
            }
            None => {
                trains.push(Train { end: now + length - ground.legs[cars[0].step].wire_in, cars, squeeze: 0 })
            }
        }
    }
}
