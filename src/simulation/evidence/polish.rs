//! Improves a scenario one frame at a time, by simulated annealing.
//!
//! This knows no rule of [`super::plan`], so it finds what those miss: frames that are held up on purpose on their
//! way, several frames of one schedule, and the turns of round robin. A bad scenario has frames that meet to the
//! nanosecond, so a frame is seldom moved by a random time. It is aimed at a moment in another frame's passage.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::legal::{Slots, is_legal};
use super::replay::{Goal, Player, Scenario, Seen, Sent};
use super::slowest::{FOREVER, Nanos, SlowestNetwork, nanos_down, nanos_up};
use crate::Result;
use crate::progress::Progress;
use crate::simulation::sampler::Random;
use crate::simulation::station::Ticks;

/// More moves than this for each pair of flows seldom find more in one run. A fresh run can.
const MOVES_FOR_A_PAIR: usize = 200;
/// Fewer flows count as this many, since each then has several frames that matter, and their moves are cheap.
const FEWEST_FLOWS: usize = 5;
/// At first a move that loses this share of a mean frame is taken about one time in three. That falls to none.
const FIRST_TEMPERATURE: f64 = 0.15;

#[derive(Debug, Clone, Copy)]
enum Move {
    Add,
    Remove,
    /// A frame is aimed afresh.
    Retime,
    /// The frames that come to a port by one link, up to one of them or from it on, move together.
    ShiftTrain,
    /// All the frames that are timed for one hop move together, with what they do to each other on their way.
    ShiftHop,
    /// A frame's latency in one node changes, where that may vary.
    Hurry,
}

/// Each with how often it is tried.
const MOVES: [(Move, u32); 6] = [
    (Move::Add, 6),
    (Move::Remove, 2),
    (Move::Retime, 8),
    (Move::ShiftTrain, 3),
    (Move::ShiftHop, 2),
    (Move::Hurry, 2),
];

/// The best scenario that up to `moves` moves make of `start`.
pub(super) fn polish(
    slowest: &SlowestNetwork,
    player: &mut Player,
    start: Scenario,
    moves: usize,
    random: &mut Random,
    progress: &dyn Progress,
) -> Result<Scenario> {
    let reaches = |step: u32| player.influence[slowest.legs[step as usize].station] != usize::MAX;
    let flows = slowest.layout.first_steps.iter().filter(|&steps| steps.clone().any(reaches)).count();
    let each = moves.min(MOVES_FOR_A_PAIR * flows.max(FEWEST_FLOWS).pow(2));
    let most_frames = start.frames.len() * 3 / 2 + flows.min(start.frames.len()) + 6;
    let mut best = start.clone();
    for _ in 0..moves.checked_div(each).unwrap_or(0) {
        let found = anneal(slowest, player, start.clone(), each, most_frames, random, progress)?;
        if found.score > best.score {
            best = found;
        }
    }
    Ok(best)
}

/// One run, which cools over `moves` moves.
fn anneal(
    slowest: &SlowestNetwork,
    player: &mut Player,
    start: Scenario,
    moves: usize,
    most_frames: usize,
    random: &mut Random,
    progress: &dyn Progress,
) -> Result<Scenario> {
    player.score_and_see_all(&start.frames);
    let (mut seen, mut joins) = (player.seen.clone(), joins_of(player));
    let worth = |seen: &Seen| match player.goal {
        Goal::Delay => (seen.passage.finished - seen.passage.started) as f64,
        Goal::Backlog => slowest.sizes[slowest.legs[seen.step].flow].0 as f64,
    };
    let mean_frame = seen.iter().map(worth).sum::<f64>() / seen.len() as f64;
    let (mut best, mut current) = (start.clone(), start);
    for left in (0..moves).rev() {
        progress.go_on()?;
        let mut editor = Editor { slowest, player, seen: &seen, frames: current.frames.clone(), random };
        let Some(mut frames) = editor.edit().map(|()| editor.frames) else { continue };
        let is_far = |sent: &Sent| sent.release.abs() >= FOREVER;
        if frames.len() > most_frames || frames.iter().any(is_far) || !is_legal(slowest, &frames) {
            continue;
        }
        let temperature = FIRST_TEMPERATURE * mean_frame * left as f64 / moves as f64;
        let least = current.score + (temperature * (1.0 - random.random::<f64>()).ln()) as Ticks;
        let mut score = player.score_and_see_all(&frames);
        if score < least || random.random() {
            score = realign(slowest, player, &mut frames, &joins).unwrap_or(score);
        }
        if score < least {
            score = bring_forward(slowest, player, &mut frames, random).unwrap_or(score);
        }
        if score >= least {
            current = Scenario { frames, score };
            joins = joins_of(player);
            std::mem::swap(&mut seen, &mut player.seen);
            if score > best.score {
                best = current.clone();
            }
        }
    }
    Ok(best)
}

/// When the observed frame joined each queue in the last play.
fn joins_of(player: &Player) -> Vec<Nanos> {
    (0..player.route.len()).map(|hop| nanos_down(player.observed(hop).ready)).collect()
}

/// If the observed frame no longer comes to a port at the time in `joins`, moves the frames that are timed for
/// that port along with it. Otherwise a gain at one port would be lost at the next. Gives the score if any moved.
fn realign(
    slowest: &SlowestNetwork,
    player: &mut Player,
    frames: &mut Vec<Sent>,
    joins: &[Nanos],
) -> Option<Ticks> {
    let (mut score, mut moved) = (None, 0);
    for (hop, &before) in joins.iter().enumerate().skip(1) {
        let by = nanos_down(player.observed(hop).ready) - before - moved;
        if by != 0 {
            let shifted =
                |&sent: &Sent| Sent { release: sent.release + if sent.hop >= hop { by } else { 0 }, ..sent };
            let shifted: Vec<_> = frames.iter().map(shifted).collect();
            if !is_legal(slowest, &shifted) {
                break;
            }
            (*frames, moved) = (shifted, moved + by);
            score = Some(player.score_and_see_all(frames));
        }
    }
    score
}

/// A move can hold a frame up until the observed one has gone ahead of it. This moves one such frame just ahead
/// again, with all that are timed for the same hop, and gives the score.
fn bring_forward(
    slowest: &SlowestNetwork,
    player: &mut Player,
    frames: &mut Vec<Sent>,
    random: &mut Random,
) -> Option<Ticks> {
    let station = |step: usize| slowest.legs[step].station;
    let joins: Vec<_> = (0..player.route.len()).map(|hop| player.observed(hop).ready).collect();
    let late = player.seen.iter().filter_map(|seen| {
        let hop = player.route.iter().position(|&own| station(own) == station(seen.step))?;
        (seen.passage.ready > joins[hop]).then(|| (frames[seen.frame].hop, seen.passage.ready - joins[hop]))
    });
    let (hop, by) = late.choose(random)?;
    let mut shifted = frames.clone();
    shift_hop(&mut shifted, hop, -nanos_up(by));
    is_legal(slowest, &shifted).then(|| {
        *frames = shifted;
        player.score_and_see_all(frames)
    })
}

/// Moves the frames that are timed for `hop`, but for the observed one.
fn shift_hop(frames: &mut [Sent], hop: usize, by: Nanos) {
    frames[1..].iter_mut().filter(|sent| sent.hop == hop).for_each(|sent| sent.release += by);
}

/// Makes one move on `frames`, whose passages are `seen`. The result may be illegal.
struct Editor<'a> {
    slowest: &'a SlowestNetwork<'a>,
    player: &'a Player<'a>,
    seen: &'a [Seen],
    frames: Vec<Sent>,
    random: &'a mut Random,
}

impl Editor<'_> {
    fn edit(&mut self) -> Option<()> {
        let legs = &self.slowest.legs;
        // Mostly a frame at a port of the path.
        let mut picks = std::iter::repeat_with(|| self.seen.choose(self.random)).take(3).flatten();
        let is_on_path =
            |step: usize| self.player.route.iter().any(|&own| legs[own].station == legs[step].station);
        let first = picks.next()?;
        let subject =
            *std::iter::once(first).chain(picks).find(|seen| is_on_path(seen.step)).unwrap_or(first);
        let (leg, place) = (&legs[subject.step], subject.frame);
        match MOVES.choose_weighted(self.random, |entry| entry.1).ok()?.0 {
            Move::Add => {
                let step = *self.slowest.steps_at[leg.station].choose(self.random)?;
                let release = self.aim(step) - legs[step].latency - legs[step].transit;
                let ports =
                    self.slowest.layout.back_from(step).filter(|&step| is_on_path(step)).chain([step]);
                let hop = ports.map(|step| self.player.influence[legs[step].station]).min()?;
                self.insert(Sent::new(legs[step].flow, release, hop));
                Some(())
            }
            Move::Hurry if leg.variation > 0 => {
                let aimed = nanos_down(subject.passage.entered) + leg.latency - self.aim(subject.step);
                let sent = &mut self.frames[place];
                sent.saved = *[0, leg.variation, aimed.clamp(0, leg.variation)].choose(self.random)?;
                sent.quick_at = self.slowest.layout.node_of(leg.station);
                Some(())
            }
            _ if place == 0 => None,
            Move::Remove => {
                self.frames.remove(place);
                Some(())
            }
            Move::Retime | Move::Hurry => {
                let by = self.aim(subject.step) - nanos_down(subject.passage.ready);
                let sent = self.frames.remove(place);
                self.insert(Sent { release: sent.release + by, ..sent });
                Some(())
            }
            Move::ShiftHop => {
                let by = self.aim(subject.step) - nanos_down(subject.passage.ready);
                let hop = self.frames[place].hop;
                shift_hop(&mut self.frames, hop, by);
                Some(())
            }
            Move::ShiftTrain => {
                let by = self.aim(subject.step) - nanos_down(subject.passage.ready);
                let side = if self.random.random() { 1 } else { -1 };
                let train = self.seen.iter().filter(|seen| {
                    (legs[seen.step].station, legs[seen.step].input) == (leg.station, leg.input)
                        && side * (seen.passage.ready - subject.passage.ready) >= 0
                });
                train.filter(|seen| seen.frame != 0).for_each(|seen| self.frames[seen.frame].release += by);
                Some(())
            }
        }
    }

    /// A time for a frame to join the queue of `step`: next to a moment of the observed frame there, or of another.
    fn aim(&mut self, step: usize) -> Nanos {
        let leg = &self.slowest.legs[step];
        let there = self.seen.iter().filter(|seen| self.slowest.legs[seen.step].station == leg.station);
        let there: Vec<_> = there.collect();
        let observed = there.iter().find(|seen| seen.frame == 0).filter(|_| self.random.random_bool(0.3));
        let other = observed.or(there.choose(self.random)).expect("the move began from a frame there");
        let [ready, started] = [other.passage.ready, other.passage.started].map(nanos_down);
        let moments = [
            ready,
            ready,
            started,
            // Just ahead of it on its link, and just behind.
            ready - self.slowest.legs[other.step].wire_in,
            ready + leg.wire_in,
            // Keeping the port busy until it comes.
            ready - leg.wire,
            ready + self.random.random_range(-leg.wire..=leg.wire),
        ];
        moments[self.random.random_range(0..moments.len())] + self.random.random_range(-1..=1)
    }

    /// Adds a frame, and makes room for it among those of its flow or its schedule.
    fn insert(&mut self, mut new: Sent) {
        match Slots::of(self.slowest, new.flow) {
            Some(slots) => self.fit_schedule(&mut new, slots),
            None => self.push_apart(&mut new),
        }
        self.frames.insert(self.random.random_range(1..=self.frames.len()), new);
    }

    /// Moves the other frames of a flow away from `new`, as far as their gaps need. The observed frame, which is
    /// released at 0, stays, and `new` gives way to it.
    fn push_apart(&mut self, new: &mut Sent) {
        let spacing = self.slowest.spacings[new.flow];
        if new.flow == self.frames[0].flow && new.release.abs() < spacing.window_of(2) {
            new.release = spacing.window_of(2) * if new.release > 0 { 1 } else { -1 };
        }
        for side in [-1, 1] {
            let distance = |sent: &Sent| side * (sent.release - new.release);
            let others = self.frames[1..]
                .iter_mut()
                .filter(|sent| sent.flow == new.flow && distance(sent) >= side.max(0));
            let mut others: Vec<_> = others.collect();
            others.sort_by_key(|sent| distance(sent));
            for (sent, frames) in others.into_iter().zip(2..) {
                sent.release = new.release + side * distance(sent).max(spacing.window_of(frames));
            }
        }
    }

    /// Makes `new` fit the other frames of its end system: it takes a slot near its time, they move, or they go.
    fn fit_schedule(&mut self, new: &mut Sent, slots: Slots) {
        let slowest = self.slowest;
        let slots_of =
            |sent: &Sent| Slots::of(slowest, sent.flow).filter(|other| other.end_system == slots.end_system);
        let siblings: Vec<_> = self.frames.iter().filter_map(|sent| Some((*sent, slots_of(sent)?))).collect();
        new.late = if self.random.random() { slots.jitter } else { 0 };
        let Some(&(sibling, its_slots)) = siblings.choose(self.random) else { return };
        let since_last =
            |time: Nanos| nanos_down(slots.since_last(time, its_slots, sibling.release - sibling.late));
        // The slot before the time that is wanted, or the one after.
        let (before, cycle) =
            (since_last(new.release), since_last(new.release - since_last(new.release) - 1) + 1);
        let due = new.release - before + if self.random.random() { cycle } else { 0 };
        match self.random.random_range(0..4) {
            0 => {
                let by = new.release - new.late - due;
                for (place, sent) in
                    self.frames.iter_mut().enumerate().filter(|(_, sent)| slots_of(sent).is_some())
                {
                    // The observed frame keeps its release, and is less late or more.
                    if place == 0 { sent.late -= by } else { sent.release += by }
                }
            }
            1 if slots_of(&self.frames[0]).is_none() => self.frames.retain(|sent| slots_of(sent).is_none()),
            _ => {
                new.late = (new.release - due).clamp(0, slots.jitter);
                (new.release, new.hop) = (due + new.late, sibling.hop);
            }
        }
    }
}
