//! What the frames of one port wait for. It needs no other port's result, so cycles need no fixed point.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::inputs::{Horizon, Inputs, Workload, all_but_one};
use super::meeting::{ByBand, Meeting, add_bands, residual, with_whole_frame};
use super::own_clock::OwnClock;
use super::traffic::{AT_EACH_END, BANDS, FlowTraffic, NetworkTraffic, Pattern};
use crate::analysis::graph::{PortCrossing, PortGraph};
use crate::distribution::Lattice;
use crate::indexed::{WindowLaw, WindowLaws, WindowQuantiles};
use crate::network::{Node, Policy};
use crate::units::Rate;

/// The most rates of a link that are told apart.
const MAX_MODES: usize = 8;
/// Nearer to full load than this, busy periods are too long to sum over.
pub(super) const MAX_LOAD: f64 = 0.95;
/// The backlog holds what comes in a node's latency, up to this many steps of it.
const LONGEST_LATENCY: f64 = 65_536.0;

/// The laws of one port.
pub(super) struct PortLaws {
    pub inputs: Inputs,
    /// One for each rate of the link, the slowest first.
    pub modes: Vec<Mode>,
    pub step: f64,
    /// The frames of the whole port, and of each link in all and by stream.
    pub mix: Mix,
    pub link_mixes: Vec<(Mix, Vec<Mix>)>,
}

/// A port at one rate.
#[derive(Clone)]
pub(super) struct Mode {
    pub probability: f64,
    pub time_per_bit: f64,
    /// The same on the link, which is less if the port only guarantees a part of its rate.
    pub link_time_per_bit: f64,
    pub load: f64,
    /// For each view and class, the wait for independent frames, with the random part of the latency.
    pub others: BTreeMap<(usize, usize), Meeting>,
    /// By place, the wait for frames of the same clock.
    pub own: BTreeMap<usize, Meeting>,
    /// For each view and class with such frames, the work that gets ahead in some windows, each twice the one before.
    pub joining: BTreeMap<(usize, usize), Vec<(f64, Lattice)>>,
    /// For each view, the independent frames that are found at the port, as work.
    pub found: Vec<Lattice>,
    pub arrivals: WindowQuantiles,
}

/// For each band, the frames and the bits that come in a microsecond.
#[derive(Clone, Copy, Default)]
pub(super) struct Mix(pub [(f64, f64); BANDS]);

impl Mix {
    pub fn of<'a>(flows: impl IntoIterator<Item = &'a FlowTraffic>) -> Self {
        let mut mix = Self::default();
        for flow in flows {
            for band in &flow.bands {
                mix.0[band.index].0 += flow.rate * band.share;
                mix.0[band.index].1 += flow.rate * band.share * band.mean_size;
            }
        }
        mix
    }

    /// Without a `part` of these frames. What rounding leaves of a band is nothing.
    pub fn less(&self, part: &Self) -> Self {
        let band = |(all, part): ((f64, f64), (f64, f64))| {
            if all.0 - part.0 > 1e-9 * all.0 { (all.0 - part.0, all.1 - part.1) } else { (0.0, 0.0) }
        };
        Self(std::array::from_fn(|index| band((self.0[index], part.0[index]))))
    }
}

/// The microseconds that a bit takes at a port whose link has this rate.
fn time_per_bit(graph: &PortGraph, port: usize, rate: Rate) -> f64 {
    1e6 / graph.server(port, rate).rate.0 as f64
}

/// The same on average over the link's rates.
pub(super) fn mean_time_per_bit(graph: &PortGraph, port: usize) -> f64 {
    let rates = graph.network.links[graph.network.ports[port].link].rate.distribution();
    rates.points().iter().map(|&(rate, p)| time_per_bit(graph, port, rate) * p).sum()
}

impl PortLaws {
    /// `is_last` says that no frame goes on to another port. There are no laws too close to full load.
    pub fn new(graph: &PortGraph, traffic: &NetworkTraffic, port: usize, is_last: bool) -> Option<Self> {
        let (crossings, inputs) = (graph.at(port), Inputs::new(graph, traffic, port));
        let flows = || crossings.iter().map(|crossing| &traffic.flows[crossing.flow]);
        let largest = flows().map(|flow| flow.sizes[flow.sizes.len() - 1].0).fold(1.0, f64::max);
        let step_at =
            |time_per_bit: f64| Lattice::step_below(largest * time_per_bit / cells_per_frame(graph));
        let mode = |&(rate, probability): &(Rate, f64)| {
            let time_per_bit = time_per_bit(graph, port, rate);
            let step = step_at(time_per_bit);
            let work = flows().map(|flow| flow.work(time_per_bit, step)).collect();
            let workload = Workload { crossings, traffic, time_per_bit, step, work };
            Waits { graph, port, inputs: &inputs, workload: &workload }.mode(
                probability,
                1e6 / rate.0 as f64,
                is_last,
            )
        };
        let rates =
            graph.network.links[graph.network.ports[port].link].rate.distribution().coarsen_down(MAX_MODES);
        // These are kept for all ports at once, and a copy has none of the spare room that sums leave.
        let modes = rates.points().iter().map(mode).collect::<Option<Vec<Mode>>>()?.to_vec();
        let mix_of =
            |places: &[usize]| Mix::of(places.iter().map(|&place| &traffic.flows[crossings[place].flow]));
        let link_mixes = (inputs.links.iter())
            .map(|link| {
                let all = link.streams.iter().flat_map(|stream| stream.1.iter().copied()).collect_vec();
                (mix_of(&all), link.streams.iter().map(|stream| mix_of(&stream.1)).collect())
            })
            .collect();
        Some(Self {
            step: step_at(modes[modes.len() - 1].time_per_bit),
            mix: Mix::of(flows()),
            link_mixes,
            modes,
            inputs,
        })
    }

    pub fn fastest(&self) -> &Mode {
        &self.modes[self.modes.len() - 1]
    }

    /// The mean of something over the rates.
    pub fn mean(&self, of: impl Fn(&Mode) -> f64) -> f64 {
        self.modes.iter().map(|mode| mode.probability * of(mode)).sum()
    }
}

/// The least number of steps in a port's longest frame. The work grows with its square, so a small network gets more.
fn cells_per_frame(graph: &PortGraph) -> f64 {
    const OF_AN_AIRLINER: (f64, f64) = (24.0, 10_000.0);
    OF_AN_AIRLINER.0 * (OF_AN_AIRLINER.1 / graph.crossings.len() as f64).sqrt().clamp(1.0, 2.0)
}

/// Works out one [`Mode`].
struct Waits<'a> {
    graph: &'a PortGraph<'a>,
    port: usize,
    inputs: &'a Inputs,
    workload: &'a Workload<'a>,
}

impl Waits<'_> {
    fn mode(&self, probability: f64, link_time_per_bit: f64, is_last: bool) -> Option<Mode> {
        let Self { graph, port, inputs, workload } = *self;
        let (node, classes) = (graph.node(port), graph.classes(port));
        let load = self.load(|_| true);
        if load > MAX_LOAD {
            return None;
        }
        let latency = mean_latency(node) + graph.slowest(port).stall.micros();
        let blocking =
            if classes > 1 { workload.work.iter().map(Lattice::max).fold(0.0, f64::max) } else { 0.0 };
        let least = latency.min(workload.step * LONGEST_LATENCY);
        let (whole, all) =
            inputs.window_laws(workload, |_| true, |_| true, Horizon::Busy { least, blocking })?;
        let fifo = all.iter().map(WindowLaws::wait).collect_vec();
        let rates = self.rates_of_other_links(|_| true);

        let random_latency = random_latency(node, workload.step);
        let (mut others, mut joining, mut higher) = (BTreeMap::new(), BTreeMap::new(), Vec::new());
        for class in 0..classes {
            let waits = match node.policy {
                _ if classes == 1 => fifo.iter().cloned().enumerate().collect(),
                Policy::Drr => self.by_round_robin(class, &whole, &fifo)?,
                _ => self.by_priority(class, &whole, &fifo, &mut higher)?,
            };
            for (view, wait) in waits {
                let longest = self.longest_burst(view);
                let ahead = higher.get(view).unwrap_or(&all[view]).laws().iter();
                let is_kept = |law: &&WindowLaw| {
                    law.window > 0.0
                        && (longest / 16.0..longest).contains(&law.window)
                        && law.window == Lattice::step_below(law.window)
                };
                joining.insert(
                    (view, class),
                    ahead.filter(is_kept).map(|law| (law.window, law.work.clone())).collect(),
                );
                let meeting = if is_last {
                    Meeting::last(wait)
                } else {
                    // A busy period has brought 1/(1 − load) times what is left of it, and half a frame has been sent.
                    let ahead = rates[inputs.views[view].link].each_ref().map(residual);
                    Meeting::new(wait, &ahead, |frames| (frames + 0.5) / (1.0 - load))
                };
                others.insert((view, class), random_latency.iter().fold(meeting, Meeting::plus));
            }
        }
        let found = |(view, wait): (usize, &Lattice)| {
            with_whole_frame(wait, &total(&rates[inputs.views[view].link])).plus(&all[view].at(latency))
        };
        Some(Mode {
            probability,
            time_per_bit: workload.time_per_bit,
            link_time_per_bit,
            load,
            others,
            joining,
            own: self.own_clocks(),
            found: fifo.iter().enumerate().map(found).collect(),
            arrivals: WindowQuantiles::new(&whole, 1.0 / 8.0 / workload.time_per_bit, load),
        })
    }

    fn load(&self, classes: impl Fn(usize) -> bool) -> f64 {
        self.workload
            .crossings
            .iter()
            .positions(|it| classes(it.class))
            .map(|place| self.workload.load(place))
            .sum()
    }

    /// Twice the mean time of the longest burst of several frames that comes by the link of `view`, or 0.
    fn longest_burst(&self, view: usize) -> f64 {
        let streams = self.inputs.links[self.inputs.views[view].link].streams.iter();
        let of_stream = |(pattern, places): &(Pattern, Vec<usize>)| match pattern {
            &Pattern::Clocked(clock)
                if places.len() > 1 && self.workload.crossings[places[0]].input.is_some() =>
            {
                let clock = &self.workload.traffic.clocks[clock];
                2.0 * clock.longest_burst * self.workload.time_per_bit / clock.time_per_bit
            }
            _ => 0.0,
        };
        streams.map(of_stream).fold(0.0, f64::max)
    }

    /// The views that have a frame of `class`.
    fn views_of(&self, class: usize) -> Vec<usize> {
        let places = self.workload.crossings.iter().positions(|crossing| crossing.class == class);
        places.map(|place| self.inputs.seats[place].view).sorted().dedup().collect()
    }

    /// For each link, the rates at which the others bring frames of each length, of these `classes`. A Poisson flow
    /// that comes over no link queues behind itself too.
    fn rates_of_other_links(&self, classes: impl Fn(usize) -> bool) -> Vec<ByBand> {
        let Workload { crossings, traffic, time_per_bit, step, .. } = *self.workload;
        let of_link = |streams: &[(Pattern, Vec<usize>)]| {
            let mut rates = ByBand::default();
            for crossing in streams
                .iter()
                .flat_map(|it| &it.1)
                .map(|&place| &crossings[place])
                .filter(|it| classes(it.class))
            {
                let flow = &traffic.flows[crossing.flow];
                add_bands(&mut rates, &flow.work_by_band(time_per_bit, step), flow.rate);
            }
            rates
        };
        let links = self.inputs.links.iter().map(|link| of_link(&link.streams)).collect_vec();
        let plus = |a: &ByBand, b: &ByBand| {
            let mut sum = a.clone();
            add_bands(&mut sum, b, 1.0);
            sum
        };
        let (all, mut others) = all_but_one(&links, ByBand::default(), plus);
        for (others, link) in others.iter_mut().zip(&self.inputs.links) {
            if matches!(&link.streams[..], [(Pattern::Poisson, places)] if crossings[places[0]].input.is_none())
            {
                others.clone_from(&all);
            }
        }
        others
    }

    /// For each link, what is left of a frame of other classes when the queue of the classes `ahead` begins to fill.
    fn blocking(&self, ahead: impl Fn(usize) -> bool) -> Vec<Lattice> {
        let idle = 1.0 - self.load(&ahead);
        let law = |rates: &ByBand| {
            let mut left = residual(&total(rates)).scaled(1.0 / idle);
            left.add(&Lattice::zero(self.workload.step), 1.0 - left.total());
            left
        };
        self.rates_of_other_links(|class| !ahead(class)).iter().map(law).collect()
    }

    /// The wait of `class` for each of its views. `higher` holds the laws of all higher classes together, and gets
    /// those with this class.
    fn by_priority(
        &self,
        class: usize,
        whole: &WindowLaws,
        fifo: &[Lattice],
        higher: &mut Vec<WindowLaws>,
    ) -> Option<Vec<(usize, Lattice)>> {
        let Self { inputs, workload, .. } = *self;
        let (views, is_lowest) = (self.views_of(class), class + 1 == self.graph.classes(self.port));
        let laws = |classes: &dyn Fn(usize) -> bool, wanted: &dyn Fn(usize) -> bool| {
            inputs.window_laws(workload, classes, wanted, Horizon::As(whole)).map(|laws| laws.1)
        };
        let ahead = if is_lowest { Vec::new() } else { laws(&|other| other <= class, &|_| true)? };
        let own = if class == 0 {
            Vec::new()
        } else {
            laws(&|other| other == class, &|view| views.contains(&view))?
        };
        let (blocking, idle) =
            (self.blocking(|other| other <= class), 1.0 - self.load(|other| other <= class));
        let wait = |&view: &usize| {
            let blocking = &blocking[inputs.views[view].link];
            let found = if is_lowest { fifo[view].clone() } else { ahead[view].wait().plus(blocking) };
            if class == 0 {
                return (view, found);
            }
            let cleared = higher[view].time_to_clear(&found);
            let Some(overtaken) = own[view].overtaken_wait(&higher[view], blocking, idle, cleared.max())
            else {
                return (view, cleared);
            };
            // The second tail is one of the busy period's end, which the wait for a frame in service need not reach.
            (view, cleared.by_tails(&overtaken.by_tails(&found, f64::max), f64::min))
        };
        let waits = views.iter().map(wait).collect();
        *higher = ahead;
        Some(waits)
    }

    /// Under round robin a class waits as under FIFO, unless its share of the rate serves it sooner: then it waits for
    /// a turn of each other class, and for its own queue at that share.
    fn by_round_robin(
        &self,
        class: usize,
        whole: &WindowLaws,
        fifo: &[Lattice],
    ) -> Option<Vec<(usize, Lattice)>> {
        let Self { graph, port, inputs, workload } = *self;
        let views = self.views_of(class);
        let own = inputs
            .window_laws(workload, |other| other == class, |view| views.contains(&view), Horizon::As(whole))?
            .1;
        let quantum = |it: &crate::analysis::policy::Class| {
            graph.node(port).quantum(it.priority.unwrap_or_default()).0 as f64
        };
        let (all, own_quantum) = (
            graph.class_list(port).iter().map(quantum).sum::<f64>(),
            quantum(&graph.class_list(port)[class]),
        );
        let (blocking, turns) =
            (self.blocking(|other| other == class), (all - own_quantum) * workload.time_per_bit);
        let wait = |&view: &usize| {
            let queue = own[view].wait();
            let slowed = Lattice::of(
                queue.points().map(|(work, p)| (work * all / own_quantum + turns, p)),
                queue.step(),
            );
            (view, slowed.plus(&blocking[inputs.views[view].link]).by_tails(&fifo[view], f64::min))
        };
        Some(views.iter().map(wait).collect())
    }

    /// Frames of one clock queue behind each other at their first port, and again at each that is slower than all before.
    fn own_clocks(&self) -> BTreeMap<usize, Meeting> {
        let Self { graph, port, inputs, workload } = *self;
        let mut meetings = BTreeMap::new();
        for (pattern, places) in inputs.links.iter().flat_map(|link| &link.streams) {
            let before = |it: &PortCrossing| it.before.map(|before| &graph.crossings[before]);
            let upstream = std::iter::successors(before(&workload.crossings[places[0]]), |it| before(it));
            let slowest = upstream.map(|it| mean_time_per_bit(graph, it.port)).fold(0.0, f64::max);
            if let (&Pattern::Clocked(clock), true) = (pattern, workload.time_per_bit > slowest) {
                let (clock, is_ranked) = (
                    &workload.traffic.clocks[clock],
                    slowest == 0.0 && graph.node(port).policy == Policy::Priority,
                );
                let mut own =
                    OwnClock::new(workload, clock, places, workload.time_per_bit - slowest, is_ranked);
                meetings.extend(places.iter().filter_map(|&place| Some((place, own.meeting(place)?))));
            }
        }
        meetings
    }
}

fn total(bands: &ByBand) -> Lattice {
    let mut sum = Lattice::default();
    bands.iter().for_each(|band| sum.add(band, 1.0));
    sum
}

pub(super) fn mean_latency(node: &Node) -> f64 {
    let most = node.latency.mean() / 1e6;
    node.min_latency.map_or(most, |least| (least.micros() + most) / 2.0)
}

/// What a node's latency takes beyond its least, if it varies or is drawn.
fn random_latency(node: &Node, step: f64) -> Option<Lattice> {
    let least = node.least_latency().micros();
    let drawn = Lattice::of(
        node.latency.distribution().points().iter().map(|(most, p)| (most.micros() - least, *p)),
        step,
    );
    if node.min_latency.is_none() {
        return (!node.latency.is_constant()).then_some(drawn);
    }
    let mut latency = Lattice::zero(step).scaled(AT_EACH_END);
    latency.add(&drawn, AT_EACH_END);
    drawn
        .points()
        .for_each(|(most, p)| latency.add(&Lattice::uniform(most, step), (1.0 - 2.0 * AT_EACH_END) * p));
    Some(latency)
}
