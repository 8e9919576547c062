//! What is proven of one class of a port under one guarantee (docs/proofs/bound.md, Lemmas 8, 9 and 12).

use std::ops::Range;
use std::sync::Arc;

use super::blocking::Blocking;
use super::chernoff::Validity;
use super::guarantee::{ClassGuarantee, RateLatency};
use super::inputs::Inputs;
use super::moments::{Exponents, Moments};
use super::route::RouteLink;
use super::tandem::Hop;
use super::tandems::Tandems;
use super::total::Work;
use super::windows::{Lateness, Windows};
use super::{Model, VIOLATIONS, bits, cells};
use crate::analysis::graph::{PortCrossing, Server};
use crate::units::Time;

/// The share of a violation probability that the thresholds take. The limits of the observed frame take the rest.
const THRESHOLDS_SHARE: f64 = 0.75;
/// A violation probability is not worked out for a faster mode if the one before is already below this share of
/// the mode's floor.
const NEGLIGIBLE_VIOLATION: f64 = 1e-3;

pub(super) struct ClassProof {
    /// For each violation probability, the sojourn that no frame exceeds outside an event of that probability.
    pub thresholds: Vec<Option<Time>>,
    pub moments: Vec<MomentBound>,
    pub totals: Vec<TotalBound>,
}

pub(super) struct MomentBound {
    pub validity: Validity,
    pub service: RateLatency,
    /// The observed frame stays no longer.
    pub cap: Time,
    /// The range of the time at which a frame of any flow reaches the port, counted from its release.
    /// `None` has no bound.
    pub range: Option<Time>,
    pub moments: Moments,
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

/// A rate that the link is at or above, except with probability `slower`.
pub(super) struct Mode {
    pub slower: f64,
    pub server: Server,
    /// For each class, the worst case.
    pub sojourns: Vec<Option<Time>>,
}

/// The sojourns that are exceeded only with one violation probability.
#[derive(Clone, Copy)]
struct Sojourns {
    /// Of any frame that can affect the observed one.
    threshold: Time,
    /// Of the observed frame.
    limit: Time,
}

pub(super) struct ClassSolver<'a> {
    model: &'a Model<'a>,
    served: ClassGuarantee,
    /// The slowest first.
    modes: &'a [Mode],
    /// The lateness of each crossing in the worst case.
    latest: &'a [Option<Lateness>],
    pub inputs: Inputs,
    blocking: Blocking,
    own_source: Arc<[Option<usize>]>,
    lengths: Vec<i64>,
    /// In the slowest mode.
    service: RateLatency,
}

impl<'a> ClassSolver<'a> {
    pub fn new(
        model: &'a Model,
        served: ClassGuarantee,
        modes: &'a [Mode],
        latest: &'a [Option<Lateness>],
    ) -> Self {
        let inputs = Inputs::new(model, served.port, served.classes());
        Self {
            blocking: Blocking::new(model, &served, &inputs, latest),
            own_source: inputs.own_source[..].into(),
            lengths: cells::lengths(model.graph, served.port, served.classes(), served.horizon),
            service: served.service(modes[0].server),
            model,
            served,
            modes,
            latest,
            inputs,
        }
    }

    /// Adds the bounds for some `violations` that have the same `lateness`, and takes the tandems through the port.
    pub fn add_moments(
        &self,
        proof: &mut ClassProof,
        violations: &Range<usize>,
        lateness: &[Option<Lateness>],
        tandems: Option<&mut Tandems>,
    ) {
        let Self { model, served, service, .. } = *self;
        let deepest = violations.end - 1;
        let mut sojourns = [Sojourns { threshold: served.sojourn, limit: served.sojourn }; VIOLATIONS.len()];
        let mut solve = |lengths: &[i64], overtaking: Time, routes: &mut [Option<RouteLink>]| {
            let windows = Windows { lengths, ..self.windows(lateness, overtaking) };
            let moments = self.moments(&windows, service, violations, routes);
            for violation in violations.clone() {
                self.lower(&mut sojourns[violation], &moments, violation, lateness, overtaking);
            }
            (moments, sojourns)
        };

        // Competitors overtake only for the sojourn that is being tested: first the worst case, then the threshold
        // if a later port needs one, and last the observed frame's limit.
        let mut overtaking = served.sojourn;
        if !served.guarantee.competitors.is_empty() {
            let first = solve(&cells::coarse(&self.lengths), overtaking, &mut []).1[deepest];
            overtaking = match model.is_inner[served.port] {
                true => solve(&self.lengths, first.threshold, &mut []).1[deepest].limit,
                false => first.limit,
            };
        }
        let windows = self.windows(lateness, overtaking);
        let mut routes = tandems.as_ref().map_or_else(Vec::new, |all| all.routes(&windows, service, deepest));
        let (slowest, sojourns) = solve(&self.lengths, overtaking, &mut routes);

        for (known, found) in proof.thresholds.iter_mut().zip(sojourns) {
            *known = known.map(|known| known.min(found.threshold));
        }
        if let Some(tandems) = tandems {
            for violation in violations.clone().filter(|one| model.violations.contains(one)) {
                // The hops to come are mostly longer than a first one, which moves the best exponent down.
                let lowest = served.exponents(model, violation).start - model.grid.per_octave;
                let hop = Hop { service, limit: sojourns[violation].limit, moments: &slowest, lowest };
                tandems.add_violation(hop, &routes);
            }
        }
        self.add_modes(proof, violations, &windows, slowest, sojourns[deepest].limit);
    }

    /// Adds a bound for each mode. That of the slowest has the moments `slowest`, and `limit` holds in all.
    fn add_modes(
        &self,
        proof: &mut ClassProof,
        violations: &Range<usize>,
        windows: &Windows,
        slowest: Moments,
        limit: Time,
    ) {
        let above = violations.start.checked_sub(1).map_or(1.0, |above| VIOLATIONS[above]);
        let mut slowest = Some(slowest);
        for mode in self.modes.iter().filter(|mode| above >= mode.slower * NEGLIGIBLE_VIOLATION) {
            let service = self.served.service(mode.server);
            proof.moments.push(MomentBound {
                validity: Validity::new(violations, mode.slower),
                service,
                cap: mode.sojourns[self.served.class].map_or(limit, |sojourn| sojourn.min(limit)),
                range: self.range(windows.lateness),
                moments: slowest
                    .take()
                    .unwrap_or_else(|| self.moments(windows, service, violations, &mut [])),
                own_source: self.own_source.clone(),
                covers_backlog: self.served.covers_backlog,
            });
        }
    }

    /// Adds the work of every frame that can be in the way, if those are few.
    pub fn add_totals(&self, proof: &mut ClassProof) {
        let Self { model, served, latest, .. } = *self;
        let windows = self.windows(latest, served.sojourn);
        let work =
            self.range(latest).and_then(|range| Work::new(model, &windows, served.horizon.0 + range.0));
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
            blocking: &self.blocking,
            lengths: &self.lengths,
            lateness,
            overtaking: crossings.iter().map(overtakes).collect(),
        }
    }

    fn moments(
        &self,
        windows: &Windows,
        service: RateLatency,
        violations: &Range<usize>,
        routes: &mut [Option<RouteLink>],
    ) -> Moments {
        let indices = self.served.exponents(self.model, violations.start);
        let depth = self.threshold_depth(violations.end - 1, self.model.grid.theta(indices.end));
        windows.moments(self.model, service.server.rate, Exponents { indices, depth }, routes)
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

    /// Lowers `known` to what follows from `moments` (Lemma 9). Those say nothing of a sojourn that is longer than
    /// the time for which their competitors overtake.
    fn lower(
        &self,
        known: &mut Sojourns,
        moments: &Moments,
        violation: usize,
        lateness: &[Option<Lateness>],
        overtaking: Time,
    ) {
        let least = |works: &mut dyn Iterator<Item = f64>, known: Time| {
            let found = Time(self.service.sojourn(works.fold(f64::INFINITY, f64::min)).ceil() as i64);
            if found <= overtaking { found.min(known) } else { known }
        };
        if self.model.is_inner[self.served.port] {
            let work = |(theta, log): (f64, f64)| (log + self.threshold_depth(violation, theta)) / theta;
            known.threshold = least(&mut moments.seen_by_all().map(work), known.threshold);
        }
        let interval = self.range(lateness).map_or(self.model.reach, |range| range.0 as f64);
        let chance = VIOLATIONS[violation] * (1.0 - THRESHOLDS_SHARE) / self.model.limit_count as f64;
        let work = |(theta, log): (f64, f64)| (log + self.depth(interval, chance, theta)) / theta;
        known.limit = least(&mut moments.seen_by_class().map(work), known.limit.min(known.threshold));
    }

    fn threshold_depth(&self, violation: usize, theta: f64) -> f64 {
        let chance = VIOLATIONS[violation] * THRESHOLDS_SHARE / self.model.threshold_count as f64;
        self.depth(self.model.reach, chance, theta)
    }

    /// The nats that it costs if the frames that join within an `interval` of picoseconds may all together exceed a
    /// sojourn only with this `chance` (Lemma 8).
    fn depth(&self, interval: f64, chance: f64, theta: f64) -> f64 {
        (theta * bits(self.service.server.rate, 1) * interval).ln_1p() - chance.ln()
    }
}
