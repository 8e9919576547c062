//! Many short runs, in batches that threads take one at a time.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::engine::{Engine, Frame, LONGEST_STEP, Observer, Passage};
use super::histogram::{Pool, Resolution};
use super::layout::Layout;
use super::messages::{Receivers, Seen};
use super::policer::Account;
use super::regulator::Sender;
use super::sampler::{Random, Sampler, anything_up_to};
use super::sources::{Clocks, Sources};
use super::station::{Ticks, Timing};
use super::tally::Tally;
use super::window::Window;
use crate::progress::Progress;
use crate::units::{Rate, Time};
use crate::{Error, Result};

/// Enough batches to estimate the scatter between them, and to keep 32 cores busy.
const BATCHES: u64 = 32;
/// With at most this many frames in a batch and [`MOST_FRAMES`] in all, a [`Pool`]'s sums fit in 64 bits.
const LARGEST_BATCH: u64 = 1 << 22;
pub(super) const MOST_FRAMES: u64 = 1_000_000_000_000;

/// All that was measured.
#[derive(Debug, Clone)]
pub(super) struct Series {
    /// The delay and the backlog of each station, then the delay up to each step that ends a path.
    pub all: Vec<Pool>,
    /// For each station, the most frames that one found, itself included.
    pub most_frames: Vec<u32>,
    /// For each destination of each message.
    pub messages: Vec<Seen>,
    pub accounts: BTreeMap<usize, Account>,
    pub runs: u64,
    /// Those of the warm-up included.
    pub frame_hops: u64,
}

fn series_count(layout: &Layout) -> usize {
    2 * layout.stations() + layout.endings
}

struct Recorder<'a> {
    layout: &'a Layout<'a>,
    tally: Tally,
    /// For each station, the most frames that a counted one found.
    most_frames: Vec<u32>,
    receivers: Receivers,
    /// By step.
    accounts: BTreeMap<usize, Account>,
    latencies: Random,
    runs: u64,
    frame_hops: u64,
}

impl Observer for Recorder<'_> {
    const BACKLOG: bool = true;

    fn latency_saved(&mut self, _: &Frame, _: usize, variation: Ticks) -> Ticks {
        anything_up_to(variation as i64, &mut self.latencies).into()
    }

    #[inline(always)]
    fn passed(&mut self, frame: &Frame, step: usize, passage: &Passage) {
        self.frame_hops += 1;
        if let Some(account) = self.accounts.get_mut(&step) {
            account.charge(passage.finished);
        }
        if !frame.counted {
            return;
        }
        let since = |time: Ticks| u64::try_from(passage.finished - time).unwrap_or(u64::MAX);
        let (index, step) = (step, &self.layout.steps[step]);
        self.tally.add(2 * step.station(), since(passage.arrived));
        self.tally.add(2 * step.station() + 1, passage.found);
        let most = &mut self.most_frames[step.station()];
        *most = passage.found_frames.max(*most);
        if let Some(ending) = step.ending() {
            let delay = since(frame.released - self.layout.delivery[step.station()]);
            self.tally.add(2 * self.layout.stations() + ending, delay);
            if !self.receivers.under_way.is_empty() {
                let received = passage.finished + self.layout.delivery[step.station()];
                self.receivers.receive(self.layout.flow_of[index], frame, index, received);
            }
        }
    }
}

/// What all the runs of a simulation share.
pub(super) struct Experiment<'a> {
    layout: &'a Layout<'a>,
    sources: Sources<'a>,
    latencies: Vec<Sampler>,
    rates: Vec<Sampler>,
    pub window: Window,
    pub resolution: Resolution,
}

impl<'a> Experiment<'a> {
    pub fn new(layout: &'a Layout<'a>, clocks: Clocks) -> Self {
        let network = layout.network;
        Self {
            layout,
            sources: Sources::new(network, clocks),
            latencies: network.nodes.iter().map(|node| Sampler::new(&node.latency)).collect(),
            rates: network.links.iter().map(|link| Sampler::new(&link.rate)).collect(),
            window: Window::with_messages(layout, &Sender::all(network)),
            resolution: Resolution::for_histograms(series_count(layout)),
        }
    }

    /// Measures `frames` frames. A batch's random numbers depend only on `seed` and its own number.
    pub fn measure(&self, frames: u64, seed: u64, progress: &dyn Progress) -> Result<Series> {
        let batches = (frames / 64).clamp(1, BATCHES).max(frames.div_ceil(LARGEST_BATCH));
        let base: u64 = Random::seed_from_u64(seed).random();
        let taken = AtomicU64::new(0);
        let all = vec![Pool::default(); series_count(self.layout)];
        let none = || vec![0; self.layout.stations()];
        let (messages, accounts) = (Receivers::new(self.layout).seen, Account::all(self.layout));
        let shared =
            Mutex::new((Series { all, most_frames: none(), messages, accounts, runs: 0, frame_hops: 0 }, 0));
        let threads = rayon::current_num_threads().min(batches as usize);
        (0..threads).into_par_iter().try_for_each(|_| {
            let mut engine = Engine::new(self.layout);
            let tally = Tally::new(series_count(self.layout), self.resolution);
            let mut recorder = Recorder {
                layout: self.layout,
                tally,
                most_frames: none(),
                receivers: Receivers::new(self.layout),
                accounts: Account::all(self.layout),
                latencies: Random::seed_from_u64(0),
                runs: 0,
                frame_hops: 0,
            };
            loop {
                let batch = taken.fetch_add(1, Ordering::Relaxed);
                if batch >= batches {
                    return Ok(());
                }
                let quota = frames / batches + u64::from(batch < frames % batches);
                let mut random = Random::seed_from_u64(base.wrapping_add(batch));
                self.batch(quota, &mut engine, &mut recorder, &mut random, progress)?;
                let histograms = recorder.tally.histograms();

                let (total, done) = &mut *shared.lock().expect("no thread panics while it pools a batch");
                for (pool, batch) in total.all.iter_mut().zip(histograms) {
                    pool.absorb(batch, self.resolution);
                }
                for (total, &most) in total.most_frames.iter_mut().zip(&recorder.most_frames) {
                    *total = most.max(*total);
                }
                for (total, seen) in total.messages.iter_mut().zip(&mut recorder.receivers.seen) {
                    total.add(std::mem::take(seen));
                }
                for (total, account) in total.accounts.values_mut().zip(recorder.accounts.values_mut()) {
                    total.result.frames += std::mem::take(&mut account.result.frames);
                    total.result.dropped += std::mem::take(&mut account.result.dropped);
                }
                total.runs += std::mem::take(&mut recorder.runs);
                total.frame_hops += std::mem::take(&mut recorder.frame_hops);
                *done += 1;
                progress.update(*done, batches as usize);
            }
        })?;
        Ok(shared.into_inner().expect("no thread panics while it pools a batch").0)
    }

    fn batch(
        &self,
        quota: u64,
        engine: &mut Engine,
        recorder: &mut Recorder,
        random: &mut Random,
        progress: &dyn Progress,
    ) -> Result<()> {
        let (mut left, mut fruitless) = (quota, 0);
        while left > 0 {
            progress.go_on()?;
            let (counted, played) = self.run(left, engine, recorder, random);
            left -= counted;
            fruitless = if counted == 0 { fruitless + played + 1 } else { 0 };
            if fruitless > 2 * self.window.most_frames {
                return Err(Error::limit(format!(
                    "the sources are too bursty or too slow to simulate: {fruitless} frames went by and none \
                     could be measured"
                ))
                .with_help("check the bursts and rates of the flows, or use `tailbound analyze`"));
            }
        }
        Ok(())
    }

    /// One run from an empty network. Gives the frames counted, at most `quota`, and the frames played.
    fn run(
        &self,
        quota: u64,
        engine: &mut Engine,
        recorder: &mut Recorder,
        random: &mut Random,
    ) -> (u64, u64) {
        let latencies: Vec<_> = self.latencies.iter().map(|law| Time(law.draw(random))).collect();
        let rates: Vec<_> = self.rates.iter().map(|law| Rate(law.draw(random))).collect();
        engine.set_modes(Timing::all(self.layout, &latencies, &rates), random.random());
        engine.clear();
        recorder.latencies = Random::seed_from_u64(random.random());
        recorder.runs += 1;
        recorder.receivers.under_way.clear();
        recorder.accounts.values_mut().for_each(Account::fill);

        let ticks = |length: f64| length.min(1024.0 * LONGEST_STEP).ceil() as Ticks;
        let start = ticks(self.window.warm_up);
        let mut end = start + ticks(self.window.measured);
        let mut releases = self.sources.start(random);
        let (mut counted, mut played) = (0, 0);
        while played < self.window.most_frames
            && let Some(release) = releases.next(random)
        {
            let now = release.due.time();
            // Later frames can overtake counted ones, so the sources go on while any of those is under way.
            if now >= end && (!engine.has_counted_frames() || now >= end + start) {
                break;
            }
            let frame = Frame {
                released: release.released,
                size: self.layout.network.wire_size(release.payload),
                order: release.due.order(),
                counted: (start..end).contains(&now) && counted < quota,
            };
            played += 1;
            counted += u64::from(frame.counted);
            if frame.counted && counted == quota {
                end = now + 1;
            }
            if let Some(sent) = releases.sent.take().filter(|_| frame.counted) {
                recorder.receivers.under_way.insert((release.flow, frame.released, frame.order), sent);
            }
            engine.release(release.due, release.flow, frame, recorder);
        }
        engine.drain(recorder);
        (counted, played)
    }
}
