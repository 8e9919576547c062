//! What is proven of one port: its moments at each violation probability, and in each mode of its link.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use super::inputs::Inputs;
use super::moments::{Exponents, Moments};
use super::tandem::{Hop, Tandem};
use super::tandems::Tandems;
use super::total::Work;
use super::windows::{Lateness, Windows};
use super::{Model, Upstream, VIOLATIONS, bits, cells};
use crate::analysis::graph::{PortCrossing, Server};
use crate::analysis::policy::{ClassSet, Guarantee};
use crate::units::{PS_PER_SECOND, Size, Time};

/// The slowest mode of a link is always looked at, and at most this many others.
const MAX_FASTER_MODES: usize = 3;
/// The rounds that shorten the time for which competitors may overtake a frame. Each gains a small share of
/// what the one before gained.
const OVERTAKING_ROUNDS: usize = 3;
/// A violation probability serves the probabilities from this multiple of it up. Below that, what is left for the
/// hops shrinks noticeably, and the next one may do better.
const VIOLATION_OVERLAP: f64 = 100.0;
/// A violation probability is not worked out for a faster mode if the one before is already below this share of
/// the mode's floor.
const NEGLIGIBLE_VIOLATION: f64 = 1e-3;

pub(super) struct PortProof {
    pub classes: Vec<ClassProof>,
    /// For each of the port's crossings, if its class has moments.
    pub tandems: Vec<Option<Arc<Tandem>>>,
}

pub(super) struct ClassProof {
    /// For each violation probability, the sojourn that no frame exceeds outside an event of that probability.
    pub thresholds: Vec<Option<Time>>,
    pub moments: Vec<MomentBound>,
    pub totals: Vec<TotalBound>,
}

/// How work in bits becomes a sojourn in picoseconds.
#[derive(Clone, Copy)]
pub(super) struct RateLatency {
    pub server: Server,
    pub blocking: Size,
}

impl RateLatency {
    pub fn sojourn(self, work: f64) -> f64 {
        (work.max(0.0) + self.blocking.0 as f64) * PS_PER_SECOND as f64 / self.server.rate.0 as f64
            + self.server.stall.0 as f64
    }

    /// The stall and the blocking, in bits.
    pub fn held_up(self) -> f64 {
        bits(self.server.rate, self.server.stall.0) + self.blocking.0 as f64
    }
}

/// The probabilities for which a bound is used.
#[derive(Clone, Copy)]
pub(super) struct Validity {
    /// The bound holds outside an event of this probability.
    pub floor: f64,
    /// Above this probability another bound is better.
    pub ceiling: f64,
}

impl Validity {
    /// For the `violations` together, in a mode that fails with the probability `slower`.
    pub fn new(violations: &Range<usize>, slower: f64) -> Self {
        // Twice a floor leaves as much again to the hops, which is where the bounds of two modes cross.
        let ceiling = |above: usize| 2.0 * slower + VIOLATION_OVERLAP * VIOLATIONS[above];
        Self {
            floor: slower + VIOLATIONS[violations.end - 1],
            ceiling: violations.start.checked_sub(1).map_or(1.0, ceiling),
        }
    }
}

pub(super) struct MomentBound {
    pub validity: Validity,
    pub service: RateLatency,
    /// No sojourn is longer.
    pub cap: Time,
    /// The range of the time at which a frame of any flow reaches the port, counted from its release.
    /// `None` has no bound.
    pub range: Option<Time>,
    pub moments: Arc<Moments>,
    /// See [`Inputs::own_source`].
    pub own_source: Arc<[Option<usize>]>,
    /// The moments count every class of the port, and nothing blocks them.
    pub covers_backlog: bool,
}

/// The tail of all the work that can be in a frame's way, outside an event of probability `floor`.
pub(super) struct TotalBound {
    pub floor: f64,
    pub service: RateLatency,
    /// No sojourn is longer.
    pub cap: Time,
    pub work: Arc<Work>,
    pub covers_backlog: bool,
}

/// One guarantee of one class, under which the class has a finite worst case and a finite busy period.
#[derive(Clone, Copy)]
pub(super) struct ClassGuarantee {
    pub port: usize,
    pub class: usize,
    guarantee: Guarantee,
    /// The worst case.
    pub sojourn: Time,
    /// The longest window that matters for the delay or for the backlog.
    pub horizon: Time,
    covers_backlog: bool,
}

impl ClassGuarantee {
    pub fn of_class(model: &Model, port: usize, class: usize) -> impl Iterator<Item = Self> {
        let Model { graph, worst, .. } = *model;
        let (worst, classes) = (&worst.ports[port], graph.class_list(port));
        let lingering =
            graph.node(port).latency.max().0 + graph.slowest(port).rate.time_to_send(graph.largest(port)).0;
        let guarantees = classes[class].guarantees.iter().zip(&worst.guarantees[class]).enumerate();
        guarantees.filter_map(move |(number, (&guarantee, bound))| {
            Some(Self {
                port,
                class,
                guarantee,
                sojourn: worst.classes[class].sojourn?,
                horizon: Time(bound.busy?.0 + lingering),
                covers_backlog: number == 0 && class + 1 == classes.len(),
            })
        })
    }

    /// The class and its competitors.
    fn classes(&self) -> ClassSet {
        self.guarantee.competitors.with(self.class)
    }

    fn service(&self, port: Server) -> RateLatency {
        RateLatency { server: self.guarantee.server(port), blocking: self.guarantee.blocking }
    }

    /// The exponents for a violation probability and those after it.
    pub fn exponents(&self, model: &Model, violation: usize) -> Range<i32> {
        let classes = model.graph.class_list(self.port).iter().enumerate();
        let largest =
            classes.filter(|(class, _)| self.classes().contains(*class)).map(|(_, class)| class.largest);
        let depth = -Validity::new(&(violation..violation + 1), 0.0).ceiling.ln();
        let rate = self.service(model.graph.slowest(self.port)).server.rate;
        cells::exponents(model, rate, self.sojourn, largest.max().unwrap_or_default(), depth.max(1.0))
    }
}

/// A rate that the link is at or above, except with probability `slower`.
struct Mode {
    slower: f64,
    server: Server,
    sojourns: Vec<Option<Time>>,
}

/// The slowest mode first.
fn modes(model: &Model, port: usize) -> Vec<Mode> {
    let Model { graph, worst, .. } = *model;
    let sojourns = worst.ports[port].classes.iter().map(|class| class.sojourn).collect();
    let mut modes = vec![Mode { slower: 0.0, server: graph.slowest(port), sojourns }];
    let law = &graph.network.links[graph.network.ports[port].link].rate;
    if !law.is_constant() {
        let rates = law.distribution().coarsen_down(MAX_FASTER_MODES + 1);
        let mut slower = 0.0;
        for pair in rates.points().windows(2) {
            slower += pair[0].1;
            let server = graph.server(port, pair[1].0);
            let bounds = worst.with_server(graph, model.contracts, port, server);
            modes.push(Mode { slower, server, sojourns: bounds.iter().map(|class| class.sojourn).collect() });
        }
    }
    modes
}

pub(super) fn solve(model: &Model, port: usize, upstream: Upstream) -> PortProof {
    let Model { graph, worst, .. } = *model;
    let worst_sojourn = |crossing: &PortCrossing| worst.ports[crossing.port].classes[crossing.class].sojourn;
    let lateness = |threshold: &dyn Fn(&PortCrossing) -> Option<Time>| {
        graph.range(port).map(|crossing| Lateness::new(model, crossing, threshold)).collect_vec()
    };
    // A port of the same cycle has no threshold yet, and counts with its worst case.
    let at_violation = |violation: usize| {
        lateness(&|crossing| {
            (upstream.classes)(crossing.port)
                .map_or(worst_sojourn(crossing), |classes| classes[crossing.class].thresholds[violation])
        })
    };
    // Without delay from upstream, the windows are the same for all violation probabilities.
    let is_prompt = |index: usize| {
        graph.crossings[index].before.is_none() || worst.crossing(graph, index).spread == Some(Time(0))
    };
    let together = if graph.range(port).all(is_prompt) { VIOLATIONS.len() } else { 1 };
    let violations = (0..VIOLATIONS.len())
        .step_by(together)
        .map(|first| (first..first + together, at_violation(first)))
        .collect_vec();
    let (modes, latest) = (modes(model, port), lateness(&worst_sojourn));

    let mut tandems = HashMap::new();
    let class = |class: usize| {
        let sojourn = worst.ports[port].classes[class].sojourn;
        let mut proof = ClassProof {
            thresholds: vec![sojourn; VIOLATIONS.len()],
            moments: Vec::new(),
            totals: Vec::new(),
        };
        for (number, served) in ClassGuarantee::of_class(model, port, class).enumerate() {
            let solver = Solver::new(model, served, &modes);
            let mut through = (number == 0).then(|| Tandems::new(model, served, &solver.inputs, upstream));
            for (violations, lateness) in &violations {
                solver.add_moments(&mut proof, violations, lateness, through.as_mut());
            }
            solver.add_totals(&mut proof, &latest);
            tandems.extend(through.into_iter().flat_map(Tandems::tandems));
        }
        proof
    };
    let classes = (0..graph.classes(port)).map(class).collect();
    PortProof { classes, tandems: (0..graph.at(port).len()).map(|place| tandems.remove(&place)).collect() }
}

struct Solver<'a> {
    model: &'a Model<'a>,
    served: ClassGuarantee,
    modes: &'a [Mode],
    inputs: Inputs,
    own_source: Arc<[Option<usize>]>,
    lengths: Vec<i64>,
}

impl<'a> Solver<'a> {
    fn new(model: &'a Model, served: ClassGuarantee, modes: &'a [Mode]) -> Self {
        let inputs = Inputs::new(model, served.port, served.classes());
        let lengths = cells::lengths(model.graph, served.port, served.classes(), served.horizon);
        Self { model, served, modes, own_source: inputs.own_source[..].into(), inputs, lengths }
    }

    /// Adds the bounds for some `violations` that have the same `lateness`, and takes the tandems through the port.
    fn add_moments(
        &self,
        proof: &mut ClassProof,
        violations: &Range<usize>,
        lateness: &[Option<Lateness>],
        through: Option<&mut Tandems>,
    ) {
        let Self { model, served, .. } = *self;
        let (service, deepest) = (served.service(self.modes[0].server), violations.end - 1);
        let indices = served.exponents(model, violations.start);
        let exponents =
            Exponents { depth: self.depth(service, deepest, model.grid.theta(indices.end)), indices };
        let moments = |windows: &Windows, service: RateLatency, routes: &mut [_]| {
            Arc::new(windows.moments(model, service.server.rate, exponents.clone(), routes))
        };
        let mut overtaking = served.sojourn;
        for _ in 1..if served.guarantee.competitors.is_empty() { 1 } else { OVERTAKING_ROUNDS } {
            let moments = moments(&self.windows(lateness, overtaking), service, &mut []);
            overtaking = overtaking.min(self.threshold(&moments, service, deepest));
        }
        let windows = self.windows(lateness, overtaking);
        let mut routes =
            through.as_ref().map_or_else(Vec::new, |through| through.routes(&windows, service, deepest));
        let slowest = moments(&windows, service, &mut routes);
        let threshold = |violation: usize| self.threshold(&slowest, service, violation).min(overtaking);
        for violation in violations.clone() {
            proof.thresholds[violation] =
                proof.thresholds[violation].map(|known| known.min(threshold(violation)));
        }
        if let Some(through) = through {
            for violation in violations.clone() {
                // The hops to come are mostly longer than a first one, which moves the best exponent down.
                let lowest = served.exponents(model, violation).start - model.grid.per_octave;
                through.add_violation(
                    Hop { service, threshold: threshold(violation), moments: &slowest, lowest },
                    &routes,
                );
            }
        }

        let cap = threshold(deepest);
        let matters = |mode: &&Mode| {
            violations.start == 0 || VIOLATIONS[violations.start - 1] >= mode.slower * NEGLIGIBLE_VIOLATION
        };
        for (number, mode) in self.modes.iter().filter(matters).enumerate() {
            let service = served.service(mode.server);
            proof.moments.push(MomentBound {
                validity: Validity::new(violations, mode.slower),
                service,
                cap: mode.sojourns[served.class].map_or(cap, |sojourn| sojourn.min(cap)),
                range: self.range(lateness),
                moments: if number == 0 { slowest.clone() } else { moments(&windows, service, &mut []) },
                own_source: self.own_source.clone(),
                covers_backlog: served.covers_backlog,
            });
        }
    }

    /// Adds the work of every frame that can be in the way, if those are few. `latest` is the worst case.
    fn add_totals(&self, proof: &mut ClassProof, latest: &[Option<Lateness>]) {
        let served = self.served;
        let windows = self.windows(latest, served.sojourn);
        let work =
            self.range(latest).and_then(|range| Work::new(self.model, &windows, served.horizon.0 + range.0));
        let work = Arc::new(work.unwrap_or_default());
        proof.totals.extend(self.modes.iter().map(|mode| TotalBound {
            floor: mode.slower,
            service: served.service(mode.server),
            cap: mode.sojourns[served.class].unwrap_or(served.sojourn),
            work: work.clone(),
            covers_backlog: served.covers_backlog,
        }));
    }

    fn windows<'w>(&'w self, lateness: &'w [Option<Lateness>], overtaking: Time) -> Windows<'w> {
        let crossings = self.model.graph.at(self.served.port);
        let overtakes = |crossing: &PortCrossing| {
            if self.served.guarantee.competitors.contains(crossing.class) { overtaking.0 } else { 0 }
        };
        Windows {
            crossings,
            classes: self.served.classes(),
            inputs: &self.inputs,
            lengths: &self.lengths,
            lateness,
            overtaking: crossings.iter().map(overtakes).collect(),
        }
    }

    /// [`MomentBound::range`].
    fn range(&self, lateness: &[Option<Lateness>]) -> Option<Time> {
        let crossings = self.model.graph.at(self.served.port).iter().zip(lateness);
        crossings.filter(|(crossing, _)| self.served.classes().contains(crossing.class)).try_fold(
            Time(0),
            |range, (crossing, lateness)| {
                Some(range.max(Time((*lateness)?.total - crossing.source_jitter.0 + crossing.lead.most.0)))
            },
        )
    }

    /// The sojourn that some frame exceeds within the model's reach with at most this guarantee's share of a
    /// violation probability (docs/proofs/bound.md, Lemma 9).
    fn threshold(&self, moments: &Moments, service: RateLatency, violation: usize) -> Time {
        let work = |(theta, log): (f64, f64)| (log + self.depth(service, violation, theta)) / theta;
        let least = moments.seen_by_all().map(work).fold(f64::INFINITY, f64::min);
        Time(service.sojourn(least).ceil() as i64)
    }

    /// The nats that a threshold costs.
    fn depth(&self, service: RateLatency, violation: usize, theta: f64) -> f64 {
        let reach = service.server.rate.0 as f64 * self.model.reach / PS_PER_SECOND as f64;
        (theta * reach).ln_1p() + (self.model.guarantee_count as f64 / VIOLATIONS[violation]).ln()
    }
}
