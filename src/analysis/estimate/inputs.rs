//! The links that feed a port, and the work that they bring as each frame sees it.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::port::mean_time_per_bit;
use super::stream::{Schedule, Stream};
use super::traffic::{NetworkTraffic, Pattern};
use crate::analysis::graph::{Feed, PortCrossing, PortGraph};
use crate::distribution::Lattice;
use crate::indexed::{WindowLaw, WindowLaws};

/// A stream with less than this share of a port's load is not taken out of what its own frames see.
const LEAST_SHARE_APART: f64 = 1.0 / 8.0;
/// Past this many links, those with less than their share of the load all take the view of one of them.
const MAX_LINKS_APART: usize = 32;
/// The most cells in the work of a link, or of several. So wide a law is smooth.
const WINDOW_CELLS: usize = 512;
/// The windows end where a busy period that long is rarer than this.
const LONGEST_BUSY: f64 = 1e-17;
/// A port that needs longer windows, in steps, is too close to full load.
const MAX_WINDOW: usize = 1 << 22;

/// Who comes to a port by which way. A *place* is that of a crossing among the port's.
pub(super) struct Inputs {
    pub links: Vec<Input>,
    pub views: Vec<View>,
    /// For each place.
    pub seats: Vec<Seat>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Seat {
    pub view: usize,
    pub link: usize,
    /// Its number on the link.
    pub stream: usize,
}

/// One link, or one stream that comes over none.
pub(super) struct Input {
    /// The time that a bit takes on the link.
    time_per_bit: Option<f64>,
    /// The independent streams, each with its places.
    pub streams: Vec<(Pattern, Vec<usize>)>,
}

/// The frames that see the same traffic ahead of them: those of one link, or of one stream on it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct View {
    pub link: usize,
    apart: Option<usize>,
}

/// A port at one rate.
pub(super) struct Workload<'a> {
    pub crossings: &'a [PortCrossing],
    pub traffic: &'a NetworkTraffic,
    pub time_per_bit: f64,
    pub step: f64,
    /// For each place, the time that a frame takes.
    pub work: Vec<Lattice>,
}

impl Workload<'_> {
    /// The share of the port's time that a place takes.
    pub fn load(&self, place: usize) -> f64 {
        let flow = &self.traffic.flows[self.crossings[place].flow];
        flow.rate * flow.mean_size * self.time_per_bit
    }

    pub fn place_of(&self, flow: usize) -> Option<usize> {
        self.crossings.binary_search_by_key(&flow, |crossing| crossing.flow).ok()
    }
}

/// How far the windows go.
pub(super) enum Horizon<'a> {
    /// To `least`, and on until no busy period lasts that begins with the work `blocking`.
    Busy { least: f64, blocking: f64 },
    /// As far as these.
    As(&'a WindowLaws),
}

/// A stream with only the frames of some classes.
struct Part {
    stream: Stream,
    load: f64,
    /// No two of its frames, or of its bursts, come closer.
    least_gap: f64,
}

impl Inputs {
    pub fn new(graph: &PortGraph, traffic: &NetworkTraffic, port: usize) -> Self {
        let crossings = graph.at(port);
        let pattern = |crossing: &PortCrossing| match crossing.feed {
            Feed::Regulated { .. } => &traffic.flows[crossing.flow].pattern,
            _ => &Pattern::Poisson,
        };
        let mut grouped: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (place, crossing) in crossings.iter().enumerate() {
            let stream =
                if let &Pattern::Clocked(clock) = pattern(crossing) { Ok(clock) } else { Err(crossing.flow) };
            grouped.entry((crossing.input.ok_or(stream), stream)).or_default().push(place);
        }
        let load = |place: &usize| {
            traffic.flows[crossings[*place].flow].rate * traffic.flows[crossings[*place].flow].mean_size
        };
        let total: f64 = (0..crossings.len()).map(|place| load(&place)).sum();
        let is_crowded = grouped.keys().map(|key| key.0).dedup().count() > MAX_LINKS_APART;
        let mut of_light_links = None;
        let (mut links, mut views, mut seats) =
            (Vec::new(), Vec::new(), vec![Seat::default(); crossings.len()]);
        for (link, (input, streams)) in
            grouped.into_iter().chunk_by(|entry| entry.0.0.ok().ok_or(entry.0.1)).into_iter().enumerate()
        {
            let streams =
                streams.map(|(_, places)| (pattern(&crossings[places[0]]).clone(), places)).collect_vec();
            let link_load: f64 = streams.iter().flat_map(|stream| &stream.1).map(load).sum();
            let is_light = is_crowded && link_load < total / MAX_LINKS_APART as f64;
            let mut of_link = None;
            for (number, (_, places)) in streams.iter().enumerate() {
                let mut add = |apart| {
                    views.push(View { link, apart });
                    views.len() - 1
                };
                let is_apart =
                    streams.len() == 1 || places.iter().map(load).sum::<f64>() >= LEAST_SHARE_APART * total;
                let view = match (is_light, is_apart) {
                    (true, _) => *of_light_links.get_or_insert_with(|| add(Some(number))),
                    (_, true) => add(Some(number)),
                    _ => *of_link.get_or_insert_with(|| add(None)),
                };
                places.iter().for_each(|&place| seats[place] = Seat { view, link, stream: number });
            }
            links.push(Input {
                time_per_bit: input.ok().map(|input| mean_time_per_bit(graph, input)),
                streams,
            });
        }
        Self { links, views, seats }
    }

    /// The work of the `classes` in windows of every length: as a random instant sees it, and as each view does that
    /// is `wanted`. There is none if the port is too close to full load.
    pub fn window_laws(
        &self,
        port: &Workload,
        classes: impl Fn(usize) -> bool,
        wanted: impl Fn(usize) -> bool,
        horizon: Horizon,
    ) -> Option<(WindowLaws, Vec<WindowLaws>)> {
        let step = port.step;
        let chosen = |places: &[usize]| {
            places.iter().copied().filter(|&it| classes(port.crossings[it].class)).collect_vec()
        };
        let parts_of = |link: &Input| {
            link.streams
                .iter()
                .map(|(pattern, places)| Part::new(port, pattern, &chosen(places)))
                .collect_vec()
        };
        let mut parts = self.links.iter().map(parts_of).collect_vec();
        let largest = |link: &Input| {
            link.streams
                .iter()
                .flat_map(|(_, places)| chosen(places))
                .map(|place| port.work[place].max())
                .fold(0.0, f64::max)
        };
        let largest = self.links.iter().map(largest).collect_vec();
        let load: f64 = parts.iter().flatten().flatten().map(|part| part.load).sum();
        let wanted = self.views.iter().enumerate().filter(|view| wanted(view.0)).collect_vec();

        let (mut whole, mut seen) = (Vec::new(), vec![Vec::new(); self.views.len()]);
        let mut moments: Vec<Vec<(f64, f64)>> = vec![Vec::new(); self.views.len()];
        for window in windows(load, step, &horizon) {
            let work_in =
                |part: &mut Option<Part>| part.as_mut().map(|part| part.stream.work_in(window, step));
            let streams =
                parts.iter_mut().map(|link| link.iter_mut().map(work_in).collect_vec()).collect_vec();
            let (mean, variance) = (streams.iter().flatten().flatten().map(Lattice::moments))
                .fold((0.0, 0.0), |sum, more| (sum.0 + more.0, sum.1 + more.1));
            let line = |link: usize| {
                self.links[link].time_per_bit.map_or(f64::INFINITY, |own| window * port.time_per_bit / own)
            };
            let apart = |link: usize| {
                wanted.iter().filter(|it| it.1.link == link).filter_map(|it| it.1.apart).collect_vec()
            };
            let sums = streams
                .iter()
                .enumerate()
                .map(|(link, streams)| Sums::new(streams, apart(link), step))
                .collect_vec();
            // A link brings no more than it carries in the window, and one frame that began earlier.
            let most = |link: usize| (line(link) + largest[link]).min(sums[link].all.max());
            let shaped = (0..sums.len())
                .map(|link| Some(sums[link].all.given_at_most(most(link)).into_owned()))
                .collect_vec();
            let limit: f64 = (0..sums.len()).map(most).sum();
            let links = Sums::new(&shaped, wanted.iter().map(|it| it.1.link).dedup().collect(), step);

            for &(index, &View { link, apart }) in &wanted {
                let (mut own, mut idle, mut spread) =
                    (sums[link].without(apart).clone(), 1.0 - load, (mean, variance));
                if let Some((Some(part), Some(work))) =
                    apart.map(|it| (&mut parts[link][it], &streams[link][it]))
                {
                    let earlier = part.stream.work_in(window - part.least_gap, step);
                    let (all, left) = (work.moments(), earlier.moments());
                    spread = (mean - all.0 + left.0, variance - all.1 + left.1);
                    idle += if window < part.least_gap { part.load } else { 0.0 };
                    own = own.plus(&earlier);
                }
                // The frame's own link only keeps the port busy. A longer frame ahead on it is a leader.
                let own_most = (line(link) - step).max(0.0).min(own.max());
                let half = whole.partition_point(|law: &WindowLaw| law.window < window / 2.0);
                let of_half =
                    whole.get(half).filter(|law| law.window == window / 2.0).map(|_| moments[index][half].1);
                let slope = of_half.map_or(0.0, |of_half| idle_slope(window, spread.1, of_half));
                moments[index].push(spread);
                seen[index].push(WindowLaw {
                    window,
                    work: links.without(Some(link)).plus(&own.given_at_most(own_most)).within(WINDOW_CELLS),
                    limit: limit - most(link) + own_most,
                    idle: (idle - slope * spread.0, slope),
                });
            }
            let work = links.all;
            let is_last = match horizon {
                Horizon::Busy { least, blocking } => {
                    window > least && work.exceedance(window - blocking - step) < LONGEST_BUSY
                }
                Horizon::As(laws) => laws.laws().len() == whole.len() + 1,
            };
            whole.push(WindowLaw { window, work, limit, idle: (1.0 - load, 0.0) });
            if is_last {
                return Some((
                    whole.into_iter().collect(),
                    seen.into_iter().map(WindowLaws::from_iter).collect(),
                ));
            }
        }
        None
    }
}

/// The windows, from 0. Between two of them the mean work is off by a share of (ln ratio)²/8, which must be small
/// beside 1 − `load`, so they lie closer at a higher load.
fn windows(load: f64, step: f64, horizon: &Horizon) -> Vec<f64> {
    if let Horizon::As(laws) = horizon {
        return laws.laws().iter().map(|law| law.window).collect();
    }
    let digits = (2.0 / (1.0 - load).sqrt()).log2().round() as u32;
    let next = |&window: &usize| Some(window + (1 << window.max(1).ilog2().saturating_sub(digits)));
    std::iter::successors(Some(0), next)
        .take_while(|&window| window <= MAX_WINDOW)
        .map(|window| window as f64 * step)
        .collect()
}

/// By how much more likely the port is idle at a window's start, for each further microsecond of work in the window.
///
/// A periodic frame that is in the window did not come just before it. The regression of one half of the window on
/// the other gives the slope, which for N flows of period T is the exact 1/(T − `window`).
fn idle_slope(window: f64, variance: f64, of_half: f64) -> f64 {
    let for_half =
        if of_half > 0.0 { ((2.0 * of_half - variance) / (window * of_half)).max(0.0) } else { 0.0 };
    for_half / (1.0 - for_half * window / 2.0).max(0.5)
}

impl Part {
    fn new(port: &Workload, pattern: &Pattern, places: &[usize]) -> Option<Self> {
        let first = *places.first()?;
        let (work, rate) = (port.work[first].clone(), port.traffic.flows[port.crossings[first].flow].rate);
        let (stream, least_gap) = match pattern {
            &Pattern::Clocked(clock) => {
                let clock = &port.traffic.clocks[clock];
                let work = |flow| {
                    let place = places.binary_search_by_key(&flow, |&place| port.crossings[place].flow);
                    place.ok().map(|place| &port.work[places[place]])
                };
                (Stream::Clocked(Schedule::new(clock, port.traffic, work, port.step)), clock.period)
            }
            Pattern::Gaps { least, beyond } => {
                let sums = vec![Lattice::zero(beyond.step()), beyond.clone()];
                (Stream::Gaps { work, rate, least: *least, sums }, *least)
            }
            Pattern::Poisson => (Stream::Poisson { work, rate }, 0.0),
        };
        Some(Self { stream, load: places.iter().map(|&place| port.load(place)).sum(), least_gap })
    }
}

/// The work of some streams or links together, and without each of some.
struct Sums {
    all: Lattice,
    apart: Vec<usize>,
    without: Vec<Lattice>,
}

impl Sums {
    fn new(streams: &[Option<Lattice>], apart: Vec<usize>, step: f64) -> Self {
        let plus = |a: &Lattice, b: &Lattice| a.plus(b).within(WINDOW_CELLS);
        let shared =
            streams.iter().enumerate().filter(|it| !apart.contains(&it.0)).filter_map(|it| it.1.clone());
        let shared = shared.tree_reduce(|a, b| plus(&a, &b)).unwrap_or_else(|| Lattice::zero(step));
        let terms =
            apart.iter().map(|&it| streams[it].clone().unwrap_or_else(|| Lattice::zero(step))).collect_vec();
        let (all, without) = all_but_one(&terms, shared, plus);
        Self { all, apart, without }
    }

    fn without(&self, stream: Option<usize>) -> &Lattice {
        self.apart.iter().position(|&it| Some(it) == stream).map_or(&self.all, |place| &self.without[place])
    }
}

/// The sum of `start` and all `terms`, and for each term that sum without it. Sums from both ends serve all, so
/// n terms take about 3n sums.
pub(super) fn all_but_one<T: Clone>(terms: &[T], start: T, plus: impl Fn(&T, &T) -> T) -> (T, Vec<T>) {
    let mut without = Vec::with_capacity(terms.len());
    let all = terms.iter().fold(start, |before, term| {
        let sum = plus(&before, term);
        without.push(before);
        sum
    });
    let mut after: Option<T> = None;
    for (place, term) in terms.iter().enumerate().skip(1).rev() {
        let sum = after.map_or_else(|| term.clone(), |after| plus(&after, term));
        without[place - 1] = plus(&without[place - 1], &sum);
        after = Some(sum);
    }
    (all, without)
}
