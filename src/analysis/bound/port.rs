//! What is known of one port: its moments at each level of upstream jitter and in each mode of its link.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use super::moments::{Moments, Windows, bits};
use super::total::Work;
use super::traffic::Traffic;
use super::{LEVELS, Model};
use crate::analysis::fabric::{Fabric, Server};
use crate::analysis::walk::Done;
use crate::analysis::worst_case::spread_after;
use crate::units::{PS_PER_SECOND, Size, Time};

/// A cell is a share of its start plus two largest frames wide, at a port that is otherwise idle, and a
/// bound loses about half a cell. The share grows with the flows, since cells then cost more time and a
/// frame is a smaller part of the delay.
const CELL_SHARE_PER_FLOW: f64 = 5e-4;
const CELL_SHARES: (f64, f64) = (0.02, 0.06);
const MAX_CELLS: f64 = 1024.0;
/// Bounds the memory of a port with very many flows.
const MAX_CELLS_TIMES_FLOWS: f64 = 1e6;
/// θ times the largest frame stays below this, so that no moment of a frame overflows.
const STEEPEST: f64 = 128.0;
/// The slowest mode of a link is always looked at, and at most this many others.
const MAX_FASTER_MODES: usize = 3;
/// The rounds that shorten the time for which high frames may overtake a low one.
const OVERTAKING_ROUNDS: usize = 3;

pub(super) struct PortLaw {
    pub classes: Vec<ClassLaw>,
}

#[derive(Default)]
pub(super) struct ClassLaw {
    /// At each level, the sojourn that no frame exceeds while that level's good event holds.
    pub thresholds: Vec<Option<Time>>,
    pub views: Vec<View>,
    pub totals: Vec<Total>,
    /// See [`Traffic::own_source`].
    pub own_source: Vec<Option<usize>>,
}

/// How work in bits becomes a sojourn in picoseconds.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub server: Server,
    pub blocking: Size,
}

impl Pace {
    pub fn sojourn(self, work: f64) -> f64 {
        let work = work.max(0.0) + self.blocking.0 as f64;
        self.server.stall.0 as f64 + work * PS_PER_SECOND as f64 / self.server.rate.0 as f64
    }
}

/// Moments that hold outside an event of probability `floor`.
pub(super) struct View {
    pub floor: f64,
    /// Above this probability another view is better.
    pub ceiling: f64,
    pub pace: Pace,
    /// No sojourn is longer.
    pub cap: Time,
    /// The range of the time at which a frame of any flow reaches the port, counted from its release.
    /// `None` has no bound.
    pub range: Option<Time>,
    pub moments: Arc<Moments>,
}

/// The tail of all the work that can be in a frame's way, outside an event of probability `floor`.
pub(super) struct Total {
    pub floor: f64,
    pub pace: Pace,
    /// No sojourn is longer.
    pub cap: Time,
    pub work: Arc<Work>,
}

/// The exponents worth trying where at least `depth` nats are asked for. A smaller one cannot beat the
/// worst case.
pub(super) fn rungs(model: &Model, port: usize, class: usize, depth: f64) -> Option<Range<i32>> {
    let Model { fabric, worst, ladder, .. } = *model;
    let bound = worst.ports[port].classes[class];
    let work = bits(fabric.slowest(port).rate, bound.busy.and(bound.sojourn)?.0);
    let high = STEEPEST / largest(fabric, port, |other| other <= class).0 as f64;
    Some(ladder.between((depth / work / 2.0).min(high), high))
}

pub(super) fn largest(fabric: &Fabric, port: usize, of_class: impl Fn(usize) -> bool) -> Size {
    fabric
        .at(port)
        .iter()
        .filter(|visit| of_class(visit.class))
        .map(|visit| visit.largest)
        .max()
        .unwrap_or_default()
}

/// The longest window that matters for the delay of a class or for the backlog.
pub(super) fn horizon(model: &Model, port: usize, class: usize) -> Option<Time> {
    let Model { fabric, worst, .. } = *model;
    let send = fabric.slowest(port).rate.time_to_send(largest(fabric, port, |_| true));
    Some(Time(worst.ports[port].classes[class].busy?.0 + fabric.node(port).latency.max().0 + send.0))
}

pub(super) fn solve(model: &Model, port: usize, done: &Done<PortLaw>) -> PortLaw {
    let Model { fabric, worst, .. } = *model;
    let spreads_at = |level| fabric.range(port).map(|visit| spread(model, visit, level, done)).collect_vec();
    let spreads = (0..LEVELS.len()).map(spreads_at).collect_vec();
    let modes = modes(model, port);
    let class = |class: usize| {
        let sojourn = worst.ports[port].classes[class].sojourn;
        match (sojourn, horizon(model, port, class)) {
            (Some(sojourn), Some(horizon)) => {
                Class::new(model, port, class, sojourn, horizon).solve(&spreads, &modes)
            }
            _ => ClassLaw { thresholds: vec![sojourn; LEVELS.len()], ..ClassLaw::default() },
        }
    };
    PortLaw { classes: (0..fabric.classes(port)).map(class).collect() }
}

/// The spread of a visit while the good event of `level` holds.
fn spread(model: &Model, visit: usize, level: usize, done: &Done<PortLaw>) -> Option<Time> {
    let Model { fabric, worst, .. } = *model;
    worst.visit(fabric, visit).spread?;
    let trail =
        std::iter::successors(Some(&fabric.visits[visit]), |visit| Some(&fabric.visits[visit.before?]));
    trail.tuple_windows().try_fold(Time(0), |spread, (visit, before)| {
        // A port of the same cycle has no threshold yet, and counts with its worst case.
        let sojourn = match done.get(before.port) {
            Some(law) => law.classes[before.class].thresholds[level],
            None => worst.ports[before.port].classes[before.class].sojourn,
        };
        spread_after(before, Some(spread), sojourn, visit)
    })
}

/// A rate that the link is at or above, except with probability `floor`.
struct Mode {
    floor: f64,
    server: Server,
    sojourns: Vec<Option<Time>>,
}

/// The slowest mode first.
fn modes(model: &Model, port: usize) -> Vec<Mode> {
    let Model { fabric, worst, .. } = *model;
    let sojourns = worst.ports[port].classes.iter().map(|class| class.sojourn).collect();
    let mut modes = vec![Mode { floor: 0.0, server: fabric.slowest(port), sojourns }];
    let law = &fabric.network.links[fabric.network.ports[port].link].rate;
    if !law.is_constant() {
        let rates = law.distribution().coarsen_down(MAX_FASTER_MODES + 1);
        let mut floor = 0.0;
        for pair in rates.points().windows(2) {
            floor += pair[0].1;
            let server = fabric.server(port, pair[1].0);
            let bounds = worst.with_server(fabric, model.contracts, port, server);
            modes.push(Mode { floor, server, sojourns: bounds.iter().map(|class| class.sojourn).collect() });
        }
    }
    modes
}

/// One class of a port that has a finite worst case and a finite busy period.
struct Class<'a> {
    model: &'a Model<'a>,
    port: usize,
    class: usize,
    sojourn: Time,
    horizon: Time,
    traffic: Traffic,
    lengths: Vec<i64>,
}

impl<'a> Class<'a> {
    fn new(model: &'a Model, port: usize, class: usize, sojourn: Time, horizon: Time) -> Self {
        let fabric = model.fabric;
        let scale = 2.0 * fabric.slowest(port).rate.time_to_send(largest(fabric, port, |_| true)).0 as f64;
        let span = (horizon.0 as f64 / scale).ln_1p();
        // A busier port has its longest waits in longer windows, where the cells must still be narrow.
        let share = (CELL_SHARE_PER_FLOW * fabric.at(port).len() as f64).clamp(CELL_SHARES.0, CELL_SHARES.1);
        let wanted = span / (share * (1.0 - fabric.load(port, class)).max(0.01));
        let cells =
            wanted.min(MAX_CELLS).min(MAX_CELLS_TIMES_FLOWS / fabric.at(port).len() as f64).ceil() as usize;
        let length =
            |cell: usize| ((scale * (span * cell as f64 / cells as f64).exp_m1()) as i64).min(horizon.0);
        let lengths = (0..cells).map(length).chain([horizon.0]).dedup().collect();
        let traffic = Traffic::new(fabric, port, class, model.phasing);
        Self { model, port, class, sojourn, horizon, traffic, lengths }
    }

    fn pace(&self, server: Server) -> Pace {
        Pace { server, blocking: largest(self.model.fabric, self.port, |other| other > self.class) }
    }

    fn solve(self, spreads: &[Vec<Option<Time>>], modes: &[Mode]) -> ClassLaw {
        let (mut thresholds, mut views) = (Vec::new(), Vec::new());
        let mut depth = 1.0;
        // Without jitter from upstream, all levels are one. That is so under every phasing or under none.
        let worst = &self.model.worst.ports[self.port].visits;
        let together = if worst.iter().all(|visit| visit.spread == Some(Time(0))) { LEVELS.len() } else { 1 };
        for first in (0..LEVELS.len()).step_by(together) {
            let (last, spreads) = (first + together - 1, &spreads[first]);
            let rungs = rungs(self.model, self.port, self.class, depth).unwrap_or(0..1);
            depth = -(100.0 * LEVELS[last]).ln();

            let (mut overtaking, mut cap) = (self.sojourn, self.sojourn);
            let mut slowest = None;
            for _ in 0..if self.class == 0 { 1 } else { OVERTAKING_ROUNDS } {
                overtaking = cap;
                let moments = self.windows(spreads, overtaking).moments(
                    self.model,
                    modes[0].server.rate,
                    rungs.clone(),
                );
                cap = self.threshold(&moments, modes[0].server, last).min(cap);
                slowest = Some(Arc::new(moments));
            }
            let Some(slowest) = slowest else { continue };
            let at_level = |level| self.threshold(&slowest, modes[0].server, level).min(cap);
            thresholds.extend((first..=last).map(at_level).map(Some));

            for (index, mode) in modes.iter().enumerate() {
                // A level far below the floor of a mode adds nothing to it.
                if first > 0 && LEVELS[first - 1] < mode.floor / 1000.0 {
                    continue;
                }
                let faster =
                    || self.windows(spreads, overtaking).moments(self.model, mode.server.rate, rungs.clone());
                views.push(View {
                    floor: mode.floor + LEVELS[last],
                    ceiling: first
                        .checked_sub(1)
                        .map_or(1.0, |above| mode.floor * 2.0 + 100.0 * LEVELS[above]),
                    pace: self.pace(mode.server),
                    cap: mode.sojourns[self.class].map_or(cap, |sojourn| sojourn.min(cap)),
                    range: self.range(spreads),
                    moments: if index == 0 { slowest.clone() } else { Arc::new(faster()) },
                });
            }
        }
        let work = Arc::new(self.total().unwrap_or_default());
        let total = |mode: &Mode| Total {
            floor: mode.floor,
            pace: self.pace(mode.server),
            cap: mode.sojourns[self.class].unwrap_or(self.sojourn),
            work: work.clone(),
        };
        let totals = modes.iter().map(total).collect();
        ClassLaw { thresholds, views, totals, own_source: self.traffic.own_source }
    }

    fn windows(&self, spreads: &[Option<Time>], overtaking: Time) -> Windows<'_> {
        let visits = self.model.fabric.at(self.port);
        Windows {
            visits,
            traffic: &self.traffic,
            lengths: &self.lengths,
            widening: visits
                .iter()
                .zip(spreads)
                .map(|(visit, spread)| Some((*spread)?.0 + visit.source_jitter.0))
                .collect(),
            overtaking: visits
                .iter()
                .map(|visit| if visit.class < self.class { overtaking.0 } else { 0 })
                .collect(),
        }
    }

    /// [`View::range`].
    fn range(&self, spreads: &[Option<Time>]) -> Option<Time> {
        let visits = self.model.fabric.at(self.port).iter().zip(spreads);
        visits.filter(|(visit, _)| visit.class <= self.class).try_fold(Time(0), |range, (visit, spread)| {
            Some(range.max(Time((*spread)?.0 + visit.lead.most.0)))
        })
    }

    /// The sojourn that some frame exceeds within the model's reach with at most this class's share of a
    /// level (docs/bound.md, Lemma 6).
    fn threshold(&self, moments: &Moments, server: Server, level: usize) -> Time {
        let reach = server.rate.0 as f64 * self.model.reach / PS_PER_SECOND as f64;
        let depth = (self.model.class_count as f64 / LEVELS[level]).ln();
        let work = |(theta, log): (f64, f64)| (log + 1.0 + (theta * reach + 1.0).ln() + depth) / theta;
        let least = moments.seen_by_all().map(work).fold(f64::INFINITY, f64::min);
        Time(self.pace(server).sojourn(least).ceil() as i64)
    }

    /// The work of every frame that can be in the way, if those are few.
    fn total(&self) -> Option<Work> {
        let spreads = self.model.worst.ports[self.port].visits.iter().map(|visit| visit.spread).collect_vec();
        let range = self.range(&spreads)?;
        Work::new(self.model, &self.windows(&spreads, self.sojourn), self.class, self.horizon.0 + range.0)
    }
}
