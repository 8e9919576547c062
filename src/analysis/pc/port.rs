//! The delay and backlog distributions of one port.

use itertools::{Itertools, iproduct};

use super::aggregate::{Aggregate, Input, Line, Peak, Source, Window, bits};
use super::envelope::{Index, IndexLaws};
use super::levels::Levels;
use crate::analysis::Context;
use crate::analysis::fabric::{Feed, SECOND, Server};
use crate::distribution::{Distribution, Trimmed};
use crate::units::{PS_PER_SECOND, Quantity, Size, Time};

/// The most levels that are told apart in a law of each kind.
const RATE_LEVELS: usize = 8;
const BACKLOG_LATENCY_LEVELS: usize = 4;
/// The evaluations of a flow in a window that enumeration may take, for each cell of the resolution.
const ENUMERATION_PER_CELL: f64 = 32.0;

/// How the flows of one class count in an aggregate.
#[derive(Clone, Copy)]
enum Part {
    /// With all that they bring in a window that is longer by this time.
    Within(i64),
    /// With one frame, which may be on the wire already.
    Blocking,
}

pub(super) struct Port<'a> {
    pub context: &'a Context<'a>,
    pub levels: &'a Levels,
    pub port: usize,
    /// The most values that a distribution keeps.
    pub cells: usize,
    pub laws: IndexLaws,
}

impl Port<'_> {
    /// The port delay of `class`, or `None` if it is unbounded.
    pub fn delay(&self, class: usize) -> Option<Trimmed<Time>> {
        let Context { fabric, worst, .. } = *self.context;
        let limit = worst.port_delay(fabric, self.port, Some(class))?;
        let own = fabric.at(self.port).iter().filter(|visit| visit.class == class);
        let lead = own.map(|visit| visit.lead.least.0).min()?;
        let sojourn = worst.ports[self.port].classes[class].sojourn?;
        let parts = match class {
            SECOND => [Part::Within(sojourn.0), Part::Within(0)],
            _ => [Part::Within(0), Part::Blocking],
        };
        let Some(inputs) = self.inputs(parts) else { return Some(Distribution::constant(limit).into()) };
        let in_mode = |(server, rate, share): (Server, f64, f64)| {
            // A real delay is a whole number of picoseconds, so the nearest one is still a bound.
            let time = |work: f64| (work * PS_PER_SECOND as f64 / rate).round() as i64;
            let delay = |work| Time(time(work).saturating_add(server.stall.0 - lead).clamp(0, limit.0));
            (self.waiting(&Aggregate { inputs: inputs.clone(), rate }, delay), share)
        };
        let queued = Trimmed::mixture(&self.servers().into_iter().map(in_mode).collect_vec());
        let latency =
            Trimmed::from(fabric.node(self.port).latency.distribution().clone()).thinned(self.cells);
        Some(queued.thinned(self.cells).plus(&latency, self.cells).map(|delay| delay.min(limit)))
    }

    /// The backlog, or `None` if it is unbounded.
    pub fn backlog(&self) -> Option<Trimmed<Size>> {
        let Context { fabric, worst, .. } = *self.context;
        let limit = worst.ports[self.port].backlog?;
        let largest = fabric.at(self.port).iter().map(|visit| visit.largest).max()?;
        let latencies = fabric.node(self.port).latency.distribution().coarsen_up(BACKLOG_LATENCY_LEVELS);
        let in_mode = |((server, rate, share), &(latency, p)): ((Server, f64, f64), &(Time, f64))| {
            // A frame counts until its latency, the stall and its own sending are over.
            let linger = latency.0 + server.stall.0 + server.rate.time_to_send(largest).0;
            let aggregate = Aggregate { inputs: self.inputs([Part::Within(linger); 2])?, rate };
            Some((self.waiting(&aggregate, |work| Size(work.round() as i64).min(limit)), share * p))
        };
        let modes: Option<Vec<_>> = iproduct!(self.servers(), latencies.points()).map(in_mode).collect();
        let Some(modes) = modes else { return Some(Distribution::constant(limit).into()) };
        Some(Trimmed::mixture(&modes).thinned(self.cells))
    }

    /// Each mode of the link, with the rate that allows for the rounding of sending times, and its
    /// probability.
    fn servers(&self) -> Vec<(Server, f64, f64)> {
        let fabric = self.context.fabric;
        let smallest = fabric.at(self.port).iter().map(|visit| visit.smallest.0).min().unwrap_or(0).max(1);
        let link = &fabric.network.links[fabric.network.ports[self.port].link];
        let mode = |&(link_rate, share): &(_, f64)| {
            let server = fabric.server(self.port, link_rate);
            let rate = server.rate.0 as f64;
            // Each frame may take up to 1 ps longer than its bits do.
            let lost = if PS_PER_SECOND % server.rate.0 == 0 { 0.0 } else { bits(rate, 1) / smallest as f64 };
            (server, rate / (1.0 + lost), share)
        };
        link.rate.distribution().coarsen_down(RATE_LEVELS).points().iter().map(mode).collect()
    }

    /// The flows by class and input link, or `None` if one that matters may be late without limit.
    fn inputs(&self, parts: [Part; 2]) -> Option<Vec<Input<'_>>> {
        let Context { fabric, worst, .. } = *self.context;
        let mut inputs = std::collections::BTreeMap::new();
        for (visit, bound) in fabric.at(self.port).iter().zip(&worst.ports[self.port].visits) {
            let sizes = self.levels.sizes(visit.flow);
            let regulated = matches!(visit.feed, Feed::Regulated { .. });
            let Part::Within(longer) = parts[visit.class] else {
                let line = Some(Line { rate: 0.0, head_start: 0.0 });
                let input: &mut Input = inputs.entry(None).or_insert(Input { line, ..Input::default() });
                if regulated {
                    input.sources.push(Source { sizes, gaps: &self.levels.never, jitter: 0 });
                } else {
                    input.frame = input.frame.max(visit.largest);
                    input.burst = input.frame.0 as f64;
                }
                continue;
            };
            let from = fabric.input(visit);
            let rate = from.map(|port| fabric.fastest(port).0 as f64);
            let line = rate.map(|rate| Line { rate, head_start: bits(rate, longer) });
            // Two classes that count alike share their link's line.
            let input = inputs.entry(Some((longer, from))).or_insert(Input { line, ..Input::default() });
            let jitter = bound.spread?.0 + visit.source_jitter.0 + longer;
            if let Feed::Bucket { burst, rate } = visit.feed {
                input.burst += burst.0 as f64 + bits(rate.0 as f64, jitter);
                input.rate += rate.0 as f64;
                input.frame = input.frame.max(visit.largest);
            } else {
                input.sources.push(Source { sizes, gaps: self.levels.gaps(visit.flow), jitter });
            }
        }
        Some(inputs.into_values().collect())
    }

    /// The law of `figure`, which must not decrease, of the most work that waits.
    fn waiting<T: Quantity>(&self, aggregate: &Aggregate, figure: impl Fn(f64) -> T) -> Trimmed<T> {
        let windows = aggregate.windows();
        match aggregate.enumerated(&windows, ENUMERATION_PER_CELL * self.cells as f64) {
            Some(outcomes) => {
                let points = outcomes.into_iter().map(|(work, p)| (figure(work), p));
                Distribution::from_unsorted(points.collect()).into()
            }
            None => indexed(aggregate, &windows, &self.laws, figure),
        }
    }
}

/// The tighter of the bounds from two indices: the one that decides at the worst levels, and the one
/// that decides at typical levels.
pub(super) fn indexed<T: Quantity>(
    aggregate: &Aggregate,
    windows: &[(Window, Peak)],
    laws: &IndexLaws,
    figure: impl Fn(f64) -> T,
) -> Trimmed<T> {
    let longest = windows[windows.len() - 1].0;
    let most = |source: &Source| source.worst().0 * longest.frames(source, source.worst().1);
    if aggregate.sources().map(most).sum::<f64>() > (i64::MAX / 4) as f64 {
        // The index would overflow, so only its top level is kept.
        let worst = windows.iter().map(|window| window.1.work).fold(0.0, f64::max);
        return Distribution::constant(figure(worst)).into();
    }
    let levels =
        aggregate.sources().map(|source| (source.sizes.mean(), source.gaps.quantile(0.5))).collect_vec();
    let typical = windows.iter().map(|(window, _)| aggregate.peak(*window, &levels)).collect_vec();
    let deciding = |peaks: Vec<&Peak>| {
        let highest = peaks.iter().position_min_by(|a, b| b.work.total_cmp(&a.work)).unwrap_or(0);
        Index::new(aggregate, windows[highest].0, peaks[highest])
    };
    let law = |index: &Index| {
        let law = laws.of(index);
        let values = law.body().points().iter().map(|point| point.0.0 as f64).collect_vec();
        let mut works = index.envelope(&values, windows, &typical).into_iter();
        law.map(|_| figure(works.next().unwrap_or(f64::INFINITY)))
    };
    let first = deciding(windows.iter().map(|window| &window.1).collect());
    let second = deciding(typical.iter().collect());
    if first.key() == second.key() { law(&first) } else { law(&first).tighter(&law(&second)) }
}
