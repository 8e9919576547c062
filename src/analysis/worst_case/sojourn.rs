//! How long the frames of one class stay at a port under one guarantee (docs/proofs/worst-case.md).

use itertools::Itertools;

use super::inflow::{Inflow, Scale, affine, sum};
use super::workload::{Link, Workload};
use crate::analysis::graph::PortGraph;
use crate::analysis::policy::ClassSet;
use crate::curve::{Curve, Number, Piece};
use crate::units::{Rate, Size, Time};

/// The links whose first frame is looked at, the fullest first. Only one whose line binds can gain.
const SPLIT_LINKS: usize = 2;
/// The times that the range of a class's sizes is halved. A size in between takes the next lower one's bound.
const HALVINGS: u32 = 4;

/// The work that is ahead of a frame, and the service that it is left.
#[derive(Clone)]
pub(super) struct Race {
    /// What joined until the frame did, itself included.
    pub ahead: Curve,
    /// The service without the competitors, or its constant shortfall if there are none.
    service: Service,
}

#[derive(Clone)]
enum Service {
    After(Number),
    Residual(Curve),
}

impl Race {
    /// `competitors` may overtake until the frame has begun.
    pub fn new(workload: &Workload, ahead: Curve, competitors: Option<&Curve>) -> Self {
        let service = match competitors {
            None => Service::After(workload.held_up()),
            Some(cross) => Service::Residual(affine(-workload.held_up(), Number::ONE).residual(cross)),
        };
        Self { ahead, service }
    }

    /// The same race with less work ahead.
    pub fn behind(&self, ahead: Curve) -> Self {
        Self { ahead, service: self.service.clone() }
    }

    /// The longest sojourn of a frame of at least `size`, at a port that sends at `whole` once it has begun.
    pub fn sojourn(&self, scale: &Scale, whole: Rate, size: Size) -> Number {
        // A frame that has sent its first picosecond cannot be overtaken any more.
        let safe = (scale.work(size) - Number::ONE).max(Number::ZERO);
        let finish = &safe / scale.slope(whole);
        match &self.service {
            Service::After(held_up) => {
                self.ahead.vertical_deviation(&affine(-held_up, Number::ONE)) - safe + finish
            }
            Service::Residual(left) => {
                (&self.ahead - &Curve::constant(safe)).horizontal_deviation(left) + finish
            }
        }
    }
}

/// Races of which one takes place, whatever the scenario.
pub(super) type Cases = Vec<Race>;

/// The ways to bound a frame behind the classes `own`, with `competitors` overtaking. The plain one is first.
pub(super) fn ways(
    graph: &PortGraph,
    port: usize,
    workload: &Workload,
    own: ClassSet,
    competitors: ClassSet,
) -> Vec<Cases> {
    let in_time = |curve: Curve| workload.within_busy_period(curve, Time(0));
    if competitors.is_empty() {
        return vec![vec![Race::new(workload, in_time(workload.total.clone()), None)]];
    }
    let (ahead, cross) = (workload.links(own), workload.links(competitors));
    let all = |links: &[Link]| sum(links.iter().map(|link| &link.curve));
    let (all_ahead, all_cross) = (all(&ahead), all(&cross));
    let plain = Race::new(workload, in_time(all_ahead.clone()), Some(&all_cross));

    // Only the first frame of a link can have been under way. It is either ahead or a competitor.
    let shared = ahead.iter().filter_map(|link| {
        let input = link.widest.input.filter(|_| !graph.node(port).cut_through)?;
        Some((link, cross.iter().find(|other| other.widest.input == Some(input))?))
    });
    let burst = |link: &Link| link.curve.at(workload.horizon.end.0);
    let fullest =
        shared.sorted_by_cached_key(|(link, other)| -(burst(link) + burst(other))).take(SPLIT_LINKS);
    let split = |(link, other): (&Link, &Link)| {
        let not_first = |whole: &Curve, link: &Link, classes: ClassSet| {
            let inflows = workload
                .demand
                .inflows
                .iter()
                .filter(|i| classes.contains(i.class) && i.input == link.widest.input);
            let smallest = inflows
                .flat_map(|inflow| &inflow.crossings)
                .map(|&crossing| graph.crossings[crossing].smallest)
                .min();
            let line = wholly_sent(link.widest, smallest.unwrap_or_default(), &workload.scale);
            &(whole - &link.curve) + &link.curve.minimum(&line)
        };
        vec![
            plain.behind(in_time(not_first(&all_ahead, link, own))),
            Race::new(workload, plain.ahead.clone(), Some(&not_first(&all_cross, other, competitors))),
        ]
    };
    let splits = fullest.map(split).collect_vec();
    [vec![plain]].into_iter().chain(splits).collect()
}

/// The most work that joins in a window after being wholly sent over the link of `inflow` within it.
fn wholly_sent(inflow: &Inflow, smallest: Size, scale: &Scale) -> Curve {
    let slope = inflow.line.map_or(Number::ONE, |rate| scale.slope(rate));
    let first = scale.work(smallest);
    let start = &first / &slope;
    let rising = Piece::new(&start, &first, &first, slope);
    let before = (start > Number::ZERO).then(|| Piece::new(0, 0, 0, 0));
    Curve::new(before.into_iter().chain([rising])).expect("the pieces are in order").shift(-inflow.slack.0)
}

/// The sojourn for each of `sizes`, which increase, given a `sojourn` that does not.
pub(super) fn by_size(sizes: &[Size], sojourn: &impl Fn(Size) -> Option<Time>) -> Vec<Option<Time>> {
    fn fill(
        sizes: &[Size],
        bounds: &mut [Option<Time>],
        halvings: u32,
        sojourn: &impl Fn(Size) -> Option<Time>,
    ) {
        let (last, middle) = (sizes.len() - 1, sizes.len() / 2);
        if last < 2 || halvings == 0 || bounds[0] == bounds[last] {
            let lowest = bounds[0];
            bounds[..last].fill(lowest);
            return;
        }
        bounds[middle] = sojourn(sizes[middle]);
        fill(&sizes[..=middle], &mut bounds[..=middle], halvings - 1, sojourn);
        fill(&sizes[middle..], &mut bounds[middle..], halvings - 1, sojourn);
    }
    let mut bounds = vec![sojourn(sizes[0]); sizes.len()];
    if let [_, .., largest] = sizes {
        bounds[sizes.len() - 1] = sojourn(*largest);
        fill(sizes, &mut bounds, HALVINGS, sojourn);
    }
    bounds
}
