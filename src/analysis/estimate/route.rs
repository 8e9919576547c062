//! Follows one flow's frames down their tree, and keeps track of the leader that each stays behind.

use std::borrow::Cow;

use super::inputs::Seat;
use super::meeting::{ByBand, Meeting};
use super::port::{Mix, Mode, PortLaws};
use super::traffic::{BANDS, Band, NetworkTraffic, Pattern};
use crate::analysis::graph::{PortCrossing, PortGraph};
use crate::distribution::Lattice;
use crate::network::CUT_THROUGH_HEADER;

/// The laws of all ports, where there are any.
pub(super) struct Ports<'a> {
    pub graph: &'a PortGraph<'a>,
    pub traffic: &'a NetworkTraffic,
    pub laws: &'a [Option<PortLaws>],
}

/// The frame that came to a port just before the observed one, by the same link. Each list is by band.
#[derive(Clone, Copy, Default)]
pub(super) struct Predecessor {
    /// The probability that it came back to back.
    pub adjacent: [f32; BANDS],
    /// The rate at which others come.
    pub rate: [f32; BANDS],
    pub size: [f32; BANDS],
}

/// What a flow's frames suffer.
pub(super) struct FlowDelays {
    /// For each path, the least delay at its ports and the law of the rest.
    pub paths: Vec<Option<(f64, Lattice)>>,
    /// For each hop, and each band of the flow's own size.
    pub predecessors: Vec<Vec<Predecessor>>,
}

/// The waits so far of a frame whose size lies in one band.
#[derive(Clone, Default)]
struct Waited {
    /// The part with no longer frame just ahead.
    free: Lattice,
    /// The parts behind a leader of each higher band.
    behind: ByBand,
    /// For the other bands, the probability that such a frame is just ahead. It costs no time, but it fills buffers.
    shorter: [f64; BANDS],
    /// How far a leader of each band has drawn ahead at faster ports.
    leads: [f64; BANDS],
}

/// What is the same for all frames of a flow, up to a port.
#[derive(Clone, Copy, Default)]
struct SoFar {
    unhindered: Unhindered,
    /// The time that a bit takes at the slowest port.
    slowest: f64,
    /// If frames of its own clock are ahead at the source: the root of the mean square of that wait, when there is one,
    /// and the bits a microsecond of those frames.
    burst: Option<(f64, f64)>,
}

/// What a frame takes without any wait: `fixed` + `per_bit` times its size.
#[derive(Clone, Copy, Default)]
pub(super) struct Unhindered {
    pub fixed: f64,
    pub per_bit: f64,
}

impl Ports<'_> {
    /// At one port and rate. In a cut-through switch each bit but those of the header lets the frame start earlier.
    pub fn unhindered(&self, crossing: &PortCrossing, mode: &Mode) -> Unhindered {
        let latency = crossing.least_latency.micros() + self.graph.slowest(crossing.port).stall.micros();
        let input = crossing.input.filter(|_| self.graph.node(crossing.port).cut_through);
        let saved = input.and_then(|input| self.laws[input].as_ref());
        let saved =
            saved.map_or(0.0, |input| input.mean(|it| it.link_time_per_bit.min(mode.link_time_per_bit)));
        Unhindered {
            fixed: latency + saved * CUT_THROUGH_HEADER.0 as f64,
            per_bit: mode.time_per_bit - saved,
        }
    }

    pub fn delays(&self, flow: usize) -> FlowDelays {
        let (hops, paths) = (&self.graph.network.flows[flow].hops, &self.graph.network.flows[flow].paths);
        let traffic = &self.traffic.flows[flow];
        let predecessors = hops.iter().map(|_| Vec::with_capacity(traffic.bands.len())).collect();
        let mut delays = FlowDelays { paths: vec![None; paths.len()], predecessors };
        let crossing =
            |hop: usize| self.graph.crossing(flow, hop).map(|index| (index, &self.graph.crossings[index]));
        let mut goes_on = vec![false; hops.len()];
        (0..hops.len())
            .filter(|&hop| crossing(hop).is_some())
            .filter_map(|hop| hops[hop].parent)
            .for_each(|hop| goes_on[hop] = true);

        for band in &traffic.bands {
            // After each hop. A port without laws leaves none for all that follow.
            let mut after: Vec<Option<(Waited, SoFar)>> = Vec::with_capacity(hops.len());
            let start =
                (Waited { free: Lattice::zero(f64::MIN_POSITIVE), ..Waited::default() }, SoFar::default());
            for hop in 0..hops.len() {
                let before = hops[hop].parent.map_or(Some(&start), |parent| after[parent].as_ref());
                let state = before.and_then(|(waited, so_far)| {
                    let Some((index, crossing)) = crossing(hop) else {
                        return Some((waited.forgetting_leaders(), *so_far));
                    };
                    let laws = self.laws[crossing.port].as_ref()?;
                    let (arrived, predecessor) = self.arrive(waited, so_far, index, band, goes_on[hop])?;
                    delays.predecessors[hop].push(predecessor);
                    let arrived = if goes_on[hop] { arrived } else { arrived.forgetting_leaders() };
                    Some((
                        self.pass(arrived, so_far, laws, index, band, goes_on[hop]),
                        self.after(so_far, laws, index),
                    ))
                });
                after.push(state);
            }
            for (path, delay) in paths.iter().zip(&mut delays.paths) {
                let Some((waited, SoFar { unhindered: so_far, .. })) = &after[path.hops[path.hops.len() - 1]]
                else {
                    continue;
                };
                let (waits, smallest) = (waited.forgetting_leaders().free, traffic.smallest());
                // The frame's own size is one draw for all hops.
                let own = traffic.sizes[band.sizes.clone()]
                    .iter()
                    .map(|&(size, p)| ((size - smallest).max(0.0) * so_far.per_bit, p));
                let (_, law) = delay
                    .get_or_insert_with(|| (so_far.fixed + smallest * so_far.per_bit, Lattice::default()));
                law.add(&waits.plus(&Lattice::of(own, waits.step())), 1.0);
            }
        }
        delays
    }

    fn after(&self, before: &SoFar, laws: &PortLaws, index: usize) -> SoFar {
        let (crossing, place) = (&self.graph.crossings[index], self.graph.place(index));
        let (so_far, here) = (before.unhindered, self.unhindered(crossing, laws.fastest()));
        let burst = |own: &Meeting| {
            let (mean, variance) = own.wait.moments();
            (
                ((mean * mean + variance) / own.wait.exceedance(0.0).max(f64::MIN_POSITIVE)).sqrt(),
                self.own_clock_bits(laws, index),
            )
        };
        SoFar {
            unhindered: Unhindered {
                fixed: so_far.fixed + here.fixed,
                per_bit: so_far.per_bit + here.per_bit,
            },
            slowest: before.slowest.max(laws.mean(|mode| mode.time_per_bit)),
            burst: if crossing.input.is_some() {
                before.burst
            } else {
                laws.fastest().own.get(&place).map(burst)
            },
        }
    }

    /// The bits a microsecond that the other flows of a crossing's clock bring with it.
    fn own_clock_bits(&self, laws: &PortLaws, index: usize) -> f64 {
        let Seat { link, stream, .. } = laws.inputs.seats[self.graph.place(index)];
        let itself = Mix::of([&self.traffic.flows[self.graph.crossings[index].flow]]);
        laws.link_mixes[link].1[stream].less(&itself).0.iter().map(|band| band.1).sum()
    }

    /// From the port before to this one. A leader that comes along holds the frame up by the difference of their
    /// lengths, and a frame that is shortly ahead becomes one.
    fn arrive(
        &self,
        waited: &Waited,
        so_far: &SoFar,
        index: usize,
        own: &Band,
        goes_on: bool,
    ) -> Option<(Waited, Predecessor)> {
        let crossing = &self.graph.crossings[index];
        let Some(input) = crossing.input else { return Some((waited.clone(), Predecessor::default())) };
        let (here, there) = (self.laws[crossing.port].as_ref()?, self.laws[input].as_ref()?);
        let Seat { link, stream, .. } = here.inputs.seats[self.graph.place(index)];
        let (on_link, streams) = &here.link_mixes[link];
        // A Poisson flow can follow its own frames. Any other never does, and keeps its distance from its clock's.
        let is_poisson = matches!(here.inputs.links[link].streams[stream].0, Pattern::Poisson);
        let itself = Mix::of([&self.traffic.flows[crossing.flow]].into_iter().filter(|_| !is_poisson));
        let (coming, sent) = (on_link.less(&itself), there.mix.less(&itself));
        let independent = on_link.less(if is_poisson { &itself } else { &streams[stream] });
        let saved = here.mean(|mode| mode.time_per_bit - self.unhindered(crossing, mode).per_bit);
        // What a port adds that is slower than all before is in its window laws.
        let (to_come, to_send) = (
            there.mean(|it| it.time_per_bit) - saved,
            here.mean(|it| it.time_per_bit).min(so_far.slowest) - saved,
        );
        let idle = 1.0 - there.mean(|mode| mode.load);

        let (mut arrived, mut predecessor) =
            (Waited { free: waited.free.clone(), ..Waited::default() }, Predecessor::default());
        let mut catching = Vec::new();
        for band in 0..BANDS {
            let (rate, bits) = coming.0[band];
            let (stays, size) =
                if rate > 0.0 { ((rate / sent.0[band].0).min(1.0), bits / rate) } else { (0.0, 0.0) };
            let lag = size * to_send - own.mean_size * to_come;
            let longer_by = lag.min(size * to_come - own.mean_size * to_come);
            arrived.leads[band] = (waited.leads[band] - lag).max(0.0);
            arrived.free.add(&waited.behind[band], 1.0 - stays);
            arrived.behind[band].add_shifted(
                &waited.behind[band],
                stays,
                (lag - waited.leads[band]).max(0.0),
            );
            arrived.shorter[band] = waited.shorter[band] * stays;
            predecessor.adjacent[band] = (arrived.shorter[band] + arrived.behind[band].total()) as f32;
            (predecessor.rate[band], predecessor.size[band]) =
                ((independent.0[band].0 / idle) as f32, size as f32);
            if band > own.index && independent.0[band].0 > 0.0 && longer_by > 0.0 {
                catching.push((band, independent.0[band].0 * longer_by / idle, longer_by));
            }
        }
        let mean: f64 = catching.iter().map(|it| it.1).sum();
        let (step, free) = (there.step, std::mem::take(&mut arrived.free));
        let mut extra = Lattice::zero(step).scaled((-mean).exp());
        for (band, expected, longer_by) in catching {
            let (part, share) = (Lattice::uniform(longer_by, step), -(-mean).exp_m1() * expected / mean);
            if goes_on { arrived.behind[band].add(&free.plus(&part), share) } else { extra.add(&part, share) }
        }
        arrived.free = free.plus(&extra);
        Some((arrived, predecessor))
    }

    /// Through the queue of a port, at each of its rates.
    fn pass(
        &self,
        arrived: Waited,
        so_far: &SoFar,
        laws: &PortLaws,
        index: usize,
        own: &Band,
        goes_on: bool,
    ) -> Waited {
        let (crossing, place) = (&self.graph.crossings[index], self.graph.place(index));
        let key = (laws.inputs.seats[place].view, crossing.class);
        let mut passed = Waited::default();
        for mode in &laws.modes {
            let meet = |waited: &Waited, meeting: &Meeting| {
                if goes_on {
                    waited.meet(meeting, own.index)
                } else {
                    Waited { free: waited.free.plus(&meeting.wait), ..Waited::default() }
                }
            };
            let mut waited = Cow::Borrowed(&arrived);
            if let Some((usual, at_source)) = so_far.burst.filter(|burst| burst.1 > 0.0) {
                let along = self.own_clock_bits(laws, index) / at_source
                    * (mode.time_per_bit / so_far.slowest).min(1.0);
                let windows = &mode.joining[&key];
                if let Some((window, work)) =
                    windows.iter().find(|it| it.0 >= along * usual).or(windows.last()).filter(|_| along > 0.0)
                {
                    waited = Cow::Owned(waited.behind_train(along / window, work));
                }
            }
            if let Some(meeting) = mode.own.get(&place) {
                waited = Cow::Owned(meet(&waited, meeting));
            }
            let waited = meet(&waited, &mode.others[&key]);
            if laws.modes.len() == 1 {
                return waited;
            }
            let per_bit = |mode| self.unhindered(crossing, mode).per_bit;
            let slower_by = own.mean_size * (per_bit(mode) - per_bit(laws.fastest())).max(0.0);
            passed.free.add_shifted(&waited.free, mode.probability, slower_by);
            for band in 0..BANDS {
                passed.behind[band].add_shifted(&waited.behind[band], mode.probability, slower_by);
                passed.leads[band] += waited.leads[band] * mode.probability;
                passed.shorter[band] += waited.shorter[band] * mode.probability;
            }
        }
        passed
    }
}

impl Waited {
    fn forgetting_leaders(&self) -> Self {
        let mut free = self.free.clone();
        self.behind.iter().for_each(|part| free.add(part, 1.0));
        Self { free, ..Self::default() }
    }

    /// The frames that it waited for at its source come just before it, and what joins among them gets ahead too. That
    /// is `work` for a whole window, of which their train fills `share` for each microsecond waited.
    fn behind_train(&self, share: f64, work: &Lattice) -> Self {
        let delayed = |part: &Lattice| {
            let mut delayed = part.weighted(|wait| (share * wait).min(1.0)).plus(work);
            delayed.add(&part.weighted(|wait| (1.0 - share * wait).max(0.0)), 1.0);
            delayed
        };
        Self { free: delayed(&self.free), behind: self.behind.each_ref().map(delayed), ..*self }
    }

    /// Adds the wait of a `meeting`. Of the old leader and the new one, the longer stays.
    fn meet(&self, meeting: &Meeting, own: usize) -> Self {
        let (mut met, free) = (Self::default(), self.free.total());
        let mut no_longer = meeting.alone.clone();
        for band in 0..=own {
            no_longer.add(&meeting.behind[band], 1.0);
            met.shorter[band] = free * meeting.behind[band].total();
        }
        met.shorter[own] += self.shorter[own] * meeting.alone.total();
        met.free = self.free.plus(&no_longer);
        let mut shorter = self.free.clone();
        for band in own + 1..BANDS {
            no_longer.add(&meeting.behind[band], 1.0);
            met.behind[band] = self.behind[band].plus(&no_longer);
            met.behind[band].add(&shorter.plus(&meeting.behind[band]), 1.0);
            shorter.add(&self.behind[band], 1.0);
            // A new leader has no lead.
            let is_old = self.behind[band].total() / met.behind[band].total().max(f64::MIN_POSITIVE);
            met.leads[band] = self.leads[band] * is_old.min(1.0);
        }
        met
    }
}
