//! The part of a network that can affect one frame, and the laws of all that is random in it.

use std::collections::{BTreeMap, BTreeSet};

use rand::RngExt;

use crate::network::{Drift, Network, Traffic};
use crate::simulation::engine::exponential;
use crate::simulation::layout::Layout;
use crate::simulation::sampler::{Random, Sampler};
use crate::simulation::sources::{Clocks, common_cycle};
use crate::simulation::station::{Ticks, Timing};
use crate::simulation::window::{Window, memory_up_to};
use crate::units::PS_PER_SECOND;
use crate::{Error, ErrorKind, Result};

/// What is measured of the observed frame, at the last port of its route.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::simulation) enum Measure {
    PathDelay,
    #[cfg_attr(not(test), expect(dead_code, reason = "only the soundness tests look at ports"))]
    PortDelay,
    Backlog,
}

/// The law of the time between two frames of a flow, on the flow's clock.
#[derive(Debug)]
pub(super) enum Gaps {
    Periodic(i64),
    Drawn { gap: Sampler, covering: Sampler },
    Poisson { mean: f64 },
}

impl Gaps {
    #[inline]
    pub fn draw(&self, random: &mut Random) -> Ticks {
        match self {
            Self::Periodic(period) => (*period).into(),
            Self::Drawn { gap, .. } => gap.draw(random).into(),
            Self::Poisson { mean } => exponential(*mean, random).max(1),
        }
    }

    /// The due times on either side of time 0, for a flow that has always been running.
    pub fn around_zero(&self, random: &mut Random) -> (Ticks, Ticks) {
        let gap = match self {
            Self::Periodic(period) => *period,
            Self::Drawn { covering, .. } => covering.draw(random),
            Self::Poisson { .. } => return (-self.draw(random), self.draw(random)),
        };
        let after = random.random_range(0..gap);
        ((after - gap).into(), after.into())
    }
}

/// One flow of a source.
#[derive(Debug)]
pub(super) struct Member {
    pub flow: usize,
    pub gaps: Gaps,
    /// In real picoseconds.
    pub mean_gap: f64,
    pub offset: Ticks,
    /// Its frames are played from at least this long before the observed one, whatever the span.
    pub least_back: Ticks,
    pub drift: Drift,
    pub payload: Sampler,
    pub jitter: Sampler,
    pub most_jitter: Ticks,
}

/// A place where a flow joins the route of the observed frame.
#[derive(Debug)]
pub(super) struct Junction {
    pub member: usize,
    pub hop: usize,
    pub step: usize,
    /// Its frames can go before the observed one although they come later.
    pub overtakes: bool,
}

/// A source: the periodic flows that share a clock, or any single flow. It is independent of all others.
#[derive(Debug, Default)]
pub(super) struct Clock {
    pub members: Vec<Member>,
    /// A common multiple of the periods.
    pub cycle: Ticks,
    pub junctions: Vec<Junction>,
}

/// A latency or a rate that is drawn once and kept.
#[derive(Debug)]
pub(super) enum Mode {
    Latency { node: usize, law: Sampler },
    Rate { link: usize, law: Sampler },
}

impl Mode {
    pub fn law(&self) -> &Sampler {
        let (Self::Latency { law, .. } | Self::Rate { law, .. }) = self;
        law
    }
}

pub(super) struct Scope<'a> {
    pub layout: &'a Layout<'a>,
    /// The steps of the observed frame.
    pub route: Vec<usize>,
    pub measure: Measure,
    /// For each station, whether it can affect the observed frame.
    pub upstream: Vec<bool>,
    /// For each station, its place on the route.
    pub hop_at: Vec<Option<u32>>,
    /// That of the observed frame is first, and its flow is the first member.
    pub sources: Vec<Clock>,
    pub modes: Vec<Mode>,
    /// Each station under the slowest modes.
    pub slowest: Vec<Timing>,
    /// Some latency upstream varies from frame to frame.
    pub latencies_vary: bool,
    /// Frames that are released longer than this before the observed one are left out (docs/proofs/rare.md).
    pub memory: Ticks,
    /// The part of every measured value that nothing can change.
    pub constant: u64,
}

impl<'a> Scope<'a> {
    /// The scope of a frame that is measured at the step `last`.
    pub fn new(layout: &'a Layout<'a>, last: usize, measure: Measure, clocks: Clocks) -> Result<Self> {
        let network = layout.network;
        let station = |step: usize| layout.steps[step].station();
        let mut route: Vec<_> = layout.back_from(last).collect();
        route.reverse();
        let mut hop_at = vec![None; layout.stations()];
        route.iter().zip(0..).for_each(|(&step, hop)| hop_at[station(step)] = Some(hop));
        let upstream = layout.upstream_of(station(last));
        refuse_what_has_no_tail(layout, &upstream)?;

        let own = layout.flow_of[last];
        let reaches =
            |flow: usize| layout.first_steps[flow].clone().any(|step| upstream[station(step as usize)]);
        let others = (0..network.flows.len()).filter(|&flow| flow != own && reaches(flow));
        let (mut sources, mut source_of) = (Vec::<Clock>::new(), BTreeMap::new());
        for flow in [own].into_iter().chain(others) {
            let member = Member::new(network, flow)?;
            let clock =
                if let Gaps::Periodic(_) = member.gaps { Ok(clocks.of(network, flow)) } else { Err(flow) };
            let place = *source_of.entry(clock).or_insert(sources.len());
            if place == sources.len() {
                sources.push(Clock { cycle: 1, ..Clock::default() });
            }
            let source = &mut sources[place];
            if let Gaps::Periodic(period) = &member.gaps {
                source.cycle = common_cycle(source.cycle, *period);
            }
            source.junctions.extend(junctions(layout, &route, &hop_at, flow, source.members.len()));
            source.members.push(member);
        }
        // The frames on the observed one's clock keep their distance from it, so no move can bring them nearer.
        let own_flows: BTreeSet<_> = sources[0].members.iter().map(|member| member.flow).collect();
        let own_memory = memory_up_to(layout, station(last), |flow| own_flows.contains(&flow));
        for member in sources[0].members.iter_mut().filter(|member| matches!(member.gaps, Gaps::Periodic(_)))
        {
            member.least_back = own_memory;
        }

        let ports =
            || network.ports.iter().zip(&upstream).filter_map(|(port, &counts)| counts.then_some(port));
        let slowest = Timing::slowest(layout);
        let least_latency =
            |step: usize| Ticks::from(network.nodes[layout.node_of(station(step))].least_latency().0);
        let cables = route.iter().rev().skip(1).map(|&step| slowest[station(step)].propagation);
        let constant = match measure {
            Measure::PathDelay => {
                route.iter().map(|&step| least_latency(step)).chain(cables).sum::<Ticks>()
                    + layout.delivery[station(last)]
            }
            Measure::PortDelay | Measure::Backlog => 0,
        };
        Ok(Self {
            modes: modes(network, ports().map(|port| (port.node, port.link))),
            latencies_vary: ports().any(|port| network.nodes[port.node].latency_variation().0 > 0),
            constant: u64::try_from(constant).unwrap_or(0),
            memory: memory_up_to(layout, station(last), |_| true),
            layout,
            route,
            measure,
            upstream,
            hop_at,
            sources,
            slowest,
        })
    }

    pub fn members(&self) -> impl Iterator<Item = &Member> {
        self.sources.iter().flat_map(|source| &source.members)
    }

    /// The time of a flow's largest frame at a step, under the slowest modes.
    pub fn longest_transmission(&self, step: usize) -> Ticks {
        let network = self.layout.network;
        let size = network.wire_size(network.flows[self.layout.flow_of[step]].payload.max());
        self.slowest[self.layout.steps[step].station()].time_to_serve(size)
    }

    /// The longest that a frame which never waits takes from its release to leaving a port of the scope.
    pub fn longest_transit(&self) -> Ticks {
        let mut transits: Vec<Ticks> = Vec::with_capacity(self.layout.steps.len());
        for (index, step) in self.layout.steps.iter().enumerate() {
            let Timing { latency, propagation, .. } = self.slowest[step.station()];
            let before = self.layout.parents[index].map_or(0, |parent| transits[parent]);
            let transit = before + latency + self.longest_transmission(index) + propagation;
            transits.push(if self.upstream[step.station()] { transit } else { 0 });
        }
        transits.into_iter().fold(1, Ticks::max)
    }
}

impl Member {
    fn new(network: &Network, index: usize) -> Result<Self> {
        let flow = &network.flows[index];
        let (gaps, mean, drift) = match &flow.traffic {
            Traffic::Regulated { interarrival: law, .. } if law.is_constant() => {
                (Gaps::Periodic(law.min().0), law.mean(), network.clock_drift)
            }
            Traffic::Regulated { interarrival: law, .. } => {
                let gaps = Gaps::Drawn { gap: Sampler::new(law), covering: Sampler::by_length(law) };
                (gaps, law.mean(), network.clock_drift)
            }
            Traffic::Poisson { rate } => {
                let mean = PS_PER_SECOND as f64 / rate;
                (Gaps::Poisson { mean }, mean, Drift(0))
            }
            Traffic::TokenBucket { .. } => {
                let cause = format!("flow `{}` is a token bucket, which has no law to draw from", flow.name);
                return Err(refusal(&cause).with_help("give it a `bag`, or use `tailbound analyze`"));
            }
        };
        Ok(Self {
            flow: index,
            gaps,
            mean_gap: mean * tick_length(drift),
            offset: flow.offset.map_or(0, |offset| offset.0.into()),
            least_back: 0,
            drift,
            payload: Sampler::new(&flow.payload),
            jitter: Sampler::new(&flow.jitter),
            most_jitter: flow.jitter.max().0.into(),
        })
    }
}

/// The real length of a picosecond on the fastest clock.
pub(super) fn tick_length(drift: Drift) -> f64 {
    (Drift::WHOLE - drift.0) as f64 / Drift::WHOLE as f64
}

fn refusal(cause: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("cannot sample the tail of this path: {cause}"))
}

fn refuse_what_has_no_tail(layout: &Layout, upstream: &[bool]) -> Result<()> {
    if let Some(queue) = (0..layout.stations()).find(|&station| upstream[station] && !layout.is_port(station))
    {
        let cause = format!("it depends on the M/M/1 queue `{}`", layout.name_of(queue));
        return Err(refusal(&cause).with_help("`tailbound analyze` gives the tails of queues"));
    }
    match Window::new(layout).overloaded.into_iter().find(|&(station, _)| upstream[station]) {
        Some((port, load)) => {
            let cause = format!("{} is overloaded ({:.1}% on average)", layout.name_of(port), 100.0 * load);
            Err(refusal(&cause).with_help("its delays grow without limit: lower the load"))
        }
        None => Ok(()),
    }
}

/// Where `flow` comes to a port of the route by another way than the observed frame, or starts at the first.
fn junctions(
    layout: &Layout,
    route: &[usize],
    hop_at: &[Option<u32>],
    flow: usize,
    member: usize,
) -> Vec<Junction> {
    let first = layout.first_steps[flow].start as usize;
    let junction = |step: usize| {
        let station = layout.steps[step].station();
        let hop = hop_at[station]? as usize;
        let (class, own) = (layout.steps[step].class, layout.steps[route[hop]].class);
        let overtakes =
            layout.classes::<()>(station).is_some_and(|classes| classes.lets_overtake(class, own));
        let joins = hop == 0 || layout.input_of(step) != layout.input_of(route[hop]);
        (joins || overtakes).then_some(Junction { member, hop, step, overtakes })
    };
    (first..first + layout.network.flows[flow].hops.len()).filter_map(junction).collect()
}

/// The random latencies and rates of these nodes and links, each once.
fn modes(network: &Network, places: impl Iterator<Item = (usize, usize)>) -> Vec<Mode> {
    let (nodes, links): (BTreeSet<_>, BTreeSet<_>) = places.unzip();
    let nodes = nodes.into_iter().filter(|&node| !network.nodes[node].latency.is_constant());
    let links = links.into_iter().filter(|&link| !network.links[link].rate.is_constant());
    let latencies = nodes.map(|node| Mode::Latency { node, law: Sampler::new(&network.nodes[node].latency) });
    latencies
        .chain(links.map(|link| Mode::Rate { link, law: Sampler::new(&network.links[link].rate) }))
        .collect()
}
